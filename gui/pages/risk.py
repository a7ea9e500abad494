"""How the plan stands up to chance: what breaks, what to do about it, and the spread of profit and cash."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from PySide6.QtWidgets import QCheckBox, QPushButton, QSpinBox, QWidget

from gui.charts.axes import round_step
from gui.charts.chart import Chart, DateChart
from gui.charts.series import Series
from gui.document.edit import Edit
from gui.document.remedies import with_changes
from gui.pages import parts
from gui.pages.base import AnalysisPage, Work
from gui.tables.panel import TablePanel
from gui.theme import AMBER, BLUE, with_role
from gui.widgets import Figure, Figures, above, beside, label
from solver.analysis.risk.assess import assess_risk
from solver.analysis.risk.outcome import Breach
from solver.analysis.risk.summary import Risk
from solver.language import format_number, joined, msg, tr
from solver.model.case import Floats
from solver.model.run import Options, Result
from solver.workbook.findings import Position

DEFAULT_DRAWS, MOST_DRAWS = 100, 10_000
MOST_BARS = 30
MOST_RULE_CARDS = 4
MILD = (Breach.CLOSING, Breach.SAFETY)  # a stock that is there to be used


class RiskPage(AnalysisPage):
    answer: Risk | None
    doing = msg("Assessing the risk…")

    def __init__(self) -> None:
        purpose = tr(
            "This page lives through the plan many times, with random demand, costs and late deliveries, "
            "and shows what can go wrong and what safety stock and reserve would prevent it."
        )
        super().__init__(tr("What if things go differently?"), purpose, tr("Assess the risk"))
        self.draws_box = QSpinBox(minimum=1, maximum=MOST_DRAWS, value=DEFAULT_DRAWS, singleStep=50)
        self.invitation.add(beside(label(tr("Number of draws")), self.draws_box))

    @property
    def draws(self) -> int:
        return self.draws_box.value()

    def work(self, options: Options) -> Work:
        draws, seed, tables = self.draws, options.seed, self.inputs
        return lambda result, runner, report: assess_risk(result, draws, seed, runner, report, tables=tables)

    def build(self) -> QWidget:
        self.figures, self.verdict = Figures(), parts.Verdict()
        self.advice = label(wrap=True)
        self.apply = with_role(QPushButton(tr("Apply and run")), "primary")
        self.apply.clicked.connect(self._apply_advice)
        self.advice_row = beside((self.advice, 1), self.apply)
        self.spread = Chart(tr("Spread of profit"), tr("draws"), tr("Profit"))
        self.fan = DateChart(tr("Cash across the draws"))
        self.breaches, self.table, self.cash_table = TablePanel(), TablePanel(), TablePanel()
        self.tabs = parts.tabs(
            (tr("Charts"), beside((self.spread, 2), (self.fan, 3))),
            (tr("Rules"), self.breaches),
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
        return above(self.figures, self.verdict, self.advice_row, (self.tabs, 1))

    def fill(self, result: Result) -> None:
        risk = self.answer
        assert risk is not None
        if not risk.stopped:
            self.draws_box.setValue(risk.draws)
        self.figures.show_figures(_figures(risk))
        self.verdict.say([*risk.headlines, *risk.caveats()])
        self.advice_row.setVisible(risk.advice is not None)
        if risk.advice:
            self.advice.setText(str(joined(risk.advice.sentences)))
            self.apply.setVisible(bool(risk.advice.changes))
        self.fan.unit = parts.currency(result.case)
        self._chart_spread(risk)
        self._chart_cash()
        self.breaches.show_table(replace(risk.breach_table, note=risk.note))
        self.table.show_table(risk.table)
        self.cash_table.show_table(risk.cash_table)

    def _apply_advice(self) -> None:
        assert self.answer is not None and self.answer.advice is not None
        case, changes = self.answer.case, self.answer.advice.changes
        where = Position(changes[0].field.sheet)
        self.edit_requested.emit(
            Edit(lambda tables: with_changes(tables, case, changes), where, then_run=True)
        )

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
        credit = risk.case.credit_limit
        if (credit or risk.chance(Breach.CASH)) and not self.against_plan.isChecked():
            floor = tr("Credit limit") if credit else tr("No cash left")
            series.append(Series(floor, days, np.full(len(days), -credit), "text", "dashed"))
        self.fan.show_days(risk.case.horizon.start, series)


def _figures(risk: Risk) -> list[Figure]:
    """The rules that break come first, worst first."""
    rules = sorted(risk.watched, key=lambda breach: not risk.chance(breach))[:MOST_RULE_CARDS]
    plan = tr("the plan: {profit:,.0f}", profit=risk.plan_profit)
    worst = tr("the worst draw: {profit:,.0f}", profit=risk.profits.min())
    return [
        *(_rule_figure(risk, breach) for breach in rules),
        Figure(tr("Mean profit"), format_number(risk.mean_profit), plan),
        Figure(tr("5% of draws earn less than"), format_number(risk.profit_at(0.05)), worst),
    ]


def _rule_figure(risk: Risk, breach: Breach) -> Figure:
    count = int(np.count_nonzero(risk.amounts(breach)))
    note = tr("draws: {count:,} of {draws:,}", count=count, draws=risk.draws)
    tone = "warning" if breach in MILD else "bad"
    share = format_number(risk.chance(breach), parts.SHARE)
    return Figure(str(breach.title), share, note, tone if count else "good")
