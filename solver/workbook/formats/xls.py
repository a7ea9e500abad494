"""Excel 97-2003, .xls. The record numbers are those of [MS-XLS]."""

from __future__ import annotations

import io
import struct
from collections.abc import Iterator
from typing import Any

import olefile

from solver.workbook.formats.calamine import Values
from solver.workbook.formats.styles import Style, styles_of
from solver.workbook.formats.survey import (
    ERROR_CODES,
    Merge,
    Place,
    Survey,
    error_cell,
    protected,
    unsaved_formula,
)
from solver.workbook.size_limits import MAX_AREA
from solver.workbook.text.dates import EPOCH_1900, EPOCH_1904

_BEGIN, _END, _PASSWORD, _DATE_MODE, _SHEET, _STYLE, _FORMAT = 0x809, 0x0A, 0x2F, 0x22, 0x85, 0xE0, 0x41E
_FORMULA, _NUMBERS, _MERGES, _FLAG_OR_ERROR, _DIMENSIONS = 0x06, 0xBD, 0xE5, 0x205, 0x200
_ONE_VALUE = {_FORMULA, _FLAG_OR_ERROR, 0xD6, 0xFD, 0x203, 0x204, 0x27E}
_FONT, _CODE_PAGE, _ROW, _FILTER = 0x31, 0x42, 0x208, 0x9B
_RESULT_IS_ERROR, _RESULT_IS_EMPTY = 2, 3
_SECTOR = 512
_EMPTY_TEXT_TOKEN = b"\x17\x00"
_UNICODE, _CYRILLIC, _CYRILLIC_FONT = 1200, 1251, 204
_OLD_CODE_PAGES = {0: _CYRILLIC, 367: 1252, 32768: 10000, 32769: 1252}  # old 1C names none


def open_xls(data: bytes) -> Xls | None:
    """None for a compound file that is a Word document or the like."""
    # Excel minds neither a last sector that is cut short nor the mark of byte order, but calamine does.
    file = io.BytesIO(data[:28] + b"\xfe\xff" + data[30:] + bytes(-len(data) % _SECTOR))
    with olefile.OleFileIO(file, write_mode=True) as container:
        if container.exists("EncryptedPackage"):
            raise protected()
        name = next((name for name in ("Workbook", "Book") if container.exists(name)), None)
        if name is None:
            return None
        stream = container.openstream(name).read()
        code_page, mended = _with_code_page(stream)
        if mended != stream:
            container.write_stream(name, mended)
        return Xls(file.getvalue(), stream, code_page)


def _with_code_page(stream: bytes) -> tuple[int, bytes]:
    """The code page that Excel would read the text in, and the stream with a record that says so.

    calamine needs that record. Where there is none it takes a font's place, as calamine reads no fonts.
    """
    records = list(_records(stream, 0))
    if any(kind == _PASSWORD for kind, _, _ in records):
        raise protected()
    fonts = [(body, at) for kind, body, at in records if kind == _FONT]
    stated = [(body, at) for kind, body, at in records if kind == _CODE_PAGE]
    code_page = struct.unpack_from("<H", stated[0][0])[0] if stated else 0
    code_page = _OLD_CODE_PAGES.get(code_page, code_page)
    if stream[4:6] == b"\0\6":  # Excel 97 or later
        code_page, fonts = _UNICODE, []
    elif code_page == 1252 and any(body[12] == _CYRILLIC_FONT for body, _ in fonts):
        code_page = _CYRILLIC
    mended = bytearray(stream)
    for body, at in stated or fonts[:1]:
        struct.pack_into("<3H", mended, at, _CODE_PAGE, len(body), code_page)
    return code_page, bytes(mended)


class Xls:
    def __init__(self, data: bytes, stream: bytes, code_page: int) -> None:
        self.epoch, self._code_page = EPOCH_1900, code_page
        self._empty_results: list[tuple[Survey, Place]] = []
        self._was_calculated = False
        sheets, styles = self._read_globals(stream)
        surveys = [self._survey(stream, start, styles) for _, start in sheets]
        if not self._was_calculated:
            # Libraries store an empty result for every formula; Excel only for one that gives "".
            for survey, place in self._empty_results:
                survey.faults[place] = unsaved_formula()
        # calamine loads every sheet of this format at once, wanted or not.
        if sum(survey.area for survey in surveys) > MAX_AREA:
            largest = max(range(len(surveys)), key=lambda index: surveys[index].area)
            raise surveys[largest].too_large(sheets[largest][0])
        self._values = Values(data)
        self._surveys = dict(zip(self._values.all_titles, surveys, strict=True))
        self.titles, self.hidden = self._values.titles, self._values.hidden

    def rows(self, title: str) -> list[list[Any]]:
        return self._values.rows(title)

    def survey(self, title: str, indents: bool) -> Survey:
        return self._surveys[title]

    def _read_globals(self, stream: bytes) -> tuple[list[tuple[str, int]], dict[int, Style]]:
        sheets, records, codes, struck = [], [], {}, list[bool]()
        is_new = self._code_page == _UNICODE
        for kind, body, _ in _records(stream, 0):
            if kind == _DATE_MODE and body[0]:
                self.epoch = EPOCH_1904
            elif kind == _SHEET:
                sheets.append((self._text(body[7:]), struct.unpack_from("<I", body)[0]))
            elif kind == _FONT:
                struck += [bool(body[2] & 8)] * (2 if len(struck) == 3 else 1)  # no font has the number 4
            elif kind == _STYLE:
                font, number, indent = struct.unpack_from("<HH4xB", body)
                records.append((number, font, indent & 15 if is_new else 0))
            elif kind == _FORMAT:
                codes[struct.unpack_from("<H", body)[0]] = self._text(body[4 if is_new else 3 :])
        styles = styles_of(records, codes, struck)
        return sheets, {index: style for index, style in styles.items() if style.tells(indents=True)}

    def _text(self, data: bytes) -> str:
        if self._code_page != _UNICODE:
            return data.decode("cp1251" if self._code_page == _CYRILLIC else "cp1252", "replace")
        return data[1:].decode("utf-16-le" if data[:1] == b"\x01" else "latin-1", "replace")

    def _survey(self, stream: bytes, start: int, styles: dict[int, Style]) -> Survey:
        survey = Survey()
        for kind, body, _ in _records(stream, start):
            if kind in _ONE_VALUE or kind == _NUMBERS:
                row, first = struct.unpack_from("<HH", body)
                for step in range((len(body) - 6) // 6 if kind == _NUMBERS else 1):
                    survey.see(row, first + step)
                    if style := styles.get(struct.unpack_from("<H", body, 4 + 6 * step)[0]):
                        survey.styles[row, first + step] = style
                if kind == _FORMULA:
                    self._see_formula(survey, (row, first), body)
                elif kind == _FLAG_OR_ERROR and body[7]:
                    survey.faults[row, first] = error_cell(ERROR_CODES.get(body[6], "#N/A"))
            elif kind == _ROW and len(body) > 12:
                survey.see_row(struct.unpack_from("<H", body)[0], body[12] & 7, bool(body[12] & 0x20))
            elif kind == _FILTER:
                survey.is_filtered = True
            elif kind == _MERGES:
                ranges = struct.iter_unpack("<HHHH", body[2:])
                survey.merges += [Merge(top, left, bottom, right) for top, bottom, left, right in ranges]
            elif kind == _DIMENSIONS and len(body) == 14:
                top, bottom, _, right = struct.unpack_from("<IIHH", body)
                if max(top, bottom) * right > MAX_AREA:  # calamine would reserve it all
                    raise ValueError("impossible dimensions")
        return survey

    def _see_formula(self, survey: Survey, place: Place, body: bytes) -> None:
        survey.has_formulas = True
        result = body[6] if body[12:14] == b"\xff\xff" else None
        if result == _RESULT_IS_ERROR:
            survey.faults[place] = error_cell(ERROR_CODES.get(body[8], "#N/A"))
        if result == _RESULT_IS_EMPTY and _EMPTY_TEXT_TOKEN + b"\x00" not in body[22:]:
            self._empty_results.append((survey, place))
        else:
            self._was_calculated = True


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes, int]]:
    """The kind, body and place of each record of the section that begins here, but for its charts'."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size], at
        at += 4 + size
