"""A case small enough to solve on paper for each rule. The tiny case alone earns 1,000 a week."""

import numpy as np
import pytest

from solver.model.case import Machines, Network, NodeKind, PayOn, Recipes, RevenueAt
from solver.model.run import NoPlanError
from tests.analyses import firm_order, hand_to_mouth, locks, solved, two_products
from tests.cases import changed, floats, ints, make_lots, tiny_case

EMPTY_YARD = {"opening_stock": 0}


def fork(capacity, weekly_cost):
    """Mill → Near → Far and Mill → Far, with both shops as retailers."""
    kinds = (NodeKind.PLANT, NodeKind.RETAILER, NodeKind.RETAILER)
    nowhere, costs = np.full(3, np.nan), floats(*weekly_cost)[:, None]
    ends = ints(0, 1, 0), ints(1, 2, 2)
    return Network(
        ("Mill", "Near", "Far"), kinds, nowhere, nowhere, *ends, floats(*capacity)[:, None], costs, 0 * costs
    )


def on_days(*values):
    return floats(*values)[None, None]


BY_HAND = {
    "demand is rounded down": (tiny_case(demand=10.9), 1000),
    "a sale at a loss is declined": (tiny_case(products={"unit_cost": 101}), 0),
    "the fixed cost is the middle of its range": (tiny_case(fixed_cost_min=10.0, fixed_cost_max=30.0), 860),
    "stock balance: 15 m³ make 7 whole units": (tiny_case(timber={"opening_stock": 15}), 700),
    "the cheaper lot is bought first": (
        tiny_case(timber=EMPTY_YARD, opening_cash=500.0, lots=make_lots((0, 12, 5), (0, 50, 10))),
        1000 - 60 - 80,
    ),
    "a whole lot is all or nothing": (
        tiny_case(timber=EMPTY_YARD, opening_cash=500.0, lots=make_lots((0, 50, 5, True), (0, 50, 13))),
        1000 - 250,
    ),
    "timber on hand: the last day's arrival is too late": (
        tiny_case(timber=EMPTY_YARD, opening_cash=500.0, lots=make_lots((4, 8, 1), (5, 50, 1))),
        400 - 8,
    ),
    "timber in transit is free": (
        tiny_case(timber=EMPTY_YARD, in_transit=floats(0, 0, 6, 0, 0, 0, 0)[None]),
        300,
    ),
    "arrival: a lot that comes after the tail can't serve it": (
        tiny_case(
            tail_days=1,
            timber={"opening_stock": 20, "tail_use": 4},
            lots=make_lots((6, 9, 1), delivery_days=2),
        ),
        800,
    ),
    "a lot that comes within the tail can": (
        tiny_case(tail_days=1, timber={"opening_stock": 20, "tail_use": 4}, lots=make_lots((6, 9, 1))),
        1000 - 4,
    ),
    "safety stock": (tiny_case(timber={"opening_stock": 20, "safety_stock": 5}), 700),
    "warehouse": (
        tiny_case(timber=EMPTY_YARD, opening_cash=50.0, warehouse_capacity=8, lots=make_lots((0, 50, 1))),
        400 - 8,
    ),
    "a tail that follows the plan doubles the use": (
        tiny_case(tail_days=7, timber={"opening_stock": 24, "tail_use": np.nan}),
        600,
    ),
    "daily capacity, with idle days": (tiny_case(daily_capacity=floats(1.5, 0, 2, 0, 0, 3, 0)), 600),
    "dated norms": (
        tiny_case(timber={"opening_stock": 8}, norms=on_days(4, 4, 4, 4, 4, 1, 1), daily_capacity=2),
        500,
    ),
    "made is sold: no stock crosses a week": (
        tiny_case(days=14, daily_capacity=np.repeat([9.0, 0.0], 7)),
        1000,
    ),
    "route capacity by week": (tiny_case(days=14, network={"capacity": floats(4, 7.5)[None]}), 1100),
    "a route opens only in the week that pays for it": (
        tiny_case(days=14, network={"weekly_cost": floats(1200, 300)[None], "unit_cost": 10}),
        1000 - 100 - 300,
    ),
    "flow balance: a retailer passes goods on": (
        tiny_case(network=fork((15, 99, 99), (0, 20, 700)), demand=np.full((2, 1, 1), 10.0)),
        1500 - 20,
    ),
    "products share a route": (
        tiny_case(
            products=two_products(list_price=floats(100, 150)),
            norms=np.ones((1, 2, 7)),
            demand=np.full((1, 2, 1), 10.0),
            network={"capacity": 14},
        ),
        1500 + 400,
    ),
    "cash limits the first purchase": (
        tiny_case(timber=EMPTY_YARD, opening_cash=60.0, lots=make_lots((0, 50, 10))),
        300 - 60,
    ),
    "the first sales pay for the next lot": (
        tiny_case(timber={"opening_stock": 2}, lots=make_lots((0, 50, 10))),
        600 - 100,
    ),
    "locks": (
        tiny_case(
            opening_cash=99.0,
            daily_capacity=floats(9, 2, 0, 0, 0, 0, 0),
            lots=make_lots((0, 50, 3)),
            locks=locks(("production", 0, 0, 1), ("purchase", 0, None, 7)),
        ),
        300 - 21,
    ),
    "week price: a locked rise is averaged": (
        tiny_case(fixed_price_days=6, max_price_change=0.1, locks=locks(("price", 0, 6, 107))),
        1010,
    ),
}


def real(days=7, **changes):
    return tiny_case(days, pay_on=PayOn.SHIPMENT, **changes)


def with_machines(case, hours, *capacity):
    names = tuple(f"Machine {number}" for number in range(len(capacity)))
    machines = Machines(names, np.array(capacity, dtype=float) * np.ones(case.horizon.days))
    return changed(case, machines=machines, recipes={"hours": np.array(hours, dtype=float), "listed": True})


def sawing(gives, uses=((0, 0), (0, 0)), **products):
    """Boards and beams [product, recipe] from Saw, which takes 2 m³, and from Plane, which takes none."""
    timber = floats(2, 0)[None]
    recipes = Recipes(("Saw", "Plane"), floats(*gives), floats(*uses), np.zeros((0, 2)), np.zeros(2), timber)
    norms, demand = np.repeat(timber[:, :, None], 7, axis=2), np.full((1, 2, 1), 10.0)
    return real(products=two_products(**products), recipes=recipes, norms=norms, demand=demand)


def ordering(penalty):
    """Timber for ten units, and an order for four at half the price."""
    return changed(firm_order(real(timber={"opening_stock": 20}), 4, price=50), orders={"penalty": penalty})


def paid_after(days):
    """The second week's timber costs 200, on its first day."""
    return real(14, timber={"opening_stock": 20}, lots=make_lots((7, 20, 10)), payment_days=ints(days))


ONE_HOUR = with_machines(real(), [[0.75]], [1])
PLANING = changed(
    sawing(((1, 0), (0, 1)), ((0, 2), (0, 0)), list_price=floats(100, 300)), timber={"opening_stock": 24}
)
FIRST_WEEK = np.repeat([9.0, 0.0], 7)

BY_HAND |= {
    "machines: an hour a day holds one whole run": (ONE_HOUR, 700),
    "fractional units fill the hour": (changed(ONE_HOUR, whole_units=False), 2800 / 3),
    "a joint yield stops when one output can't be sold": (sawing(((2, 0), (1, 0))), 1000 + 500),
    "unless that can be paid away": (sawing(((2, 0), (1, 0)), gate_price=floats(-10, np.nan)), 2000 - 100),
    "an intermediate product goes where it earns more": (PLANING, 6 * 300),
    "product on hand: the planer's day comes before the saw's": (
        with_machines(PLANING, np.eye(2), [0] * 6 + [99], [99] + [0] * 6),
        1000,
    ),
    "the store carries goods into an idle week": (
        real(14, daily_capacity=FIRST_WEEK, products={"max_stock": 8, "holding_cost": 5}),
        1000 + 800 - 40,
    ),
    "and a route that is paid by the week carries them": (
        real(14, daily_capacity=FIRST_WEEK, products={"max_stock": np.inf}, network={"weekly_cost": 100}),
        2000 - 200,
    ),
    "closing stock of a product": (
        real(timber={"opening_stock": 24}, products={"max_stock": 5, "closing_stock": 5}),
        700,
    ),
    "closing stock of timber": (real(timber={"opening_stock": 24, "closing_stock": 10}), 700),
    "the gate takes what is left": (real(timber={"opening_stock": 30}, products={"gate_price": 30}), 1150),
    "a firm order comes first": (ordering(np.inf), 600 + 200),
    "a small penalty is paid": (ordering(20), 1000 - 80),
    "a large one is not": (ordering(60), 600 + 200),
    "payment days: the money comes in time for the lot": (paid_after(1), 2000 - 200),
    "payment days: it comes too late": (paid_after(2), 1000),
    "a dated payment buys the lot, and is no profit": (
        hand_to_mouth(opening_cash=0.0, payments=floats(200, 0, 0, 0, 0, 0, 0)),
        800,
    ),
    "credit buys the lot, for two days' interest": (
        hand_to_mouth(opening_cash=0.0, credit_limit=300.0, interest_rate=0.365),
        800 - 0.4,
    ),
    "the credit limit holds": (hand_to_mouth(opening_cash=0.0, credit_limit=60.0), 300 - 60),
    "the third wagon would be half empty": (
        tiny_case(network={"wagon_size": 4, "wagon_cost": 250}),
        800 - 500,
    ),
}


@pytest.mark.parametrize("name", BY_HAND)
def test_the_optimum_is_the_one_worked_out_by_hand(name):
    case, profit = BY_HAND[name]
    result = solved(case)
    assert result.profit == pytest.approx(profit, abs=1e-3)
    assert result.bound == pytest.approx(profit, abs=1e-3)


def test_day_price_puts_output_on_the_dearest_day():
    rise = locks(("price", 0, 6, 107))
    case = tiny_case(fixed_price_days=6, max_price_change=0.1, locks=rise, revenue_at=RevenueAt.DAY_PRICE)
    assert solved(case).plan.runs.tolist() == [[0, 0, 0, 0, 0, 0, 10]]


@pytest.mark.parametrize(
    "changes",
    [
        {"fixed_cost_min": 200.0, "fixed_cost_max": 200.0},
        {"warehouse_capacity": 900},
        {"timber": {"safety_stock": 1001}},
        {"locks": locks(("production", 0, 0, 11))},
        {"locks": locks(("price", 0, 3, 101))},
        {"lots": make_lots((0, 50, 0, True)), "locks": locks(("purchase", 0, None, 25))},
        # Half of this lot would do, so only the whole programme can tell.
        {
            "tail_days": 1,
            "timber": {"opening_stock": 0, "tail_use": 5},
            "warehouse_capacity": 20,
            "lots": make_lots((6, 50, 0, True)),
        },
    ],
)
def test_no_plan(changes):
    with pytest.raises(NoPlanError) as raised:
        solved(tiny_case(**changes))
    assert raised.value.proven
