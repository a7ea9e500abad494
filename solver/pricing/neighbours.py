"""The price lists one step away from the present ones, for a local search among whole steps."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.model.case import CENT, Case, Floats
from solver.model.demand import ROUNDING_GRACE, demand_factor
from solver.pricing.knots import Knots
from solver.pricing.objective import Margins
from solver.pricing.paths import Corridor
from solver.pricing.tuning import TUNING

_STEPS = (0.51, -0.51)  # over half a step, so that a price between two multiples goes to either


class Move(NamedTuple):
    promise: float  # what it would gain if stage 1's marginal costs held still, which flatters it
    product: int
    shift: Floats  # [d] in steps

    def apply(self, corridor: Corridor, prices: Floats) -> Floats:
        wanted = prices.copy()
        wanted[self.product] += self.shift * corridor.price_step[self.product]
        return corridor.follow(wanted)


class Ceilings:
    """What the linear programmes solved so far say of prices that have not been tried.

    Any one's duals put a ceiling on the profit at all other prices (a Benders cut), so a move that has
    failed rules out its likes. Profits are the mean of so many `scenarios`, whose margins stand side by side.
    """

    def __init__(self, case: Case, scenarios: int) -> None:
        self.case, self.scenarios = case, scenarios
        self._cuts: list[tuple[Margins, float]] = []  # with the profit that their sales don't account for

    def __len__(self) -> int:
        return len(self._cuts)

    def add(self, prices: Floats, profit: float, margins: Margins) -> None:
        worth = self._mean_worth(margins, prices, demand_factor(self.case, prices))
        self._cuts.insert(0, (margins, profit - worth))

    def may_beat(self, prices: Floats, profit: float) -> bool:
        factor = demand_factor(self.case, prices)
        ceilings = (rest + self._mean_worth(margins, prices, factor) for margins, rest in self._cuts)
        return all(ceiling > profit + 1e-9 * abs(profit) for ceiling in ceilings)

    def _mean_worth(self, margins: Margins, prices: Floats, factor: Floats) -> float:
        return float(_worth(self.case, margins, prices, factor).sum()) / self.scenarios


def promising_moves(case: Case, corridor: Corridor, margins: Margins, prices: Floats) -> list[Move]:
    """A price a step up or down in a run of lists, if that promises a gain. The best comes first."""
    lists, moves = Knots(case).left, []
    now, count = _worth(case, margins, prices, demand_factor(case, prices)), lists[-1] + 1
    for first in range(count):
        ends = sorted({min(first + length, count) for length in (*TUNING.nudged_lists, count)})
        shifts = np.array([step * ((first <= lists) & (lists < end)) for end in ends for step in _STEPS])
        trials = corridor.follow(prices + shifts[:, None] * corridor.price_step[:, None])
        for shift, trial in zip(shifts, trials, strict=True):
            promise = _worth(case, margins, trial, demand_factor(case, trial)) - now
            worth_trying = np.flatnonzero((promise > 0) & (corridor.price_step > CENT))
            moves += [Move(promise[k], int(k), shift) for k in worth_trying]
    return sorted(moves, key=lambda move: -move.promise)


def _worth(case: Case, margins: Margins, prices: Floats, factor: Floats) -> Floats:  # [k]
    demand = margins.demand * factor
    units = np.floor(demand + ROUNDING_GRACE) if case.whole_units else demand
    return (np.maximum(margins.per_unit(case, prices), 0.0) * units).sum(axis=(0, 2))
