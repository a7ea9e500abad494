"""The mill's limits as one list, with how much of each a plan takes."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from solver.language import Message, msg
from solver.model.accounts import Accounts
from solver.model.case import Case, Floats, Ints


class LimitKind(Enum):
    WAREHOUSE = auto()
    DAILY_CAPACITY = auto()
    MACHINE = auto()
    STORE = auto()
    CREDIT = auto()


@dataclass(frozen=True, eq=False)
class Limit:
    kind: LimitKind
    item: int  # the machine, or the store's product; else 0
    title: Message | str
    days: Ints  # [period] the day on which each is measured
    used: Floats  # [period]
    capacity: Floats  # [period]

    @property
    def load(self) -> Floats:
        """[period] the share taken; nan where there is nothing to take, or no end to it."""
        counts = (self.capacity > 0) & np.isfinite(self.capacity)
        return np.divide(self.used, self.capacity, out=np.full(len(self.used), np.nan), where=counts)


def limits(case: Case, accounts: Accounts) -> list[Limit]:
    """Those that the case sets."""
    horizon, products = case.horizon, case.products
    days, stock_days = np.arange(horizon.days), np.arange(horizon.stock_days)
    yard, made = accounts.stock.sum(axis=0), accounts.production.sum(axis=0)
    debt, credit = np.maximum(-accounts.cash, 0.0), np.full(horizon.days, case.credit_limit)
    every = [
        Limit(LimitKind.WAREHOUSE, 0, msg("Warehouse"), stock_days, yard, case.warehouse_capacity),
        Limit(LimitKind.DAILY_CAPACITY, 0, msg("Daily capacity"), days, made, case.daily_capacity),
        *(
            Limit(LimitKind.MACHINE, m, name, days, accounts.machine_use[m], case.machines.capacity[m])
            for m, name in enumerate(case.machines.names)
        ),
        *(
            Limit(
                LimitKind.STORE, k, msg("Store of {product}", product=name), horizon.last_day,
                accounts.product_stock[k], np.full(horizon.weeks, products.max_stock[k]),
            )
            for k, name in enumerate(products.names)
        ),
        Limit(LimitKind.CREDIT, 0, msg("Credit limit"), days, debt, credit),
    ]  # fmt: skip
    return [limit for limit in every if np.isfinite(limit.load).any()]
