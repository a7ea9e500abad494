"""How a plan changes the mill's stocks. Profit counts no stock, so running one down flatters it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.model.accounts import Accounts
from solver.model.case import Case


@dataclass(frozen=True)
class StockChange:
    name: str
    unit: str | None  # the product's label; None for timber, which is in m³
    opening: float
    closing: float
    unit_value: float  # timber: the mean price on offer; a product: its current price, else its gate price

    @property
    def value(self) -> float:
        return (self.closing - self.opening) * self.unit_value


def stock_changes(case: Case, accounts: Accounts) -> list[StockChange]:
    """Each timber, and each product that can be kept."""
    timber, products, lots = case.timber, case.products, case.lots
    offered = np.bincount(lots.timber, lots.volume, len(timber.names))
    cost = np.bincount(lots.timber, lots.volume * lots.price, len(timber.names)) / np.maximum(offered, 1e-9)
    price = np.where(products.priced, products.current_price, np.nan_to_num(products.gate_price))
    yard, store = accounts.stock[:, case.horizon.days - 1], accounts.product_stock[:, -1]
    return [
        StockChange(name, None, timber.opening_stock[at], yard[at], cost[at])
        for at, name in enumerate(timber.names)
    ] + [
        StockChange(name, products.units[k], products.opening_stock[k], store[k], price[k])
        for k, name in enumerate(products.names)
        if products.max_stock[k] or products.opening_stock[k]
    ]
