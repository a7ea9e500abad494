"""The questions that pages ask about the plan on screen."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal

from gui.document.runs import Run
from gui.flows.workspace import Workspace
from solver.language import Message, msg
from solver.logs import log_error
from solver.workers import StoppedError

if TYPE_CHECKING:
    from gui.pages.base import Work


class Analysing(QObject):
    """An analysis is named as its page and its lane are. Its answer stays with its run."""

    changed = Signal(str)  # the analysis

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._subjects: dict[str, Run] = {}
        self.steps: dict[str, tuple[int, int]] = {}  # done and total; no total is an unknown one
        self.failures: dict[str, Message] = {}
        workspace.runs.changed.connect(self._follow_runs)

    @property
    def is_active(self) -> bool:
        return bool(self.steps)

    def stop(self, *names: str) -> None:
        """End these analyses, or all. Each may still answer with what it has."""
        for name in self.steps.keys() & (names or self.steps):
            self._workspace.lanes[name].stop()

    def start(self, name: str, doing: Message, work: Work) -> None:
        if (run := self._workspace.runs.current) is None:
            return

        def progressed(done: int, total: int) -> None:
            self.steps[name] = (done, total)
            self.changed.emit(name)

        def done(answer: Any) -> None:
            run.answers[name] = answer
            del self.steps[name]
            self.changed.emit(name)

        def failed(error: Exception) -> None:
            if not isinstance(error, StoppedError):
                text = msg(
                    "That failed, but the plan is safe. Details are in {log}.", log=str(log_error(error))
                )
                self.failures[name] = text
            del self.steps[name]
            self.changed.emit(name)

        self._subjects[name] = run
        self.failures.pop(name, None)
        self._workspace.solve(
            name, doing, lambda runner, report: work(run.result, runner, report), done, failed, progressed
        )
        progressed(0, 0)

    def _follow_runs(self) -> None:
        """Work on a plan that is no longer shown is dropped."""
        runs = self._workspace.runs
        for name, run in list(self._subjects.items()):
            if run is not runs.current:
                del self._subjects[name]
                self.failures.pop(name, None)
                self._workspace.abandon(name)
                if self.steps.pop(name, None):
                    self.changed.emit(name)
