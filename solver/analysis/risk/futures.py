"""The futures that a plan is tried against, and what a planner knows of one on a given morning.

A future is a case: the one entered, with every uncertain figure as it turns out.
"""

from __future__ import annotations

from dataclasses import replace
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from solver.model.case import WEEK, Case, Floats, Ints, Lots
from solver.model.demand import demand_factor
from solver.model.scenarios import draw_scenario

if TYPE_CHECKING:
    from solver.forecast.spread import OfferSpread

# Stream 0 holds the scenarios that the prices may have been fitted to.
_SCENARIO, _LOT_DELAYS, _TRANSIT_DELAYS, _ELASTICITY, _OFFER = range(1, 6)
_RANGE_ENDS = NormalDist().inv_cdf(0.95)  # of a 90% range, in standard deviations


def draw_with_delays(case: Case, seed: int, number: int) -> Case:
    """A scenario in which each lot is also late by 0 to its region's most days, all equally likely."""
    lots = case.lots
    delay = _delays(case, lots.region, np.random.default_rng([seed, _LOT_DELAYS, number]))
    drawn = draw_scenario(case, seed, number, _SCENARIO)
    return replace(drawn, lots=replace(lots, arrival=lots.arrival + delay))


def draw_future(case: Case, prices: Floats, offer: OfferSpread | None, seed: int, number: int) -> Case:
    """The same draw, with its own response to these prices, expected lots and timber in transit."""

    def random(stream: int) -> np.random.Generator:
        return np.random.default_rng([seed, stream, number])

    drawn = draw_with_delays(case, seed, number)
    drawn = replace(
        drawn,
        demand=drawn.demand * _response(case, prices, random(_ELASTICITY)),
        lots=_offered(drawn, offer, random(_OFFER)) if offer else drawn.lots,
    )
    due, region = _in_transit(case)
    return _with_arrivals_in_transit(drawn, due + _delays(case, region, random(_TRANSIT_DELAYS)))


def outlook(case: Case, future: Case, day: int) -> Case:
    """The case as it looks on the morning of `day`: the past as it was, and the rest as entered.

    A week's demand and lots are known from its first day, and the fixed cost from the start. The norms'
    drift so far is taken to last.
    """
    week, lots, true = day // WEEK, case.lots, future.lots
    listed = lots.day // WEEK <= week
    lots = replace(
        lots,
        arrival=_awaited(case, lots.arrival, true.arrival, lots.region, day),
        volume=np.where(listed, true.volume, lots.volume),
        price=np.where(listed, true.price, lots.price),
    )
    steady, drift = case.recipes.steady_timber[:, :, None], future.norms[:, :, day] - case.norms[:, :, day]
    ahead = case.norms[:, :, day + 1 :]
    ahead = np.where(ahead > steady, np.maximum(ahead + drift[:, :, None], steady), ahead)
    seen = replace(
        case,
        lots=lots,
        demand=np.where(np.arange(case.horizon.weeks) <= week, future.demand, case.demand),
        norms=np.concatenate([future.norms[:, :, : day + 1], ahead], axis=2),
        fixed_cost_min=future.fixed_cost,
        fixed_cost_max=future.fixed_cost,
    )
    due, region = _in_transit(case)
    return _with_arrivals_in_transit(seen, _awaited(case, due, _in_transit(future)[0], region, day))


def _delays(case: Case, region: Ints, random: np.random.Generator) -> Ints:
    return random.integers(0, case.regions.max_delay_days[region] + 1)


def _awaited(case: Case, due: Ints, arrival: Ints, region: Ints, day: int) -> Ints:
    """When each load came, or is due. One that is overdue is expected midway through the days it has left."""
    midway = (day + due + case.regions.max_delay_days[region] + 1) // 2
    return np.where(arrival < day, arrival, np.where(due < day, np.maximum(midway, day), due))


def _in_transit(case: Case) -> tuple[Ints, Ints]:
    """The day and the region of each consignment."""
    day, region = np.array([(each.day, each.region) for each in case.consignments], int).reshape(-1, 2).T
    return day, region


def _with_arrivals_in_transit(case: Case, days: Ints) -> Case:
    moved = tuple(replace(each, day=day) for each, day in zip(case.consignments, days.tolist(), strict=True))
    in_transit = case.in_transit.astype(float)
    for old, new in zip(case.consignments, moved, strict=True):
        if old.day != new.day:
            # A slice, because a day after the tail has no column.
            in_transit[old.timber, old.day : old.day + 1] -= old.volume
            in_transit[new.timber, new.day : new.day + 1] += new.volume
    return replace(case, in_transit=in_transit, consignments=moved)


def _response(case: Case, prices: Floats, random: np.random.Generator) -> Floats:
    """[k, w] demand at drawn elasticities, as a multiple of that at those entered."""
    products, deviation = case.products, random.standard_normal(len(prices)) / _RANGE_ENDS
    end = np.where(deviation > 0, products.elasticity_high, products.elasticity_low)
    drawn = products.elasticity + np.abs(deviation) * np.nan_to_num(end - products.elasticity)
    responsive = replace(case, products=replace(products, elasticity=np.maximum(drawn, 0.0)))
    return demand_factor(responsive, prices) / demand_factor(case, prices)


def _offered(case: Case, offer: OfferSpread, random: np.random.Generator) -> Lots:
    """A timber's expected lots of one week move together, by log-normal factors whose mean is 1."""
    lots = case.lots

    def factor(spread: Floats) -> Floats:
        sigma = np.sqrt(np.log1p(spread**2))[:, None]
        weekly = random.lognormal(-(sigma**2) / 2, sigma, (len(spread), case.horizon.weeks))
        return np.where(lots.expected, weekly[lots.timber, lots.day // WEEK], 1.0)

    return replace(lots, volume=lots.volume * factor(offer.volume), price=lots.price * factor(offer.price))
