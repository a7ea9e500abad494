"""The sheets about timber: its stocks, and where more comes from."""

from dataclasses import replace

from solver.language import msg
from solver.workbook.schema.common import (
    CLOSING_STOCK,
    DAYS,
    OPENING_STOCK,
    OWN_NAME,
    REGION,
    ROW_NUMBER,
    TIMBER,
    VOLUME,
    YES_OR_NO,
    extras,
    listing,
)
from solver.workbook.schema.fields import (
    Column,
    Kind,
    Measure,
    Sheet,
    Unit,
    named,
)
from solver.workbook.size_limits import MAX_DAYS

_LOT = named("Lot|Лот|Lot number|Lot no|Lot ID|Номер лота|№ лота")
_VOLUME = named("Volume|Объём|Quantity|Количество|Qty|Кол-во|Lot volume|Объём лота")

# fmt: off
TIMBERS = Sheet("timber", named("Timber|Сырьё"), (
    listing(TIMBER),
    Column("opening_stock", OPENING_STOCK, Kind.NUMBER,
           msg("The m³ in the warehouse on the morning of the first day."),
           required=True, unit=VOLUME),
    Column("safety_stock", named("Safety stock|Страховой запас"), Kind.NUMBER,
           msg("The m³ that must be left at the end of every day."), default=0.0, unit=VOLUME),
    Column("tail_use", named("Tail use|Расход в добавочные дни"), Kind.NUMBER,
           msg("The m³ used on each tail day."),
           blank=named("follows the plan|по плану"), unit=Unit(Measure.VOLUME, (Measure.DAY,))),
    Column("closing_stock", CLOSING_STOCK, Kind.NUMBER,
           msg("The m³ that must be left on the End date, so that the plan does not empty the yard."),
           default=0.0, unit=VOLUME, extra=True),
), msg("The kinds of timber and their stocks."))

REGIONS = Sheet("regions", named("Regions|Регионы"), (
    listing(REGION),
    Column("delivery_days", named("Delivery days|Дней доставки|Дни доставки|Срок доставки|Delivery time"),
           Kind.WHOLE, msg("The days from buying a lot to its arrival."),
           required=True, unit=DAYS, high=MAX_DAYS),
    Column("max_delay_days",
           named("Max delay days|Макс задержка в днях|Max delay|Макс задержка|Макс дней задержки"),
           Kind.WHOLE, msg("By how many days a delivery may be late. Only the risk analysis uses it."),
           default=0.0, unit=DAYS, high=MAX_DAYS),
), msg("Where timber comes from, and how long it travels."))

LOTS = Sheet("lots", named("Lots|Лоты"), (
    Column("lot", _LOT, Kind.NAME, OWN_NAME, blank=ROW_NUMBER),
    Column("date", named("Date|Дата|Lot date|Дата лота|Дата торгов"), Kind.DATE,
           msg("The day on which the lot is offered and paid for."), required=True),
    REGION,
    TIMBER,
    Column("volume", _VOLUME, Kind.NUMBER, msg("The m³ on offer."), required=True, unit=VOLUME, adds_up=True),
    Column("price", named("Price|Цена|Unit price"), Kind.NUMBER,
           msg("The price of one m³, delivered."),
           required=True, unit=Unit(Measure.MONEY, (Measure.VOLUME,))),
    Column("whole", named("Whole lot|Только целиком|Целиком"), Kind.CHOICE,
           msg("Yes if the lot is sold all or nothing."), default=False, choices=YES_OR_NO),
    Column("expected", named("Expected|Ожидаемый|Ожидаемый лот|Expected lot"), Kind.CHOICE,
           msg("Yes for a forecast of the offer: it is planned with, but never shown as a lot to buy now."),
           default=False, choices=YES_OR_NO, extra=True),
), msg("The timber on offer at the exchange."), required=False, numbered=True, date="date")

IN_TRANSIT = Sheet("in_transit", named("In transit|В пути|Сырьё в пути|Товары в пути"), (
    Column("date", named("Arrival date|Дата прибытия|Дата поступления"), Kind.DATE,
           msg("The day on which the timber reaches the warehouse."), required=True),
    TIMBER,
    Column("volume", _VOLUME, Kind.NUMBER, msg("The m³ that arrive."),
           required=True, unit=VOLUME, adds_up=True),
    *extras(
        Column("lot", _LOT, Kind.NAME, msg("The lot that it was bought as. It is only a label.")),
        replace(REGION, required=False,
                note=msg("Where it comes from, so that the risk analysis can make it late.")),
    ),
), msg("Timber that is already paid for and on its way."), required=False, date="date")

# fmt: on
