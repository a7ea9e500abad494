"""A run's plan once it is levelled, also when the run is cut short."""

from __future__ import annotations

import math
import time
from contextlib import suppress
from dataclasses import replace

from solver.language import msg
from solver.model.case import Case
from solver.model.plan import Plan
from solver.model.run import Result
from solver.optimize.ledger import Ledger
from solver.optimize.tasks import Planned
from solver.planning.formulation import formulate
from solver.planning.levelling import level
from solver.planning.shipments import to_plan, to_values
from solver.planning.tuning import TUNING
from solver.workers import DeadlineError, WorkerError, Workers


def as_levelled(raw: Result, levelled: Result | None) -> Result:
    """`raw` with the levelled plan, if there is one, and a note of what that cost."""
    if levelled is None:
        return raw
    cost = raw.profit - levelled.profit
    note = msg("Evening out the daily output and purchases cost {cost:,.0f} of profit.", cost=cost)
    return replace(raw, plan=levelled.plan, accounts=levelled.accounts, notes=(note,) * (cost >= 1))


def level_cut_short(ledger: Ledger) -> None:
    """Level the best plan in a process of its own, since the run's are stopped. Give up if that is slow."""
    raw = ledger.best
    if raw is None or raw.plan in ledger.levelled or raw.plan.runs.size > TUNING.stopped_runs:
        return
    bound = math.inf if raw.bound is None else raw.bound
    with suppress(DeadlineError, WorkerError), Workers(1) as workers:
        (plan,) = workers.map(
            _level, [(raw.case, raw.plan, bound)], time.monotonic() + TUNING.stopped_seconds
        )
        result = as_levelled(raw, ledger.check(Planned(plan)))
        # Searching longer must never end below the plan that it began with.
        if all(result.profit >= profit for profit in ledger.levelled.values()):
            ledger.best = result
            if ledger.profit_at_current_prices == raw.profit:
                ledger.profit_at_current_prices = result.profit


def _level(case: Case, plan: Plan, bound: float) -> Plan:
    formulation = formulate(case, plan.prices)
    return to_plan(formulation, level(formulation, to_values(formulation, plan), None, bound))
