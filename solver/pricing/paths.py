"""Which price paths the rules allow, and how to bring any path within them.

A price may stay where it is, and one that changes becomes a multiple of its step. So the legal prices
of a day are the multiples within a range, and the opening price for as long as it has never moved.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.model.case import CENT, Case, Flags, Floats, Ints, LockKind

_EVERY_PRODUCT = slice(None)
_CEILING = 1e12  # keeps cents exact in a float


@dataclass(frozen=True, eq=False)
class Corridor:
    """The prices from which the rest of the horizon can still be legal."""

    lowest: Floats  # [k, d]
    highest: Floats  # [k, d]
    before: Floats  # [k] the price that day 0 moves from
    max_change: float
    change_days: Flags  # [d]
    price_step: Floats  # [k]

    @property
    def is_open(self) -> bool:
        """False if limits, locks, steps and the largest change contradict each other."""
        return bool((self.lowest <= self.highest).all())

    @property
    def has_choice(self) -> bool:
        return bool((self.lowest < self.highest).any())

    @property
    def log_changes(self) -> tuple[Floats, Floats]:
        """[d] the largest fall, which is negative, and the largest rise in log price."""
        changes = self.max_change * self.change_days
        return np.log1p(-np.minimum(changes, 0.99)), np.log1p(changes)

    def of(self, products: Ints) -> Corridor:
        """The corridor of these products alone."""
        arrays = ("lowest", "highest", "before", "price_step")
        return replace(self, **{name: getattr(self, name)[products] for name in arrays})

    def holding(self, products: Flags, prices: Floats) -> Corridor:
        """The corridor in which these products [k] have no choice but their legal `prices` [k, d]."""
        lowest, highest = (np.where(products[:, None], prices, each) for each in (self.lowest, self.highest))
        return replace(self, lowest=lowest, highest=highest)

    def without_steps(self) -> Corridor:
        """The same ranges, with every cent in them allowed."""
        return replace(self, price_step=np.full_like(self.price_step, CENT))

    def nearest(self, prices: Floats) -> Floats:
        """[..., k, n] each one's nearest multiple of its step, or the opening price if that is nearer."""
        step, before = self.price_step[:, None], self.before[:, None]
        multiple = _down(prices + step / 2, step)
        return np.where(np.abs(prices - before) < np.abs(prices - multiple), before, multiple)

    def reach(self, start: Floats, first: int, days: int) -> tuple[Floats, Floats]:
        """[day, k, n] the lowest and highest prices from day `first` on, after each `start` [k, n]."""
        ends = np.empty((days, 2, *start.T.shape))
        price, extremes = start.T, np.array([0.0, _CEILING])[:, None, None]
        for day in range(first, first + days):
            if self.change_days[day]:
                price = self.advance(price, extremes, day)
            ends[day - first] = price
        lowest, highest = ends.transpose(1, 0, 3, 2)
        return lowest, highest

    def follow(self, wanted: Floats) -> Floats:
        """[..., k, d] the legal path that chases `wanted` on each day on which prices may change."""
        wanted = np.broadcast_arrays(wanted, self.lowest)[0]
        prices = [np.broadcast_to(self.before, wanted.shape[:-1])]
        for day in np.flatnonzero(self.change_days).tolist():
            prices.append(self.advance(prices[-1], wanted[..., day], day))
        return np.stack(prices, axis=-1)[..., np.cumsum(self.change_days)]

    def advance(
        self, price: Floats, wanted: Floats, day: int, product: int | slice = _EVERY_PRODUCT
    ) -> Floats:
        """The legal price on `day` that is nearest to `wanted`, after `price` on the day before.

        The last axis of both is k, unless one `product` is named.
        """
        lowest, highest, step = (
            self.lowest[product, day],
            self.highest[product, day],
            self.price_step[product],
        )
        change = self.max_change * self.change_days[day]
        low = _up(np.maximum(price * (1 - change), lowest), step)
        high = _down(np.minimum(price * (1 + change), highest), step)
        moved = np.minimum(np.maximum(_down(wanted + step / 2, step), low), high)
        if (step == CENT).all():
            return moved
        no_nearer = (low > high) | (np.abs(price - wanted) <= np.abs(moved - wanted))
        return np.where(no_nearer & (lowest <= price) & (price <= highest), price, moved)


def _up(price: Floats, step: Floats | float) -> Floats:
    return -_down(-price, step)


def _down(price: Floats, step: Floats | float) -> Floats:
    cents = step * 100
    return np.floor((price * 100 + 1e-6) / cents) * cents / 100


def _limits(case: Case) -> tuple[Floats, Floats]:
    """[k, d] each day's own lowest and highest price, taken to the nearest cent as prices are."""
    products, days = case.products, np.arange(case.horizon.days)
    current = np.round(products.current_price, 2)[:, None]
    lowest = np.maximum(np.round(products.min_price, 2), CENT)[:, None]
    highest = np.minimum(np.round(products.max_price, 2), _CEILING)[:, None]
    fixed = (days < case.fixed_price_days) | ~products.priced[:, None]
    lowest = np.where(fixed, np.maximum(lowest, current), lowest)
    highest = np.where(fixed, np.minimum(highest, current), highest)
    for lock in case.locks:
        if lock.kind is LockKind.PRICE:
            where = (lock.item, lock.day)
            lowest[where] = max(lowest[where], round(lock.value, 2))
            highest[where] = min(highest[where], round(lock.value, 2))
    return lowest, highest


def corridor(case: Case) -> Corridor:
    products, step = case.products, np.maximum(case.products.price_step, CENT)
    before = np.round(products.current_price if case.fixed_price_days else products.history[:, -1], 2)
    changes = case.price_change_limit * case.price_change_days
    lowest, highest = _limits(case)
    may_stay = np.logical_and.accumulate((before >= lowest.T) & (before <= highest.T))  # [d, k]

    def narrow(day: int, low: Floats, high: Floats) -> None:
        """Bring the day's range in to the legal prices between `low` and `high`."""
        low, high = np.maximum(low, lowest[:, day]), np.minimum(high, highest[:, day])
        stays = may_stay[day] & (low <= before + 1e-8) & (before - 1e-8 <= high)
        lowest[:, day] = np.minimum(_up(low, step), np.where(stays, before, np.inf))
        highest[:, day] = np.maximum(_down(high, step), np.where(stays, before, 0.0))

    low = high = before
    for day, change in enumerate(changes):
        narrow(day, low * (1 - change), high * (1 + change))
        low, high = lowest[:, day], highest[:, day]
    for day in range(len(changes) - 1, 0, -1):
        low, high, change = lowest[:, day], highest[:, day], changes[day]
        first, last = _up(low, step), _down(high, step)
        # Only a multiple can be moved to. With none in the range, the price must be there already.
        low = np.where(first <= last, np.minimum(low, first / (1 + change)), low)
        high = np.where(first <= last, np.maximum(high, last / max(1 - change, 1e-15)), high)
        narrow(day - 1, low, high)
    return Corridor(lowest, highest, before, case.price_change_limit, case.price_change_days, step)


def current_prices(case: Case) -> Floats:
    """[k, d] today's prices, left only as far as a lock or the price history forces."""
    return corridor(case).follow(case.products.current_price[:, None])


def turns(prices: Floats) -> int:
    """How many times the prices [k, d] change direction, all together."""
    return sum(int(np.count_nonzero(np.diff(moves[moves != 0]))) for moves in np.sign(np.diff(prices)))
