"""Any two runs side by side: profit by its parts, the inputs that differ, and overlaid charts."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QComboBox, QMenu, QPushButton, QStackedLayout, QWidget

from gui.charts.chart import DateChart, link
from gui.charts.series import Series
from gui.dialogs import messages
from gui.dialogs.run_name import ask_run_name
from gui.document.runs import Run
from gui.flows.all_flows import Flows
from gui.pages import parts
from gui.pages.base import MARGIN
from gui.tables.panel import TablePanel
from gui.theme import BLUE, ORANGE
from gui.widgets import EmptyState, above, beside, label
from solver.language import tr
from solver.model.case import Floats
from solver.model.run import Result
from solver.workbook.findings import Position

_LATER_TABS = 3  # the first ones are about a later week


class ComparePage(QWidget):
    def __init__(self, flows: Flows) -> None:
        super().__init__()
        self._workspace, self._runs, self._comparing = flows.workspace, flows.workspace.runs, flows.comparing
        advice = tr(
            "Change an input or an option and run again, or open an exported plan. "
            "Every run of this session can be compared with any other."
        )
        self._empty = EmptyState(tr("Comparing takes two runs"), advice)
        self.first, self.second, self.product = QComboBox(), QComboBox(), QComboBox()
        self.profit = TablePanel(tr("Profit by its parts"), most_rows=10)
        self.story, self.surprises = (
            parts.Verdict(),
            TablePanel(empty=tr("Everything is as the earlier plan assumed.")),
        )
        self.week, self.shared = TablePanel(empty=tr("This week stays as it was planned.")), TablePanel()
        self.inputs, self.products = TablePanel(empty=" "), TablePanel()
        self.cash = DateChart(tr("Cash"), tr("roubles"), compact=True)
        self.output = DateChart(tr("Production"), tr("units"), compact=True)
        self.price = DateChart(tr("Prices"), tr("roubles"), compact=True)
        self.stock = DateChart(tr("Stock"), tr("m³"), compact=True)
        link([self.cash, self.output, self.price, self.stock])
        self.run_menus: list[QMenu] = []
        self._lay_out()
        self._show_as_later_week(False)
        for chooser in (self.first, self.second):
            chooser.activated.connect(self._choose)
        self.product.activated.connect(self._draw)
        self._runs.changed.connect(self._list_runs)
        self._comparing.changed.connect(self._show_comparison)

    def _lay_out(self) -> None:
        for chooser in (self.first, self.second, self.product):
            chooser.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            chooser.setMinimumContentsLength(22)
        choosers = beside(
            self.first, self._menu_button(self.first), label(tr("against"), "muted"),
            self.second, self._menu_button(self.second), None, self.product,
        )  # fmt: skip
        self.tabs = parts.tabs(
            (tr("Why"), self.surprises), (tr("This week"), self.week), (tr("Profit"), self.shared),
            (tr("Inputs that differ"), self.inputs), (tr("By product"), self.products),
        )  # fmt: skip
        charts = above(*((chart, 1) for chart in (self.cash, self.output, self.price, self.stock)))
        self._content = above(
            choosers, self.story, (beside((above(self.profit, (self.tabs, 1)), 11), (charts, 9)), 1)
        )
        self._content.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self._empty)
        self._stack.addWidget(self._content)

    def _menu_button(self, chooser: QComboBox) -> QPushButton:
        button = QPushButton(tr("Actions"))
        menu = QMenu(button)
        self.run_menus.append(menu)
        menu.addAction(tr("Name this run…"), lambda: ask_run_name(self, self._runs, self._run_in(chooser)))
        menu.addAction(tr("Go back to its inputs"), lambda: self._restore(self._run_in(chooser)))
        menu.addAction(tr("Remove from the list"), lambda: self._remove(self._run_in(chooser)))
        button.setMenu(menu)
        return button

    def _run_in(self, chooser: QComboBox) -> Run:
        return self._runs.all[chooser.currentIndex()]

    def _restore(self, run: Run) -> None:
        self._workspace.inputs.edit(run.tables, Position("settings"))
        self._runs.choose(run)
        self._workspace.page_requested.emit("inputs")

    def _remove(self, run: Run) -> None:
        question = tr("{run} has not been exported. Remove it?", run=run.title)
        if run.exported or messages.ask(self, question, "", [tr("Remove from the list")]) == 0:
            self._runs.remove(run)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._list_runs()

    def _list_runs(self) -> None:
        runs, pair = self._runs.all, self._comparing.pair
        if not self.isVisible():
            return
        self._stack.setCurrentWidget(self._content if pair else self._empty)
        if pair is None:
            return
        for chooser, run in zip((self.first, self.second), pair, strict=True):
            chooser.clear()
            chooser.addItems([run.title for run in runs])
            chooser.setCurrentIndex(runs.index(run))
        chosen = self.product.currentText()
        self.product.clear()
        self.product.addItem(tr("All products"))
        self.product.addItems(list({name: None for run in pair for name in run.result.case.products.names}))
        self.product.setCurrentIndex(max(self.product.findText(chosen), 0))
        self.cash.unit = self.price.unit = parts.currency(pair[1].result.case)
        self._comparing.work_out()
        self._show_comparison()
        self._draw()

    def _choose(self) -> None:
        self._comparing.choose(self._run_in(self.first), self._run_in(self.second))
        self._list_runs()

    def _show_comparison(self) -> None:
        comparison = self._comparing.comparison
        for part in (self.story, self.profit, self.tabs):
            part.setEnabled(comparison is not None)  # greyed while it shows the pair before
        if comparison is None:
            return
        self._show_as_later_week(bool(comparison.story))
        self.story.say(comparison.story)
        for panel, table in (
            (self.profit, comparison.profit),
            (self.surprises, comparison.surprises),
            (self.week, comparison.week),
            (self.shared, replace(comparison.profit, note=None)),
            (self.inputs, comparison.inputs),
            (self.products, comparison.products),
        ):
            if table:
                panel.show_table(table)
        self.profit.updateGeometry()  # it is as tall as its rows

    def _show_as_later_week(self, later: bool) -> None:
        """The story of a later week takes the room of the profit, which moves to a tab."""
        if self.tabs.isTabVisible(0) != later:
            self.story.setVisible(later)
            self.profit.setVisible(not later)
            for tab in range(_LATER_TABS):
                self.tabs.setTabVisible(tab, later)
            self.tabs.setCurrentIndex(0 if later else _LATER_TABS)

    def _draw(self) -> None:
        name = self.product.currentText() if self.product.currentIndex() else None
        self.price.setVisible(name is not None)
        self.stock.setVisible(name is None)

        def of_product(result: Result, values: Floats) -> Floats:  # [k, d] to [d]
            names = result.case.products.names
            return values[names.index(name)] if name in names else np.zeros(0)

        self._overlay(self.cash, lambda result: result.accounts.cash)
        if name is None:
            self._overlay(self.output, lambda result: result.accounts.production.sum(axis=0))
            self._overlay(self.stock, lambda result: result.accounts.stock.sum(axis=0))
            self._overlay(self.price, lambda _: np.zeros(0))
        else:
            self._overlay(self.output, lambda result: of_product(result, result.accounts.production))
            self._overlay(self.price, lambda result: of_product(result, result.plan.prices), ",.2f")

    def _overlay(self, chart: DateChart, daily: Callable[[Result], Floats], spec: str = ",.0f") -> None:
        """The runs may start on different days, as this week's and last week's do."""
        pair = self._run_in(self.first), self._run_in(self.second)
        start = min(run.result.case.horizon.start for run in pair)
        series: list[Series] = []
        for run, colour in zip(pair, (BLUE, ORANGE), strict=True):
            values = daily(run.result)
            days = np.arange(len(values)) - run.result.case.horizon.day(start)
            series.append(Series(run.title, days, values, colour, "thin" if series else "line", spec))
        chart.show_days(start, series)
