"""The Norms and Recipes sheets, which together say what a run of each recipe uses and gives."""

from __future__ import annotations

import numpy as np

from solver.language import msg
from solver.model.case import Flags, Floats, Ints, Recipes
from solver.workbook.formats.cells import quoted, spoken
from solver.workbook.schema.inputs import SHEETS
from solver.workbook.size_limits import MAX_RECIPES
from solver.workbook.text.names import NameIndex, fold, with_suggestion
from solver.workbook.validate.cell_rules import over_limit
from solver.workbook.validate.context import Context
from solver.workbook.validate.rows import Rows

_HOMES = ("products", "timber", "machines")  # of the items


def read_recipes(context: Context) -> tuple[Recipes, Floats]:
    """The recipes, and the timber that a run takes [l, r, d]."""
    rows = context.rows("recipes")
    products, timbers, machines = (tuple(name or "" for name in context.read[h].values(0)) for h in _HOMES)
    own_norms, has_norms = _read_norms(context, len(products), len(timbers), may_be_absent=bool(len(rows)))
    if not len(rows):
        return Recipes.of_products(products, len(timbers), len(machines)), own_norms
    rows.check()
    own = np.flatnonzero(has_norms)
    names, recipe = _names(rows, [products[k] for k in own])
    product, timber, machine = _items(context, rows)
    _check_figures(rows, product, timber, machine)
    for i in np.flatnonzero((rows.numbers("gives") > 0) & (recipe >= 0) & (recipe < len(own))):
        if product[i] == own[recipe[i]]:
            message = msg(
                "{product} has a row on Norms, so its own recipe gives one unit already. Clear this figure, "
                "or give the recipe another name.",
                product=quoted(products[product[i]]),
            )
            rows.error(i, "gives", message)

    def totals(item: Ints, count: int, key: str) -> Floats:  # [item, r]
        total, sound = np.zeros((count, len(names))), (item >= 0) & (recipe >= 0)
        np.add.at(total, (item[sound], recipe[sound]), rows.numbers(key)[sound])
        return total

    gives = totals(product, len(products), "gives")
    gives[own, np.arange(len(own))] = 1.0
    recipes = Recipes(
        names=names,
        gives=gives,
        uses=totals(product, len(products), "uses"),
        hours=totals(machine, len(machines), "uses"),
        cost=totals(np.zeros_like(recipe), 1, "cost")[0],
        steady_timber=totals(timber, len(timbers), "uses"),
    )
    norms = np.repeat(recipes.steady_timber[:, :, None], context.horizon.days, axis=2)
    norms[:, : len(own)] += own_norms[:, own]
    return recipes, norms


def _read_norms(context: Context, products: int, timbers: int, may_be_absent: bool) -> tuple[Floats, Flags]:
    """The norms [l, k, d], and which products have a row."""
    rows, days = context.rows("norms", may_be_absent), context.horizon.days
    if context.dated:
        late = context.days(rows, "from_date") >= days
        rows.leave_out(
            late, "from_date", msg("the plan ends on {last}.", last=context.horizon.date(days - 1))
        )
    rows.check()
    product = context.refer(rows, "product")
    # An undated row is the oldest, so a row dated before the start replaces it.
    start = np.where(rows.given("from_date"), context.days(rows, "from_date"), -np.inf)
    rows.unique(
        ((k, day) if k >= 0 and not np.isnan(day) else None for k, day in zip(product, start, strict=True)),
        "product",
    )
    figures = np.zeros((len(rows), timbers))
    for timber, column in rows.item_columns(context.names["timber"], SHEETS["timber"].name).items():
        figures[:, timber] = rows.numbers(column)
    norms = np.zeros((timbers, products, days))
    for i in np.argsort(start):
        if product[i] >= 0 and start[i] < days:
            norms[:, product[i], int(max(start[i], 0)) :] = figures[i][:, None]
    return norms, np.isin(np.arange(products), product)


def _names(rows: Rows, own: list[str]) -> tuple[tuple[str, ...], Ints]:
    """The products' own recipes and then the others; and the recipe of each row, or -1."""
    typed, products = rows.values("recipe"), NameIndex(own)
    others: dict[str, str] = {}
    for name in dict.fromkeys(filter(None, typed)):
        if products.find(name) is None:
            others.setdefault(fold(name), name)
    index = NameIndex([*own, *others.values()])
    if len(index.names) > MAX_RECIPES:
        message = msg(
            "There are {count:,} recipes, over the limit of {limit:,}. Remove some.",
            count=len(index.names), limit=MAX_RECIPES,
        )  # fmt: skip
        raise over_limit(rows.table, message)
    return index.names, np.array([index.find(name) if name else -1 for name in typed], dtype=np.int64)


def _items(context: Context, rows: Rows) -> Ints:  # [home, row]
    """Each row's item among the products, the timbers and the machines; -1 where it is not one."""
    indexes = [NameIndex(context.names[home] or ()) for home in _HOMES]
    everything = NameIndex(name for index in indexes for name in index.names)
    places = np.full((len(_HOMES), len(rows)), -1)
    for i, item in enumerate(rows.values("item")):
        found = {at: p for at, index in enumerate(indexes) if item and (p := index.find(item)) is not None}
        if len(found) == 1:
            places[list(found), i] = list(found.values())
        elif found:
            message = msg(
                '"{item}" is on more than one sheet: {sheets}. Rename it on all but one, so that a recipe '
                "can tell them apart.",
                item=quoted(item), sheets=spoken(*(SHEETS[_HOMES[at]].name for at in found)),
            )  # fmt: skip
            rows.error(i, "item", message)
        elif item and all(context.names[home] is not None for home in _HOMES):
            message = msg(
                '"{item}" is not on Timber, Machines or Products. Correct it, or add it to one of them.',
                item=quoted(item),
            )
            rows.error(i, "item", with_suggestion(message, everything.suggest(item)))
    return places


def _check_figures(rows: Rows, product: Ints, timber: Ints, machine: Ints) -> None:
    uses, gives, items = rows.numbers("uses") > 0, rows.numbers("gives") > 0, rows.values("item")
    for i in np.flatnonzero((uses | gives) & ~rows.given("item")):
        rows.error(
            i, "item", msg("Item is blank. Name the timber, machine or product that the figure is for.")
        )
    for i in np.flatnonzero(gives & (np.maximum(timber, machine) >= 0)):
        message = msg(
            'A recipe gives only products, and "{item}" is not one. Move the figure to Uses.',
            item=quoted(items[i]),
        )
        rows.error(i, "gives", message)
    is_known = np.max([product, timber, machine], axis=0) >= 0
    for i in np.flatnonzero(is_known & ~rows.given("uses") & ~rows.given("gives")):
        message = msg(
            'The row neither uses nor gives "{item}". Fill in Uses or Gives.', item=quoted(items[i])
        )
        rows.warn(i, "item", message)
