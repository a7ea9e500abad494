"""The Settings sheet and its rows."""

import math

from solver.language import msg
from solver.model.case import PayOn, PriceList, RevenueAt
from solver.workbook.schema.common import (
    DAILY_CAPACITY,
    DAYS,
    GOODS_A_DAY,
    MONEY,
    NONE,
    VALUE,
    VOLUME,
    WAREHOUSE_CAPACITY,
    YES_OR_NO,
    extras,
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

_MONEY_A_DAY = Unit(Measure.MONEY, (Measure.DAY,))
WEEKDAYS = tuple(map(named, (
    "Monday|понедельник|пн", "Tuesday|вторник", "Wednesday|среда", "Thursday|четверг|чт",
    "Friday|пятница|пт", "Saturday|суббота|сб", "Sunday|воскресенье|вск",
)))  # fmt: skip

# fmt: off
_ROWS = (
    Column("start_date", named("Start date|Дата начала|Начало периода"), Kind.DATE,
           msg("The first day of the plan. Week 1 is the seven days that begin on it."), required=True),
    Column("end_date", named("End date|Дата окончания|Дата конца|Конец периода"), Kind.DATE,
           msg("The last day of the plan."), required=True),
    Column("opening_cash", named("Opening cash|Начальный бюджет|Начальные денежные средства"), Kind.NUMBER,
           msg("The cash on the morning of the first day."), required=True, unit=MONEY, low=-LARGEST),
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
           msg("How far a price may move from one day to the next. Type it with the % sign: 0.6%."),
           default=0.006, unit=Unit(Measure.SHARE, (Measure.DAY,)), high=0.99),
    Column("fixed_price_days", named("Fixed price days|Дней с фиксированной ценой"), Kind.WHOLE,
           msg("For how many days at the start prices stay at the current price."),
           default=7.0, unit=DAYS, high=100_000),
    Column("tail_days", named("Tail days|Добавочные дни"), Kind.WHOLE,
           msg("Days after the end for which there must still be timber; they need a Tail use. "
               "A Closing stock on the Timber sheet is the simpler way."),
           default=0.0, unit=DAYS, high=MAX_DAYS),
    Column("demand_spread", named("Demand spread|Разброс спроса"), Kind.NUMBER,
           msg("How much higher or lower demand may be in a scenario. Type it with the % sign: 15%."),
           default=0.0, unit=Unit(Measure.SHARE), high=1),
    Column("norm_drift", named("Norm drift|Дрейф норм"), Kind.NUMBER,
           msg("By how many m³ per unit a norm may move each month in a scenario."),
           default=0.0, unit=Unit(Measure.VOLUME, (Measure.GOODS, Measure.MONTH))),
    Column("revenue_at", named("Revenue at|Выручка по"), Kind.CHOICE,
           msg("Whether a day's output earns the mean price of its week or the price of that day."),
           default=RevenueAt.WEEK_PRICE.value,
           choices=(Choice(RevenueAt.WEEK_PRICE.value, named("week price|цене недели|цена недели")),
                    Choice(RevenueAt.DAY_PRICE.value, named("day price|цене дня|цена дня")))),
    *extras(
        Column("days_off", named("Days off|Выходные дни|Выходные"), Kind.NAME,
               msg("The weekdays on which nothing is made, with commas between: Saturday, Sunday."),
               blank=NONE),
        Column("whole_units", named("Whole units|Целые единицы"), Kind.CHOICE,
               msg("No if runs, sales and shipments may be fractions, as of m³."),
               blank=named("yes, unless a recipe gives or uses a part of a unit"
                           "|да, если в рецептурах нет долей единицы продукции"), choices=YES_OR_NO),
        Column("pay_on", named("Customers pay on|Покупатели платят по|Оплата по"), Kind.CHOICE,
               msg("Whether goods are paid for when they are made or when they are shipped."),
               blank=named("shipment with recipes, orders, product stock, gate prices or payment days"
                           "|отгрузке, если есть рецептуры, заказы, запас продукции, самовывоз или отсрочка"),
               choices=(Choice(PayOn.OUTPUT.value, named("output|выпуску|выпуск")),
                        Choice(PayOn.SHIPMENT.value, named("shipment|отгрузке|отгрузка")))),
        Column("credit_limit", named("Credit limit|Кредитный лимит|Overdraft|Овердрафт"), Kind.NUMBER,
               msg("How far below zero the cash may close on any day."), default=0.0, unit=MONEY),
        Column("cash_reserve", named("Cash reserve|Денежный резерв"), Kind.NUMBER,
               msg("Cash or credit that the plan leaves untouched on every day, in case of bad luck."),
               default=0.0, unit=MONEY),
        Column("interest_rate", named("Interest rate|Процентная ставка|Ставка по кредиту"), Kind.NUMBER,
               msg("The interest on debt for a year. Type it with the % sign: 18%."),
               default=0.0, unit=Unit(Measure.SHARE, (Measure.YEAR,)), high=10),
        Column("price_list", named("Price list|Прайс-лист"), Kind.CHOICE,
               msg("Whether prices may change on any day, or only as a week or a month begins."),
               default=PriceList.DAILY.value,
               choices=(Choice(PriceList.DAILY.value, named("daily|ежедневный|ежедневно")),
                        Choice(PriceList.WEEKLY.value, named("weekly|еженедельный|еженедельно")),
                        Choice(PriceList.MONTHLY.value, named("monthly|ежемесячный|ежемесячно")))),
        Column("max_list_change", named("Max list change|Макс изменение прайс-листа"), Kind.NUMBER,
               msg("How far a price may move from one list to the next. Type it with the % sign: 5%."),
               default=0.05, unit=Unit(Measure.SHARE), high=0.99),
        Column("currency", named("Currency|Валюта"), Kind.NAME,
               msg("What the money is called. It is only a label."), blank=named("roubles|рубли")),
    ),
)
SETTINGS = {setting.key: setting for setting in _ROWS}

SETTINGS_SHEET = Sheet("settings", named("Settings|Параметры|Parameters|Настройки"), (
    Column("setting", named("Setting|Параметр|Parameter|Настройка|Показатель"), Kind.CHOICE,
           msg("The name of a setting."), required=True,
           choices=tuple(Choice(key, setting.name) for key, setting in SETTINGS.items())),
    Column("value", VALUE, Kind.NUMBER, msg("Its value. Each setting has a note of its own.")),
), msg("The dates of the plan, the cash, the capacities and the rules for prices."))
# fmt: on

# The template explains each setting in a further column.
NOTES = Column("note", named("Note|Пояснение"), Kind.NAME)
