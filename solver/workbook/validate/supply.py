"""The sheets about timber: its stocks, norms, regions, lots and arrivals."""

from __future__ import annotations

import numpy as np

from solver.language import msg
from solver.model.case import Floats, Lots, Regions, Timber
from solver.workbook.formats.cells import figure, quoted
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.text.names import fold
from solver.workbook.validate.context import Context, whole, within
from solver.workbook.validate.products import far_off, suspect_price, usual_price
from solver.workbook.validate.rows import Rows


def read_timber(context: Context) -> Timber:
    rows, names = context.listing("timber")
    timber = Timber(
        names, rows.numbers("opening_stock"), rows.numbers("safety_stock"), rows.numbers("tail_use")
    )
    for i in np.flatnonzero(timber.opening_stock < timber.safety_stock):
        message = msg(
            "The opening stock of {timber}, {stock} m³, is below its safety stock of {safety} m³. "
            "There is a plan only if the rest arrives on the first day.",
            timber=quoted(names[i]), stock=figure(timber.opening_stock[i]),
            safety=figure(timber.safety_stock[i]),
        )  # fmt: skip
        rows.warn(i, "opening_stock", message)
    return timber


def read_regions(context: Context) -> Regions:
    rows, names = context.listing("regions", may_be_empty=True)
    return Regions(names, whole(rows.numbers("delivery_days")), whole(rows.numbers("max_delay_days")))


def read_norms(context: Context, products: Rows, timbers: int) -> Floats:  # [l, k, d]
    rows, days = context.rows("norms"), context.horizon.days
    if context.dated:
        late = context.days(rows, "from_date") >= days
        rows.leave_out(
            late, "from_date", msg("the plan ends on {last}.", last=context.horizon.date(days - 1))
        )
    rows.check()
    product = context.refer(rows, "product")
    # An undated row is the oldest, so a row dated before the start replaces it.
    start = np.where(rows.given("from_date"), context.days(rows, "from_date"), -np.inf)
    rows.unique(
        ((k, day) if k >= 0 and not np.isnan(day) else None for k, day in zip(product, start, strict=True)),
        "product",
    )
    figures = np.zeros((len(rows), timbers))
    for timber, column in rows.item_columns(context.names["timber"], SHEETS["timber"].name).items():
        figures[:, timber] = rows.numbers(column)
    norms = np.zeros((timbers, len(products), days))
    for i in np.argsort(start):
        if product[i] >= 0 and start[i] < days:
            norms[:, product[i], int(max(start[i], 0)) :] = figures[i][:, None]
    if rows.clean and context.dated:
        _warn_of_missing_norms(context, rows, products, norms)
    return norms


def _warn_of_missing_norms(context: Context, rows: Rows, products: Rows, norms: Floats) -> None:
    if not (products.clean and len(norms)):
        return
    free = norms.sum(axis=0) == 0  # [k, d]
    for k in np.flatnonzero(free.any(axis=1)):
        name = quoted(products.values("product")[k])
        message = msg(
            "{product} has no norms, so it would be made without timber. Give them on the Norms sheet.",
            product=name,
        )
        if not free[k].all():
            message = msg(
                "{product} has no norms on {date}, so it would then be made without timber. "
                "Give them on the Norms sheet.",
                product=name,
                date=context.horizon.date(free[k].argmax()),
            )
        products.warn(k, "product", message)
    for timber in np.flatnonzero(~(norms > 0).any(axis=(1, 2))) if not free.all() else ():
        message = msg(
            "No product uses {timber}. If one should, give its norm in a column of that name.",
            timber=quoted((context.names["timber"] or ())[timber]),
        )
        rows.warn(None, None, message)


def read_lots(context: Context, regions: Regions) -> Lots:
    rows = context.rows("lots")
    context.keep_dated(rows, "date", 0, context.horizon.days)
    rows.check()
    names = rows.values("lot")
    rows.unique((name and fold(name) for name in names), "lot")
    day, region = whole(context.days(rows, "date")), context.refer(rows, "region")
    lots = Lots(
        names=tuple(name or "" for name in names),
        day=day,
        arrival=day + np.append(regions.delivery_days, 0)[region],  # the extra one is for an unknown region
        region=region,
        timber=context.refer(rows, "timber"),
        volume=rows.numbers("volume"),
        price=rows.numbers("price"),
        whole=np.array([value is True for value in rows.values("whole")], dtype=bool),
    )
    for timber in np.unique(lots.timber):
        prices = np.where(lots.timber == timber, lots.price, 0)
        usual = usual_price(prices if np.count_nonzero(prices) > 2 else lots.price)
        for i in far_off(prices, usual):
            rows.warn(i, "price", suspect_price(prices[i], usual))
    for free in np.flatnonzero(lots.price == 0):
        rows.warn(free, "price", msg("The price is 0, so this lot would be free. Check it."))
    return lots


def read_in_transit(context: Context, timbers: int) -> Floats:  # [l, t]
    rows, days = context.rows("in_transit"), context.horizon.stock_days
    context.keep_dated(rows, "date", 0, days)
    rows.check()
    timber, day = context.refer(rows, "timber"), context.days(rows, "date")
    sound = (timber >= 0) & within(day, days)
    arrivals = np.zeros((timbers, days))
    np.add.at(arrivals, (timber[sound], whole(day[sound])), rows.numbers("volume")[sound])
    return arrivals
