"""This week as a whole: one description for the window's page and the export's sheet."""

from __future__ import annotations

from dataclasses import replace

from solver.analysis.this_week import sections
from solver.analysis.this_week.bids import Bids, find_bids
from solver.analysis.this_week.warnings import warnings
from solver.language import Message, joined, msg
from solver.logs import log_error
from solver.model.handout import Handout
from solver.model.report import Table
from solver.model.run import Result
from solver.workbook.plan import names
from solver.workbook.plan.totals import currency
from solver.workers import Runner, StoppedError

MOST_ROWS = 100  # of all its tables together: what two sheets of A4 take in legible print


def this_week_with_bids(result: Result, runner: Runner) -> Handout:
    """It goes without the bids if their work is stopped or fails."""
    try:
        return this_week(result, find_bids(result, runner))
    except StoppedError:
        pass
    except Exception as error:
        log_error(error)
    return this_week(result)


def this_week(result: Result, bids: Bids | None = None) -> Handout:
    case, horizon = result.case, result.case.horizon
    found = [
        (sections.purchases(result, bids), names.PURCHASES),
        (sections.timber_to_find(result), names.PURCHASES),
        (sections.runs(result), names.RUNS if case.recipes.listed else names.PRODUCTION),
        (sections.routes(result), names.ROUTE_USE),
        (sections.orders(result), names.DELIVERIES),
        (sections.goods(result), names.PRODUCTION),
        (sections.prices(result), names.PRICES),
        (sections.cash(result), names.CASH),
    ]
    lengths = [len(table.rows) for table, _ in found if table]
    most = max(rows for rows in range(MOST_ROWS + 1) if sum(min(rows, each) for each in lengths) <= MOST_ROWS)
    return Handout(
        title=msg("This week: {first} – {last}", first=horizon.start, last=horizon.date(horizon.last_day[0])),
        subtitle=msg(
            "Money in {currency}. The plan runs to {end} and earns {profit:,.0f}.",
            currency=currency(case), end=horizon.date(horizon.days - 1), profit=result.profit,
        ),
        warnings=tuple(warnings(result)),
        sections=tuple(_cut(table, most, sheet) for table, sheet in found if table),
        footer=(result.status_line, *result.notes),
    )  # fmt: skip


def _cut(table: Table, most: int, sheet: Message) -> Table:
    if len(table.rows) <= most:
        return table
    note = msg(
        "Only the first {most} of {count:,} rows fit here. See the sheet {sheet} of the export.",
        most=most, count=len(table.rows), sheet=sheet,
    )  # fmt: skip
    note = joined([note, table.note]) if table.note else note
    return replace(table, rows=table.rows[:most], note=note)
