"""What to try when rounding finds no plan."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.case import WEEK, Floats
from solver.planning.cbc import solve_milp
from solver.planning.formulation import Formulation
from solver.planning.min_slack import CASH_PRECISION, least_opening_cash
from solver.planning.program import Builder, Outcome
from solver.planning.rounding import complete
from solver.planning.tuning import TUNING

_DEAR = 200.0  # times the money, or the most that a unit or a m³ could earn


def with_dear_slack(formulation: Formulation) -> Formulation:
    """The programme in which a rule may be broken at a high price, so that any whole numbers make a plan.

    A search can then start anywhere, and work its way to a plan that breaks none.
    """
    case, rows, horizon = formulation.case, formulation.rows, formulation.case.horizon
    unit = max(formulation.unit_values.max(), 1.0)
    used = case.norms.sum(axis=0)
    cubic_metre = max(unit / used.max(initial=1.0), case.lots.price.max(initial=0.0))
    days, weeks = (
        np.minimum(np.arange(horizon.stock_days) // WEEK, horizon.weeks - 1),
        np.arange(horizon.weeks),
    )
    builder = Builder(formulation.program)
    for block, sign, price, week in (
        (rows.cash_balance, -1.0, formulation.cash_unit, horizon.week_of_day),
        (rows.stock_balance, -1.0, cubic_metre, days),
        (rows.warehouse, -1.0, cubic_metre, days),
        (rows.product_balance, -1.0, unit, weeks),
        (rows.product_balance, 1.0, unit, weeks),
        (rows.orders, 1.0, unit, case.orders.due_week(horizon)),
    ):
        # A little cheaper each week, so that slack is taken in the week that needs it.
        gain = -_DEAR * price * (1 - 0.1 * week / horizon.weeks)
        builder.put(block, builder.columns(block.shape, gain=gain, week=week), sign)
    return replace(formulation, program=builder.build())


def find_any_plan(formulation: Formulation, gap: float) -> tuple[Floats | None, bool]:
    """The plan that needs the least cash, if the case has that much; and whether none is proven to exist.

    "No plan" is explained by the same search, so the change that it names always gives a plan here.
    """
    cash, least = formulation.case.opening_cash, least_opening_cash(formulation)
    if least is None:
        solution = solve_milp(formulation.program, gap, TUNING.last_resort_nodes)
        return solution.values if solution.found else None, solution.outcome is Outcome.INFEASIBLE
    if least.amount > cash + 1e-5:
        return None, least.floor > cash + CASH_PRECISION
    return complete(formulation, least.values), False
