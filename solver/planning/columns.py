"""The programme's columns: every decision and every stock, with its bounds and its week."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.model.case import WEEK, Case, Floats, Ints
from solver.planning.program import Builder


@dataclass(frozen=True, eq=False)
class Columns:
    """A block marked * is empty, with 0 for its first size, in a case that has no use for it."""

    runs: Ints  # [r, d]
    bought: Ints  # [i] in units of `lot_units`
    sold: Ints  # [j, k, w]
    sent: Ints  # [e, w]
    opened: Ints  # [e, w]
    stock: Ints  # [l, t] its lower bound is the safety stock, or the closing stock
    cash: Ints  # [d] in units of `cash_unit`; its lower bound is the cash floor
    cash_slack: Ints  # [1] extra opening cash, held at 0 until a search frees it
    debt: Ints  # [d]* at the start of the day, in units of `cash_unit`
    wagons: Ints  # [e, w]* held at 0 where wagons cost nothing
    product_stock: Ints  # [k, w]* its bounds are Max stock and the closing stock
    gate: Ints  # [k, w]* held at 0 with no gate price
    delivered: Ints  # [n] one for each of `delivery_slots`
    short: Ints  # [o] held at 0 for an order that must be delivered


def delivery_slots(case: Case) -> tuple[Ints, Ints]:
    """[n] the order and the week of each delivery that may be made."""
    order, week = np.nonzero(case.orders.open_in(case.horizon))
    return order, week


def lot_units(case: Case) -> Floats:
    """[i] m³: the volume of a whole lot, else 1."""
    return np.where(case.lots.whole & (case.lots.volume > 0), case.lots.volume, 1.0)


def cash_unit(case: Case) -> float:
    """Cash in roubles would reach 1e10, where the simplex method's tolerances stop meaning anything."""
    products = case.products
    prices = [products.list_price[products.priced], np.abs(products.gate_price[products.at_gate])]
    every = np.concatenate([*prices, case.orders.price])
    return float(np.clip(every.mean(), 1.0, 1e4)) if len(every) else 1.0


def in_units(case: Case, amounts: Floats) -> Floats:
    """What fits into these amounts: the whole part, if units are whole."""
    return np.floor(amounts) if case.whole_units else amounts


def add_columns(builder: Builder, case: Case, demand: Floats) -> Columns:
    horizon, lots, network, products, orders = (
        case.horizon, case.lots, case.network, case.products, case.orders,
    )  # fmt: skip
    whole, routes = case.whole_units, network.capacity.shape
    weeks, days = np.arange(horizon.weeks), horizon.week_of_day

    def week_of(day: Ints) -> Ints:
        return np.minimum(day // WEEK, horizon.weeks - 1)

    yard = np.repeat(case.timber.safety_stock[:, None], horizon.stock_days, axis=1).astype(float)
    yard[:, horizon.days - 1] = np.maximum(case.timber.safety_stock, case.timber.closing_stock)
    kept = slice(0 if case.made_is_sold else None)
    store = np.where(weeks == weeks[-1], products.closing_stock[kept, None], 0.0)
    by_wagon = (network.wagon_cost > 0) & np.isfinite(network.wagon_size)
    by_wagon = by_wagon[: None if by_wagon.any() else 0]
    in_debt = days[: None if case.interest_rate else 0]
    order, delivery_week = delivery_slots(case)
    add = builder.columns
    return Columns(
        runs=add((len(case.recipes.names), horizon.days), integer=whole, week=days),
        bought=add(
            len(lots.names),
            upper=lots.volume / lot_units(case) * case.arrives_in_time,
            integer=lots.whole,
            week=week_of(lots.arrival),
        ),
        sold=add(demand.shape, upper=demand, integer=whole, week=weeks),
        sent=add(routes, upper=in_units(case, network.capacity), integer=whole, week=weeks),
        opened=add(routes, network.weekly_cost == 0, 1.0, integer=True, week=weeks),
        stock=add(yard.shape, yard, week=week_of(np.arange(horizon.stock_days))),
        cash=add(horizon.days, case.cash_floor / cash_unit(case), week=days),
        cash_slack=add(1, upper=0.0),
        debt=add(len(in_debt), week=in_debt),
        wagons=add(by_wagon.shape, upper=np.where(by_wagon, np.inf, 0.0), integer=True, week=weeks),
        product_stock=add(store.shape, store, products.max_stock[kept, None], week=weeks),
        gate=add(
            store.shape, upper=np.where(products.at_gate[kept, None], np.inf, 0.0), integer=whole, week=weeks
        ),
        delivered=add(
            len(order), upper=in_units(case, orders.quantity[order]), integer=whole, week=delivery_week
        ),
        short=add(
            len(orders.names),
            upper=np.where(orders.binding(horizon), 0.0, orders.quantity),
            week=orders.due_week(horizon),
        ),
    )
