"""The sheets of a real mill's plan. The figures are those that tests/tiny_mill.py works out by hand."""

import datetime as dt

import openpyxl
import pytest

from solver.model.features import Feature, features
from solver.model.replay import Rule
from solver.workbook.plan.read import PlanError, read_plan
from solver.workbook.plan.reopen import open_plan
from tests.cases import changed
from tests.plans import assert_same_plan, editing, exported, replayed, sawmill, solved
from tests.synthetic import real_case
from tests.tiny_mill import MILL, PLAN, mill_result

ONLY_WITH = {
    "Runs": Feature.RECIPES, "Machine use": Feature.MACHINES, "Product stock": Feature.PRODUCT_STOCK,
    "Deliveries": Feature.ORDERS, "Order status": Feature.ORDERS, "Gate sales": Feature.GATE_SALES,
}  # fmt: skip


@pytest.fixture
def path(tmp_path):
    return exported(tmp_path, (None, mill_result()))


@pytest.fixture(scope="module")
def sheets(tmp_path_factory):
    book = openpyxl.load_workbook(exported(tmp_path_factory.mktemp("mill"), (None, mill_result())))
    return {sheet.title: list(sheet.values) for sheet in book}


def test_the_sawmills_best_known_plan_is_valid_and_opens_again(tmp_path):
    opened = open_plan(exported(tmp_path, sawmill(), "ru"))
    assert round(opened.result.profit) == 159_471_547
    assert_same_plan(opened.result.plan, sawmill()[1].plan)
    assert [finding.severity for finding in opened.findings] == ["note"]  # of the input that it carries


def test_decisions(sheets):
    assert sheets["Prices"][0] == ("Date", "Board", "Dry")
    assert sheets["Runs"][:2] == [("Date", "Saw", "Kiln"), (dt.datetime(2024, 1, 1), 6, 0)]
    assert sheets["Deliveries"] == [("Week", "Order", "Units"), (1, "A", 3), (2, "B", 4)]
    assert sheets["Gate sales"] == [("Week", "Product", "Units"), (1, "Chips", 3), (2, "Chips", 4)]
    assert [row[-1] for row in sheets["Purchases"]] == ["Expected", "no", "yes"]


def test_what_follows_from_them(sheets):
    assert sheets["Production"][1][1:] == (6, 3, 0)
    assert [row[1:] for row in sheets["Machine use"][:3]] == [("Saw line", "Chamber"), (6, 0), (0, 3)]
    assert [row[:2] for row in sheets["Product stock"]] == [("Week", "Board"), (1, 2), (2, 2)]
    assert [row[-1] for row in sheets["Route use"]] == ["Wagons", 2, 2]
    assert [row[4:] for row in sheets["Order status"]] == [
        ("Ordered", "Delivered", "Short", "Revenue", "Penalties"), (3, 3, 0, 600, 0), (5, 4, 1, 360, 7),
    ]  # fmt: skip


def test_cash_is_as_it_moves_and_the_summary_as_it_is_earned(sheets):
    summary, cash = dict(sheets["Summary"]), {name: days for name, *days in zip(*sheets["Cash"], strict=True)}
    assert (summary["Revenue"], summary["Unpaid at the end"]) == (1901, 780)
    assert (cash["Revenue"][6], cash["Revenue"][13]) == (9, 1112)
    assert cash["Closing cash"][-1] == pytest.approx(summary["Profit"] - 780 + summary["Other payments"])
    assert (summary["Change in stocks"], summary["Stock of Board, m³"]) == (-200, "4.0 → 2.0")
    assert (summary["Currency"], summary["Counted in m³"], summary["Format version"]) == (
        "EUR",
        "Board, Dry",
        2,
    )


def test_the_months_add_up_to_the_summary(tmp_path):
    result = replayed(changed(MILL, horizon={"start": dt.date(2024, 1, 22)}), PLAN)
    rows = {
        name: rest
        for name, *rest in openpyxl.load_workbook(exported(tmp_path, (None, result)))["By month"].values
    }
    assert rows["Item"] == ["2024-01", "2024-02", "Total"]
    assert (rows["Days"], rows["Revenue"], rows["Made: Chips, t"]) == (
        [10, 4, 14],
        [1109, 792, 1901],
        [7, 0, 7],
    )
    assert sum(rows["Profit"][:2]) == pytest.approx(result.profit)
    assert rows["Cash at the end"] == result.accounts.cash[[9, 13, 13]].tolist()


@pytest.mark.parametrize("seed", range(8))
def test_any_mix_of_features_reads_back(tmp_path, seed):
    draws = (solved(real_case(seed + 100 * draw, days=10, products=2)) for draw in range(20))
    result = next(filter(None, draws))
    path = exported(tmp_path, (None, result), "ru" if seed % 2 else "en")
    found = read_plan(path, result.case)
    assert_same_plan(found.plan, result.plan)
    assert [str(finding) for finding in found.findings] == []
    if not seed % 2:
        written = set(openpyxl.load_workbook(path).sheetnames) & set(ONLY_WITH)
        assert written == {name for name, feature in ONLY_WITH.items() if feature in features(result.case)}


def test_production_follows_from_the_runs(path):
    with editing(path) as book:
        book["Production"]["B2"] = 99
    found = read_plan(path, MILL)
    assert found.verdict.valid
    assert [finding.place for finding in found.findings] == ["Production B2"]
    with editing(path) as book:
        del book["Production"]
    assert read_plan(path, MILL).findings == ()


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "rule"),
    [
        ("Runs", "B2", 8.5, Rule.MACHINES),
        ("Deliveries", "A2", 2, Rule.ORDERS),
        ("Gate sales", "B2", "Board", Rule.GATE_SALES),
    ],
)
def test_an_edit_of_a_new_decision_is_replayed(path, sheet, cell, value, rule):
    with editing(path) as book:
        book[sheet][cell] = value
    assert rule in {violation.rule for violation in read_plan(path, MILL).verdict.violations}


@pytest.mark.parametrize(
    ("sheet", "cell"),
    [
        ("Machine use", "B2"),
        ("Product stock", "B3"),
        ("Order status", "G3"),
        ("Route use", "H2"),
        ("Cash", "H15"),
    ],
)
def test_a_new_figure_can_be_stale(path, sheet, cell):
    with editing(path) as book:
        book[sheet][cell] = 77
    assert [finding.place for finding in read_plan(path, MILL).findings] == [f"{sheet} {cell}"]


def test_unknown_names_and_missing_sheets(path):
    with editing(path) as book:
        book["Deliveries"]["B2"] = "C"
        book["Runs"]["C1"] = "Kilm"
        del book["Gate sales"]
    with pytest.raises(PlanError) as caught:
        read_plan(path, MILL)
    for words in (
        'B2: "C" is not on the sheet Orders',
        "no column for: Kiln",
        "no sheet Gate sales, so it counts as empty",
    ):
        assert words in str(caught.value)


def test_a_price_typed_for_a_product_that_has_none_is_passed_over(path):
    with editing(path) as book:
        for row, value in enumerate(["Chips", *[3] * 14], 1):
            book["Prices"].cell(row, 4, value)
    assert_same_plan(read_plan(path, MILL).plan, PLAN)


def test_amounts_may_name_the_books_own_currency(path):
    with editing(path) as book:
        book["Prices"]["B2"] = "€100.00"
    assert read_plan(path, MILL).findings == ()


def test_a_mill_with_no_prices_at_all(tmp_path):
    case = changed(MILL, products={"priced": False, "max_stock": 99}, demand=0)
    plan = solved(case).plan
    path = exported(tmp_path, (None, replayed(case, plan)))
    assert len(openpyxl.load_workbook(path)["Summary"]._charts) == 1
    assert_same_plan(read_plan(path, case).plan, plan)
