"""The editor of one cell: a list where the names are known, else a line of text."""

from __future__ import annotations

from PySide6.QtCore import QAbstractItemModel
from PySide6.QtWidgets import QComboBox, QLineEdit, QStyledItemDelegate, QStyleOptionViewItem, QWidget

from gui.document.inputs import Inputs
from gui.editor.sheet_model import Index, Role, SheetModel

# Where the names are listed for a column that refers to no single sheet.
_HOMES = {("recipes", "item"): ["timber", "machines", "products"]}


class CellDelegate(QStyledItemDelegate):
    def __init__(self, inputs: Inputs, sheet: SheetModel) -> None:
        super().__init__(sheet)
        self._inputs, self._sheet = inputs, sheet

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        column = self._sheet.column_at(index.row(), index.column())
        names = [choice.name.text() for choice in column.choices]
        if not column.numeric:
            homes = _HOMES.get((self._sheet.key, column.key), [column.refers])
            names += dict.fromkeys(name for home in homes if home for name in self._inputs.tables.names(home))
        text = index.data(Role.EditRole) or ""
        if not names:
            line = QLineEdit(text, parent, frame=False)
            line.selectAll()
            return line
        box = QComboBox(parent, editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        box.addItems(names)
        box.setCurrentIndex(box.findText(text))
        box.setEditText(text)
        if entry := box.lineEdit():
            entry.selectAll()
        return box

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        """Done once, above. Qt would do it again when a check ends, over what is being typed."""

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox):
            model.setData(index, editor.currentText())
        elif isinstance(editor, QLineEdit):
            model.setData(index, editor.text())
