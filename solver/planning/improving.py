"""What follows the first whole plan while its gap is not closed: CBC in one piece, and neighbourhoods."""

from __future__ import annotations

import logging
from collections.abc import Iterator

import numpy as np

from solver.model.case import Floats, Ints
from solver.planning.cbc import Style, solve_milp
from solver.planning.formulation import Formulation
from solver.planning.neighbourhoods import Neighbourhoods, with_whole_numbers_of
from solver.planning.program import Outcome, Program, Solution
from solver.planning.rounding import complete, round_by_cbc, round_from
from solver.planning.standing import Standing
from solver.planning.tuning import TUNING

log = logging.getLogger(__name__)


def has_few_rows(program: Program) -> bool:
    return len(program.row_lower) <= TUNING.small_rows


def is_small(program: Program) -> bool:
    return program.undecided.sum() <= TUNING.small_programme and has_few_rows(program)


def solve_if_small(standing: Standing) -> None:
    """Hand a small programme, or one of a single week, to CBC in one piece."""
    formulation = standing.formulation
    program = formulation.program.whole_only(formulation.decisions)
    one_week = formulation.case.horizon.weeks == 1
    if one_week or is_small(program):
        nodes = TUNING.one_week_nodes if one_week else TUNING.closing_nodes
        (solution,) = standing.runner.map(solve_milp, [(program, 0.0, nodes, standing.incumbent)])
        if solution.found:
            standing.prove(solution.bound)
        if solution.objective > standing.profit:
            standing.keep(standing.call(complete, solution.values))


def ladder(formulation: Formulation) -> list[Ints]:
    """Ever more columns to keep whole: the outline, then the weeks' sales, then the days' runs.

    Runs can move between the days of a week, so branching on them settles little. Sales do that better.
    """
    columns, outline = formulation.columns, formulation.outline
    if not formulation.case.whole_units:
        return [outline]
    weekly = np.concatenate([outline, columns.sold.ravel(), columns.gate.ravel(), columns.delivered])
    return [outline, weekly, np.union1d(weekly, formulation.decisions)]


class Bout:
    """One climb up the ladder. Each rung's programme is searched until that stalls, and then rounded.

    A later bout draws other neighbourhoods, gives CBC more nodes, and is content only with the optimum.
    """

    def __init__(self, standing: Standing, number: int) -> None:
        self.standing, self.number = standing, number
        self.gap = TUNING.window_gap * standing.margin
        self.stalled = TUNING.stalled * standing.margin

    def run(self, outline: Solution | None) -> Iterator[None]:
        """Yields whenever the incumbent may be better. `outline` may be better than the incumbent's."""
        standing, formulation = self.standing, self.standing.formulation
        guide = standing.relaxed.values
        for whole in ladder(formulation):
            if self._is_done(standing.profit):
                return
            program = formulation.program.whole_only(whole)
            (best,) = standing.runner.map(
                with_whole_numbers_of, [(program, standing.incumbent, standing.relaxed)]
            )
            if outline and outline.objective > best.objective:
                best = outline
            outline = None  # it is whole on the first rung only
            # If rounding loses more than this rung could still gain, the next is the place to look.
            if not best.found or best.objective - standing.profit > standing.bound - best.objective:
                continue
            best = self._search(program, best, guide)
            guide = best.values
            if best.objective > standing.profit + self.gap:
                self._round(whole, best)
                yield
            if best.objective <= standing.profit + self.stalled:
                return

    def _search(self, program: Program, best: Solution, guide: Floats) -> Solution:
        """A small programme goes to CBC in one piece once a few neighbourhoods have pruned its tree."""
        neighbourhoods = Neighbourhoods(self.standing.formulation, program, guide, self.number)
        if is_small(program):
            best = self._until_stalled(neighbourhoods, best, TUNING.first_patience)
            if self._is_done(best.objective):
                return best
            best, is_optimal = self._in_one_piece(program, best)
            if is_optimal:
                return best
        return self._until_stalled(neighbourhoods, best, self._patience(best))

    def _until_stalled(self, neighbourhoods: Neighbourhoods, best: Solution, patience: float) -> Solution:
        gained_at = neighbourhoods.work
        while (
            neighbourhoods.work < min(gained_at + patience, TUNING.most_work)
            and not neighbourhoods.exhausted
            and not self._is_done(best.objective)
        ):
            before, best = best, neighbourhoods.improve(best, self.gap, self.standing.runner)
            if best.objective > before.objective + self.stalled:
                gained_at = neighbourhoods.work
                log.debug("Neighbourhoods of %s columns: %.0f", neighbourhoods.sizes.round(), best.objective)
        return best

    def _in_one_piece(self, program: Program, best: Solution) -> tuple[Solution, bool]:
        """The best of two styles side by side, and whether it is optimal. Fewer rows make a node cheaper."""
        runner = self.standing.runner
        nodes = (1 + self.number) * TUNING.whole_effort // max(len(program.row_lower), TUNING.small_rows // 6)
        styles = ((Style.THOROUGH, nodes), (Style.LIGHT_WITH_CUTS, 2 * nodes))
        tasks = [(program, self.gap, most, best.values, style) for style, most in styles]
        solutions = runner.map(solve_milp, tasks)
        found = max(solutions, key=lambda each: each.objective)
        if found.objective > best.objective:
            (found,) = runner.map(with_whole_numbers_of, [(program, found.values, best)])
            best = found if found.objective > best.objective else best
        for each in solutions:
            if each.outcome is not Outcome.INFEASIBLE and each.bound >= best.objective:
                self.standing.prove(each.bound)
        log.debug("In one piece: %.0f of at most %.0f", best.objective, self.standing.bound)
        return best, any(each.outcome is Outcome.SOLVED for each in solutions)

    def _round(self, whole: Ints, solution: Solution) -> None:
        standing, formulation = self.standing, self.standing.formulation
        standing.keep(standing.call(round_from, whole, solution))
        if solution.objective - standing.profit > TUNING.target_gap * standing.margin:
            held = formulation.outline, formulation.columns.opened.ravel()
            for values in standing.runner.map(round_by_cbc, [(formulation, solution, each) for each in held]):
                standing.keep(values)
        log.debug("Rounded from %.0f: %.0f", solution.objective, standing.profit)

    def _patience(self, best: Solution) -> float:
        if self.number or not self.standing.is_within(TUNING.wide_gap, best.objective):
            return TUNING.wide_patience
        return TUNING.patience if has_few_rows(self.standing.formulation.program) else 0.0

    def _is_done(self, profit: float) -> bool:
        return self.standing.bound - profit <= 1.01 * self.gap or (
            not self.number and self.standing.is_good_enough(profit)
        )
