"""The weekly routine's one dialog: the date, the real figures, and the new lots and sales."""

from __future__ import annotations

import datetime as dt
import itertools

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDateEdit,
    QDialog,
    QDialogButtonBox,
    QLineEdit,
    QVBoxLayout,
    QWidget,
)

from gui.dialogs import messages
from gui.dialogs.next_week.facts import FactRow, FactsForm
from gui.dialogs.next_week.news import NewsBox
from gui.theme import with_role
from gui.widgets import above, beside, label
from solver.analysis.roll import roll_dates
from solver.analysis.roll.morning import Fact, Topic, morning
from solver.language import tr
from solver.model.run import Result
from solver.workbook.tables import Tables

_WANTED_SIZE = QSize(1240, 660)
_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_AT_THE_MILL = (Topic.CASH, Topic.TIMBER, Topic.PRODUCT, Topic.ORDER, Topic.PRICE, Topic.PAYMENT)


class NextWeekDialog(QDialog):
    """Offers only the first days of the plan's weeks, from the second week on."""

    def __init__(self, parent: QWidget, tables: Tables, result: Result, title: str, stale: bool) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Next week"))
        self.setAcceptDrops(True)
        self._tables, self._result, self._dates = tables, result, roll_dates(result.case)
        self.start, self.extend = QComboBox(), QCheckBox()
        self.extend.setChecked(True)
        self.at_the_mill, self.news = FactsForm(_AT_THE_MILL), NewsBox()
        self.coming = FactsForm([topic for topic in Topic if topic not in _AT_THE_MILL])
        self._list_dates()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = buttons.addButton(tr("Save and run…"), QDialogButtonBox.ButtonRole.AcceptRole)
        self.go.setDefault(True)
        self.problem = label(wrap=True)
        column = QVBoxLayout(self)
        column.setSpacing(10)
        if stale:
            warning = tr("Changes made to the inputs since this plan are not carried forward.")
            column.addWidget(label(warning, "warning", wrap=True))
        column.addWidget(beside(label(tr("New start date")), self.start, self.extend, None))
        advice = tr('Type a real figure only where it differs from "{plan}".', plan=title)
        left = above(label(advice, wrap=True), (self.at_the_mill, 1))
        column.addWidget(beside((left, 1), (above((self.news, 1), (self.coming, 2)), 1)), 1)
        column.addWidget(beside((self.problem, 1), buttons))
        self.resize(_WANTED_SIZE.boundedTo(parent.size()))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.start.currentIndexChanged.connect(self._show_morning)
        for part in (self.at_the_mill, self.coming, self.news):
            part.changed.connect(self._enable)
        self._show_morning()

    @property
    def date(self) -> dt.date:
        return self._dates[self.start.currentIndex()]

    @property
    def rows(self) -> list[FactRow]:
        return self.at_the_mill.rows + self.coming.rows

    @property
    def facts(self) -> list[Fact]:
        return [row.real for row in self.rows]

    def _list_dates(self) -> None:
        dates, today = self._dates, dt.date.today()
        self.start.addItems([tr("{date} (week {week})", date=day, week=w) for w, day in enumerate(dates, 2)])
        if dates[0] <= today <= dates[-1]:
            self.start.setCurrentIndex(dates.index(min(dates, key=lambda day: abs(day - today))))

    def _show_morning(self) -> None:
        end = self.date + dt.timedelta(days=self._result.case.horizon.days - 1)
        self.extend.setText(tr("Plan as far ahead as before, to {end}", end=end))
        facts = morning(self._tables, self._result, self.date)
        for form in (self.at_the_mill, self.coming):
            form.show_facts(facts, self.date)
        stops = [each for row in self.rows for each in row.tab_stops]
        for pair in itertools.pairwise([self.extend, *stops, self.news.choose, self.news.paste, self.go]):
            self.setTabOrder(*pair)
        stops[0].setFocus()
        self._enable()

    def _enable(self) -> None:
        wrong = [row for row in self.rows if row.amount is None]
        doubts = (row.doubt for row in wrong or self.rows)
        with_role(self.problem, "bad" if wrong else "warning").setText(next(filter(None, doubts), ""))
        self.go.setEnabled(not (wrong or self.news.is_reading))

    def reject(self) -> None:
        typed = self.news.tables or any(row.real != row.untouched for row in self.rows)
        question, answers = tr("Discard what you have entered?"), [tr("Discard")]
        if not typed or messages.ask(self, question, "", answers, cancel=tr("Go back")) == 0:
            super().reject()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.news.paste.click()
        elif event.key() in _ENTER and isinstance(self.focusWidget(), QLineEdit | QDateEdit):
            self.focusNextChild()  # as in Excel
        else:
            super().keyPressEvent(event)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if event.mimeData().hasUrls() or event.mimeData().hasText():
            event.setDropAction(Qt.DropAction.CopyAction)  # a move would let Explorer delete the file
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.news.take(event.mimeData())
