"""A mixed-integer linear programme as plain arrays, and a builder for one.

Arrays load into CBC in one call, cross to a worker cheaply, and make a sub-problem a matter of masks.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from enum import Enum, auto

import numpy as np
from numpy.typing import ArrayLike, NDArray

from solver.model.case import Flags, Floats, Ints

Shape = int | tuple[int, ...]
NO_WEEK = -1
WHOLE = 1e-6  # how far from a whole number a value may be


@dataclass(frozen=True, eq=False)
class Program:
    """Maximise gain·x + constant, with lower ≤ x ≤ upper and row_lower ≤ A·x ≤ row_upper."""

    gain: Floats  # [column]
    lower: Floats  # [column]
    upper: Floats  # [column]
    integer: Flags  # [column]
    week: Ints  # [column] or NO_WEEK
    row_lower: Floats  # [row]
    row_upper: Floats  # [row]
    row: Ints  # [entry] the entries of A, sorted by column
    column: Ints  # [entry]
    value: Floats  # [entry]
    constant: float = 0.0

    @property
    def undecided(self) -> Flags:
        """[column] the whole numbers that are not fixed."""
        return self.integer & (self.lower != self.upper)

    def objective(self, values: Floats) -> float:
        return float((self.gain * values).sum()) + self.constant

    def activity(self, values: Floats) -> Floats:
        """[row] A·x."""
        return _add_up(self.row, self.value * values[self.column], len(self.row_lower))

    def allows(self, values: Floats) -> bool:
        """Whether the values are a solution, to the solver's own precision."""
        rows, whole = self.activity(values), values[self.integer]
        excesses = (self.lower - values, values - self.upper, self.row_lower - rows, rows - self.row_upper)
        return all((each <= 1e-6).all() for each in (*excesses, np.abs(whole - np.round(whole))))

    def linking_rows(self, group: Ints) -> Flags:
        """[row] those whose unfixed columns are not all in one group [column], or are in a negative one."""
        free = (self.lower < self.upper)[self.column]
        row, of = self.row[free], group[self.column[free]]
        some = np.zeros(len(self.row_lower), dtype=np.int64)
        some[row] = of
        return np.bincount(row, (of != some[row]) | (of < 0), len(some)) > 0

    def charge(self, duals: Floats) -> Floats:
        """[column] what each column's use of the rows costs at these prices."""
        return _add_up(self.column, self.value * duals[self.row], len(self.gain))

    def bounded(self, columns: Ints, lower: ArrayLike, upper: ArrayLike) -> Program:
        return replace(self, lower=_set(self.lower, columns, lower), upper=_set(self.upper, columns, upper))

    def fixed(self, columns: Ints, values: ArrayLike) -> Program:
        return self.bounded(columns, values, values)

    def rows_bounded(self, rows: Ints, lower: ArrayLike, upper: ArrayLike) -> Program:
        return replace(
            self, row_lower=_set(self.row_lower, rows, lower), row_upper=_set(self.row_upper, rows, upper)
        )

    def whole_only(self, *blocks: Ints) -> Program:
        """Keep the demand for whole numbers on these columns alone."""
        kept = np.zeros_like(self.integer)
        for columns in blocks:
            kept[columns] = True
        return replace(self, integer=self.integer & kept)

    def restricted(self, free: Flags, values: Floats) -> Program:
        """The programme in the `free` columns, with the others held at `values`."""
        held = np.where(free, 0.0, values)
        entries = free[self.column]
        rows = np.zeros(len(self.row_lower), dtype=bool)
        rows[self.row[entries]] = True
        rows &= np.isfinite(self.row_lower) | np.isfinite(self.row_upper)
        entries &= rows[self.row]
        used = self.activity(held)
        return Program(
            gain=self.gain[free],
            lower=self.lower[free],
            upper=self.upper[free],
            integer=self.integer[free],
            week=self.week[free],
            row_lower=(self.row_lower - used)[rows],
            row_upper=(self.row_upper - used)[rows],
            row=(np.cumsum(rows) - 1)[self.row[entries]],
            column=(np.cumsum(free) - 1)[self.column[entries]],
            value=self.value[entries],
            constant=self.objective(held),
        )


def fractional(values: Floats) -> Flags:
    return np.abs(values - np.round(values)) > WHOLE


class Outcome(Enum):
    SOLVED = auto()  # optimal, or within the gap asked for
    FEASIBLE = auto()  # a limit ended the search, with a solution
    INFEASIBLE = auto()  # proven
    UNKNOWN = auto()


@dataclass(frozen=True, eq=False)
class Basis:
    """The simplex method's state, to start a similar programme from."""

    columns: NDArray[np.uint8]
    rows: NDArray[np.uint8]


@dataclass(frozen=True, eq=False)
class Solution:
    outcome: Outcome
    values: Floats  # [column]; meaningless unless `found`
    objective: float  # -inf unless `found`
    bound: float  # inf if none is proven
    duals: Floats  # [row] d(objective)/d(row bound); of a linear programme only
    basis: Basis | None = None
    work: float = 0.0  # what CBC's search took, counted so that it repeats exactly; a unit is about a second

    @property
    def found(self) -> bool:
        return self.outcome in (Outcome.SOLVED, Outcome.FEASIBLE)


class Builder:
    """Adds blocks of columns and rows, to nothing or to `base`, and hands back their indices."""

    def __init__(self, base: Program | None = None) -> None:
        self.constant = base.constant if base else 0.0
        self._columns: list[tuple[np.ndarray, ...]] = []
        self._rows: list[tuple[np.ndarray, ...]] = []
        self._entries: list[tuple[np.ndarray, ...]] = []
        self._gains: list[tuple[Ints, Floats]] = []
        if base:
            self._columns.append((base.gain, base.lower, base.upper, base.integer, base.week))
            self._rows.append((base.row_lower, base.row_upper))
            self._entries.append((base.row, base.column, base.value))

    def columns(
        self,
        shape: Shape,
        lower: ArrayLike = 0.0,
        upper: ArrayLike = np.inf,
        gain: ArrayLike = 0.0,
        integer: ArrayLike = False,
        week: ArrayLike = NO_WEEK,
    ) -> Ints:
        return _append(self._columns, shape, gain, lower, upper, integer, week)

    def rows(self, shape: Shape, lower: ArrayLike = -np.inf, upper: ArrayLike = np.inf) -> Ints:
        return _append(self._rows, shape, lower, upper)

    def put(self, rows: ArrayLike, columns: ArrayLike, values: ArrayLike = 1.0) -> None:
        """Add to entries of the matrix. The three are broadcast together."""
        row, column, value = np.broadcast_arrays(rows, columns, values)
        used = value != 0
        self._entries.append((row[used], column[used], value[used]))

    def earn(self, columns: Ints, amounts: Floats) -> None:
        """Add to the gains of columns, none of which is named twice."""
        self._gains.append((columns, amounts))

    def build(self) -> Program:
        gain, lower, upper, integer, week = _join(self._columns)
        for columns, amounts in self._gains:
            gain[columns] += amounts
        row_lower, row_upper = _join(self._rows)
        row, column, value = _join(self._entries)
        order = np.argsort(column * len(row_lower) + row, kind="stable")
        row, column = row[order], column[order]
        first = np.flatnonzero(np.diff(row, prepend=-1) | np.diff(column, prepend=-1))
        value = np.add.reduceat(value[order], first)
        kept = np.abs(value) > 1e-9  # what is left of terms that cancel would ruin the scaling
        first, value = first[kept], value[kept]
        return Program(
            gain, lower, upper, integer > 0, week.astype(np.int64), row_lower, row_upper, row[first],
            column[first], value.astype(float), self.constant,
        )  # fmt: skip


def _append(blocks: list[tuple[np.ndarray, ...]], shape: Shape, *fields: ArrayLike) -> Ints:
    start = sum(len(block[0]) for block in blocks)
    blocks.append(tuple(np.broadcast_to(np.asarray(each, dtype=float), shape).ravel() for each in fields))
    return np.arange(start, start + len(blocks[-1][0])).reshape(shape)


def _join(blocks: list[tuple[np.ndarray, ...]]) -> list[np.ndarray]:
    return [np.concatenate(field) for field in zip(*blocks, strict=True)]


def _set(array: Floats, indices: Ints, values: ArrayLike) -> Floats:
    copy = array.copy()
    copy[indices] = values
    return copy


def _add_up(indices: Ints, amounts: Floats, size: int) -> Floats:
    return np.bincount(indices, amounts, size).astype(float, copy=False)
