"""From a fractional plan on decided routes to a whole one."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.case import Floats, Ints
from solver.planning.cbc import solve_lp, solve_milp
from solver.planning.formulation import Formulation
from solver.planning.outline import settle_quickly, week_by_week
from solver.planning.program import WHOLE, Outcome, Program, Solution, fractional
from solver.planning.tuning import TUNING
from solver.planning.windows import window

# What a rounding may cost, as a share of what the run gives, by the times it has been declined.
_PUSH = np.array([0.1, 1.0, 100.0, 100.0])


def round_to_whole(formulation: Formulation, program: Program, solution: Solution) -> Floats | None:
    """Values near `solution` that are whole where they must be, or None if rounding fails.

    `program` is the formulation's with routes decided, perhaps extended.
    """
    outline = settle_quickly(formulation, program, solution)
    return round_units(formulation, program, outline) if outline.found else None


def round_units(formulation: Formulation, program: Program, outline: Solution) -> Floats | None:
    """The same from an outline, whose lots, routes and wagons are whole already."""
    if not formulation.case.whole_units:
        return outline.values
    columns, values = formulation.columns, np.round(outline.values)
    loose = _with_whole_loads(formulation, program.fixed(columns.wagons, values[columns.wagons]))
    lots = columns.bought[formulation.case.lots.whole]
    program = loose.fixed(lots, values[lots])
    solution = solve_lp(program, outline.basis) if columns.wagons.size else outline
    if solution.found:
        program, solution = _Dive(formulation, loose, program, solution).run()
    return _round_the_rest(program, solution)


def round_from(formulation: Formulation, whole: Ints, solution: Solution) -> Floats | None:
    """The same from a solution in which the columns `whole`, the outline's among them, are whole."""
    columns, values = formulation.columns, np.round(solution.values)
    program = formulation.with_routes(values[columns.opened] > 0)
    units = np.setdiff1d(whole, formulation.outline)
    if len(units) == 0:
        return round_units(formulation, program, solution)
    exact = round_units(formulation, program.fixed(units, values[units]), solution)
    if exact is not None:
        return exact
    return round_units(formulation, program.bounded(columns.sold, 0.0, values[columns.sold]), solution)


def round_by_cbc(formulation: Formulation, solution: Solution, held: Ints) -> Floats | None:
    """Slower than the dive, and better with few units. The columns `held` stay as in `solution`."""
    program = formulation.program.fixed(held, np.round(solution.values[held]))
    if len(held) == len(formulation.outline) and len(program.row_lower) <= TUNING.small_rows:
        gap = TUNING.window_gap * abs(solution.objective)
        found = solve_milp(program.whole_only(formulation.decisions), gap, TUNING.window_nodes)
    elif (found := solve_lp(program, solution.basis)).found:
        found = week_by_week(
            formulation, program, found, np.flatnonzero(program.integer), TUNING.window_nodes
        )[1]
    return complete(formulation, found.values) if found.found else None


def complete(formulation: Formulation, values: Floats) -> Floats | None:
    """The best whole solution with the decisions in `values`."""
    program = formulation.program.fixed(formulation.decisions, np.round(values[formulation.decisions]))
    solution = solve_lp(program)
    return _round_the_rest(program, solution)


def _with_whole_loads(formulation: Formulation, program: Program) -> Program:
    """Decided wagons hold a whole number of units, which keeps the loads a network flow."""
    wagons, size = formulation.columns.wagons, formulation.case.network.wagon_size
    route, week = np.nonzero(formulation.program.upper[wagons])
    sent, grace = formulation.columns.sent[route, week], program.row_upper[formulation.rows.wagon_load]
    room = np.floor(size[route, week] * program.upper[wagons[route, week]] + grace[route, week])
    return program.bounded(sent, 0.0, np.minimum(program.upper[sent], room))


def _round_the_rest(program: Program, solution: Solution) -> Floats | None:
    """With whole output, only a tie, cash or a part of a unit leaves fractions in the sales."""
    if not solution.found:
        return None
    if not fractional(solution.values[program.integer]).any():
        return solution.values
    free = program.lower != program.upper
    gap, values = TUNING.window_gap * abs(solution.objective), solution.values.copy()
    found = solve_milp(program.restricted(free, values), gap, TUNING.window_nodes)
    if not found.found:
        return None
    values[free] = found.values
    return values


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
        self.runs = formulation.columns.runs
        self.worth = np.maximum(formulation.unit_values @ formulation.case.recipes.gives, 1.0)[:, None]
        self.week = formulation.case.horizon.week_of_day
        self.loose, self.program = loose, program  # before and after the roundings so far
        self.solution = solution
        self.declined = np.zeros(self.runs.shape, dtype=np.int64)  # [r, d]
        self.target = np.zeros(self.runs.shape)  # [r, d]
        self.careful_until = -1  # days up to this one are rounded one at a time

    def run(self) -> tuple[Program, Solution]:
        for _ in range(100 + 10 * len(self.week)):
            days = np.flatnonzero(fractional(self.solution.values[self.runs]).any(axis=0))
            if len(days) == 0:
                program = self.program.fixed(self.runs, np.round(self.solution.values[self.runs]))
                return program, solve_lp(program, self.solution.basis, primal=True)
            first_of_week = np.diff(self.week[days], prepend=-1) > 0
            self._round(days[:1] if days[0] <= self.careful_until else days[first_of_week])
            stuck = np.flatnonzero((self.declined >= len(_PUSH)).any(axis=0))
            if not self.solution.found or (len(stuck) and not self._undo_from(int(stuck[0]))):
                break
        return self.program, replace(self.solution, outcome=Outcome.UNKNOWN)

    def _round(self, days: Ints) -> None:
        runs, units = self.runs[:, days], self.solution.values[self.runs[:, days]]
        declined, split = self.declined[:, days], fractional(units)
        low, high = np.floor(units + WHOLE), np.ceil(units - WHOLE)
        retried = split & (declined > 0)
        target = np.where(retried, np.where(self.target[:, days] > units, low, high), _round_days(units))
        self.program = self.program.bounded(runs, low, high)

        gain = self.program.gain.copy()
        gain[runs] += split * np.sign(target - units) * self.worth * _PUSH[declined]
        self.solution = solve_lp(replace(self.program, gain=gain), self.solution.basis, primal=True)
        if self.solution.found:
            missed = np.abs(self.solution.values[runs] - target) > WHOLE
            self.declined[:, days] += missed
            self.target[:, days] = target
            # A day with a miss stays loose, so that its other recipes can take up the slack.
            settled = ~missed & (retried | ~missed.any(axis=0))
            self.program = self.program.fixed(runs[settled], target[settled])

    def _undo_from(self, day: int) -> bool:
        """Free this day's week and all later ones, or search the week if that has been tried."""
        week = int(self.week[day])
        if day <= self.careful_until:
            self._search(week)
        else:
            self.careful_until = int(self.formulation.case.horizon.last_day[week])
            self._loosen(self.runs[:, self.week >= week])
            self.solution = solve_lp(self.program, self.solution.basis, primal=True)
        self.declined[:] = 0
        return self.solution.found

    def _loosen(self, columns: Ints) -> None:
        self.program = self.program.bounded(columns, self.loose.lower[columns], self.loose.upper[columns])

    def _search(self, week: int) -> None:
        formulation, values = self.formulation, self.solution.values
        lots = formulation.columns.bought[formulation.case.lots.whole]
        decided = np.concatenate([self.runs[:, (self.week == week) | (self.week == week - 1)].ravel(), lots])
        self._loosen(decided)
        part = window(formulation, self.program.whole_only(decided), values, week - 1, week + 1)
        found = solve_milp(
            part.program, 10 * TUNING.window_gap * abs(self.solution.objective), TUNING.window_nodes
        )
        if found.found:
            values = part.merged(found.values)
            self.program = self.program.fixed(decided, np.round(values[decided]))
            found = solve_lp(self.program, self.solution.basis)
        self.solution = found


def _round_days(units: Floats) -> Floats:
    """[r, d] rounded so that each day's total is rounded too: the largest remainders go up."""
    low = np.floor(units + WHOLE)
    remainder = units - low
    rank = np.argsort(np.argsort(-remainder, axis=0, kind="stable"), axis=0, kind="stable")
    return low + (rank < np.round(remainder.sum(axis=0)))
