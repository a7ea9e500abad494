"""Which inputs and options of two runs differ.

Rows are matched by name and weeks by their first date, so a rolled input lines up with its source.
"""

from __future__ import annotations

import datetime as dt
import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from solver.language import Message, msg
from solver.model.case import WEEK, Case, Floats
from solver.model.report import Entry
from solver.model.run import Method, Options, Result
from solver.workbook.formats.cells import spoken
from solver.workbook.schema.fields import UNLIMITED, Column
from solver.workbook.schema.inputs import SETTINGS, SHEETS

MOST_ALIKE = 50  # rows for one field of one sheet
_LISTED = ""  # the field that says a row is there at all


class Place(NamedTuple):
    sheet: str  # a key of the schema
    row: tuple[str, ...]  # the names that identify it
    field: str  # a column's key, or the kind of a lock
    date: dt.date | None = None


Facts = Iterator[tuple[Place, Any]]


def differences(first: Result, second: Result) -> list[Sequence[Entry]]:
    """Rows of sheet, row, field, first value and second value."""
    ones, others = dict(_facts(first.case)), dict(_facts(second.case))
    alike: dict[tuple[str, str], list[Place]] = defaultdict(list)
    for place in ones | others:
        listed = Place(place.sheet, place.row, _LISTED)
        if place != listed and (listed in ones) != (listed in others):
            continue  # a row that only one input has is reported once, not field by field
        if not _same(_value(ones, place), _value(others, place)):
            alike[place.sheet, place.field].append(place)
    rows: list[Sequence[Entry]] = []
    for (sheet, _), places in sorted(alike.items(), key=lambda each: list(SHEETS).index(each[0][0])):
        title, field = spoken(SHEETS[sheet].name), _field_name(places[0])
        for place in places[:MOST_ALIKE]:
            rows.append((title, _row_name(place), field, *(_shown(facts, place) for facts in (ones, others))))
        if len(places) > MOST_ALIKE:
            rows.append((title, msg("and {count:,} more", count=len(places) - MOST_ALIKE), field, None, None))
    return rows + _options(first.options, second.options)


def _value(facts: dict[Place, Any], place: Place) -> Any:
    """A date with no value of its own has the usual one."""
    if place in facts or place.date is None or place.sheet == "norms":
        return facts.get(place)
    if place.sheet == "calendar":
        return facts[Place("settings", (), place.field)]
    return 0.0 if place.sheet in ("demand", "in_transit") else facts.get(place._replace(date=None))


def _same(one: Any, other: Any) -> bool:
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-12) or (math.isnan(one) and math.isnan(other))
    return bool(one == other)


def _column(place: Place) -> Column | None:
    if place.sheet == "settings":
        return SETTINGS[place.field]
    sheet, key = SHEETS[place.sheet], "value" if place.sheet == "locks" else place.field
    return sheet.items or next((column for column in sheet.columns if column.key == key), None)


def _field_name(place: Place) -> Message | None:
    if place.sheet == "locks":
        return next(
            spoken(kind.name) for kind in SHEETS["locks"].columns[0].choices if kind.value == place.field
        )
    column = _column(place)
    return spoken(column.name) if column else None


def _row_name(place: Place) -> Message | str | dt.date | None:
    names = (" → " if place.sheet == "routes" else ", ").join(place.row)
    if names and place.date:
        return msg("{names}, {date}", names=names, date=place.date)
    return names or place.date


def _shown(facts: dict[Place, Any], place: Place) -> Entry:
    value, column = _value(facts, place), _column(place)
    if column is None:
        return msg("present") if value else msg("absent")
    if isinstance(value, float) and not math.isfinite(value):
        return spoken(column.blank or UNLIMITED)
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


def _facts(case: Case) -> Facts:
    for part in (_settings, _lists, _norms, _routes, _dated):
        yield from part(case)


def _usual(values: Floats) -> float:
    return Counter(values.tolist()).most_common(1)[0][0]


def _settings(case: Case) -> Facts:
    horizon = case.horizon
    derived = {
        "start_date": horizon.start,
        "end_date": horizon.date(horizon.days - 1),
        "tail_days": horizon.tail_days,
    }
    for key in SETTINGS:
        value = derived[key] if key in derived else getattr(case, key)
        if isinstance(value, np.ndarray):
            daily, value = value, _usual(value)
            yield from (
                (Place("calendar", (), key, horizon.date(d)), float(daily[d]))
                for d in np.flatnonzero(daily != value)
            )
        yield Place("settings", (), key), value


def _list(sheet: str, names: Sequence[str], **fields: Any) -> Facts:
    yield from ((Place(sheet, (name,), _LISTED), True) for name in names)
    for field, values in fields.items():
        listed = values.tolist() if isinstance(values, np.ndarray) else values
        yield from ((Place(sheet, (name,), field), value) for name, value in zip(names, listed, strict=True))


def _lists(case: Case) -> Facts:
    products, timber, regions, lots, network = (
        case.products,
        case.timber,
        case.regions,
        case.lots,
        case.network,
    )
    for sheet, part in (("products", products), ("timber", timber), ("regions", regions)):
        keys = [column.key for column in SHEETS[sheet].columns[1:]]
        yield from _list(
            sheet, part.names, **{key: getattr(part, "list_price" if key == "price" else key) for key in keys}
        )
    yield from _list(
        "lots", lots.names, date=[case.horizon.date(day) for day in lots.day],
        region=[regions.names[region] for region in lots.region],
        timber=[timber.names[each] for each in lots.timber],
        volume=lots.volume, price=lots.price, whole=lots.whole,
    )  # fmt: skip
    yield from _list(
        "nodes", network.nodes, kind=network.kinds, latitude=network.latitude, longitude=network.longitude
    )


def _norms(case: Case) -> Facts:
    """The norms at the start, and each later change."""
    for timber, product, day in np.argwhere(np.diff(case.norms, prepend=np.nan) != 0):
        row = (case.products.names[product], case.timber.names[timber])
        yield (
            Place("norms", row, "norm", case.horizon.date(day) if day else None),
            float(case.norms[timber, product, day]),
        )


def _routes(case: Case) -> Facts:
    network = case.network
    for route, ends in enumerate(zip(network.origin, network.destination, strict=True)):
        row = tuple(network.nodes[end] for end in ends)
        yield Place("routes", row, _LISTED), True
        for field in ("capacity", "weekly_cost", "unit_cost"):
            weekly = getattr(network, field)[route]
            usual = _usual(weekly)
            yield Place("routes", row, field), usual
            for week in np.flatnonzero(weekly != usual):
                yield Place("routes", row, field, case.horizon.date(week * WEEK)), float(weekly[week])


def _dated(case: Case) -> Facts:
    date, products, retailers = case.horizon.date, case.products, case.network.retailer_names
    for timber, day in np.argwhere(case.in_transit):
        yield (
            Place("in_transit", (case.timber.names[timber],), "volume", date(day)),
            float(case.in_transit[timber, day]),
        )
    weeks = [date(day) for day in case.horizon.first_day]
    for (j, k, w), units in zip(
        np.argwhere(case.demand).tolist(), case.demand[case.demand != 0].tolist(), strict=True
    ):
        yield Place("demand", (retailers[j], products.names[k]), "demand", weeks[w]), units
    for k, day in np.argwhere(products.history != products.current_price[:, None]):
        yield (
            Place("price_history", (products.names[k],), "price", date(day - WEEK)),
            float(products.history[k, day]),
        )
    for lock in case.locks:
        item = (case.lots.names if lock.day is None else products.names)[lock.item]
        yield Place("locks", (item,), lock.kind, None if lock.day is None else date(lock.day)), lock.value
