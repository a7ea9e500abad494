"""Labels that stand only on the first row of their group, as in a pivot table."""

from __future__ import annotations

import itertools
from dataclasses import replace
from typing import Any

from solver.language import msg
from solver.workbook.extract.body import Body
from solver.workbook.extract.sheets import Voice
from solver.workbook.findings import Severity
from solver.workbook.formats.cells import spoken
from solver.workbook.text.values import is_blank

_LEAST_BLANKS, _LEAST_SHARE = 2, 0.25
_OWN_NAMES = ("lot", "order")  # where every row has one, it may be the innermost label


def with_labels_repeated(body: Body, captions: list[int], voice: Voice) -> Body:
    """The same body if there are none. No label carries on past the line of a caption."""
    labels = _label_columns(body)
    grouped: list[int] = []
    for at in labels[:-1]:
        if _is_grouped(body.cells[at], [body.cells[outer] for outer in grouped]):
            grouped.append(at)
    if not grouped:
        return body
    cells, kept = [list(column) for column in body.cells], [True] * len(body.lines)
    carried: list[Any] = [""] * len(grouped)
    for row, (before, line) in enumerate(itertools.pairwise([0, *body.lines])):
        if any(before < caption < line for caption in captions):
            carried = [""] * len(grouped)
        own = [cells[at][row] for at in grouped]
        level = next((level for level, label in enumerate(own) if not is_blank(label)), len(own))
        carried[level:] = own[level:]
        for at, label in zip(grouped, carried, strict=True):
            cells[at][row] = label
        # A row with no more than its group's name heads the rows below, and its figures are their total.
        heads = level < len(own) and is_blank(cells[labels[-1]][row]) and row + 1 < len(kept)
        kept[row] = not (heads and is_blank(cells[grouped[level]][row + 1]))
    message = msg(
        "{columns}: a blank was read as the value above it, as in a pivot table.",
        columns=spoken(*(body.taken[at].label.column.name for at in grouped)),
    )
    voice.say(Severity.NOTE, body.taken[grouped[0]].header_cell, message)
    return replace(body, cells=cells).keeping(kept)


def _label_columns(body: Body) -> list[int]:
    """From the left, those that no row may leave blank and that say whose row it is."""
    columns = {at: taken.label.column for at, taken in enumerate(body.taken) if not taken.heading.item}
    times = [at for at, column in columns.items() if column.key in ("week", "date")]
    is_demand = any(column.key == "demand" for column in columns.values())
    labels = [
        at
        for at, column in columns.items()
        if (column.required and not column.choices and (at in times or not column.numeric))
        or (is_demand and times == [at])
    ]
    labels += [at for at, column in columns.items() if column.key in _OWN_NAMES and all(body.cells[at])]
    return sorted(labels, key=lambda at: body.taken[at].heading.place)


def _is_grouped(cells: list[Any], outer: list[list[Any]]) -> bool:
    """Where a label is ever repeated, or is seldom blank, a blank is a slip."""
    if cells.count("") < max(_LEAST_BLANKS, _LEAST_SHARE * len(cells)):
        return False
    last = None
    for row, cell in enumerate(cells):
        if not all(is_blank(column[row]) for column in outer):
            last = None
        if not is_blank(cell):
            if cell == last and not is_blank(cells[row - 1]):
                return False
            last = cell
    return True
