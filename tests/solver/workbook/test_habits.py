"""Planners' habits that could be misread without a word: months, looks, repeats and reports."""

import datetime as dt

import numpy as np
import pytest

from solver.workbook.digest import digest
from solver.workbook.findings import Severity
from solver.workbook.read_input import read_input
from solver.workbook.write_input import write_input
from tests.cases import DATA, workbook
from tests.inputs import (
    assert_findings,
    assert_refused,
    assert_same_as_clean,
    case_of,
    clean_book,
    clean_digest,
    day,
    read,
    read_bytes,
    typed,
)
from tests.spreadsheets import (
    PERCENT,
    WRITERS,
    Error,
    Filtered,
    HiddenSheet,
    Merged,
    Row,
    Style,
    unzipped,
    zipped,
)

CLEAN = clean_book()
PRODUCTS, NORMS, LOTS, ROUTES, DEMAND = (CLEAN[t] for t in ("Products", "Norms", "Lots", "Routes", "Demand"))
MARCH, APRIL = dt.date(2024, 3, 1), dt.date(2024, 4, 1)
MONTH, STRUCK, THOUSANDS = Style("mmm yy"), Style(struck=True), Style('#,##0" тыс. руб."')
every_format = pytest.mark.parametrize("form", WRITERS)


def said(book, form="xlsx", least=Severity.WARNING):
    """What reading alone has to say of a book that it accepts."""
    checked = read(book, form)
    assert_findings(checked.errors)
    return [f for f in checked.tables.remarks if least is Severity.NOTE or f.severity is least]


def over_two_months(demand):
    """From 25 March to 10 April: the second week is in April, and the third has three days."""
    return typed(
        clean_book(Demand=demand), Settings_B2=dt.date(2024, 3, 25), Settings_B3=dt.date(2024, 4, 10)
    )


def month_rows(header, march, april, figure="Demand"):
    return [
        [header, "Retailer", "Product", figure],
        [march, "East", "Board", 310],
        [april, "East", "Board", 600],
    ]


def month_grid(march, april):
    return [["Retailer", "Product", march, april, "Total"], ["East", "Board", 310, 600, 910]]


# fmt: off
BY_MONTH = {
    "firsts": month_rows("Date", MARCH, APRIL),
    "shown": month_rows("Дата", MONTH(dt.date(2024, 3, 31)), MONTH(dt.date(2024, 4, 30))),
    "headed": month_rows("Месяц", dt.date(2024, 3, 15), dt.date(2024, 4, 15)),
    "named": month_rows("Month", "March", "апрель"),
    "a period": month_rows("Период", "Март 2024 г.", "04.2024"),
    "under Week": month_rows("Week", "2024-03", "Apr-24"),
    "a month's figure": month_rows("Date", MARCH, APRIL, "Спрос, шт. в месяц"),
    "a month in figures": month_rows("Год-месяц", 202403, 4.2024),
    "twins in a month": month_rows("Мес.", "Мaрт", "2024 Aпрель"),
    "beside its year": [["Year", "Month", "Retailer", "Product", "Demand"], [2023, 4, "East", "Board", 9],
                        [2024, "Mar", "East", "Board", 310], [None, 4, "East", "Board", 600]],
    "a pivot by year and month": [
        ["Сумма по полю Спрос", None, "Годы", "Месяцы"],
        [None, None, 2023, "2023 Итог", 2024, None, "Общий итог"],
        ["Покупатель", "Продукт", "апр", None, "мар", "апр"], ["East", "Board", 9, 9, 310, 600, 919]],
    "a grid with quarters": [["Retailer", "Product", "Mar", "Q1", "Apr", "2 кв."],
                             ["East", "Board", 310, 310, 600, 600]],
    "a grid of firsts": month_grid(MARCH, APRIL),
    "a grid shown so": month_grid(MONTH(MARCH), MONTH(APRIL)),
    "a grid of names": month_grid("Март", "апр."),
    "a grid with units": month_grid("Mar 2024, units", "01.04.2024 - 30.04.2024"),
    "a grid under a caption": [["Retailer", "Product", Merged("Month", across=2)], [None, None, "Mar", "Apr"],
                               ["East", "Board", 310, 600]],
    "a report of 1C": [
        ["Клиент", Merged("Март 2024 г.", across=2), None, Merged("Апрель 2024 г.", across=2)],
        ["Номенклатура", "Выручка", "Количество", "Выручка", "Количество"],
        ["East", 9000, 310, 8000, 600], Row(["Board", 9000, 310, 8000, 600], level=1),
        ["Итого", 9000, 310, 8000, 600]],
}

EAST, WEST = [["Board", 10, 40], ["Beam", 20]], [["Board", 35], ["Beam", None, 55]]


def outlined(inner, header=("Row Labels", "Week 1", "Week 2")):
    return clean_book(Demand=[header, ["East", 30, 40], *map(inner, EAST), ["West", 35, 55],
                              *map(inner, WEST), ["Grand Total", 65, 95], [], ["Checked by Ivanov"]])


SAME = {
    "thousands in a format": typed(Routes_D2=THOUSANDS(13), Settings_B4=Style('0.0" млн"')(2.5)),
    "thousands in a format and a header": typed(Products_B1="Цена, тыс. руб.", Products_B2=THOUSANDS(35),
                                                Products_B3=52.89),
    "a format that scales": typed(Routes_D2=Style('#,##0," тыс. руб."')(13_000),
                                  Routes_D3=Style('0,"M"')(8000)),
    "a format that scales as its header says": typed(
        Products_B1="Price, thousand RUB", Products_B2=Style("#,##0,")(35_000), Products_B3=52.89),
    "formats that change nothing": typed(Lots_F2=Style('0" ₽"')(4700), Lots_E2=Style('0" м³"')(100),
                                         Lots_E3=Style('0" approx."')(1250), Regions_B2=Style('0" дн."')(2)),
    "weeks in a format": typed(Regions_B3=Style('0" нед."')(1)),
    "a percent sign that does not scale": typed(Settings_B6=Style('0.0" %"')(0.6)),
    "outline levels": outlined(lambda row: Row(row, level=1)),
    "a folded outline": outlined(lambda row: Row(row, level=1, hidden=True)),
    "indents": outlined(lambda row: [Style(indent=2)(row[0]), *row[1:]]),
    "zeros under dates": clean_book(Lots=[*LOTS, [0, Style("dd.mm.yyyy")(0), 0, 0, 0, 0]]),
}

SAME_IN_ONE_FORMAT = {
    "an outline by spaces": outlined(lambda row: [f"   {row[0]}", *row[1:]], ("Покупатель / Продукт", 1, 2)),
    "an outline by its names alone": outlined(list),
    "an outline of weeks, with folders": clean_book(Demand=[
        ["Названия строк", "Сумма по полю Спрос"],
        *(Row(row[1:], level=row[0]) for row in [
            [0, "Неделя 1", 65], [1, "East", 30], [2, "Sawn", 30], [3, "Board", 10], [3, "Beam", 20],
            [1, "West", 35], [2, "Sawn", 35], [3, "Board", 35], [0, "Неделя 2", 95], [1, "East", 40],
            [2, "Sawn", 40], [3, "Board", 40], [1, "West", 55], [2, "Sawn", 55], [3, "Beam", 55]])]),
    "lots outlined by region": clean_book(Lots=[
        ["Регион / Сырьё", "Лот", "Дата", "Объём", "Цена"], ["North", None, None, 1350],
        ["Logs", "A", day(0), 100, 4700], ["Pulp", "B", day(0), 1250, 3900], ["South", None, None, 70.5],
        ["Logs", "C", day(10), 70.5, 4200]]),
    "norms outlined": clean_book(Norms=[
        ["Продукция", "Норма"], ["Board"], [" Logs", 3], [" Pulp", 2],
        ["Beam"], [" Logs", 4], [" Pulp", 0.5]]),
    "a pivot of two levels": clean_book(Demand=[
        DEMAND[0], DEMAND[1], [None, None, "Beam", 20], [None, "East Total", None, 30],
        [None, "West", "Board", 35], ["1 Total", None, None, 65], DEMAND[4], [None, "West", "Beam", 55],
        [None, None, "Board", 0]]),
    "a pivot with a row for each group": clean_book(Demand=[
        ["Retailer", "Product", 1, 2], ["East", None, 30, 40], *([None, *row] for row in EAST),
        ["West"], *([None, *row] for row in WEST)]),
    "norms as rows": clean_book(Norms=[
        ["Продукт", "Сырьё", "Норма расхода, м³/ед."], ["Board", "Logs", 3], [None, "pulp", 2],
        ["Beam", "Pulp", 0.5], [None, "Logs", 4]]),
    "norms as rows, in 1C's words": clean_book(Norms=[
        ["Номенклатура", "Материал", "Количество"], ["Board", "Logs", 3], ["Board", "Pulp", 2],
        ["Beam", "Pulp", 0.5], ["Beam", "Logs", 4]]),
    "a pivot's row that happens to be a sum": clean_book(Demand=[
        ["Retailer", "Product", "Week", "Demand"], ["East", "Beam", 1, 20], [None, "Board", 1, 4],
        [None, None, 1, 6], [None, None, 2, 30], [None, None, 2, 10], ["West", "Beam", 2, 55],
        [None, "Board", 1, 35]]),
    "folders in lists": clean_book(
        Products=[PRODUCTS[0], ["Пиломатериалы"], *(Row(row, 1) for row in PRODUCTS[1:])],
        Timber=[CLEAN["Timber"][0], ["Круглый лес", 1300], Row(["Logs", 900], 1), Row(["Pulp", 400], 1)],
        Lots=[LOTS[0], ["North", None, None, None, 1350], Row(LOTS[1], 1), Row(LOTS[2], 1), LOTS[3]]),
    "true rows that head groups": clean_book(Lots=[*LOTS[:2], Row(LOTS[2], 1), LOTS[3]],
                                             Products=[*PRODUCTS[:2], Row(PRODUCTS[2], 1)]),
    "rows made ready": clean_book(Lots=[[*LOTS[0], "Whole lot"], *LOTS[1:], [4], [5, *[None] * 5, "no"],
                                        [None, "", "", "", Error(), Error()]]),
    "summaries beside a column of words": clean_book(
        Products=[[*PRODUCTS[0], "Unit"], *PRODUCTS[1:], ["Average price", 43_945]],
        Regions=[*CLEAN["Regions"], ["Средний срок доставки", 4.5]], Lots=[*LOTS, ["Количество лотов", 3]],
        Timber=[*CLEAN["Timber"], ["Итoго", 1300], ["в т.ч. хвойные", 900]]),
    "fillers": clean_book(Products=[*PRODUCTS, [0] * 5], Demand=[*DEMAND, [3, "", "", 0], [0, 0, 0, Error()]],
                          Routes=[*ROUTES, [None, None, 0, 0]], Lots=[*LOTS, ["D", "", "", "", 0, 0]]),
    "summaries": clean_book(
        Products=[*PRODUCTS, ["Среднее", 43_945], ["Max", 52_890], ["Count", 2]],
        Timber=[*CLEAN["Timber"], ["Average:", 650]], Norms=[*NORMS, ["Mean", 3.5, 1.25]],
        Lots=[*LOTS, ["Средневзвешенная цена", None, None, None, None, 3971]],
        Demand=[*DEMAND, ["В среднем за неделю", None, None, 80]]),
    "invisible marks": typed(Lots_F2="\u202d4700\u202c", Lots_B3="\u200e04.\u200e03.2024",
                             Demand_B2="\u2066East\u2069", Products_C1="Min\u00ad price\ufe0f"),
    "twins in headers": typed(Products_C1="Mин цена", Lots_F1="Рriсе", Settings_A4="Hачальный бюджeт"),
    "twins in names": typed(Demand_C2="Воаrd", Norms_B1="Lоgs", Routes_B3="Еаst"),
    "calendar weeks": clean_book(Demand=[DEMAND[0], *([f"2024-W{9 + w}", *row] for w, *row in DEMAND[1:])]),
    "calendar weeks in a grid": clean_book(Demand=[
        ["Retailer", "Product", "2024W10", "W11 2024"], *(["East", *row] for row in EAST),
        *(["West", *row] for row in WEST)]),
    "a month's name over its weeks": clean_book(Demand=[
        ["Retailer", "Product", Merged("Март", across=2)], [None, None, 1, 2],
        *(["East", *row] for row in EAST), *(["West", *row] for row in WEST)]),
    "a month beside the weeks": typed(Demand_E1="Month", Demand_E2="March"),
    "just short of midnight": typed(Settings_B2=dt.datetime(2024, 3, 3, 23, 59, 43),
                                    Lots_B4=dt.datetime(2024, 3, 13, 23, 54, 17)),
    "the end of the last day": typed(Settings_B3=dt.datetime(2024, 3, 17, 23, 59, 59)),
    "a late hour among others": typed(Lots_B2=dt.datetime(2024, 3, 4, 23, 59, 43),
                                      Lots_B3=dt.datetime(2024, 3, 4, 9, 30)),
}

WARNED = {
    "a format's unit": (typed(Routes_D2=THOUSANDS(13)), ("Routes D1", "тыс. руб.", "multiplied by 1,000")),
    "struck rows": (typed(Lots_A2=STRUCK("A"), Lots_E3=STRUCK(1250), Settings_B6=STRUCK(0.006)),
                    ("Settings B6", "Struck", ": 6."), ("Lots A2", "Struck", "2–3")),
    "hidden rows": (clean_book(Demand=[*DEMAND[:2], Row(DEMAND[2], hidden=True), *DEMAND[3:]]),
                    ("Demand A3", "Hidden rows", ": 3.")),
    "a filter": (clean_book(Demand=Filtered([*DEMAND[:2], Row(DEMAND[2], hidden=True), *DEMAND[3:]])),),
    "a hidden sheet and its copy": (clean_book(Routes=HiddenSheet(ROUTES), Тарифы=ROUTES),
                                    ("Routes", "hidden", '"Тарифы"')),
    "hidden norms and their copy": (clean_book(Norms=HiddenSheet(NORMS), Новые=NORMS), ("Norms", '"Новые"')),
    "a month in a day's place": (typed(Lots_B3=MONTH(day(0))), ("Lots B1", "one day", "2024-03-04")),
    "a hidden sheet alone": (clean_book(Routes=HiddenSheet(ROUTES), Notes=[["a"], ["b"]]),),
}

WARNED_IN_ONE_FORMAT = {
    "a sign on every amount": (typed(Products_E2=Style('"$"0')(1200), Products_E3=Style("[$$-409]0")(1500.5)),
                               ("Products E1", "USD")),
    "another time zone": (typed(Lots_B3=dt.datetime(2024, 3, 4, 21)), ("Lots B3", "21:00", "next day")),
    "a longer name": (typed(Products_D1="Максимальная отпускная цена"), ("Products D1", '"Макс цена"')),
    "another word": (typed(Timber_C1="Неснижаемый остаток", Timber_C2=50), ("Timber C1", "Страховой запас")),
    "beside an empty column": (typed(Routes_E1="Unit cost", Routes_F1="Tariff", Routes_F2=9),
                               ("Routes F1", '"Unit cost"')),
    "figures by no known name": (typed(Routes_C1="Вывоз"), ("Routes C1", "defaults", "Capacity, Unit cost")),
    "a sheet by another word": (clean_book(Праздники=[["День"], [day(4)]]), ("Праздники", '"Календарь"')),
    "a sheet by its columns": (clean_book(Lots=LOTS[:1], Sheet1=LOTS), ("Sheet1", '"Lots"')),
    "a sheet of one's own with a new name": (clean_book(Orders=[["Date", "Phone"], [day(0), 5]]),
                                             ("Orders", "left out", "Retailer")),
    "a second table": (clean_book(Demand=[*DEMAND, [], ["Last year"], *DEMAND]),
                       ("Demand D10", "10–14", "row 2")),
    "a second grid": (clean_book(Demand=[["Week", "Retailer", "Board", "Beam"], [1, "East", 1, 2],
                                         [2, "East", 3, 4]] * 2), ("Demand C5", "5–6")),
    "a header on each page": (clean_book(Demand=[*DEMAND[:3], DEMAND[0], *DEMAND[3:], DEMAND[3]]),),
    "one repeat under a second header": (clean_book(Demand=[*DEMAND[:3], DEMAND[0], *DEMAND[2:]]),
                                         ("Demand D5", "row 3", ": 5.")),
    "pasted twice": (clean_book(Demand=[*DEMAND, *DEMAND[1:]]), ("Demand D7", "7–11")),
    "scenarios under no header": (typed(clean_book(Demand=[*DEMAND, DEMAND[2]]), Demand_E7="high"),
                                  ("Demand E7", "Rows 3 and 7", "high")),
    "a sheet that goes on": (clean_book(Lots_April=LOTS), ("Lots April", 'move them to "Lots"')),
    "a stop from one day to another": (
        clean_book(Calendar=[["Date", "To", "Daily capacity"], [day(1), day(4), 0]]),
        ("Calendar B1", "one day")),
    "the ends of months": (over_two_months(month_rows("Date", dt.date(2024, 3, 31), dt.date(2024, 4, 30))),
                           ("Demand A2", "a month apart")),
    "scenarios in a column": (
        clean_book(Demand=[[*DEMAND[0], "Вариант"], *([*row, "план"] for row in DEMAND[1:]),
                           [*DEMAND[2], "факт"]]),
        ("Demand E7", "Rows 3 and 7", "Вариант", "факт")),
    "serial numbers": (clean_book(Demand=[["№", *DEMAND[0]], *([n, *DEMAND[1]] for n in (1, 2, 3))]),),
}

REFUSED = {
    "a percentage for a stock": (typed(Timber_B2=PERCENT(0.1)), ("Timber B2", '"10 %"', "format")),
    "tonnes in a format": (typed(Lots_E2=Style('0" т"')(100)), ("Lots E2", '"100 т"')),
    "dollars in one format": (typed(Lots_F3=Style('"$"0')(50)), ("Lots F3", "50 $", "currency")),
    "a week's figure by month": (over_two_months(month_rows("Month", MARCH, APRIL, "Demand per week")),
                                 ("Demand A2", "can't be spread"), ("Demand D1", "per week"),
                                 ("Demand A3", "can't be spread")),
    "a month's number": (over_two_months(month_rows("Month", 3, APRIL)), ("Demand A2", "not a date")),
    "a label that is only forgotten": (typed(Demand_B3=None, Demand_B6=None, Demand_B4="East"),
                                       ("Demand B3", "blank"), ("Demand B6", "blank")),
    "an unknown name in an outline": (
        outlined(lambda row: Row([row[0].replace("Beam", "Bream"), *row[1:]], 1)),
        ("Demand A4", "Bream"), ("Demand A7", "Bream")),
    "a misspelt group of a pivot": (
        clean_book(Demand=[["Retailer", "Product", 1], ["East"], [None, "Board", 1], [None, "Beam", 2],
                           ["Wset"], [None, "Board", 3]]), ("Demand A6", "blank")),
    "a norm twice": (clean_book(Norms=[["Product", "Timber", "Norm"], *[["Board", "Logs", 3]] * 2]),
                     ("Norms C3", "duplicate of row 2")),
    "a norm of an unknown timber": (
        clean_book(Norms=[["Product", "Timber", "Norm"], ["Board", "Logs", 3], ["Beam", "Plup", 1],
                          ["Beam", "", 1]]),
        ("Norms B3", "Plup"), ("Norms B4", "blank")),
}
# fmt: on


def cases(everywhere, once):
    """Those that rest on how a file keeps its looks are tried in every format."""
    return [
        *(
            pytest.param(case, form, id=f"{name} {form}")
            for name, case in everywhere.items()
            for form in WRITERS
        ),
        *(pytest.param(case, "xlsx", id=name) for name, case in once.items()),
    ]


@pytest.mark.parametrize(("demand", "form"), cases({"shown": BY_MONTH["shown"]}, BY_MONTH))
def test_a_month_is_spread_over_its_days(demand, form):
    checked = read(over_two_months(demand), form)
    assert_findings(checked.errors)
    assert np.allclose(checked.case.demand[0, 0], [70, 140, 60])
    assert checked.case.demand.sum() == pytest.approx(270)
    assert sum("spread evenly" in str(finding) for finding in checked.findings) == 1


def test_months_are_saved_whole_and_not_spread_twice(tmp_path):
    checked = read(over_two_months(BY_MONTH["firsts"]))
    write_input(checked.tables, tmp_path / "saved.xlsx", "ru")
    again = read_input(tmp_path / "saved.xlsx")
    assert digest(again.case) == digest(checked.case)
    assert sum(row["demand"] for row in again.tables["demand"].records()) == pytest.approx(910)


def test_one_first_of_a_month_is_a_day():
    case = case_of(over_two_months(month_rows("Date", APRIL, APRIL)))
    assert case.demand[0, 0].tolist() == [0, 910, 0]


@pytest.mark.parametrize(("book", "form"), cases(SAME, SAME_IN_ONE_FORMAT))
def test_gives_the_same_as_the_clean_file(book, form):
    assert_same_as_clean(book, form)


@pytest.mark.parametrize(("doubt", "form"), cases(WARNED, WARNED_IN_ONE_FORMAT))
def test_is_read_with_just_these_warnings(doubt, form):
    assert_findings(said(doubt[0], form), *doubt[1:])


@pytest.mark.parametrize("fault", REFUSED)
def test_is_refused_by_name(fault):
    assert_refused(*REFUSED[fault])


@every_format
def test_struck_and_hidden_rows_still_count(form):
    lots = [LOTS[0], Row(LOTS[1], hidden=True), list(map(STRUCK, LOTS[2])), LOTS[3]]
    assert digest(case_of(clean_book(Lots=lots), form)) == clean_digest()


def test_twins_in_a_header_are_noted():
    notes = said(SAME_IN_ONE_FORMAT["twins in headers"], least=Severity.NOTE)
    assert_findings(
        notes, ("Settings A4", "Opening cash"), ("Products C1", "Min price"), ("Lots F1", "Price")
    )


def test_twins_that_are_both_defined_stay_apart():
    names = {"Board": "50x150", "Beam": "50х150"}
    case = case_of({title: [[names.get(c, c) for c in row] for row in rows] for title, rows in CLEAN.items()})
    assert case.demand.sum(axis=(0, 2)).tolist() == [85, 75]


@pytest.mark.parametrize("name", ["Max", "Средний"])
def test_a_name_may_be_that_of_a_summary(name):
    book = {
        title: [[name if c == "Beam" else c for c in row] for row in rows] for title, rows in CLEAN.items()
    }
    assert case_of(book).products.names == ("Board", name)


def test_a_dated_norm_in_a_row_changes_only_its_own_timber():
    header, later = ["Product", "Timber", "From date", "Norm"], ["Board", "Logs", day(7), 5]
    book = clean_book(Norms=[header, later, ["Board", "Logs", None, 3], ["Board", "Pulp", None, 2]])
    assert case_of(book).norms[:, 0, [6, 7]].tolist() == [[3, 5], [2, 2]]
    assert_findings(said(book), ("Norms A2", "only its own timber"))


def test_files_that_only_a_strict_reader_minds_are_read():
    xlsx, xls = WRITERS["xlsx"](CLEAN), WRITERS["xls"](CLEAN)
    parts, sheet = unzipped(xlsx), "xl/worksheets/sheet2.xml"
    merged = parts[sheet].replace(
        b"</sheetData>", b'</sheetData><mergeCells><mergeCell ref="9:10"/></mergeCells>'
    )
    for data in (
        zipped(parts | {sheet: merged}),
        xlsx.replace(sheet.encode(), sheet.replace("/", "\\").encode(), 1),
        xls[:28] + b"\xff\xff" + xls[30:],
        xls.rstrip(b"\0"),
    ):
        assert digest(read_bytes(data).case) == clean_digest()


@pytest.mark.parametrize("name", ["excel95-code-page-32769", "excel95-no-code-page"])
def test_excel_95_is_read_in_the_code_page_of_its_fonts(name):
    checked = read_input(DATA / "habits" / f"{name}.xls")
    assert digest(checked.case) == digest(read_input(workbook("small")).case)
