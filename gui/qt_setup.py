"""The QApplication, and the language that Qt's own dialogs and number boxes speak."""

from __future__ import annotations

import ctypes
import os
import sys

from PySide6.QtCore import QLibraryInfo, QLocale, QTranslator
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

import resources
from solver.language import Language, set_language
from solver.version import VERSION


def has_display() -> bool:
    if sys.platform != "linux":
        return True
    return any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))


def prepare_platform() -> None:
    """What must be settled before the QApplication exists."""
    if sys.platform == "win32":
        # Qt crashes under Wine when it asks for the desktop's theme.
        if hasattr(ctypes.WinDLL("ntdll"), "wine_get_version"):
            QApplication.setDesktopSettingsAware(False)
        if os.environ.get("QT_QPA_PLATFORM") == "offscreen":  # which finds no fonts by itself
            os.environ.setdefault("QT_QPA_FONTDIR", os.path.expandvars(r"%WINDIR%\Fonts"))


def application() -> QApplication:
    existing = QApplication.instance()
    if isinstance(existing, QApplication):
        return existing
    prepare_platform()
    app = QApplication(sys.argv[:1])
    app.setApplicationName("Timberplan")
    app.setApplicationVersion(VERSION)
    app.setWindowIcon(QIcon(str(resources.ROOT / "icon.svg")))
    return app


def speak(language: Language) -> None:
    """Widgets made from now on are in this language."""
    app = application()
    set_language(language)
    QLocale.setDefault(QLocale("ru_RU" if language == "ru" else "en_US"))
    translator = app.findChild(QTranslator) or QTranslator(app)
    app.removeTranslator(translator)
    folder = QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)
    if language != "en" and translator.load(f"qtbase_{language}", folder):
        app.installTranslator(translator)
