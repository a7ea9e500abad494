"""Office Open XML: .xlsx and .xlsm, transitional or strict."""

from __future__ import annotations

import re
from functools import cache, cached_property
from typing import Any
from xml.parsers import expat

from solver.workbook.formats.calamine import Values
from solver.workbook.formats.package import Package
from solver.workbook.formats.survey import Merge, Place, Survey, error_cell, percent_styles, unsaved_formula
from solver.workbook.text.dates import EPOCH_1900, EPOCH_1904

_TRUE = ("1", "true")
_REFERENCE = re.compile(r"\$?([A-Za-z]{1,3})\$?(\d+)")
_FILLED = rb'"[^>]*(?<!/)>(?!</)'
_FILLED_CELL = re.compile(rb'<c r="([A-Z]+)(\d+)' + _FILLED)
_FAR_CELL = re.compile(rb'<c r="[A-Z](?:[A-Z]+\d+|\d{6,})' + _FILLED)
_NEEDS_A_WALK = re.compile(rb'<(?:f[ >/]|c[>\t\r\n]|c (?!r="[A-Z]))')
_MERGE = re.compile(rb"<mergeCell\s+ref=[\"']([^\"']+)")
_SLICE = 1 << 22


class Xlsx:
    def __init__(self, package: Package, main: str) -> None:
        self._package, self._main = package, main
        root, links = package.xml(main), package.related(main)
        self._paths = {
            sheet.get("name"): links.get(link, ("", ""))[1]
            for sheet in root.iterfind(".//{*}sheet")
            for attribute, link in sheet.items()
            if attribute.endswith("}id")
        }
        is_1904 = any(node.get("date1904") in _TRUE for node in root.iterfind("{*}workbookPr"))
        self.epoch = EPOCH_1904 if is_1904 else EPOCH_1900
        self._never_calculated = any(
            node.get("fullCalcOnLoad") in _TRUE for node in root.iterfind("{*}calcPr")
        )
        self._values = Values.of(package, main)
        self.titles = self._values.titles

    def rows(self, title: str) -> list[list[Any]]:
        return self._values.rows(title)

    def survey(self, title: str, percentages: bool) -> Survey:
        xml = self._package.read(self._paths[title])
        if not percentages and b"<sheetData" in xml and not _has_more_than_values(xml):
            return _measure(xml)
        walk = _Walk(self._percent_styles if percentages else set())
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = walk.start, walk.end
        parser.CharacterDataHandler = walk.texts.append
        parser.Parse(xml.lstrip(), True)
        if self._never_calculated and not walk.has_results:
            # Some libraries store 0 for every formula and leave the sums to whoever opens the file.
            walk.survey.faults.update({place: unsaved_formula(text) for place, text in walk.zeros.items()})
        return walk.survey

    @cached_property
    def _percent_styles(self) -> set[int]:
        path = self._package.part(self._main, "styles")
        if path is None:
            return set()
        root = self._package.xml(path)
        custom = {int(f.get("numFmtId", 0)): f.get("formatCode", "") for f in root.iterfind("{*}numFmts/*")}
        return percent_styles((int(xf.get("numFmtId", 0)) for xf in root.iterfind("{*}cellXfs/*")), custom)


def _has_more_than_values(xml: bytes) -> bool:
    return b'"e"' in xml or b"'e'" in xml or _NEEDS_A_WALK.search(xml) is not None


def _measure(xml: bytes) -> Survey:
    """The survey of a sheet of plain values, some twenty times faster than a walk."""
    survey = Survey(merges=[_merge(found.decode()) for found in _MERGE.findall(xml)])
    if not _FAR_CELL.search(xml):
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


class _Walk:
    """Follows a sheet cell by cell. A cell or a row with no address comes after the one before."""

    def __init__(self, percent: set[int]) -> None:
        self.survey = Survey()
        self.texts: list[str] = []
        self.zeros: dict[Place, str] = {}  # formulas whose saved value is 0
        self.has_results = False
        self._percent = percent
        self._row = self._column = -1
        self._cell: dict[str, str] = {}
        self._formula: str | None = None
        self._value: str | None = None

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.texts.clear()
        tag = _local(tag)
        if tag == "c":
            self._cell, self._formula, self._value = attributes, None, None
            if "r" in attributes:
                self._row, self._column = _place(attributes["r"])
            else:
                self._column += 1
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1
        elif tag == "mergeCell":
            self.survey.merges.append(_merge(attributes["ref"]))

    def end(self, tag: str) -> None:
        tag = _local(tag)
        if tag in ("v", "is"):
            self._value = "".join(self.texts)
        elif tag == "f":
            self._formula = "".join(self.texts)
        elif tag == "c" and (self._value is not None or self._formula is not None or "t" in self._cell):
            self._end_cell((self._row, self._column), self._cell.get("t", "n"))

    def _end_cell(self, place: Place, kind: str) -> None:
        if self._value is None and self._formula is None and kind != "e":
            return
        self.survey.see(*place)
        if self._percent and int(self._cell.get("s", 0)) in self._percent:
            self.survey.percentages.add(place)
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


def _merge(reference: str) -> Merge:
    first, _, last = reference.partition(":")
    return Merge(*_place(first), *_place(last or first))
