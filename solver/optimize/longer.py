"""Search longer: stage 1 goes on from a run's best plan, at that plan's prices."""

from __future__ import annotations

from dataclasses import replace

from solver.language import msg
from solver.model.run import Result, Stage
from solver.optimize.ledger import Ledger
from solver.optimize.stage_one import StageOne
from solver.planning.search import Start

_BOUTS_A_REQUEST = 2


def take_up(ledger: Ledger, earlier: Result) -> None:
    """Go on from the result of another run."""
    ledger.best, ledger.baseline_is_rough = replace(earlier, notes=()), False
    ledger.profit_at_current_prices = earlier.profit_at_current_prices
    ledger.levelled[earlier.plan] = earlier.profit
    ledger.enter(Stage.PLAN, earlier.plan.prices)
    search_longer(ledger, None, _BOUTS_A_REQUEST)


def search_longer(ledger: Ledger, stage_one: StageOne | None, bouts: int = 0) -> None:
    """Search for so many `bouts`, and then while the gap is wide and a time limit has time left.

    `stage_one` is the search that found the ledger's plan, if that is still at hand.
    """
    earlier, limit = ledger.best, ledger.options.time_limit or 0.0
    if earlier is None or not (bouts or (earlier.far_from_bound and ledger.seconds < limit)):
        return
    best, at_current_prices = earlier, ledger.profit_at_current_prices == earlier.profit
    try:
        stage_one = stage_one or StageOne(ledger, earlier.plan.prices, Start(), earlier.plan)
        while bouts > 0 or (best.far_from_bound and ledger.seconds < limit):
            stage_one.search_longer(best.bouts)
            best, bouts = replace(_better(best, stage_one.finish()), bouts=best.bouts + 1), bouts - 1
            ledger.best = best
    finally:  # a bout that is cut short may have left a better plan on the ledger
        ledger.best = best = _better(best, ledger.best)
        if at_current_prices:
            ledger.profit_at_current_prices = best.profit
        elif ledger.profit_at_current_prices is not None and best.profit > earlier.profit:
            ledger.notes.append(
                msg("Only the new prices were searched longer, so the gain may be overstated.")
            )


def _better(old: Result, new: Result | None) -> Result:
    """`old` with the better plan and the tighter bound of the two, which are at the same prices."""
    if new is None:
        return old
    best = new if new.profit > old.profit else old
    bounds = [each.bound for each in (old, new) if each.bound is not None and each.bound >= best.profit]
    return replace(
        old, plan=best.plan, accounts=best.accounts, notes=best.notes, bound=min(bounds, default=None)
    )
