"""The projected gradient descent that moves the prices."""

from __future__ import annotations

import numpy as np

from solver.model.case import Floats
from solver.pricing.knots import Knots
from solver.pricing.objective import PricedProfit
from solver.pricing.paths import Corridor
from solver.pricing.tuning import TUNING


def descend(profit: PricedProfit, corridor: Corridor, prices: Floats, stride: float) -> Floats:
    """[k, d] prices that earn more, legal but for their rounding: a share `stride` of the descent's way.

    Every product has a step size of its own, which grows while its steps gain and shrinks when not.
    """
    logs, lowest, highest = np.log(prices), np.log(corridor.lowest), np.log(corridor.highest)
    knots = Knots(profit.case)
    scale, value = knots.gather(profit.scale(prices)), profit.value(prices)
    limits = lowest[:, knots.days], highest[:, knots.days]
    size = np.full(len(prices), 0.25)
    for _ in range(TUNING.gradient_steps):
        move = size[:, None] * knots.gather(profit.gradient(np.exp(logs))) / scale
        wanted = knots.spread(np.clip(logs[:, knots.days] + move, *limits))
        trial = np.clip(_limit_changes(np.clip(wanted, lowest, highest), corridor), lowest, highest)
        trial_value = profit.value(np.exp(trial))
        gains = trial_value > value
        logs[gains], value[gains] = trial[gains], trial_value[gains]
        size *= np.where(gains, 1.3, 0.4)
        if size.max() < 1e-3:
            break
    return prices ** (1 - stride) * np.exp(stride * logs)


def _limit_changes(logs: Floats, corridor: Corridor) -> Floats:
    """The path midway between the nearest ones above and below that change slowly enough."""
    fall, rise = corridor.log_changes
    fall, rise = -np.cumsum(fall), np.cumsum(rise)

    def below(path: Floats, up: Floats, down: Floats) -> Floats:
        onward = np.minimum.accumulate(path - up, axis=1) + up
        backward = np.minimum.accumulate((path + down)[:, ::-1], axis=1)[:, ::-1] - down
        return np.minimum(onward, backward)

    return (below(logs, rise, fall) - below(-logs, fall, rise)) / 2
