"""Keeps a copy of unsaved work, and offers it back after a crash.

Each window has a folder of its own and holds a lock in it. A folder whose lock is free was left by a
window that did not close properly.
"""

from __future__ import annotations

import logging
import shutil
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from gui.dialogs import messages
from gui.document import recovery
from gui.document.recovery import KeptRun, Recovered, Session
from gui.document.runs import Run
from gui.document.source import Source
from gui.flows.workspace import Notice, Workspace
from solver.language import msg, tr
from solver.logs import data_folder
from solver.workbook.safe_save import exists
from solver.workbook.tables import Pieces, Table

PAUSE_MILLISECONDS = 1500


def _take_lock(folder: Path) -> QLockFile | None:
    lock = QLockFile(str(folder / "lock"))
    lock.setStaleLockTime(0)  # stale only when its process is gone, however old it is
    return lock if lock.tryLock(0) else None


def _remove(folder: Path, lock: QLockFile | None) -> None:
    if lock:
        lock.unlock()
    shutil.rmtree(folder, ignore_errors=True)


class Recovering(QObject):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.folder = data_folder() / "recovery" / uuid.uuid4().hex
        self.lock: QLockFile | None = None
        self._stored: set[int] = set()  # the numbers of the runs that have their file
        self._histories: dict[str, Table] = {}  # as they are in their files
        self._pause = QTimer(self, singleShot=True)
        self._pause.timeout.connect(self._store)
        workspace.inputs.changed.connect(self._store_soon)
        workspace.runs.changed.connect(self._store_soon)
        workspace.runs.added.connect(self._store_new_plans)

    def offer(self) -> bool:
        """Ask about the latest work that a crash left behind. True if it is being recovered."""
        try:
            left = sorted(self.folder.parent.glob("*/"), key=lambda folder: -folder.stat().st_mtime)
        except OSError:
            return False
        for folder in left:
            if (lock := _take_lock(folder)) is None:
                continue
            answer = self._ask() if exists(folder / recovery.SESSION_FILE) else 1
            if answer == 1:
                _remove(folder, lock)
                continue
            if answer == 0:
                self._recover(folder, lock)
            return answer == 0
        return False

    def close(self) -> None:
        self._pause.stop()
        _remove(self.folder, self.lock)

    def _ask(self) -> int | None:
        return messages.ask(
            self._workspace.window,
            tr("Timberplan did not close properly, and had unsaved work."),
            tr("Recover the edited inputs and the plans that were not exported?"),
            [tr("Recover"), tr("Discard")],
            cancel=tr("Ask next time"),
        )

    def _recover(self, folder: Path, lock: QLockFile) -> None:
        def done(recovered: Recovered | None) -> None:
            if recovered is None:
                lock.unlock()
                text = tr("Its files are in {folder}.", folder=folder)
                messages.warn(self._workspace.window, tr("The unsaved work could not be read."), text)
                return
            self.close()
            self.folder, self.lock, self._histories = folder, lock, {}
            self._restore(recovered)

        self._workspace.call("open", msg("Recovering unsaved work…"), recovery.load, (folder,), done)

    def _restore(self, recovered: Recovered) -> None:
        workspace, inputs = self._workspace, recovered.inputs
        workspace.inputs.load(inputs.source, inputs.tables, inputs.check, recovered.modified)
        for kept, plan in recovered.runs:
            if plan.result:
                run = Run(plan.result, plan.tables, plan.check.digest, kept.source, kept.name)
                run.number = kept.number
                self._stored.add(kept.number)
                workspace.runs.add(run)
        if recovered.lost_runs:
            workspace.notify(
                Notice(msg("Your inputs are back, but a plan was lost. Press Run to make it again."))
            )
        else:
            workspace.notify(Notice(msg("Your unsaved work is back.")))
        workspace.page_requested.emit("overview" if recovered.runs else "inputs")

    def _store_soon(self) -> None:
        # Not restarted by each edit, or steady typing would put it off for ever.
        if not self._pause.isActive():
            self._pause.start(PAUSE_MILLISECONDS)

    def _store_new_plans(self) -> None:
        if any(run.number not in self._stored for run in self._workspace.runs.unsaved):
            self._store()

    def _store(self) -> None:
        workspace, inputs, runs = self._workspace, self._workspace.inputs, self._workspace.runs.unsaved
        if "recovery" in workspace.lanes:
            self._pause.start(PAUSE_MILLISECONDS)
        elif inputs.source is None or not (inputs.is_modified or runs):
            with suppress(OSError):
                (self.folder / recovery.SESSION_FILE).unlink()
        elif self._claim_folder():
            self._write(inputs.source, runs)

    def _write(self, source: Source, runs: Sequence[Run]) -> None:
        def done(_: None) -> None:
            self._histories = histories
            self._stored.update(plans)
            self._store_new_plans()

        inputs = self._workspace.inputs
        histories = {key: table for key, table in inputs.tables.histories.items() if table.rows}
        written, self._histories = self._histories, {}  # a failure may leave either version in a file
        changed = {key: Pieces(table) for key, table in histories.items() if table is not written.get(key)}
        rest = replace(
            inputs.tables,
            sheets={key: table for key, table in inputs.tables.sheets.items() if key not in histories},
        )
        kept = tuple(KeptRun(run.number, run.name, run.source) for run in runs)
        session = Session(source, rest, inputs.is_modified, kept, tuple(histories))
        plans = {
            run.number: (run.result, run.tables.without_history())
            for run in runs
            if run.number not in self._stored
        }
        arguments = self.folder, session, changed, plans
        self._workspace.call("recovery", None, recovery.store, arguments, done, _log)

    def _claim_folder(self) -> bool:
        if self.lock is None:
            with suppress(OSError):
                self.folder.mkdir(parents=True, exist_ok=True)
            self.lock = _take_lock(self.folder)
        return self.lock is not None


def _log(error: Exception) -> None:
    """A full disk must not interrupt the planner after every edit."""
    logging.getLogger(__name__).warning("Unsaved work could not be copied", exc_info=error)
