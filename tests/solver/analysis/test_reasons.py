from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from solver.analysis.reasons.explain import find_reasons
from solver.analysis.reasons.passed_over import LotReason
from solver.analysis.reasons.unserved import DemandReason
from solver.model.accounts import account
from solver.model.case import Lots
from solver.model.report import format_cell
from solver.planning.cbc import solve_lp
from solver.planning.formulation import formulate
from solver.workers import InProcess, Workers
from tests.analyses import example, locks, solved
from tests.cases import changed, floats, make_lots, tiny_case

EMPTY_YARD = {"opening_stock": 0}


def reasons_for(**changes):
    return find_reasons(solved(tiny_case(**changes)), InProcess())


@cache
def with_reasons(name):
    return example(name), find_reasons(example(name), InProcess())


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

    assert worth.warehouse_limit.more == gain(warehouse_capacity=case.warehouse_capacity + 1)
    assert worth.capacity_limit.more == gain(daily_capacity=case.daily_capacity + (case.daily_capacity > 0))
    assert worth.cash_limit.more == gain(opening_cash=case.opening_cash + 1000)
    assert worth.cash[0] * 1000 == gain(opening_cash=case.opening_cash + 1000)
    assert worth.warehouse.sum() == pytest.approx(worth.warehouse_limit.more, rel=0.05, abs=1)
    for route, limit in enumerate(worth.route_limits):
        capacity = case.network.capacity.copy()
        capacity[route] += 1
        assert limit.more == gain(network={"capacity": capacity})
    assert (worth.cash_limit.more if name == "tight" else worth.routes.max()) > 0


@pytest.mark.parametrize("name", ["small", "tight"])
def test_a_lot_just_below_the_most_worth_paying_pays_and_one_just_above_does_not(name):
    result, reasons = with_reasons(name)
    case, base = result.case, resolved(result, result.case)
    rows = reasons.timber_prices.rows
    for number, (date, region, _, *prices) in enumerate(rows[:: len(rows) // 7]):
        timber = number % len(prices)
        where = (case.horizon.day(date), case.regions.names.index(region), timber)
        assert resolved(result, with_lot(case, *where, prices[timber] * 1.01)) == pytest.approx(base, abs=0.5)
        assert (
            resolved(result, with_lot(case, *where, prices[timber] * 0.99)) > base + 1 or not prices[timber]
        )


@pytest.mark.parametrize(
    ("changes", "limit"),
    [
        ({"daily_capacity": 2, "demand": 30}, lambda worth: worth.capacity_limit),
        ({"network": {"capacity": 4}}, lambda worth: worth.route_limits[0]),
        (
            {"timber": EMPTY_YARD, "norms": 1, "warehouse_capacity": 6, "lots": make_lots((0, 99, 30))},
            lambda worth: worth.warehouse_limit,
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
    assert (worth.capacity_limit.more, worth.capacity_limit.less) == (0, 700)
    assert (worth.route_limits[0].more, worth.route_limits[0].less) == (0, 100)
    assert not (worth.capacity.any() or worth.routes.any() or worth.timber.any())
    assert "would add nothing" in str(reasons.answer[0])


def test_one_less_is_blank_if_it_leaves_no_plan():
    assert np.isnan(reasons_for(warehouse_capacity=980).worth.warehouse_limit.less)


def test_timber_is_worth_its_product_until_it_comes_too_late_to_use():
    assert reasons_for(timber={"opening_stock": 4}).worth.timber[0] == pytest.approx([50] * 6 + [0])


def test_tight_cash_lowers_the_most_worth_paying():
    worth = reasons_for(timber=EMPTY_YARD, opening_cash=100.0, lots=make_lots((0, 99, 10))).worth
    assert worth.cash == pytest.approx([4, 0, 0, 0, 0, 0, 0])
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
