"""The rows of the Settings sheet. `schema` has the other sheets."""

import math

from solver.language import msg
from solver.model.case import RevenueAt
from solver.workbook.schema.fields import UNLIMITED, Choice, Column, Kind, Measure, Unit, named
from solver.workbook.size_limits import MAX_DAYS

DAYS = Unit(Measure.DAY)
VOLUME = Unit(Measure.VOLUME)
GOODS_A_DAY = Unit(Measure.GOODS, (Measure.DAY,))
NORM = Unit(Measure.VOLUME, (Measure.GOODS,))
_MONEY_A_DAY = Unit(Measure.MONEY, (Measure.DAY,))

WAREHOUSE_CAPACITY = named("Warehouse capacity|Вместимость склада|Ёмкость склада")
DAILY_CAPACITY = named("Daily capacity|Мощность в день|Дневная мощность|Суточная мощность|Мощность")

# fmt: off
_ROWS = (
    Column("start_date", named("Start date|Дата начала|Начало периода"), Kind.DATE,
           msg("The first day of the plan. Week 1 is the seven days that begin on it."), required=True),
    Column("end_date", named("End date|Дата окончания|Дата конца|Конец периода"), Kind.DATE,
           msg("The last day of the plan."), required=True),
    Column("opening_cash", named("Opening cash|Начальный бюджет|Начальные денежные средства"), Kind.NUMBER,
           msg("The cash on the morning of the first day."), required=True, unit=Unit(Measure.MONEY)),
    Column("warehouse_capacity", WAREHOUSE_CAPACITY, Kind.NUMBER,
           msg("How many m³ of all timber together the warehouse holds."), required=True, unit=VOLUME),
    Column("daily_capacity", DAILY_CAPACITY, Kind.NUMBER,
           msg("How many units of all products together can be made in a day."),
           default=math.inf, blank=UNLIMITED, unit=GOODS_A_DAY, may_be_unlimited=True),
    Column("fixed_cost_min",
           named("Fixed cost per day min|Постоянные затраты в день мин|Fixed cost per day"
                 "|Постоянные затраты в день"), Kind.NUMBER,
           msg("The low end of the daily fixed cost. The plan is charged the middle of the range."),
           default=0.0, unit=_MONEY_A_DAY),
    Column("fixed_cost_max", named("Fixed cost per day max|Постоянные затраты в день макс"), Kind.NUMBER,
           msg("The high end of the daily fixed cost."),
           blank=named("the min|равны минимальным"), unit=_MONEY_A_DAY),
    Column("max_price_change", named("Max daily price change|Макс изменение цены в день"), Kind.NUMBER,
           msg("The share by which a price may move from one day to the next: 0.006 is 0.6%."),
           default=0.006, unit=Unit(Measure.SHARE, (Measure.DAY,)), high=0.99),
    Column("fixed_price_days", named("Fixed price days|Дней с фиксированной ценой"), Kind.WHOLE,
           msg("For how many days at the start prices stay at the current price."),
           default=7.0, unit=DAYS, high=100_000),
    Column("tail_days", named("Tail days|Добавочные дни"), Kind.WHOLE,
           msg("Days after the end for which there must still be timber. No money moves in them."),
           default=0.0, unit=DAYS, high=MAX_DAYS),
    Column("demand_spread", named("Demand spread|Разброс спроса"), Kind.NUMBER,
           msg("The share by which demand may be higher or lower in a scenario: 0.15 is 15%."),
           default=0.0, unit=Unit(Measure.SHARE), high=1),
    Column("norm_drift", named("Norm drift|Дрейф норм"), Kind.NUMBER,
           msg("By how many m³ per unit a norm may move each month in a scenario."),
           default=0.0, unit=Unit(Measure.VOLUME, (Measure.GOODS, Measure.MONTH))),
    Column("revenue_at", named("Revenue at|Выручка по"), Kind.CHOICE,
           msg("Whether a day's output earns the mean price of its week or the price of that day."),
           default=RevenueAt.WEEK_PRICE.value,
           choices=(Choice(RevenueAt.WEEK_PRICE.value, named("week price|цене недели|цена недели")),
                    Choice(RevenueAt.DAY_PRICE.value, named("day price|цене дня|цена дня")))),
)
# fmt: on

SETTINGS = {setting.key: setting for setting in _ROWS}
# The template explains each setting in a further column.
NOTES = Column("note", named("Note|Пояснение"), Kind.NAME)
