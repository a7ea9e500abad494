"""Guesses which of our names an unknown sheet, column or setting was meant for."""

from __future__ import annotations

import re
from collections.abc import Iterable

from solver.workbook.extract.labels import head_of
from solver.workbook.schema.fields import Name
from solver.workbook.text.names import closest, squeezed, stem, words

_PLAINLY_A_SLIP = 0.85
# How the words that planners use for the same thing begin.
_KIN = {
    "Min price": r"floor|lowest|lower|нижн|наименьш",
    "Max price": r"ceiling|cap\b|highest|upper|верхн|потол|предельн|наибольш",
    "Unit cost": r"себестоим|cost|затрат|издерж|тариф|tariff|freight|фрахт",
    "Safety stock": r"safety|reserve|buffer|min\b|мин\b|резерв|неснижа|страхов",
    "Capacity": r"limit|лимит|throughput|пропуск|мощност",
    "Daily capacity": r"capacity|мощност|производительност",
    "Whole lot": r"whole|indivisible|all or nothing|целы|неделим",
    "Calendar": r"holiday|days off|downtime|shutdown|maintenance"
    r"|останов|ремонт|праздни|выходн|просто[ийя]|график работ",
    "Lots": r"lots?\b|auction|offer|лот(ы|ов)?\b|торги|бирж|аукцион",
    "In transit": r"transit|arrival|incoming|deliveries|поставки|поступлен|приход|прибыти",
}


def likely_name(text: str, names: Iterable[Name]) -> str | None:
    """A slip for a name, a longer way to say it, or another word for it; in the language that was typed."""
    known = {spelling: name for name in names for spelling in name.spellings}
    shown = {spelling: name.en if spelling.isascii() else name.ru for spelling, name in known.items()}
    stems = set(map(stem, words(text)))
    within = [s for s in known if len(words(s)) > 1 and set(map(stem, words(s))) <= stems]
    if within:
        return shown[max(within, key=len)]
    head, joined = head_of(text), " ".join(words(text))
    kin = [name for name in known.values() if name.en in _KIN and re.search(rf"\b({_KIN[name.en]})", joined)]
    if kin and not closest(head, shown, _PLAINLY_A_SLIP):
        return kin[0].en if head.isascii() else kin[0].ru
    return closest(text, shown) or (closest(head, shown) if squeezed(head) else None)
