"""The paper's stage 2: with the plan held fixed, climb revenue less a penalty on sales above demand."""

from __future__ import annotations

import numpy as np

from solver.model.case import Case, Floats
from solver.model.demand import demand_factor
from solver.model.plan import Plan
from solver.model.run import PaperOptions
from solver.pricing.objective import revenue_weights, through_demand
from solver.pricing.paths import Corridor

_MOST_STEPS = 20_000  # a price that nothing holds back would otherwise climb for hours


class PenalisedRevenue:
    def __init__(self, case: Case, plan: Plan, penalty: float) -> None:
        self.case, self.sales, self.penalty = case, plan.sales, penalty
        self.weights = revenue_weights(case, plan.runs)

    def _demand_and_excess(self, prices: Floats) -> tuple[Floats, Floats]:
        demand = self.case.demand * demand_factor(self.case, prices)
        return demand, np.maximum(self.sales - demand, 0.0)

    def value(self, prices: Floats) -> float:
        _, excess = self._demand_and_excess(prices)
        return float((self.weights * prices).sum() - self.penalty * (excess**2).sum())

    def gradient(self, prices: Floats) -> Floats:
        """[k, d] in log prices."""
        demand, excess = self._demand_and_excess(prices)
        worth = 2 * self.penalty * (excess * demand).sum(axis=0)
        return self.weights * prices + through_demand(self.case, prices, worth)


def random_prices(corridor: Corridor, random: np.random.Generator) -> Floats:
    """[k, d] a legal path whose daily changes are drawn evenly within their limit."""
    changes = min(corridor.max_change, 0.5) * random.uniform(-1, 1, corridor.lowest.shape)
    changes[corridor.lowest == corridor.highest] = 0.0
    return corridor.follow(corridor.before[:, None] * np.cumprod(1 + changes, axis=1))


def climb_revenue(case: Case, corridor: Corridor, plan: Plan, options: PaperOptions) -> Floats:
    """[k, d] the prices at which a step no longer gains.

    The raw gradient diverges under the paper's step, so the steps are in daily log price changes, clipped
    to their limits, and scaled so that no price moves by more than the step.
    """
    revenue = PenalisedRevenue(case, plan, options.penalty)
    fall, rise = corridor.log_changes
    lowest, highest, start = (
        np.log(corridor.lowest),
        np.log(corridor.highest),
        np.log(corridor.before)[:, None],
    )
    logs, value = np.log(plan.prices), revenue.value(plan.prices)
    for taken in range(_MOST_STEPS):
        prices, changes = np.exp(logs), np.diff(logs, prepend=start)
        gradient = revenue.gradient(prices)
        gradient[np.where(gradient > 0, logs > highest - 1e-9, logs < lowest + 1e-9)] = 0.0
        # A day's change moves every later price.
        direction = np.cumsum(gradient[:, ::-1], axis=1)[:, ::-1]
        blocked = np.where(direction > 0, changes > rise - 1e-6, changes < fall + 1e-6)
        direction[blocked | (lowest == highest)] = 0.0
        largest = np.abs(prices * np.cumsum(direction, axis=1)).max()
        if largest == 0:
            break
        step = max(options.min_step, options.first_step - options.step_decay * taken)
        changes = np.clip(changes + direction * step / largest, fall, rise)
        trial = np.clip(start + np.cumsum(changes, axis=1), lowest, highest)
        trial_value = revenue.value(np.exp(trial))
        if trial_value <= value:
            break
        logs, value = trial, trial_value
    return corridor.follow(np.exp(logs))
