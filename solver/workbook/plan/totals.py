"""The plan's totals: the rows of the Summary."""

from __future__ import annotations

import numpy as np

from solver.language import Message, msg
from solver.model.case import Floats, PayOn
from solver.model.demand import unit_revenue
from solver.model.report import Entry, Figure, Heading, Kind, Table
from solver.model.run import Result, Status
from solver.version import FORMAT_VERSION, VERSION
from solver.workbook.plan import names


def money_totals(result: Result) -> list[tuple[Message, float]]:
    """The profit, its parts and the lowest cash."""
    accounts = result.accounts
    return [
        (names.PROFIT, result.profit),
        *((line.label, accounts.total(line)) for line in accounts.money if line.in_profit),
        (names.LOWEST_CASH, accounts.lowest_cash),
    ]


def product_revenue(result: Result) -> Floats:  # [k]
    case, plan = result.case, result.plan
    if case.pay_on is PayOn.OUTPUT:
        return (unit_revenue(case, plan.prices) * result.accounts.production).sum(axis=1)
    sold = (case.horizon.week_mean(plan.prices) * plan.sales.sum(axis=0)).sum(axis=1)
    ordered = np.bincount(case.orders.product, case.orders.price * plan.deliveries.sum(axis=1), len(sold))
    return sold + ordered + np.nan_to_num(case.products.gate_price) * plan.gate_sales.sum(axis=1)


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
