import datetime as dt
import pickle
from dataclasses import replace

import numpy as np
import pytest

from solver.analysis.roll import RollError, roll, roll_dates
from solver.analysis.roll.next_week import next_input
from solver.model.accounts import account
from solver.model.features import features
from solver.model.money import net_booked
from solver.workbook.digest import digest
from solver.workbook.read_input import read_input
from solver.workbook.tables import edits
from solver.workbook.write_input import write_input
from tests.plans import case_of, on, random_run, replayed, sawmill, small
from tests.rolling import real_run, rest_of


def assert_rolls_on(tables, result, date):
    day, accounts = result.case.horizon.day(date), result.accounts
    rolled = roll(tables, result, date)
    case = case_of(rolled)
    rest = replayed(case, rest_of(result, case))
    cents = 0.011 * (1 + len(rolled["payments"].rows))  # each sum is rounded up
    assert rest.profit == pytest.approx(net_booked(accounts.money)[day:].sum(), abs=cents)
    np.testing.assert_allclose(rest.accounts.cash, accounts.cash[day:], rtol=0, atol=cents)
    np.testing.assert_allclose(rest.accounts.stock, accounts.stock[:, day:], atol=1e-6)
    np.testing.assert_allclose(rest.accounts.product_stock, accounts.product_stock[:, day // 7 :], atol=1e-6)
    np.testing.assert_array_equal(rest.accounts.demand, accounts.demand[:, :, day // 7 :])
    return rolled, rest


@pytest.mark.parametrize("seed", range(25))
def test_the_rest_of_any_plan_is_valid_and_earns_the_same(seed):
    tables, result = random_run(seed)
    old = result.case
    for date in roll_dates(old):
        day, new = old.horizon.day(date), assert_rolls_on(tables, result, date)[1].case
        np.testing.assert_array_equal(new.network.capacity, old.network.capacity[:, day // 7 :])
        np.testing.assert_array_equal(new.daily_capacity, old.daily_capacity[day:])
        assert len(new.lots.names) == (old.lots.day >= day).sum()
        assert len(new.locks) == sum(
            (old.lots.day[lock.item] if lock.day is None else lock.day) >= day for lock in old.locks
        )


@pytest.mark.parametrize("seed", range(12))
def test_the_rest_of_a_real_mills_plan_is_valid_with_the_same_cash_week_after_week(seed):
    tables, result = real_run(seed)
    assert_rolls_on(tables, result, roll_dates(result.case)[-1])
    while dates := roll_dates(result.case):
        old, (tables, result) = result.case, assert_rolls_on(tables, result, dates[0])
        new = result.case
        assert (new.whole_units, new.pay_on) == (old.whole_units, old.pay_on)
        np.testing.assert_array_equal(new.products.max_stock, old.products.max_stock)
        np.testing.assert_array_equal(new.products.closing_stock, old.products.closing_stock)
        np.testing.assert_array_equal(new.machines.capacity, old.machines.capacity[:, 7:])


@pytest.mark.parametrize(("week", "language"), [(1, "en"), (6, "ru"), (13, "en"), (25, "ru")])
def test_the_sawmill_rolls_on_and_is_the_same_after_saving(tmp_path, week, language):
    tables, result = sawmill()
    rolled, rest = assert_rolls_on(tables, result, result.case.horizon.date(7 * week))
    beyond = sum(
        payment["amount"]
        for payment in rolled["payments"].records()
        if payment["date"] > rolled.setting("end_date") and "sales of the week" in payment["note"]
    )
    assert beyond + rest.accounts.unpaid == pytest.approx(result.accounts.unpaid, abs=1)
    write_input(rolled, tmp_path / "next.xlsx", language)
    assert digest(read_input(tmp_path / "next.xlsx").case) == digest(rest.case)


def test_a_simple_mill_stays_simple_and_keeps_its_history():
    tables, result = small()
    sale = {
        "date": dt.date(2019, 5, 6),
        "retailer": "Gone",
        "product": "Veneer",
        "quantity": 5.0,
        "price": 9.0,
    }
    tables = edits.add_records(tables, "sales_history", [sale])
    rolled = roll(tables, result, dt.date(2020, 2, 8))
    assert rolled["sales_history"] == tables["sales_history"] and features(case_of(rolled)) == ()
    assert rolled.setting("pay_on") is None and rolled["products"].records()[0]["max_stock"] is None
    assert {row["region"] for row in rolled["in_transit"].records() if row["lot"]} <= {
        *result.case.regions.names
    }


def test_the_small_example_rolls_on_every_week():
    tables, result = small()
    assert roll_dates(result.case) == [dt.date(2020, 2, day) for day in (8, 15, 22)]
    for date in roll_dates(result.case):
        assert_rolls_on(tables, result, date)


@pytest.mark.parametrize("seed", range(3))
def test_two_rolls_are_one_longer_roll(seed):
    tables, result = random_run(seed, days=28)
    rolled, rest = assert_rolls_on(tables, result, on(7))
    twice, once = case_of(roll(rolled, rest, on(14))), case_of(roll(tables, result, on(14)))
    assert twice.opening_cash == pytest.approx(once.opening_cash, abs=0.02)
    assert (twice.lots.names, twice.fixed_price_days) == (once.lots.names, once.fixed_price_days)
    np.testing.assert_allclose(twice.in_transit, once.in_transit)
    np.testing.assert_array_equal(twice.demand, once.demand)


def test_rows_beyond_the_horizon_come_into_play_when_the_end_moves():
    tables, result = random_run(1, days=21)
    old, new = (
        case_of(edits.set_settings(each, end_date=on(34))) for each in (tables, roll(tables, result, on(7)))
    )
    assert new.demand[:, :, -2:].any()
    np.testing.assert_array_equal(new.demand, old.demand[:, :, 1:])
    np.testing.assert_array_equal(new.network.unit_cost, old.network.unit_cost[:, 1:])
    np.testing.assert_array_equal(new.norms, old.norms[:, :, 7:])
    assert new.lots.names == tuple(np.array(old.lots.names)[old.lots.day >= 7])


@pytest.mark.parametrize("language", ["en", "ru"])
def test_the_rolled_input_is_the_same_after_saving(tmp_path, language):
    tables, result = random_run(2, days=24)
    rolled = roll(tables, result, on(14))
    write_input(rolled, tmp_path / "next.xlsx", language)
    saved = read_input(tmp_path / "next.xlsx").case
    assert saved.lots.names == case_of(rolled).lots.names  # row numbers of the old file
    assert digest(saved) == digest(case_of(rolled))


@pytest.mark.parametrize(("fixed", "left"), [(0, 0), (7, 0), (10, 3), (None, 0)])
def test_only_what_is_left_of_the_fixed_days_stays(fixed, left):
    tables, result = small()
    result = replace(result, case=replace(result.case, fixed_price_days=7 if fixed is None else fixed))
    assert roll(tables, result, dt.date(2020, 2, 8)).setting("fixed_price_days") == left


def test_prices_start_from_the_day_before():
    tables, result = small()
    products = case_of(roll(tables, result, dt.date(2020, 2, 15))).products
    np.testing.assert_array_equal(products.current_price, result.plan.prices[:, 13])
    np.testing.assert_array_equal(products.history, result.plan.prices[:, 7:14])
    np.testing.assert_array_equal(products.list_price, result.case.products.list_price)


def test_cash_a_little_below_zero_starts_at_zero():
    tables, result = small()
    case = replace(result.case, opening_cash=result.case.opening_cash - result.accounts.cash[6] - 0.6)
    short = replace(result, case=case, accounts=account(case, result.plan))
    assert case_of(roll(tables, short, dt.date(2020, 2, 8))).opening_cash == 0


def test_a_tail_that_follows_the_plan_is_pinned_for_a_short_last_week():
    tables, result = next(
        (tables, result)
        for tables, result in (random_run(seed, days=17) for seed in range(20))
        if result.case.horizon.tail_days and np.isnan(result.case.timber.tail_use).any()
    )
    assert np.isnan(assert_rolls_on(tables, result, on(7))[1].case.timber.tail_use).any()
    assert not np.isnan(assert_rolls_on(tables, result, on(14))[1].case.timber.tail_use).any()
    assert "Tail use" in str(next_input(tables, result, on(14)).notes[-1])
    assert "Tail use" not in str(next_input(tables, result, on(7)).notes[-1])


@pytest.mark.parametrize(
    ("date", "advice"),
    [
        ("2020-02-10", "ones are 2020-02-08 and 2020-02-15."),
        ("2020-02-01", "one is 2020-02-08."),
        ("2019-01-01", "one is 2020-02-08."),
        ("2020-02-29", "one is 2020-02-22."),
    ],
)
def test_another_date_is_refused_with_the_nearest_ones(date, advice):
    with pytest.raises(RollError) as caught:
        roll(*small(), dt.date.fromisoformat(date))
    assert str(pickle.loads(pickle.dumps(caught.value)).message).endswith(advice)


def test_one_week_cannot_be_rolled():
    with pytest.raises(RollError, match="only one week"):
        roll(*random_run(0, days=7), on(7))
