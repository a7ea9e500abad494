"""A table of results, as an analysis returns it and as the export and the window show it."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from solver.language import Language, Message, format_date, format_number


class Kind(Enum):
    """What a value is, which decides how it is shown."""

    TEXT = auto()
    DATE = auto()
    MONTH = auto()  # any date in it
    WHOLE = auto()  # units, days, weeks, counts
    MONEY = auto()  # totals, shown without kopecks
    PRICE = auto()  # money per unit or per m³
    VOLUME = auto()  # m³
    SHARE = auto()  # 0.25 is shown as 25.0%
    NUMBER = auto()  # any other figure


DECIMALS = {Kind.WHOLE: 0, Kind.MONEY: 0, Kind.PRICE: 2, Kind.VOLUME: 1, Kind.SHARE: 1, Kind.NUMBER: 3}

# M. Petroff's sequence, which stays distinct under the common colour-vision deficiencies. It is here
# so that a product has the same colour in the window and in an export.
PRODUCT_COLOURS = (
    "#3f90da", "#ffa90e", "#bd1f01", "#94a4a2", "#832db6",
    "#a96b59", "#e76300", "#b9ac70", "#717581", "#92dadd",
)  # fmt: skip

# A `str` is the user's own text and is never translated. None, nan and infinity are blanks.
Value = Message | str | float | dt.date | None


@dataclass(frozen=True)
class Figure:
    """A value with a kind of its own, for a column such as Value whose rows differ in kind."""

    value: Value
    kind: Kind


Entry = Value | Figure


@dataclass(frozen=True)
class Heading:
    title: Message | str
    kind: Kind = Kind.TEXT


@dataclass(frozen=True, eq=False)
class Table:
    """In an export a table gets a sheet named by its title; those that name a `sheet` share that one."""

    title: Message
    columns: Sequence[Heading]
    rows: Sequence[Sequence[Entry]]
    note: Message | None = None  # how to read it
    sheet: Message | None = None


def unwrap(cell: Entry, kind: Kind) -> tuple[Value, Kind]:
    """A cell's value, None if it is blank, and the kind it is shown as in a column of this kind."""
    value, kind = (cell.value, cell.kind) if isinstance(cell, Figure) else (cell, kind)
    return None if isinstance(value, float) and not math.isfinite(value) else value, kind


def spec_of(kind: Kind) -> str:
    return f",.{DECIMALS[kind]}{'%' if kind is Kind.SHARE else 'f'}" if kind in DECIMALS else ""


def format_cell(cell: Entry, kind: Kind, language: Language | None = None) -> str:
    value, kind = unwrap(cell, kind)
    if value is None:
        return ""
    if isinstance(value, str):
        return value
    if isinstance(value, Message):
        return value.render(language)
    if isinstance(value, dt.date):
        text = format_date(value, language)
        if kind is Kind.MONTH:
            return text[:-3] if "-" in text else text[3:]
        return text
    return format_number(value, spec_of(kind) or ",.12g", language)
