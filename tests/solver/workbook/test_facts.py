"""The list of a case's facts, as the digest and Compare see it."""

import datetime as dt
from dataclasses import fields, is_dataclass, replace
from enum import Enum
from types import SimpleNamespace

import numpy as np
import pytest

from solver.analysis.differences import differences
from solver.model.report import Kind, format_cell
from solver.model.run import Options
from solver.workbook.digest import digest
from solver.workbook.read_input import read_input
from solver.workbook.tables import edits
from solver.workbook.validate.case import check_tables
from tests.cases import workbook
from tests.inputs import case_of, clean_book, clean_digest, day, read, real_book, typed, with_settings

CLEAN = clean_book()
LOCKS = [["Kind", "Item", "Date", "Value"], ["price", "Board", day(9), 36_000], ["purchase", "A", None, 10]]
ARRIVALS = [["Arrival date", "Timber", "Volume", "Region"], [day(1), "Logs", 5, "North"]]
REAL = with_settings(real_book(Locks=LOCKS, In_transit=ARRIVALS), Days_off="Sunday", Credit_limit=5)
# Each follows from other fields, or is only for messages.
DERIVED = {"lots.arrival", "locks.row", "products.elasticity_given", "recipes.listed"}
NOT_IN_THE_DIGEST = {"products.units", "currency", "consignments"}


def changes(one, other, language="en"):
    runs = (SimpleNamespace(case=case, options=Options()) for case in (one, other))
    return [tuple(format_cell(cell, Kind.TEXT, language) for cell in row) for row in differences(*runs)]


def variants(part, path=""):
    """The part with each one of its fields changed, by the path of that field."""
    for name in (each.name for each in fields(part)):
        value = getattr(part, name)
        if is_dataclass(value):
            others = dict(variants(value, f"{path}{name}."))
        elif isinstance(value, tuple) and is_dataclass(value[0]):
            others = {at: (new, *value[1:]) for at, new in variants(value[0], f"{path}{name}.")}
        else:
            others = {path + name: other_than(value)}
        yield from ((at, replace(part, **{name: other})) for at, other in others.items())


def other_than(value):
    if isinstance(value, np.ndarray):
        changed = value.copy()
        changed.flat[0] = other_than(value.flat[0].item())
        return changed
    if isinstance(value, tuple):
        return (*value[:-1], other_than(value[-1]))
    if isinstance(value, Enum):
        return next(other for other in type(value) if other is not value)
    if isinstance(value, bool):
        return not value
    if isinstance(value, int):
        return value - 1 if value else 1
    if isinstance(value, float):
        return value + 1 if np.isfinite(value) else 1.0
    return value + dt.timedelta(1) if isinstance(value, dt.date) else f"{value}x"


def test_no_field_of_a_case_is_forgotten():
    case = case_of(REAL)
    # These fix the shapes of the arrays, so they change in the workbook.
    shapes = {
        "horizon.days": case_of(typed(REAL, Settings_B3=day(12))),
        "horizon.tail_days": case_of(typed(REAL, Settings_B7=1)),
        "network.kinds": case_of(typed(REAL, Nodes_B3="retailer")),
    }
    others = {at: other for at, other in (dict(variants(case)) | shapes).items() if at not in DERIVED}
    assert len(others) > 80
    assert [at for at, other in others.items() if not changes(case, other)] == []
    same = {at for at, other in others.items() if digest(other) == digest(case)}
    assert {at.split(".")[0] if at.startswith("consignments") else at for at in same} == NOT_IN_THE_DIGEST


def test_a_later_column_at_its_default_keeps_the_digest():
    book = with_settings(CLEAN, Whole_units="yes", Price_list="daily", Currency="tenge", Credit_limit=0)
    book = typed(book, Products_F1="Unit", Products_F2="t", Products_G1="Price step", Products_G2=0.01)
    book = typed(book, Lots_G1="Expected", Lots_G2="no", Nodes_C1="Payment days", Nodes_C4=0)
    assert digest(case_of(book | {"Orders": real_book()["Orders"][:1]})) == clean_digest()


@pytest.mark.parametrize(
    ("name", "expected"), [("small", "2ee14f9c230ef7ea"), ("calendar", "94515812d991f3e9")]
)
def test_digests_are_those_of_release_1_0(name, expected):
    assert digest(read_input(workbook(name)).case) == expected


def test_the_order_of_rows_and_of_unnamed_orders_does_not_count():
    book = real_book(Orders=[row[1:] for row in real_book()["Orders"]])
    backwards = {title: [rows[0], *reversed(rows[1:])] for title, rows in book.items()}
    assert digest(case_of(backwards)) == digest(case_of(book))


@pytest.mark.parametrize(
    ("cells", "row"),
    [
        ({"Recipes_D4": 0.55}, ("Recipes", "Sawing, Board", "Gives", "0.5", "0.55")),
        ({"Recipes_C7": 2}, ("Recipes", "Beam, Pulp", "Uses", "1", "2")),
        ({"Machines_B2": 20}, ("Machines", "Saw", "Capacity", "16", "20")),
        ({"Orders_H2": 5}, ("Orders", "O1", "Penalty", "must be delivered", "5")),
        ({"Payments_B3": 0}, ("Payments", "2024-03-06", "Amount", "4,200", "5,000")),
        ({"Products_E2": 90}, ("Products", "Board", "Max stock", "unlimited", "90")),
        ({"Settings_A10": "Whole units", "Settings_B10": "yes"},
         ("Settings", "", "Whole units", "no", "yes")),
        ({"Recipes_A8": "Burning", "Recipes_B8": "Chips", "Recipes_C8": 1},
         ("Recipes", "Burning", "", "absent", "present")),
    ],
)  # fmt: skip
def test_one_change_to_a_real_mill_is_one_difference(cells, row):
    assert changes(case_of(REAL), case_of(typed(REAL, **cells))) == [row]


def test_days_off_are_named_in_the_readers_language():
    found = changes(case_of(real_book()), case_of(REAL), "ru")
    assert ("Параметры", "", "Выходные дни", "нет", "воскресенье") in found


def test_the_digest_tells_every_cell():
    tables = read(clean_book(Locks=LOCKS)).tables
    changed = [
        edits.set_cells(tables, key, {(row, column): value * 1.0000001 if value % 1 else value + 1})
        for key, table in tables.sheets.items()
        for row, cells in enumerate(table.rows)
        for column, value in enumerate(cells)
        if isinstance(value, float)
    ]
    changed += [
        tables,
        edits.set_cells(tables, "lots", {(1, 0): "Z"}),
        edits.set_cells(tables, "locks", {(1, 1): "B"}),
    ]
    assert len({digest(check_tables(variant).case) for variant in changed}) == len(changed) > 40


def test_the_digest_ignores_float_noise_and_the_rows_of_unnamed_lots():
    header, *lots = (row[1:] for row in CLEAN["Lots"])
    one = typed(clean_book(Lots=[header, *lots]), Norms_B2=0.1 + 0.2, Norms_C2=1 - 1e-16)
    other = typed(clean_book(Lots=[["Title"], header, *reversed(lots)]), Norms_B2=0.3, Norms_C2=1)
    assert digest(case_of(one)) == digest(case_of(other))
