"""The timber that is usually on offer, by week, region and timber, at today's price level."""

from __future__ import annotations

import numpy as np

from solver.forecast.outlook import Offer
from solver.forecast.panel import Panel
from solver.forecast.periods import recurs
from solver.forecast.screening import blocks, screen
from solver.forecast.series import Series
from solver.model.case import Flags, Floats

_FEWEST_PERIODS = 4


def forecast_offer(whole: Panel, gaps: Flags, timbers: int, weeks: int) -> Offer | None:
    """The panel has a series for each region of each timber. None if it has too little history.

    All share one course, since a thaw that is faint in each is plain in their sum.
    """
    if (whole.amount > 0).any(axis=0).sum() < _FEWEST_PERIODS:
        return None
    screened, times = screen(whole, gaps, is_sales=False), np.arange(weeks) + 0.5
    panel = whole[screened.usable]
    if (panel.course > 0).sum() < _FEWEST_PERIODS:
        return None
    starts = blocks(panel.periods, panel.course > 0)
    periods = panel.periods.joined(starts)
    rate = np.add.reduceat(panel.course, starts) / periods.length
    series = Series(periods.times, periods.length, np.log(rate), panel.periods.shows_season)
    smear = periods.length @ rate / (periods.length @ np.exp(series.fitted))
    course = np.exp(series.predict(times)[0]) * smear * ~recurs(screened.closed, whole.periods, times)
    by_timber = [
        Panel(whole.periods, amount, log_price)
        for amount, log_price in zip(np.split(whole.amount, timbers), np.split(whole.log_price, timbers), strict=True)
    ]
    return Offer(
        volume=(panel.shares(times) * course).reshape(timbers, -1, weeks),
        price=np.array([_prices(each, times) for each in by_timber]),
        periods=whole.periods,
        offered=np.array([each.amount.sum(axis=0) for each in by_timber]) / whole.periods.length,
        asked=np.exp([np.where(np.isfinite(each.log_price).any(axis=0), each.prices[0], np.nan) for each in by_timber]),
        excessive=screened.excessive,
        seasonal=panel.periods.shows_season,
    )


def _prices(whole: Panel, times: Floats) -> Floats:
    """[region, time] with the season, and with no inflation after the start; nan with too few lots."""
    panel = whole[np.isfinite(whole.log_price).any(axis=0)]
    if len(panel.periods) < _FEWEST_PERIODS:
        return np.full((len(whole.amount), len(times)), np.nan)
    periods = panel.periods
    series = Series(periods.times, periods.length, panel.real_price, periods.shows_season)
    return np.exp(series.predict(times)[0] + panel.prices[1][:, None])
