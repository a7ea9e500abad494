"""The weekly routine: roll forward, put in what has happened since, and keep the horizon's length."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

from solver.analysis.roll import check_date, pins_tail, roll
from solver.analysis.roll.extend import fill_new_weeks
from solver.analysis.roll.morning import Fact, morning
from solver.analysis.roll.news import with_news
from solver.language import Message, msg
from solver.model.run import Result
from solver.workbook.formats.cells import listed
from solver.workbook.tables import Table, Tables


@dataclass(frozen=True, eq=False)
class NextInput:
    tables: Tables
    notes: tuple[Message, ...]  # what the planner should know about it


def next_input(
    tables: Tables,
    result: Result,
    date: dt.date,
    extend: bool = False,
    facts: Sequence[Fact] | None = None,
    news: Sequence[Table] = (),
) -> NextInput:
    """With no `facts`, the plan's own stand in. `news` are tables of lots or sales. Raises RollError."""
    case, notes = result.case, []
    check_date(case, date)
    if facts is None:
        facts = morning(tables, result, date)
        notes += _unchecked(facts, date)
    tables = roll(tables, result, date, facts, extend)
    dates = {"date": date, "end": tables.setting("end_date")}
    if extend:
        notes.append(msg("The new plan runs from {date} to {end}.", **dates))
    else:
        notes.append(msg("The end date is still {end}.", **dates))
    if extend or news:
        tables, said = with_news(tables, news)
        notes += said
    if extend:
        tables, said = fill_new_weeks(tables, case)
        notes += said
    elif pins_tail(case, case.horizon.day(date)):
        notes.append(
            msg(
                "Under seven days are left, so each blank Tail use now holds the plan's own figure. "
                "Clear it if you move the end date."
            )
        )
    return NextInput(tables, tuple(notes))


def _unchecked(facts: Sequence[Fact], date: dt.date) -> list[Message]:
    notes = [
        msg(
            "Cash, stock and timber in transit are as planned for the morning of {date}; correct any that "
            "turned out otherwise.",
            date=date,
        )
    ]
    if expected := [fact.row["lot"] for fact in facts if fact.expected]:
        unconfirmed = msg(
            "In transit holds lots that were only expected: {lots}. Confirm that each was really bought, "
            "or delete its row and correct Opening cash.",
            lots=listed(expected),
        )
        notes.insert(0, unconfirmed)
    return notes
