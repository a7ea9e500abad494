"""What one more unit of each limit is worth to a plan, with its prices and open routes held.

Good prices put a plan exactly on kinks, such as demand that just fills the mill. There a dual may be
anything between the gain from one more unit and the loss from one less. So each limit is first eased
a hair, which leaves the kink on the side of "more", and its duals are read from that re-solve.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.analysis.commitments import Commitments
from solver.model.case import Flags, Floats, Ints
from solver.model.replay import CASH_TOLERANCE, VOLUME_TOLERANCE
from solver.planning.cbc import solve_lp
from solver.planning.formulation import Formulation, formulate
from solver.planning.program import Builder, Program, Solution
from solver.workers import Runner

CASH_STEP = 1000.0  # the "unit" of opening cash
_HAIR = 1e-3  # of a unit: far above the solver's tolerance, far below the next kink


@dataclass(frozen=True, eq=False)
class Limit:
    more: float  # profit gained if the limit is one unit higher throughout
    less: float  # profit lost if it is one unit lower; nan if that leaves no plan
    each: Floats  # `more` by day, or by week for a route


@dataclass(frozen=True, eq=False)
class Charges:
    """One consistent set of duals, in profit: what the plan's own use of each limit is charged."""

    timber_for_unit: Floats  # [k, d]
    timber: Floats  # [l, t] per m³ used
    capacity: Floats  # [d]
    warehouse: Floats  # [t]
    cash: Floats  # [d]


@dataclass(frozen=True, eq=False)
class Worth:
    warehouse_limit: Limit
    capacity_limit: Limit
    cash_limit: Limit  # `more` and `less` are per CASH_STEP, `each` is per 1
    route_limits: tuple[Limit, ...]  # [e]
    free_timber: Floats  # [l, t] profit from a m³ that arrives that day as a gift
    timber_in_use: Floats  # [l, t] profit from a m³ that goes straight into that day's use
    cost_of_paying: Floats  # [l, d] profit lost per 1 paid for that timber that day: above 1 if cash is tight
    charges: Charges

    @property
    def warehouse(self) -> Floats:  # [t]
        return self.warehouse_limit.each

    @property
    def capacity(self) -> Floats:  # [d]
        return self.capacity_limit.each

    @property
    def cash(self) -> Floats:  # [d]
        return self.cash_limit.each

    @property
    def routes(self) -> Floats:  # [e, w]
        return np.array([limit.each for limit in self.route_limits])

    @property
    def timber(self) -> Floats:
        """[l, t] the most worth paying for a m³ that arrives and is paid for on that day."""
        days = np.arange(self.free_timber.shape[1])
        return self.free_timber / self.cost_of_paying[:, np.minimum(days, len(self.cash) - 1)]

    def most_worth_paying(self, timber: Ints, paid: Ints, arrival: Ints) -> Floats:
        """Per m³; nan if it would arrive after the tail."""
        last = self.free_timber.shape[1] - 1
        gain = self.free_timber[timber, np.minimum(arrival, last)]
        return np.where(arrival > last, np.nan, gain / self.cost_of_paying[timber, paid])


@dataclass(frozen=True, eq=False)
class _Base:
    formulation: Formulation
    program: Program
    solution: Solution
    opened: Flags  # [e, w]

    def eased(self, program: Program) -> Solution:
        """The solution of a programme that allows all that this one does, so it has one."""
        solution = solve_lp(program, self.solution.basis)
        return solution if solution.found else self.solution

    def limit(self, more: Program, less: Program, each: Floats) -> Limit:
        gain = self.eased(more).objective - self.solution.objective
        lower = solve_lp(less, self.solution.basis)
        loss = self.solution.objective - lower.objective if lower.found else np.nan
        return Limit(float(_tidy(gain)), float(_tidy(loss)), each)


def measure_worth(kept: Commitments, runner: Runner) -> Worth:
    [base] = runner.map(_solve_base, [(kept,)])
    rows, duals = base.formulation.rows, base.solution.duals
    warehouse, capacity = runner.map(_row_limit, [(base, rows.warehouse), (base, rows.daily_capacity)])
    [cash] = runner.map(_cash_limit, [(base,)])
    timbers = runner.map(_timber_worth, [(base, timber) for timber in range(len(rows.stock_balance))])

    # A route with a unit of room in every week is worth nothing either way, and needs no re-solve.
    routes = [Limit(0.0, 0.0, np.zeros(kept.case.horizon.weeks))] * len(base.opened)
    room = np.floor(kept.case.network.capacity) - base.solution.values[base.formulation.columns.sent]
    full = np.flatnonzero((base.opened & (room < 1)).any(axis=1)).tolist()
    for route, limit in zip(full, runner.map(_route_limit, [(base, route) for route in full]), strict=True):
        routes[route] = limit

    of_timber = np.zeros_like(duals)
    of_timber[rows.stock_balance] = duals[rows.stock_balance]
    charges = Charges(
        timber_for_unit=base.program.charge(of_timber)[base.formulation.columns.runs],
        timber=duals[rows.stock_balance],
        capacity=duals[rows.daily_capacity],
        warehouse=duals[rows.warehouse],
        cash=_cash_worth(base, base.solution),
    )
    free_timber, in_use, cost_of_paying = map(np.array, zip(*timbers, strict=True))
    return Worth(warehouse, capacity, cash, tuple(routes), free_timber, in_use, cost_of_paying, charges)


def _tidy(money: Floats | float, decimals: int = 2) -> Floats:
    """Without the solver's noise, which would pass for a worth."""
    return np.asarray(np.round(np.maximum(money, 0.0), decimals), dtype=np.float64)


def _solve_base(kept: Commitments) -> _Base:
    case = kept.case
    # A plan edited in Excel may use the replay's tolerances, which the programme does not know.
    timber = replace(case.timber, opening_stock=case.timber.opening_stock + VOLUME_TOLERANCE)
    room = case.warehouse_capacity + VOLUME_TOLERANCE * (len(timber.names) + 1)
    tolerant = replace(
        case, timber=timber, warehouse_capacity=room, opening_cash=case.opening_cash + CASH_TOLERANCE
    )
    for each in (case, tolerant):
        formulation = formulate(each, kept.plan.prices)
        program = formulation.with_routes(kept.opened)
        if (solution := solve_lp(program)).found:
            return _Base(formulation, program, solution, kept.opened | (case.network.weekly_cost == 0))
    raise RuntimeError("CBC found no solution on the routes of a valid plan")


def _row_limit(base: _Base, rows: Ints) -> Limit:
    def moved(step: float) -> Program:
        return base.program.rows_bounded(rows, -np.inf, _moved(base.program.row_upper[rows], step))

    return base.limit(moved(1), moved(-1), _tidy(base.eased(moved(_HAIR)).duals[rows]))


def _moved(limit: Floats, step: float) -> Floats:
    """A limit of zero marks an idle day or a closed line, which a higher setting would not open."""
    return np.where(limit > 0, np.maximum(limit + step, 0.0), limit)


def _cash_worth(base: _Base, solution: Solution) -> Floats:
    duals = solution.duals[base.formulation.rows.cash_balance]
    return _tidy(duals / base.formulation.cash_unit, 9)


def _cash_limit(base: _Base) -> Limit:
    def given(rows: Ints, money: float) -> Program:
        balance = base.program.row_upper[rows] + money / base.formulation.cash_unit
        return base.program.rows_bounded(rows, balance, balance)

    days = base.formulation.rows.cash_balance
    each = _cash_worth(base, base.eased(given(days, _HAIR * base.formulation.cash_unit)))
    return base.limit(given(days[:1], CASH_STEP), given(days[:1], -CASH_STEP), each)


def _route_limit(base: _Base, route: int) -> Limit:
    sent = base.formulation.columns.sent[route]

    def moved(step: float) -> Program:
        return base.program.bounded(sent, 0.0, _moved(base.program.upper[sent], step))

    advantage = base.program.gain - base.program.charge(base.eased(moved(_HAIR)).duals)
    each = _tidy(np.where(base.program.upper[sent] > 0, advantage[sent], 0.0))
    return base.limit(moved(1), moved(-1), each)


def _timber_worth(base: _Base, timber: int) -> tuple[Floats, Floats, Floats]:
    """Offer a hair of this timber for nothing on every day; a full yard may decline it."""
    rows = base.formulation.rows
    builder = Builder(base.program)
    gifts = builder.columns(rows.stock_balance.shape[1], upper=_HAIR)
    builder.put(rows.stock_balance[timber], gifts, -1.0)
    builder.put(rows.timber_on_hand[timber], gifts[: rows.timber_on_hand.shape[1]], -1.0)
    program = builder.build()
    solution = base.eased(program)
    in_use = _tidy(solution.duals[rows.stock_balance[timber]])
    return _tidy(-program.charge(solution.duals)[gifts]), in_use, 1 + _cash_worth(base, solution)
