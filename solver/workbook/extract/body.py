"""The rows under a header, with merged cells filled in."""

from __future__ import annotations

import itertools
from dataclasses import dataclass, field
from operator import itemgetter
from typing import Any

from solver.language import msg
from solver.workbook.extract.columns import Taken
from solver.workbook.extract.headers import Header
from solver.workbook.formats.book import Grid
from solver.workbook.formats.cells import Unreadable, address, plain_text, quoted
from solver.workbook.formats.survey import Merge
from solver.workbook.text.values import is_blank, is_figure


@dataclass
class Body:
    """Only the columns that are read, and only the rows that hold something in them."""

    grid: Grid
    taken: list[Taken]  # [column]
    lines: list[int]  # [row] on the sheet
    cells: list[list[Any]]  # [column][row]
    spanning: set[int] = field(default_factory=set)  # the lines with words merged across columns

    @staticmethod
    def under(header: Header, grid: Grid, taken: list[Taken]) -> Body:
        """A header that is repeated, as on each page of a report, is passed over."""
        places, first = [column.heading.place for column in taken], header.bottom + 1
        skipped = {tuple(cells[place] for place in places) for cells in grid.rows[header.top : first]}
        skipped.add(("",) * len(taken))
        columns = [list(map(itemgetter(place), grid.rows[first:])) for place in places]
        body = Body(grid, taken, list(range(first, len(grid.rows))), columns)
        if not skipped.isdisjoint(zip(*columns, strict=True)):
            body = body.keeping([row not in skipped for row in zip(*columns, strict=True)])
        row_of = {line: row for row, line in enumerate(body.lines)} if grid.merges else {}
        for merge in grid.merges:
            body._fill(merge, [row_of[line] for line in range(merge.top, merge.bottom + 1) if line in row_of])
        return body

    def address(self, row: int) -> str:
        return address(self.lines[row], min(column.heading.place for column in self.taken))

    def keeping(self, kept: list[bool]) -> Body:
        cells = [list(itertools.compress(column, kept)) for column in self.cells]
        return Body(self.grid, self.taken, list(itertools.compress(self.lines, kept)), cells)

    def _fill(self, merge: Merge, rows: list[int]) -> None:
        value = self.grid.rows[merge.top][merge.left]
        covered = [
            at for at, column in enumerate(self.taken) if merge.left <= column.heading.place <= merge.right
        ]
        if not rows or self.lines[rows[0]] != merge.top or is_blank(value):
            return
        if len(covered) > 1 and isinstance(value, str) and not is_figure(value):
            self.spanning.add(merge.top)
            covered = [min(covered, key=lambda at: self.taken[at].heading.place)]
        adds_up = any(self.taken[at].label.column.adds_up for at in covered)
        if adds_up and len(rows) * len(covered) > 1 and value != 0:
            problem = msg(
                '"{value}" is merged over several cells, so it could be their sum or the figure of each. '
                "Unmerge them and fill in each one.",
                value=quoted(value),
            )
            value = Unreadable(plain_text(value), problem, address(merge.top, merge.left))
        for at, row in itertools.product(covered, rows):
            self.cells[at][row] = value
