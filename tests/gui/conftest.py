"""Tests of the window get an application, and may leave no thread or process behind."""

import multiprocessing
import threading

import pytest
from PySide6.QtCore import QCoreApplication, QEvent

from gui.qt_setup import prepare_platform, speak
from tests.gui.driving import NoProcesses, Planner, optimize_once

prepare_platform()


@pytest.fixture(autouse=True)
def _nothing_left_running(qapp):
    threads, processes = set(threading.enumerate()), set(multiprocessing.active_children())
    yield
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    speak("en")
    qapp.clipboard().clear()  # with no screen, Qt crashes at exit on what Python left there
    assert set(multiprocessing.active_children()) <= processes
    # Python lists a thread of Qt's for ever once it has looked at it; `Jobs.close` waits for those.
    started = [each for each in set(threading.enumerate()) - threads if not each.name.startswith("Dummy")]
    for thread in started:
        thread.join(5)
    assert [thread.name for thread in started if thread.is_alive()] == []


@pytest.fixture
def real_planner(qtbot, monkeypatch, tmp_path):
    """At a window with real worker processes."""
    planner = Planner(qtbot, monkeypatch, tmp_path)
    yield planner
    planner.leave()


@pytest.fixture
def planner(real_planner, monkeypatch):
    """At a window whose tasks run on the pool's own threads."""
    monkeypatch.setattr("gui.thread_pool.Workers", NoProcesses)
    monkeypatch.setattr("solver.optimize.optimize", optimize_once)
    monkeypatch.setattr("gui.flows.checking.PAUSE_MILLISECONDS", 0)
    monkeypatch.setattr("gui.document.recovery.store", lambda *_: None)  # it exports every plan
    return real_planner


@pytest.fixture
def small(planner):
    """With a copy of the small example open."""
    planner.open(planner.copy_of("small"))
    return planner
