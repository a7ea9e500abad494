"""`explained` also makes each stated change, and gets a plan from the optimiser."""

import datetime as dt
import pickle

import numpy as np
import pytest

from solver.analysis.no_plan.explain import explain_no_plan
from solver.analysis.remedy import Field
from solver.model.replay import Rule
from solver.model.run import Options
from solver.workbook.read_input import read_input
from solver.workers import InProcess, Workers
from tests.analyses import KEEP_PRICES, explained, has_plan, troubled_case, words
from tests.cases import changed, floats, make_lots, tiny_case, workbook


def january(day):
    return dt.date(2024, 1, day)


def edits(changes):
    return [(change.field, change.value) for change in changes]


def test_short_of_cash_workbook():
    explanation = explained(read_input(workbook("no-plan/short-of-cash")).case)
    [cause] = explanation.causes
    [change] = cause.changes
    assert (cause.rule, cause.date) == (Rule.CASH, dt.date(2020, 2, 3))
    assert change.field is Field.OPENING_CASH
    assert change.value == pytest.approx(11_336_073, rel=1e-4)  # the best known; not proven least
    assert "Opening cash from 1,000,000 to 11,33" in words(explanation)
    assert "smallest" not in words(explanation)


def test_yard_overflows_workbook():
    [cause] = explained(read_input(workbook("no-plan/yard-overflows")).case).causes
    assert (cause.rule, cause.date, cause.amount) == (Rule.WAREHOUSE, dt.date(2020, 2, 1), 1050)
    assert edits(cause.changes) == [(Field.WAREHOUSE_CAPACITY, 8800)]


def test_no_pulpwood_workbook():
    [cause] = explained(read_input(workbook("no-plan/no-pulpwood")).case).causes
    assert (cause.rule, cause.date, cause.amount) == (Rule.SAFETY_STOCK, dt.date(2020, 2, 29), 2250)
    assert "Pulpwood falls below its safety stock of 50.00 m³ in the tail days" in str(cause.problem)
    assert edits(cause.changes) == [(Field.TAIL_USE, 25)]
    assert [edits(each) for each in cause.alternatives] == [[(Field.IN_TRANSIT, 2250)]]


def test_cash_runs_out_on_the_first_day_that_no_plan_can_reach():
    # All ten units can be sold on the first day, so 1,100 pays for three days.
    case = tiny_case(opening_cash=100.0, fixed_cost_min=300.0, fixed_cost_max=300.0)
    explanation = explained(case)
    [cause] = explanation.causes
    assert (cause.date, cause.amount) == (january(4), 1000)
    assert edits(cause.changes) == [(Field.OPENING_CASH, 1100)]
    assert "smallest" in str(explanation.note)
    assert not has_plan(changed(case, opening_cash=1098.0))


def test_cash_is_rounded_up():
    [cause] = explained(tiny_case(demand=0, fixed_cost_min=10.01, fixed_cost_max=10.01)).causes
    assert edits(cause.changes) == [(Field.OPENING_CASH, 71)]


def test_cash_for_the_tail_is_blamed_on_cash_and_not_on_the_safety_stock():
    timber = {"opening_stock": 10, "safety_stock": 10, "tail_use": 5}
    [cause] = explained(tiny_case(7, 2, timber=timber, demand=0, lots=make_lots((3, 50, 20)))).causes
    assert (cause.rule, cause.date, cause.amount) == (Rule.CASH, january(4), 200)


def test_cash_that_only_a_whole_lot_exhausts():
    timber = {"opening_stock": 0, "tail_use": 5}
    case = tiny_case(7, 2, timber=timber, demand=0, opening_cash=300.0, lots=make_lots((3, 50, 20, True)))
    [cause] = explained(case).causes
    assert (cause.rule, cause.date, cause.amount) == (Rule.CASH, january(4), 700)
    assert "could be split" in str(cause.problem)


def test_cash_that_only_whole_units_exhaust():
    # 3 m³ would make a unit and a half and earn 150; the one whole unit earns 100.
    case = tiny_case(timber={"opening_stock": 3}, fixed_cost_min=20.0, fixed_cost_max=20.0)
    [cause] = explained(case).causes
    assert (cause.date, cause.amount, cause.is_least) == (january(6), 40, True)


def test_a_yard_that_only_a_whole_lot_overflows():
    timber = {"opening_stock": 0, "tail_use": 5}
    case = tiny_case(7, 2, timber=timber, demand=0, warehouse_capacity=30, lots=make_lots((3, 50, 0, True)))
    [cause] = explained(case).causes
    assert (cause.rule, cause.date, cause.amount) == (Rule.WAREHOUSE, january(5), 20)
    assert "could be split" in str(cause.problem)


def test_a_calendar_day_is_blamed_and_not_the_setting():
    room = floats(2000, 2000, 900, 900, 2000, 2000, 2000)
    [cause] = explained(tiny_case(warehouse_capacity=room)).causes
    [change] = cause.changes
    assert (cause.date, cause.amount) == (january(3), 80)
    assert (change.field, change.value, change.days) == (Field.CALENDAR_WAREHOUSE, 980, (2, 3))
    assert "Calendar sheet" in str(change.text)


def test_many_calendar_days_become_one_change():
    room = np.concatenate([np.arange(900.0, 907), np.full(7, 2000.0)])
    [cause] = explained(tiny_case(14, warehouse_capacity=room)).causes
    assert [(change.value, change.days) for change in cause.changes] == [(980, tuple(range(7)))]
    assert not cause.is_least


def test_a_yard_too_small_for_the_tail_may_be_mended_by_less_tail_use():
    case = tiny_case(7, 4, timber={"opening_stock": 0, "tail_use": 100}, warehouse_capacity=300)
    [cause] = explained(changed(case, lots=make_lots((0, 900, 0)))).causes
    assert edits(cause.changes) == [(Field.WAREHOUSE_CAPACITY, 400)]
    assert [edits(each) for each in cause.alternatives] == [[(Field.TAIL_USE, 75)]]


def test_opening_stock_below_the_safety_stock():
    [cause] = explained(tiny_case(timber={"safety_stock": 1200})).causes
    assert (cause.rule, cause.date, cause.amount) == (Rule.SAFETY_STOCK, january(1), 200)
    assert edits(cause.changes) == [(Field.SAFETY_STOCK, 1000)]
    assert [edits(each) for each in cause.alternatives] == [[(Field.OPENING_STOCK, 1200)]]


def test_an_alternative_that_would_break_another_rule_is_not_offered():
    [cause] = explained(tiny_case(timber={"safety_stock": 1200}, warehouse_capacity=1100)).causes
    assert cause.alternatives == ()


def test_a_mistyped_tail_use_does_not_drag_in_the_warehouse_and_cash():
    case = tiny_case(7, 2, timber={"tail_use": 1e9}, warehouse_capacity=1200, lots=make_lots((5, 1e5, 1)))
    [cause] = explained(case).causes
    assert edits(cause.changes) == [(Field.TAIL_USE, 600)]


def test_several_causes_are_told_at_once():
    case = tiny_case(
        7,
        2,
        timber={"tail_use": 600},
        demand=0,
        warehouse_capacity=900,
        fixed_cost_min=10.0,
        fixed_cost_max=10.0,
    )
    explanation = explained(case)
    assert [edits(cause.changes) for cause in explanation.causes] == [
        [(Field.TAIL_USE, 500)],
        [(Field.WAREHOUSE_CAPACITY, 1000)],
        [(Field.OPENING_CASH, 70)],
    ]
    assert "3 causes" in str(explanation.headline)


@pytest.mark.parametrize(
    ("limit", "field"), [({"min_price": 110}, Field.MIN_PRICE), ({"max_price": 90}, Field.MAX_PRICE)]
)
def test_a_price_limit_that_the_fixed_days_break(limit, field):
    [cause] = explained(tiny_case(products=limit)).causes
    assert (cause.rule, edits(cause.changes)) == (Rule.PRICE_LIMITS, [(field, 100)])


def test_a_case_that_has_a_plan_gets_no_invented_cause():
    explanation = explain_no_plan(tiny_case(), KEEP_PRICES, InProcess())
    assert explanation.causes == ()
    assert "A plan at current prices exists" in words(explanation)


def test_free_prices_are_mentioned_and_workers_give_the_same_answer():
    case = tiny_case(demand=0, fixed_cost_min=10.0, fixed_cost_max=10.0)
    with Workers(1) as workers:
        explanation = explain_no_plan(case, Options(), workers)
    assert "hold at current prices" in str(explanation.note)
    assert pickle.loads(pickle.dumps(explanation)) == explain_no_plan(case, Options(), InProcess())


@pytest.mark.parametrize("seed", range(30))
def test_a_random_case_has_a_plan_or_changes_that_give_one(seed):
    case = troubled_case(seed)
    if has_plan(case):
        assert explain_no_plan(case, KEEP_PRICES, InProcess()).causes == ()
    else:
        assert all(cause.changes for cause in explained(case).causes)
