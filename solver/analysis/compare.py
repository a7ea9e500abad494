"""Two runs side by side: the profit by its parts, each product, and the inputs that differ."""

from __future__ import annotations

from dataclasses import dataclass

from solver.analysis.differences import differences
from solver.language import Message, msg
from solver.model.report import Entry, Figure, Heading, Kind, Table
from solver.model.run import Result
from solver.workbook.plan import names as plan_names
from solver.workbook.plan.totals import money_totals, product_revenue

_SHEET = msg("Comparison")
Figures = dict[tuple[Entry, Kind], float | None]


@dataclass(frozen=True, eq=False)
class Comparison:
    profit: Table
    products: Table
    inputs: Table  # no rows if the inputs and options are the same

    def tables(self) -> list[Table]:
        return [self.profit, self.products, self.inputs]


def compare(first: Result, second: Result, names: tuple[str, str]) -> Comparison:
    """Differences are the second run less the first."""
    rows = differences(first, second)
    columns = [Heading(msg("Sheet")), Heading(msg("Row")), Heading(msg("Field")), *map(Heading, names)]
    same = msg("The two runs have the same input and options.")
    return Comparison(
        profit=_side_by_side(
            msg("Profit by its parts"), names, _totals(first), _totals(second), _warning(first, second)
        ),
        products=_side_by_side(msg("By product"), names, _products(first), _products(second)),
        inputs=Table(msg("Inputs that differ"), columns, rows, note=None if rows else same),
    )


def _warning(first: Result, second: Result) -> Message | None:
    periods = {(run.case.horizon.start, run.case.horizon.days) for run in (first, second)}
    return (
        msg("The plans cover different dates, so their totals are not like for like.")
        if len(periods) > 1
        else None
    )


def _totals(result: Result) -> Figures:
    return {
        **{(name, Kind.MONEY): value for name, value in money_totals(result)},
        (msg("Units made"), Kind.WHOLE): float(result.accounts.production.sum()),
        (msg("Bought, m³"), Kind.VOLUME): float(result.plan.purchases.sum()),
    }


def _products(result: Result) -> Figures:
    figures: Figures = {}
    made = result.accounts.production.sum(axis=1).tolist()
    earned = product_revenue(result).tolist()
    for name, units, revenue in zip(result.case.products.names, made, earned, strict=True):
        figures[msg("{product}: units made", product=name), Kind.WHOLE] = units
        figures[msg("{product}: mean price earned", product=name), Kind.PRICE] = (
            revenue / units if units else None
        )
    return figures


def _side_by_side(
    title: Message, names: tuple[str, str], first: Figures, second: Figures, note: Message | None = None
) -> Table:
    rows = []
    for item, kind in first | second:
        one, other = first.get((item, kind)), second.get((item, kind))
        difference = None if one is None or other is None else other - one
        rows.append((item, *(Figure(value, kind) for value in (one, other, difference))))
    titles: list[Message | str] = [*names, msg("Difference")]
    columns = [Heading(plan_names.ITEM), *(Heading(each, Kind.NUMBER) for each in titles)]
    return Table(title, columns, rows, note, _SHEET)
