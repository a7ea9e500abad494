"""The rules about lots and the yard."""

from __future__ import annotations

import numpy as np

from solver.model.case import WEEK, Case, Ints
from solver.planning.columns import Columns, lot_units
from solver.planning.program import Builder


def stock_balance(builder: Builder, case: Case, columns: Columns) -> Ints:
    """A tail day with no use given takes the mean of the last seven days."""
    days = case.horizon.days
    follows = np.isnan(case.timber.tail_use)
    given = case.in_transit.copy()
    given[:, 0] += case.timber.opening_stock
    given[:, days:] -= np.where(follows, 0.0, case.timber.tail_use)[:, None]
    rows = builder.rows(given.shape, given, given)
    builder.put(rows, columns.stock)
    builder.put(rows[:, 1:], columns.stock[:, :-1], -1.0)
    builder.put(rows[:, None, :days], columns.runs, case.norms)
    _subtract_arrivals(builder, case, columns, rows)
    share = case.norms[follows][:, None, :, -WEEK:] / min(WEEK, days)
    builder.put(rows[follows, days:][:, :, None, None], columns.runs[:, -WEEK:], share)
    return rows


def timber_on_hand(builder: Builder, case: Case, columns: Columns) -> Ints:
    """Use within yesterday's stock, in its sparser form: today's arrivals are still there at night."""
    days = case.horizon.days
    rows = builder.rows((len(case.timber.names), days), lower=case.in_transit[:, :days])
    builder.put(rows, columns.stock[:, :days])
    _subtract_arrivals(builder, case, columns, rows)
    return rows


def warehouse(builder: Builder, case: Case, columns: Columns) -> Ints:
    rows = builder.rows(case.horizon.stock_days, upper=case.warehouse_capacity)
    builder.put(rows, columns.stock)
    return rows


def _subtract_arrivals(builder: Builder, case: Case, columns: Columns, rows: Ints) -> None:
    lots = case.lots
    due = lots.arrival < rows.shape[1]
    builder.put(rows[lots.timber[due], lots.arrival[due]], columns.bought[due], -lot_units(case)[due])
