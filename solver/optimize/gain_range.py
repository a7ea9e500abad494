"""The gain from new prices, worked out again at Elasticity low and at Elasticity high."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.demand import demand_at
from solver.model.gain import Gain, elasticity_range, has_range
from solver.model.run import Stage
from solver.optimize.ledger import Ledger, replayed
from solver.optimize.stage_one import StageOne
from solver.optimize.tasks import replan
from solver.pricing.paths import current_prices


def add_gain_range(ledger: Ledger, baseline: StageOne | None = None, last: StageOne | None = None) -> None:
    """Put the range on the ledger's final plan, if that has new prices and no range yet.

    `baseline` and `last` are the run's searches at the current prices and at the new ones, if it has them.
    """
    case, result, current = ledger.case, ledger.best, current_prices(ledger.case)
    if result is None or result.gain_range or np.array_equal(result.plan.prices, current):
        return
    if not has_range(case, result.plan.prices):
        return
    ledger.enter(Stage.GAIN_RANGE)
    products, known = case.products, baseline.result if baseline else None
    ends = [replace(case, products=replace(products, elasticity=each)) for each in elasticity_range(products)]
    sides = [(result.plan.prices, result.plan, last or baseline)]
    # At its list price a product's demand is as entered, whatever the elasticity.
    if not (known and all(np.array_equal(demand_at(end, current), known.accounts.demand) for end in ends)):
        sides.append((current, (known or result).plan, baseline))
    tasks = [
        (end, prices, like, search.start.basis if search else None, result.gap or 0.0)
        for prices, like, search in sides
        for end in ends
    ]
    accounts = [replayed(task[0], plan) for task, plan in zip(tasks, ledger.map(replan, tasks), strict=True)]
    profits = [each.profit if each else None for each in accounts]
    at_current = profits[2:] or [ledger.profit_at_current_prices] * 2
    ledger.best = replace(result, gain_range=tuple(map(Gain, profits, at_current)))
