"""A run of the optimiser, from Run to a plan, or to the reason that there is none."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from gui.dialogs import messages
from gui.document.runs import Run
from gui.document.source import Source
from gui.flows.workspace import Notice, Workspace
from gui.thread_pool import OnProgress
from solver.language import Message, msg, tr
from solver.logs import log_error, log_path
from solver.model.case import Case
from solver.model.run import Method, NoPlanError, Options, Progress, Result, Stage, Status, UnfinishedError
from solver.workbook.tables import Tables
from solver.workers import Runner, StoppedError, Workers

if TYPE_CHECKING:
    from solver.analysis.no_plan.causes import Explanation

# If the optimiser has not answered Stop by then, its last report stands in for its answer.
STOP_MILLISECONDS = 1200


@dataclass(frozen=True, eq=False)
class Attempt:
    """The inputs and options as they were when Run was pressed."""

    case: Case
    tables: Tables
    digest: str
    source: Source
    options: Options
    resume: Result | None = None  # the plan to go on from

    def optimize(self, runner: Runner, report: OnProgress) -> Result:
        from solver.planning import cbc

        if isinstance(runner, Workers):
            runner.warm_up(cbc.libraries)  # the processes start while the optimiser is imported
        from solver.optimize import optimize

        return optimize(self.case, self.options, runner, report, resume=self.resume)

    def explain(self, proven: bool, runner: Runner, _: OnProgress) -> Explanation:
        from solver.analysis.no_plan.explain import explain_no_plan

        return explain_no_plan(self.case, self.options, runner, proven=proven)


class Running(QObject):
    started = Signal()
    progressed = Signal()
    ended = Signal(object)  # the new Run, or None

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.attempt: Attempt | None = None  # while it runs
        self.progress: Progress | None = None
        self.no_plan: tuple[Attempt, Explanation] | None = None  # of the last run
        self._wanted: Options | None = None  # if Run was pressed before the inputs were ready
        self._patience = QTimer(self, singleShot=True)
        self._patience.timeout.connect(self._stop_waiting)
        self._retry = QTimer(self, singleShot=True, interval=0)
        self._retry.timeout.connect(self._start_if_ready)
        workspace.changed.connect(self._retry.start)
        workspace.inputs.changed.connect(self._retry.start)
        workspace.inputs.loaded.connect(self._drop_run)

    @property
    def is_active(self) -> bool:
        return bool(self._wanted or self.attempt)

    def start(self, keep_prices: bool = False) -> None:
        if not self.is_active:
            self._workspace.typing_must_end.emit()
            options = self._workspace.settings.options
            self._wanted = replace(options, keep_prices=True) if keep_prices else options
            self._start_if_ready()
            self._workspace.changed.emit()

    def search_longer(self) -> None:
        """Go on from the plan on screen, with the inputs that it was made from."""
        if (run := self._workspace.runs.current) and not self.is_active:
            now = self._workspace.settings.options
            options = replace(run.result.options, threads=now.threads, time_limit=now.time_limit)
            self._begin(Attempt(run.result.case, run.tables, run.digest, run.source, options, run.result))

    def stop(self) -> None:
        self._wanted = None
        if job := self._workspace.lanes.get("run"):
            job.stop()
            if not self._patience.isActive():
                self._patience.start(STOP_MILLISECONDS)
        self._workspace.changed.emit()

    def _start_if_ready(self) -> None:
        workspace, inputs = self._workspace, self._workspace.inputs
        if not self._wanted or "open" in workspace.lanes or not inputs.is_checked:
            return
        options, self._wanted = self._wanted, None
        if inputs.source is None:
            workspace.changed.emit()
        elif inputs.check.case is None:
            workspace.notify(Notice(msg("Correct the errors in the list, then press Run.")))
            workspace.page_requested.emit("inputs")
        else:
            self._begin(
                Attempt(inputs.check.case, inputs.tables, inputs.check.digest, inputs.source, options)
            )

    def _begin(self, attempt: Attempt) -> None:
        workspace = self._workspace
        if refusal := attempt.options.refusal(attempt.case):
            workspace.notify(Notice(refusal, msg("Use it and run"), self._start_by_default_method))
            return
        self.attempt, self.progress, self.no_plan = attempt, None, None
        workspace.move_on()
        workspace.solve(
            "run", Stage.FIRST_PLAN.label, attempt.optimize, self._finished, self._failed, self._report
        )
        self.started.emit()

    def _start_by_default_method(self) -> None:
        settings = self._workspace.settings
        settings.options = replace(settings.options, method=Method.BEST)
        self.start()

    def _report(self, progress: Progress) -> None:
        self.progress = progress
        self._workspace.describe("run", progress.stage.label)
        self.progressed.emit()

    def _best_so_far(self, status: Status) -> Result | None:
        progress = self.progress
        if progress is None or progress.best is None:
            return None
        return replace(progress.best, status=status, seconds=progress.seconds, history=progress.history)

    def _finished(self, result: Result) -> None:
        self._end(result)
        if result.status is Status.FAILED:
            self._warn_of_failure(result, log_path())

    def _failed(self, error: Exception) -> None:
        if isinstance(error, NoPlanError) and self.attempt:
            doing = msg("{no_plan} Finding out why…", no_plan=error.message)
            explain, unexplained = (
                partial(self.attempt.explain, error.proven),
                partial(self._unexplained, error),
            )
            self._workspace.solve("run", doing, explain, self._explained, unexplained)
            self.progressed.emit()
        elif isinstance(error, UnfinishedError):
            self._end(None, error.message)
            if error.status is not Status.STOPPED:
                messages.warn(self._workspace.window, str(error.message))
        else:
            kept = self._best_so_far(Status.FAILED)
            self._end(kept)
            self._warn_of_failure(kept, log_error(error))

    def _warn_of_failure(self, kept: Result | None, log: Path) -> None:
        details = tr("Details are in {log}.", log=log)
        advice = tr("The best plan found before that is kept, and can be exported.") if kept else ""
        headline, text = tr("The solver stopped unexpectedly."), f"{advice} {details}".strip()
        self._workspace.once_kept(lambda: messages.warn(self._workspace.window, headline, text))

    def _explained(self, explanation: Explanation) -> None:
        self.no_plan = (self.attempt, explanation) if self.attempt else None
        self._end(None)

    def _unexplained(self, no_plan: NoPlanError, error: Exception) -> None:
        self._end(None, msg("{no_plan} Run again to let Timberplan find out why.", no_plan=no_plan.message))
        if not isinstance(error, StoppedError):
            self._warn_of_failure(None, log_error(error))

    def _stop_waiting(self) -> None:
        if job := self._workspace.lanes.get("run"):
            job.deliver_progress()
        self._workspace.abandon("run")
        kept = self._best_so_far(Status.STOPPED)
        self._end(kept, None if kept else msg("Stopped before there was a plan."))

    def _drop_run(self) -> None:
        """Other inputs are opened. A run of the old ones ends, and its best plan joins the list."""
        had_explanation, self.no_plan = self.no_plan is not None, None
        if self.attempt:
            self._stop_waiting()
        elif had_explanation:
            self.ended.emit(None)

    def _end(self, result: Result | None, why_none: Message | None = None) -> None:
        attempt, self.attempt, self.progress = self.attempt, None, None
        self._patience.stop()
        run = Run(result, attempt.tables, attempt.digest, attempt.source) if result and attempt else None
        if run:
            self._workspace.runs.add(run)
        self._workspace.notify(Notice(why_none) if why_none else self._workspace.notice)
        self.ended.emit(run)
