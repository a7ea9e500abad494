import pytest

from gui.document.locks import with_locks
from gui.document.remedies import with_changes
from solver.analysis.remedy import Change, Field
from solver.language import msg
from solver.model.case import Lock, LockKind
from solver.workbook.digest import digest
from solver.workbook.read_input import read_input
from solver.workbook.validate.case import check_tables
from tests.cases import workbook
from tests.plans import sawmill

LOCK = Lock(LockKind.PRODUCTION, 1, 3, 5.0, row=2)
CHANGES = [
    (Field.OPENING_CASH, {"value": 3e7}),
    (Field.WAREHOUSE_CAPACITY, {"value": 9000.0, "days": tuple(range(34))}),
    (Field.CALENDAR_WAREHOUSE, {"value": 9000.0, "days": (2, 3)}),
    (Field.OPENING_STOCK, {"value": 1234.0, "item": 1}),
    (Field.SAFETY_STOCK, {"value": 1.0, "item": 1}),
    (Field.TAIL_USE, {"value": 2.0, "item": 0}),
    (Field.IN_TRANSIT, {"value": 50.0, "item": 1, "days": (4,)}),
    (Field.MIN_PRICE, {"value": 10.0, "item": 2}),
    (Field.MAX_PRICE, {"value": 1e6, "item": 3}),
    (Field.LOCK, {"value": 4.0, "lock": LOCK}),
    (Field.LOCK, {"value": None, "lock": LOCK}),
]
REAL_CHANGES = [
    (Field.CREDIT_LIMIT, {"value": 7e7}),
    (Field.CASH_RESERVE, {"value": 1e6}),
    (Field.CLOSING_TIMBER, {"value": 900.0, "item": 1}),
    (Field.MAX_STOCK, {"value": 50.0, "item": 7}),
    (Field.GATE_PRICE, {"value": 0.0, "item": 5}),
    (Field.CLOSING_PRODUCT, {"value": 0.0, "item": 3}),
    (Field.ORDER_QUANTITY, {"value": 123.45, "item": 2}),
    (Field.ORDER_PENALTY, {"value": 0.0, "item": 4}),
]


@pytest.fixture(scope="module")
def locked():
    small = read_input(workbook("small"))
    return check_tables(with_locks(small.tables, small.case, [LOCK]))


def test_every_field_is_tried():
    assert {field for field, _ in CHANGES + REAL_CHANGES} == set(Field)


@pytest.mark.parametrize(("field", "details"), CHANGES)
def test_a_change_does_to_the_tables_what_it_does_to_the_case(locked, field, details):
    assert_same_effect(locked.tables, locked.case, Change(msg(""), field, **details))


@pytest.mark.parametrize(("field", "details"), REAL_CHANGES)
def test_so_does_a_change_to_a_real_mill(field, details):
    tables, result = sawmill()
    assert_same_effect(tables, result.case, Change(msg(""), field, **details))


def assert_same_effect(tables, case, change):
    edited = check_tables(with_changes(tables, case, [change]))
    assert digest(edited.case) == digest(change.apply(case)) != digest(case)
