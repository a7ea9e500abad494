"""Editing a sheet with Excel's habits: type, paste, clear, add and remove rows."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QItemSelectionModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QApplication, QMenu, QWidget

from gui.dialogs.percent import ask_percent
from gui.document.inputs import Inputs
from gui.editor.arranging import Arrangement
from gui.editor.clipboard import block_of
from gui.editor.delegate import CellDelegate
from gui.editor.pasting import pasted
from gui.editor.sheet_model import SheetModel
from gui.tables.view import TableView
from solver.language import msg, tr
from solver.workbook.findings import Position
from solver.workbook.schema.fields import Kind, Measure
from solver.workbook.tables import edits

_NO_AMOUNTS = (Measure.WEEK, Measure.DEGREE)


class SheetView(TableView):
    remarked = Signal(object)  # a Message about the last edit
    rearranged = Signal()

    def __init__(self, inputs: Inputs, key: str) -> None:
        super().__init__()
        self._inputs = inputs
        self.sheet = SheetModel(inputs, key, self)
        self.setModel(self.sheet)
        self.setItemDelegate(CellDelegate(inputs, self.sheet))
        self.setTabKeyNavigation(True)
        self.setCornerButtonEnabled(False)
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setSelectionModel(QItemSelectionModel(self.sheet, self))
        self.horizontalHeader().setMinimumSectionSize(96)
        self.horizontalHeader().setStretchLastSection(self.sheet.is_settings)
        self.menu_opening.connect(self._fill_menu)
        self.sheet.modelReset.connect(self._fit_new_columns)
        self._fitted: list[int] = []
        self._fit_new_columns()

    def _fit_new_columns(self) -> None:
        if self._fitted != self.sheet.columns:
            self._fitted = self.sheet.columns
            self.fit_columns()

    def arrange(self, **changes: Any) -> None:
        self.sheet.arrange(replace(self.sheet.arrangement, **changes))
        self.rearranged.emit()

    def go_to(self, row: int | None, column: int | None) -> None:
        if row is not None and row not in self.sheet.rows:
            self.arrange(words="")
        last = self.sheet.rowCount() - 1
        place = 0 if row is None else self.sheet.rows.index(row) if row in self.sheet.rows else last
        index = self.sheet.index(
            place, self.sheet.columns.index(column) if column in self.sheet.columns else 0
        )
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.scrollTo(index, self.ScrollHint.PositionAtCenter)
        self.setFocus()

    def end_typing(self) -> None:
        if self.state() == self.State.EditingState and (editor := self.indexWidget(self.currentIndex())):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def selected_cells(self) -> list[tuple[int, int]]:
        """(place, column), without making an index for each."""
        return sorted(
            {
                (place, column)
                for part in self.selected_ranges()
                for place in range(part.top(), part.bottom() + 1)
                for column in range(part.left(), part.right() + 1)
            }
        )

    def clear_cells(self) -> None:
        self.sheet.set_cells(dict.fromkeys(self.selected_cells()))

    def cut(self) -> None:
        self.copy()
        self.clear_cells()

    def paste(self) -> None:
        selected = self.selected_cells() or [(len(self.sheet.rows), 0)]
        values, left_out = pasted(self.sheet, block_of(QApplication.clipboard().mimeData()), selected)
        self.sheet.put(values)
        if left_out:
            text = msg("Pasted cells that did not fit in the table and were left out: {n:,}.", n=left_out)
            self.remarked.emit(text)

    def add_rows(self) -> None:
        """As many as are selected, above the selection; with none, one at the end."""
        sheet, places = self.sheet, self.selected_block()[0]
        at = sheet.row_at(places[0]) if places else len(sheet.table.rows)
        if sheet.arrangement != Arrangement():
            self.arrange(words="", column=None)
        tables = edits.insert_rows(self._inputs.tables, sheet.key, at, max(len(places), 1))
        self._inputs.edit(tables, Position(sheet.key, at))
        self.go_to(at, 0)

    def remove_rows(self) -> None:
        sheet = self.sheet
        places = [place for place in self.selected_block()[0] if place < len(sheet.rows)]
        if rows := [sheet.rows[place] for place in places]:
            self._inputs.edit(
                edits.remove_rows(self._inputs.tables, sheet.key, rows), Position(sheet.key, rows[0])
            )
            self.setCurrentIndex(sheet.index(min(places[0], len(sheet.rows)), 0))

    def change_by_percent(self) -> None:
        sheet = self.sheet
        numbers = {
            cell: value
            for cell in self.selected_cells()
            if isinstance(value := sheet.cell(*cell), float)
            and math.isfinite(value)
            and sheet.column_at(*cell).unit.measure not in _NO_AMOUNTS
        }
        if not numbers:
            self.remarked.emit(
                msg("First select the numbers to change. A click on a header selects its column.")
            )
        elif (percent := ask_percent(self, len(numbers))) is not None:
            digits = {
                Kind.WHOLE: ".0f",
                Kind.NUMBER: ".12g",
            }  # the latter drops the noise of binary fractions
            factor = 1 + percent / 100
            sheet.set_cells(
                {
                    cell: float(format(old * factor, digits[sheet.column_at(*cell).kind]))
                    for cell, old in numbers.items()
                }
            )

    def _fill_menu(self, menu: QMenu, index: QModelIndex) -> None:
        menu.addAction(tr("Paste"), self.paste)
        menu.addAction(tr("Clear cells"), self.clear_cells)
        menu.addAction(tr("Change by %…"), self.change_by_percent)
        if self.sheet.is_settings:
            return
        menu.addSeparator()
        menu.addAction(tr("Add rows"), self.add_rows)
        menu.addAction(tr("Remove rows"), self.remove_rows)
        if index.column() >= 0:
            column = self.sheet.columns[index.column()]
            menu.addSeparator()
            menu.addAction(tr("Sort ascending"), lambda: self.arrange(column=column, descending=False))
            menu.addAction(tr("Sort descending"), lambda: self.arrange(column=column, descending=True))
            menu.addAction(tr("In the file's order"), lambda: self.arrange(column=None))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = QKeySequence.StandardKey
        commands: dict[QKeySequence.StandardKey, Callable[[], None]] = {
            keys.Paste: self.paste, keys.Cut: self.cut, keys.Delete: self.clear_cells,
        }  # fmt: skip
        if command := next((command for key, command in commands.items() if event.matches(key)), None):
            command()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter) and self.state() != self.State.EditingState:
            self._step_down()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:  # Enter
            self._step_down()

    def _step_down(self) -> None:
        if (below := self.currentIndex().siblingAtRow(self.currentIndex().row() + 1)).isValid():
            self.setCurrentIndex(below)
