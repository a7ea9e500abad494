import ctypes
import sys
from types import SimpleNamespace

from PySide6.QtGui import QDesktopServices

from gui.outside import open_outside


def test_excel_does_not_inherit_the_frozen_programs_dll_directory(monkeypatch, tmp_path):
    """On Windows a child starts with the directory that its parent last gave to SetDllDirectory."""
    directories, inherited = ["_internal"], []
    windows = SimpleNamespace(kernel32=SimpleNamespace(SetDllDirectoryW=directories.append))
    monkeypatch.setattr(sys, "_MEIPASS", "_internal", raising=False)
    monkeypatch.setattr(ctypes, "windll", windows, raising=False)
    monkeypatch.setattr(QDesktopServices, "openUrl", lambda _: inherited.append(directories[-1]))
    open_outside(tmp_path / "plan.xlsx")
    assert inherited == [None] and directories[-1] == "_internal"
