"""Why a plan left demand unserved: what stands in the way of selling one more unit."""

from __future__ import annotations

from dataclasses import replace
from enum import IntEnum

import numpy as np

from solver.analysis.commitments import locked_lots, locked_runs
from solver.analysis.reasons.passed_over import volume_left
from solver.analysis.reasons.relaxation import Relaxation
from solver.analysis.reasons.run_costs import RunCosts, usual_timber_cost
from solver.language import Message, msg
from solver.model.case import FRACTION_TOLERANCE, WEEK, Case, Flags, Floats, Ints, Network
from solver.model.demand import unit_revenue
from solver.model.run import Result
from solver.planning.columns import in_units

_ABOUT = 0.001  # of the price: a smaller margin or charge counts as none


class DemandReason(IntEnum):
    NO_ROUTE = 0
    LOCKED = 1
    NO_MARGIN = 2
    CAPACITY = 3
    CASH = 4
    WAREHOUSE = 5
    TIMBER = 6
    ROUTES_FULL = 7
    ROUTE_CLOSED = 8
    ROUNDING = 9
    MACHINES = 10
    BETTER_USE = 11
    WAGONS = 12

    @property
    def label(self) -> Message:
        return {
            DemandReason.NO_ROUTE: msg("No route reaches this retailer that week"),
            DemandReason.LOCKED: msg("Locks fix the product's output all week"),
            DemandReason.NO_MARGIN: msg("The price doesn't cover timber, production and transport"),
            DemandReason.CAPACITY: msg("Daily capacity is used up by sales that earn as much or more"),
            DemandReason.CASH: msg("No cash for more timber"),
            DemandReason.WAREHOUSE: msg("No room in the warehouse to lay in more timber"),
            DemandReason.TIMBER: msg("Timber is short: no more is on offer in time at a price that pays"),
            DemandReason.ROUTES_FULL: msg("The routes are full, or those with room cost too much"),
            DemandReason.ROUTE_CLOSED: msg("The sales would not cover the weekly cost of another route"),
            DemandReason.ROUNDING: msg("Left over by whole units and lots, or by levelling output"),
            DemandReason.MACHINES: msg("The machines are full of work that earns as much or more"),
            DemandReason.BETTER_USE: msg("After transport, the goods earn more kept or used otherwise"),
            DemandReason.WAGONS: msg("It would take another wagon, and would not fill it"),
        }[self]


_AT_THE_MILL = np.array(
    [
        DemandReason.CAPACITY,
        DemandReason.MACHINES,
        DemandReason.CASH,
        DemandReason.WAREHOUSE,
        DemandReason.TIMBER,
    ]
)


def units_unserved(result: Result) -> Floats:  # [j, k, w]
    left = result.accounts.demand - result.plan.sales
    return np.where(left > FRACTION_TOLERANCE, left, 0.0)


def demand_reasons(result: Result, base: Relaxation) -> Ints:
    """[j, k, w] the `DemandReason` for whatever demand is unserved: the first that applies."""
    case, network, costs = result.case, result.case.network, RunCosts.at(base, base.solution)
    margin, obstacles, free = _best_runs(result, base, costs)
    price = case.horizon.week_mean(result.plan.prices)
    about, made_margin = _ABOUT * price, margin
    at_the_mill, largest = obstacles.max(axis=0) > about, _AT_THE_MILL[obstacles.argmax(axis=0)]
    left = margin - obstacles.sum(axis=0)
    if not case.made_is_sold:
        # A unit may also come from the store or from another buyer, at what the plan says that it is worth.
        left = price - costs.product[:, case.horizon.last_day]
        margin = np.maximum(margin, left)
    margin, left = (each - price * _cost_of_waiting(case, base) for each in (margin, left))

    carried, capacity = result.accounts.route_units, in_units(case, network.capacity)
    loaded, has_room = carried > FRACTION_TOLERANCE, carried < capacity - FRACTION_TOLERANCE
    is_open = loaded | (network.weekly_cost == 0)
    cheapest = _delivery_cost(network, capacity > 0, np.zeros_like(is_open))
    as_it_is = _delivery_cost(network, is_open & has_room, loaded)
    but_for_wagons = _delivery_cost(replace(network, wagon_cost=0 * carried), is_open & has_room, loaded)
    if_opened = _delivery_cost(network, has_room, loaded)
    works = case.horizon.week_sum(case.working_days.astype(float)) > 0
    # What a recipe makes of other products is not held back by its own costs, but by what those fetch.
    worked = (case.recipes.gives @ ~case.recipes.uses.any(axis=0) == 0)[:, None]
    pays = left - as_it_is > about
    applies = (
        (np.isinf(cheapest), DemandReason.NO_ROUTE),
        (price - cheapest <= case.products.gate_price[:, None], DemandReason.BETTER_USE),
        (pays & (as_it_is > but_for_wagons), DemandReason.WAGONS),
        (~works & (case.made_is_sold | ~pays), DemandReason.CAPACITY),
        (works & ~free & case.made_is_sold, DemandReason.LOCKED),
        ((margin <= cheapest) & (worked | (margin > made_margin + about)), DemandReason.BETTER_USE),
        (margin <= cheapest, DemandReason.NO_MARGIN),
        (at_the_mill & ((left - cheapest <= about) | np.isfinite(as_it_is)), largest),
        (pays, DemandReason.ROUNDING),
        ((if_opened < as_it_is) & (left > if_opened), DemandReason.ROUTE_CLOSED),
        (as_it_is > cheapest, DemandReason.ROUTES_FULL),
    )
    conditions, reasons = zip(*applies, strict=True)
    return np.select(conditions, reasons, DemandReason.ROUNDING)


def _cost_of_waiting(case: Case, base: Relaxation) -> Floats:
    """[j, 1, w] the share of a sale's worth that is lost while its retailer takes time to pay."""
    money, week_end = 1 + np.append(base.cash_duals(base.solution), 0.0), case.horizon.last_day
    paid = np.minimum(week_end + case.payment_days[:, None], case.horizon.days)
    return (1 - money[paid] / money[week_end])[:, None]


def _best_runs(result: Result, base: Relaxation, costs: RunCosts) -> tuple[Floats, Floats, Flags]:
    """For one more unit by each week's best recipe and day: its margin [k, w] with timber at the usual price,
    the further charges [as in `_AT_THE_MILL`; k, w], and whether any run is free [k, w]."""
    case, horizon, recipes = result.case, result.case.horizon, result.case.recipes
    usual = np.minimum(costs.timber, usual_timber_cost(result))
    cash, yard = (np.einsum("lrd,ld->rd", case.norms, part) for part in _timber_surcharges(result, base))
    per_run = np.array(
        [costs.capacity[0], costs.capacity[1:].sum(axis=0), cash, yard, costs.timber - usual - cash - yard]
    )
    net_cost = case.run_cost[:, None] + usual + (recipes.uses - recipes.gives).T @ costs.product
    free, revenue = ~locked_runs(case) & (case.most_runs > 0), unit_revenue(case, result.plan.prices)

    shape = (len(revenue), horizon.weeks)
    margin, obstacles, any_free = (
        np.full(shape, -np.inf),
        np.zeros((len(per_run), *shape)),
        np.zeros(shape, bool),
    )
    for k in np.flatnonzero(recipes.gives.any(axis=1)):
        own = np.flatnonzero(recipes.gives[k])
        units = recipes.gives[k, own, None]
        margins, charges = revenue[k] - costs.product[k] - net_cost[own] / units, per_run[:, own] / units
        # Between equal days the last is taken: the most lots can reach it, so its obstacle is the real one.
        left = np.where(free[own], margins - charges.sum(axis=0), -np.inf) + 1e-6 * np.arange(horizon.days)
        weekly = np.pad(left.max(axis=0), (0, -horizon.days % WEEK), constant_values=-np.inf).reshape(
            -1, WEEK
        )
        day = horizon.first_day + weekly.argmax(axis=1)
        best = (left.argmax(axis=0)[day], day)
        margin[k], obstacles[:, k], any_free[k] = margins[best], charges[:, *best], free[own][best]
    return margin, obstacles, any_free


def _timber_surcharges(result: Result, base: Relaxation) -> tuple[Floats, Floats]:
    """[l, d] the parts of timber's worth that tight cash and a full yard add to the next lot's price."""
    case, lots = result.case, result.case.lots
    days, rows, duals = np.arange(case.horizon.days), base.formulation.rows, base.solution.duals
    dear = base.cash_duals(base.solution)
    storage = np.concatenate([[0.0], np.cumsum(duals[rows.warehouse])])  # [t + 1] of the nights before a day
    for_sale = (volume_left(case, result.plan) > 0) & (lots.arrival < case.horizon.days) & ~locked_lots(case)
    cash, yard = np.zeros((2, len(case.timber.names), len(days)))
    for timber in range(len(cash)):
        offered = np.flatnonzero(for_sale & (lots.timber == timber))
        if len(offered) == 0:
            continue
        price, arrival = lots.price[offered, None], lots.arrival[offered, None]
        interest = price * (dear[lots.day[offered], None] - dear)
        kept = storage[days] - storage[arrival]
        all_in = np.where(arrival < days, price * (1 + dear) + interest + kept, np.inf)
        next_lot = (all_in.argmin(axis=0), days)
        sets_the_worth = all_in[next_lot] <= duals[rows.stock_balance[timber, days]] * 1.05
        cash[timber], yard[timber] = interest[next_lot] * sets_the_worth, kept[next_lot] * sets_the_worth
    return cash / (1 + dear), yard / (1 + dear)


def _delivery_cost(network: Network, usable: Flags, loaded: Flags) -> Floats:
    """[j, 1, w] the least unit cost from the plant over `usable` routes [e, w]; inf if there is no way.

    Going back along a `loaded` route stands for sending one of its units another way.
    """
    start = np.concatenate([network.origin, network.destination])
    end = np.concatenate([network.destination, network.origin])
    unit_cost = network.unit_cost + network.wagon_cost / network.wagon_size
    step = np.vstack([np.where(usable, unit_cost, np.inf), np.where(loaded, -unit_cost, np.inf)])
    cost = np.full((len(network.nodes), usable.shape[1]), np.inf)
    cost[network.plant] = 0
    for _ in network.nodes:
        before = cost.copy()
        np.minimum.at(cost, end, np.maximum(before[start] + step, 0.0))
        if np.array_equal(before, cost):
            break
    return cost[network.retailers, None]
