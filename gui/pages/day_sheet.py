"""One day of the plan: what to make and ask, what to buy, what arrives, stock and cash."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QFrame, QScrollArea

from gui.pages.parts import (
    MONEY,
    PRICE,
    PRICE_CHANGE,
    SHARE,
    VOLUME,
    asked,
    paid_label,
    product_column,
    ratio,
    timber_column,
    units_spec,
)
from gui.tables.model import ArrayColumn
from gui.tables.panel import TablePanel
from gui.widgets import above
from solver.language import tr
from solver.model.case import FRACTION_TOLERANCE
from solver.model.replay import VOLUME_TOLERANCE
from solver.model.run import Result

OUTPUT_COLUMN, PRICE_COLUMN = 1, 2


class DaySheet(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.bought_lots: list[int] = []
        self.running: list[int] = []  # the recipes listed
        self.runs = TablePanel(tr("Recipes to run"), empty=tr("Nothing runs on this day."), most_rows=9)
        self.machines = TablePanel(tr("Machines"), most_rows=6)
        self.make = TablePanel(most_rows=9)
        self.buy = TablePanel(tr("Buy"), empty=tr("Nothing to buy on this day."), most_rows=6)
        self.seek = TablePanel(tr("Look for: expected, not yet offered"), most_rows=6)
        self.arrivals = TablePanel(tr("Arrives"), empty=tr("Nothing arrives on this day."), most_rows=6)
        self.stock = TablePanel(most_rows=6)
        self.cash = TablePanel(tr("Cash"), most_rows=11)
        panels = (
            self.runs,
            self.machines,
            self.make,
            self.buy,
            self.seek,
            self.arrivals,
            self.stock,
            self.cash,
        )
        self.setWidget(above(*panels, None))

    def show_day(self, result: Result, day: int) -> None:
        for show in (
            self._show_runs,
            self._show_making,
            self._show_buying,
            self._show_arrivals,
            self._show_stock,
            self._show_cash,
        ):
            show(result, day)

    def _show_runs(self, result: Result, day: int) -> None:
        case, runs = result.case, result.plan.runs[:, day]
        self.running = np.flatnonzero(runs > FRACTION_TOLERANCE).tolist() if case.recipes.listed else []
        self.runs.show_columns([
            ArrayColumn.named(tr("Recipe"), case.recipes.names, self.running),
            ArrayColumn(tr("Runs"), runs[self.running], units_spec(case), lockable=True),
        ])  # fmt: skip
        used, capacity = result.accounts.machine_use[:, day], case.machines.capacity[:, day]
        self.machines.show_columns([
            ArrayColumn(tr("Machine"), case.machines.names),
            ArrayColumn(tr("In use"), used, VOLUME),
            ArrayColumn(tr("Available"), capacity, VOLUME),
            ArrayColumn(tr("Load"), ratio(used, capacity), SHARE, shaded=True),
        ])  # fmt: skip
        self.runs.setVisible(case.recipes.listed)
        self.machines.setVisible(bool(case.recipes.hours.any() and self.running))

    def _show_making(self, result: Result, day: int) -> None:
        case, made = result.case, result.accounts.production[:, day]
        prices = asked(case, result.plan.prices)
        before = prices[:, day - 1] if day else case.products.history[:, -1]
        change = np.where(prices[:, day] == before, np.nan, prices[:, day] / before - 1)
        columns = [
            product_column(case),
            ArrayColumn(tr("Units"), made, units_spec(case), lockable=True),
            ArrayColumn(tr("Price"), prices[:, day], PRICE, lockable=True),
            ArrayColumn(tr("Change"), change, PRICE_CHANGE, note=tr("Of the price, since the day before.")),
        ]
        total = tr("Output and prices: {units:,.0f} {units:unit|units}", units=round(made.sum()))
        self.make.show_columns(
            columns, tr("Output and prices") if len(set(case.products.units)) > 1 else total
        )

    def _show_buying(self, result: Result, day: int) -> None:
        case, lots, volume = result.case, result.case.lots, result.plan.purchases
        today = (lots.day == day) & (volume > VOLUME_TOLERANCE)
        chosen, expected = np.flatnonzero(today & ~lots.expected), np.flatnonzero(today & lots.expected)
        self.bought_lots = chosen.tolist()
        columns = [
            ArrayColumn(tr("Lot"), [lots.names[lot] for lot in chosen]),
            ArrayColumn(tr("m³"), volume[chosen], VOLUME, lockable=True),
            timber_column(case, lots.timber[chosen]),
            ArrayColumn.named(tr("Region"), case.regions.names, lots.region[chosen]),
            ArrayColumn(tr("Price"), lots.price[chosen], PRICE),
        ]
        self.buy.show_columns(columns)
        self.seek.show_columns([
            timber_column(case, lots.timber[expected]),
            ArrayColumn(tr("m³"), volume[expected], VOLUME),
            ArrayColumn.named(tr("Region"), case.regions.names, lots.region[expected]),
            ArrayColumn(tr("Price"), lots.price[expected], PRICE),
        ])  # fmt: skip
        self.seek.setVisible(len(expected) > 0)

    def _show_arrivals(self, result: Result, day: int) -> None:
        case, lots, volume = result.case, result.case.lots, result.plan.purchases
        chosen = np.flatnonzero((lots.arrival == day) & (volume > VOLUME_TOLERANCE))
        paid = np.flatnonzero(case.in_transit[:, day])
        names = [tr("Expected") if lots.expected[lot] else lots.names[lot] for lot in chosen]
        columns = [
            ArrayColumn(tr("Lot"), names + [tr("In transit")] * len(paid)),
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
            **{
                paid_label(result.case, line): line.sign * money.paid[day]
                for line, money in accounts.money.items()
            },
            tr("Closing cash"): accounts.cash[day],
        }
        self.cash.show_columns(
            [ArrayColumn(tr("Item"), list(rows)), ArrayColumn(tr("Amount"), list(rows.values()), MONEY)]
        )
