"""Reads the decisions of a plan workbook, perhaps edited in Excel, and replays them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

import numpy as np

from solver.language import msg
from solver.model.case import Case, Floats, Ints
from solver.model.plan import Plan, Shipments
from solver.model.replay import Verdict, replay
from solver.model.run import Result
from solver.workbook.extract.sheets import titles_of
from solver.workbook.extract.table import read_table
from solver.workbook.findings import Finding, RefusedError, Report, Severity
from solver.workbook.formats.book import Book, open_book
from solver.workbook.formats.cells import listed, quoted, spoken
from solver.workbook.plan import schema
from solver.workbook.plan.names import continuation
from solver.workbook.plan.stale import known_names, stale_figures
from solver.workbook.schema.fields import Name, Sheet
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.tables import Table
from solver.workbook.validate.rows import Rows

_DECISIONS = (schema.PRICES, schema.PRODUCTION, schema.PURCHASES, schema.SALES, schema.SHIPMENTS)


class PlanError(RefusedError):
    """A plan workbook that can't be used. `findings` say where and why."""


@dataclass(frozen=True, eq=False)
class ReadPlan:
    plan: Plan
    verdict: Verdict
    findings: tuple[Finding, ...]  # warnings and notes


def is_plan(path: Path) -> bool:
    try:
        return _holds_plan(open_book(path))
    except RefusedError:
        return False


def _holds_plan(book: Book) -> bool:
    """An input may have sheets of its own with a plan's names."""
    return sum(bool(titles_of(book, sheet)) for sheet in _DECISIONS) >= 3 and not _holds_input(book)


def _holds_input(book: Book) -> bool:
    return all(titles_of(book, SHEETS[key]) for key in ("settings", "products"))


def open_plan_book(path: Path) -> Book:
    try:
        book = open_book(path)
    except RefusedError as error:
        raise PlanError(*error.findings) from error
    if _holds_input(book) and not titles_of(book, schema.SHIPMENTS):
        message = msg("This workbook is an input, not a plan. Choose the plan that was exported from it.")
        raise PlanError(Finding(Severity.ERROR, message))
    return book


def read_plan(path: Path, case: Case) -> ReadPlan:
    """Raises `PlanError` if the decisions can't be read. A plan that breaks rules is read all the same."""
    return read_decisions(open_plan_book(path), case)


def read_decisions(book: Book, case: Case) -> ReadPlan:
    reader = _Reader(book, case)
    plan = Plan(
        prices=reader.by_day(schema.PRICES),
        runs=reader.by_day(schema.PRODUCTION),
        purchases=reader.purchases(),
        sales=reader.sales(),
        shipments=reader.shipments(),
    )
    # A position is a place in the input's tables, where these sheets are not.
    findings = [replace(finding, position=None) for finding in reader.report.findings()]
    if reader.report.refused:
        raise PlanError(*findings)
    verdict = replay(case, plan)
    stale = stale_figures(book, Result(case, plan, verdict.accounts), reader.tables)
    return ReadPlan(plan, verdict, (*stale, *findings))


def _only_decisions(table: Table) -> Table:
    """With the other columns blank, since a fault in them is no reason to refuse a plan."""
    read = sum(schema.is_read(table.sheet, column) for column in range(table.width))
    blanks = (None,) * (table.width - read)
    return replace(table, rows=tuple(row[:read] + blanks for row in table.rows)) if blanks else table


class _Reader:
    def __init__(self, book: Book, case: Case) -> None:
        self.book, self.case, self.report = book, case, Report()
        self.tables: dict[str, Table] = {}  # by the sheet's key

    def _rows(self, sheet: Sheet) -> Rows:
        if not titles_of(self.book, sheet):
            missing = msg(
                "The plan has no sheet {sheet}. Restore it, or export the plan again.",
                sheet=spoken(sheet.name),
            )
            return Rows(Table(sheet, problem=Finding(Severity.ERROR, missing)), self.report)
        table = read_table(self.book, sheet, known_names(self.case), self.report)
        self.tables.setdefault(sheet.key, table)
        rows = Rows(_only_decisions(table), self.report)
        rows.check()
        if not sheet.items and len(rows) and not table.address(None, amount := sheet.index("amount")):
            name = spoken(sheet.columns[amount].name)
            rows.error(None, None, msg("The column {column} is missing. Restore it.", column=name))
        return rows

    def _parts(self, sheet: Sheet) -> Iterator[Rows]:
        """A sheet, and those that continue it."""
        yield self._rows(sheet)
        for part in count(2):
            more = replace(
                sheet, name=Name(continuation(sheet.name.en, part), continuation(sheet.name.ru, part))
            )
            if not titles_of(self.book, more):
                return
            yield self._rows(more)

    def by_day(self, sheet: Sheet) -> Floats:  # [k, d]
        rows, products = self._rows(sheet), self.case.products.names
        values = np.zeros((len(products), self.case.horizon.days))
        if rows.table.problem:
            return values
        days = self._days(rows)
        columns = rows.item_columns(products, SHEETS["products"].name)
        for product, column in columns.items():
            values[product, days[days >= 0]] = rows.numbers(column)[days >= 0]
        if lacking := [name for product, name in enumerate(products) if product not in columns]:
            rows.error(
                None,
                None,
                msg(
                    "There is no column for: {products}. Add one for each product.", products=listed(lacking)
                ),
            )
        return values

    def _days(self, rows: Rows) -> Ints:
        """-1 where the date is bad."""
        horizon = self.case.horizon
        rows.unique(rows.values("date"), "date")
        days = rows.days("date", horizon.start)
        inside = (days >= 0) & (days < horizon.days)
        if len(outside := np.flatnonzero(~inside & ~np.isnan(days))):
            message = msg(
                "{date} is outside the input's dates, {start} to {end} (rows like this: {count:,}). "
                "Check that this plan was made from this input.",
                date=rows.values("date")[outside[0]], start=horizon.start, end=horizon.date(horizon.days - 1),
                count=len(outside),
            )  # fmt: skip
            rows.error(outside[0], "date", message)
        elif rows.clean and len(lacking := np.setdiff1d(np.arange(horizon.days), days)):
            message = msg(
                "There is no row for {date} (days with no row: {count:,}). Add one for each day.",
                date=horizon.date(lacking[0]), count=len(lacking),
            )  # fmt: skip
            rows.error(None, "date", message)
        return np.where(inside, days, -1).astype(np.int64)

    def _weeks(self, rows: Rows) -> Ints:
        weeks, last = rows.numbers("week"), self.case.horizon.weeks
        for i in np.flatnonzero(weeks > last):
            rows.error(
                i,
                "week",
                msg("There is no week {week:.0f}: the last is week {last}.", week=weeks[i], last=last),
            )
        return np.where(weeks <= last, weeks - 1, -1).astype(np.int64)

    def _products(self, rows: Rows) -> Ints:
        return rows.refer("product", self.case.products.names, SHEETS["products"].name)

    def _nodes(self, rows: Rows, key: str) -> Ints:
        return rows.refer(key, self.case.network.nodes, SHEETS["nodes"].name)

    def purchases(self) -> Floats:  # [i]
        rows, lots = self._rows(schema.PURCHASES), self.case.lots.names
        lot, bought = rows.refer("lot", lots, SHEETS["lots"].name), np.zeros(len(lots))
        np.add.at(bought, lot[lot >= 0], rows.numbers("amount")[lot >= 0])
        return bought

    def sales(self) -> Floats:  # [j, k, w]
        rows, network = self._rows(schema.SALES), self.case.network
        node, place = self._nodes(rows, "retailer"), np.full(len(network.nodes) + 1, -1)
        place[network.retailers] = np.arange(len(network.retailers))
        for i in np.flatnonzero((node >= 0) & (place[node] < 0)):
            message = msg(
                '"{node}" is not a retailer, so nothing can be sold there.',
                node=quoted(network.nodes[node[i]]),
            )
            rows.error(i, "retailer", message)
        where = np.array([place[node], self._products(rows), self._weeks(rows)])
        sound, sold = (where >= 0).all(axis=0), np.zeros(self.case.demand.shape)
        np.add.at(sold, tuple(where[:, sound]), rows.numbers("amount")[sound])
        return sold

    def shipments(self) -> Shipments:
        parts = [
            np.array([self._routes(rows), self._products(rows), self._weeks(rows), rows.numbers("amount")])
            for rows in self._parts(schema.SHIPMENTS)
        ]
        sent = np.hstack(parts)
        sent = sent[:, (sent[:3] >= 0).all(axis=0) & (sent[3] != 0)]
        # Rows for the same route, product and week add up.
        where, entry = np.unique(sent[:3].astype(np.int64), axis=1, return_inverse=True)
        return Shipments(
            where[0], where[1], where[2], np.bincount(entry.ravel(), sent[3], where.shape[1]).astype(float)
        )

    def _routes(self, rows: Rows) -> Ints:
        network = self.case.network
        origin, destination = self._nodes(rows, "origin"), self._nodes(rows, "destination")
        between = np.full((len(network.nodes) + 1,) * 2, -1)
        between[network.origin, network.destination] = np.arange(len(network.origin))
        route = between[origin, destination]
        for i in np.flatnonzero((route < 0) & (origin >= 0) & (destination >= 0)):
            message = msg(
                'The input has no route from "{origin}" to "{destination}". '
                "Correct the row, or add the route.",
                origin=quoted(network.nodes[origin[i]]),
                destination=quoted(network.nodes[destination[i]]),
            )  # fmt: skip
            rows.error(i, "destination", message)
        return route
