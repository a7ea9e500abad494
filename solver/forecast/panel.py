"""The several series of one thing, such as a product's sales to each retailer, as one common course."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.forecast.periods import YEAR, Periods, phase_gap, regressed, run_lengths, trend_and_season
from solver.model.case import Flags, Floats, Ints

_QUARTER = 13.0
_HALF_LIVES = (8 * YEAR, YEAR, _QUARTER)  # of the memory of a series' share
_SEASON_WIDTHS = (6.0, 2.0)
_ROUNDS = 4


@dataclass(frozen=True, eq=False)
class Purchases:
    sizes: Floats  # [block] the log of how much a buyer took at a time
    weights: Floats  # [block] how much that rests on: a week with few buyers tells less
    skips: float  # how often a buyer took nothing


@dataclass(frozen=True, eq=False)
class Panel:
    periods: Periods
    amount: Floats  # [j, t] net of returns
    log_price: Floats  # [j, t] nan if none

    @staticmethod
    def of(periods: Periods, count: int, series: Ints, period: Ints, amount: Floats, price: Floats) -> Panel:
        """From rows. The mean price is not weighted, as the amounts themselves follow the price."""

        def total(values: Floats) -> Floats:
            cells = series * len(periods) + period
            return np.bincount(cells, values, count * len(periods)).reshape(count, len(periods)).astype(float)

        priced = np.isfinite(price)
        logs = total(np.log(price, where=priced, out=np.zeros(len(price))))
        return Panel(periods, total(amount), ratio(logs, total(priced * 1.0), np.nan))

    def __getitem__(self, which: Flags) -> Panel:
        return Panel(self.periods[which], self.amount[:, which], self.log_price[:, which])

    @property
    def priced(self) -> Flags:
        """[t] whether any series has a price."""
        return np.isfinite(self.log_price).sum(axis=0) > 0

    @cached_property
    def active(self) -> Flags:
        """[j, t] False before a series began and after it ended, as told by an unusually long silence."""
        active, length = np.zeros(self.amount.shape, dtype=bool), self.periods.length
        left = np.cumsum(length[::-1])[::-1]
        for row, filled in zip(active, self.amount > 0, strict=True):
            if filled.any():
                first, last = np.flatnonzero(filled)[[0, -1]]
                silence = run_lengths(~filled, length)
                row[:] = silence <= max(_QUARTER, 2 * silence[first : last + 1].max())
                row[:first] |= left[:first] <= _QUARTER  # one first purchase is not yet a weekly habit
        return active

    @cached_property
    def _weights(self) -> Floats:
        """[j, t] steady series tell more of the common course than erratic ones."""
        rate = self.amount / self.periods.length * self.active
        relative = ratio(rate, ratio(rate.sum(axis=1), self.active.sum(axis=1))[:, None])
        both = self.active[:, 1:] & self.active[:, :-1]
        jumps = (np.diff(relative) ** 2 * both).sum(axis=1)
        usual = jumps.sum() / max(both.sum(), 1) + 1e-9
        return self.active * ((both.sum(axis=1) + 5) / (jumps + 5 * usual))[:, None]

    @cached_property
    def course(self) -> Floats:
        """[t] the amount in each period against that of a usual week, whoever was buying at the time."""
        course, amount = self.periods.length, self.amount * self.active
        for _ in range(_ROUNDS):
            size = ratio(amount.sum(axis=1), self.active @ course)
            told = (self._weights * ratio(amount, size[:, None])).sum(axis=0)
            course = np.maximum(ratio(told, self._weights.sum(axis=0)), 0)
        return course

    def _two_way(self, logs: Floats) -> tuple[Floats, Floats]:
        """Logs [j, t], where they are not nan, as a common part [t] and each series' own part [j]."""
        weights, logs = self._weights * np.isfinite(logs), np.nan_to_num(logs)
        own, seen, times = np.zeros(len(logs)), weights.any(axis=0), self.periods.times
        if not seen.any():
            return np.full(len(times), np.nan), own
        for _ in range(3 * _ROUNDS):
            common = ratio((weights * (logs - own[:, None])).sum(axis=0), weights.sum(axis=0))
            own = ratio((weights * (logs - common)).sum(axis=1), weights.sum(axis=1))
        return np.interp(times, times[seen], common[seen]), own

    @cached_property
    def prices(self) -> tuple[Floats, Floats]:
        """The log of the common price [t], and what each series pays above it [j]; nan with no prices."""
        return self._two_way(self.log_price)

    def purchases(self, starts: Ints) -> Purchases:
        bought, length = self.amount > 0, self.periods.length
        sizes = self._two_way(np.log(np.where(bought, self.amount, np.nan) / length))[0]
        weight = (self._weights * bought).sum(axis=0) * length + 1e-9
        total = np.add.reduceat(weight, starts)
        skips = 1 - float(np.average(bought, weights=self._weights))
        return Purchases(np.add.reduceat(sizes * weight, starts) / total, total, skips)

    @cached_property
    def inflation(self) -> float:
        """The yearly rise in the log of the price."""
        if np.isnan(self.prices[0]).any():
            return 0.0
        return max(float(regressed(trend_and_season(self.periods), self.prices[0])[0][0]), 0.0)

    @property
    def real_price(self) -> Floats:
        """[t] the log of the common price, at the price level of the plan's start."""
        return self.prices[0] - self.inflation * self.periods.times / YEAR

    def shares(self, times: Floats) -> Floats:
        """[j, time] each series' amount for one unit of the course.

        Of several memories, long or short and with a season or none, it takes the one that erred least.
        """
        past, widths = self.periods.times, _SEASON_WIDTHS if self.periods.shows_season else ()
        amount, basis = self.amount * self.active, self.course * self.active

        def remembered(at: Floats, half_life: float, width: float) -> Floats:
            age = at[None, :] - past[:, None]
            weights = (age > 2) * 0.5 ** (np.abs(age) / half_life) + (age > 0) * 1e-3
            if width:
                weights *= np.exp(-0.5 * (phase_gap(past, at) / width) ** 2) + 0.02
            return ratio(amount @ weights, basis @ weights)

        def error(memory: tuple[float, float]) -> float:
            late = past >= past[len(past) // 2]
            return float(((remembered(past[late], *memory) * basis[:, late] - amount[:, late]) ** 2).sum())

        memories = [(life, 0.0) for life in _HALF_LIVES] + [(_HALF_LIVES[0], width) for width in widths]
        return np.maximum(remembered(times, *min(memories, key=error)), 0) * self.active[:, -1:]


def ratio(part: Floats, whole: Floats | Ints, otherwise: float = 0.0) -> Floats:
    out = np.full(np.broadcast_shapes(part.shape, whole.shape), otherwise)
    return np.divide(part, whole, out=out, where=whole > 0)
