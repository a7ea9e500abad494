"""Units that a title, a footnote or a sheet's name gives for a whole table."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from solver.language import Message, msg
from solver.workbook.extract.labels import Label
from solver.workbook.formats.book import Grid
from solver.workbook.formats.cells import address, figure, quoted, spoken
from solver.workbook.schema.fields import Measure, Sheet
from solver.workbook.text.dates import month_number
from solver.workbook.text.names import words
from solver.workbook.text.units import LOADS, ROUBLE, TIMES, Stated, is_unit_word, parse_unit, unit_words

_ALL = {
    "all", "amounts", "money", "figures", "value", "values", "are", "for", "на", "все", "суммы", "данные",
    "значение", "значения", "указаны", "изм", "измерения", "валюта",
}  # fmt: skip
# "20 млн руб." is an amount, not a unit; a year is no amount.
_AMOUNT = re.compile(r"(?<![\d.,'’\w])(?!(?:19|20)\d\d\b|1?000\b)\d+(?:[.,]\d+)?\s*[^\W\d]+\.?(\s*[^\W\d]+)?")
_INITIALS = re.compile(r"\b[А-ЯA-Z]\. ?[А-ЯA-Z]\.")


@dataclass(frozen=True)
class Caption:
    text: str
    cell: str
    unit: Stated
    is_doubtful: bool = False  # so the figures that it may cover are refused, not converted
    is_local: bool = False  # it stands right over one column, and may be for that one alone

    def is_general(self, sheet: Sheet) -> bool:
        """Whether it speaks of the whole table: "в тыс. руб." does, "Цены в тыс. руб." may not."""
        own = {word for spelling in sheet.name.spellings for word in words(spelling)}
        return (
            self.unit.measure is not None
            and not self.is_local
            and all(
                word in _ALL | own or word.isdigit() or is_unit_word(word) or month_number(word)
                for word in unit_words(words(self.text))
            )
        )


def units_in_prose(text: str) -> list[Stated]:
    """The units in a text that would change figures: thousands, tonnes, another currency, "a day"."""
    found = []
    for clause in re.split(r"[,;]", _AMOUNT.sub(";", _INITIALS.sub(";", text))):
        for is_ours, group in itertools.groupby(unit_words(words(clause)), is_unit_word):
            run = list(group)
            # A lone letter or two is more often an initial or a preposition.
            is_clear = any(len(word) > 2 or word in "$€£¥" for word in run if parse_unit([word]) != Stated())
            unit = parse_unit(run) if is_ours and is_clear else None
            if unit is None:
                continue
            if unit.measure in (*TIMES, Measure.RUN):
                unit = replace(unit, measure=None)
            if unit.measure is not Measure.GOODS:  # "in thousand roubles for the week" is no rate
                unit = replace(unit, per=tuple(per for per in unit.per if per in LOADS))
            if unit.scale != 1 or unit.currency not in ("", ROUBLE) or unit.per or unit.measure in LOADS:
                found.append(unit)
    return found


def captions_in(text: str, cell: str) -> list[Caption]:
    return [Caption(text, cell, unit) for unit in units_in_prose(text)]


def row_captions(text: str, cell: str) -> list[Caption]:
    """From a column of units. Which figures of its row such a unit is for is anybody's guess."""
    unit = parse_unit(words(text))
    units = [unit] if unit and unit.measure in LOADS else units_in_prose(text)
    return [Caption(text, cell, unit, is_doubtful=True) for unit in units]


def captions_of(grid: Grid, lines: range) -> list[Caption]:
    """The units in some rows of a sheet. A row is one text, as its words may be spread over cells."""
    found = []
    for line in lines:
        cells = grid.rows[line]
        if cells.count("") < len(cells):
            first = next(place for place, cell in enumerate(cells) if cell != "")
            found += captions_in(" ".join(c for c in cells if c and isinstance(c, str)), address(line, first))
    return found


def with_captions(
    labels: Sequence[Label], captions: Sequence[Caption], sheet: Sheet
) -> tuple[list[Label], list[tuple[str, Message]]]:
    """The labels with the units that captions give them, and a warning for each caption applied."""
    result, warnings = list(labels), []
    for caption in captions:
        covered = [place for place, label in enumerate(labels) if label.takes(caption.unit)]
        names = dict.fromkeys(labels[place].column.name for place in covered)
        rivals = [other for other in captions if any(labels[place].takes(other.unit) for place in covered)]
        is_clear = all(other.unit == caption.unit and not other.is_doubtful for other in rivals)
        is_clear &= len(names) == 1 or any(other.is_general(sheet) for other in rivals)
        for place in covered:
            result[place] = labels[place].given(caption.unit if is_clear else None, caption.text)
        if is_clear and covered and caption.unit.scale != 1:
            message = msg(
                'Because of "{text}", these figures were multiplied by {factor}: {columns}. '
                "If that is wrong, put each column's unit in its header.",
                text=quoted(caption.text), factor=figure(float(caption.unit.scale)), columns=spoken(*names),
            )  # fmt: skip
            warnings.append((caption.cell, message))
    return result, warnings
