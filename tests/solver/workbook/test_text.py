import datetime as dt

import pytest

from solver.workbook.formats.cells import Unreadable, cell_text
from solver.workbook.schema.inputs import SETTINGS, SHEETS
from solver.workbook.text.values import Parser

MONEY, SHARE, DATE = SETTINGS["opening_cash"], SETTINGS["demand_spread"], SETTINGS["start_date"]
WHOLE_LOT = SHEETS["lots"].columns[-1]


def parsed(column, *cells):
    values = Parser(cells).parse_all(cells, column)
    return ["?" if isinstance(value, Unreadable) else value for value in values]


# fmt: off
NUMBERS = {
    "1 500,5": 1500.5, "1\u00a0234\u202f567": 1234567, "1,234,567": 1234567, "1.234.567,89": 1234567.89,
    "1,234.5": 1234.5, "1'234.50": 1234.5, "0,125": 0.125, "1234,567": 1234.567, ",5": 0.5, "12.": 12,
    "+7": 7,
    "−40": -40, "(1 200)": -1200, "1,5E+03": 1500, "1.234E3": 1234, "'42": 42, " 42\n": 42, "\u200e42": 42,
    "35 000 ₽": 35000, "35000р.": 35000, "RUB 35 000,00": 35000, "-₽5": -5, "2,5 млн руб.": 2_500_000,
    "12k": 12000, "-": None, " — ": None, "": None,
    "12 34": "?", "1,2,3": "?", "10-20": "?", "~5": "?", ">5": "?", "5?": "?", "5 or 6": "?", "nan": "?",
    "inf": "?", "1O0": "?", "5 м³": "?", "5%": "?", "1/2": "?", "01.02.2020": "?", "5-": "?", "²": "?",
    "5 руб. 20 коп.": "?", "5 per": "?", "1_000": "?",
}
DATES = [
    "03.04.2020", "3.4.20", "2020-04-03", "2020/4/3", "2020-04-03T10:30:00Z", "03.04.2020 0:00:00",
    "03.04.2020 г.",
    "3 апреля 2020 г.", "«03» апр. 2020", "Apr 3, 2020", "Friday, April 3rd, 2020 9:15 PM", "03-Apr-20",
    "пт 03.04.2020",
    "43924", "43924,75", "20200403", 43924, 43924.99, 20200403, dt.datetime(2020, 4, 3, 23, 59),
    dt.datetime(2020, 4, 2, 23, 59, 59, 999_000),
]
# fmt: on


@pytest.mark.parametrize("text", NUMBERS)
def test_numbers_as_text(text):
    assert parsed(MONEY, text) == [NUMBERS[text]]


def test_percentages_are_exact():
    assert parsed(SHARE, "0,6%", "15 %", "0.07%") == [0.006, 0.15, 0.0007]


@pytest.mark.parametrize(
    ("neighbour", "value"),
    [
        ("2,5", 1.234),
        ("2.5", 1234),
        ("1,000,000", 1234),
        ("12 500", 1.234),
        ("950", "?"),
        (2.5, "?"),
        ("5,678", "?"),
    ],
)
def test_an_unclear_number_is_settled_by_its_column(neighbour, value):
    assert parsed(MONEY, "1,234", neighbour)[0] == value


def test_a_column_that_contradicts_itself_settles_nothing():
    assert parsed(MONEY, "1,234", "2,5", "2.5") == ["?", 2.5, 2.5]
    assert parsed(DATE, "03/04/2020", "13/04/2020", "04/13/2020")[0] == "?"


def test_a_reading_that_is_impossible_settles_it():
    assert parsed(SHEETS["nodes"].columns[2], "43.125") == [43.125]


@pytest.mark.parametrize("cell", DATES)
def test_dates(cell):
    assert parsed(DATE, cell) == [dt.date(2020, 4, 3)]


@pytest.mark.parametrize(
    "cell", ["31.02.2020", "03.04", "April 2020", "soon", 7, 1e30, True, dt.time(9), "1.2.202"]
)
def test_what_is_no_date(cell):
    assert parsed(DATE, cell) == ["?"]


@pytest.mark.parametrize(
    ("neighbour", "value"),
    [
        ("25/04/2020", dt.date(2020, 4, 3)),
        ("04/25/2020", dt.date(2020, 3, 4)),
        ("05/05/2020", "?"),
        ("2020-04-25", "?"),
    ],
)
def test_an_unclear_date_is_settled_by_its_column(neighbour, value):
    assert parsed(DATE, "03/04/2020", neighbour)[0] == value


def test_dotted_dates_with_the_month_first_are_not_half_read():
    assert parsed(DATE, "03.04.2020", "03.25.2020")[1] == "?"


def test_yes_and_no():
    cells = (" ДА", "Yes", True, 1.0, "нет", False, 0.0, "-", "maybe", 2.0)
    assert parsed(WHOLE_LOT, *cells) == [True] * 4 + [False] * 3 + [None, "?", "?"]


def test_a_truth_value_is_no_number():
    assert parsed(MONEY, 1.0, True) == [1, "?"]


@pytest.mark.parametrize(("language", "mark"), [("en", "."), ("ru", ",")])
@pytest.mark.parametrize("value", [1234.0, 1.234, 0.000012, 987_654_321.125, 0.0])
def test_a_shown_number_reads_back(language, mark, value):
    text = cell_text(value, MONEY, language)
    assert "e" not in text.lower()
    assert Parser([text], mark=mark).parse(text, MONEY) == value
