"""A handout as a sheet that prints on one or two pages."""

from __future__ import annotations

from dataclasses import replace

from openpyxl.utils import get_column_letter

from solver.model.handout import Handout
from solver.model.report import Entry, Kind, Table, format_cell
from solver.workbook.plan import names
from solver.workbook.plan.book import ACCENT, Book, Sheet, Style
from solver.workbook.plan.layout import (
    HEADER,
    LINE,
    NOTE,
    TITLE,
    add_text,
    body_look,
    lines,
    set_printing,
    set_widths,
)

_NARROWEST, _WIDEST_TEXT, _WIDEST_FIRST = 12.5, 18, 28  # characters
_HEADLINE = Style(bold=True, size=18, colour=ACCENT)
_WARNING = Style(bold=True, colour="7A1F00", fill="FDF0C8", wrap=True)


def add_handout(book: Book, handout: Handout) -> None:
    sheet, widths = book.add_sheet(names.THIS_WEEK.render(book.language)), _widths(book, handout)
    sheet.add_row([(handout.title, Kind.TEXT, _HEADLINE)], 2 * LINE)
    add_text(sheet, handout.subtitle, NOTE, widths)
    for warning in handout.warnings:
        add_text(sheet, warning, _WARNING, widths)
    for table in handout.sections:
        sheet.add_row(height=LINE / 2)
        _add_section(sheet, table, widths)
    sheet.add_row(height=LINE / 2)
    for text in handout.footer:
        add_text(sheet, text, NOTE, widths)
    set_widths(sheet, widths)
    set_printing(sheet, 0)
    sheet.frame.page_setup.fitToHeight = 2
    sheet.frame.print_area = f"A1:{get_column_letter(len(widths))}{len(sheet.rows)}"


def _widths(book: Book, handout: Handout) -> list[float]:
    """The tables share the columns. Long text wraps, but a figure that doesn't fit would show as ####."""
    widths = [_NARROWEST] * max(len(table.columns) for table in handout.sections)
    for table in handout.sections:
        for place, column in enumerate(table.columns):
            words = format_cell(column.title, Kind.TEXT, book.language).split()
            widths[place] = max([widths[place], *(len(word) + 4 for word in words)])
        for row in table.rows:
            for place, (cell, column) in enumerate(zip(row, table.columns, strict=True)):
                needed = len(format_cell(cell, column.kind, book.language)) + 2.5
                if column.kind is Kind.TEXT:
                    needed = min(needed * 1.1, _WIDEST_TEXT if place else _WIDEST_FIRST)
                widths[place] = max(widths[place], needed)
    return widths


def _add_section(sheet: Sheet, table: Table, widths: list[float]) -> None:
    def add(cells: list[tuple[Entry, Kind, Style]]) -> None:
        texts = (
            format_cell(cell, kind, sheet.book.language) if look.wrap else "" for cell, kind, look in cells
        )
        sheet.add_row(cells, LINE * max(map(lines, texts, (width - 1 for width in widths))) + 1)

    sheet.add_row([(table.title, Kind.TEXT, TITLE)], LINE + 5)
    if table.note:
        add_text(sheet, table.note, NOTE, widths)
    looks = [replace(body_look(column.kind), wrap=column.kind is Kind.TEXT) for column in table.columns]
    if table.rows:
        headers = (replace(HEADER, align=look.align, indent=look.indent) for look in looks)
        add([(column.title, Kind.TEXT, look) for column, look in zip(table.columns, headers, strict=True)])
    for row in table.rows:
        add([(cell, column.kind, look) for cell, column, look in zip(row, table.columns, looks, strict=True)])
