"""The Forecast page, from dropped files to one edit."""

import openpyxl
import pytest
from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QComboBox

from solver.forecast.files import LOTS, SALES
from solver.workbook.write_input import write_input
from tests.gui.driving import LEFT, button, texts
from tests.gui.looking import drawn, rows
from tests.histories import Market, lots, mill, said, write_csv

SOLD = [
    *Market(weeks=50, season=0, moves=0.08, noise=0.1, skips=0).draw(1)[0],
    *Market(weeks=30, moves=0, inflation=0).draw(2, "<b>Beam")[0],
]


@pytest.fixture
def page(planner):
    write_input(mill(("Board", "<b>Beam"), weeks=2), planner.folder / "mill.xlsx", "en")
    planner.open(planner.folder / "mill.xlsx")
    return planner.page("forecast")


def drop(planner, *paths):
    data, page = QMimeData(), planner.window.pages["forecast"]
    data.setUrls([QUrl.fromLocalFile(str(path)) for path in paths])
    rest = (Qt.DropAction.CopyAction, data, LEFT, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(page, QDragEnterEvent(QPoint(9, 9), *rest))
    QApplication.sendEvent(page, QDropEvent(QPointF(9, 9), *rest))
    planner.settle()


def choose(planner, card, subject, answer):
    [box] = [each for each in card.findChildren(QComboBox) if each.accessibleName() == subject]
    box.setCurrentText(answer)
    box.activated.emit(box.currentIndex())
    planner.settle()


def shown(table):
    return [
        [table.columns.index(r, c).data() for c in range(table.columns.columnCount())]
        for r in range(len(table.names))
    ]


def type_in(planner, table, row, column, text, enter=True):
    table.setFocus()
    table.setCurrentIndex(table.columns.index(row, column))
    planner.type(text, enter=enter)


def test_dropped_files_are_charted_and_applied_as_one_edit(planner, page):
    before = planner.inputs.tables
    assert not page.apply.isEnabled() and "Drop files" in page.state.text()
    drop(
        planner,
        write_csv(planner.folder / "a.csv", lots(1, weeks=20)[0]),
        write_csv(planner.folder / "b.csv", SOLD),
    )
    assert "b.csv" in texts(page.cards[SALES]) and "a.csv" in texts(page.cards[LOTS])
    assert "shows no season" in said(page.warnings.findings) and planner.inputs.tables is before
    board, beam = shown(page.demand.table)
    assert float(board[2]) == pytest.approx(4, abs=0.7) and board[4] == "fairly sure"
    assert beam[2:] == ["", "", "can't be told", "1,000.00", "1,000.00"]
    assert {"Sold", "Fit", "Forecast", "90% range"} <= drawn(page.demand.course).keys()
    assert list(drawn(page.demand.response)) == ["Sold", "Fit"]
    assert list(drawn(page.timber.volume)) == list(drawn(page.timber.price)) == ["Offered", "Forecast"]
    assert [row[0] for row in rows(page.trial.table)] == ["All products", "Board", "<b>Beam"]
    page.demand.table.setCurrentIndex(page.demand.table.columns.index(1, 0))
    assert "hardly moved" in page.demand.sentence.text() and list(drawn(page.demand.response)) == ["Sold"]

    planner.click(page.apply)
    planner.settle()
    case = planner.inputs.check.case
    assert f"{case.demand[:, 0].sum():,.0f}" == board[1] and case.lots.expected.all()
    assert len(planner.inputs.tables[SALES].rows) == len(SOLD)
    assert not page.apply.isEnabled() and page.state.text() == "The inputs hold this forecast."
    planner.command("undo")
    assert planner.inputs.tables is before and not planner.inputs.can_undo and page.apply.isEnabled()


def test_columns_names_and_vat_are_corrected_and_remembered(planner, page):
    renamed = [
        row | {"product": row["product"].replace("Board", "Plank"), "price": row["price"] * 1.2}
        for row in SOLD
    ]
    path, card = (
        write_csv(planner.folder / "sales.csv", renamed, "Date,Whom,Product,Quantity,Price"),
        page.cards[SALES],
    )
    planner.files.append(path)
    planner.click(card.choose)
    planner.settle()
    assert "No column was found for Retailer" in said(page.warnings.findings) and not page.apply.isEnabled()
    choose(planner, card, "Whom", "Retailer")
    assert '"Plank" is not in the input' in said(page.warnings.findings)
    choose(planner, card, "Plank", "Board")
    card.vat.setValue(20)
    planner.settle()
    figures = shown(page.demand.table)
    assert [row[0] for row in figures] == ["Board", "<b>Beam"] and "VAT" not in said(page.warnings.findings)

    planner.launch()
    planner.open(planner.folder / "mill.xlsx")
    again = planner.page("forecast")
    drop(planner, path)
    assert shown(again.demand.table) == figures
    planner.click(button(again.cards[SALES], "×"))
    planner.settle()
    assert not again.apply.isEnabled() and not again.tabs.isTabVisible(1)


def test_figures_are_typed_over_handed_back_and_left_out(planner, page):
    drop(planner, write_csv(planner.folder / "sales.csv", SOLD))
    page.tabs.setCurrentIndex(1)
    table, [board, _] = page.demand.table, shown(page.demand.table)
    type_in(planner, table, 0, 2, "much")
    assert '"much" was not taken' in planner.banner
    type_in(planner, table, 0, 6, "10")
    assert "Errors to correct" in page.state.text() and not page.apply.isEnabled()
    planner.press(Qt.Key.Key_Delete)
    assert shown(table)[0] == board
    table.setCurrentIndex(table.columns.index(1, 0))
    planner.press(Qt.Key.Key_Space)
    type_in(planner, table, 0, 2, "2,5")
    assert "Your figure" in drawn(page.demand.response)
    type_in(planner, table, 0, 1, "900", enter=False)
    planner.click(page.apply)
    planner.until(lambda: planner.inputs.is_modified)
    planner.settle()
    case = planner.inputs.check.case
    assert case.products.elasticity[0] == 2.5 and case.demand.sum(axis=(0, 2)) == pytest.approx([900, 0])


def test_stop_leaves_the_inputs_alone_and_the_work_can_go_on(planner, page):
    planner.flows.forecasting.add([write_csv(planner.folder / "sales.csv", SOLD)])
    assert page.progress.isVisible() and page.stop.isVisible()
    planner.command("stop")
    assert "stopped" in page.state.text() and not (planner.inputs.is_modified or page.apply.isEnabled())
    planner.click(page.go_on)
    planner.settle()
    assert page.apply.isEnabled()


def test_an_edit_of_the_inputs_outdates_the_forecast_but_keeps_the_files(planner, page):
    drop(planner, write_csv(planner.folder / "sales.csv", SOLD))
    planner.cell("products", 0, "price")
    planner.type("free")
    planner.page("forecast")
    assert "free" in said(page.warnings.findings) and not page.apply.isEnabled()
    planner.cell("products", 0, "price")
    planner.type("990")
    planner.page("forecast")
    planner.click(page.apply)
    assert (
        planner.inputs.tables["products"].records()[0]["price"] == 990
        and planner.inputs.tables["demand"].rows
    )


def test_vat_comes_off_the_inputs_own_sheet_once_and_is_not_remembered(planner, page):
    book = openpyxl.load_workbook(planner.folder / "mill.xlsx")
    sheet = book.create_sheet("Sales history")
    for row in [["Sales incl. VAT"], list(SOLD[0]), *(list(row.values()) for row in SOLD[-40:])]:
        sheet.append(row)
    book.save(planner.folder / "gross.xlsx")
    planner.open(planner.folder / "gross.xlsx")
    planner.page("forecast")
    assert "said to include VAT" in said(page.warnings.findings)
    page.cards[SALES].vat.setValue(25)
    planner.settle()
    planner.click(page.apply)
    planner.set("opening_cash", "5000")
    planner.page("forecast")
    assert planner.flows.forecasting.gathered.tables[SALES].records()[0]["price"] == 800
    assert not page.cards[SALES].vat.isVisible() and not planner.workspace.settings.history_choices
