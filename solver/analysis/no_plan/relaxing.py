"""A case as the diagnosis sees it: at current prices, with some rules left out, and safe rounding."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Collection
from dataclasses import replace

import numpy as np

from solver.language import Message, msg
from solver.model.case import Case, Flags
from solver.model.replay import Rule
from solver.planning.cbc import solve_lp
from solver.planning.formulation import Formulation, formulate
from solver.planning.program import Program
from solver.pricing.paths import current_prices

NOISE = 1e-6
PRECISION = 0.05  # m³ or units: how closely a least change is searched for


def at_current_prices(case: Case) -> Formulation:
    return formulate(case, current_prices(case))


def without(formulation: Formulation, rules: Collection[Rule]) -> Program:
    """The programme with these of its limits left out."""
    case, program, columns, rows = (
        formulation.case,
        formulation.program,
        formulation.columns,
        formulation.rows,
    )
    if Rule.ORDERS in rules:
        program = program.bounded(columns.short, 0.0, case.orders.quantity)
    if Rule.CLOSING_STOCK in rules:
        program = program.bounded(columns.stock, case.timber.safety_stock[:, None], np.inf)
        program = program.bounded(columns.product_stock, 0.0, program.upper[columns.product_stock])
    if Rule.PRODUCT_STOCK in rules:
        program = program.bounded(columns.product_stock, program.lower[columns.product_stock], np.inf)
    if Rule.WAREHOUSE in rules:
        program = program.rows_bounded(rows.warehouse, -np.inf, np.inf)
    if Rule.CASH in rules:
        program = program.rows_bounded(rows.cash_balance, -np.inf, np.inf)
    return program


def fits(program: Program) -> bool:
    # With no objective a large programme is decided fifty times sooner.
    return solve_lp(replace(program, gain=np.zeros_like(program.gain))).found


def first_break(broken: Flags, until: Callable[[int], Program]) -> tuple[int, bool]:
    """The first period that no plan gets through, and whether only whole numbers stand in the way.

    `broken` are the periods in which one plan breaks the rule, and `until` holds the rule up to a period.
    The answer is usually at or soon after that plan's first, so the search gallops from there.
    """
    first = low = int(broken.argmax())
    last, step = len(broken) - 1, 1
    while fits(until(high := min(low + step - 1, last))):
        if high == last:
            return first, True
        low, step = high + 1, step * 4
    return low + bisect_left(range(low, high), True, key=lambda period: not fits(until(period))), False


def amount_of(case: Case, product: int | None, amount: float) -> Message:
    """With the product's unit, if it has one; None is timber."""
    unit, amount = msg("m³") if product is None else case.products.units[product], round(float(amount), 3)
    return (
        msg("{amount:,.12g} {unit}", amount=amount, unit=unit) if unit else msg("{units:,.12g}", units=amount)
    )


def rounded_up(value: float, decimals: int = 0) -> float:
    """Up, but not on the solver's noise alone."""
    return math.ceil(value * 10**decimals - 1e-5) / 10**decimals + 0.0


def rounded_down(value: float, decimals: int = 0) -> float:
    return -rounded_up(-value, decimals) + 0.0
