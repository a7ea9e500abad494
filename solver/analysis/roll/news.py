"""Puts the week's new lots and sales into a rolled input."""

from __future__ import annotations

import datetime as dt
from collections.abc import Sequence

from solver.analysis.roll import RollError, without_idle_locks
from solver.analysis.roll.morning import Record
from solver.language import Message, msg
from solver.workbook.findings import RefusedError
from solver.workbook.formats.cells import listed
from solver.workbook.tables import Table, Tables, edits
from solver.workbook.text.names import NameIndex, fold

SALES = "sales_history"
_OFFER = ("date", "region", "timber", "volume", "price")


def with_news(tables: Tables, news: Sequence[Table], whole: bool) -> tuple[Tables, list[Message]]:
    """Sales join the history. Lots do too if it is kept, and those still to come join the offer.

    `whole` is for the lots that don't say, as those of an exchange's list never do.
    """
    start = tables.setting("start_date")
    news = [each for at, each in enumerate(news) if each not in news[:at]]
    lots = [lot for table in news if table.sheet.key != SALES for lot in table.records()]
    histories = [table for table in news if table.sheet.key == SALES]
    if lots and (tables["lot_history"].rows or any(lot["date"] < start for lot in lots)):
        rows = [{key: lot[key] for key in _OFFER} for lot in lots]
        histories.append(edits.set_records(Tables.blank(), "lot_history", rows)["lot_history"])
    for table in histories:
        tables = _merged(tables, table)
    offered, notes = of_known_names(tables, [lot for lot in lots if lot["date"] >= start])
    if lots and not offered:
        notes.append(msg("None of the new lots can be bought from {date} on.", date=start))
    if whole and any(lot.get("whole") is None for lot in offered):
        offered = [lot | {"whole": lot.get("whole") is not False} for lot in offered]
        notes.append(msg("The new lots are sold whole, as the earlier ones were."))
    every = _together(tables["lots"].records(), offered)
    last = max((lot["date"] for lot in every if not lot.get("expected")), default=dt.date.min)
    kept = [lot for lot in every if not lot.get("expected") or lot["date"] > last]
    if len(kept) < len(every):
        notes.append(msg("Real lots replace the expected ones up to {date}.", date=last))
    kept.sort(key=lambda lot: lot["date"])
    return without_idle_locks(edits.set_records(tables, "lots", kept)), notes


def _merged(tables: Tables, history: Table) -> Tables:
    from solver.forecast.merging import merged

    try:
        return merged(tables, history)
    except RefusedError as error:
        raise RollError(error.findings[0].message) from error


def of_known_names(tables: Tables, lots: list[Record]) -> tuple[list[Record], list[Message]]:
    """An exchange's list has timbers and regions that are nothing to this mill."""
    indexes = {"region": NameIndex(tables.names("regions")), "timber": NameIndex(tables.names("timber"))}
    strange = [[lot[key] for key, index in indexes.items() if index.find(lot[key]) is None] for lot in lots]
    known = [lot for lot, names in zip(lots, strange, strict=True) if not names]
    if len(known) == len(lots):
        return known, []
    note = msg(
        "{count:,} new {count:lot is|lots are} left out, since Regions and Timber lack these names: {names}.",
        count=len(lots) - len(known), names=listed(list({name: None for names in strange for name in names})),
    )  # fmt: skip
    return known, [note]


def _together(old: list[Record], new: list[Record]) -> list[Record]:
    """A lot that is there already, by its name and date or by all its figures, is not doubled."""

    def figures(lot: Record) -> tuple[object, ...]:
        return tuple(fold(lot[key]) if isinstance(lot[key], str) else lot[key] for key in _OFFER)

    renewed = {(lot.get("lot"), lot["date"]) for lot in new}
    lots = [lot for lot in old if (lot["lot"], lot["date"]) not in renewed]
    listed_before = {figures(lot) for lot in lots if not lot["expected"]}
    taken = {lot["lot"] for lot in lots}
    for lot in new:
        if figures(lot) not in listed_before:
            # Some exchanges number their lots afresh each day.
            name = f"{lot['lot']} ({lot['date']})" if lot.get("lot") in taken else lot.get("lot")
            taken |= {name} - {None}
            lots.append(lot | {"lot": name})
    return lots
