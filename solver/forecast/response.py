"""How a product's demand answers to its price, and whether the history can tell."""

from __future__ import annotations

import numpy as np
from scipy import special

from solver.forecast.panel import Purchases
from solver.forecast.periods import Periods, regressed, trend_and_season
from solver.forecast.series import Series
from solver.forecast.verdicts import Doubt, Response
from solver.model.case import Floats

_FEWEST_WEEKS, _FEWEST_PERIODS = 25, 15
_FEWEST_MOVES = 5
_LEAST_MOVEMENT = 0.01  # the price's standard deviation about its trend
_SAME_PRICE = 0.002
_WIDEST, _NARROW = 0.5, 0.3  # half the range: as a share of the estimate, or outright
_MOST_BELIEVED = 20.0
_CLEAR = 3.0  # standard errors, for a Rise or a Cut elasticity


def estimate(periods: Periods, logs: Floats, price: Floats, told: float, purchases: Purchases) -> Response:
    """`logs` and `price` are the logs of demand and of the real price; `told` is the share not guessed.

    The trend and the broad season are left entirely free, since prices follow both: only what the price
    did apart from them counts as evidence.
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
    worth = purchases.weights * np.median(periods.length) / np.median(purchases.weights)  # in usual weeks
    series = Series(periods.times, worth, purchases.sizes, seasonal=True, terms=terms)
    moves = changes(periods, price)
    shown = _clear_reactions(series, terms, moves)
    terms = np.column_stack([terms, moves[:, shown]])
    values, errors = series.regress(terms)
    value, error = _with_frequency(
        float(values[1]), float(errors[1]), terms, logs - purchases.sizes, purchases.skips
    )
    half = float(special.stdtrit(max(len(periods) / 2 - terms.shape[1], 4), 0.95)) * error / told
    if value + half < 0:
        return Response(Doubt.WRONG_SIGN)
    if value <= half or half > max(_WIDEST * value, _NARROW):
        return Response(Doubt.WIDE)
    if value > _MOST_BELIEVED:
        return Response(Doubt.TOO_LARGE)
    reactions = np.zeros(2)
    reactions[shown] = np.clip(values[len(values) - len(shown) :], 0, _MOST_BELIEVED)
    return Response(None, value, value - half, value + half, *reactions.tolist())


def _with_frequency(
    value: float, error: float, terms: Floats, rest: Floats, skips: float
) -> tuple[float, float]:
    """An elasticity of the size of purchases and its error, with what the price does to their number.

    That is hard to see through the chance of who buys when. So two accounts are weighed by the evidence:
    buyers skip a week whatever the price, or they do so as if their orders came at random.
    """
    slopes, left = regressed(terms, rest)
    noise = float(
        left @ left / (len(left) - terms.shape[1] - 1) / (regressed(terms[:, 1:], terms[:, 0])[1] ** 2).sum()
    )
    share = min(float(special.entr(skips)) / (1 - skips), 0.7)
    expected = abs(value) * share / (1 - share)
    leeway = (expected / 2) ** 2 + (abs(value) / 20) ** 2
    if noise < 1e-12:
        return value, error
    seen, both = float(slopes[0]), noise + leeway
    chance = float(
        special.expit((seen**2 / noise - (seen - expected) ** 2 / both + np.log(noise / both)) / 2)
    )
    mean = (seen * leeway + expected * noise) / both
    variance = chance * (noise * leeway / both + (1 - chance) * mean**2)
    return value + chance * mean, float(np.sqrt(error**2 + variance))


def changes(periods: Periods, price: Floats) -> Floats:
    """[t, 2] minus each week's rise and cut in the log of the price; months hide them."""
    follows = (periods.first[1:] == periods.last[:-1] + 1) & (periods.length[1:] < 1.5)
    change = np.append(0, np.diff(price) * follows)
    return -np.column_stack([np.maximum(change, 0), np.minimum(change, 0)])


def _clear_reactions(series: Series, terms: Floats, moves: Floats) -> list[int]:
    """Which of a rise and a cut has a clear effect of its own in its first week.

    That takes prices that mostly hold, so that a first week can be set against later ones. Where they
    change from week to week, a cut can't be told from the advertising that comes with it.
    """
    moved = np.abs(moves) > _LEAST_MOVEMENT
    tried = [
        side for side in (0, 1) if moved[:, side].sum() >= _FEWEST_MOVES and moved.sum() < len(moves) / 2
    ]
    values, errors = series.regress(np.column_stack([moves[:, tried], terms]))
    return [side for at, side in enumerate(tried, 1) if values[at] > _CLEAR * errors[at]]


def list_stood_still(log_price: Floats) -> bool:
    """Whether prices [j, t] differ only by discounts, which large orders get and so seem to cause."""
    log_price = log_price[np.isfinite(log_price).any(axis=1)][:, np.isfinite(log_price).any(axis=0)]
    top = np.nanmax(log_price - np.nanquantile(log_price, 0.75, axis=1, keepdims=True), axis=0)
    return bool((np.abs(top) < _SAME_PRICE).mean() >= 0.95)
