"""What all pages about a plan share: an empty state, and filling only when seen."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QProgressBar, QStackedLayout, QWidget

from gui.widgets import EmptyState, above
from solver.language import Message, msg, tr

if TYPE_CHECKING:
    from solver.model.case import Lock
    from solver.model.run import Options, Result
    from solver.workbook.tables import Tables
    from solver.workers import Runner

# An analysis, run off the window's thread. It may call its last argument with the steps done and their total.
Work = Callable[["Result", "Runner", Callable[[int, int], None]], Any]

MARGIN = 10


def subject(lock: Lock) -> tuple[str, int, int | None]:
    """What a lock holds, whatever its value."""
    return lock.kind, lock.item, lock.day


class ResultPage(QWidget):
    """A subclass makes its widgets in `build` and puts a result into them in `fill`.

    Both wait until the page is seen, so a new result costs the window one page, not all of them.
    """

    run_requested = Signal()
    kept_prices_requested = Signal()  # one run at current prices, whatever the options
    longer_search_requested = Signal()  # a run that goes on from this plan
    edit_requested = Signal(object)  # an Edit of the inputs
    locks_requested = Signal(object)  # a list of Locks, to be one edit
    unlocks_requested = Signal(object)

    def __init__(self, purpose: str = "") -> None:
        super().__init__()
        self.result: Result | None = None
        self.locks: tuple[Lock, ...] = ()
        self.inputs: Tables | None = None  # those that are open, with any history
        self._purpose = purpose
        self._content: QWidget | None = None
        self.is_filled = False
        self.empty = EmptyState("", "", tr("Make a plan"))
        self.empty.clicked.connect(self.run_requested)
        self._stack = QStackedLayout(self)
        self._stack.addWidget(self.empty)
        self.set_can_run(True)

    def build(self) -> QWidget:
        raise NotImplementedError

    def fill(self, result: Result) -> None:
        raise NotImplementedError

    def mark_locks(self) -> None:
        """Show `locks` in the page's tables, if it has any that can be locked."""

    def set_can_run(self, can_run: bool) -> None:
        if can_run:
            advice = tr("Make a plan, and it will appear here.")
        else:
            advice = tr("Open an input workbook, correct any errors in it, and make a plan.")
        self.empty.set_text(tr("No plan yet"), f"{self._purpose}\n{advice}".strip())
        self.empty.button.setVisible(can_run)

    def show_result(self, result: Result | None) -> None:
        self.result, self.locks = result, result.case.locks if result else ()
        self.refresh()

    def show_locks(self, locks: Iterable[Lock]) -> None:
        self.locks = tuple(locks)
        if self.is_filled and self.result is not None:
            self.mark_locks()

    def add_locks(self, locks: Sequence[Lock]) -> None:
        replaced = set(map(subject, locks))
        self.show_locks([*(lock for lock in self.locks if subject(lock) not in replaced), *locks])
        self.locks_requested.emit(list(locks))

    def remove_locks(self, locks: Sequence[Lock]) -> None:
        removed = set(locks)
        self.show_locks([lock for lock in self.locks if lock not in removed])
        self.unlocks_requested.emit(list(locks))

    def refresh(self) -> None:
        self.is_filled = False
        if self.isVisible():
            self._fill_now()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        if not self.is_filled:
            self._fill_now()

    def _fill_now(self) -> None:
        self.is_filled = True
        self.present()

    def present(self) -> None:
        if self.result is None:
            self._stack.setCurrentWidget(self.empty)
        else:
            self.show_content()
            self.fill(self.result)
            self.mark_locks()

    def show_content(self) -> None:
        if self._content is None:
            self._content = above((self.build(), 1))
            self._content.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
            self._stack.addWidget(self._content)
        self._stack.setCurrentWidget(self._content)


class AnalysisPage(ResultPage):
    """A page whose `answer` takes work beyond the plan, which it asks for by a signal.

    The answer stays with its run, and its `tables()` go into the export.
    """

    doing: Message = msg("Working it out…")  # for the status bar
    starts_by_itself = False  # when the page is seen, since it needs no choice from the planner

    analysis_requested = Signal()
    stop_requested = Signal()

    def __init__(self, question: str, purpose: str, button_text: str) -> None:
        super().__init__(purpose)
        self.answer: Any = None
        self._question, self._failure, self._busy = question, "", False
        self.invitation = EmptyState(question, purpose, button_text)
        self.invitation.clicked.connect(self.analysis_requested)
        self.waiting = EmptyState(question, tr("Working it out…"), tr("Stop"))
        self.waiting.clicked.connect(self.stop_requested)
        self.progress = QProgressBar()
        self.progress.setFixedWidth(320)
        self.waiting.add(self.progress)
        self._stack.addWidget(self.invitation)
        self._stack.addWidget(self.waiting)

    def work(self, options: Options) -> Work:
        """The analysis as the page's controls now ask for it. It must touch no widget.

        Stop makes the runner raise `StoppedError`; work that catches it can return a partial answer.
        """
        raise NotImplementedError

    def show_result(self, result: Result | None) -> None:
        self.answer, self._failure, self._busy = None, "", False
        super().show_result(result)

    def show_busy(self, done: int = 0, total: int = 0) -> None:
        self._busy = True
        self.progress.setRange(0, total)
        self.progress.setValue(done)
        self.refresh()

    def show_answer(self, answer: Any) -> None:
        self.answer, self._failure, self._busy = answer, "", False
        self.refresh()

    def show_failure(self, text: str) -> None:
        self.answer, self._failure, self._busy = None, text, False
        self.refresh()

    def present(self) -> None:
        if self.result is not None and self._busy:
            self._stack.setCurrentWidget(self.waiting)
        elif self.result is not None and self.answer is None:
            self.invitation.set_text(self._question, self._failure or self._purpose)
            self._stack.setCurrentWidget(self.invitation)
        else:
            super().present()
