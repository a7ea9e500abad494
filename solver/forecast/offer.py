"""The timber that is usually on offer, by week, region and timber, at today's price level."""

from __future__ import annotations

import numpy as np

from solver.forecast.lulls import find_lulls
from solver.forecast.outlook import Offer
from solver.forecast.panel import Panel
from solver.forecast.periods import recurs
from solver.forecast.screening import Screened, blocks, screen
from solver.forecast.series import Series
from solver.model.case import Flags, Floats

_FEWEST_PERIODS = 4


def forecast_offer(whole: Panel, gaps: Flags, timbers: int, weeks: int) -> Offer | None:
    """The panel has a series for each region of each timber. None if it has too little history.

    All share one course, since a thaw that is faint in each is plain in their sum.
    """
    if (whole.amount > 0).any(axis=0).sum() < _FEWEST_PERIODS:
        return None
    screened, times = screen(whole, gaps, is_sales=False), np.arange(0.5, weeks, dtype=np.float64)
    panel = whole[screened.usable]
    if (panel.course > 0).sum() < _FEWEST_PERIODS:
        return None
    course = _course(whole, screened, times) * ~recurs(screened.closed, whole.periods, times)
    by_timber = [
        Panel(whole.periods, amount, log_price)
        for amount, log_price in zip(
            np.split(whole.amount, timbers), np.split(whole.log_price, timbers), strict=True
        )
    ]
    return Offer(
        volume=(panel.shares(times) * course).reshape(timbers, -1, weeks),
        price=np.array([_prices(each, times) for each in by_timber]),
        periods=whole.periods,
        offered=np.array([each.amount.sum(axis=0) for each in by_timber]) / whole.periods.length,
        asked=np.exp([np.where(each.priced, each.prices[0], np.nan) for each in by_timber]),
        excessive=screened.excessive,
        seasonal=panel.periods.shows_season,
    )


def _course(whole: Panel, screened: Screened, times: Floats) -> Floats:
    panel, left = whole[screened.usable], np.ones(len(times))
    rate, usual = np.zeros(len(whole.periods)), np.ones(len(panel.periods), dtype=bool)
    rate[screened.usable] = panel.course / panel.periods.length
    if panel.periods.shows_season:
        for lull in find_lulls(
            whole.periods[~screened.excessive],
            rate[~screened.excessive],
            ~screened.usable[~screened.excessive],
        ):
            usual &= lull.cover(panel.periods.times) == 0
            left *= 1 - lull.depth * lull.cover(times)
    course = panel.course[usual]
    starts = blocks(panel.periods[usual], course > 0)
    periods = panel.periods[usual].joined(starts)
    logs = np.log(np.add.reduceat(course, starts) / periods.length)
    series = Series(periods.times, periods.length, logs, panel.periods.shows_season)
    return np.exp(series.predict(times)[0]) * series.smear * left


def _prices(whole: Panel, times: Floats) -> Floats:
    """[region, time] with the season, and with no inflation after the start; nan with too few lots."""
    panel = whole[whole.priced]
    if len(panel.periods) < _FEWEST_PERIODS:
        return np.full((len(whole.amount), len(times)), np.nan)
    periods = panel.periods
    series = Series(periods.times, periods.length, panel.real_price, periods.shows_season)
    return np.exp(series.predict(times)[0] + panel.prices[1][:, None])
