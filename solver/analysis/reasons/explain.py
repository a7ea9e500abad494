"""The reasons behind a plan, in a planner's words: what limits it, and why it leaves things undone."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.analysis.commitments import Commitments
from solver.analysis.reasons import tables as reason_tables
from solver.analysis.reasons.passed_over import lot_reasons
from solver.analysis.reasons.shadow_prices import CASH_STEP, Worth, measure_worth
from solver.analysis.reasons.unserved import DemandReason, demand_reasons
from solver.language import Message, msg
from solver.model.case import Ints
from solver.model.report import Table
from solver.model.run import Result
from solver.workers import Runner


@dataclass(frozen=True, eq=False)
class Reasons:
    worth: Worth
    why_unserved: Ints  # [j, k, w] a `DemandReason`, where demand is unserved
    why_passed_over: Ints  # [i] a `LotReason`, where some of the lot is left
    answer: tuple[Message, ...]
    limits: Table
    routes: Table
    margins: Table
    totals: Table
    by_day: Table
    timber_prices: Table
    unserved: Table
    passed_over: Table

    @property
    def note(self) -> Message:
        return reason_tables.MARGINAL

    def tables(self) -> list[Table]:
        return [
            self.limits, self.margins, self.totals, self.routes, self.by_day, self.timber_prices,
            self.unserved, self.passed_over,
        ]  # fmt: skip


def find_reasons(result: Result, runner: Runner) -> Reasons:
    worth = measure_worth(Commitments.of(result), runner)
    why_unserved, why_passed_over = demand_reasons(result, worth.charges), lot_reasons(result.case, worth)
    limits = list(_what_limits(result, worth)) or [
        msg("At these prices more daily capacity, warehouse space, route capacity or cash would add nothing.")
    ]
    return Reasons(
        worth=worth,
        why_unserved=why_unserved,
        why_passed_over=why_passed_over,
        answer=(*limits, _what_is_unserved(result, why_unserved)),
        limits=reason_tables.limits(worth),
        routes=reason_tables.routes(result, worth),
        margins=reason_tables.margins(result, worth),
        totals=reason_tables.totals(result, why_unserved, why_passed_over),
        by_day=reason_tables.by_day(result.case, worth),
        timber_prices=reason_tables.timber_prices(result.case, worth),
        unserved=reason_tables.unserved(result, why_unserved),
        passed_over=reason_tables.passed_over(result, worth, why_passed_over),
    )


def _what_limits(result: Result, worth: Worth) -> Iterator[Message]:
    if (gain := worth.capacity_limit.more) >= 1:
        yield msg("One more unit of daily capacity would add about {gain:,.0f} to the profit.", gain=gain)
    if (gain := worth.warehouse_limit.more) >= 1:
        yield msg("One more m³ of warehouse would add about {gain:,.0f} to the profit.", gain=gain)
    if (gain := worth.cash_limit.more) >= 1:
        yield msg(
            "Another {step:,.0f} of opening cash would add about {gain:,.0f} to the profit.",
            step=CASH_STEP, gain=gain,
        )  # fmt: skip
    gains = [limit.more for limit in worth.route_limits]
    if (gain := max(gains, default=0.0)) >= 1:
        yield msg(
            "The tightest route is {route}: room for one more unit a week would add about {gain:,.0f}.",
            route=result.case.network.route_name(gains.index(gain)), gain=gain,
        )  # fmt: skip


def _what_is_unserved(result: Result, why: Ints) -> Message:
    unserved = result.accounts.demand - result.plan.sales
    if not unserved.any():
        return msg("All the demand at the plan's prices is served.")
    by_reason = np.bincount(why.ravel(), unserved.ravel())
    return msg(
        "{share:.1%} of the demand at the plan's prices goes unserved: {units:,.0f} {units:unit|units}. "
        "The main reason, for {part:.0%} of it: {reason}.",
        units=unserved.sum(),
        share=unserved.sum() / result.accounts.demand.sum(),
        part=by_reason.max() / unserved.sum(),
        reason=DemandReason(int(by_reason.argmax())).label,
    )
