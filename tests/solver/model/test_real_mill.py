"""The accounts of a real mill, and its plan tampered with once for each rule."""

import datetime as dt

import numpy as np
import pytest

from solver.model.case import Lock, LockKind, PriceList
from solver.model.features import Feature, features
from solver.model.limits import limits
from solver.model.money import Line, wagons_needed
from solver.model.replay import Rule, replay
from solver.model.scenarios import draw_scenario
from solver.model.stocks import stock_changes
from tests.cases import changed, floats, ints, tiny_case
from tests.solver.model import test_replay
from tests.tiny_mill import MILL, PLAN, by_day

ACCOUNTS = replay(MILL, PLAN).accounts


def test_profit_counts_money_as_it_is_earned():
    assert replay(MILL, PLAN).valid
    debts = [30, 60, *[110] * 4, 115, *[155] * 6]
    assert {line: ACCOUNTS.total(line) for line in ACCOUNTS.money} == {
        Line.REVENUE: 500 + 600 + 9 + 420 + 360 + 12,
        Line.TIMBER: 0,
        Line.PRODUCTION: 14 * 5 + 3 * 10,
        Line.HOLDING: 4,
        Line.TRANSPORT: 4 * 6,
        Line.FIXED: 0,
        Line.PENALTY: 7,
        Line.INTEREST: pytest.approx(sum(debts) / 1000, rel=0.01),
        Line.PAYMENTS: 0,
    }
    assert ACCOUNTS.profit == pytest.approx(1766 - ACCOUNTS.total(Line.INTEREST))


def test_cash_counts_money_as_it_moves():
    assert ACCOUNTS.cash[:3] == pytest.approx([-30, -60.03, -110.09003])
    assert ACCOUNTS.money[Line.REVENUE].paid.tolist() == by_day({6: 9, 13: 1100 + 12})[0].tolist()
    assert ACCOUNTS.unpaid == 780
    assert ACCOUNTS.cash[-1] == pytest.approx(ACCOUNTS.profit - 780 - 50)


def test_an_opening_debt_bears_interest_from_the_first_day():
    interest = replay(changed(MILL, opening_cash=-40.0), PLAN).accounts.money[Line.INTEREST]
    assert interest.paid[0] == pytest.approx(0.04)


def test_an_order_due_after_the_end_has_no_duty_and_no_penalty():
    for penalty in (7, np.inf):
        verdict = replay(changed(MILL, orders={"due_day": ints(6, 14), "penalty": floats(0, penalty)}), PLAN)
        assert verdict.valid
        assert verdict.accounts.total(Line.PENALTY) == 0


def test_a_wagon_is_not_added_for_a_rounding_error():
    assert wagons_needed(MILL, floats((8.0009, 8.002), (0, 0.5))).tolist() == [[2, 3], [0, 1]]


def priced(*board):
    return {"prices": np.vstack([board, PLAN.prices[1:]])}


TAMPERED = [
    (Rule.WHOLE_UNITS, {"whole_units": True}, {"runs": by_day({0: 5.5, 1: 0.5, 7: 8}, {1: 3})}),
    (Rule.QUANTITIES, {}, {"runs": by_day({0: 7, 1: -1, 7: 8}, {1: 3})}),
    (Rule.DAILY_CAPACITY, {"daily_capacity": 11.99}, {}),
    (Rule.MACHINES, {"machines": {"capacity": 7.99}}, {}),
    (Rule.PRODUCT_STOCK, {}, {"gate_sales": floats((0, 0), (2.9, 4.1), (0, 0))}),
    (Rule.PRODUCT_STOCK, {}, {"gate_sales": floats((0, 0), (3.1, 3.9), (0, 0))}),
    (
        Rule.PRODUCT_ON_HAND,
        {"products": {"opening_stock": floats(2, 0, 0), "closing_stock": 0}},
        {"runs": by_day({2: 6, 7: 8}, {1: 3})},
    ),
    (Rule.CLOSING_STOCK, {"products": {"closing_stock": floats(2.01, 0, 0)}}, {}),
    (Rule.CLOSING_STOCK, {"timber": {"closing_stock": 1003}}, {}),
    (Rule.GATE_SALES, {"products": {"gate_price": np.nan}}, {}),
    (Rule.ORDERS, {"orders": {"first_day": 7, "due_day": 13}}, {}),
    (Rule.ORDERS, {"orders": {"quantity": floats(3.01, 5)}}, {}),
    (Rule.ORDERS, {"orders": {"quantity": floats(3, 3.9)}}, {}),
    (Rule.FLOW_BALANCE, {}, {"shipments": {"units": floats(5, 3, 4)}}),
    (Rule.DEMAND, {"demand": 4.99}, {}),
    (Rule.CASH, {"credit_limit": 150.0}, {}),
    (Rule.CASH, {"cash_reserve": 50.0}, {}),
    (Rule.PRICE_CHANGE, {}, priced(*[100] * 7, *[110] * 7)),
    (Rule.PRICE_LIST, {}, priced(*[100] * 8, *[105] * 6)),
    (Rule.PRICE_LIST, {}, priced(*[100] * 8, *(100 + 0.009 * np.arange(1, 7)))),
    (Rule.PRICE_LIST, {"price_list": PriceList.MONTHLY}, {}),
    (Rule.PRICE_STEP, {}, priced(*[100] * 7, *[104] * 7)),
    (Rule.LOCKS, {"locks": (Lock(LockKind.PRODUCTION, 1, 1, 2.99),)}, {}),
]


@pytest.mark.parametrize(("rule", "case_changes", "plan_changes"), TAMPERED)
def test_a_tampered_plan_breaks_just_its_rule(rule, case_changes, plan_changes):
    verdict = replay(changed(MILL, **case_changes), changed(PLAN, **plan_changes))
    assert {violation.rule for violation in verdict.violations} == {rule}
    assert str(verdict.violations[0].message).lower().startswith(rule.value)


def test_every_rule_is_tampered_with():
    assert {rule for rule, *_ in TAMPERED + test_replay.TAMPERED} | {Rule.MADE_IS_SOLD} == set(Rule)


def test_a_monthly_list_changes_on_the_first_and_a_price_off_its_step_may_stay():
    horizon = {"start": dt.date(2024, 1, 25)}
    assert replay(changed(MILL, price_list=PriceList.MONTHLY, horizon=horizon), PLAN).valid
    assert replay(changed(MILL, products={"price_step": 7}), PLAN).valid


def test_scenarios_leave_recipes_and_orders_alone():
    case = changed(MILL, norm_drift=0.5, demand_spread=0.5, horizon={"start": dt.date(2024, 1, 25)})
    drawn = draw_scenario(case, 0, 0)
    assert (drawn.norms == case.norms).all()
    assert (drawn.demand != case.demand).any()


def test_a_case_lists_only_the_features_and_limits_that_it_uses():
    assert features(tiny_case()) == ()
    assert set(Feature) - set(features(MILL)) == {
        Feature.DAYS_OFF,
        Feature.CLOSING_TIMBER,
        Feature.CASH_RESERVE,
    }
    loads = {str(limit.title): round(np.nanmax(limit.load), 2) for limit in limits(MILL, ACCOUNTS)}
    assert loads == {
        "Warehouse": 0.1,
        "Saw line": 1,
        "Chamber": 0.75,
        "Store of Board": 0.4,
        "Credit limit": 0.78,
    }


def test_running_down_a_stock_is_valued():
    assert [(each.name, each.value) for each in stock_changes(MILL, ACCOUNTS)] == [
        ("Logs", 0),
        ("Board", -200),
    ]
