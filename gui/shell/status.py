"""The status bar: what is under way, and the plan on screen in a few words."""

from __future__ import annotations

from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from gui.flows.workspace import Workspace
from gui.widgets import label
from solver.language import tr


class StatusBar(QStatusBar):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self.doing, self.plan = label(), label(role="muted")
        # A long file name must not widen the window.
        self.doing.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.doing.setIndent(4)
        self._busy = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self._busy.setFixedSize(90, 12)
        self.addPermanentWidget(self._busy)
        self.addPermanentWidget(self.doing, 1)
        self.addPermanentWidget(self.plan)
        for signal in (workspace.changed, workspace.inputs.changed, workspace.runs.changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        workspace, source, result = self._workspace, self._workspace.inputs.source, self._workspace.runs.shown
        idle = str(source.users_file or source.name) if source else ""
        self.doing.setText("  ·  ".join(map(str, workspace.doing.values())) or idle)
        self._busy.setVisible(bool(workspace.doing))
        if result and workspace.runs.current:
            status = (
                tr("Stale plan") if workspace.runs.current.is_stale(workspace.inputs) else result.status.label
            )
            self.plan.setText(tr("{status}. Profit {profit:,.0f}", status=status, profit=result.profit))
        else:
            self.plan.clear()
