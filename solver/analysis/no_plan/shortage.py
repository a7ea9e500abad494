"""Timber that falls below its safety stock whatever the mill does."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.analysis.commitments import money_per_m3
from solver.analysis.no_plan.causes import Cause
from solver.analysis.no_plan.relaxing import at_current_prices, rounded_down, rounded_up
from solver.analysis.remedy import Change, Field
from solver.language import msg
from solver.model.accounts import timber_arrivals, timber_use
from solver.model.case import Case, Flags, Floats, LockKind
from solver.model.replay import Rule
from solver.planning.min_slack import Question, minimise_slack
from solver.planning.program import Builder

_NOISE = 1e-7


def locked_units(case: Case) -> Floats:
    """[r, d] the runs that locks demand."""
    units = np.zeros(case.norms.shape[1:])
    for lock in case.locks:
        if lock.kind is LockKind.PRODUCTION:
            units[lock.item, lock.day] = lock.value
    return units


def shortfall(case: Case) -> Floats:
    """[l, t] m³ missing, if every lot that may be bought is, and only locked output is made."""
    purchases = case.lots.volume.copy()
    for lock in case.locks:
        if lock.kind is LockKind.PURCHASE:
            purchases[lock.item] = lock.value
    arrivals = timber_arrivals(case, purchases)
    stock = case.timber.opening_stock[:, None] + np.cumsum(
        arrivals - timber_use(case, locked_units(case)), axis=1
    )
    # What arrives on a working day can't be used on it, so it must still be there that night.
    needed = np.where(np.arange(case.horizon.stock_days) < case.horizon.days, arrivals, 0.0)
    missing = np.maximum(needed, case.timber.safety_stock[:, None]) - stock
    return np.where(missing > _NOISE, missing, 0.0)


def opening_causes(case: Case) -> Iterator[Cause]:
    """Before the tail, a mill that makes nothing can be short of timber only from the first day."""
    timber = case.timber
    for item, missing in enumerate(shortfall(replace(case, locks=()))[:, 0]):
        if missing:
            name, safety, date = timber.names[item], timber.safety_stock[item], case.horizon.start
            problem = msg(
                "{timber} is {missing:,.2f} m³ below its safety stock of {safety:,.2f} m³ on the first day, "
                "{date}, even if nothing is made from it.",
                timber=name, missing=rounded_up(missing, 2), safety=safety, date=date,
            )  # fmt: skip
            old, new = timber.opening_stock[item], rounded_up(timber.opening_stock[item] + missing, 2)
            text = msg(
                "On the Timber sheet, raise Opening stock of {timber} from {old:,.2f} to {new:,.2f} m³.",
                timber=name, old=old, new=new,
            )  # fmt: skip
            more_stock = (Change(text, Field.OPENING_STOCK, new, item),)
            yield Cause(
                Rule.SAFETY_STOCK, problem, (_less_safety(case, item, missing),), date, missing, (more_stock,)
            )


def short_in_tail(case: Case) -> Flags:  # [l]
    return np.count_nonzero(shortfall(replace(case, locks=())), axis=1) > 0


def with_no_tail_use(case: Case, timbers: Flags) -> Case:
    return replace(case, timber=replace(case.timber, tail_use=np.where(timbers, 0.0, case.timber.tail_use)))


def tail_causes(case: Case, short: Flags, mended: Case) -> Iterator[Cause]:
    """`mended` has a plan once the `short` timbers' tail use is zero.

    Tail use is cut as far as all the rules ask. Cutting it just until the exchange could supply it
    would mean buying every lot of the year, and then blaming the warehouse and the cash.
    """
    changes, is_least = less_tail_use(mended, short)
    missing = shortfall(replace(case, locks=()))
    for item in np.flatnonzero(short).tolist():
        name, date, most = case.timber.names[item], case.horizon.date, rounded_up(missing[item].max(), 2)
        first = int((missing[item] > 0).argmax())
        problem = msg(
            "{timber} falls below its safety stock of {safety:,.2f} m³ in the tail days, from {date}, and is "
            "{missing:,.2f} m³ short on {worst}, even if every lot on offer is "
            "bought and nothing is made from it.",
            timber=name, safety=case.timber.safety_stock[item], date=date(first), missing=most,
            worst=date(missing[item].argmax()),
        )  # fmt: skip
        text = msg(
            "Find another {volume:,.2f} m³ of {timber} that arrives on {date}, "
            "and enter it on the In transit sheet.",
            volume=most, timber=name, date=date(first),
        )  # fmt: skip
        alternatives = [(Change(text, Field.IN_TRANSIT, most, item, (first,)),)]
        if most <= case.timber.safety_stock[item]:
            alternatives.append((_less_safety(case, item, most),))
        own = tuple(change for change in changes if change.item == item) or (_tail_change(case, item, 0.0),)
        yield Cause(
            Rule.SAFETY_STOCK, problem, own, date(first), most, tuple(alternatives), is_least=is_least
        )


def less_tail_use(case: Case, timbers: Flags) -> tuple[tuple[Change, ...], bool]:
    """The least cuts in these timbers' tail use that give a plan, if any do; and whether that is proven."""
    items = np.flatnonzero(timbers)
    # Counted up from zero, since a mistyped figure can be too large for the solver to subtract from.
    formulation = at_current_prices(with_no_tail_use(case, timbers))
    builder = Builder(formulation.program)
    use = builder.columns(len(items), upper=case.timber.tail_use[items])
    builder.put(formulation.rows.stock_balance[items, case.horizon.days :], use[:, None])
    money = money_per_m3(case, formulation.prices) * case.horizon.tail_days
    least = minimise_slack(Question(formulation, builder.build(), use, -np.ones(len(items)), money, 0.005))
    if least is None:
        return (), False
    changes = tuple(
        _tail_change(case, item, rounded_down(new, 2))
        for item, new in zip(items.tolist(), least.values[use], strict=True)
        if new < case.timber.tail_use[item] - _NOISE
    )
    return changes, least.amount - least.floor <= 0.005


def _tail_change(case: Case, item: int, new: float) -> Change:
    text = msg(
        "On the Timber sheet, lower Tail use of {timber} from {old:,.2f} to {new:,.2f} m³ a day.",
        timber=case.timber.names[item], old=case.timber.tail_use[item], new=new,
    )  # fmt: skip
    return Change(text, Field.TAIL_USE, new, item)


def _less_safety(case: Case, item: int, missing: float) -> Change:
    old = case.timber.safety_stock[item]
    new = rounded_down(old - missing, 2)
    text = msg(
        "On the Timber sheet, lower Safety stock of {timber} from {old:,.2f} to {new:,.2f} m³.",
        timber=case.timber.names[item], old=old, new=new,
    )  # fmt: skip
    return Change(text, Field.SAFETY_STOCK, new, item)
