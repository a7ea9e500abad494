"""Cash, or credit, that runs out."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from solver.analysis.no_plan.causes import Cause, Mending
from solver.analysis.no_plan.relaxing import first_break, rounded_down, rounded_up
from solver.analysis.remedy import Change, Field, more_money
from solver.language import joined, msg
from solver.model.case import Case, Floats
from solver.model.replay import Rule
from solver.planning.formulation import Formulation
from solver.planning.min_slack import CASH_PRECISION, MinSlack, Question, least_opening_cash, minimise_slack
from solver.planning.program import Builder

_CREDIT_DIGITS = 4  # rounding to these leaves the run some slack in which to find the plan again


def least_cash(formulation: Formulation, _: Collection[Rule], known: Floats | None) -> Mending | None:
    """More credit for a mill that borrows, else more opening cash. Interest makes the two differ."""
    case, cash = formulation.case, formulation.columns.cash
    if (least := least_opening_cash(formulation, known)) is None:
        return None
    missing = least.amount - case.opening_cash
    if rounded_up(missing) <= 0:
        return Mending([], least.values)
    own = more_money(case, rounded_up(least.amount) - case.opening_cash, borrowed=False)
    change, floor, balance = own, least.floor, least.values[cash] * formulation.cash_unit - missing
    alternatives = []
    if (case.credit_limit or case.interest_rate) and (credit := _least_credit(formulation, least.values)):
        least, missing, floor = credit, credit.amount, case.credit_limit + credit.floor
        limit = case.credit_limit + missing
        limit = rounded_up(limit, min(_CREDIT_DIGITS - 1 - math.floor(math.log10(max(limit, 1.0))), 0))
        change = more_money(case, limit - case.credit_limit, borrowed=True)
        balance, alternatives = least.values[cash] * formulation.cash_unit, [(own,)]
    if (gap := rounded_up(missing)) <= case.cash_reserve:
        alternatives.append((_less_reserve(case, gap),))
    is_least = least.amount - least.floor <= CASH_PRECISION
    if not is_least and (floor := rounded_down(floor)) > getattr(case, change.field.key):
        change = replace(
            change, text=joined([change.text, msg("Less than {floor:,.0f} will not do.", floor=floor)])
        )
    cause = _cause(formulation, balance - case.cash_floor, gap)
    cause = replace(cause, changes=(change,), alternatives=tuple(alternatives), is_least=is_least)
    return Mending([cause], least.values)


def _least_credit(formulation: Formulation, known: Floats) -> MinSlack | None:
    program, cash = formulation.program, formulation.columns.cash
    builder = Builder(program.bounded(cash, -np.inf, np.inf))
    more, rows = builder.columns(1), builder.rows(len(cash), lower=program.lower[cash])
    builder.put(rows, cash)
    builder.put(rows, more)
    cost = np.array([formulation.cash_unit])
    return minimise_slack(Question(formulation, builder.build(), more, cost, 1.0, CASH_PRECISION), known)


def _less_reserve(case: Case, gap: float) -> Change:
    new = case.cash_reserve - gap
    text = msg("On the Settings sheet, set Cash reserve to {new:,.0f}.", new=new)
    return Change(text, Field.CASH_RESERVE, new)


def _cause(formulation: Formulation, to_spare: Floats, gap: float) -> Cause:
    """`to_spare` [d] is what the thriftiest plan found has above the floor."""
    case, rows = formulation.case, formulation.rows.cash_balance
    day, in_whole_only = first_break(
        to_spare < max(-CASH_PRECISION, to_spare.min() / 2),
        lambda day: formulation.program.rows_bounded(rows[day + 1 :], -np.inf, np.inf),
    )
    date = case.horizon.date(day)
    if case.credit_limit:
        what = msg("The credit of {limit:,.0f} runs out on {date}.", limit=case.credit_limit, date=date)
    else:
        what = msg("Cash runs out on {date}.", date=date)
    deepest = day + int((to_spare[day:] < to_spare[day:].min() + CASH_PRECISION).argmax())
    sentences = [
        what,
        msg(
            "Even in the thriftiest plan found, the gap reaches {gap:,.0f} on {deepest}.",
            gap=gap, deepest=case.horizon.date(deepest),
        ),
    ]  # fmt: skip
    if case.cash_reserve:
        sentences.append(
            msg("That is with the Cash reserve of {reserve:,.0f} untouched.", reserve=case.cash_reserve)
        )
    if in_whole_only:
        sentences.append(msg("Cash would last only if lots, units and weekly route costs could be split."))
    return Cause(Rule.CASH, joined(sentences), (), date, gap)
