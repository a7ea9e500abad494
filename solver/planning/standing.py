"""Where a search stands: its incumbent, its bound, and the gap between them."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from solver.model.case import Floats
from solver.planning.formulation import Formulation
from solver.planning.program import Solution
from solver.planning.tuning import TUNING
from solver.workers import Runner

T = TypeVar("T")


class Standing:
    """All solving is done in the runner's tasks."""

    def __init__(self, formulation: Formulation, runner: Runner, relaxed: Solution) -> None:
        self.formulation, self.runner, self.relaxed = formulation, runner, relaxed
        self.bound = relaxed.bound  # -inf once it is proven that there is no plan
        self.incumbent: Floats | None = None  # the best whole solution
        self.profit = -np.inf  # the incumbent's

    @property
    def margin(self) -> float:
        """The scale of the case: the relaxation's profit before fixed costs."""
        return max(abs(self.relaxed.objective - self.formulation.program.constant), 1.0)

    def keep(self, values: Floats | None) -> None:
        if values is not None and (profit := self.formulation.program.objective(values)) > self.profit:
            self.incumbent, self.profit = values, profit

    def prove(self, bound: float) -> None:
        self.bound = min(self.bound, bound)

    def is_within(self, gap: float, profit: float) -> bool:
        return profit > -np.inf and self.bound - profit <= (gap + 1e-13) * abs(profit)

    def is_good_enough(self, profit: float) -> bool:
        return (
            self.is_within(TUNING.wide_gap, profit) and self.bound - profit <= TUNING.margin_gap * self.margin
        )

    def call(self, task: Callable[..., T], *arguments: Any) -> T:
        """One task, which takes the formulation first."""
        return self.runner.map(task, [(self.formulation, *arguments)])[0]
