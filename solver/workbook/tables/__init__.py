"""The input as the planner sees it: every sheet as rows, each cell knowing its place in the file.

Nothing here is changed in place (`edits` makes new tables), so a copy costs nothing.
"""

from __future__ import annotations

import pickle
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from solver.language import Language
from solver.workbook.findings import Finding
from solver.workbook.formats.cells import Cell, address
from solver.workbook.schema.fields import Column, Sheet
from solver.workbook.schema.inputs import SETTINGS, SHEETS
from solver.workbook.tables.origins import Origin, Origins

Row = tuple[Cell, ...]
# A cell's (row, column) in the file, from 0. The row is None for the row's own, and fixed for a
# value that a grid keeps in its header.
Spot = tuple[int | None, int]
Layout = tuple[Spot | None, ...]  # [column]
ADDED = -1  # the layout of a row that is not in the file
PIECE_ROWS = 20_000


@dataclass(frozen=True)
class Table:
    sheet: Sheet
    rows: tuple[Row, ...] = ()
    items: tuple[str, ...] = ()  # the names over the columns that follow the sheet's own
    title: str = field(default="", compare=False)  # in the file; empty if it is not there
    origins: Sequence[Origin] = field(default=(), compare=False)  # [row]
    layouts: tuple[Layout, ...] = field(default=(), compare=False)
    header_row: int = field(default=0, compare=False)
    problem: Finding | None = field(default=None, compare=False)  # why it has no rows; typing some ends it
    revealed: frozenset[str] = frozenset()  # the keys of blank extra columns or settings that were asked for

    @property
    def width(self) -> int:
        return len(self.sheet.columns) + len(self.items)

    @property
    def shown_title(self) -> str:
        return self.title or self.sheet.name.text()

    @property
    def in_sight(self) -> bool:
        """What belongs to an optional feature is shown and written only in a book that has it."""
        return not self.sheet.extra or bool(self.rows or self.title or self.revealed)

    @cached_property
    def columns_in_sight(self) -> tuple[int, ...]:
        def is_wanted(place: int, column: Column) -> bool:
            if not column.extra or column.key in self.revealed or any(spots[place] for spots in self.layouts):
                return True
            return any(row[place] is not None for row in self.rows)

        own = (place for place, column in enumerate(self.sheet.columns) if is_wanted(place, column))
        return (*own, *range(len(self.sheet.columns), self.width))

    @property
    def rows_in_sight(self) -> Sequence[int]:
        if self.sheet.key != "settings":
            return range(len(self.rows))
        return [
            at
            for at, ((key, value), (_, layout)) in enumerate(zip(self.rows, self.origins, strict=True))
            if not SETTINGS[str(key)].extra or key in self.revealed or value is not None or layout != ADDED
        ]

    def out_of_sight(self) -> dict[int, Column]:
        """Its other columns by their place; for Settings, its other settings by their row."""
        if self.sheet.key == "settings":
            return {at: each for at, each in enumerate(SETTINGS.values()) if at not in self.rows_in_sight}
        return {at: each for at, each in enumerate(self.sheet.columns) if at not in self.columns_in_sight}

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

    def __reduce_ex__(self, protocol: Any) -> Any:
        is_long = len(self.rows) > PIECE_ROWS
        return (joined, (Pieces(self),)) if is_long else super().__reduce_ex__(protocol)


@dataclass(frozen=True)
class Pieces:
    """A table as short ones. In another process each is unpickled only when its turn comes.

    Pickling a long table at one go takes much memory, and holds up every other thread.
    """

    table: Table

    def __iter__(self) -> Iterator[Table]:
        for start in range(0, len(self.table.rows), PIECE_ROWS):
            part = slice(start, start + PIECE_ROWS)
            yield replace(self.table, rows=self.table.rows[part], origins=self.table.origins[part])

    def __reduce__(self) -> tuple[Any, ...]:
        return map, (pickle.loads, [pickle.dumps(piece) for piece in self])


def joined(pieces: Iterable[Table]) -> Table:
    tables = [replace(piece, origins=Origins(piece.origins)) for piece in pieces]
    return replace(
        tables[0],
        rows=tuple(row for table in tables for row in table.rows),
        origins=Origins(origin for table in tables for origin in table.origins),
    )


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

    @property
    def histories(self) -> dict[str, Table]:
        return {key: table for key, table in self.sheets.items() if table.sheet.history}

    def without_history(self) -> Tables:
        empty = {key: Table(sheet) for key, sheet in SHEETS.items() if sheet.history}
        return replace(self, sheets=self.sheets | empty)

    def setting(self, key: str) -> Any:
        """As entered: None if it is blank."""
        return self["settings"].rows[list(SETTINGS).index(key)][1]

    def names(self, key: str) -> tuple[str, ...]:
        """The names that a sheet lists in its first column."""
        return tuple(row[0] for row in self[key].rows if isinstance(row[0], str))
