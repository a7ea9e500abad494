"""A draw with fixed commitments: purchases and transport are kept, output and sales fitted again."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.analysis.commitments import Commitments
from solver.analysis.risk.futures import draw_with_delays
from solver.analysis.risk.outcome import Breach, Draw, outcome
from solver.analysis.risk.soft import Penalties, soften
from solver.model.case import Case
from solver.model.demand import demand_at
from solver.planning.formulation import formulate
from solver.planning.program import Basis
from solver.planning.shipments import to_values

_PENALTIES = Penalties(yard=30.0, order=3.0, daily_gap=0.05, deepest_gap=10.0)


@dataclass(frozen=True, eq=False)
class Refitting:
    kept: Commitments
    seed: int
    basis: Basis  # every draw starts from it, so no figure depends on which worker had the draw
    relaxation_gain: float  # of a refit over the plan, with nothing unexpected

    @classmethod
    def of(cls, kept: Commitments, seed: int) -> Refitting:
        """A task."""
        expected, _ = refit(kept, kept.case)
        _, basis = refit(kept, draw_with_delays(kept.case, seed, 0))
        return cls(kept, seed, basis, expected.profit - _as_planned(kept, kept.case).profit)

    def draw(self, number: int) -> Draw:
        """A task. The plan stands if the draw leaves its timber and demand alone and its cash holds."""
        case, plan = self.kept.case, self.kept.plan
        drawn = draw_with_delays(case, self.seed, number)
        same_demand = np.array_equal(demand_at(drawn, plan.prices), demand_at(case, plan.prices))
        if same_demand and np.array_equal(drawn.norms, case.norms):
            draw = _as_planned(self.kept, drawn)
            if not draw.late and not draw.breaches[Breach.CASH]:
                return draw
        return refit(self.kept, drawn, self.basis)[0]


def _as_planned(kept: Commitments, drawn: Case) -> Draw:
    formulation = formulate(drawn, kept.plan.prices)
    return outcome(kept.case, kept.plan.runs, formulation, to_values(formulation, kept.plan))


def refit(kept: Commitments, drawn: Case, basis: Basis | None = None) -> tuple[Draw, Basis]:
    """The outcome of a drawn case, and a basis to start a similar one from."""
    plan = kept.plan
    formulation = formulate(replace(drawn, locks=(), cash_reserve=0.0), plan.prices)
    columns, planned = formulation.columns, to_values(formulation, plan)
    agreed = np.zeros(len(planned), dtype=bool)
    agreed[columns.bought] = agreed[columns.wagons] = True
    soft = soften(formulation, formulation.with_routes(kept.opened), kept.case, plan.runs, _PENALTIES)
    values, basis = soft.solve(basis, agreed, planned)
    return outcome(kept.case, plan.runs, formulation, values), basis
