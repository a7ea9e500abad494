"""The rules about routes.

All products leave one plant and share each route's costs, so one flow per route and week is exact;
`shipments` splits it afterwards.
"""

from __future__ import annotations

import numpy as np

from solver.model.case import FRACTION_TOLERANCE, Case, Floats, Ints
from solver.planning.columns import Columns, delivery_slots, in_units
from solver.planning.program import Builder


def flow_balance(builder: Builder, case: Case, columns: Columns) -> Ints:
    """Out plus received less in is zero. The plant's row is free: the others imply it."""
    network, (order, week) = case.network, delivery_slots(case)
    slack = np.where(np.arange(len(network.nodes)) == network.plant, np.inf, 0.0)[:, None]
    rows = builder.rows((len(network.nodes), case.horizon.weeks), -slack, slack)
    builder.put(rows[network.origin], columns.sent)
    builder.put(rows[network.destination], columns.sent, -1.0)
    builder.put(rows[network.retailers, None], columns.sold)
    builder.put(rows[network.retailers[case.orders.retailer[order]], week], columns.delivered)
    return rows


def route_opening(builder: Builder, case: Case, columns: Columns, demand: Floats) -> Ints:
    """A route with a weekly cost carries nothing unless it is opened."""
    charged = case.network.weekly_cost > 0
    rows = builder.rows(charged.shape, upper=np.where(charged, 0.0, np.inf))
    builder.put(rows, columns.sent)
    builder.put(rows, columns.opened, -_most_carried(case, demand))
    return rows


def wagon_load(builder: Builder, case: Case, columns: Columns) -> Ints:
    """A route's load fits into its wagons. Three wagons of 33.3333 take 100 whole units, as in the replay."""
    routes = slice(len(columns.wagons))
    size = case.network.wagon_size[routes]
    charged = (case.network.wagon_cost[routes] > 0) & np.isfinite(size)
    size = np.where(charged, size, 0.0)
    grace = FRACTION_TOLERANCE * (case.whole_units & (size % 1 > 0))
    rows = builder.rows(size.shape, upper=np.where(charged, grace, np.inf))
    builder.put(rows, columns.sent[routes], 1.0 * charged)
    builder.put(rows, columns.wagons, -size)
    return rows


def _most_carried(case: Case, demand: Floats) -> Floats:
    """[e, w] what a route can carry if nothing travels in a circle. The lower, the tighter the search."""
    network, (order, week) = case.network, delivery_slots(case)
    nodes, onward = len(network.nodes), network.destination != network.plant
    reaches = np.eye(nodes, dtype=np.float32)
    reaches[network.origin[onward], network.destination[onward]] = 1
    for _ in range(nodes.bit_length()):
        reaches = np.minimum(reaches @ reaches, 1)
    wanted = np.zeros((nodes, case.horizon.weeks))
    wanted[network.retailers] = demand.sum(axis=1)
    np.add.at(wanted, (network.retailers[case.orders.retailer[order]], week), case.orders.quantity[order])
    wanted = -in_units(case, -wanted)
    most = np.minimum(in_units(case, network.capacity), (reaches @ wanted)[network.destination])
    most = np.minimum(most, _most_leaving(case)) * onward[:, None]
    for _ in range(3):
        leaving, entering = wanted.copy(), np.zeros_like(wanted)
        np.add.at(leaving, network.origin, most)
        np.add.at(entering, network.destination, most)
        entering[network.plant] = np.inf
        most = np.minimum(most, np.minimum(leaving[network.destination], entering[network.origin]))
    return most


def _most_leaving(case: Case) -> Floats:
    """[w] all that the week can make, and all that can be in store when it starts."""
    made = case.horizon.week_sum(case.daily_capacity)
    opening = case.products.opening_stock.sum()
    stored = np.minimum(opening + np.cumsum(made[:-1]), case.products.max_stock.sum())
    return in_units(case, made + np.append(opening, stored))
