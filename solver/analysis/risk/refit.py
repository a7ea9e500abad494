"""One draw of the risk analysis: the plan's commitments kept, its output and sales fitted again.

No rule can leave a draw without an outcome. Those that chance may make impossible carry penalties
instead, which steer the refit and are never counted in its profit.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.analysis.commitments import Commitments, locked_output
from solver.analysis.extending import add_peak, add_twins
from solver.model.accounts import account
from solver.model.case import Case, Flags, Floats, Ints
from solver.model.demand import demand_at
from solver.model.replay import CASH_TOLERANCE
from solver.model.scenarios import draw_scenario
from solver.planning.cbc import solve_lp
from solver.planning.formulation import Formulation, formulate
from solver.planning.program import Basis, Builder, Program

# Stream 0 holds the scenarios that the prices may have been fitted to.
_SCENARIO_STREAM, _DELAY_STREAM = 1, 2
# Of a unit's price, for each unit moved: enough to stay with the plan where nothing is gained by leaving it.
_LEAVING_THE_PLAN = 1e-3
# Per 1 of money: of the deepest gap, and of each day's gap.
_DEEPEST_GAP, _DAILY_GAP = 10.0, 0.05
# Per m³ and day, in times the most that a m³ can earn; it outweighs a cash gap, and a lock outweighs it.
_YARD_RULE, _LOCK = 30.0, 30.0


@dataclass(frozen=True, eq=False)
class Draw:
    profit: float
    cash: Floats  # [d] closing
    fixed_cost: float  # per day
    late: float  # m³ bought that came late
    made: float  # units
    below_safety: float = 0.0  # m³, on the worst day
    over_capacity: float = 0.0  # m³, on the worst day
    missed_locks: float = 0.0  # locked units not made


@dataclass(frozen=True, eq=False)
class _Refit:
    formulation: Formulation
    program: Program
    extra: Ints  # [k, d] made beyond the plan
    dip: Ints  # [l, t] m³ below the safety stock
    overflow: Ints  # [t] m³
    gap: Ints  # [d] cash below zero
    locked: Flags  # [k, d]


def draw_with_delays(case: Case, seed: int, number: int) -> Case:
    """A scenario in which each lot is also late by 0 to its region's most days, all equally likely."""
    lots = case.lots
    random = np.random.default_rng([seed, _DELAY_STREAM, number])
    delay = random.integers(0, case.regions.max_delay_days[lots.region] + 1)
    drawn = draw_scenario(case, seed, number, _SCENARIO_STREAM)
    return replace(drawn, lots=replace(lots, arrival=lots.arrival + delay))


def refit_draws(kept: Commitments, basis: Basis | None, seed: int, numbers: range) -> list[Draw]:
    """A task: these draws of the seed."""
    drawn = (draw_with_delays(kept.case, seed, number) for number in numbers)
    return [_undisturbed(kept, case) or refit(kept, case, basis)[0] for case in drawn]


def _late_volume(kept: Commitments, drawn: Case) -> float:
    return float(kept.plan.purchases[drawn.lots.arrival > kept.case.lots.arrival].sum())


def _undisturbed(kept: Commitments, drawn: Case) -> Draw | None:
    """The plan as it stands, if the draw leaves its timber and demand alone and its cash holds."""
    case, plan = kept.case, kept.plan
    if (
        _late_volume(kept, drawn)
        or not np.array_equal(drawn.norms, case.norms)
        or not np.array_equal(demand_at(drawn, plan.prices), demand_at(case, plan.prices))
    ):
        return None
    accounts = account(drawn, plan)
    if accounts.lowest_cash < -CASH_TOLERANCE:
        return None
    return Draw(accounts.profit, accounts.cash, drawn.fixed_cost, 0.0, float(plan.runs.sum()))


def refit(kept: Commitments, drawn: Case, basis: Basis | None) -> tuple[Draw, Basis | None]:
    """A task: the outcome of a drawn case, and a basis to start a similar one from."""
    model = _formulate(kept, drawn)
    program, columns = model.program, model.formulation.columns
    # What is left out must not depend on the draw, or one draw's basis would not fit the next.
    free = program.lower < program.upper
    free[columns.sold] = True
    smaller = program.restricted(free, program.lower)
    solution = solve_lp(smaller, basis)
    if not solution.found:
        solution = solve_lp(smaller)
    if not solution.found:
        raise RuntimeError("CBC failed on a refit, which always has a solution")
    values = program.lower.copy()
    values[free] = solution.values
    made = values[columns.runs] + values[model.extra]
    cash = (values[columns.cash] - values[model.gap]) * model.formulation.cash_unit
    draw = Draw(
        profit=float(cash[-1] - drawn.opening_cash),
        cash=cash,
        fixed_cost=drawn.fixed_cost,
        late=_late_volume(kept, drawn),
        made=float(made.sum()),
        below_safety=float(values[model.dip].max(initial=0.0).round(3)),
        over_capacity=float(values[model.overflow].max().round(3)),
        missed_locks=float((kept.plan.runs - made)[model.locked].sum().round(3)) + 0.0,
    )
    return draw, solution.basis


def _formulate(kept: Commitments, drawn: Case) -> _Refit:
    plan = kept.plan
    formulation = formulate(replace(drawn, locks=()), plan.prices)
    columns, cash_unit = formulation.columns, formulation.cash_unit
    base = formulation.with_routes(kept.opened).fixed(columns.bought, plan.purchases / formulation.lot_unit)

    locked = locked_output(drawn)
    # From the case as entered: a drawn norm can be next to nothing.
    timber_per_unit = kept.case.norms.sum(axis=0)
    earned = plan.prices / np.where(timber_per_unit > 0, timber_per_unit, np.inf)
    per_m3 = _YARD_RULE * max(float(earned.max()), 1.0)
    per_locked_unit = _LOCK * np.maximum(per_m3 * timber_per_unit * drawn.horizon.stock_days, plan.prices)

    # Output up to the plan's earns a little more than its margin, and output beyond it a little less.
    margin, nudge = base.gain[columns.runs], _LEAVING_THE_PLAN * plan.prices
    gain = base.gain.copy()
    gain[columns.runs] += np.where(locked, per_locked_unit, nudge)
    builder = Builder(replace(base, gain=gain).bounded(columns.runs, 0.0, plan.runs))
    extra = add_twins(builder, base, columns.runs, 1.0, margin - nudge, np.where(locked, 0.0, np.inf))
    dip = add_twins(builder, base, columns.stock, -1.0, -per_m3)
    overflow = builder.columns(drawn.horizon.stock_days, gain=-per_m3)
    builder.put(formulation.rows.warehouse, overflow, -1.0)
    gap = add_twins(builder, base, columns.cash, -1.0, -_DAILY_GAP * cash_unit)
    add_peak(builder, gap, -_DEEPEST_GAP * cash_unit)
    return _Refit(formulation, builder.build(), extra, dip, overflow, gap, locked)
