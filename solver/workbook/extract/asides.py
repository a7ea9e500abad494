"""Tells the rows of a table from the totals, captions and signatures that stand among them."""

from __future__ import annotations

import bisect
import datetime as dt
import itertools
import math
import re
import statistics
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from solver.language import Message, msg
from solver.workbook.extract.body import Body
from solver.workbook.extract.labels import is_surely_total, names_statistic, saying_total, says_total
from solver.workbook.extract.nesting import nesting
from solver.workbook.findings import Severity
from solver.workbook.formats.cells import Cell, Unreadable, plain_text, quoted
from solver.workbook.schema.fields import Column, Kind
from solver.workbook.text.names import NameIndex
from solver.workbook.text.values import is_blank

_ZEROS = (0, dt.time(), dt.date(1899, 12, 30), dt.datetime(1899, 12, 30))  # 0 in a date's format too
_REMARK = re.compile(r"\*|(notes?|source|примечани[ея]|источник)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Aside:
    row: int  # of the body
    severity: Severity
    message: Message
    caption: str = ""  # its text, which may state units


@dataclass
class Sorter:
    body: Body
    values: list[list[Cell]]  # [column][row] as read
    known: Mapping[str, NameIndex]
    is_used: Callable[[str], bool]  # whether other sheets use a name

    def asides(self) -> Iterator[Aside]:
        if self.body.lines and self._numbers_the_columns():
            yield Aside(0, Severity.NOTE, msg("This row numbers the columns and was left out."))
        for row in sorted(
            (self._labelled.keys() | self._faulty | self._tail | self._heads.keys()) - self.fillers
        ):
            if aside := self._as_total(row) or self._as_group(row) or self._as_caption(row):
                yield aside

    @cached_property
    def fillers(self) -> set[int]:
        """Formulas or serial numbers copied down past the data: they name nothing, and hold no figure."""
        zeros = {row for row, cell in enumerate(self.body.cells[0]) if cell == 0}
        last = itertools.takewhile(self._is_empty, range(len(self.body.lines) - 1, 0, -1))
        zeroed = (row for row in self._faulty | zeros if any(c[row] in _ZEROS for c in self.body.cells))
        return {*filter(self._is_empty, zeroed), *(row for row in last if not self._is_remark(row))}

    def _is_remark(self, row: int) -> bool:
        return self._is_words(row) and any(map(str.isalpha, self._text(row)))

    def _is_empty(self, row: int) -> bool:
        cells = [(column, cells[row]) for column, cells in zip(self._columns, self.body.cells, strict=True)]
        for column, cell in cells:
            counts = _is_figures(column)
            is_nothing = is_blank(cell) or cell in _ZEROS or (counts and isinstance(cell, Unreadable))
            matters = counts or (column.required and not column.numeric) or isinstance(cell, Unreadable)
            if matters and not is_nothing:
                return False
        return any(column.required and not column.numeric for column, _ in cells)

    @cached_property
    def _columns(self) -> list[Column]:
        return [column.label.column for column in self.body.taken]

    def _row(self, row: int) -> list[tuple[Column, Cell]]:
        return [(column, values[row]) for column, values in zip(self._columns, self.values, strict=True)]

    def _text(self, row: int) -> str:
        return " ".join(plain_text(cells[row]) for cells in self.body.cells).strip()

    def _is_known(self, column: Column, value: object) -> bool:
        names = self.known.get(column.refers)
        return names is not None and isinstance(value, str) and names.find(value) is not None

    def _numbers_the_columns(self) -> bool:
        """The "1 2 3 4" under the header of a printed form. Where names are numbers, it may be a true row."""
        texts = [plain_text(cell).strip() for cell in self.body.grid.rows[self.body.lines[0]] if cell != ""]
        if len(texts) < max(2, len(self._columns)) or texts != [str(n + 1) for n in range(len(texts))]:
            return False
        first, second = self._row(0), self._row(min(1, len(self.body.lines) - 1))
        return any(
            isinstance(value, Unreadable)
            or (column.kind is Kind.NAME and not self._is_known(column, value) and not str(below).isdigit())
            for (column, value), (_, below) in zip(first, second, strict=True)
        )

    @cached_property
    def _labelled(self) -> dict[int, tuple[Column, str]]:
        """The rows in which a cell says "total"."""
        found: dict[int, tuple[Column, str]] = {}
        for column, cells in zip(self._columns, self.body.cells, strict=True):
            if labels := saying_total(cells):
                for row, cell in enumerate(cells):
                    if cell in labels and (row not in found or self._is_known(*found[row])):
                        found[row] = (column, cell)
        return found

    @cached_property
    def _faulty(self) -> set[int]:
        rows: set[int] = set()
        for taken, column, values in zip(self.body.taken, self._columns, self.values, strict=True):
            faults = (
                {Unreadable, type(None)} if _is_needed(column) and not taken.heading.keys else {Unreadable}
            )
            if faults & set(map(type, values)):
                rows.update(row for row, value in enumerate(values) if type(value) in faults)
        return rows

    @cached_property
    def _tail(self) -> set[int]:
        """The last rows, from a gap or a total on, if they hold nothing but words."""
        lines = self.body.lines
        rows = list(itertools.takewhile(self._is_words, reversed(range(len(lines)))))
        while rows:
            row = rows[-1]
            after_gap = row > 0 and (lines[row] > lines[row - 1] + 1 or row - 1 in self._labelled)
            if after_gap or _REMARK.match(self._text(row)):
                break
            rows.pop()
        return set(rows)

    def _is_words(self, row: int) -> bool:
        """Whether nothing in a row is a figure, a date, a choice or a listed name."""
        for (column, value), cells in zip(self._row(row), self.body.cells, strict=True):
            if isinstance(value, Unreadable):
                is_word = not value.cell
            else:
                is_word = column.kind is Kind.NAME and not self._is_known(column, value)
            if value is not None and not (is_word and isinstance(cells[row], str)):
                return False
        return True

    @cached_property
    def _heads(self) -> dict[int, list[int]]:
        """The rows that head a group of an outline, each with the innermost rows under it."""
        levels, heads = self.body.grid.levels, dict[int, list[int]]()
        for path, is_group in nesting([levels.get(line, 0) for line in self.body.lines] if levels else []):
            for head in () if is_group else path[:-1]:
                heads.setdefault(head, []).append(path[-1])
        return heads

    def _as_group(self, row: int) -> Aside | None:
        """A folder of 1C has only a name, and perhaps its rows' sums. A true row may head a group too."""
        names = [value for column, value in self._row(row) if value is not None and not column.numeric]
        if row not in self._heads or len(names) != 1:
            return None
        for values, _ in self._running_sums:
            total = sum(value for at in self._heads[row] if isinstance(value := values[at], float))
            if values[row] is not None and not (
                isinstance(own := values[row], float) and math.isclose(own, total)
            ):
                return None
        if row not in self._faulty and self.is_used(plain_text(names[0])):
            return None
        return Aside(row, Severity.NOTE, msg("This row heads a group of the outline and was left out."))

    def _as_caption(self, row: int) -> Aside | None:
        filled = [column for column, value in self._row(row) if value is not None]
        if not filled or not self._is_words(row):
            return None
        # A name on its own in a list of names is more likely a row that lacks its figures.
        is_alone = len(filled) == 1 and (bool(filled[0].refers) or not _is_key(filled[0]))
        is_plain = is_alone or self.body.lines[row] in self.body.spanning
        if not (is_plain or row in self._tail):
            return None
        message = msg(
            '"{text}" was taken for a caption and left out. If it is a row of the table, complete it.',
            text=quoted(self._text(row)),
        )
        return Aside(row, Severity.NOTE if is_plain else Severity.WARNING, message, self._text(row))

    def _as_total(self, row: int) -> Aside | None:
        column, label = self._labelled.get(row, (None, ""))
        others = [(c, value) for c, value in self._row(row) if not c.numeric and c is not column]
        is_whole = not any(isinstance(v, Unreadable) or (v is None and _is_needed(c)) for c, v in others)
        is_name = bool(column and column.kind is Kind.NAME and not column.refers)
        is_vouched_for = is_name and any(value is not None for _, value in others)
        summed = self._rows_summed(row)
        note = Aside(row, Severity.NOTE, msg("This row is a total and was left out."))
        if column is None:
            beside = any(map(says_total, self.body.grid.rows[self.body.lines[row]]))
            is_bare = self._is_bare(row)
            return note if not is_whole and (beside or (is_bare and summed > 1)) else None
        if self._is_known(column, label):
            return note if not is_whole and summed > 1 else None
        if names_statistic(label):
            if is_whole and (
                is_vouched_for or (is_name and self.is_used(label)) or not self._is_statistic(row)
            ):
                return None
            return Aside(row, Severity.NOTE, msg("This row sums up the others and was left out."))
        if is_whole and is_vouched_for:
            return None  # a lot, a node or a locked item of that name: the rest of its row vouches for it
        if summed > 1 or (not is_whole and (summed or is_surely_total(label))):
            return note
        if is_whole and others and column.kind is not Kind.NAME and any(c.required for c, _ in others):
            return None  # a full row with a slip in one cell
        if is_whole and (not is_surely_total(label) or (not column.refers and self.is_used(label))):
            return None
        message = msg(
            '"{text}" was taken for a total and left out, though it is not the sum of other rows. '
            "If it is a name, change it.",
            text=quoted(label),
        )
        return note if summed else Aside(row, Severity.WARNING, message)

    def _is_bare(self, row: int) -> bool:
        """Whether nothing says whose figures a row has, not even a week."""
        return all(value is None for column, value in self._row(row) if not _is_figures(column))

    def _is_statistic(self, row: int) -> bool:
        """Whether one of its figures is, to within rounding, the mean or the like of the other rows'."""
        for values, _ in self._running_sums:
            rest = [v for at, v in enumerate(values) if isinstance(v, float) and at not in self._labelled]
            if isinstance(value := values[row], float) and rest:
                found = (statistics.fmean(rest), statistics.median(rest), min(rest), max(rest), len(rest))
                if any(abs(value - figure) <= max(0.5, abs(figure) / 200) for figure in found):
                    return True
        return False

    @cached_property
    def _running_sums(self) -> list[tuple[list[Cell], list[float]]]:
        """For each column of figures, its sum before each row. Rows that may be totals count as 0."""
        apart = {row for row, found in self._labelled.items() if not self._is_known(*found)}
        apart |= self._faulty & self._labelled.keys()
        apart |= {row for row in self._faulty if self._is_bare(row)}
        sums = []
        for column, values in zip(self._columns, self.values, strict=True):
            if _is_figures(column):
                figures = (
                    abs(value)
                    if isinstance(value, float) and math.isfinite(value) and row not in apart
                    else 0.0
                    for row, value in enumerate(values)
                )
                sums.append((values, list(itertools.accumulate(figures, initial=0.0))))
        return sums

    def _rows_summed(self, row: int) -> int:
        """Of how many rows a row's figures are the sum: those just above it, or all. 0 if they are none."""
        counts = []
        for values, sums in self._running_sums:
            value = values[row]
            if isinstance(value, Unreadable) and re.match(r"=(SUM|SUBTOTAL)\(", value.text):
                counts.append(len(values))
            elif isinstance(value, float) and value:
                slack = 1e-12 * sums[-1] + 1e-6
                first = bisect.bisect_left(sums, sums[row] - abs(value) - slack, hi=row)
                if first < row and abs(sums[row] - sums[first] - abs(value)) <= slack:
                    counts.append(row - first)
                else:
                    counts.append(len(values) - 1 if abs(sums[-1] - abs(value)) <= slack else 0)
        return min(counts, default=0)


def _is_figures(column: Column) -> bool:
    return column.numeric and column.key != "week"


def _is_needed(column: Column) -> bool:
    return column.required and not column.may_be_blank


def _is_key(column: Column) -> bool:
    return column.kind is Kind.NAME and column.required and column.key != "item"
