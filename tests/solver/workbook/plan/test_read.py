import datetime as dt
import pickle

import openpyxl
import pytest

from solver.model.replay import Rule
from solver.workbook.plan import names
from solver.workbook.plan.read import PlanError, is_plan, read_plan
from tests.cases import workbook
from tests.plans import SMALL_PLAN, assert_same_plan, editing, exported, random_run, small

AWKWARD = [
    "Date", "Дата", "Total", "Итого", "1", "2", "=1+1", "Price", "Units", "Week", "Product", "Sold", "#N/A",
    "Beam, тыс. руб.", "Beam (m³)", "Beam", "2024-01-29", "1,5", "TRUE", "a_x0041_", "<b>Фанера</b>",
]  # fmt: skip


def read(path):
    return read_plan(path, small()[1].case)


def refusals(path):
    with pytest.raises(PlanError) as caught:
        read(path)
    return [str(finding) for finding in pickle.loads(pickle.dumps(caught.value)).findings]


def assert_reads_back(path, result):
    found = read_plan(path, result.case)
    assert_same_plan(found.plan, result.plan)
    assert [str(finding) for finding in found.findings] == []


def test_a_plan_with_only_some_sheets_and_columns():
    found = read(SMALL_PLAN)
    assert found.verdict.valid
    assert round(found.verdict.accounts.profit) == 74_486_419
    assert found.findings == ()


@pytest.mark.parametrize("seed", range(6))
def test_any_export_reads_back(tmp_path, seed):
    run = random_run(seed, days=1 if seed == 0 else None)
    assert_reads_back(exported(tmp_path, run, "ru" if seed % 2 else "en"), run[1])


@pytest.mark.parametrize("language", ["en", "ru"])
def test_any_names_read_back(tmp_path, language):
    run = random_run(0, days=9, products=AWKWARD, timbers=AWKWARD[:8], shops=AWKWARD[2:7])
    assert_reads_back(exported(tmp_path, run, language), run[1])


@pytest.mark.parametrize("name", ["Date", "Total", "1", "Week", "Units"])
def test_one_name_for_everything_reads_back(tmp_path, name):
    run = random_run(1, days=15, products=[name], timbers=[name], shops=[name])
    assert_reads_back(exported(tmp_path, run), run[1])


def test_a_table_too_long_for_a_sheet_goes_on_in_the_next(tmp_path, monkeypatch):
    monkeypatch.setattr(names, "MOST_ROWS", 100)
    path = exported(tmp_path)
    assert "Shipments (2)" in openpyxl.load_workbook(path).sheetnames
    assert_reads_back(path, small()[1])


def test_excels_copy_of_a_sheet_is_no_continuation(tmp_path):
    with editing(path := exported(tmp_path)) as book:
        book.copy_worksheet(book["Shipments"]).title = "Shipments (2)"
    found = read(path)
    assert_same_plan(found.plan, small()[1].plan)
    assert [(each.sheet, "copy of Shipments" in str(each)) for each in found.findings] == [
        ("Shipments (2)", True)
    ]


def test_a_plan_that_a_planner_has_tidied(tmp_path):
    with editing(path := exported(tmp_path)) as book:
        book["Prices"].insert_rows(1, 2)
        book["Prices"]["A1"] = "Approved by the board"
        book["Prices"]["B4"] = "35 000,00 ₽"
        book["Purchases"]["F3"].number_format = '0.0 "m³"'
        book["Production"].move_range("B1:B29", cols=5)
        book["Production"]["G2"] = None
        book["Production"]["A3"] = "02.02.2020"
        book["Purchases"].append(["Total", None, None, None, None, small()[1].plan.purchases.sum()])
        book["Purchases"]["H2"] = "#REF!"
        book["Sales"]["F1"], book["Sales"]["F2"] = "Comment", "call them"
        last = [cell.value for cell in book["Shipments"][book["Shipments"].max_row]]
        book["Shipments"].cell(book["Shipments"].max_row, 5, 1)
        book["Shipments"].append([*last[:4], last[4] - 1])
        del book["Cash"], book["Summary"]
    assert_same_plan(read(path).plan, small()[1].plan)


def test_an_edit_is_replayed_and_stale_figures_only_warn(tmp_path):
    with editing(path := exported(tmp_path)) as book:
        book["Purchases"]["F2"] = 209
    found = read(path)
    assert found.verdict.accounts.profit == pytest.approx(small()[1].profit + 4227)
    assert [finding.sheet for finding in found.findings] == ["Summary", "Purchases", "Stock", "Cash"]
    assert str(found.findings[1]).startswith("Purchases H2: This figure is stale: it is 887,670, but")


@pytest.mark.parametrize(
    ("sheet", "cell"),
    [("Summary", "B2"), ("Stock", "C9"), ("Cash", "G5"), ("Sales", "D3"), ("Route use", "G4")],
)
def test_a_figure_that_is_no_decision_changes_nothing(tmp_path, sheet, cell):
    with editing(path := exported(tmp_path)) as book:
        book[sheet][cell] = 1
    found = read(path)
    assert found.verdict.valid
    assert found.verdict.accounts.profit == small()[1].profit
    assert [finding.place for finding in found.findings] == [f"{sheet} {cell}"]


@pytest.mark.parametrize(
    ("sheet", "cell", "value", "rule"),
    [
        ("Production", "B2", 0.5, Rule.WHOLE_UNITS),
        ("Shipments", "E2", -1, Rule.WHOLE_UNITS),
        ("Prices", "B20", 0, Rule.PRICE_LIMITS),
        ("Purchases", "F2", 1e6, Rule.LOT_VOLUME),
    ],
)
def test_a_figure_that_breaks_a_rule_is_left_to_the_replay(tmp_path, sheet, cell, value, rule):
    with editing(path := exported(tmp_path)) as book:
        book[sheet][cell] = value
    assert rule in {violation.rule for violation in read(path).verdict.violations}


def test_every_unreadable_cell_is_named_at_once(tmp_path):
    damage = {
        ("Prices", "B5"): (None, "blank"),
        ("Prices", "C6"): ("#N/A", "#N/A"),
        ("Prices", "D7"): ("=D6*1.001", "formula"),
        ("Production", "B4"): ("plenty", "plenty"),
        ("Production", "A6"): (dt.date(2020, 2, 1), "row 2"),
        ("Purchases", "A3"): ("L99999", "not on the sheet Lots"),
        ("Sales", "A2"): (5, "no week 5"),
        ("Sales", "B3"): ("Harbin", "not a retailer"),
        ("Sales", "C4"): ("Plywod", 'Did you mean "Plywood"'),
        ("Shipments", "C2"): ("Almaty", "no route"),
    }
    with editing(path := exported(tmp_path)) as book:
        for (sheet, cell), (value, _) in damage.items():
            book[sheet][cell] = value
    found = dict(line.split(": ", 1) for line in refusals(path))
    assert set(found) == {f"{sheet} {cell}" for sheet, cell in damage}
    for (sheet, cell), (_, words) in damage.items():
        assert words in found[f"{sheet} {cell}"]


def test_missing_sheets_rows_and_columns(tmp_path):
    with editing(path := exported(tmp_path)) as book:
        book["Prices"].delete_rows(4)
        book["Production"].delete_cols(3)
        book["Sales"].delete_cols(5)
        del book["Shipments"]
    assert refusals(path) == [
        "Prices A1: There is no row for 2020-02-03 (days with no row: 1). Add one for each day.",
        "Production: There is no column for: Beam. Add one for each.",
        "Sales: The column Sold is missing. Restore it.",
        "The plan has no sheet Shipments. Restore it, or export the plan again.",
    ]


def test_a_plan_of_another_input(tmp_path):
    assert any("made from this input" in line for line in refusals(exported(tmp_path, random_run(0))))


def test_files_that_are_no_plan(tmp_path):
    (tmp_path / "text.xlsx").write_text("hello")
    assert "an input, not a plan" in refusals(workbook("small"))[0]
    assert "not a workbook" in refusals(tmp_path / "text.xlsx")[0]
    assert [is_plan(path) for path in (workbook("small"), tmp_path / "text.xlsx", tmp_path)] == [False] * 3
    assert is_plan(SMALL_PLAN)
    assert is_plan(exported(tmp_path, language="ru"))
