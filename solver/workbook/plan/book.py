"""A workbook that is quick to write.

openpyxl makes the frame: styles, widths, panes, filters, charts and print set-up. The cells are put
into it as ready XML, because openpyxl takes about twenty times as long over each, lxml or not,
and a large plan has half a million.
"""

from __future__ import annotations

import datetime as dt
import io
import math
import re
import zipfile
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import cast

from openpyxl import Workbook
from openpyxl.cell import Cell as ExcelCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.utils import get_column_letter, range_boundaries
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet.worksheet import Worksheet

from solver.language import Language, Message
from solver.model.report import DECIMALS, Entry, Figure, Kind, unwrap
from solver.workbook.safe_save import clean_text

ACCENT = "1F4E5F"
_RULE = Border(bottom=Side("thin", color="D9DEE1"))
_BAD_IN_SHEET_NAME = re.compile(r"[\[\]:*?/\\]")
_EMPTY_SHEET = re.compile(r"<sheetData\s*/>|<sheetData></sheetData>")
_CHART_SOURCE = re.compile(r"<(num|str)Ref><f>'(.+?)'!([$A-Z\d:]+)</f>")
_CELL_VALUE = re.compile(r"<[vt][^>]*>([^<]*)")


@dataclass(frozen=True)
class Style:
    """A cell's style, apart from its number format."""

    bold: bool = False
    size: int = 11
    colour: str = "000000"
    fill: str | None = None
    align: str | None = None
    indent: int = 0
    wrap: bool = False
    ruled: bool = False
    quoted: bool = False  # stays text even after an edit in Excel


def number_format(kind: Kind, language: Language) -> str:
    """Excel shows a format's separators in the reader's own style; only the order of a date is ours."""
    if kind is Kind.DATE:
        return r"dd\.mm\.yyyy" if language == "ru" else r"yyyy\-mm\-dd"
    if kind is Kind.MONTH:
        return r"mm\.yyyy" if language == "ru" else r"yyyy\-mm"
    if kind is Kind.TEXT:
        return "General"
    digits = "#,##0" + ("." + "0" * DECIMALS[kind]).rstrip(".")
    return digits + "%" * (kind is Kind.SHARE)


def text_xml(text: str) -> str:
    """An inline string is text whatever it looks like, so `=1+1` and `#N/A` need no other care."""
    text = clean_text(text).replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    space = ' xml:space="preserve"' if text != text.strip() or "\n" in text else ""
    return f' t="inlineStr"><is><t{space}>{text}</t></is></c>'


def number_xml(value: float) -> str:
    """Every digit, and no negative zero."""
    return f"><v>{repr(value + 0.0).removesuffix('.0')}</v></c>" if math.isfinite(value) else "/>"


def _height_xml(points: float | None) -> str:
    return f' ht="{points}" customHeight="1"' if points else ""


class Sheet:
    """Rows are added from the top. Set everything else on `frame`, but no cells and no row heights."""

    def __init__(self, book: Book, frame: Worksheet) -> None:
        self.book, self.frame = book, frame
        self.rows: list[str] = []
        self.width = 1

    def add_row(self, cells: Sequence[tuple[Entry, Kind, Style]] = (), height: float | None = None) -> None:
        number = len(self.rows) + 1
        xml = "".join(
            f'<c r="{get_column_letter(column)}{number}"{self._cell(*cell)}'
            for column, cell in enumerate(cells, 1)
        )
        self.rows.append(f'<row r="{number}"{_height_xml(height)}>{xml}</row>')
        self.width = max(self.width, len(cells))

    def add_columns(
        self, columns: Iterable[tuple[Sequence[Entry], Kind, Style]], heights: Mapping[int, float]
    ) -> None:
        """Many rows at once, given column by column. `heights` are for the taller ones, counted from 0."""
        cells = [self._cells(*column) for column in columns]
        letters = [get_column_letter(column + 1) for column in range(len(cells))]
        row = "".join(f'<c r="{letter}{{0}}"{{{column}}}' for column, letter in enumerate(letters, 1))
        first = len(self.rows) + 1
        numbers = map(str, range(first, first + len(cells[0])))
        self.rows += map(f'<row r="{{0}}">{row}</row>'.format, numbers, *cells)
        for place, height in heights.items():
            at = first - 1 + place
            self.rows[at] = self.rows[at].replace(">", f"{_height_xml(height)}>", 1)
        self.width = max(self.width, len(cells))

    def _cells(self, cells: Sequence[Entry], kind: Kind, look: Style) -> list[str]:
        types = set(map(type, cells))
        if any(issubclass(each, Message | Figure) for each in types):
            return [self._cell(cell, kind, look) for cell in cells]
        # Names, weeks, prices and counts repeat, so each is turned into XML once.
        distinct: dict[Entry, str]
        if types <= {float, int} and kind is not Kind.TEXT:
            style = f' s="{self.book.style(kind, look)}"'
            distinct = {cell: style + number_xml(cell) for cell in cast("set[float]", set(cells))}
        else:
            distinct = {cell: self._cell(cell, kind, look) for cell in set(cells)}
        return list(map(distinct.__getitem__, cells))

    def _cell(self, cell: Entry, kind: Kind, look: Style) -> str:
        """The XML of a cell, after its address."""
        value, kind = unwrap(cell, kind)
        if isinstance(value, Message):
            value = value.render(self.book.language)
        if isinstance(value, dt.date):
            value, kind = to_excel(value), Kind.MONTH if kind is Kind.MONTH else Kind.DATE
        elif kind is Kind.TEXT and isinstance(value, float) and abs(value) >= 1000:
            kind = Kind.WHOLE if value.is_integer() else Kind.PRICE  # General has no separators
        elif isinstance(value, str) and value.startswith(("=", "+", "-", "@")):
            look = replace(look, quoted=True)
        style = f' s="{self.book.style(kind, look)}"'
        if value is None:
            return style + "/>"
        if isinstance(value, str):
            return style + text_xml(value)
        return style + number_xml(float(value))

    def values(self, cells: str) -> list[str]:
        """The XML text of a range in one column, all of whose cells are filled."""
        column, first, _, last = cast("tuple[int, int, int, int]", range_boundaries(cells))
        return [_CELL_VALUE.findall(row.split("<c ")[column])[0] for row in self.rows[first - 1 : last]]

    def fill(self, frame_xml: str) -> str:
        before, after = _EMPTY_SHEET.split(frame_xml)
        extent = f'<dimension ref="A1:{get_column_letter(self.width)}{max(len(self.rows), 1)}"'
        before = re.sub(r'<dimension ref="[^"]*"', extent, before)
        return "".join([before, "<sheetData>", *self.rows, "</sheetData>", after])


class Book:
    def __init__(self, language: Language) -> None:
        self.language = language
        self.frame = Workbook()
        self.frame.remove(self.frame.worksheets[0])
        self.sheets: list[Sheet] = []
        self._styles: dict[tuple[Kind, Style], int] = {}

    def add_sheet(self, title: str) -> Sheet:
        """openpyxl numbers a name that is taken."""
        self.sheets.append(Sheet(self, self.frame.create_sheet(_BAD_IN_SHEET_NAME.sub("", title)[:31])))
        return self.sheets[-1]

    def style(self, kind: Kind, look: Style) -> int:
        style = self._styles.get((kind, look))
        if style is None:
            cell = ExcelCell(self.sheets[0].frame, row=1, column=1)
            cell.number_format = number_format(kind, self.language)
            cell.font = Font(name="Calibri", size=look.size, bold=look.bold, color=look.colour)
            cell.alignment = Alignment(look.align, "center", wrap_text=look.wrap, indent=look.indent)
            cell.quotePrefix = look.quoted
            if look.fill:
                cell.fill = PatternFill("solid", fgColor=look.fill)
            if look.ruled:
                cell.border = _RULE
            style = self._styles[kind, look] = cell.style_id
        return style

    def _with_values(self, source: re.Match[str]) -> str:
        """Protected View and mail previews draw a chart from its own copy of the data, not from cells."""
        kind, title, cells = source.groups()
        values = next(sheet for sheet in self.sheets if sheet.frame.title == title).values(cells)
        points = "".join(f'<pt idx="{place}"><v>{value}</v></pt>' for place, value in enumerate(values))
        return f'{source[0]}<{kind}Cache><ptCount val="{len(values)}"/>{points}</{kind}Cache>'

    def content(self) -> bytes:
        empty, file = io.BytesIO(), io.BytesIO()
        self.frame.save(empty)
        sheets = {sheet.frame.path.lstrip("/"): sheet for sheet in self.sheets}
        with (
            zipfile.ZipFile(empty) as frame,
            zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=2) as full,
        ):
            for name in frame.namelist():
                part = frame.read(name).decode()
                if name in sheets:
                    part = sheets[name].fill(part)
                elif name.startswith("xl/charts/"):
                    part = _CHART_SOURCE.sub(self._with_values, part)
                full.writestr(name, part)
        return file.getvalue()
