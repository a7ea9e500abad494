"""The rows of an export that are records, each with all of its names: no totals, and no groups."""

from __future__ import annotations

import itertools
import math
from collections.abc import Collection, Sequence
from typing import Any

from solver.language import msg
from solver.workbook.extract.labels import saying_total
from solver.workbook.extract.nesting import nesting
from solver.workbook.findings import refusal
from solver.workbook.formats.book import Grid
from solver.workbook.formats.cells import address
from solver.workbook.history.layout import Field, Layout
from solver.workbook.text.names import fold
from solver.workbook.text.numbers import parse_number

Stubs = dict[str, list[Any]]  # by column key, [row]
_OFTEN_BLANK = 0.3
_LABELS = ("date", "month", "retailer", "product", "region", "timber")


def records(grid: Grid, layout: Layout, known: Collection[str]) -> tuple[list[int], Stubs]:
    """The lines of the records, and their names and dates. A `known` name, folded, is never a total."""
    rows = grid.rows
    figures = [field.place for field in layout.fields if field.label and field.label.column.numeric]
    named = [field for field in layout.fields if field.label and not field.label.column.numeric]
    headers = rows[layout.top : layout.bottom + 1]
    lines = [
        line
        for line in range(layout.bottom + 1, len(rows))
        if rows[line] not in headers and _holds_a_record(rows[line], figures, named)
    ]
    for place in {0, *(field.place for field in named if field.key != "order")}:
        said = saying_total(rows[line][place] for line in lines)
        if totals := {text for text in said if fold(str(text)) not in known}:
            lines = [line for line in lines if rows[line][place] not in totals]
    stubs = {field.key: [rows[line][field.place] for line in lines] for field in named}
    kept = [True] * len(lines)
    for place in {field.place for field in named}:
        levels = [field for field in layout.fields if field.place == place]
        if len(levels) > 1:
            depths = _depths(grid, lines, levels, figures)
            kept = _spread_groups(stubs, levels, [rows[line][place] for line in lines], depths)
    if all(kept) and not {"date", "month"} <= stubs.keys():
        kept = _repeat_labels([stubs[f.key] for f in named if f.key in _LABELS])
    return list(itertools.compress(lines, kept)), {
        key: list(itertools.compress(cells, kept)) for key, cells in stubs.items()
    }


def _holds_a_record(cells: list[Any], figures: list[int], named: list[Field]) -> bool:
    """Not a blank line, nor a signature or a footnote."""
    return any(cells[place] != "" for place in figures) or sum(cells[f.place] != "" for f in named) > 2


def _depths(grid: Grid, lines: list[int], levels: list[Field], figures: list[int]) -> list[int]:
    """How deep each line stands in the outline: by its group, its indent or, failing those, by the sums."""
    depths = grid.depths(levels[0].place, lines)
    if len(depths) > 1 and depths[1] > depths[0]:  # else it is only stray spaces
        return depths
    amounts = [sum(_amount(grid.rows[line][place]) for place in figures[:1] + figures[-1:]) for line in lines]
    depths, open_groups = [], list[float]()  # what is left to account for in each
    for amount in amounts:
        depths.append(len(open_groups))
        if len(open_groups) < len(levels) - 1:
            open_groups.append(amount)
            continue
        open_groups = [left - amount for left in open_groups]
        while open_groups and math.isclose(open_groups[-1], 0, abs_tol=0.5):
            open_groups.pop()
    if open_groups:
        message = msg(
            "The rows of this report are neither grouped nor indented, and their sums don't show which "
            "belongs under which. Save the report as an Excel workbook, or export a plain list."
        )
        raise refusal(message, grid.title, address(levels[0].line, levels[0].place))
    return depths


def _amount(cell: Any) -> float:
    if isinstance(cell, str) and (number := parse_number(cell)):
        return min(number.readings.values(), key=abs)
    return float(cell) if isinstance(cell, int | float) else 0.0


def _spread_groups(stubs: Stubs, levels: list[Field], cells: list[Any], depths: list[int]) -> list[bool]:
    """Give each row the names of the groups that it stands in, and keep those that head no group."""
    kept = []
    for row, (path, is_group) in enumerate(nesting(depths)):
        # Folders of products make an outline deeper than its headings.
        names = [cells[at] for at in path[:-1][: len(levels) - 1]] + [cells[row]]
        for field, name in itertools.zip_longest(levels, names, fillvalue=""):
            if isinstance(field, Field) and field.key:
                stubs[field.key][row] = name
        kept.append(not is_group)
    return kept


def _repeat_labels(columns: Sequence[list[Any]]) -> list[bool]:
    """Fill in the labels that a pivot table gives only once, and keep the rows that are no subtotals."""
    *outer, inner = columns
    is_pivot, within = False, [True] * len(inner)  # [row] whether it begins no group of the columns before
    for cells in outer:
        pairs = itertools.compress(itertools.pairwise(cells), within[1:])
        repeats, blanks = any(one == other != "" for one, other in pairs), cells.count("")
        if cells and cells[0] != "" and (is_pivot or blanks > _OFTEN_BLANK * len(cells)) and not repeats:
            is_pivot, within = True, [cell == "" for cell in cells]
            cells[:] = itertools.accumulate(cells, lambda above, cell: above if cell == "" else cell)
    return [not is_pivot or cell != "" for cell in inner]
