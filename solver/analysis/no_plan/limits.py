"""A warehouse that is too small, and cash that runs out."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from solver.analysis.no_plan.causes import Cause, Change, Field, joined, with_changes
from solver.analysis.no_plan.relaxing import (
    at_current_prices,
    money_per_m3,
    rounded_down,
    rounded_up,
    without,
)
from solver.language import Message, msg
from solver.model.case import Case, Flags, Floats, Ints
from solver.model.replay import Rule
from solver.planning.cbc import solve_lp
from solver.planning.formulation import Formulation
from solver.planning.min_slack import CASH_PRECISION, MinSlack, Question, least_opening_cash, minimise_slack
from solver.planning.program import Builder, Program

_MOST_CALENDAR_CHANGES = 5
_M3 = 0.05  # how closely the least room is searched for
_NOISE = 1e-6


def limit_causes(case: Case, known: Floats | None = None) -> list[Cause] | None:
    """What the warehouse needs whatever the cash, then what cash needs. None if that is not enough."""
    formulation = at_current_prices(case)
    spans = _spans(case.warehouse_capacity)
    question = _room_question(formulation, spans)
    # Most often room is no problem, and asking for cash alone shows that at half the cost.
    if _fits(without(formulation, [Rule.CASH])) and (cash := least_opening_cash(formulation, known)):
        return _cash_causes(formulation, cash)
    if (room := minimise_slack(question, known)) is None:
        return None
    causes = _room_causes(question, spans, room)
    formulation = at_current_prices(
        with_changes(case, (change for cause in causes for change in cause.changes))
    )
    cash = least_opening_cash(formulation, room.values)
    return None if cash is None else causes + _cash_causes(formulation, cash)


def has_plan(case: Case) -> bool:
    """True if a plan at current prices was found."""
    formulation = at_current_prices(case)
    cash = least_opening_cash(formulation) if _fits(formulation.program) else None
    return cash is not None and rounded_up(cash.amount - case.opening_cash) == 0


def _fits(program: Program) -> bool:
    # With no objective a large programme is decided fifty times sooner.
    return solve_lp(replace(program, gain=np.zeros_like(program.gain))).found


def _first_break(broken: Flags, until: Callable[[int], Program]) -> tuple[int, bool]:
    """The first day that no plan gets through, and whether only whole numbers stand in the way.

    `broken` are the days on which one plan breaks the rule, and `until` holds the rule up to a day.
    The answer is usually at or soon after that plan's first, so the search gallops from there.
    """
    first = low = int(broken.argmax())
    last, step = len(broken) - 1, 1
    while _fits(until(high := min(low + step - 1, last))):
        if high == last:
            return first, True
        low, step = high + 1, step * 4
    return low + bisect_left(range(low, high), True, key=lambda day: not _fits(until(day))), False


def _cash_causes(formulation: Formulation, least: MinSlack) -> list[Cause]:
    case, cash, rows = formulation.case, formulation.columns.cash, formulation.rows.cash_balance
    needed, missing = rounded_up(least.amount), least.amount - case.opening_cash
    if not rounded_up(missing):
        return []
    balance = least.values[cash] * formulation.cash_unit - missing
    day, in_whole_only = _first_break(
        balance < -min(CASH_PRECISION, missing / 2),
        lambda day: formulation.program.rows_bounded(rows[day + 1 :], -np.inf, np.inf),
    )
    deepest = day + int((balance[day:] < balance[day:].min() + CASH_PRECISION).argmax())
    sentences = [
        msg(
            "Cash runs out on {date}. Even in the thriftiest plan found, "
            "the gap reaches {gap:,.0f} on {deepest}.",
            date=case.horizon.date(day), gap=needed - case.opening_cash, deepest=case.horizon.date(deepest),
        )
    ]  # fmt: skip
    if in_whole_only:
        sentences.append(msg("Cash would last only if lots, units and weekly route costs could be split."))
    text = msg(
        "On the Settings sheet, raise Opening cash from {old:,.0f} to {new:,.0f}.",
        old=case.opening_cash,
        new=needed,
    )
    is_least = least.amount - least.floor <= CASH_PRECISION
    if not is_least and (floor := rounded_down(least.floor)) > case.opening_cash:
        text = joined([text, msg("Less than {floor:,.0f} will not do.", floor=floor)])
    changes = (Change(text, Field.OPENING_CASH, needed),)
    gap = needed - case.opening_cash
    return [Cause(Rule.CASH, joined(sentences), changes, case.horizon.date(day), gap, is_least=is_least)]


def _spans(capacity: Floats) -> list[Ints]:
    """The days of the commonest capacity, taken for the setting; then each run of equal Calendar days."""
    values, counts = np.unique(capacity, return_counts=True)
    usual = values[::-1][counts[::-1].argmax()]
    runs = np.split(np.arange(len(capacity)), np.flatnonzero(capacity[1:] != capacity[:-1]) + 1)
    return [np.flatnonzero(capacity == usual), *(run for run in runs if capacity[run[0]] != usual)]


def _room_question(formulation: Formulation, spans: list[Ints]) -> Question:
    builder = Builder(without(formulation, [Rule.CASH]))
    more = builder.columns(len(spans))
    for span, column in zip(spans, more, strict=True):
        builder.put(formulation.rows.warehouse[span], column, -1.0)
    cost = np.array([len(span) for span in spans], dtype=float)
    return Question(formulation, builder.build(), more, cost, money_per_m3(formulation.case), _M3)


def _room_causes(question: Question, spans: list[Ints], least: MinSlack) -> list[Cause]:
    formulation, case = question.formulation, question.formulation.case
    more = least.values[question.columns]
    if more.max() < _NOISE:
        return []
    rows, program = formulation.rows.warehouse, without(formulation, [Rule.CASH])
    over = least.values[formulation.columns.stock].sum(axis=0) - case.warehouse_capacity
    day, in_whole_only = _first_break(
        over > _NOISE / 2, lambda day: program.rows_bounded(rows[day + 1 :], -np.inf, np.inf)
    )
    worst = rounded_up(more.max(), 1)
    problem = msg(
        "The warehouse overflows on {date}, when its capacity is {capacity:,.1f} m³. "
        "At worst it is {over:,.1f} m³ too small.",
        date=case.horizon.date(day), capacity=case.warehouse_capacity[day], over=worst,
    )  # fmt: skip
    changes = _room_changes(case, spans, more)
    is_least = least.amount - least.floor <= _M3 * float(question.cost[more > _NOISE].min())
    cause = Cause(
        Rule.WAREHOUSE,
        joined([problem, _what_fills(case, day, in_whole_only)]),
        changes,
        case.horizon.date(day),
        worst,
    )
    return [replace(cause, is_least=is_least and len(changes) == int((more > _NOISE).sum()))]


def _what_fills(case: Case, day: int, in_whole_only: bool) -> Message:
    timber, capacity = case.timber, case.warehouse_capacity[day]
    if in_whole_only:
        return msg("The timber would fit only if lots and units could be split.")
    if (safety := timber.safety_stock.sum()) > capacity:
        return msg("The safety stocks alone take {safety:,.1f} m³.", safety=safety)
    if (owned := timber.opening_stock.sum() + case.in_transit[:, : day + 1].sum()) > capacity and not (
        case.horizon.tail_days and day >= case.horizon.days - 1 and np.nansum(timber.tail_use) > 0
    ):
        return msg(
            "Opening stock and timber in transit come to {owned:,.1f} m³ by then, "
            "and the mill can't make and sell enough to clear it.",
            owned=owned,
        )
    return msg("That much timber has to be in the yard for the safety stock, the tail days and any locks.")


def _room_changes(case: Case, spans: list[Ints], more: Floats) -> tuple[Change, ...]:
    capacity, date = case.warehouse_capacity, case.horizon.date
    raised = [
        (span, rounded_up(capacity[span[0]] + extra, 1))
        for span, extra in zip(spans, more, strict=True)
        if extra > _NOISE
    ]
    changes = []
    if more[0] > _NOISE:
        span, new = raised.pop(0)
        text = msg(
            "On the Settings sheet, raise Warehouse capacity from {old:,.1f} to {new:,.1f} m³.",
            old=capacity[span[0]], new=new,
        )  # fmt: skip
        if len(spans) > 1:
            text = joined([text, msg("Do the same in any Calendar row that has the old figure.")])
        changes.append(Change(text, Field.WAREHOUSE_CAPACITY, new, days=tuple(span.tolist())))
    if len(raised) > _MOST_CALENDAR_CHANGES:
        raised = [(np.arange(raised[0][0][0], raised[-1][0][-1] + 1), max(new for _, new in raised))]
    for span, new in raised:
        days = (
            date(span[0])
            if len(span) == 1
            else msg("{first} – {last}", first=date(span[0]), last=date(span[-1]))
        )
        text = msg(
            "On the Calendar sheet, raise Warehouse capacity for {days} to at least {new:,.1f} m³.",
            days=days,
            new=new,
        )
        changes.append(Change(text, Field.CALENDAR_WAREHOUSE, new, days=tuple(span.tolist())))
    return tuple(changes)
