"""The steps of a forecast: `prepare` what the tables know, `forecast` from it, and then `fill` them in."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from solver.forecast.files import HISTORIES
from solver.forecast.marks import Marks, Subject
from solver.forecast.outlook import Demand, Offer, Question
from solver.forecast.panel import Panel
from solver.forecast.records import Records, records_of
from solver.forecast.verdicts import Doubt, Response
from solver.model.case import Case, Flags
from solver.workbook.findings import RefusedError
from solver.workbook.tables import Table, Tables, edits
from solver.workbook.validate.case import check_tables
from solver.workers import Runner

_BATCH = 8  # products between two reports of progress


@dataclass(frozen=True, eq=False)
class Prepared:
    case: Case  # with none of an earlier forecast's figures on Products
    sales: Records | None  # None with no such history
    lots: Records | None
    changed: frozenset[int]  # the products whose Elasticity the planner changed after a forecast


@dataclass(frozen=True, eq=False)
class Outlook:
    prepared: Prepared
    products: tuple[int, ...]  # whose response to price is to be settled
    demands: Mapping[int, Demand]  # by product, for those with history enough
    offer: Offer | None
    own: Mapping[int, float]  # by product, the planner's elasticities that are to stand

    @property
    def case(self) -> Case:
        return self.prepared.case

    def response(self, product: int) -> Response:
        return self.demands[product].response if product in self.demands else Response(Doubt.NO_SALES)


def prepare(tables: Tables, release: bool = True) -> Prepared:
    """Raises RefusedError if the rest of the input has errors."""
    marks, plain = Marks(tables), tables.without_history()
    if not plain["demand"].rows:  # a book may well lack the sheet that is to be filled
        plain = edits.with_table(plain, Table(plain["demand"].sheet))
    checked = check_tables(marks.released(plain, plain.names("products")) if release else plain)
    if (case := checked.case) is None:
        raise RefusedError(*checked.errors)
    products = case.products
    changed = frozenset(
        k
        for k in np.flatnonzero(products.elasticity_given).tolist()
        if marks.is_changed(Subject("elasticity", products.names[k]), float(products.elasticity[k]))
    )
    sales, lots = (records_of(tables[key], case) if tables[key].rows else None for key in HISTORIES)
    return Prepared(case, sales, lots, changed)


def forecast(
    prepared: Prepared,
    runner: Runner,
    report: Callable[[int, int], None] = lambda done, total: None,
    insisted: Iterable[int] | None = None,
) -> Outlook:
    """With `insisted`, those products' elasticities stand, and the method is not tried on the past."""
    case, lots, products = prepared.case, prepared.lots, prepared.case.products
    typed = {k: float(products.elasticity[k]) for k in np.flatnonzero(products.elasticity_given).tolist()}
    firm = set(insisted or ())
    sold = (
        [k for k in np.unique(prepared.sales.what).tolist() if products.priced[k]] if prepared.sales else []
    )
    demands: dict[int, Demand] = {}
    for done in range(0, len(sold), _BATCH):
        report(done, len(sold) + 1)
        batch = sold[done : done + _BATCH]
        questions = [
            replace(_question(prepared, k, typed.get(k), k in firm), with_trial=insisted is None)
            for k in batch
        ]
        answers = runner.map(_demand, [(question,) for question in questions])
        demands |= {k: answer for k, answer in zip(batch, answers, strict=True) if answer}
    report(len(sold), len(sold) + 1)
    offer = None
    if lots and len(lots.what):
        timbers, regions = len(case.timber.names), len(case.regions.names)
        panel = lots.panel(timbers * regions, lots.what * regions + lots.who)
        offer = runner.map(_offer, [(panel, lots.gaps, timbers, case.horizon.weeks)])[0]
    # The price of a product with neither sales nor Demand, such as a by-product, moves nothing.
    wanted = {*sold, *np.flatnonzero(case.demand.any(axis=(0, 2))).tolist()} if demands else set()
    outlook = Outlook(prepared, tuple(sorted(wanted)), demands, offer, {})
    own = {k: value for k, value in typed.items() if k in firm or outlook.response(k).doubt}
    return overridden(replace(outlook, own=own), own | {k: typed[k] for k in prepared.changed}, runner)


def overridden(outlook: Outlook, own: Mapping[int, float], runner: Runner) -> Outlook:
    """With these as the planner's elasticities. Demand at the list price depends on them.

    The past stays as it was fitted without them, or its chart would seem to bear out any figure.
    """
    again = [k for k in outlook.demands if own.get(k) != outlook.own.get(k)]
    questions = [
        replace(_question(outlook.prepared, k, own.get(k), k in own), with_trial=False) for k in again
    ]
    answers = runner.map(_demand, [(question,) for question in questions])
    demands = {
        k: replace(answer, past=outlook.demands[k].past, trial=outlook.demands[k].trial)
        for k, answer in zip(again, answers, strict=True)
        if answer
    }
    return replace(outlook, demands={**outlook.demands, **demands}, own=own)


def _question(prepared: Prepared, product: int, elasticity: float | None, insists: bool) -> Question:
    case, sales = prepared.case, prepared.sales
    assert sales is not None
    return Question(
        panel=sales.panel(len(case.network.retailers), sales.who, np.flatnonzero(sales.what == product)),
        gaps=sales.gaps,
        weeks=case.horizon.weeks,
        list_price=float(case.products.list_price[product]),
        current_price=float(case.products.current_price[product]),
        elasticity=elasticity or 0.0,
        insists=insists,
    )


# These two import scipy, so only the process that does the work waits for it.


def _demand(question: Question) -> Demand | None:
    from solver.forecast.demand import forecast_demand

    return forecast_demand(question)


def _offer(panel: Panel, gaps: Flags, timbers: int, weeks: int) -> Offer | None:
    from solver.forecast.offer import forecast_offer

    return forecast_offer(panel, gaps, timbers, weeks)
