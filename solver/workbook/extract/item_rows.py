"""Norms, or prices, kept with a row for each timber or product in place of a column."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace

from solver.language import msg
from solver.workbook.extract.sheets import Voice
from solver.workbook.findings import Severity
from solver.workbook.formats.cells import Cell, Unreadable, plain_text, quoted, spoken
from solver.workbook.schema.common import also
from solver.workbook.schema.fields import Kind, Sheet
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.tables import Layout, Row, Table
from solver.workbook.text.names import NameIndex, fold


def as_rows(sheet: Sheet) -> Sheet | None:
    """The sheet with two more columns in place of its items: whose figure it is, and the figure."""
    if not sheet.items or sheet.items.refers not in SHEETS or any(c.numeric for c in sheet.columns):
        return None
    whose = replace(SHEETS[sheet.items.refers].columns[0], key="whose", refers=sheet.items.refers)
    figure = replace(sheet.items, refers="", required=True)
    if sheet.key == "norms":
        whose = also(whose, "Material", "Raw material", "Материал", "Компонент")
        figure = also(figure, "Consumption", "Usage", "Quantity", "Volume", "Value", "Количество", "Кол-во",
                      "Объём", "Значение", "Норматив", "m3 per unit")  # fmt: skip
    return replace(sheet, columns=(*sheet.columns, whose, figure), items=None)


def in_columns(table: Table, sheet: Sheet, names: NameIndex, voice: Voice) -> Table:
    """From a table in the shape of `as_rows` to one in the sheet's own."""
    own = len(sheet.columns)
    items: dict[str, int] = {}  # each with its first row
    groups: dict[Row, dict[str, int]] = {}
    rows = list(table.rows)
    for at, row in enumerate(rows):
        name, key = row[own], tuple(fold(cell) if isinstance(cell, str) else cell for cell in row[:own])
        if not isinstance(name, str):
            blank = msg("{column} is blank. Fill it in.", column=spoken(table.sheet.columns[own].name))
            fault = Unreadable(plain_text(row[0]), name.problem if isinstance(name, Unreadable) else blank)
            rows[at] = (replace(fault, cell=table.address(at, own)), *row[1:])
            groups[rows[at][:own]] = {"": at}
            continue
        item = name if (place := names.find(name)) is None else names.names[place]
        items.setdefault(item, at)
        group = groups.setdefault(key, {})
        if item in group:
            problem = msg(
                '"{value}" is a duplicate of row {row}. Delete or change one of the two.',
                value=quoted(name), row=table.row_number(group[item]),
            )  # fmt: skip
            rows[at] = (*row[:-1], Unreadable(plain_text(row[-1]), problem))
        group[item] = at

    def layout(lines: dict[str, int], column: int) -> Layout:
        spot = table.layouts[0][column]
        spots = (spot and (table.row_number(lines[i]) - 1, spot[1]) if i in lines else None for i in items)
        return (*table.layouts[0][:own], *spots)

    firsts = [min(group.values()) for group in groups.values()]
    wide = [
        [*rows[first][:own], *(rows[group[item]][-1] if item in group else None for item in items)]
        for first, group in zip(firsts, groups.values(), strict=True)
    ]
    if sheet.key == "norms" and (kept := _keep_earlier_norms(wide, sheet)):
        message = msg(
            "A dated row changes only its own timber, and the product's other norms stay. "
            "To end one, give it a row with 0."
        )
        voice.say(Severity.WARNING, table.address(firsts[kept[0]], 0), message)
    return replace(
        table,
        sheet=sheet,
        rows=tuple(map(tuple, wide)),
        items=tuple(items),
        origins=tuple((table.row_number(first), number) for number, first in enumerate(firsts, 1)),
        layouts=(layout(items, own), *(layout(group, own + 1) for group in groups.values())),
    )


def _keep_earlier_norms(rows: list[list[Cell]], sheet: Sheet) -> list[int]:
    """In columns, a dated row replaces all of its product's norms. Returns the rows that were filled in."""
    date = next(place for place, column in enumerate(sheet.columns) if column.kind is Kind.DATE)
    days = [day if isinstance(day := row[date], dt.date) else dt.date.min for row in rows]
    latest: dict[str, list[Cell]] = {}
    filled = []
    for at in sorted(range(len(rows)), key=days.__getitem__):
        row, product = rows[at], fold(plain_text(rows[at][0]))
        for place in range(len(sheet.columns), len(row)):
            if row[place] is None and product in latest and latest[product][place]:
                row[place] = latest[product][place]
                filled.append(at)
        latest[product] = row
    return filled
