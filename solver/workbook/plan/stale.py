"""Finds the figures of a plan workbook that no longer follow from its decisions."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache
from typing import Any

from solver.language import Message, msg
from solver.model.case import Case
from solver.model.report import DECIMALS, Kind
from solver.model.report import Table as Fresh
from solver.model.run import Result
from solver.workbook.extract.sheets import titles_of
from solver.workbook.extract.table import read_table
from solver.workbook.findings import Finding, RefusedError, Report, Severity
from solver.workbook.formats.book import Book
from solver.workbook.formats.cells import address, figure
from solver.workbook.plan import names, sheets
from solver.workbook.plan.schema import PlanSheet, Role
from solver.workbook.plan.totals import money_totals
from solver.workbook.schema.fields import Sheet
from solver.workbook.tables import Table
from solver.workbook.text.names import fold, words
from solver.workbook.text.units import currency_code

Stale = tuple[str, float, float, Kind]  # the cell, what it holds, what it should hold, and what that is


def read_sheet(book: Book, sheet: Sheet, case: Case, report: Report) -> Table:
    known, currency = sheets.known_names(case), currency_code(case.currency)
    return read_table(book, sheet, known, report, currency=currency, start=case.horizon.start)


def summary_row(book: Book, name: Message) -> tuple[str, str, Any] | None:
    """The sheet, the address and the value of the cell beside a name in the Summary."""
    wanted = set(map(words, names.spellings(name).spellings))
    for title in titles_of(book, Sheet("summary", names.spellings(names.SUMMARY), ())):
        with suppress(RefusedError):
            for row, cells in enumerate(book.grid(title).rows):
                for column, cell in enumerate(cells[:-1]):
                    if isinstance(cell, str) and words(cell) in wanted:
                        return title, address(row, column + 1), cells[column + 1]
    return None


def stale_figures(book: Book, result: Result, read: Mapping[PlanSheet, Table]) -> list[Finding]:
    """A warning for each sheet that has some. `read` has the sheets of decisions."""
    found: dict[str, list[Stale]] = {}
    for name, value in money_totals(result):
        match summary_row(book, name):
            case (title, cell, float() | int() as held) if _differs(held, value, Kind.MONEY):
                found.setdefault(title, []).append((cell, held, value, Kind.MONEY))
    for sheet in sheets.plan_sheets(result.case):
        table = read.get(sheet) or read_sheet(book, sheet.as_read, result.case, Report())
        roles = (Role.DERIVED, Role.GIVEN) if sheet in read else (Role.DERIVED, Role.GIVEN, Role.DECISION)
        columns = [
            column
            for column in range(table.width)
            if sheet.field(column).role in roles and table.sheet.column(column).numeric
        ]
        if table.rows and columns:
            found[table.title] = list(_stale_cells(sheet, table, columns, sheet.table(result)))
    return [_warning(title, cells) for title, cells in found.items() if cells]


def _digits(kind: Kind) -> int:
    return DECIMALS[kind] + 2 * (kind is Kind.SHARE)


def _differs(held: float, value: float, kind: Kind) -> bool:
    """By more than the last digit that the export shows, so that rounded figures pass."""
    return math.isfinite(value) and abs(held - value) > 0.51 / 10 ** _digits(kind)


def _stale_cells(sheet: PlanSheet, table: Table, columns: list[int], fresh: Fresh) -> Iterator[Stale]:
    keys = sum(field.role is Role.KEY for field in sheet.fields)
    folded = cache(lambda cell: fold(cell) if isinstance(cell, str) else cell)
    rows = {tuple(map(folded, row[:keys])): row for row in fresh.rows}
    places = {folded(column.title): place for place, column in enumerate(fresh.columns)}
    titles = [*(field.title for field in sheet.fields), *map(fold, table.items)]
    pairs = [(column, places[titles[column]]) for column in columns if titles[column] in places]
    for number, row in enumerate(table.rows):
        now: Any = rows.get(tuple(map(folded, row[:keys])))
        for column, place in pairs:
            # The export leaves out an unused route or lot, whose own figures are then all 0.
            if now is None and sheet.field(column).role is Role.GIVEN:
                continue
            held, value, kind = row[column], now[place] if now else 0.0, fresh.columns[place].kind
            if isinstance(held, float) and held != value and _differs(held, value, kind):
                yield table.address(number, column), held, value, kind


def _warning(title: str, cells: list[Stale]) -> Finding:
    cell, held, value, kind = cells[0]
    digits = _digits(kind)
    message = msg(
        "This figure is stale: it is {held}, but the decisions give {value}. Stale figures on this sheet: "
        "{count:,}. They were not used.",
        held=figure(round(held, digits)), value=figure(round(value, digits)), count=len(cells),
    )  # fmt: skip
    return Finding(Severity.WARNING, message, title, cell)
