"""The plan's figures for a morning, each beside a box for the real one."""

from __future__ import annotations

import datetime as dt
import itertools
import math
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QDate, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QCheckBox, QDateEdit, QGridLayout, QLineEdit, QScrollArea, QWidget

from gui.widgets import label
from solver.analysis.roll.morning import Fact, Topic
from solver.language import current_language, format_number, tr
from solver.workbook.schema.inputs import SETTINGS, SHEETS
from solver.workbook.text.values import Parser

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_VOLUME = SHEETS["in_transit"].column(SHEETS["in_transit"].index("volume"))
_GOODS = SHEETS["orders"].column(SHEETS["orders"].index("quantity"))
_MONEY = SETTINGS["opening_cash"]
_READ_AS = {
    Topic.CASH: _MONEY, Topic.PAYMENT: _MONEY, Topic.PRICE: _MONEY, Topic.PRODUCT: _GOODS, Topic.ORDER: _GOODS
}  # fmt: skip
_SHOWN_AS = {Topic.CASH: ",.0f", Topic.PAYMENT: "+,.0f", Topic.PRICE: ",.2f"}


class _Box(QLineEdit):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste) and "\n" in QApplication.clipboard().text().strip():
            event.ignore()  # rows of lots or sales are the dialog's
        else:
            super().keyPressEvent(event)


class FactRow:
    def __init__(self, fact: Fact, earliest: dt.date) -> None:
        self.fact = fact
        self.usual = fact.amount if fact.if_ticked is None else fact.if_ticked  # what a blank box means
        self.key = fact.topic, fact.name, str(fact.row)
        self.box = _Box(alignment=_RIGHT)
        self.box.setAcceptDrops(False)
        self.box.setFixedWidth(105)
        self.box.setAccessibleName(f"{fact.topic.value} {fact.name}")
        self.tick = QCheckBox()
        self.tick.setChecked(fact.if_ticked is None)
        self.tick.setAccessibleName(self.box.accessibleName())
        self.date = QDateEdit()
        self.date.setCalendarPopup(True)
        self.date.setDisplayFormat("dd.MM.yyyy" if current_language() == "ru" else "yyyy-MM-dd")
        if fact.date:
            self.date.setMinimumDate(QDate(earliest.year, earliest.month, earliest.day))
            self.date.setDate(QDate(fact.date.year, fact.date.month, fact.date.day))
        # Tab goes down the figures, and the wheel scrolls the list.
        self.date.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.date.wheelEvent = lambda event: event.ignore()  # type: ignore[method-assign]
        for signal in (self.box.textEdited, self.date.dateChanged):
            signal.connect(lambda _, tick=self.tick: tick.setChecked(True))
        self.tab_stops: list[QWidget] = [self.box] if fact.if_ticked is None else [self.tick, self.box]
        self.untouched = self.real

    @property
    def amount(self) -> float | None:
        """None if what is typed is no such figure."""
        if not self.tick.isChecked():
            return 0.0
        if not (text := self.box.text().strip()):
            return self.usual
        topic, parser = self.fact.topic, Parser([text], mark="," if current_language() == "ru" else ".")
        value = parser.parse(text, _READ_AS.get(topic, _VOLUME))
        if not isinstance(value, float):
            return None
        if topic is Topic.PAYMENT:  # what is left of a tax is still to be paid
            return math.copysign(value, self.usual)
        return value if value >= 0 or topic is Topic.CASH else None

    @property
    def doubt(self) -> str:
        words = {"item": self.fact.name or self.fact.topic.value, "text": self.box.text()}
        if self.amount is None:
            return tr('{item}: "{text}" is not an amount. Correct it, or clear the box.', **words)
        if abs(self.amount) > 10 * abs(self.usual) >= 10:
            return tr("{item}: {text} is over ten times the plan's figure. Check it.", **words)
        return ""

    @property
    def real(self) -> Fact:
        date = dt.date(*self.date.date().getDate()) if self.fact.date else None
        return replace(self.fact, amount=self.amount or 0.0, date=date)


class FactsForm(QScrollArea):
    changed = Signal()

    def __init__(self, topics: Sequence[Topic]) -> None:
        super().__init__()
        self._topics = topics
        self.rows: list[FactRow] = []
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def show_facts(self, facts: Sequence[Fact], date: dt.date) -> None:
        """What was typed stays with its item, since the date may be put right last."""
        before = {row.key: row for row in self.rows}
        self.rows = [FactRow(fact, date) for topic in self._topics for fact in facts if fact.topic is topic]
        content = QWidget()
        grid = QGridLayout(content)
        grid.setVerticalSpacing(2)
        grid.setColumnStretch(1, 1)
        for place, title in ((2, tr("As planned")), (4, tr("Real"))):
            grid.addWidget(label(title, "muted"), 0, place, _RIGHT)
        for topic, rows in itertools.groupby(self.rows, lambda row: row.fact.topic):
            if topic is not Topic.CASH:
                heading = label(
                    str(topic.value), "warning" if topic is Topic.EXPECTED else "heading", wrap=True
                )
                heading.setContentsMargins(0, 6, 0, 0)
                grid.addWidget(heading, grid.rowCount(), 0, 1, -1)
            for row in rows:
                _add_row(grid, row)
                if old := before.get(row.key):
                    row.box.setText(old.box.text())
                    row.tick.setChecked(old.tick.isChecked())
                row.box.textChanged.connect(self.changed)
                row.tick.toggled.connect(self.changed)
        grid.setRowStretch(grid.rowCount(), 1)
        self.setWidget(content)
        self.setVisible(bool(self.rows))


def _add_row(grid: QGridLayout, row: FactRow) -> None:
    fact, line = row.fact, grid.rowCount()
    name = label(fact.name, wrap=True) if fact.name else label(str(fact.topic.value), "heading")
    if fact.if_ticked is None:
        grid.addWidget(name, line, 0, 1, 2)
    else:
        grid.addWidget(row.tick, line, 0)
        grid.addWidget(name, line, 1)
    grid.addWidget(label(format_number(row.usual, _SHOWN_AS.get(fact.topic, ",.1f"))), line, 2, _RIGHT)
    grid.addWidget(label(str(fact.unit), "muted"), line, 3)
    grid.addWidget(row.box, line, 4)
    if fact.date:
        grid.addWidget(row.date, line, 5)
