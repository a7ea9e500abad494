"""Reports that keep names of several kinds in one column, each under the one that it belongs to.

1C prints them so, and a pivot table in its compact form.
"""

from __future__ import annotations

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from solver.language import msg
from solver.workbook.extract.grid_keys import is_grid_key
from solver.workbook.extract.labels import match_label, says_total
from solver.workbook.extract.nesting import nesting
from solver.workbook.extract.sheets import Voice, row_numbers
from solver.workbook.findings import Severity
from solver.workbook.formats.book import Grid
from solver.workbook.formats.cells import address, plain_text
from solver.workbook.formats.survey import Merge
from solver.workbook.schema.fields import Column, Kind, Sheet
from solver.workbook.tables import Table
from solver.workbook.text.names import NameIndex
from solver.workbook.text.values import is_blank, is_figure

_COLUMNS_SEARCHED = 3


@dataclass(frozen=True)
class Outline:
    grid: Grid
    place: int  # of the column
    kinds: dict[int, Column | None]  # by line, from the first under the header: what its name is known as

    @staticmethod
    def find(grid: Grid, sheet: Sheet, known: Mapping[str, NameIndex]) -> Outline | None:
        for place in range(min(_COLUMNS_SEARCHED, len(grid.rows[0]) if grid.rows else 0)):
            cells = {line: row[place] for line, row in enumerate(grid.rows) if not is_blank(row[place])}
            found = {cell: _kind(cell, sheet, known) for cell in set(cells.values())}
            first = next((line for line, cell in cells.items() if (kind := found[cell]) and kind.refers), 0)
            while first - 1 in cells and found[cells[first - 1]]:
                first -= 1
            kinds = {line: found[cell] for line, cell in cells.items() if line >= first}
            if first and len(set(kinds.values()) - {None}) > 1:
                return Outline(grid, place, kinds)
        return None

    def unfolded(self, voice: Voice) -> Grid:
        """With a column for each kind, the further ones on the right, and without the groups' own rows."""
        width, lines = len(self.grid.rows[0]), list(self.kinds)
        kinds = sorted(dict.fromkeys(filter(None, self.kinds.values())), key=lambda kind: not kind.refers)
        places = dict(zip(kinds, [self.place, *range(width, width + len(kinds) - 1)], strict=True))
        rows = [[*cells, *[""] * (len(kinds) - 1)] for cells in self.grid.rows]
        depths = self._depths()
        usual: dict[int, Counter[Column]] = defaultdict(Counter)
        for kind, depth in zip(self.kinds.values(), depths, strict=True):
            usual[depth].update([kind] if kind else [])
        named: dict[int, tuple[Column, Any]] = {}
        groups = []
        for line, depth, (path, is_group) in zip(lines, depths, nesting(depths), strict=True):
            name, kind = rows[line][self.place], self.kinds[line]
            if not kind and (says_total(name) or not (is_group or any(map(is_figure, rows[line])))):
                continue  # a total or a signature, as in any table
            # An unknown name is of its level's kind. A level of no kind, as of folders, is skipped.
            if kind := kind or max(usual[depth], key=usual[depth].__getitem__, default=None):
                named[path[-1]] = (kind, name)
            if is_group:
                rows[line] = [""] * len(rows[line])
                groups.append(line)
            elif kind:
                rows[line][self.place] = ""
                for own, text in (named[row] for row in path if row in named):
                    rows[line][places[own]] = text
        if groups:
            message = msg(
                "The sheet was read as an outline. Rows that head a group gave it their name, and their "
                "figures were left out: {rows}.",
                rows=row_numbers(groups),
            )
            voice.say(Severity.NOTE, address(groups[0], self.place), message)
        return self._headed(replace(self.grid, rows=rows), places, voice.sheet)

    def placed(self, table: Table) -> Table:
        """With the cells of the further columns back at the column that they came from."""
        width = len(self.grid.rows[0])
        layouts = (
            tuple(spot and (spot[0], self.place if spot[1] >= width else spot[1]) for spot in layout)
            for layout in table.layouts
        )
        return replace(table, layouts=tuple(layouts))

    def _depths(self) -> list[int]:
        """Where the sheet does not tell, the kind that comes first is the outermost."""
        depths = self.grid.depths(self.place, list(self.kinds))
        if len({depth for depth, kind in zip(depths, self.kinds.values(), strict=True) if kind}) > 1:
            return depths
        order = list(dict.fromkeys(filter(None, self.kinds.values())))
        return [order.index(kind) if kind else len(order) - 1 for kind in self.kinds.values()]

    def _headed(self, grid: Grid, places: dict[Column, int], sheet: Sheet) -> Grid:
        """The header may name each level in a row of its own."""
        above = [line for line in range(min(self.kinds)) if any(cell != "" for cell in grid.rows[line])]
        top = bottom = above[-1] if above else 0
        while top and match_label(plain_text(grid.rows[top - 1][self.place]), sheet.columns):
            top -= 1
        merges = [merge for merge in grid.merges if merge.left != self.place or merge.bottom < top]
        for kind, place in places.items():
            grid.rows[top][place] = kind.name.en
            merges.append(Merge(top, place, bottom, place))
        return replace(grid, merges=merges)


def _kind(cell: Any, sheet: Sheet, known: Mapping[str, NameIndex]) -> Column | None:
    for column in sheet.columns:
        if column.refers in known and known[column.refers].find(plain_text(cell)) is not None:
            return column
    if isinstance(cell, dt.date) or any(is_grid_key(cell, key, known) for key in ("week", "month")):
        times = (c for c in sheet.columns if c.key == "week" or (c.kind is Kind.DATE and c.required))
        return next(times, None)
    return None
