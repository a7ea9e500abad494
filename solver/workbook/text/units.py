"""Units as people write them after a header or a figure: "тыс. руб./м³", "units a week", "%"."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from solver.workbook.schema.fields import Measure, Unit
from solver.workbook.text.names import words

ROUBLE = "RUB"
COUNTED = (Measure.MONEY, Measure.VOLUME, Measure.GOODS)
TIMES = (Measure.HOUR, Measure.PERIOD, Measure.DAY, Measure.WEEK, Measure.MONTH, Measure.YEAR)
LOADS = (Measure.OTHER, Measure.WAGON)  # what goods may be counted in, but never converted from
_WORK = (Measure.HOUR, Measure.PERIOD, Measure.VOLUME, Measure.GOODS, Measure.OTHER)

_SCALES = {
    r"тыс|тысяч\w*|thousands?|thous|ths|thsd|k|000s?": Decimal(10) ** 3,
    r"млн|миллион\w*|millions?|mln|mn|mio": Decimal(10) ** 6,
    r"млрд|миллиард\w*|billions?|bn|bln": Decimal(10) ** 9,
}
_CURRENCIES = {
    r"₽|р|руб|рубл\w+|rub|rur|ro?ubles?": ROUBLE,
    r"\$|usd|долл|доллар\w*|dollars?": "USD",
    r"€|eur|евро|euros?": "EUR",
    r"¥|cny|rmb|юан\w+|yuan": "CNY",
    r"£|gbp": "GBP",
    r"₸|kzt|тенге": "KZT",
}
_MEASURES = {
    r"[mм]3|cbm|кбм|кубометр\w*|куб|кубов": Measure.VOLUME,
    r"шт|штук\w*|ед|единиц\w*|издели\w+|units?|pcs?|pieces?|items?|each": Measure.GOODS,
    r"%|percent|pct|процент\w*": Measure.SHARE,
    r"°|deg|degrees?|град|градус\w*": Measure.DEGREE,
    r"д|дн|день|дня|дней|дни|днях|сут|сутки|суток|сутках|d|days?": Measure.DAY,
    r"нед|недел\w+|wks?|weeks?": Measure.WEEK,
    r"мес|месяц\w*|months?": Measure.MONTH,
    r"год|years?|yr|annum": Measure.YEAR,
    r"ч|час(ы|а|ов|ах)?|h|hrs?|hours?": Measure.HOUR,
    r"смен[аыу]?|shifts?": Measure.PERIOD,
    r"runs?|запуск(а|ов)?": Measure.RUN,
    r"ваг|вагон(а|е|ов|ы|ах)?|wagons?|railcars?": Measure.WAGON,
    r"т|тн|тонн\w*|t|tons?|tonnes?|кг|kg|л|литр\w*|lit(re|er)s?"
    r"|[mм]2?|дм3|dm3|ft3?|feet|mbf|км|km": Measure.OTHER,
}
_PER = {"/", "per", "a", "за", "на"}
# Words that say nothing about size.
_FILLER = re.compile(
    r"в|in|of|the|one|один|безразм\w*|коэф\w*|share|fraction|дол[яиеь]|долях|money|currency|ден|календарных|calendar|плотн\w*|пл"
    r"|delivered|с|доставкой|list|optional|required|необязательно|обязательно|продукции|product|сырья|timber"
)
_REWRITES: tuple[tuple[re.Pattern[str], str | Callable[[re.Match[str]], str]], ...] = (
    (re.compile(r"\b(куб\w*|cu|cubic) (м|метр\w*|m|met(re|er)s?)\b|\bм куб\w*|\b[mм] 3\b"), "м3"),
    (re.compile(r"\bт р(уб)?\b|\bтр\b|\btrub\b|\bkrub\b|\bтысруб\b"), "тыс руб"),
    (re.compile(r"\bmrub\b|\bm rub\b|\brub m$"), "млн руб"),
    (re.compile(r"\bв (день|сутки|неделю|нед|месяц|мес|год|час|смену|вагоне)\b"), r"/ \1"),
    (re.compile(r"\b(годовых|p a|annual(ly)?|yearly)\b"), "/ year"),
    (re.compile(r"\b(machine|машино|маш|станко) (?=hours?\b|h\b|ч\b|час)"), ""),
    (re.compile(r"\b(dai|week)ly\b"), lambda found: "/ day" if found[1] == "dai" else "/ week"),
    (re.compile(r"(/|\bper|\bза|\bна) 1\b(?! 000)"), "/"),
    (re.compile(r"\b([xх] ?)?1 ?000\b"), "тыс"),
    (re.compile(r"(°|\bdeg\w*|\bград\w*) (n|north|e|east|с ш|в д)$|\bdecimal degrees"), "°"),
    (re.compile(r"\bдол\w+ ед\w*|\bден ед\b|\b(без|с) ндс\b|\b(ex|excl|incl|with|without) vat\b"), ""),
)
_KOPECKS = re.compile(r"коп|копе(ек|йк\w+)|kope[ck]+s?")


@dataclass(frozen=True)
class Stated:
    """A unit that was written down."""

    scale: Decimal = Decimal(1)
    measure: Measure | None = None
    per: tuple[Measure, ...] = ()
    currency: str = ""

    def factor(self, unit: Unit) -> Decimal | None:
        """What turns a figure in this unit into one in `unit`; None if nothing does."""
        if unit == Unit(Measure.ANY):
            return self.scale if self.scale == 1 and self.measure in (None, *COUNTED) else None
        if unit.measure is Measure.MONEY and self.measure in COUNTED[1:] and self.scale == 1:
            return Stated(per=(self.measure, *self.per)).factor(unit)  # "Price, m³"
        if not all(any(_serves(stated, per) for per in unit.per) for stated in self.per):
            return None
        if self.measure is None or _serves(self.measure, unit.measure):
            return self.scale / 100 if self.measure is Measure.SHARE else self.scale
        if (self.measure, unit.measure) == (Measure.WEEK, Measure.DAY):
            return self.scale * 7
        return None


def _serves(stated: Measure, wanted: Measure) -> bool:
    """A sawmill may well count its products in m³, and a pure number is said to be in "ед."."""
    stand_ins = ((Measure.VOLUME, Measure.GOODS), (Measure.GOODS, Measure.PLAIN))
    return stated is wanted or (stated, wanted) in stand_ins or (wanted is Measure.ANY and stated in _WORK)


@lru_cache(maxsize=4096)
def _look_up(word: str) -> object:
    """A scale, a currency's code or a measure."""
    patterns = _SCALES | _CURRENCIES | _MEASURES
    return next((meaning for pattern, meaning in patterns.items() if re.fullmatch(pattern, word)), None)


def unit_words(found: Sequence[str]) -> list[str]:
    """The words, with each unit that takes several of them spelt one way."""
    text = " ".join(found)
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    return text.split()


def parse_unit(found: Sequence[str]) -> Stated | None:
    """The unit that these words spell, or None if any of them is no part of one."""
    scale, measure, currency, below = Decimal(1), None, "", False
    per: list[Measure] = []
    for word in unit_words(found):
        if word in _PER:
            below = True
        elif isinstance(size := _look_up(word), Decimal):
            scale = scale / size if below else scale * size
        elif _KOPECKS.fullmatch(word):
            scale, measure, currency = scale / 100, Measure.MONEY, ROUBLE
        elif isinstance(code := _look_up(word), str):
            measure, currency, below = Measure.MONEY, code, False  # as in "price per m³, roubles"
        elif isinstance(kind := _look_up(word), Measure):
            if not below and measure not in (None, kind) and scale != 1:
                return None  # in "RUB thousand pcs" the thousand could belong to either
            if below or measure not in (None, kind):
                per.append(kind)
            else:
                measure = kind
        elif not _FILLER.fullmatch(word):
            return None
    if below and not per and measure is None:
        return None
    return Stated(scale, measure, tuple(per), currency)


def is_unit(text: str) -> bool:
    return parse_unit(words(text)) not in (None, Stated())


def is_unit_word(word: str) -> bool:
    return word in _PER or parse_unit([word]) is not None


def currencies_in(text: str) -> set[str]:
    return {code for word in words(text) if isinstance(code := _look_up(word), str)}


def currency_code(label: str) -> str:
    """Of the Currency setting. One that we don't know stands for itself."""
    return min(currencies_in(label), default=label or ROUBLE)


def scaled(value: float, factor: Decimal) -> float:
    """Multiplied in decimal, so that 0.6% is exactly the 0.006 that would have been typed."""
    return value if factor == 1 else float(Decimal(repr(float(value))) * factor)
