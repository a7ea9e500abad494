"""Each week as a small programme of its own.

Charge for stocks, orders and cash instead of balancing them, and the weeks no longer depend on each other.
Each week's best routes are then a good proposal, and the weeks' bounds add up to a valid bound on
the whole, whatever the charges are (Lagrangian relaxation).
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.model.case import Flags, Floats, Ints
from solver.planning.cbc import Style, bound_by_cuts, solve_milp
from solver.planning.closing import close_routes
from solver.planning.formulation import Formulation
from solver.planning.program import NO_WEEK, Program
from solver.planning.tuning import TUNING
from solver.workers import Runner

_DUAL_NOISE = 1e-5


@dataclass(frozen=True, eq=False)
class Proposals:
    opened: Flags  # [e, w]
    priced: Floats  # [column] the gains that the weeks were solved for
    worth: Floats  # [w] what each proposal earns at those gains
    bound: float  # on the whole programme


def is_small_network(formulation: Formulation) -> bool:
    network = formulation.case.network
    return (
        int(((network.weekly_cost > 0) | (network.wagon_cost > 0)).sum(axis=0).max()) <= TUNING.small_network
    )


def own_weeks(formulation: Formulation) -> Ints:
    """[column] the week that decides it alone; `NO_WEEK` if it is fixed, or is timber or cash."""
    columns, program = formulation.columns, formulation.program
    week = np.where(program.lower < program.upper, program.week, NO_WEEK)
    for block in (columns.bought, columns.stock, columns.cash, columns.debt):
        week[block] = NO_WEEK
    return week


def week_worth(formulation: Formulation, gain: Floats, values: Floats) -> Floats:
    """[w] what each week's own columns earn at these gains."""
    week = own_weeks(formulation)
    return np.bincount(week[week >= 0], (gain * values)[week >= 0], formulation.case.horizon.weeks).astype(
        float
    )


class Weeks:
    """The weeks at the charges that these duals set: each alone, or joined into so many `stretches`."""

    def __init__(self, formulation: Formulation, duals: Floats, stretches: int | None = None) -> None:
        weeks = formulation.case.horizon.weeks
        stretches = stretches or weeks
        own = own_weeks(formulation) * stretches // weeks  # `NO_WEEK` stays as it is
        self.formulation, self.priced = formulation, _price_links(formulation, duals, own)
        self.masks = [own == number for number in range(stretches)]
        # The most that the columns of no week can add: each stands at its better bound.
        priced, outside = self.priced, (own == NO_WEEK) & (self.priced.gain != 0)
        best = np.where(priced.gain > 0, priced.upper, priced.lower)
        self.outside = priced.constant + float((priced.gain[outside] * best[outside]).sum())

    def propose(self, start: Floats, gap: float, runner: Runner) -> Proposals:
        """Each week's routes, from those in `start`, to within `gap` for all weeks together.

        On a large network they are only good ones, and nothing is proven.
        """
        programs = self._programs(self.formulation.columns.opened)
        if is_small_network(self.formulation):
            each = zip(programs, self.masks, strict=True)
            tasks = [
                (week, gap / len(programs), TUNING.week_nodes, start[mask], Style.LIGHT)
                for week, mask in each
            ]
            solutions = runner.map(solve_milp, tasks)
        else:
            solutions = runner.map(close_routes, [(week,) for week in programs])
        values, bound = start.copy(), self.outside
        for mask, solution in zip(self.masks, solutions, strict=True):
            if solution.found:
                values[mask] = solution.values
            bound += solution.bound if solution.found else np.inf
        worth = week_worth(self.formulation, self.priced.gain, values)
        return Proposals(self.formulation.routes_used(values), self.priced.gain, worth, bound)

    def bound_by_cuts(self, runner: Runner) -> float:
        """A bound on the whole programme that counts wagons too, and needs no search."""
        programs = self._programs(self.formulation.outline)
        return self.outside + sum(runner.map(bound_by_cuts, [(week,) for week in programs]))

    def _programs(self, whole: Ints) -> list[Program]:
        priced = self.priced.whole_only(whole)
        fixed = np.where(priced.lower == priced.upper, priced.lower, 0.0)
        return [replace(priced.restricted(mask, fixed), constant=0.0) for mask in self.masks]


def stretch_counts(formulation: Formulation) -> list[int]:
    """Into how many stretches to join the weeks: for a quick bound, and then for a tighter one."""
    columns, weeks = int((own_weeks(formulation) >= 0).sum()), formulation.case.horizon.weeks
    return sorted({min(1 + columns // size, weeks) for size in TUNING.stretch_columns}, reverse=True)


def _price_links(formulation: Formulation, duals: Floats, group: Ints) -> Program:
    """The programme with the rows that link the groups [column] charged for instead of enforced."""
    program, stock = formulation.program, formulation.columns.stock
    links = program.linking_rows(group)
    limit = np.where(duals > 0, program.row_upper, program.row_lower)
    charges = np.where(links & np.isfinite(limit), duals, 0.0)
    gain = program.gain - program.charge(charges)
    # Noise in the duals must not make it pay to hold cash, or anything else that has no limit.
    gain[np.isinf(program.upper) & (gain > 0) & (gain < _DUAL_NOISE)] = 0.0
    constant = program.constant + float((charges * np.where(charges != 0, limit, 0)).sum())
    return (
        replace(program, gain=gain, constant=constant)
        .rows_bounded(np.flatnonzero(links), -np.inf, np.inf)
        .bounded(stock, program.lower[stock], formulation.case.warehouse_capacity)
    )
