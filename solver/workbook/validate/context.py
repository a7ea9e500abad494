"""What the checks of all sheets share: the settings, the horizon and the listed names."""

from __future__ import annotations

import datetime as dt
from dataclasses import replace
from typing import Any

import numpy as np

from solver.language import Message, msg
from solver.model.case import Flags, Floats, Horizon, Ints
from solver.workbook.findings import Report, Severity
from solver.workbook.formats.cells import Unreadable, figure, spoken
from solver.workbook.schema.fields import Column, Kind
from solver.workbook.schema.inputs import SETTINGS, SHEETS
from solver.workbook.size_limits import MAX_DAYS
from solver.workbook.tables import Tables
from solver.workbook.text.names import fold
from solver.workbook.validate.cell_rules import cell_problem, check_row_limit
from solver.workbook.validate.rows import Key, Rows

_STAND_IN = Horizon(dt.date(2000, 1, 1), 1)
_USUAL_SHARES = {
    "max_price_change": (0.001, 0.25),
    "demand_spread": (0.005, 1),
    "interest_rate": (0.005, 0.99),
    "max_list_change": (0.002, 0.5),
}


class Context:
    def __init__(self, tables: Tables, report: Report) -> None:
        self.tables, self.report = tables, report
        self.names: dict[str, tuple[str, ...] | None] = {}  # None where the sheet that lists them is at fault
        self.nodes_are_sound = False
        self.read: dict[str, Rows] = {}  # the sheets so far, for findings that look across them
        self._rows = Rows(tables["settings"], report)
        self.settings = {
            key: self._setting(key) for key in SETTINGS
        }  # None where blank or bad, but for defaults
        horizon = self._horizon()
        # Without sound dates the rest is still checked, with no row out of play.
        self.dated, self.horizon = horizon is not None, horizon or _STAND_IN
        self._check_settings()

    def say(self, severity: Severity, setting: str, message: Message, cell: str = "") -> None:
        self._rows.say(severity, list(SETTINGS).index(setting), "value", message, cell)

    def _setting(self, key: str) -> Any:
        value, setting, table = self.tables.setting(key), SETTINGS[key], self.tables["settings"]
        if problem := cell_problem(value, setting):
            if value is None and not table.address(list(SETTINGS).index(key), 1) and table.title:
                problem = msg(
                    "The setting {setting} is missing. Add a row for it. {note}",
                    setting=spoken(setting.name),
                    note=setting.note,
                )
            if not table.problem:
                self.say(Severity.ERROR, key, problem, value.cell if isinstance(value, Unreadable) else "")
            return None
        value = setting.default if value is None else value
        return round(value) if isinstance(value, float) and setting.kind is Kind.WHOLE else value

    def _horizon(self) -> Horizon | None:
        start, end = self.settings["start_date"], self.settings["end_date"]
        if start is None or end is None:
            return None
        days = (end - start).days + 1
        if days < 1:
            message = msg(
                "The end, {end}, is before the start, {start}. Correct one of them.", end=end, start=start
            )
        elif days > MAX_DAYS:
            message = msg(
                "The plan has {days:,} days, over the limit of {limit:,}. End it on {last} or sooner.",
                days=days, limit=MAX_DAYS, last=start + dt.timedelta(days=MAX_DAYS - 1),
            )  # fmt: skip
        else:
            return Horizon(start, days, self.settings["tail_days"] or 0)
        self.say(Severity.ERROR, "end_date", message)
        return None

    def _check_settings(self) -> None:
        low, high = self.settings["fixed_cost_min"], self.settings["fixed_cost_max"]
        if low is not None and high is not None and high < low:
            self.say(
                Severity.ERROR,
                "fixed_cost_max",
                below(SETTINGS["fixed_cost_max"], high, SETTINGS["fixed_cost_min"], low),
            )
        for key, (least, most) in _USUAL_SHARES.items():
            share = self.settings[key]
            if share and not least <= share <= most:
                message = msg(
                    "{setting} is {percent}%, which is unusual. To be sure of it, type it with the % sign.",
                    setting=spoken(SETTINGS[key].name),
                    percent=figure(round(share * 100, 10)),
                )
                self.say(Severity.WARNING, key, message)

    def rows(self, key: str, may_be_absent: bool = False) -> Rows:
        table = self.tables[key]
        check_row_limit(table)
        if may_be_absent and not table.title:
            table = replace(table, problem=None)
        rows = self.read[key] = Rows(table, self.report)
        if not any(other.rows for other in self.tables.sheets.values() if other.sheet.extra):
            rows.pass_over_foreign_columns()
        return rows

    def listing(
        self, key: str, may_be_empty: bool = False, optional: tuple[str, ...] = ()
    ) -> tuple[Rows, tuple[str, ...]]:
        """The checked rows of a sheet that lists names, and those names. An optional column may be absent."""
        rows = self.rows(key)
        for column in optional:
            rows.excuse_absence(column)
        rows.check()
        names = rows.values(0)
        rows.unique((name and fold(name) for name in names), 0)
        if not len(rows) and rows.clean and not may_be_empty:
            rows.error(None, None, msg("The sheet has no rows. Add at least one."))
        found = tuple(name or "" for name in names)
        self.names[key] = found if any(found) or rows.clean else None
        return rows, found

    def refer(self, rows: Rows, key: str) -> Ints:
        home = rows.column(key).refers
        return rows.refer(key, self.names[home], SHEETS[home].name)

    def days(self, rows: Rows, key: Key) -> Floats:
        return rows.days(key, self.horizon.start)

    def keep_dated(self, rows: Rows, key: Key, first: int, end: int, among: Flags | bool = True) -> None:
        """Leave out the rows dated before day `first`, or on day `end` or later."""
        if self.dated:
            days = self.days(rows, key)
            rows.leave_out(among & ((days < first) | (days >= end)), key, self.outside(first, end))

    def keep_weeks(self, rows: Rows, among: Flags | bool = True) -> None:
        """Leave out the rows of weeks after the last. A figure that is no week at all stays, as an error."""
        if self.dated:
            week, last = rows.numbers("week"), self.horizon.weeks
            later = among & (week > last) & (week <= rows.column("week").high)
            rows.leave_out(later, "week", msg("the last week of the plan is week {week}.", week=last))

    def outside(self, first: int, end: int) -> Message:
        date = self.horizon.date
        return msg("only dates from {first} to {last} count here.", first=date(first), last=date(end - 1))


def below(column: Column, value: float, other: Column, limit: float) -> Message:
    return msg(
        "{column} is {value}, below {other}, which is {limit}. Correct one of them.",
        column=spoken(column.name), value=figure(value), other=spoken(other.name), limit=figure(limit),
    )  # fmt: skip


def within(indexes: Floats, count: int) -> Flags:
    """False for nan too."""
    return (indexes >= 0) & (indexes < count)


def whole(values: Floats) -> Ints:
    """As integers, with 0 for the nan of a cell that has been reported."""
    return np.nan_to_num(values).astype(np.int64)
