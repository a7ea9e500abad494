"""The weekly routine: roll forward, put in what has happened since, and keep the horizon's length."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace

from solver.analysis.roll import check_date, pins_tail, roll
from solver.analysis.roll.extend import fill_new_weeks
from solver.analysis.roll.morning import Fact, Topic, morning
from solver.analysis.roll.news import with_news
from solver.language import Message, msg
from solver.model.case import Case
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
    facts, said = _with_safety_stock(case, facts, date)
    tables, notes = roll(tables, result, date, facts, extend), notes + said
    if not extend:
        notes.append(msg("The end date is still {end}.", end=tables.setting("end_date")))
    if extend or news:
        whole = case.lots.whole[~case.lots.expected]
        tables, said = with_news(tables, news, bool(whole.size and whole.all()))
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


def _with_safety_stock(case: Case, facts: Sequence[Fact], date: dt.date) -> tuple[list[Fact], list[Message]]:
    """A good plan runs a yard down to its safety stock, so a real morning is often below it.

    That alone would leave no plan. Counting the lack early, out of the next deliveries, keeps the Safety
    stock as it is, lets no plan draw the yard lower meanwhile, and is exact from their arrival on.
    """
    facts, notes = sorted(facts, key=lambda fact: fact.date or date), []
    yard = {fact.name: fact.amount for fact in facts if fact.topic is Topic.TIMBER}
    for timber, safety in zip(case.timber.names, case.timber.safety_stock.tolist(), strict=True):
        coming = [at for at, fact in enumerate(facts) if fact.row.get("timber") == timber and fact.amount]
        lack = safety - yard[timber] - sum(facts[at].amount for at in coming if facts[at].date == date)
        later = [at for at in coming if facts[at].date != date]
        if not 0 < lack <= sum(facts[at].amount for at in later):
            continue
        notes.append(
            msg(
                "{timber} starts below its safety stock, so In transit counts {lack:,.1f} m³ of its next "
                "delivery on the first day. The plan draws the yard no lower.",
                timber=timber, lack=lack,
            )
        )  # fmt: skip
        for at in later:
            fact, early = facts[at], min(lack, facts[at].amount)
            facts[at], lack = replace(fact, amount=fact.amount - early), lack - early
            facts.append(replace(fact, amount=early, date=date))
    return facts, notes


def _unchecked(facts: Sequence[Fact], date: dt.date) -> list[Message]:
    notes = [
        msg(
            "Cash, stock and timber in transit are as planned for the morning of {date}; correct any that "
            "turned out otherwise.",
            date=date,
        )
    ]
    if expected := [fact.row["lot"] for fact in facts if fact.topic is Topic.EXPECTED]:
        unconfirmed = msg(
            "In transit holds lots that were only expected: {lots}. Confirm that each was really bought, "
            "or delete its row and correct Opening cash.",
            lots=listed(expected),
        )
        notes.insert(0, unconfirmed)
    return notes
