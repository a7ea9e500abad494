"""What a pass over a sheet's own records finds before any value is loaded.

calamine gives a blank for an error cell and for a formula with no saved value, and allocates a
sheet's whole rectangle, aborting the process if that fails. So each format is surveyed first.
"""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from solver.language import msg
from solver.workbook.findings import RefusedError, refusal
from solver.workbook.formats.cells import Unreadable, address, quoted
from solver.workbook.formats.styles import Style
from solver.workbook.size_limits import FREE_AREA, MAX_AREA, MAX_AREA_PER_VALUE

Place = tuple[int, int]  # row and column, from 0

# As the binary formats number them.
ERROR_CODES = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


class Merge(NamedTuple):
    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Survey:
    faults: dict[Place, Unreadable] = field(default_factory=dict)
    styles: dict[Place, Style] = field(
        default_factory=dict
    )  # of the filled cells whose style tells something
    levels: dict[int, int] = field(default_factory=dict)  # of the rows that are grouped in an outline
    hidden: set[int] = field(default_factory=set)  # rows
    is_filtered: bool = False
    merges: list[Merge] = field(default_factory=list)
    has_formulas: bool = False
    count: int = 0  # of cells with a value
    lowest: Place = (0, 0)
    rightmost: Place = (0, 0)

    def see(self, row: int, column: int, count: int = 1) -> None:
        self.count += count
        if row >= self.lowest[0]:
            self.lowest = (row, column)
        if column > self.rightmost[1]:
            self.rightmost = (row, column)

    def see_row(self, row: int, level: int, is_hidden: bool) -> None:
        if level:
            self.levels[row] = level
        if is_hidden:
            self.hidden.add(row)

    @property
    def area(self) -> int:
        return (self.lowest[0] + 1) * (self.rightmost[1] + 1)

    def blank_rows(self) -> list[list[Any]]:
        return [[""] * (self.rightmost[1] + 1) for _ in range(self.lowest[0] + 1)]

    def check_size(self, title: str) -> None:
        if self.area > min(MAX_AREA, max(FREE_AREA, MAX_AREA_PER_VALUE * self.count)):
            raise self.too_large(title)

    def too_large(self, title: str) -> RefusedError:
        rows, columns = self.lowest[0] + 1, self.rightmost[1] + 1
        # Tables are long and narrow, so a far column is the stranger unless the rows are emptier still.
        far = self.rightmost if columns > 256 and rows * 10 < self.count * columns else self.lowest
        message = msg(
            "A value this far out stretches the sheet to {rows:,} rows by {columns:,} columns. The limit is "
            "{free:,} cells, or {most:,} for a sheet that is well filled. Delete the rows and columns beyond "
            "the table.",
            rows=rows, columns=columns, free=FREE_AREA, most=MAX_AREA,
        )  # fmt: skip
        return refusal(message, title, address(*far))


class Source(Protocol):
    """A workbook of one format."""

    titles: list[str]
    hidden: set[str]
    epoch: dt.date  # the day before day number 1

    def survey(self, title: str, indents: bool) -> Survey:
        """Indents may be left out unless they are asked for, as some sheets have one in every cell."""

    def rows(self, title: str) -> list[list[Any]]:
        """A rectangle from A1, with "" for a blank. Only after the survey has passed its size."""


def error_cell(code: str) -> Unreadable:
    return Unreadable(
        code, msg("The cell shows the error {error}. Mend its formula, or type a value.", error=quoted(code))
    )


def unsaved_formula(formula: str = "") -> Unreadable:
    return Unreadable(
        f"={formula or '…'}",
        msg(
            "The cell has a formula with no saved value (={formula}). Open and save the workbook in Excel.",
            formula=quoted(formula or "…"),
        ),
    )


def protected() -> RefusedError:
    """Excel also scrambles a workbook that is merely protected, and then opens it with no password."""
    message = msg(
        "The workbook is protected, so it can't be read. In Excel, choose Review → Unprotect Workbook, clear "
        "any password under File → Info, and save a copy."
    )
    return refusal(message)
