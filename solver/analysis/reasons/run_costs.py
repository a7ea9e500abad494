"""What a run gives and takes, valued at one consistent set of duals."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from solver.analysis.reasons.relaxation import Relaxation
from solver.model.case import Floats, Ints
from solver.model.run import Result
from solver.planning.program import Solution


@dataclass(frozen=True, eq=False)
class RunCosts:
    """In money of the day of the run, which is worth more than profit while cash is tight."""

    product: Floats  # [k, d] a unit at the mill; where customers pay on output, apart from its price
    timber: Floats  # [r, d] all that a run takes
    capacity: Floats  # [1 + m, r, d] its share of the daily capacity, then of each machine

    @classmethod
    def at(cls, base: Relaxation, solution: Solution) -> RunCosts:
        case, rows, duals = base.formulation.case, base.formulation.rows, solution.duals
        runs, money = base.formulation.columns.runs, 1 + base.cash_duals(solution)

        def charged(block: Ints) -> Floats:
            only = np.zeros_like(duals)
            only[block] = duals[block]
            return base.program.charge(only)[runs] / money

        # A unit is on hand from the day it is made to the end of that week.
        product = -duals[rows.product_balance][:, case.horizon.week_of_day]
        for day, week in enumerate(case.horizon.week_of_day):
            on_hand = rows.product_on_hand[:, day : case.horizon.last_day[week] + 1]
            product[case.recipes.uses.any(axis=1), day] -= duals[on_hand].sum(axis=1)
        capacity = np.array([charged(block) for block in (rows.daily_capacity, *rows.machines)])
        return cls(product / money, charged(rows.stock_balance), capacity)


def usual_timber_cost(result: Result) -> Floats:
    """[r, d] of a run, at the mean price that the plan pays, else the mean on offer, else nothing."""
    return np.einsum("lrd,l->rd", result.case.norms, _usual_timber_price(result))


def _usual_timber_price(result: Result) -> Floats:
    lots, timbers = result.case.lots, len(result.case.timber.names)
    price = np.zeros(timbers)
    for volume in (lots.volume, result.plan.purchases):
        total = np.bincount(lots.timber, volume, timbers)
        np.divide(np.bincount(lots.timber, volume * lots.price, timbers), total, out=price, where=total > 0)
    return price
