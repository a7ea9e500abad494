"""Dates typed as text or left as Excel's day numbers."""

from __future__ import annotations

import calendar
import datetime as dt
import re

from solver.workbook.formats.cells import Month
from solver.workbook.text.names import fold, tidy, unmixed

EPOCH_1900 = dt.date(1899, 12, 30)
EPOCH_1904 = dt.date(1904, 1, 1)
# A date outside these years is some other number in a date's place.
FIRST_YEAR, LAST_YEAR = 1950, 2199

_MONTHS = (
    "jan янв", "feb фев", "mar мар", "apr апр", "may май мая", "jun июн",
    "jul июл", "aug авг", "sep сен", "oct окт", "nov ноя", "dec дек",
)  # fmt: skip
_MONTH_NUMBERS = {start: month for month, starts in enumerate(_MONTHS, 1) for start in starts.split()}
_MONTH_NAME = re.compile(
    r"jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?"
    r"|(nov|dec)(ember)?|янв(ар[ья])?|фев(р|рал[ья])?|мар(та?)?|апр(ел[ья])?|ма[йя]|ию[нл][ья]?|авг(уста?)?"
    r"|сен(т|тябр[ья])?|окт(ябр[ья])?|ноя(б|бр[ья])?|дек(абр[ья])?"
)
_MONTH = re.compile(
    r"(?P<name>[^\W\d]+)[-.,/ ']*(?P<year>\d{4}|\d\d)?"
    r"|(\d{4})(?:[-./ ]+|[-./ ]?m(?=\d)|(?=\d\d$))(\d\d?|[^\W\d]+)|(\d\d?)[-./ ](\d{4})"
)
_CALENDAR_WEEK = re.compile(r"(\d{4})[-/ ]?[wн](\d\d?)|[wн](\d\d?)[-/ ](\d{4})")
_SPAN = re.compile(r" ?[–—] ?| - | to | по |(?<=[./]\d{4})-")
_TIME = re.compile(r"[ t,]+\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|utc|[-+]\d\d(:?\d\d)?)?$")
_TRIMMINGS = re.compile(
    r"^'|(?<=\d) ?(г|года?)\.?$|\.$|(?<=\d)(st|nd|rd|th)\b|\bof\b|\""
    r"|\b(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?\b"
    r"|\b(пн|вт|ср|чт|пт|сб|вс|понедельник|вторник|среда|четверг|пятница|суббота|воскресенье)\b"
)
_IN_FIGURES = re.compile(r"(\d{1,4}) ?([-./ ]) ?(\d{1,2}) ?\2 ?(\d{4}|\d{1,2})")


def from_serial(number: float, epoch: dt.date) -> dt.date | None:
    """The date of a day number, or of a number such as 20200201."""
    if 19_000_000 < number < 22_000_000:
        return _date(int(number) // 10_000, int(number) // 100 % 100, int(number) % 100)
    if not 0 < number < 200_000:
        return None
    day = epoch + dt.timedelta(days=int(number + 1e-6))
    return _date(day.year, day.month, day.day)


def from_moment(moment: dt.date) -> dt.date | None:
    if isinstance(moment, dt.datetime) and moment.year <= LAST_YEAR:
        moment += dt.timedelta(milliseconds=500)  # a sum of days can fall just short of midnight
    return _date(moment.year, moment.month, moment.day)


def parse_date(text: str, epoch: dt.date) -> dict[str, dt.date]:
    """The readings of a text: under "day" and "month" by which comes first, or under "" if it is plain.

    With dots the day comes first wherever it can, since nobody writes a month first that way.
    """
    text = _TRIMMINGS.sub("", _TIME.sub("", unmixed(fold(text[:80])))).strip(" ,()")
    readings: dict[str, dt.date | None]
    if re.fullmatch(r"\d+([.,]\d+)?", text):
        readings = {"": from_serial(float(text.replace(",", ".")), epoch)}
    elif week := _CALENDAR_WEEK.fullmatch(text):
        readings = {"": _monday(int(week[1] or week[4]), int(week[2] or week[3]))}
    elif not (figures := _IN_FIGURES.fullmatch(text)):
        readings = {"": _with_month_name(text)}
    elif len(figures[1]) == 4:
        readings = {"": _date(int(figures[1]), int(figures[3]), int(figures[4]))}
    else:
        first, second, year = int(figures[1]), int(figures[3]), _year(figures[4])
        readings = {"day": _date(year, second, first), "month": _date(year, first, second)}
        if figures[2] == ".":
            readings = {"": readings["day"]}
    return {order: day for order, day in readings.items() if day}


def parse_span(text: str, epoch: dt.date = EPOCH_1900) -> list[tuple[str, dt.date, dt.date]]:
    """The readings of "04.03.2024–10.03.2024": the text of its first day, that day and the last."""
    ends = _SPAN.split(text)
    if len(ends) != 2 or any(map(str.isdigit, ends)):
        return []
    firsts, lasts = (parse_date(end, epoch).values() for end in ends)
    return [(ends[0], first, last) for first in firsts for last in lasts]


def parse_month(text: str, start: dt.date | None = None) -> Month | None:
    """ "Февраль 2024 г.", "Feb-24", "2024-02", or a span of one whole month.

    A name with no year is the first such month from `start` on.
    """
    for _, first, last in parse_span(tidy(text[:80])):
        if first.day == 1 and last == month_end(first):
            return Month(first.year, first.month, 1)
    found = _MONTH.fullmatch(_TRIMMINGS.sub("", unmixed(fold(text[:80]))).strip(" ,()"))
    if found is None:
        return None
    name, year = found["name"] or found[4] or found[5], found["year"] or found[3] or found[6]
    month = int(name) if name.isdigit() else month_number(name) if _MONTH_NAME.fullmatch(name) else None
    if month and start and not year:
        year = str(start.year + (month < start.month))
    day = _date(_year(year), month, 1) if month and year else None
    # "Feb 10" is a day, unless the plan is of 2010.
    if day is None or (start and len(year) == 2 and not -1 <= day.year - start.year <= 3):
        return None
    return Month(day.year, day.month, 1)


def month_end(day: dt.date) -> dt.date:
    return dt.date(day.year, day.month, calendar.monthrange(day.year, day.month)[1])


def _monday(year: int, week: int) -> dt.date | None:
    try:
        return from_moment(dt.date.fromisocalendar(year, week, 1))
    except ValueError:
        return None


def month_number(word: str) -> int | None:
    return _MONTH_NUMBERS.get(word[:3])


def _with_month_name(text: str) -> dt.date | None:
    names, figures = re.findall(r"[^\W\d]+", text), re.findall(r"\d+", text)
    if len(names) != 1 or len(figures) != 2 or not (month := month_number(names[0])):
        return None
    day, year = reversed(figures) if len(figures[0]) == 4 else figures
    return _date(_year(year), month, int(day))


def _year(figures: str) -> int:
    return int(figures) + (2000 if len(figures) == 2 else 0)


def _date(year: int, month: int, day: int) -> dt.date | None:
    try:
        return dt.date(year, month, day) if FIRST_YEAR <= year <= LAST_YEAR else None
    except (ValueError, OverflowError):
        return None
