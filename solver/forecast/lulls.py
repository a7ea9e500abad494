"""Lulls that come at the same time each year and begin at once, such as the thaw and the New Year.

A smooth season would fill in a good part of them, and promise timber just when there is none.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.forecast.periods import YEAR, Periods, phase_gap, trend_and_season
from solver.model.case import Flags, Floats

_WIDTHS = np.arange(2.0, 13.0)  # weeks
_CLEAR = 4.5  # standard errors: hundreds of places are tried
_MOST = 3


@dataclass(frozen=True)
class Lull:
    middle: float
    width: float
    depth: float  # the share of the usual offer that is missing

    def cover(self, times: Floats) -> Floats:
        return _cover(times, np.array([self.middle]), np.array([self.width]))[:, 0]


def _cover(times: Floats, middles: Floats, widths: Floats) -> Floats:
    """[time, lull] how much of the week around each time lies within it."""
    return np.clip(widths / 2 - phase_gap(times, middles) + 0.5, 0, 1)


def find_lulls(periods: Periods, rate: Floats, gaps: Flags) -> list[Lull]:
    """A gap in the records is no evidence of a lull, but within one it is a week with no lots."""
    widths, middles = (each.ravel() for each in np.meshgrid(_WIDTHS, np.arange(0, YEAR, 0.5)))
    covers = _cover(periods.times, middles, widths)
    design = np.column_stack([np.ones(len(periods)), trend_and_season(periods)])
    lulls: list[Lull] = []
    outside = ~gaps
    while len(lulls) < _MOST:
        # The root evens out the chance in a count of lots.
        both = np.column_stack([np.sqrt(rate), covers])[outside]
        left = both - design[outside] @ np.linalg.lstsq(design[outside], both)[0]
        size = np.maximum(np.linalg.norm(left[:, 1:], axis=0), 1.0)
        drop = -left[:, 0] @ left[:, 1:] / size
        best = int(drop.argmax())
        noise = np.sqrt(max(left[:, 0] @ left[:, 0] - drop[best] ** 2, 1e-9) / len(left))
        cover = covers[:, best]
        outside = outside & (cover == 0)
        usual = cover * (design @ np.linalg.lstsq(design[outside], rate[outside])[0])
        missing = usual - cover * rate
        year = np.round((periods.times - middles[best]) / YEAR)
        yearly = [
            missing[year == each].sum() / usual[year == each].sum() for each in np.unique(year[usual > 0])
        ]
        if drop[best] < _CLEAR * noise or sum(depth > 0.2 for depth in yearly) < 2:
            break
        lulls.append(Lull(middles[best], widths[best], min(float(missing.sum() / (cover @ usual)), 1.0)))
    return lulls
