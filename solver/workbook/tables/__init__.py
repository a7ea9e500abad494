"""The input as the planner sees it: every sheet as rows, each cell knowing its place in the file.

Nothing here is changed in place (`edits` makes new tables), so a copy costs nothing.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

from solver.language import Language
from solver.workbook.findings import Finding
from solver.workbook.formats.cells import Cell, address
from solver.workbook.schema.fields import Column, Sheet
from solver.workbook.schema.inputs import SETTINGS, SHEETS

Row = tuple[Cell, ...]
# A cell's (row, column) in the file, from 0. The row is None for the row's own, and fixed for a
# value that a grid keeps in its header.
Spot = tuple[int | None, int]
Layout = tuple[Spot | None, ...]  # [column]
ADDED = -1  # the layout of a row that is not in the file


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    rows: tuple[Row, ...] = ()
    items: tuple[str, ...] = ()  # the names over the columns that follow the sheet's own
    title: str = field(default="", compare=False)  # in the file; empty if it is not there
    # [row] its number in Excel and the index of its layout
    origins: tuple[tuple[int, int], ...] = field(default=(), compare=False)
    layouts: tuple[Layout, ...] = field(default=(), compare=False)
    header_row: int = field(default=0, compare=False)
    problem: Finding | None = field(default=None, compare=False)  # why it has no rows; typing some ends it

    @property
    def width(self) -> int:
        return len(self.sheet.columns) + len(self.items)

    @property
    def shown_title(self) -> str:
        return self.title or self.sheet.name.text()

    def headers(self, language: Language | None = None) -> list[str]:
        return [*(column.name.text(language) for column in self.sheet.columns), *self.items]

    def column_at(self, row: int, column: int) -> Column:
        if self.sheet.key == "settings" and column == 1:
            return SETTINGS[str(self.rows[row][0])]
        return self.sheet.column(column)

    def records(self) -> list[dict[str, Any]]:
        """The rows by column key, with any item columns as a dictionary under "items"."""
        keys = [column.key for column in self.sheet.columns]
        records: list[dict[str, Any]] = [dict(zip(keys, row, strict=False)) for row in self.rows]
        if self.sheet.items:
            for record, row in zip(records, self.rows, strict=True):
                record["items"] = dict(zip(self.items, row[len(keys) :], strict=True))
        return records

    def row_number(self, row: int) -> int:
        return self.origins[row][0]

    def address(self, row: int | None, column: int) -> str:
        """Where a cell, or with no row its header, is in the file; empty if it is not there."""
        number, layout = (self.header_row + 1, 0) if row is None else self.origins[row]
        spot = self.layouts[layout][column] if 0 <= layout < len(self.layouts) else None
        return address(number - 1 if spot[0] is None else spot[0], spot[1]) if spot else ""


@dataclass(frozen=True)
class Tables:
    sheets: dict[str, Table]
    remarks: tuple[Finding, ...] = field(default=(), compare=False)  # on the file, from reading it
    has_formulas: bool = field(default=False, compare=False)
    has_extras: bool = field(default=False, compare=False)  # sheets, columns or rows that were left out

    @staticmethod
    def blank() -> Tables:
        sheets = {key: Table(sheet) for key, sheet in SHEETS.items()}
        sheets["settings"] = Table(
            SHEETS["settings"],
            rows=tuple((key, None) for key in SETTINGS),
            origins=tuple((number, ADDED) for number, _ in enumerate(SETTINGS, 2)),
        )
        return Tables(sheets)

    def __getitem__(self, key: str) -> Table:
        return self.sheets[key]

    def setting(self, key: str) -> Any:
        """As entered: None if it is blank."""
        return self["settings"].rows[list(SETTINGS).index(key)][1]

    def names(self, key: str) -> tuple[str, ...]:
        """The names that a sheet lists in its first column."""
        return tuple(row[0] for row in self[key].rows if isinstance(row[0], str))
