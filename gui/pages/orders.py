"""Each order's deliveries and shortfall."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QWidget

from gui.pages import parts
from gui.pages.base import ResultPage
from gui.pages.parts import MONEY, PRICE, SHARE, WHOLE, ratio
from gui.tables.model import ArrayColumn
from gui.tables.panel import TablePanel
from gui.widgets import Figure, Figures, above
from solver.language import format_number, tr
from solver.model.case import FRACTION_TOLERANCE, Floats
from solver.model.money import Line
from solver.model.run import Result


class OrdersPage(ResultPage):
    def __init__(self) -> None:
        super().__init__(tr("This page shows when each order is delivered, and what falls short."))

    def build(self) -> QWidget:
        self.figures = Figures()
        self.orders = TablePanel(
            empty=tr("There are no orders. They are listed on the input's Orders sheet.")
        )
        self.deliveries = TablePanel(empty=tr("Nothing is delivered."))
        return above(
            self.figures, (parts.tabs((tr("Orders"), self.orders), (tr("Deliveries"), self.deliveries)), 1)
        )

    def fill(self, result: Result) -> None:
        orders, horizon = result.case.orders, result.case.horizon
        delivered, due = result.plan.deliveries.sum(axis=1), orders.due_day < horizon.days
        left = orders.quantity - delivered
        short = np.where(due & (left > FRACTION_TOLERANCE), left, np.nan)
        self.figures.show_figures([
            Figure(
                tr("Orders not delivered in full"), format_number(np.isfinite(short).sum()),
                tr("of {count:,} due within the plan", count=int(due.sum())),
            ),
            Figure(tr("Penalties"), format_number(result.accounts.total(Line.PENALTY))),
            Figure(tr("Revenue from orders"), format_number(orders.price @ delivered)),
        ])  # fmt: skip
        self.orders.show_columns(_order_columns(result, short))
        self.deliveries.show_columns(_delivery_columns(result))


def _order_columns(result: Result, short: Floats) -> list[ArrayColumn]:
    """Those that fall short come first."""
    case, orders, spec = result.case, result.case.orders, parts.units_spec(result.case)
    listed = np.lexsort((orders.due_day, np.isnan(short)))
    delivered = result.plan.deliveries.sum(axis=1)[listed]
    return [
        *_naming(result, listed),
        ArrayColumn.dates(tr("Due"), case.horizon.start, orders.due_day[listed]),
        ArrayColumn(tr("Price"), orders.price[listed], PRICE),
        ArrayColumn(tr("Quantity"), orders.quantity[listed], spec),
        ArrayColumn(tr("Delivered"), delivered, spec),
        ArrayColumn(tr("Share"), ratio(delivered, orders.quantity[listed]), SHARE, shaded=True),
        ArrayColumn(tr("Shortfall"), short[listed], spec),
        ArrayColumn(tr("Penalty"), (short * orders.fine(case.horizon))[listed], MONEY),
    ]


def _delivery_columns(result: Result) -> list[ArrayColumn]:
    case, deliveries = result.case, result.plan.deliveries
    week, order = np.nonzero(deliveries.transpose() > FRACTION_TOLERANCE)
    return [
        ArrayColumn(tr("Week"), week + 1, WHOLE),
        ArrayColumn.dates(tr("Week ends"), case.horizon.start, case.horizon.last_day[week]),
        *_naming(result, order),
        ArrayColumn(tr("Units"), deliveries[order, week], parts.units_spec(case)),
        *parts.unit_columns(case, case.orders.product[order]),
    ]


def _naming(result: Result, listed: np.ndarray) -> list[ArrayColumn]:
    case, orders = result.case, result.case.orders
    return [
        ArrayColumn.named(tr("Order"), orders.names, listed),
        ArrayColumn.named(tr("Retailer"), case.network.retailer_names, orders.retailer[listed]),
        parts.product_column(case, orders.product[listed]),
    ]
