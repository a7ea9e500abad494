"""Why a plan left demand unserved: what stands in the way of selling one more unit."""

from __future__ import annotations

from enum import IntEnum

import numpy as np

from solver.analysis.commitments import locked_lots, locked_output
from solver.analysis.reasons.passed_over import volume_left
from solver.analysis.reasons.shadow_prices import Charges
from solver.language import Message, msg
from solver.model.case import Flags, Floats, Ints, Network
from solver.model.demand import unit_revenue
from solver.model.run import Result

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
        }[self]


def usual_timber_price(result: Result) -> Floats:
    """[l] per m³: the mean that the plan pays, else the mean on offer, else nothing."""
    lots, timbers = result.case.lots, len(result.case.timber.names)
    price = np.zeros(timbers)
    for volume in (lots.volume, result.plan.purchases):
        total = np.bincount(lots.timber, volume, timbers)
        np.divide(np.bincount(lots.timber, volume * lots.price, timbers), total, out=price, where=total > 0)
    return price


def demand_reasons(result: Result, charges: Charges) -> Ints:
    """[j, k, w] the `DemandReason` for whatever demand is unserved: the first that applies."""
    case, network = result.case, result.case.network
    margin, obstacles, free = _best_days(result, charges)
    about = _ABOUT * case.horizon.week_mean(result.plan.prices)
    at_the_mill, largest = obstacles.max(axis=0) > about, DemandReason.CAPACITY + obstacles.argmax(axis=0)

    carried, capacity = result.accounts.route_units, np.floor(network.capacity)
    is_open, has_room = (carried > 0) | (network.weekly_cost == 0), carried < capacity
    cheapest = _delivery_cost(network, capacity > 0, np.zeros_like(is_open))
    as_it_is = _delivery_cost(network, is_open & has_room, carried > 0)
    if_opened = _delivery_cost(network, has_room, carried > 0)
    left = margin - obstacles.sum(axis=0)
    works = case.horizon.week_sum(np.floor(case.daily_capacity)) > 0
    applies = (
        (np.isinf(cheapest), DemandReason.NO_ROUTE),
        (~works, DemandReason.CAPACITY),
        (~free, DemandReason.LOCKED),
        (margin <= cheapest, DemandReason.NO_MARGIN),
        (at_the_mill & ((left - cheapest <= about) | np.isfinite(as_it_is)), largest),
        (left - as_it_is > about, DemandReason.ROUNDING),
        ((if_opened < as_it_is) & (left > if_opened), DemandReason.ROUTE_CLOSED),
        (as_it_is > cheapest, DemandReason.ROUTES_FULL),
    )
    conditions, reasons = zip(*applies, strict=True)
    return np.select(conditions, reasons, DemandReason.ROUNDING)


def _best_days(result: Result, charges: Charges) -> tuple[Floats, Floats, Flags]:
    """For one more unit on each week's best day: its margin [k, w] with timber at the usual price, the
    further charges [capacity, cash, warehouse, timber; k, w], and whether any day is free [k, w]."""
    case, horizon = result.case, result.case.horizon
    in_money = 1 + charges.cash
    timber = charges.timber_for_unit / in_money
    usual = np.minimum(timber, np.einsum("lkd,l->kd", case.norms, usual_timber_price(result)))
    margin = unit_revenue(case, result.plan.prices) - case.products.unit_cost[:, None] - usual
    cash, yard = (np.einsum("lkd,ld->kd", case.norms, part) for part in _timber_surcharges(result, charges))
    capacity = np.broadcast_to(charges.capacity, margin.shape)
    obstacles = np.array([capacity, cash, yard, (timber - usual) * in_money - cash - yard]) / in_money

    free = ~locked_output(case) & (case.daily_capacity >= 1)
    # Between equal days the last is taken: the most lots can reach it, so its obstacle is the real one.
    left = np.where(free, margin - obstacles.sum(axis=0), -np.inf) + 1e-6 * np.arange(horizon.days)
    best = np.transpose(
        [
            first + left[:, first : last + 1].argmax(axis=1)
            for first, last in zip(horizon.first_day, horizon.last_day, strict=True)
        ]
    )
    products = np.arange(len(margin))[:, None]
    return margin[products, best], obstacles[:, products, best], free[products, best]


def _timber_surcharges(result: Result, charges: Charges) -> tuple[Floats, Floats]:
    """[l, d] the parts of timber's worth that tight cash and a full yard add to the next lot's price."""
    case, lots = result.case, result.case.lots
    days = np.arange(case.horizon.days)
    storage = np.concatenate([[0.0], np.cumsum(charges.warehouse)])  # [t + 1] of the nights before a day
    for_sale = (volume_left(case, result.plan) > 0) & (lots.arrival < case.horizon.days) & ~locked_lots(case)
    cash, yard = np.zeros((2, len(case.timber.names), len(days)))
    for timber in range(len(cash)):
        offered = np.flatnonzero(for_sale & (lots.timber == timber))
        if len(offered) == 0:
            continue
        price, arrival = lots.price[offered, None], lots.arrival[offered, None]
        interest = price * (charges.cash[lots.day[offered], None] - charges.cash)
        kept = storage[days] - storage[arrival]
        all_in = np.where(arrival < days, price * (1 + charges.cash) + interest + kept, np.inf)
        next_lot = (all_in.argmin(axis=0), days)
        sets_the_worth = all_in[next_lot] <= charges.timber[timber, days] * 1.05
        cash[timber], yard[timber] = interest[next_lot] * sets_the_worth, kept[next_lot] * sets_the_worth
    return cash, yard


def _delivery_cost(network: Network, usable: Flags, loaded: Flags) -> Floats:
    """[j, 1, w] the least unit cost from the plant over `usable` routes [e, w]; inf if there is no way.

    Going back along a `loaded` route stands for sending one of its units another way.
    """
    start = np.concatenate([network.origin, network.destination])
    end = np.concatenate([network.destination, network.origin])
    step = np.vstack(
        [np.where(usable, network.unit_cost, np.inf), np.where(loaded, -network.unit_cost, np.inf)]
    )
    cost = np.full((len(network.nodes), usable.shape[1]), np.inf)
    cost[network.plant] = 0
    for _ in network.nodes:
        before = cost.copy()
        np.minimum.at(cost, end, np.maximum(before[start] + step, 0.0))
        if np.array_equal(before, cost):
            break
    return cost[network.retailers, None]
