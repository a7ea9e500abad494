"""The Calendar and Locks sheets."""

from __future__ import annotations

import numpy as np

from solver.language import msg
from solver.model.case import Flags, Floats, Lock, LockKind, Lots, Products
from solver.workbook.formats.cells import figure
from solver.workbook.schema.fields import SMALLEST_PRICE
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.text.names import NameIndex
from solver.workbook.validate.context import Context, whole, within
from solver.workbook.validate.products import far_off, suspect_price
from solver.workbook.validate.rows import Rows


def read_calendar(context: Context) -> tuple[Floats, Floats]:
    """The daily capacity [d] and the warehouse capacity [t]."""
    rows, horizon = context.rows("calendar"), context.horizon
    context.keep_dated(rows, "date", 0, horizon.stock_days)
    rows.check()
    rows.unique(rows.values("date"), "date")
    day = context.days(rows, "date")

    def capacity(key: str, days: int) -> Floats:
        usual, changed = np.full(days, context.settings[key] or 0.0), rows.given(key) & within(day, days)
        usual[whole(day[changed])] = rows.numbers(key)[changed]
        return usual

    return capacity("daily_capacity", horizon.days), capacity("warehouse_capacity", horizon.stock_days)


def read_locks(context: Context, products: Products, lots: Lots) -> tuple[Lock, ...]:
    """Each lock is well formed. Whether they can all hold is for the optimiser to find."""
    rows = context.rows("locks")
    if not len(rows):
        return ()
    lot_names = NameIndex(lots.names)
    if context.dated:
        _keep_in_play(context, rows, lot_names)
    rows.check()
    kinds, day, value = rows.values("kind"), context.days(rows, "date"), rows.numbers("value")
    is_purchase, is_price = _of_kind(rows, LockKind.PURCHASE), _of_kind(rows, LockKind.PRICE)
    is_output = _of_kind(rows, LockKind.PRODUCTION)
    product = rows.refer(
        "item", context.names["products"], SHEETS["products"].name, among=is_price | is_output
    )
    item = np.where(
        is_purchase, rows.refer("item", lots.names, SHEETS["lots"].name, among=is_purchase), product
    )
    for i in np.flatnonzero((is_price | is_output) & ~rows.given("date")):
        rows.error(i, "date", msg("A lock on a price or on output needs a date. Fill it in."))
    for i in np.flatnonzero(is_output & (np.abs(value - value.round()) > 1e-9)):
        rows.error(
            i,
            "value",
            msg("Output is in whole units, but the lock is for {value}. Round it.", value=figure(value[i])),
        )
    for i in np.flatnonzero(is_price & (value < SMALLEST_PRICE)):
        rows.error(
            i,
            "value",
            msg("A price can't be locked at {value}. Type a price above zero.", value=figure(value[i])),
        )
    usual = np.append(products.current_price, 0)[product]  # the extra one is for an unknown product
    for far in far_off(np.where(is_price, value, 0), usual):
        rows.warn(far, "value", suspect_price(value[far], usual[far]))
    for i in np.flatnonzero(is_purchase & (item >= 0) & ~np.isnan(day)):
        if context.dated and day[i] != lots.day[item[i]]:
            message = msg(
                "The lot is offered on {date}, and that is when it is bought. Clear this date.",
                date=context.horizon.date(lots.day[item[i]]),
            )
            rows.warn(i, "date", message)
    sound = (item >= 0) & (is_purchase | ~np.isnan(day))
    days = [None if purchase else int(found) for purchase, found in zip(is_purchase, whole(day), strict=True)]
    rows.unique(((kinds[i], item[i], days[i]) if sound[i] else None for i in range(len(rows))), "item")
    value = np.where(is_output, value.round(), value)
    return tuple(
        Lock(LockKind(kinds[i]), int(item[i]), days[i], float(value[i]), rows.row_number(i))
        for i in np.flatnonzero(sound).tolist()
    )


def _of_kind(rows: Rows, kind: LockKind) -> Flags:
    return np.array([found == kind for found in rows.values("kind")], dtype=bool)


def _keep_in_play(context: Context, rows: Rows, lots_in_play: NameIndex) -> None:
    days, day = context.horizon.days, context.days(rows, "date")
    outside = ~_of_kind(rows, LockKind.PURCHASE) & ((day < 0) | (day >= days))
    rows.leave_out(outside, "date", context.outside(0, days))
    all_lots = NameIndex(context.tables.names("lots"))
    gone = [
        kind == LockKind.PURCHASE
        and name is not None
        and lots_in_play.find(name) is None
        and all_lots.find(name) is not None
        for kind, name in zip(rows.values("kind"), rows.values("item"), strict=True)
    ]
    rows.leave_out(np.array(gone, dtype=bool), "item", msg("the lot is not offered within the plan."))
