"""The names of the plan workbook's sheets, columns and Summary rows.

Plans are read back by these names in both languages, so like the input's they stand here and not
in the catalogues, and none may change. The lines of money alone take theirs from `money.Line`.
"""

from solver.language import Message
from solver.workbook.formats.cells import spoken
from solver.workbook.schema.fields import Name, named

MOST_ROWS = 1_048_000  # on one sheet: Excel's limit, less room for a title and a header


def _both(names: str) -> Message:
    return spoken(named(names))


def spellings(name: Message) -> Name:
    """A name as the reader takes it."""
    return name.values["names"][0] if name.values else Name(name.render("en"), name.render("ru"))


def continuation(sheet: str, part: int) -> str:
    """The name of part 1, 2, ... of a table that is too long for one sheet."""
    return sheet if part == 1 else f"{sheet} ({part})"


THIS_WEEK = _both("This week|Эта неделя")
BY_MONTH = _both("By month|По месяцам")
SUMMARY = _both("Summary|Сводка|Итоги")
PRICES = _both("Prices|Цены")
PRODUCTION = _both("Production|Выпуск|Производство")
PURCHASES = _both("Purchases|Закупки")
STOCK = _both("Stock|Запасы")
CASH = _both("Cash|Деньги")
SALES = _both("Sales|Продажи")
SHIPMENTS = _both("Shipments|Отгрузки|Перевозки")
ROUTE_USE = _both("Route use|Загрузка маршрутов")
RUNS = _both("Runs|Запуски")
DELIVERIES = _both("Deliveries|Поставки по заказам|Поставки")
ORDER_STATUS = _both("Order status|Выполнение заказов")
GATE_SALES = _both("Gate sales|Самовывоз")
PRODUCT_STOCK = _both("Product stock|Запас продукции")
MACHINE_USE = _both("Machine use|Загрузка оборудования")
CONVERGENCE = _both("Convergence|Сходимость")
SCENARIOS = _both("Scenarios|Сценарии")

ITEM = _both("Item|Показатель")
VALUE = _both("Value|Значение")
DATE = _both("Date|Дата")
LOT = _both("Lot|Лот")
ARRIVAL_DATE = _both("Arrival date|Дата прибытия")
REGION = _both("Region|Регион")
TIMBER = _both("Timber|Сырьё")
VOLUME = _both("Volume|Объём")
PRICE = _both("Price|Цена")
COST = _both("Cost|Стоимость")
CLOSING_CASH = _both("Closing cash|Деньги на конец дня")
WEEK = _both("Week|Неделя")
RETAILER = _both("Retailer|Покупатель")
PRODUCT = _both("Product|Продукт")
DEMAND = _both("Demand|Спрос")
SOLD = _both("Sold|Продано")
FROM = _both("From|Откуда")
TO = _both("To|Куда")
UNITS = _both("Units|Количество")
CAPACITY = _both("Capacity|Пропускная способность")
LOAD = _both("Load|Загрузка")
WAGONS = _both("Wagons|Вагоны")
EXPECTED = _both("Expected|Ожидаемый")
YES, NO = _both("yes|да"), _both("no|нет")
ORDER = _both("Order|Заказ")
ORDERED = _both("Ordered|Заказано")
DELIVERED = _both("Delivered|Поставлено")
SHORT = _both("Short|Недопоставка")
DUE_LATER = _both("Due later|Поставить позже")
ITERATION = _both("Iteration|Итерация")
BEST_PROFIT = _both("Best profit|Лучшая прибыль")
SCENARIO = _both("Scenario|Сценарий")
FIXED_COST_PER_DAY = _both("Fixed cost per day|Постоянные затраты в день")

PROFIT = _both("Profit|Прибыль")
LOWEST_CASH = _both("Lowest cash|Наименьший остаток денег")
CREDIT_LIMIT = _both("Credit limit|Кредитный лимит")
UNPAID = _both("Unpaid at the end|Не оплачено на конец")
STOCK_CHANGE = _both("Change in stocks|Изменение запасов")
GAIN_LOW = _both("Gain at Elasticity low|Выигрыш при нижней эластичности")
GAIN_HIGH = _both("Gain at Elasticity high|Выигрыш при верхней эластичности")
CURRENCY = _both("Currency|Валюта")
WARNING = _both("Warning|Предупреждение")
PROFIT_AT_CURRENT_PRICES = _both("Profit at current prices|Прибыль при текущих ценах")
BOUND = _both("Bound at these prices|Верхняя оценка при этих ценах")
STATUS = _both("Status|Статус")
METHOD = _both("Method|Метод")
BEST, PAPER = _both("best|основной"), _both("paper|по статье")
SEED = _both("Seed|Зерно генератора")
SECONDS = _both("Seconds|Секунды")
INPUT_FILE = _both("Input file|Файл исходных данных")
VERSION = _both("Version|Версия")
FORMAT_VERSION = _both("Format version|Версия формата")
START_DATE = _both("Start date|Дата начала")
END_DATE = _both("End date|Дата окончания")
LOWEST_CASH_DATE = _both("Date of lowest cash|Дата наименьшего остатка")
NOTE = _both("Note|Примечание")
