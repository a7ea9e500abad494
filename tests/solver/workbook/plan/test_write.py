import datetime as dt
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

from solver.analysis.compare import compare
from solver.analysis.exchange import exchange
from solver.language import Message, msg
from solver.model.gain import Gain
from solver.model.money import Line
from solver.model.report import Heading, Kind, Table
from solver.model.run import Iteration, ScenarioResult, Status
from solver.workbook.plan import names as plan_names
from solver.workbook.plan.write import export_plan
from solver.workbook.safe_save import SaveError
from tests.cases import workbook
from tests.plans import exported, random_run, small

PRODUCTS = ["Edged board", "Beam", "Plywood", "OSB panel"]
HEADERS = {
    "Summary": ["Item", "Value"],
    "Prices": ["Date", *PRODUCTS],
    "Production": ["Date", *PRODUCTS],
    "Purchases": ["Lot", "Date", "Arrival date", "Region", "Timber", "Volume", "Price", "Cost"],
    "Stock": ["Date", "Sawlogs", "Pulpwood"],
    "Cash": [
        "Date",
        "Revenue",
        "Timber cost",
        "Production cost",
        "Transport cost",
        "Fixed cost",
        "Closing cash",
    ],
    "Sales": ["Week", "Retailer", "Product", "Demand", "Sold"],
    "Shipments": ["Week", "From", "To", "Product", "Units"],
    "Route use": ["Week", "From", "To", "Units", "Capacity", "Load", "Cost"],
    "Convergence": ["Iteration", "Seconds", "Profit", "Best profit"],
}
SUMMARY = [
    "Profit", "Revenue", "Timber cost", "Production cost", "Transport cost", "Fixed cost", "Lowest cash",
    "Date of lowest cash", "Profit at current prices", "Start date", "End date", "Status",
    "Bound at these prices", "Method", "Seed", "Seconds", "Input file", "Version", "Format version",
]  # fmt: skip


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    return openpyxl.load_workbook(exported(tmp_path_factory.mktemp("export"), input_path=workbook("small")))


def with_story(folder, **story):
    tables, result = small()
    return openpyxl.load_workbook(exported(folder, (tables, replace(result, **story))))


def column(sheet, header):
    headers, *rows = sheet.values
    return [row[headers.index(header)] for row in rows]


def test_sheets_and_headers(book):
    visible = [sheet for sheet in book if sheet.sheet_state == "visible" and sheet.title != "By month"]
    assert {sheet.title: list(next(sheet.values)) for sheet in visible} == HEADERS
    assert column(book["Summary"], "Item") == SUMMARY


def test_figures_are_exact_and_agree_between_sheets(book):
    summary = dict(book["Summary"].values)
    assert summary["Profit"] == small()[1].profit
    assert summary["Profit"] == pytest.approx(
        summary["Revenue"] - sum(summary[name] for name in SUMMARY[2:6])
    )
    for name in SUMMARY[1:6]:
        assert sum(column(book["Cash"], name)) == pytest.approx(summary[name])
    assert sum(column(book["Purchases"], "Cost")) == pytest.approx(summary["Timber cost"])
    assert sum(column(book["Route use"], "Cost")) == pytest.approx(summary["Transport cost"])
    assert sum(column(book["Route use"], "Units")) == sum(column(book["Shipments"], "Units"))
    assert min(column(book["Cash"], "Closing cash")) == summary["Lowest cash"]
    assert (summary["Input file"], summary["Format version"]) == ("small.xlsx", 1)


def test_dates_are_real_and_stock_includes_the_tail(book):
    assert column(book["Prices"], "Date")[-1] == dt.datetime(2020, 2, 28)
    assert column(book["Stock"], "Date")[-1] == dt.datetime(2020, 3, 5)


def test_each_sheet_is_ready_to_read_and_print(book):
    for sheet in map(book.__getitem__, list(HEADERS)[1:]):
        assert sheet.freeze_panes in ("A2", "B2")
        assert sheet.auto_filter.ref == sheet.dimensions
        assert sheet.print_title_rows == "$1:$1"
        assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert book["Cash"]["G2"].number_format == "#,##0"
    assert book["Route use"]["F2"].number_format == "#,##0.0%"
    assert book["Cash"].column_dimensions["B"].width > len("15,168,826")


def test_a_streaming_reader_sees_every_row(tmp_path):
    book = openpyxl.load_workbook(exported(tmp_path), read_only=True)
    assert len(list(book["Shipments"].values)) == len(small()[1].plan.shipments.units) + 1
    book.close()


def test_native_charts_of_prices_and_cash(book):
    prices, cash = book["Summary"]._charts
    assert [series.val.numRef.f for series in prices.series] == [f"'Prices'!${c}$2:${c}$29" for c in "BCDE"]
    assert [series.val.numRef.f for series in cash.series] == ["'Cash'!$G$2:$G$29"]
    assert prices.y_axis.delete is False


def test_charts_carry_their_data_for_protected_view(book):
    series = book["Summary"]._charts[0].series[1]
    header, *prices = (cell.value for cell in book["Prices"]["C"])
    assert [point.v for point in series.tx.strRef.strCache.pt] == [header]
    assert [float(point.v) for point in series.val.numRef.numCache.pt] == prices
    assert (series.cat.numRef.numCache.ptCount, series.cat.numRef.numCache.pt[0].v) == (28, 43862)


def test_of_many_products_the_chart_has_those_that_earn_most(tmp_path):
    run = random_run(0, days=8, products=[f"P{number}" for number in range(12)])
    assert len(openpyxl.load_workbook(exported(tmp_path, run))["Summary"]._charts[0].series) == 10


def test_no_bound_is_a_blank_and_the_status_says_so(book):
    summary = dict(book["Summary"].values)
    assert summary["Bound at these prices"] is None
    assert "No bound is proven" in summary["Status"]


def test_the_summary_tells_of_a_stopped_run(tmp_path):
    book = with_story(
        tmp_path, status=Status.STOPPED, bound=75e6, notes=(msg("Interrupted."),),
        history=(Iteration(1, 0.5, 10.0, 20.0),),
    )  # fmt: skip
    summary = dict(book["Summary"].values)
    assert summary["Status"].startswith("Stopped; best plan so far. No plan at these prices earns over 0.69")
    assert (summary["Bound at these prices"], summary["Note"]) == (75e6, "Interrupted.")
    assert list(book["Convergence"].values)[1:] == [(1, 0.5, 10, 20)]


def test_a_wide_gap_comes_first_and_the_gain_is_a_range(tmp_path):
    book = with_story(tmp_path, bound=80e6, gain_range=(Gain(76e6, 73e6), Gain(72e6, 73e6)))
    _, (item, text), *rows = book["Summary"].values
    assert item == "Warning"
    assert "may not be the best" in text
    assert (dict(rows)["Gain at Elasticity low"], dict(rows)["Gain at Elasticity high"]) == (3e6, -1e6)
    assert ("Note", "The new prices may bring a loss against the current ones.") in rows


def test_an_edited_plan_claims_no_run(tmp_path):
    summary = dict(with_story(tmp_path, status=Status.EDITED)["Summary"].values)
    assert (summary["Method"], summary["Seed"], summary["Seconds"]) == (None, None, None)


def test_a_scenario_with_no_plan_keeps_its_row(tmp_path):
    _, result = small()
    scenarios = (
        ScenarioResult(1, result.case, result.plan, result.accounts, msg("present")),
        ScenarioResult(2, result.case, None, None, msg("absent")),
    )
    assert list(with_story(tmp_path, scenarios=scenarios)["Scenarios"].values) == [
        ("Scenario", "Fixed cost per day", "Profit", "Lowest cash", "Status"),
        (1, 500_000, result.profit, result.accounts.lowest_cash, "present"),
        (2, 500_000, None, None, "absent"),
    ]


def test_names_stay_text_in_cells_and_charts(tmp_path):
    names = ["=1+1", "<b>Фанера</b>", "#N/A", "007", "A & {B}"]
    path = exported(tmp_path, random_run(0, products=names, shops=("=A1", "+7")))
    book = openpyxl.load_workbook(path)
    assert [(cell.value, cell.data_type) for cell in book["Prices"][1][1:]] == [(name, "s") for name in names]
    assert book["Prices"]["B1"].quotePrefix
    assert {cell.data_type for sheet in book for row in sheet for cell in row} == {"s", "n", "d"}
    assert [series.tx.strRef.f for series in book["Summary"]._charts[0].series][:1] == ["'Prices'!B1"]


def test_text_that_xml_cannot_hold_still_gives_a_readable_file(tmp_path):
    table = Table(msg("Comparison"), [Heading("a\x07b")], [["\uffff\ud800"], ["x" * 40_000]])
    sheet = openpyxl.load_workbook(exported(tmp_path, extra=[table]))["Comparison"]
    assert [len(value) for (value,) in sheet.values] == [3, 2, 32_767]


@pytest.mark.parametrize(
    ("language", "titles"),
    [
        ("en", ["Exchange", "Supply binds", "Comparison"]),
        ("ru", ["Биржа", "Предложение исчерпано", "Сравнение"]),
    ],
)
def test_analyses_share_sheets_or_get_their_own(tmp_path, language, titles):
    _, result = small()
    extra = [*exchange(result).tables(), *compare(result, result, ("A", "B")).tables()]
    book = openpyxl.load_workbook(exported(tmp_path, language=language, extra=extra))
    assert book.sheetnames[11:14] == titles
    first_column = [row[0] for row in book[titles[0]].values]
    assert {table.title.render(language) for table in extra[:4]} <= set(first_column)
    assert extra[0].note.render(language) in first_column


def test_a_russian_export(tmp_path):
    book = openpyxl.load_workbook(exported(tmp_path, language="ru"))
    assert book.sheetnames[:4] == ["Сводка", "По месяцам", "Цены", "Выпуск"]
    assert dict(book["Сводка"].values)["Статус"].endswith(small()[1].quality.render("ru"))
    assert dict(book["Сводка"].values)["Метод"] == "основной"
    assert next(book["Деньги"].values)[1:6] == (  # as release 1.0 wrote them
        "Выручка", "Затраты на сырьё", "Затраты на выпуск", "Затраты на перевозку", "Постоянные затраты",
    )  # fmt: skip
    assert book["Цены"]["A2"].number_format == r"dd\.mm\.yyyy"
    assert book["Сводка"]._charts[1].series[0].val.numRef.f.startswith("'Деньги'!")


def test_the_widest_number_fits_wherever_it_is(tmp_path):
    rows = [[1e12 if row == 501 else 1.0] for row in range(1000)]
    table = Table(msg("Comparison"), [Heading("N", Kind.MONEY)], rows)
    sheet = openpyxl.load_workbook(exported(tmp_path, extra=[table]))["Comparison"]
    assert sheet.column_dimensions["A"].width > len("1,000,000,000,000")


def test_a_long_text_wraps_in_a_taller_row(tmp_path):
    table = Table(msg("Comparison"), [Heading("Why")], [["short"], ["long words " * 14]])
    sheet = openpyxl.load_workbook(exported(tmp_path, extra=[table]))["Comparison"]
    assert sheet["A3"].alignment.wrap_text
    assert [sheet.row_dimensions[row].height for row in (2, 3)] == [None, 45]


def test_the_input_is_never_overwritten(tmp_path):
    source = Path(shutil.copy(workbook("small"), tmp_path))
    with pytest.raises(SaveError):
        export_plan(small()[1], source, input_path=source)
    assert source.read_bytes() == workbook("small").read_bytes()


def test_an_export_is_a_sound_archive_with_no_formulas(tmp_path):
    with zipfile.ZipFile(exported(tmp_path)) as archive:
        assert archive.testzip() is None
        assert not any(b"<f>" in archive.read(name) for name in archive.namelist() if "worksheets" in name)


def test_the_manual_lists_every_name_in_both_languages():
    manual = (Path(__file__).parents[4] / "docs" / "plan-workbook.md").read_text(encoding="utf-8")
    names = [value for value in vars(plan_names).values() if isinstance(value, Message)]
    names += [line.label for line in Line]
    lines = manual.splitlines()
    assert [
        str(name)
        for name in names
        if not any(name.render("en") in x and name.render("ru") in x for x in lines)
    ] == []
