"""Why the plan is as it is: what each limit costs, and what was left undone."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QListWidget, QStackedWidget, QWidget

from gui.charts.chart import DateChart, link
from gui.charts.series import Series
from gui.pages import parts
from gui.pages.base import AnalysisPage, Work
from gui.tables.panel import TablePanel
from gui.theme import AMBER, BLUE
from gui.widgets import above, beside
from solver.analysis.reasons.explain import Reasons, find_reasons
from solver.language import msg, tr
from solver.model.report import Table
from solver.model.run import Options, Result


class ReasonsPage(AnalysisPage):
    answer: Reasons | None
    doing = msg("Finding the reasons…")
    starts_by_itself = True

    def __init__(self) -> None:
        purpose = tr(
            "This page shows what more space, capacity, routes and cash would be worth, "
            "and why demand went unserved or a lot was passed over."
        )
        super().__init__(tr("Why this plan?"), purpose, tr("Find the reasons"))
        self._tables: list[Table] = []

    def work(self, options: Options) -> Work:
        return lambda result, runner, _: find_reasons(result, runner)

    def build(self) -> QWidget:
        self.verdict, self.limits, self.table = parts.Verdict(), TablePanel(most_rows=4), TablePanel()
        self.timber = DateChart(tr("The most worth paying for timber"), tr("roubles per m³"))
        self.warehouse = DateChart(tr("One more m³ of warehouse"), tr("roubles"), compact=True)
        self.capacity = DateChart(tr("One more unit of capacity"), tr("roubles"), compact=True)
        for chart in (self.warehouse, self.capacity):
            chart.nothing.setText(tr("It would add nothing on any day."))
        link((self.warehouse, self.capacity))
        self.views = QStackedWidget()
        charts = beside((self.timber, 1), (above((self.warehouse, 1), (self.capacity, 1)), 1))
        self.views.addWidget(above(self.limits, (charts, 1)))
        self.views.addWidget(self.table)
        self.topics = QListWidget()
        self.topics.setSpacing(4)
        self.topics.setAccessibleName(tr("Why this plan?"))
        self.topics.currentRowChanged.connect(self._show_topic)
        return above(self.verdict, (beside(self.topics, (self.views, 1)), 1))

    def fill(self, result: Result) -> None:
        reasons, case = self.answer, result.case
        assert reasons is not None
        self.verdict.say(reasons.answer, reasons.note)
        worth, start = reasons.worth, case.horizon.start
        self.timber.show_days(start, parts.timber_series(case, worth.timber, spec=parts.PRICE))
        for chart, values, colour in (
            (self.warehouse, worth.warehouse, BLUE),
            (self.capacity, worth.capacity, AMBER),
        ):
            chart.show_days(
                start,
                [
                    Series(
                        tr("Worth that day"),
                        range(len(values)),
                        np.where(values > 0.005, values, np.nan),
                        colour,
                        "stack",
                        parts.PRICE,
                    )
                ],
            )
        self._tables, topic = reasons.tables(), max(self.topics.currentRow(), 0)
        self.topics.clear()
        self.topics.addItems([str(table.title) for table in self._tables])
        self.topics.setFixedWidth(self.topics.sizeHintForColumn(0) + 32)
        self.topics.setCurrentRow(topic)

    def _show_topic(self, topic: int) -> None:
        """Long tables are turned into columns only when they are asked for."""
        if topic < 0 or self.answer is None:
            return
        table = self._tables[topic]
        panel = self.limits if table is self.answer.limits else self.table
        self.views.setCurrentIndex(int(panel is self.table))
        panel.start_afresh()
        panel.show_table(table, str(table.title))
        # The warning that all tables share already stands at the top of the page.
        panel.note.setText(panel.note.text().replace(str(self.answer.note), "").strip())
