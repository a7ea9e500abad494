"""The rules about prices."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solver.language import Message, msg
from solver.model.accounts import Accounts
from solver.model.case import CENT, Case, Floats, PriceList
from solver.model.plan import Plan

PRICE_TOLERANCE = CENT + 1e-9


def fixed_prices(case: Case, plan: Plan, _: Accounts) -> Iterator[Message]:
    current = case.products.current_price
    moved = np.abs(plan.prices[:, : case.fixed_price_days] - current[:, None]) > PRICE_TOLERANCE
    for k, d in np.argwhere(moved):
        yield msg(
            "Fixed prices: {product} is {price:,.2f} on {date}, but must stay at {current:,.2f}.",
            product=case.products.names[k], price=plan.prices[k, d], date=case.horizon.date(d),
            current=current[k],
        )  # fmt: skip


def price_change(case: Case, plan: Plan, _: Accounts) -> Iterator[Message]:
    before, limit = _day_before(case, plan), case.price_change_limit
    for k, d in np.argwhere(np.abs(plan.prices - before) > limit * before + PRICE_TOLERANCE):
        yield msg(
            "Price change: {product} goes from {before:,.2f} to {price:,.2f} on {date}, over {limit:.2%}.",
            product=case.products.names[k], before=before[k, d], price=plan.prices[k, d],
            date=case.horizon.date(d), limit=limit,
        )  # fmt: skip


def price_limits(case: Case, plan: Plan, _: Accounts) -> Iterator[Message]:
    products, prices = case.products, plan.prices
    low = ~(prices > 0) | (prices < products.min_price[:, None] - PRICE_TOLERANCE)
    for k, d in np.argwhere(low):
        yield msg(
            "Price limits: {product} is {price:,.2f} on {date}, below {limit:,.2f}.",
            product=products.names[k], price=prices[k, d], date=case.horizon.date(d),
            limit=max(products.min_price[k], 0.01),
        )  # fmt: skip
    for k, d in np.argwhere(prices > products.max_price[:, None] + PRICE_TOLERANCE):
        yield msg(
            "Price limits: {product} is {price:,.2f} on {date}, above {limit:,.2f}.",
            product=products.names[k], price=prices[k, d], date=case.horizon.date(d),
            limit=products.max_price[k],
        )  # fmt: skip


def price_list(case: Case, plan: Plan, _: Accounts) -> Iterator[Message]:
    if case.price_list is PriceList.DAILY:
        return
    # Each price is held against the first of its list, so that small moves can't add up.
    days = np.arange(case.horizon.days)
    began = np.maximum.accumulate(np.where(case.price_change_days, days + 1, 0))
    standing = case.products.current_price if case.fixed_price_days else case.products.history[:, -1]
    listed = np.column_stack([standing, plan.prices])[:, began]
    moved = (np.abs(plan.prices - listed) > PRICE_TOLERANCE) & (days >= case.fixed_price_days)
    moved &= np.diff(plan.prices, prepend=np.nan) != 0  # once for each change, not for each day after it
    for k, d in np.argwhere(moved):
        yield msg(
            "Price list: {product} is {price:,.2f} on {date}, but must stay at {listed:,.2f} "
            "until the next list.",
            product=case.products.names[k], price=plan.prices[k, d], date=case.horizon.date(d),
            listed=listed[k, d],
        )  # fmt: skip


def price_step(case: Case, plan: Plan, _: Accounts) -> Iterator[Message]:
    step, prices = case.products.price_step[:, None], plan.prices
    changed = np.abs(prices - _day_before(case, plan)) > PRICE_TOLERANCE
    for k, d in np.argwhere(changed & (np.abs(prices - np.round(prices / step) * step) > PRICE_TOLERANCE)):
        yield msg(
            "Price step: {product} changes to {price:,.2f} on {date}, which is no multiple of {step:,.2f}.",
            product=case.products.names[k], price=prices[k, d], date=case.horizon.date(d), step=step[k, 0],
        )  # fmt: skip


def _day_before(case: Case, plan: Plan) -> Floats:
    """[k, d] A fixed first day is no decision, so it may differ from the history by any amount."""
    first = plan.prices[:, 0] if case.fixed_price_days else case.products.history[:, -1]
    return np.column_stack([first, plan.prices[:, :-1]])
