"""The sheets and columns of an input workbook (format version 1).

Reading, checking, the template and the window's tables all follow this one description.
"""

import math
from dataclasses import replace

from solver.language import msg
from solver.model.case import LockKind, NodeKind
from solver.workbook.schema.fields import UNLIMITED, Choice, Column, Kind, Measure, Sheet, Unit, named
from solver.workbook.schema.settings import (
    DAILY_CAPACITY,
    DAYS,
    GOODS_A_DAY,
    NORM,
    SETTINGS,
    VOLUME,
    WAREHOUSE_CAPACITY,
)
from solver.workbook.size_limits import MAX_DAYS

__all__ = ["SETTINGS", "SHEETS"]

_PER_UNIT = Unit(Measure.MONEY, (Measure.GOODS,))
_GOODS_A_WEEK = Unit(Measure.GOODS, (Measure.WEEK,))
_NONE = named("none|нет|no limit|unlimited|без ограничений|не задана")
_THE_SETTING = named("the setting|как в параметрах")
_DATE = named("Date|Дата")
_VALUE = named("Value|Значение")
_VOLUME = named("Volume|Объём|Quantity|Количество|Qty|Кол-во|Lot volume|Объём лота")
_WEEK = named("Week|Неделя|Week number|Week no|Номер недели|№ недели|Нед")
_UNIT_COST = named("Unit cost|Затраты на единицу|Cost per unit|Затраты на ед")

_OWN_NAME = msg("A name that no other row of this sheet has.")


def _also(column: Column, *aliases: str) -> Column:
    return replace(column, name=replace(column.name, aliases=(*column.name.aliases, *aliases)))


def _listing(column: Column) -> Column:
    """The column of a sheet that lists the names, where the others refer to them."""
    return replace(_also(column, "Name", "Наименование", "Название"), refers="", note=_OWN_NAME)


# fmt: off
_PRODUCT = Column("product", named("Product|Продукт|Product name|Продукция|Товар|Номенклатура"), Kind.NAME,
                  msg("A product from the Products sheet."), required=True, refers="products")
_TIMBER = Column("timber", named("Timber|Сырьё|Вид сырья|Тип сырья|Timber type"), Kind.NAME,
                 msg("A timber from the Timber sheet."), required=True, refers="timber")
_REGION = Column("region", named("Region|Регион"), Kind.NAME,
                 msg("A region from the Regions sheet."), required=True, refers="regions")

_SETTINGS = Sheet("settings", named("Settings|Параметры|Parameters|Настройки"), (
    Column("setting", named("Setting|Параметр|Parameter|Настройка|Показатель"), Kind.CHOICE,
           msg("The name of a setting."), required=True,
           choices=tuple(Choice(key, setting.name) for key, setting in SETTINGS.items())),
    Column("value", _VALUE, Kind.NUMBER, msg("Its value. Each setting has a note of its own.")),
), msg("The dates of the plan, the cash, the capacities and the rules for prices."))

_PRODUCTS = Sheet("products", named("Products|Продукция|Продукты|Товары"), (
    _listing(_PRODUCT),
    Column("price", named("Price|Цена|List price|Unit price|Базовая цена"), Kind.NUMBER,
           msg("The list price of a unit: the price at which the Demand sheet holds."),
           required=True, unit=_PER_UNIT, positive=True),
    Column("current_price", named("Current price|Текущая цена"), Kind.NUMBER,
           msg("The price asked now, from which the plan starts."),
           blank=named("the list price|базовая цена"), unit=_PER_UNIT, positive=True),
    Column("min_price", named("Min price|Мин цена"), Kind.NUMBER,
           msg("The lowest price that may be asked."), default=0.0, blank=_NONE, unit=_PER_UNIT),
    Column("max_price", named("Max price|Макс цена"), Kind.NUMBER,
           msg("The highest price that may be asked."),
           default=math.inf, blank=_NONE, unit=_PER_UNIT, positive=True),
    Column("elasticity", named("Elasticity|Эластичность|Price elasticity|Эластичность спроса"), Kind.NUMBER,
           msg("By how many percent demand falls for each percent that the price is above the list price."),
           default=0.0, high=100),
    Column("rise_elasticity", named("Rise elasticity|Эластичность при росте|Эластичность при росте цены"),
           Kind.NUMBER,
           msg("By how many percent demand falls for each percent of a rise on the week before."),
           default=0.5, high=100),
    Column("cut_elasticity", named("Cut elasticity|Эластичность при снижении|Эластичность при снижении цены"),
           Kind.NUMBER,
           msg("By how many percent demand grows for each percent of a cut on the week before."),
           default=1.0, high=100),
    Column("unit_cost", _UNIT_COST, Kind.NUMBER,
           msg("What it costs to make a unit, apart from timber."), default=0.0, unit=_PER_UNIT),
), msg("What the mill makes, its prices, and how demand answers to them."))

_TIMBERS = Sheet("timber", named("Timber|Сырьё"), (
    _listing(_TIMBER),
    Column("opening_stock", named("Opening stock|Начальный запас|Начальный остаток|Остаток на начало"),
           Kind.NUMBER,
           msg("The m³ in the warehouse on the morning of the first day."),
           required=True, unit=VOLUME),
    Column("safety_stock", named("Safety stock|Страховой запас"), Kind.NUMBER,
           msg("The m³ that must be left at the end of every day."), default=0.0, unit=VOLUME),
    Column("tail_use", named("Tail use|Расход в добавочные дни"), Kind.NUMBER,
           msg("The m³ used on each tail day."),
           blank=named("follows the plan|по плану"), unit=Unit(Measure.VOLUME, (Measure.DAY,))),
), msg("The kinds of timber and their stocks."))

_NORMS = Sheet("norms", named("Norms|Нормы|Нормы расхода"), (
    _also(_PRODUCT, "Product \\ Timber", "Продукт \\ Сырьё"),
    Column("from_date", named("From date|С даты|Действует с|Дата начала|Valid from|Date|Дата"), Kind.DATE,
           msg("The day from which this row replaces the product's earlier norms."),
           blank=named("the start|с начала")),
), msg("How much of each timber a unit of each product takes. Head a column with each timber's name."),
    items=Column("norm", named("Norm|Норма|Norms|Нормы|Норма расхода|Расход"), Kind.NUMBER,
                 msg("The m³ of this timber in one unit of the product."),
                 default=0.0, unit=NORM, refers="timber"))

_REGIONS = Sheet("regions", named("Regions|Регионы"), (
    _listing(_REGION),
    Column("delivery_days", named("Delivery days|Дней доставки|Дни доставки|Срок доставки|Delivery time"),
           Kind.WHOLE, msg("The days from buying a lot to its arrival."),
           required=True, unit=DAYS, high=MAX_DAYS),
    Column("max_delay_days",
           named("Max delay days|Макс задержка в днях|Max delay|Макс задержка|Макс дней задержки"),
           Kind.WHOLE, msg("By how many days a delivery may be late. Only the risk analysis uses it."),
           default=0.0, unit=DAYS, high=MAX_DAYS),
), msg("Where timber comes from, and how long it travels."))

_LOTS = Sheet("lots", named("Lots|Лоты"), (
    Column("lot", named("Lot|Лот|Lot number|Lot no|Lot ID|Номер лота|№ лота"), Kind.NAME, _OWN_NAME,
           blank=named("its row number|номер строки")),
    Column("date", named("Date|Дата|Lot date|Дата лота|Дата торгов"), Kind.DATE,
           msg("The day on which the lot is offered and paid for."), required=True),
    _REGION,
    _TIMBER,
    Column("volume", _VOLUME, Kind.NUMBER, msg("The m³ on offer."), required=True, unit=VOLUME, adds_up=True),
    Column("price", named("Price|Цена|Unit price"), Kind.NUMBER,
           msg("The price of one m³, delivered."),
           required=True, unit=Unit(Measure.MONEY, (Measure.VOLUME,))),
    Column("whole", named("Whole lot|Только целиком|Целиком"), Kind.CHOICE,
           msg("Yes if the lot is sold all or nothing."), default=False,
           choices=(Choice(True, named("yes|да|y|д|true|истина|1|+")),
                    Choice(False, named("no|нет|n|н|false|ложь|0")))),
), msg("The timber on offer at the exchange."), required=False)

_IN_TRANSIT = Sheet("in_transit", named("In transit|В пути|Сырьё в пути|Товары в пути"), (
    Column("date", named("Arrival date|Дата прибытия|Дата поступления"), Kind.DATE,
           msg("The day on which the timber reaches the warehouse."), required=True),
    _TIMBER,
    Column("volume", _VOLUME, Kind.NUMBER, msg("The m³ that arrive."),
           required=True, unit=VOLUME, adds_up=True),
), msg("Timber that is already paid for and on its way."), required=False)

_NODES = Sheet("nodes", named("Nodes|Пункты|Узлы"), (
    _listing(Column("node", named("Node|Пункт"), Kind.NAME, required=True)),
    Column("kind", named("Kind|Тип|Type|Вид|Node type|Тип пункта"), Kind.CHOICE,
           msg("Exactly one node is the plant. A hub passes goods on; a retailer also buys them."),
           required=True,
           choices=(Choice(NodeKind.PLANT.value, named("plant|завод|mill|factory|комбинат")),
                    Choice(NodeKind.HUB.value, named("hub|узел|хаб")),
                    Choice(NodeKind.RETAILER.value, named("retailer|покупатель|customer|клиент")))),
    Column("latitude", named("Latitude|Широта|Lat"), Kind.NUMBER,
           msg("Degrees north, to place the node on the map."),
           blank=_NONE, unit=Unit(Measure.DEGREE), low=-90, high=90),
    Column("longitude", named("Longitude|Долгота|Lon"), Kind.NUMBER,
           msg("Degrees east, to place the node on the map."),
           blank=_NONE, unit=Unit(Measure.DEGREE), low=-180, high=360),
), msg("The plant, the rail hubs and the retailers."))

_ROUTES = Sheet("routes", named("Routes|Маршруты"), (
    Column("origin", named("From|Откуда|Origin|From node|Пункт отправления"), Kind.NAME,
           msg("The node where the route begins. A route runs one way."), required=True, refers="nodes"),
    Column("destination", named("To|Куда|Destination|To node|Пункт назначения"), Kind.NAME,
           msg("The node where the route ends."), required=True, refers="nodes"),
    Column("capacity", named("Capacity|Пропускная способность|Weekly capacity"), Kind.NUMBER,
           msg("How many units of all products together the route carries in a week."),
           default=math.inf, blank=UNLIMITED, unit=_GOODS_A_WEEK, may_be_unlimited=True),
    Column("weekly_cost", named("Weekly cost|Затраты в неделю|Cost per week|Затраты за неделю"), Kind.NUMBER,
           msg("Paid for each week in which the route carries anything."),
           default=0.0, unit=Unit(Measure.MONEY, (Measure.WEEK,))),
    Column("unit_cost", _UNIT_COST, Kind.NUMBER, msg("Paid for each unit carried."),
           default=0.0, unit=_PER_UNIT),
    Column("week", _WEEK, Kind.WHOLE,
           msg("A row with a week changes the route in that week alone; its blanks keep the usual values."),
           blank=named("all|все|all weeks|все недели"), unit=Unit(Measure.WEEK), low=1, high=10_000),
), msg("The rail links between nodes."))

_DEMAND = Sheet("demand", named("Demand|Спрос"), (
    Column("week", _WEEK, Kind.WHOLE, msg("The week of the plan, counted from 1. Give a week or a date."),
           unit=Unit(Measure.WEEK), low=1, high=10_000),
    Column("date", named("Date|Дата|Week start|Начало недели"), Kind.DATE,
           msg("Any day of the week in question. Give a week or a date.")),
    Column("retailer", named("Retailer|Покупатель|Customer|Клиент|Контрагент"), Kind.NAME,
           msg("A retailer from the Nodes sheet."), required=True, refers="nodes"),
    _PRODUCT,
    Column("demand", named("Demand|Спрос|Quantity|Количество|Qty|Кол-во|Объём спроса"), Kind.NUMBER,
           msg("The units wanted at the list price. Rows of the same week add up."),
           required=True, unit=_GOODS_A_WEEK, adds_up=True),
), msg("What each retailer would buy in each week."))

_CALENDAR = Sheet("calendar", named("Calendar|Календарь"), (
    Column("date", _DATE, Kind.DATE, msg("A day that differs from the usual."), required=True),
    Column("daily_capacity", DAILY_CAPACITY, Kind.NUMBER,
           msg("The units that can be made on that day: 0 for a day off."),
           blank=_THE_SETTING, unit=GOODS_A_DAY, may_be_unlimited=True),
    Column("warehouse_capacity", WAREHOUSE_CAPACITY, Kind.NUMBER,
           msg("The m³ that the warehouse holds on that day."), blank=_THE_SETTING, unit=VOLUME),
), msg("Days off, and other days with a capacity of their own."), required=False)

_PRICE_HISTORY = Sheet("price_history", named("Price history|История цен"), (
    Column("date", _DATE, Kind.DATE, msg("One of the seven days before the start."), required=True),
), msg("The prices of the week before the start. Head a column with each product's name."), required=False,
    items=Column("price", named("Price|Цена|Prices|Цены"), Kind.NUMBER,
                 msg("The price of this product on that day."),
                 blank=named("the current price|текущая цена"), unit=_PER_UNIT, positive=True,
                 refers="products"))

_LOCKS = Sheet("locks", named("Locks|Фиксации|Фиксация"), (
    Column("kind", named("Kind|Тип|Type|Вид"), Kind.CHOICE,
           msg("What is locked: a price, a day's output or a purchase."), required=True,
           choices=(Choice(LockKind.PRICE.value, named("price|цена")),
                    Choice(LockKind.PRODUCTION.value, named("production|выпуск|output|производство")),
                    Choice(LockKind.PURCHASE.value, named("purchase|закупка|покупка")))),
    Column("item", named("Item|Объект|Позиция|Продукт или лот"), Kind.NAME,
           msg("A product, or a lot for a purchase."), required=True),
    Column("date", _DATE, Kind.DATE, msg("The day of the price or the output. Blank for a purchase.")),
    Column("value", _VALUE, Kind.NUMBER, msg("The price, the units to make, or the m³ to buy."),
           required=True, unit=Unit(Measure.ANY)),
), msg("Decisions that are already agreed, which the plan must keep."), required=False)

SHEETS = {sheet.key: sheet for sheet in (
    _SETTINGS, _PRODUCTS, _TIMBERS, _NORMS, _REGIONS, _LOTS, _IN_TRANSIT, _NODES, _ROUTES, _DEMAND,
    _CALENDAR, _PRICE_HISTORY, _LOCKS,
)}
# fmt: on
