"""The plan's own sheets: the columns of each, and what they hold. Export and `verify` both follow this."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.model.case import Case, Floats, Ints
from solver.model.features import Feature, features
from solver.model.money import Line
from solver.model.report import Kind
from solver.model.run import Result
from solver.workbook.plan import names
from solver.workbook.plan.schema import Field, PlanSheet, Role, Values, plan_sheet

_DATE = Field(names.DATE, Kind.DATE, Role.KEY)
_WEEK = Field(names.WEEK, Kind.WHOLE, Role.KEY)
_PRODUCT = Field(names.PRODUCT, Kind.TEXT, Role.KEY, "products")
_ORDER = Field(names.ORDER, Kind.TEXT, Role.KEY, "orders")
_ENDS = (Field(names.FROM, Kind.TEXT, Role.KEY, "nodes"), Field(names.TO, Kind.TEXT, Role.KEY, "nodes"))
_UNITS = Field(names.UNITS, None, Role.DECISION)
_COST = Field(names.COST, Kind.MONEY)
_PROFIT = Field(names.PROFIT, Kind.MONEY)
_PRICE = Field(names.PRICE, Kind.PRICE, Role.GIVEN)


def known_names(case: Case) -> dict[str, Sequence[str]]:
    """What each field's `refers` stands for."""
    return {
        "products": case.products.names,
        "timber": case.timber.names,
        "nodes": case.network.nodes,
        "lots": case.lots.names,
        "recipes": case.recipes.names,
        "machines": case.machines.names,
        "orders": case.orders.names,
    }


def _dates(case: Case, days: Ints) -> list[dt.date]:
    return [case.horizon.date(day) for day in days.tolist()]


def _named(items: Sequence[str], indices: Ints) -> list[str]:
    return [items[index] for index in indices.tolist()]


def _by_name(items: Sequence[str], values: Floats, shown: Any = True) -> dict[str, Floats]:
    return {items[at]: values[at] for at in np.flatnonzero(np.broadcast_to(shown, len(items))).tolist()}


def _by_day(case: Case, items: Sequence[str], values: Floats, shown: Any = True) -> Values:
    return _dates(case, np.arange(values.shape[1])), _by_name(items, values, shown)


def _routes(case: Case, routes: Ints, weeks: Ints) -> Values:
    network = case.network
    return weeks + 1, *(_named(network.nodes, ends[routes]) for ends in (network.origin, network.destination))


@plan_sheet(names.PRICES, _DATE, items=Field(names.PRICE, Kind.PRICE, Role.DECISION, "products"))
def prices(result: Result) -> Values:
    products = result.case.products
    return _by_day(result.case, products.names, result.plan.prices, products.priced)


@plan_sheet(
    names.RUNS, _DATE, items=Field(names.RUNS, None, Role.DECISION, "recipes"), feature=Feature.RECIPES
)
def runs(result: Result) -> Values:
    return _by_day(result.case, result.case.recipes.names, result.plan.runs)


@plan_sheet(names.PRODUCTION, _DATE, items=Field(names.UNITS, None, Role.DECISION, "products"))
def production(result: Result) -> Values:
    """The decision only where there are no Runs."""
    return _by_day(result.case, result.case.products.names, result.accounts.production)


@plan_sheet(
    names.MACHINE_USE, _DATE, items=Field(names.LOAD, None, refers="machines"), feature=Feature.MACHINES
)
def machine_use(result: Result) -> Values:
    return _by_day(result.case, result.case.machines.names, result.accounts.machine_use)


@plan_sheet(
    names.PURCHASES, Field(names.LOT, Kind.TEXT, Role.KEY, "lots"), Field(names.DATE, Kind.DATE),
    Field(names.ARRIVAL_DATE, Kind.DATE), Field(names.REGION, Kind.TEXT), Field(names.TIMBER, Kind.TEXT),
    Field(names.VOLUME, Kind.VOLUME, Role.DECISION), _PRICE, _COST, Field(names.EXPECTED, Kind.TEXT),
)  # fmt: skip
def purchases(result: Result) -> Values:
    case, lots = result.case, result.case.lots
    i = np.flatnonzero(result.plan.purchases)
    i = i[np.argsort(lots.day[i], kind="stable")]
    volume = result.plan.purchases[i]
    return (
        _named(lots.names, i), _dates(case, lots.day[i]), _dates(case, lots.arrival[i]),
        _named(case.regions.names, lots.region[i]), _named(case.timber.names, lots.timber[i]),
        volume, lots.price[i], volume * lots.price[i],
        [names.YES if each else names.NO for each in lots.expected[i]] if lots.expected.any() else None,
    )  # fmt: skip


@plan_sheet(names.STOCK, _DATE, items=Field(names.VOLUME, Kind.VOLUME, refers="timber"))
def stock(result: Result) -> Values:
    return _by_day(result.case, result.case.timber.names, result.accounts.stock)


@plan_sheet(
    names.PRODUCT_STOCK, _WEEK, items=Field(names.UNITS, None, refers="products"),
    feature=Feature.PRODUCT_STOCK,
)  # fmt: skip
def product_stock(result: Result) -> Values:
    weeks = np.arange(result.case.horizon.weeks) + 1
    return weeks, _by_name(result.case.products.names, result.accounts.product_stock)


@plan_sheet(
    names.CASH, _DATE, *(Field(line.label, Kind.MONEY) for line in Line),
    Field(names.CLOSING_CASH, Kind.MONEY),
)  # fmt: skip
def cash(result: Result) -> Values:
    money, dates = result.accounts.money, _dates(result.case, np.arange(result.case.horizon.days))
    return dates, *(money[line].paid if line in money else None for line in Line), result.accounts.cash


@plan_sheet(
    names.SALES, _WEEK, Field(names.RETAILER, Kind.TEXT, Role.KEY, "nodes"), _PRODUCT,
    Field(names.DEMAND, None), Field(names.SOLD, None, Role.DECISION),
)  # fmt: skip
def sales(result: Result) -> Values:
    case, demand, sold = result.case, result.accounts.demand, result.plan.sales
    w, j, k = np.nonzero(((demand > 0) | (sold != 0)).transpose(2, 0, 1))
    retailers, products = _named(case.network.retailer_names, j), _named(case.products.names, k)
    return w + 1, retailers, products, demand[j, k, w], sold[j, k, w]


@plan_sheet(names.DELIVERIES, _WEEK, _ORDER, _UNITS, feature=Feature.ORDERS)
def deliveries(result: Result) -> Values:
    w, o = np.nonzero(result.plan.deliveries.T)
    return w + 1, _named(result.case.orders.names, o), result.plan.deliveries[o, w]


@plan_sheet(
    names.ORDER_STATUS, _ORDER, Field(names.DATE, Kind.DATE), Field(names.RETAILER, Kind.TEXT),
    Field(names.PRODUCT, Kind.TEXT), Field(names.ORDERED, None, Role.GIVEN), Field(names.DELIVERED, None),
    Field(names.SHORT, None), Field(names.DUE_LATER, None), Field(Line.REVENUE.label, Kind.MONEY),
    Field(Line.PENALTY.label, Kind.MONEY), feature=Feature.ORDERS,
)  # fmt: skip
def order_status(result: Result) -> Values:
    case, orders, delivered = result.case, result.case.orders, result.plan.deliveries.sum(axis=1)
    left, later = np.maximum(orders.quantity - delivered, 0.0), orders.due_day >= case.horizon.days
    fine = orders.fine(case.horizon)
    return (
        orders.names, _dates(case, orders.due_day), _named(case.network.retailer_names, orders.retailer),
        _named(case.products.names, orders.product), orders.quantity, delivered, left * ~later,
        left * later if later.any() else None, delivered * orders.price, left * fine if fine.any() else None,
    )  # fmt: skip


@plan_sheet(names.GATE_SALES, _WEEK, _PRODUCT, _UNITS, feature=Feature.GATE_SALES)
def gate_sales(result: Result) -> Values:
    w, k = np.nonzero(result.plan.gate_sales.T)
    return w + 1, _named(result.case.products.names, k), result.plan.gate_sales[k, w]


@plan_sheet(names.SHIPMENTS, _WEEK, *_ENDS, _PRODUCT, _UNITS)
def shipments(result: Result) -> Values:
    case, sent = result.case, result.plan.shipments
    at = np.lexsort((sent.product, sent.route, sent.week))
    products = _named(case.products.names, sent.product[at])
    return *_routes(case, sent.route[at], sent.week[at]), products, sent.units[at]


@plan_sheet(
    names.ROUTE_USE, _WEEK, *_ENDS, Field(names.UNITS, None), Field(names.CAPACITY, None, Role.GIVEN),
    Field(names.LOAD, Kind.SHARE), _COST, Field(names.WAGONS, Kind.WHOLE),
)  # fmt: skip
def route_use(result: Result) -> Values:
    accounts, network = result.accounts, result.case.network
    w, e = np.nonzero(accounts.route_units.T)
    units, capacity = accounts.route_units[e, w], network.capacity[e, w]
    limited, by_rail = np.isfinite(capacity) & (capacity > 0), np.isfinite(network.wagon_size)
    return (
        *_routes(result.case, e, w), units, capacity,
        np.divide(units, capacity, out=np.full(len(e), np.nan), where=limited), accounts.route_cost[e, w],
        np.where(by_rail, accounts.wagons, np.nan)[e, w] if by_rail.any() else None,
    )  # fmt: skip


@plan_sheet(
    names.CONVERGENCE, Field(names.ITERATION, Kind.WHOLE), Field(names.SECONDS, Kind.PRICE), _PROFIT,
    Field(names.BEST_PROFIT, Kind.MONEY),
)  # fmt: skip
def convergence(result: Result) -> Values:
    parts = ("number", "seconds", "profit", "best_profit")
    return [[getattr(each, part) for each in result.history] for part in parts]


@plan_sheet(
    names.SCENARIOS, Field(names.SCENARIO, Kind.WHOLE), Field(names.FIXED_COST_PER_DAY, Kind.MONEY), _PROFIT,
    Field(names.LOWEST_CASH, Kind.MONEY), Field(names.STATUS, Kind.TEXT),
)  # fmt: skip
def scenarios(result: Result) -> Values:
    drawn = result.scenarios
    return (
        [each.number for each in drawn],
        [each.case.fixed_cost for each in drawn],
        [each.accounts and each.accounts.profit for each in drawn],
        [each.accounts and each.accounts.lowest_cash for each in drawn],
        [each.status for each in drawn],
    )


def plan_sheets(case: Case) -> list[PlanSheet]:
    """Those that follow from a plan of this case, in the workbook's order."""
    every = (
        prices, runs, production, machine_use, purchases, stock, product_stock, cash,
        sales, deliveries, order_status, gate_sales, shipments, route_use,
    )  # fmt: skip
    used = (None, *features(case))
    return [sheet for sheet in every if sheet.feature in used]


def run_sheets(result: Result) -> list[PlanSheet]:
    """Those that tell of the run."""
    return [convergence, *[scenarios] * bool(result.scenarios)]
