"""Tries a plan against random draws, on all workers."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from solver.analysis.commitments import Commitments
from solver.analysis.risk.advice import advise
from solver.analysis.risk.mode import RiskMode
from solver.analysis.risk.outcome import Draw
from solver.analysis.risk.refit import Refitting
from solver.analysis.risk.replan import Replanning
from solver.analysis.risk.summary import Risk
from solver.forecast.spread import offer_spread
from solver.model.run import Result
from solver.workbook.tables import Tables
from solver.workers import Runner, StoppedError


def assess_risk(
    result: Result,
    draws: int,
    seed: int,
    runner: Runner,
    report: Callable[[int, int], None] | None = None,
    mode: RiskMode = RiskMode.REPLAN,
    tables: Tables | None = None,
) -> Risk:
    """`report(done, draws)` is called as the draws come in, and `tables` may hold a Lot history.

    If the runner is stopped, the answer has the draws so far and no advice. With none, `StoppedError`.
    """
    if draws < 1:
        raise ValueError("At least one draw is needed")
    kept, case = Commitments.of(result), result.case
    start: Refitting | Replanning
    if mode is RiskMode.FIXED:
        [start] = runner.map(Refitting.of, [(kept, seed)])
    else:
        offer = offer_spread(tables, case) if tables and case.lots.expected.any() else None
        [start] = runner.map(Replanning.of, [(kept, offer, seed)])
    done: dict[int, Draw] = {}

    def keep(index: int, draw: Draw) -> None:
        done[index] = draw
        if report:
            report(len(done), draws)

    def so_far() -> Risk:
        """Up to the first that is missing, since the slow draws are the troubled ones."""
        count = next(index for index in range(draws + 1) if index not in done)
        outcomes = tuple(done[index] for index in range(count))
        return Risk(case, mode, result.profit, start.relaxation_gain, outcomes)

    try:
        runner.map(type(start).draw, [(start, number + 1) for number in range(draws)], on_result=keep)
        risk = so_far()
        return (
            replace(risk, advice=advise(start, risk.outcomes, runner))
            if isinstance(start, Replanning)
            else risk
        )
    except StoppedError:
        if 0 not in done:
            raise
        return replace(so_far(), stopped=True)
