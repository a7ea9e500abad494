"""Brings a column's figures into the schema's units, or refuses them."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from solver.language import Message, msg
from solver.workbook.extract.labels import Label
from solver.workbook.formats.cells import (
    Cell,
    Month,
    Unreadable,
    WithUnit,
    figure,
    plain_text,
    quoted,
    spoken,
)
from solver.workbook.schema.fields import Kind
from solver.workbook.text.values import Parser, is_blank, shown_text

_MONTHS = 12


def refused(cells: Sequence[Any], problem: Message, header: str, suffix: str = "") -> list[Cell]:
    """Cells that a fault in their header spoils."""
    return [None if is_blank(c) else Unreadable(plain_text(c) + suffix, problem, header) for c in cells]


@dataclass(frozen=True)
class Converter:
    epoch: dt.date
    currency: str  # of the workbook
    start: dt.date | None = None  # of the plan, which gives a year to dates that have none
    months: bool = False  # whether a date may be a whole month

    def parser(self, neighbours: Sequence[Any]) -> Parser:
        return Parser(neighbours, self.epoch, months=self.months, start=self.start)

    def convert(
        self, cells: Sequence[Any], label: Label, header: str, parser: Parser | None = None
    ) -> tuple[list[Cell], list[Message]]:
        """The values under a label, whose address is `header`, and any warnings."""
        unit, mark = label.unit, f" [{label.unit_text}]"
        if unit and unit.currency not in ("", self.currency):
            return refused(cells, self._wrong_currency(label.unit_text), header, mark), []
        if unit is None or (factor := unit.factor(label.column.unit)) is None:
            return refused(cells, _wrong_unit(label), header, mark), []
        parser = parser or self.parser(cells)
        parser.rescaled.clear()
        values = parser.parse_all(cells, label.column, factor)
        if label.column.kind is Kind.DATE and (problem := _swapped_dates(cells, values)):
            return refused(cells, problem, header), []
        foreign = {text: code for text, code in parser.currencies.items() if code != self.currency}
        values, warnings = self._with_foreign(cells, values, foreign) if foreign else (values, [])
        if label.column.kind is Kind.DATE and not self.months and Month in set(map(type, cells)):
            first = next(cell for cell in cells if isinstance(cell, Month))
            message = msg(
                "These dates are shown as months, but each is read as one day: the first as {date}.",
                date=first,
            )
            warnings.append(message)
        return values, warnings + [_rescaled(*found) for found in parser.rescaled.items()]

    def _with_foreign(
        self, cells: Sequence[Any], values: list[Cell], foreign: dict[str, str]
    ) -> tuple[list[Cell], list[Message]]:
        """A sign on every amount of a column is how it is formatted; on some, it is another currency."""
        codes = [foreign.get(cell.shown.unit if isinstance(cell, WithUnit) else cell) for cell in cells]
        marks = [
            code for code, value in zip(codes, values, strict=True) if isinstance(value, float) and value
        ]
        if len(marks) > 1 and len(set(marks)) == 1 and marks[0]:
            message = msg(
                "These amounts are marked as {currency}. Currencies are not converted: every amount in the "
                "workbook is taken to be in the same one.",
                currency=marks[0],
            )
            return values, [message]
        return [
            Unreadable(shown_text(cell), self._wrong_currency(shown_text(cell))) if code else value
            for cell, value, code in zip(cells, values, codes, strict=True)
        ], []

    def _wrong_currency(self, text: str) -> Message:
        return msg(
            '"{value}" is in another currency than the rest of the workbook ({currency}). Convert it.',
            value=quoted(text),
            currency=self.currency,
        )


def _rescaled(unit: str, factor: Decimal) -> Message:
    if factor == 1:
        return msg("The number format shows these figures scaled down, so they were read as they are stored.")
    return msg(
        'The number format shows "{unit}", so these figures were multiplied by {factor}. '
        "If that is wrong, give them a plain number format.",
        unit=quoted(unit), factor=figure(float(factor)),
    )  # fmt: skip


def _wrong_unit(label: Label) -> Message:
    return msg(
        '{column}: these figures can\'t safely be converted from "{unit}". Remove those words and give the '
        "figures as described here. {note}",
        column=spoken(label.column.name),
        unit=quoted(label.unit_text),
        note=label.column.note or "",
    )


def _swapped_dates(cells: Sequence[Any], values: list[Cell]) -> Message | None:
    """Excel, given dates in the other order, swaps day and month where it can and leaves the rest as text."""
    if not {str} < set(map(type, cells)):
        return None
    read = {cell: value for cell, value in zip(cells, values, strict=True) if isinstance(value, dt.date)}
    typed = [value for cell, value in read.items() if isinstance(cell, str)]
    real = [value for cell, value in read.items() if isinstance(cell, dt.date)]
    if (
        not typed
        or len(real) < 3
        or min(d.day for d in typed) <= _MONTHS
        or max(d.day for d in real) > _MONTHS
    ):
        return None
    as_read, swapped = real + typed, [date.replace(month=date.day, day=date.month) for date in real] + typed
    if (max(swapped) - min(swapped)) >= (max(as_read) - min(as_read)):
        return None
    return msg(
        "Excel seems to have swapped day and month in this column: the dates after the 12th are text, and "
        "the others run from {first} to {last}. Paste the column again as text.",
        first=min(real),
        last=max(real),
    )
