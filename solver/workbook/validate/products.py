"""The Products and Price history sheets."""

from __future__ import annotations

import numpy as np

from solver.language import Message, msg
from solver.model.case import CENT, WEEK, Flags, Floats, Products
from solver.workbook.formats.cells import figure, listed, quoted
from solver.workbook.schema.fields import SMALLEST_PRICE
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.validate.context import Context, below, within
from solver.workbook.validate.rows import Rows

# A slip of units is a factor of 1,000; prices that belong together stay well within this one.
FAR_OFF = 200


def read_products(context: Context) -> Products:
    rows, names = context.listing("products", optional=() if context.tables["demand"].rows else ("price",))
    priced = rows.given("price")

    def if_priced(key: str, otherwise: float) -> Floats:
        return np.where(priced, rows.numbers(key), otherwise)

    price = if_priced("price", 1.0)
    current = np.where(rows.given("current_price"), if_priced("current_price", 1.0), price)
    opening, most, closing = _stocks(rows)
    ends = np.array([_unsigned(rows, "elasticity_low"), _unsigned(rows, "elasticity_high")])
    low, high = np.where(rows.numbers("elasticity_low") < 0, np.sort(ends, axis=0), ends)
    products = Products(
        names=names,
        list_price=price,
        current_price=current,
        min_price=if_priced("min_price", 1.0),
        max_price=if_priced("max_price", 1.0),
        elasticity=np.where(priced, _unsigned(rows, "elasticity"), 0.0),
        rise_elasticity=_unsigned(rows, "rise_elasticity"),
        cut_elasticity=_unsigned(rows, "cut_elasticity"),
        unit_cost=rows.numbers("unit_cost"),
        history=_history(context, names, current, priced),
        units=tuple(unit or "" for unit in rows.values("unit")),
        priced=priced,
        price_step=if_priced("price_step", CENT),
        opening_stock=opening,
        max_stock=most,
        closing_stock=closing,
        holding_cost=rows.numbers("holding_cost"),
        gate_price=rows.numbers("gate_price"),
        elasticity_low=np.where(priced, low, np.nan),
        elasticity_high=np.where(priced, high, np.nan),
        elasticity_given=rows.given("elasticity"),
    )
    _check_limits(rows, products)
    _check_elasticity_range(rows, products)
    _warn_of_prices(rows, products)
    return products


def _unsigned(rows: Rows, key: str) -> Floats:
    """Economists write an elasticity with a minus sign."""
    values = rows.numbers(key)
    if len(negative := np.flatnonzero(values < 0)):
        message = msg(
            "{value} is read as {size}, and so on down the column: demand falls as the price rises.",
            value=figure(values[negative[0]]), size=figure(-values[negative[0]]),
        )  # fmt: skip
        rows.note(negative[0], key, message)
    return np.abs(values)


def _stocks(rows: Rows) -> tuple[Floats, Floats, Floats]:
    """The opening, the most and the closing stock of each product."""
    opening = rows.numbers("opening_stock")
    unsaid = np.where(rows.given("opening_stock"), np.inf, 0.0)
    most = np.where(rows.given("max_stock"), rows.numbers("max_stock"), unsaid)
    closing = np.where(rows.given("closing_stock"), rows.numbers("closing_stock"), np.minimum(opening, most))
    for k in np.flatnonzero(closing > most):
        message = msg(
            "A Closing stock needs a store, and this product has none. Fill in its Opening stock, even if it "
            "is 0, or its Max stock."
        )
        if rows.given("max_stock")[k]:
            message = below(rows.column("max_stock"), most[k], rows.column("closing_stock"), closing[k])
        rows.error(k, "closing_stock", message)
    return opening, most, closing


def _check_elasticity_range(rows: Rows, products: Products) -> None:
    low, high, usual = products.elasticity_low, products.elasticity_high, products.elasticity
    for k in np.flatnonzero(high < low):
        message = below(rows.column("elasticity_high"), high[k], rows.column("elasticity_low"), low[k])
        rows.error(k, "elasticity_high", message)
    for k in np.flatnonzero(((usual < low) | (usual > high)) & ~(high < low)):
        message = msg(
            "The Elasticity of {product}, {value}, lies outside its range from low to high. "
            "Correct it, or clear the range.",
            product=quoted(products.names[k]), value=figure(usual[k]),
        )  # fmt: skip
        rows.warn(k, "elasticity", message)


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
    # A by-product may well be worth next to nothing.
    price = np.where(products.priced & ~products.at_gate, products.list_price, 0.0)
    usual = usual_price(price)
    for k in far_off(price, usual):
        rows.warn(k, "price", suspect_price(price[k], usual))
    for k in far_off(products.current_price, price):
        rows.warn(k, "current_price", suspect_price(products.current_price[k], price[k]))
    for k in np.flatnonzero(products.priced & (products.unit_cost > products.current_price)).tolist():
        message = msg(
            "{product} costs {cost} a unit to make, more than its price of {price}. Check both figures.",
            product=quoted(products.names[k]), cost=figure(products.unit_cost[k]),
            price=figure(products.current_price[k]),
        )  # fmt: skip
        rows.warn(k, "unit_cost", message)


def _history(context: Context, names: tuple[str, ...], current: Floats, priced: Flags) -> Floats:  # [k, 7]
    rows = context.rows("price_history")
    context.keep_dated(rows, "date", -WEEK, 0)
    rows.check()
    rows.unique(rows.values("date"), "date")
    history = np.full((len(names), WEEK), np.nan)
    days = context.days(rows, "date") + WEEK
    for k, column in rows.item_columns(context.names["products"], SHEETS["products"].name).items():
        prices = rows.numbers(column) if priced[k] else np.ones(len(rows))
        history[k, days[within(days, WEEK)].astype(int)] = prices[within(days, WEEK)]
        for i in far_off(prices, current[k]):
            rows.warn(i, column, suspect_price(prices[i], current[k]))
    history[~priced] = 1.0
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
