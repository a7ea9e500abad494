"""A plan's linear relaxation, with prices and open routes held, and how its profit answers to a change."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.analysis.commitments import Commitments
from solver.model.case import FRACTION_TOLERANCE, Floats
from solver.model.replay import CASH_TOLERANCE
from solver.planning.cbc import solve_lp
from solver.planning.formulation import Formulation, formulate
from solver.planning.program import Program, Solution


@dataclass(frozen=True, eq=False)
class Relaxation:
    formulation: Formulation
    program: Program
    solution: Solution

    @classmethod
    def of(cls, kept: Commitments) -> Relaxation:
        """A task."""
        formulation = formulate(kept.case, kept.plan.prices)
        exact = formulation.with_routes(kept.opened)
        # A plan edited in Excel may use the replay's tolerances, which the programme does not know.
        slack = np.full(len(exact.row_lower), FRACTION_TOLERANCE)
        slack[formulation.rows.cash_balance] = CASH_TOLERANCE / formulation.cash_unit
        tolerant = replace(exact, row_lower=exact.row_lower - slack, row_upper=exact.row_upper + slack)
        for program in (exact, tolerant):
            if (solution := solve_lp(program)).found:
                return cls(formulation, program, solution)
        raise RuntimeError("CBC found no solution on the routes of a valid plan")

    def solve(self, changed: Program) -> Solution:
        return solve_lp(changed, self.solution.basis)

    def solve_eased(self, eased: Program) -> Solution:
        """Of a programme that allows all that this one does, so it has a solution."""
        solution = self.solve(eased)
        return solution if solution.found else self.solution

    def loss(self, solution: Solution) -> float:
        """Of profit, in the solution of a changed programme; nan if there is none."""
        return round(self.solution.objective - solution.objective, 2) + 0.0 if solution.found else np.nan

    def cash_duals(self, solution: Solution) -> Floats:
        """[d] the profit from 1 of money that is lent from that day to the end."""
        return tidy(solution.duals[self.formulation.rows.cash_balance] / self.formulation.cash_unit, 9)


def tidy(money: Floats | float, decimals: int = 2) -> Floats:
    """Without the solver's noise, which would pass for a worth."""
    return np.asarray(np.round(np.maximum(money, 0.0), decimals), dtype=np.float64)
