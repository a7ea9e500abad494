"""The plan's figures for a morning, each beside a box for the real one."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QDate, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QDateEdit, QGridLayout, QLineEdit, QScrollArea, QWidget

from gui.widgets import label
from solver.analysis.roll.morning import Fact, Topic
from solver.language import current_language, format_number, tr
from solver.workbook.schema.inputs import SETTINGS, SHEETS
from solver.workbook.text.values import Parser

_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_VOLUME = SHEETS["in_transit"].column(SHEETS["in_transit"].index("volume"))
_GOODS = SHEETS["orders"].column(SHEETS["orders"].index("quantity"))
_READ_AS = {Topic.CASH: SETTINGS["opening_cash"], Topic.PRODUCT: _GOODS, Topic.ORDER: _GOODS}


class FactRow:
    def __init__(self, fact: Fact, earliest: dt.date) -> None:
        self.fact = fact
        self.box = QLineEdit(alignment=_RIGHT)
        self.box.setFixedWidth(120)
        self.box.setAccessibleName(f"{fact.topic.value} {fact.name}")
        self.bought = QCheckBox(tr("Really bought")) if fact.expected else None
        self.date = QDateEdit(calendarPopup=True) if fact.date else None
        if self.date and fact.date:
            self.date.setDisplayFormat("dd.MM.yyyy" if current_language() == "ru" else "yyyy-MM-dd")
            self.date.setMinimumDate(QDate(earliest.year, earliest.month, earliest.day))
            self.date.setDate(QDate(fact.date.year, fact.date.month, fact.date.day))
            # Tab goes down the figures, and the wheel scrolls the list.
            self.date.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
            self.date.wheelEvent = lambda event: event.ignore()  # type: ignore[method-assign]
        if self.bought:
            self.box.textEdited.connect(lambda text: self.bought.setChecked(bool(text)))

    @property
    def amount(self) -> float | None:
        """None if what is typed is no such figure."""
        if self.bought and not self.bought.isChecked():
            return 0.0
        if not (text := self.box.text().strip()):
            return self.fact.amount
        column = _READ_AS.get(self.fact.topic, _VOLUME)
        value = Parser([text], mark="," if current_language() == "ru" else ".").parse(text, column)
        return value if isinstance(value, float) and (value >= 0 or self.fact.topic is Topic.CASH) else None

    @property
    def real(self) -> Fact:
        date = dt.date(*self.date.date().getDate()) if self.date else None  # type: ignore[misc]
        return replace(self.fact, amount=self.amount or 0.0, date=date)


class FactsForm(QScrollArea):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.rows: list[FactRow] = []
        self.setWidgetResizable(True)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    @property
    def real(self) -> list[Fact]:
        return [row.real for row in self.rows]

    @property
    def problem(self) -> str:
        for row in self.rows:
            if row.amount is None:
                return tr(
                    '{item}: "{text}" is not an amount. Correct it, or clear the box.',
                    item=row.fact.name or row.fact.topic.value, text=row.box.text(),
                )  # fmt: skip
        return ""

    def show_facts(self, facts: Sequence[Fact], date: dt.date) -> None:
        """What was typed stays with its item, since the date may be put right last."""
        typed = {(row.fact.topic, row.fact.name): row.box.text() for row in self.rows}
        content = QWidget()
        self._grid = grid = QGridLayout(content)
        grid.setVerticalSpacing(3)
        grid.setColumnStretch(0, 1)
        for place, title in ((1, tr("As planned")), (3, tr("Real"))):
            grid.addWidget(label(title, "muted"), 0, place, _RIGHT)
        self.rows = []
        for topic in Topic:
            self._add_topic(topic, [FactRow(fact, date) for fact in facts if fact.topic is topic])
        grid.setRowStretch(grid.rowCount(), 1)
        self.setWidget(content)
        for row in self.rows:
            row.box.setText(typed.get((row.fact.topic, row.fact.name), ""))
            row.box.textChanged.connect(self.changed)
        self.rows[0].box.setFocus()
        self.changed.emit()

    def _add_topic(self, topic: Topic, rows: list[FactRow]) -> None:
        grid = self._grid
        if rows and topic is not Topic.CASH:
            heading = label(str(topic.value), "heading")
            heading.setContentsMargins(0, 8, 0, 0)
            grid.addWidget(heading, grid.rowCount(), 0, 1, -1)
        for row in sorted(rows, key=lambda row: not row.fact.expected):
            fact, line = row.fact, grid.rowCount()
            name = label(fact.name, wrap=True) if fact.name else label(str(topic.value), "heading")
            planned = format_number(fact.amount, ",.0f" if topic is Topic.CASH else ",.1f")
            grid.addWidget(name, line, 0)
            grid.addWidget(label(planned), line, 1, _RIGHT)
            grid.addWidget(label(str(fact.unit), "muted"), line, 2)
            for place, widget in enumerate((row.box, row.date, row.bought), 3):
                if widget:
                    grid.addWidget(widget, line, place)
        self.rows += rows
