"""Roll forward: the input that starts on a later date of a plan, from that morning's state.

It works on the tables rather than the case, so that rows beyond the horizon carry over too.
"""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from solver.language import Message, msg
from solver.model.case import WEEK, Case, LockKind
from solver.model.run import Result
from solver.workbook.schema.inputs import SETTINGS
from solver.workbook.tables import Tables, edits
from solver.workbook.text.names import NameIndex

Record = dict[str, Any]
_DIGITS = 9  # of m³: enough to drop the noise of sums, and far inside the solver's tolerance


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


def roll(tables: Tables, result: Result, date: dt.date) -> Tables:
    """The next input. The rest of the plan is valid for it, and earns what it would have earned."""
    check_date(result.case, date)
    day = result.case.horizon.day(date)
    old = {key: _filled_records(tables, key) for key in tables.sheets if key != "settings"}
    lots = _from_date(old["lots"], date)
    new = {
        "products": _products(old["products"], result, day),
        "timber": _timber(old["timber"], result, day),
        "lots": lots,
        "in_transit": sorted(
            _from_date(old["in_transit"], date) + _on_the_way(result, day), key=lambda row: row["date"]
        ),
        "routes": _renumbered(old["routes"], day // WEEK),
        "demand": _renumbered(_from_date(old["demand"], date), day // WEEK),
        "calendar": _from_date(old["calendar"], date),
        "price_history": _price_history(result, day),
        "locks": _locks(_from_date(old["locks"], date), lots),
    }
    # Norms stay whole: a row dated before the start still counts.
    rolled = edits.set_settings(Tables.blank(), **_settings(tables, result, day))
    for key, records in (old | new).items():
        rolled = edits.set_records(rolled, key, records)
    return rolled


def roll_notes(result: Result, date: dt.date) -> tuple[Message, ...]:
    """What the planner should know about the rolled input."""
    horizon = result.case.horizon
    notes = [
        msg(
            "Cash, stock and timber in transit are as planned for the morning of {date}; correct any that "
            "turned out otherwise. The end date is still {end}.",
            date=date, end=horizon.date(horizon.days - 1),
        )
    ]  # fmt: skip
    if _pins_tail(result.case, horizon.day(date)):
        notes.append(
            msg(
                "Under seven days are left, so each blank Tail use now holds the plan's own figure. "
                "Clear it if you move the end date."
            )
        )
    return tuple(notes)


def _filled_records(tables: Tables, key: str) -> list[Record]:
    table = tables[key]
    return [
        record for record, row in zip(table.records(), table.rows, strict=True) if row.count(None) < len(row)
    ]


def _from_date(records: Iterable[Record], date: dt.date) -> list[Record]:
    """Without the rows dated before `date`."""
    return [
        record for record in records if not (isinstance(record["date"], dt.date) and record["date"] < date)
    ]


def _renumbered(records: Iterable[Record], weeks: int) -> list[Record]:
    """Without the rows of the first `weeks`, and with the others counted from 1 again."""
    return [
        record | {"week": record["week"] - weeks} if isinstance(record["week"], float) else record
        for record in records
        if not isinstance(record["week"], float) or record["week"] > weeks
    ]


def _settings(tables: Tables, result: Result, day: int) -> Record:
    # The replay lets cash dip a rouble below zero, but an input can't start in debt.
    cash = max(float(result.accounts.cash[day - 1]), 0.0)
    return {key: tables.setting(key) for key in SETTINGS} | {
        "start_date": result.case.horizon.date(day),
        "opening_cash": math.ceil(round(cash * 100, 3)) / 100,
        "fixed_price_days": float(max(result.case.fixed_price_days - day, 0)),
    }


def _products(records: list[Record], result: Result, day: int) -> list[Record]:
    products = result.case.products
    still_fixed = result.case.fixed_price_days > day
    prices = products.current_price if still_fixed else result.plan.prices[:, day - 1]
    return [record | {"current_price": price} for record, price in zip(records, prices.tolist(), strict=True)]


def _price_history(result: Result, day: int) -> list[Record]:
    case = result.case
    return [
        {
            "date": case.horizon.date(earlier),
            "items": dict(zip(case.products.names, result.plan.prices[:, earlier].tolist(), strict=True)),
        }
        for earlier in range(day - WEEK, day)
    ]


def _pins_tail(case: Case, day: int) -> bool:
    """A tail that follows the plan is the mean of its last seven days, and some of those are now past."""
    horizon = case.horizon
    return bool(horizon.tail_days and horizon.days - day < WEEK and np.isnan(case.timber.tail_use).any())


def _timber(records: list[Record], result: Result, day: int) -> list[Record]:
    case, accounts = result.case, result.accounts
    # A stock that the replay let fall a hair below the safety stock could leave the solver no plan.
    stock = np.maximum(accounts.stock[:, day - 1].round(_DIGITS), case.timber.safety_stock)
    records = [record | {"opening_stock": each} for record, each in zip(records, stock.tolist(), strict=True)]
    if _pins_tail(case, day):
        for record, use in zip(records, accounts.use[:, -1].round(_DIGITS).tolist(), strict=True):
            record["tail_use"] = use
    return records


def _on_the_way(result: Result, day: int) -> list[Record]:
    """The lots that are paid for by that morning and have not arrived."""
    case, lots, bought = result.case, result.case.lots, result.plan.purchases.round(_DIGITS)
    return [
        {
            "date": case.horizon.date(lots.arrival[lot]),
            "timber": case.timber.names[lots.timber[lot]],
            "volume": float(bought[lot]),
        }
        for lot in np.flatnonzero((lots.day < day) & (lots.arrival >= day) & (bought > 0))
    ]


def _locks(records: list[Record], lots: list[Record]) -> list[Record]:
    """Without the locks on lots that are past."""
    left = NameIndex(lot["lot"] for lot in lots if isinstance(lot["lot"], str))
    return [
        lock
        for lock in records
        if lock["kind"] != LockKind.PURCHASE or left.find(str(lock["item"])) is not None
    ]
