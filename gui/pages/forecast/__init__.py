"""From past sales and lots to demand, elasticities and expected lots, for the planner to accept."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QMimeData, Qt, QTimer
from PySide6.QtGui import QDragEnterEvent, QDropEvent, QShowEvent
from PySide6.QtWidgets import QProgressBar, QPushButton, QStackedLayout, QWidget

from gui.editor.findings_list import FindingsList
from gui.flows.all_flows import Flows
from gui.flows.forecasting import LANE, Step
from gui.flows.workspace import Notice
from gui.pages import parts
from gui.pages.base import MARGIN
from gui.pages.forecast.history import HistoryCard
from gui.pages.forecast.tabs import DemandTab, TimberTab, TrialTab
from gui.theme import with_role
from gui.widgets import EmptyState, above, beside, label
from solver.forecast.files import HISTORIES
from solver.forecast.review import Review
from solver.language import tr
from solver.workbook.findings import Finding, Position, Severity

_MOST_LINES = 3  # of findings in sight


def _files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]


class ForecastPage(QWidget):
    def __init__(self, flows: Flows) -> None:
        super().__init__()
        self._workspace, self._flow = flows.workspace, flows.forecasting
        self._shown: Review | None = None
        self._make_widgets()
        self._lay_out()
        self._empty.clicked.connect(lambda: flows.opening.choose())
        self.apply.clicked.connect(self._flow.apply)
        self.stop.clicked.connect(self._flow.stop)
        self.go_on.clicked.connect(self._flow.go_on)
        self.warnings.chosen.connect(self._go_to)
        self.warnings.edit_requested.connect(flows.edit)
        for table in (self.demand.table, self.timber.table, self.trial.spread):
            table.typed.connect(self._flow.type_figure)
            table.ticked.connect(self._flow.take)
            table.refused.connect(lambda text: self._workspace.notify(Notice(text)))
        self._flow.changed.connect(self._refresh)

    def _make_widgets(self) -> None:
        advice = tr(
            "This page makes demand, elasticities and expected lots from past sales and lots. "
            "First open the input workbook that they are for."
        )
        self._empty = EmptyState(tr("No inputs yet"), advice, tr("Open a workbook…"))
        self.state, self.progress = label(wrap=True), QProgressBar(textVisible=False)
        self.progress.setFixedSize(160, 12)
        self.stop, self.go_on = QPushButton(tr("Stop")), QPushButton(tr("Go on"))
        self.apply = with_role(QPushButton(tr("Apply")), "primary")
        self.warnings, self.notes = FindingsList(), FindingsList()
        self.cards = {key: HistoryCard(key, self._workspace, self._flow) for key in HISTORIES}
        self.demand, self.timber, self.trial = DemandTab(), TimberTab(), TrialTab()

    def _lay_out(self) -> None:
        self.history = above((beside(*((card, 1) for card in self.cards.values())), 1), self.notes)
        self.tabs = parts.tabs(
            (tr("History"), self.history),
            (tr("Demand and prices"), self.demand),
            (tr("Timber on offer"), self.timber),
            (tr("Trial on the past"), self.trial),
        )
        top = beside((self.state, 1), self.progress, self.stop, self.go_on, self.apply)
        self._content = above(top, self.warnings, (self.tabs, 1))
        self._content.setContentsMargins(MARGIN, MARGIN - 4, MARGIN, MARGIN)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self._empty)
        self._stack.addWidget(self._content)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._workspace.typing_must_end.emit()
        self._refresh()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)  # a move would let Explorer delete the file
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = _files(event.mimeData())
        event.setDropAction(Qt.DropAction.CopyAction)
        event.accept()
        self.tabs.setCurrentIndex(0)
        QTimer.singleShot(0, self, lambda: self._flow.add(paths))  # Explorer hangs until this returns

    def _refresh(self) -> None:
        """Nothing is worked out for a page that is not seen."""
        flow, has_inputs = self._flow, self._workspace.inputs.source is not None
        if not self.isVisible():
            return
        self.setAcceptDrops(has_inputs)  # else the window takes the file, as an input
        self._stack.setCurrentWidget(self._content if has_inputs else self._empty)
        if not flow.halt:
            flow.go_on()
        findings = self._findings()
        serious = [each for each in findings if each.severity is not Severity.NOTE]
        self._list(self.warnings, serious)
        self._list(self.notes, [each for each in findings if each.severity is Severity.NOTE])
        self._show_state(serious)
        for card in self.cards.values():
            card.refresh()
        self._show_review(flow.review)

    def _findings(self) -> list[Finding]:
        flow = self._flow
        readings = [file.reading for file in flow.files if file.reading and file.reading.refused]
        found = [finding for reading in readings for finding in reading.findings]
        found += flow.gathered.findings if flow.gathered else ()
        if flow.review:
            found += flow.review.findings
            found += [each for each in flow.review.checks if each.severity is Severity.ERROR]
        return sorted(found, key=lambda finding: list(Severity).index(finding.severity))

    def _list(self, widget: FindingsList, findings: list[Finding]) -> None:
        if findings != widget.findings:
            widget.show_findings(findings)
            most = _MOST_LINES * (widget.fontMetrics().height() + 8) + 8
            widget.setFixedHeight(min(widget.wanted_height(), most))
            widget.setVisible(bool(findings))

    def _show_state(self, serious: list[Finding]) -> None:
        flow, errors = self._flow, sum(each.severity is Severity.ERROR for each in serious)
        if flow.is_busy:
            role, text = "muted", str(self._workspace.doing[LANE])
        elif flow.halt:
            role, text = "warning", str(flow.halt)
        elif errors:
            role, text = "bad", tr("Errors to correct: {n:,}.", n=errors)
        elif flow.review is None:
            role, text = None, tr("Drop files of past sales and past lots on this page: workbooks or CSV.")
        elif flow.is_in_inputs:
            role, text = "good", tr("The inputs hold this forecast.")
        else:
            role, text = "good", tr("The forecast is ready. Look through the tabs, then press Apply.")
            if serious:
                role, text = "warning", text + " " + tr("Warnings to read first: {n:,}.", n=len(serious))
        with_role(self.state, role).setText(text)
        done, total = flow.progress
        self.progress.setRange(0, total)
        self.progress.setValue(done)
        self.progress.setVisible(flow.is_busy)
        self.stop.setVisible(flow.is_busy and flow.step is not Step.REVIEW)
        self.go_on.setVisible(flow.halt is not None)
        self.apply.setEnabled(flow.can_apply)

    def _show_review(self, review: Review | None) -> None:
        for place, tab in enumerate((self.demand, self.timber, self.trial), 1):
            has_something = review is not None and tab.has_something(review)
            self.tabs.setTabVisible(place, has_something)
            if review and has_something and review is not self._shown:
                tab.show_review(review, self._flow.decisions)
        self._shown = review

    def _go_to(self, position: Position) -> None:
        """Only the input's own errors have a cell to go to: the rest are not in it until Apply."""
        if position.sheet in HISTORIES:
            self.tabs.setCurrentIndex(0)
        elif self._flow.review is None:
            self._workspace.show_cell(position)
