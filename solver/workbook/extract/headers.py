"""Finds a table's header on its sheet: under any titles, and of one to three rows."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from solver.workbook.extract.headings import Heading, Interpreter
from solver.workbook.extract.labels import match_item, match_label
from solver.workbook.formats.book import Grid
from solver.workbook.formats.cells import plain_text
from solver.workbook.formats.survey import Place
from solver.workbook.schema.fields import Column, Kind, Sheet
from solver.workbook.text.names import NameIndex, words
from solver.workbook.text.units import is_unit, parse_unit
from solver.workbook.text.values import is_blank

_ROWS_SEARCHED = 200
_ROWS_PAST_A_HEADER = 20
_MOST_TIERS = 3


@dataclass(frozen=True)
class Header:
    top: int
    bottom: int
    headings: list[Heading]  # one for each column of the sheet

    def loose_cells(self, taken: set[int]) -> dict[Place, Any]:
        """The cells of upper tiers that stand over no column in use, or over one that is not of figures."""
        bound = {
            at
            for h in self.headings
            if h.place in taken and h.label and h.label.column.numeric
            for at in h.tiers
        }
        bound |= {at for h in self.headings if h.place not in taken and len(h.tiers) > 1 for at in h.tiers}
        cells = {at: value for heading in self.headings for at, value in heading.tiers.items()}
        first = min((at[0] for h in self.headings if h.label for at in list(h.tiers)[-1:]), default=self.top)
        return {at: value for at, value in cells.items() if at not in bound and at[0] < first}


class HeaderFinder:
    def __init__(self, grid: Grid, sheet: Sheet, known: Mapping[str, NameIndex]) -> None:
        self._grid, self._sheet, self._known = grid, sheet, known

    def find(self) -> Header | None:
        """The first row that names the most columns, with any rows beside it that are header too."""
        best, best_score = -1, (0, 0)
        filled = (line for line, cells in enumerate(self._grid.rows) if cells.count("") < len(cells))
        for line in itertools.islice(filled, _ROWS_SEARCHED):
            score = self._score(self._grid.rows[line])
            if score[0] and score > best_score:
                best, best_score = line, score
            elif sum(best_score) > 1 and line > best + _ROWS_PAST_A_HEADER:
                break
        if best < 0:
            return None
        header = self._header(best, best)
        while header.bottom - header.top + 1 < _MOST_TIERS and (taller := self._grown(header)):
            header = taller
        return header

    def _score(self, cells: list[Any]) -> tuple[int, int]:
        """How many of the sheet's own columns a row names, and how many of its items."""
        texts, items = {plain_text(cell) for cell in cells} - {""}, self._sheet.items
        labels = (match_label(text, self._sheet.columns) for text in texts)
        names = items and self._known.get(items.refers)
        matched = [text for text in texts if items and names and match_item(text, names, items)]
        return len({label.column.key for label in labels if label}), len(matched)

    def _shown(self, line: int) -> list[Place]:
        """For each cell of a row, the cell whose value it shows."""
        shown = [(line, place) for place in range(len(self._grid.rows[line]))]
        for merge in self._grid.merges:
            if merge.top <= line <= merge.bottom:
                shown[merge.left : merge.right + 1] = [(merge.top, merge.left)] * (
                    merge.right - merge.left + 1
                )
        return shown

    def _filled(self, cells: Iterable[Place]) -> dict[Place, Any]:
        values = {(line, place): self._grid.rows[line][place] for line, place in cells}
        return {at: value for at, value in values.items() if not is_blank(value)}

    def _header(self, top: int, bottom: int) -> Header:
        columns = zip(*map(self._shown, range(top, bottom + 1)), strict=True)
        bare = [Heading(place, self._filled(cells)) for place, cells in enumerate(columns)]
        return Header(top, bottom, list(Interpreter(self._sheet, self._known).interpret(bare)))

    def _grown(self, header: Header) -> Header | None:
        if header.bottom + 1 < len(self._grid.rows):
            taller = self._header(header.top, header.bottom + 1)
            if self._continues(header, taller):
                return taller
        if header.top > 0:
            taller = self._header(header.top - 1, header.bottom)
            if self._is_tier(header, taller):
                return taller
        return None

    def _is_tier(self, header: Header, taller: Header) -> bool:
        """Whether the row above is the header's too, and not a title."""
        first = min(heading.place for heading in header.headings if heading.tiers)
        shown = self._shown(taller.top)[first:]
        cells = self._filled(shown)
        if len(cells) == 1 and next(iter(cells))[1] <= first:
            return False
        heads_a_group = any(shown.count(at) > 1 for at in cells)
        is_units = len(cells) > 1 and all(is_unit(plain_text(value)) for value in cells.values())
        pairs = list(zip(header.headings, taller.headings, strict=True))
        tells_more = any(new.label and (old.key, old.item) != (new.key, new.item) for old, new in pairs)
        return heads_a_group or is_units or tells_more or _adds_keys(pairs)

    def _continues(self, header: Header, taller: Header) -> bool:
        """Whether the row below is the header's too: merged with it, or holding units or sub-headings."""
        above, below = self._shown(header.bottom), self._shown(taller.bottom)
        if any(heading.label and above[heading.place] == below[heading.place] for heading in header.headings):
            return True
        pairs = zip(header.headings, taller.headings, strict=True)
        ours = [(old, new) for old, new in pairs if old.tiers != new.tiers and (old.label or new.label)]
        # Each week may stand over its quantity and its revenue.
        named = {tuple(new.keys.values()) for old, new in ours if new.keys and _adds_meaning(old, new)}
        meaning = (_adds_meaning(old, new) or tuple(new.keys.values()) in named for old, new in ours)
        return _adds_keys(ours) or (bool(ours) and all(meaning))


def columns_found(grid: Grid, sheet: Sheet, known: Mapping[str, NameIndex]) -> set[str]:
    """The keys of the columns that a sheet's header gives."""
    header = HeaderFinder(grid, sheet, known).find()
    return {key for h in header.headings if h.label for key in (h.key, *h.keys)} if header else set()


def lacking_columns(grid: Grid, sheet: Sheet, known: Mapping[str, NameIndex]) -> list[Column]:
    found = columns_found(grid, sheet, known)
    return [column for column in sheet.columns if column.required and column.key not in found]


def _adds_keys(pairs: list[tuple[Heading, Heading]]) -> bool:
    """Whether a row gives each week of a grid its date, or each date its week."""
    changed = [(old, new) for old, new in pairs if old.keys or (old.label and old.tiers != new.tiers)]
    return bool(changed) and all(len(new.keys) > len(old.keys) > 0 for old, new in changed)


def _adds_meaning(old: Heading, new: Heading) -> bool:
    text = new.texts[-1]
    if old.label and old.label.column.kind is Kind.NAME and not new.keys:
        return False
    if new.label is None or new.label.unit is None:
        return False
    if new.item or new.keys:
        is_caption = match_label(text, [new.label.column]) is not None
        return is_unit(text) or is_caption or old.is_month != new.is_month or not (old.item or old.keys)
    is_format = new.label.column.kind is not Kind.NUMBER and not any(map(str.isdigit, text))  # "дд.мм.гггг"
    return parse_unit(words(text)) is not None or old.key != new.key or (is_format and text.count(".") == 2)
