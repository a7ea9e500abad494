"""What an analysis of a plan takes as agreed, and the scale of its money."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.model.case import FRACTION_TOLERANCE, Case, Flags, Floats, LockKind
from solver.model.plan import Plan
from solver.model.run import Result

_STAGES = 3  # of recipes that work one another's output, as far as a rough worth follows them


@dataclass(frozen=True, eq=False)
class Commitments:
    """All that a worker needs of a result, whose scenarios would be slow to send."""

    case: Case
    plan: Plan
    opened: Flags  # [e, w]

    @classmethod
    def of(cls, result: Result) -> Commitments:
        return cls(result.case, result.plan, result.accounts.route_units > FRACTION_TOLERANCE)


def locked_runs(case: Case) -> Flags:  # [r, d]
    locked = np.zeros(case.norms.shape[1:], dtype=bool)
    for lock in case.locks:
        if lock.kind is LockKind.PRODUCTION:
            locked[lock.item, lock.day] = True
    return locked


def locked_lots(case: Case) -> Flags:  # [i]
    locked = np.zeros(len(case.lots.names), dtype=bool)
    locked[[lock.item for lock in case.locks if lock.kind is LockKind.PURCHASE]] = True
    return locked


def money_per_unit(case: Case, prices: Floats) -> Floats:
    """[k, d] roughly the most that a unit can earn, sold or worked further, or cost to be rid of."""
    recipes, elsewhere = case.recipes, np.abs(np.nan_to_num(case.products.gate_price))
    np.maximum.at(elsewhere, case.orders.product, case.orders.price)
    for _ in range(_STAGES):
        per_run = recipes.gives.T @ np.maximum(prices.max(axis=1), elsewhere)
        elsewhere = np.maximum(elsewhere, most_per_unit(per_run, recipes.uses))
    return np.maximum(prices, elsewhere[:, None])


def most_per_unit(per_run: Floats, units: Floats) -> Floats:
    """[k] the most of `per_run` [r] that one unit stands for, in the runs that have `units` [k, r] of it."""
    return (per_run / np.where(units > 0, units, np.inf)).max(axis=1, initial=0.0)


def money_per_m3(case: Case, prices: Floats) -> float:
    """Roughly the most that a m³ can earn or cost."""
    timber = case.norms.sum(axis=0)
    earned = case.recipes.gives.T @ money_per_unit(case, prices) / np.where(timber > 0, timber, np.inf)
    return float(max(earned.max(initial=1.0), case.lots.price.max(initial=1.0)))
