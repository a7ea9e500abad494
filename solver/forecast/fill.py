"""Puts a forecast into the input's tables, and marks what it wrote."""

from __future__ import annotations

import datetime as dt
import math
from dataclasses import dataclass

import numpy as np

from solver.forecast.expected_lots import with_expected_lots
from solver.forecast.marks import PRODUCT_FIGURES, Marks, Record, Subject
from solver.forecast.run import Outlook, forecast, prepare
from solver.forecast.trials import demand_spread
from solver.forecast.verdicts import Doubt
from solver.language import msg
from solver.model.case import WEEK, Case, Floats, LockKind
from solver.workbook.findings import Finding, Position, Severity
from solver.workbook.formats.cells import Cell, listed, spoken
from solver.workbook.tables import Tables, edits
from solver.workbook.text.names import NameIndex
from solver.workers import InProcess

_BEYOND = 0.03  # the prices seen


@dataclass(frozen=True, eq=False)
class Filled:
    tables: Tables
    findings: tuple[Finding, ...]
    demand: bool  # whether the history gave any
    lots: bool


def fill(tables: Tables, outlook: Outlook) -> Filled:
    """Everything that the history can tell, but for the figures that the planner changed."""
    marks, weeks = Marks(tables), range(1, outlook.case.horizon.weeks + 1)
    findings: list[Finding] = []
    if outlook.demands:
        tables = _with_demand(tables, outlook, marks, weeks, findings)
        tables = _with_products(tables, outlook, marks, findings)
        tables = marks.stored_in(_with_spread(tables, outlook, marks))
    return _with_lots(tables, outlook, weeks, findings)


def fill_weeks(tables: Tables, weeks: range) -> Filled:
    """Only Demand and expected lots, and only in these weeks, at the input's own elasticities."""
    prepared, marks = prepare(tables, release=False), Marks(tables)
    outlook = forecast(
        prepared, InProcess(), insisted=np.flatnonzero(prepared.case.products.elasticity_given).tolist()
    )
    if outlook.demands:
        tables = marks.stored_in(_with_demand(tables, outlook, marks, weeks, None))
    return _with_lots(tables, outlook, weeks, [])


def _with_lots(tables: Tables, outlook: Outlook, weeks: range, findings: list[Finding]) -> Filled:
    if outlook.offer:
        tables, said = with_expected_lots(tables, outlook, weeks)
        findings += said
    return Filled(tables, tuple(findings), bool(outlook.demands), outlook.offer is not None)


def planned_demand(case: Case, weekly: Floats) -> Floats:
    """[j, w] as it is entered. Whole units are rounded so that their sum holds: a plan drops any part."""
    demand = weekly * case.horizon.week_length / WEEK
    return np.diff(demand.cumsum(axis=1).round(), prepend=0) if case.whole_units else demand.round(2)


def _with_demand(
    tables: Tables, outlook: Outlook, marks: Marks, weeks: range, findings: list[Finding] | None
) -> Tables:
    """With no `findings` to add to, the planner's changes are overwritten too."""
    case, table = outlook.case, tables["demand"]
    products, retailers = NameIndex(case.products.names), NameIndex(case.network.retailer_names)
    told = {k: planned_demand(case, demand.weekly) for k, demand in outlook.demands.items()}
    old: dict[tuple[int, int, int | None], list[int]] = {}
    for at, record in enumerate(table.records()):
        k, j = products.find(str(record["product"])), retailers.find(str(record["retailer"]))
        if k in told and j is not None and outlook.demands[k].buyers[j]:
            old.setdefault((k, j, _week(record, case)), []).append(at)
    new, kept = [], 0
    gone = [at for (_, _, week), rows in old.items() if week is None and findings is not None for at in rows]
    for week, (k, demand) in ((week, each) for week in weeks for each in told.items()):
        for j in np.flatnonzero(outlook.demands[k].buyers).tolist():
            subject = Subject("demand", products.names[k], retailers.names[j], float(week))
            rows, value = old.get((k, j, week), []), float(demand[j, week - 1])
            if (
                findings is not None
                and rows
                and marks.is_changed(subject, float(case.demand[j, k, week - 1]))
            ):
                kept += 1
            elif findings is not None or (k, j, None) not in old:
                gone += rows
                new.append(
                    {"week": week, "retailer": subject.retailer, "product": subject.product, "demand": value}
                )
                marks.put(subject, value)
    if kept and findings is not None:
        message = msg("{count:,} {count:figure|figures} that you changed stayed as typed.", count=kept)
        findings.append(Finding(Severity.NOTE, message, table.shown_title, position=Position("demand")))
    return _rewritten(tables, "demand", set(gone), new)


def _week(record: Record, case: Case) -> int | None:
    """None for a row of a whole month."""
    if isinstance(record["week"], float):
        return round(record["week"])
    return case.horizon.day(record["date"]) // WEEK + 1 if type(record["date"]) is dt.date else None


def _rewritten(tables: Tables, key: str, gone: set[int], new: list[Record]) -> Tables:
    left = [
        record for at, record in enumerate(tables[key].records()) if at not in gone and any(record.values())
    ]
    return edits.set_records(tables, key, sorted(left + new, key=lambda record: record["week"] or 0))


def _with_products(tables: Tables, outlook: Outlook, marks: Marks, findings: list[Finding]) -> Tables:
    names = outlook.case.products.names
    tables = marks.released(tables, {names[k] for k in outlook.products})
    table = tables["products"]
    rows, records = {row[0]: at for at, row in enumerate(table.rows)}, table.records()
    cells: dict[tuple[int, int], Cell] = {}
    for k in outlook.products:
        typed, response = records[rows[names[k]]], outlook.response(k)
        changed = [key for key in PRODUCT_FIGURES if marks.is_changed(Subject(key, names[k]), typed[key])]
        figures = _figures(outlook, k, typed)
        marks.remove(Subject(key, names[k]) for key in PRODUCT_FIGURES if key not in changed)
        for key, value in figures.items():
            if key == "elasticity" or key not in changed:
                note = str(response.sentence) if key == "elasticity" else None
                marks.put(Subject(key, names[k]), value, note)
                cells[rows[names[k]], table.sheet.index(key)] = outlook.own.get(k, value) if note else value
        if typed["elasticity"] is not None and k not in outlook.own and not response.doubt:
            message = msg(
                "{product}: the history's Elasticity of {new:.2f} replaces your {old:.4g}.",
                product=listed([names[k]]), new=response.elasticity, old=typed["elasticity"],
            )  # fmt: skip
            findings.append(Finding(Severity.NOTE, message, table.shown_title, position=Position("products")))
        if stayed := [
            table.sheet.columns[table.sheet.index(key)].name for key in changed if key != "elasticity"
        ]:
            message = msg(
                "{product}: your {columns} stayed as typed.",
                product=listed([names[k]]),
                columns=spoken(*stayed),
            )
            findings.append(Finding(Severity.NOTE, message, table.shown_title, position=Position("products")))
    return edits.set_cells(tables, "products", cells)


def _figures(outlook: Outlook, product: int, typed: Record) -> dict[str, float | None]:
    """What the forecast has to say on a product's row, where the planner has typed these figures."""
    response, own = outlook.response(product), outlook.own.get(product)
    figures: dict[str, float | None] = {}
    if not response.doubt:
        figures["elasticity"] = round(response.elasticity, 2)
        fits = own is None or response.low <= own <= response.high
        figures["elasticity_low"] = round(response.low, 2) if fits else None
        figures["elasticity_high"] = round(response.high, 2) if fits else None
    elif own is None or own != abs(typed["elasticity"] or 0) or product in outlook.prepared.changed:
        figures |= dict.fromkeys(("elasticity", "elasticity_low", "elasticity_high"))
    for key, value in (("rise_elasticity", response.rise), ("cut_elasticity", response.cut)):
        if not response.doubt or typed[key] is None:
            figures[key] = round(value, 2)
    limits = price_limits(outlook, product)
    return figures | {
        key: limit
        for key, limit in zip(("min_price", "max_price"), limits, strict=True)
        if typed[key] is None
    }


def price_limits(outlook: Outlook, product: int) -> tuple[float, float]:
    """With no elasticity the price must stand still. Either way its locks stay possible."""
    case, doubt = outlook.case, outlook.response(product).doubt
    locked = (lock.value for lock in case.locks if lock.kind is LockKind.PRICE and lock.item == product)
    prices = [float(case.products.current_price[product]), *locked]
    if doubt and product not in outlook.own:
        return min(prices), max(prices)
    if product in outlook.demands and doubt not in (Doubt.FAR, Doubt.NO_PRICES):
        prices += outlook.demands[product].prices_seen
    step = max(float(case.products.price_step[product]), 10 ** (math.floor(math.log10(prices[0])) - 2))
    low, high = math.floor(min(prices) * (1 - _BEYOND) / step), math.ceil(max(prices) * (1 + _BEYOND) / step)
    return round(low * step, 2), round(high * step, 2)


def _with_spread(tables: Tables, outlook: Outlook, marks: Marks) -> Tables:
    spread, subject = demand_spread(outlook), Subject("demand_spread")
    if spread is None or marks.is_changed(subject, tables.setting("demand_spread")):
        return tables
    marks.put(subject, spread)
    return edits.set_settings(tables, demand_spread=spread)
