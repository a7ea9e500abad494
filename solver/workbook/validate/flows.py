"""Where goods come from and where they can go: what is made of nothing, or has no way out."""

from __future__ import annotations

import numpy as np

from solver.language import Message, msg
from solver.model.case import Case, Flags
from solver.workbook.findings import Severity
from solver.workbook.formats.cells import listed, quoted
from solver.workbook.text.names import NameIndex
from solver.workbook.validate.context import Context


def check_flows(context: Context, case: Case) -> None:
    _refuse_endless_earnings(context, case)
    _warn_of_free_runs(context, case)
    _warn_of_unused_supplies(context, case)
    _warn_of_dead_ends(context, case)


def _say_of_recipe(context: Context, severity: Severity, name: str, message: Message) -> None:
    """At its first row on Recipes; with none, at its product."""
    for rows in (context.read["recipes"], context.read["products"]):
        if (i := NameIndex(rows.values(0)).find(name)) is not None:
            rows.say(severity, i, 0, message)
            return


def _refuse_endless_earnings(context: Context, case: Case) -> None:
    earners = np.flatnonzero(_endless_earners(case))
    if not len(earners):
        return
    names = [case.recipes.names[r] for r in earners]
    message = msg(
        "{recipes} could earn without limit: nothing holds back the runs, and what they give sells at the "
        "gate in any amount. Give the timber or the machine that they use, or a Daily capacity.",
        recipes=listed(names),
    )
    _say_of_recipe(context, Severity.ERROR, names[0], message)


def _endless_earners(case: Case) -> Flags:  # [r]
    """Recipes that nothing limits and that earn together, using only what they themselves give."""
    recipes, products = case.recipes, case.products
    uncapped = np.isinf(case.daily_capacity) | (recipes.output == 0)[:, None]
    free = (uncapped & ~case.norms.any(axis=0)).any(axis=1) & ~recipes.hours.any(axis=0)
    if not recipes.gives[products.gate_price > 0][:, free].any():
        return np.zeros_like(free)
    from scipy.optimize import linprog

    # A spare unit is sold at the gate or kept for the last week; with neither, there may be none.
    worth = np.fmax(
        products.gate_price, np.where(np.isinf(products.max_stock), -products.holding_cost, np.nan)
    )
    net, may_spare = recipes.gives - recipes.uses, ~np.isnan(worth)
    best = linprog(
        case.run_cost - np.nan_to_num(worth) @ net,
        A_ub=np.vstack([-net, net[~may_spare], np.ones(len(free))]),
        b_ub=np.append(np.zeros(len(net) + np.count_nonzero(~may_spare)), 1.0),
        bounds=[(0, None if is_free else 0) for is_free in free],
    )
    return best.x > 1e-9 if best.success and best.fun < -1e-7 else np.zeros_like(free)


def _warn_of_free_runs(context: Context, case: Case) -> None:
    recipes = case.recipes
    free = case.norms.sum(axis=0) == 0  # [r, d]
    uses_more = recipes.uses.sum(axis=0) + recipes.hours.sum(axis=0) > 0
    for r in np.flatnonzero(free.any(axis=1)):
        name = quoted(recipes.names[r])
        if not free[r].all():
            message = msg(
                "{product} has no norms on {date}, so it would then be made without timber. "
                "Give them on the Norms sheet.",
                product=name, date=case.horizon.date(free[r].argmax()),
            )  # fmt: skip
        elif uses_more[r]:
            continue
        elif recipes.listed:
            message = msg(
                "{recipe} uses no timber, product or machine, so it would make goods out of nothing. "
                "Add a row for what it uses.",
                recipe=name,
            )
        else:
            message = msg(
                "{product} has no norms, so it would be made without timber. Give them on the Norms sheet.",
                product=name,
            )
        _say_of_recipe(context, Severity.WARNING, recipes.names[r], message)
    for r in np.flatnonzero(~recipes.gives.any(axis=0) & ~recipes.uses.any(axis=0)):
        message = msg(
            "{recipe} gives nothing, so it will not be run. Add a row for the product that it gives, or "
            "check how its name is spelt.",
            recipe=quoted(recipes.names[r]),
        )
        _say_of_recipe(context, Severity.WARNING, recipes.names[r], message)


def _warn_of_unused_supplies(context: Context, case: Case) -> None:
    for timber in np.flatnonzero(~case.norms.any(axis=(1, 2))) if case.norms.any() else ():
        name = quoted(case.timber.names[timber])
        if case.recipes.listed:
            message = msg("No recipe uses {item}. If one should, add a row for it on Recipes.", item=name)
            context.read["timber"].warn(timber, 0, message)
        else:
            message = msg(
                "No product uses {timber}. If one should, give its norm in a column of that name.",
                timber=name,
            )
            context.read["norms"].warn(None, None, message)
    for machine in np.flatnonzero(~case.recipes.hours.any(axis=1)):
        name = quoted(case.machines.names[machine])
        message = msg("No recipe uses {item}. If one should, add a row for it on Recipes.", item=name)
        context.read["machines"].warn(machine, 0, message)


def _warn_of_dead_ends(context: Context, case: Case) -> None:
    products, recipes, rows = case.products, case.recipes, context.read["products"]
    sold = case.demand.any(axis=(0, 2)) | products.at_gate
    sold[case.orders.product] = True
    if not sold.any():
        message = msg("There is no demand in the weeks of the plan, so nothing will be made or sold.")
        context.read["demand"].warn(None, None, message)
        return
    wanted, given = sold | recipes.uses.any(axis=1), recipes.gives > 0
    for k in np.flatnonzero(~wanted & (products.closing_stock <= products.opening_stock)):
        name = quoted(products.names[k])
        message = msg("{product} has no demand, so it will not be made.", product=name)
        if (joint := np.flatnonzero(given[k] & (given.sum(axis=0) > 1))).size:
            message = msg(
                "{product} has nowhere to go: no demand, order or recipe takes it. That holds back "
                "{recipes}. Give it a Gate price: 0 if it is given away, or below 0 if disposal costs money.",
                product=name, recipes=listed(recipes.names[r] for r in joint),
            )  # fmt: skip
            if np.isinf(products.max_stock[k]):
                continue
        rows.warn(k, "product", message)
    for k in np.flatnonzero(wanted & ~given.any(axis=1) & (products.opening_stock <= products.closing_stock)):
        message = msg(
            "Nothing makes {product}. Give it a row on Norms, or a recipe that gives it.",
            product=quoted(products.names[k]),
        )
        rows.warn(k, "product", message)
