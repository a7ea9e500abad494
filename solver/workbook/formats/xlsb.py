"""Excel's binary workbook, .xlsb. The record numbers are those of [MS-XLSB]."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from functools import cached_property
from typing import Any

from solver.language import msg
from solver.workbook.findings import refusal
from solver.workbook.formats.calamine import Values
from solver.workbook.formats.package import Package
from solver.workbook.formats.styles import Style, styles_of
from solver.workbook.formats.survey import ERROR_CODES, Merge, Survey, error_cell
from solver.workbook.text.dates import EPOCH_1900, EPOCH_1904

_ROW, _FORMAT, _STYLE, _PROPERTIES, _SHEET, _MERGE, _CELL_STYLES = 0, 44, 47, 153, 156, 176, 617
_FONT, _FILTER = 43, 163
_VALUES, _FORMULAS, _ERRORS = range(2, 12), range(8, 12), (3, 11)
# Cells with no column of their own, and rich text: calamine passes over them without a word.
_UNREAD = {*range(13, 19), 62}


class Xlsb:
    def __init__(self, package: Package, main: str) -> None:
        self._package, self._main = package, main
        self._paths: dict[str, str] = {}
        self.epoch = EPOCH_1900
        links = package.related(main)
        for kind, body in _records(package.read(main)):
            if kind == _PROPERTIES and body[0] & 1:
                self.epoch = EPOCH_1904
            elif kind == _SHEET:
                link, end = _text(body, 8)
                self._paths[_text(body, end)[0]] = links.get(link, ("", ""))[1]
        self._values = Values.of(package, main)
        self.titles, self.hidden = self._values.titles, self._values.hidden

    def rows(self, title: str) -> list[list[Any]]:
        return self._values.rows(title)

    def survey(self, title: str, indents: bool) -> Survey:
        survey, row = Survey(), 0
        styles = {index: style for index, style in self._styles.items() if style.tells(indents)}
        for kind, body in _records(self._package.read(self._paths[title])):
            if kind in _VALUES:
                column, style = struct.unpack_from("<II", body)
                survey.see(row, column)
                survey.has_formulas |= kind in _FORMULAS
                if kind in _ERRORS:
                    survey.faults[row, column] = error_cell(ERROR_CODES.get(body[8], "#N/A"))
                elif style & 0xFFFFFF in styles:
                    survey.styles[row, column] = styles[style & 0xFFFFFF]
            elif kind == _ROW:
                row, flags = struct.unpack_from("<I7xB", body)
                survey.see_row(row, flags & 7, bool(flags & 0x10))
            elif kind == _FILTER:
                survey.is_filtered = True
            elif kind == _MERGE:
                top, bottom, left, right = struct.unpack_from("<IIII", body)
                survey.merges.append(Merge(top, left, bottom, right))
            elif kind in _UNREAD:
                raise refusal(
                    msg("Some cells of this .xlsb sheet can't be read. Save the file as .xlsx."), title
                )
        return survey

    @cached_property
    def _styles(self) -> dict[int, Style]:
        path = self._package.part(self._main, "styles")
        records: list[tuple[int, int, int]] = []
        codes, struck = {}, []
        for kind, body in _records(self._package.read(path) if path else b""):
            if kind == _FORMAT:
                codes[struct.unpack_from("<H", body)[0]] = _text(body, 2)[0]
            elif kind == _FONT:
                struck.append(bool(body[2] & 8))
            elif kind == _CELL_STYLES:
                records.clear()  # those so far were named styles
            elif kind == _STYLE:
                records.append(struct.unpack_from("<2xHH5xB", body))
        return styles_of(records, codes, struck)


def _records(data: bytes) -> Iterator[tuple[int, bytes]]:
    at = 0
    while at < len(data):
        kind, at = _packed_number(data, at)
        size, at = _packed_number(data, at)
        if at + size > len(data):
            raise ValueError("a record is cut short")
        yield kind, data[at : at + size]
        at += size


def _packed_number(data: bytes, at: int) -> tuple[int, int]:
    """Seven bits to a byte, the lowest first; the top bit says that more follow."""
    number = 0
    for shift in (0, 7, 14, 21):
        number |= (data[at] & 0x7F) << shift
        at += 1
        if data[at - 1] < 0x80:
            break
    return number, at


def _text(body: bytes, at: int) -> tuple[str, int]:
    end = at + 4 + 2 * max(0, struct.unpack_from("<i", body, at)[0])
    return body[at + 4 : end].decode("utf-16-le", "replace"), end
