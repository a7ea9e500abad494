"""The mill on the morning of a later week, as the plan has it: the figures that a planner can check."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

import numpy as np

from solver.language import Message, msg
from solver.model.case import FRACTION_TOLERANCE, WEEK
from solver.model.run import Result
from solver.workbook.tables import Tables

Record = dict[str, Any]
DIGITS = 9  # of a quantity: enough to drop the noise of sums, and far inside the solver's tolerance
_CUBIC_METRES = msg("m³")


class Topic(Enum):
    CASH = msg("Cash")
    TIMBER = msg("Timber in the yard")
    PRODUCT = msg("Products in store")
    ORDER = msg("Orders: left to deliver")
    ON_THE_WAY = msg("Timber on its way")
    ARRIVED = msg("Timber due last week: fill in any that is late")


@dataclass(frozen=True)
class Fact:
    topic: Topic
    name: str
    amount: float
    unit: Message | str = ""
    date: dt.date | None = None  # when timber arrives, or an order is due
    row: Record = field(default_factory=dict)  # of In transit
    expected: bool = False  # it was bought as an expected lot, which may never have been offered


def morning(tables: Tables, result: Result, date: dt.date) -> list[Fact]:
    case, accounts = result.case, result.accounts
    day, products = case.horizon.day(date), case.products
    # What the replay let fall a hair below its limit could leave the solver no plan.
    cash = max(float(accounts.cash[day - 1]), case.cash_floor)
    yard = np.maximum(accounts.stock[:, day - 1].round(DIGITS), case.timber.safety_stock).tolist()
    store = np.clip(accounts.product_stock[:, day // WEEK - 1].round(DIGITS), 0.0, products.max_stock)
    return [
        Fact(Topic.CASH, "", up_to_cents(cash), case.currency),
        *(Fact(Topic.TIMBER, *each, _CUBIC_METRES) for each in zip(case.timber.names, yard, strict=True)),
        *(
            Fact(Topic.PRODUCT, products.names[k], float(store[k]), products.units[k])
            for k in np.flatnonzero(products.max_stock > 0)
        ),
        *_orders(result, day),
        *sorted(_deliveries(tables, result, date), key=lambda fact: fact.date or date),
    ]


def up_to_cents(money: float) -> float:
    return math.ceil(round(money * 100, 3)) / 100


def _orders(result: Result, day: int) -> Iterator[Fact]:
    """Those that could be delivered by now. One that is past is settled, unless it is said not to be."""
    case, orders = result.case, result.case.orders
    left = (orders.quantity - result.plan.deliveries[:, : day // WEEK].sum(axis=1)).round(DIGITS)
    is_past = orders.due_day < day
    left[is_past | (left <= FRACTION_TOLERANCE)] = 0.0
    due = np.where(is_past, min(day + WEEK, case.horizon.days) - 1, orders.due_day)
    for o in np.flatnonzero(orders.first_day < day):
        unit = case.products.units[orders.product[o]]
        yield Fact(Topic.ORDER, orders.names[o], float(left[o]), unit, case.horizon.date(due[o]))


def _deliveries(tables: Tables, result: Result, date: dt.date) -> Iterator[Fact]:
    """The timber that is paid for by that morning, and arrives no earlier than the week before it."""
    case, lots, bought = result.case, result.case.lots, result.plan.purchases.round(DIGITS)
    rows = [(row, False) for row in tables["in_transit"].records() if isinstance(row["date"], dt.date)]
    for i in np.flatnonzero((lots.day < case.horizon.day(date)) & (bought > 0)):
        row = {
            "date": case.horizon.date(lots.arrival[i]),
            "timber": case.timber.names[lots.timber[i]],
            "volume": float(bought[i]),
            "lot": lots.names[i],
            "region": case.regions.names[lots.region[i]],
        }
        rows.append((row, bool(lots.expected[i])))
    for row, expected in rows:
        name = ", ".join(str(row[key]) for key in ("lot", "timber", "region") if row[key] is not None)
        if row["date"] >= date:
            yield Fact(Topic.ON_THE_WAY, name, row["volume"], _CUBIC_METRES, row["date"], row, expected)
        elif (date - row["date"]).days <= WEEK:
            yield Fact(Topic.ARRIVED, name, 0.0, _CUBIC_METRES, date, row)
