"""Whole jobs for one case, as pure functions of picklable arguments, for any worker or cluster to run."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.model.accounts import account
from solver.model.case import FRACTION_TOLERANCE, Case, Floats
from solver.model.demand import factor_of, week_before
from solver.model.plan import Plan
from solver.planning.cbc import solve_lp
from solver.planning.formulation import formulate
from solver.planning.margins import Outlined, find_margins, pricing_programme, smooth_demand, with_slack
from solver.planning.outline import settle_well
from solver.planning.program import Basis, Outcome
from solver.planning.rounding import round_to_whole
from solver.planning.routes import close_idle, evaluate
from solver.planning.search import Search, Start
from solver.planning.shipments import to_plan
from solver.planning.weeks import is_small_network
from solver.pricing.objective import Margins
from solver.pricing.paths import Corridor
from solver.pricing.tuning import TUNING
from solver.workers import InProcess, Runner

_WIDEST_CORRIDOR = 1e4  # beyond this ratio of prices, the simplex method proves nothing


@dataclass(frozen=True, eq=False)
class Planned:
    """Stage 1's answer for one case at one set of prices."""

    plan: Plan | None
    bound: float = np.inf  # -inf if it is proven that there is no plan


@dataclass(frozen=True, eq=False)
class Evaluation:
    """The linear programme's view of some prices."""

    profit: float
    margins: Margins
    start: Start


def evaluate_prices(case: Case, prices: Floats, start: Start, shortfall: float | None) -> Evaluation | None:
    """None if no price can give a plan. `shortfall` is taken off smooth demand; None rounds demand down."""
    demand = None if shortfall is None else smooth_demand(case, prices, shortfall)
    formulation, program = pricing_programme(case, prices, start, demand)
    solution = solve_lp(program, start.basis)
    if not solution.found:
        return None
    margins = find_margins(formulation, program, solution)
    return Evaluation(solution.objective, margins, replace(start, basis=solution.basis))


def quick_plan(case: Case, prices: Floats, start: Start) -> Planned:
    """A plan with no search: on the start's routes, or on all that the relaxation touches."""
    formulation, opened, basis = formulate(case, prices), start.opened, start.basis
    if isinstance(start, Outlined):
        program = start.decide(formulation)
        solution = solve_lp(program, basis)
        if solution.found and (values := round_to_whole(formulation, program, solution)) is not None:
            return Planned(to_plan(formulation, values))
    if opened is None:
        relaxed = solve_lp(formulation.program, basis)
        if not relaxed.found:
            return Planned(None, relaxed.bound)
        opened, basis = formulation.routes_used(relaxed.values), relaxed.basis
    routing = close_idle(formulation, evaluate(formulation, opened, basis))
    if not routing.solution.found:
        return Planned(None)
    values = round_to_whole(formulation, formulation.with_routes(routing.opened), routing.solution)
    return Planned(None if values is None else to_plan(formulation, values))


def replan(case: Case, prices: Floats, like: Plan | None, basis: Basis | None, gap: float) -> Plan | None:
    """Stage 1 for a case that differs in its demand from the one that `like` was made for.

    It takes no more steps than it needs to come about as near to its bound as the run's own `gap`.
    """
    formulation = formulate(case, prices)
    opened = None if like is None else account(case, like).route_units > FRACTION_TOLERANCE
    # A large network's search is dear, and gains little on routes that suited a like demand.
    keeps_routes = opened is not None and not is_small_network(formulation)
    if keeps_routes and (plan := quick_plan(case, prices, Start(opened)).plan):
        return plan
    search = Search(formulation, InProcess(), Start(opened, basis))
    for _ in search.improve_routes(1):
        pass
    if search.plan() and not search.is_within(gap + TUNING.replan_close_gap, search.profit):
        search.close_gap()
    if not search.is_within(gap + TUNING.replan_wide_gap, search.profit):
        search.tighten_bound()
    if not search.is_within(gap + TUNING.replan_wide_gap, search.profit):
        for _ in search.keep_going():
            pass
    return search.plan()


def no_price_helps(case: Case, legal: Corridor) -> bool:
    """Whether it is proven that no legal prices give a plan.

    It is, if even the highest prices give none when they meet the demand of the lowest.
    """
    if (legal.highest > _WIDEST_CORRIDOR * legal.lowest[:, :1]).any():
        return False
    mean, each_product = case.horizon.week_mean, np.arange(len(legal.before))[:, None]
    deepest_cut = mean(legal.lowest / week_before(case, legal.highest))
    demand = np.ceil(case.demand * factor_of(case.products, each_product, mean(legal.lowest), deepest_cut))
    program = formulate(case, legal.highest, np.minimum(demand, 1e12)).program
    return solve_lp(program).outcome is Outcome.INFEASIBLE


def full_plan(case: Case, prices: Floats, start: Start, rounds: int) -> Planned:
    """Stage 1 from start to finish in one process."""
    search = Search(formulate(case, prices), InProcess(), start)
    if isinstance(start, Outlined) and (fitted := quick_plan(case, prices, start).plan):
        search.set_incumbent(fitted)
    for _ in search.improve_routes(rounds):
        pass
    if search.plan() is None:
        return Planned(None, search.bound)
    search.close_gap()
    search.tighten_bound()
    return Planned(search.levelled(), search.bound)


def choose_routes(
    case: Case, prices: Floats, start: Start, shortfall: float, rounds: int, runner: Runner | None = None
) -> Start:
    """Good routes, and wagons, for smooth demand at these prices, or the start if there are none.

    A large network's search is dear, and is left for the final prices.
    """
    formulation = with_slack(formulate(case, prices, smooth_demand(case, prices, shortfall)))
    search = Search(formulation, runner or InProcess(), start)
    if not search.routing.solution.found:
        return start
    if formulation.columns.wagons.size:
        outline = search.call(settle_well, search.routing.opened, search.relaxed)
        if outline.found:
            values = np.round(outline.values)
            opened = values[formulation.columns.opened] > 0
            return Outlined(opened=opened, basis=outline.basis, outline=values[formulation.outline])
    elif is_small_network(formulation):
        for _ in search.improve_routes(rounds):
            pass
    return search.start
