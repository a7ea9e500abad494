"""What a cell can hold once it is read, and how it is shown."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from solver.language import Language, Message, format_date, format_number, msg
from solver.workbook.schema.fields import UNLIMITED, Column, Name

# Saved after the text of an unreadable cell that would otherwise pass for good in the new file.
DOUBT = " #?"
_LONGEST_QUOTE = 60


@dataclass(frozen=True)
class Unreadable:
    """A cell that gives no value. It stays in the tables, and is reported, until it is typed over."""

    text: str
    problem: Message
    cell: str = ""  # where the fault lies, if not in the cell itself: its header, say


class Shown(NamedTuple):
    """What a number format does to a figure: 0.15 is shown as 15%, and 134000 as 134 тыс. руб."""

    unit: str
    scale: Decimal


class WithUnit(float):
    """A number whose format gives it a unit."""

    __slots__ = ("shown",)
    shown: Shown

    def __new__(cls, value: float, shown: Shown) -> WithUnit:
        number = super().__new__(cls, value)
        number.shown = shown
        return number


class Month(dt.date):
    """A date that stands for its whole month."""


Cell = None | str | float | bool | dt.date | Unreadable


def address(row: int, column: int) -> str:
    """Excel's name for a cell, from indexes that start at 0."""
    letters = ""
    column += 1
    while column:
        column, letter = divmod(column - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return f"{letters}{row + 1}"


def plain_text(value: object) -> str:
    """Any value as text, with the number 101.0 as "101"."""
    if isinstance(value, Unreadable):
        return value.text
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, float):
        return f"{value:.0f}" if value.is_integer() and abs(value) < 1e21 else f"{value:.15g}"
    return "" if value is None else str(value)


def quoted(value: object) -> str:
    """A value short enough for one line of a message."""
    text = " ".join(plain_text(value).split())
    return text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}…"


def listed(values: Iterable[object], most: int = 8) -> str:
    texts = [quoted(value) for value in values]
    return ", ".join(texts[:most] + ["…"] * (len(texts) > most))


class Bilingual(Message):
    """Names of the schema as a value in a message, so that they follow its language."""

    def render(self, language: Language | None = None) -> str:
        return ", ".join(name.text(language) for name in self.values["names"])


def spoken(*names: Name) -> Message:
    return Bilingual("", {"names": names})


def figure(value: float) -> Message:
    """A number of any size as a value in a message."""
    return msg("{number:,.16g}", number=float(f"{value:.15g}"))


def cell_text(value: Cell, column: Column, language: Language | None = None) -> str:
    """A cell as the window shows and edits it. Typed back in, it gives the same value."""
    for choice in column.choices:
        if choice.value == value:
            return choice.name.text(language)
    if isinstance(value, dt.date):
        return format_date(value, language)
    if isinstance(value, float):
        if value == math.inf:
            return UNLIMITED.text(language)
        return format_number(Decimal(f"{value:.15g}"), ",f", language)  # type: ignore[arg-type]
    return plain_text(value)
