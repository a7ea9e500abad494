"""From the programme's values to a plan: one flow per route becomes a flow per product."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.model.accounts import account
from solver.model.case import Floats, Network
from solver.model.plan import Plan, Shipments
from solver.planning.formulation import Formulation


def to_plan(formulation: Formulation, values: Floats) -> Plan:
    """The plan of a solution whose whole numbers are whole."""
    case, columns = formulation.case, formulation.columns
    sales = np.abs(np.round(values[columns.sold]))
    bought = np.where(case.lots.whole, np.round(values[columns.bought]), values[columns.bought])
    # Rounding drops the solver's noise, far inside what the replay allows on timber and cash.
    purchases = np.clip(np.round(bought * formulation.lot_unit, 9), 0.0, case.lots.volume) + 0.0
    shipments = split_flow(case.network, np.round(values[columns.sent]), sales)
    return Plan(formulation.prices, np.abs(np.round(values[columns.made])), purchases, sales, shipments)


def to_values(formulation: Formulation, plan: Plan) -> Floats:
    """The values of a valid plan, with the formulation's prices in place of its own."""
    case, columns = formulation.case, formulation.columns
    accounts = account(case, replace(plan, prices=formulation.prices))
    values = np.zeros(len(formulation.program.gain))
    values[columns.made], values[columns.sold] = plan.runs, plan.sales
    values[columns.bought] = plan.purchases / formulation.lot_unit
    values[columns.sent] = accounts.route_units
    values[columns.opened] = (accounts.route_units > 0) | (case.network.weekly_cost == 0)
    values[columns.stock], values[columns.cash] = accounts.stock, accounts.cash / formulation.cash_unit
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
        route, product = np.nonzero(carried)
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
                if left[route] > 0 and origin[route] not in onward:
                    onward[origin[route]] = [route, *onward[node]]
                    frontier.append(origin[route])
        return onward.get(plant, [])

    for retailer, (node, units) in enumerate(zip(network.retailers.tolist(), wanted.tolist(), strict=True)):
        while units > 0 and (path := path_to(node)):
            taken = min(units, *(left[route] for route in path))
            for route in path:
                left[route] -= taken
            units -= taken
            yield retailer, path, taken
