import os
import sys
from dataclasses import replace

from PySide6.QtGui import QImage

from gui import self_test
from gui.pages.registry import ALWAYS_LISTED
from solver.model.run import Status
from solver.workbook.plan.read import read_plan
from solver.workbook.read_input import read_input
from tests.cases import workbook
from tests.gui.driving import NoProcesses, optimize_quickly
from tests.plans import sawmill


def optimize_or_recall(case, options, *others, **more):
    if case.orders.names:
        return replace(sawmill()[1], status=Status.FINISHED, options=options)
    return optimize_quickly(case, options, *others, **more)


def test_it_saves_a_valid_plan_and_every_page(tmp_path, home, monkeypatch):
    # The check of the frozen program runs it with real processes and the whole optimiser.
    monkeypatch.setattr("gui.thread_pool.Workers", NoProcesses)
    monkeypatch.setattr("solver.optimize.optimize", optimize_or_recall)
    monkeypatch.setattr(self_test, "RISK_DRAWS", 3)
    monkeypatch.setattr(sys, "stdout", None)
    monkeypatch.setattr(sys, "stderr", None)
    folder = tmp_path / "новая папка" / "out"
    assert self_test.run(folder) == 0, (folder / "failure.txt").read_text(encoding="utf-8")
    assert read_plan(folder / "plan.xlsx", read_input(workbook("small")).case).verdict.valid
    pictures = {path.stem.replace("-", " ") for path in folder.glob("*.png")}
    assert pictures == {*ALWAYS_LISTED, "no plan", "orders"}
    assert (folder / "this-week.pdf").read_bytes().startswith(b"%PDF")
    assert QImage(str(folder / "days.png")).width() >= 1000
    assert list(home.iterdir()) == [] and os.environ["TIMBERPLAN_HOME"] == str(home)


def test_an_error_in_the_window_fails_it(tmp_path, monkeypatch):
    monkeypatch.setattr("gui.thread_pool.Workers", NoProcesses)
    monkeypatch.setattr("gui.workbook_tasks.open_file", lambda *_: 1 / 0)
    assert self_test.run(tmp_path) == 1
    assert "ZeroDivisionError" in (tmp_path / "failure.txt").read_text(encoding="utf-8")
