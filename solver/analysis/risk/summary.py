"""What the draws say about a plan, in words and tables."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from solver.analysis.risk.advice import COVERED, Advice
from solver.analysis.risk.mode import RiskMode
from solver.analysis.risk.outcome import Breach, Draw
from solver.language import Message, joined, msg
from solver.model.case import Case, Flags, Floats
from solver.model.replay import CASH_TOLERANCE
from solver.model.report import Entry, Figure, Heading, Kind, Table

_FAN = (0.05, 0.25, 0.5, 0.75, 0.95)
_NOTABLE_GAIN = 0.002
_BRIEF = msg("Risk in brief")


@dataclass(frozen=True, eq=False)
class Risk:
    case: Case
    mode: RiskMode
    plan_profit: float
    relaxation_gain: float  # what fractions add to the plan with nothing unexpected
    outcomes: tuple[Draw, ...]
    advice: Advice | None = None
    stopped: bool = False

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
    def short_of_cash(self) -> Flags:  # [n, d]
        return self.cash < -self.case.credit_limit - CASH_TOLERANCE

    @property
    def mean_profit(self) -> float:
        return float(self.profits.mean())

    @property
    def reserve(self) -> float:
        """The least that is no less than the deepest cash gap of 95% of the draws."""
        return float(np.ceil(np.quantile(self.amounts(Breach.CASH), COVERED, method="inverted_cdf")))

    def amounts(self, breach: Breach) -> Floats:  # [n]
        return np.array([draw.breaches[breach] for draw in self.outcomes])

    def chance(self, breach: Breach) -> float:
        return float((self.amounts(breach) > 0).mean())

    @property
    def watched(self) -> list[Breach]:
        """Worst first: what broke in some draw, and what a planner would ask about even if it did not."""
        asked = {Breach.CASH, Breach.OVERFLOW}
        if self.mode is RiskMode.REPLAN:
            asked.add(Breach.STOPPAGE)
        if self.case.orders.binding(self.case.horizon).any():
            asked.add(Breach.ORDERS)
        return [breach for breach in Breach if breach in asked or self.chance(breach)]

    def profit_at(self, share: float) -> float:
        """The profit that this share of the draws stays below."""
        return float(np.quantile(self.profits, share))

    def cash_at(self, share: float) -> Floats:
        """[d] the cash that this share of the draws stays below, day by day."""
        return np.quantile(self.cash, share, axis=0)

    @property
    def headlines(self) -> tuple[Message, ...]:
        """Every rule that breaks, worst first."""
        return tuple(self._headline(breach) for breach in Breach if self.chance(breach)) or (
            msg("No rule breaks in any draw, out of {draws:,}.", draws=self.draws),
        )

    def _headline(self, breach: Breach) -> Message:
        told = breach.told(self.amounts(breach).max())
        if breach is Breach.CASH:
            told = msg(
                "{gap}, most often on {date}; a reserve of {reserve:,.0f} covers 95% of draws",
                gap=told, date=self.case.horizon.date(self.short_of_cash.sum(axis=0).argmax()),
                reserve=self.reserve,
            )  # fmt: skip
        return msg("In {share:.1%} of draws {breach}.", share=self.chance(breach), breach=told)

    @property
    def answer(self) -> tuple[Message, ...]:
        spread = msg(
            "The mean profit of the draws is {mean:,.0f}, against the plan's {plan:,.0f}. "
            "Nine draws in ten earn between {low:,.0f} and {high:,.0f}.",
            mean=self.mean_profit, plan=self.plan_profit, low=self.profit_at(0.05), high=self.profit_at(0.95),
        )  # fmt: skip
        return (*self.headlines, spread, *(self.advice.sentences if self.advice else ()), *self.caveats())

    def caveats(self) -> Iterator[Message]:
        if self.stopped:
            yield msg(
                "Stopped after {draws:,} {draws:draw|draws}, before any advice was worked out.",
                draws=self.draws,
            )
        if self._is_certain:
            yield msg(
                "Nothing in this input is random. Set Demand spread, Norm drift or a range of fixed cost "
                "on the Settings sheet, or Max delay days on the Regions sheet."
            )
        elif self.mode is RiskMode.FIXED and self.relaxation_gain > _NOTABLE_GAIN * abs(self.plan_profit):
            yield msg(
                "The draws may flatter this plan: with nothing unexpected, the refit, which allows parts "
                "of units, already earns {gain:,.0f} more than the plan.",
                gain=self.relaxation_gain,
            )

    @property
    def _is_certain(self) -> bool:
        case = self.case
        ranges = (case.demand_spread, case.norm_drift, case.fixed_cost_max - case.fixed_cost_min)
        return not (any(ranges) or case.regions.max_delay_days.any() or np.ptp(self.profits))

    @property
    def note(self) -> Message:
        if self.mode is RiskMode.FIXED:
            return msg(
                "Each draw keeps the plan's prices, purchases and open routes, and fits output and sales "
                "to its own demand, norms, fixed cost and late deliveries. The refit knows the whole draw "
                "in advance, so real life tends to be somewhat worse."
            )
        return msg(
            "Each draw is lived week by week at the plan's prices, with no sight of the future: the mill "
            "plans again every week, and when timber runs out. It may then use parts of units, lots and "
            "wagons; what that is worth, {gain:,.0f} over the whole horizon, is taken off the profit.",
            gain=self.relaxation_gain,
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
        days_short = self.short_of_cash.sum(axis=1).tolist()
        rows = [
            (
                number, draw.profit, float(draw.cash.min()), days, draw.fixed_cost, draw.late, draw.made,
                *(draw.breaches[breach] for breach in (Breach.SAFETY, Breach.OVERFLOW, Breach.LOCKS)),
            )
            for number, (draw, days) in enumerate(zip(self.outcomes, days_short, strict=True), 1)
        ]  # fmt: skip
        return Table(msg("Risk"), columns, rows)

    @property
    def summary(self) -> Table:
        rows: list[tuple[Entry, Entry]] = [
            (msg("Draws"), Figure(self.draws, Kind.WHOLE)),
            (msg("Profit of the plan"), self.plan_profit),
            (msg("Mean profit"), self.mean_profit),
            (msg("Worst draw"), float(self.profits.min())),
            (msg("5% of draws earn less than"), self.profit_at(0.05)),
            (msg("Half of the draws earn less than"), self.profit_at(0.5)),
            (msg("95% of draws earn less than"), self.profit_at(0.95)),
            (msg("Best draw"), float(self.profits.max())),
            (msg("Chance of a cash gap"), Figure(self.chance(Breach.CASH), Kind.SHARE)),
            (msg("Reserve that covers 95% of draws"), self.reserve),
        ]
        if self.advice:
            rows.append((msg("Cost of the advice, in profit"), self.advice.cost))
        columns = (Heading(msg("Item")), Heading(msg("Value"), Kind.MONEY))
        return Table(_BRIEF, columns, rows, joined([self.note, *self.caveats()]), _BRIEF)

    @property
    def breach_table(self) -> Table:
        columns = (
            Heading(msg("Rule")),
            Heading(msg("Share of draws"), Kind.SHARE),
            Heading(msg("Mean"), Kind.VOLUME),
            Heading(msg("At worst"), Kind.VOLUME),
            Heading(msg("Unit")),
        )
        rows = [
            (breach.title, self.chance(breach), float(amounts.mean()), float(amounts.max()), breach.unit)
            for breach in self.watched
            for amounts in [self.amounts(breach)]
        ]
        note = joined([*self.headlines, *(self.advice.sentences if self.advice else ())])
        return Table(msg("What can go wrong"), columns, rows, note, _BRIEF)

    @property
    def cash_table(self) -> Table:
        columns = (
            Heading(msg("Date"), Kind.DATE),
            *(Heading(msg("{share:.0%} of draws below", share=share), Kind.MONEY) for share in _FAN),
            Heading(msg("Chance of a cash gap"), Kind.SHARE),
        )
        figures = np.array([*map(self.cash_at, _FAN), self.short_of_cash.mean(axis=0)])
        rows = [(self.case.horizon.date(day), *row) for day, row in enumerate(figures.T.tolist())]
        note = msg(
            "Closing cash across the draws. Each day is ranked by itself, so a column is no single draw."
        )
        return Table(msg("Cash at risk"), columns, rows, note)

    def tables(self) -> list[Table]:
        return [self.table, self.breach_table, self.summary, self.cash_table]
