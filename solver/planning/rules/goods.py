"""The rules about making, keeping and delivering products."""

from __future__ import annotations

import numpy as np

from solver.model.case import WEEK, Case, Ints
from solver.planning.columns import Columns, delivery_slots, in_units
from solver.planning.program import Builder


def daily_capacity(builder: Builder, case: Case, columns: Columns) -> Ints:
    output, capacity = case.recipes.output, case.daily_capacity
    rows = builder.rows(case.horizon.days, upper=capacity if (output % 1).any() else in_units(case, capacity))
    builder.put(rows, columns.runs, output[:, None])
    return rows


def machines(builder: Builder, case: Case, columns: Columns) -> Ints:
    rows = builder.rows(case.machines.capacity.shape, upper=case.machines.capacity)
    machine, recipe = np.nonzero(case.recipes.hours)
    builder.put(rows[machine], columns.runs[recipe], case.recipes.hours[machine, recipe, None])
    return rows


def product_balance(builder: Builder, case: Case, columns: Columns) -> Ints:
    """What a week starts with and makes, less what it uses, sells, delivers and keeps, is nothing."""
    given = np.zeros(columns.sold.shape[1:])
    given[:, 0] = -case.products.opening_stock
    rows = builder.rows(given.shape, given, given)
    net = case.recipes.gives - case.recipes.uses
    product, recipe = np.nonzero(net)
    builder.put(rows[product][:, case.horizon.week_of_day], columns.runs[recipe], net[product, recipe, None])
    builder.put(rows, columns.sold, -1.0)
    if not case.made_is_sold:
        order, week = delivery_slots(case)
        builder.put(rows[case.orders.product[order], week], columns.delivered, -1.0)
        builder.put(rows, columns.gate, -1.0)
        builder.put(rows, columns.product_stock, -1.0)
        builder.put(rows[:, 1:], columns.product_stock[:, :-1])
    return rows


def product_on_hand(builder: Builder, case: Case, columns: Columns) -> Ints:
    """For each product that runs use: what the week started with, and its runs so far, cover them."""
    used, week = np.flatnonzero(case.recipes.uses.any(axis=1)), case.horizon.week_of_day
    opening = np.where(week == 0, case.products.opening_stock[used, None], 0.0)
    rows = builder.rows(opening.shape, lower=-opening)
    builder.put(rows[:, WEEK:], columns.product_stock[used][:, week[WEEK:] - 1])
    net = (case.recipes.gives - case.recipes.uses)[used]
    product, recipe = np.nonzero(net)
    for before in range(WEEK):
        days = np.flatnonzero(np.arange(len(week)) % WEEK >= before)
        runs = columns.runs[recipe][:, days - before]
        builder.put(rows[product][:, days], runs, net[product, recipe, None])
    return rows


def orders(builder: Builder, case: Case, columns: Columns) -> Ints:
    rows = builder.rows(len(case.orders.names), case.orders.quantity, case.orders.quantity)
    builder.put(rows[delivery_slots(case)[0]], columns.delivered)
    builder.put(rows, columns.short)
    return rows
