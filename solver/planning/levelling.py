"""Level daily output, among the plans that sell and ship no more than a given one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.case import Case, Floats, Ints
from solver.planning.cbc import solve_lp
from solver.planning.formulation import Formulation
from solver.planning.program import Basis, Builder, Program, Solution
from solver.planning.rounding import round_to_whole

_LEVEL_ENOUGH, _STILL_LEVEL = 0.06, 0.2
# Shares of the budget: the rest is kept for rounding, and little is paid if output stays uneven anyway.
_MOST_SPENT, _SPENT_FREELY = 0.8, 0.25
# What evening out the whole swing may cost, as a share of the budget: nothing at first, then more.
_OFFERS = (0.01, 0.3, 1.0, 3.0, 10.0)
_TRIES = 5


def swing(case: Case, production: Floats) -> float:
    """The mean change of total output from one working day to the next, as a share of its mean."""
    total = _working_day_totals(case, production)
    return float(np.abs(np.diff(total)).mean() / total.mean()) if len(total) > 1 and total.any() else 0.0


def _working_day_totals(case: Case, production: Floats) -> Floats:
    return production.sum(axis=0)[case.daily_capacity >= 1]


def level(formulation: Formulation, values: Floats, basis: Basis | None, budget: float) -> Floats:
    """Whole values with calmer output that earn at most `budget` less; `values` itself if there are none."""
    case, made = formulation.case, formulation.columns.runs
    raw = np.round(values[made])
    fractional = _level_fractions(formulation, values, basis, budget) if swing(case, raw) > 0 else None
    if fractional is None:
        return values
    program, solution = fractional
    pinned = np.zeros(case.horizon.weeks, dtype=bool)  # weeks that are left as they were
    for _ in range(_TRIES):
        whole = round_to_whole(formulation, program, solution) if solution.found else None
        if whole is not None and _cost(formulation, values, whole) <= budget:
            return whole[: len(values)] if swing(case, whole[made]) < swing(case, raw) else values
        if whole is not None and not pinned.any():
            pinned = case.horizon.week_sum(raw - whole[made]).max(axis=0) > 0.5  # rounding lost sales here
        else:
            # What is left of the trouble is cash, which is short at the start.
            pinned[: 2 * int(np.argmin(pinned)) + 2] = True
        days = pinned[case.horizon.week_of_day]
        program = program.fixed(made[:, days], raw[:, days])
        solution = solve_lp(program, solution.basis)
    return values


def _cost(formulation: Formulation, values: Floats, levelled: Floats) -> float:
    return formulation.program.objective(values) - formulation.program.objective(levelled[: len(values)])


def _level_fractions(
    formulation: Formulation, values: Floats, basis: Basis | None, budget: float
) -> tuple[Program, Solution] | None:
    """The programme with the lowest charge on changes of output that does the job, and its solution."""
    case, made = formulation.case, formulation.columns.runs
    program, changes = _with_changes(formulation, values)
    total_change = np.abs(np.diff(_working_day_totals(case, np.round(values[made])))).sum()
    chosen = None
    for offer in _OFFERS:
        gain = program.gain.copy()
        gain[changes] = -max(offer * budget / total_change, 1e-5)
        charged = replace(program, gain=gain)
        solution = solve_lp(charged, basis, primal=chosen is not None)
        if not solution.found or (cost := _cost(formulation, values, solution.values)) > _MOST_SPENT * budget:
            break
        left, basis = swing(case, solution.values[made]), solution.basis
        if chosen is None or cost < _SPENT_FREELY * budget or left <= _STILL_LEVEL:
            chosen = charged, solution
        if left <= _LEVEL_ENOUGH:
            break
    return chosen


def _with_changes(formulation: Formulation, values: Floats) -> tuple[Program, Ints]:
    """The programme held to these loads and whole lots, with a column for each rise and fall of output."""
    columns, case = formulation.columns, formulation.case
    whole_lots = columns.bought[case.lots.whole]
    builder = Builder(
        formulation.with_routes(formulation.routes_used(values))
        .bounded(columns.sold, 0.0, np.round(values[columns.sold]))
        .bounded(columns.sent, 0.0, np.round(values[columns.sent]))
        .fixed(whole_lots, np.round(values[whole_lots]))
    )
    working = columns.runs[:, case.daily_capacity >= 1]
    rows = builder.rows(working.shape[1] - 1, 0.0, 0.0)
    changes = builder.columns((2, len(rows)), upper=values[columns.runs].sum())
    builder.put(rows, working[:, 1:])
    builder.put(rows, working[:, :-1], -1.0)
    builder.put(rows, changes, np.array([[-1.0], [1.0]]))
    return builder.build(), changes
