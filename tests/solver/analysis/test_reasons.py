from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from solver.analysis.reasons.explain import find_reasons
from solver.analysis.reasons.passed_over import LotReason
from solver.analysis.reasons.unserved import DemandReason
from solver.model.accounts import account
from solver.model.case import Lots, Orders
from solver.model.limits import LimitKind
from solver.model.report import format_cell
from solver.planning.cbc import solve_lp
from solver.planning.formulation import formulate
from solver.workers import InProcess, Workers
from tests.analyses import example, firm_order, locks, solved
from tests.cases import changed, floats, make_lots, tiny_case
from tests.plans import sawmill
from tests.tiny_mill import MILL

EMPTY_YARD = {"opening_stock": 0}


def reasons_for(**changes):
    return find_reasons(solved(tiny_case(**changes)), InProcess())


def of(worth, kind, item=0):
    return next(price for limit, price in worth.limits.items() if (limit.kind, limit.item) == (kind, item))


@cache
def with_reasons(name):
    result = sawmill()[1] if name == "sawmill" else example(name)
    return result, find_reasons(result, InProcess())


def resolved(result, case):
    """The profit of a changed case, formulated and solved afresh on the plan's prices and routes."""
    return solve_lp(
        formulate(case, result.plan.prices).with_routes(result.accounts.route_units > 0)
    ).objective


def with_lot(case, day, region, timber, price):
    lots = case.lots
    new = (day, day + case.regions.delivery_days[region], region, timber, 0.1, price, False)
    old = (lots.day, lots.arrival, lots.region, lots.timber, lots.volume, lots.price, lots.whole)
    return replace(case, lots=Lots((*lots.names, "new"), *map(np.append, old, new)))


@pytest.mark.parametrize("name", ["small", "calendar", "tight"])
def test_limits_against_re_solves(name):
    result, reasons = with_reasons(name)
    case, worth, base = result.case, reasons.worth, resolved(result, result.case)

    def gain(**changes):
        return pytest.approx(resolved(result, changed(case, **changes)) - base, rel=1e-3, abs=1)

    assert of(worth, LimitKind.WAREHOUSE).more == gain(warehouse_capacity=case.warehouse_capacity + 1)
    assert of(worth, LimitKind.DAILY_CAPACITY).more == gain(
        daily_capacity=case.daily_capacity + (case.daily_capacity > 0)
    )
    assert worth.cash.more == gain(opening_cash=case.opening_cash + 1000)
    assert worth.cash.each[0] == gain(opening_cash=case.opening_cash + 1000)
    assert of(worth, LimitKind.WAREHOUSE).each.sum() == pytest.approx(
        of(worth, LimitKind.WAREHOUSE).more, rel=0.05, abs=1
    )
    for route, limit in enumerate(worth.routes):
        capacity = case.network.capacity.copy()
        capacity[route] += 1
        assert limit.more == gain(network={"capacity": capacity})
    assert (worth.cash.more if name == "tight" else max(each.more for each in worth.routes)) > 0


@pytest.mark.parametrize("name", ["small", "tight", "sawmill"])
def test_a_lot_just_below_the_most_worth_paying_pays_and_one_just_above_does_not(name):
    result, reasons = with_reasons(name)
    case, base = result.case, resolved(result, result.case)
    rows = reasons.timber_prices.rows
    for number, (date, region, _, *prices) in enumerate(rows[:: len(rows) // 3]):
        timber = number % len(prices)
        where = (case.horizon.day(date), case.regions.names.index(region), timber)
        assert resolved(result, with_lot(case, *where, prices[timber] * 1.01)) == pytest.approx(base, abs=0.5)
        assert (
            resolved(result, with_lot(case, *where, prices[timber] * 0.99)) > base + 1 or not prices[timber]
        )


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"daily_capacity": 2, "demand": 30}, lambda worth: of(worth, LimitKind.DAILY_CAPACITY)),
        ({"network": {"capacity": 4}}, lambda worth: worth.routes[0]),
        (
            {"timber": EMPTY_YARD, "norms": 1, "warehouse_capacity": 6, "lots": make_lots((0, 99, 30))},
            lambda worth: of(worth, LimitKind.WAREHOUSE),
        ),
    ],
)
def test_one_more_unit_against_a_whole_new_run(changes, limit):
    case = tiny_case(opening_cash=1e4, **changes)
    eased = changed(
        case, daily_capacity=case.daily_capacity + 1, warehouse_capacity=case.warehouse_capacity + 1,
        network={"capacity": case.network.capacity + 1},
    )  # fmt: skip
    result = solved(case)
    assert limit(find_reasons(result, InProcess()).worth).more == solved(eased).profit - result.profit > 0


def test_on_a_kink_one_more_is_worth_nothing_though_one_less_costs():
    # Demand, capacity, the route and the timber all run out together.
    reasons = reasons_for(demand=14, daily_capacity=2, network={"capacity": 14}, timber={"opening_stock": 28})
    worth = reasons.worth
    assert (of(worth, LimitKind.DAILY_CAPACITY).more, of(worth, LimitKind.DAILY_CAPACITY).less) == (0, 700)
    assert (worth.routes[0].more, worth.routes[0].less) == (0, 100)
    assert not (
        of(worth, LimitKind.DAILY_CAPACITY).each.any() or worth.routes[0].each.any() or worth.timber.any()
    )
    assert "would add nothing" in str(reasons.answer[0])


def test_one_less_is_blank_if_it_leaves_no_plan():
    assert np.isnan(of(reasons_for(warehouse_capacity=980).worth, LimitKind.WAREHOUSE).less)


def test_timber_is_worth_its_product_until_it_comes_too_late_to_use():
    assert reasons_for(timber={"opening_stock": 4}).worth.timber[0] == pytest.approx([50] * 6 + [0])


def test_tight_cash_lowers_the_most_worth_paying():
    worth = reasons_for(timber=EMPTY_YARD, opening_cash=100.0, lots=make_lots((0, 99, 10))).worth
    assert worth.cash.each == pytest.approx([4000, 0, 0, 0, 0, 0, 0])
    assert worth.most_worth_paying(0, 0, 1) == pytest.approx(10)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"network": {"capacity": 0}}, DemandReason.NO_ROUTE),
        ({"locks": locks(*(("production", 0, day, 1.0) for day in range(7)))}, DemandReason.LOCKED),
        ({"products": {"unit_cost": 120}}, DemandReason.NO_MARGIN),
        ({"network": {"unit_cost": 120}}, DemandReason.NO_MARGIN),
        ({"daily_capacity": 1}, DemandReason.CAPACITY),
        ({"daily_capacity": 0}, DemandReason.CAPACITY),
        ({"timber": EMPTY_YARD, "opening_cash": 100.0, "lots": make_lots((0, 99, 10))}, DemandReason.CASH),
        (
            {
                "timber": EMPTY_YARD,
                "opening_cash": 999.0,
                "lots": make_lots((0, 99, 10)),
                "warehouse_capacity": 6,
            },
            DemandReason.WAREHOUSE,
        ),
        ({"timber": {"opening_stock": 4}}, DemandReason.TIMBER),
        ({"network": {"capacity": 4}}, DemandReason.ROUTES_FULL),
        ({"network": {"weekly_cost": 5000}}, DemandReason.ROUTE_CLOSED),
        (
            {"timber": EMPTY_YARD, "opening_cash": 1e4, "lots": make_lots((0, 999, 2, True))},
            DemandReason.ROUNDING,
        ),
    ],
)
def test_why_demand_went_unserved(changes, reason):
    reasons = reasons_for(**changes)
    [row] = reasons.unserved.rows
    assert row[-1] == reason.label
    assert str(reason.label) in str(reasons.answer[-1])


@pytest.mark.parametrize(
    ("lots", "changes", "reason"),
    [
        ([(6, 9, 1)], {}, LotReason.TOO_LATE),
        ([(0, 9, 1)], {"locks": locks(("purchase", 0, None, 2.0))}, LotReason.LOCKED),
        ([(0, 999, 2, True), (0, 99, 9)], {}, LotReason.ONLY_WHOLE),
        ([(0, 99, 10)], {"opening_cash": 100.0}, LotReason.NO_CASH),
        (
            [(0, 99, 10)],
            {
                "warehouse_capacity": floats(6, 6, 6, 6, 6, 6, 6),
                "daily_capacity": floats(0, 0, 0, 0, 0, 0, 9),
            },
            LotReason.NO_ROOM,
        ),
        ([(0, 99, 10)], {"timber": {"opening_stock": 99}}, LotReason.NOT_NEEDED),
        ([(0, 99, 20), (0, 99, 10)], {}, LotReason.TOO_DEAR),
        ([(0, 99, 10)], {}, LotReason.BREAK_EVEN),
    ],
)
def test_why_a_lot_was_passed_over(lots, changes, reason):
    reasons = reasons_for(**{"timber": EMPTY_YARD, "opening_cash": 1e4, "lots": make_lots(*lots)} | changes)
    assert reasons.passed_over.rows[0][0] == "L1"
    assert reasons.passed_over.rows[0][-1] == reason.label


def test_a_products_margin():
    reasons = reasons_for(
        timber=EMPTY_YARD, opening_cash=1e4, lots=make_lots((0, 10, 5), (0, 99, 15)),
        products={"unit_cost": 7}, network={"weekly_cost": 30, "unit_cost": 1},
    )  # fmt: skip
    [(name, *figures)] = reasons.margins.rows
    assert (name, figures) == ("Board", pytest.approx([10, 100, 20, 7, 4, 69, 0.69, 59]))


def test_a_plan_that_uses_the_replays_tolerance_is_still_explained():
    result = solved(tiny_case(fixed_cost_min=100.0, fixed_cost_max=100.0, demand=7))
    case = changed(result.case, fixed_cost_min=100.1, fixed_cost_max=100.1)
    reasons = find_reasons(replace(result, case=case, accounts=account(case, result.plan)), InProcess())
    assert "All the demand" in str(reasons.answer[-1])


def test_tables_account_for_everything_left_and_say_that_they_are_marginal():
    result, reasons = with_reasons("small")
    assert sum(row[5] for row in reasons.unserved.rows) == (result.accounts.demand - result.plan.sales).sum()
    left = (result.case.lots.volume - result.plan.purchases).sum()
    assert sum(row[4] for row in reasons.passed_over.rows) == pytest.approx(left)
    for table in (reasons.limits, reasons.routes, reasons.by_day, reasons.timber_prices, reasons.passed_over):
        assert "marginal estimate" in str(table.note).lower()
    with Workers(2) as workers:
        parallel = find_reasons(result, workers)
    for table, same in zip(reasons.tables(), parallel.tables(), strict=True):
        assert all(len(table.title.render(language)) <= 31 for language in ("en", "ru"))
        assert shown(table) == shown(same)


def shown(table):
    return [
        [format_cell(cell, column.kind, "ru") for cell, column in zip(row, table.columns, strict=True)]
        for row in table.rows
    ]


def test_a_real_mills_limits_and_orders_against_re_solves():
    result, reasons = with_reasons("sawmill")
    case, worth, base = result.case, reasons.worth, resolved(result, result.case)

    def gain(**changes):
        return pytest.approx(resolved(result, changed(case, **changes)) - base, rel=1e-3, abs=0.5)

    kiln, larch = case.machines.names.index("Kiln"), case.products.names.index("Dry larch")
    hours = case.machines.capacity + np.eye(4)[:, [kiln]]
    assert 0 < of(worth, LimitKind.MACHINE, kiln).more == gain(machines={"capacity": hours})
    store = case.products.max_stock + np.eye(8)[larch]
    assert 0 < of(worth, LimitKind.STORE, larch).more == gain(products={"max_stock": store})
    assert 0 < of(worth, LimitKind.CREDIT).more == gain(credit_limit=case.credit_limit + 1000)
    assert of(worth, LimitKind.CREDIT).more < worth.cash.more == gain(opening_cash=case.opening_cash + 1000)
    for name, earned, *_ in (reasons.orders.rows[0], reasons.orders.rows[-1]):
        assert -earned == gain(
            orders={"quantity": case.orders.quantity * (np.array(case.orders.names) != name)}
        )


def test_an_order_that_displaces_better_sales_costs_the_difference_and_is_told_first():
    reasons = find_reasons(solved(firm_order(tiny_case(daily_capacity=1), 4, price=70)), InProcess())
    assert reasons.orders.rows[0][:3] == ("A", -120, -30)
    assert "Without A, the worst, it would earn about 120 more" in str(reasons.answer[0])


def with_rival(gives=1.0, uses=0.0, timber=2.0, hours=1.0, cost=5.0, **changes):
    """The tiny mill with no orders, and a third recipe that by default is Saw without its chips."""
    old = MILL.recipes
    more = {"gives": [gives, 0, 0], "uses": [0, uses, 0], "hours": [hours, 0]}
    more |= {"cost": cost, "steady_timber": [timber]}
    arrays = {
        name: np.concatenate([getattr(old, name), np.array(new)[..., None]], -1) for name, new in more.items()
    }
    recipes = replace(old, names=(*old.names, "Rival"), **arrays)
    norms = np.repeat(recipes.steady_timber[:, :, None], 14, axis=2)
    usual = {"orders": Orders(), "lots": make_lots(), "opening_cash": 1e4, "network": {"wagon_cost": 0}}
    return changed(MILL, recipes=recipes, norms=norms, **usual | changes)


@pytest.mark.parametrize(
    ("case", "reason"),
    [
        (with_rival(cost=500.0), "worth less than the run"),
        (with_rival(hours=2.0, machines={"capacity": 1}), "Saw line earns more"),
        (changed(with_rival(timber=4.0), timber={"opening_stock": 20}), "timber is scarce"),
        (with_rival(uses=500.0), "can't be had"),
        (with_rival(uses=4.0, timber=0.0, hours=0.0, gives=0.5, cost=0.0), "used otherwise"),
        (with_rival(locks=locks(*(("production", 2, day, 0.0) for day in range(14)))), "Locks"),
    ],
)
def test_why_a_recipe_is_not_run(case, reason):
    [row] = [row for row in find_reasons(solved(case), InProcess()).margins.rows if row[0] == "Rival"]
    assert reason in str(row[1])


def test_demand_is_left_for_a_full_machine_a_better_use_or_an_empty_wagon():
    def why(**changes):
        [*_, row] = find_reasons(solved(with_rival(cost=500.0, **changes)), InProcess()).unserved.rows
        return row[-1]

    assert why(machines={"capacity": 0.5}) == DemandReason.MACHINES.label
    assert why(network={"wagon_size": 9.5, "wagon_cost": 200}) == DemandReason.WAGONS.label
    only_stock = {"gate_price": floats(120, 3, np.nan)}
    assert why(products=only_stock) == DemandReason.BETTER_USE.label


def test_nothing_of_an_unused_feature_is_shown_and_expected_lots_are_marked():
    def words(name):
        tables = with_reasons(name)[1].tables()
        cells = [
            (table.title, *(column.title for column in table.columns), *(row[0] for row in table.rows))
            for table in tables
        ]
        return " ".join(str(cell) for each in cells for cell in each)

    for word in ("Recipe", "Order", "Credit", "Store of", "hour", "(expected)"):
        assert word in words("sawmill") and word not in words("small")
