"""The Nodes and Routes sheets."""

from __future__ import annotations

import numpy as np

from solver.language import msg
from solver.model.case import Floats, Ints, Network, NodeKind
from solver.workbook.formats.cells import quoted
from solver.workbook.size_limits import MAX_ROUTES
from solver.workbook.validate.cell_rules import over_limit
from solver.workbook.validate.context import Context, whole, within
from solver.workbook.validate.rows import Rows

Pair = tuple[int, int]

_ROUTE_VALUES = ("capacity", "weekly_cost", "unit_cost", "wagon_size", "wagon_cost")


def read_network(context: Context) -> Network:
    nodes, names = context.listing("nodes")
    kinds = nodes.values("kind")
    _check_nodes(nodes, kinds)
    rows = context.rows("routes")
    context.keep_weeks(rows)
    rows.check()
    ends, values = _routes(context, rows)
    network = Network(
        names,
        tuple(NodeKind(kind or NodeKind.HUB) for kind in kinds),
        nodes.numbers("latitude"),
        nodes.numbers("longitude"),
        ends[:, 0].copy(),
        ends[:, 1].copy(),
        *values,
    )
    context.nodes_are_sound = nodes.clean
    if nodes.clean and rows.clean and context.dated:
        _warn_of_unreached(nodes, network)
    return network


def read_payment_days(context: Context, network: Network) -> Ints:  # [j]
    nodes = context.read["nodes"]
    days = whole(nodes.numbers("payment_days"))
    for node in np.setdiff1d(np.flatnonzero(days), network.retailers) if nodes.clean else ():
        nodes.warn(
            node, "payment_days", msg("Only a retailer pays, so these days change nothing. Clear them.")
        )
    return days[network.retailers]


def refer_to_retailers(context: Context, rows: Rows, network: Network) -> Ints:
    """The retailer j of each row, or -1."""
    node = context.refer(rows, "retailer")
    place = np.full(len(network.nodes) + 1, -1)  # the extra one is for an unknown node
    place[network.retailers] = np.arange(len(network.retailers))
    if context.nodes_are_sound:
        for i in np.flatnonzero((node >= 0) & (place[node] < 0)):
            message = msg(
                '"{node}" is not a retailer. Name a retailer, or change its kind on the Nodes sheet.',
                node=quoted(network.nodes[node[i]]),
            )
            rows.error(i, "retailer", message)
    return place[node]


def _check_nodes(nodes: Rows, kinds: list[str | None]) -> None:
    plants = [i for i, kind in enumerate(kinds) if kind == NodeKind.PLANT]
    for i in plants[1:]:
        message = msg(
            "There can be only one plant, and row {row} is one already. Make this node a hub or a retailer.",
            row=nodes.row_number(plants[0]),
        )
        nodes.error(i, "kind", message)
    if kinds and None not in kinds:
        if not plants:
            nodes.error(None, "kind", msg("No node is the plant. Give one node that kind."))
        if NodeKind.RETAILER not in kinds:
            nodes.error(None, "kind", msg("No node is a retailer, so nothing can be sold. Add one."))
    for i in np.flatnonzero(nodes.given("latitude") != nodes.given("longitude")).tolist():
        blank = "longitude" if nodes.given("latitude")[i] else "latitude"
        nodes.warn(
            i, blank, msg("This node has only one of its coordinates. Give both to place it on the map.")
        )


def _pairs(context: Context, rows: Rows) -> list[Pair | None]:
    """The ends of each row's route; None where one is unknown."""
    origin, destination = context.refer(rows, "origin"), context.refer(rows, "destination")
    for i in np.flatnonzero((origin == destination) & (origin >= 0)):
        node = quoted((context.names["nodes"] or ())[origin[i]])
        message = msg('The route leads from "{node}" to itself. Change one of its ends.', node=node)
        rows.error(i, "destination", message)
    ends = zip(origin.tolist(), destination.tolist(), strict=True)
    pairs = [pair if min(pair) >= 0 else None for pair in ends]
    weeks = np.where(rows.given("week"), rows.numbers("week"), 0)
    rows.unique(
        (pair and (pair, week) for pair, week in zip(pairs, weeks, strict=True)), "destination", "origin"
    )
    return pairs


def _routes(context: Context, rows: Rows) -> tuple[Ints, Floats]:
    """The ends of each route [e, 2], and its values [value, e, w]."""
    pairs, weekly, weeks = _pairs(context, rows), rows.given("week"), context.horizon.weeks
    # A route stands where its usual row does, so that rows for single weeks don't change the order.
    usual = {pair: i for i, pair in enumerate(pairs) if pair and not weekly[i]}
    routes = {pair: e for e, pair in enumerate(dict.fromkeys([*usual, *filter(None, pairs)]))}
    if len(routes) > MAX_ROUTES:
        message = msg(
            "There are {count:,} routes, over the limit of {limit:,}. Remove some.",
            count=len(routes), limit=MAX_ROUTES,
        )  # fmt: skip
        raise over_limit(rows.table, message)
    figures = np.array([rows.numbers(key) for key in _ROUTE_VALUES])  # [value, row]
    values = np.zeros((len(_ROUTE_VALUES), len(routes), weeks))
    size, cost = values[-2:]
    size[:] = np.inf
    values[:, : len(usual)] = figures[:, list(usual.values()), None]
    route = np.array([routes[pair] if pair else -1 for pair in pairs], dtype=np.int64)
    week = rows.numbers("week") - 1
    sound = within(week, weeks) & (route >= 0)
    for value, key in enumerate(_ROUTE_VALUES):
        changed = sound & (rows.given(key) | (route >= len(usual)))
        values[value, route[changed], whole(week[changed])] = figures[value, changed]
    blank = ~np.any([rows.given(key) for key in _ROUTE_VALUES], axis=0)
    reason = msg(
        "in a row with a week, a blank keeps the usual value. Type 0 under Capacity to close the route."
    )
    rows.warn_of_idle(blank & sound & (route < len(usual)), "week", reason)
    unsized = np.vstack([np.isinf(size) & (cost > 0), np.zeros(weeks, dtype=bool)])  # and an unknown route
    for i in np.flatnonzero(rows.numbers("wagon_cost") > 0):
        if unsized[route[i], int(week[i]) if sound[i] else slice(None)].any():
            rows.error(
                i, "wagon_cost", msg("A Wagon cost needs a Wagon size. Fill that in, or clear the cost.")
            )
    for e in range(len(usual), len(routes)):
        if 0 < len(found := np.flatnonzero(sound & (route == e))) < weeks:
            message = msg(
                "This route has rows only for single weeks, so it is closed in the others. "
                "To keep it open, add a row with no week."
            )
            rows.warn(found[0], "week", message)
    return np.array(list(routes), dtype=np.int64).reshape(-1, 2), values


def _warn_of_unreached(nodes: Rows, network: Network) -> None:
    is_open = (network.capacity > 0).any(axis=1)
    origin, destination = network.origin[is_open], network.destination[is_open]
    reached = np.arange(len(network.nodes)) == network.plant
    while not reached[ahead := destination[reached[origin]]].all():
        reached[ahead] = True
    for node in network.retailers[~reached[network.retailers]]:
        message = msg(
            "No route from the plant reaches {retailer}, so it can't be served. Add one; routes run one way.",
            retailer=quoted(network.nodes[node]),
        )
        nodes.warn(node, "node", message)
