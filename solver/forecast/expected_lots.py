"""The usual offer as rows of Lots."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator

import numpy as np

from solver.forecast.marks import Record
from solver.forecast.run import Outlook
from solver.language import msg
from solver.model.case import WEEK, LockKind
from solver.workbook.findings import Finding, Position, Severity
from solver.workbook.formats.cells import listed
from solver.workbook.tables import Tables, edits
from solver.workbook.text.names import NameIndex, fold

_WORTH_LISTING = 0.15  # of a week's offer


def expected_lots(outlook: Outlook, weeks: range) -> Iterator[Record]:
    """One for each region and timber in each week, for the part of it that follows the last real lot."""
    case, offer, history = outlook.case, outlook.offer, outlook.prepared.lots
    assert offer is not None and history is not None
    last_real = case.lots.day[~case.lots.expected].max(initial=-1)
    by_weekday = np.bincount(history.day % WEEK, history.amount, WEEK) / history.amount.sum()
    for week in (week - 1 for week in weeks):
        days = week * WEEK + np.arange(WEEK)
        share = np.cumsum(by_weekday * ((days > last_real) & (days < case.horizon.days)))
        if share[-1] < _WORTH_LISTING:
            continue
        date = case.horizon.date(days[np.searchsorted(share, share[-1] / 2)])
        volume, price = (offer.volume[..., week] * share[-1]).round(), offer.price[..., week]
        for timber, region in np.argwhere((volume > 0) & np.isfinite(price)):
            names = {"region": case.regions.names[region], "timber": case.timber.names[timber]}
            yield names | {
                "lot": "~{} {region} {timber}".format(case.horizon.date(days[0]), **names),
                "date": date,
                "volume": float(volume[timber, region]),
                "price": round(float(price[timber, region]), 0 if price[timber, region] > 1000 else 2),
                "expected": True,
            }


def expected_totals(outlook: Outlook) -> dict[int, tuple[float, float]]:
    """By timber, the volume of all its expected lots and their mean price."""
    names, weeks = outlook.case.timber.names, range(1, outlook.case.horizon.weeks + 1)
    sums = {name: np.zeros(2) for name in names}
    for lot in expected_lots(outlook, weeks) if outlook.offer else ():
        sums[lot["timber"]] += lot["volume"], lot["volume"] * lot["price"]
    return {
        timber: (float(volume), float(cost / volume))
        for timber, (volume, cost) in enumerate(sums.values())
        if volume
    }


def with_expected_lots(tables: Tables, outlook: Outlook, weeks: range) -> tuple[Tables, list[Finding]]:
    """In place of the earlier ones of those weeks. A timber that the history lacks keeps its own."""
    case, offer = outlook.case, outlook.offer
    assert offer is not None
    told = NameIndex(
        name for name, price in zip(case.timber.names, offer.price, strict=True) if np.isfinite(price).any()
    )

    def is_replaced(lot: Record) -> bool:
        if lot["expected"] is not True or told.find(str(lot["timber"])) is None:
            return False
        day = case.horizon.day(lot["date"]) if isinstance(lot["date"], dt.date) else 0
        return min(max(day // WEEK + 1, 1), case.horizon.weeks) in weeks

    old = tables["lots"].records()
    gone = {at: fold(str(lot["lot"])) for at, lot in enumerate(old) if is_replaced(lot)}
    taken = {fold(str(lot["lot"])) for at, lot in enumerate(old) if at not in gone}
    new = list(expected_lots(outlook, weeks))
    for lot in new:
        while fold(lot["lot"]) in taken:
            lot["lot"] += "'"
        taken.add(fold(lot["lot"]))
    tables = edits.add_records(edits.remove_rows(tables, "lots", gone), "lots", new)
    return _without_locks(tables, set(gone.values()))


def _without_locks(tables: Tables, lots: set[str]) -> tuple[Tables, list[Finding]]:
    """A lock on a lot that is gone, or is now smaller, would leave no plan."""
    locks = {
        at: lock["item"]
        for at, lock in enumerate(tables["locks"].records())
        if lock["kind"] == LockKind.PURCHASE and fold(str(lock["item"])) in lots
    }
    if not locks:
        return tables, []
    message = msg(
        "These expected lots were replaced, so their locks were removed: {lots}.", lots=listed(locks.values())
    )
    finding = Finding(Severity.WARNING, message, tables["locks"].shown_title, position=Position("locks"))
    return edits.remove_rows(tables, "locks", locks), [finding]
