"""Reads an input workbook into tables and checks them."""

from __future__ import annotations

import contextlib
import datetime as dt
import gc
import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from solver.language import msg
from solver.workbook.extract.labels import likely_name
from solver.workbook.extract.settings_sheet import named_currency, read_settings
from solver.workbook.extract.sheets import titles_of, unknown_titles
from solver.workbook.extract.table import lacking_columns, read_table
from solver.workbook.findings import Finding, Position, RefusedError, Report, Severity, refusal
from solver.workbook.formats.book import Book, open_book
from solver.workbook.formats.cells import WithUnit, spoken
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.tables import Tables
from solver.workbook.tables.edits import with_table, without_rows
from solver.workbook.text.names import fold, squeezed, with_suggestion
from solver.workbook.text.units import ROUBLE, currencies_in, currency_code
from solver.workbook.validate.case import Checked, check_tables
from solver.workbook.validate.cell_rules import check_row_limit

# Those that list names come before those that use them.
_LISTS = tuple(key for key in SHEETS if key in ("products", "timber", "regions", "nodes", "machines"))
_PLAN_SHEETS = {
    "summary", "prices", "production", "purchases", "sales", "shipments",
    "сводка", "итоги", "цены", "выпуск", "производство", "закупки", "продажи", "отгрузки", "перевозки",
}  # fmt: skip


def read_input(path: str | os.PathLike[str]) -> Checked:
    """Whatever is wrong with the file comes back as findings."""
    try:
        book = open_book(path)
        _refuse_other_workbooks(book)
        with _without_collection():
            return check_tables(_read_tables(book))
    except RefusedError as error:
        return Checked(Tables.blank(), None, error.findings, opened=False)


def _read_tables(book: Book) -> Tables:
    report = Report()
    _set_aside_namesakes(book, report)
    book_currency = _currency(book, report)
    tables = with_table(Tables.blank(), read_settings(book, report, book_currency))
    start = next((value for key, value in tables["settings"].rows if key == "start_date"), None)
    start = start if isinstance(start, dt.date) else None
    is_used = partial(_is_used, book)
    for key in dict.fromkeys([*_LISTS, *list(SHEETS)[1:]]):
        known = {home: tables.names(home) for home in _LISTS}
        table = read_table(
            book, SHEETS[key], known, report, currency=book_currency, start=start, is_used=is_used
        )
        check_row_limit(table)
        blank = {at for at, row in enumerate(table.rows) if row[-1] is None and row.count(None) == len(row)}
        tables = with_table(tables, without_rows(table, blank))
    _report_other_sheets(book, report)
    remarks = report.findings()
    has_titles = any(table.header_row for table in tables.sheets.values())
    return replace(
        tables, remarks=remarks, has_formulas=book.has_formulas, has_extras=bool(remarks) or has_titles
    )


@contextlib.contextmanager
def _without_collection() -> Iterator[None]:
    """Millions of new rows make the cycle collector walk them over and over, to find no garbage."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _refuse_other_workbooks(book: Book) -> None:
    found = [key for key, sheet in SHEETS.items() if titles_of(book, sheet)]
    if not {"settings", "products"} & set(found) and len(_PLAN_SHEETS & set(map(squeezed, book.titles))) >= 3:
        raise refusal(
            msg("This workbook is a plan, not an input. Choose the input workbook that it was made from.")
        )


def _set_aside_namesakes(book: Book, report: Report) -> None:
    """A planner may have had a sheet called Orders before the input had one."""
    for sheet in (sheet for sheet in SHEETS.values() if sheet.extra):
        for title in titles_of(book, sheet):
            try:
                grid = book.grid(title)
            except RefusedError as error:
                reason = error.findings[0].message
            else:
                if not (lacking := lacking_columns(grid, sheet)):
                    continue
                if all(cells.count("") == len(cells) for cells in grid.rows):
                    book.set_aside(title)
                    continue
                reason = msg(
                    "To be read as {sheet}, it needs these columns: {columns}.",
                    sheet=spoken(sheet.name), columns=spoken(*(column.name for column in lacking)),
                )  # fmt: skip
            message = msg("This sheet was left out. {reason}", reason=reason)
            report.add(Finding(Severity.WARNING, message, title, position=Position(sheet.key)))
            book.set_aside(title)


def _rows_of(book: Book, key: str) -> Iterator[list[Any]]:
    """A sheet that can't be read is reported in its own turn."""
    for title in titles_of(book, SHEETS[key]):
        with contextlib.suppress(RefusedError):
            yield from book.grid(title).rows


def _currency(book: Book, report: Report) -> str:
    """That of the Currency setting. Else the rouble, unless the settings and the products name another."""
    if label := named_currency(book):
        return currency_code(label)
    in_settings, in_products = (
        {code for cells in _rows_of(book, key) for cell in cells for code in currencies_in(_words_in(cell))}
        for key in ("settings", "products")
    )
    if len(in_settings) != 1 or in_settings != in_products or ROUBLE in in_settings:
        return ROUBLE
    currency = in_settings.pop()
    message = msg(
        "The workbook is in {currency}. Amounts that name no currency are taken to be in it too.",
        currency=currency,
    )
    report.add(Finding(Severity.WARNING, message))
    return currency


def _words_in(cell: Any) -> str:
    return cell.shown.unit if isinstance(cell, WithUnit) else cell if isinstance(cell, str) else ""


def _is_used(book: Book, name: str) -> bool:
    """Whether a name stands among other names in a row of demand, lots or arrivals."""
    wanted = fold(name)
    for key in ("demand", "lots", "in_transit"):
        for cells in _rows_of(book, key):
            texts = [fold(cell) for cell in cells if cell and isinstance(cell, str)]
            if wanted in texts and (
                len(set(texts)) > 1 or (key == "in_transit" and len(cells) - cells.count("") > 2)
            ):
                return True
    return False


def _report_other_sheets(book: Book, report: Report) -> None:
    absent = [sheet for sheet in SHEETS.values() if not titles_of(book, sheet)]
    for title in unknown_titles(book):
        likely = likely_name(title, [sheet.name for sheet in absent])
        meant = next((sheet for sheet in absent if likely in sheet.name.spellings), None)
        message = with_suggestion(msg("This sheet is not part of the input and was left out."), likely)
        severity = Severity.WARNING if likely else Severity.NOTE
        report.add(Finding(severity, message, title, position=Position(meant.key) if meant else None))
