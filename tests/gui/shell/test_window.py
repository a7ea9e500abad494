import sys

import pytest
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtWidgets import QMenu, QMessageBox

from gui.errors import ErrorReporter
from gui.flows.workspace import Notice
from gui.pages.registry import ALWAYS_LISTED
from gui.theme import apply_theme, colours
from solver.language import msg
from solver.logs import log_path
from tests.cases import workbook
from tests.gui.driving import CTRL


def choose(planner, text):
    """An item of any menu."""
    menus = planner.window.menuBar().findChildren(QMenu)
    next(action for menu in menus for action in menu.actions() if action.text() == text).trigger()
    planner.settle()


def test_every_page_opens_before_there_is_anything_to_show(planner):
    for name in ALWAYS_LISTED:
        assert planner.page(name).isVisible()
    planner.press(Qt.Key.Key_2, CTRL)
    assert planner.window.pages.current == "inputs"
    commands = planner.window.commands
    assert not any(each.isEnabled() for each in (commands.run, commands.stop, commands.export, commands.save))


def test_orders_are_listed_only_for_a_mill_that_has_them(small):
    place = small.window.pages.navigation.place_of("orders")
    assert place.isHidden()
    small.open(workbook("sawmill"))
    assert small.page("orders").isVisible()
    small.open(workbook("small"))
    assert place.isHidden()


def test_the_language_switches_around_the_same_work(small):
    small.set("opening_cash", "90000000.5")
    result = small.plan().result
    choose(small, "Русский")
    small.until(small.window.menuBar().isVisible)
    assert small.window.pages.current == "overview" and small.window.pages["overview"].result is result
    assert small.window.commands.run.text() == "Рассчитать" and small.workspace.settings.language == "ru"
    assert small.cell("settings", 2, "value").currentIndex().data() == "90\xa0000\xa0000,5"
    box = QMessageBox()
    assert box.addButton(QMessageBox.StandardButton.Yes).text() == "&Да"
    small.press(Qt.Key.Key_Z, CTRL)  # an old action with the same keys would make them ambiguous
    assert not small.inputs.is_modified

    for name in ALWAYS_LISTED:
        small.page(name)
    smallest = small.window.minimumSizeHint()
    assert smallest.width() <= 1366 and smallest.height() <= 690


def test_the_tabs_stay_put_as_the_banner_comes_and_goes(small):
    tabs = small.page("inputs").tabs
    place = tabs.mapTo(small.window, QPoint())
    small.workspace.notify(Notice(msg("Your unsaved work is back.")))
    small.settle()
    assert small.banner and tabs.mapTo(small.window, QPoint()) == place


def test_the_theme_is_chosen_and_remembered(planner):
    choose(planner, "Dark")
    apply_theme("light")
    planner.launch()
    assert colours().dark
    choose(planner, "Light")
    assert not colours().dark


def test_an_example_opens_from_the_menu_and_is_not_a_recent_file(planner):
    choose(planner, "The paper's case")
    assert planner.inputs.source.name == "paper.xlsx" and planner.workspace.settings.recent == []


def test_about_shows_the_licence_notices(planner):
    notices = []
    planner.answers.append(lambda dialog: notices.append(dialog.notices.toPlainText()))
    planner.command("about")
    assert "PySide6" in notices[0] and "LGPL" in notices[0]


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_logged_and_shown_once_and_the_plan_survives(small, monkeypatch):
    result, reporter = small.plan().result, ErrorReporter()
    monkeypatch.setattr(sys, "excepthook", reporter.report)
    small.answers.append("OK")
    for _ in range(3):
        QTimer.singleShot(0, lambda: 1 / 0)
    small.until(lambda: small.asked)
    assert str(log_path()) in small.asked[0] and "ZeroDivisionError" in log_path().read_text(encoding="utf-8")
    assert small.page("days").result is result and len(small.asked) == 1
