"""The rules about making, keeping, shipping and selling products."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solver.language import Message, msg
from solver.model.accounts import Accounts
from solver.model.case import FRACTION_TOLERANCE, Case, Floats
from solver.model.plan import Plan


def tolerance(case: Case) -> float:
    """On a quantity that is whole if the case's units are."""
    return 0.0 if case.whole_units else FRACTION_TOLERANCE


def _amount(units: float) -> Message:
    """Decimals only where there are any."""
    return msg("{units:,.12g}", units=round(float(units), 3))


def whole_units(case: Case, plan: Plan, _: Accounts) -> Iterator[Message]:
    if case.whole_units:
        for what in _improper(case, plan):
            yield msg("Whole units: {what}; it must be a whole number, 0 or more.", what=what)


def quantities(case: Case, plan: Plan, _: Accounts) -> Iterator[Message]:
    if not case.whole_units:
        for what in _improper(case, plan):
            yield msg("Quantities: {what}; it must be 0 or more.", what=what)


def _improper(case: Case, plan: Plan) -> Iterator[Message]:
    def wrong(units: Floats) -> np.ndarray:
        broken = case.whole_units & (units != np.round(units))
        return np.argwhere(~np.isfinite(units) | (units < -tolerance(case)) | broken)

    products, shipments = case.products.names, plan.shipments
    for r, d in wrong(plan.runs):
        run = {"units": plan.runs[r, d], "name": case.recipes.names[r], "date": case.horizon.date(d)}
        if case.recipes.listed:
            yield msg("{units:,.3f} runs of {name} on {date}", **run)
        else:
            yield msg("{units:,.3f} of {name} made on {date}", **run)
    for j, k, w in wrong(plan.sales):
        yield msg(
            "{units:,.3f} of {product} sold to {retailer} in week {week}",
            units=plan.sales[j, k, w], product=products[k], retailer=case.network.retailer_names[j],
            week=w + 1,
        )  # fmt: skip
    for o, w in wrong(plan.deliveries):
        yield msg(
            "{units:,.3f} delivered to order {order} in week {week}",
            units=plan.deliveries[o, w], order=case.orders.names[o], week=w + 1,
        )  # fmt: skip
    for k, w in wrong(plan.gate_sales):
        yield msg(
            "{units:,.3f} of {product} sold at the gate in week {week}",
            units=plan.gate_sales[k, w], product=products[k], week=w + 1,
        )  # fmt: skip
    for (s,) in wrong(shipments.units):
        yield msg(
            "{units:,.3f} of {product} sent over {route} in week {week}",
            units=shipments.units[s], product=products[shipments.product[s]],
            route=case.network.route_name(shipments.route[s]), week=shipments.week[s] + 1,
        )  # fmt: skip


def daily_capacity(case: Case, _: Plan, accounts: Accounts) -> Iterator[Message]:
    made, allowed = (
        accounts.production.sum(axis=0),
        FRACTION_TOLERANCE if case.recipes.listed else tolerance(case),
    )
    for d in np.flatnonzero(made > case.daily_capacity + allowed):
        yield msg(
            "Daily capacity: {made} made on {date}, above the capacity of {capacity}.",
            made=_amount(made[d]), date=case.horizon.date(d), capacity=_amount(case.daily_capacity[d]),
        )  # fmt: skip


def machines(case: Case, _: Plan, accounts: Accounts) -> Iterator[Message]:
    used, capacity = accounts.machine_use, case.machines.capacity
    for m, d in np.argwhere(used > capacity + FRACTION_TOLERANCE):
        yield msg(
            "Machines: {machine} works {used} on {date}, above its capacity of {capacity}.",
            machine=case.machines.names[m], used=_amount(used[m, d]), date=case.horizon.date(d),
            capacity=_amount(capacity[m, d]),
        )  # fmt: skip


def made_is_sold(case: Case, plan: Plan, accounts: Accounts) -> Iterator[Message]:
    made, sold = case.horizon.week_sum(accounts.production), plan.sales.sum(axis=0)
    for k, w in np.argwhere(case.made_is_sold & ~(np.abs(made - sold) <= tolerance(case))):
        yield msg(
            "Made is sold: {made} of {product} made in week {week}, but {sold} sold.",
            made=_amount(made[k, w]), product=case.products.names[k], week=w + 1, sold=_amount(sold[k, w]),
        )  # fmt: skip


def product_stock(case: Case, _: Plan, accounts: Accounts) -> Iterator[Message]:
    if case.made_is_sold:
        return
    stock, most = accounts.product_stock, case.products.max_stock
    for k, w in np.argwhere(stock < -FRACTION_TOLERANCE):
        yield msg(
            "Product stock: by the end of week {week}, {short} more of {product} has left than there was.",
            week=w + 1, short=_amount(-stock[k, w]), product=case.products.names[k],
        )  # fmt: skip
    for k, w in np.argwhere(stock > most[:, None] + FRACTION_TOLERANCE):
        yield msg(
            "Product stock: week {week} ends with {stock} of {product}, above its Max stock of {most}.",
            week=w + 1, stock=_amount(stock[k, w]), product=case.products.names[k], most=_amount(most[k]),
        )  # fmt: skip


def product_on_hand(case: Case, _: Plan, accounts: Accounts) -> Iterator[Message]:
    short = (accounts.on_hand < -FRACTION_TOLERANCE) & (accounts.product_use > 0)
    for k, d in np.argwhere(short):
        yield msg(
            "Product on hand: the runs up to {date} use {short} more of {product} than there is.",
            date=case.horizon.date(d), short=_amount(-accounts.on_hand[k, d]), product=case.products.names[k],
        )  # fmt: skip


def closing_stock(case: Case, _: Plan, accounts: Accounts) -> Iterator[Message]:
    for names, wanted, stock in (
        (case.timber.names, case.timber.closing_stock, accounts.stock[:, case.horizon.days - 1]),
        (case.products.names, case.products.closing_stock, accounts.product_stock[:, -1]),
    ):
        for item in np.flatnonzero((wanted > 0) & (stock < wanted - FRACTION_TOLERANCE)):
            yield msg(
                "Closing stock: the plan ends with {stock} of {item}, below {wanted}.",
                stock=_amount(stock[item]), item=names[item], wanted=_amount(wanted[item]),
            )  # fmt: skip


def gate_sales(case: Case, plan: Plan, _: Accounts) -> Iterator[Message]:
    for k, w in np.argwhere((plan.gate_sales > tolerance(case)) & ~case.products.at_gate[:, None]):
        yield msg(
            "Gate sales: {units} of {product} sold at the gate in week {week}, but it has no Gate price.",
            units=_amount(plan.gate_sales[k, w]), product=case.products.names[k], week=w + 1,
        )  # fmt: skip


def orders(case: Case, plan: Plan, _: Accounts) -> Iterator[Message]:
    book, horizon, delivered = case.orders, case.horizon, plan.deliveries.sum(axis=1)
    for o, w in np.argwhere((plan.deliveries > tolerance(case)) & ~book.open_in(horizon)):
        yield msg(
            "Orders: {order} gets {units} in week {week}, but runs from {first} to {last}.",
            order=book.names[o], units=_amount(plan.deliveries[o, w]), week=w + 1,
            first=horizon.date(book.first_day[o]), last=horizon.date(book.due_day[o]),
        )  # fmt: skip
    over = delivered - book.quantity
    for o in np.flatnonzero(np.where(book.binding(horizon), np.abs(over), over) > FRACTION_TOLERANCE):
        yield msg(
            "Orders: {order} gets {units} in all, but is for {quantity}.",
            order=book.names[o], units=_amount(delivered[o]), quantity=_amount(book.quantity[o]),
        )  # fmt: skip


def flow_balance(case: Case, plan: Plan, accounts: Accounts) -> Iterator[Message]:
    network, shipments, received = case.network, plan.shipments, plan.sales + accounts.delivered
    surplus = np.zeros((len(network.nodes), *plan.sales.shape[1:]))
    made = case.horizon.week_sum(accounts.production)
    surplus[network.plant] += made if case.made_is_sold else received.sum(axis=0)
    surplus[network.retailers] -= received
    for ends, sign in ((network.destination, 1), (network.origin, -1)):
        np.add.at(surplus, (ends[shipments.route], shipments.product, shipments.week), sign * shipments.units)
    for n, k, w in np.argwhere(~(np.abs(surplus) <= tolerance(case))):
        yield msg(
            "Flow balance: at {node} in week {week}, {product} in and out differ by {units}.",
            node=network.nodes[n], week=w + 1, product=case.products.names[k],
            units=_amount(abs(surplus[n, k, w])),
        )  # fmt: skip


def route_capacity(case: Case, _: Plan, accounts: Accounts) -> Iterator[Message]:
    network = case.network
    for e, w in np.argwhere(accounts.route_units > network.capacity + tolerance(case)):
        yield msg(
            "Route capacity: {route} carries {units} in week {week}, above {capacity}.",
            route=network.route_name(e), units=_amount(accounts.route_units[e, w]), week=w + 1,
            capacity=_amount(network.capacity[e, w]),
        )  # fmt: skip


def demand(case: Case, plan: Plan, accounts: Accounts) -> Iterator[Message]:
    for j, k, w in np.argwhere(plan.sales > accounts.demand + tolerance(case)):
        yield msg(
            "Demand: {sold} of {product} sold to {retailer} in week {week}, "
            "but demand at these prices is {demand}.",
            sold=_amount(plan.sales[j, k, w]), product=case.products.names[k],
            retailer=case.network.retailer_names[j], week=w + 1, demand=_amount(accounts.demand[j, k, w]),
        )  # fmt: skip
