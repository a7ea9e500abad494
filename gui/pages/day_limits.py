"""How full the machines and the store are, as a chart over a table."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.charts.chart import DateChart
from gui.charts.series import Series
from gui.pages.parts import SHARE, ratio, units_spec
from gui.tables.model import ArrayColumn
from gui.tables.panel import TablePanel
from gui.theme import product_colour, timber_colour
from solver.language import tr
from solver.model.limits import LimitKind, limits
from solver.model.run import Result


class _ChartOverTable(QWidget):
    def __init__(self, title: str, unit: str = "") -> None:
        super().__init__()
        self.chart, self.table = DateChart(title, unit, compact=True), TablePanel()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.chart, 1)
        layout.addWidget(self.table, 1)


class MachineLoads(_ChartOverTable):
    def __init__(self) -> None:
        super().__init__(tr("Load on working days, by week"))

    def show_plan(self, result: Result) -> None:
        horizon, working = result.case.horizon, result.case.working_days
        days = np.arange(horizon.days)
        machines = [one for one in limits(result.case, result.accounts) if one.kind is LimitKind.MACHINE]
        series, columns = [], [ArrayColumn.dates(tr("Date"), horizon.start, days)]
        for one in machines:
            weekly = ratio(horizon.week_sum(one.used), horizon.week_sum(np.where(working, one.capacity, 0.0)))
            colour = timber_colour(one.item)
            series.append(Series(str(one.title), days, weekly[horizon.week_of_day], colour, "step", SHARE))
            columns.append(
                ArrayColumn(str(one.title), np.where(working, one.load, np.nan), SHARE, shaded=True)
            )
        self.chart.show_days(horizon.start, series)
        self.table.show_columns(columns, tr("Load by day"))


class ProductStock(_ChartOverTable):
    def __init__(self) -> None:
        super().__init__(tr("Product stock at the end of each week"), tr("units"))

    def show_plan(self, result: Result) -> None:
        case, horizon, products = result.case, result.case.horizon, result.case.products
        days, spec = np.append(0, horizon.last_day), units_spec(case)
        series, columns = [], [ArrayColumn.dates(tr("Week ends"), horizon.start, horizon.last_day)]
        for k in np.flatnonzero(products.max_stock).tolist():
            name, stock, most = products.names[k], result.accounts.product_stock[k], products.max_stock[k]
            series.append(
                Series(name, days, [products.opening_stock[k], *stock], product_colour(k), spec=spec)
            )
            if stock.max() > 0.9 * most:  # a limit far above the stock would only flatten the chart
                series.append(
                    Series(tr("Max stock"), days, days * 0 + most, product_colour(k), "dashed", spec)
                )
            columns.append(ArrayColumn(name, stock, spec))
        self.chart.show_days(horizon.start, series)
        self.table.show_columns(columns)
