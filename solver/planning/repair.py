"""The fallback when rounding finds no plan: the plan that needs the least cash, if the case has that much."""

from __future__ import annotations

import numpy as np

from solver.planning.cbc import no_solution, solve_milp
from solver.planning.formulation import Formulation
from solver.planning.min_slack import CASH_PRECISION, least_opening_cash
from solver.planning.program import Outcome, Solution

_NODES = 2000


def find_any_plan(formulation: Formulation, gap: float) -> Solution:
    """Whole values, or the proof that there are none, or neither if the search runs out of nodes.

    "No plan" is explained by the same search, so the change that it names always gives a plan here.
    """
    program, columns, cash = formulation.program, formulation.columns, formulation.case.opening_cash
    least = least_opening_cash(formulation)
    if least is None:
        return solve_milp(program, gap, _NODES)
    if least.floor > cash + CASH_PRECISION:
        return no_solution(Outcome.INFEASIBLE)
    if least.amount > cash + 1e-5:
        return no_solution(Outcome.UNKNOWN)
    decided = np.flatnonzero(program.whole_only(columns.runs, columns.opened, columns.bought).integer)
    return solve_milp(program.fixed(decided, np.round(least.values[decided])), gap, _NODES)
