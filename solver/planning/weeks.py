"""Small programmes cut from the whole one: single weeks at given prices, and windows of a few weeks.

Charge for timber and cash instead of balancing them, and the weeks no longer depend on each other.
Each week's best routes are then a good proposal, and the weeks' bounds add up to a valid bound on
the whole, whatever the charges are (Lagrangian relaxation).
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.model.case import Flags, Floats, Ints
from solver.planning.cbc import solve_milp
from solver.planning.columns import delivery_slots
from solver.planning.formulation import Formulation
from solver.planning.program import NO_WEEK, Program
from solver.workers import Runner

_SMALL_NETWORK = 30  # routes with a weekly cost, up to which plain branching beats CBC's cuts
_NODES_IF_SMALL, _NODES_IF_LARGE = 1000, 10
_DUAL_NOISE = 1e-5


@dataclass(frozen=True, eq=False)
class Proposals:
    opened: Flags  # [e, w]
    priced: Floats  # [column] the gains that the weeks were solved for
    worth: Floats  # [w] what each proposal earns at those gains
    bound: float  # on the whole programme


def is_small_network(formulation: Formulation) -> bool:
    return int((formulation.case.network.weekly_cost > 0).sum(axis=0).max()) <= _SMALL_NETWORK


def own_weeks(formulation: Formulation) -> Ints:
    """[column] the week that decides it alone; `NO_WEEK` if it is fixed, or is timber or cash."""
    columns, program = formulation.columns, formulation.program
    week = np.where(program.lower < program.upper, program.week, NO_WEEK)
    for block in (columns.bought, columns.stock, columns.cash, columns.debt):
        week[block] = NO_WEEK
    return week


def window_columns(formulation: Formulation, first: int, last: int) -> Flags:
    """[column] all but cash that can change in these weeks while their closing stocks stay as they are."""
    columns, horizon, week = formulation.columns, formulation.case.horizon, formulation.program.week
    free = (max(first, 0) <= week) & (week <= last)
    free[columns.cash] = free[columns.debt] = False
    if last < horizon.weeks - 1:
        free[columns.stock[:, horizon.last_day[last]]] = free[columns.product_stock[:, last]] = False
    free[columns.short[delivery_slots(formulation.case)[0][free[columns.delivered]]]] = True
    return free


def window(
    formulation: Formulation, program: Program, values: Floats, first: int, last: int
) -> tuple[Program, Flags]:
    """The programme of the weeks `first` to `last`, and its [column] mask. The rest stays at `values`.

    The window ends on the same stocks. When its last money has moved, there is enough cash for what
    follows, and no more interest to pay.
    """
    columns, rows = formulation.columns, formulation.rows
    free = window_columns(formulation, first, min(last, formulation.case.horizon.weeks - 1))
    free = np.append(free, np.zeros(len(values) - len(free), dtype=bool))
    touched = np.zeros(len(program.row_lower), dtype=bool)
    touched[program.row[free[program.column]]] = True
    days = np.flatnonzero(touched[rows.cash_balance])
    start, end = (days[0], days[-1] + 1) if len(days) else (0, 1)
    free[columns.cash[start:end]] = free[columns.debt[start:end]] = True
    free[len(formulation.program.gain) :] = True  # an extension's own columns
    later = columns.cash[end - 1 :]
    if len(later) > 1:
        spare = values[later].min() - (0.0 if len(columns.debt) else program.lower[later[0]])
        program = program.bounded(later[:1], values[later[0]] - max(spare, 0.0), np.inf)
        program = program.rows_bounded(np.append(rows.cash_balance[end:], rows.debt[end:]), -np.inf, np.inf)
    return program.restricted(free, values), free


def week_worth(formulation: Formulation, gain: Floats, values: Floats) -> Floats:
    """[w] what each week's own columns earn at these gains."""
    week = own_weeks(formulation)
    return np.bincount(week[week >= 0], (gain * values)[week >= 0], formulation.case.horizon.weeks)


def propose_routes(
    formulation: Formulation, duals: Floats, start: Floats, gap: float, runner: Runner
) -> Proposals:
    """Solve each week alone, from the routes in `start`, to within `gap` for all weeks together."""
    weeks = range(formulation.case.horizon.weeks)
    priced = _price_links(formulation, duals).whole_only(formulation.columns.opened)
    own = own_weeks(formulation)
    masks = [own == week for week in weeks]
    fixed = np.where(priced.lower == priced.upper, priced.lower, 0.0)
    light = is_small_network(formulation)
    nodes = _NODES_IF_SMALL if light else _NODES_IF_LARGE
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
