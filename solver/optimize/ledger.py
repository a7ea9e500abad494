"""The books of one run: its clock, its history, and the best plan that has passed the replay."""

from __future__ import annotations

import logging
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from solver.language import Message, msg
from solver.model.accounts import Accounts
from solver.model.case import Case, Floats
from solver.model.plan import Plan
from solver.model.replay import replay
from solver.model.run import Iteration, Method, Options, Progress, Result, ScenarioResult, Stage, Status
from solver.optimize.tasks import Planned
from solver.workers import Runner

T = TypeVar("T")
OnProgress = Callable[[Progress], None]

log = logging.getLogger(__name__)


class Ledger:
    """Also the run's `Runner`, so that every task is under the time limit."""

    def __init__(self, case: Case, options: Options, runner: Runner, report: OnProgress | None) -> None:
        self.case, self.options = case, options
        self._runner, self._report = runner, report
        self._started = time.monotonic()
        self.deadline = None if options.time_limit is None else self._started + options.time_limit
        self.best: Result | None = None
        self.profit_at_current_prices: float | None = None
        self.baseline_is_rough = True
        self.levelled: dict[Plan, float] = {}  # the plans that need no levelling, with their profits
        self.notes: list[Message] = []
        self._history: list[Iteration] = []
        self._stage = Stage.FIRST_PLAN
        self._prices: Floats | None = None

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    def map(
        self,
        task: Callable[..., T],
        arguments: Iterable[tuple[Any, ...]],
        deadline: float | None = None,
        on_result: Callable[[int, T], None] | None = None,
    ) -> list[T]:
        return self._runner.map(task, arguments, self.deadline if deadline is None else deadline, on_result)

    def enter(self, stage: Stage, prices: Floats | None = None) -> None:
        self._stage, self._prices = stage, self._prices if prices is None else prices
        if self._report:
            best = self.result(Status.RUNNING)
            self._report(Progress(stage, self.seconds, tuple(self._history), self._prices, best))

    def check(self, planned: Planned, scenarios: Sequence[tuple[Case, Planned]] = ()) -> Result | None:
        """The expected case's plan as a result, if it passes the replay."""
        accounts = replayed(self.case, planned.plan)
        if planned.plan is None or accounts is None:
            return None
        # A bound below a checked plan's profit would be a false one, unless by rounding error.
        is_true = accounts.profit - 1e-7 * (1 + abs(accounts.profit)) <= planned.bound
        if not is_true:
            log.error("The bound %s is below a checked profit of %s", planned.bound, accounts.profit)
        return Result(
            self.case,
            planned.plan,
            accounts,
            self.options,
            bound=max(planned.bound, accounts.profit) if is_true and planned.bound < np.inf else None,
            scenarios=tuple(_scenario(number, *each) for number, each in enumerate(scenarios, 1)),
        )

    def offer(self, result: Result | None, final: bool = False) -> None:
        """Record an iteration, and keep its plan if it is the best so far or the `final` choice."""
        if result is None:
            return
        if final or self.best is None or rank(result) >= rank(self.best):
            self.best = result
        papers_loop = self.options.method is Method.PAPER and not self.options.keep_prices
        if papers_loop or (self.options.scenarios and not result.scenarios):
            self.enter(self._stage)  # not a point of this run's curve
        else:
            self.record(rank(result)[1], result.plan.prices, spread(result))

    def record(self, profit: float, prices: Floats, scenario_profits: tuple[float, ...] = ()) -> None:
        history = self._history
        best = max(history[-1].best_profit, profit) if history else profit
        history.append(Iteration(len(history) + 1, self.seconds, profit, best, scenario_profits))
        self.enter(self._stage, prices)

    def result(self, status: Status) -> Result | None:
        if self.best is None:
            return None
        return replace(
            self.best,
            status=status,
            seconds=self.seconds,
            profit_at_current_prices=self.profit_at_current_prices,
            history=tuple(self._history),
            notes=(*self.notes, *self.best.notes, *_scenario_notes(self.best), *self._caveats(status)),
        )

    def _caveats(self, status: Status) -> list[Message]:
        cut_short = status is not Status.RUNNING and not self.options.keep_prices
        if cut_short and self.baseline_is_rough and self.profit_at_current_prices is not None:
            return [msg("The profit at current prices is a quick plan's, so the gain may be overstated.")]
        return []


def rank(result: Result) -> tuple[int, float]:
    """The number of scenarios that have a plan, then their mean profit; with none, the plan's own."""
    profits = [each.accounts.profit for each in result.scenarios if each.accounts]
    return len(profits), float(np.mean(profits)) if profits else result.profit


def spread(result: Result) -> tuple[float, ...]:
    return tuple(each.accounts.profit if each.accounts else np.nan for each in result.scenarios)


def replayed(case: Case, plan: Plan | None) -> Accounts | None:
    if plan is None:
        return None
    verdict = replay(case, plan)
    if not verdict.valid:
        log.error("The replay refused a plan: %s", verdict.violations[0].message)
        return None
    return verdict.accounts


def _scenario(number: int, case: Case, planned: Planned) -> ScenarioResult:
    if accounts := replayed(case, planned.plan):
        return ScenarioResult(number, case, planned.plan, accounts, msg("Planned"))
    proven = planned.bound == -np.inf
    status = msg("No feasible plan at these prices") if proven else msg("No plan was found at these prices")
    return ScenarioResult(number, case, None, None, status)


def _scenario_notes(result: Result) -> list[Message]:
    planned, mean = rank(result)
    notes = []
    if planned:
        notes.append(
            msg(
                "The scenarios' mean profit is {mean:,.0f}. The plan shown is the expected case's.", mean=mean
            )
        )
    if missing := [str(each.number) for each in result.scenarios if each.plan is None]:
        notes.append(
            msg(
                "These scenarios have no plan and are left out of the mean: {numbers}.",
                numbers=", ".join(missing),
            )
        )
    return notes
