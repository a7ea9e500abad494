"""The plans of this session, and which of them the pages show."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from gui.document.inputs import Inputs
from gui.document.source import Source
from solver.language import tr
from solver.model.run import Result, Status
from solver.workbook.tables import Tables

MOST_UNNAMED = 20


@dataclass(eq=False)
class Run:
    result: Result
    tables: Tables  # that it was made from
    digest: str
    source: Source
    name: str = ""  # the planner's own
    exported: bool = False
    number: int = 0
    answers: dict[str, Any] = field(default_factory=dict)  # of the analyses, by their page

    @property
    def title(self) -> str:
        title = self.name or tr("Run {number} ({file})", number=self.number, file=self.source.stem)
        return tr("{run}, stopped", run=title) if self.was_cut_short else title

    @property
    def was_cut_short(self) -> bool:
        return self.result.status in (Status.STOPPED, Status.FAILED)

    def is_stale(self, inputs: Inputs) -> bool:
        if self.tables is inputs.tables:
            return False
        return not inputs.is_checked or self.digest != inputs.check.digest


def scenario_result(result: Result, number: int) -> Result | None:
    """A scenario's own plan in the form that pages show, or None if it has none."""
    scenario = next((each for each in result.scenarios if each.number == number), None)
    if scenario is None or scenario.plan is None or scenario.accounts is None:
        return None
    return replace(
        result,
        case=scenario.case,
        plan=scenario.plan,
        accounts=scenario.accounts,
        # These were found for the expected case and say nothing about this one.
        profit_at_current_prices=None,
        bound=None,
        scenarios=(),
    )


class Runs(QObject):
    changed = Signal()
    added = Signal(object)  # the Run, before `changed`

    def __init__(self) -> None:
        super().__init__()
        self.all: list[Run] = []
        self.current: Run | None = None
        self.scenario = 0  # 0 is the expected case
        self.shown: Result | None = None  # the current run's plan for that scenario
        self._count = 0

    @property
    def unsaved(self) -> list[Run]:
        """Plans that the planner would miss. An unnamed try that a later run followed is not one."""
        wanted = [run for run in self.all if run.name or run in (self.current, self.all[-1])]
        return [run for run in wanted if not run.exported]

    def add(self, run: Run) -> None:
        run.number = run.number or self._count + 1
        self._count = max(self._count, run.number)
        self.all.append(run)
        for old in [each for each in self.all if not each.name][:-MOST_UNNAMED]:
            self.all.remove(old)
        self.added.emit(run)
        self.choose(run)

    def choose_for(self, inputs: Inputs) -> None:
        """The latest run of these inputs, and a finished one if there is any."""
        fresh = [run for run in reversed(self.all) if not run.is_stale(inputs)]
        self.choose(min(fresh, key=lambda run: run.was_cut_short, default=None))

    def choose(self, run: Run | None, scenario: int = 0) -> None:
        own = scenario_result(run.result, scenario) if run else None
        self.current, self.scenario = run, scenario if own else 0
        self.shown = own or (run.result if run else None)
        self.changed.emit()

    def rename(self, run: Run, name: str) -> None:
        run.name = " ".join(name.split())
        self.changed.emit()

    def remove(self, run: Run) -> None:
        self.all.remove(run)
        if run is self.current:
            self.choose(self.all[-1] if self.all else None)
        else:
            self.changed.emit()

    def set_exported(self, run: Run) -> None:
        run.exported = True
        self.changed.emit()
