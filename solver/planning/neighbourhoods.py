"""Large neighbourhood search: free a few dozen of a plan's whole numbers, and let CBC choose them again."""

from __future__ import annotations

import numpy as np

from solver.model.case import Floats, Ints
from solver.planning.cbc import solve_lp, solve_milp
from solver.planning.formulation import Formulation
from solver.planning.program import Outcome, Program, Solution
from solver.planning.tuning import TUNING
from solver.planning.windows import Window, window
from solver.workers import Runner

_GROWTH, _LEAST_SIZE = 1.25, 8


class Neighbourhoods:
    """A neighbourhood is a stretch of time within one family of columns, such as the lots of one timber.

    A family's neighbourhoods grow while CBC finishes them, and shrink when it runs out of nodes.
    """

    def __init__(self, formulation: Formulation, program: Program, bout: int) -> None:
        """`program` is the formulation's, with whole numbers asked of the columns to be searched."""
        self.formulation, self.program, self.nodes = formulation, program, TUNING.window_nodes * (1 + bout)
        self.random = np.random.default_rng(bout)
        self.families = _families(formulation, program)
        self.sizes = np.full(len(self.families), float(TUNING.neighbourhood))
        self.turn = 0
        self.exhausted = not self.families  # CBC has finished a neighbourhood that was the whole programme

    def improve(self, incumbent: Solution, gap: float, runner: Runner) -> Solution:
        """One round. The incumbent is that of the linear programme with its whole numbers fixed."""
        families = [(self.turn + slot) % len(self.families) for slot in range(TUNING.batch)]
        self.turn += TUNING.batch
        parts = [self._draw(family, incumbent) for family in families]
        tasks = [(part.program, gap, self.nodes, part.start, True) for part in parts]
        solutions = runner.map(solve_milp, tasks)
        for family, part, solution in zip(families, parts, solutions, strict=True):
            finished = solution.outcome is Outcome.SOLVED
            size = self.sizes[family] * (_GROWTH if finished else 1 / _GROWTH)
            self.sizes[family] = np.clip(size, _LEAST_SIZE, max(len(self.families[family]), _LEAST_SIZE))
            self.exhausted |= finished and part.free[self.program.undecided].all()
        ranked = sorted(zip(parts, solutions, strict=True), key=lambda pair: -pair[1].objective)
        better = [
            part.merged(each.values) for part, each in ranked if each.objective > incumbent.objective + gap
        ]
        return runner.map(_combine, [(self.program, incumbent, better)])[0] if better else incumbent

    def _draw(self, family: int, incumbent: Solution) -> Window:
        program, random, values = self.program, self.random, incumbent.values
        columns = self.families[family]
        size = min(int(self.sizes[family]), len(columns))
        order = np.argsort(program.week[columns] + random.random(len(columns)))
        start = int(np.clip(random.integers(len(columns)) - size // 2, 0, len(columns) - size))
        chosen = columns[order[start : start + size]]
        held = np.setdiff1d(self.families[0], chosen)
        first, last = program.week[chosen].min(), program.week[chosen].max()
        margin = int(random.integers(1, 3))
        part = program.fixed(held, values[held])
        return window(self.formulation, part, values, first - 1, last + margin, incumbent.duals)


def _families(formulation: Formulation, program: Program) -> list[Ints]:
    """The first holds all the others. Sales and loads are in none: they follow, so they are always free."""
    columns, timber = formulation.columns, formulation.case.lots.timber
    transport = np.append(columns.opened, columns.wagons)
    units = columns.runs if program.integer[columns.runs].any() else columns.sold
    choices = [formulation.outline, columns.bought, transport]
    choices += [columns.bought[timber == each] for each in np.unique(timber)]
    families: list[Ints] = []
    for choice in choices:
        family = np.append(choice, units)
        family = family[program.undecided[family]]
        is_new = not any(np.array_equal(family, other) for other in families)
        if is_new and (program.undecided[choice].any() or (len(family) and not families)):
            families.append(family)
    return families


def with_whole_numbers_of(program: Program, values: Floats, incumbent: Solution | None = None) -> Solution:
    """The best solution that has these whole numbers."""
    whole = np.flatnonzero(program.integer)
    return solve_lp(program.fixed(whole, np.round(values[whole])), incumbent and incumbent.basis)


def _combine(program: Program, incumbent: Solution, moves: list[Floats]) -> Solution:
    """Make each move in turn, and keep it if it still pays after those before."""
    best = incumbent
    for move in moves:
        changed = np.abs(move - incumbent.values) > 0.5
        found = with_whole_numbers_of(program, np.where(changed, move, best.values), best)
        best = found if found.objective > best.objective else best
    return best
