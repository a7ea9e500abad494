"""A history cut into weeks or months, and what can be told from which of them are empty.

Days and times count from the start of the plan, so those of the history are negative.
"""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass

import numpy as np

from solver.model.case import WEEK, Flags, Floats, Ints

YEAR = 365.25 / WEEK  # in weeks
_MOST_DAYS = 5 * 366  # older rows say little about next year
_WHOLE_ENOUGH = 0.6  # of a week at the edge of the records
_BY_CHANCE = 0.1


@dataclass(frozen=True, eq=False)
class Periods:
    first: Ints  # [t] day
    last: Ints  # [t] day
    length: Floats  # [t] in weeks of trading

    def __len__(self) -> int:
        return len(self.first)

    def __getitem__(self, which: Flags | slice) -> Periods:
        return Periods(self.first[which], self.last[which], self.length[which])

    @property
    def times(self) -> Floats:  # [t] the middle, in weeks
        return (self.first + self.last + 1) / 2 / WEEK

    @property
    def span(self) -> float:
        return float(self.last[-1] + 1 - self.first[0]) / WEEK if len(self) else 0.0

    @property
    def shows_season(self) -> bool:
        """Two years, give or take a week at each end and some gaps."""
        return self.span >= 2 * YEAR - 3 and self.length.sum() >= 1.2 * YEAR

    def joined(self, starts: Ints) -> Periods:
        """Each run from one of `starts` to the next as one period."""
        ends = np.append(starts[1:], len(self)) - 1
        return Periods(self.first[starts], self.last[ends], np.add.reduceat(self.length, starts))


def cut(days: Ints, monthly: Flags, start: dt.date) -> tuple[Periods, Ints]:
    """The periods that rows of these days fill, and each row's period, or -1.

    A month's total counts only if the month is over and has no dated rows, since it may hold them too.
    """
    calendar = np.arange(-_MOST_DAYS, 1)
    month = (np.datetime64(start) + calendar).astype("datetime64[M]").astype(np.int64)
    usable = (days >= -_MOST_DAYS) & (days < 0)
    place = np.where(usable, days, 0) + _MOST_DAYS
    dated = place[usable & ~monthly]
    totals = np.setdiff1d(month[place[usable & monthly]], [month[0], month[-1], *np.unique(month[dated])])
    by_month, by_week = np.isin(month, totals), np.zeros(len(calendar), dtype=bool)
    if len(dated):
        by_week[dated.min() : dated.max() + 1] = True
    if len(totals):  # a month between them that has no rows is an empty period
        by_month |= (totals[0] < month) & (month < totals[-1]) & ~np.isin(month, month[by_week])
    weekday = np.bincount(dated % WEEK, minlength=WEEK) / max(len(dated), 1)
    weight = np.where(by_month, 1 / WEEK, by_week * weekday[np.arange(len(calendar)) % WEEK])
    label = np.where(by_month, month, calendar // WEEK - 10_000)
    label[~(by_month | by_week)] = -1
    starts = np.flatnonzero(np.diff(label, prepend=label[0] - 1))
    periods = Periods(calendar, calendar, weight).joined(starts)
    whole = periods.length >= _WHOLE_ENOUGH
    number = np.where(whole, np.cumsum(whole) - 1, -1)[np.searchsorted(starts, place, "right") - 1]
    return periods[whole], np.where(usable & (monthly == by_month[place]), number, -1)


def phase_gap(one: Floats, other: Floats) -> Floats:
    """[one, other] how many weeks apart two times are in the round of the year."""
    return np.abs((one[:, None] - other[None, :] + YEAR / 2) % YEAR - YEAR / 2)


def waves(times: Floats, count: int) -> Floats:
    """[t, 2 × count] the first harmonics of the year: the cosines, then the sines."""
    angles = 2 * np.pi / YEAR * times[:, None] * np.arange(1, count + 1)
    return np.hstack([np.cos(angles), np.sin(angles)])


def trend_and_season(periods: Periods) -> Floats:
    """[t, n] a line, and as much of a smooth season as these periods can bear."""
    count = min(int(periods.span // (YEAR / 2)), len(periods) // 12, 2)
    return np.column_stack([periods.times / YEAR, waves(periods.times, count)])


def regressed(terms: Floats, values: Floats, among: Flags | slice = slice(None)) -> tuple[Floats, Floats]:
    """Least squares with a constant: the terms' coefficients, and what is left of all the values."""
    design = np.column_stack([terms - terms.mean(axis=0), np.ones(len(values))])
    coefficients = np.linalg.lstsq(design[among], values[among], rcond=1e-8)[0]
    return coefficients[:-1].astype(float), values - design @ coefficients


def run_lengths(flags: Flags, length: Floats) -> Floats:
    """[t] how long the run of flagged periods is that each belongs to; 0 for the others."""
    run = np.cumsum(~flags)
    return np.where(flags, np.bincount(run, length * flags)[run], 0.0)


def too_empty(filled: Flags) -> Flags:
    """[t] the periods that all the series [j, t] lack, where chance would hardly have left them so."""
    empty = filled.sum(axis=0) == 0
    if (~empty[1:] & ~empty[:-1]).sum() <= 0.1 * (~empty).sum():  # booked every other week, say
        return np.zeros_like(empty)
    runs = run_lengths(empty, np.ones(len(empty)))
    # Were the empty periods chance, each series would miss them at its own rate.
    miss = 1 - filled[:, runs <= max(np.median(runs[empty]) if empty.any() else 0, 2)].mean(axis=1)
    return empty & (np.prod(miss) ** runs * np.minimum(len(empty), 10.0**runs) < _BY_CHANCE)


def recurs(flags: Flags, periods: Periods, times: Floats) -> Flags:
    """[time] whether that time of year was flagged in two years or more, and in most."""
    near = phase_gap(times, periods.times) <= (periods.last + 1 - periods.first) / WEEK / 2 + 0.1
    count = near @ flags.astype(float)
    return (count >= 2) & (count > 0.6 * near.sum(axis=1))
