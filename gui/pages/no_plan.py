"""Why the last run found no plan, and the changes that would give one."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QPushButton, QScrollArea, QVBoxLayout, QWidget

from gui.document.remedies import position_of, with_changes
from gui.flows.all_flows import Flows
from gui.flows.running import Attempt
from gui.theme import with_role
from gui.widgets import above, beside, label
from solver.analysis.no_plan.causes import Cause
from solver.language import tr
from solver.workbook.schema.inputs import SHEETS


class NoPlanPage(QScrollArea):
    def __init__(self, flows: Flows) -> None:
        super().__init__()
        self._flows, self._workspace = flows, flows.workspace
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if self._flows.running.no_plan is None:
            return
        attempt, explanation = self._flows.running.no_plan
        self.apply = with_role(QPushButton(tr("Make these changes and run")), "primary")
        self.apply.clicked.connect(self._apply)
        is_current = attempt.tables is self._workspace.inputs.tables
        self.apply.setEnabled(is_current)
        self.apply.setVisible(any(cause.changes for cause in explanation.causes))
        hint = tr("Undo takes them back.") if is_current else tr("The inputs have changed since. Press Run.")
        content = above(
            label(str(explanation.headline), "title", wrap=True),
            *(self._card(attempt, cause) for cause in explanation.causes),
            label(str(explanation.note), "muted", wrap=True),
            beside(self.apply, label(hint, "muted"), None),
            None,
        )
        content.setContentsMargins(24, 20, 24, 20)
        content.setMaximumWidth(980)
        self.setWidget(content)

    def _card(self, attempt: Attempt, cause: Cause) -> QWidget:
        card = with_role(QFrame(), "card")
        column = QVBoxLayout(card)
        column.setContentsMargins(14, 12, 14, 12)
        texts = [label(str(cause.problem), "heading", wrap=True)]
        for text in texts + [label(str(advice), wrap=True) for advice in cause.advice()]:
            text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            column.addWidget(text)
        buttons = []
        positions = [position_of(attempt.tables, attempt.case, change) for change in cause.changes]
        for position in {each.sheet: each for each in reversed(positions)}.values():
            buttons.append(QPushButton(tr("Go to {sheet}", sheet=SHEETS[position.sheet].name.text())))
            buttons[-1].clicked.connect(
                lambda _=False, position=position: self._workspace.show_cell(position)
            )
        column.addWidget(beside(*buttons, None))
        return card

    def _apply(self) -> None:
        if self._flows.running.no_plan is None:
            return
        attempt, explanation = self._flows.running.no_plan
        changes = [change for cause in explanation.causes for change in cause.changes]
        first = position_of(attempt.tables, attempt.case, changes[0])
        self._workspace.inputs.edit(with_changes(attempt.tables, attempt.case, changes), first)
        self._flows.running.start()
