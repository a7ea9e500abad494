"""Demand, timber on offer and capacity by week, as they were read: a misread is plain at a glance."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.charts.chart import Chart, link
from gui.charts.series import Series
from gui.theme import AMBER, BLUE, BROWN, GREY, KHAKI, SLATE, product_colour
from solver.language import tr
from solver.model.case import WEEK, Case, Floats, Ints


class InputCharts(QWidget):
    _case: Case

    def __init__(self) -> None:
        super().__init__()
        self.demand = Chart(tr("Demand by week"))
        self.timber = Chart(tr("Timber on offer by week, m³"))
        self.capacity = Chart(tr("Capacity by week"))
        self.machines = Chart(tr("Machines' capacity by week"))
        self._charts = (self.demand, self.timber, self.capacity, self.machines)
        link(self._charts)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for chart in self._charts:
            layout.addWidget(chart, 1)
            chart.x_text = self._week_text
            chart.plot.setMinimumHeight(30)

    def show_case(self, case: Case | None) -> None:
        """None while the inputs have errors."""
        if case:
            self._case = case
        has_machines = bool(case and case.machines.names)
        self.machines.setVisible(has_machines)
        self.capacity.setVisible(not (case and has_machines and np.isinf(_weekly_capacity(case)).all()))
        for chart, series, if_none in (
            (self.demand, _demand, tr("There is no demand.")),
            (self.timber, _timber, tr("No timber is on offer.")),
            (self.capacity, _capacity, tr("The capacity is unlimited.")),
            (self.machines, _machines, tr("The capacity is unlimited.")),
        ):
            chart.nothing.setText(if_none if case else tr("Shown once the errors are corrected."))
            chart.show_series(series(case) if case else [])

    def _week_text(self, week: float) -> str:
        horizon = self._case.horizon
        first, last = (horizon.date(days[round(week) - 1]) for days in (horizon.first_day, horizon.last_day))
        return tr("Week {week}: {first} – {last}", week=round(week), first=first, last=last)


def _stacked(*parts: tuple[str, Floats, str]) -> list[Series]:
    """From each part's name, figures [w] and colour."""
    return [
        Series(name, np.arange(len(weekly)) + 1, weekly, colour, "stack")
        for name, weekly, colour in parts
        if weekly.any()
    ]


def _by_week(case: Case, days: Ints, amounts: Floats) -> Floats:
    inside = days < case.horizon.days
    return np.bincount(days[inside] // WEEK, amounts[inside], case.horizon.weeks).astype(float)


def _demand(case: Case) -> list[Series]:
    return _stacked(
        (tr("At the list price"), case.demand.sum(axis=(0, 1)), BLUE),
        (tr("Orders due"), _by_week(case, case.orders.due_day, case.orders.quantity), AMBER),
    )


def _timber(case: Case) -> list[Series]:
    lots, arriving = case.lots, case.in_transit.sum(axis=0)
    return _stacked(
        (tr("Lots"), _by_week(case, lots.day, lots.volume * ~lots.expected), BROWN),
        (tr("Expected lots"), _by_week(case, lots.day, lots.volume * lots.expected), KHAKI),
        (tr("In transit"), _by_week(case, np.arange(len(arriving)), arriving), GREY),
    )


def _weekly_capacity(case: Case) -> Floats:
    return case.horizon.week_sum(case.daily_capacity)


def _capacity(case: Case) -> list[Series]:
    weeks = np.arange(case.horizon.weeks) + 1
    return [Series(tr("All products"), weeks, _weekly_capacity(case), SLATE, "stack")]


def _machines(case: Case) -> list[Series]:
    weeks = np.arange(case.horizon.weeks) + 1
    weekly = case.horizon.week_sum(np.where(case.daily_capacity > 0, case.machines.capacity, 0))
    names = case.machines.names
    return [Series(name, weeks, weekly[m], product_colour(m)) for m, name in enumerate(names)]
