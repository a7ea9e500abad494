"""The findings of the check. A click on one goes to its cell."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QColor, QIcon, QKeyEvent, QKeySequence, QPainter, QPixmap
from PySide6.QtWidgets import QApplication, QListWidget, QListWidgetItem, QPushButton

from gui.document.edit import Edit
from gui.editor.sheet_model import severity_colour
from gui.widgets import beside
from solver.workbook.findings import Finding, Position, Severity
from solver.workbook.tables.proposals import Proposal

_ONE_LINE = 120  # characters, roughly, beside the charts
_MOST_LINES = 6


def severity_icon(severity: Severity) -> QIcon:
    """Each has a sign as well as a colour."""
    pixmap = QPixmap(48, 48)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(severity_colour(severity)))
        painter.drawEllipse(3, 3, 42, 42)
        font = painter.font()
        font.setPixelSize(34)
        font.setBold(True)
        painter.setFont(font)
        painter.setPen(QApplication.palette().base().color())
        sign = {Severity.ERROR: "×", Severity.WARNING: "!", Severity.NOTE: "i"}[severity]
        painter.drawText(pixmap.rect(), Qt.AlignmentFlag.AlignCenter, sign)
    return QIcon(pixmap)


class FindingsList(QListWidget):
    chosen = Signal(object)  # a Position
    edit_requested = Signal(object)  # an Edit

    def __init__(self) -> None:
        super().__init__()
        self.findings: Sequence[Finding] = ()
        self._positions: list[Position | None] = []  # [row]
        self.setWordWrap(True)
        self.setMinimumHeight(28)
        self.setSpacing(2)
        self.setIconSize(QSize(16, 16))
        self.setLayoutMode(self.LayoutMode.Batched)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)

    def show_findings(self, findings: Sequence[Finding]) -> None:
        self.findings, scrolled = findings, self.verticalScrollBar().value()
        icons = {severity: severity_icon(severity) for severity in Severity}
        self.clear()
        self._positions.clear()
        for finding in findings:
            QListWidgetItem(icons[finding.severity], str(finding), self)
            self._positions.append(finding.position)
            if isinstance(finding, Proposal) and finding.position:
                self._add_button(str(finding.action), Edit(finding.applied, finding.position))
        self.doItemsLayout()
        self.verticalScrollBar().setValue(scrolled)

    def _add_button(self, text: str, edit: Edit) -> None:
        """In a row of its own, under its finding."""
        button = QPushButton(text)
        button.clicked.connect(lambda: self.edit_requested.emit(edit))
        row, item = beside(button, None), QListWidgetItem(self)
        row.setContentsMargins(self.iconSize().width() + 8, 0, 0, 0)
        item.setFlags(Qt.ItemFlag.NoItemFlags)
        item.setSizeHint(row.sizeHint())
        self.setItemWidget(item, row)
        self._positions.append(None)

    def wanted_height(self) -> int:
        """For its findings, up to a handful."""
        first = self.findings[:_MOST_LINES]
        lines = sum(1 + (len(str(each)) > _ONE_LINE) + 2 * isinstance(each, Proposal) for each in first)
        lines = min(lines, _MOST_LINES)
        return lines * (self.fontMetrics().height() + 8) + 8

    def _choose(self, item: QListWidgetItem) -> None:
        if position := self._positions[self.row(item)]:
            self.chosen.emit(position)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            QApplication.clipboard().setText("\n".join(map(str, self.findings)))
        else:
            super().keyPressEvent(event)
