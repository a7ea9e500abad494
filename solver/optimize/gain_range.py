"""The gain from new prices, worked out again at Elasticity low and at Elasticity high."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.case import Case, Floats
from solver.model.demand import demand_at
from solver.model.gain import Gain, elasticity_range, repriced
from solver.model.run import Result, Stage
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
    sides = ((result.plan.prices, result), (baseline.prices, baseline.result))
    cases = [replace(ledger.case, products=replace(products, elasticity=each)) for each in ends]
    trials = [(case, prices, known) for case in cases for prices, known in sides]
    # At its list price a product's demand is as entered, whatever the elasticity.
    open_trials = [trial for trial in trials if not _is_settled(*trial)]
    tasks = [
        (case, prices, known and known.plan, baseline.start.basis) for case, prices, known in open_trials
    ]
    plans = iter(ledger.map(replan, tasks))
    profits = []
    for case, prices, known in trials:
        accounts = (
            known and known.accounts if _is_settled(case, prices, known) else replayed(case, next(plans))
        )
        profits.append(accounts.profit if accounts else None)
    ledger.best = replace(result, gain_range=(Gain(*profits[:2]), Gain(*profits[2:])))


def _is_settled(case: Case, prices: Floats, known: Result | None) -> bool:
    """Whether the run's own plan at these prices answers for this case too."""
    return known is not None and np.array_equal(demand_at(case, prices), known.accounts.demand)
