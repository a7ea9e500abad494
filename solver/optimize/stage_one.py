"""Stage 1 under a ledger: every better plan is checked and offered as soon as it exists."""

from __future__ import annotations

from dataclasses import replace

from solver.language import msg
from solver.model.case import Case, Floats
from solver.model.plan import Plan
from solver.model.run import Result, Stage
from solver.optimize.ledger import Ledger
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
        self.improved = False
        self._shown = True  # whether its plans go on the ledger
        if known is not None:
            self.search.set_incumbent(known)
        self._offer()

    @property
    def start(self) -> Start:
        """For other prices or a scenario, which will want routes of their own."""
        return Start(None, self.search.relaxed.basis)

    def improve(self) -> None:
        if self.improved:
            return
        self.ledger.enter(Stage.PLAN)
        for _ in self.search.improve_routes(TUNING.route_rounds):
            self._offer()
        self.search.close_gap()
        self._offer()
        for _ in self.search.keep_going():
            self._offer()
        self.improved = True

    def search_longer(self, bout: int) -> None:
        """Go on from the best plan for some seconds. Each `bout`, from 0, looks elsewhere and harder."""
        self.improve()
        self.ledger.enter(Stage.PLAN)
        for _ in self.search.keep_going(bout + 1):
            self._offer()

    def finish(self) -> Result | None:
        """The best plan, levelled."""
        if self.result is self.ledger.best and not is_small_network(self.search.formulation):
            # The search ahead is long, and Stop or the time limit should find a plan fit to use.
            self.ledger.offer(self._levelled(), final=True)
        self.improve()
        return self._levelled()

    def _levelled(self) -> Result | None:
        if self.result is None:
            return None
        self.ledger.enter(Stage.LEVELLING)
        result = self._check(self.search.levelled()) or self.result
        if (cost := self.result.profit - result.profit) >= 1:
            note = msg("Evening out the daily output cost {cost:,.0f} of profit.", cost=cost)
            return replace(result, notes=(note,))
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
