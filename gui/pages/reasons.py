"""Why the plan is as it is: what each limit costs, and what was left undone."""

from __future__ import annotations

import numpy as np
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QListWidget, QSizePolicy, QWidget

from gui.charts.chart import DateChart, link
from gui.charts.series import Series
from gui.pages import parts
from gui.pages.base import AnalysisPage, Work
from gui.tables.panel import TablePanel
from gui.theme import AMBER, BLUE
from gui.widgets import above, beside
from solver.analysis.reasons.explain import Reasons, find_reasons
from solver.analysis.reasons.limit_tables import wording
from solver.language import msg, tr
from solver.model.report import Table
from solver.model.run import Options, Result

CHARTED_LIMITS = 2  # those worth the most
MOST_ROWS_OVER_CHARTS, LEAST_HEIGHT_FOR_CHARTS = 4, 560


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
        self.verdict, self.table = parts.Verdict(), TablePanel()
        self.timber = DateChart(tr("The most worth paying for timber"))
        self.tightest = [DateChart("", compact=True) for _ in range(CHARTED_LIMITS)]
        for chart in self.tightest:
            chart.nothing.setText(tr("It would add nothing on any day."))
        link(self.tightest)
        self.limit_charts = beside(*((chart, 1) for chart in self.tightest))
        for charts in (self.timber, self.limit_charts):
            charts.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.topics = QListWidget()
        self.topics.setSpacing(2)
        self.topics.setAccessibleName(tr("Why this plan?"))
        self.topics.currentRowChanged.connect(self._show_topic)
        topic = above((self.table, 1), (self.limit_charts, 1), (self.timber, 1))
        return above(self.verdict, (beside(self.topics, (topic, 1)), 1))

    def fill(self, result: Result) -> None:
        reasons, case = self.answer, result.case
        assert reasons is not None
        self.verdict.say(reasons.answer)
        worth, start, currency = reasons.worth, case.horizon.start, parts.currency(case)
        self.timber.unit = tr("{currency} per m³", currency=currency)
        self.timber.show_days(start, parts.timber_series(case, worth.timber, spec=parts.PRICE))
        ranked = sorted(worth.limits.items(), key=lambda pair: -pair[1].more)
        for place, chart in enumerate(self.tightest):
            chart.setVisible(place < len(ranked))
        for chart, (limit, price), colour in zip(self.tightest, ranked, (BLUE, AMBER), strict=False):
            values = np.where(price.each > 0, price.each, np.nan)
            chart.title.setText(str(wording(limit).column))
            chart.unit = currency
            chart.show_days(
                start, [Series(tr("Worth that day"), limit.days, values, colour, "stack", parts.PRICE)]
            )
        self._tables, topic = reasons.tables(), max(self.topics.currentRow(), 0)
        self.topics.clear()
        self.topics.addItems([str(table.title) for table in self._tables])
        self.topics.setFixedWidth(self.topics.sizeHintForColumn(0) + 24)
        self.topics.setCurrentRow(topic)

    def _show_topic(self, topic: int) -> None:
        """Long tables are turned into columns only when they are asked for."""
        if topic >= 0:
            self.table.start_afresh()
            self.table.show_table(self._tables[topic], str(self._tables[topic].title))
            self._show_charts()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._show_charts()

    def _show_charts(self) -> None:
        """Under the tables that they picture, where that leaves the table room to be read."""
        if not self._tables or (reasons := self.answer) is None:
            return
        table = self._tables[self.topics.currentRow()]
        is_short = table is reasons.limits and len(table.rows) <= MOST_ROWS_OVER_CHARTS
        has_room = self.height() >= LEAST_HEIGHT_FOR_CHARTS
        self.limit_charts.setVisible(has_room and (is_short or table is reasons.by_day))
        self.timber.setVisible(has_room and table is reasons.timber_prices)
