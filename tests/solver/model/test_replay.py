"""One valid plan, tampered with once for each rule."""

from dataclasses import replace

import numpy as np
import pytest

from solver.model.case import Lock, LockKind, RevenueAt
from solver.model.money import Line
from solver.model.plan import Plan, Shipments
from solver.model.replay import Rule, replay
from tests.cases import changed, floats, ints, make_lots, tiny_case

CASE = tiny_case(
    tail_days=2,
    fixed_price_days=2,
    max_price_change=0.01,
    opening_cash=100.0,
    fixed_cost_min=5.0,
    fixed_cost_max=15.0,
    daily_capacity=5,
    warehouse_capacity=40,
    products={"unit_cost": 4, "min_price": 99.5, "max_price": 101.5},
    timber={"opening_stock": 12, "safety_stock": 1, "tail_use": 3},
    network={"capacity": 12, "weekly_cost": 50, "unit_cost": 2},
    lots=make_lots((0, 30, 3), (2, 6, 1, True), (6, 5, 1)),
)
PLAN = Plan(
    prices=np.full((1, 7), 100.0),
    runs=floats(2, 3, 0, 5, 0, 0, 0)[None],
    purchases=floats(15, 0, 0),
    sales=np.full((1, 1, 1), 10.0),
    shipments=Shipments(ints(0), ints(0), ints(0), floats(10)),
)


def made(*units):
    return {"runs": floats(*units)[None]}


def priced(*prices):
    return {"prices": floats(*prices)[None]}


def test_the_accounts_of_a_valid_plan():
    verdict = replay(CASE, PLAN)
    assert verdict.valid
    assert verdict.accounts.profit == 1000 - 40 - 45 - 70 - 70
    assert verdict.accounts.stock.tolist() == [[8, 17, 17, 7, 7, 7, 7, 4, 1]]
    assert verdict.accounts.cash.tolist() == [237, 515, 505, 975, 965, 955, 875]


TAMPERED = [
    (Rule.WHOLE_UNITS, {}, made(2.5, 2.5, 0, 5, 0, 0, 0)),
    (Rule.WHOLE_UNITS, {}, made(2, 3, -1, 5, 1, 0, 0)),
    (Rule.LOT_VOLUME, {}, {"purchases": floats(30.01, 0, 0)}),
    (Rule.LOT_VOLUME, {}, {"purchases": floats(15, 3, 0)}),
    (Rule.ARRIVAL, {"lots": {"arrival": ints(1, 3, 9)}}, {"purchases": floats(15, 0, 5)}),
    (Rule.TIMBER_ON_HAND, {}, made(2, 5, 0, 3, 0, 0, 0)),
    (Rule.SAFETY_STOCK, {}, {"purchases": floats(14.99, 0, 0)}),
    (Rule.WAREHOUSE, {"warehouse_capacity": 17}, {"purchases": floats(15.01, 0, 0)}),
    (Rule.DAILY_CAPACITY, {}, made(2, 2, 0, 6, 0, 0, 0)),
    (Rule.FLOW_BALANCE, {}, {"shipments": {"units": 9}}),
    (Rule.ROUTE_CAPACITY, {"network": {"capacity": 9}}, {}),
    (Rule.DEMAND, {"products": {"elasticity": 2}}, priced(100, 100, 101, 101, 101, 101, 101)),
    (Rule.CASH, {"opening_cash": 0.0}, made(0, 4, 1, 5, 0, 0, 0)),
    (Rule.FIXED_PRICES, {}, priced(100, 100.02, 100, 100, 100, 100, 100)),
    (Rule.PRICE_CHANGE, {}, priced(100, 100, 101.02, 101, 101, 101, 101)),
    (Rule.PRICE_CHANGE, {"fixed_price_days": 0, "products": {"history": 98}}, {}),
    (Rule.PRICE_LIMITS, {}, priced(100, 100, 101, 102, 101, 101, 101)),
    (Rule.PRICE_LIMITS, {}, priced(100, 100, 99.4, 100, 100, 100, 100)),
    (Rule.LOCKS, {"locks": (Lock(LockKind.PRICE, 0, 3, 100.5),)}, {}),
    (Rule.LOCKS, {"locks": (Lock(LockKind.PRODUCTION, 0, 2, 1),)}, {}),
    (Rule.LOCKS, {"locks": (Lock(LockKind.PURCHASE, 1, None, 6),)}, {}),
]


@pytest.mark.parametrize(("rule", "case_changes", "plan_changes"), TAMPERED)
def test_a_tampered_plan_breaks_just_its_rule(rule, case_changes, plan_changes):
    verdict = replay(changed(CASE, **case_changes), changed(PLAN, **plan_changes))
    assert {violation.rule for violation in verdict.violations} == {rule}
    assert str(verdict.violations[0].message).lower().startswith(rule.value)


def test_output_that_is_not_sold_also_upsets_the_flow():
    verdict = replay(CASE, changed(PLAN, sales=9, shipments={"units": 9}))
    assert {violation.rule for violation in verdict.violations} == {Rule.MADE_IS_SOLD, Rule.FLOW_BALANCE}


def test_differences_within_the_tolerances_pass():
    plan = changed(PLAN, purchases=floats(14.9995, 0, 0), **priced(100.01, 100, 101.01, 101, 101, 101, 101))
    assert replay(CASE, plan).valid


@pytest.mark.parametrize("price", [0.0, np.nan, -5.0])
def test_an_impossible_price_is_a_violation_not_a_crash(price):
    verdict = replay(CASE, changed(PLAN, **priced(100, 100, 100, price, 100, 100, 100)))
    assert Rule.PRICE_LIMITS in {violation.rule for violation in verdict.violations}


def test_the_two_revenue_rules():
    plan = changed(PLAN, **priced(100, 100, 100, 101, 101, 101, 100))
    assert replay(CASE, plan).accounts.total(Line.REVENUE) == pytest.approx(10 * 703 / 7)
    assert replay(replace(CASE, revenue_at=RevenueAt.DAY_PRICE), plan).accounts.total(Line.REVENUE) == 1005
