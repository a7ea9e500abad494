"""The forecaster of one series: a sum of noise, spells, a wandering level, a damped trend and a season.

This is a structural time-series model written as a Gaussian process, so periods may be missing or of
any length. The weight of each part is the one under which the series' own past errors are likeliest
(restricted maximum likelihood), so a part that does not help drops out. Times are in weeks.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg, optimize

from solver.forecast.periods import YEAR, phase_gap, waves
from solver.model.case import Floats

_SPELL = 4.0  # weeks for which a good or a bad spell lasts
# Weeks over which a slope fades. In a series too short to show a season, it may be just that.
_TREND_LIFE, _SHORT_TREND_LIFE = 78.0, 8.0
_SEASON_LIFE = 10 * YEAR
_HARMONICS = 4
# The log of each part's usual variance, against that of a change from one period to the next. They
# matter only to a short series, in which they keep a part from vanishing by chance.
_USUAL = np.log([0.3, 0.05, 0.1, 0.05, 0.3, 0.03, 0.01, 0.03])
_DOUBT = 2.5  # the standard deviation of those logs


@dataclass(frozen=True)
class _Shape:
    origin: float
    step: float  # the usual length of a period
    seasonal: bool

    def parts(self, one: Floats, other: Floats) -> list[Floats]:
        """The covariances [one, other] of each part but the noise."""
        a, b = one[:, None] - self.origin, other[None, :] - self.origin
        apart, since = np.abs(a - b), np.minimum(a, b)
        life = _TREND_LIFE if self.seasonal else _SHORT_TREND_LIFE
        fade_a, fade_b, fade = (np.exp(-weeks / life) for weeks in (a, b, apart))
        trend = (2 * since / life + fade_a + fade_b - fade - 1) * (life / YEAR) ** 2
        parts = [np.exp(-apart / _SPELL), since / YEAR, trend]
        if self.seasonal:
            phase, kept = phase_gap(one, other) / self.step, np.exp(-apart / _SEASON_LIFE)
            sizes = np.tile(np.arange(1, _HARMONICS + 1) ** -2.0, 2)
            smooth = waves(one, _HARMONICS) * sizes @ waves(other, _HARMONICS).T
            parts += [
                smooth,
                kept * np.exp(-phase / 3),
                kept * np.maximum(1 - phase / 1.5, 0),
                a * b / YEAR**2,
            ]
        return parts


class Series:
    """`length` is each period's, and `terms` [t, n] are regressors beside the constant."""

    def __init__(
        self, times: Floats, length: Floats, values: Floats, seasonal: bool, terms: Floats | None = None
    ) -> None:
        self._times, self._length, self._values = times, length, values
        self._shape = _Shape(float(times[0]), float(np.median(length)), seasonal)
        parts = np.array([np.diag(self._shape.step / length), *self._shape.parts(times, times)])
        design = _with_constant(terms, len(times))
        changes = np.diff(values - design @ linalg.lstsq(design, values)[0])
        usual = _USUAL[: len(parts)] + np.log(max(float(np.mean(changes**2)), 1e-10))
        best = optimize.minimize(
            _misfit, usual, (usual, parts, design, values), "L-BFGS-B", jac=True,
            bounds=[(each - 9, each + 9) for each in usual], options={"ftol": 1e-4, "maxiter": 30},
        )  # fmt: skip
        self._weights = np.exp(best.x)
        self._inverse = _inverted(np.tensordot(self._weights, parts, 1))[0]

    def regress(self, terms: Floats | None = None) -> tuple[Floats, Floats]:
        """The coefficients of the constant and the terms, and their standard errors."""
        design = _with_constant(terms, len(self._times))
        covariance = linalg.pinvh(design.T @ self._inverse @ design)
        return covariance @ design.T @ self._inverse @ self._values, np.sqrt(np.diag(covariance))

    @cached_property
    def fitted(self) -> Floats:
        """What a series with no terms was expected to be in each period, judging by all the others."""
        return self._values - self._inverse @ (self._values - self.regress()[0][0]) / np.diag(self._inverse)

    @property
    def smear(self) -> float:
        """For a series of logs: what turns the exponent of their mean into the mean of the figures."""
        return float(self._length @ np.exp(self._values) / (self._length @ np.exp(self.fitted)))

    def predict(self, times: Floats) -> tuple[Floats, Floats]:
        """What a series with no terms is expected to be at these times, and the standard deviation."""
        (mean,), (error,) = self.regress()
        cross, own = (
            np.tensordot(self._weights[1:], self._shape.parts(times, other), 1)
            for other in (self._times, times)
        )
        pull = cross @ self._inverse
        variance = np.diag(own) - (pull * cross).sum(axis=1) + ((1 - pull.sum(axis=1)) * error) ** 2
        return mean + pull @ (self._values - mean), np.sqrt(np.maximum(variance, 0) + self._weights[0])


def _with_constant(terms: Floats | None, count: int) -> Floats:
    return np.ones((count, 1)) if terms is None else np.column_stack([np.ones(count), terms])


def _inverted(matrix: Floats) -> tuple[Floats, float]:
    """The inverse of a covariance matrix, and the log of its determinant."""
    factor = linalg.cholesky(matrix, lower=True, check_finite=False)
    half = linalg.lapack.dpotri(factor, lower=True)[0]
    return half + np.tril(half, -1).T, 2 * float(np.log(np.diag(factor)).sum())


def _misfit(
    logs: Floats, usual: Floats, parts: Floats, design: Floats, values: Floats
) -> tuple[float, Floats]:
    """Minus the log of the restricted likelihood and of the prior, and its gradient."""
    weights = np.exp(logs)
    inverse, size = _inverted(np.tensordot(weights, parts, 1))
    weighted = inverse @ design
    information = design.T @ weighted
    projection = inverse - weighted @ linalg.pinvh(information) @ weighted.T
    errors, surprise = projection @ values, (logs - usual) / _DOUBT
    misfit = size + np.linalg.slogdet(information)[1] + values @ errors + surprise @ surprise
    slope = weights * np.tensordot(parts, projection - np.outer(errors, errors), 2) + 2 * surprise / _DOUBT
    return float(misfit) / 2, slope / 2
