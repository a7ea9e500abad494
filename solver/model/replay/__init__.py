"""The second opinion on a plan: every rule checked by arithmetic, with no solver."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from itertools import islice

import numpy as np

from solver.language import Message, msg
from solver.model.accounts import Accounts, account
from solver.model.case import Case, LockKind
from solver.model.plan import Plan
from solver.model.replay import goods, prices, timber
from solver.model.replay.prices import PRICE_TOLERANCE
from solver.model.replay.timber import VOLUME_TOLERANCE

CASH_TOLERANCE = 1.0
MOST_PER_RULE = 100


class Rule(StrEnum):
    WHOLE_UNITS = "whole units"
    QUANTITIES = "quantities"
    LOT_VOLUME = "lot volume"
    ARRIVAL = "arrival"
    TIMBER_ON_HAND = "timber on hand"
    SAFETY_STOCK = "safety stock"
    WAREHOUSE = "warehouse"
    DAILY_CAPACITY = "daily capacity"
    MACHINES = "machines"
    MADE_IS_SOLD = "made is sold"
    PRODUCT_STOCK = "product stock"
    PRODUCT_ON_HAND = "product on hand"
    CLOSING_STOCK = "closing stock"
    GATE_SALES = "gate sales"
    ORDERS = "orders"
    FLOW_BALANCE = "flow balance"
    ROUTE_CAPACITY = "route capacity"
    DEMAND = "demand"
    CASH = "cash"
    FIXED_PRICES = "fixed prices"
    PRICE_CHANGE = "price change"
    PRICE_LIST = "price list"
    PRICE_STEP = "price step"
    PRICE_LIMITS = "price limits"
    LOCKS = "locks"


@dataclass(frozen=True)
class Violation:
    rule: Rule
    message: Message  # starts with the rule's name


@dataclass(frozen=True, eq=False)
class Verdict:
    accounts: Accounts
    violations: tuple[Violation, ...]  # at most MOST_PER_RULE of each rule

    @property
    def valid(self) -> bool:
        return not self.violations


def replay(case: Case, plan: Plan) -> Verdict:
    # A price of zero or nan typed into a plan is reported by `price_limits`, not by numpy.
    with np.errstate(all="ignore"):
        accounts = account(case, plan)
        violations = tuple(
            Violation(rule, message)
            for rule, check in _CHECKS.items()
            for message in islice(check(case, plan, accounts), MOST_PER_RULE)
        )
    return Verdict(accounts, violations)


def _cash(case: Case, _: Plan, accounts: Accounts) -> Iterator[Message]:
    for d in np.flatnonzero(accounts.cash < case.cash_floor - CASH_TOLERANCE):
        day = {"cash": accounts.cash[d], "date": case.horizon.date(d)}
        if case.cash_reserve:
            yield msg(
                "Cash: {cash:,.0f} on {date}, below the {floor:,.0f} that keeps the Cash reserve.",
                floor=case.cash_floor, **day,
            )  # fmt: skip
        elif case.credit_limit:
            yield msg(
                "Cash: {cash:,.0f} on {date}, beyond the credit limit of {limit:,.0f}.",
                limit=case.credit_limit, **day,
            )  # fmt: skip
        else:
            yield msg("Cash: {cash:,.0f} on {date}.", **day)


def _locks(case: Case, plan: Plan, _: Accounts) -> Iterator[Message]:
    for lock in case.locks:
        if lock.kind is LockKind.PURCHASE:
            item, found, tolerance = case.lots.names[lock.item], plan.purchases[lock.item], VOLUME_TOLERANCE
        elif lock.kind is LockKind.PRICE:
            item, found = case.products.names[lock.item], plan.prices[lock.item, lock.day]
            tolerance = PRICE_TOLERANCE
        else:
            item, found = case.recipes.names[lock.item], plan.runs[lock.item, lock.day]
            tolerance = goods.tolerance(case)
        if not abs(found - lock.value) <= tolerance:
            yield msg(
                "Locks: row {row} holds {item} at {value:,.2f}, but the plan has {found:,.2f}.",
                row=lock.row, item=item, value=lock.value, found=found,
            )  # fmt: skip


_CHECKS: dict[Rule, Callable[[Case, Plan, Accounts], Iterator[Message]]] = {
    Rule.WHOLE_UNITS: goods.whole_units,
    Rule.QUANTITIES: goods.quantities,
    Rule.LOT_VOLUME: timber.lot_volume,
    Rule.ARRIVAL: timber.arrival,
    Rule.TIMBER_ON_HAND: timber.timber_on_hand,
    Rule.SAFETY_STOCK: timber.safety_stock,
    Rule.WAREHOUSE: timber.warehouse,
    Rule.DAILY_CAPACITY: goods.daily_capacity,
    Rule.MACHINES: goods.machines,
    Rule.MADE_IS_SOLD: goods.made_is_sold,
    Rule.PRODUCT_STOCK: goods.product_stock,
    Rule.PRODUCT_ON_HAND: goods.product_on_hand,
    Rule.CLOSING_STOCK: goods.closing_stock,
    Rule.GATE_SALES: goods.gate_sales,
    Rule.ORDERS: goods.orders,
    Rule.FLOW_BALANCE: goods.flow_balance,
    Rule.ROUTE_CAPACITY: goods.route_capacity,
    Rule.DEMAND: goods.demand,
    Rule.CASH: _cash,
    Rule.FIXED_PRICES: prices.fixed_prices,
    Rule.PRICE_CHANGE: prices.price_change,
    Rule.PRICE_LIST: prices.price_list,
    Rule.PRICE_STEP: prices.price_step,
    Rule.PRICE_LIMITS: prices.price_limits,
    Rule.LOCKS: _locks,
}
