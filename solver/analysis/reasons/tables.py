"""The tables of the reasons analysis."""

from __future__ import annotations

import numpy as np

from solver.analysis.reasons.passed_over import LotReason, volume_left
from solver.analysis.reasons.shadow_prices import CASH_STEP, Worth
from solver.analysis.reasons.unserved import DemandReason, usual_timber_price
from solver.language import msg
from solver.model.case import Case, Floats, Ints
from solver.model.demand import unit_revenue
from solver.model.report import Entry, Figure, Heading, Kind, Table
from solver.model.run import Result

MARGINAL = msg(
    "These are marginal estimates: they hold for small changes, made one at a time. Prices and open "
    "routes stay as planned, while purchases, output and sales adjust, in parts of units and lots. "
    "To judge a large change, make it in the input and run again."
)
_SHEET = msg("Reasons")
_DATE, _REASON = Heading(msg("Date"), Kind.DATE), Heading(msg("Reason"))
_MORE, _LESS = Heading(msg("One more adds"), Kind.MONEY), Heading(msg("One less costs"), Kind.MONEY)


def limits(worth: Worth) -> Table:
    # Cash keeps its worth until the last day on which it runs out, and loses some after each such day.
    cash_binds = np.diff(worth.cash, append=0.0) < -1e-6
    named = (
        (msg("Daily capacity, 1 unit on every working day"), worth.capacity_limit, worth.capacity > 0),
        (msg("Warehouse, 1 m³ on every day"), worth.warehouse_limit, worth.warehouse > 0),
        (msg("Opening cash, {step:,.0f}", step=CASH_STEP), worth.cash_limit, cash_binds),
    )
    rows = [(name, limit.more, limit.less, int(binds.sum())) for name, limit, binds in named]
    columns = (Heading(msg("Limit")), _MORE, _LESS, Heading(msg("Days when more would help"), Kind.WHOLE))
    both_sides = msg(
        "Where the two figures differ, the plan sits just at that limit, often because its prices were "
        "fitted to it; with new prices the worth usually lies between them. A blank means that one less "
        "leaves no plan at these prices and routes."
    )
    note = msg("{first} {second}", first=MARGINAL, second=both_sides)
    return Table(msg("What the limits are worth"), columns, rows, note, _SHEET)


def routes(result: Result, worth: Worth) -> Table:
    network, carried = result.case.network, result.accounts.route_units
    full = (carried > 0) & (carried >= np.floor(network.capacity))
    ranked = sorted(enumerate(worth.route_limits), key=lambda pair: (-pair[1].more, -pair[1].less))
    rows = [
        (
            network.route_name(route), limit.more, limit.less, int((carried[route] > 0).sum()),
            int(full[route].sum()), int(limit.each.argmax()) + 1 if limit.each.any() else None,
            float(limit.each.max()) or None,
        )
        for route, limit in ranked
    ]  # fmt: skip
    columns = (
        Heading(msg("Route")),
        _MORE,
        _LESS,
        Heading(msg("Weeks used"), Kind.WHOLE),
        Heading(msg("Weeks full"), Kind.WHOLE),
        Heading(msg("Best week"), Kind.WHOLE),
        Heading(msg("Worth in that week"), Kind.MONEY),
    )
    note = msg("Marginal estimates for one unit of a route's capacity, in every week that the route is open.")
    return Table(msg("What the routes are worth"), columns, rows, note, _SHEET)


def margins(result: Result, worth: Worth) -> Table:
    case, plan = result.case, result.plan
    units = plan.runs.sum(axis=1)
    # A product that is never made is shown at its mean over all the days.
    weights = np.where(units[:, None] > 0, plan.runs, 1.0)

    def per_unit(daily: Floats) -> Floats:
        return np.average(daily, axis=1, weights=weights)

    price = per_unit(unit_revenue(case, plan.prices))
    timber = per_unit(np.einsum("lkd,l->kd", case.norms, usual_timber_price(result)))
    before_timber = price - case.products.unit_cost - (transport := _transport_per_unit(result))
    margin = before_timber - timber
    at_worth = before_timber - per_unit(worth.charges.timber_for_unit / (1 + worth.charges.cash))
    figures = np.array(
        [units, price, timber, case.products.unit_cost, transport, margin, margin / price, at_worth]
    )
    columns = (
        Heading(msg("Product")),
        Heading(msg("Units made"), Kind.WHOLE),
        Heading(msg("Mean price"), Kind.MONEY),
        Heading(msg("Timber per unit"), Kind.MONEY),
        Heading(msg("Production per unit"), Kind.MONEY),
        Heading(msg("Transport per unit"), Kind.MONEY),
        Heading(msg("Margin per unit"), Kind.MONEY),
        Heading(msg("Margin, % of price"), Kind.SHARE),
        Heading(msg("Margin with timber at its worth"), Kind.MONEY),
    )
    note = msg(
        "Before fixed cost. Timber is counted at the mean price paid for it, and each route's cost is shared "
        "among the units that it carried. The last column is a marginal estimate: it counts timber at what "
        "it is worth to the plan on the day of use."
    )
    rows = [(name, *row) for name, row in zip(case.products.names, figures.T.tolist(), strict=True)]
    return Table(msg("Product margins"), columns, rows, note, _SHEET)


def _transport_per_unit(result: Result) -> Floats:
    """[k]; the mean of all products for one that is never shipped."""
    shipments, accounts = result.plan.shipments, result.accounts
    where = (shipments.route, shipments.week)
    cost = shipments.units * accounts.route_cost[where] / np.maximum(accounts.route_units[where], 1)
    units = result.accounts.production.sum(axis=1)
    own = np.bincount(shipments.product, cost, len(units)) / np.maximum(units, 1)
    return np.where(units > 0, own, cost.sum() / max(units.sum(), 1))


def totals(result: Result, why_unserved: Ints, why_passed_over: Ints) -> Table:
    unserved_units = (result.accounts.demand - result.plan.sales).ravel()
    parts = (
        (msg("Demand unserved, units"), DemandReason, why_unserved.ravel(), unserved_units),
        (msg("Timber passed over, m³"), LotReason, why_passed_over, volume_left(result.case, result.plan)),
    )
    rows: list[tuple[Entry, ...]] = []
    for what, reason, why, amounts in parts:
        total = np.bincount(why, amounts)
        rows += [
            (
                what,
                reason(code).label,
                Figure(float(total[code]), Kind.WHOLE),
                float(total[code] / total.sum()),
            )
            for code in np.argsort(-total, kind="stable").tolist()
            if total[code] > 0
        ]
    columns = (Heading(msg("Item")), _REASON, Heading(msg("Amount")), Heading(msg("Share"), Kind.SHARE))
    note = msg("Each retailer's week and each lot is counted under its main reason.")
    return Table(msg("What was left, and why"), columns, rows, note, _SHEET)


def by_day(case: Case, worth: Worth) -> Table:
    tail = [np.nan] * case.horizon.tail_days
    figures = zip(
        [*worth.capacity.tolist(), *tail],
        worth.warehouse.tolist(),
        [*(worth.cash * CASH_STEP).tolist(), *tail],
        strict=True,
    )
    columns = (
        _DATE,
        Heading(msg("Daily capacity, per unit"), Kind.MONEY),
        Heading(msg("Warehouse, per m³"), Kind.MONEY),
        Heading(msg("Cash, per {step:,.0f}", step=CASH_STEP), Kind.MONEY),
    )
    note = msg(
        "Marginal estimates of the profit from one more unit on each day. Where the warehouse is full for "
        "several days running, the gain needs room on all of them. Cash is lent from that day to the end."
    )
    return Table(
        msg("Limits by day"),
        columns,
        [(case.horizon.date(day), *row) for day, row in enumerate(figures)],
        note,
    )


def timber_prices(case: Case, worth: Worth) -> Table:
    horizon, regions = case.horizon, case.regions
    day, region = np.nonzero(np.arange(horizon.days)[:, None] + regions.delivery_days < horizon.stock_days)
    arrival = day + regions.delivery_days[region]
    most = worth.most_worth_paying(np.arange(len(case.timber.names)), day[:, None], arrival[:, None])
    rows: list[tuple[Entry, ...]] = [
        (horizon.date(paid), regions.names[origin], horizon.date(arrives), *prices)
        for paid, origin, arrives, prices in zip(day, region, arrival, most.tolist(), strict=True)
    ]
    columns = (
        _DATE,
        Heading(msg("Region")),
        Heading(msg("Arrival date"), Kind.DATE),
        *(Heading(name, Kind.PRICE) for name in case.timber.names),
    )
    note = msg(
        "Marginal estimates of the most worth paying, delivered, for one m³ beyond the plan's purchases, "
        "bought on that date from that region."
    )
    return Table(msg("Most worth paying"), columns, rows, note)


def unserved(result: Result, why: Ints) -> Table:
    demand, sold = result.accounts.demand, result.plan.sales
    retailers, products = result.case.network.retailer_names, result.case.products.names
    labels = [reason.label for reason in DemandReason]
    rows = [
        (
            w + 1, retailers[j], products[k], float(demand[j, k, w]), float(sold[j, k, w]),
            float(demand[j, k, w] - sold[j, k, w]), labels[why[j, k, w]],
        )
        for w, j, k in np.argwhere((demand > sold).transpose(2, 0, 1)).tolist()
    ]  # fmt: skip
    columns = (
        Heading(msg("Week"), Kind.WHOLE),
        Heading(msg("Retailer")),
        Heading(msg("Product")),
        Heading(msg("Demand"), Kind.WHOLE),
        Heading(msg("Sold"), Kind.WHOLE),
        Heading(msg("Unserved"), Kind.WHOLE),
        _REASON,
    )
    note = msg("Demand is at the plan's prices. The reason is the largest obstacle to selling one more unit.")
    return Table(msg("Unserved demand"), columns, rows, note)


def passed_over(result: Result, worth: Worth, why: Ints) -> Table:
    case, lots = result.case, result.case.lots
    left, most = volume_left(case, result.plan), worth.most_worth_paying(lots.timber, lots.day, lots.arrival)
    labels = [reason.label for reason in LotReason]
    rows = [
        (
            lots.names[i], case.horizon.date(lots.day[i]), case.regions.names[lots.region[i]],
            case.timber.names[lots.timber[i]], float(left[i]), float(lots.price[i]), float(most[i]),
            labels[why[i]],
        )
        for i in np.argsort(lots.day, kind="stable").tolist()
        if left[i] > 0
    ]  # fmt: skip
    columns = (
        Heading(msg("Lot")),
        _DATE,
        Heading(msg("Region")),
        Heading(msg("Timber")),
        Heading(msg("Not bought, m³"), Kind.VOLUME),
        Heading(msg("Price"), Kind.PRICE),
        Heading(msg("Most worth paying"), Kind.PRICE),
        _REASON,
    )
    note = msg("The most worth paying is a marginal estimate, for the first m³ of what is left.")
    return Table(msg("Lots passed over"), columns, rows, note)
