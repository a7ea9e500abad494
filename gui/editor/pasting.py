"""From the text that Excel puts on the clipboard to values for a sheet's cells."""

from __future__ import annotations

import csv
import io
from collections import defaultdict
from collections.abc import Sequence

from gui.editor.sheet_model import SheetModel
from gui.tables.view import decimal_mark
from solver.language import LANGUAGES
from solver.workbook.formats.cells import Cell
from solver.workbook.text.names import fold
from solver.workbook.text.values import Parser

Spot = tuple[int, int]  # place, column


def pasted(sheet: SheetModel, text: str, selected: Sequence[Spot]) -> tuple[dict[Spot, Cell], int]:
    """The values by cell, and how many had no cell to go to."""
    texts = _spread(sheet, text, selected)
    fitting = {spot: text for spot, text in texts.items() if _fits(sheet, *spot)}
    left_out = sum(bool(text.strip()) for spot, text in texts.items() if spot not in fitting)
    return _parsed(sheet, fitting), left_out


def _spread(sheet: SheetModel, text: str, selected: Sequence[Spot]) -> dict[Spot, str]:
    block = [line or [""] for line in csv.reader(io.StringIO(text, newline=""), delimiter="\t")]
    top, left = selected[0]
    if len(block) > 1 and _is_header(sheet, block[0], left):
        del block[0]
    if sheet.is_settings and left == 0:
        return _by_setting_name(sheet, block)
    if len(selected) > 1 and list(map(len, block)) == [1]:
        return {spot: block[0][0] for spot in selected if spot[0] < len(sheet.rows)}
    return {(top + r, left + c): each for r, line in enumerate(block) for c, each in enumerate(line)}


def _by_setting_name(sheet: SheetModel, block: list[list[str]]) -> dict[Spot, str]:
    """Names and values in any order. A line that names no setting gets a place past the end."""
    places = {
        fold(name): place
        for place in range(len(sheet.rows))
        for name in sheet.column_at(place, 1).name.spellings
    }
    texts = {}
    for nowhere, (name, *values) in enumerate(block, len(sheet.rows)):
        spot = (places.get(fold(name), nowhere) if values else nowhere, 1)
        texts[spot] = values[0] if values else name
    return texts


def _is_header(sheet: SheetModel, line: list[str], left: int) -> bool:
    headers = (sheet.table.headers(language)[left : left + len(line)] for language in LANGUAGES)
    return any(list(map(fold, line)) == list(map(fold, each)) for each in headers)


def _fits(sheet: SheetModel, place: int, column: int) -> bool:
    return column < sheet.table.width and (place < len(sheet.rows) or not sheet.is_settings)


def _parsed(sheet: SheetModel, texts: dict[Spot, str]) -> dict[Spot, Cell]:
    """Excel copies numbers and dates in the system's style, whatever language this window speaks."""
    by_column: dict[int, dict[Spot, str]] = defaultdict(dict)
    for spot, text in texts.items():
        by_column[spot[1]][spot] = text
    mark = decimal_mark()
    values: dict[Spot, Cell] = {}
    for column, own in by_column.items():
        parser = Parser(list(own.values()), mark=mark, order="day" if mark == "," else None)
        if sheet.is_settings:  # each row is of its own kind
            values.update({spot: parser.parse(text, sheet.column_at(*spot)) for spot, text in own.items()})
        else:
            parsed = parser.parse_all(parser.neighbours, sheet.table.sheet.column(column))
            values.update(zip(own, parsed, strict=True))
    return values
