import datetime as dt

import numpy as np
import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication

from gui.tables import view
from gui.tables.model import ArrayColumn, ColumnModel
from gui.tables.panel import TablePanel
from solver.language import msg, set_language
from solver.model import report
from solver.model.report import Figure, Kind, Table
from tests.gui.looking import rows, select, shown, words

UP, DOWN = Qt.SortOrder.AscendingOrder, Qt.SortOrder.DescendingOrder


@pytest.fixture(autouse=True)
def system_locale(monkeypatch):
    def choose(name):
        monkeypatch.setattr(view, "QLocale", type("Locale", (QLocale,), {"system": lambda: QLocale(name)}))

    choose("en_GB")
    return choose


def lots(qtbot):
    panel = shown(qtbot, TablePanel())
    panel.show_columns(
        [
            ArrayColumn("Lot", ["Lot 10", "Lot 2", "<b>Берёза</b>"]),
            ArrayColumn.dates("Date", dt.date(2024, 1, 31), [1, 0, 30]),
            ArrayColumn("Cost", [1234567.5, np.nan, -20], ",.1f"),
            ArrayColumn("Share", [0.25, 1, 0], ".0%"),
        ]
    )
    return panel


def first_column(panel):
    return [row[0] for row in rows(panel)]


def test_figures_follow_the_language(qtbot):
    assert rows(lots(qtbot))[:2] == [
        ["Lot 10", "2024-02-01", "1,234,567.5", "25%"],
        ["Lot 2", "2024-01-31", "", "100%"],
    ]
    set_language("ru")
    assert rows(lots(qtbot))[0] == ["Lot 10", "01.02.2024", "1\xa0234\xa0567,5", "25%"]


@pytest.mark.parametrize(
    ("column", "order", "expected"),
    [
        (0, UP, [2, 1, 0]),
        (1, UP, [1, 0, 2]),
        (1, DOWN, [2, 0, 1]),
        (2, UP, [2, 0, 1]),
        (2, DOWN, [0, 2, 1]),
        (-1, UP, [0, 1, 2]),
    ],
)
def test_sorting_goes_by_value_with_blanks_last(qtbot, column, order, expected):
    set_language("ru")  # whose dates do not sort as text
    panel = lots(qtbot)
    panel.view.sortByColumn(column, order)
    assert panel.model.rows.tolist() == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("береза", [2]),
        ("LOT", [0, 1]),
        ("lot 2", [1]),
        ("2024-02 lot", [0]),
        ("1,234,567.5", [0]),
        ("25%", [0]),
        ("oak", []),
    ],
)
def test_the_filter_finds_names_dates_and_figures(qtbot, text, expected):
    panel = lots(qtbot)
    panel.filter.setText(text)
    assert panel.model.rows.tolist() == expected
    assert panel.count.text() == f"Rows: {len(expected)} of 3"
    assert panel.empty.isVisible() == (not expected)


def test_a_chosen_row_is_told_in_the_order_of_the_data(qtbot):
    panel = lots(qtbot)
    panel.view.sortByColumn(0, UP)
    with qtbot.waitSignal(panel.row_chosen) as chosen:
        panel.view.setCurrentIndex(panel.model.index(0, 0))
    assert chosen.args == [2]
    assert words(panel.model.index(0, 0).data(Qt.ItemDataRole.ToolTipRole)) == "<b>Берёза</b>"


@pytest.mark.parametrize(("locale", "cost"), [("en_GB", "1234567.5"), ("ru_RU", "1234567,5")])
def test_copying_uses_the_decimal_mark_that_excel_expects(qtbot, system_locale, locale, cost):
    system_locale(locale)
    panel = lots(qtbot)
    select(panel, (0, 1), (1, 3))
    qtbot.keyClick(panel.view, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert QApplication.clipboard().text() == f"2024-02-01\t{cost}\t25%\n2024-01-31\t\t100%\n"


def test_copied_numbers_have_no_exponent():
    assert [view.copy_number(value) for value in (1e-7, 2e16, -0.0)] == [
        "0.0000001",
        "20000000000000000",
        "0",
    ]


def test_a_copied_formula_stays_text(qtbot):
    panel = shown(qtbot, TablePanel())
    panel.show_columns(
        [ArrayColumn("A", ["=1+1"]), ArrayColumn("B", ["two\nlines"]), ArrayColumn("C", [1000], ",.0f")]
    )
    panel.view.copy_table()
    assert QApplication.clipboard().text() == 'A\tB\tC\n=1+1\t"two\nlines"\t1000\n'
    assert """mso-number-format:"\\@"'>=1+1<""" in QApplication.clipboard().mimeData().html()


def test_a_long_table_is_never_read_cell_by_cell(qtbot, monkeypatch):
    calls, row_count = [], ColumnModel.rowCount
    monkeypatch.setattr(ColumnModel, "rowCount", lambda *args: calls.append(1) or row_count(*args))
    panel, numbers = shown(qtbot, TablePanel()), np.arange(200_000)
    panel.show_columns(
        [ArrayColumn("Number", numbers, ",.0f"), ArrayColumn.named("Side", ["even", "odd"], numbers % 2)]
    )
    panel.view.sortByColumn(0, DOWN)
    panel.filter.setText("even")
    panel.view.copy_table()
    panel.grab()
    lines = QApplication.clipboard().text().splitlines()
    assert (len(lines), lines[1]) == (100_001, "199998\teven")
    assert 0 < len(calls) < 5_000


def test_an_analysis_table_keeps_each_cell_s_kind(qtbot):
    columns = [
        report.Heading("Item"),
        report.Heading("Value", Kind.MONEY),
        report.Heading("Month", Kind.MONTH),
    ]
    cells = [(msg("Profit"), 1500.4, dt.date(2024, 3, 1)), ("=1+1", Figure(0.25, Kind.SHARE), None)]
    panel = shown(qtbot, TablePanel())
    panel.show_table(Table(msg("Profit"), columns, cells))
    assert rows(panel) == [["Profit", "1,500", "2024-03"], ["=1+1", "25.0%", ""]]
    panel.view.sortByColumn(1, UP)
    assert first_column(panel) == ["=1+1", "Profit"]
    select(panel, (0, 1), (1, 1))
    panel.view.copy()
    assert QApplication.clipboard().text() == "25%\n1500.4\n"
