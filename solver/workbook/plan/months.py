"""The plan's totals by calendar month."""

from __future__ import annotations

import numpy as np

from solver.language import msg
from solver.model.case import Floats, PayOn
from solver.model.money import net_booked
from solver.model.report import Entry, Figure, Heading, Kind, Table
from solver.model.run import Result
from solver.workbook.plan import names
from solver.workbook.plan.schema import units_kind
from solver.workbook.plan.totals import currency, product_labels


def by_month(result: Result) -> Table:
    case, accounts, horizon = result.case, result.accounts, result.case.horizon
    dates = [horizon.date(day) for day in range(horizon.days)]
    first = [day for day, date in enumerate(dates) if day == 0 or date.day == 1]

    def row(name: Entry, daily: Floats, kind: Kind = Kind.MONEY, join: np.ufunc = np.add) -> list[Entry]:
        return [
            name,
            *(
                Figure(value, kind)
                for value in [*join.reduceat(daily, first).tolist(), join.reduce(daily).item()]
            ),
        ]

    bought = np.zeros((len(case.timber.names), horizon.days))
    np.add.at(bought, (case.lots.timber, case.lots.day), result.plan.purchases)
    closing = accounts.cash[[*(day - 1 for day in first[1:]), -1, -1]].tolist()
    rows: list[list[Entry]] = [
        row(msg("Days"), np.ones(horizon.days), Kind.WHOLE),
        row(msg("Weeks that end in it"), np.bincount(horizon.last_day).astype(float), Kind.WHOLE),
        *(row(line.label, money.booked) for line, money in accounts.money.items() if line.in_profit),
        row(names.PROFIT, net_booked(accounts.money)),
        row(names.LOWEST_CASH, accounts.cash, join=np.minimum),
        [msg("Cash at the end"), *(Figure(value, Kind.MONEY) for value in closing)],
        *(
            row(msg("Bought: {timber}, m³", timber=name), daily, Kind.WHOLE)
            for name, daily in zip(case.timber.names, bought, strict=True)
        ),
        *(
            row(msg("Made: {product}", product=name), daily, units_kind(daily))
            for name, daily in zip(product_labels(case), accounts.production, strict=True)
        ),
    ]
    months = (msg("{year}-{month:02}", year=str(dates[day].year), month=dates[day].month) for day in first)
    columns = [Heading(names.ITEM), *(Heading(title, Kind.NUMBER) for title in (*months, msg("Total")))]
    weekly = (
        msg("A week's sales and transport count in the month in which it ends.")
        if case.pay_on is PayOn.SHIPMENT
        else msg("A week's transport counts in the month in which it ends.")
    )
    note = msg("Money in {currency}, as it is earned. {weekly}", currency=currency(case), weekly=weekly)
    return Table(names.BY_MONTH, columns, rows, note)
