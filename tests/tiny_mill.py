"""A two-week mill that uses every feature of a real one, with a plan worked out by hand.

Saw turns 2 m³ of logs into a board and half a unit of chips; Kiln dries a board. Week 1 saws 6 and dries 3,
sells 5 boards and delivers order A. Week 2 saws 8, sells 4 boards at 105 and delivers 4 of order B's 5.
"""

import numpy as np

from solver.model.case import Machines, Orders, PayOn, PriceList, Products, Recipes
from solver.model.plan import Plan, Shipments
from solver.model.replay import replay
from solver.model.run import Result
from tests.cases import floats, ints, make_lots, tiny_case

_PRICES, _NONE = floats(100, 1, 150), floats(0, 0, 0)


def by_day(*rows):
    """[row, d] from a dictionary of days for each row."""
    return np.array([[row.get(day, 0.0) for day in range(14)] for row in rows], dtype=float)


MILL = tiny_case(
    14,
    products=Products(
        ("Board", "Chips", "Dry"), _PRICES, _PRICES, _NONE, _NONE + np.inf, _NONE, _NONE, _NONE, _NONE,
        history=np.repeat(_PRICES[:, None], 7, axis=1),
        units=("m³", "t", "m³"),
        priced=np.array([True, False, True]),
        price_step=floats(5, 0.01, 0.01),
        opening_stock=floats(4, 0, 0),
        max_stock=floats(5, 0, 0),
        closing_stock=floats(2, 0, 0),
        holding_cost=floats(1, 0, 0),
        gate_price=floats(np.nan, 3, np.nan),
    ),
    machines=Machines(("Saw line", "Chamber"), np.repeat(floats(8, 4)[:, None], 14, axis=1)),
    recipes=Recipes(
        ("Saw", "Kiln"),
        gives=floats((1, 0), (0.5, 0), (0, 1)),
        uses=floats((0, 1), (0, 0), (0, 0)),
        hours=np.eye(2),
        cost=floats(5, 10),
        steady_timber=floats((2, 0)),
    ),
    norms=np.repeat(floats((2, 0))[:, :, None], 14, axis=2),
    demand=floats((10, 10), (0, 0), (0, 0))[None],
    orders=Orders(
        ("A", "B"), ints(0, 7), ints(6, 13), ints(0, 0), ints(2, 0), floats(3, 5), floats(200, 90),
        floats(np.inf, 7),
    ),
    lots=make_lots((3, 10, 0), (3, 20, 0)),
    network={"wagon_size": 4, "wagon_cost": 6},
    payment_days=7,
    payments=by_day({2: -50})[0],
    whole_units=False,
    pay_on=PayOn.SHIPMENT,
    credit_limit=200.0,
    interest_rate=0.365,
    price_list=PriceList.WEEKLY,
    currency="EUR",
)  # fmt: skip
MILL.lots.expected[1] = True

PLAN = Plan(
    prices=floats([100] * 7 + [105] * 7, [1] * 14, [150] * 14),
    runs=by_day({0: 6, 7: 8}, {1: 3}),
    purchases=floats(10, 20),
    sales=floats((5, 4), (0, 0), (0, 0))[None],
    shipments=Shipments(ints(0, 0, 0), ints(0, 2, 0), ints(0, 0, 1), floats(5, 3, 8)),
    deliveries=floats((3, 0), (0, 4)),
    gate_sales=floats((0, 0), (3, 4), (0, 0)),
)


def mill_result(**changes):
    return Result(MILL, PLAN, replay(MILL, PLAN).accounts, **changes)
