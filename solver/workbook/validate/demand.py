"""The Demand sheet."""

from __future__ import annotations

import math

import numpy as np

from solver.language import msg
from solver.model.case import WEEK, Floats, Network, Products
from solver.workbook.formats.cells import figure, quoted
from solver.workbook.size_limits import MAX_DEMAND_CELLS
from solver.workbook.validate.cell_rules import over_limit
from solver.workbook.validate.context import Context, whole, within
from solver.workbook.validate.network import refer_to_retailers
from solver.workbook.validate.rows import Rows


def read_demand(context: Context, network: Network, products: Products) -> Floats:  # [j, k, w]
    sold_otherwise = bool(context.tables["orders"].rows) or bool(products.at_gate.any())
    rows, horizon = context.rows("demand", may_be_absent=sold_otherwise), context.horizon
    shape = (len(network.retailers), len(products.names), horizon.weeks)
    if math.prod(shape) > MAX_DEMAND_CELLS:
        message = msg(
            "Retailers × products × weeks is {retailers} × {products} × {weeks} = {count:,}, over the limit "
            "of {limit:,}. Shorten the plan, or merge some retailers or products.",
            retailers=shape[0], products=shape[1], weeks=shape[2], count=math.prod(shape),
            limit=MAX_DEMAND_CELLS,
        )  # fmt: skip
        raise over_limit(rows.table, message)
    # A row with a week of the plan stays whatever its date, to be refused if the two disagree.
    context.keep_dated(rows, "date", 0, horizon.days, among=~within(rows.numbers("week") - 1, horizon.weeks))
    _warn_of_calendar_weeks(context, rows)
    context.keep_weeks(rows, among=~rows.given("date"))
    rows.check()
    week, retailer = _weeks(context, rows), refer_to_retailers(context, rows, network)
    product = context.refer(rows, "product")
    sound = within(week, horizon.weeks) & (retailer >= 0) & (product >= 0)
    demand = np.zeros(shape)
    np.add.at(demand, (retailer[sound], product[sound], whole(week[sound])), rows.numbers("demand")[sound])
    for k in np.flatnonzero(~products.priced & demand.any(axis=(0, 2))):
        message = msg(
            "Price is blank, but {product} has Demand. Fill in the price at which that demand holds.",
            product=quoted(products.names[k]),
        )
        context.read["products"].error(k, "price", message)
    return demand


def _warn_of_calendar_weeks(context: Context, rows: Rows) -> None:
    weeks = rows.numbers("week")[~rows.given("date")]
    if context.dated and len(weeks) and 1 < weeks.min() <= context.horizon.weeks < weeks.max():
        message = msg(
            "The weeks run from {first} to {last}, but the plan's week 1 begins on {start}. "
            "If these are calendar weeks, renumber them from 1.",
            first=figure(weeks.min()), last=figure(weeks.max()), start=context.horizon.date(0),
        )  # fmt: skip
        rows.warn(None, "week", message)


def _weeks(context: Context, rows: Rows) -> Floats:
    by_number, by_date = rows.numbers("week") - 1, context.days(rows, "date") // WEEK
    neither = np.flatnonzero(~rows.given("week") & ~rows.given("date"))
    message = msg("Neither a week nor a date is given. Fill in one of them.")
    if len(neither) == len(rows) > 1:
        rows.error(None, None, message)
    else:
        for i in neither:
            rows.error(i, "week" if rows.table.address(None, 0) or not rows.table.title else "date", message)
    for i in np.flatnonzero(np.abs(by_number - by_date) > 0) if context.dated else ():
        message = msg(
            "{date} is in week {week} of the plan, not in week {given}. Correct or clear one of the two.",
            date=rows.values("date")[i], week=int(by_date[i]) + 1, given=int(by_number[i]) + 1,
        )  # fmt: skip
        if by_date[i] < 0:
            message = msg(
                "{date} is before the start, not in week {given}. Correct or clear one of the two.",
                **message.values,
            )
        rows.error(i, "week", message)
    return np.where(np.isnan(by_number), by_date, by_number)
