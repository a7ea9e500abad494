"""Draws lived week by week."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from solver.analysis.commitments import Commitments
from solver.analysis.remedy import Field, with_changes
from solver.analysis.risk.assess import assess_risk
from solver.analysis.risk.futures import draw_future
from solver.analysis.risk.mode import RiskMode
from solver.analysis.risk.outcome import Breach
from solver.analysis.risk.replan import Replanning
from solver.forecast.spread import OfferSpread
from solver.model.case import WEEK, Consignment
from solver.model.demand import demand_at
from solver.model.report import format_cell
from solver.workers import InProcess, StoppedError, Workers
from tests.analyses import example, firm_order, hand_to_mouth, locks, solved
from tests.cases import changed, floats, make_lots, tiny_case
from tests.plans import sawmill
from tests.tiny_mill import mill_result


def start_of(result):
    return Replanning.of(Commitments.of(result), None, 0)


def lived(case, late=0, **changes):
    """The outcome of the case's plan if these changes come about, and every lot is `late` days late."""
    start = start_of(solved(case))
    future = changed(start.kept.case, lots={"arrival": case.lots.arrival + late})
    return start.live(changed(future, **changes))[0]


def broken(draw):
    return {breach: amount for breach, amount in draw.breaches.items() if amount}


@cache
def sawmill_start():
    return start_of(sawmill()[1])


@pytest.mark.parametrize("result", [mill_result, lambda: example("small"), lambda: sawmill()[1]])
def test_a_draw_with_nothing_unexpected_keeps_the_plan(result):
    result = result()
    start = start_of(result)
    draw, done = start.live(start.kept.case)
    assert np.array_equal(done.values, start.plan.values) and np.array_equal(done.runs, result.plan.runs)
    assert draw.profit == pytest.approx(result.profit)
    assert draw.cash == pytest.approx(result.accounts.cash)
    assert not broken(draw)


def test_two_draws_that_agree_up_to_a_day_act_alike_up_to_that_day():
    start, offer, day = sawmill_start(), OfferSpread(floats(0.3, 0.3), floats(0.1, 0.1)), 66
    case, week = start.kept.case, day // WEEK
    one, other = (draw_future(case, start.kept.plan.prices, offer, 0, number) for number in (1, 2))
    listed, has_come = case.lots.day // WEEK <= week, one.lots.arrival < day
    still_to_come = np.where(case.lots.arrival < day, np.maximum(other.lots.arrival, day), other.lots.arrival)
    other = changed(
        one,
        demand=np.where(np.arange(case.horizon.weeks) <= week, one.demand, other.demand),
        norms=one.norms * np.where(np.arange(case.horizon.days) > day, 1.05, 1.0),
        lots={
            "arrival": np.where(has_come, one.lots.arrival, still_to_come),
            "volume": np.where(listed, one.lots.volume, other.lots.volume),
            "price": np.where(listed, one.lots.price, other.lots.price),
        },
    )
    (first, did), (second, also_did) = start.live(one), start.live(other)
    columns = start.plan.soft.formulation.columns
    so_far = (columns.runs[:, : day + 1], columns.bought[case.lots.day <= day], columns.sold[:, :, :week])
    for block in so_far:
        assert np.array_equal(did.values[block], also_did.values[block])
    assert first.cash[: day + 1] == pytest.approx(second.cash[: day + 1])
    assert not np.allclose(did.runs[:, : day + 1], start.plan.runs[:, : day + 1])
    assert not np.allclose(did.runs[:, day + 1 :], also_did.runs[:, day + 1 :])


def test_what_a_draw_did_keeps_the_rules_of_its_future_but_for_those_that_it_reports():
    start = sawmill_start()
    future = draw_future(start.kept.case, start.kept.plan.prices, None, 0, 1)
    draw, done = start.live(future)
    columns = done.soft.formulation.columns
    assert not done.lack(future)[0].any()
    assert (done.values[columns.sold] <= demand_at(future, start.kept.plan.prices) + 1e-6).all()
    assert draw.cash.min() >= -future.credit_limit - 1
    assert set(broken(draw)) <= {Breach.STOPPAGE, Breach.CLOSING, Breach.SAFETY}


def test_late_timber_stops_the_mill_which_did_not_see_it_coming():
    draw = lived(hand_to_mouth(regions={"max_delay_days": 2}), late=2)
    assert (draw.profit, draw.made, draw.late) == pytest.approx((400, 6, 20))
    assert broken(draw) == {Breach.STOPPAGE: 1}


def test_safety_stock_bridges_a_delay():
    draw = lived(hand_to_mouth(timber={"opening_stock": 8, "safety_stock": 8}), late=2)
    assert (draw.profit, broken(draw)) == (pytest.approx(800), {Breach.SAFETY: 4})


def test_purchases_follow_demand_that_is_known_in_time():
    lots = make_lots((0, 99, 10), (7, 99, 10))
    case = tiny_case(14, timber={"opening_stock": 0}, lots=lots, opening_cash=1e4, warehouse_capacity=60)
    assert lived(case, demand=floats(5, 30)[None, None]).profit == pytest.approx(35 * 80)


def test_a_lock_is_kept_in_a_re_plan():
    case = tiny_case(lots=make_lots((3, 9, 10)), opening_cash=99.0, locks=locks(("purchase", 0, None, 9.0)))
    assert lived(case, demand=11).profit == pytest.approx(1100 - 90)


def test_a_gap_is_cash_below_the_credit_limit_and_bears_interest():
    case = tiny_case(demand=0, credit_limit=1000.0, interest_rate=3.65)
    within, beyond = (lived(case, fixed_cost_min=cost, fixed_cost_max=cost) for cost in (100.0, 200.0))
    debt = (1.01**7 - 1) / 0.01
    assert (within.profit, broken(within)) == (pytest.approx(-100 * debt), {})
    assert broken(beyond) == {Breach.CASH: pytest.approx(200 * debt - 1000, abs=0.01)}


def test_an_order_missed_for_late_timber_is_reported():
    draw = lived(firm_order(hand_to_mouth(demand=0), 10), late=2)
    assert draw.breaches[Breach.ORDERS] == 4


def test_timber_in_transit_is_late_only_if_it_names_its_region():
    in_transit = floats(0, 30, 0, 0, 0, 0, 0)[None]
    case = tiny_case(
        in_transit=in_transit, consignments=(Consignment(1, 0, 0, 20),), regions={"max_delay_days": 6}
    )
    futures = [draw_future(case, np.full((1, 7), 100.0), None, 0, number) for number in range(60)]
    assert {future.consignments[0].day for future in futures} == set(range(1, 8))
    for future in futures:
        arrivals = floats(0, 10, 0, 0, 0, 0, 0, 0)
        arrivals[future.consignments[0].day] += 20
        assert future.in_transit[0].tolist() == arrivals[:7].tolist()


def test_nine_elasticities_in_ten_are_drawn_within_their_range():
    case = tiny_case(products={"elasticity": 2, "elasticity_low": 1.5, "elasticity_high": 4})
    demand = [draw_future(case, np.full((1, 7), 200.0), None, 0, n).demand.item() for n in range(500)]
    drawn = 2 - np.log2(np.array(demand) / 10)
    assert np.quantile(drawn, [0.05, 0.5, 0.95]) == pytest.approx([1.5, 2, 4], rel=0.08)
    assert draw_future(tiny_case(products={"elasticity": 2}), np.full((1, 7), 200.0), None, 0, 1).demand == 10


def test_only_expected_lots_vary_and_by_the_spread_of_their_history():
    case = changed(
        tiny_case(lots=make_lots((0, 10, 10), (1, 10, 10))), lots={"expected": np.array([False, True])}
    )
    offer = OfferSpread(volume=floats(0.3), price=floats(0.1))
    lots = [draw_future(case, np.full((1, 7), 100.0), offer, 0, number).lots for number in range(500)]
    figures = np.array([[*each.volume, *each.price] for each in lots])
    assert figures.mean(axis=0) == pytest.approx(10, rel=0.04)
    assert figures.std(axis=0) == pytest.approx([0, 3, 0, 1], rel=0.12)


def daily_lots(**changes):
    """Two weeks of 2 units a day, each day's timber bought just in time, and up to two days late."""
    lots = make_lots(*((day, 4, 20 - day) for day in range(13)))
    usual = {"timber": {"opening_stock": 20}, "demand": 14, "daily_capacity": 2, "opening_cash": 1e3}
    return tiny_case(14, lots=lots, regions={"max_delay_days": 2}, **usual | changes)


def test_the_advised_safety_stock_ends_the_stoppages_at_the_cost_that_is_named():
    result = solved(daily_lots())
    risk = assess_risk(result, 20, 0, InProcess())
    assert risk.chance(Breach.STOPPAGE) > 0.5
    assert "the mill stops for want of timber" in str(risk.answer[0])
    assert [change.field for change in risk.advice.changes] == [Field.SAFETY_STOCK]
    safer = solved(with_changes(result.case, risk.advice.changes))
    assert result.profit - safer.profit == pytest.approx(risk.advice.cost, abs=1) and risk.advice.cost > 0
    assert assess_risk(safer, 20, 1, InProcess()).chance(Breach.STOPPAGE) <= 0.05


def test_a_safety_stock_that_the_mill_cannot_afford_comes_with_the_money_for_it():
    result = solved(daily_lots(opening_cash=0.0, fixed_cost_min=150.0, fixed_cost_max=150.0))
    advice = assess_risk(result, 10, 0, InProcess()).advice
    assert [change.field for change in advice.changes[:2]] == [Field.SAFETY_STOCK, Field.OPENING_CASH]
    safer = assess_risk(solved(with_changes(result.case, advice.changes)), 10, 0, InProcess())
    assert safer.chance(Breach.STOPPAGE) == safer.chance(Breach.CASH) == 0


def test_a_safety_stock_that_is_not_at_hand_is_named_but_not_applied():
    advice = assess_risk(solved(hand_to_mouth(regions={"max_delay_days": 3})), 10, 0, InProcess()).advice
    assert advice.changes == () and "the opening stock" in str(advice.sentences[0])


@pytest.mark.parametrize(
    ("changes", "fields"),
    [
        # The plan spends its last rouble on timber, which may be late.
        ({"opening_cash": 300.0, "regions": {"max_delay_days": 2}, "fixed_cost_min": 40.0}, []),
        # A high fixed cost sinks even a mill that buys nothing.
        ({"opening_cash": 210.0, "demand": 0, "fixed_cost_min": 10.0}, [Field.OPENING_CASH]),
    ],
)
def test_the_advised_reserve_closes_the_gaps(changes, fields):
    result = solved(hand_to_mouth(fixed_cost_max=40.0, **changes))
    risk = assess_risk(result, 20, 0, InProcess())
    assert risk.chance(Breach.CASH) > 0.05 and "cash runs out" in str(risk.answer[0])
    assert [change.field for change in risk.advice.changes] == [Field.CASH_RESERVE, *fields]
    safer = solved(with_changes(result.case, risk.advice.changes))
    assert assess_risk(safer, 20, 0, InProcess()).chance(Breach.CASH) <= 0.05


def uncertain_small():
    result = example("small")
    return replace(result, case=changed(result.case, regions={"max_delay_days": 1}))


def test_figures_do_not_depend_on_threads_and_progress_reaches_the_end():
    reports = []
    with Workers(2) as workers:
        parallel = assess_risk(uncertain_small(), 4, 7, workers, lambda *done: reports.append(done))
    alone = assess_risk(uncertain_small(), 4, 7, InProcess())
    assert np.array_equal(parallel.cash, alone.cash) and parallel.advice == alone.advice
    assert reports == [(1, 4), (2, 4), (3, 4), (4, 4)]
    assert len({*parallel.profits, *assess_risk(uncertain_small(), 1, 8, InProcess()).profits}) == 5


def test_stop_keeps_the_draws_so_far():
    def stop_at_three(done, _):
        if done == 3:
            raise StoppedError

    result = solved(daily_lots())
    risk = assess_risk(result, 50, 0, InProcess(), stop_at_three)
    assert risk.profits.tolist() == assess_risk(result, 3, 0, InProcess()).profits.tolist()
    assert risk.advice is None and "Stopped after 3 draws" in str(risk.answer[-1])


@pytest.mark.parametrize("mode", RiskMode)
def test_tables(mode):
    risk = assess_risk(solved(daily_lots()), 5, 0, InProcess(), mode=mode)
    sheet = risk.tables()[0]
    assert [str(column.title) for column in sheet.columns] == [
        "Draw", "Profit", "Lowest cash", "Days short of cash", "Fixed cost per day", "Late timber, m³",
        "Units made", "Below safety stock, m³", "Over warehouse capacity, m³", "Locked units missed",
    ]  # fmt: skip
    assert [row[:3] for row in sheet.rows] == list(
        zip(range(1, 6), risk.profits, risk.cash.min(axis=1), strict=True)
    )
    for table in risk.tables():
        assert all(len(table.title.render(language)) <= 31 for language in ("en", "ru"))
        for row in table.rows:
            assert all(
                format_cell(cell, column.kind, "ru") for cell, column in zip(row, table.columns, strict=True)
            )
