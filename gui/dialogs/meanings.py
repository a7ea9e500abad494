"""Asks what the planner's own sheets, columns and names mean."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QScrollArea, QWidget

from gui.dialogs.form import FormDialog
from gui.widgets import label
from solver.language import tr
from solver.workbook.findings import NAMES, SHEET_NAMES, Unknown
from solver.workbook.formats.cells import quoted
from solver.workbook.meanings import LEFT_OUT, Meanings, Question
from solver.workbook.schema.inputs import SHEETS

_MOST_HEIGHT = 400


class MeaningsDialog(FormDialog):
    def __init__(self, parent: QWidget, questions: Iterable[Question], known: Meanings) -> None:
        explanation = tr(
            "Say what each of these means. The workbook is read again, and your answers hold for every "
            "workbook that you open on this computer. The file itself is not changed."
        )
        super().__init__(parent, tr("Unknown names"), explanation)
        self.boxes: dict[Unknown, QComboBox] = {}
        rows = QWidget()
        form = QFormLayout(rows)
        form.setContentsMargins(0, 0, 0, 0)
        for unknown, choices in questions:
            self.boxes[unknown] = box = QComboBox()
            box.addItem(tr("(not decided)"), None)
            if unknown.scope != NAMES:
                box.addItem(tr("(leave it out, with no warning)"), LEFT_OUT)
            for meaning, title in choices.items():
                box.addItem(title, meaning)
            said = known.of(unknown.scope, unknown.text)
            box.setCurrentIndex(max(box.findData((unknown.likely or None) if said is None else said), 0))
            box.setAccessibleName(_caption(unknown))
            form.addRow(label(_caption(unknown)), box)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(rows)
        area.setMinimumSize(rows.sizeHint().width() + 24, min(rows.sizeHint().height(), _MOST_HEIGHT))
        self.form.addRow(area)

    def answers(self) -> dict[Unknown, str | None]:
        return {unknown: box.currentData() for unknown, box in self.boxes.items()}


def _caption(unknown: Unknown) -> str:
    text = quoted(unknown.text)
    if unknown.scope == NAMES:
        return tr('The name "{text}"', text=text)
    if unknown.scope == SHEET_NAMES:
        return tr('The sheet "{text}"', text=text)
    if unknown.scope == "settings":
        return tr('The setting "{text}"', text=text)
    return tr('{sheet}: the column "{text}"', sheet=SHEETS[unknown.scope].name.text(), text=text)
