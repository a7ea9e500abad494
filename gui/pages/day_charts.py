"""Prices, production, stock and cash on one date axis."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.charts.chart import DateChart, link
from gui.charts.series import Series
from gui.pages import parts
from gui.pages.parts import PRICE, VOLUME
from solver.language import tr
from solver.model.run import Result

MOST_SEPARATE_DAYS = 100  # with more in view, each day's mix of products is only noise


class DayCharts(QWidget):
    day_clicked = Signal(float)
    _result: Result

    def __init__(self) -> None:
        super().__init__()
        self._relative = self._weekly = False
        self.prices = DateChart(tr("Prices"), compact=True)
        self.output = DateChart("", tr("units"), compact=True)
        self.stock = DateChart(tr("Stock"), tr("m³"), compact=True)
        self.cash = DateChart(tr("Cash"), compact=True)
        self._charts = (self.prices, self.output, self.stock, self.cash)
        link(self._charts)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for chart in self._charts:
            layout.addWidget(chart, 1)
            chart.clicked.connect(self.day_clicked)
        self.output.zoomed.connect(self._follow_zoom)

    def show_plan(self, result: Result) -> None:
        horizon = result.case.horizon
        self._result, self._weekly = result, horizon.stock_days > MOST_SEPARATE_DAYS
        with QSignalBlocker(self.output):  # the axis passes through other spans on its way to this plan's
            self.stock.show_days(horizon.start, _stock_series(result))
            self.prices.show_days(horizon.start, self._price_series())
            self.output.show_days(horizon.start, self._output_series())
            self.cash.unit = parts.currency(result.case)
            self.cash.show_days(horizon.start, [parts.cash_series(result), *parts.credit_series(result.case)])

    def mark(self, day: int) -> None:
        for chart in self._charts:
            chart.mark(day)

    def show_relative_prices(self, relative: bool) -> None:
        self._relative = relative
        self.prices.replace_series(self._price_series())

    def _follow_zoom(self, days: float) -> None:
        if (days > MOST_SEPARATE_DAYS) != self._weekly:
            self._weekly = not self._weekly
            self.output.replace_series(self._output_series())

    def _price_series(self) -> list[Series]:
        case, prices = self._result.case, self._result.plan.prices
        self.prices.unit = tr("change") if self._relative else parts.currency(case)
        return (
            parts.price_changes(case, prices)
            if self._relative
            else parts.product_series(case, parts.asked(case, prices), spec=PRICE)
        )

    def _output_series(self) -> list[Series]:
        case, horizon = self._result.case, self._result.case.horizon
        made, capacity = self._result.accounts.production, case.daily_capacity
        if self._weekly:
            made, capacity = (
                horizon.week_mean(daily)[..., horizon.week_of_day] for daily in (made, capacity)
            )
        self.output.title.setText(tr("Production, weekly mean") if self._weekly else tr("Production"))
        if case.days_off and not np.isfinite(case.daily_capacity[case.daily_capacity > 0]).any():
            capacity = capacity + np.inf  # days off alone are no limit worth drawing
        limit = Series(tr("Daily capacity"), np.arange(horizon.days), capacity, "bad", "dashed")
        return [
            limit,
            *parts.product_series(
                case, made, style="stack", spec=",.1f" if self._weekly else parts.units_spec(case)
            ),
        ]


def _stock_series(result: Result) -> list[Series]:
    case, stock = result.case, result.accounts.stock
    days = np.arange(case.horizon.stock_days)
    timbers = parts.timber_series(case, stock, spec=VOLUME)
    total = (
        [Series(tr("All timber"), days, stock.sum(axis=0), "text", spec=VOLUME)] if len(timbers) > 1 else []
    )
    floors = [
        Series(tr("Safety stock"), days, np.full(len(days), least), timber.colour, "dashed", VOLUME)
        for timber, least in zip(timbers, case.timber.safety_stock, strict=True)
        if least > 0
    ]
    room = Series(tr("Warehouse"), days, case.warehouse_capacity, "bad", "dashed")
    tail = Series(tr("Tail days"), days, np.where(days >= case.horizon.days, 0, np.nan), "muted", "backdrop")
    return [*total, *timbers, room, *floors, tail]
