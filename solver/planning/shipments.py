"""From the programme's values to a plan: one flow per route becomes a flow per product."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.model.accounts import account
from solver.model.case import FRACTION_TOLERANCE, Floats, Network
from solver.model.plan import Plan, Shipments
from solver.planning.columns import delivery_slots
from solver.planning.formulation import Formulation

_DUST = 1e-7  # units that are the solver's noise


def to_plan(formulation: Formulation, values: Floats) -> Plan:
    """The plan of a solution whose whole numbers are whole."""
    case, columns, program = formulation.case, formulation.columns, formulation.program
    values = values[: len(program.gain)]
    # Rounding drops the solver's noise, far inside what the replay allows on timber and cash.
    values = np.where(program.integer, np.round(values), np.round(values, 9))
    values = np.where(values > _DUST, values, 0.0)
    purchases = np.minimum(values[columns.bought] * formulation.lot_unit, case.lots.volume)
    sales, deliveries = values[columns.sold], np.zeros((len(case.orders.names), case.horizon.weeks))
    deliveries[delivery_slots(case)] = values[columns.delivered]
    received = sales.copy()
    np.add.at(received, (case.orders.retailer, case.orders.product), deliveries)
    shipments = split_flow(case.network, values[columns.sent], received)
    gate = values[columns.gate] if columns.gate.size else np.zeros(sales.shape[1:])
    return Plan(formulation.prices, values[columns.runs], purchases, sales, shipments, deliveries, gate)


def to_values(formulation: Formulation, plan: Plan) -> Floats:
    """The values of a valid plan, with the formulation's prices in place of its own."""
    case, columns, unit = formulation.case, formulation.columns, formulation.cash_unit
    accounts = account(case, replace(plan, prices=formulation.prices))
    values = np.zeros(len(formulation.program.gain))
    for block, amounts in (
        (columns.runs, plan.runs),
        (columns.bought, plan.purchases / formulation.lot_unit),
        (columns.sold, plan.sales),
        (columns.sent, accounts.route_units),
        (columns.opened, (accounts.route_units > FRACTION_TOLERANCE) | (case.network.weekly_cost == 0)),
        (columns.stock, accounts.stock),
        (columns.cash, accounts.cash / unit),
        (columns.debt, np.maximum(-np.append(case.opening_cash, accounts.cash), 0.0) / unit),
        (columns.wagons, accounts.wagons * (case.network.wagon_cost > 0)),
        (columns.product_stock, accounts.product_stock),
        (columns.gate, plan.gate_sales),
        (columns.delivered, plan.deliveries[delivery_slots(case)]),
        (columns.short, np.maximum(case.orders.quantity - plan.deliveries.sum(axis=1), 0.0)),
    ):
        values[block] = amounts[: len(block)]
    return values


def split_flow(network: Network, sent: Floats, sales: Floats) -> Shipments:
    """Follow `sent` [e, w] from the plant to each retailer, and load each path with its `sales` [j, k, w].

    Flow that only goes round in a circle is left out.
    """
    parts = []
    for week in range(sent.shape[1]):
        carried = np.zeros((len(sent), sales.shape[1]))
        unloaded = sales[:, :, week].copy()
        for retailer, path, units in _paths(network, sent[:, week], unloaded.sum(axis=1)):
            load = np.diff(np.minimum(np.cumsum(unloaded[retailer]), units), prepend=0.0)
            carried[path] += load
            unloaded[retailer] -= load
        route, product = np.nonzero(carried > _DUST)
        parts.append((route, product, np.full(len(route), week), carried[route, product]))
    return Shipments(*(np.concatenate(field) for field in zip(*parts, strict=True)))


def _paths(network: Network, sent: Floats, wanted: Floats) -> Iterator[tuple[int, list[int], float]]:
    """(retailer, routes, units) that together deliver `wanted` [j] within one week's `sent` [e]."""
    left, origin, plant = sent.tolist(), network.origin.tolist(), network.plant
    entering: list[list[int]] = [[] for _ in network.nodes]
    for route in np.flatnonzero(sent > 0).tolist():
        entering[network.destination[route]].append(route)

    def path_to(target: int) -> list[int]:
        onward: dict[int, list[int]] = {target: []}
        frontier = deque([target])
        while frontier and plant not in onward:
            node = frontier.popleft()
            for route in entering[node]:
                if left[route] > _DUST and origin[route] not in onward:
                    onward[origin[route]] = [route, *onward[node]]
                    frontier.append(origin[route])
        return onward.get(plant, [])

    for retailer, (node, units) in enumerate(zip(network.retailers.tolist(), wanted.tolist(), strict=True)):
        while units > _DUST and (path := path_to(node)):
            taken = min(units, *(left[route] for route in path))
            for route in path:
                left[route] -= taken
            units -= taken
            yield retailer, path, taken
