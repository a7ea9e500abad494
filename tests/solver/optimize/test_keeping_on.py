"""Stage 1 on cases that resist it: the long search, Search longer, and what is said at the end."""

from dataclasses import replace

import numpy as np
import pytest

from solver.model.run import NoPlanError, Options, Stage, Status
from solver.optimize import levelled, optimize
from solver.optimize.ledger import Ledger
from solver.optimize.stage_one import StageOne
from solver.optimize.tasks import Planned
from solver.planning import search
from solver.planning.levelling import swing
from solver.pricing.paths import current_prices
from solver.workbook.read_input import read_input
from solver.workers import DeadlineError, InProcess, StoppedError, Workers
from tests.analyses import KEEP_PRICES, solved
from tests.benchmarks.references import HIGHS
from tests.cases import changed, tiny_case, workbook
from tests.synthetic import hard_case, synthetic_mill

# What the random benchmark has found: the seed, and HiGHS's profit.
FAILURES = {
    "wagons and lots that must change together": (9, 362_918),
    "three units a day from 117 whole lots": (14, 2_635_121),
    "machines that hold a run and a part": (61, 98_891),
}


class ReachedError(Exception):
    pass


def assert_near(case, profit, share):
    """The run is left as soon as it has the profit, and enough more to pay for levelling."""
    fixed = case.fixed_cost * case.horizon.days

    def watch(progress):
        if best := progress.best:
            assert best.bound >= profit - 1
            if best.profit - 4e-4 * abs(best.profit) + fixed >= share * (profit + fixed):
                raise ReachedError

    with pytest.raises(ReachedError):
        optimize(case, KEEP_PRICES, InProcess(), watch)


@pytest.mark.parametrize("name", ["hard/few-units", "hard/barely-solvent"])
def test_a_hard_workbook_earns_what_highs_does(name):
    assert_near(read_input(workbook(name)).case, HIGHS[name][0], 0.995)


@pytest.mark.parametrize("name", FAILURES)
def test_a_failure_of_the_random_benchmark(name):
    seed, profit = FAILURES[name]
    assert_near(hard_case(seed), profit, 0.998)


@pytest.fixture(scope="module")
def rough():
    """A first plan, far from its bound, as a run's result."""
    ledger = Ledger(hard_case(32), KEEP_PRICES, InProcess(), None)
    StageOne(ledger, current_prices(ledger.case), search.Start())
    return replace(ledger.result(Status.FINISHED), profit_at_current_prices=ledger.best.profit)


def test_search_longer_goes_on_from_a_plan_and_alike_on_any_number_of_threads(rough):
    assert rough.far_from_bound and "may not be the best" in str(rough.gap_warning)
    alone = optimize(rough.case, KEEP_PRICES, InProcess(), resume=rough)
    with Workers(3) as workers:
        together = optimize(rough.case, KEEP_PRICES, workers, resume=rough)
    assert rough.profit < alone.profit == alone.profit_at_current_prices <= alone.bound < rough.bound
    assert alone.bouts == 2
    for field in ("runs", "purchases", "sales"):
        assert np.array_equal(getattr(alone.plan, field), getattr(together.plan, field))


@pytest.mark.parametrize(("limit", "bouts"), [(None, []), (3600, [0, 1, 2])])
def test_a_wide_gap_uses_what_is_left_of_a_time_limit(rough, monkeypatch, limit, bouts):
    def search_in_vain(_, bout):
        searched.append(bout)
        if bout == 2:
            raise DeadlineError

    searched = []
    monkeypatch.setattr(StageOne, "_search_on", lambda _: None)
    monkeypatch.setattr(StageOne, "search_longer", search_in_vain)
    result = solved(rough.case, Options(keep_prices=True, time_limit=limit))
    assert searched == bouts
    assert result.far_from_bound
    assert result.status is (Status.TIME_LIMIT if limit else Status.FINISHED)


def test_searching_longer_at_current_prices_moves_the_yardstick_too(rough, monkeypatch):
    monkeypatch.setattr(StageOne, "_search_on", lambda _: None)
    result = solved(rough.case, Options(keep_prices=True, time_limit=3600))
    assert (result.status, result.far_from_bound) == (Status.FINISHED, False)
    assert result.profit_at_current_prices == result.profit > rough.profit
    assert "overstated" not in " ".join(map(str, result.notes))


def test_a_narrow_gap_leaves_the_rest_of_a_time_limit():
    result = solved(tiny_case(), Options(keep_prices=True, time_limit=3600))
    assert (result.status, result.bouts, result.gap_warning) == (Status.FINISHED, 0, None)


def test_a_search_that_finds_nothing_does_not_say_that_there_is_nothing(monkeypatch):
    monkeypatch.setattr(search, "round_to_whole", lambda *_: None)
    monkeypatch.setattr(search.Search, "_repair", lambda _: None)
    with pytest.raises(NoPlanError) as raised:
        solved(tiny_case())
    assert str(raised.value.message) == "No plan was found, but one may exist."


def test_a_stopped_plan_is_levelled(monkeypatch):
    def stop_at_the_first_plan(progress):
        if progress.stage is Stage.PLAN:
            first.append(progress.best)
            raise StoppedError

    case, first = changed(synthetic_mill(1, days=28), daily_capacity=200), []
    monkeypatch.setattr(levelled, "TUNING", replace(levelled.TUNING, stopped_seconds=600))
    result = optimize(case, KEEP_PRICES, InProcess(), stop_at_the_first_plan)
    assert result.status is Status.STOPPED
    assert swing(case, result.plan.runs) < 0.1 < swing(case, first[0].plan.runs)
    assert result.profit_at_current_prices == result.profit == pytest.approx(first[0].profit, rel=4e-4)


def test_a_false_bound_and_a_broken_plan_are_dropped_and_logged(caplog):
    result = solved(tiny_case())
    ledger = Ledger(result.case, KEEP_PRICES, InProcess(), None)
    assert ledger.check(Planned(result.plan, bound=999.0)).bound is None
    assert ledger.check(Planned(replace(result.plan, runs=2 * result.plan.runs))) is None
    assert [each.getMessage()[:10] for each in caplog.records] == ["The bound ", "The replay"]
    caplog.clear()
