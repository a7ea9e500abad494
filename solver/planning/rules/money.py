"""Money. One list of flows gives both the objective and the cash rows."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.model.case import Case, Floats, Ints, PayOn
from solver.model.demand import unit_revenue
from solver.model.money import YEAR
from solver.planning.columns import Columns, cash_unit, delivery_slots, lot_units
from solver.planning.program import Builder


class Flow(NamedTuple):
    """What a unit of each column adds to profit, and the day on which that moves cash. They broadcast."""

    columns: Ints
    amount: ArrayLike
    day: ArrayLike


def flows(case: Case, columns: Columns, prices: Floats) -> Iterator[Flow]:
    horizon, network, products, orders = case.horizon, case.network, case.products, case.orders
    days, week_end = np.arange(horizon.days), horizon.last_day
    yield Flow(columns.bought, -case.lots.price * lot_units(case), case.lots.day)
    yield Flow(columns.runs, -case.run_cost[:, None], days)
    yield Flow(columns.sent, -network.unit_cost, week_end)
    yield Flow(columns.opened, -network.weekly_cost, week_end)
    yield Flow(columns.wagons, -network.wagon_cost, week_end)
    yield Flow(columns.product_stock, -products.holding_cost[:, None], week_end)
    yield Flow(columns.short, -orders.fine(horizon), week_end[orders.due_week(horizon)])
    yield Flow(columns.debt, -case.interest_rate / YEAR * cash_unit(case), days)
    if case.pay_on is PayOn.OUTPUT:
        yield Flow(columns.runs, unit_revenue(case, prices), days)
        return
    paid, (order, week) = week_end + case.payment_days[:, None], delivery_slots(case)
    yield Flow(columns.sold, horizon.week_mean(prices), paid[:, None])
    yield Flow(columns.delivered, orders.price[order], paid[orders.retailer[order], week])
    yield Flow(columns.gate, np.nan_to_num(products.gate_price)[:, None], week_end)


def cash_balance(builder: Builder, case: Case, columns: Columns, prices: Floats) -> Ints:
    """Each day's cash follows from the last one's. This also sets the objective, which is the profit."""
    days, unit = case.horizon.days, cash_unit(case)
    given = (case.payments - case.fixed_cost) / unit
    given[0] += case.opening_cash / unit
    rows = builder.rows(days, given, given)
    builder.put(rows, columns.cash)
    builder.put(rows[1:], columns.cash[:-1], -1.0)
    builder.put(rows[0], columns.cash_slack, -1.0)
    builder.constant -= case.fixed_cost * days
    for flow in flows(case, columns, prices):
        if flow.columns.size:
            column, amount, day = np.broadcast_arrays(*flow)
            builder.earn(column, amount)
            in_time = day < days
            builder.put(rows[day[in_time]], column[in_time], -amount[in_time] / unit)
    return rows


def debt(builder: Builder, case: Case, columns: Columns) -> Ints:
    """A day's debt covers what the day before closed short of. Interest keeps it from being more."""
    first = np.arange(len(columns.debt)) == 0
    rows = builder.rows(len(first), lower=first * -case.opening_cash / cash_unit(case))
    builder.put(rows, columns.debt)
    builder.put(rows, np.append(columns.cash_slack, columns.cash)[: len(rows)])
    return rows
