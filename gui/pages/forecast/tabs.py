"""The forecast's figures, each tab a table above the charts of its chosen row."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QVBoxLayout, QWidget

from gui.charts.chart import Chart, DateChart, link
from gui.pages import parts
from gui.pages.forecast import series
from gui.pages.forecast.figures import FigureTable, figure_column
from gui.tables.model import ArrayColumn
from gui.tables.panel import TablePanel
from gui.tables.reports import columns_of
from gui.widgets import Part, above, beside, label
from solver.forecast.marks import Subject
from solver.forecast.notes import price_sentence
from solver.forecast.review import SPREAD, Decisions, Review
from solver.forecast.trials import trial_sentence, trial_table, trials_of
from solver.forecast.verdicts import CAVEAT, Response
from solver.language import tr


class _Tab(QWidget):
    review: Review

    def hold(self, *widgets: Part) -> None:
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(above(*widgets))

    def has_something(self, review: Review) -> bool:
        return bool(review.outlook.demands)

    def show_review(self, review: Review, decisions: Decisions) -> None:
        raise NotImplementedError


class DemandTab(_Tab):
    def __init__(self) -> None:
        super().__init__()
        self.table = FigureTable(
            {1: "demand", 2: "elasticity", 5: "min_price", 6: "max_price"}, tick="demand"
        )
        self.sentence = label(wrap=True)
        self.course = DateChart(tr("Sales, and demand at the list price"))
        self.response = Chart(tr("Sales against price"), tr("of the usual"), tr("Price in today's money"))
        self.course.nothing.setText(tr("There are too few sales to chart."))
        self.response.nothing.setText(tr("There are no prices to chart."))
        advice = tr("Type over a figure to use your own. Untick a row to leave it as it is in the inputs.")
        charts = beside((self.course, 3), (self.response, 2))
        self.hold(label(advice, "muted"), self.table, self.sentence, (charts, 1))
        self.table.chosen.connect(self._chart)

    def show_review(self, review: Review, decisions: Decisions) -> None:
        self.review, outlook = review, review.outlook
        names = [outlook.case.products.names[k] for k in outlook.products]
        responses = list(map(outlook.response, outlook.products))
        weeks = outlook.case.horizon.weeks
        demand = tr("Demand, {weeks} {weeks:week|weeks}", weeks=weeks)
        columns = [
            parts.product_column(outlook.case, outlook.products),
            figure_column(demand, review, "demand", names, parts.WHOLE),
            figure_column(tr("Elasticity"), review, "elasticity", names, ".2f"),
            ArrayColumn(tr("90% range"), list(map(_range, responses)), right_aligned=True),
            ArrayColumn(tr("The estimate"), [each.sureness for each in responses], note=str(CAVEAT)),
            figure_column(tr("Min price"), review, "min_price", names, parts.PRICE),
            figure_column(tr("Max price"), review, "max_price", names, parts.PRICE),
        ]
        self.table.show_figures(names, columns, review, decisions)
        self._chart()

    def _chart(self) -> None:
        outlook = self.review.outlook
        product = outlook.products[self.table.row]
        name, unit = outlook.case.products.names[product], outlook.case.products.units[product]
        text = tr("{name}: {message}", name=name, message=price_sentence(outlook, product))
        self.sentence.setText(text if outlook.response(product).doubt else f"{text} {CAVEAT}")
        self.course.unit = tr("{unit} a week", unit=unit or tr("units"))
        self.course.show_days(outlook.case.horizon.start, series.demand(self.review, product))
        self.response.show_series(series.response(outlook, product))


def _range(response: Response) -> str:
    return "" if response.doubt else tr("{low:.1f} – {high:.1f}", low=response.low, high=response.high)


class TimberTab(_Tab):
    def __init__(self) -> None:
        super().__init__()
        self.table = FigureTable({1: "volume", 2: "price"}, tick="volume")
        self.volume = DateChart(tr("Timber on offer"), tr("{unit} a week", unit=tr("m³")))
        self.price = DateChart(tr("Price of a m³"))
        link([self.volume, self.price])
        advice = tr(
            "The usual offer after the last real lot, at today's prices. Type over a figure to scale a "
            "timber's expected lots, or untick it to leave them as they are."
        )
        self.hold(label(advice, "muted", wrap=True), self.table, (self.volume, 1), (self.price, 1))
        self.table.chosen.connect(self._chart)

    def has_something(self, review: Review) -> bool:
        return any(subject.figure == "volume" for subject in review.figures)

    def show_review(self, review: Review, decisions: Decisions) -> None:
        self.review, case = review, review.outlook.case
        self._timbers = [
            n for n, name in enumerate(case.timber.names) if Subject("volume", name) in review.figures
        ]
        names = [case.timber.names[n] for n in self._timbers]
        columns = [
            parts.timber_column(case, self._timbers),
            figure_column(tr("Expected lots, m³"), review, "volume", names, parts.WHOLE),
            figure_column(tr("Mean price"), review, "price", names, parts.PRICE),
        ]
        self.table.show_figures(names, columns, review, decisions)
        self._chart()

    def _chart(self) -> None:
        case = self.review.outlook.case
        volume, price = series.offer(self.review, self._timbers[self.table.row])
        self.price.unit = parts.currency(case)
        self.volume.show_days(case.horizon.start, volume)
        self.price.show_days(case.horizon.start, price)


class TrialTab(_Tab):
    def __init__(self) -> None:
        super().__init__()
        self.verdict = parts.Verdict()
        self.table = TablePanel(tr("Error on the last 13 weeks"))
        self.table.filter.hide()
        self.table.count.hide()
        self.chart = DateChart("")
        self.chart.nothing.setText(tr("There are too few sales to chart."))
        self.spread = FigureTable({1: SPREAD.figure})
        self.spread.horizontalHeader().hide()
        self.hold(self.verdict, (beside((above((self.table, 1), self.spread), 1), (self.chart, 1)), 1))
        self.table.row_chosen.connect(self._chart)
        self._row = 1

    def show_review(self, review: Review, decisions: Decisions) -> None:
        self.review, table = review, trial_table(review.outlook)
        self.verdict.say([trial_sentence(review.outlook)], table.note if table.rows else "")
        self.table.show_columns(columns_of(table))
        columns = [
            ArrayColumn("", [tr("Demand spread, from these errors")]),
            figure_column("", review, SPREAD.figure, [""], ".0%"),
        ]
        self.spread.show_figures([""], columns, review, decisions)
        self.spread.setFixedHeight(self.spread.rowHeight(0) + 2 * self.spread.frameWidth())
        self._chart(self._row)
        self.table.choose_row(self._row)

    def _chart(self, row: int) -> None:
        """The row of all products, whose units may differ, charts the first."""
        case, trials = self.review.outlook.case, list(trials_of(self.review.outlook).items())
        self._row, drawn = row, []
        if trials:
            product, trial = trials[np.clip(row - (len(trials) > 1), 0, len(trials) - 1)]
            self.chart.title.setText(case.products.names[product])
            self.chart.unit = tr("{unit} a week", unit=case.products.units[product] or tr("units"))
            drawn = series.trial(trial)
        self.chart.show_days(case.horizon.start, drawn)
