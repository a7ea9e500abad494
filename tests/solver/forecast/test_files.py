"""Exports as accounting systems make them, and merging them into the input's history."""

import datetime as dt

import pytest

from solver.forecast.choices import Choices
from solver.forecast.files import HISTORIES, LOTS, SALES, net_of_vat, try_reading
from solver.forecast.gather import gather, includes_vat
from solver.forecast.merging import merged
from solver.workbook import size_limits
from solver.workbook.tables import edits
from tests.histories import mill, said
from tests.inputs import assert_findings, clean_book, read
from tests.spreadsheets import WRITERS, Row, Style

MILL = mill(("Доска", "Брус"), ("Север", "Юг"))
JAN, FEB = dt.date(2026, 1, 1), dt.date(2026, 2, 1)
TEXT = "Дата;Контрагент;Номенклатура;Количество;Выручка\n"
TEXT += "15.01.2026;Север;Доска;17,5;1 750,50\n03.02.2026;Юг;Брус;-2;-200\n"
SOLD = [(dt.date(2026, 1, 15), "Север", "Доска", 17.5, 1750.5), (dt.date(2026, 2, 3), "Юг", "Брус", -2, -200)]
MONTHLY = [
    (JAN, "Север", "Брус", 2, 400), (JAN, "Север", "Доска", 1, 100),
    (FEB, "Север", "Доска", 3, 300), (FEB, "Юг", "Доска", 4, 400),
]  # fmt: skip


@pytest.fixture
def reading(tmp_path):
    def reading(content, **choices):
        is_book = isinstance(content, dict)
        path = tmp_path / ("export.xlsx" if is_book else "export.csv")
        path.write_bytes(
            WRITERS["xlsx"](content) if is_book else content.encode() if isinstance(content, str) else content
        )
        return try_reading(path, dict.fromkeys(HISTORIES, Choices(**choices)), MILL)

    return reading


def cells(reading):
    return [tuple(cell for cell in row if cell is not None) for row in reading.table.rows]


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1251", "cp866", "koi8-r"]
)
def test_any_usual_encoding(reading, encoding):
    assert cells(reading(TEXT.encode(encoding))) == SOLD


@pytest.mark.parametrize(
    "text",
    [
        TEXT.replace(";", "\t"),
        TEXT.replace(";", "|").replace("\n", "\r\n"),
        "sep=;\n" + TEXT,
        "Продажи за год\n\n" + TEXT + "Итого;;;15,5;1550,5\n\nГлавный бухгалтер\n",
        TEXT.replace("\n03", "\n" + TEXT.splitlines()[0] + "\n03"),
        'Date,Customer,Item,Qty,Amount\n2026-01-15,Север,Доска,17.5,"1,750.50"\n2026-02-03,Юг,Брус,(2),-200',
        "Revenue,Quantity,Product,Retailer,Date\n1750.5,17.5,Доска,Север,2026-01-15\n-200,-2,Брус,Юг,2026-02-03",
    ],
)
def test_any_usual_separator_title_total_and_order(reading, text):
    found = reading(text)
    assert (found.table.sheet.key, cells(found), found.findings) == (SALES, SOLD, ())


def test_lots_are_told_from_sales_by_their_columns(reading):
    found = reading("Date,Region,Timber,Volume,Price\n2026-01-15,Near,Pine,767,3670.0")
    assert (found.table.sheet.key, cells(found)) == (
        LOTS,
        [(dt.date(2026, 1, 15), "Near", "Pine", 767, 3670)],
    )


def report(inner=lambda cells: Row(cells, level=1), title="Данные продаж: без НДС"):
    """As 1C prints it: months over measures, and products outlined under retailers."""
    return [
        ["Валовая прибыль"],
        ["Параметры:", "Период: 01.01.2026 - 28.02.2026"],
        [None, title],
        ["Клиент", "Январь 2026 г.", None, "Февраль 2026 г.", None, "Итого", None],
        ["Номенклатура", *["Количество", "Выручка"] * 3],
        ["Север", 3, 500, 3, 300, 6, 800],
        inner(["Брус", 2, 400, None, None, 2, 400]),
        inner(["Доска", 1, 100, 3, 300, 4, 400]),
        ["Юг", None, None, 4, 400, 4, 400],
        inner(["Доска", None, None, 4, 400, 4, 400]),
        ["Итого", 3, 500, 7, 700, 10, 1200],
    ]


@pytest.mark.parametrize(
    "inner",
    [
        lambda cells: Row(cells, level=1),
        lambda cells: [Style(indent=2)(cells[0]), *cells[1:]],
        lambda cells: ["  " + cells[0], *cells[1:]],
        lambda cells: cells,
        lambda cells: [cells[0].replace("Доска", " Доска"), *cells[1:]],
    ],
    ids=["groups", "indents", "spaces", "sums", "stray spaces"],
)
def test_a_1c_report(reading, inner):
    found = reading({"Лист_1": report(inner)})
    assert (cells(found), found.includes_vat, found.findings) == (MONTHLY, False, ())
    assert [each.key for each in found.headings] == ["retailer", "product", "quantity", "revenue"]


def test_a_measure_called_sum_is_no_total(reading):
    rows = [[{"Выручка": "Сумма"}.get(cell, cell) for cell in row] for row in report()]
    assert cells(reading({"Лист_1": rows})) == MONTHLY


def test_a_flat_report_whose_sums_tell_nothing_is_refused(reading):
    rows = report(lambda cells: [cells[0], 50, *cells[2:]])
    assert_findings(reading({"Лист_1": rows}).findings, ("Лист_1 A4", "neither grouped nor indented"))


def test_a_pivot_table_names_each_retailer_once(reading):
    rows = [
        ["Retailer", "Product", "Month", "Quantity", "Revenue"],
        ["Север", "Брус", JAN, 2, 400],
        [None, "Доска", JAN, 1, 100],
        [None, None, FEB, 3, 300],
        ["Север Total", None, None, 6, 800],
        ["Юг", "Доска", FEB, 4, 400],
    ]
    assert cells(reading({"Pivot": rows})) == MONTHLY


def test_vat_is_warned_of_and_taken_off(reading):
    found = reading({"Лист_1": report(title="Данные продаж: с НДС")})
    assert said(net_of_vat(found, 0).findings).startswith("warning: These prices are said to include VAT")
    assert cells(net_of_vat(found, 0.25))[0] == (JAN, "Север", "Брус", 2, 320)
    assert "says that they are without VAT" in said(net_of_vat(reading({"Лист_1": report()}), 0.2).findings)


def test_of_two_sums_the_one_without_vat_is_read(reading):
    found = reading(
        "Дата;Клиент;Товар;Кол-во;Сумма с НДС;Сумма без НДС\n15.01.2026;Север;Доска;17,5;2100,6;1750,5"
    )
    assert (cells(found), found.includes_vat) == (SOLD[:1], False)


def test_columns_and_names_are_read_as_chosen(reading):
    text = TEXT.replace("Контрагент", "Кому").replace("Север", "ООО Север")
    refused = reading(text)
    assert refused.refused and "No column was found for Retailer" in said(refused.findings)
    assert (refused.headings[1].text, refused.headings[1].example) == ("Кому", "ООО Север")
    assert (
        cells(reading(text, columns={"кому": "retailer"}, names={"retailer": {"ооо север": "Север"}})) == SOLD
    )


@pytest.mark.parametrize("stored", [None, [], {"columns": 1, "names": {"product": []}, "vat": 20.0}])
def test_damaged_choices_count_as_none(stored):
    assert Choices.from_stored(stored) == Choices()


@pytest.mark.parametrize(
    ("content", "place", "words"),
    [
        (b"", "export.csv", "is empty"),
        (b"\x89PNG\r\n\x1a\n\0\x01" + bytes(range(1, 200)), "export.csv", "neither a workbook nor CSV"),
        (TEXT.splitlines()[0], "export.csv", "no rows under the header"),
        (TEXT + '"' + "x;y\n" * 50_000, "export.csv A4", "quotation mark"),
        (TEXT.replace("15.01.2026", "soon").replace("03.02.2026", "late"), "export.csv A2", "soon"),
    ],
    ids=["empty", "picture", "header", "quote", "dates"],
)
def test_a_file_that_cannot_be_read_says_where_and_why(reading, content, place, words):
    found = reading(content)
    assert found.refused and found.findings[0].place == place and words in str(found.findings[0])


def test_a_few_faulty_rows_are_left_out_by_name(reading):
    found = reading(TEXT + "04.02.2026;Юг;Брус;много;5\n")
    assert cells(found) == SOLD
    assert_findings(found.findings, ("export.csv D4", "много", "leaves this out"))


def test_too_many_rows_are_refused(reading, monkeypatch):
    monkeypatch.setitem(size_limits.MAX_ROWS, SALES, 1)
    assert "over the limit of 1" in said(reading(TEXT).findings)


def history(*days, quantity=1, key="date"):
    rows = [
        {key: JAN + dt.timedelta(day), "retailer": "Юг", "product": "Брус", "quantity": quantity}
        for day in days
    ]
    return edits.set_records(MILL, SALES, rows)


def days_of(tables):
    return [(((row[0] or row[1]) - JAN).days, row[4]) for row in tables[SALES].rows]


def test_a_file_replaces_the_dates_that_it_covers_and_its_equal_rows_all_count():
    new = history(10, 10, 20, quantity=2)[SALES]
    once = merged(history(5, 10, 15, 25), new)
    assert days_of(once) == [(5, 1), (10, 2), (10, 2), (20, 2), (25, 1)]
    assert merged(once, new) == once


def test_a_mistyped_year_does_not_wipe_out_the_history_between():
    assert (-100, 1) in days_of(merged(history(-100), history(-365, 1, 2, 3, quantity=2)[SALES]))


def test_months_and_invoices_replace_each_other():
    months, invoices = history(0, 31, key="month", quantity=9), history(33, 45, 57)
    assert days_of(merged(months, invoices[SALES])) == [(0, 9), (33, 1), (45, 1), (57, 1)]
    assert days_of(merged(invoices, months[SALES])) == [(0, 9), (31, 9)]


def test_a_report_pasted_into_the_input_is_read_and_loses_its_vat_once():
    tables = read(clean_book() | {"История продаж": report(title="с НДС")}).tables
    assert includes_vat(tables, SALES) and not includes_vat(tables, LOTS)
    net = gather(tables, [], {SALES: Choices(vat=0.25), LOTS: Choices()}).tables
    assert net[SALES].records()[0]["revenue"] == 320 and not includes_vat(net, SALES)
