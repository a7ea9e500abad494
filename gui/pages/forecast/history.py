"""A card for one kind of history: its files, and how their columns and names were understood."""

from __future__ import annotations

import datetime as dt
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFrame,
    QGridLayout,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from gui.dialogs import messages
from gui.flows.forecasting import Forecasting, HistoryFile
from gui.flows.workspace import Workspace
from gui.theme import with_role
from gui.widgets import above, beside, label, plain_tooltip
from solver.forecast.files import HOMES, SALES
from solver.forecast.records import Records
from solver.language import tr
from solver.workbook.formats.cells import listed, quoted
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.text.names import fold

_MOST_NAMES = 100


class Question(NamedTuple):
    """Something in a file, and what it is taken for."""

    text: str
    remark: str
    options: Sequence[tuple[str, str]]  # each one's meaning and text
    answer: str
    choose: Callable[[str], None]


class _Choice(QComboBox):
    def __init__(self, question: Question) -> None:
        super().__init__()
        self.setAccessibleName(question.text)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(14)
        for meaning, text in question.options:
            self.addItem(text, meaning)
        self.setCurrentIndex(max(self.findData(question.answer), 0))
        self.activated.connect(lambda: question.choose(self.currentData()))

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the card must not change a choice


class HistoryCard(QFrame):
    def __init__(self, key: str, workspace: Workspace, flow: Forecasting) -> None:
        super().__init__()
        with_role(self, "card")
        self._key, self._workspace, self._flow = key, workspace, flow
        self._shown: object = None
        self.choose = QPushButton(tr("Choose a file…"))
        self.choose.clicked.connect(self._choose_file)
        self.vat = QDoubleSpinBox(maximum=99, decimals=1, suffix="%")
        self.vat.setKeyboardTracking(False)
        self.vat.setToolTip(tr("The VAT that the file's prices include. It is taken off them."))
        self.vat.valueChanged.connect(lambda percent: flow.choose_vat(key, percent / 100))
        self._vat_row = beside(label(tr("VAT")), self.vat)
        self.summary = label(role="muted", wrap=True)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.viewport().setAutoFillBackground(False)
        column = QVBoxLayout(self)
        column.addWidget(beside(label(SHEETS[key].name.text(), "heading"), None, self._vat_row, self.choose))
        column.addWidget(self.summary)
        column.addWidget(self._scroll, 1)

    def refresh(self) -> None:
        files = self._flow.files_of(self._key)
        self._vat_row.setVisible(self._flow.takes_vat(self._key))
        if (percent := round(100 * self._flow.choices(self._key).vat, 1)) != self.vat.value():
            with QSignalBlocker(self.vat):  # only then, or it would wipe a rate that is being typed
                self.vat.setValue(percent)
        shown = [self._flow.gathered, *(file.reading or file for file in files)]
        if shown != self._shown:
            self._shown = shown
            self.summary.setText(self._summary())
            self._list(files)

    def _choose_file(self) -> None:
        if path := messages.choose_records(self._workspace.window, self._workspace.folder):
            self._flow.add([path], self._key)

    @property
    def _records(self) -> Records | None:
        prepared = self._flow.gathered.prepared if self._flow.gathered else None
        return None if prepared is None else prepared.sales if self._key == SALES else prepared.lots

    def _summary(self) -> str:
        gathered, records = self._flow.gathered, self._records
        if gathered and gathered.prepared and records and len(records.periods):
            start, periods = gathered.prepared.case.horizon.start, records.periods
            return tr(
                "Rows: {rows:,}, from {first} to {last}. The forecast uses {used:,} of them.",
                rows=len(gathered.tables[self._key].rows),
                used=len(records.what),
                first=start + dt.timedelta(int(periods.first[0])),
                last=start + dt.timedelta(int(periods.last[-1])),
            )
        if self._key == SALES:
            return tr(
                "Invoices or monthly totals, with a date, retailer, product, quantity, and price or revenue. "
                "Two years or more show the season."
            )
        return tr(
            "The lots that were offered, bought or not, with a date, region, timber, volume and price. "
            "Two years or more show the thaw."
        )

    def _list(self, files: list[HistoryFile]) -> None:
        invitation = label("" if files else tr("Drop a file here"), "muted")
        invitation.setAlignment(Qt.AlignmentFlag.AlignCenter)
        body = above(
            *map(self._file_row, files),
            *_section(tr("Columns"), self._columns(files)),
            *_section(tr("Names that the inputs lack"), self._names()),
            *self._known_names(),
            (invitation, 1),
        )
        body.setContentsMargins(0, 0, 4, 0)
        place = self._scroll.verticalScrollBar().value()
        if old := self._scroll.takeWidget():
            old.setParent(self)  # one of its widgets may be what asked for this
            old.deleteLater()
        self._scroll.setWidget(body)
        body.setAutoFillBackground(False)
        self._scroll.verticalScrollBar().setValue(place)

    def _file_row(self, file: HistoryFile) -> QWidget:
        if file.packed is None:
            state = label(tr("Reading…"), "muted")
        elif file.packed.reading.refused:
            state = label(tr("It can't be read, and is left out."), "bad")
        else:
            state = label(tr("Rows: {total:,}", total=file.packed.count), "good")
        remove = QToolButton(autoRaise=True)
        remove.setText("×")
        remove.setToolTip(tr("Leave this out"))
        remove.clicked.connect(lambda: self._flow.remove(file))
        return beside((_clipped(file.path.name), 1), state, remove)

    def _columns(self, files: list[HistoryFile]) -> list[Question]:
        headings = {fold(each.text): each for file in files if file.reading for each in file.reading.headings}
        options = [
            ("", tr("(not read)")),
            *((each.key, each.name.text()) for each in SHEETS[self._key].columns),
        ]
        choose = partial(self._flow.choose_column, self._key)
        return [
            Question(each.text, each.example, options, each.key, partial(choose, each.text))
            for each in headings.values()
        ]

    def _known_names(self) -> list[QWidget]:
        gathered, records = self._flow.gathered, self._records
        if not (gathered and records and records.known):
            return []
        sheet = SHEETS[self._key]
        lines = (
            label(f"{sheet.columns[sheet.index(key)].name.text()}: {listed(names)}", "muted", wrap=True)
            for key, names in records.known.items()
        )
        return [label(tr("Names found in the inputs"), "heading"), *lines]

    def _names(self) -> list[Question]:
        gathered, records, sheet = self._flow.gathered, self._records, SHEETS[self._key]
        if not (gathered and gathered.prepared and records):
            return []
        case, chosen = gathered.prepared.case, self._flow.choices(self._key).names
        shares = {(each.key, each.name): each.share for each in records.strangers}
        worst = sorted(shares, key=lambda name: -shares[name])[:_MOST_NAMES]
        questions = []
        # By the alphabet, so that a name keeps its place once it is chosen.
        for key, name in sorted([*worst, *gathered.renamed[self._key]]):
            remark = sheet.columns[sheet.index(key)].name.text()
            if (key, name) in shares:
                remark = tr("{column}, {share:.1%} of the volume", column=remark, share=shares[key, name])
            names = case.network.retailer_names if key == "retailer" else gathered.tables.names(HOMES[key])
            options = [("", tr("(left out)")), *((each, quoted(each)) for each in names)]
            choose = partial(self._flow.choose_name, self._key, key, name)
            questions.append(Question(name, remark, options, chosen.get(key, {}).get(fold(name), ""), choose))
        return questions


def _clipped(text: str, role: str | None = None) -> QWidget:
    """A long text must not widen the window."""
    widget = label(text, role, wrap=True)
    widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    widget.setToolTip(plain_tooltip(text))
    return widget


def _section(title: str, questions: list[Question]) -> list[QWidget]:
    if not questions:
        return []
    rows = QWidget()
    grid = QGridLayout(rows)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setVerticalSpacing(2)
    for row, question in enumerate(questions):
        for place, part in enumerate(
            (_clipped(question.text), _clipped(question.remark, "muted"), _Choice(question))
        ):
            grid.addWidget(part, row, place)
            grid.setColumnStretch(place, place < 2)
    return [label(title, "heading"), rows]
