import datetime as dt
from dataclasses import replace

import pytest

from solver.analysis.compare import compare
from solver.analysis.differences import MOST_ALIKE
from solver.analysis.differences import differences as differences_between
from solver.analysis.roll import roll
from solver.model.accounts import account
from solver.model.report import Kind, format_cell
from solver.model.run import Options
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.tables import edits
from tests.plans import case_of, random_run, small

NAMES = ("Base", "What if")


def shown(table):
    return [
        tuple(format_cell(cell, column.kind) for cell, column in zip(row, table.columns, strict=True))
        for row in table.rows
    ]


def differences(tables, result, language="en"):
    """The plan itself does not count for which inputs differ."""
    rows = differences_between(result, replace(result, case=case_of(tables)))
    return [tuple(format_cell(cell, Kind.TEXT, language) for cell in row) for row in rows]


def test_a_run_does_not_differ_from_itself():
    _, result = random_run(0)
    found = compare(result, result, NAMES)
    assert found.inputs.rows == []
    assert {row[3] for row in shown(found.profit)} == {"0", "0.0"}


def test_profit_by_parts():
    _, result = small()
    case = replace(result.case, fixed_cost_max=800_000.0)
    found = compare(result, replace(result, case=case, accounts=account(case, result.plan)), NAMES)
    assert shown(found.profit)[0] == ("Profit", "74,486,419", "71,686,419", "-2,800,000")
    assert [row[0] for row in shown(found.profit)[1:6] if row[3] != "0"] == ["Fixed cost"]
    assert shown(found.inputs) == [("Settings", "", "Fixed cost per day max", "600,000", "800,000")]


@pytest.mark.parametrize(
    ("sheet", "record", "row"),
    [
        ("calendar", {"date": dt.date(2020, 2, 3), "daily_capacity": 0.0},
         ("Calendar", "2020-02-03", "Daily capacity", "170", "0")),
        ("demand", {"week": 1.0, "retailer": "Shanghai", "product": "Edged board", "demand": 6.0},
         ("Demand", "Shanghai, Edged board, 2020-02-01", "Demand", "84", "90")),
        ("routes", {"origin": "Plant", "destination": "Khabarovsk", "week": 2.0, "capacity": float("inf")},
         ("Routes", "Plant → Khabarovsk, 2020-02-08", "Capacity", "520", "unlimited")),
        ("locks", {"kind": "purchase", "item": "L00002", "value": 5.0},
         ("Locks", "L00002", "purchase", "", "5")),
        ("lots", {"lot": "New", "date": dt.date(2020, 2, 3), "region": "Perm", "timber": "Sawlogs",
                  "volume": 1.0, "price": 4000.0},
         ("Lots", "New", "", "absent", "present")),
    ],
)  # fmt: skip
def test_one_added_row_is_one_difference(sheet, record, row):
    tables, result = small()
    assert differences(edits.add_records(tables, sheet, [record]), result) == [row]


@pytest.mark.parametrize("sheet", [key for key in SHEETS if key != "settings"])
def test_a_change_to_any_figure_of_any_sheet_is_found(sheet):
    tables, result = random_run(3, days=28)
    table = tables[sheet]
    for column in range(table.width):
        if not table.sheet.column(column).numeric or table.sheet.column(column).key == "week":
            continue
        blank = {"max_price": 2000.0, "current_price": 1000.0}.get(table.sheet.column(column).key, 0.0)
        step = -2.0 if sheet == "locks" else 2.0
        values = {(row, column): abs((cells[column] or blank) + step) for row, cells in enumerate(table.rows)}
        found = differences(edits.set_cells(tables, sheet, values), result)
        assert {row[0] for row in found} & {table.sheet.name.en, "Settings"}, table.headers()[column]


def test_the_order_of_rows_is_no_difference():
    tables, result = small()
    for sheet in ("lots", "demand", "routes"):
        tables = edits.set_records(tables, sheet, tables[sheet].records()[::-1])
    assert differences(tables, result) == []


def test_a_long_list_is_cut_with_a_count():
    tables, result = small()
    dearer = [lot | {"price": lot["price"] * 1.1} for lot in tables["lots"].records()]
    found = differences(edits.set_records(tables, "lots", dearer), result, "ru")
    assert len(found) == MOST_ALIKE + 1
    assert found[0] == ("Лоты", "L00001", "Цена", "4\xa0711", "5\xa0182,1")
    assert found[-1][1] == f"и ещё {140 - MOST_ALIKE}"


def test_weeks_line_up_by_date_after_a_roll():
    tables, result = small()
    found = differences(roll(tables, result, dt.date(2020, 2, 8)), result)
    assert {row[1][-10:] for row in found if row[0] == "Demand"} == {"2020-02-01"}


def test_options_that_differ():
    _, result = small()
    found = compare(result, replace(result, options=Options(keep_prices=True, threads=3)), NAMES)
    assert shown(found.inputs) == [("Run options", "", "Prices", "optimised", "kept as they are")]
