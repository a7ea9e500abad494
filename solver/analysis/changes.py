"""What changed from last week's plan to this week's, and which of its assumptions did not hold."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.language import Message, joined, msg
from solver.model.accounts import timber_arrivals
from solver.model.case import WEEK, PayOn
from solver.model.money import Line, invoices, net_booked
from solver.model.report import Kind, spec_of
from solver.model.run import Result
from solver.model.stocks import stock_changes

_MOST_NAMED = 3
_WORTH_NAMING = 0.05  # of the change in profit


class Measured(NamedTuple):
    kind: Kind
    value: float
    worth: float = 0.0  # of one unit in money, by which surprises of different kinds are ranked


Measures = dict[Message, Measured]


@dataclass(frozen=True, eq=False)
class Stretch:
    """A plan's days from the start of one of its weeks."""

    result: Result
    days: slice

    @property
    def weeks(self) -> slice:
        return slice(self.days.start // WEEK, -(-self.days.stop // WEEK))

    @property
    def first_week(self) -> Stretch:
        return Stretch(self.result, slice(self.days.start, min(self.days.start + WEEK, self.days.stop)))

    @property
    def lots(self) -> np.ndarray:  # [i] whether it is offered in these days
        day = self.result.case.lots.day
        return (self.days.start <= day) & (day < self.days.stop)

    @property
    def profit(self) -> float:
        return float(net_booked(self.result.accounts.money)[self.days].sum())

    def total(self, line: Line) -> float:
        money = self.result.accounts.money
        return float(money[line].booked[self.days].sum()) if line in money else 0.0


def shared_stretches(first: Result, second: Result) -> tuple[Stretch, Stretch] | None:
    """The weeks that both plan, if the second begins with a later week of the first."""
    old, new = first.case.horizon, second.case.horizon
    day = old.day(new.start)
    days = min(old.days - day, new.days)
    if old.days - day != new.days:
        days -= days % WEEK  # goods leave at a week's end, and a short week ends sooner
    if day <= 0 or day % WEEK or days <= 0:
        return None
    return Stretch(first, slice(day, day + days)), Stretch(second, slice(0, days))


def decisions(stretch: Stretch) -> Measures:
    """What there is to do in these days."""
    case, plan, lots = stretch.result.case, stretch.result.plan, stretch.lots
    bought = np.bincount(case.lots.timber[lots], plan.purchases[lots], len(case.timber.names))
    shipped = (plan.sales + stretch.result.accounts.delivered)[:, :, stretch.weeks].sum(axis=(0, 2))
    found: Measures = {}
    for name, volume in zip(case.timber.names, bought, strict=True):
        found[msg("{timber}: bought, m³", timber=name)] = Measured(Kind.VOLUME, volume)
    for name, runs in zip(case.recipes.names, plan.runs[:, stretch.days].sum(axis=1), strict=True):
        label = msg("{recipe}: runs", recipe=name) if case.recipes.listed else units_made(name)
        found[label] = Measured(Kind.WHOLE, runs)
    for k, name in enumerate(case.products.names):
        if not case.made_is_sold:
            found[msg("{product}: units shipped", product=name)] = Measured(Kind.WHOLE, shipped[k])
        if case.products.priced[k]:
            price = plan.prices[k, stretch.days].mean()
            found[msg("{product}: mean price asked", product=name)] = Measured(Kind.PRICE, price)
    return found


def units_made(product: str) -> Message:
    return msg("{product}: units made", product=product)


def assumptions(stretch: Stretch) -> Measures:
    """What the plan has on the first of these mornings, and what it counts on in these days."""
    result, day = stretch.result, stretch.days.start
    cash = result.accounts.cash[day - 1] if day else result.case.opening_cash
    return {
        msg("Cash at the start"): Measured(Kind.MONEY, cash, 1),
        msg("The sum of payments to come"): Measured(Kind.MONEY, _to_come(stretch), 1),
        **dict(_stocks(result, day)),
        **dict(_offer(stretch.first_week, msg("this week"))),
        **dict(_offer(Stretch(result, slice(day + WEEK, stretch.days.stop)), msg("later"))),
        **dict(_wanted(stretch)),
    }


def _to_come(stretch: Stretch) -> float:
    """The Payments of these days, and the earlier sales that rolling forward makes into more of them."""
    case, past = stretch.result.case, stretch.weeks.start
    if case.pay_on is PayOn.OUTPUT:
        return float(case.payments[stretch.days].sum())
    due = case.horizon.last_day[:past] + case.payment_days[:, None]
    falls_here = (stretch.days.start <= due) & (due < stretch.days.stop)
    return float(
        case.payments[stretch.days].sum() + invoices(case, stretch.result.plan)[:, :past][falls_here].sum()
    )


def _stocks(result: Result, day: int) -> Iterator[tuple[Message, Measured]]:
    """All that is paid for on that morning."""
    case, plan, accounts = result.case, result.plan, result.accounts
    coming = timber_arrivals(case, plan.purchases * (case.lots.day < day))[:, day:].sum(axis=1)
    for stock in stock_changes(case, accounts):
        if stock.unit is None:
            at = case.timber.names.index(stock.name)
            amount, label = accounts.stock[at, day - 1], msg("{timber} in the yard (m³)", timber=stock.name)
            on_its_way = Measured(Kind.VOLUME, coming[at], stock.unit_value)
            yield msg("{timber} on its way (m³)", timber=stock.name), on_its_way
        else:
            amount = accounts.product_stock[case.products.names.index(stock.name), (day - 1) // WEEK]
            label = msg("{product} in store", product=stock.name)
        yield label, Measured(Kind.VOLUME, amount if day else stock.opening, stock.unit_value)


def _offer(stretch: Stretch, when: Message) -> Iterator[tuple[Message, Measured]]:
    """An offer matters only as far as the plan buys it."""
    case, lots = stretch.result.case, stretch.result.case.lots
    for at, name in enumerate(case.timber.names):
        own = stretch.lots & (lots.timber == at)
        if volume := lots.volume[own].sum():
            price, bought = (
                lots.volume[own] @ lots.price[own] / volume,
                stretch.result.plan.purchases[own].sum(),
            )
            words = {"timber": name, "when": when}
            yield (
                msg("{timber} on offer {when} (m³)", **words),
                Measured(Kind.VOLUME, volume, price * bought / volume),
            )
            yield msg("The mean price of {timber} {when}", **words), Measured(Kind.PRICE, price, bought)


def _wanted(stretch: Stretch) -> Iterator[tuple[Message, Measured]]:
    case, plan, day = stretch.result.case, stretch.result.plan, stretch.days.start
    orders, products = case.orders, case.products
    for k, name in enumerate(products.names):
        demand = case.demand[:, k, stretch.weeks].sum()
        yield msg("Demand for {product}", product=name), Measured(Kind.WHOLE, demand, products.list_price[k])
        price = plan.prices[k, day - 1] if day else products.current_price[k]
        sold = plan.sales[:, k, stretch.first_week.weeks].sum()
        yield msg("The price of {product} at the start", product=name), Measured(Kind.PRICE, price, sold)
    left = (orders.quantity - plan.deliveries[:, : day // WEEK].sum(axis=1)) * (orders.due_day >= day)
    for o in np.flatnonzero(orders.first_day < stretch.days.stop):
        label = msg("The rest of order {order}", order=orders.names[o])
        yield label, Measured(Kind.WHOLE, left[o], orders.price[o])


def changed(old: Measures, new: Measures) -> list[tuple[Message, Kind, float, float]]:
    """The figures that differ visibly, with both values, ranked by the money in the difference."""
    rows = []
    for label, either in (new | old).items():
        if either.kind is Kind.PRICE and not (label in old and label in new):
            continue  # any other figure is 0 in a plan that lacks it
        one, other = (float(side[label].value) if label in side else 0.0 for side in (old, new))
        if abs(other - one) >= (0.01 if either.kind is Kind.PRICE else 0.5):
            worth = max(abs(side[label].worth) for side in (old, new) if label in side)
            rows.append((abs(other - one) * worth, (label, either.kind, one, other)))
    return [row for _, row in sorted(rows, key=lambda each: -each[0])]


def story(old: Stretch, new: Stretch) -> tuple[Message, ...]:
    """The change in profit, how much of it is only stock, and the largest surprises."""
    horizon, change = new.result.case.horizon, new.profit - old.profit
    last = horizon.date(new.days.stop - 1)
    sentences = [
        msg(
            "From {first} to {last}, which both plans cover, this plan earns {profit:,.0f}: "
            "{change:+,.0f} on the earlier one.",
            first=horizon.start, last=last, profit=new.profit, change=change,
        )
    ]  # fmt: skip
    found = _more_stock(old.result, old.days.start, new.result, 0)
    used = -_more_stock(old.result, old.days.stop, new.result, new.days.stop)
    if abs(found) > (least := max(abs(change) * _WORTH_NAMING, 1)):
        sentences.append(
            msg("About {amount:+,.0f} of that comes from starting with other stocks.", amount=found)
        )
    if abs(used) > least:
        text = msg("About {amount:+,.0f} comes from leaving other stocks on {last}.", amount=used, last=last)
        sentences.append(text)
    surprises = [
        msg("{item} is {new:{spec}}, not {old:{spec}}.", item=label, new=other, old=one, spec=spec_of(kind))
        for label, kind, one, other in changed(assumptions(old), assumptions(new))[:_MOST_NAMED]
    ]
    if not surprises:
        return *sentences, msg("Cash, stocks, lots, demand and orders are as it assumed.")
    return *sentences, msg("The largest surprises: {figures}", figures=joined(surprises))


def _more_stock(old: Result, old_day: int, new: Result, new_day: int) -> float:
    """In money, at the earlier plan's values."""
    before, after = dict(_stocks(old, old_day)), dict(_stocks(new, new_day))
    return float(
        sum((after[key].value - each.value) * each.worth for key, each in before.items() if key in after)
    )
