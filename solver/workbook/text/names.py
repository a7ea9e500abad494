"""Matching names the way a person would: whatever the case, the spacing or the dots on ё."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache

from solver.language import Message, msg

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff"))
_SAME_SIGNS = str.maketrans("ё‐‑–—−«»“”„’", 'е-----"""""\'')
_LOOKALIKES = str.maketrans("авекмнорстух", "abekmhopctyx")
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
        text = unicodedata.normalize("NFC", text.translate(_INVISIBLE))
    return " ".join(text.split())


def fold(text: str) -> str:
    """What is compared when two of the user's own names are matched."""
    text = tidy(text).casefold()
    return text if text.isascii() else text.translate(_SAME_SIGNS)


@lru_cache(maxsize=4096)
def words(text: str) -> tuple[str, ...]:
    """What is compared when a header is matched: punctuation is dropped too, and m³ is m3."""
    found = _WORD.findall(fold(unicodedata.normalize("NFKC", text)))
    return tuple(_SHORT_FORMS.get(word, word) for word in found)


@lru_cache(maxsize=4096)
def stem(word: str) -> str:
    """A Russian word without the ending of its case and number."""
    return _ENDING.sub("", word)


def squeezed(text: str) -> str:
    """The words run together, so that "InTransit" and "in_transit" are "In transit"."""
    return "".join(words(text))


def closest(text: str, known: Mapping[str, str]) -> str | None:
    """The value of the spelling in `known` that `text` is most likely a slip for."""
    if len(known) > _MOST_COMPARED:
        return None
    plain = {squeezed(spelling).translate(_LOOKALIKES): meant for spelling, meant in known.items()}
    typed = squeezed(text[:100]).translate(_LOOKALIKES)
    if matches := difflib.get_close_matches(typed, plain, cutoff=_CLOSE_ENOUGH):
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
    """Finds a name in a list. Of two alike, it finds the first."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(names)
        self._places = {fold(name): place for place, name in reversed(list(enumerate(self.names)))}

    def find(self, text: str) -> int | None:
        place = self._places.get(fold(text))
        if place is None and _NUMBER.fullmatch(text):
            # Excel turns the code 007 into the number 7, and 1,5 into 1.5.
            same = [p for name, p in self._places.items() if _as_number(name) == _as_number(text)]
            return same[0] if len(same) == 1 else None
        return place

    def suggest(self, text: str) -> str | None:
        return closest(text, {name: name for name in self.names})


def _as_number(text: str) -> float | None:
    return float(text.replace(",", ".")) if _NUMBER.fullmatch(text) else None
