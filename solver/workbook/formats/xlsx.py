"""Office Open XML: .xlsx and .xlsm, transitional or strict."""

from __future__ import annotations

import contextlib
import datetime as dt
import re
from functools import cache, cached_property
from typing import Any
from xml.etree.ElementTree import Element, ParseError
from xml.parsers import expat

from solver.workbook.formats.calamine import CalamineFailedError, Values
from solver.workbook.formats.package import Package
from solver.workbook.formats.styles import Style, styles_of
from solver.workbook.formats.survey import Merge, Place, Survey, error_cell, unsaved_formula
from solver.workbook.text.dates import EPOCH_1900, EPOCH_1904

_TRUE = ("1", "true")
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d+)")
_FILLED = rb'"[^>]*(?<!/)>(?!</)'
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)' + _FILLED)
_FAR_CELL = re.compile(rb'<c r="[A-Z](?:[A-Z]+\d+|\d{6,})' + _FILLED)
_UNUSUAL_CELL = re.compile(rb'<c(?! r="[A-Z]\d{1,5}+")[>\s]')  # one that is either far out or unaddressed
_UNADDRESSED_CELL = re.compile(rb'<c(?! r="[A-Z])[>\s]')
# Each begins with a rare letter, for speed.
_ERROR_OR_FORMULA = (rb'e"(?<="e")', rb"'e'", rb"f(?<=<f)[ >/]")
_MERGE = re.compile(rb"<mergeCell\s+ref=[\"']([^\"']+)")
_MARKED_ROW = re.compile(rb'<row (?!r="\d++">)(?=[^>]*(?:hidden="[1t]|outlineLevel="[1-9]))[^>]*')
_ATTRIBUTE = re.compile(r'(\w+)="([^"]*)"')
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
_SLICE = 1 << 22


class Xlsx:
    def __init__(self, package: Package, main: str) -> None:
        self._package, self._main = package, main
        root, links = package.xml(main), package.related(main)
        self._paths: dict[str, str] = {}
        self.hidden: set[str] = set()
        for sheet in root.iterfind(".//{*}sheet"):
            link = next((value for attribute, value in sheet.items() if attribute.endswith("}id")), None)
            kind, path = links.get(link or "", ("", ""))
            if kind == "worksheet":  # not a chart, or a module of old macros, which has no part
                self._paths[sheet.get("name", "")] = path
            if sheet.get("state") in ("hidden", "veryHidden"):
                self.hidden.add(sheet.get("name", ""))
        self.titles = list(self._paths)
        is_1904 = any(node.get("date1904") in _TRUE for node in root.iterfind("{*}workbookPr"))
        self.epoch = EPOCH_1904 if is_1904 else EPOCH_1900
        self._never_calculated = any(
            node.get("fullCalcOnLoad") in _TRUE for node in root.iterfind("{*}calcPr")
        )
        self._values: Values | None = None
        if not package.has_utf16:  # calamine finds nothing in such a part, and does not say so
            with contextlib.suppress(CalamineFailedError):
                self._values = Values.of(package, main)

    def rows(self, title: str) -> list[list[Any]]:
        if self._values:
            with contextlib.suppress(CalamineFailedError):
                return self._values.rows(title)
        # Several times slower, but it takes whatever is well formed, as Excel does.
        walk = _Walk(self._package.read(self._paths[title]), {}, keeps_values=True)
        rows = walk.survey.blank_rows()
        for (row, column), (cell, text) in walk.values.items():
            rows[row][column] = self._value(cell, text)
        return rows

    def survey(self, title: str, indents: bool) -> Survey:
        path = self._paths[title]
        xml = self._package.read(path)
        styles = {str(index): style for index, style in self._styles.items() if style.tells(indents)}
        if (survey := _measure(xml, styles)) is None:
            walk = _Walk(xml, styles)
            survey = walk.survey
            if self._never_calculated and not walk.has_results:
                # Some libraries store 0 for every formula and leave the sums to whoever opens the file.
                survey.faults.update({place: unsaved_formula(text) for place, text in walk.zeros.items()})
        if survey.hidden:
            links = self._package.related(path).values()
            tables = (self._package.read(to) for kind, to in links if kind == "table" and to in self._package)
            survey.is_filtered = any(b"filterColumn" in part for part in (xml, *tables))
        return survey

    def _part(self, kind: str) -> Element:
        path = self._package.part(self._main, kind)
        return self._package.xml(path) if path else Element(kind)

    @cached_property
    def _styles(self) -> dict[int, Style]:
        try:
            root = self._part("styles")
            codes = {
                int(f.get("numFmtId", 0)): f.get("formatCode", "") for f in root.iterfind("{*}numFmts/*")
            }
            struck = [
                any(line.get("val", "1") in _TRUE for line in font.iterfind("{*}strike"))
                for font in root.iterfind("{*}fonts/*")
            ]
            records = [
                (
                    int(xf.get("numFmtId", 0)),
                    int(xf.get("fontId", 0)),
                    sum(int(a.get("indent", 0)) for a in xf),
                )
                for xf in root.iterfind("{*}cellXfs/*")
            ]
        except (ParseError, ValueError):  # the values are still good
            return {}
        return styles_of(records, codes, struck)

    @cached_property
    def _strings(self) -> list[str]:
        return [
            "".join(run.text or "" for run in (*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")))
            for item in self._part("sharedStrings").iterfind("{*}si")
        ]

    def _value(self, cell: dict[str, str], text: str) -> Any:
        kind = cell.get("t", "n")
        if kind == "b":
            return text in _TRUE
        if kind == "n":
            with contextlib.suppress(ValueError):
                number = float(text)
                if self._styles.get(int(cell.get("s", 0)), Style()).period and 1 <= number < 1e6:
                    return dt.datetime.combine(self.epoch, dt.time()) + dt.timedelta(days=number)
                return number
        text = self._strings[int(text)] if kind == "s" else text
        return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)


def _measure(xml: bytes, styles: dict[str, Style]) -> Survey | None:
    """The survey of a sheet of plain values, some twenty times faster than a walk. None for any other."""
    if b"<sheetData" not in xml or any(re.search(sign, xml) for sign in _ERROR_OR_FORMULA):
        return None
    unusual = _UNUSUAL_CELL.search(xml)
    if unusual and _UNADDRESSED_CELL.search(xml, unusual.start()):
        return None
    merged = _MERGE.findall(xml, xml.rfind(b"sheetData"))
    survey = Survey(merges=[merge for found in merged for merge in _merges(found.decode())])
    for tag in _MARKED_ROW.findall(xml):
        attributes = dict(_ATTRIBUTE.findall(tag.decode()))
        _see_row(survey, int(attributes.get("r", 0)) - 1, attributes)
    if styles:
        styled = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>]*? s="(%b)%b' % ("|".join(styles).encode(), _FILLED))
        for found in styled.finditer(xml):
            survey.styles[int(found[2]) - 1, _column(found[1].decode())] = styles[found[3].decode()]
    if not (unusual and _FAR_CELL.search(xml, unusual.start())):
        return survey
    start = 0
    while start < len(xml):
        end = xml.find(b"<row", start + _SLICE) % (len(xml) + 1)
        if cells := _FILLED_CELL.findall(xml, start, end):
            letters, numbers = zip(*cells, strict=True)
            widest = max(set(letters), key=lambda text: (len(text), text))
            for column, row in (cells[letters.index(widest)], cells[numbers.index(max(numbers, key=int))]):
                survey.see(int(row) - 1, _column(column.decode()), 0)
            survey.count += len(cells)
        start = end
    return survey


def _see_row(survey: Survey, row: int, attributes: dict[str, str]) -> None:
    survey.see_row(row, int(attributes.get("outlineLevel", 0)), attributes.get("hidden") in _TRUE)


class _Walk:
    """Follows a sheet cell by cell. A cell or a row with no address comes after the one before."""

    def __init__(self, xml: bytes, styles: dict[str, Style], keeps_values: bool = False) -> None:
        self.survey = Survey()
        self.values: dict[Place, tuple[dict[str, str], str]] = {}  # each cell's attributes and text
        self.zeros: dict[Place, str] = {}  # formulas whose saved value is 0
        self.has_results = False
        self._styles, self._keeps_values = styles, keeps_values
        self._texts: list[str] = []
        self._row = self._column = -1
        self._cell: dict[str, str] = {}
        self._formula: str | None = None
        self._value: str | None = None
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._texts.append
        parser.Parse(xml.lstrip(), True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._texts.clear()
        tag = _local(tag)
        if tag == "c":
            self._cell, self._formula, self._value = attributes, None, None
            if "r" in attributes:
                self._row, self._column = _place(attributes["r"])
            else:
                self._column += 1
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
            _see_row(self.survey, self._row, attributes)
        elif tag == "mergeCell":
            self.survey.merges += _merges(attributes["ref"])

    def _end(self, tag: str) -> None:
        tag = _local(tag)
        if tag in ("v", "t"):
            self._value = (self._value or "") + "".join(self._texts)
        elif tag == "is":
            self._value = self._value or ""
        elif tag == "f":
            self._formula = "".join(self._texts)
        elif tag == "c" and (self._value is not None or self._formula is not None or "t" in self._cell):
            self._end_cell((self._row, self._column), self._cell.get("t", "n"))

    def _end_cell(self, place: Place, kind: str) -> None:
        if self._value is None and self._formula is None and kind != "e":
            return
        self.survey.see(*place)
        if style := self._styles.get(self._cell.get("s", "")):
            self.survey.styles[place] = style
        if self._keeps_values and self._value:
            self.values[place] = (self._cell, self._value)
        if kind == "e":
            self.survey.faults[place] = error_cell(self._value or "#N/A")
        if self._formula is None:
            return
        self.survey.has_formulas = True
        if self._value is None or (not self._value and kind not in ("str", "inlineStr")):
            self.survey.faults[place] = unsaved_formula(self._formula)
        elif self._value == "0":
            self.zeros[place] = self._formula
        else:
            self.has_results = True


@cache
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


@cache
def _column(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def _place(reference: str) -> Place:
    found = _REFERENCE.fullmatch(reference)
    if found is None:
        raise ValueError(f"cell {reference}")
    return int(found[2]) - 1, _column(found[1])


def _merges(reference: str) -> list[Merge]:
    """None for whole rows or columns, such as 9:10."""
    first, _, last = reference.partition(":")
    return [Merge(*_place(first), *_place(last or first))] if _REFERENCE.fullmatch(first) else []
