"""Price limits and price locks that leave no legal path of prices. No solver is needed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.analysis.no_plan.causes import Cause
from solver.analysis.no_plan.lock_wording import lock_cause, lock_change
from solver.analysis.remedy import Change, Field
from solver.language import Message, msg
from solver.model.case import Case, Flags, Floats, Lock, LockKind, PriceList
from solver.model.replay import Rule
from solver.pricing.paths import Corridor, corridor


def price_limit_causes(case: Case) -> Iterator[Cause]:
    """A Min price or Max price that the first day's price can't meet."""
    products, date = case.products, case.horizon.start
    unlimited = replace(products, min_price=products.min_price * 0, max_price=products.max_price + np.inf)
    reach = corridor(replace(case, products=unlimited, locks=()))
    for item, name in enumerate(products.names):
        low, high = float(reach.lowest[item, 0]), float(reach.highest[item, 0])
        if (limit := round(products.min_price[item], 2)) > high:
            problem = msg(
                "{product} can cost at most {price:,.2f} on {date}, below its Min price of {limit:,.2f}.",
                product=name, price=high, date=date, limit=limit,
            )  # fmt: skip
            text = msg(
                "On the Products sheet, lower Min price of {product} to {new:,.2f}.", product=name, new=high
            )
            yield Cause(
                Rule.PRICE_LIMITS, problem, (Change(text, Field.MIN_PRICE, high, item),), date, limit - high
            )
        if (limit := round(products.max_price[item], 2)) < low:
            problem = msg(
                "{product} costs at least {price:,.2f} on {date}, above its Max price of {limit:,.2f}.",
                product=name, price=low, date=date, limit=limit,
            )  # fmt: skip
            text = msg(
                "On the Products sheet, raise Max price of {product} to {new:,.2f}.", product=name, new=low
            )
            yield Cause(
                Rule.PRICE_LIMITS, problem, (Change(text, Field.MAX_PRICE, low, item),), date, low - limit
            )


def price_lock_causes(case: Case) -> Iterator[Cause]:
    """Keep as many of each product's locks as can hold together, and move the rest to fit."""
    if corridor(case).is_open:
        return
    free = corridor(replace(case, locks=()))
    locks = sorted(
        (lock for lock in case.locks if lock.kind is LockKind.PRICE), key=lambda lock: (lock.day, lock.row)
    )
    kept: list[Lock] = []
    clashes: dict[Lock, list[Lock]] = {}
    wanted = np.repeat(case.products.current_price[:, None], case.horizon.days, axis=1)
    for item in sorted({lock.item for lock in locks}):
        own = [lock for lock in locks if lock.item == item]
        agree = _agreement(free, own)
        chain = _longest_chain(agree)
        kept += [own[each] for each in chain]
        for each in sorted(set(range(len(own))) - set(chain)):
            clashes[own[each]] = [
                own[other] for other in chain if agree[each, each] and not agree[each, other]
            ]
        for lock in reversed(own):
            wanted[item, : _day(lock) + 1] = lock.value
    path = corridor(replace(case, locks=tuple(kept))).follow(wanted)
    moving = Counter(lock.item for lock in clashes)
    for lock, others in sorted(clashes.items(), key=lambda pair: pair[0].row):
        new = float(path[lock.item, lock.day])
        rule, problem, blamed = _problem(case, free, lock, others)
        date = case.horizon.date(_day(lock))
        cause = lock_cause(rule, problem, [lock_change(lock, new)], date, abs(lock.value - new), blamed)
        yield replace(cause, is_least=moving[lock.item] == 1)


def _day(lock: Lock) -> int:
    return lock.day or 0


def _agreement(free: Corridor, locks: list[Lock]) -> Flags:
    """[a, b] whether both can hold; [a, a] whether one can alone. The locks are one product's, by date."""
    days, prices = np.array([lock.day for lock in locks]), np.round([lock.value for lock in locks], 2)
    item, on_step = locks[0].item, _on_step(free, locks[0].item, prices)
    legal = (free.lowest[item, days] <= prices) & (prices <= free.highest[item, days])
    legal &= on_step | (prices == free.before[item])
    agree = np.zeros((len(locks), len(locks)), dtype=bool)
    low = high = prices
    for day in range(days[0], days[-1] + 1):
        low = np.where(days < day, free.advance(low, np.zeros_like(low), day, item), low)
        high = np.where(days < day, free.advance(high, np.full_like(high, 1e12), day, item), high)
        for later in np.flatnonzero(days == day):
            reached = (low <= prices[later]) & (prices[later] <= high) & on_step[later]
            agree[:, later] = (days <= day) & (reached | (prices == prices[later]))
    return (agree | agree.T) & legal & legal[:, None]


def _on_step(free: Corridor, item: int, prices: Floats | float) -> Flags:
    steps = np.divide(prices, free.price_step[item])
    return np.isclose(steps, np.round(steps), rtol=1e-12)


def _longest_chain(agree: Flags) -> list[int]:
    """The most locks of which each agrees with the next; on a tie, the earlier ones."""
    length, before = agree.diagonal().astype(int), np.full(len(agree), -1)
    for later in range(1, len(agree)):
        if (options := length[:later] * agree[:later, later]).any():
            before[later], length[later] = options.argmax(), options.max() + 1
    chain, last = [], int(length.argmax()) if length.any() else -1
    while last >= 0:
        chain.append(last)
        last = int(before[last])
    return chain[::-1]


def _problem(case: Case, free: Corridor, lock: Lock, others: list[Lock]) -> tuple[Rule, Message, list[Lock]]:
    """The rule that a lock breaks, in words, and the lock that shares the blame, if one does."""
    day, date = _day(lock), case.horizon.date
    locked = msg(
        "{product} is locked at {price:,.2f} on {date}",
        product=case.products.names[lock.item], price=lock.value, date=date(day),
    )  # fmt: skip
    if not others:
        return *_problem_by_itself(case, free, lock, locked), []
    other = min(others, key=lambda other: abs(_day(other) - day))
    both = msg(
        "{locked} and at {other:,.2f} on {date}", locked=locked, other=other.value, date=date(_day(other))
    )
    first, last = sorted([lock, other], key=_day)
    if (
        case.price_list is not PriceList.DAILY
        and not free.change_days[_day(first) + 1 : _day(last) + 1].any()
    ):
        return Rule.PRICE_LIST, msg("{both}, but both days fall in one price list.", both=both), [other]
    if not _on_step(free, lock.item, round(last.value, 2)):
        problem = msg("{both}, but a price that has moved can't return to one off its Price step.", both=both)
        return Rule.PRICE_STEP, problem, [other]
    return (
        Rule.PRICE_CHANGE,
        msg("{both}, further apart than {limit} allows.", both=both, limit=_change_limit(case)),
        [other],
    )


def _problem_by_itself(case: Case, free: Corridor, lock: Lock, locked: Message) -> tuple[Rule, Message]:
    products, item, day, price = case.products, lock.item, _day(lock), round(lock.value, 2)
    low, high = free.lowest[item, day], free.highest[item, day]
    if day < case.fixed_price_days:
        return Rule.FIXED_PRICES, msg(
            "{locked}, but Fixed price days keep it at its Current price of {current:,.2f} up to {last}.",
            locked=locked, current=low, last=case.horizon.date(case.fixed_price_days - 1),
        )  # fmt: skip
    if not free.change_days[: day + 1].any():
        return Rule.PRICE_LIST, msg(
            "{locked}, but no new price list can start by then, so it stays at {current:,.2f}.",
            locked=locked, current=low,
        )  # fmt: skip
    if price < (limit := round(products.min_price[item], 2)):
        return Rule.PRICE_LIMITS, msg(
            "{locked}, below its Min price of {limit:,.2f}.", locked=locked, limit=limit
        )
    if price > (limit := round(products.max_price[item], 2)):
        return Rule.PRICE_LIMITS, msg(
            "{locked}, above its Max price of {limit:,.2f}.", locked=locked, limit=limit
        )
    if low <= price <= high:
        step = free.price_step[item]
        return Rule.PRICE_STEP, msg(
            "{locked}, which is no multiple of its Price step of {step:,.2f}.", locked=locked, step=step
        )
    return Rule.PRICE_CHANGE, msg(
        "{locked}, but from {start:,.2f}, at {limit}, it can only be "
        "between {low:,.2f} and {high:,.2f} by then.",
        locked=locked, start=free.before[item], limit=_change_limit(case), low=low, high=high,
    )  # fmt: skip


def _change_limit(case: Case) -> Message:
    if case.price_list is PriceList.DAILY:
        return msg("the Max daily price change of {change:.2%}", change=case.max_price_change)
    return msg("the Max list change of {change:.2%}", change=case.max_list_change)
