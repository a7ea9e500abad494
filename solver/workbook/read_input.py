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
from solver.workbook.extract.other_sheets import report_other_sheets, set_aside_namesakes
from solver.workbook.extract.settings_sheet import named_currency, read_settings
from solver.workbook.extract.sheets import titles_of
from solver.workbook.extract.table import read_table
from solver.workbook.extract.translation import translate_titles
from solver.workbook.findings import Finding, RefusedError, Report, Severity, refusal
from solver.workbook.formats.book import Book, open_book
from solver.workbook.formats.cells import WithUnit
from solver.workbook.history.read import read_history_sheet
from solver.workbook.meanings import NAME_LISTS, Meanings
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.tables import Tables
from solver.workbook.tables.edits import with_table, without_rows
from solver.workbook.text.names import fold, squeezed
from solver.workbook.text.units import ROUBLE, currencies_in, currency_code
from solver.workbook.validate.case import Checked, check_tables
from solver.workbook.validate.cell_rules import check_row_limit

_DATES = ("start_date", "end_date")
_PLAN_SHEETS = {
    "summary", "prices", "production", "purchases", "sales", "shipments",
    "сводка", "итоги", "цены", "выпуск", "производство", "закупки", "продажи", "отгрузки", "перевозки",
}  # fmt: skip


def read_input(path: str | os.PathLike[str]) -> Checked:
    """Whatever is wrong with the file comes back as findings."""
    try:
        with without_collection():
            return check_tables(_read_tables(open_book(path), Meanings.load()))
    except RefusedError as error:
        return Checked(Tables.blank(), None, error.findings, opened=False)


def _read_tables(book: Book, meanings: Meanings) -> Tables:
    _refuse_other_workbooks(book)
    report = Report()
    set_aside_namesakes(book, report)
    translate_titles(book, meanings, report)
    currency = _currency(book, meanings, report)
    tables = with_table(Tables.blank(), read_settings(book, report, currency, meanings))
    start, end = (day if isinstance(day := tables.setting(key), dt.date) else None for key in _DATES)
    read = partial(read_table, start=start, end=end, is_used=partial(_is_used, book), meanings=meanings)
    # Those that list names come before those that use them.
    for key in dict.fromkeys([*NAME_LISTS, *list(SHEETS)[1:]]):
        known = {home: tables.names(home) for home in NAME_LISTS}
        reading = read_history_sheet if SHEETS[key].history else read
        table = reading(book, SHEETS[key], known, report, currency=currency)
        check_row_limit(table)
        blank = {at for at, row in enumerate(table.rows) if row[0] is None and row.count(None) == len(row)}
        tables = with_table(tables, without_rows(table, blank))
    report_other_sheets(book, tables, report)
    remarks = tuple(map(meanings.quieted, report.findings()))
    has_titles = any(table.header_row for table in tables.sheets.values())
    return replace(
        tables, remarks=remarks, has_formulas=book.has_formulas, has_extras=bool(remarks) or has_titles
    )


@contextlib.contextmanager
def without_collection() -> Iterator[None]:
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


def _rows_of(book: Book, key: str) -> Iterator[list[Any]]:
    """A sheet that can't be read is reported in its own turn."""
    for title in titles_of(book, SHEETS[key]):
        with contextlib.suppress(RefusedError):
            yield from book.grid(title).rows


def _currency(book: Book, meanings: Meanings, report: Report) -> str:
    """That of the Currency setting. Else the rouble, unless the settings and the products name another."""
    if label := named_currency(book, meanings):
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
    """Whether a name stands among other names in a row that uses names."""
    wanted = fold(name)
    for key in ("demand", "lots", "in_transit", "recipes", "orders"):
        for cells in _rows_of(book, key):
            texts = [fold(cell) for cell in cells if cell and isinstance(cell, str)]
            if wanted in texts and (
                len(set(texts)) > 1 or (key == "in_transit" and len(cells) - cells.count("") > 2)
            ):
                return True
    return False
