"""Exporting a plan."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from solver.language import Language, current_language, msg
from solver.model.handout import Handout
from solver.model.report import Kind, Table
from solver.model.run import Result
from solver.version import VERSION
from solver.workbook.plan import names, sheets, totals
from solver.workbook.plan import record as plan_record
from solver.workbook.plan.book import Book, Style
from solver.workbook.plan.handout import add_handout
from solver.workbook.plan.layout import add_shared_sheet, add_table_sheet
from solver.workbook.plan.months import by_month
from solver.workbook.plan.summary import add_charts, fill_summary
from solver.workbook.safe_save import explained, save_bytes
from solver.workbook.tables import Tables

_ANALYSIS_TAB = "94A4A2"


def export_plan(
    result: Result,
    path: Path,
    *,
    tables: Tables | None = None,
    input_path: Path | None = None,
    language: Language | None = None,
    extra: Sequence[Table] = (),
    this_week: Handout | None = None,
) -> None:
    """Write the plan workbook, or raise `SaveError` and leave the old file as it was.

    `tables` are those that the plan's case was made from; with them the plan opens again on its own.
    `extra` are the tables of any analyses. The workbook opens on `this_week`.
    """
    book = Book(language or current_language())
    book.frame.properties.creator = f"Timberplan {VERSION}"
    if this_week:
        add_handout(book, this_week)
    summary = book.add_sheet(names.SUMMARY.render(book.language))
    heights = fill_summary(summary, totals.summary(result, input_path.name if input_path else None))
    add_table_sheet(book, by_month(result))
    own = [*sheets.plan_sheets(result.case), *sheets.run_sheets(result)]
    written = {sheet: add_table_sheet(book, sheet.table(result)) for sheet in own}
    add_charts(summary, heights, result, written[sheets.prices], written[sheets.cash])
    _add_analyses(book, extra)
    _add_record(book, plan_record.encode(result, tables, input_path))
    with explained(path):  # openpyxl passes each sheet through a temporary file
        content = book.content()
    save_bytes(content, path, protect=[input_path])


def _add_analyses(book: Book, tables: Sequence[Table]) -> None:
    first = len(book.sheets)
    for table in tables:
        if table.sheet is None:
            add_table_sheet(book, table)
            continue
        sharing = [other for other in tables if other.sheet == table.sheet]
        if table is sharing[0]:
            add_shared_sheet(book, table.sheet, sharing)
    for sheet in book.sheets[first:]:
        sheet.frame.sheet_properties.tabColor = _ANALYSIS_TAB


def _add_record(book: Book, cells: list[str]) -> None:
    sheet = book.add_sheet(plan_record.SHEET)
    sheet.frame.sheet_state = "hidden"
    about = msg(
        "This sheet holds the plan's input data, so that Timberplan can open the plan again. "
        "Delete it before you send the plan to anyone who should not have that data."
    )
    sheet.add_row([(about, Kind.TEXT, Style())])
    for text in cells:
        sheet.add_row([(text, Kind.TEXT, Style())])
