from dataclasses import replace

import numpy as np
import pytest

from solver.analysis.commitments import Commitments
from solver.analysis.risk.assess import assess_risk
from solver.analysis.risk.futures import draw_with_delays
from solver.analysis.risk.mode import RiskMode
from solver.analysis.risk.outcome import Breach
from solver.analysis.risk.refit import refit
from solver.model.accounts import account
from solver.model.scenarios import draw_scenario
from solver.workers import InProcess
from tests.analyses import example, hand_to_mouth, locks, solved, two_products
from tests.cases import changed, make_lots, tiny_case
from tests.plans import small
from tests.tiny_mill import mill_result


def fixed_risk(result, draws, seed):
    return assess_risk(result, draws, seed, InProcess(), mode=RiskMode.FIXED)


def refitted(case, late=0, **changes):
    """The outcome of the case's plan if these changes come about, and every lot is `late` days late."""
    drawn = changed(case, lots={"arrival": case.lots.arrival + late}, **changes)
    return refit(Commitments.of(solved(case)), drawn, None)[0]


@pytest.mark.parametrize("name", ["small", "calendar"])
def test_with_nothing_random_every_draw_gives_the_plans_profit(name):
    result = example(name)
    cost = result.case.fixed_cost
    calm = changed(result.case, demand_spread=0.0, norm_drift=0.0, fixed_cost_min=cost, fixed_cost_max=cost)
    risk = fixed_risk(replace(result, case=calm), 3, 0)
    assert risk.profits == pytest.approx(result.profit, rel=0.002)
    assert abs(risk.relaxation_gain) < 0.002 * result.profit  # and so does the solver
    assert (risk.chance(Breach.CASH), risk.reserve) == (0, 0)
    assert "Nothing in this input is random" in str(risk.answer[-1])


def test_an_undisturbed_refit_has_the_plans_own_cash_path():
    result = solved(hand_to_mouth(fixed_cost_min=5.0, fixed_cost_max=5.0, opening_cash=300.0))
    draw, _ = refit(Commitments.of(result), result.case, None)
    assert draw.cash == pytest.approx(result.accounts.cash)


def test_late_timber_costs_the_days_it_misses():
    draw = refitted(hand_to_mouth(), late=2)
    assert (draw.profit, draw.made, draw.late) == pytest.approx((400, 6, 20))


def test_timber_that_never_comes_is_still_paid_for():
    assert refitted(hand_to_mouth(), late=30).profit == pytest.approx(-200)


def test_no_more_timber_is_bought_when_demand_rises():
    case = hand_to_mouth(lots=make_lots((0, 99, 10)), daily_capacity=np.inf, opening_cash=999.0)
    assert refitted(case, demand=30).profit == pytest.approx(800)


def test_spare_timber_serves_a_rise_in_demand():
    assert refitted(tiny_case(), demand=13).profit == pytest.approx(1300)


def test_an_open_route_is_paid_for_even_if_idle_and_a_closed_one_stays_closed():
    assert refitted(tiny_case(network={"weekly_cost": 300}), demand=0).profit == pytest.approx(-300)
    assert refitted(tiny_case(network={"weekly_cost": 3000}), demand=99).profit == pytest.approx(0)


def test_cash_may_go_below_zero():
    draw = refitted(hand_to_mouth(fixed_cost_min=50.0, fixed_cost_max=50.0, opening_cash=300.0), late=2)
    assert draw.cash == pytest.approx([50, 0, -50, -100, 50, 200, 350])


def test_the_refit_brings_output_forward_to_avoid_a_gap():
    case = tiny_case(opening_cash=100.0, daily_capacity=5)
    result = solved(case)
    late_output = replace(result.plan, runs=np.array([[0, 0, 0, 0, 0, 5, 5.0]]))
    kept = replace(Commitments.of(result), plan=late_output)
    dearer = changed(case, fixed_cost_min=100.0, fixed_cost_max=100.0)
    assert account(dearer, late_output).lowest_cash < 0
    assert refit(kept, dearer, None)[0].cash.min() >= -1e-6


def test_safety_stock_is_kept_while_output_can_wait():
    draw = refitted(hand_to_mouth(timber={"opening_stock": 8, "safety_stock": 8}), late=30)
    assert (draw.made, draw.breaches[Breach.SAFETY]) == (0, 0)


def test_safety_stock_is_used_for_locked_output_and_what_is_still_missing_is_reported():
    case = hand_to_mouth(
        timber={"opening_stock": 2, "safety_stock": 2}, locks=locks(("production", 0, 2, 2.0))
    )
    draw = refitted(case, late=2)
    assert (draw.breaches[Breach.SAFETY], draw.breaches[Breach.LOCKS]) == (2, 1)


def test_timber_too_late_for_the_tail_is_reported():
    case = tiny_case(7, 2, timber={"opening_stock": 0, "tail_use": 5}, demand=0, lots=make_lots((6, 10, 0)))
    assert refitted(case, late=1).breaches[Breach.SAFETY] == 5


def test_a_yard_that_overflows_is_reported():
    draw = refitted(tiny_case(warehouse_capacity=985), demand=5)
    assert (draw.profit, draw.breaches[Breach.OVERFLOW]) == pytest.approx((500, 5))


def test_scarce_timber_goes_to_the_better_product():
    case = tiny_case(
        products=two_products(list_price=np.array([100, 300])), norms=np.full((1, 2, 7), 2.0),
        demand=np.full((1, 2, 1), 10.0), timber={"opening_stock": 40},
    )  # fmt: skip
    assert refitted(case, norms=4.0).profit == pytest.approx(3000)


def test_delays_cover_their_range_and_draws_are_not_the_runs_scenarios():
    case = tiny_case(lots=make_lots(*[(0, 1, 1)] * 99), regions={"max_delay_days": 3}, demand_spread=0.2)
    drawn = draw_with_delays(case, 0, 1)
    assert set(drawn.lots.arrival - case.lots.arrival) == {0, 1, 2, 3}
    assert drawn.demand != draw_scenario(case, 0, 1).demand


def test_the_reserve_closes_the_gap_in_95_percent_of_draws():
    result = solved(hand_to_mouth(regions={"max_delay_days": 3}, fixed_cost_max=100.0, opening_cash=300.0))
    risk = fixed_risk(result, 40, 1)
    assert 0.3 < risk.chance(Breach.CASH) < 1
    assert risk.chance(Breach.CASH) == np.mean(risk.cash.min(axis=1) < -1)
    assert f"reserve of {risk.reserve:,.0f}" in str(risk.answer[0])

    def gap_chance(reserve):
        richer = changed(result.case, opening_cash=300.0 + reserve)
        return fixed_risk(replace(result, case=richer), 40, 1).chance(Breach.CASH)

    assert gap_chance(risk.reserve) <= 0.05 < gap_chance(risk.reserve - 3)


def test_the_draws_are_those_of_release_1_0():
    risk = fixed_risk(small()[1], 3, 7)
    assert risk.profits == pytest.approx([72_087_544, 68_849_540, 69_869_699], abs=1)
    assert [draw.made for draw in risk.outcomes] == pytest.approx([3078, 3058, 3068])


def test_a_real_mills_profit_counts_what_is_unpaid_at_the_end_and_not_other_payments():
    result = mill_result()
    draw, _ = refit(Commitments.of(result), changed(result.case, demand=result.plan.sales))
    richer, _ = refit(
        Commitments.of(result), changed(result.case, demand=result.plan.sales, interest_rate=0.0)
    )
    assert result.profit <= draw.profit < richer.profit
    other, _ = refit(
        Commitments.of(result), changed(result.case, demand=result.plan.sales, interest_rate=0.0, payments=9)
    )
    assert other.profit == pytest.approx(richer.profit)
    assert other.cash[-1] > richer.cash[-1] + 100
