"""A warehouse, or a product's store, that is too small."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from solver.analysis.commitments import money_per_m3, money_per_unit
from solver.analysis.no_plan.causes import Cause, Mending
from solver.analysis.no_plan.relaxing import NOISE, PRECISION, amount_of, first_break, rounded_up, without
from solver.analysis.remedy import Change, Field
from solver.language import Message, joined, msg
from solver.model.case import Case, Floats, Ints
from solver.model.replay import Rule
from solver.planning.formulation import Formulation
from solver.planning.min_slack import MinSlack, Question, minimise_slack
from solver.planning.program import Builder, Program

_MOST_CALENDAR_CHANGES = 5


def least_store(formulation: Formulation, dropped: Collection[Rule], known: Floats | None) -> Mending | None:
    case, stock = formulation.case, formulation.columns.product_stock
    most, unlimited = case.products.max_stock, without(formulation, [*dropped, Rule.PRODUCT_STOCK])
    builder = Builder(unlimited)
    more, rows = builder.columns(len(stock)), builder.rows(stock.shape, upper=most[:, None])
    builder.put(rows, stock)
    builder.put(rows, more[:, None], -1.0)
    money = float(money_per_unit(case, formulation.prices).max())
    question = Question(formulation, builder.build(), more, np.ones(len(more)), money, PRECISION)
    if (least := minimise_slack(question, known)) is None:
        return None
    enough = unlimited.bounded(stock, unlimited.lower[stock], (most + least.values[more] + NOISE)[:, None])
    causes = [
        replace(
            _store_cause(formulation, enough, k, least.values),
            is_least=least.amount - least.floor <= PRECISION,
        )
        for k in np.flatnonzero(least.values[more] > NOISE).tolist()
    ]
    return Mending(causes, least.values)


def _store_cause(formulation: Formulation, enough: Program, product: int, values: Floats) -> Cause:
    case, stock = formulation.case, formulation.columns.product_stock[product]
    products = case.products
    name, old, new = products.names[product], products.max_stock[product], rounded_up(values[stock].max(), 1)
    week, _ = first_break(
        values[stock] > old + NOISE / 2,
        lambda week: enough.bounded(stock[: week + 1], enough.lower[stock[: week + 1]], old),
    )
    date = case.horizon.date(case.horizon.last_day[week])
    problem = msg(
        "The store of {product} overflows on {date}: more of it is at hand than can be sold, used or kept. "
        "Its Max stock of {most} is {over} too small.",
        product=name, date=date, most=amount_of(case, product, old), over=amount_of(case, product, new - old),
    )  # fmt: skip
    text = msg(
        "On the Products sheet, raise Max stock of {product} from {old:,.12g} to {new:,.12g}.",
        product=name, old=old, new=new,
    )  # fmt: skip
    changes = [Change(text, Field.MAX_STOCK, new, product)]
    if products.opening_stock[product] > old == products.closing_stock[product]:
        text = msg("Enter {old:,.12g} as its Closing stock, since a blank one would rise too.", old=old)
        changes.append(Change(text, Field.CLOSING_PRODUCT, float(old), product))
    text = msg(
        "On the Products sheet, give {product} a Gate price, so that any surplus can leave; 0 will do.",
        product=name,
    )
    outlet = () if products.at_gate[product] else ((Change(text, Field.GATE_PRICE, 0.0, product),),)
    return Cause(Rule.PRODUCT_STOCK, problem, tuple(changes), date, new - old, outlet)


def least_warehouse(
    formulation: Formulation, dropped: Collection[Rule], known: Floats | None
) -> Mending | None:
    spans, program = _spans(formulation.case.warehouse_capacity), without(formulation, dropped)
    builder = Builder(program)
    more = builder.columns(len(spans))
    for span, column in zip(spans, more, strict=True):
        builder.put(formulation.rows.warehouse[span], column, -1.0)
    cost = np.array([len(span) for span in spans], dtype=float)
    money = money_per_m3(formulation.case, formulation.prices)
    question = Question(formulation, builder.build(), more, cost, money, PRECISION)
    if (least := minimise_slack(question, known)) is None:
        return None
    return Mending(_room_causes(question, program, spans, least), least.values)


def _spans(capacity: Floats) -> list[Ints]:
    """The days of the commonest capacity, taken for the setting; then each run of equal Calendar days."""
    values, counts = np.unique(capacity, return_counts=True)
    usual = values[::-1][counts[::-1].argmax()]
    runs = np.split(np.arange(len(capacity)), np.flatnonzero(capacity[1:] != capacity[:-1]) + 1)
    return [np.flatnonzero(capacity == usual), *(run for run in runs if capacity[run[0]] != usual)]


def _room_causes(question: Question, program: Program, spans: list[Ints], least: MinSlack) -> list[Cause]:
    formulation, case = question.formulation, question.formulation.case
    more = least.values[question.columns]
    if more.max() < NOISE:
        return []
    rows = formulation.rows.warehouse
    over = least.values[formulation.columns.stock].sum(axis=0) - case.warehouse_capacity
    day, in_whole_only = first_break(
        over > NOISE / 2, lambda day: program.rows_bounded(rows[day + 1 :], -np.inf, np.inf)
    )
    worst = rounded_up(more.max(), 1)
    problem = msg(
        "The warehouse overflows on {date}, when its capacity is {capacity:,.1f} m³. "
        "At worst it is {over:,.1f} m³ too small.",
        date=case.horizon.date(day), capacity=case.warehouse_capacity[day], over=worst,
    )  # fmt: skip
    changes = _room_changes(case, spans, more)
    is_least = least.amount - least.floor <= PRECISION * float(question.cost[more > NOISE].min())
    cause = Cause(
        Rule.WAREHOUSE,
        joined([problem, _what_fills(case, day, in_whole_only)]),
        changes,
        case.horizon.date(day),
        worst,
    )
    return [replace(cause, is_least=is_least and len(changes) == int((more > NOISE).sum()))]


def _what_fills(case: Case, day: int, in_whole_only: bool) -> Message:
    timber, capacity = case.timber, case.warehouse_capacity[day]
    if in_whole_only:
        return msg("The timber would fit only if lots and units could be split.")
    if (safety := timber.safety_stock.sum()) > capacity:
        return msg("The safety stocks alone take {safety:,.1f} m³.", safety=safety)
    if day == case.horizon.days - 1 and (closing := timber.closing_stock.sum()) > capacity:
        return msg("The closing stocks alone take {closing:,.1f} m³.", closing=closing)
    if (owned := timber.opening_stock.sum() + case.in_transit[:, : day + 1].sum()) > capacity and not (
        case.horizon.tail_days and day >= case.horizon.days - 1 and np.nansum(timber.tail_use) > 0
    ):
        return msg(
            "Opening stock and timber in transit come to {owned:,.1f} m³ by then, "
            "and the mill can't make and sell enough to clear it.",
            owned=owned,
        )
    if case.orders.binding(case.horizon).any() or timber.closing_stock.any():
        return msg(
            "That much timber has to be in the yard to keep the orders, the stocks asked for and any locks."
        )
    return msg("That much timber has to be in the yard for the safety stock, the tail days and any locks.")


def _room_changes(case: Case, spans: list[Ints], more: Floats) -> tuple[Change, ...]:
    capacity, date = case.warehouse_capacity, case.horizon.date
    raised = [
        (span, rounded_up(capacity[span[0]] + extra, 1))
        for span, extra in zip(spans, more, strict=True)
        if extra > NOISE
    ]
    changes = []
    if more[0] > NOISE:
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
