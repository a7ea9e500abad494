"""New rows of a history take the place of the old ones of the dates that they cover."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from solver.workbook.schema.fields import Sheet
from solver.workbook.schema.history import SALES_HISTORY
from solver.workbook.tables import ADDED, Row, Table, Tables
from solver.workbook.tables.edits import with_table
from solver.workbook.tables.origins import Origins
from solver.workbook.text.dates import month_end
from solver.workbook.validate.cell_rules import check_row_limit

Span = tuple[dt.date, dt.date]


def merged(tables: Tables, new: Table) -> Tables:
    """Raises RefusedError if the history grows too long."""
    old = tables[new.sheet.key]
    if not new.rows:
        return tables
    if old.rows and new.sheet.key == SALES_HISTORY.key:
        new = _like(old, new)
    stretches = list(_covered(new))
    gone = {
        span
        for span in set(_spans(old))
        if span
        and any(
            first <= span[0] + _slack(span) and span[1] - _slack(span) <= last for first, last in stretches
        )
    }
    kept = [row for row, span in zip(old.rows, _spans(old), strict=True) if span not in gone]
    table = renumbered(
        old, sorted([*kept, *new.rows], key=lambda row: _span(new.sheet, row) or (dt.date.max,) * 2)
    )
    check_row_limit(table)
    return with_table(tables, table)


def _span(sheet: Sheet, row: Row) -> Span | None:
    if isinstance(row[0], dt.date):
        return row[0], row[0]
    if sheet.key == SALES_HISTORY.key and isinstance(row[1], dt.date):
        return row[1].replace(day=1), month_end(row[1])
    return None


def _spans(table: Table) -> Iterator[Span | None]:
    return (_span(table.sheet, row) for row in table.rows)


def _slack(span: Span) -> dt.timedelta:
    """Invoices cover a month even if there are none on its first or last few days."""
    return (span[1] - span[0]) / 6


def _covered(table: Table) -> Iterator[Span]:
    """From the first date to the last, but for a stray row, whose mistyped year must not wipe out years."""
    counts = Counter(filter(None, _spans(table)))
    stretches: list[list[Span]] = []
    for span in sorted(counts):
        if not stretches or (span[0] - stretches[-1][-1][1]).days > 62:
            stretches.append([])
        stretches[-1].append(span)
    full = [each for each in stretches if sum(map(counts.__getitem__, each)) > max(2, len(table.rows) / 100)]
    yield from ((each[0][0], each[-1][1]) for each in stretches)
    if full:
        yield full[0][0][0], full[-1][-1][1]


def _like(old: Table, new: Table) -> Table:
    """One more month of a history by month may well be dated on its first day."""
    date = new.rows[0][0]
    if not (isinstance(date, dt.date) and (date.day == 1 or date == month_end(date))):
        return new
    if any(row[0] != date for row in new.rows) or any(row[0] is not None for row in old.rows):
        return new
    return replace(new, rows=tuple((None, date.replace(day=1), *row[2:]) for row in new.rows))


def renumbered(like: Table, rows: list[Row]) -> Table:
    origins = Origins((number, ADDED) for number in range(2, len(rows) + 2))
    return Table(like.sheet, tuple(rows), title=like.title, origins=origins)
