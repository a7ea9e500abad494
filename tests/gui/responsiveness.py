"""The longest stall of the window's event loop at each step of a session on a large workbook.

python -m tests.gui.responsiveness [WORKBOOK]
"""

import os
import sys
import tempfile
import time
from pathlib import Path


class Stalls:
    """The longest gap between ticks of a quick timer, by the clock and in this thread's own CPU time."""

    def __init__(self):
        from PySide6.QtCore import QTimer

        self._timer = QTimer(interval=10)
        self._timer.timeout.connect(self._tick)
        self._timer.start()
        self.restart()

    def restart(self):
        self._last, self.longest = (time.perf_counter(), time.thread_time()), (0.0, 0.0)

    def _tick(self):
        now = time.perf_counter(), time.thread_time()
        self.longest = tuple(
            max(old, new - last) for old, new, last in zip(self.longest, now, self._last, strict=True)
        )
        self._last = now


def steps(tour, path):
    from gui.pages.registry import ALWAYS_LISTED
    from solver.workbook.findings import Position

    workspace, flows, pages = tour.workspace, tour.flows, tour.window.pages

    def run_until_a_plan():
        flows.running.start()
        tour.wait(
            lambda: not flows.running.is_active or (flows.running.progress and flows.running.progress.best)
        )

    def run_and_stop():
        run_until_a_plan()
        flows.running.stop()

    yield "start", lambda: tour.window.begin(None)
    yield "open", lambda: flows.opening.open(path)
    yield "show demand", lambda: workspace.show_cell(Position("demand", 0, 4))
    yield "edit a cell", lambda: pages["inputs"].view.sheet.set_cells({(0, 4): "7"})
    yield "select a column", lambda: pages["inputs"].view.selectColumn(4)
    yield "copy and paste it", lambda: (pages["inputs"].view.copy(), pages["inputs"].view.paste())
    yield "filter", lambda: pages["inputs"].filter.setText("1")
    yield "undo", workspace.inputs.undo
    yield "run to a first plan", run_until_a_plan
    yield "stop", flows.running.stop
    yield "run again", run_and_stop
    for page in ALWAYS_LISTED[2:]:
        yield page, lambda page=page: pages.open(page)
    yield "export", lambda: flows.exporting.export_to(workspace.runs.current, tour.directory / "plan.xlsx")


def main():
    from gui.qt_setup import application
    from gui.self_test import Tour
    from tests.cases import workbook

    path = Path(sys.argv[1]) if sys.argv[1:] else workbook("large")
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    application()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["TIMBERPLAN_HOME"] = folder
        with Tour(Path(folder), "en") as tour:
            stalls = Stalls()
            print(f"{'step':22}{'seconds':>9}{'longest stall':>15}{'its CPU time':>14}")
            for name, step in steps(tour, path):
                stalls.restart()
                started = time.perf_counter()
                step()
                tour.wait(lambda: True)
                if name != "run to a first plan":
                    tour.wait(lambda: not tour.workspace.doing and tour.workspace.inputs.is_checked)
                seconds, (stall, cpu) = time.perf_counter() - started, stalls.longest
                print(f"{name:22}{seconds:9.2f}{stall:15.2f}{cpu:14.2f}", flush=True)


if __name__ == "__main__":
    main()
