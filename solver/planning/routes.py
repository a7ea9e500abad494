"""Which routes to open each week: the hard part of stage 1. Units and lots are fractions here."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.model.case import Flags, Floats
from solver.planning.cbc import Style, solve_lp, solve_milp
from solver.planning.formulation import Formulation
from solver.planning.program import Basis, Outcome, Solution
from solver.planning.tuning import TUNING
from solver.planning.weeks import Proposals, week_worth
from solver.planning.windows import Window, window
from solver.workers import Runner

_WORTH_TRYING = 1e-7  # of the profit
_SLACK_PRICE = 1000.0


@dataclass(frozen=True, eq=False)
class Routing:
    opened: Flags  # [e, w]
    solution: Solution  # of the linear programme with these routes

    @property
    def profit(self) -> float:
        return self.solution.objective


def evaluate(formulation: Formulation, opened: Flags, basis: Basis | None) -> Routing:
    """The best fractional plan on these routes."""
    program, cash_slack = formulation.with_routes(opened), formulation.columns.cash_slack
    if program.upper[cash_slack].any():
        return Routing(opened, solve_lp(program, basis))
    # The simplex method can take many seconds to find that cash falls short, but buys dear slack at once.
    solution = solve_lp(formulation.with_cash_slack(_SLACK_PRICE, program), basis)
    if solution.found and solution.values[cash_slack].max() > 1e-9:
        solution = replace(solution, outcome=Outcome.UNKNOWN, objective=-np.inf)
    return Routing(opened, solution)


def close_idle(formulation: Formulation, routing: Routing) -> Routing:
    if not routing.solution.found:
        return routing
    used = formulation.routes_used(routing.solution.values)
    if not (routing.opened & ~used & (formulation.case.network.weekly_cost > 0)).any():
        return routing
    return _better(routing, evaluate(formulation, used, routing.solution.basis))


def adopt(formulation: Formulation, routing: Routing, proposals: Proposals) -> Routing:
    """Take the proposals that really pay: all together if they do, then week by week."""
    offers = (routing.opened, proposals.opened)
    advantage = proposals.worth - week_worth(formulation, proposals.priced, routing.solution.values)
    promising = advantage > _WORTH_TRYING * abs(routing.profit)
    together = np.where(promising, proposals.opened, routing.opened)
    routing = _better(routing, evaluate(formulation, together, routing.solution.basis))
    if TUNING.try_weeks_gap * abs(routing.profit) < proposals.bound - routing.profit < np.inf:
        routing = _try_weeks(formulation, routing, offers)
    return close_idle(formulation, routing)


def _try_weeks(formulation: Formulation, routing: Routing, offers: tuple[Flags, ...]) -> Routing:
    charged = formulation.case.network.weekly_cost > 0
    start = routing.opened
    for week in range(charged.shape[1]):
        for offer in offers:
            if ((offer != start) & charged)[:, week].any():
                opened = routing.opened.copy()
                opened[:, week] = offer[:, week]
                routing = _better(routing, evaluate(formulation, opened, routing.solution.basis))
    return routing


def _better(routing: Routing, other: Routing) -> Routing:
    return other if other.profit > routing.profit else routing


def search_windows(
    formulation: Formulation, routing: Routing, regret: Floats, width: int, runner: Runner
) -> Routing:
    """Re-solve, with the real timber and cash, the stretches of `width` weeks with the most `regret` [w]."""
    weeks, opened_columns = len(regret), formulation.columns.opened
    program, values = formulation.program.whole_only(opened_columns), routing.solution.values
    stretch = np.convolve(regret, np.ones(min(width, weeks)), "valid")
    taken = np.zeros(weeks, dtype=bool)
    windows: list[tuple[slice, Window]] = []
    tasks = []
    for first in np.argsort(-stretch, kind="stable").tolist():
        span = slice(first, first + width)
        if len(windows) == TUNING.most_windows or stretch[first] < TUNING.window_gap * abs(routing.profit):
            break
        if taken[span].any():
            continue
        taken[span] = True
        # Two more weeks on each side keep their routes but may give or take timber.
        kept = np.delete(opened_columns, span, axis=1)
        part = window(formulation, program.fixed(kept, values[kept]), values, first - 2, first + width + 1)
        windows.append((span, part))
        gap = 1e-5 * abs(routing.profit)
        tasks.append((part.program, gap, TUNING.window_nodes, part.start, Style.LIGHT))

    offer = routing.opened.copy()
    spans = []
    for (span, part), solution in zip(windows, runner.map(solve_milp, tasks), strict=True):
        if solution.objective > routing.profit + _WORTH_TRYING * abs(routing.profit):
            offer[:, span] = formulation.routes_used(part.merged(solution.values))[:, span]
            spans.append(span)
    return runner.map(_try_spans, [(formulation, routing, offer, spans)])[0] if spans else routing


def _try_spans(formulation: Formulation, routing: Routing, offer: Flags, spans: list[slice]) -> Routing:
    for span in spans:
        opened = routing.opened.copy()
        opened[:, span] = offer[:, span]
        routing = _better(routing, evaluate(formulation, opened, routing.solution.basis))
    return close_idle(formulation, routing)
