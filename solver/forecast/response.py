"""How a product's demand answers to its price, and whether the history can tell."""

from __future__ import annotations


import numpy as np
from scipy import special

from solver.forecast.periods import Periods, regressed, trend_and_season
from solver.forecast.series import Series
from solver.forecast.verdicts import Doubt, Response
from solver.model.case import Floats

_FEWEST_WEEKS, _FEWEST_PERIODS = 25, 15
_LEAST_MOVEMENT = 0.01  # the price's standard deviation about its trend
_SAME_PRICE = 0.002
_WIDEST, _NARROW = 0.5, 0.3  # half the range: as a share of the estimate, or outright
_MOST_BELIEVED = 20.0
_CLEAR = 3.0  # standard errors, for a Rise or a Cut elasticity


def estimate(periods: Periods, logs: Floats, price: Floats, told: float) -> Response:
    """`logs` and `price` are the logs of demand and of the real price; `told` is the share not guessed.

    The trend and the broad season are left entirely free, since prices follow both: only what the
    price did apart from them counts as evidence.
    """
    if periods.length.sum() < _FEWEST_WEEKS or len(periods) < _FEWEST_PERIODS:
        return Response(Doubt.SHORT)
    if told < 0.5:
        return Response(Doubt.SOLD_OUT)
    free = trend_and_season(periods)
    if regressed(free[:, :1], price)[1].std() < _LEAST_MOVEMENT:
        return Response(Doubt.STILL)
    if regressed(free, price)[1].std() < _LEAST_MOVEMENT / 2:
        return Response(Doubt.SEASONAL)
    terms = np.column_stack([-price, free])
    series = Series(periods.times, periods.length, logs, seasonal=True, terms=terms)
    shown, reactions = _reactions(series, terms, periods, price)
    values, errors = series.regress(np.column_stack([terms, changes(periods, price)[:, shown]]))
    half = float(special.stdtrit(max(len(periods) / 2 - terms.shape[1], 4), 0.95) * errors[1] / told)
    value = float(values[1])
    if value + half < 0:
        return Response(Doubt.WRONG_SIGN)
    if value <= half or half > max(_WIDEST * value, _NARROW):
        return Response(Doubt.WIDE)
    if value > _MOST_BELIEVED:
        return Response(Doubt.TOO_LARGE)
    return Response(None, value, value - half, value + half, *reactions)


def changes(periods: Periods, price: Floats) -> Floats:
    """[t, 2] minus each week's rise and cut in the log of the price; months hide them."""
    follows = (periods.first[1:] == periods.last[:-1] + 1) & (periods.length[1:] < 1.5)
    change = np.append(0, np.diff(price) * follows)
    return -np.column_stack([np.maximum(change, 0), np.minimum(change, 0)])


def _reactions(series: Series, terms: Floats, periods: Periods, price: Floats) -> tuple[list[int], list[float]]:
    """Which of a rise and a cut has a clear effect of its own in its first week, and both effects."""
    moves = changes(periods, price)
    tried = [side for side in (0, 1) if (np.abs(moves[:, side]) > _LEAST_MOVEMENT).sum() >= 5]
    values, errors = (each[terms.shape[1] + 1 :] for each in series.regress(np.column_stack([terms, moves[:, tried]])))
    shown = [side for side, value, error in zip(tried, values, errors, strict=True) if value > _CLEAR * error]
    reactions = np.zeros(2)
    reactions[shown] = series.regress(np.column_stack([terms, moves[:, shown]]))[0][terms.shape[1] + 1 :]
    return shown, np.clip(reactions, 0, _MOST_BELIEVED).tolist()


def list_stood_still(log_price: Floats) -> bool:
    """Whether prices [j, t] differ only by discounts, which large orders get and so seem to cause."""
    log_price = log_price[np.isfinite(log_price).any(axis=1)][:, np.isfinite(log_price).any(axis=0)]
    top = np.nanmax(log_price - np.nanquantile(log_price, 0.75, axis=1, keepdims=True), axis=0)
    return bool((np.abs(top) < _SAME_PRICE).mean() >= 0.95)
