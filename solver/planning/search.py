"""Stage 1 from start to finish: relax, choose routes, round, and prove what can be proven."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from solver.model.case import Flags, Floats
from solver.model.plan import Plan
from solver.planning.cbc import solve_lp, solve_milp
from solver.planning.formulation import Formulation
from solver.planning.levelling import level
from solver.planning.program import Basis, Outcome, Solution
from solver.planning.repair import find_any_plan
from solver.planning.rounding import round_to_whole
from solver.planning.routes import Routing, adopt, close_idle, evaluate, search_windows
from solver.planning.shipments import to_plan, to_values
from solver.planning.weeks import Proposals, is_small_network, propose_routes, week_worth
from solver.workers import Runner

T = TypeVar("T")

# All as shares of the profit.
TARGET_GAP = 1e-3
_WEEKS_GAP = 1e-4  # what the single weeks, all together, may leave unproven
_WIDER_WINDOWS_GAP = 3e-3  # below this, what is left is mostly the bound's own slack
_STALLED = 2e-4  # a round that gains less is the last
_LEVELLING = 4e-4

_MOST_WINDOWS = 12
_FEW_WHOLE_COLUMNS = 250  # up to which CBC usually closes the gap in a second or two
_NODES_TO_CLOSE, _NODES_FOR_ONE_WEEK = 200, 5000


@dataclass(frozen=True, eq=False)
class Start:
    """What an earlier solve of a similar programme leaves for the next."""

    opened: Flags | None = None  # [e, w]
    basis: Basis | None = None


class Search:
    """One search at fixed prices. All solving is done in the runner's tasks."""

    def __init__(self, formulation: Formulation, runner: Runner, start: Start) -> None:
        self.formulation, self.runner = formulation, runner
        self.relaxed, self.routing = self._call(_relax, start)
        self.bound = self.relaxed.bound  # -inf once it is proven that there is no plan
        self._values: Floats | None = None  # the best whole solution
        self._profit = -np.inf
        self._rounded: Routing | None = None
        self._repaired = False

    @property
    def start(self) -> Start:
        return Start(self.routing.opened, self.routing.solution.basis or self.relaxed.basis)

    def set_incumbent(self, plan: Plan) -> None:
        """Know of a plan that is valid at these prices."""
        self._keep(to_values(self.formulation, plan))

    def plan(self) -> Plan | None:
        """Round the best routing, and return the best whole plan so far."""
        if self.routing.solution.found and not np.isclose(
            self.routing.profit, self._rounded.profit if self._rounded else np.nan, rtol=1e-9
        ):
            self._round(thorough=False)
        if self._values is None:
            self._repair()
        return None if self._values is None else to_plan(self.formulation, self._values)

    def improve_routes(self, rounds: int) -> Iterator[None]:
        """Better the routing and the bound. Yields whenever `plan` may have something better."""
        if not self.routing.solution.found:
            self._repair()
        duals = best_duals = self.relaxed.duals
        tightest = None
        for number in range(rounds):
            if not self.routing.solution.found or self._is_within(_WEEKS_GAP, self.routing.profit):
                return
            before, start = self.routing.profit, self.routing.solution.values
            proposals = propose_routes(self.formulation, duals, start, _WEEKS_GAP * abs(before), self.runner)
            if tightest is None or proposals.bound < tightest.bound:
                tightest, best_duals = proposals, duals
            self.bound = min(self.bound, proposals.bound)
            self.routing = self._call(adopt, self.routing, proposals)
            yield
            enough = _WIDER_WINDOWS_GAP if number else TARGET_GAP
            if self._is_within(enough, self.routing.profit) or not is_small_network(self.formulation):
                return
            self._search_windows(tightest, width=number + 1)
            yield
            stalled = self.routing.profit - before < _STALLED * abs(before)
            if stalled or self._is_within(TARGET_GAP, self.routing.profit):
                return
            duals = 0.7 * best_duals + 0.3 * self.routing.solution.duals

    def close_gap(self) -> None:
        """Take more care over whole lots, and hand a small programme to CBC whole."""
        formulation, columns = self.formulation, self.formulation.columns
        if self._values is None or self._is_within(0, self._profit):
            return
        if formulation.case.lots.whole.any() and self.routing.solution.found:
            self._round(thorough=True)
        # Sales and loads are a network flow, which has a whole optimum once output is whole.
        program = formulation.program.whole_only(columns.runs, columns.opened, columns.bought)
        one_week = formulation.case.horizon.weeks == 1
        if not one_week and (program.integer & (program.lower < program.upper)).sum() > _FEW_WHOLE_COLUMNS:
            return
        nodes = _NODES_FOR_ONE_WEEK if one_week else _NODES_TO_CLOSE
        (solution,) = self.runner.map(solve_milp, [(program, 0.0, nodes, self._values)])
        if solution.found:
            self.bound = min(self.bound, solution.bound)
            decided = np.flatnonzero(program.integer)
            rest = formulation.program.fixed(decided, solution.values[decided])
            (solution,) = self.runner.map(solve_milp, [(rest, 0.0, nodes)])
            self._keep(solution.values if solution.found else None)

    def levelled(self) -> Plan:
        """The best plan, once there is one, with its output evened out."""
        budget = _LEVELLING * abs(self._profit)
        if not self.formulation.case.made_is_sold or not self.formulation.case.whole_units:
            return to_plan(self.formulation, self._values)
        return to_plan(self.formulation, self._call(level, self._values, self.start.basis, budget))

    def _round(self, thorough: bool) -> None:
        self._rounded, program = self.routing, self.formulation.with_routes(self.routing.opened)
        self._keep(self._call(round_to_whole, program, self.routing.solution, thorough))

    def _search_windows(self, proposals: Proposals, width: int) -> None:
        formulation, routing = self.formulation, self.routing
        regret = proposals.worth - week_worth(formulation, proposals.priced, routing.solution.values)
        self.routing = search_windows(formulation, routing, regret, width, _MOST_WINDOWS, self.runner)

    def _repair(self) -> None:
        if self._repaired or not self.relaxed.found:
            return
        self._repaired = True
        solution = self._call(find_any_plan, TARGET_GAP * abs(self.relaxed.objective))
        if solution.outcome is Outcome.INFEASIBLE:
            self.bound = -np.inf
        elif solution.found:
            self._keep(solution.values)
            if not self.routing.solution.found:
                self.routing = self._call(evaluate, self.formulation.routes_used(solution.values), None)

    def _keep(self, values: Floats | None) -> None:
        if values is not None and (profit := self.formulation.program.objective(values)) > self._profit:
            self._values, self._profit = values, profit

    def _is_within(self, gap: float, profit: float) -> bool:
        return self.bound - profit <= (gap + 1e-13) * abs(profit)

    def _call(self, task: Callable[..., T], *arguments: Any) -> T:
        return self.runner.map(task, [(self.formulation, *arguments)])[0]


def _relax(formulation: Formulation, start: Start) -> tuple[Solution, Routing]:
    """The relaxation, and the better of two routings: every route that it touches, and the start's."""
    relaxed = solve_lp(formulation.program, start.basis)
    if not relaxed.found:
        return relaxed, Routing(np.zeros(formulation.columns.opened.shape, dtype=bool), relaxed)
    routings = [evaluate(formulation, formulation.routes_used(relaxed.values), relaxed.basis)]
    if start.opened is not None:
        routings.append(evaluate(formulation, start.opened, start.basis))
    return relaxed, close_idle(formulation, max(routings, key=lambda routing: routing.profit))
