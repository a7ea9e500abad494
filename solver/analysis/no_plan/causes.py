"""Why a case has no plan, and the changes that would give it one: as words and as data."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import reduce

from solver.language import Message, msg
from solver.model.case import Case, Floats, Lock
from solver.model.replay import Rule


class Field(Enum):
    OPENING_CASH = auto()
    WAREHOUSE_CAPACITY = auto()
    CALENDAR_WAREHOUSE = auto()
    OPENING_STOCK = auto()
    SAFETY_STOCK = auto()
    TAIL_USE = auto()
    IN_TRANSIT = auto()
    MIN_PRICE = auto()
    MAX_PRICE = auto()
    LOCK = auto()

    @property
    def sheet(self) -> str:
        """Its name in the schema."""
        return _SHEETS.get(self, "Timber")


_SHEETS = {
    Field.OPENING_CASH: "Settings",
    Field.WAREHOUSE_CAPACITY: "Settings",
    Field.CALENDAR_WAREHOUSE: "Calendar",
    Field.IN_TRANSIT: "In transit",
    Field.MIN_PRICE: "Products",
    Field.MAX_PRICE: "Products",
    Field.LOCK: "Locks",
}


@dataclass(frozen=True)
class Change:
    """One edit of the input. Cash and warehouse capacity are only ever raised."""

    text: Message
    field: Field
    value: float | None  # the new value, or the volume added in transit; None deletes the lock
    item: int | None = None  # a timber or a product
    days: tuple[int, ...] = ()  # of the warehouse, or of an arrival
    lock: Lock | None = None

    def apply(self, case: Case) -> Case:
        if self.lock is not None or self.value is None:
            return replace(case, locks=tuple(filter(None, map(self._edited, case.locks))))
        if self.field is Field.OPENING_CASH:
            return replace(case, opening_cash=max(case.opening_cash, self.value))
        days = list(self.days)
        if self.field is Field.IN_TRANSIT:
            in_transit = case.in_transit.copy()
            in_transit[self.item, days] += self.value
            return replace(case, in_transit=in_transit)
        if days:
            capacity = case.warehouse_capacity.copy()
            capacity[days] = capacity[days].clip(min=self.value)
            return replace(case, warehouse_capacity=capacity)
        # The remaining fields are named as the arrays that hold them.
        part, name = self.field.sheet.lower(), self.field.name.lower()
        values: Floats = getattr(getattr(case, part), name).copy()
        values[self.item] = self.value
        return replace(case, **{part: replace(getattr(case, part), **{name: values})})

    def _edited(self, lock: Lock) -> Lock | None:
        if lock != self.lock:
            return lock
        return None if self.value is None else replace(lock, value=self.value)


def with_changes(case: Case, changes: Iterable[Change]) -> Case:
    return reduce(lambda so_far, change: change.apply(so_far), changes, case)


def joined(sentences: Iterable[Message]) -> Message:
    return reduce(lambda first, second: msg("{first} {second}", first=first, second=second), sentences)


@dataclass(frozen=True)
class Cause:
    rule: Rule
    problem: Message
    changes: tuple[Change, ...]  # all of them are needed
    date: dt.date | None = None  # when the rule first breaks
    amount: float | None = None  # by how much at worst, in the rule's own units
    alternatives: tuple[tuple[Change, ...], ...] = ()  # each can stand in for `changes`
    lock_rows: tuple[int, ...] = ()
    is_least: bool = (
        True  # proven: with the other causes' changes made, no smaller change of its kind will do
    )

    def advice(self) -> list[Message]:
        others = [joined(change.text for change in changes) for changes in self.alternatives]
        return [change.text for change in self.changes] + [
            msg("Or instead: {change}", change=o) for o in others
        ]


@dataclass(frozen=True)
class Explanation:
    headline: Message
    causes: tuple[Cause, ...]
    note: Message

    def lines(self) -> list[Message]:
        lines = [self.headline]
        for cause in self.causes:
            lines += [cause.problem, *(msg("  → {advice}", advice=advice) for advice in cause.advice())]
        return [*lines, self.note]

    def apply(self, case: Case) -> Case:
        return with_changes(case, (change for cause in self.causes for change in cause.changes))
