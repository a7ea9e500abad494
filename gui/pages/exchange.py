"""Is the exchange enough? The share of the offer bought, the days it binds, and the price rise it bears."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QWidget

from gui.charts.chart import Chart, DateChart
from gui.pages import parts
from gui.pages.base import AnalysisPage, Work
from gui.tables.panel import TablePanel
from gui.widgets import Figure, Figures, above, beside
from solver.analysis.exchange import Exchange, exchange
from solver.language import format_number, msg, tr
from solver.model.run import Options, Result


class ExchangePage(AnalysisPage):
    answer: Exchange | None
    doing = msg("Adding up the offer…")
    starts_by_itself = True

    def __init__(self) -> None:
        purpose = tr(
            "This page shows how much of the offer the plan buys, and how far timber prices may rise."
        )
        super().__init__(tr("Is the exchange enough?"), purpose, tr("Find out"))

    def work(self, options: Options) -> Work:
        return lambda result, *_: exchange(result)

    def build(self) -> QWidget:
        self.verdict, self.figures = parts.Verdict(), Figures()
        self.shares = [
            Chart(title, tr("m³"), compact=True)
            for title in (tr("By timber"), tr("By region"), tr("By month"))
        ]
        self.daily = DateChart(tr("Days on which supply binds"), tr("m³"), compact=True)
        self.daily.nothing.setText(tr("Supply binds on no day."))
        self.tables = [TablePanel() for _ in self.shares]
        self.binding = TablePanel(empty=tr("Supply binds on no day."))
        timber, region, month = self.shares
        charts = above((beside((timber, 2), (region, 3)), 1), (beside((month, 1), (self.daily, 1)), 1))
        self.tabs = parts.tabs(
            (tr("Charts"), charts),
            *((chart.title.text(), table) for chart, table in zip(self.shares, self.tables, strict=True)),
            (tr("Days on which supply binds"), self.binding),
        )
        return above(self.verdict, self.figures, (self.tabs, 1))

    def fill(self, result: Result) -> None:
        exchange = self.answer
        assert exchange is not None
        self.verdict.say(exchange.answer)
        self.figures.show_figures(_figures(exchange))
        self.tabs.setVisible(exchange.share is not None)
        for chart, share in zip(
            self.shares, (exchange.by_timber, exchange.by_region, exchange.by_month), strict=True
        ):
            parts.chart_share(chart, share)
        tables = (exchange.timber_table, exchange.region_table, exchange.month_table, exchange.binding_table)
        for panel, table in zip((*self.tables, self.binding), tables, strict=True):
            panel.show_table(table)
        sold_out = np.where(exchange.binds, exchange.bought, np.nan)
        self.daily.show_days(
            result.case.horizon.start, parts.timber_series(result.case, sold_out, style="stack")
        )


def _figures(exchange: Exchange) -> list[Figure]:
    def percent(share: float | None, spec: str = parts.CHANGE) -> str:
        return "—" if share is None else format_number(share, spec)

    days = tr("of {days:,} with an offer", days=int(exchange.offered.any(axis=0).sum()))
    volume = tr("of {offered:,.0f} m³ on offer", offered=exchange.offered.sum())
    rise = tr("on timber prices, with the same plan")
    return [
        Figure(tr("Share bought"), percent(exchange.share, parts.SHARE), volume),
        Figure(tr("Days on which supply binds"), format_number(exchange.binding_days), days),
        Figure(tr("Profit is gone at"), percent(exchange.break_even_rise), rise),
        Figure(tr("A cash gap opens at"), percent(exchange.cash_gap_rise), rise),
    ]
