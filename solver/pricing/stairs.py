"""Prices that know that demand is rounded down, and that a price moves in steps.

In whole units each retailer's demand is a staircase in the price, and a smooth optimum wastes half a unit
of it per retailer, product and week. A dynamic programme over the weeks, or the monthly lists, picks legal
prices that sit on the stairs' edges. Each state keeps its own best path, so demand is evaluated exactly.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from solver.model.case import WEEK, Case, Floats, Ints, PriceList, RevenueAt
from solver.model.demand import ROUNDING_GRACE, factor_of
from solver.pricing.objective import Margins
from solver.pricing.paths import Corridor
from solver.pricing.tuning import TUNING


@dataclass(frozen=True)
class Climb:
    lowest: float  # the range of shifts in a week's log price
    highest: float
    keep_sales: bool = False  # raise prices until the present sales only just hold
    turn_cost: float = 0.0  # money, each time a price changes direction


def climb(
    case: Case, corridor: Corridor, margins: Margins, prices: Floats, products: Ints, how: Climb
) -> Floats:
    """[product, d] the best path near `prices` [k, d] for each of these products. They don't interact."""
    horizon, corridor = case.horizon, corridor.of(products)
    shifts = np.linspace(how.lowest, how.highest, TUNING.stair_choices)
    shifts[np.abs(shifts).argmin()] = 0.0
    each, choices = np.arange(len(products))[:, None], np.arange(len(shifts))
    # The last two weeks, since a week that straddles two lists looks back that far. [day, product, state]
    recent = np.tile(case.products.history[products].T, (2, 1))[:, :, None]
    price = corridor.before[:, None]  # [product, state]
    heading = total = np.zeros_like(price)
    trail = []
    for first, end in pairwise([*_first_days(case), horizon.days]):
        paths = _paths(corridor, first, price, _aims(case, corridor, prices[products, first:end], shifts))
        move = np.sign(paths[-1] - price[..., None])
        turns = (move * heading[..., None] < 0) + TUNING.change_cost * (move != 0)
        totals = total[..., None] - how.turn_cost * turns  # [product, state, choice]
        for week in np.flatnonzero((first <= horizon.last_day) & (horizon.last_day < end)).tolist():
            start, stop = horizon.first_day[week] - first, horizon.last_day[week] + 1 - first
            now, before = (_days(recent, paths, start - ago, stop - ago) for ago in (0, WEEK))
            totals += _week_worth(case, margins, products, week, now, before, how.keep_sales)

        parent = totals.argmax(axis=1)
        paths, total, move = (array[..., each, parent, choices] for array in (paths, totals, move))
        recent = np.concatenate([recent[:, each, parent], paths])[-2 * WEEK :]
        price, heading = recent[-1], np.where(move != 0, move, heading[each, parent])
        trail.append((parent, paths))

    state, parts = total.argmax(axis=1)[:, None], []
    for parent, paths in reversed(trail):
        parts.append(paths[:, each, state])
        state = parent[each, state]
    return corridor.follow(np.concatenate(parts[::-1])[:, :, 0].T)


def _first_days(case: Case) -> list[int]:
    """Where each stage of the dynamic programme starts."""
    if case.price_list is PriceList.MONTHLY:
        return sorted({0, *np.flatnonzero(case.price_change_days).tolist()})
    return case.horizon.first_day.tolist()


def _aims(case: Case, corridor: Corridor, now: Floats, shifts: Floats) -> Floats:
    """[day, product, choice] the prices `now` [product, day] under each shift, which reach at least one step.

    Where only a week's mean price counts, the week heads for one price and stays there.
    """
    if case.revenue_at is RevenueAt.WEEK_PRICE:
        now = np.broadcast_to(now[:, -1:], now.shape)
    stretch = np.maximum(1.2 * corridor.price_step / now[:, -1] / shifts[-1], 1.0)
    return corridor.nearest(now.T[:, :, None] * np.exp(stretch[:, None] * shifts))


def _paths(corridor: Corridor, first: int, start: Floats, aims: Floats) -> Floats:
    """[day, product, state, choice] prices that go from each `start` to the `aims` as fast as they may."""
    lowest, highest = corridor.reach(start, first, len(aims))
    return np.minimum(np.maximum(aims[:, :, None], lowest[..., None]), highest[..., None])


def _days(recent: Floats, paths: Floats, start: int, stop: int) -> Floats:
    """These days of `paths`. Those before its first are the last of `recent`."""
    if start >= 0:
        return paths[start:stop]
    earlier = recent[start:][: stop - start, :, :, None]
    if stop <= 0:
        return earlier
    return np.concatenate([np.broadcast_to(earlier, (-start, *paths.shape[1:])), paths[:stop]])


def _week_worth(
    case: Case, margins: Margins, products: Ints, week: int, prices: Floats, before: Floats, keep_sales: bool
) -> Floats:
    """[product, state, choice] what the week earns at these daily prices, after those a week `before`."""
    factor = factor_of(
        case.products, products[:, None, None], prices.mean(axis=0), (prices / before).mean(axis=0)
    )
    revenue = np.einsum("kd,dksc->ksc", margins.weight[products][:, case.horizon.week_of_day == week], prices)
    total = np.zeros_like(factor)
    for retailer in np.flatnonzero(margins.demand[:, products, week].any(axis=1)):
        sale = (retailer, products[:, None, None], week)
        demand, received = margins.demand[sale] * factor, margins.cash_worth[retailer, week] * revenue
        if case.whole_units:
            demand = np.floor(demand + ROUNDING_GRACE)
        if keep_sales:
            sold = margins.sold[sale]
            total += received * (sold - TUNING.lost_sale_cost * np.maximum(sold - demand, 0))
        else:
            total += np.maximum(received - margins.cost[sale], 0) * demand
    return total
