"""Large neighbourhood search: free a few dozen of a plan's whole numbers, and let CBC choose them again."""

from __future__ import annotations

import numpy as np

from solver.model.case import Floats, Ints
from solver.planning.cbc import Style, solve_lp, solve_milp
from solver.planning.formulation import Formulation
from solver.planning.program import Outcome, Program, Solution
from solver.planning.tuning import TUNING
from solver.planning.windows import Window, window
from solver.workers import Runner

_GROWTH, _LEAST_SIZE = 1.25, 8
_DIFFERS, _BYSTANDERS = 0.05, 0.15


class Neighbourhoods:
    """A neighbourhood is a stretch of time within one family of columns, such as the lots of one timber.

    Every other one keeps to the columns on which the incumbent differs from a `guide`, which is a solution
    with fewer whole numbers, and to a few more. It reaches further in time for its size.
    Each kind grows while CBC finishes it, and shrinks when CBC runs out of nodes.
    """

    def __init__(self, formulation: Formulation, program: Program, guide: Floats, bout: int) -> None:
        """`program` is the formulation's, with whole numbers asked of the columns to be searched."""
        self.formulation, self.program, self.guide = formulation, program, guide
        self.nodes = TUNING.window_nodes * (1 + bout)
        self.random = np.random.default_rng(bout)
        self.families = _families(formulation, program)
        self.sizes = np.full(len(self.families) + 1, float(TUNING.neighbourhood))  # the last is the guided
        self.turn = 0
        self.work = 0.0
        self.exhausted = not self.families  # CBC has finished a neighbourhood that was the whole programme

    def improve(self, incumbent: Solution, gap: float, runner: Runner) -> Solution:
        """One round. The incumbent is that of the linear programme with its whole numbers fixed."""
        turns, guided = range(self.turn, self.turn + TUNING.batch), len(self.families)
        kinds = [guided if turn % 2 else turn // 2 % guided for turn in turns]
        self.turn += TUNING.batch
        parts = [self._draw(kind, incumbent) for kind in kinds]
        tasks = [(part.program, gap, self.nodes, part.start, Style.LIGHT) for part in parts]
        solutions = runner.map(solve_milp, tasks)
        for kind, part, solution in zip(kinds, parts, solutions, strict=True):
            finished = solution.outcome is Outcome.SOLVED
            size = self.sizes[kind] * (_GROWTH if finished else 1 / _GROWTH)
            self.sizes[kind] = max(min(size, len(self.families[kind % guided])), _LEAST_SIZE)
            self.exhausted |= finished and bool(part.free[self.program.undecided].all())
            self.work += max(solution.work, TUNING.least_work)
        ranked = sorted(zip(parts, solutions, strict=True), key=lambda pair: -pair[1].objective)
        better = [
            part.merged(each.values) for part, each in ranked if each.objective > incumbent.objective + gap
        ]
        return runner.map(_combine, [(self.program, incumbent, better)])[0] if better else incumbent

    def _draw(self, kind: int, incumbent: Solution) -> Window:
        program, random, values = self.program, self.random, incumbent.values
        size = int(self.sizes[kind])
        columns = self.families[kind] if kind < len(self.families) else self._guided(values, size)
        size = min(size, len(columns))
        order = np.argsort(program.week[columns] + random.random(len(columns)))
        start = int(np.clip(random.integers(len(columns)) - size // 2, 0, len(columns) - size))
        chosen = columns[order[start : start + size]]
        held = np.setdiff1d(self.families[0], chosen)
        first, last = program.week[chosen].min(), program.week[chosen].max()
        margin = int(random.integers(1, 3))
        part = program.fixed(held, values[held])
        return window(self.formulation, part, values, first - 1, last + margin, incumbent.duals)

    def _guided(self, values: Floats, size: int) -> Ints:
        """The columns that differ, and random others: a share of them, or enough to make up the `size`."""
        columns = self.families[0]
        rank = np.where(
            np.abs(values - self.guide)[columns] > _DIFFERS, 0.0, self.random.random(len(columns))
        )
        return columns[np.argsort(rank, kind="stable")[: max(size, (rank < _BYSTANDERS).sum())]]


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


def with_whole_numbers_of(program: Program, values: Floats, near: Solution) -> Solution:
    """The best solution that has these whole numbers, from the basis of one that is `near`."""
    whole = np.flatnonzero(program.integer)
    return solve_lp(program.fixed(whole, np.round(values[whole])), near.basis)


def _combine(program: Program, incumbent: Solution, moves: list[Floats]) -> Solution:
    """Make each move in turn, and keep it if it still pays after those before."""
    best = incumbent
    for move in moves:
        changed = np.abs(move - incumbent.values) > 0.5
        found = with_whole_numbers_of(program, np.where(changed, move, best.values), best)
        best = found if found.objective > best.objective else best
    return best
