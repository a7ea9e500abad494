"""Demand and elasticities from synthetic sales whose truth is known."""

import datetime as dt
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from solver.forecast import run
from solver.forecast.notes import findings_of, price_sentence
from solver.forecast.trials import errors, trial_sentence, trial_table
from solver.forecast.verdicts import Doubt
from solver.workers import InProcess
from tests.histories import RETAILERS, START, Market, by_month, days_ago, mill, said, with_history

ROWS, TRUTH = Market().draw(1)


def outlook_of(rows, products=("Board",), trial=False):
    prepared = run.prepare(with_history(mill(products), rows))
    return run.forecast(prepared, InProcess(), insisted=None if trial else ())


def share_of_truth(outlook, truth=TRUTH):
    return outlook.demands[0].weekly.sum() / truth.sum()


def changed(change, among=lambda row: True):
    return [row | change(row) if among(row) else row for row in ROWS]


@cache
def plain():
    return outlook_of(ROWS, trial=True)


def test_a_clean_history_gives_the_truth_and_no_finding():
    demand = plain().demands[0]
    assert demand.response.low < 4 < demand.response.high < demand.response.low + 1.5
    assert demand.weekly.sum(axis=1) == pytest.approx(TRUTH.sum(axis=1), rel=0.15)
    assert (demand.low < TRUTH.sum(axis=0)).all() and (TRUTH.sum(axis=0) < demand.high).all()
    assert (demand.response.rise, demand.response.cut) == (0, 0)
    assert said(findings_of(plain())) == ""
    assert "fairly sure: nine chances in ten" in str(price_sentence(plain(), 0))


@pytest.mark.parametrize(
    "market",
    [
        Market(dearer_in_season=0.05),
        Market(inflation=0.3, elasticity=6),
        Market(sold_out=0.08),
        Market(orders=2, elasticity=6),
    ],
)
def test_the_elasticity_and_the_demand_are_near_the_truth(market):
    rows, truth = market.draw(2)
    outlook = outlook_of(rows)
    assert outlook.response(0).elasticity == pytest.approx(market.elasticity, rel=0.2)
    assert share_of_truth(outlook, truth) == pytest.approx(1, abs=0.15)


def test_monthly_totals_tell_much_the_same():
    outlook = outlook_of(by_month(ROWS))
    assert outlook.response(0).low < 4 < outlook.response(0).high
    assert share_of_truth(outlook) == pytest.approx(1, abs=0.1)


def test_products_are_not_pooled():
    dear = [
        row | {"product": "Beam"}
        for row in Market(elasticity=1.5, moves=0.1, noise=0.1, skips=0, weeks=60).draw(3)[0]
    ]
    outlook = outlook_of([*(row for row in ROWS if days_ago(row) < 420), *dear], ("Board", "Beam"))
    assert [outlook.response(k).elasticity for k in (0, 1)] == pytest.approx([4, 1.5], rel=0.3)


def test_a_reaction_to_a_rise_is_given_when_the_sales_show_it():
    response = outlook_of(Market(rise=8, noise=0.1, skips=0).draw(1)[0]).response(0)
    assert (response.rise, response.cut) == (pytest.approx(8, abs=2), 0)


@pytest.mark.parametrize(
    ("rows", "doubt"),
    [
        (Market(moves=0, inflation=0, weeks=60).draw(1)[0], Doubt.STILL),
        (Market(moves=0, weeks=60).draw(1)[0], Doubt.STILL),
        (changed(lambda row: {"price": 950 if row["quantity"] > 200 else 1000}), Doubt.STILL),
        (changed(lambda row: {"price": None}), Doubt.NO_PRICES),
        (changed(lambda row: {"price": 8e5 / row["price"]}), Doubt.WRONG_SIGN),
        (changed(lambda row: {"price": row["price"] / 1000}), Doubt.FAR),
        (Market(elasticity=0.5, moves=0.02, weeks=60).draw(1)[0], Doubt.WIDE),
        (Market(weeks=20).draw(1)[0], Doubt.SHORT),
    ],
)
def test_what_the_history_cannot_tell_gets_a_reason_and_no_figure(rows, doubt):
    outlook = outlook_of(rows)
    assert outlook.response(0).doubt is doubt and np.isnan(outlook.response(0).elasticity)
    assert str(doubt.value) in str(price_sentence(outlook, 0))


@pytest.mark.parametrize(
    ("rows", "finding"),
    [
        ([row for row in ROWS if not 196 < days_ago(row) <= 378], "no rows at all for 26 weeks"),
        (
            [row for row in by_month(ROWS) if row["month"].month != 3 or row["month"].year != 2026],
            "2026-03-01",
        ),
        ([row for row in ROWS if days_ago(row) > 70], "10 weeks before the plan starts"),
        (changed(lambda row: {"quantity": row["quantity"] * 1000}, lambda row: row is ROWS[-20]), "slips"),
        (
            changed(lambda row: {"quantity": row["quantity"] / 5}, lambda row: 21 < days_ago(row) <= 42),
            "sold out or stood still, so these dates are left out: 2026-11-30 – 2026-12-20",
        ),
        (
            changed(
                lambda row: {"quantity": row["quantity"] * 1000, "price": row["price"] / 1000},
                lambda row: days_ago(row) <= 140,
            ),
            "prices several times off the usual",
        ),
        ([*ROWS, *(row | {"order": "Deal"} for row in ROWS)], "are contracts, not market demand"),
        ([*ROWS, *(row | {"product": "Baord"} for row in ROWS)], '"Baord" is not in the input'),
        ([*ROWS, ROWS[0] | {"date": START, "quantity": 1e6}], "1 row is dated on or after the plan's start"),
        ([*ROWS, ROWS[0] | {"quantity": "many"}], "The forecast leaves this out"),
    ],
)
def test_a_flaw_is_named_and_does_not_spoil_the_demand(rows, finding):
    outlook = outlook_of(rows)
    assert finding in said(findings_of(outlook))
    assert share_of_truth(outlook) == pytest.approx(1, abs=0.12)


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        (changed(lambda row: {"price": row["price"] * 1.2}), "If the history includes VAT"),
        ([*ROWS, *(row for row in ROWS if days_ago(row) < 60)], "no rows are missing or doubled"),
        ([row for row in ROWS if days_ago(row) < 100], "only a rough guess"),
        ([row for row in ROWS if days_ago(row) < 500], "shows no season"),
    ],
)
def test_a_figure_that_may_be_far_out_comes_with_a_warning(rows, warning):
    lines = said(findings_of(outlook_of(rows, trial=True))).splitlines()
    assert any(line.startswith("warning") and warning in line for line in lines)


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        (ROWS[-1:], "it takes four weeks"),
        (changed(lambda row: {"quantity": -row["quantity"]}), "too few"),
        (changed(lambda row: {"date": row["date"] + dt.timedelta(2000)}), "move the Start date"),
        (changed(lambda row: {"date": row["date"] - dt.timedelta(800)}), "too old"),
        (
            changed(lambda row: {"date": dt.date(row["date"].year, (row["date"].month - 1) // 3 * 3 + 1, 1)}),
            "totals of quarters or years",
        ),
    ],
)
def test_a_history_that_can_tell_nothing_is_an_error(rows, reason):
    outlook = outlook_of(rows)
    assert not outlook.demands
    assert said(findings_of(outlook)).startswith("error") and reason in said(findings_of(outlook))


def test_a_gap_of_years_is_no_off_season():
    outlook = outlook_of([row for row in ROWS if not 35 < days_ago(row) < 1050])
    assert (outlook.demands[0].weekly > 0).all()


def test_a_small_customers_missing_weeks_are_no_sales_and_a_lost_one_has_no_demand():
    def is_kept(row):
        if row["retailer"] == RETAILERS[0]:
            return days_ago(row) // 7 % 4 == 0
        return row["retailer"] != RETAILERS[1] or days_ago(row) > 300

    outlook = outlook_of(list(filter(is_kept, ROWS)))
    shares = outlook.demands[0].weekly.sum(axis=1) / TRUTH.sum(axis=1)
    assert shares[:3] == pytest.approx([0.25, 0, 1], abs=0.12)
    assert "stopped buying it: South" in said(findings_of(outlook))


def test_returns_come_off_the_demand():
    returns = [row | {"quantity": -row["quantity"] / 5} for row in ROWS]
    assert share_of_truth(outlook_of(ROWS + returns)) == pytest.approx(
        0.8 * share_of_truth(plain()), rel=0.01
    )


def test_sales_at_a_ceiling_are_less_than_the_demand():
    rows, truth = Market(skips=0, moves=0, inflation=0).draw(1)
    totals = np.bincount([(days_ago(row) - 1) // 7 for row in rows], [row["quantity"] for row in rows])
    ceiling = np.quantile(totals, 0.6)
    cut = np.minimum(ceiling / totals, 1)
    rows = [
        row | {"quantity": row["quantity"] * cut[(days_ago(row) - 1) // 7], "date": _monday(row["date"])}
        for row in rows
    ]
    outlook = outlook_of(rows)
    assert "stood at a ceiling" in said(findings_of(outlook))
    assert outlook.demands[0].weekly.sum(axis=0)[-1] == pytest.approx(truth.sum(axis=0)[-1], rel=0.12)
    assert truth.sum(axis=0)[-1] > 1.15 * ceiling


def _monday(date):
    return date - dt.timedelta(date.weekday())


def test_the_trial_beats_both_guesses_and_never_sees_the_weeks_that_it_forecasts():
    trial = plain().demands[0].trial
    own, last_year, lately = errors([trial])
    assert len(trial.periods) == 13 and own < min(last_year, lately)
    assert trial_table(plain()).rows == [["Board", own, last_year, lately]]
    assert f"missed by {own:.0%}" in str(trial_sentence(plain()))
    more = changed(lambda row: {"quantity": row["quantity"] * 1.2}, lambda row: days_ago(row) <= 91)
    assert outlook_of(more, trial=True).demands[0].trial.forecast == pytest.approx(trial.forecast)


def test_a_short_history_has_no_trial():
    outlook = outlook_of(replace(Market(), weeks=20).draw(1)[0], trial=True)
    assert "too short to try" in str(trial_sentence(outlook))
