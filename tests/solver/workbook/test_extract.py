"""Sheets as planners keep them: titles, totals, merges, grids and units."""

import datetime as dt

import pytest

from solver.workbook.findings import Position
from tests.inputs import (
    assert_findings,
    assert_refused,
    assert_same_as_clean,
    case_of,
    clean_book,
    day,
    read,
    typed,
)
from tests.spreadsheets import Error, Formula, Merged

CLEAN = clean_book()
PRODUCTS, LOTS, DEMAND, NORMS = (CLEAN[title] for title in ("Products", "Lots", "Demand", "Norms"))
PRODUCTS_IN_THOUSANDS = [PRODUCTS[0], ["Board", 35, 20, 50, 1.2], ["Beam", 52.89, 30, 80, 1.5005]]
LOTS_IN_THOUSANDS = [LOTS[0], *([*row[:5], row[5] / 1000] for row in LOTS[1:])]
BY_WEEK = [
    ["East", "Board", 10, 40],
    ["East", "Beam", 20],
    ["West", "Board", 35, "-"],
    ["West", "Beam", 0, 55],
]
BY_PRODUCT = [[1, "East", 10, 20], [1, "West", 35], [2, "East", 40], [2, "West", None, 55]]


def renamed(old, new, book=CLEAN):
    return {new if title == old else title: rows for title, rows in book.items()}


def by_week(*headers):
    return clean_book(Demand=[["Retailer", "Product", *headers], *BY_WEEK])


def replacing(**names):
    return {title: [[names.get(cell, cell) for cell in row] for row in rows] for title, rows in CLEAN.items()}


# fmt: off
SAME = {
    "units that change nothing": typed(
        Products_B1="Цена, руб./шт.", Products_C1="Минимальная\nцена (₽)", Lots_E1="ОБЪЕМ, куб. м",
        Lots_F1="Price per m³ (delivered)", Routes_C1="Capacity, units a week", Routes_D1="weekly_cost",
        Regions_B1="Дней доставки, дн.", Norms_B1="Logs, м³/ед.", Demand_A1="Week (from 1)",
        Lots_B1="Дата (дд.мм.гггг)", Settings_A4="Opening cash, RUB:", Demand_D1="Спрос, шт. в неделю"),
    "thousands in a header": typed(Products_B1="Цена, тыс. руб.", Products_B2=35, Products_B3="52,89"),
    "thousands with no comma": typed(Products_E1="Unit cost kRUB", Products_E2=1.2, Products_E3=1.5005),
    "thousand m3": typed(Timber_B1="Opening stock (thousand m³)", Timber_B2=0.9, Timber_B3=0.4),
    "other words": typed(Products_A1="Наименование", Products_B1="Price / Цена", Lots_B1="Дата лота"),
    "case endings and number signs": typed(
        Products_A1="Наименование продукции", Regions_A1="Регионы", Regions_B1="Доставка, дней",
        Lots_A1="Лот №", Lots_C1="Region name", Demand_A1="Неделя №", Norms_A1="Продукт / Сырьё"),
    "rarer units": typed(Lots_F1="Цена за куб", Products_E1="Unit cost (x1000)", Products_E2=1.2,
                         Products_E3=1.5005, Nodes_C1="Широта, град. с.ш.", Nodes_D1="Longitude (°E)",
                         Products_F1="Эластичность при росте, ед.", Products_F2=0.5),
    "settings as ranges": typed(Settings_B6="±0,6%", Settings_A8="Дрейф норм, м³/мес.", Settings_B8=0,
                                Settings_C1="Ед. изм.", Settings_C5="м3"),
    "a total under a sigma": clean_book(Timber=[*CLEAN["Timber"], ["Σ", 1300]]),
    "a price in dollars beside it": typed(Lots_G1="Price (USD)", Lots_G2=50),
    "a price with tax beside it": typed(Lots_G1="Цена с НДС", Lots_G2=5640),
    "kopecks": typed(Products_E1="Затраты на единицу, коп.", Products_E2=120_000, Products_E3=150_050),
    "per thousand": typed(Products_E1="Unit cost, RUB per 1000 pcs", Products_E2=1.2e6,
                          Products_E3=1_500_500),
    "millions in a setting": typed(Settings_A4="Начальный бюджет, млн руб.", Settings_B4=2.5),
    "millions in a cell": typed(Settings_B4="2,5 млн ₽"),
    "a column of units": typed(Settings_C1="Ед. изм.", Settings_C4="тыс. руб.", Settings_B4=2500,
                               Settings_C5="м³"),
    "units with no header": typed(Settings_C4="thousand RUB", Settings_B4=2500, Settings_C5="as of March"),
    "thousands over the values": typed(Settings_B1="Value, thousand roubles", Settings_B4=2500),
    "settings with no header": clean_book(Settings=[[None, *row] for row in CLEAN["Settings"][1:]]),
    "thousands in a title": clean_book(Products=[["Продукция на март 2024, тыс. руб."],
                                                 *PRODUCTS_IN_THOUSANDS]),
    "thousands in a split title": clean_book(Products=[["Ед. изм.:", "тыс. руб."], *PRODUCTS_IN_THOUSANDS]),
    "thousands beside a title": clean_book(Lots=[["Lots", None, "in RUB '000"], *LOTS_IN_THOUSANDS]),
    "thousands in a footnote": clean_book(Lots=[*LOTS_IN_THOUSANDS, ["* цены в тыс. руб."]]),
    "thousands in a sheet's name": renamed("Lots", "Лоты (тыс. руб.)", clean_book(Lots=LOTS_IN_THOUSANDS)),
    "thousands over a price per m3": typed(
        clean_book(Lots=[["тыс. руб."], *LOTS_IN_THOUSANDS]), Lots_F2="Цена за м³"),
    "a header's own unit beats the title": typed(clean_book(Lots=[["тыс. руб."], *LOTS]),
                                                 Lots_F2="Цена, руб."),
    "an amount in a title": clean_book(Lots=[["Budget 20 млн руб., Иванов Т.Р., г. Копейск"], [], *LOTS]),
    "a row of units": clean_book(Lots=[LOTS[0], [None, "дд.мм.гггг", None, None, "м³", "тыс. руб."],
                                       *LOTS_IN_THOUSANDS[1:]]),
    "a row of units under items": clean_book(Norms=[NORMS[0], [None, "м³", "м³"], *NORMS[1:]]),
    "column numbers": clean_book(Products=[PRODUCTS[0], [1, 2, 3, 4, 5], *PRODUCTS[1:]],
                                 Demand=[DEMAND[0], ["1", "2", "3", "4"], *DEMAND[1:]]),
    "two header rows": clean_book(Products=[
        [Merged("Product", down=2), Merged("Price, thousand RUB", across=3), None, None,
         Merged("Unit cost", down=2)],
        [None, "list", "min", "max"], ["Board", 35, 20, 50, 1200], ["Beam", 52.89, 30, 80, 1500.5]]),
    "a tier over some columns": clean_book(Products=[
        [None, None, Merged("Цена", across=2)], ["Продукт", "Цена", "мин.", "макс.", "Unit cost"],
        *PRODUCTS[1:]]),
    "a tier over items": clean_book(Norms=[
        [Merged("Product", down=2), Merged("Норма расхода, м³/ед.", across=2)], [None, "Logs", "Pulp"],
        *NORMS[1:]]),
    "wide merged columns": clean_book(Regions=[
        [Merged(cell, across=2) if place % 2 == 0 else None for place, cell in enumerate([a, None, b, None])]
        for a, b in CLEAN["Regions"]]),
    "records two rows high": clean_book(Lots=[
        line for row in LOTS for line in ([Merged(cell, down=2) for cell in row], [])]),
    "a merged title": clean_book(Lots=[[Merged("Price of lots by date", across=6)], *LOTS]),
    "a repeated header": clean_book(Lots=[*LOTS[:3], [], LOTS[0], LOTS[3]]),
    "section captions": clean_book(Lots=[LOTS[0], [Merged("March", across=6)], *LOTS[1:3], ["Later"],
                                         LOTS[3]]),
    "signatures": clean_book(Products=[*PRODUCTS, [], ["Составил:", "Иванов"]],
                             Norms=[*NORMS, [], ["Approved"]]),
    "totals": clean_book(
        Products=[*PRODUCTS, ["Total", 87_890]], Timber=[*CLEAN["Timber"], ["ВСЕГО:", 1300]],
        Norms=[[*NORMS[0], "Total"], [*NORMS[1], 5], [*NORMS[2], 4.5], ["Total", 7, 2.5, 9.5]],
        Lots=[*LOTS, [Merged("Итого по лотам", across=4), None, None, None, Formula()]],
        Routes=[*CLEAN["Routes"], [None, None, 700, 30_000]], Nodes=[*CLEAN["Nodes"], ["Итого: 4"]]),
    "a total on top": clean_book(Timber=[CLEAN["Timber"][0], ["Total timber", 1300], *CLEAN["Timber"][1:]]),
    "a total labelled outside": clean_book(Lots=[*([None, *row] for row in LOTS), ["Total", *[None] * 4, 9]]),
    "subtotals": clean_book(Demand=[
        *DEMAND[:3], [1, "East", "Total", 30], DEMAND[3], ["1 Total", None, None, 65], *DEMAND[4:],
        [None, "West Итог", None, 55], ["Grand total", None, None, 160]]),
    "extra columns": typed(Lots_G1="Cost", Lots_G2=Error(), Lots_H1="Price (last year)", Lots_H2=1,
                           Norms_D1="Comment", Norms_D2="ok", Norms_E1="№ п/п", Norms_E2=1,
                           Lots_J2="call Ivan"),
    "sheet names": renamed("Demand", " 9. спрос ", renamed("Timber", "СЫРЬЕ")),
    "empty optional sheets": clean_book(Locks=[], Calendar=[["Calendar for March"]], In_transit=[["Timber"]]),
    "words for blanks": typed(Routes_C4="без ограничений", Routes_E1="Week", Routes_E2="all", Routes_E3="—"),
    "weeks in words": typed(Demand_A2="Week 1", Demand_A3="1-я неделя", Demand_A5="W02"),
    "dates for weeks": clean_book(Demand=[DEMAND[0],
                                          *([day(7 * row[0] - 7), *row[1:]] for row in DEMAND[1:])]),
    "a grid by week": clean_book(Demand=[["Retailer", "Product", 1, 2], *BY_WEEK]),
    "a grid by named weeks": clean_book(Demand=[
        ["Покупатель", "Продукт", "Неделя 1", "нед. 2", "Итого", "Average"], [*BY_WEEK[0], 50, 25],
        *BY_WEEK[1:],
        ["Итого", None, 65, 95, 160]]),
    **{f"a grid headed {first}": by_week(first, second) for first, second in [
        ("Спрос, неделя 1", "Demand W2"), ("1st week", "Неделя 2 шт"),
        ("Неделя 1 (04.03–10.03)", "Week 2\n11 Mar"), ("Week 1 (Mar 4-10)", "Week 2, 11/03/2024"),
        ("Week of 2024-03-04", "Неделя с 11.03.2024"),
        ("04.03.2024-10.03.2024", "с 11.03.2024 по 17.03.2024")]},
    "a grid with dates under its weeks": clean_book(Demand=[
        ["Retailer", "Product", 1, 2], [None, None, day(0), day(7)], *BY_WEEK]),
    "a grid with a month over its weeks": clean_book(Demand=[
        [None, None, Merged(day(-3), across=2)], ["Retailer", "Product", 1, 2], *BY_WEEK]),
    "a grid by captioned product": clean_book(Demand=[["Week", "Retailer", "Спрос: Board", "Beam\nшт"],
                                                      *BY_PRODUCT]),
    "a grid by date": clean_book(Demand=[["Retailer", "Product", day(0), "13/03/2024"], *BY_WEEK]),
    "a grid under a caption": clean_book(Demand=[
        [Merged("Retailer", down=2), Merged("Product", down=2), Merged("Week", across=2)], [None, None, 1, 2],
        *BY_WEEK]),
    "a grid under a plain caption": clean_book(Demand=[["Retailer", "Product", "Week"], [None, None, 1, 2],
                                                       *BY_WEEK]),
    "a grid in thousands": clean_book(Demand=[
        [None, None, Merged("Demand, thousand units", across=2)], ["Retailer", "Product", 1, 2],
        ["East", "Board", 0.01, 0.04], ["East", "Beam", 0.02], ["West", "Board", 0.035],
        ["West", "Beam", 0, 0.055]]),
    "a grid by product": clean_book(Demand=[["Week", "Retailer", "board", "Beam, шт."], *BY_PRODUCT]),
    "a grid by retailer": clean_book(Demand=[
        ["Week", "Product", "East", "West"], [1, "Board", 10, 35], [1, "Beam", 20], [2, "Board", 40],
        [2, "Beam", None, 55]]),
    "a grid by week and product": clean_book(Demand=[
        [Merged("Retailer", down=2), Merged("Week 1", across=2), None, Merged("Week 2", across=2)],
        [None, "Board", "Beam", "Board", "Beam"], ["East", 10, 20, 40], ["West", 35, None, None, 55]]),
}

REFUSED = {
    "calendar weeks with their days": (
        clean_book(Demand=[["Retailer", "Product", "Week 2 (04.03)", "Week 3 (11.03)"], BY_WEEK[0]]),
        ("Demand C1", "in week 1"), ("Demand D1", "in week 2")),
    "a week of the plan with a date before it": (
        typed(Demand_E1="Date", Demand_E2=day(-2)), ("Demand A2", "2024-03-02", "not in week 1")),
    "calendar weeks under their dates": (
        clean_book(Demand=[[None, None, day(0), day(7)], ["Retailer", "Product", 10, 11], BY_WEEK[0]]),
        ("Demand C2", "not in week 10"), ("Demand D2", "not in week 11")),
    "a grid by quarter": (by_week("Q1", "Q2"), ("Demand", "Neither"), ("Demand A1", "In a grid")),
    "part of a month in a grid": (by_week("04.03.2024 - 31.03.2024", "01.04.2024 - 30.04.2024"),
                                  ("Demand C1", "does not say which week")),
    "another currency": (typed(Products_B1="Price, USD"), ("Products B1", "USD", "currency")),
    "another currency in a cell": (typed(Lots_F3="$50"), ("Lots F3", "$50", "currency")),
    "another currency in a title": (clean_book(Lots=[["Prices in EUR"], *LOTS]), ("Lots F2", "EUR")),
    "a column of currencies": (typed(Lots_G1="Валюта", Lots_G2="руб.", Lots_G3="USD"), ("Lots F1", "USD")),
    "a column of thousands": (typed(Lots_G1="Ед. изм.", Lots_G3="тыс. м3"), ("Lots E1", "тыс. м3")),
    "a column of tonnes": (typed(Lots_G1="Unit", Lots_G2="м3", Lots_G3="т"), ("Lots E1", '"т"')),
    "tonnes": (typed(Lots_E1="Объём, т"), ("Lots E1", '"т"')),
    "tonnes in a title": (clean_book(Lots=[["Объёмы в тоннах"], *LOTS]), ("Lots E2", "тоннах")),
    "a price per tonne": (typed(Lots_F1="Цена, руб./т"), ("Lots F1", "руб./т")),
    "a day for a week": (typed(Routes_C1="Capacity per day"), ("Routes C1", "per day")),
    "a month in a title": (clean_book(Demand=[["Спрос, шт./мес."], *DEMAND]), ("Demand D2", "шт./мес.")),
    "an unknown unit": (typed(Products_E1="Unit cost (lakh)"), ("Products E1", "lakh")),
    "an unknown unit of a setting": (typed(Settings_A5="Warehouse capacity, cords"),
                                     ("Settings A5", "cords")),
    "a unit that contradicts": (typed(Products_B1="Price, thousand RUB", Products_B2="35 руб.",
                                      Products_B3=50),
                                ("Products B2", "35 руб.")),
    "a percentage for a volume": (typed(Lots_E2="15%"), ("Lots E2", "15%")),
    "a title for some columns": (
        clean_book(Products=[["Цены в тыс. руб."], *PRODUCTS_IN_THOUSANDS]),
        *((f"Products {letter}2", "Цены в тыс. руб.") for letter in "BCDE")),
    "thousands over one column of several": (
        clean_book(Routes=[[None] * 3 + ["тыс. руб."], [*CLEAN["Routes"][0], "Unit cost"],
                           ["Mill", "East", 1, 2, 3]]),
        ("Routes D2", "тыс. руб."), ("Routes E2", "тыс. руб.")),
    "thousands over locks": (clean_book(Locks=[["тыс. руб."], ["Kind", "Item", "Value"],
                                               ["purchase", "A", 5]]),
                             ("Locks C2", "тыс. руб.")),
    "a column twice": (typed(Lots_G1="Цена", Lots_G2=1), ("Lots F1", "twice", "G1")),
    "a setting twice": (typed(Settings_A8="Opening cash", Settings_B8=1), ("Settings B8", "twice", "B4")),
    "a sheet twice": (clean_book(Лоты=LOTS), ("Lots", "Lots, Лоты")),
    "a misspelt column": (typed(Lots_E1="Volme"), ("Lots E1", "Volme", 'Did you mean "Volume"')),
    "a missing column": (clean_book(Lots=[row[:5] for row in LOTS]), ("Lots A1", "Price is missing")),
    "a misspelt timber column": (typed(Norms_C1="Pupl"), ("Norms C1", 'Did you mean "Pulp"')),
    "an error in a header": (typed(Norms_C1=Error("#REF!")), ("Norms C1", "#REF!")),
    "no header": (clean_book(Lots=LOTS[1:]), ("Lots A1", "no header")),
    "a missing sheet": (clean_book(Routes=None), ("", "Routes is missing")),
    "a misspelt sheet": (renamed("Products", "Prodcuts"), ("", "Prodcuts", 'rename it to "Products"')),
    "a missing setting": (typed(Settings_A4=None, Settings_B4=None), ("Settings", "Opening cash is missing")),
    "a merged sum": (typed(Demand_D2=Merged(30, down=2), Demand_D3=None), ("Demand D2", "merged")),
    "a misspelt grid column": (clean_book(Demand=[["Week", "Retailer", "Board", "Baem"], *BY_PRODUCT]),
                               ("Demand D1", 'Did you mean "Beam"')),
    "a month in a grid": (clean_book(Demand=[["Retailer", "Product", 1, "April 2024"], *BY_WEEK]),
                          ("Demand D1", "April 2024")),
    "a grid's stub, once": (clean_book(Demand=[["Retailer", "Product", 1, 2], ["Esat", "Board", 1, -2]]),
                            ("Demand A2", 'Did you mean "East"'), ("Demand D2", "-2")),
    "an unclear number": (typed(Lots_E3="1,250"), ("Lots E3", '"1,250" could be 1.25 or 1250')),
    "an unclear date": (typed(Lots_B2="03/04/2024"), ("Lots B2", "2024-04-03", "2024-03-04")),
    "a number made a date": (typed(Norms_B2=dt.date(2024, 7, 2)), ("Norms B2", "is a date")),
    "a number for a date": (typed(Lots_B2=5), ("Lots B2", '"5" is not a date')),
    "a slip that says total": (typed(Lots_E4="total"), ("Lots E4", "not a number")),
    "swapped days and months": (
        clean_book(Calendar=[["Date"], *([dt.date(2024, n, 3)] for n in (5, 6, 12)), ["13/03/2024"]]),
        ("Calendar A1", "swapped day and month")),
}

WARNED = {
    "weeks that start late and end late": (
        clean_book(Demand=[DEMAND[0], *([row[0] + 1, *row[1:]] for row in DEMAND[1:])]),
        ("Demand A1", "from 2 to 3", "calendar weeks"), ("Demand", "no demand")),
    "a misspelt column": (typed(Products_E1="Unit cots"), ("Products E1", 'Did you mean "Unit cost"')),
    "a misspelt setting": (typed(Settings_A7="Tale days"), ("Settings A7", 'Did you mean "Tail days"')),
    "a misspelt sheet": (renamed("Lots", "Lotts"), ("Lotts", 'Did you mean "Lots"')),
    "a value one cell over": (typed(Settings_B7=None, Settings_C7=3), ("Settings C7", '"3"')),
    "a value with no name": (typed(Settings_A7=None, Settings_B7=3), ("Settings A7", '"3" is not a setting')),
    "figures with no header": (typed(Products_E1=None), ("Products E1", "no header")),
    "a title's unit": (SAME["thousands in a footnote"], ("Lots A5", "multiplied by 1,000: Price")),
    "a total that is no sum": (typed(Timber_A4="Total", Timber_B4=77), ("Timber A4", "not the sum")),
    "a row above the header": (clean_book(Lots=[LOTS[1], LOTS[0], *LOTS[2:]]),
                               ("Lots B1", "above the header")),
    "a name alone after a gap": (typed(Products_A5="Veneer"), ("Products A5", "Veneer")),
    "signs on a whole column": (typed(Products_E2="$1,200.00", Products_E3="$1,500.50"),
                                ("Products E1", "USD")),
    "a workbook in euros": (typed(Products_B1="Price, €", Settings_A4="Opening cash (EUR)"), ("", "EUR")),
}
# fmt: on


@pytest.mark.parametrize("way", SAME)
def test_gives_the_same_as_the_clean_file(way):
    assert_same_as_clean(SAME[way])


@pytest.mark.parametrize("fault", REFUSED)
def test_is_refused_by_name(fault):
    assert_refused(*REFUSED[fault])


@pytest.mark.parametrize("doubt", WARNED)
def test_is_read_with_a_warning(doubt):
    book, *expected = WARNED[doubt]
    checked = read(book)
    assert_findings(checked.errors)
    assert_findings(checked.warnings, *expected)


def test_the_clean_file_has_no_findings_and_no_extras():
    checked = read(CLEAN)
    assert (checked.findings, checked.tables.has_extras) == ((), False)


def test_what_is_left_out_is_noted():
    checked = read(
        typed(clean_book(Scratch=[["x"]]), Lots_G1="Seller", Lots_G2="x", Lots_A5="Total", Lots_E5=9)
    )
    assert_findings(checked.findings, ("Lots G1", "Seller"), ("Lots A5", "total"), ("Scratch", "left out"))
    assert checked.tables.has_extras


@pytest.mark.parametrize("name", ["Total", "Итого", "Total Board", "Sum"])
def test_a_name_may_say_total(name):
    case = case_of(replacing(Beam=name, Pulp=name, South=name, West=name, C=name))
    assert case.products.names == ("Board", name)
    assert (case.timber.names[1], case.regions.names[1], case.network.nodes[3], case.lots.names[2]) == (
        name,
    ) * 4
    assert (case.demand.sum(), case.norms[1, 1, 0]) == (160, 0.5)


@pytest.mark.parametrize("name", ["Date", "Product", "Price", "Week 1", "Board, m3", "1"])
def test_a_name_may_look_like_a_header(name):
    case = case_of(replacing(Beam=name, Pulp=name))
    assert (case.products.names[1], case.timber.names[1], case.norms[1, 1, 0]) == (name, name, 0.5)


def test_names_that_are_numbers_match_however_they_are_stored():
    book = typed(
        replacing(Board=101, Logs=7, North=1, South=2), Demand_C2=" 101", Timber_A2="007", Norms_B1=7
    )
    case = case_of(book)
    assert (case.products.names[0], case.timber.names[0], case.regions.names) == ("101", "007", ("1", "2"))
    assert (case.demand[0, 0, 0], case.norms[0, 0, 0], case.lots.timber[0]) == (10, 3, 0)


def test_weeks_convert_to_days():
    case = case_of(typed(Regions_B1="Delivery time, weeks", Regions_B3=1))
    assert case.regions.delivery_days.tolist() == [14, 7]


def test_findings_know_the_cell_in_the_file_and_in_the_tables():
    book = clean_book(Lots=[["Title"], [], *([None, *reversed(row)] for row in typed(Lots_E4=-1)["Lots"])])
    (error,) = read(book).errors
    assert (error.place, error.position) == ("Lots C6", Position("lots", 2, 4))
