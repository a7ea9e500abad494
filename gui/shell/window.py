"""The main window. A change of language rebuilds its widgets around the same flows."""

from __future__ import annotations

from pathlib import Path

from PySide6.QtCore import QByteArray, QEvent, QMimeData, Qt, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QPaintEvent
from PySide6.QtWidgets import QMainWindow

from gui import workbook_tasks
from gui.dialogs.messages import TEXT_SUFFIXES
from gui.flows.all_flows import Flows
from gui.pages.registry import PAGES
from gui.qt_setup import speak
from gui.settings import Settings, system_language
from gui.shell.commands import Commands
from gui.shell.menus import make_menu_bar
from gui.shell.pages import Pages
from gui.shell.status import StatusBar
from gui.shell.toolbar import ToolBar
from gui.theme import apply_theme
from solver.language import Language
from solver.logs import log_error

_WANTED_SIZE = (1360, 860)


def _dropped_file(data: QMimeData) -> Path | None:
    return next((Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()), None)


class MainWindow(QMainWindow):
    first_painted = Signal()

    def __init__(self, settings: Settings, language: Language | None = None) -> None:
        speak(language or settings.language or system_language())
        apply_theme(settings.theme)
        super().__init__()
        self._painted = False
        self.flows = Flows(self, settings)
        self.workspace = self.flows.workspace
        self.workspace.inputs.changed.connect(self._show_title)
        self.setAcceptDrops(True)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)  # it would offer to hide the toolbar
        self._build("start")
        self._place()

    def begin(self, path: Path | None) -> None:
        """What can wait until the window is on the screen."""
        recovering = self.flows.recovering.offer()
        if path and recovering:
            self.workspace.settings.remember(path.absolute())
        elif path:
            self.flows.opening.open(path)
        elif not recovering:
            self.workspace.call("warm up", None, workbook_tasks.warm_up, (), lambda _: None, log_error)
        # Slow to import, and safe to import only on this thread: better now than at the first Run.
        for entry in PAGES.values():
            entry.load()

    def choose_language(self, language: Language | None) -> None:
        """None follows the system."""
        self.workspace.typing_must_end.emit()
        self.workspace.settings.language = language
        speak(language or system_language())
        # Later, because the menu that asked is one of the widgets that go.
        QTimer.singleShot(0, self, self._rebuild)

    def _rebuild(self) -> None:
        self.commands.deleteLater()
        self.removeToolBar(self.toolbar)
        self.toolbar.deleteLater()
        self._build(self.pages.current)

    def _build(self, page: str) -> None:
        self.pages = Pages(self.flows)
        self.commands = Commands(self, self.flows)
        self.toolbar = ToolBar(self.commands, self.workspace)
        self.setCentralWidget(self.pages)
        self.setMenuBar(make_menu_bar(self.commands, self.flows, self.choose_language))
        self.addToolBar(self.toolbar)
        self.setStatusBar(StatusBar(self.workspace))
        self.pages.open(page)
        self._show_title()

    def _place(self) -> None:
        if self.restoreGeometry(QByteArray.fromBase64(self.workspace.settings.geometry.encode())):
            return
        room = self.screen().availableSize()
        self.resize(min(_WANTED_SIZE[0], room.width()), min(_WANTED_SIZE[1], room.height()))
        if room.height() < _WANTED_SIZE[1]:
            self.setWindowState(Qt.WindowState.WindowMaximized)

    def _show_title(self) -> None:
        inputs = self.workspace.inputs
        self.setWindowTitle(f"{inputs.source.name}[*] — Timberplan" if inputs.source else "Timberplan")
        self.setWindowModified(inputs.is_modified)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._painted:
            self._painted = True
            self.first_painted.emit()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        # Network drives do not always report a change, and coming back from Excel is when it matters.
        if event.type() == QEvent.Type.ActivationChange and self.isActiveWindow():
            self.flows.watching.look()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_file(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)  # a move would let Explorer delete the file
            event.accept()

    def dropEvent(self, event: QDropEvent) -> None:
        if path := _dropped_file(event.mimeData()):
            event.setDropAction(Qt.DropAction.CopyAction)
            event.accept()
            # Later, because Explorer hangs until this returns, and opening may ask a question.
            QTimer.singleShot(0, self, lambda: self._take(path))

    def _take(self, path: Path) -> None:
        if path.suffix.lower() in TEXT_SUFFIXES and self.workspace.inputs.source:  # past sales or lots
            self.pages.open("forecast")
            self.flows.forecasting.add([path])
        else:
            self.flows.opening.open(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.flows.may_close():
            event.ignore()
            return
        self.workspace.settings.geometry = bytes(self.saveGeometry().toBase64().data()).decode()
        self.flows.close()
        event.accept()
