"""The tables of This week."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from solver.analysis.commitments import locked_lots
from solver.analysis.this_week.bids import Bids, lots_to_buy
from solver.language import Message, joined, msg
from solver.model.case import CENT, FRACTION_TOLERANCE, WEEK, Case, Floats
from solver.model.limits import LimitKind, limits
from solver.model.report import Entry, Figure, Heading, Kind, Table
from solver.model.run import Result
from solver.workbook.plan import names
from solver.workbook.plan.schema import Column, table_of, units_kind
from solver.workbook.plan.totals import product_labels

WEEKS_TO_LOOK = 4  # for timber that is not on offer yet
_WEEKDAYS = (msg("Mon"), msg("Tue"), msg("Wed"), msg("Thu"), msg("Fri"), msg("Sat"), msg("Sun"))
_TOTAL = msg("Total")


def _dated(case: Case, day: int | np.integer, word: Message | None = None) -> Message:
    """A heading of two lines: the weekday or a word, and the date."""
    date = case.horizon.date(day)
    return msg("{word}\n{date}", word=word or _WEEKDAYS[date.weekday()], date=date)


def _by_day(
    case: Case, title: Message, rows: Sequence[Sequence[Entry]], note: Message | None = None
) -> Table:
    dates = map(case.horizon.date, range(case.horizon.week_length[0]))
    days = (
        Heading(msg("{word} {day}", word=_WEEKDAYS[date.weekday()], day=date.day), Kind.NUMBER)
        for date in dates
    )
    return Table(title, [Heading(""), *days, Heading(_TOTAL, Kind.NUMBER)], rows, note)


def _row(name: Entry, daily: Floats, kind: Kind, adds_up: bool = True) -> list[Entry]:
    """Where figures add up, a day with none is left blank."""
    days = [None if adds_up and abs(value) < FRACTION_TOLERANCE else value for value in daily[:WEEK].tolist()]
    return [name, *(Figure(value, kind) for value in (*days, float(daily[:WEEK].sum()) if adds_up else None))]


def _some(values: Floats) -> Floats:
    return np.where(np.abs(values) > FRACTION_TOLERANCE, values, np.nan)


def purchases(result: Result, bids: Bids | None) -> Table:
    case, lots, i = result.case, result.case.lots, lots_to_buy(result)
    volume, locked = result.plan.purchases[i], locked_lots(case)

    def bid(lot: int) -> Entry:
        most = (bids or {}).get(lot, np.nan)
        if locked[lot] or np.isinf(most):
            return msg("locked") if locked[lot] else msg("essential")
        step = 1.0 if most >= 100 else CENT  # it is no finer than that
        return float(np.maximum(np.floor(most / step + 1e-6) * step, lots.price[lot]))

    note = msg(
        "Bid up to: an estimate of the price of a m³ above which the plan does better without that lot, if "
        "the other lots can still be had at their prices."
    )
    if bids and np.isinf(list(bids.values())).any():
        note = joined([note, msg("No substitute was found for an essential lot.")])
    columns: list[Column] = [
        (names.LOT, Kind.TEXT, [lots.names[lot] for lot in i]),
        (names.DATE, Kind.DATE, [case.horizon.date(day) for day in lots.day[i]]),
        (names.REGION, Kind.TEXT, [case.regions.names[region] for region in lots.region[i]]),
        (names.TIMBER, Kind.TEXT, [case.timber.names[timber] for timber in lots.timber[i]]),
        (msg("Volume, m³"), Kind.VOLUME, volume),
        (names.PRICE, Kind.PRICE, lots.price[i]),
        (msg("Bid up to"), Kind.PRICE, [bid(lot) for lot in i.tolist()]),
        (names.COST, Kind.MONEY, volume * lots.price[i]),
        (names.ARRIVAL_DATE, Kind.DATE, [case.horizon.date(day) for day in lots.arrival[i]]),
    ]
    if bids is None:
        note = msg("The most worth bidding has not been worked out.")
    return table_of(msg("Lots to buy"), columns, note if len(i) else msg("Buy none of this week's lots."))


def timber_to_find(result: Result) -> Table | None:
    case, lots = result.case, result.case.lots
    weeks, count = min(WEEKS_TO_LOOK, case.horizon.weeks), len(case.timber.names)
    wanted = _some(result.plan.purchases * lots.expected * (lots.day < weeks * WEEK))
    if not len(i := np.flatnonzero(wanted > 0)):
        return None
    volume = np.zeros((count, weeks))
    np.add.at(volume, (lots.timber[i], lots.day[i] // WEEK), wanted[i])
    cost, total = np.bincount(lots.timber[i], wanted[i] * lots.price[i], count), volume.sum(axis=1)
    t = np.flatnonzero(total)
    columns: list[Column] = [
        (names.TIMBER, Kind.TEXT, [case.timber.names[timber] for timber in t]),
        *(
            (_dated(case, week * WEEK, msg("Week of")), Kind.WHOLE, _some(volume[t, week]))
            for week in range(weeks)
        ),
        (_TOTAL, Kind.WHOLE, total[t]),
        (msg("Mean price"), Kind.PRICE, cost[t] / total[t]),
    ]
    return table_of(
        msg("Timber to look for, m³"), columns, msg("The plan counts on lots that are not on offer yet.")
    )


def runs(result: Result) -> Table:
    case, daily = result.case, result.plan.runs[:, :WEEK]
    labels = case.recipes.names if case.recipes.listed else product_labels(case)
    rows = [
        _row(labels[r], daily[r], units_kind(daily))
        for r in np.flatnonzero(daily.sum(axis=1) > FRACTION_TOLERANCE)
    ]
    title = msg("Recipes to run") if case.recipes.listed else msg("Products to make")
    if not rows:
        return _by_day(case, title, rows, msg("Nothing is made this week."))
    at_work = np.where(case.working_days, 1.0, np.nan)
    rows += [
        _row(msg("Load of {machine}", machine=limit.title), limit.load * at_work, Kind.SHARE, adds_up=False)
        for limit in limits(case, result.accounts)
        if limit.kind is LimitKind.MACHINE and limit.used[:WEEK].any()
    ]
    return _by_day(case, title, rows)


def goods(result: Result) -> Table | None:
    """Where a week's output need not be its sales."""
    case, accounts = result.case, result.accounts
    flows = {
        msg("Made"): accounts.production[:, :WEEK].sum(axis=1),
        msg("Used in recipes"): accounts.product_use[:, :WEEK].sum(axis=1),
        names.SOLD: result.plan.sales[:, :, 0].sum(axis=0),
        msg("To orders"): accounts.delivered[:, :, 0].sum(axis=0),
        names.GATE_SALES: result.plan.gate_sales[:, 0],
        msg("Left in store"): accounts.product_stock[:, 0],
    }
    figures, labels = _some(np.array(list(flows.values()))), product_labels(case)
    k, kind = np.flatnonzero(np.isfinite(figures).any(axis=0)), units_kind(figures)
    if case.made_is_sold or not len(k):
        return None
    used = [(name, kind, row[k]) for name, row in zip(flows, figures, strict=True) if np.isfinite(row).any()]
    return table_of(
        msg("Where the products go"), [(names.PRODUCT, Kind.TEXT, [labels[each] for each in k]), *used]
    )


def routes(result: Result) -> Table | None:
    network, accounts = result.case.network, result.accounts
    e = np.flatnonzero(accounts.route_units[:, 0] > FRACTION_TOLERANCE)
    wagons = _some(accounts.wagons[e, 0])
    columns: list[Column] = [
        (msg("Route"), Kind.TEXT, [network.route_name(route) for route in e.tolist()]),
        *([(names.WAGONS, Kind.WHOLE, wagons)] if (by_rail := np.isfinite(wagons).any()) else []),
        (names.UNITS, None, accounts.route_units[e, 0]),
        (names.COST, Kind.MONEY, accounts.route_cost[e, 0]),
    ]
    return (
        table_of(msg("Wagons to order") if by_rail else msg("Transport to order"), columns)
        if len(e)
        else None
    )


def orders(result: Result) -> Table | None:
    case, book, sent = result.case, result.case.orders, result.plan.deliveries[:, 0]
    o, labels = np.flatnonzero(sent > FRACTION_TOLERANCE), product_labels(case)
    o = o[np.argsort(book.due_day[o], kind="stable")]
    columns: list[Column] = [
        (names.ORDER, Kind.TEXT, [book.names[order] for order in o]),
        (names.RETAILER, Kind.TEXT, [case.network.retailer_names[j] for j in book.retailer[o]]),
        (names.PRODUCT, Kind.TEXT, [labels[k] for k in book.product[o]]),
        (msg("Ship now"), None, sent[o]),
        (msg("Left after that"), None, book.quantity[o] - sent[o]),
        (msg("Due"), Kind.DATE, [case.horizon.date(day) for day in book.due_day[o]]),
    ]
    note = None if len(o) else msg("No order is shipped this week.")
    return table_of(msg("Orders to ship"), columns, note) if book.names else None


def prices(result: Result) -> Table | None:
    """Next week's too, since customers must be told beforehand."""
    case, title = result.case, msg("Price changes")
    path = np.column_stack([case.products.current_price, result.plan.prices])
    moved = (np.abs(np.diff(path)) > CENT / 2) & case.products.priced[:, None]
    days = np.flatnonzero(moved.any(axis=0))
    soon = days[days < 2 * WEEK][:WEEK]
    if not len(soon):
        later = msg("The first is on {date}.", date=case.horizon.date(days[0])) if len(days) else None
        note = msg("None this week or next. {later}", later=later) if later else msg("None in this plan.")
        return Table(title, [], [], note) if case.products.priced.any() else None
    k, labels = np.flatnonzero(moved[:, soon].any(axis=1)), product_labels(case)
    columns: list[Column] = [
        (names.PRODUCT, Kind.TEXT, [labels[each] for each in k]),
        (msg("Current price"), Kind.PRICE, path[k, 0]),
        *((_dated(case, day), Kind.PRICE, np.where(moved[k, day], path[k, day + 1], np.nan)) for day in soon),
    ]
    return table_of(
        title, columns, None if soon[0] < WEEK else msg("None this week. Announce these for the next.")
    )


def cash(result: Result) -> Table:
    case, accounts = result.case, result.accounts
    moves = np.array([line.sign * money.paid for line, money in accounts.money.items()])
    lowest = int(accounts.cash[:WEEK].argmin())
    rows = [
        _row(msg("Cash in"), moves.clip(min=0).sum(axis=0), Kind.MONEY),
        _row(msg("Cash out"), -moves.clip(max=0).sum(axis=0), Kind.MONEY),
        _row(names.CLOSING_CASH, accounts.cash, Kind.MONEY, adds_up=False),
    ]
    note = msg(
        "The week opens with {opening:,.0f}. Its lowest balance is {cash:,.0f} on {date}; "
        "the whole plan's is {least:,.0f} on {day}.",
        opening=case.opening_cash, cash=accounts.cash[lowest], date=case.horizon.date(lowest),
        least=accounts.lowest_cash, day=case.horizon.date(accounts.lowest_cash_day),
    )  # fmt: skip
    return _by_day(case, names.CASH, rows, note)
