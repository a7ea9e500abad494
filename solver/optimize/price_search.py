"""Stage 2 at work: stage 1's linear programmes say what each sale costs, and the descent answers."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.model.case import Case, Floats
from solver.optimize.tasks import Evaluation, evaluate_prices
from solver.planning.price_step import assist, is_affordable
from solver.planning.search import Start
from solver.pricing.descent import descend
from solver.pricing.neighbours import Ceilings, promising_moves
from solver.pricing.objective import Margins, PricedProfit
from solver.pricing.paths import Corridor, turns
from solver.pricing.stairs import Climb, climb
from solver.pricing.tuning import TUNING
from solver.workers import Runner


class PriceSearch:
    """Common prices for one or more `cases`, which differ only as scenarios do.

    The duals jump whenever a limit starts or stops binding, and prices that chased them would never
    settle. So the descent answers their running mean, which converges.
    """

    def __init__(
        self, cases: Sequence[Case], corridor: Corridor, prices: Floats, starts: list[Start], runner: Runner
    ) -> None:
        self.cases, self.corridor, self.runner = list(cases), corridor, runner
        self.prices, self.starts = prices, starts
        self.shortfall = 0.0  # units taken off smooth demand, to leave room for its rounding
        self.profit = -np.inf  # the linear programmes' mean at `prices`
        self.can_assist = len(cases) == 1 and is_affordable(cases[0])  # one small programme holds everything
        self._trial = prices
        self._margins: Margins | None = None
        self._ceilings = Ceilings(cases[0], len(cases))
        self._evaluations = 0
        self._stride = TUNING.short_stride
        self.turn_cost = 0.0  # money, each time a price changes direction

    def restart(self, starts: list[Start]) -> None:
        """Go on from the best prices with other routes, which make earlier profits and duals stale."""
        self.starts, self.profit, self._trial = starts, -np.inf, self.prices
        self._evaluations = min(self._evaluations, 2)

    def descend(self) -> bool:
        """One round on smooth demand. False if no price can give a plan."""
        case = self.cases[0]
        seen = self._evaluate(self._trial, self.shortfall)
        if seen is None:
            return False
        profit, margins = seen
        gained = self._evaluations > 0 and profit > self.profit
        self._stride = min(1.3 * self._stride, 1.0) if gained else TUNING.short_stride
        if profit > self.profit:
            self.prices, self.profit = self._trial, profit
        self._evaluations += 1
        margins = self._blend(margins, 1 / self._evaluations)
        # Early costs are too rough to write any retailer off.
        served = margins.worth_serving(case, self._trial) if self._evaluations > 2 else True
        profit_by_price, smooth = PricedProfit(case, margins, served), self.corridor.without_steps()
        self._trial = descend(profit_by_price, smooth, self._trial, self._stride)
        return True

    def assist(self, steps: int) -> None:
        """Finish the descent with linear steps."""
        case, start = self.cases[0], self.starts[0]
        if not self.can_assist:
            return
        arguments = (case, self.corridor.without_steps(), self.prices, start, steps, self.shortfall)
        prices, margins, basis = self.runner.map(assist, [arguments])[0]
        self.starts = [replace(start, basis=basis)]
        seen = self._evaluate(prices, self.shortfall)
        if margins and seen and seen[0] > self.profit:
            self.prices, self.profit, self._margins = prices, seen[0], margins
            self._trial = prices

    def climb(self, how: Climb) -> None:
        """One round on demand as it is really rounded. A product's new path stays only if it pays."""
        if (now := self._stand()) is None:
            return
        margins = now if how.keep_sales else self._blend(now, TUNING.stairs_share)
        how = replace(how, turn_cost=self.turn_cost * len(self.cases))  # the margins add the cases up
        products = np.flatnonzero((self.corridor.lowest < self.corridor.highest).any(axis=1))
        batches = np.array_split(
            products, min(len(products), 2 * math.ceil(len(products) / 2 / TUNING.products_a_task))
        )
        arguments = [(self.cases[0], self.corridor, margins, self.prices, batch, how) for batch in batches]
        before, proposed = self.prices, self.prices.copy()
        proposed[products] = np.vstack(self.runner.map(climb, arguments))
        taken = self._try(proposed)
        if taken and (how.keep_sales or len(products) * len(self.cases) > TUNING.most_trials):
            return
        other, groups = before if taken else proposed, max(TUNING.most_trials // len(self.cases), 2)
        for group in np.array_split(products, min(len(products), groups)):
            trial = self.prices.copy()
            trial[group] = other[group]
            self._try(trial)

    def nudge(self) -> None:
        """Move list prices by single steps, the most promising first, while that pays."""
        case, before = self.cases[0], -np.inf
        if (margins := self._stand()) is None:
            return
        most = min(TUNING.nudged_weeks // case.horizon.weeks, TUNING.most_nudges)
        while self.profit > before:
            before = self.profit
            for move in promising_moves(case, self.corridor, margins, self.prices):
                margins = self._try(move.apply(self.corridor, self.prices)) or margins
                if len(self._ceilings) > most:
                    return

    def _stand(self) -> Margins | None:
        """Start a round of trials from the nearest legal prices, with demand as it is really rounded."""
        self.prices = self.corridor.follow(self.prices)
        if (seen := self._evaluate(self.prices, None)) is None:
            return None
        self._ceilings = Ceilings(self.cases[0], len(self.cases))
        self._ceilings.add(self.prices, *seen)
        self.profit, margins = seen
        return margins

    def _try(self, prices: Floats) -> Margins | None:
        """Move to these prices, and give their margins, if they gain more than their extra turns cost."""
        to_beat = self.profit + self.turn_cost * (turns(prices) - turns(self.prices))
        if not self._ceilings.may_beat(prices, to_beat) or (seen := self._evaluate(prices, None)) is None:
            return None
        self._ceilings.add(prices, *seen)
        if seen[0] <= to_beat:
            return None
        self.prices, (self.profit, margins) = prices, seen
        return margins

    def _blend(self, margins: Margins, share: float) -> Margins:
        if (old := self._margins) is not None:
            margins = replace(
                margins,
                cost=old.cost + share * (margins.cost - old.cost),
                weight=old.weight + share * (margins.weight - old.weight),
                cash_worth=old.cash_worth + share * (margins.cash_worth - old.cash_worth),
            )
        self._margins = margins
        return margins

    def _evaluate(self, prices: Floats, shortfall: float | None) -> tuple[float, Margins] | None:
        """Mean profit and margins. A scenario that no price can save has no say in the prices."""
        arguments = [
            (case, prices, start, shortfall) for case, start in zip(self.cases, self.starts, strict=True)
        ]
        evaluations: list[Evaluation | None] = self.runner.map(evaluate_prices, arguments)
        self.starts = [
            each.start if each else start for each, start in zip(evaluations, self.starts, strict=True)
        ]
        found = [each for each in evaluations if each]
        if not found:
            return None
        silent = replace(found[0].margins, demand=0 * found[0].margins.demand, sold=0 * found[0].margins.sold)
        margins = Margins.side_by_side([each.margins if each else silent for each in evaluations])
        return float(np.mean([each.profit for each in found])), margins
