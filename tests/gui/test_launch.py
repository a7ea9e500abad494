"""The program started as a user starts it, in a process of its own."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from gui import launch
from tests.cases import workbook

ROOT = Path(__file__).parents[2]
WATCH_THE_START = """
import sys
from pathlib import Path
from gui import launch

def begin(window, path, begin=launch.MainWindow.begin):
    print(list({"pyqtgraph", "scipy", "mip", "openpyxl", "solver.optimize"} & set(sys.modules)))
    window.workspace.inputs.loaded.connect(lambda: print(window.workspace.inputs.source.name))
    window.workspace.page_requested.connect(lambda _: window.close())
    begin(window, path)

launch.MainWindow.begin = begin
sys.exit(launch.run(Path(sys.argv[1])))
"""


def test_the_window_shows_before_the_slow_imports_and_then_opens_its_file():
    command = [sys.executable, "-c", WATCH_THE_START, str(workbook("small"))]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=120, check=True)
    assert done.stdout.split() == ["[]", "small.xlsx"]


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_no_display_gives_a_message(monkeypatch, capsys):
    for name in {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"} & set(os.environ):
        monkeypatch.delenv(name)
    assert launch.run(None) == 1 and "no display" in capsys.readouterr().err
