"""From files of past sales and lots to one edit of the inputs."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from gui import forecast_tasks
from gui.flows.workspace import Notice, Workspace
from solver.forecast.choices import Choices
from solver.forecast.files import HISTORIES, Reading
from solver.forecast.gather import Gathered, includes_vat
from solver.forecast.marks import Subject
from solver.forecast.review import Decisions, Review
from solver.forecast.run import Outlook, forecast
from solver.language import Message, current_language, msg
from solver.logs import log_error
from solver.workbook.findings import Position
from solver.workbook.tables import Tables
from solver.workbook.text.names import fold

LANE = "forecast"


class Step(IntEnum):
    READ, GATHER, FORECAST, REVIEW, DONE = range(5)


@dataclass(eq=False)
class HistoryFile:
    path: Path
    key: str | None  # of its sheet; None until its columns tell
    packed: forecast_tasks.Packed | None = None
    is_due: bool = True  # to be read

    @property
    def reading(self) -> Reading | None:
        return self.packed.reading if self.packed else None


class Forecasting(QObject):
    """A change sends the work back to the step that it outdates. Old results stay until new ones come."""

    changed = Signal()

    def __init__(self, workspace: Workspace, run: Callable[[], object]) -> None:
        super().__init__(workspace)
        self._workspace, self._inputs, self._run = workspace, workspace.inputs, run
        self.files: list[HistoryFile] = []
        self.decisions = Decisions()
        self.gathered: Gathered | None = None
        self.review: Review | None = None
        self.step = Step.READ
        self.progress = (0, 0)  # done and total; no total is an unknown one
        self.halt: Message | None = None  # why the work is not going on
        self._outlook: Outlook | None = None
        self._base = self._inputs.tables  # that the forecast is made from
        self._applied: list[Tables] = []
        self._is_applied = self._applies_when_done = False
        self._own_vat: dict[str, float] = {}  # of the input's own sheets, which is for once only
        self._inputs.loaded.connect(lambda: self._start_over(keep=False))
        self._inputs.edited.connect(self._follow_inputs)

    @property
    def is_busy(self) -> bool:
        return LANE in self._workspace.lanes

    @property
    def is_in_inputs(self) -> bool:
        return (
            self.step is Step.DONE and self.review is not None and self.review.tables == self._inputs.tables
        )

    @property
    def can_apply(self) -> bool:
        review = self.review
        if not (review and review.figures) or self.is_in_inputs:
            return False
        return (
            review.case is not None if self.step is Step.DONE else self.step is Step.REVIEW and self.is_busy
        )

    def files_of(self, key: str) -> list[HistoryFile]:
        return [file for file in self.files if file.key == key]

    def takes_vat(self, key: str) -> bool:
        return bool(self.files_of(key)) or includes_vat(self._base, key)

    def choices(self, key: str) -> Choices:
        stored = Choices.from_stored(self._workspace.settings.history_choices.get(key))
        return stored if self.files_of(key) else replace(stored, vat=self._own_vat.get(key, 0.0))

    def add(self, paths: Iterable[Path], key: str | None = None) -> None:
        for path in paths:
            others = (file for file in self.files if file.path != path or (key and file.key != key))
            self.files = [*others, HistoryFile(path, key)]
        self._redo(Step.READ)

    def remove(self, file: HistoryFile) -> None:
        self.files.remove(file)
        self._redo(Step.READ)

    def choose_column(self, key: str, heading: str, column: str) -> None:
        columns = self.choices(key).columns
        for file in self.files_of(key):
            file.is_due = True
            rivals = {fold(each.text) for each in file.reading.headings} if file.reading and column else ()
            columns = {text: old for text, old in columns.items() if old != column or text not in rivals}
        self._remember(key, Step.READ, columns=columns | {fold(heading): column})

    def choose_name(self, key: str, column: str, name: str, meant: str) -> None:
        names = self.choices(key).names
        self._remember(key, Step.GATHER, names=names | {column: names.get(column, {}) | {fold(name): meant}})

    def choose_vat(self, key: str, vat: float) -> None:
        if self.files_of(key):
            self._remember(key, Step.GATHER, vat=vat)
        else:
            self._own_vat[key] = vat
            self._redo(Step.GATHER)

    def type_figure(self, subject: Subject, value: float | None) -> None:
        self.decisions = replace(self.decisions, typed={**self.decisions.typed, subject: value})
        self._redo(Step.REVIEW)

    def take(self, subject: Subject, is_taken: bool) -> None:
        left_out = self.decisions.left_out
        self.decisions = replace(
            self.decisions, left_out=left_out - {subject} if is_taken else left_out | {subject}
        )
        self._redo(Step.REVIEW)

    def apply(self) -> None:
        """As one step for Undo."""
        self._applies_when_done = self.step is Step.REVIEW  # the click itself ended the typing of a figure
        if self.review and self.can_apply and not self._applies_when_done:
            self._applied.append(self.review.tables)
            self._inputs.edit(
                self.review.tables, Position("demand" if self.review.outlook.demands else "lots")
            )
            text = msg("The forecast and its history are now in the inputs. Undo takes them back.")
            self._workspace.notify(Notice(text, msg("Make a plan"), self._run))

    def stop(self) -> None:
        self._halted(msg("The forecast was stopped."))

    def go_on(self) -> None:
        """Start the step that is due, unless it is under way."""
        if self.is_busy or self.step is Step.DONE or not self._inputs.source:
            return
        self.halt, self.progress = None, (0, 0)
        (self._read, self._gather, self._forecast, self._review)[self.step]()
        self.changed.emit()

    def _redo(self, step: Step) -> None:
        self._workspace.abandon(LANE)
        self.step, self._applies_when_done = min(self.step, step), False
        self.go_on()

    def _remember(self, key: str, outdated: Step, **changes: Any) -> None:
        settings = self._workspace.settings
        choices = replace(Choices.from_stored(settings.history_choices.get(key)), **changes)
        settings.history_choices = settings.history_choices | {key: choices.stored()}
        self._redo(outdated)

    def _follow_inputs(self) -> None:
        """Apply and its Undo outdate nothing. After any other edit, what was applied is simply input."""
        tables = self._inputs.tables
        if tables is self._base or any(tables is each for each in self._applied):
            self._is_applied = tables is not self._base
            self.changed.emit()
        else:
            self._start_over(keep=not self._is_applied)

    def _start_over(self, keep: bool) -> None:
        self._workspace.abandon(LANE)
        if not keep:
            self.files, self.decisions, self._own_vat = [], Decisions(), {}
        self._base, self._applied, self.step = self._inputs.tables, [], Step.READ
        self.gathered = self._outlook = self.review = self.halt = None
        self._is_applied = self._applies_when_done = False
        self.changed.emit()

    def _call(
        self, doing: Message, task: Callable[..., Any], *arguments: Any, done: Callable[[Any], None]
    ) -> None:
        self._workspace.call(LANE, doing, task, arguments, done, self._failed)

    def _advance(self, step: Step) -> None:
        self.step = step
        self.go_on()
        self.changed.emit()

    def _read(self) -> None:
        def done(files: list[forecast_tasks.Packed]) -> None:
            for file, packed in zip(due, files, strict=True):
                file.key, file.packed, file.is_due = packed.reading.table.sheet.key, packed, False
            self._advance(Step.GATHER)

        # A file whose columns say nothing goes to the sheet that has none yet.
        keys = sorted(HISTORIES, key=lambda key: bool(self.files_of(key)))
        if due := [file for file in self.files if file.is_due]:
            asked = [
                (
                    file.path,
                    {key: replace(self.choices(key), names={}) for key in keys if file.key in (key, None)},
                )
                for file in due
            ]
            tables = self._base.without_history()
            self._call(msg("Reading the history…"), forecast_tasks.read_files, asked, tables, done=done)
        else:
            done([])

    def _gather(self) -> None:
        def done(gathered: Gathered | None) -> None:
            self.gathered = gathered
            if not (gathered and gathered.prepared):
                self._outlook = self.review = None
            self._advance(Step.FORECAST if gathered and gathered.prepared else Step.DONE)

        files = [file.packed for file in self.files if file.packed and not file.packed.reading.refused]
        if files or any(self._base[key].rows for key in HISTORIES):
            choices = {key: self.choices(key) for key in HISTORIES}
            self._call(
                msg("Checking the history…"),
                forecast_tasks.gather_files,
                self._base,
                files,
                choices,
                done=done,
            )
        else:
            done(None)

    def _forecast(self) -> None:
        def done(outlook: Outlook) -> None:
            self._outlook = outlook
            self._advance(Step.REVIEW)

        def progressed(count: int, total: int) -> None:
            self.progress = count, total
            self.changed.emit()

        assert self.gathered and self.gathered.prepared
        prepared = self.gathered.prepared
        self._workspace.solve(
            LANE, msg("Forecasting…"), lambda runner, report: forecast(prepared, runner, report),
            done, self._failed, progressed,
        )  # fmt: skip

    def _review(self) -> None:
        def done(review: Review) -> None:
            sheets = review.tables.sheets | {key: tables[key] for key in HISTORIES}
            self.review = replace(review, tables=replace(review.tables, sheets=sheets))
            self._advance(Step.DONE)
            if self._applies_when_done:
                self.apply()

        assert self.gathered
        tables = self.gathered.tables
        arguments = current_language(), tables.without_history(), self._outlook, self.decisions
        self._call(msg("Forecasting…"), forecast_tasks.review_in, *arguments, done=done)

    def _failed(self, error: Exception) -> None:
        log = str(log_error(error))
        self._halted(msg("The forecast failed, but the inputs are safe. Details are in {log}.", log=log))

    def _halted(self, reason: Message) -> None:
        self.halt, self._applies_when_done = reason, False
        self._workspace.abandon(LANE)
        self.changed.emit()
