"""What the forecast is asked and what it answers. These cross processes, and need no scipy."""

from __future__ import annotations

from dataclasses import dataclass

from solver.forecast.panel import Panel
from solver.forecast.periods import Periods
from solver.forecast.verdicts import Response
from solver.model.case import Flags, Floats


@dataclass(frozen=True, eq=False)
class Question:
    """About one product."""

    panel: Panel  # a series for each retailer
    gaps: Flags  # [t] missing from the records
    weeks: int
    list_price: float
    current_price: float
    elasticity: float = 0.0  # the planner's, which serves where the history can't tell
    insists: bool = False  # so that it serves in any case
    with_trial: bool = True


@dataclass(frozen=True, eq=False)
class Past:
    """A product's history as the forecast understood it."""

    periods: Periods
    sold: Floats  # [t] a week
    fitted: Floats  # [t] nan where the period was not used
    usable: Flags  # [t]
    short: Flags  # [t] sold out or stood still
    excessive: Flags  # [t]
    capped: Flags  # [t] used, as a sign that demand was at least this
    price: Floats  # [point] at today's level
    at_price: Floats  # [point] sales against what was usual for that time, at the mean price


@dataclass(frozen=True, eq=False)
class Trial:
    """The last weeks of the history, and what three methods made of them beforehand."""

    periods: Periods
    sold: Floats  # [j, t]
    forecast: Floats  # [j, t]
    lately: Floats  # [t]
    last_year: Floats  # [t] nan if that is before the history


@dataclass(frozen=True, eq=False)
class Demand:
    response: Response
    weekly: Floats  # [j, w] in a full week at the list price
    low: Floats  # [w] the 90% range of all retailers' sum
    high: Floats  # [w]
    elasticity: float  # the one that `weekly` rests on
    past: Past
    prices_seen: tuple[float, ...]  # the lowest and the highest, at today's level
    last_price: float
    markups: Floats  # [j] the share by which each retailer pays more than the others
    buyers: Flags  # [j] has ever bought it
    lost: Flags  # [j] has stopped buying
    has_ended: bool  # all have
    seasonal: bool
    trial: Trial | None


@dataclass(frozen=True, eq=False)
class Offer:
    volume: Floats  # [l, region, w] in a full week
    price: Floats  # [l, region, w] nan for a timber with too few lots
    periods: Periods
    offered: Floats  # [l, t] a week
    asked: Floats  # [l, t] nan with no lot
    excessive: Flags  # [t]
    seasonal: bool
