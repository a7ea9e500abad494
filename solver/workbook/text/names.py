"""Matching names the way a person would: whatever the case, the spacing or the dots on ё."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache

from solver.language import Message, msg

# Soft hyphens, joiners, marks of direction and the like, which pasted text brings along.
_INVISIBLE = re.compile(
    "[\u00ad\u034f\u061c\u180e\u200b-\u200f\u202a-\u202e\u2060-\u206f\ufe00-\ufe0f\ufeff]"
)
_SAME_SIGNS = str.maketrans("ё‐‑–—−«»“”„’", 'е-----"""""\'')
_CYRILLIC_TWINS, _LATIN_TWINS = "авекмнорстух", "abekmhopctyx"
_TO_LATIN = str.maketrans(_CYRILLIC_TWINS + "×*", _LATIN_TWINS + "xx")
_TO_CYRILLIC = str.maketrans(_LATIN_TWINS, _CYRILLIC_TWINS)
_LATIN, _CYRILLIC = re.compile("[a-z]"), re.compile("[а-я]")
_MIXED = re.compile("[a-z][а-я]|[а-я][a-z]")
_WORD = re.compile(r"[^\W_]+|[%/$€£¥₽₸°∞+]")
_NUMBER = re.compile(r"\d{1,15}([.,]\d+)?")
_SHORT_FORMS = {
    **dict.fromkeys(("minimum", "minimal"), "min"),
    **dict.fromkeys(("maximum", "maximal"), "max"),
    **{f"минимальн{ending}": "мин" for ending in ("ая", "ое", "ые", "ый", "о")},
    **{f"максимальн{ending}": "макс" for ending in ("ая", "ое", "ые", "ый", "о")},
    "минимум": "мин",
    "максимум": "макс",
    "costs": "cost",
}
_ENDING = re.compile(r"(?<=[а-я]{3})(?:[аяи]ми|[ое]в|[иеоы]й|[аи]я|и[ие]|[оы]е|[аяыиуюеоь])$")
_CLOSE_ENOUGH = 0.72
_MOST_COMPARED = 2_000


def tidy(text: str) -> str:
    """Text without stray spaces, line breaks and invisible marks."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", _INVISIBLE.sub("", text))
    return " ".join(text.split())


def fold(text: str) -> str:
    """What is compared when two of the user's own names are matched."""
    text = tidy(text).casefold()
    return text if text.isascii() else text.translate(_SAME_SIGNS)


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """What is compared when a header is matched: punctuation is dropped too, and m³ is m3."""
    found = (_in_one_alphabet(word, text) for word in _as_typed(text))
    return tuple(_SHORT_FORMS.get(word, word) for word in found)


def mixes_alphabets(text: str) -> bool:
    """Whether a Latin letter stands for its Cyrillic twin in some word, or the other way round."""
    return any(_in_one_alphabet(word, text) != word for word in _as_typed(text))


def unmixed(text: str) -> str:
    """In lower case, with each word in one alphabet."""
    text = text.lower()
    return _WORD.sub(lambda word: _in_one_alphabet(word[0], text), text) if _MIXED.search(text) else text


def _as_typed(text: str) -> list[str]:
    return _WORD.findall(fold(unicodedata.normalize("NFKC", text)))


def _in_one_alphabet(word: str, text: str) -> str:
    if text.isascii():
        return word
    if word in ("b", "c") and not _LATIN.search(text.lower().replace(word, "", 1)):  # "B пути", "C даты"
        return word.translate(_TO_CYRILLIC)
    latin, cyrillic = len(_LATIN.findall(word)), len(_CYRILLIC.findall(word))
    if not (latin and cyrillic):
        return word
    ways = [word.translate(_TO_CYRILLIC), word.translate(_TO_LATIN)][:: 1 if cyrillic >= latin else -1]
    return next((way for way in ways if not (_LATIN.search(way) and _CYRILLIC.search(way))), word)


@lru_cache(maxsize=4096)
def stem(word: str) -> str:
    """A Russian word without the ending of its case and number."""
    return _ENDING.sub("", word)


def squeezed(text: str) -> str:
    """The words run together, so that "InTransit" and "in_transit" are "In transit"."""
    return "".join(words(text))


def closest(text: str, known: Mapping[str, str], cutoff: float = _CLOSE_ENOUGH) -> str | None:
    """The value of the spelling in `known` that `text` is most likely a slip for."""
    if len(known) > _MOST_COMPARED:
        return None
    plain = {squeezed(spelling).translate(_TO_LATIN): meant for spelling, meant in known.items()}
    typed = squeezed(text[:100]).translate(_TO_LATIN)
    if matches := difflib.get_close_matches(typed, plain, cutoff=cutoff):
        return plain[max(matches, key=lambda match: _likeness(typed, match))]
    begun = {
        meant
        for spelling, meant in plain.items()
        if min(len(typed), len(spelling)) >= 4 and (typed.startswith(spelling) or spelling.startswith(typed))
    }
    return begun.pop() if len(begun) == 1 else None


def _likeness(typed: str, spelling: str) -> tuple[float, bool]:
    """People seldom get the first letter wrong."""
    return difflib.SequenceMatcher(None, typed, spelling).ratio(), typed[:1] == spelling[:1]


def with_suggestion(message: Message, likely: str | None) -> Message:
    if likely is None:
        return message
    return msg('{message} Did you mean "{likely}"?', message=message, likely=likely)


class NameIndex:
    """Finds a name in a list. Of two alike, it finds the first.

    Latin and Cyrillic twins, as in 50x150, are told apart only where the list has both names.
    """

    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(names)
        self._places = {fold(name): place for place, name in reversed(list(enumerate(self.names)))}

    @cached_property
    def _twins(self) -> dict[str, int | None]:
        twins: dict[str, int | None] = {}
        for name, place in self._places.items():
            latin = name.translate(_TO_LATIN)
            twins[latin] = None if latin in twins else place
        return twins

    def find(self, text: str) -> int | None:
        place = self._places.get(folded := fold(text))
        if place is None:
            place = self._twins.get(folded.translate(_TO_LATIN))
        if place is None and _NUMBER.fullmatch(text):
            # Excel turns the code 007 into the number 7, and 1,5 into 1.5.
            same = [p for name, p in self._places.items() if _as_number(name) == _as_number(text)]
            return same[0] if len(same) == 1 else None
        return place

    def suggest(self, text: str) -> str | None:
        return closest(text, {name: name for name in self.names})


def _as_number(text: str) -> float | None:
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None
