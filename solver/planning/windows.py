"""A few weeks cut from the whole programme, with the rest of a solution held as it is."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from solver.model.case import Flags, Floats
from solver.planning.columns import delivery_slots
from solver.planning.formulation import Formulation
from solver.planning.program import Program


@dataclass(frozen=True, eq=False)
class Window:
    program: Program
    free: Flags  # [column of the whole]
    held: Floats  # [column of the whole]

    @property
    def start(self) -> Floats:
        return self.held[self.free]

    def merged(self, found: Floats) -> Floats:
        """The whole solution. Its later timber and cash are stale until it is solved again."""
        values = self.held.copy()
        values[self.free] = found
        return values


def window_columns(formulation: Formulation, first: int, last: int) -> Flags:
    """[column] all but cash that these weeks decide. They end on the same stock of products."""
    columns, week = formulation.columns, formulation.program.week
    free = (max(first, 0) <= week) & (week <= last)
    free[columns.cash] = free[columns.debt] = False
    if last < formulation.case.horizon.weeks - 1:
        free[columns.product_stock[:, last]] = False
    free[columns.short[delivery_slots(formulation.case)[0][free[columns.delivered]]]] = True
    return free


def window(
    formulation: Formulation,
    program: Program,
    values: Floats,
    first: int,
    last: int,
    duals: Floats | None = None,
    may_borrow: bool = False,
) -> Window:
    """The weeks `first` to `last`, which must end on timber and cash that suit the weeks after them.

    With `duals`, closing cash earns its shadow price. If it `may_borrow`, that price alone guards the
    later weeks, so a solution may not fit them.
    """
    columns, rows = formulation.columns, formulation.rows
    free = np.ones(len(values), dtype=bool)  # an extension's own columns stay free
    free[: len(formulation.program.gain)] = window_columns(formulation, first, last)
    if last < formulation.case.horizon.weeks - 1:
        program = _closing_timber(formulation, program, values, formulation.case.horizon.last_day[last])
    touched = np.zeros(len(program.row_lower), dtype=bool)
    touched[program.row[free[program.column]]] = True
    days = np.flatnonzero(touched[rows.cash_balance])
    start, end = (days[0], days[-1] + 1) if len(days) else (0, 1)
    free[columns.cash[start:end]] = free[columns.debt[start:end]] = True
    if end < len(columns.cash):
        program = _closing_cash(formulation, program, values, end - 1, duals, may_borrow)
    free &= (program.lower != values) | (program.upper != values)
    return Window(program.restricted(free, values), free, values)


def _closing_timber(formulation: Formulation, program: Program, values: Floats, day: int) -> Program:
    """The day may end on less timber by what is never needed later, or on more by the room never used."""
    stock, rows, activity = formulation.columns.stock, formulation.rows, program.activity(values)
    on_hand, yard = rows.timber_on_hand[:, day + 1 :], rows.warehouse[day:]
    spare = np.hstack([(values - program.lower)[stock[:, day:]], (activity - program.row_lower)[on_hand]])
    room = max((program.row_upper - activity)[yard].min(), 0.0)
    return (
        program.bounded(stock[:, day], values[stock[:, day]] - np.maximum(spare.min(axis=1), 0.0), np.inf)
        .rows_bounded(yard[:1], -np.inf, activity[yard[0]] + room)
        .rows_bounded(rows.stock_balance[:, day + 1], -np.inf, np.inf)
    )


def _closing_cash(
    formulation: Formulation,
    program: Program,
    values: Floats,
    day: int,
    duals: Floats | None,
    may_borrow: bool,
) -> Program:
    """The day may end on less cash by what is never needed later, and would never cost interest."""
    columns, rows = formulation.columns, formulation.rows
    closing, later = columns.cash[day : day + 1], columns.cash[day:]
    if not may_borrow:
        floor = max(program.lower[closing[0]], 0.0 if len(columns.debt) else -np.inf)
        program = program.bounded(closing, values[closing] - max(values[later].min() - floor, 0.0), np.inf)
    if duals is not None:
        worth, gain = max(duals[rows.cash_balance[day + 1]], 0.0), program.gain.copy()
        gain[closing] += worth
        program = replace(program, gain=gain, constant=program.constant - worth * values[closing[0]])
    after = np.append(rows.cash_balance[day + 1 :], rows.debt[day + 1 :])
    return program.rows_bounded(after, -np.inf, np.inf)
