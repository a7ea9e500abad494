"""How tables stand on sheets: headers, widths, frozen panes, filters and print set-up."""

from __future__ import annotations

import datetime as dt
import math
import textwrap
from collections.abc import Sequence
from dataclasses import replace

from openpyxl.utils import get_column_letter
from openpyxl.worksheet.properties import PageSetupProperties

from solver.language import Language, Message
from solver.model.report import Entry, Figure, Kind, Table, format_cell
from solver.workbook.plan import names
from solver.workbook.plan.book import ACCENT, Book, Sheet, Style

LINE = 15  # points
_WIDEST = 72  # characters; longer text wraps
_WIDEST_SHARED = 38  # on a shared sheet, where one table's text widens the others' figures
_MOST_LINES = 20
_WIDEST_HEADER = 12
_FILTER_BUTTON = 3
_PORTRAIT = 140  # characters that fit across an upright page
_LANDSCAPE = 190  # and across a turned one, before the print gets too small
_ROWS_A_PAGE = {"portrait": 66, "landscape": 44}  # of a long table: about three quarters of full size
_MEASURED = 200  # rows of a column whose cells must be rendered to be measured

HEADER = Style(bold=True, colour="FFFFFF", fill=ACCENT, align="center", wrap=True)
TITLE = Style(bold=True, size=13, colour=ACCENT)
NOTE = Style(colour="595959", wrap=True)


def lines(text: str, width: float) -> int:
    """How many lines a text takes in a column, erring high: Cyrillic runs wider than digits."""
    return sum(len(textwrap.wrap(line, max(int(width * 0.92), 1))) or 1 for line in text.split("\n"))


def _longest(cells: Sequence[Entry]) -> list[Entry]:
    """The cells that may be a column's widest. A number that doesn't fit would show as ####."""
    if any(issubclass(each, Message | Figure) for each in set(map(type, cells))):
        return [*cells[:: len(cells) // _MEASURED + 1], *cells[-1:]]
    distinct = set(cells)
    numbers = [cell for cell in distinct if isinstance(cell, float | int) and math.isfinite(cell)]
    texts = [cell for cell in distinct if isinstance(cell, str)]
    dates = [cell for cell in distinct if isinstance(cell, dt.date)]
    return [*dates[:1], min(numbers, default=0), max(numbers, default=0), max(texts, key=len, default="")]


def _widths(table: Table, language: Language) -> list[float]:
    widths: list[float] = []
    for index, column in enumerate(table.columns):
        cells = _longest([row[index] for row in table.rows])
        widest = max((len(format_cell(cell, column.kind, language)) for cell in cells), default=0)
        title = format_cell(column.title, Kind.TEXT, language)
        header = max([min(len(title), _WIDEST_HEADER), *map(len, title.split())]) + _FILTER_BUTTON
        widths.append(min(max(widest + 1, header, 8) * 1.1 + 1, _WIDEST))
    return widths


def set_widths(sheet: Sheet, widths: Sequence[float]) -> None:
    for column, width in enumerate(widths, 1):
        sheet.frame.column_dimensions[get_column_letter(column)].width = round(width, 1)


def set_printing(sheet: Sheet, width: float) -> None:
    """A4, one page across unless that would be too small to read, with the sheet's name and page numbers."""
    frame = sheet.frame
    frame.sheet_properties.pageSetUpPr = PageSetupProperties(fitToPage=True)
    frame.page_setup.paperSize = frame.PAPERSIZE_A4
    frame.page_setup.orientation = "portrait" if width <= _PORTRAIT else "landscape"
    frame.page_setup.fitToWidth, frame.page_setup.fitToHeight = int(width // _LANDSCAPE) + 1, 0
    frame.page_margins.left = frame.page_margins.right = 0.5
    frame.page_margins.top = frame.page_margins.bottom = 0.75
    frame.page_margins.header = frame.page_margins.footer = 0.35
    frame.oddHeader.left.text, frame.oddHeader.right.text = "&A", "&F"  # type: ignore[union-attr]
    frame.oddFooter.center.text = "&P / &N"  # type: ignore[union-attr]
    frame.sheet_view.showGridLines = False


def add_text(sheet: Sheet, text: Message, look: Style, widths: Sequence[float]) -> None:
    """A paragraph across the columns."""
    depth = lines(text.render(sheet.book.language), sum(widths))
    sheet.add_row([(text, Kind.TEXT, look)], height=LINE * depth + 4)
    if len(widths) > 1:
        row = len(sheet.rows)
        sheet.frame.merged_cells.add(f"A{row}:{get_column_letter(len(widths))}{row}")


def _add_heading(sheet: Sheet, table: Table, widths: Sequence[float]) -> None:
    sheet.add_row([(table.title, Kind.TEXT, TITLE)], height=LINE + 9)
    if table.note:
        add_text(sheet, table.note, NOTE, widths)


def _add_table(sheet: Sheet, table: Table, widths: Sequence[float], filtered: bool) -> None:
    titles = [format_cell(column.title, Kind.TEXT, sheet.book.language) for column in table.columns]
    spare = 1 + _FILTER_BUTTON  # or, with no filter, the indent and the bold type
    depth = min(max(lines(title, width - spare) for title, width in zip(titles, widths, strict=False)), 5)
    looks = [body_look(column.kind) for column in table.columns]
    # A filter's button would cover the end of a header that is aligned to the right.
    headers = [
        HEADER
        if filtered and style.align == "right"
        else replace(HEADER, align=style.align, indent=style.indent)
        for style in looks
    ]
    sheet.add_row(
        [(title, Kind.TEXT, style) for title, style in zip(titles, headers, strict=True)], LINE * depth + 6
    )
    if not table.rows:
        return
    columns, depths = [], [1] * len(table.rows)
    for index, cells in enumerate(zip(*table.rows, strict=True)):
        kind, style = table.columns[index].kind, looks[index]
        if kind is Kind.TEXT and widths[index] in (_WIDEST, _WIDEST_SHARED):
            style = replace(style, wrap=True)
            texts = [format_cell(cell, kind, sheet.book.language) for cell in cells]
            needed = {text: min(lines(text, widths[index] - 2), _MOST_LINES) for text in set(texts)}
            depths = [max(depth, needed[text]) for depth, text in zip(depths, texts, strict=True)]
        columns.append((cells, kind, style))
    # LibreOffice does not fit a row to its wrapped text on loading, so the height is given.
    sheet.add_columns(columns, {row: LINE * depth for row, depth in enumerate(depths) if depth > 1})


def body_look(kind: Kind) -> Style:
    if kind is Kind.DATE:
        return Style(align="center", ruled=True)
    return Style(align="left" if kind in (Kind.TEXT, Kind.MONTH) else "right", indent=1, ruled=True)


def add_table_sheet(book: Book, table: Table) -> Sheet:
    """A sheet for one table, and further ones if it has more rows than Excel allows. Returns the first."""
    title, widths = table.title.render(book.language), _widths(table, book.language)
    sheets = []
    for part, first in enumerate(range(0, len(table.rows) or 1, names.MOST_ROWS), 1):
        sheet = book.add_sheet(names.continuation(title, part))
        if table.note:
            _add_heading(sheet, table, widths)
        header = len(sheet.rows) + 1
        _add_table(
            sheet, replace(table, rows=table.rows[first : first + names.MOST_ROWS]), widths, filtered=True
        )
        set_widths(sheet, widths)
        set_printing(sheet, sum(widths))
        if _WIDEST not in widths:  # so that no row is taller than a line
            setup = sheet.frame.page_setup
            setup.fitToHeight = math.ceil(len(sheet.rows) / _ROWS_A_PAGE[str(setup.orientation)])
        is_grid = all(column.kind is not Kind.TEXT for column in table.columns[1:])
        sheet.frame.freeze_panes = f"{'B' if is_grid else 'A'}{header + 1}"
        sheet.frame.auto_filter.ref = f"A{header}:{get_column_letter(len(widths))}{len(sheet.rows)}"
        sheet.frame.print_title_rows = f"{header}:{header}"
        if is_grid:
            sheet.frame.print_title_cols = "A:A"
        sheets.append(sheet)
    return sheets[0]


def add_shared_sheet(book: Book, title: Message, tables: Sequence[Table]) -> None:
    """Short tables one below another, each under its title."""
    each = [_widths(table, book.language) for table in tables]
    widths = [max(own[column] for own in each if column < len(own)) for column in range(max(map(len, each)))]
    widths = [min(width, _WIDEST_SHARED) for width in widths]
    sheet = book.add_sheet(title.render(book.language))
    for table in tables:
        _add_heading(sheet, table, widths)
        _add_table(sheet, table, widths, filtered=False)
        sheet.add_row()
    set_widths(sheet, widths)
    set_printing(sheet, sum(widths))
    sheet.frame.page_setup.fitToWidth = 1  # or its notes would be cut in two
