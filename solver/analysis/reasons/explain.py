"""The reasons behind a plan, in a planner's words: what limits it, and why it leaves things undone."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from solver.analysis.commitments import Commitments
from solver.analysis.reasons import limit_tables
from solver.analysis.reasons import tables as reason_tables
from solver.analysis.reasons.orders import order_gains, order_table
from solver.analysis.reasons.passed_over import lot_reasons
from solver.analysis.reasons.recipes import recipe_table
from solver.analysis.reasons.relaxation import Relaxation
from solver.analysis.reasons.shadow_prices import Worth, measure_worth
from solver.analysis.reasons.unserved import DemandReason, demand_reasons, units_unserved
from solver.language import Message, msg
from solver.model.case import Floats, Ints
from solver.model.report import Table
from solver.model.run import Result
from solver.workers import Runner

_MOST_TOLD = 3  # limits in the answer; the table has them all


@dataclass(frozen=True, eq=False)
class Reasons:
    worth: Worth
    answer: tuple[Message, ...]
    limits: Table
    margins: Table  # of recipes if the case lists any, else of products
    orders: Table | None
    totals: Table
    routes: Table
    by_day: Table
    timber_prices: Table
    unserved: Table
    passed_over: Table

    @property
    def note(self) -> Message:
        return limit_tables.MARGINAL

    def tables(self) -> list[Table]:
        return [table for table in vars(self).values() if isinstance(table, Table)]


def find_reasons(result: Result, runner: Runner) -> Reasons:
    case = result.case
    [base] = runner.map(Relaxation.of, [(Commitments.of(result),)])
    worth, gains = measure_worth(result, base, runner), order_gains(base, runner)
    why_unserved, why_passed_over = demand_reasons(result, base), lot_reasons(case, worth)
    return Reasons(
        worth=worth,
        answer=(
            *_what_loses(result, gains),
            *_what_limits(result, worth),
            _what_is_unserved(result, why_unserved),
        ),
        limits=limit_tables.limits(worth),
        margins=recipe_table(result, base, runner)
        if case.recipes.listed
        else reason_tables.margins(result, base),
        orders=order_table(result, gains) if case.orders.names else None,
        totals=reason_tables.totals(result, why_unserved, why_passed_over),
        routes=limit_tables.routes(result, worth),
        by_day=limit_tables.by_day(case, worth),
        timber_prices=reason_tables.timber_prices(case, worth),
        unserved=reason_tables.unserved(result, why_unserved),
        passed_over=reason_tables.passed_over(result, worth, why_passed_over),
    )


def _what_loses(result: Result, gains: Floats) -> Iterator[Message]:
    if count := int((gains <= -1).sum()):
        worst = int(np.nanargmin(gains))
        yield msg(
            "The mill loses on {count} {count:order|orders}. Without {order}, the worst, it would earn "
            "about {loss:,.0f} more.",
            count=count, order=result.case.orders.names[worst], loss=-gains[worst],
        )  # fmt: skip


def _what_limits(result: Result, worth: Worth) -> list[Message]:
    """The worthiest first."""
    told = [
        (price.more, msg("{more} would add about {gain:,.0f} to the profit.", more=more, gain=price.more))
        for more, price in limit_tables.one_more(worth)
    ]
    if gains := [price.more for price in worth.routes]:
        tightest = msg(
            "The tightest route is {route}: room for one more unit a week would add about {gain:,.0f}.",
            route=result.case.network.route_name(int(np.argmax(gains))), gain=max(gains),
        )  # fmt: skip
        told.append((max(gains), tightest))
    sentences = [sentence for gain, sentence in sorted(told, key=lambda pair: -pair[0]) if gain >= 1]
    return sentences[:_MOST_TOLD] or [msg("At these prices more capacity, space or cash would add nothing.")]


def _what_is_unserved(result: Result, why: Ints) -> Message:
    unserved = units_unserved(result)
    if not unserved.any():
        return msg("All the demand at the plan's prices is served.")
    by_reason = np.bincount(why.ravel(), unserved.ravel())
    return msg(
        "{share:.1%} of the demand at the plan's prices goes unserved: {units:,.0f} {units:unit|units}. "
        "The main reason, for {part:.0%} of it: {reason}.",
        units=round(unserved.sum()),
        share=unserved.sum() / result.accounts.demand.sum(),
        part=by_reason.max() / unserved.sum(),
        reason=DemandReason(int(by_reason.argmax())).label,
    )
