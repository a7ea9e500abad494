from dataclasses import replace

import numpy as np
import pytest

from solver.analysis.commitments import Commitments
from solver.analysis.risk.assess import assess_risk
from solver.analysis.risk.refit import draw_with_delays, refit
from solver.model.accounts import account
from solver.model.report import format_cell
from solver.model.scenarios import draw_scenario
from solver.workers import InProcess, Workers
from tests.analyses import example, locks, solved, two_products
from tests.cases import changed, make_lots, tiny_case


def refitted(case, late=0, **changes):
    """The outcome of the case's plan if these changes come about, and every lot is `late` days late."""
    drawn = changed(case, lots={"arrival": case.lots.arrival + late}, **changes)
    return refit(Commitments.of(solved(case)), drawn, None)[0]


def hand_to_mouth(**changes):
    """Two units a day from the third day, from one lot that costs 200."""
    usual = {
        "timber": {"opening_stock": 0},
        "lots": make_lots((0, 20, 10)),
        "daily_capacity": 2,
        "opening_cash": 200.0,
    }
    return tiny_case(**usual | changes)


@pytest.mark.parametrize("name", ["small", "calendar"])
def test_with_nothing_random_every_draw_gives_the_plans_profit(name):
    result = example(name)
    cost = result.case.fixed_cost
    calm = changed(result.case, demand_spread=0.0, norm_drift=0.0, fixed_cost_min=cost, fixed_cost_max=cost)
    risk = assess_risk(replace(result, case=calm), 3, 0, InProcess())
    assert risk.profits == pytest.approx(result.profit, rel=0.002)
    assert risk.expected_refit_profit == pytest.approx(result.profit, rel=0.002)  # and so does the solver
    assert (risk.gap_chance, risk.reserve) == (0, 0)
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
    assert (draw.made, draw.below_safety) == (0, 0)


def test_safety_stock_is_used_for_locked_output_and_what_is_still_missing_is_reported():
    case = hand_to_mouth(
        timber={"opening_stock": 2, "safety_stock": 2}, locks=locks(("production", 0, 2, 2.0))
    )
    draw = refitted(case, late=2)
    assert (draw.below_safety, draw.missed_locks) == (2, 1)


def test_timber_too_late_for_the_tail_is_reported():
    case = tiny_case(7, 2, timber={"opening_stock": 0, "tail_use": 5}, demand=0, lots=make_lots((6, 10, 0)))
    assert refitted(case, late=1).below_safety == 5


def test_a_yard_that_overflows_is_reported():
    draw = refitted(tiny_case(warehouse_capacity=985), demand=5)
    assert (draw.profit, draw.over_capacity) == pytest.approx((500, 5))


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
    risk = assess_risk(result, 40, 1, InProcess())
    assert 0.3 < risk.gap_chance < 1
    assert risk.gap_chance == np.mean(risk.lowest_cash < -1)
    assert f"reserve of {risk.reserve:,.0f}" in str(risk.answer[0])

    def gap_chance(reserve):
        richer = changed(result.case, opening_cash=300.0 + reserve)
        return assess_risk(replace(result, case=richer), 40, 1, InProcess()).gap_chance

    assert gap_chance(risk.reserve) <= 0.05 < gap_chance(risk.reserve - 3)


def test_figures_do_not_depend_on_threads_and_progress_reaches_the_end():
    result = example("small")
    result = replace(result, case=changed(result.case, regions={"max_delay_days": 3}))
    reports = []
    with Workers(2) as workers:
        parallel = assess_risk(result, 30, 7, workers, lambda *done: reports.append(done))
    assert np.array_equal(parallel.cash, assess_risk(result, 30, 7, InProcess()).cash)
    assert reports == [(24, 30), (30, 30)]
    assert len(set(parallel.profits)) == 30
    assert not np.array_equal(parallel.profits[:2], assess_risk(result, 2, 8, InProcess()).profits)


def test_tables():
    risk = assess_risk(example("small"), 5, 0, InProcess())
    sheet = risk.tables()[0]
    assert [str(column.title) for column in sheet.columns[:4]] == [
        "Draw",
        "Profit",
        "Lowest cash",
        "Days short of cash",
    ]
    assert [row[:3] for row in sheet.rows] == list(
        zip(range(1, 6), risk.profits, risk.lowest_cash, strict=True)
    )
    assert (risk.cash_at(0.05) <= risk.cash_at(0.95)).all()
    for table in risk.tables():
        assert all(len(table.title.render(language)) <= 31 for language in ("en", "ru"))
        assert all(
            format_cell(cell, column.kind, "ru")
            for row in table.rows
            for cell, column in zip(row, table.columns, strict=True)
        )
