"""Makes in the input tables the changes that an analysis advises."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from gui.document.locks import with_locks, without_locks
from solver.analysis.remedy import Change, Field
from solver.model.case import Case
from solver.workbook.findings import Position
from solver.workbook.schema.inputs import SETTINGS
from solver.workbook.tables import Tables, edits


def position_of(tables: Tables, case: Case, change: Change) -> Position:
    """The cell to change. Its row is past the end if one must be added."""
    key, name = change.field.sheet, change.field.key
    table = tables[key]
    if key == "settings":
        return Position(key, list(SETTINGS).index(name), 1)
    if change.lock:
        rows = (row for row in range(len(table.rows)) if table.row_number(row) == change.lock.row)
        return Position(key, next(rows, None), table.sheet.index("value"))
    if change.field is Field.IN_TRANSIT:
        return Position(key, len(table.rows), 0)
    if change.field is Field.CALENDAR_WAREHOUSE:
        first = case.horizon.date(change.days[0])
    else:
        first = getattr(case, key).names[change.item]
    # An order with no name goes by its row number.
    firsts = [str(table.row_number(n)) if row[0] is None else row[0] for n, row in enumerate(table.rows)]
    return Position(key, firsts.index(first) if first in firsts else len(firsts), table.sheet.index(name))


def with_changes(tables: Tables, case: Case, changes: Iterable[Change]) -> Tables:
    """`case` is the one that the tables give."""
    for change in changes:
        # Two causes may raise the same limit; the changed case knows which value stands.
        case = change.apply(case)
        tables = _with_change(tables, case, change)
    return tables


def _with_change(tables: Tables, case: Case, change: Change) -> Tables:
    field, value = change.field, change.value
    if change.lock or value is None:
        locks = [change.lock] if change.lock else []
        kept = [] if value is None else [replace(lock, value=value) for lock in locks]
        return with_locks(without_locks(tables, case, locks), case, kept)
    if field is Field.IN_TRANSIT:
        arrival = {"timber": case.timber.names[change.item or 0], "volume": value}
        return edits.add_records(
            tables, "in_transit", [{"date": case.horizon.date(d), **arrival} for d in change.days]
        )
    if field is Field.CALENDAR_WAREHOUSE:
        for day in change.days:
            key, row, column = position_of(tables, case, replace(change, days=(day,)))
            cells = {
                (row or 0, 0): case.horizon.date(day),
                (row or 0, column or 0): case.warehouse_capacity[day],
            }
            tables = edits.set_cells(tables, key, cells)
        return tables
    key, row, column = position_of(tables, case, change)
    if row == len(tables[key].rows):  # renamed or deleted since
        return tables
    if field.only_rises:
        value = max(value, tables.setting(field.key) or 0.0)
    return edits.set_cells(tables, key, {(row or 0, column or 0): value})
