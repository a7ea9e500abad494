"""A plan to follow: an even pace on each machine, and no slivers."""

import numpy as np
import pytest

from solver.model.accounts import account
from solver.model.case import Machines
from solver.model.replay import replay
from solver.planning.cbc import solve_milp
from solver.planning.formulation import formulate
from solver.planning.levelling import swing
from solver.planning.search import Search, Start
from solver.planning.slivers import drop_slivers
from solver.pricing.paths import current_prices
from solver.workers import InProcess
from tests.analyses import solved, two_products
from tests.cases import changed, make_lots, tiny_case
from tests.synthetic import synthetic_mill


def test_levelling_is_nearly_free_and_never_ships_dearer():
    case = changed(synthetic_mill(1, days=56), daily_capacity=200)
    search = Search(formulate(case, current_prices(case)), InProcess(), Start())
    raw, calm = search.plan(), search.levelled()
    assert swing(case, raw.runs) > 0.3
    assert swing(case, calm.runs) < 0.1
    before, after = account(case, raw), replay(case, calm).accounts
    assert after.profit >= before.profit - 4e-4 * abs(before.profit)
    assert after.route_cost.sum() <= before.route_cost.sum()


def test_each_machine_keeps_one_pace_through_a_week():
    case = tiny_case(
        14,
        products=two_products(),
        norms=np.ones((1, 2, 14)),
        demand=np.array([[[14.0, 42.0], [35.0, 7.0]]]),
        machines=Machines(("Saw", "Planer"), np.full((2, 14), 50.0)),
    )
    runs = solved(changed(case, recipes={"hours": np.eye(2), "listed": True})).plan.runs
    assert runs.tolist() == [[2] * 7 + [6] * 7, [5] * 7 + [1] * 7]


@pytest.mark.parametrize(
    ("lots", "bought"),
    [
        ([(0, 30, 1.001), (1, 30, 1)], [0, 20]),
        ([(0, 19, 1), (0, 30, 1.001)], [17, 3]),
        ([(0, 19, 1), (0, 30, 2)], [19, 1]),
    ],
    ids=["left to another lot", "made a tenth of its lot", "kept, since either costs too much"],
)
def test_a_sliver_is(lots, bought):
    case = tiny_case(timber={"opening_stock": 0}, opening_cash=99.0, lots=make_lots(*lots))
    formulation = formulate(case, current_prices(case))
    start = solve_milp(formulation.program.bounded(formulation.columns.bought, 1, case.lots.volume)).values
    values = drop_slivers(formulation, formulation.program, start, None, budget=0.4)
    assert values[formulation.columns.bought] == pytest.approx(bought)


def test_a_run_buys_no_slivers():
    case = synthetic_mill(3, days=42)
    search = Search(formulate(case, current_prices(case)), InProcess(), Start())
    raw, tidy = search.plan().purchases, search.levelled().purchases
    assert ((raw > 0) & (raw < 0.1 * case.lots.volume)).any()
    assert not ((tidy > 0) & (tidy < 0.1 * case.lots.volume)).any()
