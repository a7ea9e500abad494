"""What one header cell of a demand grid names: a retailer, a product, a week, a date or a month."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Iterator, Mapping
from typing import Any

from solver.model.case import WEEK
from solver.workbook.formats.cells import plain_text
from solver.workbook.text.dates import EPOCH_1900, parse_date, parse_month, parse_span
from solver.workbook.text.names import NameIndex, tidy
from solver.workbook.text.units import is_unit
from solver.workbook.text.values import week_number

# What a grid may keep in its header, and the sheet that lists its names.
GRID_KEYS = {"retailer": "nodes", "product": "products", "week": ""}
_LONGEST = 150
_ANY_START = dt.date(2000, 1, 1)
_DEMAND = re.compile(r"^(?:demand|спрос)[\s,:–—-]+", re.IGNORECASE)
_WEEK_FROM = re.compile(r"^(?:week (?:of|from|starting)|w/c|(?:недел[яю] )?с) ", re.IGNORECASE)
_GAP = re.compile(r"[ ,:(\[]+")
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d|\d\d?([./])\d\d?(?:\1\d{2,4})?"
    r"|\d\d? [^\W\d]{3,}(?:\.? \d{4})?|[a-zA-Z]{3,} \d\d?(?:, \d{4})?"
)


def is_grid_key(value: Any, key: str, known: Mapping[str, NameIndex]) -> bool:
    return _names(plain_text(split_grid_key(value, key, known)[0]), key, known)


def split_grid_key(value: Any, key: str, known: Mapping[str, NameIndex]) -> tuple[Any, str]:
    """The part of a header cell that names a key, and the unit or the week's days that follow it."""
    if not isinstance(value, str) or len(value) > _LONGEST or _names(value, key, known):
        return value, ""
    text = _DEMAND.sub("", tidy(value))
    for head, rest in [(text, ""), *_splits(text)]:
        if key in ("week", "date"):
            head = _first_day(_WEEK_FROM.sub("", head))
            if _is_week_label(head) and any(_days_in(rest, 2000)):
                return head, rest
        if _names(head, key, known) and (not rest or is_unit(rest)):
            return head, rest
    return split_grid_key(value, "month", known) if key == "week" else (value, "")


def day_of_week(text: str, week: float, start: dt.date) -> dt.date | None:
    """The day in the "01.02–07.02" after a week's number. Of several readings, that nearest to the week."""
    expected = start + dt.timedelta(days=WEEK * (week - 1))
    days = (day for year in (-1, 0, 1) for day in _days_in(text, expected.year + year))
    return min(days, key=lambda day: abs(day - expected), default=None)


def _names(text: str, key: str, known: Mapping[str, NameIndex]) -> bool:
    if key == "month":
        return bool(parse_month(text) or parse_month(text, _ANY_START))
    if key in ("week", "date"):
        return (key == "week" and week_number(text) is not None) or bool(parse_date(text, EPOCH_1900))
    names = known.get(GRID_KEYS[key])
    return names is not None and names.find(text) is not None


def _splits(text: str) -> list[tuple[str, str]]:
    """The longest beginning comes first."""
    return [(text[: gap.start()], text[gap.end() :].rstrip(")]")) for gap in _GAP.finditer(text)][::-1]


def _is_week_label(text: str) -> bool:
    """A bare number won't do: the 1 of "1 Feb 2020 - 29 Feb 2020" is no week."""
    return not text.isdigit() and week_number(text) is not None


def _days_in(text: str, year: int) -> Iterator[dt.date]:
    """The readings of the first date in a text. `year` is for one that has none."""
    if found := _DATE.search(text):
        readings = parse_date(found[0], EPOCH_1900) if found[0].count(found[1] or " ") != 1 else {}
        yield from (readings or parse_date(f"{found[0]}{found[1] or ' '}{year}", EPOCH_1900)).values()


def _first_day(text: str) -> str:
    """The start of a span of two dates, unless it is longer than a week."""
    return next((head for head, first, last in parse_span(text) if 0 <= (last - first).days < WEEK), text)
