"""One product's demand by retailer and week, and a trial of the method on the end of its history."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from solver.forecast.outlook import Demand, Past, Question, Trial
from solver.forecast.panel import Panel, Purchases, ratio
from solver.forecast.periods import YEAR, Periods, recurs, run_lengths
from solver.forecast.response import changes, estimate, list_stood_still
from solver.forecast.screening import Screened, at_ceiling, blocks, lifted, screen
from solver.forecast.series import Series
from solver.forecast.verdicts import Doubt, Response
from solver.model.case import WEEK, Flags, Floats

TRIAL_WEEKS = 13
_FEWEST_WEEKS, _FEWEST_PERIODS = 4, 3
_FAR = np.log(1.5)
_BAND = float(special.ndtri(0.95))


def forecast_demand(question: Question) -> Demand | None:
    """None if the product has too little history."""
    fit = _fit(question)
    if fit is None:
        return None
    panel, times = question.panel, np.arange(0.5, question.weeks, dtype=np.float64)
    weekly, spread = fit.at(times, np.log(question.list_price))
    total, real = weekly.sum(axis=0), fit.panel.real_price
    buyers = (panel.amount > 0).sum(axis=1) > 0
    return Demand(
        response=fit.response,
        weekly=weekly,
        past=fit.past(),
        low=total * np.exp(-_BAND * spread) / fit.series.smear,
        high=total * np.exp(_BAND * spread) / fit.series.smear,
        elasticity=fit.elasticity,
        prices_seen=tuple(np.exp(np.quantile(real, [0.01, 0.99])).tolist()),
        last_price=float(np.exp(fit.panel.prices[0][-1])),
        markups=np.expm1(fit.panel.prices[1]),
        buyers=buyers,
        lost=buyers & ~fit.panel.active[:, -1],
        has_ended=fit.has_ended,
        seasonal=fit.panel.periods.shows_season,
        trial=_trial(question, fit) if question.with_trial else None,
    )


@dataclass(frozen=True, eq=False)
class _Fit:
    whole: Panel
    screened: Screened
    panel: Panel  # the usable periods
    capped: Flags  # [usable period]
    response: Response
    elasticity: float  # the one by which past sales were brought to one price
    blocks: Periods
    price: Floats  # [block] the log of the real price
    effect: Floats  # [block] of the price on the log of demand
    logs: Floats  # [block] of demand a week, less that effect
    series: Series

    @property
    def has_ended(self) -> bool:
        empty = ~(self.whole.amount > 0).any(axis=0) & (self.screened.usable | self.screened.short)
        silence = run_lengths(empty, self.whole.periods.length)
        return bool(
            silence[-1] > max(TRIAL_WEEKS, 2 * silence[~empty[::-1].cumprod()[::-1].astype(bool)].max())
        )

    def at(self, times: Floats, price: Floats | float) -> tuple[Floats, Floats]:
        """Demand a week [j, time] at these logs of the price, and the standard deviation of its log."""
        mean, spread = self.series.predict(times)
        is_open = ~recurs(self.screened.closed, self.whole.periods, times) & (not self.has_ended)
        effect = -self.elasticity * np.nan_to_num(price - self.panel.prices[1][:, None] - self._usual_price)
        return self.panel.shares(times) * np.exp(mean + effect) * self.series.smear * is_open, spread

    @property
    def _usual_price(self) -> float:
        return float(self.price.mean())

    def past(self) -> Past:
        periods, usable, kept = self.whole.periods, self.screened.usable, self.panel
        size = self.panel.active.T @ ratio((kept.amount * kept.active).sum(axis=1), kept.active @ kept.course)
        fitted = np.full(len(periods), np.nan)
        usual = np.exp(self.series.fitted + self.effect) * self.series.smear
        fitted[usable] = size * usual[np.searchsorted(self.blocks.first, kept.periods.first, "right") - 1]
        capped = np.zeros(len(periods), dtype=bool)
        capped[usable] = self.capped
        return Past(
            periods=periods,
            sold=self.whole.amount.sum(axis=0) / periods.length,
            fitted=fitted,
            usable=usable,
            short=self.screened.short,
            excessive=self.screened.excessive,
            capped=capped,
            price=np.exp(self.price),
            at_price=np.exp(self.logs - self.series.fitted + self.effect),
        )


def _fit(question: Question) -> _Fit | None:
    whole = question.panel
    if not (whole.amount.sum(axis=0) > 0).any():
        return None
    screened = screen(whole, question.gaps, is_sales=True)
    panel = whole[screened.usable]
    if panel.periods.length.sum() < _FEWEST_WEEKS - 0.5 or (panel.course > 0).sum() < _FEWEST_PERIODS:
        return None
    starts = blocks(panel.periods, panel.course > 0)
    periods, is_plain = panel.periods.joined(starts), len(starts) == len(panel.periods)
    logs = np.log(np.add.reduceat(panel.course, starts) / periods.length)
    price = np.add.reduceat(panel.real_price * panel.periods.length, starts) / periods.length
    capped = at_ceiling(panel) & is_plain
    if capped.any():
        logs = lifted(panel, logs, capped)
    purchases = Purchases(logs, periods.length, 0.0) if capped.any() else panel.purchases(starts)
    doubt = _doubt_of_prices(panel, question.current_price)
    response = Response(doubt) if doubt else estimate(periods, logs, price, 1 - capped.mean(), purchases)
    elasticity = question.elasticity if response.doubt or question.insists else response.elasticity
    if doubt in (Doubt.NO_PRICES, Doubt.FAR):
        elasticity = 0.0  # the sales stand as they were, since their prices are no guide
    effect = -elasticity * np.nan_to_num(price - price.mean())
    effect += changes(periods, np.nan_to_num(price)) @ [response.rise, response.cut]
    series = Series(periods.times, periods.length, logs - effect, panel.periods.shows_season)
    return _Fit(
        whole, screened, panel, capped, response, elasticity, periods, price, effect, logs - effect, series
    )


def _doubt_of_prices(panel: Panel, current_price: float) -> Doubt | None:
    if panel.priced.sum() < 0.5 * (panel.course > 0).sum():
        return Doubt.NO_PRICES
    if not panel.real_price.min() - _FAR <= np.log(current_price) <= panel.real_price.max() + _FAR:
        return Doubt.FAR
    return Doubt.STILL if list_stood_still(panel.log_price) else None


def _trial(question: Question, fit: _Fit) -> Trial | None:
    """Forecast the last weeks from those before, knowing only the prices that were then asked."""
    whole, periods = question.panel, question.panel.periods
    end = periods.last[-1] + 1 - TRIAL_WEEKS * WEEK
    early = periods.times * WEEK < end
    tried = ~early[fit.screened.usable] & ~fit.capped
    if periods.length[early].sum() < TRIAL_WEEKS or not tried.any():
        return None
    # Seen from then, the plan would have started at the end of that shorter history.
    shift = periods.last[early][-1] + 1
    then = replace(
        whole[early], periods=Periods(periods.first - shift, periods.last - shift, periods.length)[early]
    )
    before = _fit(replace(question, panel=then, gaps=question.gaps[early]))
    if before is None:
        return None
    kept, (common, above) = fit.panel, fit.panel.prices
    times, length = kept.periods.times[tried], kept.periods.length[tried]
    asked = np.where(np.isfinite(kept.log_price), kept.log_price, common + above[:, None])[:, tried]
    since = times - shift / WEEK
    reaction = changes(kept.periods, np.nan_to_num(common))[tried] @ [
        before.response.rise,
        before.response.cut,
    ]
    forecast = before.at(since, asked - before.panel.inflation * since / YEAR)[0] * np.exp(reaction) * length
    known = whole[early & ~question.gaps]
    rate = known.amount.sum(axis=0) / known.periods.length
    recent = known.periods.times * WEEK >= known.periods.last[-1] + 1 - TRIAL_WEEKS * WEEK
    apart = np.abs(times[:, None] - YEAR - known.periods.times)
    return Trial(
        periods=kept.periods[tried],
        sold=kept.amount[:, tried],
        forecast=forecast,
        lately=np.average(rate[recent], weights=known.periods.length[recent]) * length,
        last_year=np.where(apart.min(axis=1) < 3, rate[apart.argmin(axis=1)], np.nan) * length,
    )
