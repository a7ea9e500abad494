"""What the rest of stage 1 relies on CBC for."""

import platform

import numpy as np
import pytest

from solver.planning import cbc
from solver.planning.cbc import Style, solve_lp, solve_milp
from solver.planning.program import Builder, Outcome


def knapsack(room=10):
    builder = Builder()
    builder.constant = 100.0
    items = builder.columns(3, upper=1, gain=[12, 7, 6], integer=True)
    builder.put(builder.rows(1, upper=room), items, [6, 5, 5])
    return builder.build()


def test_the_relaxation_its_dual_and_the_constant():
    solution = solve_lp(knapsack())
    assert solution.values == pytest.approx([1, 0.8, 0])
    assert solution.objective == pytest.approx(117.6)
    assert solution.duals == pytest.approx([7 / 5])


@pytest.mark.parametrize("style", Style)
@pytest.mark.parametrize("start", [None, np.array([1.0, 0, 0])])
def test_the_whole_optimum_is_its_own_bound(style, start):
    solution = solve_milp(knapsack(), start=start, style=style)
    assert solution.values.tolist() == [0, 1, 1]
    assert solution.objective == solution.bound == 113


def test_a_basis_carries_over_to_a_programme_with_more_rows():
    builder = Builder(knapsack())
    builder.put(builder.rows(1, upper=0.5), 0)
    assert solve_lp(builder.build(), solve_lp(knapsack()).basis).values == pytest.approx([0.5, 1, 0.4])


@pytest.mark.parametrize("solve", [solve_lp, solve_milp])
def test_no_solution_is_proven(solve):
    assert solve(knapsack(room=-1)).outcome is Outcome.INFEASIBLE


def test_a_search_cut_short_never_states_a_false_bound():
    random, builder = np.random.default_rng(0), Builder()
    weights = random.integers(20, 99, (3, 25))
    items = builder.columns(25, upper=1, gain=weights.sum(axis=0) + random.integers(0, 9, 25), integer=True)
    builder.put(builder.rows((3, 1), upper=500), items, weights)
    program = builder.build()
    short = solve_milp(program, max_nodes=2, start=np.zeros(25), style=Style.LIGHT)
    assert short.outcome is Outcome.FEASIBLE
    assert short.objective <= solve_milp(program).objective <= short.bound


def test_a_restricted_programme_keeps_the_held_columns_share():
    part = knapsack().restricted(np.array([False, True, True]), np.array([1.0, 0, 0]))
    assert solve_milp(part).objective == 112


def test_loading_the_solver_keeps_windows_from_asking_wmi(monkeypatch):
    """From Python 3.12, `platform` asks through `_wmi_query`, and reads the environment on an `OSError`."""
    monkeypatch.setattr(platform, "_wmi_query", lambda *_: pytest.fail("WMI was asked"), raising=False)
    cbc.libraries.__wrapped__()
    with pytest.raises(OSError, match="WMI"):
        platform._wmi_query("CPU", "Architecture")
