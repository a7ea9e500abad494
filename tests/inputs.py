"""A small clean input as plain rows, to be typed in other ways and read back."""

import datetime as dt
import functools
import tempfile
from pathlib import Path

from solver.workbook.digest import digest
from solver.workbook.read_input import read_input
from tests.spreadsheets import WRITERS

START = dt.date(2024, 3, 4)


def day(number):
    return START + dt.timedelta(days=number)


def clean_book(**sheets):
    """Two weeks of a synthetic mill. A keyword replaces a sheet (`In_transit=`), or with None drops it."""
    book = {
        "Settings": [
            ["Setting", "Value"],
            ["Start date", START],
            ["End date", day(13)],
            ["Opening cash", 2_500_000],
            ["Warehouse capacity", 5000],
            ["Max daily price change", 0.006],
            ["Tail days", 0],
        ],
        "Products": [
            ["Product", "Price", "Min price", "Max price", "Unit cost"],
            ["Board", 35_000, 20_000, 50_000, 1200],
            ["Beam", 52_890, 30_000, 80_000, 1500.5],
        ],
        "Timber": [["Timber", "Opening stock"], ["Logs", 900], ["Pulp", 400]],
        "Norms": [["Product", "Logs", "Pulp"], ["Board", 3, 2], ["Beam", 4, 0.5]],
        "Regions": [["Region", "Delivery days"], ["North", 2], ["South", 7]],
        "Lots": [
            ["Lot", "Date", "Region", "Timber", "Volume", "Price"],
            ["A", day(0), "North", "Logs", 100, 4700],
            ["B", day(0), "North", "Pulp", 1250, 3900],
            ["C", day(10), "South", "Logs", 70.5, 4200],
        ],
        "Nodes": [
            ["Node", "Kind"],
            ["Mill", "plant"],
            ["Yard", "hub"],
            ["East", "retailer"],
            ["West", "retailer"],
        ],
        "Routes": [
            ["From", "To", "Capacity", "Weekly cost"],
            ["Mill", "Yard", 500, 13_000],
            ["Yard", "East", 200, 8000],
            ["Yard", "West", None, 9000],
        ],
        "Demand": [
            ["Week", "Retailer", "Product", "Demand"],
            [1, "East", "Board", 10],
            [1, "East", "Beam", 20],
            [1, "West", "Board", 35],
            [2, "East", "Board", 40],
            [2, "West", "Beam", 55],
        ],
    }
    book.update({title.replace("_", " "): rows for title, rows in sheets.items()})
    return {title: rows for title, rows in book.items() if rows is not None}


def typed(book=None, **cells):
    """A book with some cells typed over: `typed(Lots_E2=-5)`."""
    book = {title: [list(row) for row in rows] for title, rows in (book or clean_book()).items()}
    for place, value in cells.items():
        title, _, cell = place.rpartition("_")
        rows, row, column = book[title.replace("_", " ")], int(cell[1:]) - 1, ord(cell[0]) - ord("A")
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [None] * (column + 1 - len(rows[row]))
        rows[row][column] = value
    return book


def read_bytes(data, name="input.xlsx"):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / name
        path.write_bytes(data)
        return read_input(path)


def read(book, form="xlsx", **options):
    return read_bytes(WRITERS[form](book, **options), f"input.{form}")


def case_of(book, form="xlsx", **options):
    checked = read(book, form, **options)
    assert_findings(checked.errors)
    return checked.case


@functools.cache
def clean_digest():
    return digest(case_of(clean_book()))


def assert_same_as_clean(book, form="xlsx", **options):
    assert digest(case_of(book, form, **options)) == clean_digest()


def assert_findings(findings, *expected):
    """Exactly these findings, each given as (place, words in its message...)."""
    texts = [str(finding) for finding in findings]
    assert [finding.place for finding in findings] == [place for place, *_ in expected], texts
    for text, (_, *parts) in zip(texts, expected, strict=True):
        assert [part for part in parts if part not in text] == [], text


def assert_refused(book, *expected, form="xlsx"):
    checked = read(book, form)
    assert_findings(checked.errors, *expected)
    assert checked.case is None


def assert_warned(book, *expected):
    checked = read(book)
    assert_findings(checked.findings, *expected)
    assert checked.warnings == checked.findings


def real_book(**sheets):
    """The clean book with every optional sheet. Logs are sawn into boards and chips; beams are pressed."""
    extra = {
        "Products": [
            ["Product", "Price", "Max price", "Opening stock", "Max stock", "Closing stock", "Gate price"],
            ["Board", 35_000, 50_000, 40],
            ["Beam", 52_890, 80_000, 30, 25],
            ["Chips", None, None, None, None, None, -20],
        ],
        "Norms": [["Product", "Logs", "Pulp"], ["Beam", 4, 0.5]],
        "Machines": [["Machine", "Capacity"], ["Saw", 16], ["Press", 8]],
        "Recipes": [
            ["Recipe", "Item", "Uses", "Gives", "Cost"],
            ["Sawing", "Logs", 1, None, 700],
            ["Sawing", "Saw", 0.25, None, 50],
            ["Sawing", "Board", None, 0.5],
            ["Sawing", "Chips", None, 0.4],
            ["Beam", "Press", 0.1],
            ["Beam", "Pulp", 1],
        ],
        "Orders": [
            ["Order", "From date", "Date", "Retailer", "Product", "Quantity", "Price", "Penalty"],
            ["O1", None, day(9), "West", "Board", 12, 33_000],
            ["O2", day(-5), day(20), "East", "Beam", 7, 50_000, 900],
        ],
        "Payments": [["Date", "Amount", "Note"], [day(2), 5000, "Receivables"], [day(2), -800, "Tax"]],
    }
    return clean_book(**(extra | sheets))


def with_settings(book, **settings):
    """`with_settings(book, Days_off="Sunday")` adds rows, from row 8 on."""
    rows = [[name.replace("_", " "), value] for name, value in settings.items()]
    return book | {"Settings": [*book["Settings"], *rows]}
