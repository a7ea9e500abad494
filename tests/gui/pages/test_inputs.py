import pytest
from PySide6.QtCore import Qt

from gui.settings import Settings
from solver.workbook.findings import Severity
from solver.workbook.schema.inputs import SHEETS
from tests.gui.driving import CTRL
from tests.gui.looking import drawn, words
from tests.inputs import clean_book, clean_digest, day, real_book, typed, with_settings
from tests.spreadsheets import WRITERS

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


def opened(planner, book):
    (path := planner.folder / "input.xlsx").write_bytes(WRITERS["xlsx"](book))
    planner.open(path)
    return planner.window.pages["inputs"]


def test_the_charts_follow_the_inputs(planner):
    book = with_settings(clean_book(Calendar=[["Date", "Daily capacity"], [day(8), 0]]), Daily_capacity=10)
    page = opened(planner, book)
    charts = page.charts
    assert drawn(charts.demand) == {"At the list price": [65, 95]}
    assert drawn(charts.timber) == {"Lots": [1350, 70.5]}
    assert drawn(charts.capacity) == {"All products": [70, 60]}
    assert words(charts.demand.hover_text(2, 0)).startswith("Week 2: 2024-03-11 – 2024-03-17")
    assert not charts.machines.isVisible() and not page.explain.isVisible()
    planner.cell("demand", 0, "demand")
    planner.type("x")
    assert not charts.demand.series and "errors" in charts.demand.nothing.text()
    planner.click(page.with_charts)
    assert not charts.isVisible() and not Settings().input_charts
    planner.cell("demand", 0, "demand")
    planner.type("110")
    planner.click(page.with_charts)
    assert drawn(charts.demand) == {"At the list price": [165, 95]}


def test_the_charts_of_a_real_mill_have_orders_and_machines(planner):
    charts = opened(planner, with_settings(real_book(), Days_off="Sunday")).charts
    assert drawn(charts.demand)["Orders due"] == [0, 12]
    assert drawn(charts.machines) == {"Saw": [96, 96], "Press": [48, 48]}
    assert charts.machines.isVisible() and not charts.capacity.isVisible()


def test_the_planner_says_what_unknown_words_mean_once(planner):
    book = typed(Routes_D1="Аренда, тыс. руб.", Routes_D2=13, Routes_D3=8, Routes_D4=9, Routes_E1="<b>km</b>",
                 Routes_E2=70, Settings_A6="Шаг за сутки", Lots_C4="Юг")  # fmt: skip
    book["Торги"] = book.pop("Lots")
    page = opened(planner, book)

    def answer(**meanings):
        def fill(dialog):
            for unknown, box in dialog.boxes.items():
                if title := meanings.get(unknown.text):
                    assert box.findText(title) >= 0
                    box.setCurrentText(title)

        planner.answers.append(fill)
        planner.click(page.explain)
        planner.settle()

    answer(**{"Аренда, тыс. руб.": "Weekly cost", "<b>km</b>": "(leave it out, with no warning)",
              "Шаг за сутки": "Max daily price change"})  # fmt: skip
    assert [finding.place for finding in planner.inputs.check.findings[:1]] == ["Торги C4"]
    answer(Юг="South")
    assert planner.inputs.check.digest == clean_digest()
    assert planner.inputs.check.count(Severity.WARNING) == 0

    planner.launch()
    page = opened(planner, book)
    assert planner.inputs.check.digest == clean_digest()
    answer(Юг="(not decided)")
    assert planner.inputs.is_refused


@pytest.mark.parametrize("content", ["{", '{"meanings": {"names": 5}}'])
def test_a_damaged_file_of_meanings_is_passed_over(planner, home, content):
    (home / "meanings.json").write_text(content)
    opened(planner, clean_book())
    assert planner.inputs.check.digest == clean_digest()
