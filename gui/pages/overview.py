"""The plan at a glance: profit and its parts, the gain over current prices, and the lowest cash."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QWidget

from gui.charts.chart import Chart, DateChart
from gui.charts.series import Series
from gui.pages import parts
from gui.pages.base import ResultPage
from gui.pages.parts import CHANGE, MONEY, SHARE, WHOLE, ratio
from gui.tables.model import ArrayColumn
from gui.tables.panel import TablePanel
from gui.theme import AMBER, BLUE
from gui.widgets import Figure, Figures, above, beside
from solver.language import format_number, tr
from solver.model.demand import unit_revenue
from solver.model.money import Line
from solver.model.replay import CASH_TOLERANCE
from solver.model.run import Result


class OverviewPage(ResultPage):
    def __init__(self) -> None:
        super().__init__(tr("This page sums up the plan: its profit, its costs and its lowest cash."))

    def build(self) -> QWidget:
        self.figures, self.verdict = Figures(), parts.Verdict()
        self.waterfall = Chart(tr("From revenue to profit"), tr("roubles"), compact=True)
        self.cash = DateChart(tr("Cash"), tr("roubles"), compact=True)
        self.parts = TablePanel(tr("Profit and its parts"), most_rows=6)
        self.products = TablePanel(tr("By product"), most_rows=6)
        left, right = above((self.waterfall, 1), self.parts), above((self.cash, 1), self.products)
        return above(self.figures, self.verdict, (beside((left, 1), (right, 1)), 1))

    def fill(self, result: Result) -> None:
        horizon, accounts = result.case.horizon, result.accounts
        self.figures.show_figures([_profit(result), _gain(result), _lowest_cash(result), _sold(result)])
        self.verdict.say([result.status.label, result.quality, *result.notes])
        amounts = {
            tr("Revenue"): accounts.total(Line.REVENUE),
            **{name: -cost.sum() for name, cost in parts.costs(accounts).items()},
            tr("Profit"): result.profit,
        }
        values = np.array(list(amounts.values()))
        shares = ArrayColumn(tr("Share of revenue"), ratio(values, values[0]), SHARE)
        self.parts.show_columns(
            [ArrayColumn(tr("Item"), list(amounts)), ArrayColumn(tr("Amount"), values, MONEY), shares]
        )
        names = [tr("Revenue"), tr("Timber"), tr("Production"), tr("Transport"), tr("Fixed"), tr("Profit")]
        self.waterfall.show_series(_waterfall(values.tolist()), names)
        lowest = Series(
            tr("Lowest cash"), [accounts.lowest_cash_day], [accounts.lowest_cash], "bad", "points"
        )
        self.cash.show_days(horizon.start, [parts.cash_series(result), lowest])
        self.products.show_columns(_product_columns(result))


def _profit(result: Result) -> Figure:
    horizon = result.case.horizon
    period = tr("{first} – {last}", first=horizon.start, last=horizon.date(horizon.days - 1))
    return Figure(tr("Profit"), format_number(result.profit), period, "bad" if result.profit < 0 else None)


def _gain(result: Result) -> Figure:
    caption, before = tr("Gain over current prices"), result.profit_at_current_prices
    if result.options.keep_prices:
        return Figure(caption, "—", tr("This run did not change the prices."))
    if before is None:
        return Figure(caption, "—", tr("No plan at current prices is known."))
    gain = result.profit - before
    if before > 0:
        note = tr("{share:+,.2%} on {before:,.0f}", share=gain / before, before=before)
    else:
        note = tr("from {before:,.0f}", before=before)
    return Figure(caption, format_number(gain, "+,.0f"), note, "good" if round(gain) >= 0 else "bad")


def _lowest_cash(result: Result) -> Figure:
    accounts = result.accounts
    date = result.case.horizon.date(accounts.lowest_cash_day)
    # Under a day's mean outlay, one late payment would open a gap.
    tight = accounts.lowest_cash + CASH_TOLERANCE < np.mean(sum(parts.costs(accounts).values()))
    note = tr("on {date}, under a day's costs", date=date) if tight else tr("on {date}", date=date)
    return Figure(tr("Lowest cash"), format_number(accounts.lowest_cash), note, "warning" if tight else None)


def _sold(result: Result) -> Figure:
    sold, demand = result.plan.sales.sum(), result.accounts.demand.sum()
    note = tr("{share:.1%} of demand", share=sold / demand) if demand else ""
    return Figure(tr("Units sold"), format_number(sold), note)


def _waterfall(amounts: list[float]) -> list[Series]:
    revenue, *spent, profit = amounts
    left = revenue + np.cumsum([0, *spent])
    return [
        Series(tr("Revenue"), [0], [revenue], BLUE, "bars", width=0.7),
        Series(tr("Costs"), np.arange(len(spent)) + 1, left[:-1], AMBER, "bars", low=left[1:], width=0.7),
        Series(tr("Profit"), [len(spent) + 1], [profit], "good" if profit >= 0 else "bad", "bars", width=0.7),
    ]


def _product_columns(result: Result) -> list[ArrayColumn]:
    case, plan = result.case, result.plan
    units = plan.runs.sum(axis=1)
    revenue = (unit_revenue(case, plan.prices) * plan.runs).sum(axis=1)
    change = ratio(revenue, units) / case.products.current_price - 1
    return [
        parts.product_column(case),
        ArrayColumn(tr("Sold"), units, WHOLE),
        ArrayColumn(tr("Of demand"), ratio(units, result.accounts.demand.sum(axis=(0, 2))), SHARE),
        ArrayColumn(tr("Revenue"), revenue, MONEY),
        ArrayColumn(
            tr("Price change"), change, CHANGE, note=tr("The mean price received against the current price.")
        ),
    ]
