"""The mill on the morning of a later week, as the plan has it: the figures that a planner can check."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

import numpy as np

from solver.language import Message, msg, tr
from solver.model.case import FRACTION_TOLERANCE, WEEK
from solver.model.run import Result
from solver.workbook.tables import Tables

Record = dict[str, Any]
DIGITS = 9  # of a quantity: enough to drop the noise of sums, and far inside the solver's tolerance
_NOISE = 1e-8
_CUBIC_METRES = msg("m³")


class Topic(Enum):
    CASH = msg("Cash")
    TIMBER = msg("Timber in the yard")
    PRODUCT = msg("Products in store")
    ORDER = msg("Orders: left to deliver")
    PRICE = msg("Prices that the plan has changed")
    PAYMENT = msg("Payments due last week: tick any that is late")
    EXPECTED = msg("Lots that were only expected: tick those that you really bought")
    ON_THE_WAY = msg("Timber on its way")
    ARRIVED = msg("Timber due last week: tick any that is late")
    PASSED_OVER = msg("Lots that the plan passed over: tick any that you bought")


@dataclass(frozen=True)
class Fact:
    topic: Topic
    name: str
    amount: float
    unit: Message | str = ""
    date: dt.date | None = None  # when timber arrives, or an order or a payment is due
    row: Record = field(default_factory=dict)  # of In transit or Payments
    if_ticked: float | None = None  # the amount of something that counts only if the planner says so


def morning(tables: Tables, result: Result, date: dt.date) -> list[Fact]:
    case, accounts = result.case, result.accounts
    day, products = case.horizon.day(date), case.products
    # What the replay let fall a hair below its limit could leave the solver no plan.
    cash = max(float(accounts.cash[day - 1]), case.cash_floor)
    yard = np.maximum(accounts.stock[:, day - 1].round(DIGITS), case.timber.safety_stock).tolist()
    store = np.clip(accounts.product_stock[:, day // WEEK - 1].round(DIGITS), 0.0, products.max_stock)
    store[store < _NOISE] = 0.0
    prices = products.current_price if case.fixed_price_days > day else result.plan.prices[:, day - 1]
    return [
        Fact(Topic.CASH, "", up_to_cents(cash), case.currency),
        *(Fact(Topic.TIMBER, *each, _CUBIC_METRES) for each in zip(case.timber.names, yard, strict=True)),
        *(
            Fact(Topic.PRODUCT, products.names[k], float(store[k]), products.units[k])
            for k in np.flatnonzero(products.max_stock > 0)
        ),
        *_orders(result, day),
        *(
            Fact(Topic.PRICE, products.names[k], float(prices[k]), case.currency)
            for k in np.flatnonzero(products.priced & (prices != products.current_price))
        ),
        *sorted(_deliveries(tables, result, date), key=lambda fact: fact.date or date),
        *_last_weeks_payments(tables, date, case.currency),
    ]


def up_to_cents(money: float) -> float:
    return math.ceil(round(money * 100, 3)) / 100


def _orders(result: Result, day: int) -> Iterator[Fact]:
    """Those that could be delivered by now. One due last week is settled, unless it is said not to be."""
    case, orders = result.case, result.case.orders
    left = (orders.quantity - result.plan.deliveries[:, : day // WEEK].sum(axis=1)).round(DIGITS)
    is_past = orders.due_day < day
    left[is_past | (left <= FRACTION_TOLERANCE)] = 0.0
    due = np.where(is_past, min(day + WEEK, case.horizon.days) - 1, orders.due_day)
    for o in np.flatnonzero((orders.first_day < day) & (orders.due_day >= day - WEEK)):
        unit = case.products.units[orders.product[o]]
        yield Fact(Topic.ORDER, orders.names[o], float(left[o]), unit, case.horizon.date(due[o]))


def _deliveries(tables: Tables, result: Result, date: dt.date) -> Iterator[Fact]:
    """The timber that is paid for by that morning, or could be, and was not due before last week."""
    case, lots, bought = result.case, result.case.lots, result.plan.purchases.round(DIGITS)
    rows = [
        (row, Topic.ON_THE_WAY) for row in tables["in_transit"].records() if isinstance(row["date"], dt.date)
    ]
    for i in np.flatnonzero((lots.day < case.horizon.day(date)) & ((bought > 0) | ~lots.expected)):
        row = {
            "date": case.horizon.date(lots.arrival[i]),
            "timber": case.timber.names[lots.timber[i]],
            "volume": float(bought[i] or lots.volume[i]),
            "lot": lots.names[i],
            "region": case.regions.names[lots.region[i]],
        }
        topic = Topic.EXPECTED if lots.expected[i] else Topic.ON_THE_WAY if bought[i] else Topic.PASSED_OVER
        rows.append((row, topic))
    arrived: dict[object, Fact] = {}  # a lot that came in parts is listed once
    for at, (row, topic) in enumerate(rows):
        name = ", ".join(str(row[key]) for key in ("lot", "timber", "region") if row[key] is not None)
        volume = row["volume"]
        if row["date"] >= date:
            planned = 0.0 if topic is Topic.PASSED_OVER else volume
            if_ticked = None if topic is Topic.ON_THE_WAY else volume
            yield Fact(topic, name, planned, _CUBIC_METRES, row["date"], row, if_ticked)
        elif topic is not Topic.PASSED_OVER and (date - row["date"]).days <= WEEK:
            key = name if row["lot"] else at
            volume += arrived[key].if_ticked if key in arrived else 0
            arrived[key] = Fact(Topic.ARRIVED, name, 0.0, _CUBIC_METRES, date, row, volume)
    yield from arrived.values()


def _last_weeks_payments(tables: Tables, date: dt.date, currency: str) -> Iterator[Fact]:
    """The real cash lacks one that is late, so it must stay among those to come."""
    for row in tables["payments"].records():
        if isinstance(row["date"], dt.date) and 0 < (date - row["date"]).days <= WEEK and row["amount"]:
            name = str(row["note"] or tr("{date}", date=row["date"]))
            due = row["date"] + dt.timedelta(days=WEEK)
            yield Fact(Topic.PAYMENT, name, 0.0, currency, due, row, row["amount"])
