"""Checks the inputs as they are typed."""

from __future__ import annotations

from PySide6.QtCore import QObject, QTimer

from gui import workbook_tasks
from gui.document.source import Check
from gui.flows.workspace import Workspace
from solver.language import msg
from solver.logs import log_error
from solver.workbook.findings import Finding, Severity
from solver.workbook.tables import Tables

PAUSE_MILLISECONDS = 150


class Checking(QObject):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._check)
        workspace.inputs.edited.connect(lambda: self._pause.start(PAUSE_MILLISECONDS))
        workspace.inputs.loaded.connect(
            lambda: self._remember(workspace.inputs.tables, workspace.inputs.check)
        )
        self._remember(workspace.inputs.tables, workspace.inputs.check)

    def _remember(self, tables: Tables, check: Check) -> None:
        """A history may be long, so it goes to be checked again only when it has changed."""
        self._histories, self._of_history = tables.histories, check.of_history

    def _check(self) -> None:
        inputs = self._workspace.inputs
        # A check that is under way is left to end: a new helper process would take longer.
        if inputs.is_checked or "check" in self._workspace.lanes:
            return
        tables = inputs.tables

        def done(check: Check) -> None:
            self._remember(tables, check)
            show(check)

        def show(check: Check) -> None:
            inputs.set_check(tables, check)
            self._check()

        def failed(error: Exception) -> None:
            problem = msg(
                "The inputs could not be checked. Undo the last change and try again. Details are in {log}.",
                log=str(log_error(error)),
            )
            show(Check(None, (Finding(Severity.ERROR, problem),)))

        is_known = all(tables[key] is table for key, table in self._histories.items())
        arguments = (tables.without_history(), self._of_history) if is_known else (tables, None)
        self._workspace.call(
            "check", msg("Checking the inputs…"), workbook_tasks.check, arguments, done, failed
        )
