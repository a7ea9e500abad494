"""Why a case has no plan, and the changes that would give it one."""

from __future__ import annotations

import datetime as dt
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from solver.analysis.remedy import Change, with_changes
from solver.language import Message, joined, msg
from solver.model.case import Case, Floats
from solver.model.replay import Rule


@dataclass(frozen=True)
class Cause:
    rule: Rule
    problem: Message
    changes: tuple[Change, ...]  # all of them are needed
    date: dt.date | None = None  # when the rule first breaks
    amount: float | None = None  # by how much at worst, in the rule's own units
    alternatives: tuple[tuple[Change, ...], ...] = ()  # each can stand in for `changes`
    lock_rows: tuple[int, ...] = ()
    is_least: bool = True  # proven: with the other causes mended, no smaller change of its kind will do

    def advice(self) -> list[Message]:
        others = [joined(change.text for change in changes) for changes in self.alternatives]
        return [change.text for change in self.changes] + [
            msg("Or instead: {change}", change=o) for o in others
        ]


class Mending(NamedTuple):
    causes: list[Cause]
    values: Floats  # [column] of a plan with their changes made


def mended(case: Case, causes: Iterable[Cause]) -> Case:
    return with_changes(case, (change for cause in causes for change in cause.changes))


@dataclass(frozen=True)
class Explanation:
    headline: Message
    causes: tuple[Cause, ...]
    note: Message

    def lines(self) -> list[Message]:
        lines = [self.headline]
        for cause in self.causes:
            lines += [cause.problem, *(msg("  → {advice}", advice=advice) for advice in cause.advice())]
        return [*lines, self.note]

    def apply(self, case: Case) -> Case:
        return mended(case, self.causes)
