"""The terms in which a sheet of the plan is described, once for writing and for reading."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np

from solver.language import Message
from solver.model.features import Feature
from solver.model.report import Heading, Kind, Table
from solver.model.run import Result
from solver.workbook.plan.names import spellings
from solver.workbook.schema import fields
from solver.workbook.schema.fields import Measure, Sheet, Unit

# The values of each field in turn, None for one that the case doesn't use; then those of any items, by name.
Values = Sequence[Any]
Column = tuple[Message | str, Kind | None, Any]  # its title, its kind as a `Field` has it, and its values
_UNITS = {
    None: Unit(Measure.GOODS),
    Kind.MONEY: Unit(Measure.MONEY),
    Kind.PRICE: Unit(Measure.MONEY, (Measure.GOODS, Measure.VOLUME)),
    Kind.VOLUME: Unit(Measure.VOLUME),
    Kind.SHARE: Unit(Measure.SHARE),
}


class Role(Enum):
    KEY = auto()  # says whose row it is
    DECISION = auto()
    DERIVED = auto()  # follows from the decisions, so it can only be stale
    GIVEN = auto()  # repeats the input, and so is not 0 where a row is left out


@dataclass(frozen=True)
class Field:
    title: Message
    kind: Kind | None  # None for units of product, which show decimals if they have any
    role: Role = Role.DERIVED
    refers: str = ""  # the key of the input sheet that lists its names

    def as_column(self) -> fields.Column:
        """Whether a figure keeps the rules is the replay's to say. A cleared quantity means none."""
        name = spellings(self.title)
        kind = {Kind.TEXT: fields.Kind.NAME, Kind.DATE: fields.Kind.DATE}.get(self.kind or Kind.NUMBER)
        column = fields.Column(name.en.lower(), name, kind or fields.Kind.NUMBER, refers=self.refers)
        if self.role is Role.KEY:
            key = replace(column, required=True)
            return key if kind else replace(key, kind=fields.Kind.WHOLE, unit=Unit(Measure.WEEK), low=1)
        column = replace(column, low=-fields.LARGEST, unit=_UNITS.get(self.kind, Unit()))
        if self.role is not Role.DECISION:
            return column
        if self.kind is Kind.PRICE:  # which, unlike a quantity, can't be none
            return replace(column, required=True)
        return replace(column, key="amount", default=0.0, adds_up=True)


def units_kind(units: Any) -> Kind:
    """Enough decimals for these units of product."""
    finite = np.asarray(units, dtype=float)[np.isfinite(units)]
    if np.allclose(finite, finite.round(), rtol=0, atol=1e-6):
        return Kind.WHOLE
    return Kind.VOLUME if np.abs(finite).max() >= 10 else Kind.NUMBER


def table_of(title: Message, columns: Sequence[Column], note: Message | None = None) -> Table:
    headings = [Heading(name, kind or units_kind(values)) for name, kind, values in columns]
    cells = (values.tolist() if isinstance(values, np.ndarray) else values for *_, values in columns)
    return Table(title, headings, list(zip(*cells, strict=True)), note)


@dataclass(frozen=True, eq=False)
class PlanSheet:
    title: Message
    fields: tuple[Field, ...]  # the keys first
    items: Field | None  # a further column for each product, timber, recipe or machine
    feature: Feature | None  # without which it is not written
    values: Callable[[Result], Values]

    def table(self, result: Result) -> Table:
        values = self.values(result)
        own = zip(self.fields, values, strict=False)
        columns = [(field.title, field.kind, each) for field, each in own if each is not None]
        if self.items:
            by_name: Mapping[str, Any] = values[-1]
            kind = self.items.kind or units_kind(list(by_name.values()))
            return table_of(self.title, [*columns, *((name, kind, each) for name, each in by_name.items())])
        return table_of(self.title, columns)

    def field(self, column: int) -> Field:
        """Of a column of the table that is read."""
        return self.items if self.items and column >= len(self.fields) else self.fields[column]

    @cached_property
    def as_read(self) -> Sheet:
        name, columns = spellings(self.title), tuple(field.as_column() for field in self.fields)
        return Sheet(f"plan {name.en}", name, columns, items=self.items.as_column() if self.items else None)


def plan_sheet(
    title: Message, *own: Field, items: Field | None = None, feature: Feature | None = None
) -> Callable[[Callable[[Result], Values]], PlanSheet]:
    return lambda values: PlanSheet(title, own, items, feature, values)
