"""What the plan's own sheets hold. No Excel here, so `verify` can compare a file with the same tables."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from typing import Any

import numpy as np

from solver.language import Message, msg
from solver.model.case import Case, Floats, Ints
from solver.model.demand import unit_revenue
from solver.model.money import Line
from solver.model.report import Entry, Figure, Heading, Kind, Table
from solver.model.run import Result, Status
from solver.version import FORMAT_VERSION, VERSION
from solver.workbook.plan import names


def money_parts(result: Result) -> list[tuple[Message, Floats]]:
    """Revenue, then each cost, by day."""
    accounts = result.accounts
    return [
        (names.REVENUE, accounts.money[Line.REVENUE].booked),
        (names.TIMBER_COST, accounts.money[Line.TIMBER].booked),
        (names.PRODUCTION_COST, accounts.money[Line.PRODUCTION].booked),
        (names.TRANSPORT_COST, accounts.money[Line.TRANSPORT].booked),
        (names.FIXED_COST, accounts.money[Line.FIXED].booked),
    ]


def money_totals(result: Result) -> list[tuple[Message, float]]:
    """The profit, its parts and the lowest cash."""
    return [
        (names.PROFIT, result.profit),
        *((name, float(daily.sum())) for name, daily in money_parts(result)),
        (names.LOWEST_CASH, result.accounts.lowest_cash),
    ]


def product_revenue(result: Result) -> Floats:  # [k]
    return (unit_revenue(result.case, result.plan.prices) * result.accounts.production).sum(axis=1)


def _run(result: Result) -> list[tuple[Entry, Entry]]:
    """Blank for an edited plan, which is no longer what any run gave."""
    seed = result.options.seed
    rows: list[tuple[Entry, Entry]] = [
        (names.METHOD, result.options.method.value),
        (names.SEED, seed if seed < 10**11 else str(seed)),  # Excel would show a longer one rounded
        (names.SECONDS, Figure(result.seconds, Kind.PRICE)),
    ]
    return [(name, None) for name, _ in rows] if result.status is Status.EDITED else rows


def summary(result: Result, input_name: str | None) -> Table:
    horizon = result.case.horizon
    money = [
        *money_totals(result),
        (names.PROFIT_AT_CURRENT_PRICES, result.profit_at_current_prices),
        (names.BOUND, result.bound),
    ]
    rows: list[tuple[Entry, Entry]] = [
        *((name, Figure(value, Kind.MONEY)) for name, value in money),
        (names.STATUS, msg("{status}. {quality}", status=result.status.label, quality=result.quality)),
        *_run(result),
        (names.INPUT_FILE, input_name),
        (names.VERSION, VERSION),
        (names.FORMAT_VERSION, FORMAT_VERSION),
        (names.START_DATE, horizon.start),
        (names.END_DATE, horizon.date(horizon.days - 1)),
        (names.LOWEST_CASH_DATE, horizon.date(result.accounts.lowest_cash_day)),
        *((names.NOTE, note) for note in result.notes),
    ]
    return Table(names.SUMMARY, [Heading(names.ITEM), Heading(names.VALUE)], rows)


def _table(title: Message, *columns: tuple[Message | str, Kind, Any]) -> Table:
    """A table from (title, kind, values) for each column."""
    values = [each.tolist() if isinstance(each, np.ndarray) else each for *_, each in columns]
    return Table(title, [Heading(name, kind) for name, kind, _ in columns], list(zip(*values, strict=True)))


def _dates(case: Case, days: Ints) -> list[dt.date]:
    return [case.horizon.date(day) for day in days.tolist()]


def _named(items: Sequence[str], indices: Ints) -> list[str]:
    return [items[index] for index in indices.tolist()]


def _by_day(title: Message, case: Case, items: Sequence[Message | str], kind: Kind, values: Floats) -> Table:
    dates = (names.DATE, Kind.DATE, _dates(case, np.arange(values.shape[1])))
    return _table(title, dates, *((item, kind, row) for item, row in zip(items, values, strict=True)))


def prices(result: Result) -> Table:
    return _by_day(names.PRICES, result.case, result.case.products.names, Kind.PRICE, result.plan.prices)


def production(result: Result) -> Table:
    case = result.case
    return _by_day(names.PRODUCTION, case, case.products.names, Kind.WHOLE, result.accounts.production)


def stock(result: Result) -> Table:
    return _by_day(names.STOCK, result.case, result.case.timber.names, Kind.VOLUME, result.accounts.stock)


def cash(result: Result) -> Table:
    titles, values = zip(*money_parts(result), (names.CLOSING_CASH, result.accounts.cash), strict=True)
    return _by_day(names.CASH, result.case, titles, Kind.MONEY, np.array(values))


def purchases(result: Result) -> Table:
    case, lots = result.case, result.case.lots
    i = np.flatnonzero(result.plan.purchases)
    i = i[np.argsort(lots.day[i], kind="stable")]
    volume = result.plan.purchases[i]
    return _table(
        names.PURCHASES,
        (names.LOT, Kind.TEXT, _named(lots.names, i)),
        (names.DATE, Kind.DATE, _dates(case, lots.day[i])),
        (names.ARRIVAL_DATE, Kind.DATE, _dates(case, lots.arrival[i])),
        (names.REGION, Kind.TEXT, _named(case.regions.names, lots.region[i])),
        (names.TIMBER, Kind.TEXT, _named(case.timber.names, lots.timber[i])),
        (names.VOLUME, Kind.VOLUME, volume),
        (names.PRICE, Kind.PRICE, lots.price[i]),
        (names.COST, Kind.MONEY, volume * lots.price[i]),
    )


def sales(result: Result) -> Table:
    case, demand, sold = result.case, result.accounts.demand, result.plan.sales
    w, j, k = np.nonzero(((demand > 0) | (sold != 0)).transpose(2, 0, 1))
    return _table(
        names.SALES,
        (names.WEEK, Kind.WHOLE, w + 1),
        (names.RETAILER, Kind.TEXT, _named(case.network.retailer_names, j)),
        (names.PRODUCT, Kind.TEXT, _named(case.products.names, k)),
        (names.DEMAND, Kind.WHOLE, demand[j, k, w]),
        (names.SOLD, Kind.WHOLE, sold[j, k, w]),
    )


def _route_columns(case: Case, routes: Ints, weeks: Ints) -> list[tuple[Message, Kind, Any]]:
    network = case.network
    return [
        (names.WEEK, Kind.WHOLE, weeks + 1),
        (names.FROM, Kind.TEXT, _named(network.nodes, network.origin[routes])),
        (names.TO, Kind.TEXT, _named(network.nodes, network.destination[routes])),
    ]


def shipments(result: Result) -> Table:
    sent = result.plan.shipments
    order = np.lexsort((sent.product, sent.route, sent.week))
    return _table(
        names.SHIPMENTS,
        *_route_columns(result.case, sent.route[order], sent.week[order]),
        (names.PRODUCT, Kind.TEXT, _named(result.case.products.names, sent.product[order])),
        (names.UNITS, Kind.WHOLE, sent.units[order]),
    )


def route_use(result: Result) -> Table:
    w, e = np.nonzero(result.accounts.route_units.T)
    units, capacity = result.accounts.route_units[e, w], result.case.network.capacity[e, w]
    limited = np.isfinite(capacity) & (capacity > 0)
    return _table(
        names.ROUTE_USE,
        *_route_columns(result.case, e, w),
        (names.UNITS, Kind.WHOLE, units),
        (names.CAPACITY, Kind.WHOLE, capacity),
        (names.LOAD, Kind.SHARE, np.divide(units, capacity, out=np.full(len(e), np.nan), where=limited)),
        (names.COST, Kind.MONEY, result.accounts.route_cost[e, w]),
    )


def convergence(result: Result) -> Table:
    history = result.history
    return _table(
        names.CONVERGENCE,
        (names.ITERATION, Kind.WHOLE, [each.number for each in history]),
        (names.SECONDS, Kind.PRICE, [each.seconds for each in history]),
        (names.PROFIT, Kind.MONEY, [each.profit for each in history]),
        (names.BEST_PROFIT, Kind.MONEY, [each.best_profit for each in history]),
    )


def scenarios(result: Result) -> Table:
    drawn = result.scenarios
    return _table(
        names.SCENARIOS,
        (names.SCENARIO, Kind.WHOLE, [each.number for each in drawn]),
        (names.FIXED_COST_PER_DAY, Kind.MONEY, [each.case.fixed_cost for each in drawn]),
        (names.PROFIT, Kind.MONEY, [each.accounts and each.accounts.profit for each in drawn]),
        (names.LOWEST_CASH, Kind.MONEY, [each.accounts and each.accounts.lowest_cash for each in drawn]),
        (names.STATUS, Kind.TEXT, [each.status for each in drawn]),
    )


def plan_tables(result: Result) -> list[Table]:
    """Every sheet after the Summary, in the workbook's order."""
    builders = [prices, production, purchases, stock, cash, sales, shipments, route_use, convergence]
    return [build(result) for build in builders + [scenarios] * bool(result.scenarios)]
