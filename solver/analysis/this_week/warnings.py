"""What the reader of This week must know before acting on it, the worst first."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solver.language import Message, msg
from solver.model.case import FRACTION_TOLERANCE, WEEK
from solver.model.replay import CASH_TOLERANCE
from solver.model.run import Result, Status

_MOST_ORDERS = 3


def warnings(result: Result) -> Iterator[Message]:
    if result.gap_warning:
        yield result.gap_warning
    if result.status not in (Status.FINISHED, Status.EDITED):
        yield msg("{status}.", status=result.status.label)
    if result.profit < 0:
        yield msg("The plan makes a loss of {loss:,.0f}.", loss=-result.profit)
    yield from _cash(result)
    yield from _orders(result)
    yield from _timber(result)
    if result.gain_may_be_loss or result.gain_rests_on_default:
        yield from result.gain_sentences[: result.gain_may_be_loss + result.gain_rests_on_default]


def _cash(result: Result) -> Iterator[Message]:
    """With under a day's mean outlay in hand, one late payment would open a gap."""
    case, accounts = result.case, result.accounts
    outlay = sum(money.paid.mean() for line, money in accounts.money.items() if line.sign < 0)
    room = accounts.cash + case.credit_limit
    if len(tight := np.flatnonzero(room + CASH_TOLERANCE < outlay)):
        day = tight[0] + room[tight[0] : tight[0] + WEEK].argmin()
        date = case.horizon.date(day)
        if (cash := accounts.cash[day]) > -CASH_TOLERANCE:
            yield msg("On {date} cash falls to {cash:,.0f}, under a day's costs.", date=date, cash=cash)
        else:
            yield msg(
                "On {date} the debt reaches {debt:,.0f} of a credit limit of {limit:,.0f}.",
                date=date, debt=-cash, limit=case.credit_limit,
            )  # fmt: skip


def _orders(result: Result) -> Iterator[Message]:
    """Those that are short at a penalty. One with none is an option, not a duty."""
    orders, horizon = result.case.orders, result.case.horizon
    short, fine = orders.quantity - result.plan.deliveries.sum(axis=1), orders.fine(horizon)
    missed = np.flatnonzero((short > FRACTION_TOLERANCE) & (fine > 0))
    missed = missed[np.argsort(orders.due_day[missed], kind="stable")]
    for o in missed[:_MOST_ORDERS]:
        yield msg(
            "Order {order}, due on {date}, will be {short:,.12g} short of {quantity:,.12g}, at a penalty of "
            "{fine:,.0f}.",
            order=orders.names[o], date=horizon.date(orders.due_day[o]), quantity=orders.quantity[o],
            short=round(short[o], 1 if short[o] >= 1 else 3), fine=short[o] * fine[o],
        )  # fmt: skip
    if len(missed) > _MOST_ORDERS:
        yield msg("Later orders that will be short: {count:,}.", count=len(missed) - _MOST_ORDERS)


def _timber(result: Result) -> Iterator[Message]:
    case, lots = result.case, result.case.lots
    unoffered = result.plan.purchases[lots.expected & (lots.day < WEEK)].sum()
    if unoffered > FRACTION_TOLERANCE:
        yield msg(
            "The plan buys {volume:,.0f} m³ this week from lots that are only expected. Enter the real lots, "
            "and plan again.",
            volume=unoffered,
        )
    idle = case.working_days[:WEEK] & (result.plan.runs[:, :WEEK].sum(axis=0) <= FRACTION_TOLERANCE)
    if idle.any():
        yield msg(
            "The mill stands idle on {count} working {count:day|days} this week, the first on {date}.",
            count=int(idle.sum()), date=case.horizon.date(idle.argmax()),
        )  # fmt: skip
