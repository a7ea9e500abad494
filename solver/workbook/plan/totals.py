"""The plan's totals: the rows of the Summary."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from solver.language import Message, msg
from solver.model.case import Case, PayOn
from solver.model.features import features
from solver.model.report import Entry, Figure, Heading, Kind, Table
from solver.model.run import Method, Result, Status
from solver.model.stocks import stock_changes
from solver.version import VERSION
from solver.workbook.plan import names

Row = tuple[Entry, Entry]
CUBIC_METRES = msg("m³")


def money_totals(result: Result) -> list[tuple[Message, float]]:
    """The profit, its parts and the lowest cash."""
    accounts = result.accounts
    return [
        (names.PROFIT, result.profit),
        *((line.label, accounts.total(line)) for line in accounts.money if line.in_profit),
        (names.LOWEST_CASH, accounts.lowest_cash),
    ]


def currency(case: Case) -> Message | str:
    return case.currency or msg("roubles")


def _with_unit(name: str, unit: Message | str) -> Message | str:
    return msg("{name}, {unit}", name=name, unit=unit) if unit else name


def product_labels(case: Case) -> list[Message | str]:
    return list(map(_with_unit, case.products.names, case.products.units))


def _money(rows: Iterable[tuple[Entry, float | None]]) -> list[Row]:
    return [(name, Figure(value, Kind.MONEY)) for name, value in rows]


def _beyond_profit(result: Result) -> Iterator[Row]:
    """What tells a real mill's profit from its cash."""
    case, accounts = result.case, result.accounts
    if case.credit_limit:
        yield names.CREDIT_LIMIT, Figure(case.credit_limit, Kind.MONEY)
    yield from _money(
        (line.label, each.paid.sum()) for line, each in accounts.money.items() if not line.in_profit
    )
    if case.pay_on is PayOn.SHIPMENT:
        yield names.UNPAID, Figure(accounts.unpaid, Kind.MONEY)
    changes = stock_changes(case, accounts)
    yield names.STOCK_CHANGE, Figure(sum(change.value for change in changes), Kind.MONEY)
    for change in changes:
        item = _with_unit(change.name, CUBIC_METRES if change.unit is None else change.unit)
        moved = msg("{opening:,.1f} → {closing:,.1f}", opening=change.opening, closing=change.closing)
        yield msg("Stock of {item}", item=item), moved


def _labels(case: Case) -> Iterator[Row]:
    yield names.CURRENCY, currency(case)
    products = case.products
    for unit in dict.fromkeys(filter(None, products.units)):
        counted = (name for name, own in zip(products.names, products.units, strict=True) if own == unit)
        yield msg("Counted in {unit}", unit=unit), ", ".join(counted)


def _run(result: Result) -> list[Row]:
    """Blank for an edited plan, which is no longer what any run gave."""
    seed = result.options.seed
    rows: list[Row] = [
        (names.METHOD, names.PAPER if result.options.method is Method.PAPER else names.BEST),
        (names.SEED, seed if seed < 10**11 else str(seed)),  # Excel would show a longer one rounded
        (names.SECONDS, Figure(result.seconds, Kind.PRICE)),
    ]
    return [(name, None) for name, _ in rows] if result.status is Status.EDITED else rows


def summary(result: Result, input_name: str | None) -> Table:
    case, horizon, is_real = result.case, result.case.horizon, bool(features(result.case))
    gains = zip((names.GAIN_LOW, names.GAIN_HIGH), (gain.amount for gain in result.gain_range), strict=False)
    rows: list[Row] = [
        *([(names.WARNING, result.gap_warning)] if result.gap_warning else []),
        *_money(money_totals(result)),
        (names.LOWEST_CASH_DATE, horizon.date(result.accounts.lowest_cash_day)),
        *(_beyond_profit(result) if is_real else []),
        *_money([(names.PROFIT_AT_CURRENT_PRICES, result.profit_at_current_prices), *gains]),
        *((names.NOTE, note) for note in (*result.gain_sentences, *result.notes)),
        (names.START_DATE, horizon.start),
        (names.END_DATE, horizon.date(horizon.days - 1)),
        *(_labels(case) if is_real or case.currency or any(case.products.units) else []),
        (names.STATUS, result.status_line),
        (names.BOUND, Figure(result.bound, Kind.MONEY)),
        *_run(result),
        (names.INPUT_FILE, input_name),
        (names.VERSION, VERSION),
        (names.FORMAT_VERSION, 2 if is_real else 1),
    ]
    return Table(names.SUMMARY, [Heading(names.ITEM), Heading(names.VALUE)], rows)
