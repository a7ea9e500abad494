"""For tests of the analyses: plans at current prices, and small random cases that may have none."""

from dataclasses import replace
from functools import cache

import numpy as np

from solver.analysis.no_plan.explain import explain_no_plan
from solver.model.case import Lock, LockKind, Lots, Network, NodeKind, Orders, PayOn, Products, Timber
from solver.model.run import NoPlanError, Options
from solver.optimize import optimize
from solver.workbook.read_input import read_input
from solver.workers import InProcess
from tests.cases import changed, floats, ints, make_lots, tiny_case, workbook

KEEP_PRICES = Options(keep_prices=True)


def solved(case, options=KEEP_PRICES):
    return optimize(case, options, InProcess())


@cache
def example(name):
    """The result of a synthetic workbook: "small" with its prices fitted, "tight" with cash that binds."""
    if name == "tight":
        case = read_input(workbook("no-plan/short-of-cash")).case
        return solved(changed(case, opening_cash=1.4e7, whole_units=False))
    return solved(read_input(workbook(name)).case, Options(keep_prices=name != "small"))


class _FoundError(Exception):
    pass


def has_plan(case):
    """The run is left at its first plan."""

    def watch(progress):
        if progress.best:
            raise _FoundError

    try:
        optimize(case, KEEP_PRICES, InProcess(), watch)
    except NoPlanError:
        return False
    except _FoundError:
        pass
    return True


def explained(case):
    """The explanation of a case with no plan, once its changes and each alternative are seen to give one."""
    assert not has_plan(case)
    explanation = explain_no_plan(case, KEEP_PRICES, InProcess())
    assert has_plan(explanation.apply(case))
    for cause in explanation.causes:
        for alternative in cause.alternatives:
            mended = case
            for other in explanation.causes:
                for change in alternative if other is cause else other.changes:
                    mended = change.apply(mended)
            assert has_plan(mended)
    for line in explanation.lines():
        assert line.render("ru") != line.render("en")
    return explanation


def words(explanation):
    return "\n".join(map(str, explanation.lines()))


def locks(*rows):
    """Locks in rows 2, 3, ... from (kind, item, day, value)."""
    return tuple(Lock(LockKind(kind), *rest, row) for row, (kind, *rest) in enumerate(rows, 2))


def two_products(**fields):
    """The products of `tiny_case`, with a second one; a field is a number or a pair."""
    fields = {"list_price": 100, "max_price": np.inf} | fields
    fields.setdefault("current_price", fields["list_price"])
    names = ("min_price", "elasticity", "rise_elasticity", "cut_elasticity", "unit_cost", *fields)
    arrays = {name: np.zeros(2) + fields.get(name, 0) for name in names}
    return Products(("Board", "Beam"), history=np.repeat(arrays["current_price"][:, None], 7, 1), **arrays)


def hand_to_mouth(**changes):
    """Two units a day from the third day, from one lot that costs 200."""
    usual = {
        "timber": {"opening_stock": 0},
        "lots": make_lots((0, 20, 10)),
        "daily_capacity": 2,
        "opening_cash": 200.0,
    }
    return tiny_case(**usual | changes)


def firm_order(case, quantity, price=100, day=6, product=0):
    """The case with an order, A, that must be delivered to its shop in the first week."""
    figures = (ints(0), ints(day), ints(0), ints(product), floats(quantity), floats(price), floats(np.inf))
    return replace(case, orders=Orders(("A",), *figures), pay_on=PayOn.SHIPMENT)


def troubled_case(seed):
    """Two products, timbers and shops, with each kind of trouble added at random."""
    random = np.random.default_rng(seed)
    days, tail = int(random.integers(5, 17)), int(random.integers(0, 4))
    weeks, count = -(-days // 7), int(random.integers(2, 9))

    def trouble(usual, broken):
        return broken if random.random() < 0.2 else usual

    def whole(low, high, *shape):
        return random.integers(low, high, shape or None) * 1.0

    day = random.integers(0, days, count)
    lots = Lots(
        tuple(f"L{number}" for number in range(count)), day, day + 2, day * 0, random.integers(0, 2, count),
        whole(10, 90, count), whole(5, 25, count), random.random(count) < 0.4,
    )  # fmt: skip
    timber = Timber(
        ("Logs", "Pulp"), whole(10, 70, 2), trouble(whole(0, 10, 2), whole(0, 90, 2)),
        trouble(floats(4, np.nan), whole(10, 90, 2)),
    )  # fmt: skip
    network = Network(
        ("Mill", "Near", "Far"), (NodeKind.PLANT, NodeKind.RETAILER, NodeKind.RETAILER), np.full(3, np.nan),
        np.full(3, np.nan), ints(0, 1, 0), ints(1, 2, 2), whole(0, 25, 3, weeks), whole(0, 4, 3, weeks) * 60,
        whole(0, 5, 3, weeks),
    )  # fmt: skip
    room = np.full(days + tail, trouble(300.0, whole(20, 120)))
    room[random.integers(len(room)) :][:2] = trouble(room[0], whole(0, 60))
    in_transit = np.zeros((2, days + tail))
    in_transit[0, random.integers(days)] = trouble(0, whole(50, 400))
    rows = {
        "production": lambda: (int(random.integers(2)), int(random.integers(days)), float(whole(0, 14))),
        "purchase": lambda: (
            lot := int(random.integers(count)),
            None,
            float(lots.volume[lot] * whole(0, 4) / 2),
        ),
        "price": lambda: (int(random.integers(2)), int(random.integers(days)), float(whole(90, 112))),
    }
    kinds = random.choice(list(rows), random.choice([0, 0, 1, 2, 4]), p=[0.4, 0.4, 0.2])
    fixed_cost = trouble(float(whole(0, 20)), float(whole(50, 400)))
    return tiny_case(
        days,
        tail,
        products=two_products(elasticity=2, min_price=92, unit_cost=whole(0, 30, 2)),
        timber=timber,
        lots=lots,
        network=network,
        norms=np.repeat(whole(0, 30, 2, 2, 1) / 10, days, 2),
        in_transit=in_transit,
        demand=whole(0, 12, 2, 2, weeks),
        daily_capacity=whole(3, 14, days),
        warehouse_capacity=room,
        opening_cash=trouble(float(whole(300, 2500)), 0.0),
        fixed_cost_min=fixed_cost,
        fixed_cost_max=fixed_cost,
        max_price_change=0.02,
        fixed_price_days=int(random.integers(0, 4)),
        locks=locks(*((kind, *rows[kind]()) for kind in kinds)),
    )
