"""The way to the sheets, columns and settings that a book does not use yet."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QMenu, QPushButton

from gui.document.inputs import Inputs
from gui.widgets import plain_tooltip
from solver.language import tr
from solver.workbook.findings import Position
from solver.workbook.schema.fields import Column, Sheet
from solver.workbook.schema.inputs import OFFERED
from solver.workbook.tables import edits


class AddButton(QPushButton):
    chosen = Signal(object)  # the Position of what was added

    def __init__(self, inputs: Inputs) -> None:
        super().__init__(tr("Add"))
        self._inputs = inputs
        self.setToolTip(tr("Add a sheet, a column or a setting: recipes, orders, a store, credit and more."))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.choices = QMenu(self, toolTipsVisible=True)
        self.choices.aboutToShow.connect(self._fill)
        self.setMenu(self.choices)

    def _fill(self) -> None:
        menu, tables = self.choices, [self._inputs.tables[key] for key in OFFERED]
        menu.clear()
        for old in menu.findChildren(QMenu):
            old.deleteLater()
        for table in (table for table in tables if not table.in_sight):
            title = tr("Sheet {sheet}", sheet=table.sheet.name.text())
            self._offer(menu, title, table.sheet, Position(table.sheet.key))
        menu.addSeparator()
        for table in (table for table in tables if table.in_sight and table.out_of_sight()):
            key, name = table.sheet.key, table.sheet.name.text()
            own = menu.addMenu(tr("Setting") if key == "settings" else tr("Column of {sheet}", sheet=name))
            own.setToolTipsVisible(True)
            for at, column in table.out_of_sight().items():
                where = Position(key, at, 1) if key == "settings" else Position(key, None, at)
                self._offer(own, column.name.text(), column, where)
        if menu.isEmpty():
            menu.addAction(tr("Everything is shown already")).setEnabled(False)

    def _offer(self, menu: QMenu, title: str, part: Sheet | Column, where: Position) -> None:
        columns = [part.key] if isinstance(part, Column) else []
        action = menu.addAction(title, partial(self._add, where, *columns))
        action.setToolTip(plain_tooltip(str(part.note)))

    def _add(self, where: Position, *columns: str) -> None:
        self._inputs.edit(edits.reveal(self._inputs.tables, where.sheet, *columns), where)
        self.chosen.emit(where)
