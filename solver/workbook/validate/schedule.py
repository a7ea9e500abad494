"""The Calendar and Locks sheets."""

from __future__ import annotations

import numpy as np

from solver.language import msg
from solver.model.case import WEEK, Flags, Floats, Ints, Lock, LockKind, Lots, Products, Recipes
from solver.workbook.formats.cells import figure, listed, quoted
from solver.workbook.schema.fields import SMALLEST_PRICE
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.text.names import NameIndex
from solver.workbook.validate.context import Context, whole, within
from solver.workbook.validate.products import far_off, suspect_price
from solver.workbook.validate.rows import Key, Rows


def read_calendar(
    context: Context, days_off: tuple[int, ...], machine_capacity: Floats
) -> tuple[Floats, Floats, Floats]:
    """The daily capacity [d], the warehouse capacity [t] and that of the machines [m, d]."""
    rows, horizon = context.rows("calendar"), context.horizon
    context.keep_dated(rows, "date", 0, horizon.stock_days)
    rows.check()
    rows.unique(rows.values("date"), "date")
    day = context.days(rows, "date")
    daily = np.full(horizon.days, context.settings["daily_capacity"] or 0.0)
    daily[np.isin((horizon.start.weekday() + np.arange(horizon.days)) % WEEK, days_off)] = 0.0
    warehouse = np.full(horizon.stock_days, context.settings["warehouse_capacity"] or 0.0)
    machines = np.repeat(machine_capacity[:, None], horizon.days, axis=1)
    columns: dict[Key, Floats] = {"daily_capacity": daily, "warehouse_capacity": warehouse}
    machine_columns = rows.item_columns(context.names["machines"], SHEETS["machines"].name)
    columns |= {column: machines[m] for m, column in machine_columns.items()}
    changes = np.zeros(len(rows), dtype=bool)
    for key, capacity in columns.items():
        given = rows.given(key) & within(day, len(capacity))
        changes[given] |= capacity[whole(day[given])] != rows.numbers(key)[given]
        capacity[whole(day[given])] = rows.numbers(key)[given]
    if rows.clean and context.dated:
        blank = ~np.any([rows.given(key) for key in columns], axis=0) & (day < horizon.days)
        is_off = np.isin(day, np.flatnonzero(daily == 0)) & ~rows.given("daily_capacity")
        opened = [rows.numbers(key) >= max(machine_capacity[m], 1e-9) for m, key in machine_columns.items()]
        _warn_of_idle_days(rows, blank, is_off & np.any(opened, axis=0), changes)
    return daily, warehouse, machines


def _warn_of_idle_days(rows: Rows, blank: Flags, off: Flags, changes: Flags) -> None:
    """`off` are the days off on which a machine is given a full day."""
    reason = msg("it is a day off. To work on it, give its Daily capacity too, which may be unlimited.")
    rows.warn_of_idle(off, "date", reason)
    if len(found := np.flatnonzero(blank)):
        reason = msg("a blank or a dash means the usual capacity. Type 0 under Daily capacity for a day off.")
        days_off = dict.fromkeys(found.tolist(), 0.0)
        rows.propose(
            "daily_capacity", days_off, rows.change_nothing(found, reason), msg("Make them days off")
        )
    elif not (changes | off).any():
        rows.warn_of_idle(~changes, "date", msg("the figures are the usual ones."))


def read_locks(
    context: Context, products: Products, lots: Lots, recipes: Recipes, whole_units: bool
) -> tuple[Lock, ...]:
    """Each lock is well formed. Whether they can all hold is for the optimiser to find."""
    rows = context.rows("locks")
    if not len(rows):
        return ()
    lot_names = NameIndex(lots.names)
    if context.dated:
        _keep_in_play(context, rows, lot_names)
    rows.check()
    kinds, day, value = rows.values("kind"), context.days(rows, "date"), rows.numbers("value")
    is_purchase, is_price = rows.equal("kind", LockKind.PURCHASE), rows.equal("kind", LockKind.PRICE)
    is_output = rows.equal("kind", LockKind.PRODUCTION)
    product = rows.refer("item", context.names["products"], SHEETS["products"].name, among=is_price)
    lot = rows.refer("item", lots.names, SHEETS["lots"].name, among=is_purchase)
    item = np.max([product, lot, _locked_recipes(context, rows, recipes, is_output)], axis=0)
    for i in np.flatnonzero((product >= 0) & ~np.append(products.priced, True)[product]):
        message = msg(
            "{product} has no Price, so there is none to lock. Delete the lock.",
            product=quoted(products.names[product[i]]),
        )
        rows.error(i, "item", message)
    for i in np.flatnonzero((is_price | is_output) & ~rows.given("date")):
        rows.error(i, "date", msg("A lock on a price or on output needs a date. Fill it in."))
    is_whole = is_output & whole_units
    for i in np.flatnonzero(is_whole & (np.abs(value - value.round()) > 1e-9)):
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
    value = np.where(is_whole, value.round(), value)
    return tuple(
        Lock(LockKind(kinds[i]), int(item[i]), days[i], float(value[i]), rows.row_number(i))
        for i in np.flatnonzero(sound).tolist()
    )


def _locked_recipes(context: Context, rows: Rows, recipes: Recipes, among: Flags) -> Ints:
    """The recipe that each production lock names, or -1."""
    if not recipes.listed:
        return rows.refer("item", context.names["products"], SHEETS["products"].name, among)
    names, products, among = (
        NameIndex(recipes.names),
        NameIndex(context.names["products"] or ()),
        among.copy(),
    )
    for i, name in enumerate(rows.values("item")):
        if among[i] and name and names.find(name) is None and (k := products.find(name)) is not None:
            message = msg(
                "A production lock names a recipe, and {product} is a product. Name a recipe that gives it: "
                "{recipes}.",
                product=quoted(name),
                recipes=listed(recipes.names[r] for r in np.flatnonzero(recipes.gives[k])) or "-",
            )
            rows.error(i, "item", message)
            among[i] = False
    return rows.refer("item", recipes.names, SHEETS["recipes"].name, among)


def _keep_in_play(context: Context, rows: Rows, lots_in_play: NameIndex) -> None:
    days, day = context.horizon.days, context.days(rows, "date")
    outside = ~rows.equal("kind", LockKind.PURCHASE) & ((day < 0) | (day >= days))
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
