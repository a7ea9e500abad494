"""What stage 1 tells stage 2: the duals of its linear programme, as the cost of each sale."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.model.case import Case, Flags, Floats, PayOn
from solver.model.demand import demand_at, demand_factor
from solver.planning.formulation import Formulation, formulate
from solver.planning.program import Builder, Program, Solution
from solver.planning.search import Start
from solver.pricing.objective import Margins, revenue_weights
from solver.pricing.tuning import TUNING

_NOTHING = 1e-6


@dataclass(frozen=True, eq=False, kw_only=True)
class Outlined(Start):
    """A start that also holds wagons and whole lots still, so that prices are fitted to fill them."""

    opened: Flags
    outline: Floats  # the values of `Formulation.outline`

    def decide(self, formulation: Formulation) -> Program:
        return formulation.with_routes(self.opened).fixed(formulation.outline, self.outline)


def smooth_demand(case: Case, prices: Floats, shortfall: float = 0.0) -> Floats:
    """[j, k, w] demand without its rounding, less `shortfall` units. Fixed weeks are rounded as usual."""
    demand = case.demand * demand_factor(case, prices) - shortfall * case.whole_units
    fixed = np.cumsum(case.price_change_days)[case.horizon.last_day] == 0
    return np.where(fixed, demand_at(case, prices), np.maximum(demand, 0.0))


def with_slack(formulation: Formulation) -> Formulation:
    """Let rules that other prices could mend be broken at a high cost, so that the duals point the way."""
    case, rows = formulation.case, formulation.rows
    dear = TUNING.slack_price * formulation.prices.max()
    builder = Builder(formulation.with_cash_slack(TUNING.slack_price))
    builder.put(rows.warehouse, builder.columns(case.horizon.stock_days, gain=-dear), -1.0)
    # Goods can be left over where output is locked, or where it need not wait for a buyer.
    locked = case.horizon.week_sum(case.recipes.gives @ formulation.program.lower[formulation.columns.runs])
    surplus = rows.product_balance[(locked > 0) | (not case.made_is_sold)]
    builder.put(surplus, builder.columns(len(surplus), gain=-dear), -1.0)
    return replace(formulation, program=builder.build())


def pricing_programme(
    case: Case, prices: Floats, start: Start, demand: Floats | None = None
) -> tuple[Formulation, Program]:
    """The programme that prices are moved against. Until routes are decided, weekly costs go by the unit."""
    formulation = with_slack(formulate(case, prices, demand))
    if isinstance(start, Outlined):
        return formulation, start.decide(formulation)
    if start.opened is not None:
        return formulation, formulation.with_routes(start.opened)
    routes = formulation.columns.opened
    return formulation, formulation.program.bounded(routes, formulation.program.lower[routes], 2.0)


def find_margins(formulation: Formulation, program: Program, solution: Solution) -> Margins:
    case, columns, horizon = formulation.case, formulation.columns, formulation.case.horizon
    reduced = program.gain - program.charge(solution.duals)
    first_unit = _first_unit_cost(formulation, program, solution, reduced)
    # Money is worth more than its face on a day on which it is scarce, or saves interest.
    worth_on = np.append(1 + solution.duals[formulation.rows.cash_balance] / formulation.cash_unit, 1.0)
    if case.pay_on is PayOn.OUTPUT:
        weight = revenue_weights(
            case, _shares_of_output(formulation, program, solution, reduced) * worth_on[:-1]
        )
        cash_worth = np.ones(case.demand[:, 0].shape)
    else:
        weight = np.broadcast_to(1 / horizon.week_length[horizon.week_of_day], formulation.prices.shape)
        cash_worth = worth_on[np.minimum(horizon.last_day + case.payment_days[:, None], horizon.days)]
    available = np.isfinite(first_unit)
    margin = reduced[columns.sold] - np.where(available, first_unit, 0.0)
    return Margins(
        demand=case.demand * _reached(formulation, program)[:, None, :] * available,
        sold=np.maximum(solution.values[columns.sold], 0.0),
        cost=cash_worth[:, None] * horizon.week_sum(weight * formulation.prices) - margin,
        weight=weight,
        cash_worth=cash_worth,
    )


def _first_unit_cost(
    formulation: Formulation, program: Program, solution: Solution, reduced: Floats
) -> Floats:
    """[k, w] what a unit costs beyond its dual, which says too little of a week that has none of the product.

    The unit would come from the cheapest run or from last week's store. It is inf if neither can give one.
    """
    balance = formulation.rows.product_balance
    supplies = np.isin(program.row, balance) & (program.value > 0)
    row, column, units = program.row[supplies], program.column[supplies], program.value[supplies]
    runs, possible = formulation.columns.runs, program.upper > program.lower
    possible[runs] &= formulation.case.most_runs > 0
    cost = np.full(len(program.row_lower), np.inf)
    np.minimum.at(cost, row, np.where(possible[column], np.maximum(-reduced[column] / units, 0.0), np.inf))
    cost[row[solution.values[column] > _NOTHING]] = 0.0
    cost[program.row_upper < 0] = 0.0  # an opening stock
    return cost[balance]


def _shares_of_output(
    formulation: Formulation, program: Program, solution: Solution, reduced: Floats
) -> Floats:
    """[k, d] each day's share in its week's output. A week that makes nothing would use its best day."""
    case, runs = formulation.case, formulation.columns.runs
    horizon, week = case.horizon, case.horizon.week_of_day
    made = np.maximum(solution.values[runs], 0.0)
    by_day = np.where(
        (program.upper[runs] > program.lower[runs]) & (case.most_runs > 0), reduced[runs], -np.inf
    )
    best = np.maximum.reduceat(by_day, horizon.first_day, axis=1)
    share = np.where(horizon.week_sum(made)[:, week] < _NOTHING, by_day == best[:, week], made)
    return share / horizon.week_sum(share)[:, week]


def _reached(formulation: Formulation, program: Program) -> Flags:
    """[j, w] the retailers that usable routes lead to."""
    network, usable = formulation.case.network, program.upper[formulation.columns.sent] > 0
    reached = np.zeros((len(network.nodes), usable.shape[1]), dtype=bool)
    reached[network.plant] = True
    while (new := usable & reached[network.origin] & ~reached[network.destination]).any():
        route, week = np.nonzero(new)
        reached[network.destination[route], week] = True
    return reached[network.retailers]
