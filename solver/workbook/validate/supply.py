"""The sheets about timber: its stocks, regions, lots and arrivals."""

from __future__ import annotations

import numpy as np

from solver.language import msg
from solver.model.case import Consignment, Floats, Lots, Regions, Timber
from solver.workbook.formats.cells import quoted
from solver.workbook.text.names import NameIndex, fold, with_suggestion
from solver.workbook.validate.context import Context, whole, within
from solver.workbook.validate.products import far_off, suspect_price, usual_price


def read_timber(context: Context) -> Timber:
    rows, names = context.listing("timber")
    return Timber(names, *map(rows.numbers, ("opening_stock", "safety_stock", "tail_use", "closing_stock")))


def read_regions(context: Context) -> Regions:
    rows, names = context.listing("regions", may_be_empty=True)
    return Regions(names, whole(rows.numbers("delivery_days")), whole(rows.numbers("max_delay_days")))


def read_lots(context: Context, regions: Regions) -> Lots:
    rows = context.rows("lots")
    context.keep_dated(rows, "date", 0, context.horizon.days)
    rows.check()
    rows.warn_of_zeros("volume")
    names = rows.values("lot")
    rows.unique((name and fold(name) for name in names), "lot")
    day, region = whole(context.days(rows, "date")), context.refer(rows, "region")
    lots = Lots(
        names=tuple(name or "" for name in names),
        day=day,
        arrival=day + np.append(regions.delivery_days, 0)[region],  # the extra one is for an unknown region
        region=region,
        timber=context.refer(rows, "timber"),
        volume=rows.numbers("volume"),
        price=rows.numbers("price"),
        whole=rows.equal("whole", True),
        expected=rows.equal("expected", True),
    )
    for timber in np.unique(lots.timber):
        prices = np.where(lots.timber == timber, lots.price, 0)
        usual = usual_price(prices if np.count_nonzero(prices) > 2 else lots.price)
        for i in far_off(prices, usual):
            rows.warn(i, "price", suspect_price(prices[i], usual))
    for free in np.flatnonzero(lots.price == 0):
        rows.warn(free, "price", msg("The price is 0, so this lot would be free. Check it."))
    return lots


def read_in_transit(context: Context, timbers: int) -> tuple[Floats, tuple[Consignment, ...]]:
    """All arrivals [l, t], and those of them that name their region."""
    rows, days = context.rows("in_transit"), context.horizon.stock_days
    context.keep_dated(rows, "date", 0, days)
    rows.check()
    rows.warn_of_zeros("volume")
    timber, day = context.refer(rows, "timber"), context.days(rows, "date")
    sound = (timber >= 0) & within(day, days)
    arrivals, volume = np.zeros((timbers, days)), rows.numbers("volume")
    np.add.at(arrivals, (timber[sound], whole(day[sound])), volume[sound])
    regions, consignments = NameIndex(context.names["regions"] or ()), []
    for i, name in enumerate(rows.values("region")):
        if name and (region := regions.find(name)) is None:
            message = msg(
                '"{region}" is not on the Regions sheet, so this timber is taken to be always on time.',
                region=quoted(name),
            )
            rows.warn(i, "region", with_suggestion(message, regions.suggest(name)))
        elif name and region is not None and sound[i]:
            consignments.append(Consignment(int(day[i]), int(timber[i]), region, float(volume[i])))
    return arrivals, tuple(consignments)
