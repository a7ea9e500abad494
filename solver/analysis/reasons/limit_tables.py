"""The tables of what limits and routes are worth."""

from __future__ import annotations

from operator import itemgetter
from typing import NamedTuple

import numpy as np

from solver.analysis.reasons.shadow_prices import CASH_STEP, ShadowPrice, Worth
from solver.language import Message, joined, msg
from solver.model.case import FRACTION_TOLERANCE, Case
from solver.model.limits import Limit, LimitKind
from solver.model.report import Entry, Heading, Kind, Table
from solver.model.run import Result
from solver.planning.columns import in_units

MARGINAL = msg(
    "These are marginal estimates: they hold for small changes, made one at a time, at the plan's prices "
    "and routes. To judge a large change, make it in the input and run again."
)
_BOTH_SIDES = msg(
    "Where the two figures differ, the worth with new prices usually lies between them. "
    "A blank means that one less leaves no plan."
)
_HOURS = msg(
    "A machine's hour is whatever its Capacity counts. An hour on every day may add less than the single "
    "hours would, since other limits step in."
)
_SHEET = msg("Reasons")
_MORE, _LESS = Heading(msg("One more adds"), Kind.MONEY), Heading(msg("One less costs"), Kind.MONEY)


class Wording(NamedTuple):
    row: Message  # of the table of limits
    column: Message  # of the table by day
    one_more: Message  # the subject of a sentence


_CASH = Wording(
    msg("Opening cash, {step:,.0f}", step=CASH_STEP),
    msg("Cash, per {step:,.0f}", step=CASH_STEP),
    msg("Another {step:,.0f} of opening cash", step=CASH_STEP),
)


def wording(limit: Limit) -> Wording:
    name = limit.title
    return {
        LimitKind.WAREHOUSE: Wording(
            msg("Warehouse, 1 m³ on every day"), msg("Warehouse, per m³"), msg("One more m³ of warehouse")
        ),
        LimitKind.DAILY_CAPACITY: Wording(
            msg("Daily capacity, 1 unit on every working day"),
            msg("Daily capacity, per unit"),
            msg("One more unit of daily capacity"),
        ),
        LimitKind.MACHINE: Wording(
            msg("{name}, 1 hour on every working day", name=name),
            msg("{name}, per hour", name=name),
            msg("One more hour a day of {name}", name=name),
        ),
        LimitKind.STORE: Wording(
            msg("{name}, 1 unit in every week", name=name),
            msg("{name}, per unit", name=name),
            msg("{name}: room for one more unit", name=name),
        ),
        LimitKind.CREDIT: Wording(
            msg("Credit limit, {step:,.0f}", step=CASH_STEP),
            msg("Credit, per {step:,.0f}", step=CASH_STEP),
            msg("Another {step:,.0f} of credit", step=CASH_STEP),
        ),
    }[limit.kind]


def one_more(worth: Worth) -> list[tuple[Message, ShadowPrice]]:
    return [
        *((wording(limit).one_more, price) for limit, price in worth.limits.items()),
        (_CASH.one_more, worth.cash),
    ]


def limits(worth: Worth) -> Table:
    # Cash keeps its worth until the last day on which it runs out, and loses some after each such day.
    cash_binds = np.diff(worth.cash.each, append=0.0) < -0.005
    rows: list[tuple[Entry, ...]] = []
    for limit, price in worth.limits.items():
        days = int(np.count_nonzero(price.each))
        per_hour = float(price.each.sum()) / days if days and limit.kind is LimitKind.MACHINE else None
        rows.append((wording(limit).row, price.more, price.less, days, per_hour))
    rows.append((_CASH.row, worth.cash.more, worth.cash.less, int(cash_binds.sum()), None))
    columns = [Heading(msg("Limit")), _MORE, _LESS, Heading(msg("Days when more would help"), Kind.WHOLE)]
    notes = [MARGINAL, _BOTH_SIDES]
    if any(limit.kind is LimitKind.MACHINE for limit in worth.limits):
        columns.append(Heading(msg("A single hour on such a day"), Kind.MONEY))
        notes.append(_HOURS)
    rows = sorted((row[: len(columns)] for row in rows), key=itemgetter(1), reverse=True)
    return Table(msg("What the limits are worth"), columns, rows, joined(notes), _SHEET)


def routes(result: Result, worth: Worth) -> Table:
    network, carried = result.case.network, result.accounts.route_units
    full = (carried > 0) & (carried >= in_units(result.case, network.capacity) - FRACTION_TOLERANCE)
    ranked = sorted(enumerate(worth.routes), key=lambda pair: (-pair[1].more, -pair[1].less))
    rows = [
        (
            network.route_name(route), limit.more, limit.less, int((carried[route] > 0).sum()),
            int(full[route].sum()), int(limit.each.argmax()) + 1 if limit.each.any() else None,
            float(limit.each.max()) or None,
        )
        for route, limit in ranked
    ]  # fmt: skip
    columns = (
        Heading(msg("Route")),
        _MORE,
        _LESS,
        Heading(msg("Weeks used"), Kind.WHOLE),
        Heading(msg("Weeks full"), Kind.WHOLE),
        Heading(msg("Best week"), Kind.WHOLE),
        Heading(msg("Worth in that week"), Kind.MONEY),
    )
    note = msg("Marginal estimates for one unit of a route's capacity, in every week that the route is open.")
    return Table(msg("What the routes are worth"), columns, rows, note, _SHEET)


def by_day(case: Case, worth: Worth) -> Table:
    figures = np.full((case.horizon.stock_days, len(worth.limits) + 1), np.nan)
    for place, (limit, price) in enumerate(worth.limits.items()):
        figures[limit.days, place] = price.each
    figures[: case.horizon.days, -1] = worth.cash.each
    columns = (
        Heading(msg("Date"), Kind.DATE),
        *(Heading(each.column, Kind.MONEY) for each in (*map(wording, worth.limits), _CASH)),
    )
    note = msg(
        "Marginal estimates of the profit from one more unit on each day. Where the warehouse is full for "
        "several days running, the gain needs room on all of them. Cash is lent from that day to the end."
    )
    return Table(
        msg("Limits by day"),
        columns,
        [(case.horizon.date(day), *row) for day, row in enumerate(figures.tolist())],
        note,
    )
