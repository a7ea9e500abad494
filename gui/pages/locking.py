"""Locking and unlocking the cells of a table that are decisions of the plan."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import replace

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QInputDialog, QMenu, QPushButton

from gui.pages.base import ResultPage, subject
from gui.tables.icons import padlock
from gui.tables.panel import TablePanel
from gui.theme import AMBER, mix
from solver.language import tr
from solver.model.case import Lock, LockKind
from solver.model.plan import Plan

CellIndex = tuple[int, int]  # (row in the table's columns, column)
_DECIMALS = {LockKind.PRICE: 2, LockKind.PRODUCTION: 3, LockKind.PURCHASE: 3}


def planned_lock(plan: Plan, kind: LockKind, item: int, day: int | None) -> Lock:
    """The lock that holds a decision as the plan has it."""
    if kind is LockKind.PURCHASE:
        return Lock(kind, item, None, float(plan.purchases[item]))
    return Lock(kind, item, day, float((plan.prices if kind is LockKind.PRICE else plan.runs)[item, day]))


class Locking(QObject):
    """`decision` gives the lock that would hold a cell as planned; `cell_of` says where a lock shows."""

    def __init__(
        self,
        page: ResultPage,
        panel: TablePanel,
        decision: Callable[[int, int], Lock | None],
        cell_of: Callable[[Lock], CellIndex | None],
    ) -> None:
        super().__init__(panel)
        self._page, self._panel, self._decision, self._cell_of = page, panel, decision, cell_of
        self.button = QPushButton(padlock(mix(AMBER, "#000000", 0.2)), tr("Lock this"))
        self.button.setToolTip(tr("Select values to keep. The next run plans around them."))
        self.button.clicked.connect(self._toggle)
        panel.add_control(self.button)
        panel.view.menu_opening.connect(self._extend_menu)
        panel.view.selectionModel().selectionChanged.connect(self._update_button)
        panel.model.modelReset.connect(self._update_button)

    def mark(self) -> None:
        marks = {}
        for lock in self._page.locks:
            if (cell := self._cell_of(lock)) is not None:
                marks[cell] = tr("Locked at {value:,.12g}", value=round(lock.value, _DECIMALS[lock.kind]))
        self._panel.model.set_marks(marks)
        self._update_button()

    def _selected(self) -> Iterable[Lock]:
        rows = self._panel.model.rows
        for part in self._panel.view.selected_ranges():
            for row in rows[part.top() : part.bottom() + 1].tolist():
                for column in range(part.left(), part.right() + 1):
                    if (lock := self._decision(row, column)) is not None:
                        yield lock

    def _distinct(self) -> list[Lock]:
        return list(dict.fromkeys(self._selected()))

    def _all_locked(self) -> bool:
        locked = set(map(subject, self._page.locks))
        return self.button.isEnabled() and all(subject(lock) in locked for lock in self._selected())

    def _update_button(self) -> None:
        self.button.setEnabled(any(self._selected()))
        self.button.setText(tr("Unlock") if self._all_locked() else tr("Lock this"))

    def _toggle(self) -> None:
        if self._all_locked():
            self.unlock()
        else:
            self.lock()

    def lock(self) -> None:
        """Cells that are locked already keep their value."""
        locked = set(map(subject, self._page.locks))
        self._page.add_locks([lock for lock in self._distinct() if subject(lock) not in locked])

    def unlock(self) -> None:
        chosen = set(map(subject, self._selected()))
        self._page.remove_locks([lock for lock in self._page.locks if subject(lock) in chosen])

    def ask_for_value(self) -> None:
        assert self._page.result is not None
        chosen = self._distinct()
        kind, lots = chosen[0].kind, self._page.result.case.lots
        most = min(lots.volume[lock.item] for lock in chosen) if kind is LockKind.PURCHASE else 1e12
        dialog = QInputDialog(self._panel)
        dialog.setWindowTitle(tr("Lock at another value…").rstrip("…"))
        dialog.setLabelText(tr("The next run will keep this value:"))
        whole = kind is LockKind.PRODUCTION and self._page.result.case.whole_units
        dialog.setDoubleDecimals(0 if whole else _DECIMALS[kind])
        dialog.setDoubleRange(0.01 if kind is LockKind.PRICE else 0, most)
        dialog.setDoubleValue(chosen[0].value)
        dialog.doubleValueSelected.connect(
            lambda value: self._page.add_locks([replace(lock, value=value) for lock in chosen])
        )
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _extend_menu(self, menu: QMenu) -> None:
        chosen, locked = self._distinct(), set(map(subject, self._page.locks))
        held = [subject(lock) in locked for lock in chosen]
        menu.addAction(tr("Lock this"), self.lock).setEnabled(not all(held))
        menu.addAction(tr("Lock at another value…"), self.ask_for_value).setEnabled(
            len({lock.kind for lock in chosen}) == 1
        )
        menu.addAction(tr("Unlock"), self.unlock).setEnabled(any(held))
