"""Demand and expected lots for the weeks that a moved End date brings into the plan."""

from __future__ import annotations

import datetime as dt
import math
from collections.abc import Iterator

import numpy as np

from solver.language import Message, msg
from solver.model.case import WEEK, Case
from solver.workbook.tables import Tables, edits
from solver.workbook.tables.edits import Record
from solver.workbook.text.dates import month_end
from solver.workbook.validate.case import check_tables


def fill_new_weeks(tables: Tables, old: Case) -> tuple[Tables, list[Message]]:
    """From the history where it can tell, else from the old plan's last full week. Rows that exist stay."""
    case = check_tables(tables).case
    if case is None:
        return tables, [msg("The inputs have errors, so the new weeks have no demand or lots yet.")]
    first_new = case.horizon.day(old.horizon.date(old.horizon.days))
    demand, lots = list(_demand(case, old, first_new)), list(_lots(case, old, first_new))
    tables = edits.add_records(tables, "calendar", _calendar(tables, case, old, first_new))
    tables = edits.add_records(edits.add_records(tables, "demand", demand), "lots", lots)
    # A sheet that the planner has filled in for the new days is no business of the history's.
    wanted = {"demand": bool(demand), "lots": not (~case.lots.expected & (case.lots.day >= first_new)).any()}
    first_week = int(demand[0]["week"]) if demand else first_new // WEEK + 1
    tables, foreseen = _from_history(tables, range(first_week, case.horizon.weeks + 1), wanted)

    dates = {"since": case.horizon.date(first_new), "copied": old.horizon.date(_last_full_week(old) * WEEK)}
    notes = []
    if "demand" in foreseen:
        notes.append(msg("Demand from {since} on is forecast from Sales history.", **dates))
    elif demand:
        notes.append(msg("Demand from {since} on is a copy of the week of {copied}: revise it.", **dates))
    if "lots" in foreseen:
        notes.append(msg("Expected lots from {since} on are forecast from Lot history.", **dates))
    elif lots:
        notes.append(msg("Expected lots from {since} on are a copy of the week of {copied}.", **dates))
    elif not (case.lots.day >= first_new).any():
        notes.append(msg("No lots are on offer from {since} on, as in the week of {copied}.", **dates))
    return tables, notes


def _last_full_week(case: Case) -> int:
    return case.horizon.days // WEEK - 1


def _like_days(case: Case, old: Case, first: int) -> Iterator[tuple[dt.date, int]]:
    """Each date from day `first` on, with the same weekday of the old plan's last full week."""
    for day in range(first, case.horizon.days):
        yield case.horizon.date(day), _last_full_week(old) * WEEK + day % WEEK


def _demand(case: Case, old: Case, first_new: int) -> Iterator[Record]:
    usual, horizon = old.demand[:, :, _last_full_week(old)], case.horizon
    for week in range(first_new // WEEK, horizon.weeks):
        entered, days = case.demand[:, :, week].sum(), horizon.week_length[week]
        covered = max(first_new - horizon.first_day[week], 0, _days_to_last_months_end(case, week))
        # A short last week is made up, unless its demand was a whole week's already.
        if entered > usual.sum() * (covered + WEEK) / (2 * WEEK) * bool(covered):
            continue
        added = (usual * (days - covered) / WEEK).round(3)
        for j, k in np.argwhere(added > 0):
            retailer, product = case.network.retailer_names[j], case.products.names[k]
            yield {"week": week + 1.0, "retailer": retailer, "product": product, "demand": float(added[j, k])}


def _days_to_last_months_end(case: Case, week: int) -> int:
    """Of the week in which demand given by month runs out, as its daily rate shows. Else 0."""
    start, totals = case.horizon.date(week * WEEK), case.demand.sum(axis=(0, 1))
    days = (month_end(start) - start).days + 1
    runs_out = week and days < WEEK and totals[week] and not totals[week + 1 :].any()
    return (
        days if runs_out and math.isclose(totals[week] / days, totals[week - 1] / WEEK, rel_tol=0.03) else 0
    )


def _lots(case: Case, old: Case, first_new: int) -> Iterator[Record]:
    lots = old.lots
    for date, like in _like_days(case, old, max(first_new, case.lots.day.max(initial=0) + 1)):
        for number, i in enumerate(np.flatnonzero(lots.day == like), 1):
            yield {
                "lot": f"E{date:%y%m%d}-{number}",
                "date": date,
                "region": old.regions.names[lots.region[i]],
                "timber": old.timber.names[lots.timber[i]],
                "volume": float(lots.volume[i]),
                "price": float(lots.price[i]),
                "whole": bool(lots.whole[i]) or None,
                "expected": True,
            }


def _calendar(tables: Tables, case: Case, old: Case, first_new: int) -> Iterator[Record]:
    """A day that differs from the usual in the same way two weeks running is a habit, not a holiday."""
    rows = {row["date"]: row | {"date": None} for row in tables["calendar"].records()}
    for date, like in _like_days(case, old, first_new):
        row = rows.get(old.horizon.date(like))
        if row and date not in rows and row == rows.get(old.horizon.date(like - WEEK)):
            yield row | {"date": date}


def _from_history(tables: Tables, weeks: range, wanted: dict[str, bool]) -> tuple[Tables, set[str]]:
    """With the keys of the sheets that the history filled."""
    if not any(table.rows for table in tables.histories.values()):
        return tables, set()
    from solver.forecast.fill import fill_weeks  # it brings in scipy

    filled = fill_weeks(tables, weeks)
    foreseen = {
        key for key, told in (("demand", filled.demand), ("lots", filled.lots)) if told and wanted[key]
    }
    result = filled.tables
    for key in wanted.keys() - foreseen:
        result = edits.with_table(result, tables[key])
    return result, foreseen
