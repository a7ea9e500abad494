"""The rules at fixed prices as a programme.

The layout of rows and columns depends on neither prices nor demand, so a basis carries over between
prices and between scenarios.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.model.case import Case, Flags, Floats, Ints, LockKind
from solver.model.demand import demand_at
from solver.planning.columns import Columns, add_columns, cash_unit, in_units, lot_units
from solver.planning.program import WHOLE, Builder, Program
from solver.planning.rules import goods, money, timber, transport


@dataclass(frozen=True, eq=False)
class Rows:
    """A block marked * is empty, with 0 for its first size, in a case that has no use for it."""

    stock_balance: Ints  # [l, t]
    timber_on_hand: Ints  # [l, d]
    warehouse: Ints  # [t]
    daily_capacity: Ints  # [d]
    product_balance: Ints  # [k, w]
    flow_balance: Ints  # [n, w]
    route_opening: Ints  # [e, w]
    cash_balance: Ints  # [d]
    debt: Ints  # [d]*
    machines: Ints  # [m, d]
    product_on_hand: Ints  # [product that a recipe uses, d]
    orders: Ints  # [o]
    wagon_load: Ints  # [e, w]*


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

    @property
    def outline(self) -> Ints:
        """The columns that come in large steps: lots, routes and wagons. Only some lots are whole."""
        columns = self.columns
        every = np.concatenate([columns.bought, columns.opened.ravel(), columns.wagons.ravel()])
        return every[self.program.integer[every]]

    @property
    def decisions(self) -> Ints:
        """The columns that a search must make whole.

        Where made is sold and goes without wagons, sales and loads are left out. They are a network
        flow, which has a whole optimum once output is whole.
        """
        whole = self.program.integer.copy()
        if self.case.made_is_sold and not self.columns.wagons.size:
            whole[self.columns.sold] = whole[self.columns.sent] = False
        return np.flatnonzero(whole)

    @property
    def unit_values(self) -> Floats:
        """[k] the most that a unit can be sold for."""
        products, orders = self.case.products, self.case.orders
        values = np.fmax(self.prices.max(axis=1), np.abs(products.gate_price))
        np.maximum.at(values, orders.product, orders.price + orders.fine(self.case.horizon))
        return values

    def with_routes(self, opened: Flags, program: Program | None = None) -> Program:
        """The programme, or an extension of it, with the open routes [e, w] decided, but not their wagons."""
        opened = opened | (self.case.network.weekly_cost == 0)
        capacity = in_units(self.case, self.case.network.capacity)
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

    def tightened(self) -> Formulation:
        """With no recipe given the part of a run that a day's capacity leaves over, if units are whole.

        The relaxation is then much closer where a day holds few runs, but its duals no longer price capacity.
        """
        case, runs = self.case, self.columns.runs
        need = np.vstack([case.recipes.output, case.recipes.hours])[:, :, None]
        capacity = self.program.row_upper[np.vstack([self.rows.daily_capacity, self.rows.machines])][:, None]
        most = np.where(need > 0, capacity / np.where(need > 0, need, 1.0), np.inf).min(axis=0)
        whole = in_units(case, most + WHOLE)
        upper = np.minimum(self.program.upper[runs], np.where(whole < most, whole, np.inf))
        return replace(self, program=self.program.bounded(runs, self.program.lower[runs], upper))

    def routes_used(self, values: Floats) -> Flags:  # [e, w]
        return values[self.columns.sent] > 1e-6


def formulate(case: Case, prices: Floats, demand: Floats | None = None) -> Formulation:
    """`demand` [j, k, w] replaces the rounded demand at these prices."""
    demand = demand_at(case, prices) if demand is None else demand
    builder = Builder()
    columns = add_columns(builder, case, demand)
    rows = Rows(
        stock_balance=timber.stock_balance(builder, case, columns),
        timber_on_hand=timber.timber_on_hand(builder, case, columns),
        warehouse=timber.warehouse(builder, case, columns),
        daily_capacity=goods.daily_capacity(builder, case, columns),
        product_balance=goods.product_balance(builder, case, columns),
        flow_balance=transport.flow_balance(builder, case, columns),
        route_opening=transport.route_opening(builder, case, columns, demand),
        cash_balance=money.cash_balance(builder, case, columns, prices),
        debt=money.debt(builder, case, columns),
        machines=goods.machines(builder, case, columns),
        product_on_hand=goods.product_on_hand(builder, case, columns),
        orders=goods.orders(builder, case, columns),
        wagon_load=transport.wagon_load(builder, case, columns),
    )
    lot_unit = lot_units(case)
    program = _locks(builder.build(), case, columns, lot_unit)
    return Formulation(case, prices, program, columns, rows, lot_unit, cash_unit(case))


def _locks(program: Program, case: Case, columns: Columns, lot_unit: Floats) -> Program:
    """A lock that its column can't take leaves the lower bound above the upper: no plan."""
    for lock in case.locks:
        if lock.kind is LockKind.PRODUCTION:
            column, value = columns.runs[lock.item, lock.day], lock.value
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
