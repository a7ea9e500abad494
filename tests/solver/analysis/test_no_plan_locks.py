"""Locks that can't hold are explained by row. The first lock of a case is in row 2."""

import datetime as dt

import numpy as np
import pytest

from solver.analysis.remedy import Field
from solver.model.replay import Rule
from tests.analyses import explained, locks, two_products, words
from tests.cases import make_lots, tiny_case


def blamed(case):
    """(rule, rows named, {row: new value}) of each cause."""
    return [
        (cause.rule, cause.lock_rows, {change.lock.row: change.value for change in cause.changes})
        for cause in explained(case).causes
    ]


def pricing(*rows, **products):
    prices = locks(*(("price", 0, *row) for row in rows))
    return tiny_case(14, fixed_price_days=2, max_price_change=0.1, products=products, locks=prices)


@pytest.mark.parametrize(
    ("case", "rule", "new", "phrase"),
    [
        (pricing((1, 105.0)), Rule.FIXED_PRICES, 100, "Fixed price days"),
        (pricing((9, 130.0), max_price=120), Rule.PRICE_LIMITS, 120, "above its Max price of 120.00"),
        (pricing((9, 70.0), min_price=80), Rule.PRICE_LIMITS, 80, "below its Min price of 80.00"),
        (pricing((3, 150.0)), Rule.PRICE_CHANGE, 121, "between 81.00 and 121.00"),
    ],
)
def test_a_price_lock_against_the_price_rules(case, rule, new, phrase):
    assert blamed(case) == [(rule, (2,), {2: new})]
    assert phrase in words(explained(case))
    assert "Locks, row 2: Board is locked at" in words(explained(case))


def test_the_odd_price_lock_out_is_blamed_and_not_those_after_it():
    case = pricing((8, 150.0), (9, 100.0), (10, 100.0), (11, 100.0))
    assert blamed(case) == [(Rule.PRICE_CHANGE, (2, 3), {2: 111.11})]


def test_two_prices_on_one_day():
    assert blamed(pricing((8, 101.0), (8, 102.0))) == [(Rule.PRICE_CHANGE, (2, 3), {3: 101})]


def test_a_price_lock_that_starves_the_cash():
    case = tiny_case(
        fixed_price_days=0, max_price_change=0.9, fixed_cost_min=140.0, fixed_cost_max=140.0,
        locks=locks(("price", 0, 3, 20.0)),
    )  # fmt: skip
    assert blamed(case) == [(Rule.CASH, (2,), {2: None})]
    assert explained(case).causes[0].alternatives[0][0].field is Field.OPENING_CASH


def test_output_above_the_days_capacity_names_every_lock_of_that_day():
    case = tiny_case(
        products=two_products(), norms=np.full((1, 2, 7), 2.0), demand=np.full((1, 2, 1), 10.0),
        daily_capacity=8,
        locks=locks(("production", 0, 2, 5.0), ("production", 0, 3, 1.0), ("production", 1, 2, 5.0)),
    )  # fmt: skip
    [cause] = explained(case).causes
    assert (cause.rule, cause.lock_rows) == (Rule.DAILY_CAPACITY, (2, 4))
    assert (cause.date, cause.amount) == (dt.date(2024, 1, 3), 2)
    assert sum(change.lock.value - change.value for change in cause.changes) == 2


@pytest.mark.parametrize(
    ("changes", "rule", "new"),
    [
        ({"daily_capacity": 0}, Rule.DAILY_CAPACITY, 0),
        ({"demand": 6}, Rule.DEMAND, 6),
        ({"network": {"capacity": 7}}, Rule.ROUTE_CAPACITY, 7),
        ({"timber": {"opening_stock": 15, "safety_stock": 4}}, Rule.SAFETY_STOCK, 5),
        ({"timber": {"opening_stock": 8}, "lots": make_lots((1, 99, 0))}, Rule.SAFETY_STOCK, 4),
        ({"products": {"unit_cost": 150}, "opening_cash": 160.0}, Rule.CASH, 3),
        (
            {"timber": {"opening_stock": 0}, "lots": make_lots((0, 99, 0)), "warehouse_capacity": 5},
            Rule.WAREHOUSE,
            2,
        ),
    ],
)
def test_locked_output_against_each_rule(changes, rule, new):
    case = tiny_case(locks=locks(("production", 0, 2, 9.0)), **changes)
    assert blamed(case) == [(rule, (2,), {2: new})]


def test_output_locked_too_low_to_clear_the_yard():
    case = tiny_case(warehouse_capacity=990, locks=locks(("production", 0, 0, 1.0)))
    assert blamed(case) == [(Rule.WAREHOUSE, (2,), {2: 5})]


def test_of_two_equal_locks_the_later_gives_way():
    case = tiny_case(locks=locks(("production", 0, 5, 6.0), ("production", 0, 1, 6.0)))
    assert blamed(case) == [(Rule.DEMAND, (2, 3), {2: 4})]


def test_part_of_a_unit():
    assert blamed(tiny_case(locks=locks(("production", 0, 1, 2.4)))) == [(Rule.WHOLE_UNITS, (2,), {2: 2})]


def test_one_thing_locked_twice():
    case = tiny_case(locks=locks(("production", 0, 1, 2.0), ("production", 0, 1, 3.0)))
    assert blamed(case) == [(Rule.LOCKS, (2, 3), {3: None})]


@pytest.mark.parametrize(
    ("lot", "changes", "rule", "new"),
    [
        ((0, 30, 0), {}, Rule.LOT_VOLUME, 30),
        ((0, 50, 0, True), {}, Rule.LOT_VOLUME, 50),
        ((6, 50, 0), {}, Rule.ARRIVAL, None),
        ((0, 50, 30), {}, Rule.CASH, 33.33),
        ((0, 40, 30, True), {}, Rule.CASH, 0),
        ((0, 50, 0), {"warehouse_capacity": 1005}, Rule.WAREHOUSE, 25),
    ],
)
def test_a_locked_purchase_against_each_rule(lot, changes, rule, new):
    case = tiny_case(lots=make_lots(lot), locks=locks(("purchase", 0, None, 40.0)), **changes)
    assert blamed(case) == [(rule, (2,), {2: new})]


def test_a_purchase_locked_too_low_for_the_tail():
    timber = {"opening_stock": 0, "tail_use": 10}
    case = tiny_case(7, 2, timber=timber, lots=make_lots((0, 50, 0)), locks=locks(("purchase", 0, None, 5.0)))
    assert blamed(case) == [(Rule.SAFETY_STOCK, (2,), {2: 20})]


def test_more_cash_is_offered_in_place_of_a_smaller_purchase():
    case = tiny_case(lots=make_lots((0, 50, 30)), locks=locks(("purchase", 0, None, 40.0)))
    [[change]] = explained(case).causes[0].alternatives
    assert (change.field, change.value) == (Field.OPENING_CASH, 200)


def test_a_lock_that_must_move_twice_gets_one_value():
    case = tiny_case(lots=make_lots((0, 50, 40)), locks=locks(("purchase", 0, None, 80.0)))
    assert blamed(case) == [(Rule.LOT_VOLUME, (2,), {2: 25}), (Rule.CASH, (2,), {2: 25})]


def test_a_harmless_lock_is_not_blamed_for_what_fails_without_it():
    case = tiny_case(
        demand=0, fixed_cost_min=10.0, fixed_cost_max=10.0, lots=make_lots((0, 50, 1)),
        locks=locks(("purchase", 0, None, 5.0)),
    )  # fmt: skip
    [cause] = explained(case).causes
    assert (cause.lock_rows, cause.changes[0].field, cause.changes[0].value) == ((), Field.OPENING_CASH, 75)


def test_a_long_run_of_rows_is_named_as_a_range():
    case = tiny_case(locks=locks(*(("production", 0, day, 2.0) for day in range(7))))
    assert "Locks, rows 2–8: Output of 14 of Board is locked in week 1" in words(explained(case))
