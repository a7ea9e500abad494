"""From a fractional plan to an outline: whole lots, routes and wagons, with units still in fractions."""

from __future__ import annotations

import numpy as np

from solver.model.case import Flags, Floats, Ints
from solver.planning.cbc import Style, solve_lp, solve_milp
from solver.planning.formulation import Formulation
from solver.planning.program import WHOLE, Program, Solution, fractional
from solver.planning.tuning import TUNING
from solver.planning.weeks import is_small_network
from solver.planning.windows import window


def settle_quickly(formulation: Formulation, program: Program, solution: Solution) -> Solution:
    """`program` has its routes decided, and `solution` is its relaxation's."""
    program, solution = week_by_week(
        formulation, program, solution, formulation.columns.bought, TUNING.quick_nodes
    )
    return _round_wagons(formulation, program, solution) if solution.found else solution


def routes_follow_wagons(formulation: Formulation) -> bool:
    """Whether routes are chosen together with their wagons, and not before them."""
    return formulation.columns.wagons.size > 0 and is_small_network(formulation)


def settle_well(formulation: Formulation, opened: Flags, solution: Solution) -> Solution:
    """Several times slower, and loses less. The routes are those `opened`, unless they follow wagons."""
    if routes_follow_wagons(formulation):
        program, columns = formulation.program, formulation.outline
    else:
        program, columns = formulation.with_routes(opened), formulation.columns.bought
    program, solution = week_by_week(formulation, program, solution, columns, TUNING.window_nodes)
    return _round_wagons(formulation, program, solution) if solution.found else solution


def week_by_week(
    formulation: Formulation, program: Program, solution: Solution, columns: Ints, nodes: int
) -> tuple[Program, Solution]:
    """Relax and fix: CBC settles each week's columns in turn, while those of later weeks may be split."""
    columns = columns[program.undecided[columns]]
    weeks, gap = formulation.case.horizon.weeks, TUNING.window_gap * abs(solution.objective)
    # Wagons trade goods with the weeks ahead, and cuts make so wide a window affordable.
    by_wagon = np.isin(columns, formulation.columns.wagons).any()
    ahead, style = (2, Style.ROUNDING_CUTS) if by_wagon else (1, Style.LIGHT)
    for week in np.unique(program.week[columns]).tolist():
        settled, values = columns[program.week[columns] == week], solution.values
        if not fractional(values[settled]).any():
            program = program.fixed(settled, np.round(values[settled]))
            continue
        near = program.whole_only(settled)
        # A lot is paid for before it arrives, so the week before has a say in it.
        first = week - np.isin(settled, formulation.columns.bought).any()
        for start, end in ((first, week + ahead), (first - 2, weeks)):
            part = window(formulation, near, values, start, end, solution.duals, may_borrow=True)
            found = solve_milp(part.program, gap, nodes, style=style)
            if found.found:
                decided = program.fixed(settled, np.round(part.merged(found.values)[settled]))
                found = solve_lp(decided, solution.basis)
            if found.found:
                break
        else:
            return program, found
        program, solution = decided, found
    return program, solution


def _round_wagons(formulation: Formulation, program: Program, solution: Solution) -> Solution:
    """Round each week's dearest split wagon, let the linear programme make up for it, and so on."""
    wagons = formulation.columns.wagons
    weeks = np.arange(wagons.shape[1])
    while (split := fractional(count := solution.values[wagons])).any():
        route = np.where(split, -program.gain[wagons], -np.inf).argmax(axis=0)
        chosen = route[split.any(axis=0)], weeks[split.any(axis=0)]
        for up_from in (0.5, WHOLE, 1 - WHOLE):
            decided = program.fixed(wagons[chosen], _rounded(count[chosen], up_from))
            if (found := solve_lp(decided, solution.basis)).found:
                break
        else:
            return found
        program, solution = decided, found
    return solution


def _rounded(values: Floats, up_from: float) -> Floats:
    return np.floor(values + 1 - up_from)
