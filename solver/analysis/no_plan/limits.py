"""The limits that can leave a case with no plan, as one list, and the least changes that mend them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace

from solver.analysis.no_plan.cash import least_cash
from solver.analysis.no_plan.causes import Cause, Mending, mended
from solver.analysis.no_plan.promises import least_cut_in_closing_stock, least_cut_in_orders
from solver.analysis.no_plan.relaxing import at_current_prices, fits, rounded_up, without
from solver.analysis.no_plan.room import least_store, least_warehouse
from solver.model.case import Case, Floats
from solver.model.replay import Rule
from solver.planning.formulation import Formulation
from solver.planning.min_slack import least_opening_cash


@dataclass(frozen=True)
class Suspect:
    rule: Rule
    is_set: Callable[[Case], object]
    # The least change of this limit with some rules dropped, given the whole numbers of a similar plan.
    least_change: Callable[[Formulation, Collection[Rule], Floats | None], Mending | None]

    def mend(self, case: Case, dropped: Collection[Rule] = (), known: Floats | None = None) -> Mending | None:
        formulation = at_current_prices(case)
        can_help = fits(without(formulation, [*dropped, self.rule]))
        return self.least_change(formulation, dropped, known) if can_help else None


_PROMISES = (
    Suspect(Rule.ORDERS, lambda case: case.orders.binding(case.horizon).any(), least_cut_in_orders),
    Suspect(
        Rule.CLOSING_STOCK,
        lambda case: case.timber.closing_stock.any() or case.products.closing_stock.any(),
        least_cut_in_closing_stock,
    ),
)
# One is blamed only if it can't be kept even with all those after it dropped.
_SUSPECTS = (
    *_PROMISES,
    Suspect(Rule.PRODUCT_STOCK, lambda case: not case.made_is_sold, least_store),
    Suspect(Rule.WAREHOUSE, lambda _: True, least_warehouse),
    Suspect(Rule.CASH, lambda _: True, least_cash),
)


def limit_causes(case: Case, known: Floats | None = None) -> list[Cause] | None:
    """None if no change of the limits gave a plan.

    A promise that is out of reach is first waived, and at the end cut to what all the rules allow. Cut
    just to what the mill could make, it would take every lot and all the cash, and get them blamed too.
    """
    found = _mend(case, [suspect for suspect in _SUSPECTS if suspect.is_set(case)], (), known)
    if found is None:
        return None
    causes, known = found
    for promise in _PROMISES:
        others = [cause for cause in causes if cause.rule is not promise.rule]
        if others != causes and (cut := promise.mend(mended(case, others), (), known)):
            causes, known = others + cut.causes, cut.values
    rules = [suspect.rule for suspect in _SUSPECTS]
    return sorted(causes, key=lambda cause: rules.index(cause.rule))


def _mend(
    case: Case, suspects: Sequence[Suspect], dropped: Collection[Rule], known: Floats | None
) -> Mending | None:
    """The last suspect alone is tried first: most often it is enough, which clears the rest at no cost."""
    *earlier, last = suspects
    if (alone := last.mend(case, dropped, known)) or not earlier:
        return alone
    if not (first := _mend(case, earlier, [*dropped, last.rule], known)):
        return None
    then = last.mend(mended(case, first.causes), dropped, first.values)
    return then and Mending(first.causes + then.causes, then.values)


def or_promise_less(case: Case, cause: Cause, causes: Sequence[Cause]) -> Cause:
    """Room or cash may be short only because of an order or a closing stock."""
    others = [other for other in causes if other is not cause]
    told = [other.rule for other in others] + [promise.rule for promise in _PROMISES]
    if cause.lock_rows or cause.rule in told:
        return cause
    cuts = [promise.mend(mended(case, others)) for promise in _PROMISES if promise.is_set(case)]
    more = [tuple(change for each in cut.causes for change in each.changes) for cut in cuts if cut]
    return replace(cause, alternatives=(*cause.alternatives, *filter(None, more)))


def has_plan(case: Case) -> bool:
    """True if a plan at current prices was found."""
    formulation = at_current_prices(case)
    cash = least_opening_cash(formulation) if fits(formulation.program) else None
    return cash is not None and rounded_up(cash.amount - case.opening_cash) <= 0
