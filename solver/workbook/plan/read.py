"""Reads the decisions of a plan workbook, perhaps edited in Excel, and replays them."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

import numpy as np

from solver.language import msg
from solver.model.case import Case, Flags, Floats, Ints
from solver.model.plan import Plan, Shipments
from solver.model.replay import Verdict, replay
from solver.model.run import Result
from solver.workbook.extract.sheets import titles_of
from solver.workbook.findings import Finding, RefusedError, Report, Severity
from solver.workbook.formats.book import Book, open_book
from solver.workbook.formats.cells import listed, quoted
from solver.workbook.plan import names, sheets
from solver.workbook.plan.schema import PlanSheet, Role
from solver.workbook.plan.stale import read_sheet, stale_figures
from solver.workbook.schema.fields import Name, Sheet
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.tables import Table
from solver.workbook.validate.rows import Rows

_DECISIONS = (sheets.prices, sheets.runs, sheets.production, sheets.purchases, sheets.sales, sheets.shipments)
_NEARLY_FULL = 0.9  # a sheet that was continued may have lost some rows since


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
    return sum(bool(titles_of(book, sheet.as_read)) for sheet in _DECISIONS) >= 3 and not _holds_input(book)


def _holds_input(book: Book) -> bool:
    return all(titles_of(book, SHEETS[key]) for key in ("settings", "products"))


def open_plan_book(path: Path) -> Book:
    try:
        book = open_book(path)
    except RefusedError as error:
        raise PlanError(*error.findings) from error
    if _holds_input(book) and not titles_of(book, sheets.shipments.as_read):
        message = msg("This workbook is an input, not a plan. Choose the plan that was exported from it.")
        raise PlanError(Finding(Severity.ERROR, message))
    return book


def read_plan(path: Path, case: Case) -> ReadPlan:
    """Raises `PlanError` if the decisions can't be read. A plan that breaks rules is read all the same."""
    return read_decisions(open_plan_book(path), case)


def read_decisions(book: Book, case: Case) -> ReadPlan:
    reader, weeks = _Reader(book, case), case.horizon.weeks
    plan = Plan(
        prices=reader.prices(),
        runs=reader.by_day(sheets.runs if case.recipes.listed else sheets.production),
        purchases=reader.amounts(sheets.purchases, len(case.lots.names)),
        sales=reader.amounts(sheets.sales, (weeks, *case.demand.shape[:2])).transpose(1, 2, 0),
        shipments=reader.shipments(),
        deliveries=reader.amounts(sheets.deliveries, (weeks, len(case.orders.names))).T,
        gate_sales=reader.amounts(sheets.gate_sales, (weeks, len(case.products.names))).T,
    )
    # A position is a place in the input's tables, where these sheets are not.
    findings = [replace(finding, position=None) for finding in reader.report.findings()]
    if reader.report.refused:
        raise PlanError(*findings)
    verdict = replay(case, plan)
    stale = stale_figures(book, Result(case, plan, verdict.accounts), reader.tables)
    return ReadPlan(plan, verdict, (*stale, *findings))


def _only_decisions(table: Table, sheet: PlanSheet) -> Table:
    """With the other columns blank, since a fault in them is no reason to refuse a plan."""
    read = [sheet.field(column).role in (Role.KEY, Role.DECISION) for column in range(table.width)]
    if all(read) or not table.rows:
        return table
    blank, columns = (None,) * len(table.rows), zip(*table.rows, strict=True)
    kept = (cells if wanted else blank for cells, wanted in zip(columns, read, strict=True))
    return replace(table, rows=tuple(zip(*kept, strict=True)))


class _Reader:
    def __init__(self, book: Book, case: Case) -> None:
        self.book, self.case, self.report = book, case, Report()
        self.known = sheets.known_names(case)
        self.tables: dict[PlanSheet, Table] = {}

    def _rows(self, sheet: PlanSheet, part: Sheet) -> Rows:
        if not titles_of(self.book, part):
            missing = msg(
                "The plan has no sheet {sheet}. Restore it, or export the plan again.", sheet=sheet.title
            )
            return Rows(Table(part, problem=Finding(Severity.ERROR, missing)), self.report)
        table = read_sheet(self.book, part, self.case, self.report)
        self.tables.setdefault(sheet, table)
        rows = Rows(_only_decisions(table, sheet), self.report)
        rows.check()
        if not sheet.items and len(rows) and not table.address(None, amount := part.index("amount")):
            name = sheet.fields[amount].title
            rows.error(None, None, msg("The column {column} is missing. Restore it.", column=name))
        return rows

    def _parts(self, sheet: PlanSheet) -> Iterator[Rows]:
        """A sheet, and those that continue it. Excel gives a copy the same name as a continuation."""
        first = sheet.as_read
        yield (rows := self._rows(sheet, first))
        for part in count(2):
            name = Name(names.continuation(first.name.en, part), names.continuation(first.name.ru, part))
            titles = titles_of(self.book, more := replace(first, name=name))
            if not titles:
                return
            if len(rows) < _NEARLY_FULL * names.MOST_ROWS:
                message = msg(
                    "This sheet was taken for a copy of {sheet} and left out. "
                    "If its rows belong to the plan, move them there.",
                    sheet=sheet.title,
                )
                self.report.add(Finding(Severity.WARNING, message, titles[0]))
            else:
                yield (rows := self._rows(sheet, more))

    def prices(self) -> Floats:  # [k, d]
        products = self.case.products
        typed = self.by_day(sheets.prices, products.priced) if products.priced.any() else 0.0
        standing = np.repeat(products.current_price[:, None], self.case.horizon.days, axis=1)
        return np.where(products.priced[:, None], typed, standing)

    def by_day(self, sheet: PlanSheet, needed: Flags | bool = True) -> Floats:  # [item, d]
        home = sheet.field(len(sheet.fields)).refers
        rows, items = self._rows(sheet, sheet.as_read), self.known[home]
        values = np.zeros((len(items), self.case.horizon.days))
        if rows.table.problem:
            return values
        days, columns = self._days(rows), rows.item_columns(items, SHEETS[home].name)
        for item, column in columns.items():
            values[item, days[days >= 0]] = rows.numbers(column)[days >= 0]
        absent = np.flatnonzero(needed & ~np.isin(np.arange(len(items)), list(columns)))
        if lacking := listed(items[item] for item in absent.tolist()):
            rows.error(None, None, msg("There is no column for: {names}. Add one for each.", names=lacking))
        return values

    def _entries(self, sheet: PlanSheet, keys: Callable[[Rows], list[Ints]]) -> tuple[Ints, Floats]:
        """Of the sound rows: [key, row] where each belongs, and [row] its amount."""
        found = np.hstack([np.array([*keys(rows), rows.numbers("amount")]) for rows in self._parts(sheet)])
        found = found[:, (found[:-1] >= 0).all(axis=0) & (found[-1] != 0)]
        return found[:-1].astype(np.int64), found[-1]

    def amounts(self, sheet: PlanSheet, shape: int | tuple[int, ...]) -> Floats:
        """With an axis for each of the sheet's keys. Rows for the same thing add up."""
        total = np.zeros(shape)
        if sheet.feature and not titles_of(self.book, sheet.as_read):
            if sheet in sheets.plan_sheets(self.case):
                message = msg("The plan has no sheet {sheet}, so it counts as empty.", sheet=sheet.title)
                self.report.add(Finding(Severity.WARNING, message))
            return total
        keys = [column.key for column in sheet.as_read.columns if column.required]
        where, amounts = self._entries(sheet, lambda rows: [self._places(rows, key) for key in keys])
        np.add.at(total, tuple(where), amounts)
        return total

    def shipments(self) -> Shipments:
        where, amounts = self._entries(
            sheets.shipments,
            lambda rows: [self._routes(rows), self._places(rows, "product"), self._places(rows, "week")],
        )
        (route, product, week), entry = np.unique(where, axis=1, return_inverse=True)
        return Shipments(route, product, week, np.bincount(entry.ravel(), amounts, len(route)).astype(float))

    def _places(self, rows: Rows, key: str) -> Ints:
        """The index of each row's week or name; -1 where it is bad."""
        if key == "week":
            return self._weeks(rows)
        home = rows.column(key).refers
        places = rows.refer(key, self.known[home], SHEETS[home].name)
        return self._retailers(rows, places) if key == "retailer" else places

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

    def _retailers(self, rows: Rows, node: Ints) -> Ints:
        network = self.case.network
        place = np.full(len(network.nodes) + 1, -1)
        place[network.retailers] = np.arange(len(network.retailers))
        for i in np.flatnonzero((node >= 0) & (place[node] < 0)):
            message = msg(
                '"{node}" is not a retailer, so nothing can be sold there.',
                node=quoted(network.nodes[node[i]]),
            )
            rows.error(i, "retailer", message)
        return place[node]

    def _routes(self, rows: Rows) -> Ints:
        network = self.case.network
        origin, destination = self._places(rows, "from"), self._places(rows, "to")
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
            rows.error(i, "to", message)
        return route
