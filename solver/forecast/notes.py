"""What the planner should know about a forecast."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from solver.forecast.outlook import Demand
from solver.forecast.records import Said, stretches
from solver.forecast.run import Outlook
from solver.forecast.verdicts import Doubt
from solver.language import Message, msg
from solver.workbook.findings import Finding, Position, Report, Severity
from solver.workbook.formats.cells import listed, quoted
from solver.workbook.schema.history import LOT_HISTORY, SALES_HISTORY

_OTHER_PRICE = 0.12  # as a log: under the usual rates of VAT, and over most changes of a price list
_FAR_OUT = 0.3  # of demand, as a log
_MARKUP = 0.05
_SHORT_WEEKS = 26


def findings_of(outlook: Outlook) -> tuple[Finding, ...]:
    """The worst first. It is an error if there is no forecast at all."""
    prepared, report = outlook.prepared, Report()
    for records, sheet, said in (
        (prepared.sales, SALES_HISTORY, _of_sales),
        (prepared.lots, LOT_HISTORY, _of_lots),
    ):
        if records:
            report.extend(records.findings)
            report.extend(Finding(*each, position=Position(sheet.key)) for each in said(outlook))
    if not outlook.demands and not outlook.offer:
        report.add(Finding(Severity.ERROR, msg("Nothing can be forecast from this history.")))
    return report.findings()


def price_sentence(outlook: Outlook, product: int) -> Message:
    """What the history says of a product's response to price, and what follows for the plan."""
    products, response = outlook.case.products, outlook.response(product)
    if product in outlook.own:
        outcome = msg("Your figure of {value:.4g} is used.", value=outlook.own[product])
    elif not response.doubt:
        return response.sentence
    elif products.min_price[product] > 0 or np.isfinite(products.max_price[product]):
        outcome = msg(
            "Its Elasticity is blank, so any gain from moving its price within your Min and Max price is a "
            "guess. Type an Elasticity, or clear those two."
        )
    else:
        outcome = msg("Its price is held until you give an Elasticity and forecast again.")
    return msg("{finding} {outcome}", finding=response.sentence, outcome=outcome)


def _of_sales(outlook: Outlook) -> Said:
    case, sales, demands = outlook.case, outlook.prepared.sales, outlook.demands
    assert sales is not None
    names = case.products.names
    if not demands:
        yield Severity.WARNING, msg(
            "The sales are too few for a forecast of demand: it takes four weeks of a product, or three "
            "months if they are by month."
        )  # fmt: skip
        return
    if lacking := [names[k] for k in outlook.products if k not in demands]:
        yield (
            Severity.WARNING,
            msg("Too few sales to forecast, so Demand stays as it is: {names}.", names=listed(lacking)),
        )
    if unpriced := [names[k] for k in np.unique(sales.what) if not case.products.priced[k]]:
        yield Severity.NOTE, msg("A product with no Price gets no Demand: {names}.", names=listed(unpriced))
    if short := [names[k] for k, each in demands.items() if _weeks(each) < _SHORT_WEEKS]:
        yield Severity.WARNING, msg(
            "The history is short, under half a year, so demand is only a rough guess: {names}.",
            names=listed(short)
        )  # fmt: skip
    if plain := [names[k] for k, each in demands.items() if not each.seasonal]:
        yield Severity.WARNING, msg(
            "Under two years of history shows no season, so the forecast has none: {names}.",
            names=listed(plain)
        )  # fmt: skip
    yield from _of_price_level(outlook)
    for k, demand in demands.items():
        for severity, message in _of_product(outlook, demand):
            yield severity, msg("{name}: {message}", name=quoted(names[k]), message=message)


def _weeks(demand: Demand) -> float:
    return float(demand.past.periods.length[demand.past.usable].sum())


def _of_price_level(outlook: Outlook) -> Said:
    """Demand at the list price is far out if the history's prices are not of the same kind."""
    products = outlook.case.products
    for k, demand in outlook.demands.items():
        current = float(products.current_price[k])
        gap = abs(np.log(demand.last_price / current))
        matters = demand.elasticity or demand.response.doubt in (Doubt.FAR, Doubt.STILL)
        is_unseen = not min(demand.prices_seen) <= current <= max(demand.prices_seen)
        if (gap > _OTHER_PRICE and matters) or (is_unseen and gap * demand.elasticity > _FAR_OUT):
            yield Severity.WARNING, msg(
                "{name} last sold at {last:,.2f}, but its current price is {current:,.2f}. If the history "
                "includes VAT or is in other units, put that right: its demand depends on it.",
                name=quoted(products.names[k]), last=demand.last_price, current=current,
            )  # fmt: skip


def _of_product(outlook: Outlook, demand: Demand) -> Said:
    past, retailers = demand.past, np.array(outlook.case.network.retailer_names)

    def dates(flags: np.ndarray) -> Message:
        return stretches(past.periods, flags, outlook.case.horizon.start)

    if demand.has_ended:
        yield Severity.WARNING, msg("it has not sold for months, so its demand is 0.")
        return
    if demand.trial and (sold := demand.trial.sold.sum()) > 0:
        expected = demand.trial.forecast.sum()
        if not np.exp(-_FAR_OUT) <= expected / sold <= np.exp(_FAR_OUT):
            yield Severity.WARNING, msg(
                "for the last 13 weeks the forecast would have been {expected:,.0f}, but {sold:,.0f} were "
                "sold. Its demand may be as far out. Check that no rows are missing or doubled.",
                expected=expected, sold=sold,
            )  # fmt: skip
    if past.excessive.any():
        yield (
            Severity.WARNING,
            msg("sales many times the usual are left out as slips: {dates}.", dates=dates(past.excessive)),
        )
    if past.short.any():
        yield (
            Severity.NOTE,
            msg(
                "it seems to have sold out or stood still, so these dates are left out: {dates}.",
                dates=dates(past.short),
            ),
        )
    if past.capped.any():
        yield (
            Severity.NOTE,
            msg(
                "sales stood at a ceiling, so demand is taken to have been higher: {dates}.",
                dates=dates(past.capped),
            ),
        )
    if demand.lost.any():
        yield (
            Severity.NOTE,
            msg(
                "no demand is expected from those who stopped buying it: {names}.",
                names=listed(retailers[demand.lost]),
            ),
        )
    if demand.elasticity and (odd := np.abs(demand.markups) > _MARKUP).any():
        yield Severity.NOTE, msg(
            "these retailers paid other prices than the rest, but their demand is given at the one list "
            "price: {names}.",
            names=listed(retailers[odd]),
        )  # fmt: skip


def _of_lots(outlook: Outlook) -> Iterator[tuple[Severity, Message]]:
    case, offer = outlook.case, outlook.offer
    if offer is None:
        yield (
            Severity.WARNING,
            msg("The lots are too few for a forecast of the offer: it takes four weeks of them."),
        )
        return
    told = np.isfinite(offer.price).any(axis=(1, 2))
    if not told.all():
        names = listed(np.array(case.timber.names)[~told])
        yield Severity.WARNING, msg("Too few past lots to expect any: {names}.", names=names)
    if not offer.seasonal:
        yield (
            Severity.WARNING,
            msg("Under two years of lots shows no season, so the expected offer has no thaw."),
        )
    if offer.excessive.any():
        dates = stretches(offer.periods, offer.excessive, case.horizon.start)
        yield (
            Severity.WARNING,
            msg("An offer many times the usual is left out as a slip: {dates}.", dates=dates),
        )
    lots = case.lots
    for timber in np.flatnonzero(told):
        real = np.flatnonzero(~lots.expected & (lots.timber == timber) & (lots.price > 0))
        expected = offer.price[timber, lots.region[real], case.horizon.week_of_day[lots.day[real]]]
        if len(real) > 2 and abs(np.median(np.log(lots.price[real] / expected))) > _OTHER_PRICE:
            yield Severity.WARNING, msg(
                "{name}: the history suggests a price near {expected:,.0f}, but the real lots cost about "
                "{real:,.0f}. Check for VAT, and that the history is up to date.",
                name=quoted(case.timber.names[timber]), expected=np.median(expected),
                real=np.median(lots.price[real]),
            )  # fmt: skip
