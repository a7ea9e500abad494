"""From last week's plan to this week's: one dialog, a new input workbook, a run, and what changed."""

from __future__ import annotations

import re
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from gui import workbook_tasks
from gui.dialogs import messages
from gui.document.runs import Run
from gui.flows.comparing import Comparing
from gui.flows.opening import Opening
from gui.flows.running import Running
from gui.flows.saving import unused_name, write_new_input
from gui.flows.workspace import Notice, Workspace
from solver.language import Message, current_language, joined, msg, tr
from solver.logs import log_error
from solver.workbook.findings import Finding, Severity
from solver.workbook.tables import Tables

if TYPE_CHECKING:
    from gui.dialogs.next_week import NextWeekDialog
    from gui.dialogs.next_week.news import NewsBox, Piece
    from solver.analysis.roll.next_week import NextInput


class NextWeek:
    def __init__(
        self, workspace: Workspace, opening: Opening, running: Running, comparing: Comparing
    ) -> None:
        self._workspace, self._opening = workspace, opening
        self._running, self._comparing = running, comparing
        self._notice: Notice | None = None  # about the new input; it waits for the end of the run
        running.ended.connect(self._run_ended)

    def start(self) -> None:
        if (run := self._workspace.runs.current) is None:
            return
        if run.result.case.horizon.weeks == 1:
            text = tr("This plan has only one week, so there is nothing to roll forward.")
            messages.warn(self._workspace.window, text)
        else:
            self._opening.make_way(lambda: self._ask(run))

    def _ask(self, run: Run) -> None:
        from gui.dialogs.next_week import NextWeekDialog

        workspace, stale = self._workspace, run.is_stale(self._workspace.inputs)
        tables = run.tables if stale else workspace.inputs.tables  # whose history may be newer
        dialog = NextWeekDialog(workspace.window, tables, run.result, run.title, stale)
        dialog.news.added.connect(lambda piece: self._read(piece, tables))
        dialog.news.choose.clicked.connect(lambda: self._choose_file(dialog.news))
        self._go_on(dialog, run, tables)

    def _go_on(self, dialog: NextWeekDialog, run: Run, tables: Tables) -> None:
        """The dialog lives until its figures are in a file, so that none is typed twice."""
        workspace = self._workspace
        if not dialog.exec():
            for lane in [lane for lane in workspace.lanes if lane.startswith("news")]:
                workspace.abandon(lane)
            dialog.deleteLater()
            return
        again = partial(self._go_on, dialog, run, tables)
        undated = re.sub(r" \d{4}-\d\d-\d\d.*", "", run.source.stem)
        suggestion = unused_name(workspace.folder, f"{undated} {dialog.date.isoformat()}")

        def rolled(new: NextInput | Message) -> None:
            if isinstance(new, Message):
                messages.warn(workspace.window, str(new))
                again()
            else:
                title, opened = tr("Save the next inputs"), partial(self._open, dialog, run, new.notes)
                write_new_input(workspace, new.tables, title, suggestion, opened, cancelled=again)

        choices = (dialog.date, dialog.extend.isChecked(), dialog.facts, dialog.news.tables)
        arguments = (current_language(), tables, run.result, *choices)
        workspace.call("open", msg("Rolling forward…"), workbook_tasks.next_week, arguments, rolled)

    def _choose_file(self, news: NewsBox) -> None:
        if path := messages.choose_records(news, self._workspace.folder):
            news.add(path)

    def _read(self, piece: Piece, tables: Tables) -> None:
        def failed(error: Exception) -> None:
            text = msg("An unexpected error occurred. Details are in {log}.", log=str(log_error(error)))
            piece.show_failure((Finding(Severity.ERROR, text),))

        arguments = (piece.source, tables, self._workspace.settings.history_choices)
        lane, doing = f"news {id(piece)}", msg("Reading…")
        self._workspace.call(lane, doing, workbook_tasks.read_news, arguments, piece.show_reading, failed)

    def _open(self, dialog: NextWeekDialog, last: Run, notes: tuple[Message, ...], path: Path) -> None:
        workspace = self._workspace
        dialog.deleteLater()
        notes = (msg("{path} is saved.", path=path.name), *notes)
        notice = Notice(joined(notes))

        def run() -> None:
            self._comparing.baseline, self._notice = last, notice
            if warnings := workspace.inputs.check.count(Severity.WARNING):
                text = joined([*notes, msg("Warnings to read first: {n:,}.", n=warnings)])
                show = partial(workspace.page_requested.emit, "inputs")
                self._notice = Notice(text, msg("Show them"), show)
            workspace.page_requested.emit("compare")  # to which the run comes back
            self._running.start()

        self._opening.open_own(path, notice, run)

    def _run_ended(self) -> None:
        notice, self._notice = self._notice, None
        if notice and not self._workspace.notice:
            self._workspace.notify(notice)
