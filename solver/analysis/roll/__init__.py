"""Roll forward: the input that starts on a later date of a plan, from that morning's state.

It works on the tables rather than the case, so that rows beyond the horizon carry over too.
"""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Sequence

import numpy as np

from solver.analysis.roll.morning import DIGITS, Fact, Record, Topic, morning, up_to_cents
from solver.language import Message, msg, tr
from solver.model.case import WEEK, Case, LockKind, PayOn
from solver.model.features import features
from solver.model.money import invoices
from solver.model.run import Result
from solver.workbook.schema.inputs import SETTINGS
from solver.workbook.tables import Table, Tables, edits
from solver.workbook.text.names import NameIndex


class RollError(Exception):
    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def roll_dates(case: Case) -> list[dt.date]:
    """A plan can be cut only between weeks, since goods are sold and routes paid for by the week."""
    return [case.horizon.date(day) for day in case.horizon.first_day[1:]]


def check_date(case: Case, date: dt.date) -> None:
    dates = roll_dates(case)
    if date in dates:
        return
    if not dates:
        raise RollError(msg("This plan has only one week, so there is no later week to start from."))
    nearest = [each for each in dates if each < date][-1:] + [each for each in dates if each > date][:1]
    if len(nearest) == 1:
        advice = msg("The nearest one is {date}.", date=nearest[0])
    else:
        advice = msg("The nearest ones are {before} and {after}.", before=nearest[0], after=nearest[1])
    raise RollError(
        msg("{date} is not the first day of a later week of the plan. {advice}", date=date, advice=advice)
    )


def roll(
    tables: Tables, result: Result, date: dt.date, facts: Sequence[Fact] | None = None, extend: bool = False
) -> Tables:
    """The next input. With the plan's own facts, the rest of the plan is valid for it and earns the same.

    `extend` moves End date as far as Start date, and leaves the new weeks as they are.
    """
    check_date(result.case, date)
    day = result.case.horizon.day(date)
    facts = morning(tables, result, date) if facts is None else facts
    prices = _amounts(facts, Topic.PRICE)
    sheets = {
        key: _filled_records(edits.shifted(table, date, day // WEEK))
        for key, table in tables.sheets.items()
        if key != "settings" and not table.sheet.history
    }
    sheets |= {
        "products": _products(sheets["products"], result.case, _amounts(facts, Topic.PRODUCT), prices),
        "timber": _timber(sheets["timber"], result, _amounts(facts, Topic.TIMBER), day, extend),
        "in_transit": _rows(facts, "volume"),
        "orders": list(_orders(tables["orders"], date, facts)),
        "payments": sheets["payments"] + _rows(facts, "amount") + _unpaid_sales(result, day),
        "price_history": _price_history(result, day, prices),
    }
    settings = _settings(result.case, day, _amounts(facts, Topic.CASH)[""], extend)
    rolled = edits.set_settings(Tables.blank(), **{key: tables.setting(key) for key in SETTINGS} | settings)
    for key, records in sheets.items():
        rolled = edits.set_records(rolled, key, records)
    for table in tables.sheets.values():
        if table.sheet.history:
            rolled = edits.with_table(rolled, table)
    return without_idle_locks(rolled)


def pins_tail(case: Case, day: int) -> bool:
    """A tail that follows the plan is the mean of its last seven days, and some of those are now past."""
    horizon = case.horizon
    return bool(horizon.tail_days and horizon.days - day < WEEK and np.isnan(case.timber.tail_use).any())


def without_idle_locks(tables: Tables) -> Tables:
    """Without the locks on lots that are gone."""
    left, locks = NameIndex(tables.names("lots")), tables["locks"].records()
    kept = [
        lock
        for lock in locks
        if lock["kind"] != LockKind.PURCHASE or left.find(str(lock["item"])) is not None
    ]
    return edits.set_records(tables, "locks", kept)


def _filled_records(table: Table) -> list[Record]:
    rows = zip(table.records(), table.rows, strict=True)
    return [record for record, row in rows if row.count(None) < len(row)]


def _amounts(facts: Sequence[Fact], topic: Topic) -> dict[str, float]:
    return {fact.name: fact.amount for fact in facts if fact.topic is topic}


def _rows(facts: Sequence[Fact], column: str) -> list[Record]:
    """Of the sheet that has its amounts in that column."""
    return [
        fact.row | {"date": fact.date, column: fact.amount}
        for fact in facts
        if column in fact.row and fact.amount
    ]


def _settings(case: Case, day: int, cash: float, extend: bool) -> Record:
    settings = {
        "start_date": case.horizon.date(day),
        "end_date": case.horizon.date(case.horizon.days - 1 + day * extend),
        "opening_cash": cash,
        "fixed_price_days": float(max(case.fixed_price_days - day, 0)),
    }
    if features(case):  # the defaults of these follow from rows that may now be gone
        settings |= {"whole_units": case.whole_units, "pay_on": case.pay_on.value}
    return settings


def _products(
    records: list[Record], case: Case, store: dict[str, float], prices: dict[str, float]
) -> list[Record]:
    products = case.products
    for record in records:
        k = products.names.index(record["product"])
        if products.priced[k]:
            record["current_price"] = prices.get(record["product"], float(products.current_price[k]))
        if case.pay_on is PayOn.SHIPMENT:  # left blank, the last two would follow the new Opening stock
            record["opening_stock"] = store.get(record["product"], 0.0)
            record["max_stock"] = float(products.max_stock[k])
            record["closing_stock"] = float(products.closing_stock[k])
    return records


def _timber(
    records: list[Record], result: Result, yard: dict[str, float], day: int, extend: bool
) -> list[Record]:
    timber, use = result.case.timber, result.accounts.use
    for record in records:
        record["opening_stock"] = yard[record["timber"]]
        if pins_tail(result.case, day) and not extend:
            record["tail_use"] = round(float(use[timber.names.index(record["timber"]), -1]), DIGITS)
    return records


def _orders(table: Table, date: dt.date, facts: Sequence[Fact]) -> Iterator[Record]:
    begun = {fact.name: fact for fact in facts if fact.topic is Topic.ORDER}
    for record in table.records():
        if fact := begun.get(record["order"]):
            record |= {"quantity": fact.amount, "date": fact.date}
        if isinstance(record["date"], dt.date) and record["date"] >= date and record["quantity"]:
            yield record


def _unpaid_sales(result: Result, day: int) -> list[Record]:
    """As rows of Payments, since the profit of the weeks before has counted them."""
    case, horizon = result.case, result.case.horizon
    if case.pay_on is PayOn.OUTPUT:
        return []
    billed = invoices(case, result.plan)[:, : day // WEEK]
    due = horizon.last_day[: day // WEEK] + case.payment_days[:, None]
    names = case.network.retailer_names
    return [
        {
            "date": horizon.date(due[j, w]),
            "amount": up_to_cents(float(billed[j, w])),
            "note": tr(
                "{retailer}: sales of the week of {date}", retailer=names[j], date=horizon.date(w * WEEK)
            ),
        }
        for j, w in np.argwhere((due >= day) & (billed.round(2) > 0))
    ]


def _price_history(result: Result, day: int, real: dict[str, float]) -> list[Record]:
    """A price that is not the plan's is taken to have held all week."""
    case, prices = result.case, result.plan.prices.copy()
    for name, price in real.items():
        if price != prices[k := case.products.names.index(name), day - 1]:
            prices[k] = price
    priced = np.flatnonzero(case.products.priced)
    return [
        {"date": case.horizon.date(d), "items": {case.products.names[k]: float(prices[k, d]) for k in priced}}
        for d in range(day - WEEK, day)
    ]
