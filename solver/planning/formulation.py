"""The rules at fixed prices as a programme, one function per rule.

All products leave one plant and share each route's costs, so one flow per route and week is exact;
`shipments` splits it afterwards. The layout of rows and columns depends on the case's sizes alone,
so a basis carries over between prices and between scenarios.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.model.case import WEEK, Case, Flags, Floats, Ints, LockKind
from solver.model.demand import demand_at, unit_revenue
from solver.planning.program import Builder, Program


@dataclass(frozen=True, eq=False)
class Columns:
    made: Ints  # [k, d]
    bought: Ints  # [i] in units of `Formulation.lot_unit`
    sold: Ints  # [j, k, w]
    sent: Ints  # [e, w]
    opened: Ints  # [e, w]
    stock: Ints  # [l, t] its lower bound is the safety stock
    cash: Ints  # [d] in units of `Formulation.cash_unit`; its lower bound is the cash rule
    cash_slack: Ints  # [1] extra opening cash, held at 0 until a search frees it


@dataclass(frozen=True, eq=False)
class Rows:
    stock_balance: Ints  # [l, t]
    timber_on_hand: Ints  # [l, d]
    warehouse: Ints  # [t]
    daily_capacity: Ints  # [d]
    made_is_sold: Ints  # [k, w]
    flow_balance: Ints  # [n, w]
    route_opening: Ints  # [e, w]
    cash_balance: Ints  # [d]


@dataclass(frozen=True, eq=False)
class Formulation:
    """The objective is the profit. Demand, route capacity, arrival and locks are column bounds."""

    case: Case
    prices: Floats  # [k, d]
    program: Program
    columns: Columns
    rows: Rows
    lot_unit: Floats  # [i] m³: the volume of a whole lot, else 1
    cash_unit: float

    def with_routes(self, opened: Flags, program: Program | None = None) -> Program:
        """The programme, or an extension of it, with the open routes [e, w] decided."""
        opened = opened | (self.case.network.weekly_cost == 0)
        capacity = np.floor(self.case.network.capacity)
        return (
            (program or self.program)
            .fixed(self.columns.opened, opened)
            .bounded(self.columns.sent, 0.0, np.where(opened, capacity, 0.0))
            .rows_bounded(self.rows.route_opening, -np.inf, np.inf)
        )

    def with_cash_slack(self, price: float, program: Program | None = None) -> Program:
        """The programme with extra opening cash to be had, at `price` times its face value."""
        program = (program or self.program).bounded(self.columns.cash_slack, 0.0, np.inf)
        gain = program.gain.copy()
        gain[self.columns.cash_slack] = -price * self.cash_unit
        return replace(program, gain=gain)

    def routes_used(self, values: Floats) -> Flags:  # [e, w]
        return values[self.columns.sent] > 1e-6


def formulate(case: Case, prices: Floats, demand: Floats | None = None) -> Formulation:
    """`demand` [j, k, w] replaces the rounded demand at these prices."""
    demand = demand_at(case, prices) if demand is None else demand
    margin = unit_revenue(case, prices) - case.products.unit_cost[:, None]
    lot_unit = np.where(case.lots.whole & (case.lots.volume > 0), case.lots.volume, 1.0)
    # Cash in roubles would reach 1e10, where the simplex method's tolerances stop meaning anything.
    cash_unit = float(np.clip(case.products.list_price.mean(), 1.0, 1e4))
    builder = Builder()
    columns = _decisions(builder, case, margin, demand, lot_unit)
    rows = Rows(
        stock_balance=_stock_balance(builder, case, columns, lot_unit),
        timber_on_hand=_timber_on_hand(builder, case, columns, lot_unit),
        warehouse=_warehouse(builder, case, columns),
        daily_capacity=_daily_capacity(builder, case, columns),
        made_is_sold=_made_is_sold(builder, case, columns),
        flow_balance=_flow_balance(builder, case, columns),
        route_opening=_route_opening(builder, case, columns, demand),
        cash_balance=_cash(builder, case, columns, margin, lot_unit, cash_unit),
    )
    program = _locks(builder.build(), case, columns, lot_unit)
    return Formulation(case, prices, program, columns, rows, lot_unit, cash_unit)


def _decisions(builder: Builder, case: Case, margin: Floats, demand: Floats, lot_unit: Floats) -> Columns:
    lots, network, horizon = case.lots, case.network, case.horizon
    routes = network.capacity.shape
    builder.constant = -case.fixed_cost * horizon.days
    return Columns(
        made=builder.columns(margin.shape, gain=margin, integer=True),
        bought=builder.columns(
            len(lots.names),
            upper=lots.volume / lot_unit * case.arrives_in_time,
            gain=-lots.price * lot_unit,
            integer=lots.whole,
        ),
        sold=builder.columns(demand.shape, upper=demand, integer=True),
        sent=builder.columns(routes, upper=np.floor(network.capacity), gain=-network.unit_cost, integer=True),
        opened=builder.columns(routes, network.weekly_cost == 0, 1.0, -network.weekly_cost, integer=True),
        stock=builder.columns(case.in_transit.shape, lower=case.timber.safety_stock[:, None]),
        cash=builder.columns(horizon.days),
        cash_slack=builder.columns(1, upper=0.0),
    )


def _subtract_arrivals(builder: Builder, case: Case, rows: Ints, bought: Ints, lot_unit: Floats) -> None:
    lots = case.lots
    due = lots.arrival < rows.shape[1]
    builder.put(rows[lots.timber[due], lots.arrival[due]], bought[due], -lot_unit[due])


def _stock_balance(builder: Builder, case: Case, columns: Columns, lot_unit: Floats) -> Ints:
    days = case.horizon.days
    follows = np.isnan(case.timber.tail_use)
    given = case.in_transit.copy()
    given[:, 0] += case.timber.opening_stock
    given[:, days:] -= np.where(follows, 0.0, case.timber.tail_use)[:, None]
    rows = builder.rows(given.shape, given, given)
    builder.put(rows, columns.stock)
    builder.put(rows[:, 1:], columns.stock[:, :-1], -1.0)
    builder.put(rows[:, None, :days], columns.made, case.norms)
    _subtract_arrivals(builder, case, rows, columns.bought, lot_unit)
    _tail(builder, case, columns, rows[follows, days:], case.norms[follows])
    return rows


def _tail(builder: Builder, case: Case, columns: Columns, rows: Ints, norms: Floats) -> None:
    """Each tail day of these timbers uses the mean of the last seven days."""
    share = norms[:, None, :, -WEEK:] / min(WEEK, case.horizon.days)
    builder.put(rows[:, :, None, None], columns.made[:, -WEEK:], share)


def _timber_on_hand(builder: Builder, case: Case, columns: Columns, lot_unit: Floats) -> Ints:
    """Use within yesterday's stock, in its sparser form: today's arrivals are still there at night."""
    days = case.horizon.days
    rows = builder.rows((len(case.timber.names), days), lower=case.in_transit[:, :days])
    builder.put(rows, columns.stock[:, :days])
    _subtract_arrivals(builder, case, rows, columns.bought, lot_unit)
    return rows


def _warehouse(builder: Builder, case: Case, columns: Columns) -> Ints:
    rows = builder.rows(case.horizon.stock_days, upper=case.warehouse_capacity)
    builder.put(rows, columns.stock)
    return rows


def _daily_capacity(builder: Builder, case: Case, columns: Columns) -> Ints:
    rows = builder.rows(case.horizon.days, upper=np.floor(case.daily_capacity))
    builder.put(rows, columns.made)
    return rows


def _made_is_sold(builder: Builder, case: Case, columns: Columns) -> Ints:
    rows = builder.rows(columns.sold.shape[1:], 0.0, 0.0)
    builder.put(rows[:, case.horizon.week_of_day], columns.made)
    builder.put(rows, columns.sold, -1.0)
    return rows


def _flow_balance(builder: Builder, case: Case, columns: Columns) -> Ints:
    """Out plus sold less in is zero. The plant's row is free: the others and `made is sold` imply it."""
    network = case.network
    slack = np.where(np.arange(len(network.nodes)) == network.plant, np.inf, 0.0)[:, None]
    rows = builder.rows((len(network.nodes), case.horizon.weeks), -slack, slack)
    builder.put(rows[network.origin], columns.sent)
    builder.put(rows[network.destination], columns.sent, -1.0)
    builder.put(rows[network.retailers, None], columns.sold)
    return rows


def _route_opening(builder: Builder, case: Case, columns: Columns, demand: Floats) -> Ints:
    """A route with a weekly cost carries nothing unless it is opened."""
    charged = case.network.weekly_cost > 0
    rows = builder.rows(charged.shape, upper=np.where(charged, 0.0, np.inf))
    builder.put(rows, columns.sent)
    builder.put(rows, columns.opened, -_most_carried(case, demand))
    return rows


def _most_carried(case: Case, demand: Floats) -> Floats:
    """[e, w] what a route can carry if nothing travels in a circle. The lower, the tighter the search."""
    network = case.network
    nodes, onward = len(network.nodes), network.destination != network.plant
    reaches = np.eye(nodes, dtype=np.float32)
    reaches[network.origin[onward], network.destination[onward]] = 1
    for _ in range(nodes.bit_length()):
        reaches = np.minimum(reaches @ reaches, 1)
    wanted = np.zeros((nodes, case.horizon.weeks))
    wanted[network.retailers] = np.ceil(demand.sum(axis=1))
    output = case.horizon.week_sum(np.floor(case.daily_capacity))
    most = np.minimum(np.floor(network.capacity), np.minimum((reaches @ wanted)[network.destination], output))
    most[~onward] = 0
    for _ in range(3):
        leaving, entering = wanted.copy(), np.zeros_like(wanted)
        np.add.at(leaving, network.origin, most)
        np.add.at(entering, network.destination, most)
        entering[network.plant] = np.inf
        most = np.minimum(most, np.minimum(leaving[network.destination], entering[network.origin]))
    return most


def _cash(
    builder: Builder, case: Case, columns: Columns, margin: Floats, lot_unit: Floats, unit: float
) -> Ints:
    given = np.full(case.horizon.days, -case.fixed_cost / unit)
    given[0] += case.opening_cash / unit
    rows = builder.rows(given.shape, given, given)
    builder.put(rows, columns.cash)
    builder.put(rows[1:], columns.cash[:-1], -1.0)
    builder.put(rows[0], columns.cash_slack, -1.0)
    builder.put(rows, columns.made, -margin / unit)
    builder.put(rows[case.lots.day], columns.bought, case.lots.price * lot_unit / unit)
    builder.put(rows[case.horizon.last_day], columns.sent, case.network.unit_cost / unit)
    builder.put(rows[case.horizon.last_day], columns.opened, case.network.weekly_cost / unit)
    return rows


def _locks(program: Program, case: Case, columns: Columns, lot_unit: Floats) -> Program:
    """A lock that its column can't take leaves the lower bound above the upper: no plan."""
    for lock in case.locks:
        if lock.kind is LockKind.PRODUCTION:
            column, value = columns.made[lock.item, lock.day], lock.value
        elif lock.kind is LockKind.PURCHASE:
            column, value = columns.bought[lock.item], lock.value / lot_unit[lock.item]
        else:
            continue
        # A value within rounding error of a whole number, or of the whole lot, means just that.
        upper = float(program.upper[column])
        value = upper if 0 < value - upper < 1e-6 else value
        whole = program.integer[column]
        program.lower[column] = max(program.lower[column], np.ceil(value - 1e-6) if whole else value)
        program.upper[column] = min(upper, np.floor(value + 1e-6) if whole else value)
    return program
