"""A forecast as the planner accepts it: each figure taken, typed over, or left out."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from solver.forecast.expected_lots import expected_totals
from solver.forecast.fill import fill, planned_demand, price_limits
from solver.forecast.marks import Marks, Subject
from solver.forecast.notes import findings_of
from solver.forecast.run import Outlook, overridden
from solver.forecast.trials import demand_spread
from solver.model.case import Case
from solver.workbook.findings import Finding
from solver.workbook.tables import Tables, edits
from solver.workbook.validate.case import check_tables
from solver.workers import InProcess

SPREAD = Subject("demand_spread")
_LIMITS = ("min_price", "max_price")


@dataclass(frozen=True)
class Decisions:
    """A subject is the Demand spread, a product's total "demand", its "elasticity", "min_price" or
    "max_price", or a timber's total "volume" or mean "price"."""

    typed: Mapping[Subject, float | None] = field(default_factory=dict)  # None asks for the forecast's
    left_out: frozenset[Subject] = frozenset()  # a product's "demand" or a timber's "volume", for all of it


@dataclass(frozen=True)
class Figure:
    """nan where there is none."""

    forecast: float
    used: float
    is_own: bool  # the planner's


@dataclass(frozen=True, eq=False)
class Review:
    outlook: Outlook  # at the planner's elasticities, and with nothing left out
    tables: Tables  # filled in
    case: Case | None  # of those tables; None if they have errors
    figures: Mapping[Subject, Figure]
    findings: tuple[Finding, ...]  # on the forecast
    checks: tuple[Finding, ...]  # on the filled tables


def review(tables: Tables, outlook: Outlook, decisions: Decisions) -> Review:
    outlook = _at_typed_elasticities(outlook, decisions)
    taken = _taken(outlook, decisions)
    typed = {
        subject: value
        for subject, value in decisions.typed.items()
        if subject == SPREAD or subject.product in (outlook.case.products.names[k] for k in taken.products)
    }
    filled = fill(_handed_back(tables, typed), taken)
    tables = _with_typed(filled.tables, {s: v for s, v in typed.items() if v is not None}, outlook.case)
    checked = check_tables(tables.without_history())
    figures = dict(_figures(outlook, taken, tables, checked.case, decisions))
    findings = (*findings_of(outlook), *filled.findings)
    return Review(outlook, tables, checked.case, figures, findings, checked.findings)


def _at_typed_elasticities(outlook: Outlook, decisions: Decisions) -> Outlook:
    names = outlook.case.products.names
    own = {
        k: decisions.typed.get(Subject("elasticity", names[k]), outlook.own.get(k)) for k in outlook.products
    }
    return overridden(outlook, {k: value for k, value in own.items() if value is not None}, InProcess())


def _taken(outlook: Outlook, decisions: Decisions) -> Outlook:
    """Without what is left out, and with the offer scaled to what is typed."""
    case, offer = outlook.case, outlook.offer
    products = [
        k for k in outlook.products if Subject("demand", case.products.names[k]) not in decisions.left_out
    ]
    if offer:
        volume, price = offer.volume.copy(), offer.price.copy()
        for timber, totals in expected_totals(outlook).items():
            name = case.timber.names[timber]
            for key, values, total in zip(("volume", "price"), (volume, price), totals, strict=True):
                if (value := decisions.typed.get(Subject(key, name))) is not None:
                    values[timber] *= value / total
            if Subject("volume", name) in decisions.left_out:
                price[timber] = np.nan
        offer = replace(offer, volume=volume, price=price)
    demands = {k: demand for k, demand in outlook.demands.items() if k in products}
    return replace(outlook, products=tuple(products), demands=demands, offer=offer)


def _handed_back(tables: Tables, typed: Mapping[Subject, float | None]) -> Tables:
    """With no trace of the planner's earlier changes to these figures."""
    if again := {subject.product for subject in typed if subject.figure == "demand"}:
        marks = Marks(tables)
        marks.forget_demand(again)
        tables = marks.stored_in(tables)
    return _with_cells(tables, dict.fromkeys(typed))


def _with_typed(tables: Tables, typed: Mapping[Subject, float], case: Case) -> Tables:
    """The marks keep the forecast's figures, so the next forecast knows these for the planner's."""
    table = tables["demand"]
    cells: dict[tuple[int, int], float] = {}
    product, place = table.sheet.index("product"), table.sheet.index("demand")
    for subject, total in typed.items():
        if subject.figure == "demand":
            rows = [at for at, row in enumerate(table.rows) if row[product] == subject.product]
            old = np.nan_to_num(np.array([table.rows[at][place] for at in rows], dtype=float))
            shares = np.cumsum(old if old.any() else old + 1)
            new = np.diff((total * shares / shares[-1:]).round(0 if case.whole_units else 2), prepend=0)
            cells |= {(at, place): round(value, 2) for at, value in zip(rows, new.tolist(), strict=True)}
    return _with_cells(edits.set_cells(tables, "demand", cells), typed)


def _with_cells(tables: Tables, values: Mapping[Subject, float | None]) -> Tables:
    """Those figures that are simply a cell of the input."""
    table = tables["products"]
    rows = {row[0]: at for at, row in enumerate(table.rows)}
    cells = {
        (rows[subject.product], table.sheet.index(subject.figure)): value
        for subject, value in values.items()
        if subject.figure in _LIMITS
    }
    tables = edits.set_cells(tables, "products", cells)
    return edits.set_settings(tables, demand_spread=values[SPREAD]) if SPREAD in values else tables


def _figures(
    outlook: Outlook, taken: Outlook, tables: Tables, filled: Case | None, decisions: Decisions
) -> Iterator[tuple[Subject, Figure]]:
    def figure(subject: Subject, forecast: float | None, used: object) -> tuple[Subject, Figure]:
        typed, forecast = decisions.typed.get(subject), math.nan if forecast is None else forecast
        used = used if isinstance(used, float) else math.nan
        is_own = not (math.isnan(used) or math.isclose(used, forecast, abs_tol=0.006))
        return subject, Figure(forecast, used if typed is None else typed, is_own or typed is not None)

    case, records = outlook.case, {each["product"]: each for each in tables["products"].records()}
    for k in outlook.products:
        name, demand = case.products.names[k], outlook.demands.get(k)
        total = float(planned_demand(case, demand.weekly).sum()) if demand else None
        yield figure(Subject("demand", name), total, float(filled.demand[:, k].sum()) if filled else total)
        forecasts = (outlook.response(k).elasticity, *price_limits(outlook, k))
        for key, value in zip(("elasticity", *_LIMITS), forecasts, strict=True):
            yield figure(Subject(key, name), value, records[name][key])
    if outlook.demands:
        yield figure(SPREAD, demand_spread(taken), tables.setting("demand_spread"))
    for timber, totals in expected_totals(outlook).items():
        for key, total in zip(("volume", "price"), totals, strict=True):
            yield figure(Subject(key, case.timber.names[timber]), total, total)
