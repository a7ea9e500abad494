"""A run as it goes: the profit by iteration, the stage, the time and the prices being tried."""

from __future__ import annotations

import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QCheckBox, QPushButton, QWidget

from gui.charts.chart import Chart, DateChart
from gui.charts.series import Series
from gui.pages import parts
from gui.pages.base import ResultPage
from gui.tables.model import ArrayColumn
from gui.tables.panel import TablePanel
from gui.theme import AMBER, BLUE, GREY
from gui.widgets import Figure, Figures, above, beside, label
from solver.language import Message, format_number, tr
from solver.model.case import Case, Floats
from solver.model.run import Iteration, Method, Options, Progress, Result, Stage

REDRAW_MS = 300
NEAR = 0.1  # profits within this share of the best are always on the chart


def chart_floor(history: Sequence[Iteration]) -> float | None:
    """Where to cut the chart so that a few poor profits do not flatten the rest; None if there are none."""
    if len(history) < 3:
        return None
    profits = np.array([each.profit for each in history])
    best = max(each.best_profit for each in history)
    reach = max(NEAR * abs(best), 3 * (best - np.median(profits)))
    kept = [each for each in history if each.profit >= best - reach]
    if len(kept) in (0, len(history)):
        return None
    return float(np.nanmin([profit for each in kept for profit in (each.profit, *each.scenario_profits)]))


class ConvergencePage(ResultPage):
    scenario_requested = Signal(int)

    def __init__(self) -> None:
        super().__init__(tr("This page follows a run as the profit rises and the prices move."))
        self._running: Case | None = None
        self._options = Options()  # of the run that is shown
        self._doing = Stage.FIRST_PLAN.label
        self._progress = Progress(Stage.FIRST_PLAN, 0.0, (), None, None)
        self._started = 0.0
        self._history: Sequence[Iteration] | None = None  # as drawn
        self._prices: Floats | None = None  # as drawn
        self._timer = QTimer(self, interval=REDRAW_MS)
        self._timer.timeout.connect(self.refresh)

    def start_run(self, case: Case, options: Options) -> None:
        self._running, self._options, self._started = case, options, time.monotonic()
        self._doing = Stage.FIRST_PLAN.label
        self._progress = Progress(Stage.FIRST_PLAN, 0.0, (), None, None)
        self._history = self._prices = None
        self._timer.start()
        self.refresh()

    def show_progress(self, progress: Progress, doing: Message | None = None) -> None:
        """Drawn at the timer's next beat, however often it comes. `doing` replaces the stage's name."""
        self._doing = doing or progress.stage.label
        if progress.prices is None:
            progress = replace(progress, prices=self._progress.prices)
        self._progress = progress

    def show_result(self, result: Result | None) -> None:
        self._running = self._history = self._prices = None
        self._timer.stop()
        super().show_result(result)

    def build(self) -> QWidget:
        self.stage, self.figures = label(role="title"), Figures()
        self.note = label(role="muted", wrap=True)
        self.whole_range = QCheckBox(tr("Show the lowest profits too"))
        self.whole_range.toggled.connect(self._chart_profit)
        self.profit = Chart(tr("Profit by iteration"), "", tr("Iteration"))
        self.profit.nothing.setText(tr("The first iteration will appear here as soon as it ends."))
        self.prices = DateChart(tr("Prices against current prices"), tr("change"))
        self.scenarios = TablePanel(tr("Scenarios"), most_rows=5)
        self.open_scenario = QPushButton(tr("Show its plan"))
        self.open_scenario.clicked.connect(self._request_scenario)
        self.scenarios.add_control(self.open_scenario)
        self.scenarios.view.setSelectionBehavior(self.scenarios.view.SelectionBehavior.SelectRows)
        self.scenarios.view.doubleClicked.connect(self._request_scenario)
        self.scenarios.row_chosen.connect(self._offer_scenario)
        charts = beside((self.profit, 1), (self.prices, 1))
        heading = beside(self.stage, None, self.whole_range)
        return above(heading, self.figures, self.note, (charts, 1), self.scenarios)

    def present(self) -> None:
        if self._running is None:
            super().present()
            return
        self.show_content()
        progress = self._progress
        self.stage.setText(str(self._doing).removesuffix("…") + "…")
        self.scenarios.hide()
        seconds = max(progress.seconds, time.monotonic() - self._started)
        self._show_run(self._running, progress.history, progress.best, seconds, progress.prices)

    def fill(self, result: Result) -> None:
        self._options = result.options
        self.stage.setText(str(result.status.label))
        history = result.history or (Iteration(1, result.seconds, result.profit, result.profit),)
        self._show_run(result.case, history, result, result.seconds, result.plan.prices)
        self.scenarios.setVisible(bool(result.scenarios))
        self.scenarios.show_columns(_scenario_columns(result))
        self.open_scenario.setEnabled(False)

    def _show_run(
        self,
        case: Case,
        history: Sequence[Iteration],
        best: Result | None,
        seconds: float,
        prices: Floats | None,
    ) -> None:
        self.figures.show_figures(_figures(history, best, seconds))
        self.note.setText(_note(self._options))
        self.note.setVisible(bool(self.note.text()))
        self.profit.unit = parts.currency(case)
        if history != self._history:
            self._history = history
            self._chart_profit()
        if prices is None:
            prices = np.repeat(case.products.current_price[:, None], case.horizon.days, axis=1)
        if self._prices is None or not np.array_equal(prices, self._prices):
            series = parts.price_changes(case, prices)
            if self._prices is None:
                self.prices.show_days(case.horizon.start, series)
            else:
                self.prices.replace_series(series)
            self._prices = prices

    def _chart_profit(self) -> None:
        history = self._history or ()
        floor = chart_floor(history)
        self.whole_range.setVisible(floor is not None)
        self.profit.y_floor = None if self.whole_range.isChecked() else floor
        self.profit.show_series(_profit_series(history))

    def _offer_scenario(self, row: int) -> None:
        assert self.result is not None
        self.open_scenario.setEnabled(self.result.scenarios[row].plan is not None)

    def _request_scenario(self) -> None:
        if self.result is not None and self.open_scenario.isEnabled():
            row = self.scenarios.model.rows[self.scenarios.view.currentIndex().row()]
            self.scenario_requested.emit(self.result.scenarios[row].number)


def _note(options: Options) -> str:
    """Why the chart does not end at the plan's profit."""
    if options.method is Method.PAPER and not options.keep_prices:
        return tr(
            "Each iteration plans for a random scenario of its own. "
            "The best plan is the expected case's, at the prices of the best iteration."
        )
    if options.scenarios:
        return tr("The chart follows the mean profit of the scenarios. The best plan is the expected case's.")
    return ""


def _figures(history: Sequence[Iteration], best: Result | None, seconds: float) -> list[Figure]:
    before = best.profit_at_current_prices if best and not best.options.keep_prices else None
    gain = (
        tr("{gain:+,.0f} over current prices", gain=best.profit - before)
        if best and before is not None
        else ""
    )
    last = history[-1] if history else None
    spread = [profit for profit in last.scenario_profits if np.isfinite(profit)] if last else []
    note = tr("scenarios: {low:,.0f} … {high:,.0f}", low=min(spread), high=max(spread)) if spread else ""
    is_mean = last is not None and bool(spread) and np.isclose(last.profit, np.mean(spread))
    caption = tr("Mean profit of the scenarios") if is_mean else tr("Profit of the last iteration")
    minutes, rest = divmod(round(seconds), 60)
    return [
        Figure(tr("Profit of the best plan"), format_number(best.profit) if best else "—", gain),
        Figure(caption, format_number(last.profit) if last else "—", note),
        Figure(tr("Iterations"), format_number(last.number if last else 0)),
        Figure(tr("Time"), f"{minutes}:{rest:02}" if minutes else tr("{seconds:.1f} s", seconds=seconds)),
    ]


def _profit_series(history: Sequence[Iteration]) -> list[Series]:
    numbers, profits = [each.number for each in history], [each.profit for each in history]
    drawn = [(each.number, [p for p in each.scenario_profits if np.isfinite(p)]) for each in history]
    spread = {number: values for number, values in drawn if values}
    lows, highs = [min(values) for values in spread.values()], [max(values) for values in spread.values()]
    dots = np.array([(number, value) for number, values in spread.items() for value in values]).reshape(-1, 2)
    return [
        Series(tr("Spread of scenarios"), list(spread), highs, GREY, "band", low=lows),
        Series(tr("Scenario"), dots[:, 0], dots[:, 1], GREY, "points"),
        Series(tr("Best profit"), numbers, [each.best_profit for each in history], BLUE, "step"),
        Series(tr("Profit"), numbers, profits, AMBER, "points"),
    ]


def _scenario_columns(result: Result) -> list[ArrayColumn]:
    scenarios = result.scenarios
    accounts = [each.accounts for each in scenarios]
    return [
        ArrayColumn(tr("Scenario"), [each.number for each in scenarios], parts.WHOLE),
        ArrayColumn(tr("Fixed cost per day"), [each.case.fixed_cost for each in scenarios], parts.MONEY),
        ArrayColumn(tr("Profit"), [each.profit if each else np.nan for each in accounts], parts.MONEY),
        ArrayColumn(
            tr("Lowest cash"), [each.lowest_cash if each else np.nan for each in accounts], parts.MONEY
        ),
        ArrayColumn(tr("Status"), [each.status for each in scenarios]),
    ]
