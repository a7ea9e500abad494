"""The pages for a real mill, and that a simple one shows none of it."""

from dataclasses import replace

import numpy as np
import pytest

from gui.pages.days import DaysPage
from gui.pages.orders import OrdersPage
from gui.pages.overview import OverviewPage
from gui.pages.purchases import PurchasesPage
from gui.pages.transport import TransportPage
from solver.model.case import Lock, LockKind
from solver.model.gain import Gain
from tests.gui.looking import drawn, figures, is_marked, rows, said, select, shown, two_week_result, words
from tests.tiny_mill import mill_result


def tab_titles(tabs):
    return [tabs.tabText(tab) for tab in range(tabs.count()) if tabs.isTabVisible(tab)]


def test_the_overview_tells_profit_from_cash(qtbot):
    page = shown(qtbot, OverviewPage(), mill_result())
    assert figures(page)["Unpaid at the end"] == ("780", "closing cash is 934")
    assert figures(page)["Change in stocks"][0] == "-200"
    assert figures(page)["Lowest cash"] == ("-156", "on 2024-01-13, with 44 of credit left")
    assert [amount for _, amount in rows(page.bridge)] == ["0", "1,764", "-780", "-50", "934"]
    assert [row[4] for row in rows(page.products)] == ["1,280", "21", "600"]
    assert (drawn(page.cash)["Credit limit"][0], page.cash.unit) == (-200, "EUR")
    assert said(page).startswith("1 order is not delivered in full, for penalties of 7.")


def test_a_wide_gap_comes_first_and_offers_a_longer_search(qtbot):
    page = shown(qtbot, OverviewPage(), two_week_result(bound=3191.0))
    assert not page.longer.isVisible()
    page.show_result(result := two_week_result(bound=4000.0))
    assert page.verdict.lines[0].text() == str(result.gap_warning)
    with qtbot.waitSignal(page.longer_search_requested):
        page.longer.click()


def test_a_gain_that_may_be_a_loss_shows_its_range_and_offers_to_keep_prices(qtbot):
    result = two_week_result(profit_at_current_prices=3000.0, gain_range=(Gain(3300, 3000), Gain(2950, 3000)))
    page = shown(qtbot, OverviewPage(), result)
    assert figures(page)["Gain over current prices"][1].endswith("between -50 and +300")
    assert "loss" in page.verdict.lines[0].text()
    with qtbot.waitSignal(page.kept_prices_requested):
        page.keep.click()
    page.show_result(replace(result, gain_range=(Gain(2900, 3000), Gain(2950, 3000))))
    assert figures(page)["Gain over current prices"][1].endswith("between -100 and +190")


def test_a_day_says_what_to_run_and_how_full_the_machines_are(qtbot):
    page = shown(qtbot, DaysPage(), mill_result())
    assert rows(page.sheet.runs) == [["Saw", "6.0"]]
    assert rows(page.sheet.machines)[0] == ["Saw line", "6.0", "8.0", "75.0%"]
    assert rows(page.sheet.make)[1] == ["Chips", "3.0", "", ""]
    assert rows(page.prices)[7] == ["2024-01-08", "105.00", "150.00"]
    assert rows(page.store.table) == [["2024-01-07", "2.0"], ["2024-01-14", "2.0"]]
    assert drawn(page.machines.chart)["Saw line"][7] == pytest.approx(1 / 7)
    page.choose_day(13)
    assert dict(rows(page.sheet.cash))["Receipts"] == "1,112"


def test_a_production_lock_names_a_recipe(qtbot):
    page = shown(qtbot, DaysPage(), mill_result())
    page.choose_day(1)
    select(page.sheet.make, (2, 1))
    assert not page.lockings[0].button.isEnabled()
    select(page.sheet.runs, (0, 1))
    with qtbot.waitSignal(page.locks_requested) as asked:
        page.lockings[2].button.click()
    assert asked.args == [[Lock(LockKind.PRODUCTION, 1, 1, 3)]]
    assert is_marked(page.runs, 1, 2) and not is_marked(page.output, 1, 2)


def test_an_expected_lot_is_never_one_to_buy(qtbot):
    page = shown(qtbot, DaysPage(), mill_result())
    page.choose_day(3)
    assert [row[0] for row in rows(page.sheet.buy)] == ["L1"]
    assert rows(page.sheet.seek) == [["Logs", "20.0", "North", "0.00"]]
    assert [row[1] for row in rows(shown(qtbot, PurchasesPage(), mill_result()).lots)] == [
        "on offer",
        "expected",
    ]


def test_the_order_that_falls_short_is_listed_first(qtbot):
    page = shown(qtbot, OrdersPage(), mill_result())
    assert rows(page.orders)[0] == [
        "B",
        "Shop",
        "Board",
        "2024-01-14",
        "90.00",
        "5.0",
        "4.0",
        "80.0%",
        "1.0",
        "7",
    ]
    assert [(row[0], row[2], row[5]) for row in rows(page.deliveries)] == [
        ("1", "A", "3.0"),
        ("2", "B", "4.0"),
    ]


def test_the_graph_counts_wagons(qtbot):
    traffic = shown(qtbot, TransportPage(), mill_result()).traffic
    assert traffic.figure(0) == "8 · 2.0 wag."
    assert "Wagons a week 2.0" in words(traffic.describe_route(0))


def test_a_simple_mill_shows_none_of_it(qtbot):
    days, overview = (shown(qtbot, page(), two_week_result()) for page in (DaysPage, OverviewPage))
    assert tab_titles(days.tabs) == ["Charts", "All days", "Prices", "Production"]
    sheet = days.sheet
    extras = (sheet.runs, sheet.machines, sheet.seek, overview.left.tabBar(), overview.remedies)
    assert not np.any([widget.isVisible() for widget in extras])
