import pytest
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QApplication, QTabBar

from gui.charts.chart import Chart
from gui.theme import DARK, LIGHT, apply_theme, colours, product_colour
from gui.widgets import label, plain_tooltip
from tests.gui.looking import shown, words


def luminance(colour):
    channels = QColor(colour).getRgbF()[:3]
    linear = [value / 12.92 if value <= 0.04045 else ((value + 0.055) / 1.055) ** 2.4 for value in channels]
    return 0.2126 * linear[0] + 0.7152 * linear[1] + 0.0722 * linear[2]


@pytest.mark.parametrize("theme", [LIGHT, DARK])
def test_text_has_the_contrast_that_accessibility_guidelines_ask(theme):
    for ink in (theme.text, theme.muted, theme.accent, theme.good, theme.warning, theme.bad):
        for paper in (theme.window, theme.surface):
            low, high = sorted((luminance(ink), luminance(paper)))
            assert (high + 0.05) / (low + 0.05) >= 4.5


def test_a_switch_repaints_open_charts_and_keeps_product_colours(qtbot):
    chart = shown(qtbot, Chart("Cash"))
    before = [product_colour(product) for product in range(40)]
    try:
        apply_theme("dark")
        assert QApplication.palette().window().color().name() == DARK.window
        assert chart.plot.backgroundBrush().color().name() == DARK.surface
        assert [product_colour(product) for product in range(40)] == before
    finally:
        apply_theme("light")
    assert colours() is LIGHT
    assert len(set(before)) == 40


@pytest.mark.parametrize("mode", ["light", "dark"])
def test_the_chosen_tab_is_underlined_in_the_accent_colour(qtbot, mode):
    tabs = QTabBar()
    for title in ("One", "Two"):
        tabs.addTab(title)
    try:
        apply_theme(mode)
        image = shown(qtbot, tabs).grab().toImage()
        under = [image.pixelColor(tabs.tabRect(n).center().x(), tabs.tabRect(n).bottom()) for n in (0, 1)]
        assert [colour.name() == colours().accent for colour in under] == [True, False]
    finally:
        apply_theme("light")


def test_names_stay_text(qtbot):
    assert words(plain_tooltip("<b>Фанера</b> & <img src=x>")) == "<b>Фанера</b> & <img src=x>"
    assert label("<b>Фанера</b>").sizeHint().width() > 1.5 * label("Фанера").sizeHint().width()
