from PySide6.QtCore import Qt

from solver.workbook.schema.inputs import SHEETS
from tests.gui.driving import CTRL

SHIFT = Qt.KeyboardModifier.ShiftModifier


def titles(tabs):
    return [tabs.tabText(place) for place in range(tabs.count()) if tabs.isTabVisible(place)]


def test_the_table_has_the_keyboard_and_excels_keys_change_the_sheet(small):
    page = small.window.pages["inputs"]
    assert titles(page.tabs) == [sheet.name.en for sheet in SHEETS.values() if not sheet.extra]
    small.page("start")
    small.page("inputs")
    small.press(Qt.Key.Key_Down)
    assert page.view.hasFocus()
    seen = []
    for key, modifier in [
        (Qt.Key.Key_PageUp, CTRL),
        *[(Qt.Key.Key_PageDown, CTRL)] * 3,
        *[(Qt.Key.Key_Tab, CTRL)] * 2,
        (Qt.Key.Key_Backtab, CTRL | SHIFT),
    ]:
        small.press(key, modifier)
        assert page.view.hasFocus()
        seen.append(page.view.sheet.key)
    assert seen == ["locks", "settings", "products", "timber", "norms", "regions", "norms"]
