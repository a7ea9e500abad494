"""Warnings of a sound input that would give a plan nobody wants."""

from __future__ import annotations

import datetime as dt

import numpy as np

from solver.language import msg
from solver.model.case import WEEK, Case, Floats, PriceList
from solver.workbook.findings import Severity
from solver.workbook.formats.cells import figure, listed, quoted
from solver.workbook.validate.context import Context

_DEEPEST_CHAIN = 10  # of recipes that use what others give


def warn_of_outlook(context: Context, case: Case) -> None:
    _warn_of_runaways(context, case)
    _warn_of_coarse_steps(context, case)
    _warn_of_idle_terms(context, case)
    _warn_of_low_yard(context, case)
    _warn_of_empty_weeks(context, case)
    _warn_of_short_offer(context, case)
    _warn_of_open_tail(context, case)


def _warn_of_runaways(context: Context, case: Case) -> None:
    """At an elasticity of 1 or less, every rise earns more."""
    products, rows = case.products, context.read["products"]
    if not (case.price_change_limit and case.price_change_days.any()):
        return
    unheld = np.isinf(products.max_price) & (products.elasticity <= 1) & case.demand.any(axis=(0, 2))
    key = "max_price" if rows.table.address(0, rows.table.sheet.index("max_price")) else "product"
    for k in np.flatnonzero(unheld):
        message = msg(
            "Nothing holds back the price of {product}, so the plan may raise it every day. "
            "Give it a Max price, or an Elasticity above 1.",
            product=quoted(products.names[k]),
        )
        rows.warn(k, key, message)


def _warn_of_coarse_steps(context: Context, case: Case) -> None:
    products, rows = case.products, context.read["products"]
    price, step = products.current_price, products.price_step
    low = np.maximum(price * (1 - case.price_change_limit), products.min_price)
    high = np.minimum(price * (1 + case.price_change_limit), products.max_price)
    above, below = (np.floor(price / step + 1e-9) + 1) * step, (np.ceil(price / step - 1e-9) - 1) * step
    stuck = (above > high + 1e-6) & (below < low - 1e-6) & (low < high) & rows.given("price_step")
    for k in np.flatnonzero(stuck).tolist():
        message = msg(
            "The price of {product} can never move: one change may take it only from {low:,.2f} to "
            "{high:,.2f}, and no other multiple of {step} lies there. Make the step finer, or allow a "
            "larger change.",
            product=quoted(products.names[k]), low=low[k], high=high[k], step=figure(step[k]),
        )  # fmt: skip
        rows.warn(k, "price_step", message)


def _warn_of_idle_terms(context: Context, case: Case) -> None:
    if case.price_list is PriceList.DAILY and context.tables.setting("max_list_change") is not None:
        message = msg("Max list change does nothing with daily prices. Set Price list to weekly or monthly.")
        context.say(Severity.WARNING, "max_list_change", message)
    if case.interest_rate and not case.credit_limit and case.opening_cash >= 0:
        message = msg("Interest rate does nothing, since the mill can't borrow. Give a Credit limit.")
        context.say(Severity.WARNING, "interest_rate", message)
    rows = context.read["products"]
    unsaid = ~rows.given("opening_stock") & ~rows.given("max_stock")
    for k in np.flatnonzero((case.products.holding_cost > 0) & unsaid):
        message = msg(
            "Holding cost does nothing, since {product} can't be kept. Fill in its Opening stock, even if it "
            "is 0, or its Max stock.",
            product=quoted(case.products.names[k]),
        )
        rows.warn(k, "holding_cost", message)


def _warn_of_low_yard(context: Context, case: Case) -> None:
    timber = case.timber
    for at in np.flatnonzero(timber.opening_stock + case.in_transit[:, 0] < timber.safety_stock - 1e-9):
        message = msg(
            "The opening stock of {timber}, {stock} m³, is below its safety stock of {safety} m³. "
            "There is a plan only if the rest arrives on the first day.",
            timber=quoted(timber.names[at]), stock=figure(timber.opening_stock[at]),
            safety=figure(timber.safety_stock[at]),
        )  # fmt: skip
        context.read["timber"].warn(at, "opening_stock", message)


def _warn_of_empty_weeks(context: Context, case: Case) -> None:
    empty = np.flatnonzero(~case.demand.any(axis=(0, 1)))
    if 0 < len(empty) < case.horizon.weeks:
        message = msg(
            "There is no demand in {count} of the plan's {weeks} weeks ({empty}), the first from {date}. "
            "Add the missing rows, or end the plan sooner.",
            count=len(empty), weeks=case.horizon.weeks, empty=listed(empty + 1),
            date=case.horizon.date(empty[0] * WEEK),
        )  # fmt: skip
        context.read["demand"].warn(None, None, message)


def _warn_of_short_offer(context: Context, case: Case) -> None:
    horizon, rows = case.horizon, context.read["lots"]
    if not len(rows):
        return
    place = rows.table.sheet.index("date")
    last = max(date for row in rows.table.rows if isinstance(date := row[place], dt.date))
    # A weekly auction leaves a week's gap, and the very last lots would come too late anyway.
    if (left := horizon.days - 1 - horizon.day(last)) > WEEK + case.regions.delivery_days.min():
        message = msg(
            "The last lot is offered on {date}, {days} {days:day|days} before the plan ends, so the mill may "
            "stand idle for want of timber. Add the lots that you expect, or let Forecast make them.",
            date=last, days=left,
        )  # fmt: skip
        rows.warn(None, None, message)


def _warn_of_open_tail(context: Context, case: Case) -> None:
    """A tail that follows the plan needs no timber if the last week makes nothing."""
    blank = np.flatnonzero(np.isnan(case.timber.tail_use) & case.norms.any(axis=(1, 2)))
    if not (case.horizon.tail_days and len(blank)):
        return
    use = {at: float(f"{each:.2g}") for at, each in zip(blank.tolist(), _daily_use(case)[blank], strict=True)}
    each, *others = (
        msg("{timber} {use}", timber=quoted(case.timber.names[at]), use=figure(use[at])) for at in use
    )
    for other in others:
        each = msg("{first}; {rest}", first=each, rest=other)
    message = msg(
        "With Tail days and a blank Tail use, the plan may shut the mill in its last week, so as to need no "
        "timber for the tail. Fill in Tail use, or give a Closing stock in place of Tail days. "
        "A fair figure, in m³ a day: {figures}.",
        figures=each,
    )
    context.read["timber"].propose("tail_use", use, message, msg("Fill in Tail use"))


def _daily_use(case: Case) -> Floats:  # [l]
    """Roughly the timber that a day's sales take, as far as the mill and the supply allow."""
    recipes, horizon = case.recipes, case.horizon
    sales = case.demand.sum(axis=(0, 2))
    np.add.at(sales, case.orders.product, case.orders.quantity)
    source, best = recipes.gives.argmax(axis=1), recipes.gives.max(axis=1)  # [k] its most fruitful recipe
    runs = np.zeros(len(recipes.names))
    for _ in range(_DEEPEST_CHAIN):
        np.maximum.at(runs, source, (sales + recipes.uses @ runs) / np.where(best > 0, best, np.inf))
    needs = np.append(recipes.hours @ runs, recipes.output @ runs)
    limits = np.append(case.machines.capacity.sum(axis=1), case.daily_capacity.sum())
    use = case.norms[:, :, -1] @ runs / horizon.days * _share(limits, needs)
    offered = np.bincount(case.lots.timber, case.lots.volume * case.arrives_in_time, len(use))
    supply = case.timber.opening_stock - case.timber.safety_stock + case.in_transit.sum(axis=1) + offered
    use = np.clip(supply / horizon.stock_days, 0, use)
    # Nothing is bought in the tail, so its timber has to fit in the yard.
    room = max(case.warehouse_capacity[horizon.days - 1] - case.timber.safety_stock.sum(), 0)
    return use * _share(np.array([room]), np.array([use.sum() * horizon.tail_days]))


def _share(limits: Floats, needs: Floats) -> float:
    """How much of all the needs the limits allow."""
    return float(np.min(limits[needs > 0] / needs[needs > 0], initial=1.0))
