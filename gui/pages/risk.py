"""How the plan stands up to chance: the spread of profit, a fan of cash, and the reserve."""

from __future__ import annotations

import numpy as np
from PySide6.QtWidgets import QCheckBox, QPushButton, QSpinBox, QWidget

from gui.charts.axes import round_step
from gui.charts.chart import Chart, DateChart
from gui.charts.series import Series
from gui.pages import parts
from gui.pages.base import AnalysisPage, Work
from gui.tables.panel import TablePanel
from gui.theme import AMBER, BLUE
from gui.widgets import Figure, Figures, above, beside, label
from solver.analysis.risk.assess import Risk, assess_risk
from solver.language import format_number, msg, tr
from solver.model.case import Floats
from solver.model.run import Options, Result

DEFAULT_DRAWS, MOST_DRAWS = 100, 10_000
MOST_BARS = 30


class RiskPage(AnalysisPage):
    answer: Risk | None
    doing = msg("Assessing the risk…")

    def __init__(self) -> None:
        purpose = tr(
            "This page tries the plan against random demand, norms, costs and late deliveries, "
            "and shows the spread of profit and the chance of a cash gap."
        )
        super().__init__(tr("What if things go differently?"), purpose, tr("Assess the risk"))
        self.draws_box = QSpinBox(minimum=1, maximum=MOST_DRAWS, value=DEFAULT_DRAWS, singleStep=50)
        self.invitation.add(beside(label(tr("Number of draws")), self.draws_box))

    @property
    def draws(self) -> int:
        return self.draws_box.value()

    def work(self, options: Options) -> Work:
        draws = self.draws
        return lambda result, runner, report: assess_risk(result, draws, options.seed, runner, report)

    def build(self) -> QWidget:
        self.figures, self.verdict = Figures(), parts.Verdict()
        self.spread = Chart(tr("Spread of profit"), tr("draws"), tr("Profit, roubles"))
        self.fan = DateChart(tr("Cash across the draws"), tr("roubles"))
        self.table, self.cash_table = TablePanel(), TablePanel()
        self.tabs = parts.tabs(
            (tr("Charts"), beside((self.spread, 2), (self.fan, 3))),
            (tr("Draws"), self.table),
            (tr("Cash at risk"), self.cash_table),
        )
        self.against_plan = QCheckBox(tr("Cash as a difference from the plan"))
        self.against_plan.toggled.connect(self._chart_cash)
        self.draws_again = QSpinBox(minimum=1, maximum=MOST_DRAWS, value=self.draws, singleStep=50)
        self.draws_again.valueChanged.connect(self.draws_box.setValue)
        self.draws_box.valueChanged.connect(self.draws_again.setValue)
        self.again = QPushButton(tr("Assess again"))
        self.again.clicked.connect(self.analysis_requested)
        self.tabs.setCornerWidget(
            beside(self.against_plan, label(tr("Number of draws")), self.draws_again, self.again)
        )
        return above(self.figures, self.verdict, (self.tabs, 1))

    def fill(self, result: Result) -> None:
        risk = self.answer
        assert risk is not None
        self.draws_box.setValue(risk.draws)
        self.figures.show_figures(_figures(risk))
        self.verdict.say(risk.answer, risk.note)
        self._chart_spread(risk)
        self._chart_cash()
        self.table.show_table(risk.table)
        self.cash_table.show_table(risk.cash_table)

    def _chart_spread(self, risk: Risk) -> None:
        profits = risk.profits
        bars = min(2 * np.sqrt(risk.draws), MOST_BARS)
        width = round_step(max(np.ptp(profits) / bars, 1e-4 * np.abs(profits).max(), 2.0))
        bins, counts = np.unique(np.floor(profits / width), return_counts=True)
        middles = (bins + 0.5) * width
        self.spread.x_text = lambda x: (
            f"{format_number(x - width / 2)} … {format_number(x + width / 2)}"
            if x in middles
            else format_number(x)
        )
        self.spread.y_axis.whole = True
        self.spread.show_series(
            [
                Series(tr("Draws"), middles, counts, BLUE, "bars", width=0.92 * width),
                Series(tr("Profit of the plan"), [risk.plan_profit], [0], AMBER, "upright", width=2 * width),
            ]
        )

    def _chart_cash(self) -> None:
        risk = self.answer
        assert risk is not None and self.result is not None
        planned = self.result.accounts.cash
        days, base = np.arange(len(planned)), planned * self.against_plan.isChecked()

        def at(share: float) -> Floats:
            return risk.cash_at(share) - base

        series = [
            Series(tr("9 draws in 10"), days, at(0.95), BLUE, "band", low=at(0.05)),
            Series(tr("Half of the draws"), days, at(0.75), BLUE, "band", low=at(0.25)),
            Series(tr("Median"), days, at(0.5), BLUE),
            Series(tr("As planned"), days, planned - base, AMBER),
            Series(tr("Lowest of all draws"), days, at(0), "bad", "thin"),
        ]
        if risk.gap_chance and not self.against_plan.isChecked():
            series.append(Series(tr("No cash left"), days, np.zeros(len(days)), "text", "dashed"))
        self.fan.show_days(risk.horizon.start, series)


def _figures(risk: Risk) -> list[Figure]:
    short = int((risk.days_short > 0).sum())
    gaps = tr("draws with a gap: {short:,} of {draws:,}", short=short, draws=risk.draws)
    reserve = tr("to add to the opening cash") if risk.reserve else tr("no reserve is needed")
    plan = tr("the plan: {profit:,.0f}", profit=risk.plan_profit)
    worst = tr("the worst draw: {profit:,.0f}", profit=risk.profits.min())
    return [
        Figure(tr("Mean profit"), format_number(risk.mean_profit), plan),
        Figure(tr("5% of draws earn less than"), format_number(risk.profit_at(0.05)), worst),
        Figure(
            tr("Chance of a cash gap"),
            format_number(risk.gap_chance, parts.SHARE),
            gaps,
            "bad" if short else "good",
        ),
        Figure(tr("Reserve that covers 95% of draws"), format_number(risk.reserve), reserve),
    ]
