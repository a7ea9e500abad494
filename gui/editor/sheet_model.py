"""One sheet of the inputs as an editable table model."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from gui.document.inputs import Inputs
from gui.editor.arranging import Arrangement
from gui.tables.view import copy_number
from gui.theme import colours, mix
from gui.widgets import plain_tooltip
from solver.language import tr
from solver.workbook.findings import Finding, Position, Severity
from solver.workbook.formats.cells import Cell, Unreadable, cell_text
from solver.workbook.schema.fields import Column
from solver.workbook.tables import Table, edits

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_ROOT = QModelIndex()
_READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
_EDITABLE = _READ_ONLY | Qt.ItemFlag.ItemIsEditable
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
# Plain numbers, since a table asks for seven roles of each cell it paints and enums are slow.
_DISPLAY, _EDIT, _TIP = Role.DisplayRole.value, Role.EditRole.value, Role.ToolTipRole.value
_INK, _PAPER, _ALIGN = Role.ForegroundRole.value, Role.BackgroundRole.value, Role.TextAlignmentRole.value
_ANSWERED = {_DISPLAY, _EDIT, _TIP, _INK, _PAPER, _ALIGN}


def severity_colour(severity: Severity) -> str:
    theme = colours()
    return {Severity.ERROR: theme.bad, Severity.WARNING: theme.warning, Severity.NOTE: theme.muted}[severity]


def _meaning_of_blank(column: Column) -> str:
    return column.blank.text() if column.blank else cell_text(column.default, column)


def _copied(cell: Cell, column: Column) -> str:
    if isinstance(cell, float) and math.isfinite(cell):
        return copy_number(cell)
    return cell.isoformat() if isinstance(cell, dt.date) else cell_text(cell, column)


class SheetModel(QAbstractTableModel):
    """A place is a row as shown, after sorting and filtering; a row counts in the sheet's own order.

    An empty line after the last one adds a row when typed in. Settings has a column of notes instead.
    """

    def __init__(self, inputs: Inputs, key: str, parent: QObject) -> None:
        super().__init__(parent)
        self._inputs, self.key = inputs, key
        self.is_settings = key == "settings"
        self.table: Table = inputs.tables[key]
        self.arrangement = Arrangement()
        self.rows = self.arrangement.rows(self.table)  # [place]
        self._marks: dict[tuple[int | None, int | None], list[Finding]] = {}
        inputs.changed.connect(self._follow)
        self._follow()

    def arrange(self, arrangement: Arrangement) -> None:
        self.beginResetModel()
        self.table, self.arrangement = self._inputs.tables[self.key], arrangement
        self.rows = arrangement.rows(self.table)
        self.endResetModel()

    def row_at(self, place: int) -> int:
        """Places past the last one stand for rows that are yet to be added."""
        return self.rows[place] if place < len(self.rows) else len(self.table.rows) + place - len(self.rows)

    def column_at(self, place: int, column: int) -> Column:
        return self.table.column_at(self.row_at(place), min(column, self.table.width - 1))

    def cell(self, place: int, column: int) -> Cell:
        inside = place < len(self.rows) and column < self.table.width
        return self.table.rows[self.rows[place]][column] if inside else None

    def set_cells(self, values: Mapping[tuple[int, int], Any]) -> None:
        """Put values, or text as typed, at (place, column), as one step of undo."""
        cells = {
            (self.row_at(place), column): value
            for (place, column), value in values.items()
            if place < len(self.rows) or (value not in (None, "") and not self.is_settings)
        }
        if cells:
            tables = edits.set_cells(self._inputs.tables, self.key, cells)
            self._inputs.edit(tables, Position(self.key, *next(iter(cells))))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows) + (not self.is_settings)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.table.width + self.is_settings

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _READ_ONLY if self.is_settings and index.column() != 1 else _EDITABLE

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        # Leaving a cell as it was must not round it to the digits that are shown.
        if value != index.data(_EDIT):
            self.set_cells({(index.row(), index.column()): value})
        return True

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role not in _ANSWERED or (place := index.row()) >= len(self.rows):
            return None
        number = index.column()
        if number == self.table.width:
            return self._setting_note(place, role)
        cell, column = self.cell(place, number), self.column_at(place, number)
        if role == _DISPLAY:
            return _meaning_of_blank(column) if cell is None else cell_text(cell, column)
        if role == _EDIT:
            return cell_text(cell, column)
        if role == _INK:
            return QColor(mix(colours().muted, colours().surface, 0.25)) if cell is None else None
        if role == _ALIGN:
            return _RIGHT if column.numeric or (self.is_settings and number) else None
        return self._mark(self.rows[place], number, cell, role)

    def copied_column(self, number: int, places: list[int]) -> list[str]:
        places = [place for place in places if place < len(self.rows)]
        if self.is_settings:
            return [_copied(self.cell(place, number), self.column_at(place, number)) for place in places]
        cells, column = [self.cell(place, number) for place in places], self.table.sheet.column(number)
        texts = {cell: _copied(cell, column) for cell in set(cells)}
        return [texts[cell] for cell in cells]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role != _DISPLAY:
                return _RIGHT if role == _ALIGN else None
            return str(self.table.row_number(self.rows[section])) if section < len(self.rows) else "+"
        if role == _DISPLAY:
            title = [*self.table.headers(), tr("What it means")][section]
            return title + self.arrangement.arrow(section)
        if role == _TIP and section < self.table.width:
            return plain_tooltip(str(self.table.sheet.column(section).note or ""))
        return None

    def _setting_note(self, place: int, role: int) -> Any:
        note = str(self.column_at(place, 1).note or "")
        return {_DISPLAY: note, _TIP: plain_tooltip(note), _INK: QColor(colours().muted)}.get(role)

    def _mark(self, row: int, column: int, cell: Cell, role: int) -> Any:
        findings = self._marks.get((row, column)) or self._marks.get((row, None), [])
        if not findings and isinstance(cell, Unreadable):
            findings = [Finding(Severity.ERROR, cell.problem)]
        if not findings:
            return None
        if role == _TIP:
            return plain_tooltip("\n".join(str(finding.message) for finding in findings))
        return QColor(mix(colours().surface, severity_colour(findings[0].severity), 0.28))

    def _follow(self) -> None:
        old, new = self.table, self._inputs.tables[self.key]
        reshaped = old.items != new.items or (old.origins is not new.origins and old.origins != new.origins)
        if reshaped or self._inputs.is_checked:
            self._marks = {}
        if self._inputs.is_checked:
            for finding in self._inputs.check.findings:
                if finding.position and finding.position.sheet == self.key:
                    self._marks.setdefault(finding.position[1:], []).append(finding)
        added = len(new.rows) - len(old.rows)
        if reshaped and old.items == new.items and added > 0 and new.origins[:-added] == old.origins:
            # The line being typed in becomes the first new row, whatever the filter and the order.
            self.beginInsertRows(_ROOT, len(self.rows) + 1, len(self.rows) + added)
            self.table, self.rows = new, [*self.rows, *range(len(old.rows), len(new.rows))]
            self.endInsertRows()
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(self.rows))
        elif reshaped:
            self.arrange(self.arrangement)
        self.table = new
        if self.rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, new.width - 1))
