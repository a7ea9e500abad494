from dataclasses import replace

import numpy as np
import openpyxl
import pytest

from solver.analysis.this_week import describe
from solver.analysis.this_week.bids import find_bids
from solver.analysis.this_week.describe import this_week, this_week_with_bids
from solver.language import msg
from solver.model.case import Lock, LockKind
from solver.model.report import format_cell
from solver.model.run import Status
from solver.workers import InProcess, StoppedError, WorkerError
from tests.cases import changed, make_lots, tiny_case
from tests.plans import exported, random_run, replayed, sawmill, small, solved
from tests.tiny_mill import MILL, PLAN, mill_result


def shown(handout):
    """Each section's rows as text, by its title."""
    return {
        str(table.title): [
            [format_cell(cell, column.kind) for cell, column in zip(row, table.columns, strict=True)]
            for row in table.rows
        ]
        for table in handout.sections
    }


def buying(*lots, **changes):
    """A week that needs 20 m³, each of which earns 50, and has none in the yard."""
    changes = {"opening_cash": 10_000.0, "timber": {"opening_stock": 0}} | changes
    return solved(tiny_case(lots=make_lots(*lots), **changes))


@pytest.mark.parametrize(
    ("lots", "changes", "bid"),
    [
        ([(0, 15, 10), (0, 20, 30)], {}, 30),  # the price of the next lot
        ([(0, 20, 10, True)], {}, 50),  # all that it earns
        (
            [(0, 20, 10, True), (0, 5, 20)],
            {},
            42.5,
        ),  # 5 m³ at 20, and 15 m³ at 50
        ([(0, 40, 10, True)], {}, 25),  # half of it is of no use
        ([(0, 20, 10, True)], {"opening_cash": 300.0}, 15),  # all the cash there is
        ([(0, 20, 10, True)], {"timber": {"opening_stock": 0, "closing_stock": 4}}, np.inf),
    ],
)
def test_the_most_worth_bidding(lots, changes, bid):
    assert find_bids(buying(*lots, **changes), InProcess())[0] == pytest.approx(bid)


def test_a_bid_leaves_room_for_interest():
    result = buying((0, 20, 10, True), opening_cash=0.0, credit_limit=5000.0, interest_rate=3.65)
    # The debt runs for two nights, at 1% each, until the timber is sawn and paid for.
    assert find_bids(result, InProcess())[0] == pytest.approx(50 / 1.01**2)


def test_the_plan_keeps_a_lot_just_under_its_bid_and_drops_it_just_over():
    result = solved(small()[1].case)
    bids, lots = find_bids(result, InProcess()), result.case.lots
    lot = max(bids, key=lambda lot: bids[lot] - lots.price[lot])

    def bought_at(price):
        prices = np.where(np.arange(len(lots.price)) == lot, price, lots.price)
        return solved(changed(result.case, lots={"price": prices})).plan.purchases[lot] / lots.volume[lot]

    assert bought_at(bids[lot] * 0.99) == pytest.approx(1, abs=0.01)
    assert bought_at(bids[lot] * 1.05) < 0.99


def test_a_lot_that_is_locked_or_essential_has_no_figure():
    locked = buying((0, 20, 10), locks=(Lock(LockKind.PURCHASE, 0, None, 20),))
    essential = buying((0, 20, 10, True), timber={"opening_stock": 0, "closing_stock": 4})
    bids = [
        shown(this_week_with_bids(each, InProcess()))["Lots to buy"][0][6] for each in (locked, essential)
    ]
    assert bids == ["locked", "essential"]


@pytest.mark.parametrize("error", [StoppedError, WorkerError])
def test_it_is_written_without_the_bids_if_their_work_ends(error):
    class Failing:
        def map(self, *_):
            raise error

    lots = this_week_with_bids(mill_result(), Failing()).sections[0]
    assert [row[0] for row in lots.rows] == ["L1"]
    assert "not been worked out" in str(lots.note)


def test_a_real_mills_week():
    handout, none = this_week(mill_result(), {0: 12.349}), [""] * 5
    assert str(handout.title) == "This week: 2024-01-01 – 2024-01-07"
    assert "EUR" in str(handout.subtitle)
    assert shown(handout) == {
        "Lots to buy": [["L1", "2024-01-04", "North", "Logs", "10.0", "0.00", "12.34", "0", "2024-01-05"]],
        "Timber to look for, m³": [["Logs", "20", "", "20", "0.00"]],
        "Recipes to run": [
            ["Saw", "6", "", *none, "6"],
            ["Kiln", "", "3", *none, "3"],
            ["Load of Saw line", "75.0%", *["0.0%"] * 6, ""],
            ["Load of Chamber", "0.0%", "75.0%", *["0.0%"] * 5, ""],
        ],
        "Wagons to order": [["Mill → Shop", "2", "8", "12"]],
        "Orders to ship": [["A", "Shop", "Dry, m³", "3", "0", "2024-01-07"]],
        "Where the products go": [
            ["Board, m³", "6", "3", "5", "", "", "2"],
            ["Chips, t", "3", "", "", "", "3", ""],
            ["Dry, m³", "3", "", "", "3", "", ""],
        ],
        "Price changes": [["Board, m³", "100.00", "105.00"]],
        "Cash": [
            ["Cash in", "", *none, "9", "9"],
            ["Cash out", "30", "30", "50", "0", "0", "0", "14", "125"],
            ["Closing cash", "-30", "-60", "-110", "-110", "-110", "-110", "-116", ""],
        ],
    }


def test_a_simple_mill_sees_nothing_of_the_rest():
    handout = this_week(small()[1])
    assert list(shown(handout)) == [
        "Lots to buy",
        "Products to make",
        "Transport to order",
        "Price changes",
        "Cash",
    ]


def test_warnings_the_worst_first():
    tight = replayed(
        changed(MILL, credit_limit=160.0), PLAN, bound=9999.0, status=Status.STOPPED, notes=(msg("A note."),)
    )
    expected = (
        "may not be the best",
        "Stopped",
        "credit limit of 160",
        "B, due on 2024-01-14, will be 1 short of 5, at a penalty of 7",
        "20 m³ this week from lots that are only expected",
        "idle on 5 working days",
    )
    for words, warning in zip(expected, this_week(tight).warnings, strict=True):
        assert words in str(warning)
    assert str(this_week(tight).footer[-1]) == "A note."


def test_long_tables_are_cut_and_say_where_the_rest_is(monkeypatch):
    monkeypatch.setattr(describe, "MOST_ROWS", 25)
    handout = this_week(small()[1])
    assert sum(len(table.rows) for table in handout.sections) <= 25
    assert "of 19 rows fit here. See the sheet Purchases" in str(handout.sections[0].note)
    assert len(shown(handout)["Products to make"]) == 4


@pytest.mark.parametrize("days", [1, 6, 8])
def test_a_plan_shorter_than_two_weeks(tmp_path, days):
    run = random_run(days, days=days, products=("=1+1", "<b>"))
    book = openpyxl.load_workbook(exported(tmp_path, run, this_week=this_week_with_bids(run[1], InProcess())))
    rows = {row[0]: row for row in book.active.values}
    assert rows["Closing cash"][min(days, 7)] == run[1].accounts.cash[min(days, 7) - 1]
    assert "f" not in {cell.data_type for row in book.active for cell in row}


@pytest.mark.parametrize(("language", "title"), [("en", "This week"), ("ru", "Эта неделя")])
def test_the_export_opens_on_it_ready_to_print(tmp_path, language, title):
    tables, result = sawmill()
    handout = this_week(replace(result, bound=2e8))
    sheet = openpyxl.load_workbook(exported(tmp_path, (tables, result), language, this_week=handout)).active
    first = [row[0] for row in sheet.values]
    setup = sheet.page_setup
    assert (sheet.title, setup.paperSize, setup.fitToWidth, setup.fitToHeight) == (title, 9, 1, 2)
    assert first[2] == handout.warnings[0].render(language)
    assert {table.title.render(language) for table in handout.sections} <= set(first)
    expected = {
        name for name, flag in zip(result.case.lots.names, result.case.lots.expected, strict=True) if flag
    }
    assert "L0004" in first
    assert not expected & set(first)
