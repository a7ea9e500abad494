"""Which rule each lock that has to move runs into: the nearest rules first, cash last."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator
from dataclasses import replace

import numpy as np

from solver.analysis.no_plan.causes import Cause, mended
from solver.analysis.no_plan.limits import limit_causes
from solver.analysis.no_plan.lock_wording import lock_cause
from solver.analysis.no_plan.quantity_locks import least_moves, quantity_locks, without_quantity_locks
from solver.analysis.no_plan.relaxing import NOISE, at_current_prices, rounded_up, without
from solver.analysis.no_plan.shortage import locked_units, shortfall
from solver.analysis.remedy import Change, with_changes
from solver.language import Message, joined, msg
from solver.model.case import FRACTION_TOLERANCE, WEEK, Case, Floats, Lock
from solver.model.demand import demand_at
from solver.model.replay import Rule
from solver.planning.cbc import solve_lp
from solver.planning.columns import in_units
from solver.pricing.paths import current_prices

# A broken rule, its day and amount, and whether a lock has a part in it.
Breach = tuple[Rule, Message, int, float, Callable[[Lock], bool]]


def blame(case: Case, changes: list[Change], dropped: Collection[Rule]) -> list[Cause]:
    """One cause for each breach that some of the `changes` mend. Together they give `case` a plan."""
    left = {change.lock: change for change in changes if change.lock}
    causes = []
    for check in (_capacity, _demand, _routes, _timber) if case.made_is_sold else (_capacity, _timber):
        for rule, problem, day, amount, has_part in check(case) if left else ():
            if own := [left.pop(lock) for lock in list(left) if has_part(lock)]:
                others = [lock for lock in quantity_locks(case) if has_part(lock)]
                causes.append(lock_cause(rule, problem, own, case.horizon.date(day), amount, others))
    if not left:
        return causes
    for_room: list[Change] = []
    if Rule.WAREHOUSE not in dropped:
        moves = least_moves(mended(case, causes), list(left), [*dropped, Rule.CASH])
        for_room = [left.pop(change.lock) for change in (moves.changes if moves else ()) if change.lock]
    groups = [group for group in (for_room, list(left.values())) if group]
    return causes + [
        _limit_cause(with_changes(case, (c for c in changes if c not in own)), own) for own in groups
    ]


def _limit_cause(case: Case, own: list[Change]) -> Cause:
    """The locks are told by the limits that they break, which could be changed instead."""
    lacks = limit_causes(case)
    if not lacks:
        return lock_cause(Rule.LOCKS, _what_else(case, own), own)
    problem = joined([_what_is_locked(case, own), *(lack.problem for lack in lacks)])
    cause = lock_cause(lacks[0].rule, problem, own, lacks[0].date, lacks[0].amount)
    return replace(cause, alternatives=(tuple(change for lack in lacks for change in lack.changes),))


def _what_else(case: Case, own: list[Change]) -> Message:
    """No limit is to blame, so a recipe that works other products must lack them."""
    runs = [change.lock for change in own if change.lock and change.lock.day is not None]
    used = np.flatnonzero(case.recipes.uses[:, [lock.item for lock in runs]].any(axis=1))
    if len(used) == 0:
        return msg("No plan was found that keeps this together with the other rules.")
    products = ", ".join(case.products.names[k] for k in used)
    lack = msg("Too little can be in stock or made by then of what it uses: {products}.", products=products)
    return joined([_what_is_locked(case, own), lack])


def _what_is_locked(case: Case, own: list[Change]) -> Message:
    lock = own[0].lock
    if len(own) > 1 or lock is None:
        return msg("There is no plan with these locks.")
    if lock.day is None:
        return msg(
            "There is no plan that buys {value:,.12g} m³ of lot {lot}.",
            value=lock.value,
            lot=case.lots.names[lock.item],
        )
    locked = {"value": lock.value, "name": case.recipes.names[lock.item], "date": case.horizon.date(lock.day)}
    if case.recipes.listed:
        return msg("There is no plan with {value:,.12g} {value:run|runs} of {name} on {date}.", **locked)
    return msg("There is no plan that makes {value:,.12g} of {name} on {date}.", **locked)


def _output_on(first: int, last: int, recipes: Collection[int] | None = None) -> Callable[[Lock], bool]:
    def has_part(lock: Lock) -> bool:
        is_due = lock.day is not None and first <= lock.day <= last and lock.value > 0
        return is_due and (recipes is None or lock.item in recipes)

    return has_part


def _capacity(case: Case) -> Iterator[Breach]:
    """The daily capacity, then each machine."""
    recipes, runs = case.recipes, locked_units(case)
    capacity = case.daily_capacity if recipes.listed else in_units(case, case.daily_capacity)
    limits = zip(case.machines.names, recipes.hours, case.machines.capacity, strict=True)
    for machine, need, room in ((None, recipes.output, capacity), *limits):
        locked = need @ runs
        for day in np.flatnonzero(locked > room + NOISE).tolist():
            over = round(locked[day] - room[day], 3)
            load = {"locked": round(locked[day], 3), "date": case.horizon.date(day), "capacity": room[day]}
            if machine is None and not room[day] and case.horizon.date(day).weekday() in case.days_off:
                problem = msg("Work is locked on {date}, which is one of the Days off.", date=load["date"])
                rule = Rule.DAILY_CAPACITY
            elif machine is None:
                rule, problem = Rule.DAILY_CAPACITY, msg(
                    "Output of {locked:,.12g} is locked on {date}, {over:,.12g} above that "
                    "day's capacity of {capacity:,.12g}.",
                    over=over, **load,
                )  # fmt: skip
            else:
                rule, problem = Rule.MACHINES, msg(
                    "The runs locked on {date} take {locked:,.12g} of {machine}, {over:,.12g} above that "
                    "day's capacity of {capacity:,.12g}.",
                    machine=machine, over=over, **load,
                )  # fmt: skip
            yield rule, problem, day, over, _output_on(day, day, np.flatnonzero(need).tolist())


def _weekly(case: Case) -> tuple[Floats, Floats]:
    """[k, w] the output that is locked, and the demand."""
    return case.horizon.week_sum(locked_units(case)), demand_at(case, current_prices(case)).sum(axis=0)


def _demand(case: Case) -> Iterator[Breach]:
    locked, demand = _weekly(case)
    for week, product in np.argwhere((locked > demand).T).tolist():
        day, over = week * WEEK, locked[product, week] - demand[product, week]
        problem = msg(
            "Output of {locked:,.0f} of {product} is locked in week {week}, from {date}: {over:,.0f} above "
            "its demand of {demand:,.0f}. All that is made must be sold in the same week.",
            locked=locked[product, week], product=case.products.names[product], week=week + 1,
            date=case.horizon.date(day), over=over, demand=demand[product, week],
        )  # fmt: skip
        yield Rule.DEMAND, problem, day, over, _output_on(day, day + WEEK - 1, [product])


def _routes(case: Case) -> Iterator[Breach]:
    formulation = at_current_prices(
        without_quantity_locks(replace(case, daily_capacity=case.daily_capacity + np.inf))
    )
    made, rows = formulation.columns.runs, formulation.rows
    program = without(formulation, [Rule.WAREHOUSE, Rule.CASH]).bounded(made, 0.0, locked_units(case))
    program = program.rows_bounded(rows.stock_balance, -np.inf, np.inf)
    gain = np.zeros_like(program.gain)
    gain[made] = 1.0
    solution = solve_lp(replace(program, gain=gain))
    wanted = np.minimum(*_weekly(case)).sum(axis=0)
    delivered = (
        np.round(case.horizon.week_sum(solution.values[made]).sum(axis=0), 3) if solution.found else wanted
    )
    for week in np.flatnonzero(delivered < wanted - FRACTION_TOLERANCE).tolist():
        day, over = week * WEEK, wanted[week] - delivered[week]
        problem = msg(
            "In week {week}, from {date}, the routes can take only {delivered:,.0f} of the locked output to "
            "retailers who want it, {over:,.0f} too few.",
            week=week + 1, date=case.horizon.date(day), delivered=delivered[week], over=over,
        )  # fmt: skip
        yield Rule.ROUTE_CAPACITY, problem, day, over, _output_on(day, day + WEEK - 1)


def _timber(case: Case) -> Iterator[Breach]:
    for timber, missing in enumerate(shortfall(case)):
        if missing.any():
            days, most = np.flatnonzero(missing).tolist(), rounded_up(missing.max(), 2)
            problem = msg(
                "With what is locked, {timber} runs short on {date}, by up to "
                "{missing:,.2f} m³, even if every "
                "free lot is bought. Its safety stock must stay, and timber can be "
                "used from the day after it arrives.",
                timber=case.timber.names[timber], date=case.horizon.date(days[0]), missing=most,
            )  # fmt: skip
            yield Rule.SAFETY_STOCK, problem, days[0], most, _takes_or_withholds(case, timber, days[-1])


def _takes_or_withholds(case: Case, timber: int, last: int) -> Callable[[Lock], bool]:
    def has_part(lock: Lock) -> bool:
        if lock.day is not None:
            return lock.day <= last and lock.value * case.norms[timber, lock.item, lock.day] > 0
        lots, lot = case.lots, lock.item
        return lots.timber[lot] == timber and lots.arrival[lot] <= last and lock.value < lots.volume[lot]

    return has_part
