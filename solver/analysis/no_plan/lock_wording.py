"""How a cause names rows of the Locks sheet, and how it asks for one to be changed."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable

from solver.analysis.no_plan.causes import Cause
from solver.analysis.remedy import Change, Field
from solver.language import Message, msg
from solver.model.case import Lock
from solver.model.replay import Rule


def lock_change(lock: Lock, value: float | None) -> Change:
    if value is None:
        text = msg("On the Locks sheet, delete row {row}.", row=lock.row)
    else:
        text = msg(
            "On the Locks sheet, change the Value in row {row} from {old:,.12g} "
            "to {new:,.12g}, or delete the row.",
            row=lock.row, old=lock.value, new=value,
        )  # fmt: skip
    return Change(text, Field.LOCK, value, lock=lock)


def lock_cause(
    rule: Rule,
    problem: Message,
    changes: Iterable[Change],
    date: dt.date | None = None,
    amount: float | None = None,
    others: Iterable[Lock] = (),
) -> Cause:
    """`others` are locks that share the blame but may stay as they are."""
    changes = tuple(changes)
    rows = sorted({lock.row for lock in (*others, *(change.lock for change in changes)) if lock})
    if len(rows) == 1:
        problem = msg("Locks, row {row}: {problem}", row=rows[0], problem=problem)
    else:
        problem = msg("Locks, rows {rows}: {problem}", rows=_ranges(rows), problem=problem)
    return Cause(rule, problem, changes, date, amount, lock_rows=tuple(rows))


def _ranges(rows: list[int]) -> str:
    """Such as "2, 3, 7–12"."""
    runs: list[list[int]] = []
    for row in rows:
        if not runs or runs[-1][-1] != row - 1:
            runs.append([])
        runs[-1].append(row)
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 2 else ", ".join(map(str, run)) for run in runs)
