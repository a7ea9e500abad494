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
from solver.workbook.schema.notes import full_note
from solver.workbook.tables import Table, edits

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

_ROOT = QModelIndex()
_LONGEST_MEANING = 30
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
    """A long one is left to the header's tooltip."""
    meaning = column.blank.text() if column.blank else cell_text(column.default, column)
    return meaning if len(meaning) <= _LONGEST_MEANING else tr("automatic")


def _copied(cell: Cell, column: Column) -> str:
    if isinstance(cell, float) and math.isfinite(cell):
        return copy_number(cell)
    return cell.isoformat() if isinstance(cell, dt.date) else cell_text(cell, column)


class SheetModel(QAbstractTableModel):
    """A place is a row as shown, after sorting and filtering; a row counts in the sheet's own order.
    Likewise a number is a column as shown, and `columns` gives the table's own.

    An empty line after the last one adds a row when typed in. Settings has a column of notes instead.
    """

    def __init__(self, inputs: Inputs, key: str, parent: QObject) -> None:
        super().__init__(parent)
        self._inputs, self.key = inputs, key
        self.is_settings = key == "settings"
        self.table: Table = inputs.tables[key]
        self.arrangement = Arrangement()
        self.rows = self.arrangement.rows(self.table)  # [place]
        self.columns = list(self.table.columns_in_sight)  # [number]
        self._marks: dict[tuple[int | None, int | None], list[Finding]] = {}
        inputs.changed.connect(self._follow)
        self._follow()

    def arrange(self, arrangement: Arrangement) -> None:
        self.beginResetModel()
        self.table, self.arrangement = self._inputs.tables[self.key], arrangement
        self.rows, self.columns = arrangement.rows(self.table), list(self.table.columns_in_sight)
        self.endResetModel()

    def row_at(self, place: int) -> int:
        """Places past the last one stand for rows that are yet to be added."""
        return self.rows[place] if place < len(self.rows) else len(self.table.rows) + place - len(self.rows)

    def spot(self, place: int, number: int) -> tuple[int, int] | None:
        """A cell's row and column in the table; None for the note beside a setting."""
        return (self.row_at(place), self.columns[number]) if number < len(self.columns) else None

    def column_at(self, place: int, number: int) -> Column:
        return self.table.column_at(self.row_at(place), self.columns[min(number, len(self.columns) - 1)])

    def cell(self, place: int, number: int) -> Cell:
        inside = place < len(self.rows) and number < len(self.columns)
        return self.table.rows[self.rows[place]][self.columns[number]] if inside else None

    def set_cells(self, values: Mapping[tuple[int, int], Any]) -> None:
        """Put values, or text as typed, at (place, number), as one step of undo."""
        self.put({spot: value for cell, value in values.items() if (spot := self.spot(*cell))})

    def put(self, values: Mapping[tuple[int, int], Any]) -> None:
        """The same at the table's own (row, column)."""
        count = len(self.table.rows)
        cells = {spot: value for spot, value in values.items() if spot[0] < count or value not in (None, "")}
        if cells:
            tables = edits.set_cells(self._inputs.tables, self.key, cells)
            self._inputs.edit(tables, Position(self.key, *next(iter(cells))))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows) + (not self.is_settings)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns) + self.is_settings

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
        if number == len(self.columns):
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
        return self._mark(self.rows[place], self.columns[number], cell, role)

    def copied_column(self, number: int, places: list[int]) -> list[str]:
        places = [place for place in places if place < len(self.rows)]
        if self.is_settings:
            return [_copied(self.cell(place, number), self.column_at(place, number)) for place in places]
        cells, column = [self.cell(place, number) for place in places], self.column_at(0, number)
        texts = {cell: _copied(cell, column) for cell in set(cells)}
        return [texts[cell] for cell in cells]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role != _DISPLAY:
                return _RIGHT if role == _ALIGN else None
            # A setting that the file lacks has no row in it.
            return str(self.table.row_number(self.rows[section]) or "") if section < len(self.rows) else "+"
        if section >= len(self.columns):
            return tr("What it means") if role == _DISPLAY else None
        column = self.columns[section]
        if role == _DISPLAY:
            return self.table.headers()[column] + self.arrangement.arrow(column)
        return plain_tooltip(full_note(self.table.sheet.column(column))) if role == _TIP else None

    def _setting_note(self, place: int, role: int) -> Any:
        setting = self.column_at(place, 1)
        tip = plain_tooltip(full_note(setting))
        return {_DISPLAY: str(setting.note), _TIP: tip, _INK: QColor(colours().muted)}.get(role)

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
        if self._shows_otherwise(old, new):
            self.arrange(self.arrangement)
        elif reshaped and old.items == new.items and added > 0 and new.origins[:-added] == old.origins:
            # The line being typed in becomes the first new row, whatever the filter and the order.
            self.beginInsertRows(_ROOT, len(self.rows) + 1, len(self.rows) + added)
            self.table, self.rows = new, [*self.rows, *range(len(old.rows), len(new.rows))]
            self.endInsertRows()
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(self.rows))
        elif reshaped:
            self.arrange(self.arrangement)
        self.table = new
        if self.rows:
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, len(self.columns) - 1))

    def _shows_otherwise(self, old: Table, new: Table) -> bool:
        """A column or a setting that has only been cleared stays, so as not to vanish under the cursor."""
        has_more = {*new.columns_in_sight} - {*self.columns}
        if self.is_settings:
            has_more = {*new.rows_in_sight} - {*self.rows}
        return bool(has_more) or old.revealed != new.revealed
