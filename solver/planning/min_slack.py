"""The least stretch of some rule that gives a plan in whole units, and how much of that is proven."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.model.case import WEEK, Floats, Ints
from solver.planning.cbc import Style, solve_lp, solve_milp
from solver.planning.formulation import Formulation, formulate
from solver.planning.program import Outcome, Program, Solution, fractional
from solver.planning.rounding import round_to_whole
from solver.planning.routes import Routing, adopt, close_idle, evaluate
from solver.planning.tuning import TUNING
from solver.planning.weeks import Weeks, is_small_network
from solver.planning.windows import window_columns
from solver.workers import InProcess

_LONGER = 4  # with routes and lots decided, nodes are cheap
_ROUTE_ROUNDS, _LOT_TRIES = 3, 20
_CRUNCH_NODES = 300
_STEER = 30.0  # a stretch outweighs this many times the profit that it could bring
CASH_PRECISION = 0.5
_NOISE = 1e-6


@dataclass(frozen=True, eq=False)
class Question:
    """Which whole solution of `program` has the least `cost`?"""

    formulation: Formulation
    program: Program  # the formulation's, extended
    columns: Ints  # the stretches
    cost: Floats  # of each
    money: float  # roughly the most profit that one unit of cost could bring
    precision: float

    @cached_property
    def cost_only(self) -> Program:
        gain = np.zeros_like(self.program.gain)
        gain[self.columns] = -self.cost
        return replace(self.program, gain=gain, constant=0.0).whole_only(self.formulation.decisions)

    @cached_property
    def steered(self) -> Formulation:
        """Least cost first and profit second, which leaves cash to spare for rounding wherever it can."""
        gain = self.program.gain + _STEER * self.money * self.cost_only.gain
        return replace(self.formulation, program=replace(self.program, gain=gain))

    @cached_property
    def steered_solution(self) -> Solution:
        return solve_lp(self.steered.program)

    def relax(self) -> Solution:
        """The least cost with fractions allowed.

        With no profit to break ties that takes a huge programme half a minute, so there the steered
        solution stands in, and nothing is proven.
        """
        program, steered = self.cost_only, self.steered_solution
        if not steered.found:
            return steered
        if len(program.gain) <= TUNING.slack_unproven:
            return solve_lp(program)
        cheapest = np.where(self.cost > 0, program.lower[self.columns], program.upper[self.columns])
        return replace(
            steered, objective=program.objective(steered.values), bound=-float(self.cost @ cheapest)
        )


@dataclass(frozen=True, eq=False)
class MinSlack:
    values: Floats  # [column] with whole decisions
    amount: float
    floor: float  # no plan needs less


def least_opening_cash(formulation: Formulation, known: Floats | None = None) -> MinSlack | None:
    """The case's own opening cash if a plan is found with it, else the least with which one is.

    Past the first quick try, the search never looks at the case's own cash. So once that is raised to
    the amount found, the same search finds the same plan again, however tight the fit.
    """
    case = formulation.case
    quick = _cash_question(formulation)
    relaxed = quick.relax()
    if not relaxed.found:
        return None
    if relaxed.objective > -_NOISE:
        best = _best(quick, relaxed, _dive(quick, -np.inf))
        if best.objective > -_NOISE:
            return MinSlack(best.values, case.opening_cash, 0.0)
    start = min(case.opening_cash, -case.credit_limit) if case.opening_cash < 0 else 0.0
    least = minimise_slack(
        _cash_question(formulate(replace(case, opening_cash=start), formulation.prices)), known
    )
    if least is None:
        return None
    amount, values = max(start + least.amount, case.opening_cash), least.values.copy()
    values[formulation.columns.cash] += (amount - start - least.amount) / formulation.cash_unit
    return MinSlack(values, amount, start + least.floor)


def _cash_question(formulation: Formulation) -> Question:
    program, cost = formulation.with_cash_slack(0.0), np.array([formulation.cash_unit])
    return Question(formulation, program, formulation.columns.cash_slack, cost, 1.0, CASH_PRECISION)


def minimise_slack(question: Question, known: Floats | None = None) -> MinSlack | None:
    """None if no plan was found. The whole numbers of `known`, a similar plan, are the last resort."""
    program = question.cost_only
    relaxed = question.relax()
    if not relaxed.found:
        return None
    bound = relaxed.bound
    best = _best(question, relaxed, _dive(question, relaxed.objective))
    if not best.found:
        best = _best(question, relaxed, known)
    if best.objective < relaxed.objective - question.precision:
        if _undecided(program) <= TUNING.slack_in_one_piece:
            best, bound = _search_all(question, relaxed, best)
        elif best.found and is_small_network(question.formulation):
            best = _best(question, relaxed, best.values, _search_crunch(question, relaxed, best))
    return MinSlack(best.values, -best.objective, -bound) if best.found else None


def _undecided(program: Program) -> int:
    return int(np.count_nonzero(program.undecided))


def _best(question: Question, relaxed: Solution, *candidates: Floats | None) -> Solution:
    """Each candidate's whole numbers with the rest solved again, which also removes a search's noise."""
    program = question.cost_only
    whole = np.flatnonzero(program.integer)
    best = replace(relaxed, outcome=Outcome.UNKNOWN, values=np.empty(0), objective=-np.inf)
    for values in candidates:
        if values is not None and len(values) and best.objective < relaxed.objective - _NOISE:
            rounded = np.clip(np.round(values[whole]), program.lower[whole], program.upper[whole])
            solution = solve_lp(program.fixed(whole, rounded))
            best = solution if solution.objective > best.objective else best
    return best


def _dive(question: Question, goal: float) -> Floats | None:
    """Choose routes as stage 1 does, for as long as they add to the cost, and round."""
    steered, relaxed = question.steered, question.steered_solution
    routing = close_idle(steered, evaluate(steered, steered.routes_used(relaxed.values), relaxed.basis))
    duals = relaxed.duals
    for _ in range(_ROUTE_ROUNDS if is_small_network(steered) else 0):
        solution = routing.solution
        if not solution.found or question.cost_only.objective(solution.values) > goal - question.precision:
            break
        duals = (duals + solution.duals) / 2
        routing = _with_better_routes(question, routing, duals)
    if not routing.solution.found:
        return None
    program, solution = _settle_lots(steered, steered.with_routes(routing.opened), routing.solution)
    return round_to_whole(steered, program, solution) if solution.found else None


def _settle_lots(formulation: Formulation, program: Program, solution: Solution) -> tuple[Program, Solution]:
    """Take or leave the earliest split lot, whichever costs less; a week that drags on is settled at once.

    Stage 1 settles lots within windows that end on a given stock, which a plan with no slack can't meet.
    """
    lots = formulation.case.lots
    order = np.argsort(lots.arrival, kind="stable")
    order = order[lots.whole[order]]
    columns, weeks = formulation.columns.bought[order], lots.arrival[order] // WEEK
    tries = np.zeros(weeks.max(initial=0) + 1)
    while solution.found:
        bought = solution.values[columns]
        is_free = program.lower[columns] < program.upper[columns]
        split = np.flatnonzero(is_free & fractional(bought))
        if len(split) == 0:
            return program.fixed(columns, bought.round()), solution
        tries[week := weeks[split[0]]] += 1
        chosen = split[:1] if tries[week] <= _LOT_TRIES else np.flatnonzero(weeks == week)
        roundings = (np.floor(bought + _NOISE), np.ceil(bought - _NOISE))
        ways = [program.fixed(columns[chosen], rounded[chosen]) for rounded in roundings]
        tried = [(way, solve_lp(way, solution.basis)) for way in ways]
        program, solution = max(tried, key=lambda pair: pair[1].objective)
    return program, solution


def _with_better_routes(question: Question, routing: Routing, duals: Floats) -> Routing:
    gap = 1e-4 * abs(routing.profit)
    proposals = Weeks(question.steered, duals).propose(routing.solution.values, gap, InProcess())
    return adopt(question.steered, routing, proposals)


def _search(program: Program, precision: float, start: Floats | None = None, effort: int = 1) -> Solution:
    """A search that runs out of nodes is followed by a light one from its best, which often adds a little."""
    nodes = effort * min(TUNING.slack_budget // len(program.gain), TUNING.slack_nodes)
    found = solve_milp(program, precision / 2, nodes, start)
    if found.outcome is not Outcome.FEASIBLE:
        return found
    again = solve_milp(program, precision / 2, nodes, found.values, Style.LIGHT)
    return replace(again, bound=max(found.bound, again.objective)) if again.found else found


def _search_all(question: Question, relaxed: Solution, best: Solution) -> tuple[Solution, float]:
    """The outline first, with units as fractions, which raises the bound; then units; then everything."""
    program, precision, decided = question.cost_only, question.precision, question.formulation.outline
    outline = _search(program.whole_only(decided), precision)
    if outline.outcome is Outcome.INFEASIBLE and not best.found:
        return best, relaxed.bound
    bound = min(relaxed.bound, outline.bound if outline.found else np.inf)
    if outline.objective > best.objective + precision:
        units = _search(program.fixed(decided, np.round(outline.values[decided])), precision, effort=_LONGER)
        best = _best(question, relaxed, best.values, units.values)
    if best.objective < bound - precision and (_undecided(program) <= TUNING.slack_proven or not best.found):
        last = _search(program, precision, best.values if best.found else None)
        best = _best(question, relaxed, best.values, last.values)
        bound = min(bound, last.bound if last.found else np.inf)
    return best, bound


def _search_crunch(question: Question, relaxed: Solution, best: Solution) -> Floats | None:
    """Search again the few weeks around the day that decides the cost, with the rest of the plan held."""
    formulation, program = question.formulation, question.cost_only
    rows, horizon = formulation.rows, formulation.case.horizon
    duals = relaxed.duals if relaxed.objective < -question.precision else best.duals
    pressure = np.abs(duals[rows.warehouse])
    pressure[: horizon.days] -= np.diff(duals[rows.cash_balance], append=0.0) / formulation.cash_unit
    width = min(TUNING.slack_in_one_piece * horizon.weeks // _undecided(program), 4)
    if width == 0:
        return None
    last = min(max(int(pressure.argmax()) // WEEK + width // 4, width - 1), horizon.weeks - 1)
    free = window_columns(question.steered, last - width + 1, last)
    free[question.columns] = free[formulation.columns.cash] = free[formulation.columns.debt] = True
    # With whole lots free as well, CBC spends too long at the root.
    free[formulation.columns.bought[formulation.case.lots.whole]] = False
    part = program.restricted(free, best.values)
    found = solve_milp(part, question.precision, _CRUNCH_NODES, best.values[free])
    if not found.found:
        return None
    values = best.values.copy()
    values[free] = found.values
    return values
