"""A read-only table held as numpy columns, so that sorting and filtering never visit cells one by one."""

from __future__ import annotations

import datetime as dt
import heapq
import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from gui.tables.icons import padlock, swatch
from gui.tables.view import copy_number, decimal_mark
from gui.theme import colours, mix
from gui.widgets import plain_tooltip, two_lines
from solver.language import format_date, format_number
from solver.model.case import Flags, Ints

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
LONG_TITLE = 24  # characters; a longer heading takes two lines
_ROOT = QModelIndex()
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_DIGITS = re.compile(r"\d+")


def _folded(text: str) -> str:
    return text.casefold().replace("ё", "е")


def copy_figure(value: float, spec: str, mark: str | None = None) -> str:
    scale, sign = (100, "%") if "%" in spec else (1, "")
    return copy_number(round(value * scale, 6), mark) + sign if math.isfinite(value) else ""


@dataclass(eq=False)
class ArrayColumn:
    """Numbers if there is a `spec` (nan and inf show blank), else text."""

    title: str
    values: Any  # [row] numbers, texts, or places in `names`
    spec: str | None = None
    names: Sequence[str] | None = None
    colour: Callable[[int], str] | None = None  # of a name's swatch, by its place
    note: str = ""  # the header's tooltip
    shaded: bool = False  # shares from 0 to 1, drawn as a heat map
    copies: Sequence[str] | None = None  # for names that stand for dates or figures, in their order
    right_aligned: bool = False
    lockable: bool = False  # keeps room for a padlock

    def __post_init__(self) -> None:
        if self.spec is None and self.names is None:
            self.names, self.values = [str(text) for text in self.values], np.arange(len(self.values))
        self.values = np.asarray(self.values, dtype=float if self.spec else np.int64)
        self.right_aligned |= self.spec is not None

    @classmethod
    def named(
        cls, title: str, names: Sequence[str], places: Any, colour: Callable[[int], str] | None = None
    ) -> ArrayColumn:
        return cls(title, places, names=names, colour=colour)

    @classmethod
    def dates(cls, title: str, start: dt.date, days: Any) -> ArrayColumn:
        distinct, places = np.unique(days, return_inverse=True)
        dates = [start + dt.timedelta(days=int(day)) for day in distinct]
        # Excel reads ISO dates in every locale.
        return cls(title, places, names=list(map(format_date, dates)), copies=list(map(str, dates)))

    def text(self, row: int) -> str:
        value = self.values[row]
        if self.names is not None:
            return self.names[value]
        return format_number(value, self.spec or "") if math.isfinite(value) else ""

    def longest_texts(self) -> list[str]:
        if self.names is not None:
            return heapq.nlargest(3, self.names, key=len)
        known = self.values[np.isfinite(self.values)]
        return [
            format_number(end(known, initial=0), self.spec or "") + "00" * self.lockable
            for end in (np.min, np.max)
        ]

    def copied(self, rows: Ints) -> list[str]:
        distinct, places = np.unique(self.values[rows], return_inverse=True)
        if self.names is not None:
            texts = [(self.copies or self.names)[place] for place in distinct.tolist()]
        else:
            mark = decimal_mark()
            texts = [copy_figure(value, self.spec or "", mark) for value in distinct.tolist()]
        return [texts[place] for place in places.tolist()]

    @cached_property
    def sort_key(self) -> NDArray[Any]:
        if self.names is None or self.copies is not None:
            return self.values
        padded = [_DIGITS.sub(lambda digits: digits[0].zfill(12), name) for name in self._folded_names]
        return np.argsort(sorted(range(len(padded)), key=padded.__getitem__))[self.values]

    @cached_property
    def _folded_names(self) -> list[str]:
        return [_folded(name) for name in self.names or ()]

    def matches(self, term: str) -> Flags:
        """Rows whose text holds the term, or whose number is the term to the digits typed."""
        if self.names is not None:
            return np.array([term in name for name in self._folded_names], dtype=bool)[self.values]
        sample = format_number(1000, ",.1f")
        thousands, mark = sample[1], sample[-2]
        digits = "".join(term.replace(thousands, "").replace(mark, ".").removesuffix("%").split())
        if not re.fullmatch(r"[-+]?\d+(\.\d{0,9})?", digits):
            return np.zeros(len(self.values), dtype=bool)
        shown = self.values * (100 if "%" in (self.spec or "") else 1)
        return np.abs(shown - float(digits)) < 0.5 * 10.0 ** -len(digits.partition(".")[2])


class ColumnModel(QAbstractTableModel):
    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.columns: Sequence[ArrayColumn] = ()
        self.rows: Ints = np.arange(0)  # [shown row] its row in the columns
        self._marks: Mapping[tuple[int, int], str] = {}
        self._filter = ""
        self._sorted_by, self._order = -1, Qt.SortOrder.AscendingOrder

    @property
    def total_rows(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    def set_columns(self, columns: Sequence[ArrayColumn]) -> None:
        self.beginResetModel()
        self.columns, self._marks = columns, {}
        self.rows = self._arranged()
        self.endResetModel()

    def set_marks(self, marks: Mapping[tuple[int, int], str]) -> None:
        """Show cells as locked: (row in the columns, column) to the tooltip that says so."""
        self._marks = marks
        if len(self.rows):
            self.dataChanged.emit(self.index(0, 0), self.index(len(self.rows) - 1, len(self.columns) - 1))

    def set_filter(self, text: str) -> None:
        self._filter = _folded(text).strip()
        self._rearrange()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorted_by, self._order = column, order
        self._rearrange()

    def _rearrange(self) -> None:
        self.beginResetModel()
        self.rows = self._arranged()
        self.endResetModel()

    def _arranged(self) -> Ints:
        rows = np.arange(self.total_rows)
        if self._filter and self.columns:
            # "Product 1" means that name; only where nothing has it are the words sought one by one.
            found = self._matching(self._filter)
            if not found.any():
                found = np.logical_and.reduce([self._matching(word) for word in self._filter.split()])
            rows = rows[found]
        if 0 <= self._sorted_by < len(self.columns):
            key = self.columns[self._sorted_by].sort_key[rows]
            rows = rows[
                np.argsort(key if self._order == Qt.SortOrder.AscendingOrder else -key, kind="stable")
            ]
        return rows

    def _matching(self, term: str) -> Flags:
        return np.logical_or.reduce([column.matches(term) for column in self.columns])

    def longest_texts(self, column: int) -> list[str]:
        return self.columns[column].longest_texts()

    def copied_column(self, column: int, rows: list[int]) -> list[str]:
        return self.columns[column].copied(self.rows[rows])

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation != Qt.Orientation.Horizontal or not 0 <= section < len(self.columns):
            return None
        column = self.columns[section]
        if role == Role.DisplayRole:
            return "\n".join(two_lines(column.title)) if len(column.title) > LONG_TITLE else column.title
        if role == Role.TextAlignmentRole:
            return _RIGHT if column.right_aligned else _LEFT
        return plain_tooltip(column.note or column.title) if role == Role.ToolTipRole else None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        answer = _ANSWERS.get(role)
        if answer is None or not index.isValid():
            return None
        row, number = int(self.rows[index.row()]), index.column()
        return answer(self.columns[number], row, self._marks.get((row, number)))


def _decoration(column: ArrayColumn, row: int, mark: str | None) -> Any:
    if mark:
        return padlock(colours().warning)
    return swatch(column.colour(column.values[row])) if column.colour else None


def _background(column: ArrayColumn, row: int, mark: str | None) -> QColor | None:
    if mark:
        return QColor(colours().locked)
    if column.shaded and math.isfinite(share := column.values[row]):
        return QColor(mix(colours().surface, colours().accent, 0.5 * min(max(share, 0.0), 1.0)))
    return None


_ANSWERS: dict[int, Callable[[ArrayColumn, int, str | None], Any]] = {
    Role.DisplayRole: lambda column, row, _: column.text(row),
    Role.TextAlignmentRole: lambda column, *_: _RIGHT if column.right_aligned else _LEFT,
    Role.ToolTipRole: lambda column, row, mark: plain_tooltip(
        mark or ("" if column.spec else column.text(row))
    ),
    Role.DecorationRole: _decoration,
    Role.BackgroundRole: _background,
}
