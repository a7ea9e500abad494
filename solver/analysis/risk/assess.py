"""How a plan's profit and cash stand up to chance once its prices, purchases and routes are agreed."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.analysis.commitments import Commitments
from solver.analysis.risk.mode import RiskMode
from solver.analysis.risk.refit import Draw, draw_with_delays, refit, refit_draws
from solver.language import Message, msg
from solver.model.case import Case, Floats, Horizon, Ints
from solver.model.replay import CASH_TOLERANCE
from solver.model.report import Figure, Heading, Kind, Table
from solver.model.run import Result
from solver.workbook.tables import Tables
from solver.workers import Runner

COVERED = 0.95  # the share of draws that the reserve covers
_FAN = (0.05, 0.25, 0.5, 0.75, 0.95)
_TASKS_BETWEEN_REPORTS = 24  # keeps 1, 2, 3, 4, 6, 8, 12 or 24 workers evenly busy
_REPORTS = 10
_NOTABLE_GAIN = 0.002


@dataclass(frozen=True, eq=False)
class Risk:
    horizon: Horizon
    seed: int
    plan_profit: float
    expected_refit_profit: float  # of the refit when nothing unexpected happens
    is_random: bool  # False if the input leaves nothing to chance
    outcomes: tuple[Draw, ...]

    @property
    def draws(self) -> int:
        return len(self.outcomes)

    @cached_property
    def profits(self) -> Floats:  # [n]
        return np.array([draw.profit for draw in self.outcomes])

    @cached_property
    def cash(self) -> Floats:  # [n, d]
        return np.array([draw.cash for draw in self.outcomes])

    @property
    def lowest_cash(self) -> Floats:  # [n]
        return self.cash.min(axis=1)

    @property
    def days_short(self) -> Ints:  # [n]
        return (self.cash < -CASH_TOLERANCE).sum(axis=1)

    @property
    def mean_profit(self) -> float:
        return float(self.profits.mean())

    @property
    def gap_chance(self) -> float:
        return float((self.days_short > 0).mean())

    @property
    def reserve(self) -> float:
        """The extra opening cash with which at least 95% of the draws have no gap."""
        gaps = np.where(self.days_short > 0, -self.lowest_cash, 0.0)
        return float(math.ceil(np.quantile(gaps, COVERED, method="inverted_cdf")))

    def profit_at(self, share: float) -> float:
        """The profit that this share of the draws stays below."""
        return float(np.quantile(self.profits, share))

    def cash_at(self, share: float) -> Floats:
        """[d] the cash that this share of the draws stays below, day by day."""
        return np.quantile(self.cash, share, axis=0)

    @property
    def answer(self) -> tuple[Message, ...]:
        spread = msg(
            "The mean profit of the draws is {mean:,.0f}, against the plan's {plan:,.0f}. "
            "Nine draws in ten earn between {low:,.0f} and {high:,.0f}.",
            mean=self.mean_profit, plan=self.plan_profit, low=self.profit_at(0.05), high=self.profit_at(0.95),
        )  # fmt: skip
        return (self._cash_verdict(), spread, *self._warnings())

    @property
    def note(self) -> Message:
        return msg(
            "Each draw keeps the plan's prices, purchases and open routes, and fits output and sales "
            "to its own demand, norms, fixed cost and late deliveries. The refit knows the whole draw "
            "in advance, so real life tends to be somewhat worse."
        )

    def _cash_verdict(self) -> Message:
        short = int((self.days_short > 0).sum())
        if not short:
            return msg("No draw out of {draws:,.0f} has a cash gap.", draws=self.draws)
        return msg(
            "A cash gap occurs in {chance:.1%} of draws ({short:,.0f} of {draws:,.0f}), most often on "
            "{date}. A reserve of {reserve:,.0f} covers 95% of draws; the deepest gap is {deepest:,.0f}.",
            chance=self.gap_chance, short=short, draws=self.draws, reserve=self.reserve,
            date=self.horizon.date((self.cash < -CASH_TOLERANCE).sum(axis=0).argmax()),
            deepest=-self.cash.min(),
        )  # fmt: skip

    def _warnings(self) -> Iterator[Message]:
        def spread(amounts: list[float]) -> dict[str, float]:
            return {"share": sum(amount > 0 for amount in amounts) / self.draws, "most": max(amounts)}

        if any(over := [draw.over_capacity for draw in self.outcomes]):
            yield msg(
                "In {share:.1%} of draws the warehouse overflows, by up to {most:,.1f} m³.", **spread(over)
            )
        if any(below := [draw.below_safety for draw in self.outcomes]):
            yield msg(
                "In {share:.1%} of draws timber falls below its safety stock, by up to {most:,.1f} m³.",
                **spread(below),
            )
        if any(missed := [draw.missed_locks for draw in self.outcomes]):
            yield msg(
                "In {share:.1%} of draws some locked output can't be made or sold, up to {most:,.1f} units.",
                **spread(missed),
            )
        gain = self.expected_refit_profit - self.plan_profit
        if not self.is_random:
            yield msg(
                "Nothing in this input is random. Set Demand spread, Norm drift or a range of fixed cost "
                "on the Settings sheet, or Max delay days on the Regions sheet."
            )
        elif gain > _NOTABLE_GAIN * abs(self.plan_profit):
            yield msg(
                "The draws may flatter this plan: with nothing unexpected, the refit, which allows parts "
                "of units, already earns {gain:,.0f} more than the plan.",
                gain=gain,
            )

    @property
    def table(self) -> Table:
        columns = (
            Heading(msg("Draw"), Kind.WHOLE),
            Heading(msg("Profit"), Kind.MONEY),
            Heading(msg("Lowest cash"), Kind.MONEY),
            Heading(msg("Days short of cash"), Kind.WHOLE),
            Heading(msg("Fixed cost per day"), Kind.MONEY),
            Heading(msg("Late timber, m³"), Kind.VOLUME),
            Heading(msg("Units made"), Kind.WHOLE),
            Heading(msg("Below safety stock, m³"), Kind.VOLUME),
            Heading(msg("Over warehouse capacity, m³"), Kind.VOLUME),
            Heading(msg("Locked units missed"), Kind.WHOLE),
        )
        days_short = self.days_short.tolist()
        rows = [
            (
                number, draw.profit, float(draw.cash.min()), days, draw.fixed_cost, draw.late, draw.made,
                draw.below_safety, draw.over_capacity, draw.missed_locks,
            )
            for number, (draw, days) in enumerate(zip(self.outcomes, days_short, strict=True), 1)
        ]  # fmt: skip
        return Table(msg("Risk"), columns, rows)

    @property
    def summary(self) -> Table:
        rows = (
            (msg("Draws"), Figure(self.draws, Kind.WHOLE)),
            (msg("Profit of the plan"), self.plan_profit),
            (msg("Mean profit"), self.mean_profit),
            (msg("Worst draw"), float(self.profits.min())),
            (msg("5% of draws earn less than"), self.profit_at(0.05)),
            (msg("Half of the draws earn less than"), self.profit_at(0.5)),
            (msg("95% of draws earn less than"), self.profit_at(0.95)),
            (msg("Best draw"), float(self.profits.max())),
            (msg("Chance of a cash gap"), Figure(self.gap_chance, Kind.SHARE)),
            (msg("Reserve that covers 95% of draws"), self.reserve),
        )
        columns = (Heading(msg("Item")), Heading(msg("Value"), Kind.MONEY))
        return Table(msg("Risk in brief"), columns, rows, self.note, msg("Risk in brief"))

    @property
    def cash_table(self) -> Table:
        columns = (
            Heading(msg("Date"), Kind.DATE),
            *(Heading(msg("{share:.0%} of draws below", share=share), Kind.MONEY) for share in _FAN),
            Heading(msg("Chance of a cash gap"), Kind.SHARE),
        )
        figures = np.array([*map(self.cash_at, _FAN), (self.cash < -CASH_TOLERANCE).mean(axis=0)])
        rows = [(self.horizon.date(day), *row) for day, row in enumerate(figures.T.tolist())]
        note = msg(
            "Closing cash across the draws. Each day is ranked by itself, so a column is no single draw."
        )
        return Table(msg("Cash at risk"), columns, rows, note)

    def tables(self) -> list[Table]:
        return [self.table, self.summary, self.cash_table]


def assess_risk(
    result: Result,
    draws: int,
    seed: int,
    runner: Runner,
    report: Callable[[int, int], None] | None = None,
    mode: RiskMode = RiskMode.REPLAN,
    tables: Tables | None = None,
) -> Risk:
    """`report(done, draws)` is called as the draws come in."""
    if draws < 1:
        raise ValueError("At least one draw is needed")
    kept = Commitments.of(result)
    # Every draw starts from the basis of one spare draw, so no figure depends on which worker had it.
    spare = draw_with_delays(result.case, seed, 0)
    (expected, _), (_, basis) = runner.map(refit, [(kept, result.case, None), (kept, spare, None)])
    numbers = range(1, draws + 1)
    size = math.ceil(draws / (_TASKS_BETWEEN_REPORTS * _REPORTS))
    tasks = [(kept, basis, seed, numbers[first : first + size]) for first in range(0, draws, size)]
    outcomes: list[Draw] = []
    for first in range(0, len(tasks), _TASKS_BETWEEN_REPORTS):
        for batch in runner.map(refit_draws, tasks[first : first + _TASKS_BETWEEN_REPORTS]):
            outcomes += batch
        if report:
            report(len(outcomes), draws)
    case = result.case
    return Risk(case.horizon, seed, result.profit, expected.profit, _is_random(case), tuple(outcomes))


def _is_random(case: Case) -> bool:
    return bool(
        case.demand_spread
        or case.norm_drift
        or case.fixed_cost_max > case.fixed_cost_min
        or case.regions.max_delay_days.any()
    )
