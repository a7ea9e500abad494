"""From a fractional plan on decided routes to whole lots and whole units."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.case import WEEK, Flags, Floats, Ints
from solver.planning.cbc import solve_lp, solve_milp
from solver.planning.formulation import Formulation
from solver.planning.program import Outcome, Program, Solution
from solver.planning.weeks import window

_WHOLE = 1e-6
_NODES = 300
_WINDOW_GAP = 2e-5
_LOOKAHEAD = 2  # weeks after a window of whole lots that may adapt to it
# What a rounding may cost, as a share of the unit's price, by the times it has been declined.
_PUSH = np.array([0.1, 1.0, 100.0, 100.0])


def round_to_whole(
    formulation: Formulation, program: Program, solution: Solution, thorough: bool = False
) -> Floats | None:
    """Values near `solution` that are whole where they must be, or None if the dive fails.

    `program` is the formulation's with routes decided, perhaps extended. `thorough` takes several
    times longer over whole lots, and loses less.
    """
    with_lots, solution = _round_lots(formulation, program, solution, thorough)
    if solution.found and formulation.columns.wagons.size:
        wagons = formulation.columns.wagons
        with_lots = with_lots.fixed(wagons, np.ceil(solution.values[wagons] - _WHOLE))
        program = program.fixed(wagons, with_lots.lower[wagons])
        solution = solve_lp(with_lots, solution.basis)
    if solution.found and formulation.case.whole_units:
        program, solution = _Dive(formulation, program, with_lots, solution).run()
    if not solution.found:
        return None
    if not fractional(solution.values[program.integer]).any():
        return solution.values
    # With whole output the rest is a network flow, so only a tie leaves fractions here.
    last = solve_milp(program, 1e-6 * abs(solution.objective), _NODES)
    return last.values if last.found else None


def fractional(values: Floats) -> Flags:
    return np.abs(values - np.round(values)) > _WHOLE


def _round_lots(
    formulation: Formulation, program: Program, solution: Solution, thorough: bool
) -> tuple[Program, Solution]:
    """CBC settles the whole lots that arrive in each week in turn."""
    case, bought = formulation.case, formulation.columns.bought
    arrives = np.minimum(case.lots.arrival // WEEK, case.horizon.weeks - 1)
    for week in np.unique(arrives[case.lots.whole]).tolist():
        settled, values = bought[case.lots.whole & (arrives == week)], solution.values.copy()
        if not fractional(values[settled]).any():
            program = program.fixed(settled, np.round(values[settled]))
            continue
        last = week + thorough
        near = program.whole_only(bought[(arrives >= week) & (arrives <= last)])
        part, free = window(formulation, near, values, week - 1, last + _LOOKAHEAD)
        gap = _WINDOW_GAP * abs(solution.objective)
        found = solve_milp(part, gap, _NODES, light=True)
        if found.outcome is not Outcome.SOLVED:
            found = solve_milp(part, gap, _NODES, found.values if found.found else None)
        if not found.found:
            return program, found
        values[free] = found.values
        program = program.fixed(settled, np.round(values[settled]))
        solution = solve_lp(program, solution.basis)
        if not solution.found:
            break
    return program, solution


class _Dive:
    """Rounds one day of every week at once and lets the linear programme make up for it.

    A year takes about ten warm solves. A rounding is asked for through the objective, not imposed:
    one that is impossible or dear is declined, and goes the other way on the next pass. If neither
    way works, later weeks are leaning on this one's cash or timber, so they are undone and wait.
    If even that fails, CBC searches the weeks around it, with their whole lots undecided again.
    """

    def __init__(
        self, formulation: Formulation, loose: Program, program: Program, solution: Solution
    ) -> None:
        self.formulation = formulation
        self.made = formulation.columns.runs
        self.prices = formulation.case.recipes.gives.T @ formulation.prices
        self.week = formulation.case.horizon.week_of_day
        self.loose, self.program = loose, program  # before and after the roundings so far
        self.solution = solution
        self.declined = np.zeros(self.made.shape, dtype=np.int64)  # [k, d]
        self.target = np.zeros(self.made.shape)  # [k, d]
        self.careful_until = -1  # days up to this one are rounded one at a time

    def run(self) -> tuple[Program, Solution]:
        for _ in range(100 + 10 * len(self.week)):
            days = np.flatnonzero(fractional(self.solution.values[self.made]).any(axis=0))
            if len(days) == 0:
                program = self.program.fixed(self.made, np.round(self.solution.values[self.made]))
                return program, solve_lp(program, self.solution.basis, primal=True)
            first_of_week = np.diff(self.week[days], prepend=-1) > 0
            self._round(days[:1] if days[0] <= self.careful_until else days[first_of_week])
            stuck = np.flatnonzero((self.declined >= len(_PUSH)).any(axis=0))
            if not self.solution.found or (len(stuck) and not self._undo_from(int(stuck[0]))):
                break
        return self.program, replace(self.solution, outcome=Outcome.UNKNOWN)

    def _round(self, days: Ints) -> None:
        made, units = self.made[:, days], self.solution.values[self.made[:, days]]
        declined, split = self.declined[:, days], fractional(units)
        low, high = np.floor(units + _WHOLE), np.ceil(units - _WHOLE)
        retried = split & (declined > 0)
        target = np.where(retried, np.where(self.target[:, days] > units, low, high), _round_days(units))
        self.program = self.program.bounded(made, low, high)

        gain = self.program.gain.copy()
        gain[made] += split * np.sign(target - units) * self.prices[:, days] * _PUSH[declined]
        self.solution = solve_lp(replace(self.program, gain=gain), self.solution.basis, primal=True)
        if self.solution.found:
            missed = np.abs(self.solution.values[made] - target) > _WHOLE
            self.declined[:, days] += missed
            self.target[:, days] = target
            # A day with a miss stays loose, so that its other products can take up the slack.
            settled = ~missed & (retried | ~missed.any(axis=0))
            self.program = self.program.fixed(made[settled], target[settled])

    def _undo_from(self, day: int) -> bool:
        """Free this day's week and all later ones, or search the week if that has been tried."""
        week = int(self.week[day])
        if day <= self.careful_until:
            self._search(week)
        else:
            self.careful_until = int(self.formulation.case.horizon.last_day[week])
            self._loosen(self.made[:, self.week >= week])
            self.solution = solve_lp(self.program, self.solution.basis, primal=True)
        self.declined[:] = 0
        return self.solution.found

    def _loosen(self, columns: Ints) -> None:
        self.program = self.program.bounded(columns, self.loose.lower[columns], self.loose.upper[columns])

    def _search(self, week: int) -> None:
        formulation, values = self.formulation, self.solution.values.copy()
        lots = formulation.columns.bought[formulation.case.lots.whole]
        decided = np.concatenate([self.made[:, (self.week == week) | (self.week == week - 1)].ravel(), lots])
        self._loosen(decided)
        part, free = window(formulation, self.program.whole_only(decided), values, week - 1, week + 1)
        found = solve_milp(part, 10 * _WINDOW_GAP * abs(self.solution.objective), _NODES)
        if found.found:
            values[free] = found.values
            self.program = self.program.fixed(decided, np.round(values[decided]))
            found = solve_lp(self.program, self.solution.basis)
        self.solution = found


def _round_days(units: Floats) -> Floats:
    """[k, d] rounded so that each day's total is rounded too: the largest remainders go up."""
    low = np.floor(units + _WHOLE)
    remainder = units - low
    rank = np.argsort(np.argsort(-remainder, axis=0, kind="stable"), axis=0, kind="stable")
    return low + (rank < np.round(remainder.sum(axis=0)))
