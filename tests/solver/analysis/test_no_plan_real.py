"""A real mill with no plan. `explained` also makes each stated change, and gets a plan from the optimiser."""

import datetime as dt

import numpy as np
import pytest

from solver.analysis.no_plan.explain import explain_no_plan
from solver.analysis.remedy import Field
from solver.model.case import PayOn, PriceList
from solver.model.replay import Rule
from solver.workers import InProcess
from tests.analyses import KEEP_PRICES, explained, firm_order, locks, words
from tests.cases import changed, floats, make_lots, tiny_case
from tests.tiny_mill import MILL


def told(case):
    """The one cause's rule, day of January and amount, its changes, and each alternative."""
    [cause] = explained(case).causes
    assert cause.date.replace(day=1) == dt.date(2024, 1, 1)
    edits = [[(each.field, each.value) for each in way] for way in (cause.changes, *cause.alternatives)]
    return cause.rule, cause.date.day, pytest.approx(cause.amount, abs=0.011), *edits


def with_store(**products):
    return tiny_case(products=products, pay_on=PayOn.SHIPMENT, daily_capacity=2)


def test_an_order_beyond_the_mills_capacity():
    case = firm_order(tiny_case(daily_capacity=2), 20)
    assert told(case) == (Rule.ORDERS, 7, 6, [(Field.ORDER_QUANTITY, 14)], [(Field.ORDER_PENALTY, 0)])
    assert "Order A can't be met. Of its 20 of Board for Shop, only 14 can be" in words(explained(case))


def test_an_order_that_no_route_can_carry_is_made_optional():
    assert told(firm_order(tiny_case(network={"capacity": 0}), 5)) == (
        Rule.ORDERS,
        7,
        5,
        [(Field.ORDER_PENALTY, 0)],
    )


def test_a_mistyped_order_does_not_drag_in_the_cash():
    case = tiny_case(timber={"opening_stock": 0}, lots=make_lots((0, 999, 10)), opening_cash=100.0)
    assert told(firm_order(case, 1e6))[:4] == (Rule.ORDERS, 7, 1e6 - 5, [(Field.ORDER_QUANTITY, 5)])


def test_an_order_that_only_cash_stands_against_is_blamed_on_cash_with_the_order_as_the_other_way():
    case = tiny_case(timber={"opening_stock": 0}, lots=make_lots((0, 999, 10)), opening_cash=100.0)
    assert told(firm_order(case, 8)) == (
        Rule.CASH,
        1,
        60,
        [(Field.OPENING_CASH, 160)],
        [(Field.ORDER_QUANTITY, 5)],
    )


def test_a_closing_stock_of_timber_out_of_reach():
    case = tiny_case(timber={"closing_stock": 1100}, lots=make_lots((0, 30, 0)))
    assert told(case) == (Rule.CLOSING_STOCK, 7, 70, [(Field.CLOSING_TIMBER, 1030)])


def test_a_closing_stock_of_a_product_out_of_reach():
    case = with_store(opening_stock=1, max_stock=50, closing_stock=40)
    assert told(case) == (Rule.CLOSING_STOCK, 7, 25, [(Field.CLOSING_PRODUCT, 15)])


def test_a_store_that_opens_too_full_keeps_its_closing_stock():
    case = with_store(opening_stock=50, max_stock=30, closing_stock=30)
    more_room = [(Field.MAX_STOCK, 40), (Field.CLOSING_PRODUCT, 30)]
    assert told(case) == (Rule.PRODUCT_STOCK, 7, 10, more_room, [(Field.GATE_PRICE, 0)])


def test_an_order_whose_by_product_has_nowhere_to_go():
    # Order A takes the 4 boards in store and 6 more, which come with 3 of chips, and 2 more must stay.
    case = changed(MILL, products={"gate_price": np.nan}, orders={"quantity": floats(10, 5)})
    rule, day, amount, changes, *others = told(case)
    assert (rule, day, amount, changes) == (Rule.PRODUCT_STOCK, 7, 4, [(Field.MAX_STOCK, 4)])
    assert others == [[(Field.GATE_PRICE, 0)], [(Field.ORDER_QUANTITY, 2)]]


def test_too_little_credit_takes_the_interest_on_more_into_account():
    case = tiny_case(
        demand=0, fixed_cost_min=100.0, fixed_cost_max=100.0, credit_limit=250.0, interest_rate=3.65
    )
    rule, day, amount, more_credit, more_cash = told(case)
    assert (rule, day, amount, more_credit) == (Rule.CASH, 3, 472, [(Field.CREDIT_LIMIT, 722)])
    assert more_cash[0][0] is Field.OPENING_CASH and 450 < more_cash[0][1] < 460


def test_a_mill_that_opens_in_debt_needs_only_to_owe_less():
    case = tiny_case(
        demand=0, fixed_cost_min=10.0, fixed_cost_max=10.0, credit_limit=250.0, opening_cash=-200.0
    )
    assert told(case) == (Rule.CASH, 6, 20, [(Field.CREDIT_LIMIT, 270)], [(Field.OPENING_CASH, -180)])


def test_a_reserve_that_is_too_large_may_be_lowered():
    case = tiny_case(
        demand=0, fixed_cost_min=10.0, fixed_cost_max=10.0, opening_cash=100.0, cash_reserve=50.0
    )
    assert told(case) == (Rule.CASH, 6, 20, [(Field.OPENING_CASH, 120)], [(Field.CASH_RESERVE, 30)])


def test_locks_that_overload_a_machine():
    case = changed(MILL, locks=locks(("production", 0, 8, 9.5), ("production", 1, 8, 0.0)))
    assert told(case) == (Rule.MACHINES, 9, 1.5, [(Field.LOCK, 8)])
    assert "Locks, row 2: The runs locked on 2024-01-09 take 9.5 of Saw line" in words(explained(case))


def test_a_lock_on_a_day_off():
    case = changed(
        MILL, days_off=(6,), daily_capacity=floats(*[99] * 13, 0), locks=locks(("production", 0, 13, 1.0))
    )
    assert "2024-01-14, which is one of the Days off" in words(explained(case))


def test_a_locked_recipe_that_lacks_its_input():
    case = changed(MILL, machines={"capacity": floats([0.25] * 14, [9] * 14)}, products={"max_stock": 9},
                   locks=locks(("production", 1, 0, 8.0)))  # fmt: skip
    assert "what it uses: Board" in words(explained(case))


@pytest.mark.parametrize(
    ("prices", "rule", "new"),
    [
        ({8: 105.0, 12: 95.0}, Rule.PRICE_LIST, 105),
        ({3: 105.0}, Rule.PRICE_LIST, 100),
        ({8: 103.0}, Rule.PRICE_STEP, 105),
        ({8: 120.0}, Rule.PRICE_CHANGE, 105),
    ],
)
def test_price_locks_against_a_price_list(prices, rule, new):
    rows = locks(*(("price", 0, *row) for row in prices.items()))
    case = tiny_case(
        14, price_list=PriceList.WEEKLY, fixed_price_days=1, products={"price_step": 5}, locks=rows
    )
    found, day, _, changes = told(case)
    assert (found, day, changes) == (rule, max(prices) + 1, [(Field.LOCK, new)])


def test_without_proof_a_plan_may_exist_and_the_advice_is_the_same():
    case = firm_order(tiny_case(daily_capacity=2), 20)
    proven, unproven = (explain_no_plan(case, KEEP_PRICES, InProcess(), each) for each in (True, False))
    assert str(proven.headline) == "No plan keeps all the rules."
    assert str(unproven.headline) == "No plan was found, but one may exist."
    assert proven.causes == unproven.causes
