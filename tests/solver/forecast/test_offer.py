"""Expected lots from synthetic past lots whose truth is known."""

import datetime as dt

import numpy as np
import pytest

from solver.forecast.marks import Subject
from solver.forecast.review import Decisions
from solver.forecast.spread import offer_spread
from solver.workbook.tables import edits
from tests.histories import LOT_PRICES, START, THAW, days_ago, forecast_of, lots, mill, said, with_history

ROWS, TRUTH = lots(3)
RECENT = [row for row in ROWS if days_ago(row) <= 140]
REAL = {
    "lot": "A",
    "date": START + dt.timedelta(11),
    "region": "Near",
    "timber": "Pine",
    "volume": 9,
    "price": 400,
}


def weekly(case):
    return np.bincount(case.lots.day // 7, case.lots.volume * case.lots.expected, case.horizon.weeks)


def test_the_offer_has_the_thaw_and_todays_prices():
    done = forecast_of(with_history(mill(), lots=ROWS))
    offered, case = weekly(done.case), done.case
    assert offered.sum() == pytest.approx(TRUTH.sum(), rel=0.1)
    assert offered[THAW].sum() == pytest.approx(TRUTH[THAW].sum(), rel=0.35)
    for region, price in enumerate(LOT_PRICES.values()):
        assert case.lots.price[case.lots.region == region] == pytest.approx(price, rel=0.04)
    assert case.lots.expected.all() and said(done.findings) == ""


def test_real_lots_stay_and_expected_ones_follow_them_in_place_of_the_earlier():
    old = REAL | {"lot": "Old", "date": START + dt.timedelta(30), "expected": True}
    tables = edits.set_records(with_history(mill(), lots=RECENT), "lots", [REAL, old])
    tables = edits.set_records(tables, "locks", [{"kind": "purchase", "item": "Old", "value": 9}])
    done = forecast_of(tables)
    found = done.case.lots
    assert found.names[0] == "A" and "Old" not in found.names
    assert found.day[found.expected].min() >= 14 and (weekly(done.case)[2:] > 0).all()
    assert not done.case.locks and "their locks were removed: Old" in said(done.findings)
    assert forecast_of(done.tables).tables == done.tables


@pytest.mark.parametrize(
    ("rows", "finding"),
    [
        (RECENT, "has no thaw"),
        ([*RECENT, RECENT[-30] | {"volume": 4e5}], "left out as a slip"),
        ([row for row in RECENT if not 28 < days_ago(row) <= 70], "no rows at all for 6 weeks"),
    ],
)
def test_a_flaw_is_named_and_does_not_spoil_the_offer(rows, finding):
    done = forecast_of(with_history(mill(), lots=rows))
    assert finding in said(done.findings)
    assert weekly(done.case)[0] == pytest.approx(TRUTH[0], rel=0.2)


def test_too_few_lots_give_none():
    done = forecast_of(with_history(mill(), lots=ROWS[-20:]))
    assert not done.case.lots.names and "The lots are too few" in said(done.findings)


def test_prices_unlike_the_real_lots_are_questioned():
    real = [REAL | {"lot": name, "price": 330} for name in "ABC"]
    done = forecast_of(edits.set_records(with_history(mill(), lots=RECENT), "lots", real))
    assert "the real lots cost about 330. Check for VAT" in said(done.findings)


def test_the_planner_scales_a_timber_or_leaves_it_out():
    tables, volume = with_history(mill(), lots=RECENT), Subject("volume", "Pine")
    found = forecast_of(tables, Decisions({volume: 50_000.0, Subject("price", "Pine"): 500.0})).case.lots
    assert found.volume.sum() == pytest.approx(50_000, abs=26)
    assert np.average(found.price, weights=found.volume) == pytest.approx(500, abs=0.1)
    assert forecast_of(tables, Decisions(left_out=frozenset([volume]))).tables == tables


def test_the_spread_of_the_offer_is_that_of_its_lots():
    tables = with_history(mill(), lots=lots(1, thaw=1)[0])
    spread = offer_spread(tables, forecast_of(with_history(mill(), lots=ROWS[-1:])).case)
    # Some 15 lots a week, each of 400 ± 173 m³ and at a price ± 6%.
    assert spread.volume[0] == pytest.approx(np.hypot(1, 173 / 400) / 15**0.5, rel=0.2)
    assert spread.price[0] == pytest.approx(0.06 / 15**0.5, rel=0.3)
