import datetime as dt

import numpy as np
import pytest
from PySide6.QtCore import QEvent, QPointF, Qt
from PySide6.QtGui import QFontMetrics, QHelpEvent, QImage, QPainter
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QToolTip

from gui.charts.axes import DateAxis, NumberAxis
from gui.charts.chart import Chart, DateChart, link
from gui.charts.series import Series
from gui.theme import BLUE, RED, product_colour
from solver.language import set_language
from tests.gui.looking import move_mouse, shown, words

START = dt.date(2024, 1, 29)


def labels(axis, low, high, pixels):
    [(spacing, places)] = axis.tickValues(low, high, pixels)
    return axis.tickStrings(places, 1, spacing)


def prices(qtbot):
    chart = shown(qtbot, DateChart("Prices", "roubles"))
    days = np.arange(30)
    chart.show_days(
        START, [Series("<b>Фанера</b>", days, 1000 + days, RED), Series("Beam", days, days * 0 + 5, BLUE)]
    )
    return chart


@pytest.mark.parametrize(("low", "high"), [(0, 8e12), (-3e-6, 4e-6), (1e9, 1e9 + 3)])
def test_number_labels_are_distinct_and_have_no_exponent(low, high):
    texts = labels(NumberAxis("left"), low, high, 300)
    assert len(set(texts)) == len(texts) > 1
    assert not any("e" in text for text in texts)


@pytest.mark.parametrize("span", [1.7e7, 3.1e7, 4.4e7, 6.8e7, 9e7])
def test_long_labels_on_a_narrow_chart_still_give_a_scale(qtbot, span):
    chart = shown(qtbot, Chart("Spread", "draws", "Profit"))
    chart.resize(5 * QFontMetrics(QApplication.font()).horizontalAdvance("8,888,888,888"), 280)
    QApplication.processEvents()
    picture = QImage(1, 1, QImage.Format.Format_RGB32)
    for low in np.linspace(8.3e9, 8.4e9, 23):
        chart.show_series([Series("Draws", [low, low + span], [1, 2], BLUE)])
        chart.grab()
        with QPainter(picture) as painter:
            boxes = [box for box, _, _ in chart.x_axis.generateDrawSpecs(painter)[2]]
        assert len(boxes) >= 2
        assert not boxes[0].intersects(boxes[1])


def test_number_labels_have_the_language_s_separators():
    assert "1,000,000" in labels(NumberAxis("left"), 0, 2e6, 300)
    set_language("ru")
    assert "1\xa0000\xa0000" in labels(NumberAxis("left"), 0, 2e6, 300)


def test_dates_are_marked_by_days_or_by_months():
    axis = DateAxis()
    axis.start = START
    assert labels(axis, 0, 3, 900) == ["2024-01-29", "2024-01-30", "2024-01-31", "2024-02-01"]
    assert labels(axis, 0, 300, 1800)[:2] == ["Feb 2024", "Mar 2024"]


def test_hovering_gives_the_values_of_the_nearest_day(qtbot):
    chart = prices(qtbot)
    point = chart.plot.mapFromScene(chart.box.mapViewToScene(QPointF(3.2, 500)))
    move_mouse(chart.plot.viewport(), point.x(), point.y())
    assert words(QToolTip.text()) == "2024-02-01 <b>Фанера</b> 1,003 Beam 5"
    rest = QHelpEvent(QEvent.Type.ToolTip, point, chart.plot.mapToGlobal(point))
    QApplication.sendEvent(chart.plot.viewport(), rest)
    assert rest.isAccepted()  # or Qt hides the values as soon as the pointer rests


def test_of_forty_series_the_hover_lists_the_nearest_and_the_legend_keeps_the_rest_in_a_menu(qtbot):
    chart = shown(qtbot, Chart("Prices", compact=True))
    chart.show_series([Series(f"Product {k}", [0, 1], [k, k], product_colour(k)) for k in range(40)])
    text = words(chart.hover_text(0, 39))
    assert "Product 39 39" in text and "Product 1 " not in text and text.endswith("28 more…")
    qtbot.mouseClick(chart.legend, Qt.MouseButton.LeftButton, pos=chart.legend.rect().bottomRight())
    menu = chart.legend.children()[-1]
    menu.actions()[-1].trigger()
    menu.close()
    assert chart.only == "Product 39"


def test_a_click_in_the_legend_shows_one_series_at_its_own_scale(qtbot):
    chart = prices(qtbot)
    for expected in (999, 0):
        qtbot.mouseClick(chart.legend, Qt.MouseButton.LeftButton, pos=chart.legend.boxes()[0].center())
        assert chart.box.viewRange()[1][0] == pytest.approx(expected, abs=2)


def test_stacks_stand_on_one_another(qtbot):
    chart = shown(qtbot, Chart("Output"))
    chart.show_series(
        [Series("A", [0, 1], [10, 20], RED, "stack"), Series("B", [0, 1], [5, 30], BLUE, "stack")]
    )
    assert chart.box.viewRange()[1] == pytest.approx([0, 53])
    assert words(chart.hover_text(1, 0)) == "1 A 20 B 30"


def test_linked_charts_zoom_together_and_line_up(qtbot):
    first, second = prices(qtbot), shown(qtbot, DateChart("Cash"))
    link([first, second])
    second.show_days(START, [Series("Cash", range(35), np.full(35, 5e9), BLUE)])
    assert first.box.viewRange()[0] == [-0.5, 34.5]
    first.box.setXRange(7, 14, padding=0)
    assert second.box.viewRange()[0] == [7, 14]
    assert first.y_axis.maximumWidth() == second.y_axis.maximumWidth()
    second.reset_button.click()
    assert first.box.viewRange()[0] == [-0.5, 34.5]
    assert not first.reset_button.isVisible()


def test_a_saved_picture_holds_the_curves(qtbot, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "Цены"), ""))
    chart = prices(qtbot)
    chart.ask_to_save()
    image = QImage(str(tmp_path / "Цены.png"))
    assert {RED, BLUE} <= {image.pixelColor(image.width() // 2, y).name() for y in range(image.height())}


def test_a_picture_that_can_t_be_saved_says_so(qtbot, tmp_path, monkeypatch):
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "missing" / "a.png"), ""))
    chart = prices(qtbot)
    chart.ask_to_save()
    box = chart.findChild(QMessageBox)
    assert "could not be saved" in box.text()
    box.close()
