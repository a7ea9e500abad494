"""Is the exchange enough? How much of the offer a plan takes, and how far timber prices may rise."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.language import Message, joined, msg
from solver.model.case import Case, Flags, Floats, Ints
from solver.model.money import YEAR, Line
from solver.model.replay import VOLUME_TOLERANCE
from solver.model.report import Entry, Figure, Heading, Kind, Table
from solver.model.run import Result

_SHEET = msg("Exchange")
_OFFERED, _BOUGHT, _SHARE = msg("Offered, m³"), msg("Bought, m³"), msg("Share bought")


@dataclass(frozen=True, eq=False)
class Share:
    """The offer and the purchases, grouped one way."""

    labels: tuple[str | dt.date, ...]
    offered: Floats  # [label] m³
    bought: Floats  # [label] m³

    @property
    def share(self) -> Floats:  # [label] nan where nothing is offered
        return np.divide(self.bought, self.offered, out=self.offered * np.nan, where=self.offered > 0)

    def table(self, title: Message, label: Heading) -> Table:
        columns = [
            label,
            Heading(_OFFERED, Kind.VOLUME),
            Heading(_BOUGHT, Kind.VOLUME),
            Heading(_SHARE, Kind.SHARE),
        ]
        figures = (self.offered.tolist(), self.bought.tolist(), self.share.tolist())
        return Table(title, columns, list(zip(self.labels, *figures, strict=True)), sheet=_SHEET)


@dataclass(frozen=True, eq=False)
class Exchange:
    """Lots count on the day they are offered. One that would arrive after the tail is no offer."""

    case: Case
    by_timber: Share
    by_region: Share
    by_month: Share
    offered: Floats  # [l, d] m³
    bought: Floats  # [l, d] m³
    expected: float  # m³ of the purchases that are in expected lots
    break_even_rise: float | None  # of all timber prices, at which this plan's profit is gone
    cash_gap_rise: float | None  # the same, at which this plan first runs out of cash

    @property
    def binds(self) -> Flags:  # [l, d] all that was offered is bought
        return _sold_out(self.offered, self.bought)

    @property
    def share(self) -> float | None:
        return float(self.bought.sum() / self.offered.sum()) if self.offered.any() else None

    @property
    def binding_days(self) -> int:
        return int(self.binds.any(axis=0).sum())

    @property
    def answer(self) -> tuple[Message, ...]:
        if self.share is None:
            return (msg("No lot on the exchange can arrive in time, so the plan buys nothing."),)
        taken = msg(
            "The plan buys {bought:,.0f} m³ of the {offered:,.0f} m³ on offer, or {share:.1%}.",
            bought=self.bought.sum(), offered=self.offered.sum(), share=self.share,
        )  # fmt: skip
        if self.expected:
            forecast = msg(
                "Of those, {volume:,.0f} m³ are in expected lots, which are not on offer yet.",
                volume=self.expected,
            )
            taken = joined([taken, forecast])
        return (self._verdict(), taken, *self._price_risk())

    def _verdict(self) -> Message:
        """A sold-out day means little if the next has timber to spare; a sold-out week is a limit."""
        horizon = self.case.horizon
        weeks = _sold_out(horizon.week_sum(self.offered), horizon.week_sum(self.bought))
        if weeks.any():
            timbers = [self.case.timber.names[timber] for timber in np.flatnonzero(weeks.any(axis=1))]
            return msg(
                "Not always: the plan takes a whole week's offer ({timbers}) in {count} of {weeks} "
                "{weeks:week|weeks}, so more lots might raise the profit.",
                timbers=", ".join(timbers), count=int(weeks.any(axis=0).sum()), weeks=horizon.weeks,
            )  # fmt: skip
        if self.binding_days:
            return msg(
                "Yes, on the whole: the plan takes a day's whole offer of a timber on {count} "
                "{count:day|days}, but never a week's.",
                count=self.binding_days,
            )
        return msg("Yes: on every day with an offer, some of each timber is left unbought.")

    def _price_risk(self) -> list[Message]:
        if self.break_even_rise is None:
            costs = self.cash_gap_rise is not None
            return [msg("The plan earns no profit even at these timber prices.")] if costs else []
        sentences = [
            msg(
                "If the plan is kept as it is, its profit is gone when timber prices rise by {rise:.1%}.",
                rise=self.break_even_rise,
            )
        ]
        if self.cash_gap_rise is not None and self.cash_gap_rise < self.break_even_rise:
            sentences.append(
                msg("A cash gap comes sooner, at a rise of {rise:.1%}.", rise=self.cash_gap_rise)
                if round(self.cash_gap_rise, 3)
                else msg("It uses all its money at some point, so any rise before then calls for a new plan.")
            )
        return sentences

    @property
    def summary(self) -> Table:
        rows: list[Sequence[Entry]] = [
            (_OFFERED, Figure(float(self.offered.sum()), Kind.VOLUME)),
            (_BOUGHT, Figure(float(self.bought.sum()), Kind.VOLUME)),
            (_SHARE, Figure(self.share, Kind.SHARE)),
            (msg("Days on which supply binds"), Figure(self.binding_days, Kind.WHOLE)),
            (
                msg("Rise in timber prices that takes all the profit"),
                Figure(self.break_even_rise, Kind.SHARE),
            ),
            (msg("Rise in timber prices that opens a cash gap"), Figure(self.cash_gap_rise, Kind.SHARE)),
        ]
        columns = [Heading(msg("Item")), Heading(msg("Value"), Kind.NUMBER)]
        return Table(msg("Is the exchange enough?"), columns, rows, joined(self.answer), _SHEET)

    @property
    def timber_table(self) -> Table:
        return self.by_timber.table(msg("By timber"), Heading(msg("Timber")))

    @property
    def region_table(self) -> Table:
        return self.by_region.table(msg("By region"), Heading(msg("Region")))

    @property
    def month_table(self) -> Table:
        return self.by_month.table(msg("By month"), Heading(msg("Month"), Kind.MONTH))

    @property
    def binding_table(self) -> Table:
        rows = [
            (self.case.horizon.date(day), self.case.timber.names[timber], float(self.bought[timber, day]))
            for day, timber in np.argwhere(self.binds.T)
        ]
        columns = [Heading(msg("Date"), Kind.DATE), Heading(msg("Timber")), Heading(_BOUGHT, Kind.VOLUME)]
        note = msg("On these days the plan buys all that is offered of a timber.")
        return Table(msg("Supply binds"), columns, rows, note)

    def tables(self) -> list[Table]:
        short = [self.summary, self.timber_table, self.region_table, self.month_table]
        return [*short, self.binding_table] if self.binding_days else short


def _sold_out(offered: Floats, bought: Floats) -> Flags:
    return (offered > VOLUME_TOLERANCE) & (bought >= offered - VOLUME_TOLERANCE)


def exchange(result: Result) -> Exchange:
    case, lots, horizon = result.case, result.case.lots, result.case.horizon
    volumes = (lots.volume * case.arrives_in_time, result.plan.purchases * case.arrives_in_time)

    def totals(group: Ints, count: int) -> list[Floats]:
        return [np.bincount(group, each, count).astype(float) for each in volumes]

    def share(labels: Sequence[str | dt.date], group: Ints) -> Share:
        return Share(tuple(labels), *totals(group, len(labels)))

    month_of_day = [horizon.date(day).replace(day=1) for day in range(horizon.days)]
    months = sorted(set(month_of_day))
    shape = (len(case.timber.names), horizon.days)
    offered, bought = totals(lots.timber * horizon.days + lots.day, shape[0] * shape[1])

    # A rise that takes all the cash or all the profit is borrowed, so it bears interest.
    growth = (1 + case.interest_rate / YEAR) ** np.arange(horizon.days)
    spent = np.cumsum(result.accounts.money[Line.TIMBER].booked / growth) * growth
    paid = spent > 0
    bearable = np.maximum(result.accounts.cash[paid] + case.credit_limit, 0) / spent[paid]
    return Exchange(
        case=case,
        by_timber=share(case.timber.names, lots.timber),
        by_region=share(case.regions.names, lots.region),
        by_month=share(months, np.array([months.index(month) for month in month_of_day])[lots.day]),
        offered=offered.reshape(shape),
        bought=bought.reshape(shape),
        expected=float(result.plan.purchases[lots.expected].sum()),
        break_even_rise=float(result.profit / spent[-1]) if paid.any() and result.profit > 0 else None,
        cash_gap_rise=float(bearable.min()) if paid.any() else None,
    )
