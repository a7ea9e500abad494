"""What all flows work with: the document, the settings, the jobs under way and the banner."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QStandardPaths, QTimer, Signal
from PySide6.QtWidgets import QWidget

from gui.document.inputs import Inputs
from gui.document.runs import Runs
from gui.settings import Settings
from gui.thread_pool import Failed, Job, Jobs, OnProgress
from solver.language import Message
from solver.workbook.findings import Position
from solver.workbook.safe_save import exists
from solver.workers import Runner

T = TypeVar("T")
_POLL_MILLISECONDS = 50


@dataclass(frozen=True, eq=False)
class Notice:
    """A line for the banner, perhaps with a button."""

    text: Message
    button: Message | None = None
    action: Callable[[], object] | None = None


class Workspace(QObject):
    """Jobs run in named lanes, one to a lane: a new one supersedes the one that is there."""

    changed = Signal()  # the jobs under way, what they are doing, or the notice
    page_requested = Signal(str)
    cell_requested = Signal(object)  # a Position
    typing_must_end = Signal()  # a cell that is being typed in is about to be needed

    def __init__(self, window: QWidget, settings: Settings) -> None:
        super().__init__(window)
        self.window, self.settings = window, settings
        self.inputs, self.runs, self.jobs = Inputs(), Runs(), Jobs()
        self.lanes: dict[str, Job] = {}
        self.doing: dict[str, Message] = {}  # by lane; quiet work has none
        self.notice: Notice | None = None  # about the last thing done
        self.standing_notice: Notice | None = None  # holds until it is dealt with
        self.input_paths: set[Path] = set()  # of this session: no export may replace one
        self.inputs.changed.connect(self._note_input_path)
        self.inputs.edited.connect(self.move_on)

    @property
    def is_writing(self) -> bool:
        return "write" in self.lanes or "export" in self.lanes

    @property
    def folder(self) -> Path:
        """Where a file chooser starts."""
        own = self.inputs.source.users_file if self.inputs.source else None
        if (known := own or next(iter(self.settings.recent), None)) and exists(known.parent):
            return known.parent
        documents = Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation))
        return documents if exists(documents) else Path.home()

    def show_cell(self, position: Position) -> None:
        self.page_requested.emit("inputs")
        self.cell_requested.emit(position)

    def notify(self, notice: Notice | None) -> None:
        self.notice = notice
        self.changed.emit()

    def move_on(self) -> None:
        """The planner has gone on to something else."""
        self.notify(None)

    def set_standing_notice(self, notice: Notice | None) -> None:
        self.standing_notice = notice
        self.changed.emit()

    def describe(self, lane: str, doing: Message | None) -> None:
        if doing:
            self.doing[lane] = doing
        self.changed.emit()

    def call(
        self,
        lane: str,
        doing: Message | None,
        task: Callable[..., T],
        arguments: tuple[Any, ...],
        done: Callable[[T], None],
        failed: Failed | None = None,
    ) -> None:
        """See `Jobs.call`. Without `failed`, an error is an unexpected one."""
        self.abandon(lane)
        ending = self._ending(lane, done), self._ending(lane, failed or _raise)
        self.lanes[lane] = self.jobs.call(task, arguments, *ending)
        self.describe(lane, doing)

    def solve(
        self,
        lane: str,
        doing: Message,
        work: Callable[[Runner, OnProgress], T],
        done: Callable[[T], None],
        failed: Failed,
        progressed: OnProgress | None = None,
    ) -> None:
        """See `Jobs.solve`."""
        self.abandon(lane)
        ending = self._ending(lane, done), self._ending(lane, failed)
        self.lanes[lane] = self.jobs.solve(work, self.settings.options.threads, *ending, progressed)
        self.describe(lane, doing)

    def once_kept(self, then: Callable[[], object]) -> None:
        """A question may wait for ever, so it comes only when each new plan has its copy on disk."""
        if "recovery" in self.lanes:
            QTimer.singleShot(_POLL_MILLISECONDS, self, lambda: self.once_kept(then))
        else:
            then()

    def abandon(self, lane: str) -> None:
        if job := self.lanes.pop(lane, None):
            job.abandon()
            self.doing.pop(lane, None)
            self.changed.emit()

    def _ending(self, lane: str, callback: Callable[[Any], object]) -> Callable[[Any], None]:
        def end(value: Any) -> None:
            del self.lanes[lane]
            self.doing.pop(lane, None)
            self.changed.emit()
            callback(value)

        return end

    def _note_input_path(self) -> None:
        if self.inputs.source and self.inputs.source.path:
            self.input_paths.add(self.inputs.source.path)


def _raise(error: Exception) -> None:
    raise error
