"""Stage 1 under a ledger: every better plan is checked and offered as soon as it exists."""

from __future__ import annotations

import logging

from solver.model.case import Case, Floats
from solver.model.plan import Plan
from solver.model.run import Result, Stage
from solver.optimize.ledger import Ledger
from solver.optimize.levelled import as_levelled
from solver.optimize.tasks import Planned, full_plan
from solver.planning.formulation import formulate
from solver.planning.improving import has_few_rows
from solver.planning.search import Search, Start
from solver.planning.tuning import TUNING

_SCENARIO_ROUNDS = 1

log = logging.getLogger(__name__)


class StageOne:
    """The expected case at one set of prices, with its weeks spread over the workers."""

    def __init__(self, ledger: Ledger, prices: Floats, start: Start, known: Plan | None = None) -> None:
        self.ledger, self.prices = ledger, prices
        self.search = Search(formulate(ledger.case, prices), ledger, start)
        self.result: Result | None = None
        self._settled = self._searched = False
        self._shown = True  # whether its plans go on the ledger
        if known is not None:
            self.search.set_incumbent(known)
        self._offer()

    @property
    def start(self) -> Start:
        """For other prices or a scenario, which will want routes of their own."""
        return Start(None, self.search.relaxed.basis)

    def _search_on(self) -> None:
        """Every step up to the first bout of the long search, each only once."""
        self._settle()
        if not self._searched:
            self.search.tighten_bound()
            self._offer()
            for _ in self.search.keep_going():
                self._offer()
            self._searched = True

    def _settle(self) -> None:
        """Routes, lots and wagons: the steps that every case needs."""
        if not self._settled:
            self.ledger.enter(Stage.PLAN)
            for _ in self.search.improve_routes(TUNING.route_rounds):
                self._offer()
            self.search.close_gap()
            self._offer()
            self._settled = True

    def search_longer(self, bout: int) -> None:
        """Go on from the best plan for some seconds. Each `bout`, from 0, looks elsewhere and harder."""
        self._search_on()
        self.ledger.enter(Stage.PLAN)
        for _ in self.search.keep_going(bout + 1):
            self._offer()

    def finish(self) -> Result | None:
        """The best plan, levelled."""
        self._search_on()
        if self.result is None:
            return None
        self.ledger.enter(Stage.LEVELLING)
        result = as_levelled(self.result, self._check(self.search.levelled()))
        self.ledger.levelled[result.plan] = result.profit
        return result

    def _check(self, plan: Plan | None) -> Result | None:
        return self.ledger.check(Planned(plan, self.search.bound))

    def _offer(self) -> None:
        result, old = self._check(self.search.plan()), self.result
        # The accounts may show more, since they don't charge for an idle route or an empty wagon.
        if result and result.profit < self.search.profit - 1e-6 * self.search.margin:
            log.error("The programme counts %s where the accounts show %s", self.search.profit, result.profit)
        if result and (old is None or (result.profit, result.bound) != (old.profit, old.bound)):
            self.result = result
            self.ledger.offer(result if self._shown else None)


class Baseline(StageOne):
    """Stage 1 at current prices, which every other plan is measured against."""

    def conclude(self, scenarios: list[Case]) -> None:
        """Make this the run's answer."""
        result = self.finish()
        if result is None:
            return
        self.ledger.profit_at_current_prices, self.ledger.baseline_is_rough = result.profit, False
        self.ledger.offer(result, final=True)
        if scenarios:
            expected = Planned(result.plan, self.search.bound)
            self.ledger.offer(
                plan_scenarios(self.ledger, self.prices, scenarios, self.start, expected), final=True
            )

    def refine(self) -> None:
        """Improve it as a yardstick only, off the convergence chart."""
        self._shown = False
        self.improve()

    def improve(self) -> None:
        """Nobody sees a yardstick's bound, so it is searched on only where that is cheap or likely to pay."""
        self._settle()
        search = self.search
        lost = search.routing.profit - search.profit  # to whole lots, wagons and units
        if has_few_rows(search.formulation.program) or not 0 <= lost <= TUNING.target_gap * search.margin:
            self._search_on()
        self.ledger.baseline_is_rough = False

    def _offer(self) -> None:
        super()._offer()
        self.ledger.profit_at_current_prices = self.result.profit if self.result else None


def plan_scenarios(
    ledger: Ledger,
    prices: Floats,
    scenarios: list[Case],
    starts: Start | list[Start],
    expected: Planned | None = None,
) -> Result | None:
    """Stage 1 for each scenario side by side, and for the expected case unless that is given."""
    ledger.enter(Stage.SCENARIOS, prices)
    basis = (starts if isinstance(starts, Start) else starts[0]).basis
    starts = [starts] * len(scenarios) if isinstance(starts, Start) else starts
    tasks = [(case, prices, start, _SCENARIO_ROUNDS) for case, start in zip(scenarios, starts, strict=True)]
    if expected is None:
        tasks.insert(0, (ledger.case, prices, Start(None, basis), TUNING.route_rounds))
    planned = ledger.map(full_plan, tasks)
    return ledger.check(expected or planned.pop(0), list(zip(scenarios, planned, strict=True)))
