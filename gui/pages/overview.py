"""The plan at a glance: profit and its parts, the gain over current prices, and the lowest cash."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QPushButton, QSizePolicy, QWidget

from gui.charts.chart import Chart, DateChart
from gui.charts.series import Series
from gui.pages import overview_tables as tables
from gui.pages import parts
from gui.pages.base import ResultPage
from gui.pages.parts import MONEY, SHARE, ratio
from gui.tables.model import ArrayColumn
from gui.tables.panel import TablePanel
from gui.theme import AMBER, BLUE
from gui.widgets import Figure, Figures, above, beside
from solver.language import format_number, joined, tr
from solver.model.case import FRACTION_TOLERANCE, PayOn
from solver.model.money import Line
from solver.model.replay import CASH_TOLERANCE
from solver.model.run import Result
from solver.model.stocks import stock_changes

_MOST_BARS = 5  # before the profit's own; more would lose their names


class OverviewPage(ResultPage):
    def __init__(self) -> None:
        super().__init__(tr("This page sums up the plan: its profit, its costs and its lowest cash."))

    def build(self) -> QWidget:
        self.figures, self.verdict = Figures(), parts.Verdict()
        self.longer, self.keep = QPushButton(tr("Search longer")), QPushButton(tr("Keep current prices"))
        self.longer.setToolTip(tr("Go on from this plan. The result is never worse."))
        self.keep.setToolTip(tr("Make a plan that leaves the prices as they are."))
        self.longer.clicked.connect(self.longer_search_requested)
        self.keep.clicked.connect(self.kept_prices_requested)
        self.remedies = above(self.longer, self.keep, None)
        self.waterfall = Chart(tr("From revenue to profit"), compact=True)
        self.cash = DateChart(tr("Cash"), compact=True)
        self.parts = TablePanel(tr("Profit and its parts"), most_rows=6)
        self.products = TablePanel(tr("By product"), most_rows=6)
        self.bridge, self.stocks = TablePanel(most_rows=6), TablePanel(most_rows=6)
        self.stocks.setToolTip(
            tr("Profit counts no stock. Timber is valued at the mean price on offer, goods at today's price.")
        )
        self.left = parts.tabs(
            (self.parts.title.text(), self.parts), (tr("From profit to cash"), self.bridge)
        )
        self.right = parts.tabs((self.products.title.text(), self.products), (tr("Stocks"), self.stocks))
        for tabs in (self.left, self.right):
            tabs.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        left, right = above((self.waterfall, 1), self.left), above((self.cash, 1), self.right)
        verdict = beside((self.verdict, 1), self.remedies)
        return above(self.figures, verdict, (beside((left, 1), (right, 1)), 1))

    def fill(self, result: Result) -> None:
        case, accounts = result.case, result.accounts
        cash_differs = case.pay_on is PayOn.SHIPMENT or Line.PAYMENTS in accounts.money
        last = [_unpaid(result), _stock_change(result)] if case.pay_on is PayOn.SHIPMENT else [_sold(result)]
        self.figures.show_figures([_profit(result), _gain(result), _lowest_cash(result), *last])
        self._show_verdict(result)
        self.waterfall.unit = self.cash.unit = parts.currency(case)
        self._show_parts(result)
        lowest = Series(
            tr("Lowest cash"), [accounts.lowest_cash_day], [accounts.lowest_cash], "bad", "points"
        )
        self.cash.show_days(
            case.horizon.start, [parts.cash_series(result), lowest, *parts.credit_series(case)]
        )
        self.products.show_columns(tables.product_columns(result))
        self.bridge.show_columns(tables.bridge_columns(result))
        self.stocks.show_columns(tables.stock_columns(result))
        for tabs, first, second in (
            (self.left, self.parts, self.bridge),
            (self.right, self.products, self.stocks),
        ):
            parts.show_tab(tabs, second, cash_differs)
            tabs.tabBar().setVisible(cash_differs)
            first.title.setVisible(not cash_differs)

    def _show_verdict(self, result: Result) -> None:
        doubtful = result.gain_may_be_loss or result.gain_rests_on_default
        gain = list(result.gain_sentences)
        worst = [each for each in (result.gap_warning, _shortfall(result)) if each] + gain[:doubtful]
        if worst:
            self.verdict.say([*worst, *gain[doubtful:]], joined([result.status_line, *result.notes]))
        else:
            self.verdict.say([result.status.label, result.quality, *gain, *result.notes])
        self.longer.setVisible(result.far_from_bound)
        self.keep.setVisible(doubtful)
        self.remedies.setVisible(result.far_from_bound or doubtful)

    def _show_parts(self, result: Result) -> None:
        lines = [line for line in result.accounts.money if line.in_profit]
        values = np.array([*(line.sign * result.accounts.total(line) for line in lines), result.profit])
        self.parts.show_columns([
            ArrayColumn(tr("Item"), [*(line.label for line in lines), tr("Profit")]),
            ArrayColumn(tr("Amount"), values, MONEY),
            ArrayColumn(tr("Share of revenue"), ratio(values, values[0]), SHARE),
        ])  # fmt: skip
        bars = dict(zip((str(line.short_label) for line in lines), values.tolist(), strict=False))
        if len(bars) > _MOST_BARS:
            least = sorted(list(bars)[1:], key=lambda name: abs(bars[name]))[: len(bars) - _MOST_BARS + 1]
            bars[tr("Other")] = sum(map(bars.pop, least))
        self.waterfall.show_series(_waterfall([*bars.values(), result.profit]), [*bars, tr("Profit")])


def _shortfall(result: Result) -> str:
    orders = result.case.orders
    short = orders.quantity - result.plan.deliveries.sum(axis=1) > FRACTION_TOLERANCE
    if not (count := int((short & (orders.fine(result.case.horizon) > 0)).sum())):
        return ""
    return tr(
        "{count} {count:order is|orders are} not delivered in full, for penalties of {penalty:,.0f}.",
        count=count, penalty=result.accounts.total(Line.PENALTY),
    )  # fmt: skip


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
    if len(ends := [each.amount for each in result.gain_range if each.amount is not None]) == 2:
        # Prices suit the elasticities that they were chosen for, so both ends may lie below the gain.
        low, high = min(*ends, gain), max(*ends, gain)
        note = tr("{note}; between {low:+,.0f} and {high:+,.0f}", note=note, low=low, high=high)
    doubtful = result.gain_may_be_loss or result.gain_rests_on_default
    tone = "bad" if round(gain) < 0 else "warning" if doubtful else "good"
    return Figure(caption, format_number(gain, "+,.0f"), note, tone)


def _lowest_cash(result: Result) -> Figure:
    accounts, credit = result.accounts, result.case.credit_limit
    date, spare = result.case.horizon.date(accounts.lowest_cash_day), accounts.lowest_cash + credit
    # Under a day's mean outlay, one late payment would open a gap.
    tight = spare + CASH_TOLERANCE < np.mean(sum(parts.costs(accounts).values()))
    if credit and accounts.lowest_cash < 0:
        note = tr("on {date}, with {spare:,.0f} of credit left", date=date, spare=max(spare, 0.0))
    else:
        note = tr("on {date}, under a day's costs", date=date) if tight else tr("on {date}", date=date)
    return Figure(tr("Lowest cash"), format_number(accounts.lowest_cash), note, "warning" if tight else None)


def _unpaid(result: Result) -> Figure:
    note = tr("closing cash is {cash:,.0f}", cash=result.accounts.cash[-1])
    return Figure(tr("Unpaid at the end"), format_number(result.accounts.unpaid), note)


def _stock_change(result: Result) -> Figure:
    value = sum(each.value for each in stock_changes(result.case, result.accounts))
    change = format_number(value, "+,.0f" if round(value) else ",.0f")
    return Figure(tr("Change in stocks"), change, tr("not counted in the profit"))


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
