"""Search longer: stage 1 goes on from a run's best plan, at that plan's prices."""

from __future__ import annotations

from dataclasses import replace

from solver.model.run import Result, Stage
from solver.optimize.ledger import Ledger
from solver.optimize.stage_one import StageOne
from solver.planning.search import Start


def search_longer(ledger: Ledger, earlier: Result) -> None:
    ledger.profit_at_current_prices, ledger.baseline_is_rough = earlier.profit_at_current_prices, False
    ledger.enter(Stage.PLAN, earlier.plan.prices)
    ledger.offer(replace(earlier, notes=()), final=True)
    result = StageOne(ledger, earlier.plan.prices, Start(), earlier.plan).finish()
    if result and result.profit > earlier.profit:
        ledger.offer(replace(result, scenarios=earlier.scenarios, gain_range=earlier.gain_range), final=True)
