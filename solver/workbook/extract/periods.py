"""Dates that stand for more, or for another day, than they seem to."""

from __future__ import annotations

import datetime as dt
import itertools
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

from solver.language import msg
from solver.model.case import WEEK
from solver.workbook.extract.sheets import Voice
from solver.workbook.findings import Severity
from solver.workbook.formats.book import Grid
from solver.workbook.formats.cells import Month, Unreadable, address
from solver.workbook.tables import Row, Table
from solver.workbook.text.dates import month_end

_DAY = dt.timedelta(days=1)
_EVENING, _NEARLY_MIDNIGHT = dt.time(19), dt.time(23, 50)


def monthly_rows(demand: Table, is_headed: bool) -> list[int]:
    """The rows whose date means a month: it is shown or headed as one, or all are firsts of months."""
    week, date = demand.sheet.index("week"), demand.sheet.index("date")
    dates = {
        at: day
        for at, row in enumerate(demand.rows)
        if row[week] is None and isinstance(day := row[date], dt.date)
    }
    are_firsts = len(set(dates.values())) > 1 and all(day.day == 1 for day in dates.values())
    return [at for at, day in dates.items() if is_headed or are_firsts or isinstance(day, Month)]


def spread_months(
    demand: Table, is_headed: bool, start: dt.date | None, end: dt.date | None, voice: Voice
) -> Table:
    """A row for each part of a month that falls in one week of the plan, dated by its first day."""
    date, monthly = demand.sheet.index("date"), monthly_rows(demand, is_headed)
    if not any(row[date] for row in demand.rows):
        return demand
    rows, origins, is_monthly = [], [], set(monthly)
    for at, row in enumerate(demand.rows):
        if at in is_monthly:
            parts = list(_spread(row, date, demand.sheet.index("demand"), start, end))
        else:  # beside a week, a month says nothing more
            parts = [_with(row, date, None) if isinstance(row[date], Month) else row]
        rows += parts
        origins += [demand.origins[at]] * len(parts)
    if monthly:
        message = msg("Demand is given by month. Each month's figure was spread evenly over its days.")
        if not is_headed:
            message = msg("{spread} If these are not months, give weeks or full dates.", spread=message)
        voice.say(Severity.NOTE if is_headed else Severity.WARNING, demand.address(monthly[0], date), message)
    elif _are_a_month_apart({day for row in rows if isinstance(day := row[date], dt.date)}):
        message = msg(
            "These dates are a month apart, but each figure goes to the one week of its date. "
            "If they are months, show them as months or head the column Month."
        )
        voice.say(Severity.WARNING, demand.address(0, date), message)
    return replace(demand, rows=tuple(rows), origins=tuple(origins))


def _are_a_month_apart(days: set[dt.date]) -> bool:
    return len(days) > 1 and all(28 <= (b - a).days <= 31 for a, b in itertools.pairwise(sorted(days)))


def _spread(row: Row, date: int, figure: int, start: dt.date | None, end: dt.date | None) -> Iterator[Row]:
    month, amount = row[date], row[figure]
    assert isinstance(month, dt.date)
    if not isinstance(amount, float) or amount < 0:
        # Under a plain date, the corrected figure would all go to one week.
        problem = msg("This month can't be spread until its figure is corrected in the workbook.")
        yield _with(row, date, Unreadable(f"{month:%Y-%m}", problem))
        return
    for day, share in _parts(dt.date(month.year, month.month, 1), start, end):
        yield _with(_with(row, date, day), figure, amount * share)


@lru_cache(maxsize=64)
def _parts(first: dt.date, start: dt.date | None, end: dt.date | None) -> list[tuple[dt.date, float]]:
    """The first day of each, and its share of the month. Without the plan's dates, each day is one."""
    days = [first + n * _DAY for n in range(month_end(first).day)]
    groups = itertools.groupby(
        days, lambda day: ((day - start).days // WEEK, day > end) if start and end else day
    )
    parts = [list(group) for _, group in groups]
    return [(part[0], len(part) / len(days)) for part in parts]


def _with(row: Row, place: int, value: float | dt.date | Unreadable | None) -> Row:
    return (*row[:place], value, *row[place + 1 :])


def with_days_meant(grid: Grid, voice: Voice) -> Grid:
    """A program that is wrong about the time zone saves midnight as a moment of the evening before."""
    if dt.datetime not in set(map(type, itertools.chain.from_iterable(grid.rows))):
        return grid
    timed = {
        (line, place): cell
        for line, cells in enumerate(grid.rows)
        for place, cell in enumerate(cells)
        # 23:59:59 is how a report names the end of a day.
        if isinstance(cell, dt.datetime) and dt.time(0, 0, 1) < cell.time() < dt.time(23, 59, 58, 500_000)
    }
    for column in {place for _, place in timed}:
        moments = {line: cell for (line, place), cell in timed.items() if place == column}
        times, (line, first) = {cell.time() for cell in moments.values()}, next(iter(moments.items()))
        if min(times) > _NEARLY_MIDNIGHT and first.second:
            grid = replace(grid, rows=[list(cells) for cells in grid.rows])
            for at, cell in moments.items():
                grid.rows[at][column] = cell.date() + _DAY
            message = msg(
                "The dates here fall just short of midnight, at {time}, and were read as the next day: "
                "the first as {date}.",
                time=f"{first:%H:%M:%S}", date=first.date() + _DAY,
            )  # fmt: skip
        elif min(times) >= _EVENING and len({time.minute for time in times}) == 1:
            message = msg(
                "The dates here have the time {time}, as if moved to another time zone. The first was read "
                "as {date}: check that the next day is not meant.",
                time=f"{first:%H:%M}", date=first.date(),
            )  # fmt: skip
        else:
            continue
        voice.say(Severity.WARNING, address(line, column), message)
    return grid
