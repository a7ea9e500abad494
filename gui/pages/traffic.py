"""What the network carries in one week or in the average week, of one product or of all."""

from __future__ import annotations

from enum import IntEnum
from functools import cached_property

import numpy as np

from gui.theme import product_colour
from gui.widgets import figures_tooltip
from solver.language import format_number, tr
from solver.model.case import Floats, Ints, NodeKind
from solver.model.run import Result

MOST_PRODUCTS_NAMED = 6


class Load(IntEnum):
    """In the order they are drawn, the fullest on top."""

    UNUSED = 0
    UNLIMITED = 1
    LOW = 2
    MIDDLE = 3
    HIGH = 4


def kind_name(kind: NodeKind) -> str:
    return {NodeKind.PLANT: tr("Plant"), NodeKind.HUB: tr("Hub"), NodeKind.RETAILER: tr("Retailer")}[kind]


class Traffic:
    def __init__(self, result: Result, week: int | None, product: int | None) -> None:
        self.result, self.network = result, result.case.network
        self.weeks = np.arange(result.case.horizon.weeks) if week is None else np.array([week])
        self.products = np.arange(len(result.case.products.names)) if product is None else np.array([product])
        shipments = result.plan.shipments
        # The plan's shipments that count here.
        self.entries = np.flatnonzero(
            np.isin(shipments.week, self.weeks)
            & np.isin(shipments.product, self.products)
            & (shipments.units > 0)
        )
        self.units = self._per_week(
            shipments.route[self.entries], self.entries, len(self.network.origin)
        )  # [e]
        self.capacity = self.network.capacity[:, self.weeks].mean(axis=1)  # [e]
        self.cost = result.accounts.route_cost[:, self.weeks].mean(axis=1)  # [e] of all products
        self.wagons = result.accounts.wagons[:, self.weeks].mean(axis=1)  # [e] of all products
        self.spec = ",.0f" if len(self.weeks) == 1 else ",.1f"

    def _per_week(self, group: Ints, entries: Ints, count: int) -> Floats:
        return np.bincount(group, self.result.plan.shipments.units[entries], count) / len(self.weeks)

    @cached_property
    def load(self) -> Floats:  # [e] nan if the route is unlimited or closed
        limited = np.isfinite(self.capacity) & (self.capacity > 0)
        return np.divide(self.units, self.capacity, out=np.full(len(limited), np.nan), where=limited)

    @cached_property
    def classes(self) -> Ints:  # [e] Load
        cases = (self.units == 0, np.isnan(self.load), self.load < 1 / 3 - 1e-12, self.load <= 2 / 3 + 1e-12)
        return np.select(cases, (Load.UNUSED, Load.UNLIMITED, Load.LOW, Load.MIDDLE), Load.HIGH)

    @cached_property
    def weeks_used(self) -> Ints:  # [e]
        shipments, used = self.result.plan.shipments, np.zeros(self.network.capacity.shape, dtype=bool)
        used[shipments.route[self.entries], shipments.week[self.entries]] = True
        return used.sum(axis=1)

    def by_retailer(self, units: Floats) -> Floats:
        """[j, k, w] as [j] a week."""
        return units[:, self.products][:, :, self.weeks].sum(axis=1).mean(axis=1)

    def figure(self, route: int) -> str:
        """Short enough to stand on the route's line, and never 0 for a route in use."""
        units, wagons = self.units[route], self.wagons[route]
        text = format_number(units, ",.0f" if units >= 1 else ".1g") if units else ""
        if text and wagons and len(self.products) == len(self.result.case.products.names):
            return tr("{units} · {wagons} wag.", units=text, wagons=format_number(wagons, self.spec))
        return text

    def describe_route(self, route: int) -> str:
        capacity, load, one = self.capacity[route], self.load[route], len(self.products) == 1
        rows = [
            (tr("Units a week"), format_number(self.units[route], self.spec)),
            (tr("Capacity"), format_number(capacity) if np.isfinite(capacity) else tr("No limit")),
            (tr("Load"), format_number(load, ".0%") if np.isfinite(load) else ""),
            (tr("Weeks used"), tr("{part} of {whole}", part=self.weeks_used[route], whole=len(self.weeks))),
            (tr("Cost a week, all products") if one else tr("Cost a week"), format_number(self.cost[route])),
        ]
        if len(self.weeks) == 1:
            del rows[3]
        if self.wagons[route]:
            rows.insert(1, (tr("Wagons a week"), format_number(self.wagons[route], self.spec)))
        lines = [(None, name, value) for name, value in rows if value]
        return figures_tooltip(self.network.route_name(route), [*lines, *self._cargo(route)])

    def _cargo(self, route: int) -> list[tuple[str | None, str, str]]:
        shipments, names = self.result.plan.shipments, self.result.case.products.names
        entries = self.entries[shipments.route[self.entries] == route]
        units = self._per_week(shipments.product[entries], entries, len(names))
        carried = np.argsort(-units, kind="stable")[: np.count_nonzero(units)].tolist()
        named, rest = carried[:MOST_PRODUCTS_NAMED], carried[MOST_PRODUCTS_NAMED:]
        rows = [(product_colour(k), names[k], format_number(units[k], self.spec)) for k in named]
        more = (None, tr("{count} more…", count=len(rest)), format_number(units[rest].sum(), self.spec))
        return [*rows, more] if rest else [*rows]

    def describe_node(self, node: int) -> str:
        network = self.network
        rows = [
            (tr("Weekly arrivals"), self.units[network.destination == node].sum()),
            (tr("Weekly departures"), self.units[network.origin == node].sum()),
        ]
        for retailer in np.flatnonzero(network.retailers == node):
            rows.append((tr("Weekly sales"), self.by_retailer(self.result.plan.sales)[retailer]))
            rows.append((tr("Weekly demand"), self.by_retailer(self.result.accounts.demand)[retailer]))
            if delivered := self.by_retailer(self.result.accounts.delivered)[retailer]:
                rows.append((tr("Weekly deliveries to orders"), delivered))
        title = f"{network.nodes[node]} ({kind_name(network.kinds[node]).lower()})"
        return figures_tooltip(title, [(None, name, format_number(value, self.spec)) for name, value in rows])
