"""Stage 1 from start to finish: relax, choose routes, round, improve, and prove what can be proven."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.model.case import Flags, Floats
from solver.model.plan import Plan
from solver.planning.cbc import solve_lp
from solver.planning.formulation import Formulation
from solver.planning.improving import Bout, solve_if_small
from solver.planning.levelling import level
from solver.planning.outline import routes_follow_wagons, settle_well
from solver.planning.program import Basis, Solution
from solver.planning.repair import find_any_plan, with_dear_slack
from solver.planning.rounding import round_from, round_to_whole
from solver.planning.routes import Routing, adopt, close_idle, evaluate, search_windows
from solver.planning.shipments import to_plan, to_values
from solver.planning.standing import Standing
from solver.planning.tuning import TUNING
from solver.planning.weeks import Weeks, is_small_network, stretch_counts, week_worth
from solver.workers import Runner


@dataclass(frozen=True, eq=False)
class Start:
    """What an earlier solve of a similar programme leaves for the next."""

    opened: Flags | None = None  # [e, w]
    basis: Basis | None = None


class Search(Standing):
    """One search at fixed prices. Its steps, each dearer than the last, are in the order of its methods."""

    def __init__(self, formulation: Formulation, runner: Runner, start: Start) -> None:
        formulation = formulation.tightened()
        ((relaxed, self.routing),) = runner.map(_relax, [(formulation, start)])
        super().__init__(formulation, runner, relaxed)
        self._outline: Solution | None = None
        self._rounded = np.nan  # the profit of the routing that was rounded last
        self._may_repair = relaxed.found

    @property
    def start(self) -> Start:
        return Start(self.routing.opened, self.routing.solution.basis or self.relaxed.basis)

    def set_incumbent(self, plan: Plan) -> None:
        """Start from a plan that is valid at these prices."""
        self.keep(to_values(self.formulation, plan))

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
        formulation = self.formulation
        duals = best_duals = self.relaxed.duals
        tightest = None
        for number in range(0 if routes_follow_wagons(formulation) else rounds):
            if not self.routing.solution.found or self.is_within(TUNING.weeks_gap, self.routing.profit):
                return
            before, start = self.routing.profit, self.routing.solution.values
            proposals = Weeks(formulation, duals).propose(start, TUNING.weeks_gap * abs(before), self.runner)
            if tightest is None or proposals.bound < tightest.bound:
                tightest, best_duals = proposals, duals
            self.prove(proposals.bound)
            self.routing = self.call(adopt, self.routing, proposals)
            yield
            enough = TUNING.wider_windows_gap if number else TUNING.target_gap
            if self.is_within(enough, self.routing.profit) or not is_small_network(formulation):
                return
            regret = tightest.worth - week_worth(formulation, tightest.priced, self.routing.solution.values)
            self.routing = search_windows(formulation, self.routing, regret, number + 1, self.runner)
            yield
            stalled = self.routing.profit - before < TUNING.stalled * abs(before)
            if stalled or self.is_within(TUNING.target_gap, self.routing.profit):
                return
            duals = 0.7 * best_duals + 0.3 * self.routing.solution.duals

    def close_gap(self) -> None:
        """Take more care over whole lots and wagons, and solve a small case whole."""
        formulation = self.formulation
        if not self.relaxed.found or self.is_within(0, self.profit):
            return
        by_wagons = routes_follow_wagons(formulation)
        if by_wagons or (formulation.case.lots.whole.any() and self.routing.solution.found):
            fractional = self.relaxed if by_wagons else self.routing.solution
            self._outline = self.call(settle_well, self.routing.opened, fractional)
            if self._outline.objective > self.profit:
                self.keep(self.call(round_from, formulation.outline, self._outline))
        if self.incumbent is not None:
            solve_if_small(self)

    def tighten_bound(self) -> None:
        """Bound by cuts where `improve_routes` proves nothing: with wagons, and on a large network."""
        formulation = self.formulation
        if self.incumbent is None or self.is_within(TUNING.target_gap, self.profit):
            return
        if not is_small_network(formulation):
            self.prove(Weeks(formulation, self.relaxed.duals).bound_by_cuts(self.runner))
        elif formulation.columns.wagons.size:
            # Cuts are much stronger where they see an order's several weeks, and slow on a whole year.
            for stretches in stretch_counts(formulation):
                self.prove(Weeks(formulation, self.relaxed.duals, stretches).bound_by_cuts(self.runner))
                if self.is_within(TUNING.wide_gap, self.profit):
                    return

    def keep_going(self, bout: int = 0) -> Iterator[None]:
        """Search neighbourhoods until that stalls. Yields as `improve_routes` does."""
        if self.incumbent is not None:
            outline, self._outline = self._outline, None
            yield from Bout(self, bout).run(outline)

    def levelled(self) -> Plan:
        """The best plan, once there is one, with its output evened out and its slivers dropped."""
        return to_plan(self.formulation, self.call(level, self.incumbent, self.start.basis, self.bound))

    def _round(self) -> None:
        routing = self.routing
        if routing.solution.found and not np.isclose(routing.profit, self._rounded, rtol=1e-9):
            self._rounded = routing.profit
            self.keep(
                self.call(round_to_whole, self.formulation.with_routes(routing.opened), routing.solution)
            )

    def _repair(self) -> None:
        if not self._may_repair:
            return
        self._may_repair = False
        values, impossible = self.call(find_any_plan, TUNING.target_gap * abs(self.relaxed.objective))
        if impossible:
            self.prove(-np.inf)
        else:
            self.keep(self._search_with_slack() if values is None else values)
        if self.incumbent is not None and not self.routing.solution.found:
            self.routing = self.call(evaluate, self.formulation.routes_used(self.incumbent), None)

    def _search_with_slack(self) -> Floats | None:
        """The same search on a programme whose rules may be broken, until it breaks none."""
        program = self.formulation.program
        loose = Search(with_dear_slack(self.formulation), self.runner, self.start)
        loose._may_repair = False

        def steps() -> Iterator[None]:
            yield from loose.improve_routes(1)
            yield
            loose.close_gap()
            yield
            yield from loose.keep_going()

        for _ in steps():
            loose._round()
            if loose.incumbent is not None and program.allows(values := loose.incumbent[: len(program.gain)]):
                return values
        return None


def _basis_without_cash(formulation: Formulation) -> Basis | None:
    """The chain of days' cash makes every pivot dense, so a cold start is quicker without it."""
    if not is_small_network(formulation):  # there the routes are the work, and would be done twice
        return None
    rows = np.append(formulation.rows.cash_balance, formulation.rows.debt)
    return solve_lp(formulation.program.rows_bounded(rows, -np.inf, np.inf)).basis


def _relax(formulation: Formulation, start: Start) -> tuple[Solution, Routing]:
    """The relaxation, and the better of two routings: every route that it touches, and the start's."""
    relaxed = solve_lp(formulation.program, start.basis or _basis_without_cash(formulation))
    if not relaxed.found:
        return relaxed, Routing(np.zeros(formulation.columns.opened.shape, dtype=bool), relaxed)
    routings = [evaluate(formulation, formulation.routes_used(relaxed.values), relaxed.basis)]
    if start.opened is not None:
        routings.append(evaluate(formulation, start.opened, start.basis))
    return relaxed, close_idle(formulation, max(routings, key=lambda routing: routing.profit))
