"""A table with its heading, filter and row count."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QSizePolicy, QVBoxLayout, QWidget

from gui.tables.model import ArrayColumn, ColumnModel
from gui.tables.reports import columns_of
from gui.tables.view import TableView
from gui.widgets import label
from solver.language import tr
from solver.model.report import Table


class TablePanel(QWidget):
    """With `most_rows` the table is short: as tall as its rows, up to that many, and with no filter."""

    row_chosen = Signal(int)  # a row of the columns, however the table is sorted

    def __init__(self, title: str = "", *, empty: str = "", most_rows: int | None = None) -> None:
        super().__init__()
        self._most_rows, self._empty_text = most_rows, empty or tr("Nothing to list.")
        self.title, self.count = label(title, "heading"), label(role="muted")
        self.note, self.empty = label(role="muted", wrap=True), label(role="muted", wrap=True)
        self.empty.setAlignment(Qt.AlignmentFlag.AlignTop if most_rows else Qt.AlignmentFlag.AlignCenter)
        self.filter = QLineEdit(placeholderText=tr("Filter"), clearButtonEnabled=True)
        self.filter.setMaximumWidth(200)
        self.model, self.view = ColumnModel(self), TableView()
        self.view.setModel(self.model)
        self.view.verticalHeader().hide()
        self.view.horizontalHeader().setSortIndicator(-1, Qt.SortOrder.AscendingOrder)
        self.view.horizontalHeader().setSortIndicatorClearable(True)
        self.view.setSortingEnabled(True)
        self._lay_out()
        self.filter.textChanged.connect(self.model.set_filter)
        self.model.modelReset.connect(self._count_rows)
        self.view.selectionModel().currentRowChanged.connect(self._announce_row)

    def _lay_out(self) -> None:
        self._top = QHBoxLayout()
        self._top.setSpacing(8)
        self._top.addWidget(self.title)
        self._top.addStretch(1)
        self._top.addWidget(self.count)
        self._top.addWidget(self.filter, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addLayout(self._top)
        layout.addWidget(self.note)
        layout.addWidget(self.view, 1)
        layout.addWidget(self.empty, 1)
        self.note.hide()
        self.empty.hide()
        if not self.title.text():
            self.title.hide()
        if self._most_rows:
            self.count.hide()
            self.filter.hide()
            self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
            self.view.horizontalScrollBar().rangeChanged.connect(self._fit_height)

    def add_control(self, widget: QWidget) -> None:
        """Put a widget beside the heading."""
        self._top.insertWidget(self._top.indexOf(self.count) - 1, widget)

    def start_afresh(self) -> None:
        """Forget the filter and the order, before showing a table of another kind."""
        self.filter.clear()
        self.view.sortByColumn(-1, Qt.SortOrder.AscendingOrder)

    def show_columns(self, columns: Sequence[ArrayColumn], title: str = "") -> None:
        if title:
            self.title.setText(title)
            self.title.show()
        self.model.set_columns(columns)
        self.view.fit_columns(fill=True)
        self._fit_height()

    def show_table(self, table: Table, title: str = "") -> None:
        """An analysis's table, under the panel's own heading."""
        self.note.setText(str(table.note or ""))
        self.note.setVisible(table.note is not None)
        self.show_columns(columns_of(table), title)

    def choose_row(self, row: int) -> None:
        """Move to a row of the columns, if the filter shows it."""
        current = self.view.currentIndex()
        for place in np.flatnonzero(self.model.rows == row):
            if place != current.row():
                self.view.setCurrentIndex(self.model.index(int(place), max(current.column(), 0)))

    def _announce_row(self, index: QModelIndex) -> None:
        if index.isValid():
            self.row_chosen.emit(int(self.model.rows[index.row()]))

    def _count_rows(self) -> None:
        shown, total = self.model.rowCount(), self.model.total_rows
        if shown == total:
            self.count.setText(tr("Rows: {total:,}", total=total))
        else:
            self.count.setText(tr("Rows: {shown:,} of {total:,}", shown=shown, total=total))
        self.empty.setText(
            tr("No row matches. Clear the filter to see them all.") if total else self._empty_text
        )
        self.empty.setVisible(not shown)
        self.view.setVisible(bool(shown))

    def _fit_height(self) -> None:
        if self._most_rows:
            view, bar = self.view, self.view.horizontalScrollBar()
            rows = min(self.model.rowCount(), self._most_rows) * view.verticalHeader().defaultSectionSize()
            edges = view.horizontalHeader().sizeHint().height() + 2 * view.frameWidth()
            view.setFixedHeight(rows + edges + (bar.sizeHint().height() if bar.maximum() else 0))
