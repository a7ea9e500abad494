"""One day of the plan: what to make and ask, what to buy, what arrives, stock and cash."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QFrame, QScrollArea

from gui.pages.parts import MONEY, PRICE, PRICE_CHANGE, VOLUME, WHOLE, costs, product_column, timber_column
from gui.tables.model import ArrayColumn
from gui.tables.panel import TablePanel
from gui.widgets import above
from solver.language import tr
from solver.model.money import Line
from solver.model.replay import VOLUME_TOLERANCE
from solver.model.run import Result

OUTPUT_COLUMN, PRICE_COLUMN = 1, 2


class DaySheet(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.bought_lots: list[int] = []
        self.make = TablePanel(most_rows=9)
        self.buy = TablePanel(tr("Buy"), empty=tr("Nothing to buy on this day."), most_rows=6)
        self.arrivals = TablePanel(tr("Arrives"), empty=tr("Nothing arrives on this day."), most_rows=6)
        self.stock = TablePanel(most_rows=6)
        self.cash = TablePanel(tr("Cash"), most_rows=7)
        self.setWidget(above(self.make, self.buy, self.arrivals, self.stock, self.cash, None))

    def show_day(self, result: Result, day: int) -> None:
        for show in (
            self._show_making,
            self._show_buying,
            self._show_arrivals,
            self._show_stock,
            self._show_cash,
        ):
            show(result, day)

    def _show_making(self, result: Result, day: int) -> None:
        case, prices = result.case, result.plan.prices
        before = prices[:, day - 1] if day else case.products.history[:, -1]
        change = np.where(prices[:, day] == before, np.nan, prices[:, day] / before - 1)
        columns = [
            product_column(case),
            ArrayColumn(tr("Units"), result.accounts.production[:, day], WHOLE, lockable=True),
            ArrayColumn(tr("Price"), prices[:, day], PRICE, lockable=True),
            ArrayColumn(
                tr("Change"),
                change,
                PRICE_CHANGE,
                note=tr("Of the price, since the day before."),
            ),
        ]
        units = int(result.accounts.production[:, day].sum())
        self.make.show_columns(columns, tr("Output and prices: {units:,.0f} {units:unit|units}", units=units))

    def _show_buying(self, result: Result, day: int) -> None:
        case, lots, volume = result.case, result.case.lots, result.plan.purchases
        chosen = np.flatnonzero((lots.day == day) & (volume > VOLUME_TOLERANCE))
        self.bought_lots = chosen.tolist()
        columns = [
            ArrayColumn(tr("Lot"), [lots.names[lot] for lot in chosen]),
            ArrayColumn(tr("m³"), volume[chosen], VOLUME, lockable=True),
            timber_column(case, lots.timber[chosen]),
            ArrayColumn.named(tr("Region"), case.regions.names, lots.region[chosen]),
            ArrayColumn(tr("Price"), lots.price[chosen], PRICE),
        ]
        self.buy.show_columns(columns)

    def _show_arrivals(self, result: Result, day: int) -> None:
        case, lots, volume = result.case, result.case.lots, result.plan.purchases
        chosen = np.flatnonzero((lots.arrival == day) & (volume > VOLUME_TOLERANCE))
        paid = np.flatnonzero(case.in_transit[:, day])
        columns = [
            ArrayColumn(tr("Lot"), [lots.names[lot] for lot in chosen] + [tr("In transit")] * len(paid)),
            ArrayColumn(tr("m³"), [*volume[chosen], *case.in_transit[paid, day]], VOLUME),
            timber_column(case, [*lots.timber[chosen], *paid]),
            ArrayColumn(
                tr("Region"),
                [case.regions.names[region] for region in lots.region[chosen]] + [""] * len(paid),
            ),
        ]
        self.arrivals.show_columns(columns)

    def _show_stock(self, result: Result, day: int) -> None:
        case, accounts = result.case, result.accounts
        columns = [
            timber_column(case, np.arange(len(case.timber.names))),
            ArrayColumn(tr("Used"), accounts.use[:, day], VOLUME),
            ArrayColumn(tr("At close"), accounts.stock[:, day], VOLUME),
            ArrayColumn(tr("Safety stock"), case.timber.safety_stock, VOLUME),
        ]
        held, room = accounts.stock[:, day].sum(), case.warehouse_capacity[day]
        self.stock.show_columns(columns, tr("Stock: {held:,.0f} of {room:,.0f} m³", held=held, room=room))

    def _show_cash(self, result: Result, day: int) -> None:
        accounts = result.accounts
        rows = {
            tr("Cash in the morning"): accounts.cash[day - 1] if day else result.case.opening_cash,
            tr("Revenue"): accounts.money[Line.REVENUE].booked[day],
            **{name: -cost[day] for name, cost in costs(accounts).items()},
            tr("Closing cash"): accounts.cash[day],
        }
        self.cash.show_columns(
            [ArrayColumn(tr("Item"), list(rows)), ArrayColumn(tr("Amount"), list(rows.values()), MONEY)]
        )
