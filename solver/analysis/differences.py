"""Which inputs and options of two runs differ.

Rows are matched by name and weeks by their first date, so a rolled input lines up with its source.
"""

from __future__ import annotations

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

from solver.language import Message, msg
from solver.model.case import Case
from solver.model.report import Entry
from solver.model.run import Method, Options, Result
from solver.workbook.facts import column_of, facts
from solver.workbook.formats.cells import spoken
from solver.workbook.schema.common import NONE
from solver.workbook.schema.fields import UNLIMITED
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.schema.settings import WEEKDAYS

MOST_ALIKE = 50  # rows for one field of one sheet
_LISTED = ""  # the field that says a row is there at all
_AMOUNTS = ("norms", "recipes", "in_transit", "demand", "payments")  # where no row means 0


class Place(NamedTuple):
    sheet: str  # a key of the schema
    row: tuple[str, ...]  # the names that identify it
    field: str  # a column's key, or the kind of a lock
    date: dt.date | None = None


def differences(first: Result, second: Result) -> list[Sequence[Entry]]:
    """Rows of sheet, row, field, first value and second value."""
    ones, others = _by_place(first.case), _by_place(second.case)
    alike: dict[tuple[str, str], list[Place]] = defaultdict(list)
    for place in ones | others:
        listed = Place(place.sheet, place.row[:1] if place.sheet == "recipes" else place.row, _LISTED)
        if place != listed and (listed in ones) != (listed in others):
            continue  # a row that only one input has is reported once, not field by field
        if not _same(_value(ones, place), _value(others, place)):
            alike[place.sheet, place.field].append(place)
    rows: list[Sequence[Entry]] = []
    for (sheet, _), places in sorted(alike.items(), key=lambda each: list(SHEETS).index(each[0][0])):
        title, field = spoken(SHEETS[sheet].name), _field_name(places[0])
        for place in places[:MOST_ALIKE]:
            rows.append((title, _row_name(place), field, *(_shown(found, place) for found in (ones, others))))
        if len(places) > MOST_ALIKE:
            rows.append((title, msg("and {count:,} more", count=len(places) - MOST_ALIKE), field, None, None))
    return rows + _options(first.options, second.options)


def _value(found: dict[Place, Any], place: Place) -> Any:
    """A date with no value of its own has the usual one."""
    if place in found or place.field == _LISTED or (place.sheet == "norms" and place.date):
        return found.get(place)
    if place.sheet == "calendar":
        usual = Place("machines", place.row, "capacity") if place.row else Place("settings", (), place.field)
        return found.get(usual)
    return 0.0 if place.sheet in _AMOUNTS else found.get(place._replace(date=None))


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-12) or (math.isnan(one) and math.isnan(other))
    return bool(one == other)


def _field_name(place: Place) -> Message | None:
    if place.sheet == "locks":
        return next(
            spoken(kind.name) for kind in SHEETS["locks"].columns[0].choices if kind.value == place.field
        )
    column = column_of(place.sheet, place.field)
    return spoken(column.name) if column else None


def _row_name(place: Place) -> Message | str | dt.date | None:
    names = (" → " if place.sheet == "routes" else ", ").join(place.row)
    if names and place.date:
        return msg("{names}, {date}", names=names, date=place.date)
    return names or place.date


def _shown(found: dict[Place, Any], place: Place) -> Entry:
    value, column = _value(found, place), column_of(place.sheet, place.field)
    if column is None or place.field == _LISTED:
        return msg("present") if value else msg("absent")
    if place.field == "days_off":
        return spoken(*(WEEKDAYS[day] for day in value)) if value else spoken(NONE)
    if isinstance(value, float) and not math.isfinite(value):
        return spoken(UNLIMITED if column.may_be_unlimited else column.blank or NONE)
    if isinstance(value, float) and abs(value) > 10:
        return round(value, 3)  # a rolled input has the solver's digits
    return next((spoken(choice.name) for choice in column.choices if choice.value == value), value)


def _options(first: Options, second: Options) -> list[Sequence[Entry]]:
    def shown(options: Options) -> dict[Message, Entry]:
        paper = asdict(options.paper) if first.method is second.method is Method.PAPER else {}
        return {
            msg("Prices"): msg("kept as they are") if options.keep_prices else msg("optimised"),
            msg("Method"): options.method.value,
            msg("Scenarios"): options.scenarios,
            msg("Seed"): options.seed,
            msg("Time limit, s"): options.time_limit,
            **{msg("Paper's constant {name}", name=name): value for name, value in paper.items()},
        }

    others = shown(second)
    return [
        (msg("Run options"), None, name, one, others[name])
        for name, one in shown(first).items()
        if one != others[name]
    ]


def _by_place(case: Case) -> dict[Place, Any]:
    found: dict[Place, Any] = {}
    for each in facts(case):
        count = len(next(iter(each.values.values())))
        rows = list(zip(*each.names, strict=True)) or [()] * count
        dates = [None] * count if each.days is None else map(case.horizon.date, each.days)
        places = list(zip(rows, dates, strict=True))
        fields = {_LISTED: [True] * count} if each.listing else {}
        fields |= {key: values.tolist() for key, values in each.values.items() if column_of(each.sheet, key)}
        for key, values in fields.items():
            found.update(
                zip((Place(each.sheet, row, key, date) for row, date in places), values, strict=True)
            )
    return found
