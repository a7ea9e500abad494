"""Questions about plans: those that pages ask about one, and two runs side by side."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal

from gui.document.runs import Run
from gui.flows.workspace import Workspace
from gui.thread_pool import OnProgress
from solver.language import Message, msg
from solver.logs import log_error
from solver.model.run import Result
from solver.workers import Runner, StoppedError

if TYPE_CHECKING:
    from gui.pages.base import Work
    from solver.analysis.compare import Comparison


class Analysing(QObject):
    """An analysis is named as its page and its lane are. Its answer stays with its run."""

    changed = Signal(str)  # the analysis, or "compare"

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self._subjects: dict[str, Run] = {}
        self.steps: dict[str, tuple[int, int]] = {}  # done and total; no total is an unknown one
        self.failures: dict[str, Message] = {}
        self.pair: tuple[Run, Run] | None = None
        self.comparison: Comparison | None = None  # of the pair
        self._titles: tuple[str, str] | None = None
        workspace.runs.changed.connect(self._follow_runs)

    @property
    def is_active(self) -> bool:
        return bool(self.steps)

    def assess_risk(self, draws: int) -> None:
        seed = self._workspace.settings.options.seed

        def work(result: Result, runner: Runner, report: OnProgress) -> Any:
            from solver.analysis.risk.assess import assess_risk

            return assess_risk(result, draws, seed, runner, report)

        self.start("risk", msg("Assessing the risk…"), work)

    def find_reasons(self) -> None:
        def work(result: Result, runner: Runner, _: OnProgress) -> Any:
            from solver.analysis.reasons.explain import find_reasons

            return find_reasons(result, runner)

        self.start("reasons", msg("Finding the reasons…"), work)

    def weigh_exchange(self) -> None:
        def work(result: Result, _: Runner, __: OnProgress) -> Any:
            from solver.analysis.exchange import exchange

            return exchange(result)

        self.start("exchange", msg("Adding up the offer…"), work)

    def stop(self, *names: str) -> None:
        """End these analyses, or all. Each may still answer with what it has."""
        for name in self.steps.keys() & (names or self.steps):
            self._workspace.lanes[name].stop()

    def compare(self, first: Run, second: Run) -> None:
        from solver.analysis.compare import compare

        titles = (first.title, second.title)
        if (self.pair, self._titles) == ((first, second), titles):
            return
        self.pair, self._titles, self.comparison = (first, second), titles, None

        def done(comparison: Comparison) -> None:
            self.comparison = comparison
            self.changed.emit("compare")

        self._workspace.call(
            "compare", msg("Comparing…"), compare, (first.result, second.result, titles), done
        )

    def comparison_with(self, run: Run) -> Comparison | None:
        return self.comparison if self.pair and run in self.pair else None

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
        if self.pair and not all(run in runs.all for run in self.pair):
            self._workspace.abandon("compare")
            self.pair = self.comparison = None
