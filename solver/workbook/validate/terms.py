"""The settings whose meaning or default depends on more than their own cell."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from solver.language import msg
from solver.model.case import WEEK, Case, PayOn, Recipes, RevenueAt
from solver.model.features import Feature, features, listing
from solver.workbook.findings import Severity
from solver.workbook.formats.cells import quoted
from solver.workbook.schema.common import NONE
from solver.workbook.schema.settings import WEEKDAYS
from solver.workbook.text.names import fold
from solver.workbook.text.units import ROUBLE, currencies_in
from solver.workbook.validate.context import Context

_ON_SHIPMENT = (
    Feature.RECIPES, Feature.PRODUCT_STOCK, Feature.GATE_SALES, Feature.ORDERS, Feature.PAYMENT_DAYS,
)  # fmt: skip


def read_days_off(context: Context) -> tuple[int, ...]:
    """Weekdays from Monday = 0. "Fri-Sun" is three of them."""
    text, days = fold(context.settings["days_off"] or ""), set[int]()
    if text in NONE.spellings:
        return ()
    for part in re.split(r"[\s,;/&+]+", re.sub(r"\s*-\s*", "-", re.sub(r"\b(and|и)\b|\.", " ", text))):
        ends = [_weekday(word) for word in part.split("-") if word]
        if -1 in ends:
            message = msg(
                '"{word}" is not a day of the week. Type names such as Saturday, Sunday, with commas '
                "between. Single dates belong on the Calendar sheet.",
                word=quoted(part),
            )
            context.say(Severity.ERROR, "days_off", message)
            return ()
        if ends:
            days.update((ends[0] + step) % WEEK for step in range((ends[-1] - ends[0]) % WEEK + 1))
    return tuple(sorted(days))


def _weekday(word: str) -> int:
    word = word[:-1] if len(word) > 4 else word  # "Sundays", "субботы"
    begun = [any(fold(text).startswith(word) for text in name.spellings) for name in WEEKDAYS]
    return begun.index(True) if begun.count(True) == 1 else -1


def read_currency(context: Context) -> str:
    """Empty for roubles, which each language then names in its own way."""
    label: str = context.settings["currency"] or ""
    return "" if currencies_in(label) == {ROUBLE} else label


def read_whole_units(context: Context, recipes: Recipes) -> bool:
    amounts = np.append(recipes.gives, recipes.uses)
    said: bool | None = context.settings["whole_units"]
    return bool(np.allclose(amounts, amounts.round(), rtol=0, atol=1e-9)) if said is None else said


def with_payment_terms(context: Context, case: Case) -> Case:
    """Once a unit may be made in one week and sold in another, only a shipment can be paid for."""
    needing = tuple(feature for feature in features(case) if feature in _ON_SHIPMENT)
    pay_on = PayOn(context.settings["pay_on"] or (PayOn.SHIPMENT if needing else PayOn.OUTPUT))
    if needing and pay_on is PayOn.OUTPUT:
        message = msg(
            "Customers can't pay on output in a workbook with {features}. "
            "Choose shipment, or clear the cell.",
            features=listing(needing),
        )
        context.say(Severity.ERROR, "pay_on", message)
    if case.revenue_at is RevenueAt.DAY_PRICE and (needing or pay_on is PayOn.SHIPMENT):
        message = msg(
            "Goods are shipped by the week, so there is no day price in a workbook with {features}. "
            "Choose week price, or clear the cell.",
            features=listing(needing or (Feature.PAY_ON_SHIPMENT,)),
        )
        context.say(Severity.ERROR, "revenue_at", message)
    return replace(case, pay_on=pay_on)
