"""Changes to the input tables. Each gives new tables and leaves the old ones as they were."""

from __future__ import annotations

import datetime as dt
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import chain, islice
from typing import Any

from solver.language import current_language
from solver.workbook.schema.inputs import SETTINGS
from solver.workbook.tables import ADDED, Table, Tables
from solver.workbook.tables.origins import Origins
from solver.workbook.text.names import NameIndex, fold
from solver.workbook.text.values import Parser

Record = Mapping[str, Any]


def set_cells(tables: Tables, key: str, values: Mapping[tuple[int, int], Any]) -> Tables:
    """Put values, or text as typed, at (row, column). Rows past the end are added."""
    old = tables[key]
    if key == "settings":
        values = {
            (row, 1): value for (row, column), value in values.items() if column == 1 and row < len(SETTINGS)
        }
    table = _filled(old, values)
    for row, column in values:
        if column == 0 and row < len(old.rows):
            tables = _renamed(tables, key, old.rows[row][0], table.rows[row][0])
    return with_table(tables, table)


def insert_rows(tables: Tables, key: str, at: int, count: int) -> Tables:
    return with_table(tables, _inserted(tables[key], at, count))


def remove_rows(tables: Tables, key: str, rows: Iterable[int]) -> Tables:
    return with_table(tables, without_rows(tables[key], set(rows)))


def set_settings(tables: Tables, **values: Any) -> Tables:
    keys = list(SETTINGS)
    return set_cells(tables, "settings", {(keys.index(key), 1): value for key, value in values.items()})


def set_records(tables: Tables, key: str, records: Iterable[Record]) -> Tables:
    """Replace a sheet's rows with records like those of `Table.records`."""
    return add_records(with_table(tables, Table(tables[key].sheet, items=tables[key].items)), key, records)


def add_records(tables: Tables, key: str, records: Iterable[Record]) -> Tables:
    table, values = tables[key], {}
    places = {column.key: place for place, column in enumerate(table.sheet.columns)}
    for row, record in enumerate(records, len(table.rows)):
        values.update({(row, places[name]): value for name, value in record.items() if name != "items"})
        if items := record.get("items"):
            table = _with_items(table, items)
            index = NameIndex(table.items)
            values.update({(row, len(places) + (index.find(n) or 0)): value for n, value in items.items()})
    return with_table(tables, _filled(table, values))


def reveal(tables: Tables, key: str, *columns: str) -> Tables:
    """Bring a sheet into sight, with these of its columns or settings."""
    table = tables[key]
    revealed = table.revealed | {table.sheet.columns[0].key, *columns}
    return replace(tables, sheets=tables.sheets | {key: replace(table, revealed=revealed)})


def shifted(table: Table, start: dt.date, weeks: int) -> Table:
    """For a plan that starts so many weeks later: past rows are gone, and weeks count from 1 again."""
    sheet = table.sheet
    if sheet.date:
        dates = (row[sheet.index(sheet.date)] for row in table.rows)
        table = without_rows(
            table, {at for at, d in enumerate(dates) if isinstance(d, dt.date) and d < start}
        )
    if sheet.week:
        place = sheet.index(sheet.week)
        left = {at: w - weeks for at, row in enumerate(table.rows) if isinstance(w := row[place], float)}
        table = _filled(table, {(at, place): week for at, week in left.items()})
        table = without_rows(table, {at for at, week in left.items() if week < 1})
    return table


def with_table(tables: Tables, table: Table) -> Tables:
    """Swap a table in. Lots and orders get their names, and newly listed names their columns."""
    key = table.sheet.key
    tables = replace(
        tables, sheets={**tables.sheets, key: _with_names(table) if table.sheet.numbered else table}
    )
    for other in list(tables.sheets.values()):
        if other.sheet.items and key in (other.sheet.key, other.sheet.items.refers):
            names = tables.names(other.sheet.items.refers)
            tables.sheets[other.sheet.key] = _with_items(_without_idle_items(other, names), names)
    return tables


def without_rows(table: Table, rows: set[int]) -> Table:
    if not rows:
        return table
    kept = [row for row in range(len(table.rows)) if row not in rows]
    return replace(
        table,
        rows=tuple(table.rows[row] for row in kept),
        origins=Origins(table.origins[row] for row in kept),
    )


def _inserted(table: Table, at: int, count: int) -> Table:
    if count <= 0:
        return table
    last = max((number for number, _ in table.origins), default=table.header_row + 1)
    origins = tuple((last + 1 + step, ADDED) for step in range(count))
    return replace(
        table,
        rows=table.rows[:at] + ((None,) * table.width,) * count + table.rows[at:],
        origins=Origins(chain(islice(table.origins, at), origins, islice(table.origins, at, None))),
        problem=None,
    )


def _filled(table: Table, values: Mapping[tuple[int, int], Any]) -> Table:
    length = max((row + 1 for row, _ in values), default=0)
    table = _inserted(table, len(table.rows), length - len(table.rows))
    by_column: dict[int, dict[int, Any]] = defaultdict(dict)
    for (row, column), value in values.items():
        if column < table.width:
            by_column[column][row] = value
    russian = current_language() == "ru"
    changed = {row: list(table.rows[row]) for row in {row for row, _ in values}}
    for column, typed in by_column.items():
        # What the window shows is in the language's own style, so what is typed there is too.
        parser = Parser(list(typed.values()), mark="," if russian else ".", order="day" if russian else None)
        for row, value in typed.items():
            changed[row][column] = parser.parse(value, table.column_at(row, column))
    rows = list(table.rows)
    for row, cells in changed.items():
        rows[row] = tuple(cells)
    return replace(table, rows=tuple(rows), problem=None if values else table.problem)


def _with_names(table: Table) -> Table:
    """A row with no name takes its row number for good, so locks and plans keep pointing at it."""
    unnamed = [at for at, row in enumerate(table.rows) if row[0] is None and row.count(None) < len(row)]
    if not unnamed:
        return table
    rows, taken = list(table.rows), {row[0] for row in table.rows}
    for at in unnamed:
        name = str(table.row_number(at))
        while name in taken:
            name += "'"
        rows[at] = (name, *rows[at][1:])
    return replace(table, rows=tuple(rows))


def _renamed(tables: Tables, key: str, old: object, new: object) -> Tables:
    """Headers can't be edited, so they follow the name that they stand for."""
    if not (isinstance(old, str) and isinstance(new, str)):
        return tables
    sheets = dict(tables.sheets)
    for table in tables.sheets.values():
        if not table.sheet.items or table.sheet.items.refers != key:
            continue
        is_copy = [fold(name) for name in tables.names(key)].count(fold(old)) > 1
        if not is_copy and NameIndex(table.items).find(new) is None:
            items = tuple(new if fold(item) == fold(old) else item for item in table.items)
            sheets[table.sheet.key] = replace(table, items=items)
    return replace(tables, sheets=sheets)


def _with_items(table: Table, names: Iterable[str]) -> Table:
    index = NameIndex(table.items)
    new = tuple({fold(name): name for name in names if index.find(name) is None}.values())
    if not new:
        return table
    blanks = (None,) * len(new)
    return replace(
        table,
        items=table.items + new,
        rows=tuple(row + blanks for row in table.rows),
        layouts=tuple(layout + blanks for layout in table.layouts),
    )


def _without_idle_items(table: Table, names: Iterable[str]) -> Table:
    """Drop the empty columns of names that are no longer listed."""
    index, own = NameIndex(names), len(table.sheet.columns)
    kept = [
        column
        for column in range(table.width)
        if column < own
        or index.find(table.items[column - own]) is not None
        or any(row[column] is not None for row in table.rows)
    ]
    if len(kept) == table.width:
        return table
    return replace(
        table,
        items=tuple(table.items[column - own] for column in kept[own:]),
        rows=tuple(tuple(row[column] for column in kept) for row in table.rows),
        layouts=tuple(tuple(layout[column] for column in kept) for layout in table.layouts),
    )
