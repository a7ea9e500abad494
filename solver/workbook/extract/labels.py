"""What a header, or the name of a setting, stands for, and in which unit."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

from solver.workbook.schema.fields import Column, Kind, Measure, Unit
from solver.workbook.text.names import NameIndex, squeezed, stem, tidy, unmixed, words
from solver.workbook.text.units import COUNTED, LOADS, Stated, parse_unit

_ASIDE = re.compile(r"[,(\[]")
_LONGEST_LABEL = 150
_TOTAL = r"(?:grand |sub-? ?|общий |общая |промежуточный )?(?:totals?|sum|итого?|итоги|подытог|всего|сумма|σ)"
_PART = r"(?:of which|в том числе|в т\. ?ч)"
_STATISTIC = re.compile(
    r"\W*((weighted )?(average|avg|mean)|median|min(imum)?|max(imum)?|count|в среднем|средн(ее|яя|ий|ие)"
    r"|ср\.? ?знач\w*|средневзвешенн\w+|медиана|мин(имум)?|макс(имум)?|(количество|кол-во)(?= лотов))"
    r"( (value|price|delivery|time|days|volume|stock|значение|цена|срок|доставки|объ[её]м|запас|лотов))*"
    r"( (of|по|за) .*)?\W*"
)
_SAYS_TOTAL = re.compile(rf"^\W*(?:{_TOTAL}|{_PART})\b|\b(?:total|итог|итого|всего)\W*$")
_SURELY_TOTAL = re.compile(rf"\W*({_TOTAL}(\W*$|:| (for|of|by)\b)|(итого|всего|{_PART})\b)")
# Each of the above has one of these in it.
_TOTAL_STEMS = (
    "total", "sum", "итог", "ытог", "всего", "сумма", "σ", "which", "в т", "av", "mea", "medi", "min", "max",
    "count", "ср", "медиа", "мин", "макс", "кол",
)  # fmt: skip
_PIVOT_FIELD = re.compile(r"^\s*(sum of|сумма по полю|sum -|сумма -) ", re.IGNORECASE)
_NAME_OF = {"/", "name", "наименование", "название"}
_UNITS = re.compile(r"units?|uom|currency|едизм\w*|единиц[аы](измерения)?|валюта")
_SERIALS = re.compile(r"(no|n|nr)?(п/?п)?|id|code|номер|код|артикул")


@dataclass(frozen=True)
class Label:
    column: Column
    unit: Stated | None  # None if what follows the name is no unit that we know
    unit_text: str = ""
    by_alias: bool = False

    @property
    def states_size(self) -> bool:
        """Whether it is settled that the figures are, or are not, in thousands. "Per m³" does not say."""
        unit, own = self.unit, self.column.unit.measure
        if unit is None or unit.scale != 1:
            return True
        return unit.measure is not None and (own is not Measure.MONEY or unit.measure not in COUNTED[1:])

    def takes(self, unit: Stated) -> bool:
        """Whether a unit that is given for a whole table could be meant for this column."""
        own = self.column.unit.measure
        if self.states_size or not (own in COUNTED or self.column.unit == Unit(Measure.ANY)):
            return False
        if own is Measure.ANY or unit.measure in (None, own):
            return True
        return own is not Measure.MONEY and unit.measure in (*LOADS, Measure.VOLUME)

    def given(self, unit: Stated | None, text: str) -> Label:
        """With a unit from elsewhere, keeping its own "per"."""
        merged = unit and self.unit and replace(unit, per=unit.per + self.unit.per)
        return replace(self, unit=merged, unit_text=text)


@lru_cache(maxsize=1024)
def _spellings(texts: tuple[str, ...]) -> dict[tuple[str, ...], bool]:
    """The words of each spelling of a name, and whether it is only an alias."""
    return {words(text): place > 1 for place, text in reversed(list(enumerate(texts)))}


@lru_cache(maxsize=1024)
def _clues(texts: tuple[str, ...]) -> set[str]:
    """A text that spells a name has one of these in it, which rules most columns out at once."""
    return {clue for name in _spellings(texts) for clue in ("".join(name), *map(stem, name[:1]))}


def _takes_unit(column: Column) -> bool:
    return column.numeric and column.unit.measure is not Measure.WEEK


def match_label(text: str, columns: Iterable[Column]) -> Label | None:
    """The column whose name is in the text, in any order of words, with nothing else but a unit."""
    if len(text) > _LONGEST_LABEL or not any(map(str.isalpha, text)):
        return None
    text = _PIVOT_FIELD.sub("", text)
    found = words(text)
    clues = {"".join(found), *map(stem, found)}
    possible = (column for column in columns if not clues.isdisjoint(_clues(column.name.spellings)))
    ranked = [candidate for column in possible for candidate in _candidates(text, column)]
    return max(ranked, key=lambda candidate: candidate[0])[1] if ranked else None


def _candidates(text: str, column: Column) -> Iterator[tuple[tuple[bool, bool, int], Label]]:
    """Each way to read the text as this column's name, after its rank."""
    found, spellings = words(text), _spellings(column.name.spellings)
    for name, by_alias in spellings.items():
        rest = [] if "".join(name) == "".join(found) else _without(found, name)
        if rest is None:
            continue
        if tuple(word for word in rest if word != "/") in spellings:  # "Price / Цена"
            rest = []
        by_alias |= not set(name) <= set(found) and "".join(name) != "".join(found)
        if column.kind is Kind.NAME and rest and set(rest) <= _NAME_OF:  # "Наименование продукции"
            rest, by_alias = [], True
        head = head_of(text)
        unit = parse_unit(rest) if _takes_unit(column) or not rest else None
        if unit is not None or sorted(words(head)) == sorted(name):
            aside = tidy(text[len(head) :]).strip(" ,()[]") or " ".join(rest)
            label = Label(column, unit if _takes_unit(column) else Stated(), aside, by_alias)
            yield (unit is not None, found[: len(name)] == name, len(name)), label


def _without(found: tuple[str, ...], name: tuple[str, ...]) -> list[str] | None:
    rest = list(found)
    for word in name:
        forms = [word] if word in rest else [form for form in rest if stem(form) == stem(word)]
        if not forms:
            return None
        rest.remove(forms[0])
    return rest


def match_item(text: str, names: NameIndex, column: Column) -> tuple[str, Label] | None:
    """The product or timber that heads a column, perhaps with a unit after it."""
    text = tidy(text)
    if (place := names.find(text)) is not None:
        return names.names[place], Label(column, Stated())
    for gap in reversed(list(re.finditer(r"[ ,(\[]+", text[:_LONGEST_LABEL]))):
        place, aside = names.find(text[: gap.start()]), text[gap.end() :].rstrip(")]")
        if place is not None and (unit := parse_unit(words(aside))) not in (None, Stated()):
            return names.names[place], Label(column, unit, aside)
    return None


def head_of(text: str) -> str:
    """Up to a comma or a bracket."""
    return _ASIDE.split(text, maxsplit=1)[0]


def unit_after(text: str) -> str:
    """The unit that ends a header whose name we don't know."""
    found = words(text)
    tails = (found[start:] for start in range(1, len(found)))
    return next((" ".join(tail) for tail in tails if parse_unit(tail) not in (None, Stated())), "")


def names_statistic(value: object) -> bool:
    return isinstance(value, str) and _STATISTIC.fullmatch(unmixed(value)) is not None


def says_total(value: object) -> bool:
    """True of "Итого:", "Shanghai Total" and "Average", but also of a product named "Total Board"."""
    return isinstance(value, str) and bool(_SAYS_TOTAL.search(unmixed(value)) or names_statistic(value))


def saying_total(values: Iterable[object]) -> set[object]:
    """Those that say total. Most columns have none, which one look at them all shows."""
    texts = {value for value in set(values) if isinstance(value, str)}
    joined = unmixed(" ".join(texts))
    return set(filter(says_total, texts)) if any(stem in joined for stem in _TOTAL_STEMS) else set()


def is_surely_total(text: str) -> bool:
    return _SURELY_TOTAL.match(unmixed(text)) is not None or names_statistic(text)


def heads_units(text: str) -> bool:
    return _UNITS.fullmatch(squeezed(text)) is not None


def heads_serials(text: str) -> bool:
    return bool(text) and _SERIALS.fullmatch(squeezed(text)) is not None
