import pytest

from gui.document.locks import with_locks
from gui.document.remedies import with_changes
from solver.analysis.no_plan.causes import Change, Field
from solver.language import msg
from solver.model.case import Lock, LockKind
from solver.workbook.digest import digest
from solver.workbook.read_input import read_input
from solver.workbook.validate.case import check_tables
from tests.cases import workbook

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


@pytest.fixture(scope="module")
def locked():
    small = read_input(workbook("small"))
    return check_tables(with_locks(small.tables, small.case, [LOCK]))


def test_every_field_is_tried():
    assert {field for field, _ in CHANGES} == set(Field)


@pytest.mark.parametrize(("field", "details"), CHANGES)
def test_a_change_does_to_the_tables_what_it_does_to_the_case(locked, field, details):
    changes = [Change(msg(""), field, **details)]
    edited = check_tables(with_changes(locked.tables, locked.case, changes))
    assert digest(edited.case) == digest(changes[0].apply(locked.case)) != digest(locked.case)
