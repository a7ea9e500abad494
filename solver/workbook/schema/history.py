"""The sheets of the forecast: past sales, past lots, and the figures that it last wrote."""

from solver.language import msg
from solver.workbook.schema.fields import LARGEST, Choice, Column, Kind, Measure, Sheet, Unit, named

# The names refer to no sheet: a history rightly holds customers and products that are gone.
# fmt: off
SALES_HISTORY = Sheet("sales_history", named("Sales history|История продаж"), (
    Column("date", named("Date|Дата|Invoice date|Sale date|Document date|Day|Week start|Дата продажи"
                         "|Дата отгрузки|Дата документа|Дата реализации|День|Начало недели"), Kind.DATE,
           msg("The day of the sale. Give a date or a month.")),
    Column("month", named("Month|Месяц"), Kind.DATE,
           msg("Any day of the month, if the row is a month's total. Give a date or a month.")),
    Column("retailer", named("Retailer|Покупатель|Customer|Client|Buyer|Store|Клиент|Контрагент|Партнёр"),
           Kind.NAME, msg("Who bought it, as named on the Nodes sheet."), required=True),
    Column("product", named("Product|Продукт|Item|Goods|Продукция|Товар|Номенклатура"), Kind.NAME,
           msg("What was sold, as named on the Products sheet."), required=True),
    Column("quantity", named("Quantity|Количество|Qty|Units|Units sold|Volume|Кол-во|Объём|Продано"),
           Kind.NUMBER, msg("The units sold. A return is negative."),
           required=True, unit=Unit(Measure.GOODS), low=-LARGEST, adds_up=True),
    Column("price", named("Price|Цена|Unit price|Цена продажи"), Kind.NUMBER,
           msg("The price of a unit, without VAT. Give a price or the revenue."),
           unit=Unit(Measure.MONEY, (Measure.GOODS,))),
    Column("revenue", named("Revenue|Выручка|Amount|Sales amount|Сумма|Стоимость|Сумма продажи"), Kind.NUMBER,
           msg("What the row earned, without VAT. Give a price or the revenue."),
           unit=Unit(Measure.MONEY), low=-LARGEST, adds_up=True),
    Column("order", named("Order|Заказ|Contract|Контракт"), Kind.NAME,
           msg("The contract that the sale fell under. Such a sale is not counted as demand."),
           blank=named("none|нет")),
), msg("Past sales, from which the forecast makes demand and elasticities."),
    required=False, extra=True, history=True)

LOT_HISTORY = Sheet("lot_history", named("Lot history|История лотов"), (
    Column("date", named("Date|Дата|Lot date|Дата лота|Дата торгов"), Kind.DATE,
           msg("The day on which the lot was offered."), required=True),
    Column("region", named("Region|Регион"), Kind.NAME,
           msg("Where it came from, as named on the Regions sheet."), required=True),
    Column("timber", named("Timber|Сырьё|Timber type|Species|Вид сырья|Тип сырья|Порода|Сортимент"),
           Kind.NAME, msg("What was offered, as named on the Timber sheet."), required=True),
    Column("volume", named("Volume|Объём|Quantity|Qty|Lot volume|Количество|Кол-во|Объём лота"), Kind.NUMBER,
           msg("The m³ on offer."), required=True, unit=Unit(Measure.VOLUME), adds_up=True),
    Column("price", named("Price|Цена|Unit price"), Kind.NUMBER,
           msg("The price of one m³, delivered, without VAT."),
           required=True, unit=Unit(Measure.MONEY, (Measure.VOLUME,))),
), msg("Past lots, bought or not, from which the forecast makes the expected lots."),
    required=False, extra=True, history=True)

LAST_FORECAST = Sheet("last_forecast", named("Last forecast|Последний прогноз"), (
    Column("figure", named("Figure|Показатель"), Kind.CHOICE,
           msg("The column or the setting that the forecast filled in."), required=True,
           choices=(Choice("demand", named("Demand|Спрос")),
                    Choice("elasticity", named("Elasticity|Эластичность")),
                    Choice("elasticity_low", named("Elasticity low|Эластичность от")),
                    Choice("elasticity_high", named("Elasticity high|Эластичность до")),
                    Choice("rise_elasticity", named("Rise elasticity|Эластичность при росте")),
                    Choice("cut_elasticity", named("Cut elasticity|Эластичность при снижении")),
                    Choice("min_price", named("Min price|Мин цена")),
                    Choice("max_price", named("Max price|Макс цена")),
                    Choice("demand_spread", named("Demand spread|Разброс спроса")))),
    Column("product", named("Product|Продукт"), Kind.NAME, msg("The product that the figure is of.")),
    Column("retailer", named("Retailer|Покупатель"), Kind.NAME, msg("The retailer, for Demand.")),
    Column("week", named("Week|Неделя"), Kind.WHOLE, msg("The week of the plan, for Demand."),
           unit=Unit(Measure.WEEK), low=1, high=10_000),
    Column("value", named("Value|Значение"), Kind.NUMBER, msg("What the forecast wrote."),
           unit=Unit(Measure.ANY)),
    Column("note", named("Note|Пояснение"), Kind.NAME, msg("How sure the figure is, or why there is none.")),
), msg("What the forecast last wrote. The next one replaces the figures that still equal these, and keeps "
       "those that you have changed. Leave this sheet as it is."),
    required=False, extra=True, week="week")
# fmt: on
