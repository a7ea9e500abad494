"""The units, names and columns that several sheets share."""

from dataclasses import replace

from solver.language import msg
from solver.workbook.schema.fields import Choice, Column, Kind, Measure, Unit, named

DAYS = Unit(Measure.DAY)
MONEY = Unit(Measure.MONEY)
VOLUME = Unit(Measure.VOLUME)
GOODS = Unit(Measure.GOODS)
GOODS_A_DAY = Unit(Measure.GOODS, (Measure.DAY,))
GOODS_A_WEEK = Unit(Measure.GOODS, (Measure.WEEK,))
PER_UNIT = Unit(Measure.MONEY, (Measure.GOODS,))
NORM = Unit(Measure.VOLUME, (Measure.GOODS,))

NONE = named("none|нет|no limit|unlimited|без ограничений|не задана")
DATE = named("Date|Дата")
VALUE = named("Value|Значение")
WEEK = named("Week|Неделя|Week number|Week no|Номер недели|№ недели|Нед")
UNIT_COST = named("Unit cost|Затраты на единицу|Cost per unit|Затраты на ед")
OPENING_STOCK = named("Opening stock|Начальный запас|Начальный остаток|Остаток на начало")
CLOSING_STOCK = named("Closing stock|Конечный запас|Конечный остаток|Остаток на конец")
WAREHOUSE_CAPACITY = named("Warehouse capacity|Вместимость склада|Ёмкость склада")
DAILY_CAPACITY = named("Daily capacity|Мощность в день|Дневная мощность|Суточная мощность|Мощность")
ROW_NUMBER = named("its row number|номер строки")
YES_OR_NO = (
    Choice(True, named("yes|да|y|д|true|истина|1|+")),
    Choice(False, named("no|нет|n|н|false|ложь|0")),
)

OWN_NAME = msg("A name that no other row of this sheet has.")

# fmt: off
PRODUCT = Column("product", named("Product|Продукт|Product name|Продукция|Товар|Номенклатура"), Kind.NAME,
                 msg("A product from the Products sheet."), required=True, refers="products")
TIMBER = Column("timber", named("Timber|Сырьё|Вид сырья|Тип сырья|Timber type"), Kind.NAME,
                msg("A timber from the Timber sheet."), required=True, refers="timber")
REGION = Column("region", named("Region|Регион"), Kind.NAME,
                msg("A region from the Regions sheet."), required=True, refers="regions")
RETAILER = Column("retailer", named("Retailer|Покупатель|Customer|Клиент|Контрагент"), Kind.NAME,
                  msg("A retailer from the Nodes sheet."), required=True, refers="nodes")
# fmt: on


def also(column: Column, *aliases: str) -> Column:
    return replace(column, name=replace(column.name, aliases=(*column.name.aliases, *aliases)))


def listing(column: Column) -> Column:
    """The column of a sheet that lists the names, where the others refer to them."""
    return replace(also(column, "Name", "Наименование", "Название"), refers="", note=OWN_NAME)


def extras(*columns: Column) -> tuple[Column, ...]:
    return tuple(replace(column, extra=True) for column in columns)
