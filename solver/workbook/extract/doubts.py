"""Warnings of rows that are read as they stand, though the planner may not mean them to count."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Sequence
from operator import itemgetter

from solver.language import msg
from solver.workbook.extract.headings import Heading
from solver.workbook.extract.sheets import Voice, row_numbers
from solver.workbook.findings import Severity
from solver.workbook.formats.book import Grid
from solver.workbook.formats.cells import address, plain_text, quoted
from solver.workbook.tables import Row, Table
from solver.workbook.text.names import fold


def warn_of_marked_rows(grid: Grid, lines: Collection[int], places: Collection[int], voice: Voice) -> None:
    """Those among `lines` that are hidden, or struck through in one of the columns at `places`."""
    if not (grid.struck or grid.hidden):
        return
    read = set(lines)
    if struck := sorted(at for at in grid.struck if at[0] in read and at[1] in places):
        message = msg(
            "Struck-through rows still count: {rows}. Delete those that should not.",
            rows=row_numbers(line for line, _ in struck),
        )
        voice.say(Severity.WARNING, address(*struck[0]), message)
    # A group that is folded shut is still part of its report.
    if hidden := sorted(read & grid.hidden - grid.levels.keys()):
        rows, cell = row_numbers(hidden), address(hidden[0], min(places))
        if grid.is_filtered:
            voice.say(Severity.NOTE, cell, msg("Rows that a filter hides still count: {rows}.", rows=rows))
        else:
            message = msg("Hidden rows still count: {rows}. Delete those that should not.", rows=rows)
            voice.say(Severity.WARNING, cell, message)


def warn_of_repeats(table: Table, grid: Grid, unread: Sequence[Heading], voice: Voice) -> None:
    """Where rows add up, last year's table or another scenario would be added in without a word."""
    is_key = [not column.adds_up for column in table.sheet.columns]
    lines = [number - 1 for number, _ in table.origins]
    if all(is_key) or table.items or not lines:
        return
    # A blank row, a caption, a total or a header begins a new part, and so does the first row's double.
    key_of = itemgetter(*itertools.compress(itertools.count(), is_key))
    doubles = list(map(key_of(table.rows[0]).__eq__, map(key_of, table.rows)))
    starts = [at for at in range(1, len(lines)) if doubles[at] or lines[at] > lines[at - 1] + 1]
    if not (starts or unread):
        return
    first: dict[Row, int] = {}
    earlier = [first.setdefault(_folded(key), at) for at, key in enumerate(map(key_of, table.rows))]
    pairs = [(lines[before], lines[at]) for at, before in enumerate(earlier) if before != at]
    if _warn_of_scenarios(pairs, grid, unread, voice):
        return
    for start, end in itertools.pairwise([*starts, len(lines)]):
        repeats = [at for at in range(start, end) if earlier[at] < start]
        is_headed = grid.rows[table.header_row] in grid.rows[lines[start - 1] + 1 : lines[start]]
        if len(repeats) > (0 if is_headed else max(1, (end - start) / 2)):
            message = msg(
                "These rows repeat rows above, such as row {row}, and are added to those: {rows}. "
                "If they are another table, move it to a sheet of its own.",
                rows=row_numbers(lines[at] for at in repeats), row=lines[earlier[repeats[0]]] + 1,
            )  # fmt: skip
            voice.say(Severity.WARNING, table.address(repeats[0], is_key.index(False)), message)
            return


def _warn_of_scenarios(
    pairs: list[tuple[int, int]], grid: Grid, unread: Sequence[Heading], voice: Voice
) -> bool:
    """`pairs` are the lines of rows with the same keys."""
    for heading in unread:
        for pair in pairs:
            one, other = (grid.rows[line][heading.place] for line in pair)
            if fold(plain_text(one)) != fold(plain_text(other)):
                message = msg(
                    'Rows {first} and {second} are told apart only by "{header}" ("{one}" and "{other}"), '
                    "which is not read, so both count. Delete the rows that should not.",
                    first=pair[0] + 1, second=pair[1] + 1, one=quoted(one), other=quoted(other),
                    header=quoted(heading.text or address(0, heading.place)[:-1]),
                )  # fmt: skip
                voice.say(Severity.WARNING, address(pair[1], heading.place), message)
                return True
    return False


def _folded(key: Row) -> Row:
    return tuple(cell.casefold() if isinstance(cell, str) else cell for cell in key)
