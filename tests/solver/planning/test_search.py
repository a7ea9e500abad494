import numpy as np
import pytest

from solver.model.case import Network, NodeKind
from solver.model.money import Line
from solver.model.replay import replay
from solver.planning.formulation import formulate
from solver.planning.min_slack import least_opening_cash
from solver.planning.search import Search, Start
from solver.planning.shipments import split_flow, to_values
from solver.planning.weeks import Weeks, is_small_network
from solver.pricing.paths import current_prices
from solver.workbook.read_input import read_input
from solver.workers import InProcess
from tests.analyses import solved
from tests.benchmarks.highs import ask_highs, solve_with_highs
from tests.benchmarks.references import BEST_KNOWN
from tests.cases import PUBLIC, changed, floats, ints, tiny_case, workbook
from tests.synthetic import real_case, synthetic_mill

PUBLISHED = {
    "dantzig": 153_675,
    "williams": 198_500,
    "bal8x12": 47_155,
    "egout": 5_681_007,
    "cap41": 1_040_444.375,
    "cap71": 932_615.75,
}
PUBLISHED_PROFITS = {"factory": 93_715.18, "steel-weeks": 515_033, "perfume": 172_666.67}
needs_public = pytest.mark.skipif(not PUBLIC.exists(), reason="the published problems are not in the project")


@needs_public
@pytest.mark.parametrize("name", PUBLISHED_PROFITS)
def test_published_profits(name):
    result = solved(read_input(PUBLIC / f"{name}.xlsx").case)
    assert result.profit == pytest.approx(PUBLISHED_PROFITS[name], abs=0.005)
    assert result.gap < 1e-9


@needs_public
@pytest.mark.parametrize("name", PUBLISHED)
def test_published_optima(name):
    result = solved(read_input(PUBLIC / f"{name}.xlsx").case)
    assert result.accounts.total(Line.TRANSPORT) == pytest.approx(PUBLISHED[name], abs=1e-3)
    assert np.array_equal(result.plan.sales, result.case.demand)
    assert result.gap < 1e-9


@pytest.mark.parametrize("changes", [{}, {"timber": {"opening_stock": 1500}, "opening_cash": 14e6}])
def test_the_weeks_bound_and_plan_bracket_another_solvers_answer(changes):
    case = changed(synthetic_mill(3, days=42), **changes)
    result, (peer, _, finished) = solved(case), solve_with_highs(case, 60)
    assert finished
    assert 0.998 * peer <= result.profit <= result.bound
    assert result.bound >= peer - 1


def test_the_sawmill_needs_no_long_search():
    result = solved(read_input(workbook("sawmill")).case)
    best = BEST_KNOWN["sawmill"][0]
    assert 0.998 * best <= result.profit < best <= result.bound
    assert not result.far_from_bound


@pytest.mark.parametrize("seed", range(24))
def test_the_programme_and_the_replay_agree_on_a_random_real_mill(seed):
    case = real_case(seed, days=5 + seed % 12, hubs=seed % 2)
    formulation = formulate(case, current_prices(case))
    search, peer = Search(formulation, InProcess(), Start()), ask_highs(case, 60, gap=0.05)
    plan = search.plan()
    assert (plan is None) == (peer.profit is None) == (search.bound == -np.inf)
    if plan is None:
        return
    verdict, values, noise = replay(case, plan), to_values(formulation, plan), 1e-7 * search.margin
    assert verdict.valid
    assert formulation.program.objective(values) == pytest.approx(verdict.accounts.profit, abs=noise)
    assert search.profit - noise <= verdict.accounts.profit <= peer.bound + noise
    for stretches in (1, 2, case.horizon.weeks):
        weeks = Weeks(search.formulation, search.relaxed.duals, min(stretches, case.horizon.weeks))
        assert weeks.bound_by_cuts(InProcess()) >= max(peer.profit, search.profit) - noise


def test_a_large_networks_routes_are_closed_where_that_pays():
    case = synthetic_mill(0, days=14, products=2, hubs=9, retailers=8)
    case = changed(case, network={"capacity": np.inf, "weekly_cost": 3 * case.network.weekly_cost})
    search = Search(formulate(case, current_prices(case)), InProcess(), Start())
    assert not is_small_network(search.formulation)
    first = search.routing.profit
    list(search.improve_routes(1))
    assert replay(case, search.plan()).valid
    search.tighten_bound()
    assert first < search.routing.profit <= search.bound < search.relaxed.bound


def test_one_flow_is_split_by_product_and_a_circle_is_dropped():
    kinds = (NodeKind.PLANT, NodeKind.RETAILER, NodeKind.RETAILER)
    nothing = np.zeros((3, 1))
    network = Network(
        ("A", "B", "C"), kinds, *nothing.T[[0, 0]], ints(0, 1, 2), ints(1, 2, 1), *[nothing] * 3
    )
    sales = np.array([[[1.0], [2.0]], [[4.0], [0.0]]])
    shipments = split_flow(network, floats(7, 9, 5)[:, None], sales)
    rows = zip(shipments.route, shipments.product, shipments.units, strict=True)
    assert sorted(rows) == [(0, 0, 5), (0, 1, 2), (1, 0, 4)]


def test_the_least_cash_of_a_mill_in_debt_is_counted_from_its_credit_limit():
    owing = {"fixed_cost_min": 50.0, "fixed_cost_max": 50.0, "daily_capacity": 0}
    case = tiny_case(opening_cash=-900.0, credit_limit=1000.0, **owing)
    least = least_opening_cash(formulate(case, current_prices(case)))
    assert (least.amount, least.floor) == pytest.approx((-650, -650))
