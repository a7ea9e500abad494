"""A case as the diagnosis sees it: at current prices, with some rules left out, and safe rounding."""

from __future__ import annotations

import math
from collections.abc import Collection

import numpy as np

from solver.model.case import Case
from solver.model.replay import Rule
from solver.planning.formulation import Formulation, formulate
from solver.planning.program import Program
from solver.pricing.paths import current_prices


def at_current_prices(case: Case) -> Formulation:
    return formulate(case, current_prices(case))


def without(formulation: Formulation, rules: Collection[Rule]) -> Program:
    """The programme with the warehouse rule, the cash rule or both left out."""
    program = formulation.program
    if Rule.WAREHOUSE in rules:
        program = program.rows_bounded(formulation.rows.warehouse, -np.inf, np.inf)
    if Rule.CASH in rules:
        program = program.rows_bounded(formulation.rows.cash_balance, -np.inf, np.inf)
    return program


def money_per_m3(case: Case) -> float:
    """Roughly the most that a m³ can earn or cost."""
    norms = case.norms.sum(axis=0).max(axis=1)
    earned = case.products.current_price / np.where(norms > 0, norms, np.inf)
    return float(max(earned.max(), case.lots.price.max(initial=1.0)))


def rounded_up(value: float, decimals: int = 0) -> float:
    """Up, but not on the solver's noise alone."""
    return math.ceil(value * 10**decimals - 1e-5) / 10**decimals + 0.0


def rounded_down(value: float, decimals: int = 0) -> float:
    return -rounded_up(-value, decimals) + 0.0
