"""Edits of the input that an analysis advises, as words and as data."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum
from functools import reduce

from solver.language import Message, msg
from solver.model.case import Case, Floats, Lock


class Field(Enum):
    """The keys of a sheet and a column, or of a setting. `Case` holds it under the same names."""

    OPENING_CASH = "settings", "opening_cash"
    CREDIT_LIMIT = "settings", "credit_limit"
    CASH_RESERVE = "settings", "cash_reserve"
    WAREHOUSE_CAPACITY = "settings", "warehouse_capacity"
    CALENDAR_WAREHOUSE = "calendar", "warehouse_capacity"
    OPENING_STOCK = "timber", "opening_stock"
    SAFETY_STOCK = "timber", "safety_stock"
    TAIL_USE = "timber", "tail_use"
    CLOSING_TIMBER = "timber", "closing_stock"
    IN_TRANSIT = "in_transit", "volume"
    MIN_PRICE = "products", "min_price"
    MAX_PRICE = "products", "max_price"
    MAX_STOCK = "products", "max_stock"
    GATE_PRICE = "products", "gate_price"
    CLOSING_PRODUCT = "products", "closing_stock"
    ORDER_QUANTITY = "orders", "quantity"
    ORDER_PENALTY = "orders", "penalty"
    LOCK = "locks", "value"

    def __init__(self, sheet: str, key: str) -> None:
        self.sheet, self.key = sheet, key

    @property
    def only_rises(self) -> bool:
        """Two changes may ask for more of the same; the larger then stands."""
        return self in (Field.OPENING_CASH, Field.CREDIT_LIMIT, Field.WAREHOUSE_CAPACITY)


@dataclass(frozen=True)
class Change:
    text: Message
    field: Field
    value: float | None  # the new value, or the volume added in transit; None deletes the lock
    item: int | None = None  # a timber, a product or an order
    days: tuple[int, ...] = ()  # of the warehouse, or of an arrival
    lock: Lock | None = None

    def apply(self, case: Case) -> Case:
        field, days = self.field, list(self.days)
        if self.lock is not None or self.value is None:
            return replace(case, locks=tuple(filter(None, map(self._edited, case.locks))))
        if field is Field.IN_TRANSIT:
            in_transit = case.in_transit.copy()
            in_transit[self.item, days] += self.value
            return replace(case, in_transit=in_transit)
        if days:
            capacity = case.warehouse_capacity.copy()
            capacity[days] = capacity[days].clip(min=self.value)
            return replace(case, warehouse_capacity=capacity)
        if self.item is None:
            value = max(getattr(case, field.key), self.value) if field.only_rises else self.value
            return replace(case, **{field.key: value})  # type: ignore[arg-type]
        part = getattr(case, field.sheet)
        values: Floats = getattr(part, field.key).copy()
        values[self.item] = self.value
        return replace(case, **{field.sheet: replace(part, **{field.key: values})})

    def _edited(self, lock: Lock) -> Lock | None:
        if lock != self.lock:
            return lock
        return None if self.value is None else replace(lock, value=self.value)


def with_changes(case: Case, changes: Iterable[Change]) -> Case:
    return reduce(lambda so_far, change: change.apply(so_far), changes, case)


def more_money(case: Case, amount: float, borrowed: bool) -> Change:
    if borrowed:
        text = msg(
            "On the Settings sheet, raise Credit limit from {old:,.0f} to {new:,.0f}.",
            old=case.credit_limit, new=case.credit_limit + amount,
        )  # fmt: skip
        return Change(text, Field.CREDIT_LIMIT, case.credit_limit + amount)
    text = msg(
        "On the Settings sheet, raise Opening cash from {old:,.0f} to {new:,.0f}.",
        old=case.opening_cash, new=case.opening_cash + amount,
    )  # fmt: skip
    return Change(text, Field.OPENING_CASH, case.opening_cash + amount)
