"""Production and purchase locks: those that are wrong by themselves, and the least move of the rest."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

import numpy as np

from solver.analysis.commitments import money_per_m3
from solver.analysis.no_plan.causes import Cause
from solver.analysis.no_plan.lock_wording import lock_cause, lock_change
from solver.analysis.no_plan.relaxing import (
    NOISE,
    PRECISION,
    at_current_prices,
    rounded_down,
    rounded_up,
    without,
)
from solver.analysis.remedy import Change
from solver.language import msg
from solver.model.case import Case, Floats, Lock, LockKind
from solver.model.replay import Rule
from solver.planning.min_slack import Question, minimise_slack
from solver.planning.program import Builder


@dataclass(frozen=True, eq=False)
class Moves:
    changes: list[Change]
    is_least: bool
    values: Floats  # [column] of a plan with them


def quantity_locks(case: Case) -> list[Lock]:
    return [lock for lock in case.locks if lock.kind is not LockKind.PRICE]


def without_quantity_locks(case: Case) -> Case:
    return replace(case, locks=tuple(lock for lock in case.locks if lock.kind is LockKind.PRICE))


def repeated_lock_causes(case: Case) -> Iterator[Cause]:
    first: dict[tuple[LockKind, int, int | None], Lock] = {}
    for lock in quantity_locks(case):
        other = first.setdefault((lock.kind, lock.item, lock.day), lock)
        if other.value != lock.value:
            problem = msg(
                "They lock the same thing at {first:,.12g} and at {second:,.12g}.",
                first=other.value, second=lock.value,
            )  # fmt: skip
            yield lock_cause(Rule.LOCKS, problem, [lock_change(lock, None)], others=[other])


def lone_lock_causes(case: Case) -> Iterator[Cause]:
    """Locks that no case could keep, whatever its stock, demand and cash."""
    for lock in quantity_locks(case):
        if lock.day is None:
            yield from _purchase_cause(case, lock)
        elif case.whole_units and abs(lock.value - (units := max(round(lock.value), 0))) > NOISE:
            problem = msg(
                "Output is a whole number, 0 or more, which {value:,.12g} is not.", value=lock.value
            )
            date = case.horizon.date(lock.day)
            yield lock_cause(
                Rule.WHOLE_UNITS, problem, [lock_change(lock, float(units))], date, abs(lock.value - units)
            )


def _purchase_cause(case: Case, lock: Lock) -> Iterator[Cause]:
    lots, date = case.lots, case.horizon.date
    name, volume = lots.names[lock.item], float(lots.volume[lock.item])
    new = min(max(lock.value, 0.0), volume)
    if lots.whole[lock.item]:
        new = volume if 2 * new >= volume else 0.0
    if lock.value > 0 and not case.arrives_in_time[lock.item]:
        arrival = date(lots.arrival[lock.item])
        problem = msg(
            "Lot {lot} would arrive on {date}, after the plan and its tail days "
            "end on {last}, so it can't be bought.",
            lot=name, date=arrival, last=date(case.horizon.stock_days - 1),
        )  # fmt: skip
        yield lock_cause(Rule.ARRIVAL, problem, [lock_change(lock, None)], arrival, lock.value)
    elif abs(lock.value - new) > NOISE:
        figures = {"value": lock.value, "lot": name, "volume": volume}
        problem = (
            msg(
                "{value:,.12g} m³ of lot {lot} is locked, but it is sold only whole: {volume:,.12g} m³.",
                **figures,
            )
            if 0 < lock.value < volume
            else msg("{value:,.12g} m³ of lot {lot} is locked, but it offers {volume:,.12g} m³.", **figures)
        )
        changes = [lock_change(lock, new)]
        yield lock_cause(Rule.LOT_VOLUME, problem, changes, date(lots.day[lock.item]), abs(lock.value - new))


def least_moves(case: Case, locks: list[Lock], dropped: Collection[Rule]) -> Moves | None:
    """The least changes to these locks that give a plan, with the `dropped` rules left out."""
    loose = set(locks)
    formulation = at_current_prices(
        replace(case, locks=tuple(lock for lock in case.locks if lock not in loose))
    )
    columns, lots = formulation.columns, case.lots
    decided = np.array(
        [
            columns.bought[lock.item] if lock.day is None else columns.runs[lock.item, lock.day]
            for lock in locks
        ]
    )
    unit = np.array([formulation.lot_unit[lock.item] if lock.day is None else 1.0 for lock in locks])
    wanted = [lock.value for lock in locks]

    builder = Builder(without(formulation, dropped))
    rows, moves = builder.rows(len(locks), wanted, wanted), builder.columns((2, len(locks)))
    builder.put(rows, decided, unit)
    builder.put(rows, moves, [[1.0], [-1.0]])
    # Moves are weighed in m³. Between equals the later lock gives way: it is the one that tips the balance.
    m3_per_unit = max(float(case.norms.sum(axis=0).mean()), 1.0)
    lateness = (
        np.array([lots.day[lock.item] if lock.day is None else lock.day for lock in locks])
        / case.horizon.days
    )
    cost = np.array([1.0 if lock.day is None else m3_per_unit for lock in locks]) * (1 - 0.01 * lateness)
    money = max(money_per_m3(case, formulation.prices), case.products.current_price.max() / m3_per_unit)
    least = minimise_slack(
        Question(formulation, builder.build(), moves.ravel(), np.tile(cost, 2), money, PRECISION)
    )
    if least is None:
        return None
    changes = [
        lock_change(lock, _rounded(case, lock, new))
        for lock, new in zip(locks, (least.values[decided] * unit).tolist(), strict=True)
        if abs(new - lock.value) > NOISE
    ]
    return Moves(changes, least.amount - least.floor <= PRECISION, least.values)


def _rounded(case: Case, lock: Lock, new: float) -> float:
    """Away from the value that failed."""
    if lock.day is not None:
        away = rounded_down if new < lock.value else rounded_up
        return float(round(new)) if case.whole_units else away(new, 2)
    volume = float(case.lots.volume[lock.item])
    if case.lots.whole[lock.item]:
        return volume if 2 * new > volume else 0.0
    return rounded_down(new, 2) if new < lock.value else min(rounded_up(new, 2), volume)
