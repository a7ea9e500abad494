"""The Products and Price history sheets."""

from __future__ import annotations

import numpy as np

from solver.language import Message, msg
from solver.model.case import WEEK, Floats, Products
from solver.workbook.formats.cells import figure, listed, quoted
from solver.workbook.schema.fields import SMALLEST_PRICE
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.validate.context import Context, below, within
from solver.workbook.validate.rows import Rows

# A slip of units is a factor of 1,000; prices that belong together stay well within this one.
FAR_OFF = 200


def read_products(context: Context) -> tuple[Rows, Products]:
    rows, names = context.listing("products")
    price = rows.numbers("price")
    current = np.where(rows.given("current_price"), rows.numbers("current_price"), price)
    products = Products(
        names=names,
        list_price=price,
        current_price=current,
        min_price=rows.numbers("min_price"),
        max_price=rows.numbers("max_price"),
        elasticity=rows.numbers("elasticity"),
        rise_elasticity=rows.numbers("rise_elasticity"),
        cut_elasticity=rows.numbers("cut_elasticity"),
        unit_cost=rows.numbers("unit_cost"),
        history=_history(context, names, current),
    )
    _check_limits(rows, products)
    _warn_of_prices(rows, products)
    _warn_of_runaways(context, rows, products)
    return rows, products


def far_off(prices: Floats, usual: Floats | float) -> list[int]:
    """Where a price is hundreds of times above or below the usual one. Zeros and nans are not."""
    found = (prices > 0) & (np.asarray(usual) > 0) & ((prices > usual * FAR_OFF) | (prices * FAR_OFF < usual))
    return [int(i) for i in np.flatnonzero(found)]


def usual_price(prices: Floats) -> float:
    """The median; of two middle prices the lower, so that it is a price that occurs."""
    known = np.sort(prices[prices > 0])
    return float(known[(len(known) - 1) // 2]) if len(known) else 0.0


def suspect_price(price: float, usual: float) -> Message:
    return msg(
        "The price {price} is off from its neighbours, which are near {usual}, by a factor of {times:,.0f}. "
        "Check its units.",
        price=figure(price),
        times=max(price / usual, usual / price),
        usual=figure(usual),
    )


def _check_limits(rows: Rows, products: Products) -> None:
    sheet, low, high, current = (
        rows.table.sheet,
        products.min_price,
        products.max_price,
        products.current_price,
    )
    column = {column.key: column for column in sheet.columns}
    keys = np.where(rows.given("current_price"), "current_price", "price").tolist()
    for k, key in enumerate(keys):
        # A plan's own price may be a kopeck past a limit, and the next input starts from it.
        if high[k] < low[k]:
            rows.error(k, "max_price", below(column["max_price"], high[k], column["min_price"], low[k]))
        elif current[k] < low[k] - SMALLEST_PRICE:
            rows.error(k, key, below(column[key], current[k], column["min_price"], low[k]))
        elif current[k] > high[k] + SMALLEST_PRICE:
            rows.error(k, "max_price", below(column["max_price"], high[k], column[key], current[k]))


def _warn_of_prices(rows: Rows, products: Products) -> None:
    price, usual = products.list_price, usual_price(products.list_price)
    for k in far_off(price, usual):
        rows.warn(k, "price", suspect_price(price[k], usual))
    for k in far_off(products.current_price, price):
        rows.warn(k, "current_price", suspect_price(products.current_price[k], price[k]))
    for k in np.flatnonzero(products.unit_cost > products.current_price).tolist():
        message = msg(
            "{product} costs {cost} a unit to make, more than its price of {price}. Check both figures.",
            product=quoted(products.names[k]), cost=figure(products.unit_cost[k]),
            price=figure(products.current_price[k]),
        )  # fmt: skip
        rows.warn(k, "unit_cost", message)


def _warn_of_runaways(context: Context, rows: Rows, products: Products) -> None:
    """At an elasticity of 1 or less, every rise earns more."""
    settings = context.settings
    if not settings["max_price_change"] or (
        context.dated and (settings["fixed_price_days"] or 0) >= context.horizon.days
    ):
        return
    for k in np.flatnonzero(np.isinf(products.max_price) & (products.elasticity <= 1)):
        message = msg(
            "Nothing holds back the price of {product}, so the plan may raise it every day. "
            "Give it a Max price, or an Elasticity above 1.",
            product=quoted(products.names[k]),
        )
        rows.warn(
            k,
            "max_price" if rows.table.address(0, rows.table.sheet.index("max_price")) else "product",
            message,
        )


def _history(context: Context, names: tuple[str, ...], current: Floats) -> Floats:  # [k, 7]
    rows = context.rows("price_history")
    context.keep_dated(rows, "date", -WEEK, 0)
    rows.check()
    rows.unique(rows.values("date"), "date")
    history = np.full((len(names), WEEK), np.nan)
    days = context.days(rows, "date") + WEEK
    for k, column in rows.item_columns(context.names["products"], SHEETS["products"].name).items():
        prices = rows.numbers(column)
        history[k, days[within(days, WEEK)].astype(int)] = prices[within(days, WEEK)]
        for i in far_off(prices, current[k]):
            rows.warn(i, column, suspect_price(prices[i], current[k]))
    gaps = np.isnan(history)
    if len(rows) and rows.clean and context.dated and gaps.any():
        message = msg(
            "The history of the seven days before the start has gaps, in which the current price is used: "
            "{products}. The first is on {date}.",
            products=listed(name for name, gap in zip(names, gaps.any(axis=1), strict=True) if gap),
            date=context.horizon.date(gaps.any(axis=0).argmax() - WEEK),
        )
        rows.warn(None, None, message)
    return np.where(gaps, current[:, None], history)
