"""The Overview's tables by product, of stocks, and from profit to cash."""

from __future__ import annotations

import numpy as np

from gui.pages import parts
from gui.pages.parts import CHANGE, MONEY, SHARE, WHOLE, ratio
from gui.tables.model import ArrayColumn
from solver.language import tr
from solver.model.case import PayOn
from solver.model.money import product_revenue
from solver.model.run import Result
from solver.model.stocks import stock_changes


def product_columns(result: Result) -> list[ArrayColumn]:
    case, plan, accounts = result.case, result.plan, result.accounts
    revenue, served = product_revenue(case, plan), plan.sales.sum(axis=(0, 2))
    at_list_prices = (plan.sales.sum(axis=0) * case.horizon.week_mean(plan.prices)).sum(axis=1)
    received = ratio(revenue if case.pay_on is PayOn.OUTPUT else at_list_prices, served)
    sold = served + accounts.delivered.sum(axis=(0, 2)) + plan.gate_sales.sum(axis=1)
    return [
        parts.product_column(case),
        ArrayColumn(tr("Sold"), sold, WHOLE),
        *parts.unit_columns(case),
        ArrayColumn(tr("Of demand"), ratio(served, accounts.demand.sum(axis=(0, 2))), SHARE),
        ArrayColumn(tr("Revenue"), revenue, MONEY),
        ArrayColumn(
            tr("Price change"), received / case.products.current_price - 1, CHANGE,
            note=tr("The mean price received against the current price."),
        ),
    ]  # fmt: skip


def bridge_columns(result: Result) -> list[ArrayColumn]:
    accounts = result.accounts
    rows = {
        tr("Opening cash"): result.case.opening_cash,
        tr("Profit"): result.profit,
        tr("Unpaid at the end"): -accounts.unpaid,
        **{
            str(line.label): line.sign * money.paid.sum()
            for line, money in accounts.money.items()
            if not line.in_profit
        },
        tr("Closing cash"): accounts.cash[-1],
    }
    return [ArrayColumn(tr("Item"), list(rows)), ArrayColumn(tr("Amount"), list(rows.values()), MONEY)]


def stock_columns(result: Result) -> list[ArrayColumn]:
    changes = stock_changes(result.case, result.accounts)
    opening, closing, value = np.reshape(
        [(one.opening, one.closing, one.value) for one in changes], (-1, 3)
    ).T
    return [
        ArrayColumn(tr("Item"), [one.name for one in changes]),
        ArrayColumn(tr("Unit"), [tr("m³") if one.unit is None else one.unit for one in changes]),
        ArrayColumn(tr("At the start"), opening, WHOLE),
        ArrayColumn(tr("At the end"), closing, WHOLE),
        ArrayColumn(tr("Change in value"), value, "+,.0f"),
    ]
