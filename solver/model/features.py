"""The optional features of a mill, and which of them a case uses. What it doesn't use is never shown."""

from __future__ import annotations

from enum import Enum

import numpy as np

from solver.language import Message, msg
from solver.model.case import CENT, Case, PayOn, PriceList


class Feature(Enum):
    RECIPES = msg("recipes")
    MACHINES = msg("machines")
    DAYS_OFF = msg("days off")
    PRODUCT_STOCK = msg("product stock")
    CLOSING_TIMBER = msg("closing stock of timber")
    GATE_SALES = msg("gate sales")
    ORDERS = msg("orders")
    PAY_ON_SHIPMENT = msg("payment on shipment")
    PAYMENT_DAYS = msg("payment days")
    PAYMENTS = msg("dated payments")
    CREDIT = msg("credit")
    CASH_RESERVE = msg("a cash reserve")
    WAGONS = msg("wagons")
    PRICE_LIST = msg("a price list")
    PRICE_STEP = msg("price steps")
    FRACTIONS = msg("fractional units")
    EXPECTED_LOTS = msg("expected lots")

    @property
    def label(self) -> Message:
        return self.value


def features(case: Case) -> tuple[Feature, ...]:
    products = case.products
    used = {
        Feature.RECIPES: case.recipes.listed,
        Feature.MACHINES: case.recipes.hours.any(),
        Feature.DAYS_OFF: case.days_off,
        Feature.PRODUCT_STOCK: products.max_stock.any() or products.opening_stock.any(),
        Feature.CLOSING_TIMBER: case.timber.closing_stock.any(),
        Feature.GATE_SALES: products.at_gate.any(),
        Feature.ORDERS: case.orders.names,
        Feature.PAY_ON_SHIPMENT: case.pay_on is PayOn.SHIPMENT,
        Feature.PAYMENT_DAYS: case.payment_days.any(),
        Feature.PAYMENTS: case.payments.any(),
        Feature.CREDIT: case.credit_limit or case.interest_rate,
        Feature.CASH_RESERVE: case.cash_reserve,
        Feature.WAGONS: np.isfinite(case.network.wagon_size).any(),
        Feature.PRICE_LIST: case.price_list is not PriceList.DAILY,
        Feature.PRICE_STEP: (products.price_step[products.priced] != CENT).any(),
        Feature.FRACTIONS: not case.whole_units,
        Feature.EXPECTED_LOTS: case.lots.expected.any(),
    }
    return tuple(feature for feature in Feature if used[feature])


def listing(used: tuple[Feature, ...]) -> Message:
    """Their labels, with commas between."""
    first, *rest = used
    return msg("{first}, {rest}", first=first.label, rest=listing(tuple(rest))) if rest else first.label
