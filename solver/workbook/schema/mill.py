"""The sheets that say what the mill makes, and how."""

import math

from solver.language import msg
from solver.model.case import LockKind
from solver.workbook.schema.common import (
    CLOSING_STOCK,
    DAILY_CAPACITY,
    DATE,
    GOODS,
    GOODS_A_DAY,
    NONE,
    NORM,
    OPENING_STOCK,
    PER_UNIT,
    PRODUCT,
    UNIT_COST,
    VALUE,
    VOLUME,
    WAREHOUSE_CAPACITY,
    also,
    extras,
    listing,
)
from solver.workbook.schema.fields import (
    LARGEST,
    Choice,
    Column,
    Kind,
    Measure,
    Sheet,
    Unit,
    named,
)

_THE_SETTING = named("the setting|как в параметрах")
_A_DAY = Unit(Measure.ANY, (Measure.DAY,))
_A_RUN = Unit(Measure.ANY, (Measure.RUN,))

# fmt: off
PRODUCTS = Sheet("products", named("Products|Продукция|Продукты|Товары"), (
    listing(PRODUCT),
    Column("price", named("Price|Цена|List price|Unit price|Базовая цена"), Kind.NUMBER,
           msg("The list price of a unit: the price at which the Demand sheet holds. "
               "It may be blank for a product with no Demand."),
           required=True, may_be_blank=True, unit=PER_UNIT, positive=True),
    Column("current_price", named("Current price|Текущая цена"), Kind.NUMBER,
           msg("The price asked now, from which the plan starts."),
           blank=named("the list price|базовая цена"), unit=PER_UNIT, positive=True),
    Column("min_price", named("Min price|Мин цена"), Kind.NUMBER,
           msg("The lowest price that may be asked."), default=0.0, blank=NONE, unit=PER_UNIT),
    Column("max_price", named("Max price|Макс цена"), Kind.NUMBER,
           msg("The highest price that may be asked."),
           default=math.inf, blank=NONE, unit=PER_UNIT, positive=True),
    Column("elasticity", named("Elasticity|Эластичность|Price elasticity|Эластичность спроса"), Kind.NUMBER,
           msg("By how many percent demand falls for each percent that the price is above the list price."),
           default=0.0, low=-100, high=100),
    Column("rise_elasticity", named("Rise elasticity|Эластичность при росте|Эластичность при росте цены"),
           Kind.NUMBER,
           msg("By how many percent demand falls for each percent of a rise on the week before."),
           default=0.5, low=-100, high=100),
    Column("cut_elasticity", named("Cut elasticity|Эластичность при снижении|Эластичность при снижении цены"),
           Kind.NUMBER,
           msg("By how many percent demand grows for each percent of a cut on the week before."),
           default=1.0, low=-100, high=100),
    Column("unit_cost", UNIT_COST, Kind.NUMBER,
           msg("What it costs to make a unit, apart from timber."), default=0.0, unit=PER_UNIT),
    *extras(
        Column("unit", named("Unit|Ед. изм.|Единица измерения|Units|UoM"), Kind.NAME,
               msg("What the product is counted in, such as m³ or t. It is only a label.")),
        Column("price_step", named("Price step|Шаг цены"), Kind.NUMBER,
               msg("A price that changes becomes a multiple of this."),
               default=0.01, unit=PER_UNIT, positive=True),
        Column("opening_stock", OPENING_STOCK, Kind.NUMBER,
               msg("The units in store on the morning of the first day."), default=0.0, unit=GOODS),
        Column("max_stock", named("Max stock|Макс запас"), Kind.NUMBER,
               msg("The most units that may be in store at the end of a week."),
               blank=named("unlimited if Opening stock is filled in, else 0"
                           "|без ограничений, если указан начальный запас, иначе 0"),
               unit=GOODS, may_be_unlimited=True),
        Column("closing_stock", CLOSING_STOCK, Kind.NUMBER,
               msg("The units that must be in store at the end of the plan."),
               blank=named("the lesser of Opening stock and Max stock"
                           "|меньший из начального и максимального запасов"), unit=GOODS),
        Column("holding_cost", named("Holding cost|Затраты на хранение|Storage cost|Стоимость хранения"),
               Kind.NUMBER, msg("Paid for each unit in store at the end of each week."),
               default=0.0, unit=Unit(Measure.MONEY, (Measure.GOODS, Measure.WEEK))),
        Column("gate_price", named("Gate price|Цена самовывоза"), Kind.NUMBER,
               msg("The price at which any amount sells at the mill. Below zero, it is a cost of disposal."),
               blank=NONE, unit=PER_UNIT, low=-LARGEST),
        Column("elasticity_low", named("Elasticity low|Эластичность от|Эластичность нижняя"), Kind.NUMBER,
               msg("The low end of the range in which the elasticity probably lies."),
               blank=NONE, low=-100, high=100),
        Column("elasticity_high", named("Elasticity high|Эластичность до|Эластичность верхняя"), Kind.NUMBER,
               msg("The high end of the range in which the elasticity probably lies."),
               blank=NONE, low=-100, high=100),
    ),
), msg("What the mill makes, its prices, and how demand answers to them."))

NORMS = Sheet("norms", named("Norms|Нормы|Нормы расхода"), (
    also(PRODUCT, "Product \\ Timber", "Продукт \\ Сырьё"),
    Column("from_date", named("From date|С даты|Действует с|Дата начала|Valid from|Date|Дата"), Kind.DATE,
           msg("The day from which this row replaces the product's earlier norms."),
           blank=named("the start|с начала")),
), msg("How much of each timber a unit of each product takes. Head a column with each timber's name."),
    items=Column("norm", named("Norm|Норма|Norms|Нормы|Норма расхода|Расход"), Kind.NUMBER,
                 msg("The m³ of this timber in one unit of the product."),
                 default=0.0, unit=NORM, refers="timber"))

MACHINES = Sheet("machines", named("Machines|Оборудование"), (
    listing(Column("machine", named("Machine|Оборудование|Станок"), Kind.NAME, required=True)),
    Column("capacity", named("Capacity|Мощность|Daily capacity|Мощность в день|Фонд времени"), Kind.NUMBER,
           msg("What it can do in a day: in hours, or in whatever its recipes count."),
           required=True, unit=_A_DAY),
), msg("The saw lines, kilns and presses whose time the recipes share."), required=False, extra=True)

RECIPES = Sheet("recipes", named("Recipes|Рецептуры|Рецепты"), (
    Column("recipe", named("Recipe|Рецептура|Рецепт"), Kind.NAME,
           msg("Its name, on each of its rows. Rows under a product's name add to that product's Norms."),
           required=True),
    Column("item", named("Item|Позиция|Объект|Компонент"), Kind.NAME,
           msg("A timber, a machine or a product."), required=True, may_be_blank=True),
    Column("uses", named("Uses|Расход|Расходует|Потребляет"), Kind.NUMBER,
           msg("How much of the item one run takes: m³ of timber, a machine's hours, or units of a product."),
           default=0.0, unit=_A_RUN, adds_up=True),
    Column("gives", named("Gives|Выход|Даёт|Yield"), Kind.NUMBER,
           msg("How many units of this product one run gives."), default=0.0, unit=_A_RUN, adds_up=True),
    Column("cost", named("Cost|Затраты|Cost per run|Затраты на запуск"), Kind.NUMBER,
           msg("What one run costs, apart from timber and the products' unit costs. A recipe's rows add up."),
           default=0.0, unit=Unit(Measure.MONEY, (Measure.RUN, Measure.GOODS)), adds_up=True),
), msg("What one run of each recipe uses and gives, with a row for each item."), required=False, extra=True)

CALENDAR = Sheet("calendar", named("Calendar|Календарь"), (
    Column("date", DATE, Kind.DATE, msg("A day that differs from the usual."), required=True),
    Column("daily_capacity", DAILY_CAPACITY, Kind.NUMBER,
           msg("The units that can be made on that day: 0 for a day off."),
           blank=_THE_SETTING, unit=GOODS_A_DAY, may_be_unlimited=True),
    Column("warehouse_capacity", WAREHOUSE_CAPACITY, Kind.NUMBER,
           msg("The m³ that the warehouse holds on that day."), blank=_THE_SETTING, unit=VOLUME),
), msg("Days off, and other days with a capacity of their own."), required=False, date="date",
    items=Column("machine_capacity", named("Machine capacity|Мощность оборудования"), Kind.NUMBER,
                 msg("What this machine can do on that day: 0 if it stands still."),
                 blank=named("its Capacity|его мощность"), unit=_A_DAY, refers="machines", extra=True))

LOCKS = Sheet("locks", named("Locks|Фиксации|Фиксация"), (
    Column("kind", named("Kind|Тип|Type|Вид"), Kind.CHOICE,
           msg("What is locked: a price, a day's output or a purchase."), required=True,
           choices=(Choice(LockKind.PRICE.value, named("price|цена")),
                    Choice(LockKind.PRODUCTION.value, named("production|выпуск|output|производство")),
                    Choice(LockKind.PURCHASE.value, named("purchase|закупка|покупка")))),
    Column("item", named("Item|Объект|Позиция|Продукт или лот"), Kind.NAME,
           msg("A product; a recipe for its runs; or a lot for a purchase."), required=True),
    Column("date", DATE, Kind.DATE, msg("The day of the price or the output. Blank for a purchase.")),
    Column("value", VALUE, Kind.NUMBER, msg("The price, the units or runs to make, or the m³ to buy."),
           required=True, unit=Unit(Measure.ANY)),
), msg("Decisions that are already agreed, which the plan must keep."), required=False, date="date")

# fmt: on
