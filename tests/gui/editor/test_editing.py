import datetime as dt

import pytest
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QMimeData, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QApplication, QDoubleSpinBox, QPushButton

from gui.document.locks import locks_in, with_locks
from gui.editor.adding import AddButton
from gui.editor.clipboard import XML_SPREADSHEET, block_of
from solver.model.case import Lock, LockKind
from solver.workbook.findings import Severity
from solver.workbook.schema.inputs import SHEETS
from tests.cases import workbook
from tests.gui.driving import CTRL, LEFT
from tests.inputs import read, real_book


def column(planner, sheet, key):
    return [record[key] for record in planner.inputs.tables[sheet].records()]


def select(view, top, left, bottom, right):
    block = QItemSelection(view.sheet.index(top, left), view.sheet.index(bottom, right))
    view.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)


def paste(planner, text):
    QApplication.clipboard().setText(text)
    planner.press(Qt.Key.Key_V, CTRL)


def test_every_sheet_is_a_table(small):
    page = small.page("inputs")
    for key in (key for key, sheet in SHEETS.items() if not sheet.extra):
        small.qtbot.mouseClick(page.tabs, LEFT, pos=page.tabs.tabRect(list(SHEETS).index(key)).center())
        sheet = page.view.sheet
        assert page.view.isVisible() and sheet.key == key
        assert len(sheet.rows) == (13 if key == "settings" else len(small.inputs.tables[key].rows))
        assert not any(sheet.column_at(0, number).extra for number in range(sheet.columnCount()))
        page.view.grab()
    assert "Ready to run: 28 days, 4 products" in page.verdict.text()


def test_typing_undo_and_redo(small):
    before = small.inputs.check.case.opening_cash
    small.set("opening_cash", "1,234,567")
    assert small.inputs.check.case.opening_cash == 1_234_567 and small.window.isWindowModified()
    page = small.window.pages["inputs"]
    page.tabs.setCurrentIndex(3)
    small.press(Qt.Key.Key_Z, CTRL)
    assert small.inputs.check.case.opening_cash == before and not small.window.isWindowModified()
    assert page.view.sheet.key == "settings"  # what is undone is brought into sight
    small.press(Qt.Key.Key_Y, CTRL)
    assert small.inputs.check.case.opening_cash == 1_234_567


def test_a_mistake_is_found_as_it_is_typed(small):
    view = small.cell("lots", 2, "volume")
    small.type("many")
    page, index = small.window.pages["inputs"], view.sheet.index(2, SHEETS["lots"].index("volume"))
    assert '"many" is not a number' in page.findings.item(0).text()
    assert index.data() == "many" and index.data(Qt.ItemDataRole.BackgroundRole) is not None
    assert view.currentIndex().row() == 3  # Enter moves down, as in Excel
    small.command("run")
    assert small.runs.all == [] and "Correct the errors" in small.banner
    small.cell("lots", 2, "volume")
    small.type("120")
    assert small.inputs.check.case.lots.volume[2] == 120 and small.banner == ""
    assert index.data(Qt.ItemDataRole.BackgroundRole) is None


def test_a_check_that_ends_does_not_disturb_typing(small):
    view = small.cell("lots", 0, "volume")
    small.type("77", enter=False)
    small.inputs.set_check(small.inputs.tables, small.inputs.check)
    view.sheet.dataChanged.emit(view.currentIndex(), view.currentIndex())
    small.type("7")
    assert column(small, "lots", "volume")[0] == 777


def test_a_name_is_completed_from_its_sheet(small):
    last = small.inputs.tables.names("regions")[-1]
    small.cell("lots", 0, "region")
    small.type(last[:4].lower())
    assert column(small, "lots", "region")[0] == last


def test_a_click_on_a_finding_goes_to_its_cell(planner):
    planner.open(workbook("refused/four-mistakes"))
    page = planner.window.pages["inputs"]
    reached = set()
    for row in range(4):
        page.findings.scrollToItem(page.findings.item(row))
        place = page.findings.visualItemRect(page.findings.item(row)).center()
        planner.qtbot.mouseClick(page.findings.viewport(), LEFT, pos=place)
        sheet, index = page.view.sheet, page.view.currentIndex()
        reached.add((sheet.key, sheet.table.address(sheet.row_at(index.row()), index.column())))
    assert reached == {("lots", "C7"), ("lots", "E12"), ("routes", "C4"), ("demand", "C9")}


def test_a_block_pasted_from_excel_adds_rows_in_one_step(small):
    count = len(small.inputs.tables["calendar"].rows)
    small.cell("calendar", count, "date")
    paste(small, "Date\tDaily capacity\r\n2020-02-10\t0\r\n2020-02-11\t1 500\t\tlost\r\n")
    assert column(small, "calendar", "date")[count:] == [dt.date(2020, 2, 10), dt.date(2020, 2, 11)]
    assert column(small, "calendar", "daily_capacity")[count:] == [0, 1500]
    assert "left out: 1" in small.banner
    small.command("undo")
    assert not small.inputs.is_modified


@pytest.mark.parametrize(("mark", "value"), [(",", 1.234), (".", 1234)])
def test_pasted_numbers_follow_the_system_not_the_window(small, monkeypatch, mark, value):
    monkeypatch.setattr("gui.editor.pasting.decimal_mark", lambda: mark)
    view = small.cell("lots", 0, "volume")
    select(view, 0, view.currentIndex().column(), 2, view.currentIndex().column())
    paste(small, "1,234\r\n")
    assert column(small, "lots", "volume")[:3] == [value] * 3


def test_cut_and_paste_bring_a_table_back(small):
    before = small.inputs.tables
    view = small.cell("products", 0, "price")
    select(view, 0, 1, 3, 8)
    small.press(Qt.Key.Key_X, CTRL)
    assert column(small, "products", "price") == [None] * 4 and small.inputs.is_refused
    small.press(Qt.Key.Key_V, CTRL)
    assert small.inputs.tables == before


def test_rows_are_added_and_removed(small):
    names = column(small, "lots", "lot")
    view, page = small.cell("lots", 1, "lot"), small.window.pages["inputs"]
    select(view, 1, 0, 2, 0)
    small.click(page.remove_rows)
    assert column(small, "lots", "lot") == names[:1] + names[3:]
    small.click(page.add_rows)
    small.type("=1+1")
    assert column(small, "lots", "lot") == [names[0], "=1+1", *names[3:]]
    assert view.sheet.index(1, 0).data() == "=1+1"


def test_typing_in_the_last_line_adds_a_row(small):
    view = small.cell("timber", 2, "timber")
    assert view.sheet.headerData(2, Qt.Orientation.Vertical) == "+"
    small.type("<b>Birch</b>")
    assert small.inputs.tables.names("timber")[-1] == "<b>Birch</b>" and view.sheet.rowCount() == 4
    assert small.cell("norms", 0, "product").sheet.table.items[-1] == "<b>Birch</b>"


def test_a_filtered_and_sorted_selection_is_changed_by_a_percentage(small):
    before = small.inputs.tables["lots"].records()
    region, price = before[0]["region"], SHEETS["lots"].index("price")
    view, page = small.cell("lots", 0, "price"), small.window.pages["inputs"]
    small.qtbot.keyClicks(page.filter, region.lower())
    view.arrange(column=price, descending=True)
    shown = [view.sheet.cell(place, price) for place in range(len(view.sheet.rows))]
    assert shown == sorted((lot["price"] for lot in before if lot["region"] == region), reverse=True)
    view.selectColumn(price)
    small.answers.append(lambda dialog: dialog.findChild(QDoubleSpinBox).setValue(-10))
    small.click(page.change_by)
    expected = [lot["price"] * (0.9 if lot["region"] == region else 1) for lot in before]
    assert column(small, "lots", "price") == pytest.approx(expected)


def test_whole_numbers_stay_whole_and_names_are_not_numbers(small):
    days = column(small, "regions", "delivery_days")
    view, page = small.cell("regions", 0, "region"), small.window.pages["inputs"]
    small.click(page.change_by)
    assert "First select the numbers" in small.banner
    view.selectAll()
    small.answers.append(lambda dialog: dialog.findChild(QDoubleSpinBox).setValue(33))
    small.click(page.change_by)
    assert column(small, "regions", "delivery_days") == [round(day * 1.33) for day in days]


def test_pasted_settings_go_by_their_names(small):
    small.cell("settings", 0, "setting")
    paste(small, "Tail days\t3\nНачальный бюджет\t5000\nColour\tred\n")
    tables = small.inputs.tables
    assert (tables.setting("tail_days"), tables.setting("opening_cash")) == (3, 5000)
    assert "left out: 1" in small.banner


def add(planner, title):
    menu = planner.window.pages["inputs"].findChild(AddButton).choices
    menu.aboutToShow.emit()
    next(action for action in menu.findChildren(QAction) if action.text() == title).trigger()
    planner.settle()


def test_a_column_a_setting_and_a_sheet_are_added_from_the_menu(small):
    view, before = small.cell("products", 0, "price"), small.inputs.check.digest
    add(small, "Gate price")
    assert view.sheet.headerData(9, Qt.Orientation.Horizontal) == "Gate price"
    add(small, "Credit limit")
    add(small, "Sheet Orders")
    assert small.inputs.tables["orders"].in_sight and small.inputs.check.digest == before
    small.cell("products", 1, "gate_price")
    small.type("500")
    small.set("credit_limit", "7")
    assert (small.inputs.check.case.products.gate_price[1], small.inputs.check.case.credit_limit) == (500, 7)
    for _ in range(5):
        small.command("undo")
    assert view.sheet.columnCount() == 9 and not small.inputs.is_modified


def test_a_pasted_header_brings_its_columns_into_sight(small):
    view = small.cell("timber", 0, "timber")
    paste(small, "Closing stock\tСтраховой запас\n900\t60\n")
    timber = small.inputs.check.case.timber
    assert (timber.closing_stock.tolist(), timber.safety_stock.tolist()) == ([900, 0], [60, 50])
    assert view.sheet.index(0, 4).data() == "900"


def test_a_finding_fills_in_its_figures_in_one_click(small):
    view = small.cell("timber", 0, "tail_use")
    select(view, 0, 3, 1, 3)
    small.press(Qt.Key.Key_Delete)
    findings = small.window.pages["inputs"].findings
    assert "shut the mill" in findings.item(0).text()
    small.click(findings.itemWidget(findings.item(1)).findChild(QPushButton))
    small.settle()
    assert column(small, "timber", "tail_use") == [pytest.approx(450, abs=100)] * 2
    assert small.inputs.check.count(Severity.WARNING) == 0


def excel_copy(text, *rows):
    cells = (f"<Row{attributes}>{cells}</Row>" for attributes, cells in rows)
    names = "urn:schemas-microsoft-com:office:spreadsheet"
    xml = (
        f'<Workbook xmlns="{names}" xmlns:ss="{names}"><Worksheet><Table>{"".join(cells)}</Table></Worksheet>'
    )
    data = QMimeData()
    data.setText(text)
    data.setData(XML_SPREADSHEET, f'<?xml version="1.0"?>{xml}</Workbook>\0'.encode())
    return data


def number(value, attributes=""):
    return f'<Cell{attributes}><Data ss:Type="Number">{value}</Data></Cell>'


def test_figures_from_excel_keep_the_digits_that_it_does_not_show(small):
    small.cell("norms", 0, "from_date")
    rows = ("", number(1.46, ' ss:Index="2"')), (' ss:Index="3"', "<Cell/>" + number(0.4449))
    QApplication.clipboard().setMimeData(excel_copy("\t1.5\r\n\t\r\n\t44%\r\n", *rows))
    small.press(Qt.Key.Key_V, CTRL)
    assert [items["Sawlogs"] for items in column(small, "norms", "items")] == [1.46, None, 0.4449, 4]


@pytest.mark.parametrize(
    ("text", "rows", "block"),
    [
        ("007\t2 t\t1.2E+07\n", [("", number(7) + number(2) + number(12345678))], [["007", "2 t", 12345678]]),
        ("1\n3\n", [("", number(1.1)), (' ss:Hidden="1"', number(2)), ("", number(3.3))], [[1.1], [3.3]]),
        ("1\n3\n", [("", number(1.1)), ("", number(2)), ("", number(3.3))], [["1"], ["3"]]),
        ("1\n", [("", "<broken")], [["1"]]),
    ],
    ids=["names and units", "a filtered row", "forms that disagree", "damaged"],
)
def test_the_text_of_a_copy_stands_where_its_values_are_in_doubt(text, rows, block):
    assert block_of(excel_copy(text, *rows)) == block


def test_a_production_lock_names_a_recipe():
    checked = read(real_book())
    lock = Lock(LockKind.PRODUCTION, 1, 2, 7.5, row=2)
    tables = with_locks(checked.tables, checked.case, [lock])
    assert (tables["locks"].rows[0][1], locks_in(tables, checked.case)) == ("Sawing", [lock])
