"""The inputs being edited, with their undo history and their latest check."""

from __future__ import annotations

from collections import deque

from PySide6.QtCore import QObject, Signal

from gui.document.source import Check, Source
from solver.workbook.findings import Position
from solver.workbook.tables import Tables

MOST_UNDO_STEPS = 200

_Step = tuple[Tables, Position]


class Inputs(QObject):
    changed = Signal()  # anything at all
    loaded = Signal()
    edited = Signal()
    revisited = Signal(object)  # the Position of an edit that was undone or redone

    def __init__(self) -> None:
        super().__init__()
        self.source: Source | None = None  # None until something is opened
        self.tables = Tables.blank()
        self.check = Check(None, ())  # of earlier tables while `is_checked` is false
        self._checked: Tables | None = self.tables
        self._saved: Tables | None = self.tables
        self._undo: deque[_Step] = deque(maxlen=MOST_UNDO_STEPS)
        self._redo: deque[_Step] = deque()

    @property
    def is_checked(self) -> bool:
        return self._checked is self.tables

    @property
    def is_refused(self) -> bool:
        return self.is_checked and self.check.case is None

    @property
    def is_modified(self) -> bool:
        return self._saved is not self.tables

    @property
    def has_unsaved_history(self) -> bool:
        saved = self._saved or Tables.blank()
        return any(each.rows and each.rows != saved[key].rows for key, each in self.tables.histories.items())

    @property
    def can_undo(self) -> bool:
        return bool(self._undo)

    @property
    def can_redo(self) -> bool:
        return bool(self._redo)

    def load(self, source: Source, tables: Tables, check: Check, modified: bool = False) -> None:
        self.source, self.tables, self.check = source, tables, check
        self._checked, self._saved = tables, None if modified else tables
        self._undo.clear()
        self._redo.clear()
        self.loaded.emit()
        self.changed.emit()

    def edit(self, tables: Tables, where: Position) -> None:
        if tables != self.tables:
            self._undo.append((self.tables, where))
            self._redo.clear()
            self._show(tables)

    def undo(self) -> None:
        self._step(self._undo, self._redo)

    def redo(self) -> None:
        self._step(self._redo, self._undo)

    def set_check(self, tables: Tables, check: Check) -> None:
        if tables is self.tables:
            self._checked, self.check = tables, check
            self.changed.emit()

    def set_saved(self, tables: Tables, source: Source) -> None:
        self._saved, self.source = tables, source
        self.changed.emit()

    def _step(self, back: deque[_Step], forth: deque[_Step]) -> None:
        if back:
            tables, where = back.pop()
            forth.append((self.tables, where))
            self._show(tables)
            self.revisited.emit(where)

    def _show(self, tables: Tables) -> None:
        self.tables = tables
        self.edited.emit()
        self.changed.emit()
