"""The status bar: what is under way, and the plan on screen in a few words."""

from __future__ import annotations

from PySide6.QtWidgets import QProgressBar, QSizePolicy, QStatusBar

from gui.flows.workspace import Desk
from gui.widgets import label
from solver.language import tr


class StatusBar(QStatusBar):
    def __init__(self, desk: Desk) -> None:
        super().__init__()
        self._desk = desk
        self.doing, self.plan = label(), label(role="muted")
        # A long file name must not widen the window.
        self.doing.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.doing.setIndent(4)
        self._busy = QProgressBar(minimum=0, maximum=0, textVisible=False)
        self._busy.setFixedSize(90, 12)
        self.addPermanentWidget(self._busy)
        self.addPermanentWidget(self.doing, 1)
        self.addPermanentWidget(self.plan)
        for signal in (desk.changed, desk.inputs.changed, desk.runs.changed):
            signal.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        desk, source, result = self._desk, self._desk.inputs.source, self._desk.runs.shown
        idle = str(source.users_file or source.name) if source else ""
        self.doing.setText("  ·  ".join(map(str, desk.doing.values())) or idle)
        self._busy.setVisible(bool(desk.doing))
        if result and desk.runs.current:
            status = tr("Stale plan") if desk.runs.current.is_stale(desk.inputs) else result.status.label
            self.plan.setText(tr("{status}. Profit {profit:,.0f}", status=status, profit=result.profit))
        else:
            self.plan.clear()
