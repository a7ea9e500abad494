"""Finds what the columns of an export hold: a plain list, or a report with periods across the top."""

from __future__ import annotations

import datetime as dt
import itertools
import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from solver.workbook.extract.captions import units_in_prose
from solver.workbook.extract.labels import Label, match_label, says_total
from solver.workbook.formats.book import Grid
from solver.workbook.formats.cells import plain_text
from solver.workbook.schema.fields import Measure, Sheet
from solver.workbook.text.dates import EPOCH_1900, parse_date, parse_month
from solver.workbook.text.names import fold, tidy
from solver.workbook.text.units import Stated
from solver.workbook.text.values import is_blank, is_figure

Chosen = Mapping[str, str]  # from a folded header to a column's key, or to "" for none

_ROWS_SEARCHED = 60
_TIERS = 4
_WITHOUT_VAT = re.compile(
    r"без (учета )?ндс|не включа\w+ ндс|ндс не включ|(ex|excl\w*|without|net of|before)\.? vat|vat excl"
)
_WITH_VAT = re.compile(
    r"\b(с|с учетом|вкл\w*\.?|в т\.? ?ч\.?|в том числе) ндс|ндс включ|(inc|incl\w*|with)\.? vat|vat incl"
)


@dataclass(frozen=True)
class Field:
    """One heading. Several in a column are the levels of an outline."""

    text: str
    line: int
    place: int
    label: Label | None  # None if it is not read
    period: tuple[int, int] | None = None  # the cell that says which month or day its figures are of

    @property
    def key(self) -> str:
        return self.label.column.key if self.label else ""


@dataclass(frozen=True)
class Layout:
    top: int
    bottom: int
    fields: tuple[Field, ...]

    @property
    def keys(self) -> set[str]:
        return {field.key for field in self.fields} - {""} | {"date" for each in self.fields if each.period}


def says_vat(text: str) -> bool | None:
    """Whether a text says that figures include VAT; None if it doesn't say."""
    return False if _WITHOUT_VAT.search(fold(text)) else True if _WITH_VAT.search(fold(text)) else None


def find_layout(grid: Grid, sheet: Sheet, chosen: Chosen) -> Layout:
    """With no header that it knows, it takes the first full row, so that the planner can name the columns."""
    lines = list(
        itertools.islice((n for n, row in enumerate(grid.rows) if row.count("") < len(row)), _ROWS_SEARCHED)
    )
    if not lines:
        return Layout(0, 0, ())

    def score(line: int) -> tuple[int, int]:
        fields = _fields(grid, line, sheet, chosen)
        return len({field.key for field in fields} - {""}), min(len(fields), 3)

    header = max(lines, key=score)
    near = [line for line in lines if abs(line - header) < _TIERS]
    for line in near:
        periods = [place for place, cell in enumerate(grid.rows[line]) if _is_period(cell)]
        # A row of data has figures beside its date, and a title has one period, or "from" and "to".
        if periods and periods[0] and not any(is_figure(c) and not _is_period(c) for c in grid.rows[line]):
            layout = _across(grid, line, periods[0], sheet, chosen)
            if layout.top <= header <= layout.bottom:
                return layout
    return Layout(header, header, _without_rivals(_fields(grid, header, sheet, chosen), chosen))


def _is_period(cell: Any) -> bool:
    if isinstance(cell, str):
        return bool(parse_month(cell) or (not is_figure(cell) and parse_date(cell, EPOCH_1900)))
    return isinstance(cell, dt.date)


def _label(text: str, sheet: Sheet, chosen: Chosen) -> Label | None:
    key = chosen.get(fold(text))
    columns = [column for column in sheet.columns if key in (None, column.key)]
    label = match_label(text, columns) or (Label(columns[0], None, text) if key and columns else None)
    if label and label.unit is None:  # words that are no unit matter only if they change the figures
        label = replace(label, unit=next(iter(units_in_prose(text)), Stated()))
    if label and label.unit and sheet.key == "sales_history":  # a product is counted in whatever it is
        measure = Measure.MONEY if label.unit.currency else None
        label = replace(label, unit=replace(label.unit, measure=measure, per=()))
    return label


def _fields(grid: Grid, line: int, sheet: Sheet, chosen: Chosen, end: int | None = None) -> list[Field]:
    fields = []
    for place, cell in enumerate(grid.rows[line][:end]):
        if not is_blank(cell):
            texts = [tidy(plain_text(cell))]
            levels = [tidy(part) for part in re.split(r"[/\\\n]", plain_text(cell))]
            labels = [_label(level, sheet, chosen) for level in levels]
            if len({each.column.key for each in labels if each and not each.column.numeric}) > 1:
                texts = levels  # as in "Клиент / Номенклатура"
            fields += [Field(text, line, place, _label(text, sheet, chosen)) for text in texts]
    return fields


def _across(grid: Grid, line: int, first: int, sheet: Sheet, chosen: Chosen) -> Layout:
    """The periods in this line, from column `first` on, with any measures in the lines beside it."""
    rows = grid.rows

    def is_heading(at: int) -> bool:
        named = any(field.label for field in _fields(grid, at, sheet, chosen))
        return named and not any(map(is_figure, rows[at][first:]))

    top = line - (line > 0 and is_heading(line - 1) and any(rows[line - 1][first:]))
    bottom = line + len(list(itertools.takewhile(is_heading, range(line + 1, min(line + _TIERS, len(rows))))))
    fields = [field for at in range(top, bottom + 1) for field in _fields(grid, at, sheet, chosen, first)]
    amount = next(column for column in sheet.columns if column.adds_up)
    heads = dict.fromkeys(range(top, bottom + 1), first)  # a heading stands over the blanks after it
    for place in range(first, len(rows[line])):
        filled = [at for at in heads if not is_blank(rows[at][place])]
        heads |= dict.fromkeys(filled, place)
        texts = {at: tidy(plain_text(rows[at][head])) for at, head in heads.items() if at != line}
        is_total = any(says_total(text) and not _label(text, sheet, chosen) for text in texts.values())
        if filled and _is_period(rows[line][heads[line]]) and not is_total:
            at, text = next(((at, text) for at, text in texts.items() if text), (line, amount.name.text()))
            fields.append(Field(text, at, place, _label(text, sheet, chosen), (line, heads[line])))
    return Layout(top, bottom, _without_rivals(fields, chosen))


def _without_rivals(fields: list[Field], chosen: Chosen) -> tuple[Field, ...]:
    """Of several headings for one column: the one chosen, then one without VAT, then the plainest."""

    def rank(field: Field) -> tuple[bool, int, bool]:
        vat = {False: 0, None: 1, True: 2}[says_vat(field.text)]
        return fold(field.text) not in chosen, vat, bool(field.label and field.label.by_alias)

    ranked = sorted(fields, key=rank)
    best = {(field.key, field.period): field for field in reversed(ranked)}
    return tuple(
        each if best[each.key, each.period] is each else replace(each, label=None) for each in fields
    )
