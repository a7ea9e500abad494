"""The table view of every page, for any model with a `copied_column(column, rows)`."""

from __future__ import annotations

import html
from decimal import Decimal
from typing import Any

from PySide6.QtCore import (
    QAbstractItemModel,
    QItemSelectionModel,
    QItemSelectionRange,
    QLocale,
    QMimeData,
    QModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QApplication, QMenu, QTableView, QWidget

from solver.language import format_number, tr

SAMPLED_ROWS = 40
WIDEST_COLUMN = 520
ICON_ROOM = 22


def decimal_mark() -> str:
    """Excel reads pasted numbers by the system's settings, whatever language this window speaks."""
    system = QLocale.system()
    return format_number(0.5, ".1f")[1] if system.language() == QLocale.Language.C else system.decimalPoint()


def copy_number(value: float, mark: str | None = None) -> str:
    """A number as Excel reads it: no thousands separators, no exponent."""
    text = format(value + 0.0, ".15g")
    return (format(Decimal(text), "f") if "e" in text else text).replace(".", mark or decimal_mark())


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if "\t" in cell or "\n" in cell or cell[:1] == '"' else cell


def _looks_like_formula(cell: str) -> bool:
    return cell.startswith(("=", "+", "@")) or (cell[:1] == "-" and bool(cell.strip("-0123456789.,%")))


def _html_table(rows: list[tuple[str, ...]]) -> str:
    def cell(text: str) -> str:
        style = """ style='mso-number-format:"\\@"'""" if _looks_like_formula(text) else ""
        return f"<td{style}>{html.escape(text)}</td>"

    body = "".join(f"<tr>{''.join(map(cell, row))}</tr>" for row in rows)
    return f"<meta charset='utf-8'><table>{body}</table>"


class TableView(QTableView):
    menu_opening = Signal(QMenu, QModelIndex)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._natural_widths: list[int] = []
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setResizeContentsPrecision(SAMPLED_ROWS)

    def setModel(self, model: QAbstractItemModel | None) -> None:
        super().setModel(model)
        self._natural_widths = []
        if model is not None:
            # To paint itself, a header asks about every selected cell: seconds for a long table.
            self.horizontalHeader().setSelectionModel(QItemSelectionModel(model, self))

    def fit_columns(self, *, fill: bool = False) -> None:
        """Size the columns from a sample of rows. With `fill`, they share any spare width."""
        model = self.model()
        self.ensurePolished()
        widths = [
            max(self._title_width(column), min(self._content_width(column), WIDEST_COLUMN))
            for column in range(model.columnCount())
        ]
        self._natural_widths = widths if fill else []
        self._set_widths(widths)

    def _title_width(self, column: int) -> int:
        title = str(self.model().headerData(column, Qt.Orientation.Horizontal))
        return min(self.horizontalHeader().fontMetrics().size(0, title).width() + ICON_ROOM, WIDEST_COLUMN)

    def _content_width(self, column: int) -> int:
        model, metrics = self.model(), self.fontMetrics()
        rows = model.rowCount()
        if hasattr(model, "longest_texts"):
            texts = model.longest_texts(column)
        else:
            sample = {*range(0, rows, max(rows // SAMPLED_ROWS, 1)), rows - 1} if rows else set()
            texts = {str(model.index(row, column).data() or "") for row in sample}
        icon = ICON_ROOM if model.index(0, column).data(Qt.ItemDataRole.DecorationRole) is not None else 0
        return max(map(metrics.horizontalAdvance, texts), default=0) + icon + 14

    def _set_widths(self, widths: list[int]) -> None:
        spare = max(self.viewport().width() - sum(widths), 0) if self._natural_widths else 0
        for column, width in enumerate(widths):
            self.setColumnWidth(column, width + (spare + column) // len(widths))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        # A column dragged wider brings a scroll bar, which changes only the height; keep that width.
        if event.size().width() != event.oldSize().width():
            self._set_widths(self._natural_widths)

    def selected_ranges(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(number) for number in range(selection.count()) if selection.at(number).isValid()]

    def selected_block(self) -> tuple[list[int], list[int]]:
        """The visible rows and columns that the selection touches."""
        ranges = self.selected_ranges()
        rows = {row for part in ranges for row in range(part.top(), part.bottom() + 1)}
        columns = {column for part in ranges for column in range(part.left(), part.right() + 1)}
        if self.verticalHeader().sectionsHidden():
            rows = {row for row in rows if not self.isRowHidden(row)}
        return sorted(rows), sorted(column for column in columns if not self.isColumnHidden(column))

    def copy(self, headers: bool = False) -> None:
        model: Any = self.model()
        rows, columns = self.selected_block()
        cells = list(zip(*(model.copied_column(column, rows) for column in columns), strict=True))
        if not cells:
            return
        if headers:
            titles = (self.model().headerData(column, Qt.Orientation.Horizontal) for column in columns)
            cells.insert(0, tuple(" ".join(str(title).split()) for title in titles))
        text = "".join("\t".join(map(_quoted, row)) + "\n" for row in cells)
        if any(map(_looks_like_formula, {cell for row in cells for cell in row})):
            # Excel would calculate a name such as =1+1; only the HTML form can mark it as text.
            data = QMimeData()
            data.setText(text)
            data.setHtml(_html_table(cells))
            QApplication.clipboard().setMimeData(data)
        else:
            QApplication.clipboard().setText(text)

    def copy_table(self) -> None:
        self.selectAll()
        self.copy(headers=True)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def menu_for(self, index: QModelIndex) -> QMenu:
        menu = QMenu(self)
        self.menu_opening.emit(menu, index)
        menu.addSeparator()
        menu.addAction(tr("Copy"), lambda: self.copy()).setEnabled(self.selectionModel().hasSelection())
        menu.addAction(tr("Copy the whole table"), self.copy_table)
        return menu

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.model() is not None:
            menu = self.menu_for(self.indexAt(event.pos()))
            menu.aboutToHide.connect(menu.deleteLater)
            menu.popup(event.globalPos())
