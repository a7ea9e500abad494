"""A case as a flat list of its facts, in the workbook's terms. The digest and Compare both read it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from solver.model.case import WEEK, Case, Floats, Ints, LockKind
from solver.workbook.schema.fields import Column
from solver.workbook.schema.inputs import SETTINGS, SHEETS

Values = NDArray[Any]
_COLUMN_KEYS = {"list_price": "price", "units": "unit"}  # where a field of the case is named otherwise


@dataclass(frozen=True, eq=False)
class Facts:
    """Some rows of one sheet, column by column."""

    sheet: str  # a key of the schema
    names: tuple[Values, ...]  # with the day, they tell the rows apart
    values: Mapping[str, Values]  # by the key of a column or a setting
    days: Ints | None = None  # from the start, if the rows are dated
    defaults: Mapping[str, Any] = field(default_factory=dict)  # of the values that have one
    listing: bool = False  # each row is a thing that an input has or lacks, such as a product


def facts(case: Case) -> Iterator[Facts]:
    for part in (_settings, _listings, _recipes, _routes, _dated, _locks):
        yield from part(case)


def column_of(sheet: str, key: str) -> Column | None:
    """None for what follows from other cells, such as whether a product has a price."""
    if sheet == "settings":
        return SETTINGS[key]
    own, key = SHEETS[sheet], "value" if sheet == "locks" else key
    return next((column for column in (*own.columns, own.items) if column and column.key == key), None)


def _objects(items: Sequence[object]) -> Values:
    return np.fromiter(items, dtype=object, count=len(items))


def _dates(case: Case, days: Ints) -> Values:
    return np.datetime64(case.horizon.start) + days


def _usual(rows: Floats) -> Floats:
    """The commonest value of each row."""
    usual = rows[:, 0].copy()
    for row in np.flatnonzero((rows != rows[:, :1]).any(axis=1)):
        usual[row] = Counter(rows[row].tolist()).most_common(1)[0][0]
    return usual


def _cells(
    sheet: str, key: str, axes: Sequence[Sequence[str]], grid: Floats, wanted: Any, days: Any
) -> Facts:
    """The wanted cells of a grid that has names on each axis, but for days on its last one."""
    *places, period = np.nonzero(wanted)
    names = tuple(_objects(axis)[place] for axis, place in zip(axes, places, strict=True))
    return Facts(sheet, names, {key: grid[(*places, period)]}, np.asarray(days)[period])


def _settings(case: Case) -> Iterator[Facts]:
    horizon = case.horizon
    values: dict[str, Any] = {
        "start_date": horizon.start,
        "end_date": horizon.date(horizon.days - 1),
        "tail_days": horizon.tail_days,
    }
    for key in ("daily_capacity", "warehouse_capacity"):
        daily = getattr(case, key)
        values[key] = float(_usual(daily[None])[0])
        yield _cells("calendar", key, (), daily, daily != values[key], range(len(daily)))
    defaults = {each.name: each.default for each in fields(Case) if each.name in SETTINGS}
    values = {key: getattr(case, key) for key in defaults} | values
    yield Facts(
        "settings", (), {k: _objects([values[k]]) for k in SETTINGS if k in values}, defaults=defaults
    )


def _listing(sheet: str, part: Any, names: Sequence[str], **derived: Any) -> Facts:
    """Every field of a part that holds a figure for each of its names, and the derived ones."""
    values: dict[str, Values] = {}
    defaults = {"payment_days": 0}  # which the case keeps apart from its nodes
    for each in fields(part):
        key, value = _COLUMN_KEYS.get(each.name, each.name), getattr(part, each.name)
        if "each" in each.metadata:
            defaults[key] = each.metadata["each"]
        if key in defaults or column_of(sheet, key):
            value = _objects(value) if isinstance(value, tuple) else value
            values |= {key: value} if value.ndim == 1 else {}
    return Facts(sheet, (_objects(names),), values | derived, defaults=defaults, listing=True)


def _listings(case: Case) -> Iterator[Facts]:
    products, lots, orders, network = case.products, case.lots, case.orders, case.network
    payment_days = np.zeros(len(network.nodes), dtype=np.int64)
    payment_days[network.retailers] = case.payment_days
    price = np.where(products.priced, products.list_price, np.nan)
    yield _listing("products", products, products.names, price=price)
    yield _listing("timber", case.timber, case.timber.names)
    yield _listing("machines", case.machines, case.machines.names, capacity=_usual(case.machines.capacity))
    yield _listing("regions", case.regions, case.regions.names)
    yield _listing(
        "lots", lots, lots.names, date=_dates(case, lots.day),
        region=_objects(case.regions.names)[lots.region], timber=_objects(case.timber.names)[lots.timber],
    )  # fmt: skip
    yield _listing("nodes", network, network.nodes, kind=_objects(network.kinds), payment_days=payment_days)
    yield _listing(
        "orders", orders, orders.names,
        from_date=_dates(case, orders.first_day), date=_dates(case, orders.due_day),
        retailer=_objects(network.retailer_names)[orders.retailer],
        product=_objects(products.names)[orders.product],
    )  # fmt: skip


def _recipes(case: Case) -> Iterator[Facts]:
    recipes, timbers = case.recipes, case.timber.names
    names = _objects(recipes.names)
    # The norms at the start, and each later change.
    norms = (case.norms - recipes.steady_timber[:, :, None]).swapaxes(0, 1)
    own, timber = np.nonzero(norms[:, :, 0])
    yield Facts("norms", (names[own], _objects(timbers)[timber]), {"norm": norms[own, timber, 0]})
    changes = np.diff(norms, prepend=norms[:, :, :1]) != 0
    yield _cells("norms", "norm", (recipes.names, timbers), norms, changes, range(case.horizon.days))
    if not recipes.listed:
        return
    yield _listing("recipes", recipes, recipes.names)
    for key, items, amounts in (
        ("uses", timbers, recipes.steady_timber),
        ("uses", case.machines.names, recipes.hours),
        ("uses", case.products.names, recipes.uses),
        ("gives", case.products.names, recipes.gives),
    ):
        item, recipe = np.nonzero(amounts)
        yield Facts("recipes", (names[recipe], _objects(items)[item]), {key: amounts[item, recipe]})


def _routes(case: Case) -> Iterator[Facts]:
    network, nodes = case.network, _objects(case.network.nodes)
    ends = (nodes[network.origin], nodes[network.destination])
    by_week = [each for each in fields(network) if getattr(getattr(network, each.name), "ndim", 1) == 2]
    usual = {each.name: _usual(getattr(network, each.name)) for each in by_week}
    defaults = {each.name: each.metadata["each"] for each in by_week if each.metadata}
    yield Facts("routes", ends, usual, defaults=defaults, listing=True)
    for key in usual:
        weekly = getattr(network, key)
        route, week = np.nonzero(weekly != usual[key][:, None])
        yield Facts("routes", tuple(end[route] for end in ends), {key: weekly[route, week]}, week * WEEK)


def _dated(case: Case) -> Iterator[Facts]:
    products, machines, days = case.products, case.machines, range(case.horizon.stock_days)
    yield _cells("in_transit", "volume", [case.timber.names], case.in_transit, case.in_transit, days)
    by_region = np.zeros((len(case.timber.names), len(case.regions.names), len(days)))
    for each in case.consignments:
        by_region[each.timber, each.region, each.day] += each.volume
    yield _cells("in_transit", "volume", (case.timber.names, case.regions.names), by_region, by_region, days)
    axes = (case.network.retailer_names, products.names)
    yield _cells("demand", "demand", axes, case.demand, case.demand, case.horizon.first_day)
    yield _cells("payments", "amount", (), case.payments, case.payments, days)
    unusual = machines.capacity != _usual(machines.capacity)[:, None]
    yield _cells("calendar", "machine_capacity", [machines.names], machines.capacity, unusual, days)
    moved = products.history != products.current_price[:, None]
    yield _cells("price_history", "price", [products.names], products.history, moved, range(-WEEK, 0))


def _locks(case: Case) -> Iterator[Facts]:
    """A lock's kind stands where another fact has its column."""
    for kind in LockKind:
        locks = [lock for lock in case.locks if lock.kind is kind]
        names = _objects(lockable(case, kind))[[lock.item for lock in locks]]
        days = None if kind is LockKind.PURCHASE else np.array([lock.day for lock in locks], dtype=np.int64)
        yield Facts("locks", (names,), {kind.value: np.array([lock.value for lock in locks])}, days)


def lockable(case: Case, kind: LockKind) -> tuple[str, ...]:
    """The names among which a lock of this kind counts its item."""
    if kind is LockKind.PURCHASE:
        return case.lots.names
    return case.products.names if kind is LockKind.PRICE else case.recipes.names
