"""Whole runs: their profit, their reports, and every way that one can end."""

from dataclasses import replace

import numpy as np
import pytest

from solver.model.case import PriceList
from solver.model.replay import replay
from solver.model.run import Method, NoPlanError, Options, PaperOptions, Stage, Status, UnfinishedError
from solver.optimize import optimize
from solver.planning.levelling import swing
from solver.pricing.paths import current_prices
from solver.workbook.read_input import read_input
from solver.workers import DeadlineError, InProcess, StoppedError, WorkerError, Workers
from tests.analyses import solved
from tests.benchmarks.references import BEST_KNOWN, turns_a_week
from tests.cases import changed, tiny_case, workbook
from tests.synthetic import odd_case, real_case, synthetic_mill

MILL = synthetic_mill(0, days=21, products=3, hubs=2, retailers=2)


@pytest.fixture(scope="module")
def workers():
    with Workers(3) as started:
        yield started


class Failing(InProcess):
    """Raises once it has run `calls` batches of tasks."""

    def __init__(self, error, calls):
        self.error, self.calls = error, calls

    def map(self, *arguments):
        self.calls -= 1
        if self.calls < 0:
            raise self.error
        return super().map(*arguments)


@pytest.mark.parametrize("name", ["small", "calendar", "mill"])
def test_the_best_known_profit_is_reached_with_a_plan_that_a_mill_can_follow(name):
    case, (current, best) = read_input(workbook(name)).case, BEST_KNOWN[name]
    reports = []
    result = optimize(case, Options(), InProcess(), reports.append)
    assert result.profit - current >= 0.99 * (best - current)
    assert result.profit_at_current_prices == pytest.approx(current, rel=5e-4)
    assert result.gap < 0.005
    # The tightest bound at current prices must leave room for the best plan known at them.
    plans = [each.best for each in reports if each.best and each.best.bound]
    bounds = [each.bound for each in plans if np.array_equal(each.plan.prices, current_prices(case))]
    assert current - 1 <= min(bounds) < 1.005 * current
    assert swing(case, result.plan.runs) <= 0.1
    assert turns_a_week(result.plan.prices) <= 0.7
    assert "local optimum" in str(result.quality)


@pytest.mark.parametrize("seed", range(11, 26))
def test_a_random_case_gives_a_valid_plan_and_moving_prices_never_loses(seed):
    case = odd_case(seed)
    try:
        kept = solved(case)
    except NoPlanError:
        kept = solved(case := changed(case, opening_cash=1e9, timber={"tail_use": 0}, warehouse_capacity=1e6))
    moved = solved(case, Options())
    assert replay(case, kept.plan).valid and replay(case, moved.plan).valid
    assert moved.profit >= kept.profit
    assert moved.bound is not None  # a bound below the plan's own profit would have been dropped
    assert np.array_equal(moved.plan.prices, np.round(moved.plan.prices, 2))


def test_the_sawmill_beats_its_best_known_profit():
    current, best = BEST_KNOWN["sawmill"]
    result = solved(read_input(workbook("sawmill")).case, Options())
    assert result.profit > 1.01 * best
    assert result.profit_at_current_prices >= 0.998 * current


@pytest.mark.parametrize("seed", [0, 3, 6])
def test_a_real_mill_gets_the_same_new_prices_on_any_number_of_threads(seed, workers):
    case = real_case(seed, 0.8, days=21, products=2, hubs=0, retailers=2)
    case = changed(case, price_list=PriceList.WEEKLY, products={"price_step": 500}, lots={"whole": False})
    alone, together = solved(case, Options()), optimize(case, Options(), workers)
    assert alone.profit > alone.profit_at_current_prices
    assert np.array_equal(alone.plan.prices, together.plan.prices)
    assert np.array_equal(alone.plan.runs, together.plan.runs)
    assert alone.gain_range == together.gain_range


def test_progress_shows_checked_plans_that_only_get_better():
    reports = []
    result = optimize(MILL, Options(), InProcess(), reports.append)
    assert {Stage.FIRST_PLAN, Stage.PLAN, Stage.PRICES, Stage.LEVELLING} <= {each.stage for each in reports}
    assert all(replay(MILL, each.best.plan).valid for each in reports if each.best)
    profits = [point.profit for point in result.history]
    assert [point.best_profit for point in result.history] == np.maximum.accumulate(profits).tolist()
    assert profits[-1] == result.profit > profits[0]


ENDINGS = [(StoppedError, Status.STOPPED), (DeadlineError, Status.TIME_LIMIT), (WorkerError, Status.FAILED)]


@pytest.mark.parametrize(("error", "status"), ENDINGS)
def test_a_run_cut_short_keeps_its_best_plan(error, status):
    result = optimize(MILL, Options(), Failing(error, 15))
    assert result.status is status
    assert result.profit == pytest.approx(result.history[-1].best_profit, rel=4e-4)  # it is levelled
    assert "local optimum" not in str(result.quality)


@pytest.mark.parametrize(("error", "status"), ENDINGS)
def test_a_run_cut_short_before_any_plan_does_not_claim_there_is_none(error, status):
    with pytest.raises(UnfinishedError) as raised:
        optimize(MILL, Options(), Failing(error, 1))
    assert raised.value.status is status


def test_the_time_limit_reaches_the_runner():
    with pytest.raises(UnfinishedError, match="time limit"):
        solved(MILL, Options(time_limit=0))


def test_scenarios_share_prices_and_give_the_same_plan_on_any_number_of_threads(workers):
    options = Options(scenarios=3, seed=5)
    alone, together = solved(MILL, options), optimize(MILL, options, workers)
    for one, other in zip((alone, *alone.scenarios), (together, *together.scenarios), strict=True):
        assert np.array_equal(one.plan.prices, alone.plan.prices)
        for field in ("prices", "runs", "purchases", "sales"):
            assert np.array_equal(getattr(one.plan, field), getattr(other.plan, field))
        assert replay(one.case, one.plan).valid
    kept = solved(MILL, replace(options, keep_prices=True))
    assert len(kept.history[-1].scenario_profits) == 3
    assert alone.history[-1].profit == pytest.approx(
        np.mean([each.accounts.profit for each in alone.scenarios])
    )
    assert alone.history[-1].profit > kept.history[-1].profit


def test_a_scenario_with_no_plan_is_reported():
    case = tiny_case(fixed_cost_min=0.0, fixed_cost_max=260.0)
    result = solved(case, Options(scenarios=6))
    lost = [each for each in result.scenarios if each.case.fixed_cost > 1000 / 7]
    assert 0 < len(lost) < 6
    assert lost == [each for each in result.scenarios if each.plan is None]
    assert str(lost[0].status) == "No feasible plan at these prices"
    assert "left out of the mean" in str(result.notes[-1])


def test_the_papers_method_raises_profit_and_prices_under_the_papers_demand():
    case = changed(MILL, products={"elasticity": 0, "cut_elasticity": 1, "max_price": np.inf})
    options = Options(method=Method.PAPER, paper=PaperOptions(tolerance=0.2, closing_draws=2))
    result = solved(case, options)
    assert result.profit > 1.03 * result.profit_at_current_prices
    sold = result.plan.runs[:, 7:].any(axis=1)
    assert (result.plan.prices[sold, -1] > case.products.current_price[sold]).all()
    assert len(result.scenarios) == 2
    *_, first, second, third = (point.profit for point in result.history[:-1])
    assert abs(second / first - 1) <= 0.2 and abs(third / second - 1) <= 0.2


def test_the_papers_constants_are_obeyed():
    paper = PaperOptions(first_step=0, min_step=0, max_iterations=2, closing_draws=0)
    reports = []
    result = optimize(MILL, Options(method=Method.PAPER, paper=paper), InProcess(), reports.append)
    tried = [each.prices for each in reports if each.history]
    assert all(np.array_equal(prices, tried[0]) for prices in tried)
    assert "limit of iterations" in str(result.notes[0])
