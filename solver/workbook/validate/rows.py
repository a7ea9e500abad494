"""One table, column by column, for checking: each fault is reported at its own cell."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import compress
from typing import Any

import numpy as np

from solver.language import Message, msg
from solver.model.case import Flags, Floats, Ints
from solver.workbook.findings import MOST_ALIKE, Finding, Position, Report, Severity
from solver.workbook.formats.cells import Unreadable, listed, quoted, spoken
from solver.workbook.schema.fields import Column, Kind, Name
from solver.workbook.tables import Table
from solver.workbook.tables.proposals import Proposal
from solver.workbook.text.names import NameIndex, with_suggestion
from solver.workbook.validate.cell_rules import cell_problem

Key = str | int  # a column's key, or its index


class Rows:
    """The rows of a table that are in play. `i` counts those; blank rows never are."""

    def __init__(self, table: Table, report: Report) -> None:
        self.table, self.report = table, report
        self.clean = table.problem is None  # no error so far
        self._foreign: set[int] = set()  # the columns that count as blank
        blank = (None,) * table.width
        self._take([at for at, row in enumerate(table.rows) if row != blank])
        if table.problem:
            report.add(table.problem)

    def _take(self, source: list[int]) -> None:
        rows = self.table.rows
        self._source = source
        kept = rows if len(source) == len(rows) else [rows[at] for at in source]
        self._columns: list[Sequence[Any]] = list(zip(*kept, strict=True)) or [()] * self.table.width
        for place in self._foreign:
            self._columns[place] = [None] * len(kept)

    def __len__(self) -> int:
        return len(self._source)

    def _index(self, key: Key) -> int:
        return key if isinstance(key, int) else self.table.sheet.index(key)

    def column(self, key: Key) -> Column:
        return self.table.sheet.column(self._index(key))

    def row_number(self, i: int) -> int:
        return self.table.row_number(self._source[i])

    def say(
        self,
        severity: Severity,
        i: int | np.integer | None,
        key: Key | None,
        message: Message,
        cell: str = "",
    ) -> None:
        """With no row it is about a column's header, and with no column about the sheet."""
        row, column = None if i is None else self._source[i], None if key is None else self._index(key)
        if column is not None:
            cell = cell or self.table.address(row, column)
        title = self.table.shown_title
        self.report.add(Finding(severity, message, title, cell, Position(self.table.sheet.key, row, column)))
        self.clean &= severity is not Severity.ERROR

    def error(self, i: int | np.integer | None, key: Key | None, message: Message) -> None:
        self.say(Severity.ERROR, i, key, message)

    def warn(self, i: int | np.integer | None, key: Key | None, message: Message) -> None:
        self.say(Severity.WARNING, i, key, message)

    def note(self, i: int | np.integer | None, key: Key | None, message: Message) -> None:
        self.say(Severity.NOTE, i, key, message)

    def propose(self, key: Key, values: Mapping[int, float], message: Message, action: Message) -> None:
        """A warning at the first of these rows, with the values for their cells."""
        table, row, column = self.table, self._source[min(values)], self._index(key)
        cell, where = (
            table.address(row, column) or table.address(row, 0),
            Position(table.sheet.key, row, column),
        )
        cells = tuple((self.row_number(i), column, value) for i, value in values.items())
        title = table.shown_title
        self.report.add(Proposal(Severity.WARNING, message, title, cell, where, action=action, cells=cells))

    def _numbers_of(self, found: Ints) -> str:
        return listed(dict.fromkeys(self.row_number(i) for i in found[:MOST_ALIKE]))

    def change_nothing(self, idle: Ints, reason: Message) -> Message:
        return msg(
            "{count:,} {count:row changes|rows change} nothing ({rows}): {reason}",
            count=len(idle), rows=self._numbers_of(idle), reason=reason,
        )  # fmt: skip

    def warn_of_idle(self, idle: Flags, key: Key, reason: Message) -> None:
        """One warning for all the rows that change nothing."""
        if len(found := np.flatnonzero(idle)):
            self.warn(found[0], key, self.change_nothing(found, reason))

    def warn_of_zeros(self, key: Key) -> None:
        reason = msg("{column} is 0. Correct it, or delete the row.", column=spoken(self.column(key).name))
        self.warn_of_idle(self.numbers(key) == 0, key, reason)

    def leave_out(self, out: Flags, key: Key, reason: Message, suspect: bool = False) -> None:
        """Take rows out of play, with one note for them all; with a warning if that is suspect."""
        if not out.any():
            return
        # A month of demand is several rows from one cell. It is not left out while a part of it stays.
        origins = [self.table.origins[at] for at in self._source]
        staying = set(compress(origins, ~out))
        gone = np.array([*{origins[i]: i for i in np.flatnonzero(out) if origins[i] not in staying}.values()])
        message = msg(
            "{count:,} {count:row was|rows were} left out ({rows}): {reason}",
            count=len(gone), rows=self._numbers_of(gone), reason=reason,
        )  # fmt: skip
        suspect |= bool(out.all()) and self.table.sheet.key in ("lots", "demand")
        if len(gone):
            self.say(Severity.WARNING if suspect else Severity.NOTE, gone[0], key, message)
        self._take([self._source[i] for i in np.flatnonzero(~out)])

    def excuse_absence(self, key: Key) -> None:
        """The reader marks each cell of a required column that the file lacks."""
        place = self._index(key)
        if not self.table.address(None, place):
            marked = self._columns[place]
            self._columns[place] = [None if isinstance(c, Unreadable) and not c.text else c for c in marked]

    def pass_over_foreign_columns(self) -> None:
        """A book of format 1 may have a column of its own under a name that format 2 has taken."""
        for place, column in enumerate(self.table.sheet.columns):
            filled = [cell for cell in self._columns[place] if cell is not None] if column.extra else []
            if len(filled) > 1 and all(isinstance(cell, Unreadable) for cell in filled):
                message = msg("{problem} The column was left out.", problem=filled[0].problem)
                self.warn(None, place, message)
                self._foreign.add(place)
                self._take(self._source)

    def check(self) -> None:
        """Report each cell that is wrong on its own. From then on it counts as unreadable."""
        said = set()
        for place, values in enumerate(self._columns):
            column = self.table.sheet.column(place)
            problems = {value: problem for value in set(values) if (problem := cell_problem(value, column))}
            if not problems:
                continue
            marked = list(values)
            for i, value in enumerate(values):
                if value in problems:
                    marked[i] = Unreadable("", problems[value])
                    shared = value.cell if isinstance(value, Unreadable) else ""
                    cell = shared or self.table.address(self._source[i], place)
                    # A fault in a header, or in the stub of a grid, shows in many rows.
                    if not cell or (cell, problems[value]) not in said:
                        said.add((cell, problems[value]))
                        self.say(Severity.ERROR, i, place, problems[value], shared)
            self._columns[place] = marked

    def values(self, key: Key) -> list[Any]:
        """None where the cell is blank or bad."""
        values = self._columns[self._index(key)]
        if Unreadable in set(map(type, values)):
            return [None if isinstance(value, Unreadable) else value for value in values]
        return list(values)

    def given(self, key: Key) -> Flags:
        return np.array([value is not None for value in self._columns[self._index(key)]], dtype=bool)

    def equal(self, key: Key, choice: str | bool) -> Flags:
        return np.array([value == choice for value in self._columns[self._index(key)]], dtype=bool)

    def numbers(self, key: Key) -> Floats:
        """The default where the cell is blank; nan where there is none, or the cell is bad."""
        column = self.column(key)
        numbers = np.array(self.values(key), dtype=float) + 0.0  # which turns -0.0 into 0.0
        if column.default is not None:
            numbers[~self.given(key)] = column.default
        return numbers.round() if column.kind is Kind.WHOLE else numbers

    def days(self, key: Key, start: dt.date) -> Floats:
        """Counted from `start`; nan where the cell is blank or bad."""
        dates = self.values(key)
        days = {date: math.nan if date is None else (date - start).days for date in set(dates)}
        return np.array([days[date] for date in dates], dtype=float)

    def refer(self, key: Key, names: Sequence[str] | None, home: Name, among: Flags | None = None) -> Ints:
        """Each cell's place in `names`, or -1. None for names means that their own sheet is at fault."""
        values, index = self.values(key), NameIndex(names or ())
        if among is not None:
            values = [value if wanted else None for value, wanted in zip(values, among, strict=True)]
        places = {value: index.find(value) for value in set(values) - {None}}
        unknown = {value for value, place in places.items() if place is None}
        if unknown and names is not None:
            self._report_unknown(key, values, unknown, index, home)
        found = {value: place for value, place in places.items() if place is not None}
        return np.array([found.get(value, -1) for value in values], dtype=np.int64)

    def _report_unknown(
        self, key: Key, values: list[Any], unknown: set[str], index: NameIndex, home: Name
    ) -> None:
        messages: dict[str, Message] = {}
        cells = set()
        for i, value in enumerate(values):
            if (
                value not in unknown
                or (cell := self.table.address(self._source[i], self._index(key))) in cells
            ):
                continue
            cells.add(cell or None)
            if value not in messages:
                likely = index.suggest(value) if len(messages) <= MOST_ALIKE else None
                messages[value] = with_suggestion(_not_listed(value, home), likely)
            self.error(i, key, messages[value])

    def item_columns(self, names: Sequence[str] | None, home: Name) -> dict[int, int]:
        """The column of each name that has one. A column of figures under another name is reported."""
        index, own = NameIndex(names or ()), len(self.table.sheet.columns)
        places = {column: index.find(item) for column, item in enumerate(self.table.items, own)}
        columns = {place: column for column, place in places.items() if place is not None}
        lacking = [
            name
            for place, name in enumerate(index.names)
            if place not in columns or not self.given(columns[place]).any()
        ]
        for column, place in places.items():
            if place is None and names is not None and self.given(column).any():
                item = self.table.items[column - own]
                # It can only be a harmless extra if no name is left without figures.
                message = with_suggestion(
                    _not_listed(item, home), NameIndex(lacking).suggest(item) or index.suggest(item)
                )
                if lacking and not self.column(column).extra:
                    self.error(None, column, message)
                else:
                    self.warn(None, column, msg("{problem} The column was left out.", problem=message))
        return columns

    def unique(self, keys: Iterable[Hashable | None], key: Key, also: Key | None = None) -> None:
        """Report the rows whose key an earlier row has. None is no key. `also` is quoted before `key`."""
        first: dict[Hashable, int] = {}
        for i, found in enumerate(keys):
            if found is not None and first.setdefault(found, i) != i:
                value = self._columns[self._index(key)][i]
                if also is not None:
                    value = f"{self._columns[self._index(also)][i]} → {value}"
                message = msg(
                    '"{value}" is a duplicate of row {row}. Delete or change one of the two.',
                    row=self.row_number(first[found]),
                    value=value if isinstance(value, dt.date) else quoted(value),
                )
                self.error(i, key, message)


def _not_listed(value: str, home: Name) -> Message:
    return msg(
        '"{value}" is not on the sheet {sheet}. Correct it, or add it there.',
        value=quoted(value),
        sheet=spoken(home),
    )
