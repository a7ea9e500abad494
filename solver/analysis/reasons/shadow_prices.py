"""What one more unit of each limit is worth to a plan.

Good prices put a plan exactly on kinks, such as demand that just fills the mill. There the solution is
degenerate: a dual may be anything between the gain from one more unit and the loss from one less. So each
limit is first perturbed to the side of "more", and its duals are read from that re-solve.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.analysis.extending import shifted
from solver.analysis.reasons.relaxation import Relaxation, tidy
from solver.model.case import Floats, Ints
from solver.model.limits import Limit, LimitKind, limits
from solver.model.run import Result
from solver.planning.program import Builder, Program, Solution
from solver.workers import Runner

CASH_STEP = 1000.0  # the "unit" of opening cash and of credit
_EPSILON = 1e-3  # of a unit: far above the solver's tolerance, far below the next kink


@dataclass(frozen=True, eq=False)
class ShadowPrice:
    more: float  # profit gained if the limit is one unit higher throughout
    less: float  # profit lost if it is one unit lower; nan if that leaves no plan
    each: Floats  # `more` in each of the limit's periods


@dataclass(frozen=True, eq=False)
class Worth:
    limits: dict[Limit, ShadowPrice]
    cash: ShadowPrice  # of opening cash; `each` is for money lent from that day on
    routes: tuple[ShadowPrice, ...]  # [e] by week
    free_timber: Floats  # [l, t] profit from a m³ that arrives that day for nothing
    timber_in_use: Floats  # [l, t] profit from a m³ that goes straight into that day's use
    cost_of_paying: Floats  # [l, d] profit lost per 1 paid for that timber that day: above 1 if cash is tight

    @property
    def timber(self) -> Floats:
        """[l, t] the most worth paying for a m³ that arrives and is paid for on that day."""
        days = np.arange(self.free_timber.shape[1])
        return self.free_timber / self.cost_of_paying[:, np.minimum(days, len(self.cash.each) - 1)]

    def most_worth_paying(self, timber: Ints, paid: Ints, arrival: Ints) -> Floats:
        """Per m³; nan if it would arrive after the tail."""
        last = self.free_timber.shape[1] - 1
        gain = self.free_timber[timber, np.minimum(arrival, last)]
        return np.where(arrival > last, np.nan, gain / self.cost_of_paying[timber, paid])


def measure_worth(result: Result, base: Relaxation, runner: Runner) -> Worth:
    case, columns = result.case, base.formulation.columns
    own = limits(case, result.accounts)
    prices = runner.map(_of_limit, [(base, limit.kind, limit.item) for limit in own])
    [cash] = runner.map(_of_cash, [(base,)])
    timbers = runner.map(_of_timber, [(base, timber) for timber in range(len(columns.stock))])

    # A route with a unit of room in every week is worth nothing either way, and needs no re-solve.
    routes = [ShadowPrice(0.0, 0.0, np.zeros(case.horizon.weeks))] * len(columns.sent)
    most = base.program.upper[columns.sent]
    full = np.flatnonzero(((most > 0) & (most - base.solution.values[columns.sent] < 1)).any(axis=1))
    for route, price in zip(
        full, runner.map(_of_columns, [(base, columns.sent[e]) for e in full]), strict=True
    ):
        routes[route] = price
    free_timber, in_use, cost_of_paying = map(np.array, zip(*timbers, strict=True))
    return Worth(
        dict(zip(own, prices, strict=True)), cash, tuple(routes), free_timber, in_use, cost_of_paying
    )


def _of_limit(base: Relaxation, kind: LimitKind, item: int) -> ShadowPrice:
    rows, columns = base.formulation.rows, base.formulation.columns
    match kind:
        case LimitKind.WAREHOUSE:
            return _of_rows(base, rows.warehouse)
        case LimitKind.DAILY_CAPACITY:
            return _of_rows(base, rows.daily_capacity)
        case LimitKind.MACHINE:
            return _of_rows(base, rows.machines[item])
        case LimitKind.STORE:
            return _of_columns(base, columns.product_stock[item])
        case LimitKind.CREDIT:
            return _of_credit(base)


def _measure(
    base: Relaxation, moved: Callable[[float], Program], duals: Callable[[Solution], Floats]
) -> ShadowPrice:
    """`moved(units)` is the programme with the limit that much higher."""
    gain, loss = -base.loss(base.solve_eased(moved(1))), base.loss(base.solve(moved(-1)))
    return ShadowPrice(float(tidy(gain)), float(tidy(loss)), tidy(duals(base.solve_eased(moved(_EPSILON)))))


def _raised(limit: Floats, units: float) -> Floats:
    """A limit of zero marks an idle day or a closed line, which a higher setting would not open."""
    return np.where(limit > 0, np.maximum(limit + units, 0.0), limit)


def _reduced_costs(base: Relaxation, solution: Solution, columns: Ints) -> Floats:
    return (base.program.gain - base.program.charge(solution.duals))[columns]


def _of_rows(base: Relaxation, rows: Ints) -> ShadowPrice:
    program, most = base.program, base.program.row_upper[rows]
    return _measure(
        base,
        lambda units: program.rows_bounded(rows, -np.inf, _raised(most, units)),
        lambda solution: solution.duals[rows] * (most > 0),
    )


def _of_columns(base: Relaxation, columns: Ints) -> ShadowPrice:
    """Of their upper bounds."""
    program, most = base.program, base.program.upper[columns]
    return _measure(
        base,
        lambda units: program.bounded(columns, program.lower[columns], _raised(most, units)),
        lambda solution: _reduced_costs(base, solution, columns) * (most > 0),
    )


def _of_credit(base: Relaxation) -> ShadowPrice:
    program, cash = base.program, base.formulation.columns.cash
    step = CASH_STEP / base.formulation.cash_unit
    return _measure(
        base,
        lambda steps: program.bounded(cash, program.lower[cash] - steps * step, np.inf),
        lambda solution: -_reduced_costs(base, solution, cash) * step,
    )


def _of_cash(base: Relaxation) -> ShadowPrice:
    formulation = base.formulation

    def moved(steps: float) -> Program:
        if steps == _EPSILON:  # on every day, since money is lent from each
            return shifted(base.program, formulation.rows.cash_balance, _EPSILON)
        return base.program.fixed(formulation.columns.cash_slack, steps * CASH_STEP / formulation.cash_unit)

    return _measure(base, moved, lambda solution: base.cash_duals(solution) * CASH_STEP)


def _of_timber(base: Relaxation, timber: int) -> tuple[Floats, Floats, Floats]:
    """Offer a little of this timber for nothing on every day; a full yard may decline it."""
    rows = base.formulation.rows
    builder = Builder(base.program)
    offered = builder.columns(rows.stock_balance.shape[1], upper=_EPSILON)
    builder.put(rows.stock_balance[timber], offered, -1.0)
    builder.put(rows.timber_on_hand[timber], offered[: rows.timber_on_hand.shape[1]], -1.0)
    program = builder.build()
    solution = base.solve_eased(program)
    in_use = tidy(solution.duals[rows.stock_balance[timber]])
    return tidy(-program.charge(solution.duals)[offered]), in_use, 1 + base.cash_duals(solution)
