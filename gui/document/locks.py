"""Between the locks on a plan's pages, which count in that plan's case, and rows of the Locks sheet."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence

from solver.model.case import Case, Lock, LockKind
from solver.workbook.facts import lockable
from solver.workbook.tables import Tables, edits
from solver.workbook.text.names import NameIndex


def _rows(tables: Tables, case: Case) -> Iterator[tuple[int, Lock]]:
    """The rows that name something in the case. The sheet may have been edited since it was made."""
    sheet = tables["locks"]
    indexes: dict[LockKind, NameIndex] = {}
    for row, record in enumerate(sheet.records()):
        if record["kind"] not in tuple(LockKind) or not isinstance(record["value"], float):
            continue
        kind, date = LockKind(record["kind"]), record["date"]
        if kind not in indexes:
            indexes[kind] = NameIndex(lockable(case, kind))
        item = indexes[kind].find(str(record["item"]))
        day = case.horizon.day(date) if isinstance(date, dt.date) and kind is not LockKind.PURCHASE else None
        if item is not None and (kind is LockKind.PURCHASE or day in range(case.horizon.days)):
            yield row, Lock(kind, item, day, record["value"], sheet.row_number(row))


def locks_in(tables: Tables, case: Case) -> list[Lock]:
    return [lock for _, lock in _rows(tables, case)]


def without_locks(tables: Tables, case: Case, locks: Sequence[Lock]) -> Tables:
    """Whatever their values."""
    places = {(lock.kind, lock.item, lock.day) for lock in locks}
    rows = [row for row, old in _rows(tables, case) if (old.kind, old.item, old.day) in places]
    return edits.remove_rows(tables, "locks", rows)


def with_locks(tables: Tables, case: Case, locks: Sequence[Lock]) -> Tables:
    """The tables with these locks in place of any others on the same things."""
    records = [
        {
            "kind": lock.kind.value,
            "item": lockable(case, lock.kind)[lock.item],
            "date": None if lock.day is None else case.horizon.date(lock.day),
            "value": float(lock.value),
        }
        for lock in locks
    ]
    return edits.add_records(without_locks(tables, case, locks), "locks", records)
