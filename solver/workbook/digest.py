"""A fingerprint of a case: the same for the same data, however it was ordered or typed.

What format 1 has is hashed in a layout that stored plans rely on, and that never changes. Any later fact
comes from the list of facts, and counts only where it differs from its default.
"""

from __future__ import annotations

import hashlib
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from solver.model.case import Case, Floats, Ints, LockKind
from solver.workbook.facts import Facts, Values, facts
from solver.workbook.schema.first_format import is_later
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.text.names import fold

_POWERS = np.array([float(10**power) for power in range(17)])
# No plan depends on these, and a book of format 1 may hold them.
_LABELS = ("unit", "currency", "elasticity_given")


def digest(case: Case) -> str:
    sha = hashlib.sha256()
    for part in chain(_first_format(case), *map(_later_facts, facts(case))):
        data = (
            "\n".join(part).encode("utf-8", "replace") if isinstance(part, list) else _settled(part).tobytes()
        )
        sha.update(len(data).to_bytes(8, "little") + data)
    return sha.hexdigest()[:16]


def _settled(values: ArrayLike) -> Floats:
    """Rounded to 12 digits and to 1e-15, so that 0.1 + 0.2 is 0.3; with one kind of zero and of nan."""
    numbers = np.nan_to_num(np.asarray(values, dtype="<f8"), nan=-np.inf, posinf=np.inf)
    size = np.clip(np.abs(numbers), 1e-4, 1e11)
    scale = _POWERS[11 - np.floor(np.log10(size)).astype(int)]
    return np.round(numbers * scale) / scale + 0.0


def _by_name(names: Sequence[str]) -> tuple[list[str], Ints, Ints]:
    """The names as compared, sorted; the order that sorts them; and each one's rank."""
    folded = [fold(name) for name in names]
    order = np.array(sorted(range(len(folded)), key=folded.__getitem__), dtype=np.int64)
    return sorted(folded), order, np.argsort(order)


def _later_facts(found: Facts) -> Iterator[list[str] | Floats]:
    """Nothing, unless one of them counts. The others then come too, since they tell nameless rows apart."""
    later = {key for key in found.values if is_later(found.sheet, key)}
    counting = {key for key in later - {*_LABELS} if not _are_all(found.values[key], found.defaults.get(key))}
    if not counting:
        return
    keys = sorted(counting | (found.values.keys() - later if found.names else set()))
    names = [_nameless(names) if SHEETS[found.sheet].numbered else names for names in found.names]
    days = [] if found.days is None else [found.days]
    yield [found.sheet, *keys]
    columns = []
    for values in (*names, *days, *(found.values[key] for key in keys)):
        if values.dtype == object and isinstance(values[0], str | tuple):
            distinct, values = np.unique([fold(str(value)) for value in values], return_inverse=True)
            yield distinct.tolist()
        columns.append(_settled(values))
    yield np.array(columns)[:, np.lexsort(columns)]


def _are_all(values: Values, default: object) -> bool:
    if values.dtype == object or default is None:
        return all(value == default for value in values)
    return np.array_equal(values, np.full(len(values), default), equal_nan=True)


def _nameless(names: Sequence[str] | Values) -> Values:
    """A bare number is no name: it may be just the row that a lot or an order happens to be in."""
    return np.array(["" if name.isdigit() else fold(name) for name in names], dtype=object)


def _first_format(case: Case) -> Iterator[list[str] | Floats]:
    horizon, products, timber, network = case.horizon, case.products, case.timber, case.network
    yield [horizon.start.isoformat(), case.revenue_at.value]
    yield np.array([
        horizon.days, horizon.tail_days, case.opening_cash, case.fixed_cost_min, case.fixed_cost_max,
        case.max_price_change, case.fixed_price_days, case.demand_spread, case.norm_drift,
    ])  # fmt: skip
    yield from (case.daily_capacity, case.warehouse_capacity)
    names, product_order, product_rank = _by_name(products.names)
    yield names
    yield np.column_stack([
        products.list_price, products.current_price, products.min_price, products.max_price,
        products.elasticity, products.rise_elasticity, products.cut_elasticity, products.unit_cost,
        products.history,
    ])[product_order]  # fmt: skip
    names, timber_order, timber_rank = _by_name(timber.names)
    yield names
    yield np.column_stack([timber.opening_stock, timber.safety_stock, timber.tail_use, case.in_transit])[
        timber_order
    ]
    yield case.norms[timber_order][:, _by_name(case.recipes.names)[1]]
    names, region_order, region_rank = _by_name(case.regions.names)
    yield names
    yield np.column_stack([case.regions.delivery_days, case.regions.max_delay_days]).astype(float)[
        region_order
    ]
    yield from _lots(case, region_rank, timber_rank)
    names, node_order, node_rank = _by_name(network.nodes)
    yield names + [network.kinds[node].value for node in node_order]
    yield np.column_stack([network.latitude, network.longitude])[node_order]
    ends = (node_rank[network.origin], node_rank[network.destination])
    yield np.column_stack([*ends, network.capacity, network.weekly_cost, network.unit_cost])[np.lexsort(ends)]
    yield case.demand[_by_name(network.retailer_names)[1]][:, product_order]
    ranks = {LockKind.PRICE: product_rank, LockKind.PRODUCTION: _by_name(case.recipes.names)[2]}
    dated = [lock for lock in case.locks if lock.kind is not LockKind.PURCHASE]
    yield np.array(
        sorted(
            (lock.kind is LockKind.PRICE, ranks[lock.kind][lock.item], lock.day, lock.value) for lock in dated
        ),
        dtype=float,
    )


def _lots(case: Case, region_rank: Ints, timber_rank: Ints) -> Iterator[list[str] | Floats]:
    lots, locked = case.lots, np.full(len(case.lots.names), np.nan)
    for lock in case.locks:
        if lock.kind is LockKind.PURCHASE:
            locked[lock.item] = lock.value
    names = _nameless(lots.names)
    columns = _settled(
        [
            lots.day,
            region_rank[lots.region],
            timber_rank[lots.timber],
            lots.volume,
            lots.price,
            lots.whole,
            locked,
        ]
    )
    distinct, name_rank = np.unique(names, return_inverse=True)
    order = np.lexsort([*columns, name_rank])
    yield list(distinct[name_rank[order]])
    yield columns[:, order]
