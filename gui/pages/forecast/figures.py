"""A table of the forecast's figures, each of which the planner may type over."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent

from gui.tables.model import ArrayColumn, ColumnModel, Index, Role
from gui.tables.view import TableView
from gui.theme import colours
from gui.widgets import plain_tooltip
from solver.forecast.marks import Subject
from solver.forecast.review import Decisions, Figure, Review
from solver.language import Message, format_number, msg, tr
from solver.workbook.formats.cells import quoted
from solver.workbook.schema.fields import LARGEST
from solver.workbook.text.numbers import parse_number

_MOST_ROWS = 6  # in sight
_HIGHEST = {"elasticity": 100.0, "demand_spread": 1.0}


def figure_column(title: str, review: Review, key: str, names: Sequence[str], spec: str) -> ArrayColumn:
    return ArrayColumn(title, [review.figures[Subject(key, name)].used for name in names], spec)


class _Model(ColumnModel):
    def __init__(self, table: FigureTable) -> None:
        super().__init__(table)
        self._table = table

    def flags(self, index: Index) -> Qt.ItemFlag:
        flags, table = super().flags(index), self._table
        if index.column() == 0 and table.tick:
            return flags | Qt.ItemFlag.ItemIsUserCheckable
        return flags | Qt.ItemFlag.ItemIsEditable if table.subject(index) else flags

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        table = self._table
        if not index.isValid():
            return None
        if role == Role.CheckStateRole and index.column() == 0 and table.tick:
            return Qt.CheckState.Checked if table.is_taken(index) else Qt.CheckState.Unchecked
        if role == Role.ForegroundRole and not table.is_taken(index):
            return QColor(colours().muted)
        if subject := table.subject(index):
            figure = table.figures[subject]
            if role == Role.BackgroundRole and figure.is_own:
                return QColor(colours().locked)
            if role == Role.ToolTipRole:
                return plain_tooltip(_advice(figure, self.columns[index.column()].spec or ""))
        return super().data(index, Role.DisplayRole if role == Role.EditRole else role)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        if role == Role.CheckStateRole:
            self._table.set_taken(index, Qt.CheckState(value) == Qt.CheckState.Checked)
        elif value != self.data(index):
            self._table.type_over(index, value)
        return True


def _advice(figure: Figure, spec: str) -> str:
    if not figure.is_own:
        return tr("Type here to use a figure of your own.")
    if math.isnan(figure.forecast):
        return tr("Your figure. The forecast has none.")
    return tr(
        "Your figure. Press Delete to use the forecast's: {value}.",
        value=format_number(figure.forecast, spec),
    )


class FigureTable(TableView):
    """A row for each name. With `tick`, the figure that stands for a whole row, it can be left out."""

    typed = Signal(object, object)  # a Subject, and its value or None
    ticked = Signal(object, bool)
    refused = Signal(object)  # a Message
    chosen = Signal()

    def __init__(self, keys: Mapping[int, str], tick: str = "") -> None:
        super().__init__()
        self.tick, self._keys = tick, keys  # by column, the figure that it holds
        self.names: Sequence[str] = ()
        self.figures: Mapping[Subject, Figure] = {}
        self._left_out: set[Subject] = set()
        self.columns = _Model(self)
        self.setModel(self.columns)
        self.verticalHeader().hide()
        self.selectionModel().currentRowChanged.connect(self.chosen)

    @property
    def row(self) -> int:
        return max(self.currentIndex().row(), 0)

    def show_figures(
        self, names: Sequence[str], columns: Sequence[ArrayColumn], review: Review, decisions: Decisions
    ) -> None:
        self.figures, self._left_out = review.figures, set(decisions.left_out)
        if names == self.names:  # a reset would end the typing of the next figure
            self.columns.columns = columns
            self.viewport().update()
            return
        self.names = names
        self.columns.set_columns(columns)
        self.fit_columns(fill=True)
        rows = min(len(names), _MOST_ROWS + 0.5) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(round(rows) + self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth())

    def subject(self, index: Index) -> Subject | None:
        """Of a cell that can be typed in."""
        key = self._keys.get(index.column())
        return Subject(key, self.names[index.row()]) if key and self.is_taken(index) else None

    def is_taken(self, index: Index) -> bool:
        return Subject(self.tick, self.names[index.row()]) not in self._left_out

    def set_taken(self, index: Index, is_taken: bool) -> None:
        subject = Subject(self.tick, self.names[index.row()])
        (self._left_out.discard if is_taken else self._left_out.add)(subject)
        self.viewport().update()
        self.ticked.emit(subject, is_taken)

    def type_over(self, index: Index, text: str) -> None:
        if subject := self.subject(index):
            value = _value(text, subject.figure) if text.strip() else None
            self.refused.emit(value) if isinstance(value, Message) else self.typed.emit(subject, value)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Delete:
            for index in self.selectedIndexes():
                self.type_over(index, "")
        else:
            super().keyPressEvent(event)


def _value(text: str, key: str) -> float | Message:
    """Or what is wrong with it."""
    highest, is_share = _HIGHEST.get(key, LARGEST), key == "demand_spread"
    number = parse_number(text.strip().removesuffix("%") if is_share else text)
    if number and not number.unit:
        readings = number.readings
        value = readings.get(format_number(0.5, ".1f")[1], next(iter(readings.values())))
        value = value / 100 if is_share else abs(value) if key == "elasticity" else value
        if 0 <= value <= highest and (value or "price" not in key):
            return value
    if key in _HIGHEST:
        return msg('"{text}" was not taken. Type a number from 0 to 100.', text=quoted(text))
    return msg('"{text}" was not taken. Type a number above 0.', text=quoted(text))
