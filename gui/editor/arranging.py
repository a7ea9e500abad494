"""Sorting and filtering a sheet on screen. The sheet itself keeps its order."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from typing import Any

from solver.workbook.formats.cells import Cell, cell_text
from solver.workbook.tables import Table


def _rank(cell: Cell) -> tuple[int, Any]:
    if isinstance(cell, float):
        return 0, cell
    if isinstance(cell, dt.date):
        return 1, cell
    return (3, "") if cell is None else (2, str(cell).casefold())


def _searched(text: str) -> str:
    """Without what a planner would not type in a search: case, ё and thousands separators."""
    return text.casefold().replace("ё", "е").replace(",", "").replace("\N{NO-BREAK SPACE}", "")


@dataclass(frozen=True)
class Arrangement:
    words: str = ""  # a row is shown if each is found in one of its cells
    column: int | None = None
    descending: bool = False

    def rows(self, table: Table) -> list[int]:
        words = self.words.split()
        rows = self._matching(table, words) if words else list(table.rows_in_sight)
        if (column := self.column) is not None and column < table.width:
            rows.sort(key=lambda row: _rank(table.rows[row][column]), reverse=self.descending)
        return rows

    def arrow(self, column: int) -> str:
        return "" if column != self.column else " ↓" if self.descending else " ↑"

    @staticmethod
    def _matching(table: Table, words: list[str]) -> list[int]:
        found: list[set[int]] = [set() for _ in words]
        for number, cells in enumerate(zip(*table.rows, strict=True)):
            # Long sheets repeat a few names and dates, so each is written out only once.
            column = table.sheet.column(number)
            texts = {cell: _searched(cell_text(cell, column)) for cell in set(cells)}
            for rows, word in zip(found, words, strict=True):
                wanted = _searched(word)
                if hits := {cell for cell, text in texts.items() if wanted in text}:
                    rows.update(row for row, cell in enumerate(cells) if cell in hits)
        return sorted(set.intersection(*found))
