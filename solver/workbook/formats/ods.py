"""OpenDocument spreadsheets, .ods.

One cell here can stand for millions, and calamine unfolds every sheet as it opens the file. The
pass that finds errors, merges and repeats has each value in hand anyway, so it keeps them, folded.
"""

from __future__ import annotations

import datetime as dt
import re
from typing import Any
from xml.etree.ElementTree import Element, XMLPullParser
from xml.parsers import expat

from solver.workbook.formats.ods_styles import OdsStyles
from solver.workbook.formats.package import Package
from solver.workbook.formats.styles import Style, style_of
from solver.workbook.formats.survey import Merge, Survey, error_cell, protected, unsaved_formula
from solver.workbook.text.dates import EPOCH_1900

_TABLE = "urn:oasis:names:tc:opendocument:xmlns:table:1.0 "
_OFFICE = "urn:oasis:names:tc:opendocument:xmlns:office:1.0 "
_TEXT = "urn:oasis:names:tc:opendocument:xmlns:text:1.0 "
_DRAWING = "urn:oasis:names:tc:opendocument:xmlns:drawing:1.0 "
_CALC_TYPE = "urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0 value-type"
_SHEET, _ROW, _PARAGRAPH = _TABLE + "table", _TABLE + "table-row", _TEXT + "p"
_COLUMN, _GROUP = _TABLE + "table-column", _TABLE + "table-row-group"
_DEFAULT_STYLE = _TABLE + "default-cell-style-name"
_MOST_COLUMNS = 16_384
_CELLS = (_TABLE + "table-cell", _TABLE + "covered-table-cell")
_SPACES = (_TEXT + "s", _TEXT + "tab", _TEXT + "line-break")
_ASIDES = (
    _OFFICE + "annotation",
    _DRAWING,
    _TABLE + "shapes",
    _TABLE + "tracked-changes",
    _TABLE + "dde-links",
)
_ERROR = re.compile(r"#[^\s]+[!?]|#N/A|#Н/Д|(Err|Ошибка):\d+")

# First row, rows, first column, columns, value, style, and the rows' level and visibility.
Run = tuple[int, int, int, int, Any, Style, tuple[int, str]]


class Ods:
    def __init__(self, package: Package) -> None:
        manifest = "META-INF/manifest.xml"
        if manifest in package and b"encryption-data" in package.read(manifest):
            raise protected()
        self.epoch = EPOCH_1900
        self.hidden: set[str] = set()
        content = package.read("content.xml")
        named = [package.xml("styles.xml")] if "styles.xml" in package else []
        self._styles = OdsStyles(*named, _head(content))
        self._column_styles: list[str] = []
        self._row_attributes: dict[str, str] = {}
        self._sheets: dict[str, tuple[Survey, list[Run]]] = {}
        self._survey, self._runs = Survey(), list[Run]()
        self._row = self._height = self._column = self._aside_depth = self._level = 0
        self._cell: dict[str, str] = {}
        self._texts: list[str] = []
        self._in_paragraph = False
        parser = expat.ParserCreate(namespace_separator=" ")
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.Parse(content, True)
        self.titles = list(self._sheets)

    def survey(self, title: str, indents: bool) -> Survey:
        return self._sheets[title][0]

    def rows(self, title: str) -> list[list[Any]]:
        """Only now, with the size known to be sound, are styles and outlines unfolded into the survey."""
        survey, runs = self._sheets[title]
        rows = survey.blank_rows()
        for top, height, left, width, value, style, (level, visibility) in runs:
            survey.is_filtered |= visibility == "filter"
            for row in range(top, top + height):
                rows[row][left : left + width] = [value] * width
                survey.see_row(row, level, visibility != "visible")
                if style.tells(indents=True):
                    survey.styles.update({(row, left + step): style for step in range(width)})
        return rows

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._aside_depth or tag.startswith(_ASIDES):
            self._aside_depth += 1
        elif tag in _CELLS:
            self._cell, self._texts = attributes, []
        elif tag == _PARAGRAPH or tag in _SPACES:
            self._in_paragraph = True
            self._texts.append(" ")
        elif tag == _ROW:
            self._column, self._height = 0, _count(attributes, "number-rows-repeated")
            self._row_attributes = attributes
        elif tag == _GROUP:
            self._level += 1
        elif tag == _COLUMN:
            count = min(
                _count(attributes, "number-columns-repeated"), _MOST_COLUMNS - len(self._column_styles)
            )
            self._column_styles += [attributes.get(_DEFAULT_STYLE, "")] * count
        elif tag == _SHEET:
            self._survey, self._runs, self._row, self._column_styles = Survey(), [], 0, []
            title = attributes.get(_TABLE + "name", "")
            self._sheets[title] = (self._survey, self._runs)
            if self._styles.is_hidden(attributes.get(_TABLE + "style-name", "")):
                self.hidden.add(title)
        elif tag == _TABLE + "null-date":
            self.epoch = dt.date.fromisoformat(attributes.get(_TABLE + "date-value", "1899-12-30")[:10])

    def _text(self, text: str) -> None:
        if self._in_paragraph and not self._aside_depth:
            self._texts.append(text)

    def _end(self, tag: str) -> None:
        if self._aside_depth:
            self._aside_depth -= 1
        elif tag == _PARAGRAPH:
            self._in_paragraph = False
        elif tag in _CELLS:
            self._end_cell()
        elif tag == _ROW:
            self._row += self._height
        elif tag == _GROUP:
            self._level -= 1

    def _end_cell(self) -> None:
        row, column, width = self._row, self._column, _count(self._cell, "number-columns-repeated")
        self._column += width
        value = self._value()
        if value == "":
            return
        outline = (self._level, self._row_attributes.get(_TABLE + "visibility", "visible"))
        self._runs.append((row, self._height, column, width, value, self._style(column), outline))
        self._survey.see(row + self._height - 1, column + width - 1, self._height * width)
        down, across = _count(self._cell, "number-rows-spanned"), _count(self._cell, "number-columns-spanned")
        if down * across > 1:
            self._survey.merges.append(Merge(row, column, row + down - 1, column + across - 1))

    def _style(self, column: int) -> Style:
        name = self._cell.get(_TABLE + "style-name") or self._row_attributes.get(_DEFAULT_STYLE)
        style = self._styles.of_cell(name or "".join(self._column_styles[column : column + 1]))
        is_percent = self._cell.get(_OFFICE + "value-type") == "percentage"
        return style_of("0%", style.is_struck, style.indent) if is_percent else style

    def _value(self) -> Any:
        cell, text = self._cell, "".join(self._texts).strip()
        kind, formula = cell.get(_OFFICE + "value-type"), cell.get(_TABLE + "formula")
        self._survey.has_formulas |= formula is not None
        if "error" in (kind, cell.get(_CALC_TYPE)) or (formula and _ERROR.fullmatch(text)):
            return error_cell(text or "#N/A")
        if kind in ("float", "currency", "percentage") and cell.get(_OFFICE + "value"):
            return float(cell[_OFFICE + "value"])
        if kind == "date" and re.match(r"[1-9]\d{3}-", day := cell.get(_OFFICE + "date-value", "")):
            return dt.datetime.fromisoformat(day)
        if kind == "boolean":
            return cell.get(_OFFICE + "boolean-value", "").lower() == "true"
        if formula and not self._texts and _OFFICE + "string-value" not in cell:
            return unsaved_formula(formula.partition("=")[2])
        return cell.get(_OFFICE + "string-value") or text


def _head(content: bytes) -> Element:
    """The styles, which come before the sheets."""
    parser: Any = XMLPullParser(["start"])
    parser.feed(re.split(rb"<\w+:body\b", content, maxsplit=1)[0])
    return next(parser.read_events())[1]


def _count(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(_TABLE + name, 1)))
