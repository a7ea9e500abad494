"""The gain from new prices, worked out again at Elasticity low and at Elasticity high."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.demand import demand_at
from solver.model.gain import Gain, elasticity_range, repriced
from solver.model.run import Stage
from solver.optimize.ledger import Ledger, replayed
from solver.optimize.stage_one import Baseline
from solver.optimize.tasks import replan


def add_gain_range(ledger: Ledger, baseline: Baseline) -> None:
    """Put the range on the ledger's final plan, whose prices are new, if it has any width."""
    result, products = ledger.best, ledger.case.products
    if result is None:
        return
    ends = elasticity_range(products)
    if not (repriced(ledger.case, result.plan.prices) & (ends[0] != ends[1])).any():
        return
    ledger.enter(Stage.GAIN_RANGE)
    cases = [replace(ledger.case, products=replace(products, elasticity=each)) for each in ends]
    tasks = [(case, result.plan.prices, result.plan) for case in cases]
    # At its list price a product's demand is as entered, whatever the elasticity.
    known = baseline.result
    same = known and all(
        np.array_equal(demand_at(case, baseline.prices), known.accounts.demand) for case in cases
    )
    # A quick plan falls short on lots and wagons, so there the current prices get a quick plan too.
    settled = same and not ledger.case.lots.whole.any() and not ledger.case.network.wagon_cost.any()
    if not settled:
        tasks += [
            (case, baseline.prices, known.plan if known else None) for case in cases[: 1 if same else 2]
        ]
    plans = ledger.map(replan, [(*task, baseline.start.basis) for task in tasks])
    accounts = [replayed(task[0], plan) for task, plan in zip(tasks, plans, strict=True)]
    low, high, *current = (each.profit if each else None for each in accounts)
    if known and same and current in ([], [None]):
        current = [known.profit]
    ledger.best = replace(result, gain_range=(Gain(low, current[0]), Gain(high, current[-1])))
