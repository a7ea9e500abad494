"""What each order earns or costs: the profit with it, less the profit of a plan made without it."""

from __future__ import annotations

import numpy as np

from solver.analysis.reasons.relaxation import Relaxation
from solver.language import msg
from solver.model.case import Floats
from solver.model.report import Heading, Kind, Table
from solver.model.run import Result
from solver.workers import Runner

MOST_WEIGHED = 200  # orders, the largest in money: each takes a solve
_PER_TASK = 10


def order_gains(base: Relaxation, runner: Runner) -> Floats:
    """[o] nan if it was not weighed, or if there is no plan without it."""
    orders = base.formulation.case.orders
    largest = np.argsort(-orders.quantity * orders.price, kind="stable")[:MOST_WEIGHED].tolist()
    tasks = [(base, largest[first : first + _PER_TASK]) for first in range(0, len(largest), _PER_TASK)]
    gains = np.full(len(orders.names), np.nan)
    gains[largest] = [gain for some in runner.map(_gains, tasks) for gain in some]
    return gains


def _gains(base: Relaxation, orders: list[int]) -> list[float]:
    rows = base.formulation.rows.orders
    return [base.loss(base.solve(base.program.rows_bounded(rows[order], 0.0, 0.0))) for order in orders]


def order_table(result: Result, gains: Floats) -> Table:
    """The worst first."""
    case, orders = result.case, result.case.orders
    delivered, units = result.plan.deliveries.sum(axis=1), Kind.WHOLE if case.whole_units else Kind.VOLUME
    per_unit = gains / np.where(orders.quantity > 0, orders.quantity, np.nan)
    penalty = orders.fine(case.horizon) * np.maximum(orders.quantity - delivered, 0.0)
    figures = np.array([gains, per_unit, orders.price, orders.quantity, delivered, penalty]).T.tolist()
    rows = [
        (
            orders.names[o], *figures[o], case.horizon.date(orders.due_day[o]),
            case.network.retailer_names[orders.retailer[o]], case.products.names[orders.product[o]],
        )
        for o in np.argsort(gains, kind="stable").tolist()
    ]  # fmt: skip
    columns = (
        Heading(msg("Order")),
        Heading(msg("Adds to the profit"), Kind.MONEY),
        Heading(msg("Per unit ordered"), Kind.MONEY),
        Heading(msg("Price"), Kind.PRICE),
        Heading(msg("Quantity"), units),
        Heading(msg("Delivered"), units),
        Heading(msg("Penalty paid"), Kind.MONEY),
        Heading(msg("Date"), Kind.DATE),
        Heading(msg("Retailer")),
        Heading(msg("Product")),
    )
    note = msg(
        "The profit with an order, less that of a plan made without it at the same prices and routes. Below "
        "zero, the mill would do better without it. The figures are for one order at a time, and don't add "
        "up. A blank means that there is no plan without it, or that it is not among the {count} largest.",
        count=MOST_WEIGHED,
    )
    return Table(msg("What the orders earn"), columns, rows, note, msg("Reasons"))
