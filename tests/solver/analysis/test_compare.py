import datetime as dt
from dataclasses import replace

import pytest

from solver.analysis.compare import compare
from solver.analysis.differences import MOST_ALIKE
from solver.analysis.differences import differences as differences_between
from solver.analysis.roll import roll
from solver.analysis.roll.morning import Topic, morning
from solver.model.accounts import account
from solver.model.money import Line
from solver.model.report import Kind, format_cell
from solver.model.run import Options
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.tables import edits
from tests.plans import case_of, random_run, replayed, sawmill, small
from tests.rolling import rest_of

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


@pytest.mark.parametrize(
    "sheet", [key for key, sheet in SHEETS.items() if key != "settings" and not sheet.extra]
)
def test_a_change_to_any_figure_of_any_sheet_is_found(sheet):
    tables, result = random_run(3, days=28)
    table = tables[sheet]
    for column in range(table.width):
        kind = table.sheet.column(column)
        if not kind.numeric or kind.extra or kind.key == "week":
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


def test_a_line_of_money_that_one_run_lacks_counts_as_nothing():
    _, result = sawmill()
    case = replace(result.case, interest_rate=0.0)
    found = compare(replace(result, case=case, accounts=account(case, result.plan)), result, NAMES)
    rows = {row[0]: row[1:] for row in shown(found.profit)}
    interest = f"{result.accounts.total(Line.INTEREST):,.0f}"
    assert rows["Interest"] == ("0", interest, interest) and rows["Profit"][2] == f"-{interest}"
    assert rows["Wagons"][0] == f"{result.accounts.wagons.sum():,.0f}" and "Other payments" not in rows
    assert {f"{name}: load" for name in case.machines.names} <= rows.keys()
    assert {f"{name}: runs" for name in case.recipes.names} <= {row[0] for row in shown(found.products)}


def test_a_plan_that_is_only_rolled_on_has_not_changed():
    tables, result = sawmill()
    case = case_of(roll(tables, result, result.case.horizon.date(14)))
    found = compare(result, replayed(case, rest_of(result, case)), NAMES)
    assert found.surprises.rows == found.week.rows == []
    assert {row[3] for row in shown(found.profit)} == {"0", "0.0"}
    assert "as it assumed" in str(found.story[-1])


def test_a_later_week_says_what_changed_and_the_largest_surprise_first():
    tables, result = small()
    date = dt.date(2020, 2, 8)
    facts = [
        replace(fact, amount=fact.amount + 5) if fact.topic is Topic.CASH else fact
        for fact in morning(tables, result, date)
    ]
    rolled = roll(tables, result, date, facts)
    dearer = [
        lot | {"price": lot["price"] + 10 * (lot["timber"] == "Sawlogs")} for lot in rolled["lots"].records()
    ]
    case = case_of(edits.set_records(rolled, "lots", dearer))
    plan = rest_of(result, case)
    found = compare(result, replayed(case, plan), NAMES)
    cost = 10 * plan.purchases[case.lots.timber == case.timber.names.index("Sawlogs")].sum()
    assert [(row[0], row[3]) for row in shown(found.surprises)] == [
        ("The mean price of Sawlogs later", "10.00"),
        ("The mean price of Sawlogs this week", "10.00"),
        ("Cash at the start", "5"),
    ]
    assert f"-{cost:,.0f} on the earlier one" in str(found.story[0])
    assert str(found.story[1]).startswith("The largest surprises: The mean price of Sawlogs later")


def test_a_surprise_in_a_price_keeps_its_kopecks():
    tables, result = small()
    case = case_of(roll(tables, result, dt.date(2020, 2, 8)))
    prices = case.products.current_price.copy()
    prices[0] += 0.25
    case = replace(case, products=replace(case.products, current_price=prices))
    surprises = compare(result, replayed(case, rest_of(result, case)), NAMES).story[-1]
    assert "is 35,000.25, not 35,000.00." in surprises.render("en")
    assert "000,25 вместо 35" in surprises.render("ru")


def test_profit_that_only_comes_from_stock_is_told_apart():
    tables, result = sawmill()
    date, at = result.case.horizon.date(7), result.case.products.names.index("Pine grade 2")
    facts = [
        replace(fact, amount=fact.amount + 10) if fact.name == "Pine grade 2" else fact
        for fact in morning(tables, result, date)
    ]
    case = case_of(roll(tables, result, date, facts))
    plan = rest_of(result, case)
    plan = replace(plan, gate_sales=plan.gate_sales.copy())
    plan.gate_sales[at, 0] += 10
    story = [str(each) for each in compare(result, replayed(case, plan), NAMES).story]
    # 6,000 each at the gate and the interest that this saves, though the list price is 13,000.
    assert "+63,535 on the earlier one" in story[0]
    assert "+130,000 of that comes from starting" in story[1] and "leaving" not in story[2]
