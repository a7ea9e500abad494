"""A planner at the real window: clicks, keys, and answers to dialogs given in advance."""

import shutil
import threading
from collections import deque
from contextlib import nullcontext
from dataclasses import replace

from PySide6.QtCore import QEvent, QMimeData, QObject, QPoint, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QFileDialog, QLabel

from gui.self_test import SIZE
from gui.settings import Settings
from gui.shell.window import MainWindow
from solver.model.run import Options
from solver.optimize import optimize
from solver.workbook.digest import digest
from solver.workbook.findings import Position
from solver.workbook.schema.inputs import SETTINGS, SHEETS
from solver.workers import InProcess, StoppedError
from tests.cases import workbook

LEFT = Qt.MouseButton.LeftButton
CTRL = Qt.KeyboardModifier.ControlModifier
PATIENCE = 120_000  # ms; only a failing test waits this long


class NoProcesses(InProcess):
    """Stands in for `Workers` where processes are not the point, since each takes a while to start."""

    process_ids = ()
    _cbc = threading.Lock()  # it has global state, and jobs overlap

    def __init__(self, threads, start_thread):
        self.threads, self.stopped = threads, False

    def __enter__(self):
        return self

    def __exit__(self, *_):
        pass

    def close(self):
        pass

    def stop(self):
        self.stopped = True

    def map(self, task, *arguments, **options):
        if self.stopped:
            raise StoppedError
        with self._cbc if task.__module__.startswith("solver.") else nullcontext():
            return super().map(task, *arguments, **options)


_PLANS = {}


def optimize_once(case, options, runner, report=None, resume=None):
    """The real optimiser, but many tests want the same plan."""
    if resume:
        return optimize(case, options, runner, report, resume)
    key = digest(case), options
    if key not in _PLANS:
        _PLANS[key] = optimize(case, options, runner, report)
    return replace(_PLANS[key])


def optimize_quickly(case, options, runner, report=None, resume=None):
    """At current prices, whatever the options, which are only passed on."""
    return replace(optimize_once(case, Options(keep_prices=True), runner, report), options=options)


def texts(widget):
    return "\n".join(label.text() for label in widget.findChildren(QLabel) if label.isVisibleTo(widget))


def button(widget, text):
    [found] = [each for each in widget.findChildren(QAbstractButton) if each.text().replace("&", "") == text]
    return found


def drop(widget, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(str(path))])
    actions, keys = Qt.DropAction.CopyAction | Qt.DropAction.MoveAction, Qt.KeyboardModifier.NoModifier
    for kind in (QDragEnterEvent, QDropEvent):
        QApplication.sendEvent(widget, kind(QPoint(9, 9), actions, data, LEFT, keys))


class Planner(QObject):
    def __init__(self, qtbot, monkeypatch, folder):
        super().__init__()
        self.qtbot, self.folder = qtbot, folder
        self.answers = deque()  # a button's text, or a function that fills the dialog in before OK
        self.files = deque()  # for file choosers; None cancels
        self.asked, self.surprises, self.suggested = [], [], []
        for chooser in ("getOpenFileName", "getSaveFileName"):
            monkeypatch.setattr(QFileDialog, chooser, self._choose_file)
        self._watch = QTimer(self, interval=10)
        self._watch.timeout.connect(self._answer)
        self._watch.start()
        self.windows = []
        self.launch()

    def launch(self, language="en"):
        self.window = MainWindow(Settings(), language)
        self.windows.append(self.window)
        self.flows, self.workspace = self.window.flows, self.window.workspace
        self.inputs, self.runs = self.workspace.inputs, self.workspace.runs
        self.window.setWindowState(Qt.WindowState.WindowNoState)
        self.window.resize(*SIZE)
        self.window.show()
        self._activate()

    def _activate(self):
        """With no screen, nothing hands the keyboard back after a dialog."""
        self.window.activateWindow()
        self.qtbot.waitUntil(self.window.isActiveWindow)

    def leave(self):
        self._watch.stop()
        for window in self.windows:
            window.flows.close()
            window.hide()
            window.deleteLater()
        assert not self.surprises, self.surprises
        assert not self.answers and not self.files

    def _choose_file(self, _parent, _title, suggestion, _kinds):
        self.suggested.append(suggestion)
        return str(self.files.popleft() or ""), ""

    def _answer(self):
        if not (dialog := QApplication.activeModalWidget()):
            return
        self.asked.append(texts(dialog))
        if not self.answers:
            self.surprises.append(texts(dialog))
            dialog.close()
        elif callable(answer := self.answers.popleft()):
            try:
                dialog.activateWindow()
                self.qtbot.waitUntil(dialog.isActiveWindow)
                answer(dialog)
            finally:
                dialog.accept()
        else:
            button(dialog, answer).click()

    def until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def settle(self):
        self.qtbot.wait(1)
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)  # as the real event loop would
        self.until(
            lambda: not (self.workspace.doing or self.flows.running.is_active) and self.inputs.is_checked
        )
        while self.answers:  # a question waits until the plans are on disk, and looks for that by a timer
            self.until(lambda: "recovery" not in self.workspace.lanes)
            self.qtbot.wait(150)
            if "recovery" not in self.workspace.lanes:
                break

    def click(self, widget):
        assert widget.isVisible() and widget.isEnabled()
        self.qtbot.mouseClick(widget, LEFT)

    def command(self, name, *, wait=True):
        """Through its toolbar button if it has one."""
        action = getattr(self.window.commands, name)
        assert action.isEnabled()
        tool = self.window.toolbar.widgetForAction(action)
        self.click(tool) if tool and tool.isVisible() else action.trigger()
        if wait:
            self.settle()

    def page(self, name):
        navigation = self.window.pages.navigation
        place = navigation.visualItemRect(navigation.place_of(name)).center()
        self.qtbot.mouseClick(navigation.viewport(), LEFT, pos=place)
        self.settle()
        assert self.window.pages.current == name
        return self.window.pages[name]

    def copy_of(self, name):
        path = self.folder / workbook(name).name
        shutil.copyfile(workbook(name), path)
        return path

    def open(self, path):
        self.files.append(path)
        self.command("open")
        return path

    def choose_options(self, **changes):
        self.workspace.settings.options = replace(self.workspace.settings.options, **changes)

    def plan(self):
        """A quick one, at current prices."""
        self.choose_options(keep_prices=True)
        self.command("run")
        return self.runs.current

    def cell(self, sheet, row, column):
        """Go to a cell, whose column is given by its key. Returns the table's view."""
        self._activate()
        self.workspace.show_cell(Position(sheet, row, SHEETS[sheet].index(column)))
        return self.window.pages["inputs"].view

    def type(self, text, *, enter=True):
        for character in text:
            self.qtbot.keyClick(QApplication.focusWidget(), character)
        if enter:
            self.qtbot.keyClick(QApplication.focusWidget(), Qt.Key.Key_Return)
            self.settle()

    def press(self, key, modifier=Qt.KeyboardModifier.NoModifier):
        self._activate()
        self.qtbot.keyClick(QApplication.focusWidget() or self.window, key, modifier)
        self.settle()

    def set(self, setting, text, *, enter=True):
        self.cell("settings", list(SETTINGS).index(setting), "value")
        self.type(text, enter=enter)

    @property
    def banner(self):
        banner = self.window.pages.banner
        return banner.text.text() if banner.isVisible() else ""
