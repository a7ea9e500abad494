"""Ways to add leeway to a programme, shared by the analyses."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from solver.model.case import Floats, Ints
from solver.planning.program import Builder, Program


class Twins(NamedTuple):
    """New columns, each of which acts on profit and on every rule like one of the old, or against it.

    A column and its twin are one quantity that can pass the column's bound, and need no extra row.
    """

    of: Ints
    columns: Ints
    sign: float


def add_twins(
    builder: Builder,
    program: Program,
    of: Ints,
    sign: float,
    penalty: Floats | float,
    upper: ArrayLike = np.inf,
) -> Twins:
    twins = builder.columns(of.shape, 0.0, upper, sign * program.gain[of] - penalty, week=program.week[of])
    twin_of = np.full(len(program.gain), -1)
    twin_of[of] = twins
    entries = twin_of[program.column] >= 0
    builder.put(program.row[entries], twin_of[program.column[entries]], sign * program.value[entries])
    return Twins(of, twins, sign)


def add_peak(builder: Builder, columns: Ints, gain: float) -> Ints:
    """One new column that is at least as large as each of `columns`."""
    peak = builder.columns(1, gain=gain)
    rows = builder.rows(columns.shape, upper=0.0)
    builder.put(rows, columns)
    builder.put(rows, peak, -1.0)
    return peak


def shifted(program: Program, rows: Ints, amounts: Floats | float) -> Program:
    """With both bounds of these rows moved."""
    return program.rows_bounded(rows, program.row_lower[rows] + amounts, program.row_upper[rows] + amounts)
