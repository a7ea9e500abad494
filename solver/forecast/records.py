"""A history sheet as panels in the input's own names, with what was left out on the way."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from solver.forecast.panel import Panel, ratio
from solver.forecast.periods import Periods, cut, too_empty
from solver.language import Message, msg
from solver.model.case import WEEK, Case, Flags, Floats, Ints
from solver.workbook.findings import Finding, Position, Severity
from solver.workbook.formats.cells import listed, quoted, spoken
from solver.workbook.history.months import stand_for_months
from solver.workbook.tables import Table
from solver.workbook.text.names import NameIndex, with_suggestion
from solver.workbook.validate.history import as_warnings, sound_rows
from solver.workbook.validate.rows import Rows

_MOST_NAMED = 10
_ODD_PRICE = 4.0  # times above or below the usual one
_STALE_WEEKS, _TOO_OLD_WEEKS = 8, 104
_COARSE = msg(
    "These seem to be totals of quarters or years, which are left out. Export them by month or by day."
)


@dataclass(frozen=True)
class Stranger:
    """A name that the input lacks."""

    key: str  # of its column
    name: str
    share: float  # of the volume
    likely: str | None


@dataclass(frozen=True, eq=False)
class Records:
    """The rows that count. Sales are of a product to a retailer, and lots of a timber from a region."""

    periods: Periods
    gaps: Flags  # [t] missing from the records
    period: Ints  # [row]
    day: Ints  # [row]
    what: Ints  # [row]
    who: Ints  # [row]
    amount: Floats  # [row]
    price: Floats  # [row] nan if none
    known: Mapping[str, Sequence[str]]  # by column key, the input's names that have rows
    strangers: tuple[Stranger, ...]
    findings: tuple[Finding, ...]

    def panel(self, count: int, series: Ints, rows: Ints | slice = slice(None)) -> Panel:
        return Panel.of(
            self.periods, count, series[rows], self.period[rows], self.amount[rows], self.price[rows]
        )


def records_of(table: Table, case: Case) -> Records:
    rows, sound, faults = sound_rows(table)
    is_sales, start = table.sheet.key == "sales_history", case.horizon.start
    day, monthly = _days(rows, start, is_sales)
    amount, price = _figures(rows, is_sales)
    names = (
        {"product": case.products.names, "retailer": case.network.retailer_names}
        if is_sales
        else {"timber": case.timber.names, "region": case.regions.names}
    )
    volume = np.where(sound, np.abs(amount), 0.0)
    (what, unknown), (who, others) = (_refer(rows, key, each, volume) for key, each in names.items())
    periods, period = cut(np.where(sound, day, 0), monthly, start)
    contract = rows.given("order") if is_sales else np.zeros(len(rows), dtype=bool)
    kept = (period >= 0) & (what >= 0) & (who >= 0) & ~contract
    odd = _odd_prices(what, np.where(kept, price, np.nan))
    gaps = _gaps(periods, np.where(odd, -1, period), (what + 1) * (who.max(initial=0) + 2) + who + 1)
    is_coarse = _is_coarse(day[sound], monthly[sound])
    kept &= ~odd & (not is_coarse) & (periods.last >= -_TOO_OLD_WEEKS * WEEK).any()
    said = [
        *([(Severity.WARNING, _COARSE)] if is_coarse else _of_dates(periods, gaps, start, day[sound])),
        *_of_strangers(rows, [*unknown, *others]),
        *_of_odd_prices(np.array(next(iter(names.values())))[what[odd]].tolist(), day[odd], start),
        *_of_contracts(float(volume[contract].sum() / max(volume.sum(), 1e-9))),
    ]
    findings = as_warnings(faults) + [
        Finding(level, text, table.shown_title, position=Position(table.sheet.key)) for level, text in said
    ]
    known = {
        key: [each[n] for n in np.unique(places[kept])]
        for (key, each), places in zip(names.items(), (what, who), strict=True)
        if kept.any()
    }
    return Records(
        periods, gaps, period[kept], day[kept], what[kept], who[kept], amount[kept],
        price[kept], known, (*unknown, *others), tuple(findings),
    )  # fmt: skip


def _days(rows: Rows, start: dt.date, is_sales: bool) -> tuple[Ints, Flags]:
    day, monthly = rows.days("date", start), np.zeros(len(rows), dtype=bool)
    if is_sales:
        monthly = np.isnan(day) | stand_for_months(set(rows.values("date")) - {None})
        day = np.where(np.isnan(day), rows.days("month", start), day)
    return np.nan_to_num(day).astype(np.int64), monthly


def _is_coarse(day: Ints, monthly: Flags) -> bool:
    """Whether all the rows are of months, and no two of those are less than a quarter apart."""
    apart = np.diff(np.unique(day))
    return bool(monthly.all() and len(apart) > 1 and apart.min() > 80)


def _figures(rows: Rows, is_sales: bool) -> tuple[Floats, Floats]:
    """Revenue comes before Price, since it is after any discount. Returns and gifts have no price."""
    amount, price = np.nan_to_num(rows.numbers("quantity" if is_sales else "volume")), rows.numbers("price")
    if is_sales:
        price = np.where(rows.given("revenue"), ratio(rows.numbers("revenue"), amount), price)
    return amount, np.where((amount > 0) & (price > 0), price, np.nan)


def _refer(rows: Rows, key: str, names: Sequence[str], volume: Floats) -> tuple[Ints, list[Stranger]]:
    values, index = rows.values(key), NameIndex(names)
    numbers = {name: number for number, name in enumerate(dict.fromkeys(values))}
    number = np.array([numbers[name] for name in values], dtype=np.int64)
    places = [index.find(name) if name else None for name in numbers]
    shares = np.bincount(number, volume, len(numbers)) / max(volume.sum(), 1e-9)
    unknown = sorted((-shares[n], name) for name, n in numbers.items() if name and places[n] is None)
    strangers = [
        Stranger(key, name, -float(share), index.suggest(name) if rank < _MOST_NAMED else None)
        for rank, (share, name) in enumerate(unknown)
    ]
    return np.array([-1 if place is None else place for place in places], dtype=np.int64)[number], strangers


def _odd_prices(what: Ints, price: Floats) -> Flags:
    odd, priced = np.zeros(len(price), dtype=bool), np.isfinite(price)
    for each in np.unique(what[priced]):
        own = np.flatnonzero(priced & (what == each))
        odd[own] = np.abs(np.log(price[own] / np.median(price[own]))) > np.log(_ODD_PRICE)
    return odd


def _gaps(periods: Periods, period: Ints, series: Ints) -> Flags:
    """Any row shows that the records were kept, even a contract's or a stranger's."""
    distinct, number = np.unique(series[period >= 0], return_inverse=True)
    filled = np.zeros((len(distinct), len(periods)), dtype=bool)
    filled[number, period[period >= 0]] = True
    return too_empty(filled)


def stretches(periods: Periods, flags: Flags, start: dt.date) -> Message:
    """The flagged periods as dates, as in "2025-07-07 – 2025-07-20, 2026-01-05 – 2026-01-11"."""
    edges = np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)
    texts = [
        msg(
            "{first} – {last}",
            first=start + dt.timedelta(int(periods.first[begin])),
            last=start + dt.timedelta(int(periods.last[end - 1])),
        )
        for begin, end in edges[:3]
    ]
    text = texts[0]
    for following in [*texts[1:], *["…"] * (len(edges) > len(texts))]:
        text = msg("{one}, {other}", one=text, other=following)
    return text


Said = Iterator[tuple[Severity, Message]]


def _of_dates(periods: Periods, gaps: Flags, start: dt.date, days: Ints) -> Said:
    if late := int((days >= 0).sum()):
        yield Severity.WARNING, msg(
            "{count:,} {count:row is|rows are} dated on or after the plan's start, {start}, and left out. "
            "If they are right, move the Start date.", count=late, start=start,
        )  # fmt: skip
    if len(periods) and periods.last[-1] < -_STALE_WEEKS * WEEK:
        last, weeks = start + dt.timedelta(int(periods.last[-1])), int(-periods.last[-1]) // WEEK
        old = msg(
            "The history ends on {last}, {weeks} {weeks:week|weeks} before the plan starts.",
            last=last, weeks=weeks,
        )  # fmt: skip
        if periods.last[-1] < -_TOO_OLD_WEEKS * WEEK:
            yield Severity.WARNING, msg("{old} That is too old to forecast from. Add newer rows.", old=old)
        else:
            yield Severity.WARNING, msg("{old} The forecast can't know what happened since.", old=old)
    if gaps.any():
        yield Severity.WARNING if gaps.mean() > 0.1 else Severity.NOTE, msg(
            "There are no rows at all for {weeks:.0f} {weeks:week|weeks} ({dates}). That is taken for a gap "
            "in the records, or a stoppage, and is left out.",
            weeks=round(periods.length[gaps].sum()), dates=stretches(periods, gaps, start),
        )  # fmt: skip


def _of_strangers(rows: Rows, strangers: list[Stranger]) -> Said:
    for key in dict.fromkeys(each.key for each in strangers):
        own, column = [each for each in strangers if each.key == key], spoken(rows.column(key).name)
        for each in own[:_MOST_NAMED]:
            message = msg(
                '{column} "{name}" is not in the input, and is left out: {share:.1%} of the volume.',
                column=column, name=quoted(each.name), share=each.share,
            )  # fmt: skip
            yield Severity.WARNING, with_suggestion(message, each.likely)
        if rest := own[_MOST_NAMED:]:
            yield Severity.WARNING, msg(
                "{column}: {count:,} more {count:name is|names are} left out, with {share:.1%} of the "
                "volume: {names}.",
                column=column, count=len(rest), share=sum(each.share for each in rest),
                names=listed(each.name for each in rest),
            )  # fmt: skip


def _of_odd_prices(names: list[str], days: Ints, start: dt.date) -> Said:
    """Their quantities may be in other units too."""
    if names:
        yield Severity.WARNING, msg(
            "{count:,} {count:row has a price|rows have prices} several times off the usual, and "
            "{count:is|are} left out. The first is of {name} on {date}. Check the units.",
            count=len(names), name=quoted(names[days.argmin()]), date=start + dt.timedelta(int(days.min())),
        )  # fmt: skip


def _of_contracts(contracts: float) -> Said:
    if contracts:
        yield Severity.WARNING if contracts > 0.8 else Severity.NOTE, msg(
            "Rows that name an Order are contracts, not market demand, and are left out: {share:.0%} of the "
            "volume.", share=contracts,
        )  # fmt: skip
