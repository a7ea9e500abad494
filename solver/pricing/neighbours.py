"""The price lists one step away from the present ones, for a local search among whole steps."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from solver.model.case import CENT, Case, Flags, Floats
from solver.model.demand import ROUNDING_GRACE, demand_factor
from solver.pricing.knots import Knots
from solver.pricing.objective import Margins
from solver.pricing.paths import Corridor


class Move(NamedTuple):
    promise: float  # what it would gain if stage 1's marginal costs held still, which flatters it
    product: int
    days: Flags  # [d] those of one list
    price: float

    def apply(self, corridor: Corridor, prices: Floats) -> Floats:
        wanted = prices.copy()
        wanted[self.product, self.days] = self.price
        return corridor.follow(wanted)


def promising_moves(case: Case, corridor: Corridor, margins: Margins, prices: Floats) -> list[Move]:
    """Each list price a step up or down, if that promises a gain. The best comes first."""
    knots, now, moves = Knots(case), _worth(case, margins, prices), []
    for number, day in enumerate(knots.days):
        days = knots.left == number
        # Over half a step, so that a price between two multiples goes to either.
        for shift in (0.51, -0.51):
            trial = corridor.follow(prices + shift * corridor.price_step[:, None] * days)
            promise = _worth(case, margins, trial) - now
            worth_trying = (promise > 0) & (trial[:, day] != prices[:, day]) & (corridor.price_step > CENT)
            moves += [Move(promise[k], int(k), days, trial[k, day]) for k in np.flatnonzero(worth_trying)]
    return sorted(moves, key=lambda move: -move.promise)


def _worth(case: Case, margins: Margins, prices: Floats) -> Floats:  # [k]
    demand = margins.demand * demand_factor(case, prices)
    units = np.floor(demand + ROUNDING_GRACE) if case.whole_units else demand
    return (np.maximum(margins.per_unit(case, prices), 0.0) * units).sum(axis=(0, 2))
