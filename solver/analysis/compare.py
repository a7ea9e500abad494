"""Two runs side by side: the profit by its parts, each product, and the inputs that differ."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from solver.analysis import changes
from solver.analysis.changes import Stretch
from solver.analysis.differences import differences
from solver.language import Message, joined, msg
from solver.model.case import PayOn
from solver.model.features import features
from solver.model.limits import LimitKind, limits
from solver.model.money import Line, product_revenue
from solver.model.report import Entry, Figure, Heading, Kind, Table
from solver.model.run import Result
from solver.model.stocks import stock_changes
from solver.workbook.plan import names as plan_names

_SHEET = msg("Comparison")
_WEEKS = msg("Earlier plan"), msg("This plan")
Figures = dict[tuple[Entry, Kind], float | None]
Both = tuple[Entry, Kind, float | None, float | None]


@dataclass(frozen=True, eq=False)
class Comparison:
    profit: Table
    products: Table
    inputs: Table  # no rows if the inputs and options are the same
    # Only where the second run plans on from a later week of the first:
    story: tuple[Message, ...] = ()
    surprises: Table | None = None
    week: Table | None = None

    def tables(self) -> list[Table]:
        return [each for each in (self.profit, self.surprises, self.week, self.products, self.inputs) if each]


def compare(first: Result, second: Result, names: tuple[str, str]) -> Comparison:
    """Differences are the second run less the first."""
    rows = differences(first, second)
    columns = [Heading(msg("Sheet")), Heading(msg("Row")), Heading(msg("Field")), *map(Heading, names)]
    same = msg("The two runs have the same input and options.")
    inputs = Table(msg("Inputs that differ"), columns, rows, note=None if rows else same)
    lines = [line for line in Line if line.in_profit and line in first.accounts.money | second.accounts.money]
    shared, warning = changes.shared_stretches(first, second), _warning(first, second)
    by_product = _paired(_products(first), _products(second))
    if shared is None:
        totals = (_totals(Stretch(run, slice(0, run.case.horizon.days)), lines) for run in (first, second))
        parts = [*_paired(*totals), *_paired(_at_the_end(first), _at_the_end(second))]
        profit = _side_by_side(msg("Profit by its parts"), names, parts, warning)
        return Comparison(profit, _side_by_side(msg("By product"), names, by_product), inputs)
    old, new = shared
    story, parts = changes.story(old, new), _paired(_totals(old, lines), _totals(new, lines))
    surprises = changes.changed(changes.assumptions(old), changes.assumptions(new))
    week = changes.changed(changes.decisions(old.first_week), changes.decisions(new.first_week))
    ranking = msg("What the earlier plan assumed and what this one was given, with the most money first.")
    return Comparison(
        _side_by_side(msg("Profit by its parts"), _WEEKS, parts, joined(story)),
        _side_by_side(msg("By product"), _WEEKS, by_product, warning),
        inputs,
        story,
        _side_by_side(msg("What turned out otherwise"), _WEEKS, surprises, ranking),
        _side_by_side(msg("What changes this week"), _WEEKS, week),
    )


def _warning(first: Result, second: Result) -> Message | None:
    periods = {(run.case.horizon.start, run.case.horizon.days) for run in (first, second)}
    return (
        msg("The plans cover different dates, so their totals are not like for like.")
        if len(periods) > 1
        else None
    )


def _totals(stretch: Stretch, lines: list[Line]) -> Figures:
    plan, accounts = stretch.result.plan, stretch.result.accounts
    return {
        (plan_names.PROFIT, Kind.MONEY): stretch.profit,
        **{(line.label, Kind.MONEY): stretch.total(line) for line in lines},
        (plan_names.LOWEST_CASH, Kind.MONEY): float(accounts.cash[stretch.days].min()),
        (msg("Units made"), Kind.WHOLE): float(accounts.production[:, stretch.days].sum()),
        (msg("Bought, m³"), Kind.VOLUME): float(plan.purchases[stretch.lots].sum()),
    }


def _at_the_end(result: Result) -> Figures:
    """The totals of the optional features that the case uses."""
    case, accounts = result.case, result.accounts
    figures: Figures = {}
    if case.pay_on is PayOn.SHIPMENT:
        figures[plan_names.UNPAID, Kind.MONEY] = accounts.unpaid
    if features(case):
        figures[plan_names.STOCK_CHANGE, Kind.MONEY] = sum(
            each.value for each in stock_changes(case, accounts)
        )
    if case.orders.names:
        short = (case.orders.quantity - result.plan.deliveries.sum(axis=1))[
            case.orders.due_day < case.horizon.days
        ]
        figures[msg("Units short on orders"), Kind.WHOLE] = float(short.sum())
    if np.isfinite(case.network.wagon_size).any():
        figures[msg("Wagons"), Kind.WHOLE] = float(accounts.wagons.sum())
    for limit in limits(case, accounts):
        if limit.kind is LimitKind.MACHINE:
            load = float(limit.used.sum() / limit.capacity.sum())
            figures[msg("{machine}: load", machine=limit.title), Kind.SHARE] = load
    return figures


def _products(result: Result) -> Figures:
    case, plan, accounts = result.case, result.plan, result.accounts
    figures: Figures = {}
    sold = (plan.sales + accounts.delivered).sum(axis=(0, 2)) + plan.gate_sales.sum(axis=1)
    earned = product_revenue(case, plan)
    for k, name in enumerate(case.products.names):
        figures[changes.units_made(name), Kind.WHOLE] = float(accounts.production[k].sum())
        if not case.made_is_sold:
            figures[msg("{product}: units sold", product=name), Kind.WHOLE] = float(sold[k])
        price = float(earned[k] / sold[k]) if sold[k] else None
        figures[msg("{product}: mean price earned", product=name), Kind.PRICE] = price
    for name, runs in zip(case.recipes.names, plan.runs, strict=True) if case.recipes.listed else ():
        figures[msg("{recipe}: runs", recipe=name), Kind.WHOLE] = float(runs.sum())
    return figures


def _paired(first: Figures, second: Figures) -> list[Both]:
    return [(*key, first.get(key), second.get(key)) for key in first | second]


def _side_by_side(
    title: Message, names: Sequence[Message | str], figures: Iterable[Both], note: Message | None = None
) -> Table:
    rows = []
    for item, kind, one, other in figures:
        difference = None if one is None or other is None else other - one
        rows.append((item, *(Figure(value, kind) for value in (one, other, difference))))
    titles: list[Message | str] = [*names, msg("Difference")]
    columns = [Heading(plan_names.ITEM), *(Heading(each, Kind.NUMBER) for each in titles)]
    return Table(title, columns, rows, note, _SHEET)
