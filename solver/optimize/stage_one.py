"""Stage 1 under a ledger: every better plan is checked and offered as soon as it exists."""

from __future__ import annotations

from solver.model.case import Case, Floats
from solver.model.plan import Plan
from solver.model.run import Result, Stage
from solver.optimize.ledger import Ledger
from solver.optimize.levelled import as_levelled
from solver.optimize.tasks import Planned, full_plan
from solver.planning.formulation import formulate
from solver.planning.search import Search, Start
from solver.planning.tuning import TUNING
from solver.planning.weeks import is_small_network

_SCENARIO_ROUNDS = 1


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

    def improve(self) -> None:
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
        self.improve()
        self.ledger.enter(Stage.PLAN)
        for _ in self.search.keep_going(bout + 1):
            self._offer()

    def finish(self) -> Result | None:
        """The best plan, levelled."""
        self.improve()
        if self.result is None:
            return None
        self.ledger.enter(Stage.LEVELLING)
        result = as_levelled(self.result, self._check(self.search.levelled()))
        self.ledger.levelled.add(result.plan)
        return result

    def _check(self, plan: Plan | None) -> Result | None:
        return self.ledger.check(Planned(plan, self.search.bound))

    def _offer(self) -> None:
        result, old = self._check(self.search.plan()), self.result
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
        self.ledger.profit_at_current_prices = result.profit
        self.ledger.offer(result, final=True)
        if scenarios:
            expected = Planned(result.plan, self.search.bound)
            self.ledger.offer(
                plan_scenarios(self.ledger, self.prices, scenarios, self.start, expected), final=True
            )

    def refine(self) -> None:
        """Improve it as a yardstick only, off the convergence chart."""
        self._shown = False
        self._settle()
        self.ledger.baseline_is_rough = False
        # A large network's bound is dear, and only of use here if rounding has left something to find.
        search = self.search
        lost = search.routing.profit - search.profit
        if is_small_network(search.formulation) or not 0 <= lost <= TUNING.target_gap * abs(search.profit):
            self.improve()

    def improve(self) -> None:
        super().improve()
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
