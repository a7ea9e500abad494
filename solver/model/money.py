"""The lines of money. Profit, cash, the export, the pages and Compare all follow this one list."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum

import numpy as np

from solver.language import Message, msg
from solver.model.case import FRACTION_TOLERANCE, Case, Floats, PayOn
from solver.model.demand import unit_revenue
from solver.model.plan import Plan

YEAR = 365


class Line(Enum):
    """The sign with which a line's amounts count in cash, its label, and a shorter one for a chart."""

    REVENUE = 1, msg("Revenue")
    TIMBER = -1, msg("Timber cost"), msg("Timber")
    PRODUCTION = -1, msg("Production cost"), msg("Production")
    HOLDING = -1, msg("Holding cost"), msg("Holding")
    TRANSPORT = -1, msg("Transport cost"), msg("Transport")
    FIXED = -1, msg("Fixed cost"), msg("Fixed")
    PENALTY = -1, msg("Penalties")
    INTEREST = -1, msg("Interest")
    PAYMENTS = 1, msg("Other payments")

    def __init__(self, sign: int, label: Message, short_label: Message | None = None) -> None:
        self.sign, self.label, self.short_label = sign, label, short_label or label

    @property
    def in_profit(self) -> bool:
        return self is not Line.PAYMENTS


@dataclass(frozen=True, eq=False)
class Money:
    booked: Floats  # [d] as it is earned or incurred
    paid: Floats  # [d] as it moves

    @staticmethod
    def at_once(amounts: Floats) -> Money:
        return Money(amounts, amounts)


def wagons_needed(case: Case, route_units: Floats) -> Floats:
    """[e, w] 0 on a route without wagons."""
    return np.ceil(np.maximum(route_units - FRACTION_TOLERANCE, 0.0) / case.network.wagon_size)


def route_costs(case: Case, route_units: Floats) -> Floats:
    """[e, w]"""
    network = case.network
    used = route_units > FRACTION_TOLERANCE
    wagons = network.wagon_cost * wagons_needed(case, route_units)
    return network.weekly_cost * used + network.unit_cost * route_units + wagons


def invoices(case: Case, plan: Plan) -> Floats:
    """[j, w] what each retailer is billed for a week's sales and deliveries."""
    billed = np.einsum("jkw,kw->jw", plan.sales, case.horizon.week_mean(plan.prices))
    np.add.at(billed, case.orders.retailer, case.orders.price[:, None] * plan.deliveries)
    return billed


def product_revenue(case: Case, plan: Plan) -> Floats:
    """[k] from sales, deliveries and the gate together."""
    if case.pay_on is PayOn.OUTPUT:
        return (unit_revenue(case, plan.prices) * plan.runs).sum(axis=1)
    revenue = (plan.sales.sum(axis=0) * case.horizon.week_mean(plan.prices)).sum(axis=1)
    np.add.at(revenue, case.orders.product, case.orders.price * plan.deliveries.sum(axis=1))
    return revenue + np.nan_to_num(case.products.gate_price) * plan.gate_sales.sum(axis=1)


def money_lines(case: Case, plan: Plan, route_cost: Floats, product_stock: Floats) -> dict[Line, Money]:
    """The lines that this case uses, in the order of `Line`."""
    horizon, orders = case.horizon, case.orders
    fine, short = orders.fine(horizon), np.maximum(orders.quantity - plan.deliveries.sum(axis=1), 0.0)
    spent = {
        Line.TIMBER: _by_day(case, case.lots.day, case.lots.price * plan.purchases),
        Line.PRODUCTION: case.run_cost @ plan.runs,
        Line.TRANSPORT: _by_day(case, horizon.last_day, route_cost.sum(axis=0)),
        Line.FIXED: np.full(horizon.days, float(case.fixed_cost)),
    }
    if case.products.holding_cost[case.products.max_stock > 0].any():
        spent[Line.HOLDING] = _by_day(case, horizon.last_day, case.products.holding_cost @ product_stock)
    if fine.any():
        spent[Line.PENALTY] = _by_day(case, horizon.last_day[orders.due_week(horizon)], fine * short)
    lines = {Line.REVENUE: _revenue(case, plan)} | {line: Money.at_once(each) for line, each in spent.items()}
    if case.payments.any():
        lines[Line.PAYMENTS] = Money(np.zeros(horizon.days), case.payments)
    if case.interest_rate:
        lines[Line.INTEREST] = Money.at_once(_interest(case, net_paid(lines)))
    return {line: lines[line] for line in Line if line in lines}


def net_paid(lines: dict[Line, Money]) -> Floats:
    """[d] the change in cash."""
    return np.sum([line.sign * money.paid for line, money in lines.items()], axis=0)


def net_booked(lines: dict[Line, Money]) -> Floats:
    """[d] the profit."""
    return np.sum([line.sign * money.booked for line, money in lines.items()], axis=0)


def _revenue(case: Case, plan: Plan) -> Money:
    if case.pay_on is PayOn.OUTPUT:
        return Money.at_once((unit_revenue(case, plan.prices) * plan.runs).sum(axis=0))
    week_end, billed = case.horizon.last_day, invoices(case, plan)
    gate = _by_day(case, week_end, np.nan_to_num(case.products.gate_price) @ plan.gate_sales)
    return Money(
        booked=gate + _by_day(case, week_end, billed.sum(axis=0)),
        paid=gate + _by_day(case, week_end + case.payment_days[:, None], billed),
    )


def _interest(case: Case, moved: Floats) -> Floats:
    interest, cash = np.zeros(len(moved)), case.opening_cash
    for day, amount in enumerate(moved.tolist()):
        interest[day] = case.interest_rate / YEAR * max(-cash, 0.0)
        cash += amount - interest[day]
    return interest


def _by_day(case: Case, days: np.ndarray, amounts: Floats) -> Floats:
    """[d] What falls after the horizon is left out."""
    count = case.horizon.days
    return np.bincount(days.ravel(), amounts.ravel(), count)[:count].astype(float)
