"""Checks the inputs as they are typed."""

from __future__ import annotations

from PySide6.QtCore import QObject, QTimer

from gui import workbook_tasks
from gui.document.source import Check
from gui.flows.workspace import Workspace
from solver.language import msg
from solver.logs import log_error
from solver.workbook.findings import Finding, Severity

PAUSE_MILLISECONDS = 150


class Checking(QObject):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._check)
        workspace.inputs.edited.connect(lambda: self._pause.start(PAUSE_MILLISECONDS))

    def _check(self) -> None:
        inputs = self._workspace.inputs
        # A check that is under way is left to end: a new helper process would take longer.
        if inputs.is_checked or "check" in self._workspace.lanes:
            return
        tables = inputs.tables

        def done(check: Check) -> None:
            inputs.set_check(tables, check)
            self._check()

        def failed(error: Exception) -> None:
            problem = msg(
                "The inputs could not be checked. Undo the last change and try again. Details are in {log}.",
                log=str(log_error(error)),
            )
            done(Check(None, (Finding(Severity.ERROR, problem),)))

        self._workspace.call(
            "check", msg("Checking the inputs…"), workbook_tasks.check, (tables,), done, failed
        )
