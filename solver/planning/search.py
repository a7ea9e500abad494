"""Stage 1 from start to finish: relax, choose routes, round, improve, and prove what can be proven."""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

from solver.model.case import Flags, Floats
from solver.model.plan import Plan
from solver.planning.cbc import solve_lp, solve_milp
from solver.planning.formulation import Formulation
from solver.planning.levelling import level
from solver.planning.neighbourhoods import Neighbourhoods, ladder, with_whole_numbers_of
from solver.planning.outline import settle_well
from solver.planning.program import Basis, Outcome, Program, Solution
from solver.planning.repair import find_any_plan, with_dear_slack
from solver.planning.rounding import complete, round_from, round_to_whole
from solver.planning.routes import Routing, adopt, close_idle, evaluate, search_windows
from solver.planning.shipments import to_plan, to_values
from solver.planning.tuning import TUNING
from solver.planning.weeks import Proposals, is_small_network, propose_routes, week_worth
from solver.workers import Runner

T = TypeVar("T")

log = logging.getLogger(__name__)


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
        self.incumbent: Floats | None = None  # the best whole solution
        self.profit = -np.inf  # the incumbent's
        self._outline: Solution | None = None  # the best one that has been searched
        self._rounded: Routing | None = None
        self._may_repair = self.relaxed.found

    @property
    def start(self) -> Start:
        return Start(self.routing.opened, self.routing.solution.basis or self.relaxed.basis)

    def set_incumbent(self, plan: Plan) -> None:
        """Start from a plan that is valid at these prices."""
        self._keep(to_values(self.formulation, plan))

    def plan(self) -> Plan | None:
        """Round the best routing, and return the best whole plan so far."""
        self._round()
        if self.incumbent is None:
            self._repair()
        return None if self.incumbent is None else to_plan(self.formulation, self.incumbent)

    def improve_routes(self, rounds: int) -> Iterator[None]:
        """Better the routing and the bound. Yields whenever `plan` may have something better."""
        if not self.routing.solution.found:
            self._repair()
        duals = best_duals = self.relaxed.duals
        tightest = None
        for number in range(rounds):
            if not self.routing.solution.found or self._is_within(TUNING.weeks_gap, self._routed_profit):
                return
            before, start = self.routing.profit, self.routing.solution.values
            gap = TUNING.weeks_gap * abs(before)
            proposals = propose_routes(self.formulation, duals, start, gap, self.runner)
            if tightest is None or proposals.bound < tightest.bound:
                tightest, best_duals = proposals, duals
            self.bound = min(self.bound, proposals.bound)
            if self.formulation.columns.wagons.size:
                return  # its routes are chosen with its wagons, in `close_gap`
            self.routing = self._call(adopt, self.routing, proposals)
            yield
            enough = TUNING.wider_windows_gap if number else TUNING.target_gap
            if self._is_within(enough, self.routing.profit) or not is_small_network(self.formulation):
                return
            self._search_windows(tightest, width=number + 1)
            yield
            stalled = self.routing.profit - before < TUNING.stalled * abs(before)
            if stalled or self._is_within(TUNING.target_gap, self.routing.profit):
                return
            duals = 0.7 * best_duals + 0.3 * self.routing.solution.duals

    def close_gap(self) -> None:
        """Take more care over whole lots and wagons, and hand a small programme to CBC in one piece."""
        formulation = self.formulation
        if self._is_within(0, self.profit):
            return
        if self.routing.solution.found and (
            formulation.case.lots.whole.any() or formulation.columns.wagons.size
        ):
            solution = self.relaxed if formulation.columns.wagons.size else self.routing.solution
            self._adopt_outline(self._call(settle_well, self.routing.opened, solution))
        one_week = formulation.case.horizon.weeks == 1
        if self.incumbent is not None and (
            one_week or _is_small(formulation.program.whole_only(formulation.decisions))
        ):
            self._solve_whole(TUNING.one_week_nodes if one_week else TUNING.closing_nodes)

    def keep_going(self, bout: int = 0) -> Iterator[None]:
        """Search neighbourhoods until that stalls: of the outline, then of the units too.

        Each later `bout` draws others, and gives CBC more nodes. Yields as `improve_routes` does.
        """
        if self.incumbent is None or self._is_good_enough(self.profit, bout):
            return
        formulation = self.formulation
        for number, whole in enumerate(ladder(formulation)):
            program = formulation.program.whole_only(whole)
            (best,) = self.runner.map(with_whole_numbers_of, [(program, self.incumbent, self.relaxed)])
            if number == 0 and self._outline and self._outline.objective > best.objective:
                best = self._outline
            if not best.found:
                continue
            # If rounding loses more than this rung could still gain, the next is the place to look.
            if best.objective - self.profit < self.bound - best.objective:
                best = self._search(program, best, bout)
                log.debug("Rung %d: %.0f", number, best.objective)
                if best.objective > self.profit + TUNING.window_gap * self._margin:
                    self._keep(self._call(round_from, whole, best))
                    yield
            if best.objective - self.profit <= TUNING.stalled * self._margin or self._is_good_enough(
                self.profit, bout
            ):
                return

    def levelled(self) -> Plan:
        """The best plan, once there is one, with its output evened out."""
        if not self.formulation.case.made_is_sold or not self.formulation.case.whole_units:
            return to_plan(self.formulation, self.incumbent)
        budget = TUNING.levelling_allowance * abs(self.profit)
        return to_plan(self.formulation, self._call(level, self.incumbent, self.start.basis, budget))

    @property
    def _routed_profit(self) -> float:
        return self.profit if self.formulation.columns.wagons.size else self.routing.profit

    @property
    def _margin(self) -> float:
        return max(abs(self.relaxed.objective - self.formulation.program.constant), 1.0)

    def _search(self, program: Program, incumbent: Solution, bout: int) -> Solution:
        neighbourhoods = Neighbourhoods(self.formulation, program, bout, TUNING.window_nodes * (1 + bout))
        stalls = 0
        if _is_small(program):
            nodes = TUNING.whole_nodes * (1 + bout)
            gap = TUNING.window_gap * self._margin
            (found,) = self.runner.map(solve_milp, [(program, gap, nodes, incumbent.values)])
            if found.found:
                self.bound = min(self.bound, found.bound)
                (again,) = self.runner.map(with_whole_numbers_of, [(program, found.values, incumbent)])
                incumbent = again if again.objective > incumbent.objective else incumbent
                log.debug("In one piece: %.0f of at most %.0f", incumbent.objective, self.bound)
                if found.outcome is Outcome.SOLVED:
                    return incumbent
        for _ in range(TUNING.most_rounds):
            close = self._is_within(TUNING.wide_gap, incumbent.objective)
            patience = TUNING.patience if close else TUNING.wide_patience
            if (
                neighbourhoods.exhausted
                or stalls >= patience
                or self._is_good_enough(incumbent.objective, bout)
            ):
                break
            before = incumbent.objective
            incumbent = neighbourhoods.improve(incumbent, TUNING.window_gap * self._margin, self.runner)
            stalls = 0 if incumbent.objective - before > TUNING.stalled * self._margin else stalls + 1
            log.debug("Neighbourhoods of %s: %.0f", neighbourhoods.sizes.round(), incumbent.objective)
        return incumbent

    def _solve_whole(self, nodes: int) -> None:
        program = self.formulation.program.whole_only(self.formulation.decisions)
        (solution,) = self.runner.map(solve_milp, [(program, 0.0, nodes, self.incumbent)])
        if solution.found:
            self.bound = min(self.bound, solution.bound)
            self._complete(solution)

    def _round(self) -> None:
        rounded = self._rounded.profit if self._rounded else np.nan
        if self.routing.solution.found and not np.isclose(self.routing.profit, rounded, rtol=1e-9):
            self._rounded, program = self.routing, self.formulation.with_routes(self.routing.opened)
            self._keep(self._call(round_to_whole, program, self.routing.solution))

    def _adopt_outline(self, outline: Solution) -> None:
        if outline.found and (self._outline is None or outline.objective > self._outline.objective):
            self._outline = outline
            if outline.objective > self.profit:
                self._keep(self._call(round_from, self.formulation.outline, outline))

    def _complete(self, solution: Solution) -> None:
        if solution.objective > self.profit:
            whole = self._call(complete, solution.values)
            self._keep(whole.values if whole.found else None)

    def _search_windows(self, proposals: Proposals, width: int) -> None:
        formulation, routing = self.formulation, self.routing
        regret = proposals.worth - week_worth(formulation, proposals.priced, routing.solution.values)
        self.routing = search_windows(formulation, routing, regret, width, self.runner)

    def _repair(self) -> None:
        if not self._may_repair:
            return
        self._may_repair = False
        self._keep(self._search_with_slack())
        if self.incumbent is None:
            solution = self._call(find_any_plan, TUNING.target_gap * abs(self.relaxed.objective))
            self._keep(solution.values if solution.found else None)
            if solution.outcome is Outcome.INFEASIBLE:
                self.bound = -np.inf
        if self.incumbent is not None and not self.routing.solution.found:
            self.routing = self._call(evaluate, self.formulation.routes_used(self.incumbent), None)

    def _search_with_slack(self) -> Floats | None:
        """The same search on a programme whose rules may be broken, until it breaks none."""
        loose, size = (
            Search(with_dear_slack(self.formulation), self.runner, self.start),
            len(self.relaxed.values),
        )
        loose._may_repair = False

        def steps() -> Iterator[None]:
            yield from loose.improve_routes(1)
            yield
            yield loose.close_gap()
            yield from loose.keep_going()

        for _ in steps():
            loose._round()
            if loose.incumbent is not None and self.formulation.program.allows(loose.incumbent[:size]):
                return loose.incumbent[:size]
        return None

    def _keep(self, values: Floats | None) -> None:
        if values is not None and (profit := self.formulation.program.objective(values)) > self.profit:
            self.incumbent, self.profit = values, profit

    def _is_within(self, gap: float, profit: float) -> bool:
        return profit > -np.inf and self.bound - profit <= (gap + 1e-13) * abs(profit)

    def _is_good_enough(self, profit: float, bout: int) -> bool:
        near = not bout and self.bound - profit <= TUNING.margin_gap * self._margin
        return self._is_within(TUNING.wide_gap if near else 0.0, profit)

    def _call(self, task: Callable[..., T], *arguments: Any) -> T:
        return self.runner.map(task, [(self.formulation, *arguments)])[0]


def _is_small(program: Program) -> bool:
    return program.undecided.sum() <= TUNING.small_programme and len(program.row_lower) <= TUNING.small_rows


def _relax(formulation: Formulation, start: Start) -> tuple[Solution, Routing]:
    """The relaxation, and the better of two routings: every route that it touches, and the start's."""
    relaxed = solve_lp(formulation.program, start.basis)
    if not relaxed.found:
        return relaxed, Routing(np.zeros(formulation.columns.opened.shape, dtype=bool), relaxed)
    routings = [evaluate(formulation, formulation.routes_used(relaxed.values), relaxed.basis)]
    if start.opened is not None:
        routings.append(evaluate(formulation, start.opened, start.basis))
    return relaxed, close_idle(formulation, max(routings, key=lambda routing: routing.profit))
