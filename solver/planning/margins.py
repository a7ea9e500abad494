"""What stage 1 tells stage 2: the duals of its linear programme, as the cost of each sale."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from solver.model.case import Case, Flags, Floats
from solver.model.demand import demand_factor
from solver.planning.formulation import Formulation, formulate
from solver.planning.program import Builder, Program, Solution
from solver.pricing.objective import Margins, revenue_weights

_SLACK_PRICE = 20.0  # times cash or the dearest product, so that no sale is worth breaking a rule for


def smooth_demand(case: Case, prices: Floats, shortfall: float = 0.0) -> Floats:
    """[j, k, w] demand without its rounding, less `shortfall` units. Fixed weeks are rounded as usual."""
    demand = case.demand * demand_factor(case, prices)
    fixed = case.horizon.last_day < case.fixed_price_days
    return np.where(fixed, np.floor(demand + 1e-6), np.maximum(demand - shortfall, 0.0))


def with_slack(formulation: Formulation) -> Formulation:
    """Let rules that other prices could mend be broken at a high cost, so that the duals point the way."""
    case, rows = formulation.case, formulation.rows
    dear = _SLACK_PRICE * formulation.prices.max()
    builder = Builder(formulation.with_cash_slack(_SLACK_PRICE))
    builder.put(rows.warehouse, builder.columns(case.horizon.stock_days, gain=-dear), -1.0)
    locked = case.horizon.week_sum(formulation.program.lower[formulation.columns.runs]) > 0
    builder.put(rows.product_balance[locked], builder.columns(int(locked.sum()), gain=-dear), -1.0)
    return replace(formulation, program=builder.build())


def pricing_programme(
    case: Case, prices: Floats, opened: Flags | None, demand: Floats | None = None
) -> tuple[Formulation, Program]:
    """The programme that prices are moved against. Until routes are decided, weekly costs go by the unit."""
    formulation = with_slack(formulate(case, prices, demand))
    if opened is not None:
        return formulation, formulation.with_routes(opened)
    routes = formulation.columns.opened
    return formulation, formulation.program.bounded(routes, formulation.program.lower[routes], 2.0)


def find_margins(formulation: Formulation, program: Program, solution: Solution) -> Margins:
    case, columns, horizon = formulation.case, formulation.columns, formulation.case.horizon
    week = horizon.week_of_day
    reduced = program.gain - program.charge(solution.duals)
    made = np.maximum(solution.values[columns.runs], 0.0)

    # A week that makes nothing would make its first unit on its best day.
    can_make = (program.upper[columns.runs] > program.lower[columns.runs]) & (case.daily_capacity >= 1)
    by_day = np.where(can_make, reduced[columns.runs], -np.inf)
    best = np.maximum.reduceat(by_day, horizon.first_day, axis=1)
    idle = horizon.week_sum(made) < 1e-6
    share = np.where(idle[:, week], by_day == best[:, week], made)
    share = share / horizon.week_sum(share)[:, week]
    cash_worth = 1 + solution.duals[formulation.rows.cash_balance] / formulation.cash_unit
    weight = revenue_weights(case, share * cash_worth)

    margin = reduced[columns.sold] + np.where(np.isfinite(best), best, 0.0)
    return Margins(
        demand=case.demand * _reached(formulation, program)[:, None, :] * (np.isfinite(best) | ~idle),
        sold=np.maximum(solution.values[columns.sold], 0.0),
        cost=horizon.week_sum(weight * formulation.prices) - margin,
        weight=weight,
    )


def _reached(formulation: Formulation, program: Program) -> Flags:
    """[j, w] the retailers that usable routes lead to."""
    network, usable = formulation.case.network, program.upper[formulation.columns.sent] >= 1
    reached = np.zeros((len(network.nodes), usable.shape[1]), dtype=bool)
    reached[network.plant] = True
    while (new := usable & reached[network.origin] & ~reached[network.destination]).any():
        route, week = np.nonzero(new)
        reached[network.destination[route], week] = True
    return reached[network.retailers]
