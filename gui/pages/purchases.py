"""Lots bought against lots offered, and the share by region and month."""

from __future__ import annotations

import datetime as dt

import numpy as np
from PySide6.QtWidgets import QCheckBox, QWidget

from gui.charts.axes import month_name
from gui.charts.chart import Chart
from gui.pages import parts
from gui.pages.base import ResultPage
from gui.pages.locking import CellIndex, Locking, planned_lock
from gui.pages.parts import MONEY, PRICE, SHARE, VOLUME, ratio
from gui.tables.model import ArrayColumn
from gui.tables.panel import TablePanel
from gui.widgets import Figure, Figures, above, beside
from solver.analysis.exchange import exchange
from solver.language import format_number, tr
from solver.model.case import Lock, LockKind
from solver.model.money import Line
from solver.model.replay import VOLUME_TOLERANCE
from solver.model.run import Result


class PurchasesPage(ResultPage):
    def __init__(self) -> None:
        super().__init__(tr("This page shows which lots to buy, out of all that are offered."))
        self._listed = np.arange(0)  # [row] lot
        self._row_of = np.arange(0)  # [i] -1 if it is not listed
        self._bought_column = 0

    def build(self) -> QWidget:
        self.figures = Figures()
        self.by_region = Chart(tr("By region"), tr("m³"), compact=True)
        self.by_month = Chart(tr("By month"), tr("m³"), compact=True)
        self.lots = TablePanel(
            empty=tr("No lots to show. Lots on offer are listed on the input's Lots sheet.")
        )
        self.shares = TablePanel(tr("Share of the offer that is bought"))
        self.only_bought = QCheckBox(tr("Only lots that are bought"))
        self.only_bought.toggled.connect(self._list_lots)
        self.locking = Locking(self, self.lots, self._decision, self._cell_of)
        self.lots.add_control(self.only_bought)
        self.tabs = parts.tabs((tr("Lots"), self.lots), (tr("Share by region and month"), self.shares))
        self.charts = beside((self.by_region, 2), (self.by_month, 3))
        return above(self.figures, (self.charts, 2), (self.tabs, 3))

    def fill(self, result: Result) -> None:
        offer = exchange(result)
        self.figures.show_figures(_figures(result))
        parts.chart_share(self.by_region, offer.by_region)
        parts.chart_share(self.by_month, offer.by_month)
        self.charts.setVisible(bool(offer.offered.any()))
        self.shares.show_columns(_share_columns(result))
        self._list_lots()

    def _list_lots(self) -> None:
        assert self.result is not None
        case, lots, bought = self.result.case, self.result.case.lots, self.result.plan.purchases
        listed = np.argsort(lots.day, kind="stable")
        if self.only_bought.isChecked():
            listed = listed[bought[listed] > VOLUME_TOLERANCE]
        self._listed, self._row_of = listed, np.full(len(bought), -1)
        self._row_of[listed] = np.arange(len(listed))
        taken = np.where(bought > VOLUME_TOLERANCE, bought, np.nan)[listed]
        columns = [
            ArrayColumn.named(tr("Lot"), lots.names, listed),
            ArrayColumn.dates(tr("Date"), case.horizon.start, lots.day[listed]),
            ArrayColumn.dates(tr("Arrival date"), case.horizon.start, lots.arrival[listed]),
            ArrayColumn.named(tr("Region"), case.regions.names, lots.region[listed]),
            parts.timber_column(case, lots.timber[listed]),
            ArrayColumn(tr("Offered, m³"), lots.volume[listed], VOLUME),
            ArrayColumn(tr("Bought, m³"), bought[listed], VOLUME, lockable=True),
            ArrayColumn(tr("Share bought"), ratio(taken, lots.volume[listed]), SHARE, shaded=True),
            ArrayColumn(tr("Price"), lots.price[listed], PRICE),
            ArrayColumn(tr("Cost"), taken * lots.price[listed], MONEY),
        ]
        if lots.expected.any():
            kinds = (tr("on offer"), tr("expected"))
            note = tr("An expected lot is a forecast: a volume to look for, not a lot to buy now.")
            columns.insert(1, ArrayColumn(tr("Offer"), lots.expected[listed], names=kinds, note=note))
        self._bought_column = [column.lockable for column in columns].index(True)
        self.lots.show_columns(columns)
        self.mark_locks()

    def mark_locks(self) -> None:
        self.locking.mark()

    def _decision(self, row: int, _: int) -> Lock:
        assert self.result is not None
        return planned_lock(self.result.plan, LockKind.PURCHASE, int(self._listed[row]), None)

    def _cell_of(self, lock: Lock) -> CellIndex | None:
        row = int(self._row_of[lock.item]) if lock.kind is LockKind.PURCHASE else -1
        return (row, self._bought_column) if row >= 0 else None


def _figures(result: Result) -> list[Figure]:
    lots, bought, in_time = result.case.lots, result.plan.purchases, result.case.arrives_in_time
    offered, cost = lots.volume[in_time].sum(), result.accounts.total(Line.TIMBER)
    late = int((~in_time).sum())
    count = tr("of {count:,} on offer", count=int(in_time.sum()))
    if late:
        count = tr("{offer}; {late:,} more would arrive too late", offer=count, late=late)
    if expected := int((lots.expected & (bought > VOLUME_TOLERANCE)).sum()):
        count = tr("{offer}; {expected:,} of those bought are only expected", offer=count, expected=expected)
    share = (
        tr("{share:.1%} of {offered:,.0f} on offer", share=bought.sum() / offered, offered=offered)
        if offered
        else ""
    )
    asked = (
        tr("the whole offer: {price:,.2f}", price=(lots.volume * lots.price)[in_time].sum() / offered)
        if offered
        else ""
    )
    return [
        Figure(tr("Lots bought"), format_number((bought > VOLUME_TOLERANCE).sum()), count),
        Figure(tr("Bought, m³"), format_number(bought.sum()), share),
        Figure(
            tr("Mean price per m³"), format_number(cost / bought.sum(), PRICE) if bought.any() else "—", asked
        ),
        Figure(tr("Timber cost"), format_number(cost)),
    ]


def _share_columns(result: Result) -> list[ArrayColumn]:
    """Regions down and months across, with both totals."""
    case, lots, horizon = result.case, result.case.lots, result.case.horizon
    months, month_of_day = np.unique(
        [horizon.date(day).replace(day=1).toordinal() for day in range(horizon.days)], return_inverse=True
    )
    volumes = np.zeros(
        (2, len(case.regions.names) + 1, len(months) + 1)
    )  # [bought or offered, region, month]
    for grid, volume in zip(
        volumes, (result.plan.purchases, lots.volume * case.arrives_in_time), strict=True
    ):
        np.add.at(grid, (lots.region, month_of_day[lots.day] + 1), volume)
        grid[:, 0] = grid.sum(axis=1)
        grid[-1] = grid.sum(axis=0)
    titles = [tr("All months"), *(month_name(dt.date.fromordinal(month)) for month in months)]
    shares = zip(titles, ratio(*volumes).T, strict=True)
    regions = ArrayColumn(tr("Region"), [*case.regions.names, tr("All regions")])
    return [regions, *(ArrayColumn(title, share, SHARE, shaded=True) for title, share in shares)]
