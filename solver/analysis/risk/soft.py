"""The programme with soft rules, so that every draw has an outcome.

A rule that chance may make impossible carries a penalty instead. Penalties steer the solution and are
never counted in its profit.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.analysis.commitments import locked_runs, money_per_m3, money_per_unit, most_per_unit
from solver.analysis.extending import Twins, add_peak, add_twins
from solver.model.case import FRACTION_TOLERANCE, Case, Flags, Floats
from solver.planning.cbc import solve_lp
from solver.planning.formulation import Formulation
from solver.planning.program import Basis, Builder, Program

# Of a run's worth, for each run moved: enough to stay with the plan where nothing is gained by leaving it.
_LEAVING_THE_PLAN = 1e-3
_LOCK = 30.0  # times all that the run's timber could be charged
_STORE = 3.0  # times the most that hangs on a unit, for each one over Max stock or under Closing stock
_BASIC, _AT_LOWER = 1, 3  # statuses in a basis


@dataclass(frozen=True)
class Penalties:
    yard: float  # for each m³ and day under the safety stock or over the warehouse, in times what it can earn
    order: float  # for each unit short of an order that must be delivered, in times its price
    daily_gap: float  # for each 1 of money that a day closes short
    deepest_gap: float = 0.0
    reserve: float = 1.0  # for each 1 of the cash reserve and day that it is in use


@dataclass(frozen=True, eq=False)
class SoftProgram:
    formulation: Formulation
    program: Program  # the formulation's, extended
    twins: list[Twins]

    def solve(self, basis: Basis | None, settled: Flags, values: Floats) -> tuple[Floats, Basis]:
        """Values of the formulation's columns, the `settled` ones held at `values`; and the basis.

        A value lies beyond its column's bound where a rule is broken.
        """
        program, own = self.program, slice(len(values))
        free, held = program.lower < program.upper, program.lower.copy()
        free[own] &= ~settled
        held[own] = np.where(settled, values, held[own])
        for twins in self.twins:
            free[twins.columns] &= ~settled[twins.of]
        held[free], basis = _solve_part(program, free, held, basis)
        for twins in self.twins:
            held[twins.of] += twins.sign * held[twins.columns]
        return held[own], basis


def soften(
    formulation: Formulation, program: Program, entered: Case, runs: Floats, penalties: Penalties
) -> SoftProgram:
    """`program` has no production locks: those of the `entered` case become the wish to make its `runs`."""
    columns, unit, case = formulation.columns, formulation.cash_unit, formulation.case
    # From the case as entered: a drawn norm can be next to nothing.
    per_m3 = penalties.yard * money_per_m3(entered, formulation.prices)
    per_unit = money_per_unit(entered, formulation.prices)
    per_run, locked = entered.recipes.gives.T @ per_unit, locked_runs(entered)
    per_locked_run = _LOCK * np.maximum(per_m3 * entered.norms.sum(axis=0) * case.horizon.stock_days, per_run)
    per_stored = np.maximum(per_unit.max(axis=1), most_per_unit(per_run.max(axis=1), case.recipes.gives))
    per_stored = _STORE * per_stored[: len(columns.product_stock), None]

    # Runs up to the plan's earn a little more than their margin, and runs beyond it a little less.
    nudge = _LEAVING_THE_PLAN * per_run
    builder = Builder(program.bounded(columns.runs, 0.0, runs))
    builder.earn(columns.runs, np.where(locked, per_locked_run, nudge))
    closing, per_order = columns.product_stock[:, -1:], per_unit.max(axis=1)[case.orders.product]
    twins = [
        add_twins(builder, program, columns.runs, 1.0, nudge, np.where(locked, 0.0, np.inf)),
        add_twins(builder, program, columns.stock, -1.0, per_m3),
    ]
    builder.put(formulation.rows.warehouse, builder.columns(case.horizon.stock_days, gain=-per_m3), -1.0)
    twins += [
        add_twins(builder, program, columns.product_stock, 1.0, per_stored),
        add_twins(builder, program, closing, -1.0, per_stored, program.lower[closing]),
        add_twins(builder, program, columns.short, 1.0, penalties.order * per_order),
        add_twins(builder, program, columns.cash, -1.0, penalties.reserve * unit, case.cash_reserve / unit),
        gap := add_twins(builder, program, columns.cash, -1.0, penalties.daily_gap * unit),
    ]
    if penalties.deepest_gap:
        add_peak(builder, gap.columns, -penalties.deepest_gap * unit)
    return SoftProgram(formulation, builder.build(), twins)


def _solve_part(program: Program, free: Flags, held: Floats, basis: Basis | None) -> tuple[Floats, Basis]:
    """The values of the `free` columns. Both bases are of the whole programme, so they suit any part."""
    rows = np.bincount(program.row, free[program.column], len(program.row_lower)) > 0
    rows &= np.isfinite(program.row_lower) | np.isfinite(program.row_upper)
    part = program.restricted(free, held)
    solution = solve_lp(part, basis and Basis(basis.columns[free], basis.rows[rows]))
    if not solution.found:
        # What is held may use the replay's tolerance, which the programme does not know.
        lower, upper = part.row_lower - FRACTION_TOLERANCE, part.row_upper + FRACTION_TOLERANCE
        solution = solve_lp(replace(part, row_lower=lower, row_upper=upper))
    if solution.basis is None:
        raise RuntimeError("CBC failed on a programme with soft rules, which always has a solution")
    columns = basis.columns.copy() if basis else np.full(len(free), _AT_LOWER, np.uint8)
    statuses = basis.rows.copy() if basis else np.full(len(rows), _BASIC, np.uint8)
    columns[free], statuses[rows] = solution.basis.columns, solution.basis.rows
    return solution.values, Basis(columns, statuses)
