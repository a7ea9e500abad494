"""Telling the periods that show demand from those that show a stoppage, a sell-out or a slip."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import special

from solver.forecast.panel import Panel
from solver.forecast.periods import YEAR, Periods, recurs, regressed, run_lengths, too_empty, trend_and_season
from solver.model.case import Flags, Floats, Ints

_OFF_SEASON = 6.0  # weeks; a shorter pause that comes every year is the mill's, not the market's
_FEWEST_TO_SCREEN = 10
# Against the usual, and beyond what the noise explains too.
_LOW_WEEK, _LOW, _HIGH = np.log([0.35, 0.7, 4.0])
# Among the weeks of some years, chance alone puts one 3 noises down, but hardly two in a row at 2.5.
_NOISES_LOW, _NOISES_IN_A_ROW, _NOISES_HIGH = 4.0, 2.5, 5.0
_NEIGHBOURHOOD = 10.0  # weeks either side
_MOST_EMPTY = 0.1


@dataclass(frozen=True, eq=False)
class Screened:
    usable: Flags  # [t]
    short: Flags  # [t] sold out or stood still
    excessive: Flags  # [t] too much to believe
    closed: Flags  # [t] empty at that time of every year


def screen(panel: Panel, gaps: Flags, *, is_sales: bool) -> Screened:
    """An offer that is low is just that, but sales that are low may have been all that there was to sell."""
    periods, filled = panel.periods, panel.amount > 0
    empty = filled.sum(axis=0) == 0
    begun = np.cumsum(~empty) > 0
    stopped = gaps.copy()
    stopped[begun & ~gaps] = too_empty(filled[:, begun & ~gaps])
    pause = run_lengths(empty, periods.length)
    off = empty & (pause >= (_OFF_SEASON if is_sales else 0)) & (pause < YEAR)
    closed = off & recurs(off, periods, periods.times)
    usable = begun & ~(stopped | closed)
    low, high = np.zeros((2, len(periods)), dtype=bool)
    sold = usable.copy()
    sold[usable] = panel[usable].course > 0
    if sold.sum() >= _FEWEST_TO_SCREEN:
        kept = panel[sold]
        low[sold], high[sold] = _outliers(kept, kept.course, is_sales)
        # The course pays little heed to an erratic series, and one slip makes a series so.
        high[sold] |= _outliers(kept, kept.amount.sum(axis=0) / kept.course * kept.periods.length, False)[1]
    low &= is_sales and sold.sum() >= (1 - _MOST_EMPTY) * usable.sum()
    low &= ~recurs(low, periods, periods.times)
    high &= ~recurs(high, periods, periods.times)
    return Screened(usable & ~low & ~high, low | (stopped & ~gaps & ~closed), high, closed)


def _terms(panel: Panel) -> Floats:
    return np.column_stack([trend_and_season(panel.periods), np.nan_to_num(panel.prices[0])])


def _outliers(panel: Panel, amount: Floats, by_price: bool) -> tuple[Flags, Flags]:
    logs = np.log(np.maximum(amount / panel.periods.length, 1e-6))
    terms = _terms(panel) if by_price else trend_and_season(panel.periods)
    reach = min(max(round(_NEIGHBOURHOOD / np.median(panel.periods.length)), 3), len(logs) - 1)
    plain = np.abs(logs - np.median(logs)) <= np.quantile(np.abs(logs - np.median(logs)), 0.9)
    for _ in range(3):
        left = regressed(terms, logs, plain)[1]
        around = sliding_window_view(np.pad(left, reach, "reflect"), 2 * reach + 1)
        left = left - np.median(around, axis=1)
        noise = np.median(np.abs(left)) / special.ndtri(0.75)
        lowish = left < min(-_NOISES_IN_A_ROW * noise, _LOW)
        low = left < np.minimum(-_NOISES_LOW * noise, np.where(panel.periods.length > 1.5, _LOW, _LOW_WEEK))
        low |= run_lengths(lowish, np.ones(len(left))) > 1
        high = left > max(_NOISES_HIGH * noise, _HIGH)
        plain = ~(low | high)
    return low, high


def at_ceiling(panel: Panel) -> Flags:
    """[t] where the total stands at one and the same top figure, as when a mill sells all that it makes."""
    total = panel.amount.sum(axis=0) / panel.periods.length
    top = total >= 0.995 * total.max()
    # Sales that come in whole wagons repeat their lower figures too.
    varied = len(np.unique(total[~top].round(6))) > 0.5 * (~top).sum() > 2
    return top & (varied and top.sum() >= max(4, 0.05 * len(top)))


def lifted(panel: Panel, logs: Floats, capped: Flags) -> Floats:
    """The logs with each capped one raised to what is expected above its cap (Tobit, by EM)."""
    terms, values, unseen = _terms(panel), logs.copy(), 0.0
    for _ in range(50):
        left = regressed(terms, values)[1]
        noise, usual = np.sqrt(np.mean(left**2) + unseen + 1e-12), (values - left)[capped]
        cap = (logs[capped] - usual) / noise
        excess = np.sqrt(2 / np.pi) / special.erfcx(cap / np.sqrt(2))
        values[capped] = usual + noise * excess
        unseen = noise**2 * float((1 + cap * excess - excess**2).sum()) / len(logs)
    return values


def blocks(periods: Periods, filled: Flags) -> Ints:
    """Where to start runs of periods so that none is empty: a series that sells seldom needs long ones."""
    for size in (1, 2, 4, 8, 13):
        starts = np.unique(np.append(0, np.arange(len(periods) - size, size // 2, -size)))
        holds = np.logical_or.reduceat(filled, starts)
        if holds.mean() >= 1 - _MOST_EMPTY or len(starts) < 8:
            break
    return np.append(0, starts[holds][1:])
