"""What stage 2 climbs: profit as a function of prices, with stage 1's marginal costs held still."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.model.case import WEEK, Case, Flags, Floats, RevenueAt
from solver.model.demand import demand_factor, week_before
from solver.pricing.tuning import TUNING


@dataclass(frozen=True, eq=False)
class Margins:
    """What stage 1 has learnt about each sale. With scenarios, j runs over every scenario's retailers."""

    demand: Floats  # [j, k, w] at the list price; 0 where no open route leads
    sold: Floats  # [j, k, w]
    cost: Floats  # [j, k, w] of one more unit, the use of scarce timber, capacity and routes included
    weight: Floats  # [k, d] revenue per unit sold is the week's sum of weight · price
    cash_worth: Floats  # [j, w] what a unit of that revenue is worth, given the day on which it is paid

    def per_unit(self, case: Case, prices: Floats) -> Floats:
        """[j, k, w] what one more unit sold would add."""
        return self.cash_worth[:, None] * case.horizon.week_sum(self.weight * prices) - self.cost

    def worth_serving(self, case: Case, prices: Floats) -> Flags:
        """[j, k, w] the sales that pay. Where none does, the best one, so that its price is pulled up."""
        margin = np.where(self.demand > 0, self.per_unit(case, prices), -np.inf)
        return margin >= np.minimum(margin.max(axis=0, initial=-np.inf), 0) - 1e-5 * prices[:, :1]

    @staticmethod
    def side_by_side(each: Sequence[Margins]) -> Margins:
        return Margins(
            np.concatenate([one.demand for one in each]),
            np.concatenate([one.sold for one in each]),
            np.concatenate([one.cost for one in each]),
            np.mean([one.weight for one in each], axis=0),
            np.concatenate([one.cash_worth for one in each]),
        )


def revenue_weights(case: Case, made: Floats) -> Floats:
    """[k, d] what `made` [k, d] earns per unit of each day's price."""
    if case.revenue_at is RevenueAt.DAY_PRICE:
        return made
    return case.horizon.week_mean(made)[:, case.horizon.week_of_day]


@dataclass(frozen=True, eq=False)
class DemandSlopes:
    """How the logs of the two factors' bases move with each day's log price."""

    level: Floats  # [k, d] the day's share in its week's mean price
    change: Floats  # [k, d] its share in its week's change; the day a week earlier has the opposite
    log_change: Floats  # [k, w]


def demand_slopes(case: Case, prices: Floats) -> DemandSlopes:
    horizon, ratio = case.horizon, prices / week_before(case, prices)
    return DemandSlopes(
        level=prices / horizon.week_sum(prices)[:, horizon.week_of_day],
        change=ratio / horizon.week_sum(ratio)[:, horizon.week_of_day],
        log_change=np.log(horizon.week_mean(ratio)),
    )


def through_demand(case: Case, prices: Floats, worth: Floats) -> Floats:
    """[k, d] the gradient in log prices of Σ worth[k, w] · log(demand factor[k, w])."""
    products, week, slopes = case.products, case.horizon.week_of_day, demand_slopes(case, prices)
    rising = np.clip(0.5 + slopes.log_change / (2 * TUNING.kink_width), 0, 1)
    reaction = rising * products.rise_elasticity[:, None] + (1 - rising) * products.cut_elasticity[:, None]
    by_change = (worth * reaction)[:, week] * slopes.change
    gradient = -products.elasticity[:, None] * worth[:, week] * slopes.level - by_change
    gradient[:, :-WEEK] += by_change[:, WEEK:]
    return gradient


class PricedProfit:
    """Σ (revenue per unit − marginal cost) · demand, over the demand that is `served` [j, k, w]."""

    def __init__(self, case: Case, margins: Margins, served: Flags | bool = True) -> None:
        self.case, self.weight = case, margins.weight
        self.units = (served * margins.demand * margins.cash_worth[:, None]).sum(
            axis=0
        )  # [k, w] at the list price
        self.cost = (served * margins.demand * margins.cost).sum(axis=0)  # [k, w]

    def _by_week(self, prices: Floats, factor: Floats) -> Floats:
        return (self.case.horizon.week_sum(self.weight * prices) * self.units - self.cost) * factor

    def value(self, prices: Floats) -> Floats:
        """[k] each product's profit; they don't depend on each other."""
        return self._by_week(prices, demand_factor(self.case, prices)).sum(axis=1)

    def gradient(self, prices: Floats) -> Floats:
        """[k, d] in log prices."""
        factor = demand_factor(self.case, prices)
        direct = self.weight * prices * (self.units * factor)[:, self.case.horizon.week_of_day]
        return direct + through_demand(self.case, prices, self._by_week(prices, factor))

    def scale(self, prices: Floats) -> Floats:
        """[k, d] a day's revenue, which is about the curvature of profit in its log price."""
        horizon = self.case.horizon
        weekly = self.units * demand_factor(self.case, prices) * horizon.week_mean(prices)
        weekly = np.maximum(weekly, 0.1 * weekly.mean(axis=1, keepdims=True) + 1e-9)
        return (weekly / horizon.week_length)[:, horizon.week_of_day]
