"""The sheets about customers: where they are, what they take, and when money moves."""

import math

from solver.language import msg
from solver.model.case import NodeKind
from solver.workbook.schema.common import (
    DATE,
    DAYS,
    GOODS,
    GOODS_A_WEEK,
    MONEY,
    NONE,
    OWN_NAME,
    PER_UNIT,
    PRODUCT,
    RETAILER,
    ROW_NUMBER,
    UNIT_COST,
    WEEK,
    extras,
    listing,
)
from solver.workbook.schema.fields import (
    LARGEST,
    UNLIMITED,
    Choice,
    Column,
    Kind,
    Measure,
    Sheet,
    Unit,
    named,
)
from solver.workbook.size_limits import MAX_DAYS

# fmt: off
NODES = Sheet("nodes", named("Nodes|Пункты|Узлы"), (
    listing(Column("node", named("Node|Пункт"), Kind.NAME, required=True)),
    Column("kind", named("Kind|Тип|Type|Вид|Node type|Тип пункта"), Kind.CHOICE,
           msg("Exactly one node is the plant. A hub passes goods on; a retailer also buys them."),
           required=True,
           choices=(Choice(NodeKind.PLANT.value, named("plant|завод|mill|factory|комбинат")),
                    Choice(NodeKind.HUB.value, named("hub|узел|хаб")),
                    Choice(NodeKind.RETAILER.value, named("retailer|покупатель|customer|клиент")))),
    Column("latitude", named("Latitude|Широта|Lat"), Kind.NUMBER,
           msg("Degrees north, to place the node on the map."),
           blank=NONE, unit=Unit(Measure.DEGREE), low=-90, high=90),
    Column("longitude", named("Longitude|Долгота|Lon"), Kind.NUMBER,
           msg("Degrees east, to place the node on the map."),
           blank=NONE, unit=Unit(Measure.DEGREE), low=-180, high=360),
    Column("payment_days", named("Payment days|Отсрочка платежа|Дней отсрочки|Отсрочка платежа в днях"),
           Kind.WHOLE, msg("How many days after the end of a week this retailer pays for that week's goods."),
           default=0.0, unit=DAYS, high=MAX_DAYS, extra=True),
), msg("The plant, the rail hubs and the retailers."))

ROUTES = Sheet("routes", named("Routes|Маршруты"), (
    Column("origin", named("From|Откуда|Origin|From node|Пункт отправления"), Kind.NAME,
           msg("The node where the route begins. A route runs one way."), required=True, refers="nodes"),
    Column("destination", named("To|Куда|Destination|To node|Пункт назначения"), Kind.NAME,
           msg("The node where the route ends."), required=True, refers="nodes"),
    Column("capacity", named("Capacity|Пропускная способность|Weekly capacity"), Kind.NUMBER,
           msg("How many units of all products together the route carries in a week."),
           default=math.inf, blank=UNLIMITED, unit=GOODS_A_WEEK, may_be_unlimited=True),
    Column("weekly_cost", named("Weekly cost|Затраты в неделю|Cost per week|Затраты за неделю"), Kind.NUMBER,
           msg("Paid for each week in which the route carries anything."),
           default=0.0, unit=Unit(Measure.MONEY, (Measure.WEEK,))),
    Column("unit_cost", UNIT_COST, Kind.NUMBER, msg("Paid for each unit carried."),
           default=0.0, unit=PER_UNIT),
    Column("week", WEEK, Kind.WHOLE,
           msg("A row with a week changes the route in that week alone; its blanks keep the usual values."),
           blank=named("all|все|all weeks|все недели"), unit=Unit(Measure.WEEK), low=1, high=10_000),
    *extras(
        Column("wagon_size", named("Wagon size|Вместимость вагона|Wagon capacity|Размер вагона"), Kind.NUMBER,
               msg("How many units of all products together one wagon takes."),
               default=math.inf, blank=NONE, unit=Unit(Measure.GOODS, (Measure.WAGON,)), positive=True),
        Column("wagon_cost", named("Wagon cost|Стоимость вагона|Cost per wagon|Затраты на вагон"),
               Kind.NUMBER, msg("Paid for each wagon, full or not. It needs a Wagon size."),
               default=0.0, unit=Unit(Measure.MONEY, (Measure.WAGON,))),
    ),
), msg("The rail links between nodes."), week="week")

DEMAND = Sheet("demand", named("Demand|Спрос"), (
    Column("week", WEEK, Kind.WHOLE, msg("The week of the plan, counted from 1. Give a week or a date."),
           unit=Unit(Measure.WEEK), low=1, high=10_000),
    Column("date", named("Date|Дата|Week start|Начало недели"), Kind.DATE,
           msg("Any day of the week in question. Give a week or a date.")),
    RETAILER,
    PRODUCT,
    Column("demand", named("Demand|Спрос|Quantity|Количество|Qty|Кол-во|Объём спроса"), Kind.NUMBER,
           msg("The units wanted at the list price. Rows of the same week add up."),
           required=True, unit=GOODS_A_WEEK, adds_up=True),
), msg("What each retailer would buy in each week."), date="date", week="week")

ORDERS = Sheet("orders", named("Orders|Заказы"), (
    Column("order", named("Order|Заказ|Order number|Order no|Номер заказа|№ заказа|Contract|Контракт"),
           Kind.NAME, OWN_NAME, blank=ROW_NUMBER),
    Column("from_date", named("From date|С даты|Дата начала"), Kind.DATE,
           msg("Deliveries may begin in the week of this day."), blank=named("the Date|как дата")),
    Column("date", named("Date|Дата|Due date|Срок|Срок поставки"), Kind.DATE,
           msg("The order is due in the week of this day."), required=True),
    RETAILER,
    PRODUCT,
    Column("quantity", named("Quantity|Количество|Qty|Кол-во|Volume|Объём"), Kind.NUMBER,
           msg("The units ordered. They come on top of Demand."), required=True, unit=GOODS, adds_up=True),
    Column("price", named("Price|Цена|Unit price"), Kind.NUMBER,
           msg("The agreed price of a unit."), required=True, unit=PER_UNIT),
    Column("penalty", named("Penalty|Штраф|Неустойка"), Kind.NUMBER,
           msg("Paid for each unit short. 0 makes the order optional."),
           default=math.inf, blank=named("must be delivered|поставка обязательна"), unit=PER_UNIT),
), msg("Contracts with a quantity, a price and a date."),
    required=False, extra=True, numbered=True, date="date")

PAYMENTS = Sheet("payments", named("Payments|Платежи"), (
    Column("date", named("Date|Дата|Payment date|Дата платежа"), Kind.DATE,
           msg("The day on which the money moves."), required=True),
    Column("amount", named("Amount|Сумма"), Kind.NUMBER,
           msg("Above zero if it comes in, below zero if it goes out."),
           required=True, unit=MONEY, low=-LARGEST, adds_up=True),
    Column("note", named("Note|Пояснение|Примечание|Назначение|Comment|Комментарий"), Kind.NAME,
           msg("What it is for.")),
), msg("Receivables, taxes and loans: they move cash, but are no part of the profit."),
    required=False, extra=True, date="date")

PRICE_HISTORY = Sheet("price_history", named("Price history|История цен"), (
    Column("date", DATE, Kind.DATE, msg("One of the seven days before the start."), required=True),
), msg("The prices of the week before the start. Head a column with each product's name."), required=False,
    items=Column("price", named("Price|Цена|Prices|Цены"), Kind.NUMBER,
                 msg("The price of this product on that day."),
                 blank=named("the current price|текущая цена"), unit=PER_UNIT, positive=True,
                 refers="products"))

# fmt: on
