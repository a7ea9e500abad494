from dataclasses import replace

import pytest
from PySide6.QtCore import QDate, QPointF, Qt
from PySide6.QtWidgets import QInputDialog

from gui.pages import day_charts
from gui.pages.days import DaysPage
from solver.model.case import Lock, LockKind
from tests.gui.looking import drawn, is_marked, rows, select, shown, small_result, two_week_result


@pytest.fixture
def page(qtbot):
    return shown(qtbot, DaysPage(), two_week_result())


def test_the_chosen_day_says_what_to_do(page):
    page.later.click()
    sheet = page.sheet
    assert page.weekday.text() == "Tuesday, week 1"
    assert rows(sheet.make) == [["Board", "2", "100.00", ""], ["<b>Фанера</b>", "1", "200.00", ""]]
    assert rows(sheet.buy) == [["L2", "10.0", "Logs", "North", "10.00"]]
    assert rows(sheet.arrivals) == [["L1", "10.0", "Logs", "North"]]
    assert rows(sheet.stock) == [["Logs", "6.0", "998.0", "0.0"]]
    assert [amount for _, amount in rows(sheet.cash)] == ["1,299", "400", "-100", "0", "0", "-1", "1,598"]
    assert rows(page.days)[1] == ["2024-01-02", "10.0", "10.0", "3", "998.0", "400", "101", "1,598"]


def test_the_date_box_the_tables_and_the_charts_choose_the_day_together(qtbot, page):
    page.date.setDate(QDate(2024, 1, 8))
    assert rows(page.sheet.make)[0] == ["Board", "1", "100.50", "+0.50%"]
    assert page.sheet.buy.empty.isVisible()
    assert (page.days.view.currentIndex().row(), page.charts.cash.marker.value()) == (7, 7)
    page.prices.view.setCurrentIndex(page.prices.model.index(13, 1))
    assert (page.date.date(), page.later.isEnabled()) == (QDate(2024, 1, 14), False)
    chart = page.charts.stock
    point = chart.plot.mapFromScene(chart.box.mapViewToScene(QPointF(4.2, 1500)))
    qtbot.mouseClick(chart.plot.viewport(), Qt.MouseButton.LeftButton, pos=point)
    assert page.day == 4


def test_the_charts_show_the_plan_and_its_limits_on_one_axis(page):
    assert drawn(page.charts.prices)["Board"][6:8] == [100, 100.5]
    assert drawn(page.charts.output)["Board"][6:8] == [2, 1]
    assert {name: values[0] for name, values in drawn(page.charts.stock).items()} == {
        "Logs": 994,
        "Warehouse": 2000,
    }
    assert drawn(page.charts.cash)["Closing cash"][-1] == 4190
    page.charts.cash.box.setXRange(2, 9, padding=0)
    page.relative.setChecked(True)
    assert drawn(page.charts.prices)["Board"][7] == pytest.approx(0.005)
    assert [chart.box.viewRange()[0] for chart in page.charts.cash.linked] == [[2, 9]] * 4


def test_a_long_stretch_of_output_is_drawn_by_weeks_until_the_planner_zooms_in(qtbot, monkeypatch):
    monkeypatch.setattr(day_charts, "MOST_SEPARATE_DAYS", 20)
    result = small_result()
    page, made = shown(qtbot, DaysPage(), result), result.plan.runs[0]
    assert page.charts.output.title.text() == "Production, weekly mean"
    assert drawn(page.charts.output)["Edged board"][7:14] == [made[7:14].mean()] * 7
    page.charts.cash.box.setXRange(5, 15, padding=0)
    assert drawn(page.charts.output)["Edged board"] == made.tolist()


def test_a_price_is_locked_marked_everywhere_and_unlocked(qtbot, page):
    page.choose_day(7)
    button, lock = page.lockings[0].button, Lock(LockKind.PRICE, 0, 7, 100.5)
    select(page.sheet.make, (0, 0))
    assert not button.isEnabled()
    select(page.sheet.make, (0, 2))
    with qtbot.waitSignal(page.locks_requested) as asked:
        button.click()
    assert asked.args == [[lock]]
    assert (
        is_marked(page.sheet.make, 0, 2) and is_marked(page.prices, 7, 1) and not is_marked(page.output, 7, 1)
    )
    assert button.text() == "Unlock"
    with qtbot.waitSignal(page.unlocks_requested) as asked:
        button.click()
    assert asked.args == [[lock]]
    assert not is_marked(page.prices, 7, 1)


def test_several_days_of_a_sorted_table_are_locked_from_its_menu(qtbot, page):
    page.output.view.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    select(page.output, (6, 0), (7, 1))
    with qtbot.waitSignal(page.locks_requested) as asked:
        page.output.view.menu_for(page.output.model.index(6, 1)).actions()[0].trigger()
    assert asked.args == [[Lock(LockKind.PRODUCTION, 0, 7, 1), Lock(LockKind.PRODUCTION, 0, 6, 2)]]


def test_a_lot_is_locked_at_another_value_within_its_volume(qtbot, page):
    page.choose_day(1)
    select(page.sheet.buy, (0, 0))
    page.lockings[1].ask_for_value()
    dialog = page.findChild(QInputDialog)
    dialog.setDoubleValue(25)
    with qtbot.waitSignal(page.locks_requested) as asked:
        dialog.accept()
    assert asked.args == [[Lock(LockKind.PURCHASE, 1, None, 20)]]


def test_the_input_s_own_locks_are_marked_on_their_day_only(page):
    result = page.result
    page.show_result(
        replace(result, case=replace(result.case, locks=(Lock(LockKind.PRODUCTION, 1, 0, 1, row=2),)))
    )
    assert is_marked(page.sheet.make, 1, 1)
    page.choose_day(1)
    assert not is_marked(page.sheet.make, 1, 1)
