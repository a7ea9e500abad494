"""Puts the rows of an input under the headers that openpyxl has written.

They go in as ready XML and as a stream: a history may have half a million, and openpyxl would take a minute.
"""

from __future__ import annotations

import datetime as dt
import io
import math
import zipfile
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import lru_cache, partial
from typing import Any

from openpyxl.cell import WriteOnlyCell
from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

from solver.language import Language
from solver.workbook.formats.cells import DOUBT, Cell, Unreadable, cell_text
from solver.workbook.plan.book import number_xml, text_xml
from solver.workbook.safe_save import text_cell
from solver.workbook.schema.fields import Column
from solver.workbook.tables import Table
from solver.workbook.text.values import Parser

DATE_FORMATS = {"en": "yyyy-mm-dd", "ru": "dd.mm.yyyy"}
_END = b"</sheetData>"
_BATCH = 5_000


def entry(value: Cell, column: Column, language: Language) -> float | dt.date | str | None:
    """What a cell is written as. One that was refused is refused again when it is read back."""
    if value is None or isinstance(value, dt.date) or (isinstance(value, float) and math.isfinite(value)):
        return value
    text = cell_text(value, column, language)
    if isinstance(value, Unreadable) and text:
        passes = value.cell or not isinstance(Parser([text]).parse(text, column), Unreadable)
        return text + DOUBT if passes else text
    return text or None


def rows_xml(worksheet: Any, table: Table, language: Language) -> Iterator[str]:
    """The rows under the header, in batches. Call it before the workbook is saved, as it adds styles."""
    dated = WriteOnlyCell(worksheet)
    dated.number_format = DATE_FORMATS[language]
    date_style, quoted_style = dated.style_id, text_cell(worksheet, "=").style_id

    def cell_xml(column: Column, value: Cell) -> str:
        written = entry(value, column, language)
        if isinstance(written, dt.date):
            return f' s="{date_style}"{number_xml(to_excel(written))}'
        if isinstance(written, str):
            return f' s="{quoted_style}"' * written.startswith(("=", "+", "-", "@")) + text_xml(written)
        return "/>" if written is None else number_xml(written)

    columns: list[tuple[int, str, Callable[[Cell], str]]] = [
        (place, get_column_letter(at), lru_cache(_BATCH)(partial(cell_xml, table.sheet.column(place))))
        for at, place in enumerate(table.columns_in_sight, 1)
    ]

    def row_xml(number: int, row: tuple[Cell, ...]) -> str:
        cells = [
            f'<c r="{letter}{number}"{xml(row[at])}' for at, letter, xml in columns if row[at] is not None
        ]
        return f'<row r="{number}">{"".join(cells)}</row>'

    batches = (enumerate(table.rows[at : at + _BATCH], at + 2) for at in range(0, len(table.rows), _BATCH))
    return ("".join(row_xml(number, row) for number, row in batch) for batch in batches)


def with_rows(package: io.BytesIO, rows: Mapping[str, Iterable[str]]) -> bytes:
    """The saved workbook with these rows at the end of its sheets, given by the names of their parts."""
    file = io.BytesIO()
    with zipfile.ZipFile(package) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            before, end, after = old.read(name).partition(_END)
            with new.open(name, "w") as part:
                part.write(before)
                for batch in rows.get(name, ()):
                    part.write(batch.encode())
                part.write(end + after)
    return file.getvalue()
