"""Each week as a small programme of its own.

Charge for stocks, orders and cash instead of balancing them, and the weeks no longer depend on each other.
Each week's best routes are then a good proposal, and the weeks' bounds add up to a valid bound on
the whole, whatever the charges are (Lagrangian relaxation).
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.model.case import Flags, Floats, Ints
from solver.planning.cbc import solve_milp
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
    return int((formulation.case.network.weekly_cost > 0).sum(axis=0).max()) <= TUNING.small_network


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
    return np.bincount(week[week >= 0], (gain * values)[week >= 0], formulation.case.horizon.weeks)


def propose_routes(
    formulation: Formulation, duals: Floats, start: Floats, gap: float, runner: Runner
) -> Proposals:
    """Solve each week alone, from the routes in `start`, to within `gap` for all weeks together."""
    weeks = range(formulation.case.horizon.weeks)
    priced = _price_links(formulation, duals).whole_only(
        formulation.columns.opened, formulation.columns.wagons
    )
    own, start, wagons = own_weeks(formulation), start.copy(), formulation.columns.wagons
    start[wagons] = np.ceil(start[wagons])  # CBC can take seconds over a start that is no solution
    masks = [own == week for week in weeks]
    fixed = np.where(priced.lower == priced.upper, priced.lower, 0.0)
    light = is_small_network(formulation)
    nodes = TUNING.week_nodes if light else 10
    tasks = [
        (replace(priced.restricted(mask, fixed), constant=0.0), gap / len(weeks), nodes, start[mask], light)
        for mask in masks
    ]
    values, bound = start.copy(), _bound_outside_weeks(formulation, priced)
    for mask, solution in zip(masks, runner.map(solve_milp, tasks), strict=True):
        if solution.found:
            values[mask] = solution.values
        bound += solution.bound if solution.found else np.inf
    worth = week_worth(formulation, priced.gain, values)
    return Proposals(formulation.routes_used(values), priced.gain, worth, bound)


def _price_links(formulation: Formulation, duals: Floats) -> Program:
    """The programme with the rows that link the weeks charged for instead of enforced."""
    program, stock = formulation.program, formulation.columns.stock
    links = program.linking_rows(own_weeks(formulation))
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


def _bound_outside_weeks(formulation: Formulation, priced: Program) -> float:
    """The most that purchases, stock and cash can add to the priced programme."""
    outside = (own_weeks(formulation) == NO_WEEK) & (priced.gain != 0)
    best = np.where(priced.gain > 0, priced.upper, priced.lower)
    return priced.constant + float((priced.gain[outside] * best[outside]).sum())
