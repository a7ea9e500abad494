"""How far the offer strays from the usual, for the risk analysis."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.forecast.periods import regressed, trend_and_season
from solver.forecast.records import records_of
from solver.model.case import Case, Floats
from solver.workbook.tables import Tables

_FEWEST_WEEKS = 8


@dataclass(frozen=True, eq=False)
class OfferSpread:
    """Standard deviations of a week, as shares of what is usual for it; 0 with too little history."""

    volume: Floats  # [l]
    price: Floats  # [l]


def offer_spread(tables: Tables, case: Case) -> OfferSpread | None:
    """None with no Lot history."""
    if not tables["lot_history"].rows:
        return None
    records = records_of(tables["lot_history"], case)
    volume, price = np.zeros((2, len(case.timber.names)))
    for timber in np.unique(records.what):
        panel = records.panel(len(case.regions.names), records.who, np.flatnonzero(records.what == timber))
        priced = panel[panel.priced]
        if len(priced.periods) >= _FEWEST_WEEKS:
            weekly = (panel.amount.sum(axis=0) / panel.periods.length)[~records.gaps]
            # Against its two neighbours a week's season cancels, and its chance has six times the variance.
            volume[timber] = np.diff(weekly, 2).std() / np.sqrt(6) / weekly.mean()
            price[timber] = regressed(trend_and_season(priced.periods), priced.prices[0])[1].std()
    return OfferSpread(volume, price)
