"""From a block of pasted cells to values for a sheet's cells."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from gui.editor.clipboard import Pasted
from gui.editor.sheet_model import SheetModel
from gui.tables.view import decimal_mark
from solver.language import LANGUAGES
from solver.workbook.formats.cells import Cell
from solver.workbook.schema.inputs import SETTINGS
from solver.workbook.text.names import fold
from solver.workbook.text.values import Parser

Spot = tuple[int, int]
Block = list[list[Pasted]]


def pasted(sheet: SheetModel, block: Block, selected: Sequence[Spot]) -> tuple[dict[Spot, Cell], int]:
    """The values by the table's own row and column, and how many had no cell to go to."""
    placed = _placed(sheet, block, selected)
    left_out = sum(bool(str(value).strip()) for spot, value in placed if spot is None)
    return _parsed(sheet, {spot: value for spot, value in placed if spot}), left_out


def _placed(sheet: SheetModel, block: Block, selected: Sequence[Spot]) -> list[tuple[Spot | None, Pasted]]:
    top, left = selected[0]
    columns = _named_columns(sheet, block[0]) if len(block) > 1 else None
    block = block[1:] if columns else block
    if sheet.is_settings and left == 0:
        return _by_setting_name(block)
    if len(selected) > 1 and list(map(len, block)) == [1]:
        return [(sheet.spot(*cell), block[0][0]) for cell in selected if cell[0] < len(sheet.rows)]
    columns = columns or sheet.columns[left:]
    last = len(sheet.rows) if sheet.is_settings else top + len(block)
    return [
        ((sheet.row_at(place), columns[at]) if place < last and at < len(columns) else None, value)
        for place, line in enumerate(block, top)
        for at, value in enumerate(line)
    ]


def _by_setting_name(block: Block) -> list[tuple[Spot | None, Pasted]]:
    """Names and values in any order."""
    spots = {
        fold(name): (row, 1)
        for row, setting in enumerate(SETTINGS.values())
        for name in setting.name.spellings
    }
    return [(spots.get(fold(str(name))), values[0]) if values else (None, name) for name, *values in block]


def _named_columns(sheet: SheetModel, line: list[Pasted]) -> list[int] | None:
    """If the line is a header, the columns that it names, whether they are in sight or not."""
    places = {
        fold(name): at for language in LANGUAGES for at, name in enumerate(sheet.table.headers(language))
    }
    columns = [places.get(fold(str(name)), -1) for name in line]
    return columns if -1 not in columns and len(set(columns)) == len(columns) else None


def _parsed(sheet: SheetModel, cells: dict[Spot, Pasted]) -> dict[Spot, Cell]:
    """Excel copies numbers and dates in the system's style, whatever language this window speaks."""
    by_column: dict[int, dict[Spot, Pasted]] = defaultdict(dict)
    for spot, cell in cells.items():
        by_column[spot[1]][spot] = cell
    mark, table = decimal_mark(), sheet.table
    values: dict[Spot, Cell] = {}
    for column, own in by_column.items():
        parser = Parser(list(own.values()), mark=mark, order="day" if mark == "," else None)
        if sheet.is_settings:  # each row is of its own kind
            values.update({spot: parser.parse(cell, table.column_at(*spot)) for spot, cell in own.items()})
        else:
            values.update(
                zip(own, parser.parse_all(parser.neighbours, table.sheet.column(column)), strict=True)
            )
    return values
