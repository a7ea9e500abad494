"""The days at which a price path may bend."""

from __future__ import annotations

import numpy as np

from solver.model.case import WEEK, Case, Floats, Ints, LockKind, PriceList, RevenueAt


class Knots:
    """Log prices move at the knots, and in straight lines between. A price list is one knot, and flat.

    Where only a week's mean price counts, one knot a week is enough, and keeps the path from wiggling
    for nothing. A day's move is `share` of the knot on its right and the rest of the one on its left.
    """

    def __init__(self, case: Case) -> None:
        days = np.arange(case.horizon.days)
        if case.price_list is PriceList.DAILY:
            self.days = _weekly_bends(case) if case.revenue_at is RevenueAt.WEEK_PRICE else days  # [knot]
            place = np.interp(days, self.days, np.arange(len(self.days)))
        else:
            self.days = np.flatnonzero(case.price_change_days | (days == 0))
            place = np.searchsorted(self.days, days, side="right").astype(float) - 1
        self.left, self.right = np.floor(place).astype(int), np.ceil(place).astype(int)  # [d]
        self.share = place - self.left  # [d]

    def spread(self, move: Floats) -> Floats:
        """[k, d] from moves at the knots [k, knot]."""
        return move[:, self.left] * (1 - self.share) + move[:, self.right] * self.share

    def gather(self, slopes: Floats) -> Floats:
        """[k, knot] from slopes by day [k, d]."""
        onward = np.add.reduceat(slopes * self.share, self.days, axis=1)
        total = np.add.reduceat(slopes, self.days, axis=1) - onward
        total[:, 1:] += onward[:, :-1]
        return total


def _weekly_bends(case: Case) -> Ints:
    horizon = case.horizon
    locked = [lock.day for lock in case.locks if lock.kind is LockKind.PRICE and lock.day]
    ends = [0, case.fixed_price_days - 1, horizon.days - 1]
    return np.unique(np.clip([*ends, *(horizon.first_day + WEEK // 2), *locked], 0, ends[-1]))
