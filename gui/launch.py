"""Starts the window."""

from __future__ import annotations

import signal
import sys
from pathlib import Path

from PySide6.QtCore import QTimer

from gui.errors import ErrorReporter
from gui.qt_setup import application, has_display
from gui.settings import Settings
from gui.shell.window import MainWindow
from solver.language import Language, set_language, tr
from solver.logs import start_logging


def run(path: Path | None = None, language: Language | None = None) -> int:
    """Show the window until it is closed. `language` holds for this session only."""
    if not has_display():
        set_language(language or "en")
        print(tr("There is no display for the window. For the commands, add --help."), file=sys.stderr)
        return 1
    app = application()
    start_logging()
    reporter = ErrorReporter()
    reporter.install()
    # Python can't raise KeyboardInterrupt inside Qt's loop. Unsaved work comes back as after a crash.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    window = MainWindow(Settings(), language)
    window.first_painted.connect(lambda: QTimer.singleShot(0, window, lambda: window.begin(path)))
    window.show()
    return app.exec()
