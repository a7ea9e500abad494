"""Rolling forward with real figures, new lots and sales, and a horizon that keeps its length."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from solver.analysis.roll.morning import Topic, morning
from solver.analysis.roll.next_week import next_input
from solver.workbook.tables import Tables, edits
from tests import histories
from tests.histories import Market
from tests.plans import case_of, sawmill, small, solved

SECOND_WEEK = dt.date(2020, 2, 8)  # of the small example


def said(new):
    return " ".join(map(str, new.notes))


def table(key, *records):
    return edits.set_records(Tables.blank(), key, records)[key]


def test_real_figures_take_the_place_of_the_plans():
    tables, result = sawmill()
    date = result.case.horizon.date(84)
    facts = morning(tables, result, date)
    first = {topic: next(fact for fact in facts if fact.topic is topic) for topic in {f.topic for f in facts}}
    missed = next(fact for fact in facts if fact.topic is Topic.ORDER and fact.amount == 0)
    real = [(first[Topic.CASH], -5.0), (first[Topic.TIMBER], 9000.0), (first[Topic.PRODUCT], 17.0)]
    real += [(first[Topic.EXPECTED], 0.0), (first[Topic.ARRIVED], 60.0), (missed, 3.0)]
    typed = [next((replace(f, amount=amount) for f, amount in real if f is fact), fact) for fact in facts]
    planned, case = (case_of(next_input(tables, result, date, facts=each).tables) for each in (facts, typed))
    assert (case.opening_cash, case.timber.opening_stock[0]) == (-5, 9000)
    assert case.products.opening_stock[case.products.names.index(first[Topic.PRODUCT].name)] == 17
    change = 60 - first[Topic.EXPECTED].amount
    assert case.in_transit.sum() == pytest.approx(planned.in_transit.sum() + change)
    assert missed.name not in planned.orders.names
    late = case.orders.names.index(missed.name)
    assert (case.orders.quantity[late], case.orders.due_day[late]) == (3, 6)


def typed(facts, topic, amount=None, name=""):
    """With the first such fact at that amount, or else ticked."""
    fact = next(fact for fact in facts if fact.topic is topic and fact.name.startswith(name))
    real = replace(fact, amount=fact.if_ticked if amount is None else amount)
    return [real if each is fact else each for each in facts], real


def test_a_late_payment_and_a_lot_that_the_plan_passed_over_are_still_to_come():
    tables, result = sawmill()
    date = result.case.horizon.date(7)
    planned = case_of(next_input(tables, result, date).tables)
    facts, _ = typed(morning(tables, result, date), Topic.PAYMENT)
    facts, lot = typed(facts, Topic.PASSED_OVER)
    case = case_of(next_input(tables, result, date, facts=facts).tables)
    assert (case.payments - planned.payments)[6] == (case.payments - planned.payments).sum() == 21e6
    assert result.plan.purchases[result.case.lots.names.index(lot.row["lot"])] == 0
    assert case.in_transit.sum() - planned.in_transit.sum() == pytest.approx(lot.amount) and lot.amount


def test_a_price_that_was_not_changed_as_planned_has_held_all_week():
    tables, result = small()
    date = dt.date(2020, 2, 15)
    facts, price = typed(morning(tables, result, date), Topic.PRICE, 35_000.0)
    products = case_of(next_input(tables, result, date, facts=facts).tables).products
    expected = result.plan.prices[:, 7:14].copy()
    expected[products.names.index(price.name)] = 35_000
    np.testing.assert_array_equal(products.history, expected)
    np.testing.assert_array_equal(products.current_price, expected[:, -1])


@pytest.mark.parametrize(("lack", "early"), [(0, 0), (70, 70), (9000, 0)])
def test_a_yard_below_its_safety_stock_is_made_up_from_the_timber_on_its_way(lack, early):
    tables, result = sawmill()
    tables = edits.set_cells(tables, "timber", {(0, tables["timber"].sheet.index("safety_stock")): 9000.0})
    date, result = result.case.horizon.date(7), replace(result, case=case_of(tables))
    planned = case_of(next_input(tables, result, date).tables).in_transit[0]
    facts, _ = typed(morning(tables, result, date), Topic.TIMBER, 9000.0 - lack)
    new = next_input(tables, result, date, facts=facts)
    case = case_of(new.tables)
    assert (case.timber.opening_stock[0], case.timber.safety_stock[0]) == (9000 - lack, 9000)
    assert (case.in_transit[0, 0], case.in_transit[0].sum()) == (early, planned.sum())
    assert ("below its safety stock" in said(new)) == bool(early)


def test_an_expected_lot_on_its_way_is_named_unless_the_planner_has_seen_it():
    tables, result = sawmill()
    date = result.case.horizon.date(84)
    facts = morning(tables, result, date)
    lot = next(fact.row["lot"] for fact in facts if fact.topic is Topic.EXPECTED)
    assert lot in str(next_input(tables, result, date).notes[0])
    assert "only expected" not in said(next_input(tables, result, date, facts=facts))
    assert "only expected" not in said(next_input(tables, result, result.case.horizon.date(7)))


def test_the_new_weeks_copy_the_last_full_one():
    tables, result = small()
    new = next_input(tables, result, dt.date(2020, 2, 15), extend=True)
    old, case = result.case, case_of(new.tables)
    assert case.horizon.days == old.horizon.days and "a copy of the week of 2020-02-22" in said(new)
    np.testing.assert_array_equal(case.demand, old.demand[:, :, [2, 3, 3, 3]])
    np.testing.assert_array_equal(case.lots.expected, case.lots.day >= 14)
    offered = old.lots.volume[old.lots.day >= 21].sum()
    assert case.lots.volume[case.lots.expected].sum() == pytest.approx(2 * offered)


@pytest.mark.parametrize("share", [1, 3 / 7])
def test_a_short_last_week_is_made_up_to_a_full_one(share):
    tables, result = small()
    usual = [row for row in tables["demand"].records() if row["week"] == 3]
    demand = [
        row | {"week": w, "demand": 70 * (share if w == 4 else 1)} for w in (1, 2, 3, 4) for row in usual
    ]
    tables = edits.set_settings(edits.set_records(tables, "demand", demand), end_date=dt.date(2020, 2, 24))
    short = replace(result, case=case_of(tables))
    short = replace(short, plan=replace(result.plan, purchases=np.zeros(len(short.case.lots.names))))
    case = case_of(next_input(tables, short, SECOND_WEEK, extend=True).tables)
    assert case.demand.max(axis=(0, 1)).tolist() == pytest.approx([70, 70, 70, 30])


def test_the_week_in_which_demand_by_month_runs_out_is_made_up():
    tables, result = small()
    row = tables["demand"].records()[0]
    february = [row | {"week": w, "demand": 10.0 if w == 5 else 70.0} for w in (1, 2, 3, 4, 5)]
    tables = edits.set_records(tables, "demand", february)
    case = case_of(next_input(tables, replace(result, case=case_of(tables)), SECOND_WEEK, True).tables)
    assert case.demand.sum(axis=(0, 1)).tolist() == [70] * 4


def test_rows_entered_for_the_new_week_stay_and_weekly_days_off_go_on():
    tables, result = small()
    own = tables["demand"].records()[0] | {"week": 5.0, "demand": 11.0}
    days = [dt.date(2020, 2, 16), dt.date(2020, 2, 23), dt.date(2020, 2, 25)]
    tables = edits.set_records(tables, "calendar", [{"date": day, "daily_capacity": 0.0} for day in days])
    case = case_of(next_input(edits.add_records(tables, "demand", [own]), result, SECOND_WEEK, True).tables)
    assert case.demand[:, :, -1].sum() == 11
    assert np.flatnonzero(case.daily_capacity == 0).tolist() == [8, 15, 17, 22]


def test_real_lots_replace_the_expected_ones_up_to_the_last_real_date():
    tables, result = sawmill()
    date, old = result.case.horizon.date(7), result.case.lots
    doomed = next(old.names[i] for i in np.flatnonzero(old.day == old.day[old.expected].min()))
    tables = edits.add_records(tables, "locks", [{"kind": "purchase", "item": doomed, "value": 0.0}])
    lot = {"region": result.case.regions.names[0], "timber": result.case.timber.names[0], "price": 5000.0}
    offer = table(
        "lots",
        lot | {"lot": "1", "date": date, "volume": 100.0, "whole": False},
        lot | {"lot": "1", "date": date + dt.timedelta(days=4), "volume": 200.0},
        lot | {"lot": "2", "date": date + dt.timedelta(days=30), "volume": 300.0, "timber": "Teak"},
    )
    new = next_input(tables, result, date, news=[offer])
    lots = case_of(new.tables).lots
    assert lots.volume[~lots.expected].tolist() == [100, 200]
    assert lots.whole[~lots.expected].tolist() == [False, True]  # as the sawmill's own are
    assert lots.expected.sum() == (old.day > 11).sum() and "Teak" in said(new)

    rest = next_input(tables, result, date).tables
    again = next_input(tables, result, date, news=[offer, offer])
    assert len(rest["lots"].rows) > len(again.tables["lots"].rows) == len(new.tables["lots"].rows)


def test_the_history_takes_the_new_rows_and_fills_the_new_week():
    (sales, truth), (offer, usual) = Market(noise=0.1).draw(0), histories.lots(0)
    tables = histories.with_history(histories.mill(weeks=4), sales, offer)
    demand = [{"week": w, "retailer": "North", "product": "Board", "demand": 1.0} for w in (1, 2, 3, 4)]
    tables = edits.set_records(tables, "demand", demand)
    date = histories.START + dt.timedelta(days=7)
    sold = [sale | {"date": sale["date"] + dt.timedelta(days=7)} for sale in sales[-4:]]
    lot = offer[-1] | {"date": date}
    news = [table("sales_history", *sold), table("lots", lot)]
    new = next_input(tables, solved(case_of(tables)), date, extend=True, news=news)
    case = case_of(new.tables)
    assert len(new.tables["sales_history"].rows) == len(sales) + 4
    assert len(new.tables["lot_history"].rows) == len(offer) + 1
    assert case.demand.sum(axis=(0, 1)) == pytest.approx([1, 1, 1, truth[:, 4].sum()], rel=0.25)
    assert case.lots.volume[case.lots.day >= 21].sum() == pytest.approx(usual[4], rel=0.25)
    assert "from Sales history" in said(new) and "from Lot history" in said(new)
