"""Orders and closing stocks that are out of reach. With any rule dropped, they are waived and not cut."""

from __future__ import annotations

from collections.abc import Collection

import numpy as np

from solver.analysis.commitments import money_per_m3, money_per_unit
from solver.analysis.extending import add_twins
from solver.analysis.no_plan.causes import Cause, Mending
from solver.analysis.no_plan.relaxing import NOISE, PRECISION, amount_of, rounded_down, without
from solver.analysis.remedy import Change, Field
from solver.language import msg
from solver.model.case import Case, Floats
from solver.model.replay import Rule
from solver.planning.formulation import Formulation
from solver.planning.min_slack import Question, minimise_slack
from solver.planning.program import Builder


def least_cut_in_orders(
    formulation: Formulation, dropped: Collection[Rule], known: Floats | None
) -> Mending | None:
    """Between equals the later order gives way."""
    case = formulation.case
    orders = np.flatnonzero(case.orders.binding(case.horizon))
    short, cost = (
        formulation.columns.short[orders],
        1 - 0.01 * case.orders.due_day[orders] / case.horizon.days,
    )
    program, money = without(formulation, [*dropped, Rule.ORDERS]), _money(formulation)
    least = minimise_slack(Question(formulation, program, short, cost, money, PRECISION), known)
    if least is None:
        return None
    causes = [
        _order_cause(case, order, missing, bool(dropped), least.amount - least.floor <= PRECISION)
        for order, missing in zip(orders.tolist(), least.values[short].tolist(), strict=True)
        if missing > NOISE
    ]
    return Mending(causes, least.values)


def _order_cause(case: Case, order: int, missing: float, waive: bool, is_least: bool) -> Cause:
    orders, date = case.orders, case.horizon.date(case.orders.due_day[order])
    name, product, quantity = orders.names[order], orders.product[order], float(orders.quantity[order])
    most = rounded_down(quantity - missing, 0 if case.whole_units else 2)
    problem = msg(
        "Order {order} can't be met. Of its {quantity} of {product} for {retailer}, only {most} can be "
        "delivered by {date}, which is {short} short.",
        order=name, quantity=amount_of(case, product, quantity), product=case.products.names[product],
        retailer=case.network.retailer_names[orders.retailer[order]], date=date,
        most=amount_of(case, product, most), short=amount_of(case, product, quantity - most),
    )  # fmt: skip
    text = msg(
        "On the Orders sheet, give order {order} a Penalty, so that it may fall short; 0 will do.", order=name
    )
    waiver = (Change(text, Field.ORDER_PENALTY, 0.0, order),)
    if waive or not most:
        return Cause(Rule.ORDERS, problem, waiver, date, quantity - most, is_least=is_least and not waive)
    text = msg(
        "On the Orders sheet, lower Quantity of order {order} from {old:,.12g} to {new:,.12g}.",
        order=name, old=quantity, new=most,
    )  # fmt: skip
    cut = (Change(text, Field.ORDER_QUANTITY, most, order),)
    return Cause(Rule.ORDERS, problem, cut, date, quantity - most, (waiver,), is_least=is_least)


def least_cut_in_closing_stock(
    formulation: Formulation, dropped: Collection[Rule], known: Floats | None
) -> Mending | None:
    case, columns, program = formulation.case, formulation.columns, without(formulation, dropped)
    closing = np.append(columns.stock[:, case.horizon.days - 1], columns.product_stock[:, -1])
    wanted, builder = program.lower[closing], Builder(program)
    room = wanted - without(formulation, [Rule.CLOSING_STOCK]).lower[closing]
    cuts = add_twins(builder, program, closing, -1.0, 0.0, room).columns
    question = Question(
        formulation, builder.build(), cuts, np.ones(len(cuts)), _money(formulation), PRECISION
    )
    if (least := minimise_slack(question, known)) is None:
        return None
    reach, is_least = wanted - least.values[cuts], least.amount - least.floor <= PRECISION
    causes = [
        _closing_cause(case, place, wanted[place], rounded_down(reach[place], 2), bool(dropped), is_least)
        for place in np.flatnonzero(least.values[cuts] > NOISE).tolist()
    ]
    return Mending(causes, least.values)


def _closing_cause(case: Case, place: int, old: float, most: float, waive: bool, is_least: bool) -> Cause:
    """`place` counts the timbers, then the products."""
    date, new = case.horizon.date(case.horizon.days - 1), 0.0 if waive else most
    product = place - len(case.timber.names)
    if product < 0:
        name, field, item = case.timber.names[place], Field.CLOSING_TIMBER, place
        text = msg(
            "On the Timber sheet, lower Closing stock of {name} from {old:,.12g} to {new:,.12g} m³.",
            name=name, old=old, new=new,
        )  # fmt: skip
    else:
        name, field, item = case.products.names[product], Field.CLOSING_PRODUCT, product
        text = msg(
            "On the Products sheet, lower Closing stock of {name} from {old:,.12g} to {new:,.12g}.",
            name=name, old=old, new=new,
        )  # fmt: skip
    wanted, reached, short = (
        amount_of(case, product if product >= 0 else None, each) for each in (old, most, old - most)
    )
    problem = msg(
        "The closing stock of {name}, {wanted}, is out of reach. Only {most} can be left on {date}, "
        "which is {short} short.",
        name=name, wanted=wanted, most=reached, date=date, short=short,
    )  # fmt: skip
    changes = (Change(text, field, new, item),)
    return Cause(Rule.CLOSING_STOCK, problem, changes, date, old - most, is_least=is_least and not waive)


def _money(formulation: Formulation) -> float:
    case, prices = formulation.case, formulation.prices
    return max(float(money_per_unit(case, prices).max()), money_per_m3(case, prices))
