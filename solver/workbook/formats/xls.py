"""Excel 97-2003, .xls. The record numbers are those of [MS-XLS]."""

from __future__ import annotations

import io
import struct
from collections.abc import Iterator
from typing import Any

import olefile

from solver.workbook.formats.calamine import Values
from solver.workbook.formats.survey import (
    ERROR_CODES,
    Merge,
    Place,
    Survey,
    encrypted,
    error_cell,
    percent_styles,
    unsaved_formula,
)
from solver.workbook.size_limits import MAX_AREA
from solver.workbook.text.dates import EPOCH_1900, EPOCH_1904

_BEGIN, _END, _PASSWORD, _DATE_MODE, _SHEET, _STYLE, _FORMAT = 0x809, 0x0A, 0x2F, 0x22, 0x85, 0xE0, 0x41E
_FORMULA, _NUMBERS, _MERGES, _FLAG_OR_ERROR, _DIMENSIONS = 0x06, 0xBD, 0xE5, 0x205, 0x200
_ONE_VALUE = {_FORMULA, _FLAG_OR_ERROR, 0xD6, 0xFD, 0x203, 0x204, 0x27E}
_RESULT_IS_ERROR, _RESULT_IS_EMPTY = 2, 3
_EMPTY_TEXT_TOKEN = b"\x17\x00"


def workbook_stream(data: bytes) -> bytes | None:
    """The workbook inside a compound file; None for a Word document or the like."""
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        if container.exists("EncryptedPackage"):
            raise encrypted()
        name = next((name for name in ("Workbook", "Book") if container.exists(name)), None)
        return container.openstream(name).read() if name else None


class Xls:
    def __init__(self, data: bytes, stream: bytes) -> None:
        self.epoch = EPOCH_1900
        self._empty_results: list[tuple[Survey, Place]] = []
        self._was_calculated = False
        sheets, percent = self._read_globals(stream)
        surveys = [self._survey(stream, start, percent) for _, start in sheets]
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
        self.titles = self._values.titles

    def rows(self, title: str) -> list[list[Any]]:
        return self._values.rows(title)

    def survey(self, title: str, percentages: bool) -> Survey:
        return self._surveys[title]

    def _read_globals(self, stream: bytes) -> tuple[list[tuple[str, int]], set[int]]:
        sheets, formats, custom = [], [], {}
        for kind, body in _records(stream, 0):
            if kind == _PASSWORD:
                raise encrypted()
            if kind == _DATE_MODE and body[0]:
                self.epoch = EPOCH_1904
            elif kind == _SHEET:
                sheets.append((_text(body[7:]), struct.unpack_from("<I", body)[0]))
            elif kind == _STYLE:
                formats.append(struct.unpack_from("<H", body, 2)[0])
            elif kind == _FORMAT:
                custom[struct.unpack_from("<H", body)[0]] = _text(body[4:])
        return sheets, percent_styles(formats, custom)

    def _survey(self, stream: bytes, start: int, percent: set[int]) -> Survey:
        survey = Survey()
        for kind, body in _records(stream, start):
            if kind in _ONE_VALUE or kind == _NUMBERS:
                row, first = struct.unpack_from("<HH", body)
                for step in range((len(body) - 6) // 6 if kind == _NUMBERS else 1):
                    survey.see(row, first + step)
                    if percent and struct.unpack_from("<H", body, 4 + 6 * step)[0] in percent:
                        survey.percentages.add((row, first + step))
                if kind == _FORMULA:
                    self._see_formula(survey, (row, first), body)
                elif kind == _FLAG_OR_ERROR and body[7]:
                    survey.faults[row, first] = error_cell(ERROR_CODES.get(body[6], "#N/A"))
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


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the section that begins here, without those of any chart inside it."""
    depth = 0
    while True:
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _text(flagged: bytes) -> str:
    return flagged[1:].decode("utf-16-le" if flagged[:1] == b"\x01" else "latin-1", "replace")
