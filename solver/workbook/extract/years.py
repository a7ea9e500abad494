"""A year that stands beside a month, or above it, belongs to it."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from solver.workbook.extract.labels import says_total
from solver.workbook.formats.book import Grid
from solver.workbook.formats.cells import plain_text
from solver.workbook.formats.survey import Place
from solver.workbook.text.dates import parse_month
from solver.workbook.text.names import fold
from solver.workbook.text.values import is_blank

_ROWS_SEARCHED = 30
_YEAR = re.compile(r"(20\d\d) ?(г\.?|год)?")
_HEADS_YEARS, _HEADS_MONTHS = {"year", "years", "год", "годы"}, {"month", "months", "месяц", "месяцы"}

_Pairs = list[tuple[Place, Place]]  # the cells of a year and of its month


def with_years_joined(grid: Grid) -> Grid:
    """With "2024-03" for each such month, and without the years. A blank year is the one before it."""
    for pairs in _candidates(grid):
        rows, year, gone = [list(cells) for cells in grid.rows], None, set()
        for (top, left), (line, place) in pairs:
            own, cell = grid.rows[top][left], grid.rows[line][place]
            year = year if is_blank(own) else _year(own)
            if year and (month := parse_month(f"{year}-{plain_text(cell)}")):
                rows[top][left], rows[line][place] = "", f"{month:%Y-%m}"
                gone.add((top, left))
            elif is_blank(cell) and says_total(own):
                rows[top][left], rows[line][place] = "", own
        if gone:
            return replace(grid, rows=rows, merges=[m for m in grid.merges if (m.top, m.left) not in gone])
    return grid


def _candidates(grid: Grid) -> Iterator[_Pairs]:
    for line, cells in enumerate(grid.rows[:_ROWS_SEARCHED]):
        texts = [fold(cell) if isinstance(cell, str) else "" for cell in cells]
        if (years := _HEADS_YEARS.intersection(texts)) and (months := _HEADS_MONTHS.intersection(texts)):
            year, month = texts.index(min(years)), texts.index(min(months))
            yield [((at, year), (at, month)) for at in range(line + 1, len(grid.rows))]
        # Under a year, numbers may as well be weeks.
        if line and any(map(_year, grid.rows[line - 1])):
            named = [at for at, text in enumerate(texts) if text[:1].isalpha() or is_blank(cells[at])]
            yield [((line - 1, at), (line, at)) for at in named]


def _year(cell: Any) -> int | None:
    return int(found[1]) if (found := _YEAR.fullmatch(fold(plain_text(cell)))) else None
