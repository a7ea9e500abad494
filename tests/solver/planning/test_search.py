import numpy as np
import pytest

from solver.model.accounts import account
from solver.model.case import Network, NodeKind
from solver.model.money import Line
from solver.planning.formulation import formulate
from solver.planning.levelling import swing
from solver.planning.search import Search, Start
from solver.planning.shipments import split_flow
from solver.pricing.paths import current_prices
from solver.workbook.read_input import read_input
from solver.workers import InProcess
from tests.analyses import solved
from tests.benchmarks.highs import solve_with_highs
from tests.cases import PUBLIC, changed, floats, ints
from tests.synthetic import synthetic_mill

PUBLISHED = {
    "dantzig": 153_675,
    "williams": 198_500,
    "bal8x12": 47_155,
    "egout": 5_681_007,
    "cap41": 1_040_444.375,
    "cap71": 932_615.75,
}


@pytest.mark.skipif(not PUBLIC.exists(), reason="the published problems are not part of the project")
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


def test_levelling_is_nearly_free_and_never_ships_dearer():
    case = changed(synthetic_mill(1, days=56), daily_capacity=200)
    search = Search(formulate(case, current_prices(case)), InProcess(), Start())
    raw, calm = search.plan(), search.levelled()
    assert swing(case, raw.runs) > 0.3
    assert swing(case, calm.runs) < 0.1
    before, after = account(case, raw), account(case, calm)
    assert after.profit >= before.profit - 5e-4 * abs(before.profit)
    assert after.route_cost.sum() <= before.route_cost.sum()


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
