"""How one draw ends, and the rules that it may break."""

from __future__ import annotations

from dataclasses import dataclass, field
from enum import Enum

import numpy as np

from solver.analysis.commitments import locked_runs
from solver.language import Message, msg
from solver.model.case import Case, Floats
from solver.model.replay import CASH_TOLERANCE
from solver.planning.formulation import Formulation

_NOISE = 0.005  # the solver's, and the replay's tolerance


class Breach(Enum):
    """Worst first. Each has a title, and the unit in which a draw measures it."""

    CASH = msg("Cash gap"), msg("money")
    STOPPAGE = msg("Stoppage for want of timber"), msg("days")
    OVERFLOW = msg("Warehouse overflow"), msg("m³")
    STORE = msg("Store overflow"), msg("units")
    ORDERS = msg("Missed orders"), msg("units")
    LOCKS = msg("Locked output missed"), msg("units")
    CLOSING = msg("Closing stock missed"), msg("% of it")
    SAFETY = msg("Safety stock used"), msg("m³")

    def __init__(self, title: Message, unit: Message) -> None:
        self.title, self.unit = title, unit

    def __reduce_ex__(self, _: object) -> tuple[object, ...]:
        return getattr, (Breach, self.name)

    def told(self, most: float) -> Message:
        """What follows "In 5% of draws"."""
        return {
            Breach.CASH: msg("cash runs out, by up to {most:,.0f}", most=most),
            Breach.STOPPAGE: msg(
                "the mill stops for want of timber, on up to {most:,.0f} {most:day|days}", most=most
            ),
            Breach.OVERFLOW: msg("the warehouse overflows, by up to {most:,.1f} m³", most=most),
            Breach.STORE: msg("a product's store overflows, by up to {most:,.1f} units", most=most),
            Breach.ORDERS: msg(
                "orders that must be delivered fall short, by up to {most:,.1f} units", most=most
            ),
            Breach.LOCKS: msg("some locked output can't be made or sold, up to {most:,.1f} units", most=most),
            Breach.CLOSING: msg("a closing stock is missed, by up to {most:,.0f}%", most=most),
            Breach.SAFETY: msg("the safety stock is drawn on, by up to {most:,.1f} m³", most=most),
        }[self]


@dataclass(frozen=True, eq=False)
class Draw:
    profit: float
    cash: Floats  # [d] closing
    fixed_cost: float  # per day
    late: float  # m³ that came late
    made: float  # units
    breaches: dict[Breach, float]  # each at its worst; 0 if the rule holds
    safety_used: Floats  # [l] m³ at most
    safety_needed: Floats = field(default_factory=lambda: np.zeros(0))  # [l] m³ to be spared the stoppages


def outcome(
    entered: Case, planned_runs: Floats, true: Formulation, values: Floats, stoppages: int = 0
) -> Draw:
    """What these values of its columns come to in the `true` future."""
    case, columns = true.case, true.columns
    runs, stock, store = values[columns.runs], values[columns.stock], values[columns.product_stock]
    cash, bought = values[columns.cash] * true.cash_unit, values[columns.bought] * true.lot_unit
    late = bought[case.lots.arrival > entered.lots.arrival].sum() + sum(
        due.volume for due, came in zip(entered.consignments, case.consignments, strict=True) if came != due
    )
    closing = np.append(stock[:, case.horizon.days - 1], store[:, -1])
    wanted = np.append(case.timber.closing_stock, case.products.closing_stock[: len(store)])
    gaps, dips = -cash - case.credit_limit, np.maximum(case.timber.safety_stock - stock.min(axis=1), 0.0)
    excesses = {
        Breach.CASH: gaps[gaps > CASH_TOLERANCE],
        Breach.STOPPAGE: stoppages,
        Breach.OVERFLOW: stock.sum(axis=0) - case.warehouse_capacity,
        Breach.STORE: store - case.products.max_stock[: len(store), None],
        Breach.ORDERS: values[columns.short][case.orders.binding(case.horizon)].sum(),
        Breach.LOCKS: (planned_runs - runs)[locked_runs(entered)].sum(),
        Breach.CLOSING: np.round(100 - 100 * closing[wanted > 0] / wanted[wanted > 0]),
        Breach.SAFETY: dips,
    }
    worst = {each: round(float(np.max(over, initial=0.0)), 3) for each, over in excesses.items()}
    breaches = {each: most if most > _NOISE else 0.0 for each, most in worst.items()}
    made = float((case.recipes.output @ runs).sum())
    return Draw(true.program.objective(values), cash, case.fixed_cost, float(late), made, breaches, dips)
