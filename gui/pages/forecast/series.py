"""What the Forecast page's charts draw. Days count from the plan's start."""

from __future__ import annotations

import numpy as np

from gui.charts.series import Series
from gui.theme import AMBER, BLUE, PURPLE
from solver.forecast.marks import Subject
from solver.forecast.outlook import Trial
from solver.forecast.panel import ratio
from solver.forecast.periods import Periods
from solver.forecast.review import Review
from solver.forecast.run import Outlook
from solver.language import tr
from solver.model.case import WEEK, Case, Floats, Ints


def _days(periods: Periods) -> Ints:
    return (periods.first + periods.last) // 2


def _weeks(case: Case) -> Ints:
    return np.arange(case.horizon.weeks) * WEEK + WEEK // 2


def demand(review: Review, product: int) -> list[Series]:
    case, found = review.outlook.case, review.outlook.demands.get(product)
    if found is None:
        return []
    past, days, weeks = found.past, _days(found.past.periods), _weeks(case)
    begun = np.cumsum(past.sold > 0) > 0
    # A slip of a thousand times the usual would flatten the chart.
    left_out = np.minimum(past.sold, 2 * past.sold[past.usable].max())
    drawn = [
        Series(tr("Sold"), days, np.where(past.usable, past.sold, np.nan), "muted", "points"),
        Series(tr("Left out"), days, np.where(begun & ~past.usable, left_out, np.nan), "bad", "points"),
        Series(tr("Fit"), days, past.fitted, AMBER, "thin"),
        Series(tr("90% range"), weeks, found.high, BLUE, "band", low=found.low),
        Series(tr("Forecast"), weeks, found.weekly.sum(axis=0), BLUE),
    ]
    if review.case and review.figures[Subject("demand", case.products.names[product])].is_own:
        own = review.case.demand[:, product].sum(axis=0) * WEEK / case.horizon.week_length
        drawn.append(Series(tr("Your figure"), weeks, own, PURPLE))
    return drawn


def response(outlook: Outlook, product: int) -> list[Series]:
    found = outlook.demands.get(product)
    if found is None or not np.isfinite(found.past.price).all():
        return []
    order = found.past.price.argsort()
    price, middle = found.past.price[order].round(2), np.exp(np.log(found.past.price).mean())
    lines = (
        (tr("Fit"), found.response.elasticity, AMBER),
        (tr("Your figure"), outlook.own.get(product, np.nan), PURPLE),
    )
    prices = np.unique(price)
    return [
        Series(tr("Sold"), price, found.past.at_price[order], "muted", "points", ".0%"),
        *(
            Series(name, prices, (prices / middle) ** -elasticity, colour, spec=".0%")
            for name, elasticity, colour in lines
            if np.isfinite(elasticity) and len(prices) > 1
        ),
    ]


def offer(review: Review, timber: int) -> tuple[list[Series], list[Series]]:
    """Its volume and its price."""
    case, found = review.outlook.case, review.outlook.offer
    assert found is not None
    days, weeks, volume = _days(found.periods), _weeks(case), found.volume[timber]
    price = ratio(np.nansum(volume * found.price[timber], axis=0), volume.sum(axis=0), np.nan)

    def drawn(key: str, past: Floats, expected: Floats) -> list[Series]:
        figure = review.figures[Subject(key, case.timber.names[timber])]
        own = expected * figure.used / figure.forecast if figure.is_own else expected * np.nan
        return [
            Series(tr("Offered"), days, np.where(found.excessive, np.nan, past), "muted", "thin"),
            Series(tr("Forecast"), weeks, expected, BLUE),
            Series(tr("Your figure"), weeks, own, PURPLE),
        ]

    return drawn("volume", found.offered[timber], volume.sum(axis=0)), drawn(
        "price", found.asked[timber], price
    )


def trial(tried: Trial) -> list[Series]:
    days, length = _days(tried.periods), tried.periods.length
    return [
        Series(tr("Sold"), days, tried.sold.sum(axis=0) / length, "border", "bars", width=5 * length.min()),
        Series(tr("This forecast"), days, tried.forecast.sum(axis=0) / length, BLUE),
        Series(tr("Same as last year"), days, tried.last_year / length, AMBER, "thin"),
        Series(tr("Same as lately"), days, tried.lately / length, PURPLE, "thin"),
    ]
