"""The Orders and Payments sheets."""

from __future__ import annotations

import numpy as np

from solver.language import msg
from solver.model.case import FRACTION_TOLERANCE, Floats, Network, Orders, Products
from solver.workbook.formats.cells import figure
from solver.workbook.text.names import fold
from solver.workbook.validate.context import Context, whole, within
from solver.workbook.validate.network import refer_to_retailers
from solver.workbook.validate.products import far_off, suspect_price
from solver.workbook.validate.rows import Rows


def read_orders(context: Context, network: Network, products: Products, whole_units: bool) -> Orders:
    rows, horizon = context.rows("orders"), context.horizon
    if context.dated:
        first, due = _window(context, rows)
        reason = msg("an order due before the start can't be delivered. Move its Date if it is still open.")
        rows.leave_out((due < 0) & (first <= due), "date", reason, suspect=True)
        first, due = _window(context, rows)
        reason = msg("the plan ends on {last}.", last=horizon.date(horizon.days - 1))
        rows.leave_out((first >= horizon.days) & (first <= due), "date", reason)
    rows.check()
    rows.warn_of_zeros("quantity")
    names = rows.values("order")
    rows.unique((name and fold(name) for name in names), "order")
    first, due = _window(context, rows)
    for i in np.flatnonzero(first > due):
        message = msg(
            "From date, {first}, is after the order's Date, {due}. Correct one of them.",
            first=rows.values("from_date")[i], due=rows.values("date")[i],
        )  # fmt: skip
        rows.error(i, "from_date", message)
    orders = Orders(
        names=tuple(name or "" for name in names),
        first_day=np.maximum(whole(first), 0),
        due_day=whole(due),
        retailer=refer_to_retailers(context, rows, network),
        product=context.refer(rows, "product"),
        quantity=rows.numbers("quantity"),
        price=rows.numbers("price"),
        penalty=rows.numbers("penalty"),
    )
    is_part = np.abs(orders.quantity - orders.quantity.round()) > FRACTION_TOLERANCE
    for i in np.flatnonzero(is_part & orders.binding(horizon) & whole_units):
        message = msg(
            "The order must be delivered in full, but {quantity} is not a whole number of units. Round it, "
            "give it a Penalty, or set Whole units to no.",
            quantity=figure(orders.quantity[i]),
        )
        rows.error(i, "quantity", message)
    usual = np.append(products.current_price * products.priced, 0)[orders.product]  # and an unknown product
    for far in far_off(orders.price, usual):
        rows.warn(far, "price", suspect_price(orders.price[far], usual[far]))
    return orders


def _window(context: Context, rows: Rows) -> tuple[Floats, Floats]:
    due = context.days(rows, "date")
    return np.where(rows.given("from_date"), context.days(rows, "from_date"), due), due


def read_payments(context: Context) -> Floats:  # [d]
    rows, days = context.rows("payments"), context.horizon.days
    if context.dated:
        reason = msg(
            "a payment before the start belongs in Opening cash. Move its Date if it is still to come."
        )
        rows.leave_out(context.days(rows, "date") < 0, "date", reason, suspect=True)
    context.keep_dated(rows, "date", 0, days)
    rows.check()
    rows.warn_of_zeros("amount")
    day, payments = context.days(rows, "date"), np.zeros(days)
    sound = within(day, days)
    np.add.at(payments, whole(day[sound]), rows.numbers("amount")[sound])
    return payments
