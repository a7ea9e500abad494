"""Notices when the open workbook is saved by another program."""

from __future__ import annotations

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer

from gui.document.source import Stamp, stamp_of
from gui.flows.opening import Opening
from gui.flows.workspace import Notice, Workspace
from solver.language import msg

# Excel saves by writing another file and renaming it, which takes a few steps.
_SETTLE_MILLISECONDS = 300


class Watching(QObject):
    def __init__(self, workspace: Workspace, opening: Opening) -> None:
        super().__init__(workspace)
        self._workspace, self._opening = workspace, opening
        self._offered: Stamp = ()
        self._source = workspace.inputs.source
        workspace.inputs.changed.connect(self._withdraw_offer)
        self._watcher = QFileSystemWatcher(self)
        self._settle = QTimer(self, singleShot=True, interval=_SETTLE_MILLISECONDS)
        self._settle.timeout.connect(self.look)
        for signal in (self._watcher.fileChanged, self._watcher.directoryChanged, workspace.inputs.changed):
            signal.connect(lambda *_: self._settle.start())

    def look(self) -> None:
        source = self._workspace.inputs.source
        path = source.users_file if source else None
        stamp = stamp_of(path)
        # A file that was replaced drops out of the watch, so its folder is watched as well.
        wanted = {str(path), str(path.parent)} if path else set()
        watched = {*self._watcher.files(), *self._watcher.directories()}
        if watched - wanted:
            self._watcher.removePaths(list(watched - wanted))
        if stamp and wanted - watched:
            self._watcher.addPaths(list(wanted - watched))
        if self._workspace.lanes.keys() & {"write", "open"}:
            self._settle.start()  # the change may be this window's own
        elif source and stamp not in ((), source.stamp, self._offered):
            self._offered = stamp
            text = msg("{name} has changed on disk.", name=source.name)
            self._workspace.move_on()
            self._workspace.set_standing_notice(Notice(text, msg("Reload"), self._opening.reload))

    def _withdraw_offer(self) -> None:
        """It was about the file as it was read, so it ends when inputs are read or saved."""
        if self._workspace.inputs.source is not self._source:
            self._source, self._offered = self._workspace.inputs.source, ()
            self._workspace.set_standing_notice(None)
