"""The weekly routine's one dialog: the date, the real figures, and the new lots and sales."""

from __future__ import annotations

import datetime as dt

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from gui.dialogs.next_week.facts import FactsForm
from gui.dialogs.next_week.news import NewsBox
from gui.widgets import above, beside, label
from solver.analysis.roll import roll_dates
from solver.analysis.roll.morning import morning
from solver.language import tr
from solver.model.run import Result
from solver.workbook.tables import Tables

_WANTED_SIZE = QSize(1040, 620)


class NextWeekDialog(QDialog):
    """Offers only the first days of the plan's weeks, from the second week on."""

    def __init__(self, parent: QWidget, tables: Tables, result: Result, title: str, stale: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Next week"))
        self.setAcceptDrops(True)
        self._tables, self._result, self._dates = tables, result, roll_dates(result.case)
        self.start, self.extend = QComboBox(), QCheckBox()
        self.extend.setChecked(True)
        self.facts, self.news = FactsForm(), NewsBox()
        self._list_dates()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton(tr("Save and run…"), QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setDefault(True)
        self.problem = label(role="bad", wrap=True)
        self.unconfirmed = label(
            tr(
                "The plan has timber on its way from lots that were only expected. Tick those that you "
                "really bought; the others are left out, so type the real cash too."
            ),
            "warning",
            wrap=True,
        )
        column = QVBoxLayout(self)
        column.setSpacing(10)
        if stale:
            warning = tr("Changes made to the inputs since this plan are not carried forward.")
            column.addWidget(label(warning, "warning", wrap=True))
        column.addWidget(beside(label(tr("New start date")), self.start, self.extend, None))
        column.addWidget(self.unconfirmed)
        advice = tr("Where the morning differs from {plan}, type the real figure.", plan=title)
        column.addWidget(beside((above(label(advice, wrap=True), (self.facts, 1)), 5), (self.news, 2)), 1)
        column.addWidget(beside((self.problem, 1), buttons))
        self.resize(_WANTED_SIZE.boundedTo(parent.size()))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.start.currentIndexChanged.connect(self._show_morning)
        for part in (self.facts, self.news):
            part.changed.connect(self._enable)
        self._show_morning()

    @property
    def date(self) -> dt.date:
        return self._dates[self.start.currentIndex()]

    def _list_dates(self) -> None:
        dates, today = self._dates, dt.date.today()
        self.start.addItems([tr("{date} (week {week})", date=day, week=w) for w, day in enumerate(dates, 2)])
        if dates[0] <= today <= dates[-1]:
            self.start.setCurrentIndex(dates.index(min(dates, key=lambda day: abs(day - today))))

    def _show_morning(self) -> None:
        end = self.date + dt.timedelta(days=self._result.case.horizon.days - 1)
        self.extend.setText(tr("Plan as far ahead as before, to {end}", end=end))
        self.facts.show_facts(morning(self._tables, self._result, self.date), self.date)
        self.unconfirmed.setVisible(any(row.bought for row in self.facts.rows))

    def _enable(self) -> None:
        self.problem.setText(self.facts.problem)
        self.go.setEnabled(not (self.facts.problem or self.news.is_reading))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().hasUrls() or event.mimeData().hasText():
            event.setDropAction(Qt.DropAction.CopyAction)  # a move would let Explorer delete the file
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.news.take(event.mimeData())
