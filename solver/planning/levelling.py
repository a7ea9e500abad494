"""Level the daily output and each machine's load, among the plans that sell and ship no more."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.case import Case, Floats, Ints
from solver.model.features import features
from solver.planning.cbc import solve_lp
from solver.planning.formulation import Formulation
from solver.planning.program import Basis, Builder, Program, Solution
from solver.planning.rounding import round_units
from solver.planning.slivers import drop_slivers
from solver.planning.tuning import TUNING

_LEVEL_ENOUGH, _MACHINES_LEVEL_ENOUGH, _STILL_LEVEL = 0.06, 0.02, 0.2  # swings
# Shares of the budget: the rest is kept for rounding, and little is paid if output stays uneven anyway.
_MOST_SPENT, _SPENT_FREELY = 0.8, 0.25
# What evening out the whole swing may cost, as a share of the budget: nothing at first, then more.
_OFFERS = (0.01, 0.3, 1.0, 3.0, 10.0)
_TRIES = 5
_BETWEEN_WEEKS = 0.6  # what a change counts for there: a week is easier to run at one pace
_PROVEN = 1e-9  # a gap


def swing(case: Case, runs: Floats) -> float:
    """The mean change of a load from one working day to the next, as a share of its mean."""
    return float(np.mean(_swings(case, runs)))


def _swings(case: Case, runs: Floats) -> list[float]:
    loads = [(weights * runs[:, days]).sum(axis=0) for days, weights in _loads(case, runs)]
    return [np.abs(np.diff(load)).mean() / load.mean() for load in loads] or [0.0]


def _loads(case: Case, runs: Floats) -> list[tuple[Ints, Floats]]:
    """Total output, and the share taken of each machine: the working days, and a run's weight [r, day]."""
    working, recipes = case.working_days, case.recipes
    loads = []
    for need, capacity in (
        (recipes.output, np.ones(len(working))),
        *zip(recipes.hours, case.machines.capacity, strict=True),
    ):
        days = np.flatnonzero(working & (capacity > 0))
        weights = need[:, None] / np.where(np.isfinite(capacity[days]), capacity[days], 1.0)
        if len(days) > 1 and (total := (weights * runs[:, days]).sum()) > 1e-9:
            # Each load is counted in units of output, so that all of them weigh the same.
            loads.append((days, weights * max((recipes.output @ runs).sum(), 1.0) / total))
    return loads


def level(formulation: Formulation, values: Floats, basis: Basis | None, bound: float) -> Floats:
    """Whole values that are easier to follow, and earn at most the allowance less; else `values` itself.

    A real mill's weeks differ on purpose, so in its proven optimum work moves only within a week.
    """
    profit, held = formulation.program.objective(values), _held_to(formulation, values)
    budget = TUNING.levelling_allowance * abs(profit)
    if features(formulation.case) and bound - profit <= _PROVEN * abs(profit):
        held, budget = _with_weeks_held(formulation, held, values), TUNING.optimum_allowance * abs(profit)
    program, levelled, basis = _even_out(formulation, held, values, basis, budget)
    tidy = drop_slivers(formulation, program, levelled, basis, budget - _cost(formulation, values, levelled))
    return (tidy if _cost(formulation, values, tidy) <= budget else levelled)[: len(values)]


def _even_out(
    formulation: Formulation, held: Program, values: Floats, basis: Basis | None, budget: float
) -> tuple[Program, Floats, Basis | None]:
    """Calmer values, with the programme that keeps them so."""
    case, runs = formulation.case, formulation.columns.runs
    raw = values[runs]
    unchanged = held.fixed(runs, raw), values, basis
    fractional = (
        _level_fractions(formulation, held, values, basis, budget) if swing(case, raw) > 1e-9 else None
    )
    if fractional is None:
        return unchanged
    program, solution = fractional
    pinned = np.zeros(case.horizon.weeks, dtype=bool)  # weeks that are left as they were
    for _ in range(_TRIES):
        whole = round_units(formulation, program, solution) if solution.found else None
        if whole is not None and _cost(formulation, values, whole) <= budget:
            return (
                (program, whole, solution.basis) if swing(case, whole[runs]) < swing(case, raw) else unchanged
            )
        if whole is not None and not pinned.any():
            pinned = case.horizon.week_sum(raw - whole[runs]).max(axis=0) > 0.5  # rounding lost sales here
        else:
            # What is left of the trouble is cash, which is short at the start.
            pinned[: 2 * int(np.argmin(pinned)) + 2] = True
        days = pinned[case.horizon.week_of_day]
        program = program.fixed(runs[:, days], raw[:, days])
        solution = solve_lp(program, solution.basis)
    return unchanged


def _cost(formulation: Formulation, values: Floats, levelled: Floats) -> float:
    return formulation.program.objective(values) - formulation.program.objective(levelled[: len(values)])


def _level_fractions(
    formulation: Formulation, held: Program, values: Floats, basis: Basis | None, budget: float
) -> tuple[Program, Solution] | None:
    """The programme with the lowest charge on changes of load that does the job, and its solution."""
    case, runs = formulation.case, formulation.columns.runs
    program, changes, total_change = _with_changes(formulation, held, values)
    chosen = None
    for offer in _OFFERS:
        gain = program.gain.copy()
        gain[changes] = -max(offer * budget / total_change, 1e-5)
        charged = replace(program, gain=gain)
        solution = solve_lp(charged, basis, primal=chosen is not None)
        if not solution.found or (cost := _cost(formulation, values, solution.values)) > _MOST_SPENT * budget:
            break
        left, basis = max(_swings(case, solution.values[runs])), solution.basis
        if chosen is None or cost < _SPENT_FREELY * budget or left <= _STILL_LEVEL:
            chosen = charged, solution
        if left <= (_MACHINES_LEVEL_ENOUGH if case.machines.names else _LEVEL_ENOUGH):
            break
    return chosen


def _held_to(formulation: Formulation, values: Floats) -> Program:
    """The programme on this outline, selling and shipping no more than these values."""
    columns, program = formulation.columns, formulation.with_routes(formulation.routes_used(values))
    values = np.where(program.integer, np.round(values), np.maximum(values, 0.0))
    outline = np.setdiff1d(formulation.outline, columns.opened)
    return (
        program.bounded(columns.sold, 0.0, values[columns.sold])
        .bounded(columns.sent, 0.0, values[columns.sent])
        .fixed(outline, values[outline])
    )


def _with_weeks_held(formulation: Formulation, program: Program, values: Floats) -> Program:
    horizon, runs, builder = formulation.case.horizon, formulation.columns.runs, Builder(program)
    totals = horizon.week_sum(values[runs])
    builder.put(builder.rows(totals.shape, totals, totals)[:, horizon.week_of_day], runs)
    return builder.build()


def _with_changes(formulation: Formulation, held: Program, values: Floats) -> tuple[Program, Ints, float]:
    """The programme with a column for each rise and fall of a load; those columns; and their present sum."""
    builder, runs = Builder(held), formulation.columns.runs
    changes, total = [], 0.0
    for days, weights in _loads(formulation.case, values[runs]):
        load = (weights * values[runs[:, days]]).sum(axis=0)
        rows = builder.rows(len(days) - 1, 0.0, 0.0)
        changes.append(builder.columns((2, len(rows)), upper=load.sum()))
        builder.put(rows, runs[:, days[1:]], weights[:, 1:])
        builder.put(rows, runs[:, days[:-1]], -weights[:, :-1])
        counts = np.where(np.diff(formulation.case.horizon.week_of_day[days]), _BETWEEN_WEEKS, 1.0)
        builder.put(rows, changes[-1], np.array([[-1.0], [1.0]]) / counts)
        total += float(np.abs(np.diff(load)).sum())
    return builder.build(), np.hstack(changes), total
