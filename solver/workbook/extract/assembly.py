"""Lays read columns out as a table of the schema, unfolding a demand grid into rows."""

from __future__ import annotations

import datetime as dt
from collections.abc import Mapping
from dataclasses import replace

from solver.workbook.extract.body import Body
from solver.workbook.extract.columns import Taken
from solver.workbook.extract.conversion import Converter
from solver.workbook.extract.grid_keys import day_of_week, split_grid_key
from solver.workbook.formats.cells import Cell, Unreadable, address, plain_text
from solver.workbook.schema.fields import Sheet
from solver.workbook.tables import Spot, Table
from solver.workbook.text.names import NameIndex
from solver.workbook.text.values import week_number

Folded = list[tuple[Taken, list[Cell]]]  # the columns of a grid


def assemble(
    body: Body, values: list[list[Cell]], sheet: Sheet, known: Mapping[str, NameIndex], converter: Converter
) -> Table:
    items = tuple(column.heading.item for column in body.taken if column.heading.item)
    own, is_grid = len(sheet.columns), any(column.heading.keys for column in body.taken)
    columns: list[list[Cell]] = [[None] * len(body.lines)] * (own + len(items))
    spots: list[Spot | None] = [None] * len(columns)
    folded: Folded = []
    keys = {column.label.column.key for column in body.taken}
    for column, cells, read in zip(body.taken, body.cells, values, strict=True):
        key = column.label.column.key
        if is_grid and key == "demand":
            folded.append((column, read))
            continue
        if sheet.key == "demand" and key == "week" and "date" not in keys and not _has_weeks(read, sheet):
            # A Week column that names each week by a date is the Date column.
            dates = converter.parser(cells).parse_all(cells, sheet.columns[sheet.index("date")])
            if any(isinstance(value, dt.date) for value in dates):
                key, read = "date", dates
        place = spots.index(None, own) if column.heading.item else sheet.index(key)
        columns[place], spots[place] = read, (None, column.heading.place)
    origins = tuple((line + 1, 0) for line in body.lines)
    table = Table(sheet, tuple(zip(*columns, strict=True)), items, body.grid.title, origins, (tuple(spots),))
    return _unfolded(table, folded, known, converter) if is_grid else table


def _has_weeks(values: list[Cell], sheet: Sheet) -> bool:
    most = sheet.columns[sheet.index("week")].high
    return any(isinstance(value, float) and value <= most for value in values)


def _unfolded(stubs: Table, folded: Folded, known: Mapping[str, NameIndex], converter: Converter) -> Table:
    """A row for each filled cell of the grid, with what its header says of it."""
    sheet, last = stubs.sheet, stubs.width - 1
    cells = {
        at: split_grid_key(column.heading.tiers[at], key, known)
        for column, _ in folded
        for key, at in column.heading.keys.items()
    }
    parser = converter.parser([cell for cell, _ in cells.values()])
    in_header = {sheet.index(key) for column, _ in folded for key in column.heading.keys}
    layouts, headed = [], []
    for column, _ in folded:
        layout, given = [*stubs.layouts[0][:last], (None, column.heading.place)], dict[int, Cell]()
        for key, at in column.heading.keys.items():
            cell, rest = cells[at]
            week = week_number(plain_text(cell)) if key == "week" else None
            place = sheet.index("date" if key == "week" and week is None else key)
            value = parser.parse(cell, sheet.columns[place])
            given[place] = replace(value, cell=address(*at)) if isinstance(value, Unreadable) else value
            layout[place] = at
            if week and converter.start and (day := day_of_week(rest, week, converter.start)):
                given[sheet.index("date")], layout[sheet.index("date")] = day, at
        if column.problem:
            given = dict.fromkeys(
                in_header, Unreadable(column.heading.text, column.problem, column.header_cell)
            )
        layouts.append(tuple(layout))
        headed.append(given)
    rows, origins = [], []
    for row, stub in enumerate(stubs.rows):
        for index, (_, figures) in enumerate(folded):
            if figures[row] is not None:
                rows.append((*(headed[index].get(place, stub[place]) for place in range(last)), figures[row]))
                origins.append((stubs.row_number(row), index))
    return replace(stubs, rows=tuple(rows), origins=tuple(origins), layouts=tuple(layouts))
