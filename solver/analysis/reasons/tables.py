"""The tables of margins, timber prices, and what was left unserved or unbought."""

from __future__ import annotations

import numpy as np

from solver.analysis.reasons.passed_over import LotReason, volume_left
from solver.analysis.reasons.relaxation import Relaxation
from solver.analysis.reasons.run_costs import RunCosts, usual_timber_cost
from solver.analysis.reasons.shadow_prices import Worth
from solver.analysis.reasons.unserved import DemandReason, units_unserved
from solver.language import msg
from solver.model.case import FRACTION_TOLERANCE, Case, Floats, Ints
from solver.model.demand import unit_revenue
from solver.model.report import Entry, Heading, Kind, Table
from solver.model.run import Result

_SHEET = msg("Reasons")
_DATE, _REASON = Heading(msg("Date"), Kind.DATE), Heading(msg("Reason"))


def margins(result: Result, base: Relaxation) -> Table:
    """For a case in which each product is its own recipe."""
    case, plan = result.case, result.plan
    units = plan.runs.sum(axis=1)
    # A product that is never made is shown at its mean over all the days.
    weights = np.where(units[:, None] > 0, plan.runs, 1.0)

    def per_unit(daily: Floats) -> Floats:
        return np.average(daily, axis=1, weights=weights)

    price = per_unit(unit_revenue(case, plan.prices))
    timber = per_unit(usual_timber_cost(result))
    before_timber = price - case.products.unit_cost - (transport := _transport_per_unit(result))
    margin = before_timber - timber
    at_worth = before_timber - per_unit(RunCosts.at(base, base.solution).timber)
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
    cost = (
        shipments.units
        * accounts.route_cost[where]
        / np.maximum(accounts.route_units[where], FRACTION_TOLERANCE)
    )
    units = (result.plan.sales + accounts.delivered).sum(axis=(0, 2))
    own = np.bincount(shipments.product, cost, len(units)) / np.maximum(units, 1)
    return np.where(units > 0, own, cost.sum() / max(units.sum(), 1))


def totals(result: Result, why_unserved: Ints, why_passed_over: Ints) -> Table:
    unserved_units = units_unserved(result).ravel()
    parts = (
        (msg("Demand unserved, units"), DemandReason, why_unserved.ravel(), unserved_units),
        (msg("Timber passed over, m³"), LotReason, why_passed_over, volume_left(result.case, result.plan)),
    )
    rows: list[tuple[Entry, ...]] = []
    for what, reason, why, amounts in parts:
        total = np.bincount(why, amounts)
        rows += [
            (what, reason(code).label, float(total[code]), float(total[code] / total.sum()))
            for code in np.argsort(-total, kind="stable").tolist()
            if total[code] > 0
        ]
    columns = (
        Heading(msg("Item")),
        _REASON,
        Heading(msg("Quantity"), Kind.WHOLE),
        Heading(msg("Share"), Kind.SHARE),
    )
    note = msg("Each retailer's week and each lot is counted under its main reason.")
    return Table(msg("What was left, and why"), columns, rows, note, _SHEET)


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
    demand, sold, left = result.accounts.demand, result.plan.sales, units_unserved(result)
    units = Kind.WHOLE if result.case.whole_units else Kind.VOLUME
    retailers, products = result.case.network.retailer_names, result.case.products.names
    labels = [reason.label for reason in DemandReason]
    rows = [
        (
            w + 1, retailers[j], products[k], float(demand[j, k, w]), float(sold[j, k, w]),
            float(left[j, k, w]), labels[why[j, k, w]],
        )
        for w, j, k in np.argwhere(left.transpose(2, 0, 1)).tolist()
    ]  # fmt: skip
    columns = (
        Heading(msg("Week"), Kind.WHOLE),
        Heading(msg("Retailer")),
        Heading(msg("Product")),
        Heading(msg("Demand"), units),
        Heading(msg("Sold"), units),
        Heading(msg("Unserved"), units),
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
            msg("{lot} (expected)", lot=lots.names[i]) if lots.expected[i] else lots.names[i],
            case.horizon.date(lots.day[i]), case.regions.names[lots.region[i]],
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
