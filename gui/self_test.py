"""Drives the real window through the examples, and saves a plan, a PDF and a picture of each page."""

from __future__ import annotations

import importlib
import os
import random
import sys
import tempfile
import time
import traceback
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from gui import printing
from gui.document.runs import Run
from gui.pages.base import AnalysisPage, ResultPage
from gui.pages.registry import PAGES
from gui.pages.start import examples
from gui.qt_setup import application, has_display
from gui.settings import Settings
from gui.shell.window import MainWindow
from solver.language import Language
from solver.logs import log_path
from solver.model.case import Case
from solver.model.run import Options, Status
from solver.workbook.findings import Position
from solver.workbook.safe_save import exists
from solver.workbook.tables import edits

SIZE = (1366, 700)  # what a 1366 × 768 screen leaves beside a title bar and a taskbar
PATIENCE_SECONDS = 180
RISK_DRAWS = 20


class SelfTestError(Exception):
    pass


def run(directory: Path, language: Language | None = None) -> int:
    """0 if every step worked. Otherwise 1, with the reason in `directory`/failure.txt."""
    if not has_display():
        os.environ["QT_QPA_PLATFORM"] = "offscreen"
    elif sys.platform == "linux" and os.environ.get("DISPLAY"):  # which may not answer
        os.environ.setdefault("QT_QPA_PLATFORM", "xcb;offscreen")
    application()
    environment = os.environ.copy()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home:
        os.environ["TIMBERPLAN_HOME"] = home  # the user's own settings and recovery files stay out of it
        try:
            directory.mkdir(parents=True, exist_ok=True)
            (directory / "failure.txt").unlink(missing_ok=True)
            with Tour(directory.absolute(), language) as tour:
                tour.through_the_small_example()
                tour.through_the_sawmill()
        except Exception:
            log = log_path().read_text(encoding="utf-8") if exists(log_path()) else ""
            _report(directory, traceback.format_exc() + log)
            return 1
        finally:
            del os.environ["TIMBERPLAN_HOME"]
            os.environ.update(environment)
    return 0


def _report(directory: Path, text: str) -> None:
    if sys.stderr:
        print(text, file=sys.stderr)
    with suppress(OSError):
        (directory / "failure.txt").write_text(text, encoding="utf-8")


def _synthetic_sales(case: Case) -> str:
    """Two years of the first product, whose buyers mind its price."""
    draw, lines = random.Random(0), ["Date;Retailer;Product;Quantity;Price"]
    names = f"{case.network.retailer_names[0]};{case.products.names[0]}"
    for week in range(-104, 0):
        share = draw.uniform(0.9, 1.1)
        sold, price = 100 * share**-4 * draw.uniform(0.9, 1.1), share * case.products.list_price[0]
        lines.append(f"{case.horizon.date(7 * week)};{names};{sold:.0f};{price:.0f}")
    return "\n".join(lines)


class Tour:
    """A window, and the steps of a user in it. An error in a slot or a dialog ends the tour."""

    def __init__(self, directory: Path, language: Language | None) -> None:
        self.directory = directory
        self.window = MainWindow(Settings(), language)
        self.flows, self.workspace = self.window.flows, self.window.workspace
        self._errors: list[BaseException] = []
        self._old_hook = sys.excepthook
        self._watch = QTimer(interval=100)
        self._watch.timeout.connect(self._close_dialog)

    def __enter__(self) -> Tour:
        sys.excepthook = lambda _, error, __: self._errors.append(error)
        self._watch.start()
        self.window.setWindowState(Qt.WindowState.WindowNoState)
        self.window.resize(*SIZE)
        self.window.show()
        return self

    def __exit__(self, *_: object) -> None:
        self._watch.stop()
        self.flows.close()
        self.window.hide()
        self.window.deleteLater()
        sys.excepthook = self._old_hook

    def through_the_small_example(self) -> None:
        self.picture("start")
        self.open_example("small")
        self.picture("inputs")
        plan = self.make_plan()
        self.assess_risk(RISK_DRAWS)
        for name, entry in PAGES.items():
            if issubclass(entry.load(), ResultPage) and not entry.needs:
                self.picture(name)
            if issubclass(entry.load(), AnalysisPage):
                self.expect(name in plan.answers, f"the page {name} got no answer")

        self.workspace.settings.options = Options(keep_prices=True)
        self.change_settings(daily_capacity=100.0)
        self.make_plan()
        self.picture("compare")
        self.expect(self.flows.comparing.comparison, "the runs were not compared")

        self.change_settings(warehouse_capacity=1.0)
        self.press_run()
        self.expect(self.flows.running.no_plan, "a full warehouse was not explained")
        self.picture("no plan")

        self.workspace.inputs.undo()
        self.workspace.inputs.undo()
        self.export_and_reopen(plan)

    def through_the_sawmill(self) -> None:
        """What else a frozen program could have lost: this example, printing, and the forecast's scipy."""
        self.open_example(examples()[0][0])
        case = self.make_plan().result.case
        self.picture("orders")
        self.open_page("this week")
        page: Any = self.window.pages["this week"]
        pdf = printing.as_pdf(page.handout)
        self.expect(b"/FontFile" in pdf, "the PDF has no text")
        (self.directory / "this-week.pdf").write_bytes(pdf)
        importlib.import_module("PySide6.QtPrintSupport")

        sales = Path(os.environ["TIMBERPLAN_HOME"]) / "sales.csv"
        sales.write_text(_synthetic_sales(case), encoding="utf-8")
        self.flows.forecasting.add([sales])
        self.picture("forecast")
        review = self.flows.forecasting.review
        self.expect(review and review.outlook.response(0).doubt is None, "the forecast found no elasticity")

    def open_example(self, name: str) -> None:
        self.click(self.window.pages["start"].examples[name])  # type: ignore[attr-defined]
        self.expect(self.workspace.inputs.check.case, "the example did not open")

    def change_settings(self, **values: float) -> None:
        self.workspace.inputs.edit(
            edits.set_settings(self.workspace.inputs.tables, **values), Position("settings")
        )

    def press_run(self) -> None:
        self.click(self.window.toolbar.widgetForAction(self.window.commands.run))

    def make_plan(self) -> Run:
        before = self.workspace.runs.current
        self.press_run()
        made = self.workspace.runs.current
        if made is None or made is before or made.result.status is not Status.FINISHED:
            raise SelfTestError("the run did not finish with a plan")
        return made

    def assess_risk(self, draws: int) -> None:
        self.open_page("risk")
        page: Any = self.window.pages["risk"]
        page.draws_box.setValue(draws)
        self.click(page.invitation.button)

    def export_and_reopen(self, plan: Run) -> None:
        path = self.directory / "plan.xlsx"
        self.flows.exporting.export_to(plan, path)
        self.settle()
        self.flows.opening.open(path)
        self.settle()
        again = self.workspace.runs.all[-1]
        same = again.name == path.stem and abs(again.result.profit - plan.result.profit) < 1
        self.expect(same, "the exported plan did not open again with the same profit")

    def open_page(self, page: str) -> None:
        navigation = self.window.pages.navigation
        place = navigation.visualItemRect(navigation.place_of(page)).center()
        QTest.mouseClick(navigation.viewport(), Qt.MouseButton.LeftButton, pos=place)
        self.settle()
        self.settle()  # once more, for the layout of what has just arrived
        self.expect(self.window.pages.current == page, f"the page {page} did not open")

    def picture(self, page: str) -> None:
        self.open_page(page)
        path = self.directory / f"{page.replace(' ', '-')}.png"
        self.expect(self.window.grab().save(str(path)), f"{path} could not be written")

    def click(self, widget: QWidget) -> None:
        QTest.mouseClick(widget, Qt.MouseButton.LeftButton)
        self.settle()

    def settle(self) -> None:
        """Wait until nothing is under way."""
        self.wait(lambda: not (self.workspace.doing or self.flows.running.is_active))

    def expect(self, condition: object, otherwise: str) -> None:
        if self._errors:
            raise SelfTestError("the window met an error") from self._errors[0]
        if not condition:
            raise SelfTestError(otherwise)

    def wait(self, is_over: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE_SECONDS
        while True:
            # Not QTest.qWait, which holds the GIL and so keeps the jobs from running.
            loop = QEventLoop()
            QTimer.singleShot(40, loop.quit)
            loop.exec()
            self.expect(time.monotonic() < deadline, "a step took too long")
            if is_over():
                return

    def _close_dialog(self) -> None:
        if dialog := QApplication.activeModalWidget():
            self._errors.append(SelfTestError(" ".join(each.text() for each in dialog.findChildren(QLabel))))
            dialog.close()
