"""Writes input workbooks: the planner's tables, or a blank template, with notes and validations."""

from __future__ import annotations

import io
import math
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from solver.language import Language
from solver.workbook.formats.cells import Cell, cell_text
from solver.workbook.safe_save import PathLike, explained, save_bytes, set_text, text_cell
from solver.workbook.schema.fields import Column, Kind, Measure
from solver.workbook.schema.guidance import add_validations
from solver.workbook.schema.inputs import OFFERED
from solver.workbook.schema.notes import full_note
from solver.workbook.schema.settings import NOTES
from solver.workbook.tables import Table, Tables, edits
from solver.workbook.write_rows import DATE_FORMATS, entry, rows_xml, with_rows

_font = partial(Font, name="Calibri", size=11)  # a Font has neither unless it is told
_REQUIRED = (_font(bold=True, color="FFFFFF"), PatternFill("solid", fgColor="2F5D46"))
_OPTIONAL = (_font(bold=True), PatternFill("solid", fgColor="DDE9E2"))
_NOTE_WIDTH, _NOTE_LINE, _LINE_HEIGHT = 110, 100, 15  # a line holds fewer letters than digits
_SPARE_COLUMNS = 4
_NARROW = 9  # columns; a wider sheet keeps its first one in view


def write_input(
    tables: Tables, path: PathLike, language: Language, protect: Iterable[PathLike | None] = ()
) -> None:
    """Raises SaveError, and then leaves any old file as it was."""
    workbook, package, rows = Workbook(write_only=True), io.BytesIO(), {}
    with explained(Path(path)):  # openpyxl writes each sheet to a temporary file first
        for table in (table for table in tables.sheets.values() if table.in_sight):
            sheet, items = workbook.create_sheet(table.sheet.name.text(language)), table.sheet.items
            _SheetWriter(sheet, table, language).write(bool(items and tables[items.refers].in_sight))
            if table.sheet.key != "settings":
                rows[sheet] = rows_xml(sheet, table, language)
        workbook.save(package)
    save_bytes(with_rows(package, {sheet.path.lstrip("/"): rows[sheet] for sheet in rows}), path, protect)


def write_template(path: PathLike, language: Language, full: bool = False) -> None:
    """The simple one has none of the optional features but a closing stock of timber."""
    tables = edits.reveal(Tables.blank(), "timber", "closing_stock")
    for key in OFFERED if full else ():
        tables = edits.reveal(tables, key, *(column.key for column in tables[key].out_of_sight().values()))
    write_input(tables, path, language)


class _SheetWriter:
    """All of a sheet but its rows; and all of Settings."""

    def __init__(self, worksheet: Any, table: Table, language: Language) -> None:
        self._sheet, self._table, self._language = worksheet, table, language
        self._is_settings = table.sheet.key == "settings"

    def write(self, with_items: bool) -> None:
        table, sheet, places = self._table, self._sheet, self._table.columns_in_sight
        columns = [table.sheet.column(place) for place in places]
        headers = [header for place, header in enumerate(table.headers(self._language)) if place in places]
        if self._is_settings:
            columns.append(NOTES)
            headers.append(NOTES.name.text(self._language))
        if table.sheet.items and with_items and not table.items:  # to show where the names go
            columns += [table.sheet.items] * _SPARE_COLUMNS
            headers += [""] * _SPARE_COLUMNS
        self._lay_out(columns, headers)
        add_validations(sheet, table, self._language, with_items)
        sheet.append([self._header(text, column) for text, column in zip(headers, columns, strict=True)])
        for line, row in enumerate(table.rows_in_sight if self._is_settings else (), 2):
            cells = self._setting(table.column_at(row, 1), table.rows[row][1])
            sheet.row_dimensions[line].height = (
                _LINE_HEIGHT * math.ceil(len(cells[-1].value) / _NOTE_LINE) + 3
            )
            sheet.append(cells)

    def _lay_out(self, columns: list[Column], headers: list[str]) -> None:
        self._sheet.freeze_panes = "B2" if len(columns) > _NARROW else "A2"
        self._sheet.page_setup.orientation = "landscape"
        self._sheet.page_setup.fitToHeight = 0
        self._sheet.sheet_properties.pageSetUpPr.fitToPage = True
        places, sample = self._table.columns_in_sight, self._table.rows[:200]
        for place, (column, header) in enumerate(zip(columns, headers, strict=True)):
            dimension = self._sheet.column_dimensions[get_column_letter(place + 1)]
            texts = [
                cell_text(row[places[place]], column, self._language) for row in sample if place < len(places)
            ]
            least = 20 if column.kind is Kind.NAME or self._is_settings else 12
            dimension.width = (
                _NOTE_WIDTH
                if column is NOTES
                else min(50, max(least, *(len(t) + 4 for t in [header, *texts])))
            )
            if column.kind is Kind.DATE:
                dimension.number_format = DATE_FORMATS[self._language]
            elif column.kind is Kind.NAME:
                dimension.number_format = "@"  # or Excel makes a date of the name 1-2

    def _header(self, text: str, column: Column) -> Any:
        cell = text_cell(self._sheet, text) if text else WriteOnlyCell(self._sheet)
        cell.font, cell.fill = _REQUIRED if column.required else _OPTIONAL
        cell.alignment = Alignment(horizontal="center")
        if column.note:
            note = full_note(column, self._language)
            if column is self._table.sheet.columns[0] and self._table.sheet.note:
                note = f"{self._table.sheet.note.render(self._language)}\n\n{note}"
            cell.comment = Comment(note, "Timberplan", height=60 + len(note) // 2, width=340)
        return cell

    def _setting(self, setting: Column, value: Cell) -> list[Any]:
        name = text_cell(self._sheet, setting.name.text(self._language))
        name.font, name.alignment = _font(bold=setting.required), Alignment(vertical="center")
        written = entry(value, setting, self._language)
        cell: Any = WriteOnlyCell(self._sheet)
        if isinstance(written, str):
            set_text(cell, written)
        else:
            cell.value = written
        if setting.kind is Kind.DATE:
            cell.number_format = DATE_FORMATS[self._language]
        elif setting.unit.measure is Measure.SHARE and value is not None:
            # Not in a blank cell, where the format can't be seen and would turn a typed 0.02 into 0.02%.
            cell.number_format = "0.0##%"
        elif setting.unit.measure is Measure.MONEY:
            cell.number_format = "#,##0.00"
        cell.alignment = Alignment("right", "center")
        note = text_cell(self._sheet, full_note(setting, self._language))
        note.font, note.alignment = (
            _font(color="666666"),
            Alignment("left", "center", indent=1, wrap_text=True),
        )
        return [name, cell, note]
