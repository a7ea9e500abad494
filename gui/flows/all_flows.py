"""All of a window's flows, and closing, which involves them all."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from gui.dialogs import messages
from gui.document.edit import Edit
from gui.flows.analysing import Analysing
from gui.flows.checking import Checking
from gui.flows.comparing import Comparing
from gui.flows.exporting import Exporting
from gui.flows.next_week import NextWeek
from gui.flows.opening import Opening
from gui.flows.recovering import Recovering
from gui.flows.running import Running
from gui.flows.saving import Saving
from gui.flows.watching import Watching
from gui.flows.workspace import Notice, Workspace
from gui.settings import Settings
from solver.language import msg, tr

if TYPE_CHECKING:
    from gui.flows.forecasting import Forecasting

_RETRY_MILLISECONDS = 100


class Flows:
    def __init__(self, window: QWidget, settings: Settings) -> None:
        self.workspace = workspace = Workspace(window, settings)
        self.checking = Checking(workspace)
        self.saving = Saving(workspace)
        self.opening = Opening(workspace, self.saving)
        self.running = Running(workspace)
        self.analysing = Analysing(workspace)
        self.comparing = Comparing(workspace)
        self.exporting = Exporting(workspace, self.saving, self.comparing)
        self.next_week = NextWeek(workspace, self.opening, self.running, self.comparing)
        self.watching = Watching(workspace, self.opening)
        self.recovering = Recovering(workspace)

    @cached_property
    def forecasting(self) -> Forecasting:
        """The first window does not wait for its imports."""
        from gui.flows.forecasting import Forecasting

        return Forecasting(self.workspace, self.running.start)

    @property
    def can_stop(self) -> bool:
        return self.running.is_active or self.analysing.is_active or "forecast" in self.workspace.lanes

    def stop(self) -> None:
        self.running.stop()
        self.analysing.stop()
        if "forecast" in self.workspace.lanes:
            self.forecasting.stop()

    def edit(self, edit: Edit) -> None:
        """As one step for Undo."""
        workspace = self.workspace
        workspace.typing_must_end.emit()
        workspace.inputs.edit(edit.change(workspace.inputs.tables), edit.where)
        if edit.then_run:
            self.running.start()
        else:
            workspace.notify(Notice(msg("The inputs are changed."), msg("Run again"), self.running.start))

    def may_close(self) -> bool:
        """Ask about unsaved work. If something is to be written first, the window closes after that."""
        workspace = self.workspace
        workspace.typing_must_end.emit()
        if workspace.is_writing:
            QTimer.singleShot(_RETRY_MILLISECONDS, workspace.window, workspace.window.close)
            return False
        losses, rescues = [], {}
        if workspace.inputs.source and workspace.inputs.is_modified:
            losses.append(tr("Your changes to {name} are not saved.", name=workspace.inputs.source.name))
            rescues[tr("Save the inputs…")] = lambda: self.saving.save(workspace.window.close)
        if unsaved := workspace.runs.unsaved:
            losses.append(tr("Not exported: {plans}.", plans=", ".join(run.title for run in unsaved)))
            rescues[tr("Export the plan…")] = lambda: self.exporting.export(
                unsaved[-1], workspace.window.close
            )
        if self.running.is_active:
            losses.append(tr("A run is in progress."))
        if not losses:
            return True
        answers = [*rescues, tr("Close anyway")]
        answer = messages.ask(workspace.window, tr("Close Timberplan?"), "\n".join(losses), answers)
        if answer is not None and answer < len(rescues):
            # Not from within the close event: Qt ignores a second request to close during the first.
            QTimer.singleShot(0, workspace.window, rescues[answers[answer]])
        return answer == len(rescues)

    def close(self) -> None:
        for timer in self.workspace.findChildren(QTimer):
            timer.stop()
        self.workspace.jobs.close()
        self.recovering.close()
