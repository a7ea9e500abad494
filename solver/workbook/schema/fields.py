"""The terms in which a sheet is described: its names, its columns and what they may hold."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum, auto

from solver.language import Language, Message, current_language

# Beyond this a float no longer holds whole roubles.
LARGEST = 1e15
SMALLEST_PRICE = 0.01


@dataclass(frozen=True)
class Name:
    """What something is called in a workbook. Aliases are read but never written."""

    en: str
    ru: str
    aliases: tuple[str, ...] = field(default=(), compare=False)

    def text(self, language: Language | None = None) -> str:
        return self.ru if (language or current_language()) == "ru" else self.en

    @property
    def spellings(self) -> tuple[str, ...]:
        return (self.en, self.ru, *self.aliases)


def named(names: str) -> Name:
    """A name from "English|Russian|alias|alias"."""
    en, ru, *aliases = names.split("|")
    return Name(en, ru, tuple(aliases))


class Kind(Enum):
    NAME = auto()
    NUMBER = auto()
    WHOLE = auto()
    DATE = auto()
    CHOICE = auto()


class Measure(Enum):
    PLAIN = auto()
    MONEY = auto()
    VOLUME = auto()
    GOODS = auto()
    SHARE = auto()
    DEGREE = auto()
    DAY = auto()
    WEEK = auto()
    MONTH = auto()
    YEAR = auto()
    HOUR = auto()
    RUN = auto()
    WAGON = auto()
    PERIOD = auto()  # shifts: known to be units, and never convertible
    OTHER = auto()  # likewise tonnes and feet
    ANY = auto()  # of a column whose rows differ in what they count


@dataclass(frozen=True)
class Unit:
    """What a column counts, and what it may be said to be "per"."""

    measure: Measure = Measure.PLAIN
    per: tuple[Measure, ...] = ()


@dataclass(frozen=True)
class Choice:
    value: str | bool
    name: Name


UNLIMITED = named(
    "unlimited|без ограничений|no limit|без ограничения|не ограничено|не ограничена|неограниченно|∞"
)


@dataclass(frozen=True)
class Column:
    """A column of a sheet, or one row of Settings."""

    key: str
    name: Name
    kind: Kind
    note: Message | None = None
    required: bool = False
    default: float | str | bool | None = None
    blank: Name | None = None  # what a blank means, where that is no plain value; it may be typed
    unit: Unit = Unit()
    low: float = 0.0
    high: float = LARGEST
    positive: bool = False  # as a price must be
    refers: str = ""  # the key of the sheet that lists its names
    choices: tuple[Choice, ...] = ()
    may_be_unlimited: bool = False
    adds_up: bool = False  # so one figure merged over several rows could be their sum
    may_be_blank: bool = False  # in some rows, though the column is required
    extra: bool = False  # of an optional feature: out of sight in a book that leaves it blank

    @property
    def least(self) -> float:
        return SMALLEST_PRICE if self.positive else self.low

    @property
    def numeric(self) -> bool:
        return self.kind in (Kind.NUMBER, Kind.WHOLE)


@dataclass(frozen=True)
class Sheet:
    key: str
    name: Name
    columns: tuple[Column, ...]
    note: Message | None = None
    required: bool = True
    items: Column | None = None  # a further column for each name of the sheet that it `refers` to
    extra: bool = False  # of an optional feature: out of sight in a book that has no rows of it
    numbered: bool = False  # a row with no name in its first column is named by its number
    date: str = ""  # the key of the date after which a row is past
    week: str = ""  # the key of its week, which is counted from the start
    history: bool = False  # a record of the past, which no plan depends on

    def index(self, key: str) -> int:
        return [column.key for column in self.columns].index(key)

    def column(self, index: int) -> Column:
        return self.items if self.items and index >= len(self.columns) else self.columns[index]
