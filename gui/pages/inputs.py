"""Every sheet of the inputs as a table to edit, beside its charts and above the findings of the check."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QIcon, QKeySequence, QShortcut, QShowEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QLineEdit,
    QPushButton,
    QSplitter,
    QStackedLayout,
    QStackedWidget,
    QTabBar,
    QWidget,
)

from gui.document.edit import Edit
from gui.editor.adding import AddButton
from gui.editor.findings_list import FindingsList, severity_icon
from gui.editor.sheet_view import SheetView
from gui.flows.all_flows import Flows
from gui.flows.explaining import ask_meanings, open_questions
from gui.flows.workspace import Notice
from gui.pages.base import MARGIN
from gui.pages.input_charts import InputCharts
from gui.theme import theme_changed, with_role
from gui.widgets import EmptyState, above, beside, label
from solver.language import Message, tr
from solver.workbook.findings import Position, Severity
from solver.workbook.schema.inputs import SHEETS

_KEYS = list(SHEETS)
_CHARTS_WIDTH = 320
_SHEET_STEPS = {"Ctrl+PgDown": 1, "Ctrl+Tab": 1, "Ctrl+PgUp": -1, "Ctrl+Shift+Tab": -1}


class InputsPage(QWidget):
    def __init__(self, flows: Flows) -> None:
        super().__init__()
        self._workspace, self._inputs = flows.workspace, flows.workspace.inputs
        self._views: dict[str, SheetView] = {}
        self._dragged = False
        self._charted: str | None = None  # the digest
        self._make_widgets()
        self._lay_out()
        self._empty.clicked.connect(lambda: flows.opening.choose())
        self.tabs.currentChanged.connect(self._enter_sheet)
        self.filter.textChanged.connect(self._filter)
        self.findings.chosen.connect(self.go_to)
        self.findings.edit_requested.connect(self._apply)
        self._add.chosen.connect(self.go_to)
        self.explain.clicked.connect(lambda: ask_meanings(flows))
        self.with_charts.toggled.connect(self._toggle_charts)
        self.add_rows.clicked.connect(lambda: self.view.add_rows())
        self.remove_rows.clicked.connect(lambda: self.view.remove_rows())
        self.change_by.clicked.connect(lambda: self.view.change_by_percent())
        QShortcut(QKeySequence.StandardKey.Find, self, self.filter.setFocus)
        for keys, step in _SHEET_STEPS.items():
            QShortcut(QKeySequence(keys), self, partial(self._turn, step))
        self._inputs.loaded.connect(self._start_afresh)
        self._inputs.changed.connect(self._show_check)
        self._inputs.revisited.connect(self.go_to)
        self._workspace.cell_requested.connect(self.go_to)
        self._workspace.typing_must_end.connect(self._end_typing)
        theme_changed.connect(self._list_findings)
        self._start_afresh()
        self._list_findings()
        self._show_check()

    def _make_widgets(self) -> None:
        advice = tr("Open an input workbook, or try an example on the Start page.")
        self._empty = EmptyState(tr("No inputs yet"), advice, tr("Open a workbook…"))
        self.tabs = QTabBar(expanding=False, drawBase=False, usesScrollButtons=True)
        for sheet in SHEETS.values():
            self.tabs.addTab(sheet.name.text())
        self._add = AddButton(self._inputs)
        self.filter = QLineEdit(placeholderText=tr("Filter"), clearButtonEnabled=True)
        self.filter.setFixedWidth(170)
        self.add_rows, self.remove_rows = QPushButton(tr("Add rows")), QPushButton(tr("Remove rows"))
        self.change_by = QPushButton(tr("Change by %…"))
        for button in (self.add_rows, self.remove_rows, self.change_by):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)  # the table keeps the keyboard
        self._note, self._count = label(role="muted", wrap=True), label(role="muted")
        self.verdict, self.findings, self._sheets = label(wrap=True), FindingsList(), QStackedWidget()
        self.explain = QPushButton(tr("Unknown names…"))
        self.explain.setToolTip(tr("Say what a sheet, a column or a name of your own means."))
        self.charts, self.with_charts = InputCharts(), QCheckBox(tr("Charts"))
        self.with_charts.setChecked(self._workspace.settings.input_charts)

    def _lay_out(self) -> None:
        tools = beside(
            (self._note, 1), self._count, self.filter, self.add_rows, self.remove_rows, self.change_by
        )
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        self._splitter.addWidget(self._sheets)
        self._splitter.addWidget(self.findings)
        self._splitter.setStretchFactor(0, 1)
        self._splitter.splitterMoved.connect(self._keep_heights)
        body = QSplitter(childrenCollapsible=False, handleWidth=8)
        body.addWidget(self._splitter)
        body.addWidget(self.charts)
        body.setStretchFactor(0, 1)
        body.setSizes([_CHARTS_WIDTH * 2, _CHARTS_WIDTH])
        footer = beside((self.verdict, 1), self.explain, self.with_charts)
        self._content = above(beside((self.tabs, 1), self._add), tools, (body, 1), footer)
        self._content.setContentsMargins(MARGIN, MARGIN - 4, MARGIN, MARGIN - 4)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self._empty)
        self._stack.addWidget(self._content)

    @property
    def view(self) -> SheetView:
        key = _KEYS[self.tabs.currentIndex()]
        if key not in self._views:
            self._views[key] = view = SheetView(self._inputs, key)
            view.remarked.connect(self._remark)
            view.rearranged.connect(self._show_sheet)
            self._sheets.addWidget(view)
        return self._views[key]

    def go_to(self, position: Position) -> None:
        if self._inputs.tables[position.sheet].in_sight:
            self.tabs.setCurrentIndex(_KEYS.index(position.sheet))
            self.view.go_to(position.row, position.column)

    def showEvent(self, event: QShowEvent) -> None:
        if self._inputs.source and not event.spontaneous():
            self.view.setFocus()

    def _turn(self, step: int) -> None:
        places = [place for place in range(len(_KEYS)) if self.tabs.isTabVisible(place)]
        self._end_typing()
        self.tabs.setCurrentIndex(places[(places.index(self.tabs.currentIndex()) + step) % len(places)])

    def _enter_sheet(self) -> None:
        self._show_sheet()
        if self.isVisible() and not self.tabs.hasFocus():
            self.view.setFocus()

    def _show_tabs(self) -> None:
        for place, key in enumerate(_KEYS):
            table = self._inputs.tables[key]
            # Qt skips its layout if the last call changed nothing.
            if self.tabs.isTabVisible(place) != table.in_sight:
                self.tabs.setTabVisible(place, table.in_sight)

    def _apply(self, edit: Edit) -> None:
        self._end_typing()
        self._inputs.edit(edit.change(self._inputs.tables), edit.where)
        self.go_to(edit.where)

    def _start_afresh(self) -> None:
        for view in self._views.values():
            self._sheets.removeWidget(view)
            view.deleteLater()
        self._views.clear()
        self._stack.setCurrentWidget(self._content if self._inputs.source else self._empty)
        self._enter_sheet()

    def _show_sheet(self) -> None:
        sheet = self.view.sheet
        self._sheets.setCurrentWidget(self.view)
        self._note.setText(str(sheet.table.sheet.note or ""))
        if self.filter.text() != sheet.arrangement.words:
            self.filter.setText(sheet.arrangement.words)
        for tool in (self._count, self.filter, self.add_rows, self.remove_rows):
            tool.setVisible(not sheet.is_settings)
        self._count_rows()

    def _count_rows(self) -> None:
        sheet = self.view.sheet
        total = len(self._inputs.tables[sheet.key].rows)
        if sheet.arrangement.words:
            self._count.setText(tr("Rows: {shown:,} of {total:,}", shown=len(sheet.rows), total=total))
        else:
            self._count.setText(tr("Rows: {total:,}", total=total))

    def _filter(self, words: str) -> None:
        if words != self.view.sheet.arrangement.words:
            self.view.arrange(words=words)

    def _show_check(self) -> None:
        self._show_tabs()
        self._count_rows()
        if not self._inputs.is_checked:
            return
        check = self._inputs.check
        if check.findings is not self.findings.findings:
            self._list_findings()
        self.explain.setVisible(any(open_questions(self._inputs)))
        self._chart()
        if case := check.case:
            size = tr(
                "Ready to run: {days:,} {days:day|days}, {products} {products:product|products}, "
                "{lots:,} {lots:lot|lots}.",
                days=case.horizon.days, products=len(case.products.names), lots=len(case.lots.names),
            )  # fmt: skip
            warnings = check.count(Severity.WARNING)
            advice = tr("Warnings to read first: {n:,}.", n=warnings) if warnings else tr("Press Run or F5.")
            with_role(self.verdict, "warning" if warnings else "good").setText(f"{size} {advice}")
        else:
            text = tr("Errors to correct: {n:,}. Click one to go to its cell.", n=check.count(Severity.ERROR))
            with_role(self.verdict, "bad").setText(text)

    def _toggle_charts(self, shown: bool) -> None:
        self._workspace.settings.input_charts = shown
        self._chart()

    def _chart(self) -> None:
        check = self._inputs.check
        self.charts.setVisible(self.with_charts.isChecked())
        if self.with_charts.isChecked() and check.digest != self._charted:
            self._charted = check.digest
            self.charts.show_case(check.case)

    def _fit_findings(self) -> None:
        """The list grows to its findings, but keeps a height that the planner has chosen."""
        self.findings.setVisible(bool(self.findings.findings))
        if not self._dragged:
            wanted = self.findings.wanted_height()
            self._splitter.setSizes([max(self._splitter.height() - wanted, wanted), wanted])

    def _keep_heights(self) -> None:
        self._dragged = True

    def _list_findings(self) -> None:
        findings = self._inputs.check.findings
        self.findings.show_findings(findings)
        self._fit_findings()
        # Errors come first, so read backwards each sheet is left with its worst.
        worst = {each.position.sheet: each.severity for each in reversed(findings) if each.position}
        for place, key in enumerate(_KEYS):
            severity = worst.get(key, Severity.NOTE)
            self.tabs.setTabIcon(place, QIcon() if severity is Severity.NOTE else severity_icon(severity))

    def _remark(self, text: Message) -> None:
        self._workspace.notify(Notice(text))

    def _end_typing(self) -> None:
        self.view.end_typing()
