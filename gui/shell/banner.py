"""One line under the pages for what the planner should know now."""

from __future__ import annotations

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton, QSizePolicy, QToolButton

from gui.flows.all_flows import Flows
from gui.flows.workspace import Notice
from gui.theme import with_role
from gui.widgets import label
from solver.language import msg, tr


class Banner(QFrame):
    """Shows the workspace's notice, or else what is unusual about the plan on screen."""

    def __init__(self, flows: Flows) -> None:
        super().__init__()
        self._flows, self._workspace = flows, flows.workspace
        self._about_plan = False
        self._notice: Notice | None = None
        with_role(self, "banner")
        self.text, self.button = label(wrap=True), QPushButton()
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.dismiss = QToolButton(autoRaise=True)
        self.dismiss.setText("×")
        self.dismiss.setToolTip(tr("Hide this message"))
        self.dismiss.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        row = QHBoxLayout(self)
        row.setContentsMargins(10, 3, 4, 3)
        row.addWidget(self.text, 1)
        row.addWidget(self.button)
        row.addWidget(self.dismiss)
        self.button.clicked.connect(self._act)
        self.dismiss.clicked.connect(self._dismiss)
        for signal in (self._workspace.changed, self._workspace.inputs.changed, self._workspace.runs.changed):
            signal.connect(self._refresh)

    def set_about_plan(self, about_plan: bool) -> None:
        """Whether the page above it shows the plan."""
        self._about_plan = about_plan
        self._refresh()

    def _plan_notice(self) -> Notice | None:
        runs, running = self._workspace.runs, self._flows.running
        if not (self._about_plan and runs.current):
            return None
        if running.is_active:
            return Notice(msg("This is the previous plan. A new one is on its way."))
        if runs.current.is_stale(self._workspace.inputs):
            return Notice(
                msg("This plan is stale: the inputs have changed since."), msg("Run again"), running.start
            )
        if runs.scenario:
            text = msg(
                "This is scenario {number}. Export and the analyses use the expected case.",
                number=runs.scenario,
            )
            return Notice(text, msg("Show the expected case"), lambda: runs.choose(runs.current))
        return None

    def _refresh(self) -> None:
        workspace = self._workspace
        self._notice = notice = workspace.notice or workspace.standing_notice or self._plan_notice()
        self.setVisible(notice is not None)
        if notice:
            self.text.setText(str(notice.text))
            self.button.setText(str(notice.button or ""))
            self.button.setVisible(notice.button is not None)
            self.dismiss.setVisible(notice in (workspace.notice, workspace.standing_notice))

    def _dismiss(self) -> None:
        if self._workspace.notice:
            self._workspace.move_on()
        else:
            self._workspace.set_standing_notice(None)

    def _act(self) -> None:
        if self._notice and self._notice.action:
            self._notice.action()
