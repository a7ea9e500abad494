import pytest
from PySide6.QtCore import Qt

from gui.pages.purchases import PurchasesPage
from solver.model.case import Lock, LockKind
from tests.gui.looking import drawn, figures, is_marked, rows, select, shown, two_week_result


@pytest.fixture
def page(qtbot):
    return shown(qtbot, PurchasesPage(), two_week_result())


def test_lots_bought_stand_against_lots_offered(page):
    assert figures(page)["Lots bought"] == ("2", "of 3 on offer")
    assert figures(page)["Bought, m³"] == ("20", "33.3% of 60 on offer")
    assert figures(page)["Mean price per m³"] == ("10.00", "the whole offer: 15.00")
    assert rows(page.lots)[1] == [
        "L2",
        "2024-01-02",
        "2024-01-03",
        "North",
        "Logs",
        "20.0",
        "10.0",
        "50.0%",
        "10.00",
        "100",
    ]
    page.only_bought.setChecked(True)
    assert [row[0] for row in rows(page.lots)] == ["L1", "L2"]


def test_the_share_by_region_and_month(page):
    assert drawn(page.by_region) == drawn(page.by_month) == {"On offer": [60], "Bought": [20]}
    assert page.by_month.x_axis.names == ["Jan 2024"]
    assert rows(page.shares) == [["North", "33.3%", "33.3%"], ["All regions", "33.3%", "33.3%"]]


def test_a_whole_row_gives_one_lock_whose_mark_follows_the_lot(qtbot, page):
    page.lots.view.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    select(page.lots, (0, 0), (1, 9))
    with qtbot.waitSignal(page.locks_requested) as asked:
        page.locking.button.click()
    assert asked.args == [[Lock(LockKind.PURCHASE, 2, None, 0), Lock(LockKind.PURCHASE, 1, None, 10)]]
    page.only_bought.setChecked(True)
    assert [is_marked(page.lots, row, 6) for row in (0, 1)] == [True, False]
    page.show_locks([])
    assert not is_marked(page.lots, 0, 6)
