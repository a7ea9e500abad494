"""The default method: descend on smooth demand, settle the routes, descend again, then climb the stairs."""

from __future__ import annotations

import numpy as np

from solver.language import msg
from solver.model.case import WEEK, Case, Floats, PriceList
from solver.model.run import Result, Stage
from solver.optimize.ledger import Ledger, rank
from solver.optimize.price_search import PriceSearch
from solver.optimize.stage_one import Baseline, StageOne, plan_scenarios
from solver.optimize.tasks import choose_routes, quick_plan
from solver.planning.margins import Outlined
from solver.planning.search import Start
from solver.pricing.paths import Corridor
from solver.pricing.stairs import Climb
from solver.pricing.tuning import TUNING

_RANDOM_TURNS_A_WEEK = 2 / 3


class BestMethod:
    """With `scenarios`, the prices are common to them and the expected case only follows."""

    def __init__(self, ledger: Ledger, baseline: Baseline, legal: Corridor, scenarios: list[Case]) -> None:
        self.ledger, self.baseline, self.scenarios = ledger, baseline, scenarios
        cases = scenarios or [ledger.case]
        starts = [baseline.start] * len(cases)
        self.search = PriceSearch(cases, legal, baseline.prices, starts, ledger)
        # A list's few prices make a linear step as cheap as a round of descent, and it goes much further.
        self.by_steps = ledger.case.price_list is not PriceList.DAILY and self.search.can_assist
        self.checks_are_cheap = (
            self.search.can_assist and ledger.case.lots.whole.sum() <= TUNING.few_whole_lots
        )
        self.unrouted = baseline.start  # the last start before routes were chosen
        self.stage_one: StageOne | None = None
        self.checked: Result | None = None  # the best plan at other prices than the current ones

    def run(self) -> StageOne | None:
        """Leave the ledger with its final plan, if there is any. Returns the last search at new prices."""
        ledger, baseline = self.ledger, self.baseline
        at_current_prices = self._check() if self.scenarios else None
        result = self._plan() if self._move_prices() else None
        if _beats(result, at_current_prices or baseline.result):
            ledger.offer(result, final=True)
        baseline.refine()
        if not _beats(result, at_current_prices or baseline.result):
            ledger.notes.append(msg("No prices were found that earn more than the current ones."))
            baseline.conclude(self.scenarios)
        elif baseline.result is None:
            ledger.notes.append(msg("No plan was found at current prices; these prices allow one."))
        return self.stage_one

    def _move_prices(self) -> bool:
        search, rescue = self.search, self.baseline.result is None
        if rescue:
            search.shortfall = 1.0
        if not self._descend(TUNING.list_rounds if self.by_steps else TUNING.open_rounds):
            return False
        if rescue or self.by_steps:
            search.assist(2 * TUNING.linear_steps)
        if self.checks_are_cheap or not search.can_assist:  # or much of a long search is still ahead
            self._checkpoint()
        self._choose_routes()
        self._descend(1 if self.by_steps else TUNING.routed_rounds)
        search.assist(TUNING.linear_steps)
        self._climb()
        return True

    def _descend(self, rounds: int) -> bool:
        for _ in range(rounds):
            self.ledger.enter(Stage.PRICES, self.search.prices)
            if not self.search.descend():
                return False
        return True

    def _climb(self) -> None:
        """From smooth demand and prices to whole units and whole steps."""
        search, case = self.search, self.ledger.case
        random_turns = _RANDOM_TURNS_A_WEEK * search.prices[:, ::WEEK].size
        search.turn_cost = TUNING.turns_share * abs(search.profit) / random_turns
        # With no rounding of demand there are only the prices' steps to climb, and nudges do that better.
        rounds = None if case.whole_units else 0 if self.by_steps else TUNING.stairless_rounds
        for reach in TUNING.stair_reaches[:rounds]:
            self.ledger.enter(Stage.PRICES, search.prices)
            search.climb(Climb(-reach, reach))
            if case.whole_units and self.checks_are_cheap:
                self._checkpoint()
        if self.by_steps:
            self.ledger.enter(Stage.PRICES, search.prices)
            search.nudge()
        search.climb(Climb(*TUNING.fit_shifts, keep_sales=True))
        self._checkpoint()

    def _choose_routes(self) -> None:
        self.ledger.enter(Stage.PLAN)
        search = self.search
        self.unrouted = search.starts[0]
        each = zip(search.cases, search.starts, strict=True)
        tasks = [(case, search.prices, start, search.shortfall) for case, start in each]
        if self.scenarios:
            search.restart(self.ledger.map(choose_routes, [(*task, 1) for task in tasks]))
        else:
            search.restart([choose_routes(*tasks[0], 2, self.ledger)])

    def _check(self) -> Result | None:
        """Turn the prices so far into a checked plan, for Stop and for the convergence chart."""
        search = self.search
        prices = search.corridor.follow(search.prices)
        tasks = [(case, prices, start) for case, start in zip(search.cases, search.starts, strict=True)]
        if self.scenarios:
            tasks.insert(0, (self.ledger.case, prices, Start(None, search.starts[0].basis)))
        expected, *others = self.ledger.map(quick_plan, tasks)
        result = self.ledger.check(expected, list(zip(self.scenarios, others, strict=True)))
        self.ledger.offer(result)
        return result

    def _checkpoint(self) -> None:
        result = self._check()
        if _beats(result, self.checked):
            self.checked = result

    def _plan(self) -> Result | None:
        """Stage 1 in full at the best prices."""
        checked, starts = self.checked, self.search.starts
        prices = _rest_unsold(checked, self.baseline.prices) if checked else self.search.prices
        if self.scenarios:
            return plan_scenarios(self.ledger, prices, self.scenarios, starts) or checked
        # With its wagons held, a programme's basis is far from the relaxation's.
        start = self.unrouted if isinstance(starts[0], Outlined) else starts[0]
        self.stage_one = StageOne(self.ledger, prices, start, checked.plan if checked else None)
        return self.stage_one.finish()


def _beats(result: Result | None, other: Result | None) -> bool:
    return result is not None and (other is None or rank(result) > rank(other))


def _rest_unsold(result: Result, current: Floats) -> Floats:
    """The result's prices, but the current ones for a product that is never sold."""
    plans = [result.plan, *(each.plan for each in result.scenarios if each.plan)]
    sold = np.any([plan.sales.any(axis=(0, 2)) for plan in plans], axis=0)
    return np.where(sold[:, None], result.plan.prices, current)
