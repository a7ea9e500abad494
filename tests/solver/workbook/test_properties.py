"""Any valid input, typed in any way, reads back equal; any damage gives a finding."""

import datetime as dt
import itertools
import random

import pytest

from solver.workbook.digest import digest
from solver.workbook.formats.cells import cell_text
from solver.workbook.read_input import read_input
from solver.workbook.schema.fields import Kind, Measure
from solver.workbook.schema.inputs import SETTINGS
from solver.workbook.tables import Tables, edits
from solver.workbook.tables.storage import tables_from_json, tables_to_json
from solver.workbook.validate.case import check_tables
from solver.workbook.write_input import write_input
from tests.inputs import assert_findings, clean_book, read, read_bytes
from tests.spreadsheets import WRITERS, Error, Formula, Merged

# fmt: off
NAMES = [
    "Доска обрезная", "Брус 100×150", "Ёлка", "=1+1", "<b>Фанера</b>", "O'Neil & Co", "101", "2024", "#N/A",
    "A, B",
    "Щепа (м³)", "x", "Mill", "北京", "Price", "1-2", "+7", "none",
    "a_x0041_",
]
GARBAGE = [
    Error(), Error("#REF!"), "many", "1,2,3", "12 34", "31.02.2024", "1e999", "5 тонн", "Итого", -1, 1e308,
    "=B2",
    dt.date(1901, 1, 1), "\u202e", "9" * 400, "٣", 0, 0.5, True, None, "{0}", "-", 1e-320,
]
# fmt: on


def random_tables(rng):
    """A valid input that uses every sheet, more often than not with the optional features."""
    start, days = dt.date(2023, 12, 20) + dt.timedelta(rng.randrange(90)), rng.choice([1, 7, 10, 23])
    weeks, tail = -(-days // 7), rng.randrange(4)
    products, timbers, regions = (rng.sample(NAMES, rng.randint(1, 3)) for _ in range(3))
    nodes = rng.sample(NAMES, rng.randint(2, 5))
    retailers = nodes[-rng.randint(1, len(nodes) - 1) :]

    def amount(most, least=0):
        return round(rng.uniform(least, most), rng.choice([0, 0, 1, 2]))

    def maybe(value):
        return rng.choice([value, None])

    def dates(first, end, count):
        return [start + dt.timedelta(n) for n in rng.sample(range(first, end), min(count, end - first))]

    # fmt: off
    lots = [
        {"lot": f"L{n}", "date": dates(-1, days + 1, 1)[0], "region": rng.choice(regions),
         "timber": rng.choice(timbers), "volume": amount(3000), "price": amount(6000, 900),
         "whole": maybe(n < 2)}
        for n in range(rng.randrange(6))]
    pairs = rng.sample(list(itertools.permutations(nodes, 2)), rng.randint(1, len(nodes)))
    records = {
        "products": [{"product": name, "price": amount(9e4, 2e3), "min_price": maybe(amount(2e3)),
                      "max_price": maybe(amount(2e6, 9e4)), "elasticity": maybe(amount(4)),
                      "unit_cost": maybe(amount(1500))} for name in products],
        "timber": [{"timber": name, "opening_stock": amount(5000),
                    "tail_use": maybe(amount(50))} for name in timbers],
        "norms": [{"product": name, "from_date": date,
                   "items": {timber: maybe(amount(9)) for timber in timbers}}
                  for name in products for date in [None, *dates(-3, days, rng.randrange(2))]],
        "regions": [{"region": name, "delivery_days": rng.randrange(9)} for name in regions],
        "lots": lots,
        "in_transit": [{"date": date, "timber": rng.choice(timbers), "volume": amount(500)}
                       for date in dates(0, days + tail, rng.randrange(3))],
        "nodes": [{"node": name, "kind": "retailer" if name in retailers else "hub" if n else "plant",
                   "latitude": amount(80, -80), "longitude": amount(170, -170)} for n,
                   name in enumerate(nodes)],
        "routes": [{"origin": a, "destination": b, "capacity": maybe(rng.choice([amount(900), "unlimited"])),
                    "weekly_cost": maybe(amount(3e5)), "week": week}
                   for a, b in pairs for week in [None, *range(1, rng.randint(1, weeks + 1))]],
        "demand": [{"week": week + 1, "retailer": retailer, "product": product, "demand": amount(1500)}
                   for week in range(weeks) for retailer in retailers for product in products],
        "calendar": [{"date": date, "daily_capacity": maybe(amount(200)),
                      "warehouse_capacity": maybe(amount(9e3))}
                     for date in dates(0, days + tail, rng.randrange(3))],
        "price_history": [{"date": date, "items": {name: amount(9e4, 2e3) for name in products}}
                          for date in dates(-7, 0, rng.choice([0, 7]))],
        "locks": [{"kind": "price", "item": products[0], "date": date, "value": amount(9e4, 2e3)}
                  for date in dates(0, days, rng.randrange(3))]
                 + [{"kind": "purchase", "item": lot["lot"], "value": 0} for lot in lots[:1]],
    }
    tables = edits.set_settings(
        Tables.blank(), start_date=start, end_date=start + dt.timedelta(days - 1), opening_cash=amount(9e7),
        warehouse_capacity=amount(9e3), tail_days=tail, fixed_cost_min=maybe(amount(5e5)),
        max_price_change=maybe(rng.randint(1, 30) / 1000), revenue_at=maybe("day price"))
    if rng.random() < 0.6:
        machines = ["Пила", "Kiln 2"][: rng.randrange(3)]
        items = sorted({*products} ^ {*timbers}) + machines
        more = {
            "products": lambda: {"unit": maybe("t"), "opening_stock": maybe(amount(90)),
                                 "max_stock": maybe(amount(900)), "holding_cost": maybe(amount(40)),
                                 "gate_price": maybe(amount(0, -900)), "price_step": maybe(amount(90, 1))},
            "timber": lambda: {"closing_stock": maybe(amount(900))},
            "lots": lambda: {"expected": maybe(True)},
            "in_transit": lambda: {"lot": maybe("L9"), "region": maybe(regions[0])},
            "nodes": lambda: {"payment_days": maybe(rng.randrange(60))},
            "routes": lambda: {"wagon_size": amount(90, 9), "wagon_cost": maybe(amount(9e4))},
            "calendar": lambda: {"items": {name: maybe(amount(24)) for name in machines}},
        }
        records = {key: [row | more.get(key, dict)() for row in rows] for key, rows in records.items()}
        records = {"machines": [{"machine": name, "capacity": amount(24)} for name in machines]} | records | {
            "recipes": [{"recipe": recipe, "item": item, "cost": maybe(amount(900)),
                         "gives" if item in products and rng.random() < 0.7 else "uses": amount(3)}
                        for recipe in ["Распил", "R 2"][: rng.randrange(3)] for item in items],
            "orders": [{"order": f"O{n}", "from_date": maybe(start - dt.timedelta(n)), "date": date,
                        "retailer": rng.choice(retailers), "product": rng.choice(products),
                        "quantity": rng.randrange(90), "price": amount(9e4), "penalty": maybe(amount(900))}
                       for n, date in enumerate(dates(0, days + 9, rng.randrange(4)))],
            "payments": [{"date": date, "amount": amount(9e6, -9e6), "note": maybe("Tax")}
                         for date in dates(0, days + 9, rng.randrange(3))],
        }
        tables = edits.set_settings(
            tables, revenue_at=None, days_off=maybe("Sat, Sun"), whole_units=maybe(False),
            credit_limit=maybe(amount(9e6)), interest_rate=maybe(0.18), price_list=maybe("weekly"))
    # fmt: on
    for key, rows in records.items():
        tables = edits.set_records(tables, key, rows)
    return tables


class Typist:
    """Types tables the way some planner might, with habits drawn at random."""

    def __init__(self, rng, is_1904):
        self.rng, self.epoch = rng, dt.date(1904, 1, 1) if is_1904 else dt.date(1899, 12, 30)

    def sometimes(self, chance=0.3):
        return self.rng.random() < chance

    def sloppy(self, text):
        text = self.rng.choice([str, str.upper, str.lower])(text)
        return self.rng.choice(["{}", " {} ", "{}\u00a0"]).format(text.replace("ё", "е").replace(" ", "  "))

    def label(self, column, name=None):
        """A header, and the scale of the figures under it."""
        text = self.sloppy(name or self.rng.choice(column.name.spellings[:2]))
        if column.unit.measure is Measure.MONEY and self.sometimes():
            return text + self.rng.choice([", тыс. руб.", "\n(thousand RUB)"]), 1000
        return text + ", м³" * (column.unit.measure is Measure.VOLUME and self.sometimes()), 1

    def habit(self, column, scale=1):
        """How the cells of one column are typed."""
        language, style = self.rng.choice(["en", "ru"]), self.rng.randrange(5)

        def type_cell(value):
            if value is None:
                return "-" if style == 1 else None
            if column.kind is Kind.NAME:
                return float(value) if value.isdigit() and style else self.sloppy(value)
            if isinstance(value, dt.date):
                noon = dt.datetime.combine(value, dt.time(12))
                return [
                    value,
                    noon,
                    (value - self.epoch).days,
                    f"{value:%d.%m.%Y}",
                    f"{noon:%d %b %Y %H:%M}",
                ][style]
            if column.kind is Kind.CHOICE or value == float("inf"):
                return self.sloppy(cell_text(value, column, language))
            if scale != 1 or style < 2:
                return value / scale
            if column.unit.measure is Measure.SHARE:
                return f"{value * 100:.1f}%".replace(".", ",")
            text = f"{value:,.2f}" if language == "en" else cell_text(value, column, language)
            return text + " ₽" * (style == 4 and column.unit.measure is Measure.MONEY)

        return type_cell

    def settings(self, table):
        rows = []
        for key, value in self.rng.sample(table.rows, len(table.rows)):
            name, scale = self.label(SETTINGS[key])
            rows.append([name, self.habit(SETTINGS[key], scale)(value)])
        return [["Параметр", "Value"], *rows]

    def table(self, table):
        rows, own = self.rng.sample(table.rows, len(table.rows)), len(table.sheet.columns)
        columns = []
        for place in range(table.width):
            column, values = table.sheet.column(place), [row[place] for row in rows]
            if column.required or any(value is not None for value in values) or self.sometimes():
                header, scale = self.label(column, table.items[place - own] if place >= own else None)
                cells = list(map(self.habit(column, scale), values))
                if len(rows) > 1 and values[0] == values[1] and not column.adds_up and self.sometimes(0.7):
                    cells[:2] = [Merged(cells[0], down=2), None] if place else cells[:2]
                is_label = place == 0 and column.required and column.kind is not Kind.CHOICE
                total = sum(value or 0 for value in values) / scale if column.adds_up else None
                columns.append([header, *cells, "Итого:" if is_label or column.key == "region" else total])
        columns += [["Comment", *["ok"] * len(rows), None]] * self.sometimes()
        self.rng.shuffle(columns)
        *lines, totals = map(list, zip(*columns, strict=True))
        has_total = (
            table.sheet.key in ("lots", "in_transit", "demand") and len(rows) > 1 and self.sometimes(0.5)
        )
        lines += [[]] * self.sometimes() + [totals] * has_total
        return lines

    def grid(self, table):
        """Demand with a column for each week, retailer or product."""
        rows = [(row[0], *row[2:]) for row in table.rows]
        top = self.rng.randrange(3)
        heads, lines = list(dict.fromkeys(row[top] for row in rows)), {}
        for row in rows:
            lines.setdefault(row[:top] + row[top + 1 : 3], [None] * len(heads))[heads.index(row[top])] = row[
                3
            ]
        stub = [name for place, name in enumerate(["Неделя", "Retailer", "Product"]) if place != top]
        return [[*stub, *heads], *([*keys, *figures] for keys, figures in lines.items())]

    def book(self, tables):
        book = {"About": [["Synthetic"]]}
        for key, table in self.rng.sample(list(tables.sheets.items()), len(tables.sheets)):
            if table.rows or self.sometimes():
                write = {"settings": self.settings, "demand": self.rng.choice([self.grid, self.table])}
                indent, titles = [None] * self.rng.randrange(3), [["ООО «Лес», план на 2024 год"], [], []]
                rows = titles[: self.rng.randrange(4)] + [
                    indent + row for row in write.get(key, self.table)(table)
                ]
                book[self.sloppy(self.rng.choice(table.sheet.name.spellings[:2]))] = rows
        return book


@pytest.mark.parametrize("seed", range(80))
def test_any_way_of_typing_reads_back_equal(seed):
    rng = random.Random(seed)
    tables, is_1904 = random_tables(rng), rng.random() < 0.3
    checked = read(Typist(rng, is_1904).book(tables), list(WRITERS)[seed % 4], is_1904=is_1904)
    assert_findings(checked.errors)
    assert digest(checked.case) == digest(check_tables(tables).case)


@pytest.mark.parametrize("seed", range(10))
def test_written_and_stored_tables_read_back_equal(seed, tmp_path):
    tables = random_tables(random.Random(seed))
    write_input(tables, tmp_path / "input.xlsx", "ru" if seed % 2 else "en")
    checked = read_input(tmp_path / "input.xlsx")
    assert (checked.tables, checked.tables.has_extras) == (tables, False)
    assert tables_from_json(tables_to_json(tables)) == tables


@pytest.mark.parametrize("seed", range(40))
def test_a_damaged_cell_is_refused_at_its_address(seed):
    rng, book = random.Random(seed), clean_book()
    title = rng.choice(list(book))
    row = rng.randrange(1, len(book[title]))
    column = rng.choice([at for at, cell in enumerate(book[title][row]) if not isinstance(cell, str)] or [1])
    book[title][row][column] = rng.choice(GARBAGE[:8] + [Formula()] * (seed % 4 != 1))
    checked = read(book, list(WRITERS)[seed % 4])
    assert [error.place for error in checked.errors] == [f"{title} {'ABCDEF'[column]}{row + 1}"]


@pytest.mark.parametrize("seed", range(60))
def test_any_damage_gives_findings_or_a_case(seed):
    rng = random.Random(seed)
    book = Typist(rng, False).book(random_tables(rng))
    rows = [row for lines in book.values() for row in lines if row]
    for row in rng.choices(rows, k=rng.choice([1, 3, 30])):
        row[rng.randrange(len(row))] = rng.choice(GARBAGE)
    checked = read(book, list(WRITERS)[seed % 4])
    assert (checked.case is None) == bool(checked.errors)
    assert all(finding.render("ru") != finding.render("en") for finding in checked.findings)
    assert tables_from_json(tables_to_json(checked.tables)) == checked.tables


@pytest.mark.parametrize("seed", range(40))
def test_a_damaged_file_gives_findings_or_a_case(seed):
    rng = random.Random(seed)
    data = bytearray(WRITERS[list(WRITERS)[seed % 4]](clean_book()))
    for _ in range(rng.choice([1, 5])):
        data[rng.randrange(len(data))] = rng.randrange(256)
    checked = read_bytes(data)
    assert (checked.case is None) == bool(checked.errors)
