"""What the header cells over a column say that it holds."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from solver.workbook.extract.captions import units_in_prose
from solver.workbook.extract.grid_keys import GRID_KEYS, is_grid_key, split_grid_key
from solver.workbook.extract.labels import Label, match_item, match_label
from solver.workbook.formats.cells import plain_text
from solver.workbook.formats.survey import Place
from solver.workbook.schema.fields import Column, Sheet
from solver.workbook.text.names import NameIndex, tidy, words
from solver.workbook.text.units import Stated, is_unit, parse_unit

_OVER_WEEKS = {("week",), ("weeks",), ("неделя",), ("недели",), ("month",), ("месяц",)}


@dataclass(frozen=True)
class Heading:
    """One column of the sheet."""

    place: int
    tiers: dict[Place, Any]  # the header cells over it, from the top
    label: Label | None = None  # None if it is not ours
    item: str = ""  # the timber or product of an item column
    keys: dict[str, Place] = field(default_factory=dict)  # in a demand grid: the cells that say whose it is
    is_month: bool = False  # its week is a month's name

    @property
    def texts(self) -> list[str]:
        return [tidy(plain_text(value)) for value in self.tiers.values()]

    @property
    def text(self) -> str:
        return " ".join(self.texts)

    @property
    def own_text(self) -> str:
        """Of the lowest header cell that is more than a unit."""
        return next((text for text in reversed(self.texts) if not is_unit(text)), self.text)

    @property
    def key(self) -> str:
        return self.label.column.key if self.label else ""


@dataclass(frozen=True)
class Interpreter:
    sheet: Sheet
    known: Mapping[str, NameIndex]

    def interpret(self, bare: list[Heading]) -> Iterator[Heading]:
        """The sheet's own columns come first; a product, a timber or a week may head the others."""
        headings = [self._named(heading) for heading in bare]
        own = {h.key: h for h in reversed(headings) if h.label and not self._is_over_keys(h)}
        given = {"week" if key == "date" else key for key in own}
        missing = [key for key in GRID_KEYS if key not in given] if self.sheet.key == "demand" else []
        widths = Counter(at for heading in bare for at in heading.tiers)
        # Beside weeks, a month's name is their caption or their total.
        tiers = (value for heading in bare for value in heading.tiers.values())
        by_month = "week" in missing and not any(is_grid_key(value, "week", self.known) for value in tiers)
        for heading in headings:
            is_own = own.get(heading.key) is heading
            if self.sheet.items and (not is_own or (heading.label and heading.label.by_alias)):
                yield self._as_item(heading, self.sheet.items)
            elif missing and (not is_own or heading.key == "demand"):
                yield self._as_grid_column(heading, missing, widths, by_month)
            else:
                yield heading

    def _named(self, heading: Heading) -> Heading:
        """Try all tiers as one name ("Price" over "min"), then without the top ones, then the top alone."""
        texts, columns = heading.texts, self.sheet.columns
        for first in range(len(texts)):
            if label := match_label(" ".join(texts[first:]), columns):
                return replace(heading, label=_with_units_of(texts[:first], label))
        if len(texts) > 1:
            return replace(heading, label=match_label(f"{texts[0]}, {' '.join(texts[1:])}", columns))
        return heading

    def _is_over_keys(self, heading: Heading) -> bool:
        """Whether it is a caption over sub-headings, as "Week" is over 1, 2 and 3."""
        values = list(heading.tiers.values())
        return (
            self.sheet.key == "demand"
            and len(values) > 1
            and any(is_grid_key(values[-1], key, self.known) for key in (*GRID_KEYS, "month"))
        )

    def _as_item(self, heading: Heading, column: Column) -> Heading:
        texts = heading.texts
        for place in reversed(range(len(texts))):
            if found := match_item(texts[place], self.known.get(column.refers, NameIndex(())), column):
                label = _with_caption(texts[:place] + texts[place + 1 :], found[1])
                return replace(heading, item=found[0], label=label)
        return heading

    def _as_grid_column(
        self, heading: Heading, missing: list[str], widths: Counter[Place], by_month: bool
    ) -> Heading:
        fits = [self._naming(heading, "month" if by_month and key == "week" else key) for key in missing]
        ways = [cells for cells in itertools.product(*fits) if len(set(cells)) == len(cells)]
        # Of several cells that fit a key the lowest counts, but two keys must not be able to change places.
        if not ways or sum(set(cells) == set(ways[-1]) for cells in ways) > 1:
            return replace(heading, label=None) if any(fits) or self._is_over_keys(heading) else heading
        keys = dict(zip(missing, ways[-1], strict=True))
        if "week" in keys:
            # A date merged over several weeks is their month.
            alike = {at for at in heading.tiers if widths[at] == widths[keys["week"]]}
            keys |= self._week_and_date(heading, alike - {at for key, at in keys.items() if key != "week"})
        captions = [plain_text(value) for at, value in heading.tiers.items() if at not in keys.values()]
        captions += [split_grid_key(heading.tiers[at], key, self.known)[1] for key, at in keys.items()]
        label = _with_caption(captions, Label(self.sheet.columns[-1], Stated()))
        return replace(heading, label=label, keys=keys, is_month=by_month)

    def _naming(self, heading: Heading, key: str) -> list[Place]:
        return [at for at, value in heading.tiers.items() if is_grid_key(value, key, self.known)]

    def _week_and_date(self, heading: Heading, among: set[Place]) -> dict[str, Place]:
        """A column with both has both read, so that calendar weeks can't pass for the plan's."""
        own = [at for at in self._naming(heading, "week") if at in among]
        dates = [at for at in own if is_grid_key(heading.tiers[at], "date", self.known)]
        weeks = [at for at in own if at not in dates]
        return {"week": weeks[-1], "date": dates[-1]} if weeks and dates else {}


def _with_units_of(texts: list[str], label: Label) -> Label:
    """Apply the "тыс. руб." of a heading over a group of columns."""
    for text in texts:
        for unit in units_in_prose(text):
            if label.takes(unit):
                return label.given(unit, tidy(text))
    return label


def _with_caption(texts: list[str], label: Label) -> Label:
    """Apply the unit that stands over or under an item's name."""
    for text in texts:
        if label.states_size or words(text) in _OVER_WEEKS:
            continue
        if caption := match_label(text, [label.column]):
            label = caption
        elif is_unit(text):
            label = label.given(parse_unit(words(text)), tidy(text))
    return _with_units_of(texts, label)
