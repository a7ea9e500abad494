"""Why a case has no plan, and the least change that gives it one.

Almost any rule can be stretched to make up for another, so they are tried in the order in which a
planner would blame them: what is wrong by itself, then timber, then the list in `limits`. A lock is
blamed only for what the case could do without it.
"""

from __future__ import annotations

from dataclasses import replace

from solver.analysis.no_plan.causes import Cause, Explanation, mended
from solver.analysis.no_plan.limits import has_plan, limit_causes, or_promise_less
from solver.analysis.no_plan.lock_blame import blame
from solver.analysis.no_plan.lock_wording import lock_cause, lock_change
from solver.analysis.no_plan.price_locks import price_limit_causes, price_lock_causes
from solver.analysis.no_plan.quantity_locks import (
    least_moves,
    lone_lock_causes,
    quantity_locks,
    repeated_lock_causes,
    without_quantity_locks,
)
from solver.analysis.no_plan.shortage import (
    less_tail_use,
    opening_causes,
    short_in_tail,
    tail_causes,
    with_no_tail_use,
)
from solver.analysis.remedy import Change, with_changes
from solver.language import Message, joined, msg
from solver.model.case import Case, LockKind
from solver.model.replay import Rule
from solver.model.run import Options
from solver.pricing.paths import corridor, current_prices
from solver.workers import Runner

_MOST_CHECKED = 6  # causes whose alternatives are worth a solve each
_AT_CURRENT_PRICES = {Rule.CASH, Rule.WAREHOUSE, Rule.PRODUCT_STOCK, Rule.DEMAND, Rule.ROUTE_CAPACITY}


def explain_no_plan(case: Case, options: Options, runner: Runner, proven: bool = True) -> Explanation:
    [(causes, is_enough)] = runner.map(_diagnose, [(case,)])
    trials = [
        (number, alternative)
        for number, cause in enumerate(causes[:_MOST_CHECKED])
        for alternative in cause.alternatives
    ]
    cases = [(mended(case, _with(causes, number, changes=alternative)),) for number, alternative in trials]
    passed = [trial for trial, works in zip(trials, runner.map(has_plan, cases), strict=True) if works]
    causes = [
        replace(cause, alternatives=tuple(alternative for owner, alternative in passed if owner == number))
        for number, cause in enumerate(causes)
    ]
    return Explanation(_headline(causes, proven), tuple(causes), _note(causes, is_enough, options))


def _with(causes: list[Cause], number: int, changes: tuple[Change, ...]) -> list[Cause]:
    return [*causes[:number], replace(causes[number], changes=changes), *causes[number + 1 :]]


def _diagnose(case: Case) -> tuple[list[Cause], bool]:
    """A task: the causes, and whether a plan was found with their changes made."""
    causes: list[Cause] = []
    for find in (
        price_limit_causes,
        price_lock_causes,
        lone_lock_causes,
        repeated_lock_causes,
        opening_causes,
    ):
        found = list(find(case))
        causes, case = causes + found, mended(case, found)

    short = short_in_tail(case)
    solved = _solved_causes(with_no_tail_use(case, short))
    is_enough, solved = solved is not None and corridor(case).is_open, solved or []
    if short.any():
        solved = [*tail_causes(case, short, mended(case, solved)), *solved]
    elif solved:
        solved = _blame_price_locks(case, solved) or [_or_less_tail_use(case, solved), *solved[1:]]
        solved = [or_promise_less(case, cause, solved) for cause in solved]
    return _one_value_for_each_lock(causes + solved), is_enough


def _solved_causes(case: Case) -> list[Cause] | None:
    """Locks and limits, in a case that has timber enough."""
    lacks = limit_causes(without_quantity_locks(case))
    if lacks is None or not (locks := quantity_locks(case)):
        return lacks
    # What must be raised anyway may as well be raised enough for the locks.
    dropped = {lack.rule for lack in lacks}
    if (moves := least_moves(case, locks, dropped)) is None:
        return None
    lacks = limit_causes(with_changes(case, moves.changes), moves.values)
    if lacks is None:
        return None
    blamed = blame(mended(case, lacks), moves.changes, dropped)
    return [replace(cause, is_least=moves.is_least) for cause in blamed] + lacks


def _or_less_tail_use(case: Case, causes: list[Cause]) -> Cause:
    """A yard that is too small only for the tail's timber may mean that Tail use is too high."""
    first, given = causes[0], case.timber.tail_use > 0
    if first.rule is not Rule.WAREHOUSE or first.lock_rows or not (case.horizon.tail_days and given.any()):
        return first
    changes, _ = less_tail_use(mended(case, causes[1:]), given)
    return replace(first, alternatives=(changes,)) if changes else first


def _blame_price_locks(case: Case, causes: list[Cause]) -> list[Cause]:
    """One cause in place of them all, if the case has a plan once some products' prices are unlocked."""
    prices = current_prices(case)
    unlocked = current_prices(replace(case, locks=()))
    moved = [
        lock
        for lock in case.locks
        if lock.kind is LockKind.PRICE and lock.value != unlocked[lock.item, lock.day]
    ]
    if (prices == unlocked).all() or not has_plan(
        with_changes(case, deleted := [lock_change(lock, None) for lock in moved])
    ):
        return []
    for product in sorted({lock.item for lock in moved}):
        fewer = [change for change in deleted if change.lock and change.lock.item != product]
        if fewer and has_plan(with_changes(case, fewer)):
            deleted = fewer
    problem = joined([msg("There is no plan at these locked prices."), *(cause.problem for cause in causes)])
    cause = lock_cause(causes[0].rule, problem, deleted, causes[0].date, causes[0].amount)
    others = tuple(change for cause in causes for change in cause.changes)
    return [replace(cause, alternatives=(others,), is_least=False)]


def _one_value_for_each_lock(causes: list[Cause]) -> list[Cause]:
    """A lock that is wrong by itself may have to move again: both causes then ask for the last value."""
    changes = [change for cause in causes for change in cause.changes if change.lock]
    by_lock = {change.lock: change for change in changes}
    final: dict[Change, Change] = {}
    for change in changes:
        if change.lock and change.value is not None:
            again = by_lock.get(replace(change.lock, value=change.value))
            if again:
                final[change] = final[again] = lock_change(change.lock, again.value)
    return [
        replace(cause, changes=tuple(final.get(each, each) for each in cause.changes)) for cause in causes
    ]


def _headline(causes: list[Cause], proven: bool) -> Message:
    if not causes:
        return msg("No plan was found, and no rule that can't be kept.")
    verdict = msg("No plan keeps all the rules.") if proven else msg("No plan was found, but one may exist.")
    count = msg("There are {count} {count:cause|causes}; each needs its change.", count=len(causes))
    return joined([verdict, count]) if len(causes) > 1 else verdict


def _note(causes: list[Cause], is_enough: bool, options: Options) -> Message:
    if not is_enough:
        return msg(
            "The search for a change that is sure to give a plan ended without one. "
            "Try with fewer locks and whole lots, or with more warehouse space and cash."
        )
    if not causes:
        return msg(
            "A plan at current prices exists. Run again with more time, or with prices kept as they are."
        )
    if all(cause.is_least for cause in causes):
        note = msg(
            "Once this is done there is a plan. Each change is the smallest "
            "of its kind, rounded the safe way."
        )
    else:
        note = msg("Once this is done there is a plan. A smaller change might also do.")
    if options.keep_prices or not any(cause.rule in _AT_CURRENT_PRICES for cause in causes):
        return note
    return joined(
        [note, msg("The figures hold at current prices; with other prices a little less may be enough.")]
    )
