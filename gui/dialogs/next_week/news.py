"""The place to drop or paste new lots and sales, and how each piece was understood."""

from __future__ import annotations

import csv
import datetime as dt
import io
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QMimeData, Signal
from PySide6.QtWidgets import (
    QApplication,
    QFrame,
    QPushButton,
    QScrollArea,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from gui.editor.clipboard import block_of
from gui.tables.view import decimal_mark
from gui.theme import with_role
from gui.widgets import above, beside, label
from solver.language import tr
from solver.workbook.findings import Finding, Severity
from solver.workbook.tables import Table

if TYPE_CHECKING:
    from solver.forecast.files import Reading

_MOST_FINDINGS = 3


def _text_of(data: QMimeData) -> str:
    """With Excel's figures in full, where it shows them rounded."""
    text = io.StringIO()
    csv.writer(text, delimiter="\t").writerows(
        [cell if isinstance(cell, str) else f"{cell:.15g}".replace(".", decimal_mark()) for cell in line]
        for line in block_of(data)
    )
    return text.getvalue()


class Piece(QWidget):
    """A file or a paste."""

    changed = Signal()

    def __init__(self, source: Path | str) -> None:
        super().__init__()
        self.source, self.is_reading = source, True
        self.table: Table | None = None
        self.state, self.findings = label(tr("Reading…"), "muted", wrap=True), label(wrap=True)
        self.remove = QToolButton(autoRaise=True)
        self.remove.setText("×")
        self.remove.setToolTip(tr("Leave this out"))
        title = label(source.name if isinstance(source, Path) else tr("Pasted rows"), "heading", wrap=True)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        for part in (beside((title, 1), (self.state, 2), self.remove), self.findings):
            column.addWidget(part)

    def show_reading(self, reading: Reading) -> None:
        if reading.refused:
            self.show_failure(reading.findings)
            return
        self.table = table = reading.table
        places = [
            place for place, column in enumerate(table.sheet.columns) if column.key in ("date", "month")
        ]
        dates = [cell for row in table.rows for place in places if isinstance(cell := row[place], dt.date)]
        span = {"count": len(table.rows), "first": min(dates), "last": max(dates)}
        if table.sheet.key == "sales_history":
            state = tr("{count:,} {count:sale|sales} from {first} to {last}", **span)
        else:
            state = tr("{count:,} {count:lot|lots} from {first} to {last}", **span)
        self._show(state, "good", reading.findings)

    def show_failure(self, findings: tuple[Finding, ...]) -> None:
        self._show(tr("It can't be read, and is left out."), "bad", findings)

    def _show(self, state: str, role: str, findings: tuple[Finding, ...]) -> None:
        with_role(self.state, role).setText(state)
        serious = any(finding.severity is not Severity.NOTE for finding in findings)
        with_role(self.findings, "warning" if serious else "muted")
        self.findings.setText("\n".join(map(str, findings[:_MOST_FINDINGS])))
        self.findings.setVisible(bool(findings))
        self.is_reading = False
        self.changed.emit()


class NewsBox(QFrame):
    added = Signal(object)  # a Piece, to be read
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        with_role(self, "card")
        self.pieces: list[Piece] = []
        self.choose, self.paste = QPushButton(tr("Choose a file…")), QPushButton(tr("Paste"))
        for button in (self.choose, self.paste):
            button.setAutoDefault(False)
        self.paste.clicked.connect(self._paste)
        advice = tr(
            "Drop files here, or paste rows with their header. Lots need a date, region, timber, volume "
            "and price; sales a date, retailer, product, quantity and price."
        )
        self._list = above(label(advice, "muted", wrap=True), None)
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setWidget(self._list)
        for layer in (scroll.viewport(), self._list):
            layer.setAutoFillBackground(False)
        column = QVBoxLayout(self)
        column.addWidget(beside(label(tr("New lots and sales"), "heading"), None, self.choose, self.paste))
        column.addWidget(scroll, 1)

    @property
    def is_reading(self) -> bool:
        return any(piece.is_reading for piece in self.pieces)

    @property
    def tables(self) -> list[Table]:
        return [piece.table for piece in self.pieces if piece.table]

    def take(self, data: QMimeData | None) -> None:
        files = [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()] if data else []
        for file in files:
            self.add(file)
        if data and not files and data.text().strip():
            self.add(_text_of(data))

    def add(self, source: Path | str) -> None:
        for same in [piece for piece in self.pieces if piece.source == source]:
            self._remove(same)
        piece = Piece(source)
        self._list.layout().insertWidget(0, piece)  # type: ignore[union-attr]
        self.pieces.append(piece)
        piece.changed.connect(self.changed)
        piece.remove.clicked.connect(lambda: self._remove(piece))
        self.changed.emit()
        self.added.emit(piece)

    def _paste(self) -> None:
        self.take(QApplication.clipboard().mimeData())

    def _remove(self, piece: Piece) -> None:
        self.pieces.remove(piece)
        piece.hide()  # not deleted, as it may still be being read
        self.changed.emit()
