"""Handing a file to another program."""

from __future__ import annotations

import ctypes
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QUrl
from PySide6.QtGui import QDesktopServices


def open_outside(path: Path) -> None:
    """In the program that the system has for it."""
    with _system_libraries():
        QDesktopServices.openUrl(QUrl.fromLocalFile(str(path)))


@contextmanager
def _system_libraries() -> Iterator[None]:
    """A frozen program's children inherit its DLL directory, so Excel would load our DLLs and lock them."""
    ours, windows = getattr(sys, "_MEIPASS", None), getattr(ctypes, "windll", None)
    if not (ours and windows):
        yield
        return
    windows.kernel32.SetDllDirectoryW(None)
    try:
        yield
    finally:
        windows.kernel32.SetDllDirectoryW(ours)
