"""Weekly and monthly price lists in whole steps, on cases whose best lists can be counted out."""

from itertools import product

import numpy as np
import pytest

from solver.model.case import PayOn, PriceList
from solver.model.demand import demand_at
from solver.model.run import Options
from tests.analyses import locks, solved
from tests.cases import changed, tiny_case

DEFAULT = Options()


def market(price_list, days=70, **changes):
    """Demand of elasticity 2 for a product that costs 60, whose best price is 120. It starts on 1 January."""
    products = {"unit_cost": 60, "elasticity": 2, "price_step": 5}
    case = tiny_case(days, demand=1000, norms=0, opening_cash=1e6, products=products, max_list_change=0.11)
    return changed(case, **{"price_list": price_list, "whole_units": False} | changes)


def weekly(result):
    return result.plan.prices[0, ::7].tolist()


@pytest.mark.parametrize("whole_units", [True, False])
def test_a_weekly_list_climbs_to_the_best_price_as_fast_as_it_may(whole_units):
    result = solved(market(PriceList.WEEKLY, demand=1e6, opening_cash=1e9, whole_units=whole_units), DEFAULT)
    assert result.plan.prices[0].tolist() == [100] * 7 + [110] * 7 + [120] * 56


def test_a_monthly_list_changes_on_the_first_of_a_month():
    result = solved(market(PriceList.MONTHLY, days=91), DEFAULT)
    assert result.plan.prices[0].tolist() == [100] * 31 + [110] * 29 + [120] * 31


def test_a_step_too_coarse_for_the_largest_change_leaves_the_price_alone():
    result = solved(market(PriceList.WEEKLY, products={"price_step": 50}), DEFAULT)
    assert set(weekly(result)) == {100}
    assert result.profit == result.profit_at_current_prices
    assert not result.gain_sentences


def test_a_lock_holds_for_its_whole_list():
    result = solved(market(PriceList.WEEKLY, locks=locks(("price", 0, 38, 100))), DEFAULT)
    assert weekly(result) == [100, 110, 120, 120, 110, 100, 110, 120, 120, 120]
    assert set(result.plan.prices[0, 35:42]) == {100}


def test_a_gate_price_is_what_a_sale_must_beat():
    """The mill is full either way, so a unit sold costs the 75 that the gate would pay, and not 60."""
    case = market(PriceList.WEEKLY, daily_capacity=500, pay_on=PayOn.SHIPMENT, products={"gate_price": 75})
    assert weekly(solved(case, DEFAULT))[-3:] == [150] * 3


def test_a_price_is_raised_to_save_a_wagon():
    """At 120 the 694 units need a second wagon; at 125 the 640 fit into one."""
    case = market(PriceList.WEEKLY, 42, network={"wagon_size": 650, "wagon_cost": 3000})
    result = solved(case, DEFAULT)
    assert weekly(result)[-3:] == [125] * 3


def test_scenarios_share_one_list():
    case = market(PriceList.WEEKLY, days=35, demand_spread=0.2)
    result = solved(case, Options(scenarios=2))
    assert weekly(result) == [100, 110, 120, 120, 120]
    assert all(np.array_equal(each.plan.prices, result.plan.prices) for each in result.scenarios)


@pytest.mark.parametrize("seed", [0, 1, 2, 21, 28])
def test_no_legal_list_earns_more_when_the_mill_is_full_in_some_weeks(seed):
    random = np.random.default_rng(seed)
    reactions = {"rise_elasticity": 0.5, "cut_elasticity": 0.3, "elasticity": random.uniform(1.5, 5)}
    demand = random.uniform(500, 1500, (1, 1, 5))
    case = market(PriceList.WEEKLY, 35, demand=demand, daily_capacity=120, products=reactions)

    def profit(prices):
        sold = np.minimum(demand_at(case, np.repeat(prices, 7)[None])[0, 0], 7 * 120)
        return sold @ (prices - 60)

    lists = (100.0 + np.cumsum([0, *moves]) for moves in product((-10, -5, 0, 5, 10, 15), repeat=4))
    best = max(profit(each) for each in lists if (np.abs(each[1:] / each[:-1] - 1) <= 0.11).all())
    assert solved(case, DEFAULT).profit == pytest.approx(best, rel=3e-4)
