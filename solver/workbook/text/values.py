"""From whatever a column holds to values of its kind, settling unclear text from its neighbours."""

from __future__ import annotations

import datetime as dt
import math
import numbers
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from functools import cached_property, lru_cache
from typing import Any

from solver.language import Message, msg
from solver.workbook.formats.cells import (
    DOUBT,
    Cell,
    Month,
    Shown,
    Unreadable,
    WithUnit,
    figure,
    plain_text,
    quoted,
    spoken,
)
from solver.workbook.schema.fields import UNLIMITED, Column, Kind, Measure, Unit
from solver.workbook.text.dates import EPOCH_1900, from_moment, from_serial, parse_date, parse_month
from solver.workbook.text.names import closest, squeezed, tidy, with_suggestion, words
from solver.workbook.text.numbers import TypedNumber, decimal_mark, parse_number
from solver.workbook.text.units import Stated, parse_unit, scaled

_DASHES = "-‐‑‒–—―− "
_WEEK_LABEL = re.compile(
    r"(?:(?:week|wk|w|неделя|нед|н)(?:no)?)?(\d{1,4})(?:(?:а?я|st|nd|rd|th)?(?:week|неделя|нед))?"
)


def is_blank(value: object) -> bool:
    """Nothing, spaces, or the dash that people type for nothing."""
    return value is None or (isinstance(value, str) and not tidy(value).strip(_DASHES))


def is_figure(value: object) -> bool:
    """A number, or text that is one."""
    return (
        parse_number(value) is not None if isinstance(value, str) else type(value) in (int, float, WithUnit)
    )


def shown_text(value: object) -> str:
    if isinstance(value, WithUnit):
        return f"{plain_text(scaled(value, value.shown.scale))} {value.shown.unit}".strip()
    return plain_text(value)


def week_number(text: str) -> float | None:
    """The 3 of "3", "Week 3", "W03" or "3-я неделя"."""
    found = None if re.search(r"\d\D+\d|^\s*[-−]", text) else _WEEK_LABEL.fullmatch(squeezed(text))
    return float(found[1]) if found else None


@dataclass
class Parser:
    """Reads the cells of one column."""

    neighbours: Sequence[Any]  # all of the column, from which "1,234" and "03/04/2020" are settled
    epoch: dt.date = EPOCH_1900
    mark: str | None = None  # the decimal mark, where the column does not show it
    order: str | None = None  # likewise "day" or "month" first
    months: bool = False  # whether a date may be a whole month, and then comes as a `Month`
    start: dt.date | None = None  # of the plan, which gives a year to a month that has none
    currencies: dict[str, str] = field(default_factory=dict)  # of each text or format read that names one
    rescaled: dict[str, Decimal] = field(default_factory=dict)  # the units of formats that changed a figure

    def parse_all(self, cells: Sequence[Any], column: Column, factor: Decimal = Decimal(1)) -> list[Cell]:
        kinds = set(map(type, cells))
        if column.numeric and factor == 1 and kinds <= {float} and math.isfinite(sum(cells)):
            return list(cells)
        if column.kind is Kind.NAME and kinds == {str} and _are_tidy_names(set(cells)):
            return list(cells)
        # True equals 1.0, and a month its first day, so they can't share a dictionary.
        if kinds & {bool, WithUnit, Unreadable} or {Month, dt.date} <= kinds:
            return [self.parse(cell, column, factor) for cell in cells]
        parsed = {cell: self.parse(cell, column, factor) for cell in set(cells)}
        return [parsed[cell] for cell in cells]

    def parse(self, value: Any, column: Column, factor: Decimal = Decimal(1)) -> Cell:
        """`factor` converts from the unit that the header states."""
        if isinstance(value, Unreadable):
            return value
        if isinstance(value, str) and value.endswith(DOUBT):
            problem = msg(
                '"{value}" was in doubt when it was saved. Check it and type it anew.', value=quoted(value)
            )
            return Unreadable(value, problem)
        if column.kind is Kind.NAME:
            name = tidy(plain_text(value))
            return name if name.strip(_DASHES) else None
        if is_blank(value):
            return None
        if column.kind is Kind.CHOICE:
            return _choice(value, column)
        if isinstance(value, str) and not any(map(str.isdigit, value)):
            if column.may_be_unlimited and squeezed(value) in map(squeezed, UNLIMITED.spellings):
                return math.inf
            if column.blank and squeezed(value) in map(squeezed, column.blank.spellings):
                return None
        result = self._date(value) if column.kind is Kind.DATE else self._number(value, column, factor)
        return Unreadable(shown_text(value), result) if isinstance(result, Message) else result

    @cached_property
    def _texts(self) -> set[str]:
        return {cell for cell in self.neighbours if isinstance(cell, str)}

    @cached_property
    def _numbers(self) -> dict[str, TypedNumber]:
        return {text: number for text in self._texts if (number := parse_number(text))}

    @cached_property
    def _mark(self) -> str | None:
        unclear = {
            min(n.readings, key=lambda m: abs(n.readings[m])) for n in self._numbers.values() if n.ambiguous
        }
        return decimal_mark(self._numbers.values(), unclear) or self.mark

    @cached_property
    def _order(self) -> str | None:
        readings = (parse_date(text, self.epoch) for text in self._texts)
        return _agreed(next(iter(found)) for found in readings if len(found) == 1) or self.order

    def _number(self, value: Any, column: Column, factor: Decimal) -> float | Message:
        if isinstance(value, str):
            return self._typed_number(value, column, factor)
        if isinstance(value, dt.date | dt.time | dt.timedelta):
            return msg(
                "{value} is a date or a time, but a number is needed. Excel turns entries such as 2.7 into "
                "dates: give the cell a number format and type it again.",
                value=quoted(value),
            )
        if isinstance(value, bool) or not isinstance(value, numbers.Real) or math.isnan(value):
            return _not_a_number(value)
        if not isinstance(value, WithUnit):
            return scaled(float(value), factor)
        unit, own = _shown_factor(value.shown, column.unit, factor)
        if own is None:
            return msg(
                'The number format shows "{value}", which is not in the units of this column. '
                "Give the cell a plain number and format. {note}",
                value=quoted(shown_text(value)),
                note=column.note or "",
            )
        if unit.currency:
            self.currencies[value.shown.unit] = unit.currency
        if own != factor and value.shown.scale <= 1:
            self.rescaled[value.shown.unit] = own
        return scaled(float(value), own)

    def _typed_number(self, text: str, column: Column, factor: Decimal) -> float | Message:
        if column.unit.measure is Measure.WEEK and (week := week_number(text)) is not None:
            return week
        number = self._numbers.get(text)
        if column.unit.measure is Measure.SHARE:  # each is a range either side of a figure
            number = number or parse_number(text.strip().removeprefix("±"))
        if number is None:
            return _not_a_number(text)
        if number.unit:
            own = _own_factor(number.unit, column.unit, factor)
            if own is None:
                return msg(
                    '"{value}" is not in the units of this column. Type a plain number. {note}',
                    value=quoted(text),
                    note=column.note or "",
                )
            factor = own
            if number.unit.currency:
                self.currencies[text] = number.unit.currency
        readings = {mark: scaled(value, factor) for mark, value in number.readings.items()}
        small, large = min(readings.values(), key=abs), max(readings.values(), key=abs)
        if small == large:
            return small
        if self._mark:
            return readings[self._mark]
        if abs(large) > column.high and column.kind is Kind.NUMBER:
            return small
        return msg(
            '"{value}" could be {small} or {large}, and the rest of the column does not say which. '
            "Enter it as a number, not as text.",
            value=quoted(text),
            small=figure(small),
            large=f"{large:.15g}",
        )

    def _date(self, value: Any) -> dt.date | Message:
        if self.months and isinstance(value, Month):
            return Month(value.year, value.month, 1)
        # Excel makes numbers of 202403 and 03.2024.
        may_be_month = isinstance(value, str) or (isinstance(value, float) and not 13 < value < 190_000)
        if self.months and may_be_month and (month := parse_month(plain_text(value), self.start)):
            return month
        day = None
        if isinstance(value, dt.date):
            day = from_moment(value)
        elif isinstance(value, numbers.Real):
            day = from_serial(float(value), self.epoch)
        elif isinstance(value, str):
            readings = parse_date(value, self.epoch)
            if len(set(readings.values())) < 2:
                day = next(iter(readings.values()), None)
            elif self._order:
                day = readings[self._order]
            else:
                return msg(
                    '"{value}" could be {one} or {other}, and the rest of the column does not say which. '
                    "Type it as one of those.",
                    value=quoted(value),
                    one=readings["day"],
                    other=readings["month"],
                )
        return day or msg(
            '"{value}" is not a date. Type one such as {example}.',
            value=quoted(value),
            example=dt.date(2025, 1, 31),
        )


def _are_tidy_names(texts: set[str]) -> bool:
    """One look at them all, since a column may have a name for each of 200,000 lots."""
    joined = "|".join(texts)
    is_padded = " |" in joined or "| " in joined
    return (
        tidy(joined) == joined
        and not is_padded
        and DOUBT not in joined
        and all(t.strip(_DASHES) for t in texts)
    )


def _agreed(orders: Iterable[str]) -> str | None:
    found = set(orders) - {""}
    return found.pop() if len(found) == 1 else None


def _own_factor(stated: Stated, unit: Unit, factor: Decimal) -> Decimal | None:
    """For a figure with a unit of its own. "35 руб." under "тыс. руб." contradicts its header's `factor`."""
    own = stated.factor(unit)
    # A pure number can be typed as a percentage, and so can a norm, which is a ratio.
    is_ratio = unit.measure is Measure.PLAIN or (unit.measure is Measure.VOLUME and Measure.GOODS in unit.per)
    if stated.measure is Measure.SHARE and is_ratio:
        own = Decimal("0.01")
    return own if factor in (1, own) else None


@lru_cache(maxsize=256)
def _shown_factor(shown: Shown, unit: Unit, factor: Decimal) -> tuple[Stated, Decimal | None]:
    """A format's unit, and what turns the figure that is stored into one in `unit`."""
    stated = parse_unit(words(shown.unit)) or Stated()
    if shown.scale < 1 and stated.scale == 1:  # shown in thousands, but stored in full
        return Stated(currency=stated.currency), Decimal(1)
    own = _own_factor(stated, unit, factor)
    return stated, own and own * shown.scale


def _not_a_number(value: object) -> Message:
    return msg('"{value}" is not a number. Type a number.', value=quoted(value))


def _choice(value: Any, column: Column) -> Cell:
    typed = squeezed(plain_text(value))
    for choice in column.choices:
        if value == choice.value or typed in map(squeezed, choice.name.spellings):
            return choice.value
    names = [choice.name for choice in column.choices]
    problem = msg(
        '"{value}" is not allowed here. Choose one of: {choices}.',
        value=quoted(value),
        choices=spoken(*names),
    )
    likely = closest(typed, {text: text for name in names for text in (name.en, name.ru)})
    return Unreadable(plain_text(value), with_suggestion(problem, likely))
