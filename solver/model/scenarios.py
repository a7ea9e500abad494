"""Random variants of a case."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.case import Case


def draw_scenario(case: Case, seed: int, number: int, stream: int = 0) -> Case:
    """Scenario `number` of a seed: the same whatever else is drawn.

    Different `stream`s are independent, so that a plan's risk is not judged on the scenarios that
    its prices were fitted to.
    """
    random = np.random.default_rng([seed, stream, number])
    fixed_cost = float(random.uniform(case.fixed_cost_min, case.fixed_cost_max))
    demand = case.demand * (1 + case.demand_spread * random.uniform(-1, 1, case.demand.shape))

    drift = np.zeros(case.norms.shape[:2])
    norms, steady = case.norms.copy(), case.recipes.steady_timber
    for day in range(1, case.horizon.days):
        if case.horizon.date(day).day == 1:
            drift = drift + case.norm_drift * random.uniform(-1, 1, drift.shape)
        entered = case.norms[:, :, day] - steady
        drift = np.where(entered > 0, np.maximum(drift, -entered), drift)
        norms[:, :, day] = steady + np.where(entered > 0, entered + drift, 0.0)
    return replace(case, fixed_cost_min=fixed_cost, fixed_cost_max=fixed_cost, demand=demand, norms=norms)
