"""`python -m tests.benchmarks.random_cases`: stage 1 against HiGHS on seeded synthetic cases of odd scale."""

import argparse
import json
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from solver.model.run import NoPlanError, Options
from solver.optimize import optimize
from solver.workbook.digest import digest
from solver.workers import Workers
from tests.benchmarks.highs import Answer, ask_highs
from tests.benchmarks.tables import header, row
from tests.synthetic import hard_case

HIGHS_SECONDS, HIGHS_GAP = 10, 1e-4
MOST_SHORT = 0.002  # of HiGHS's margin before fixed costs


class Peer:
    """HiGHS's answers by the case's digest, kept in a file of one line each if there is a `path`."""

    def __init__(self, path=None):
        self.path = path
        lines = path.read_text().splitlines() if path and path.exists() else []
        self.answers = {key: Answer(*answer) for key, *answer in map(json.loads, lines)}

    def __call__(self, case):
        if (key := digest(case)) not in self.answers:
            self.answers[key] = ask_highs(case, HIGHS_SECONDS, HIGHS_GAP)
            if self.path:
                with self.path.open("a") as file:
                    print(json.dumps([key, *self.answers[key]]), file=file)
        return self.answers[key]


class Comparison(NamedTuple):
    ours: Answer
    theirs: Answer
    fixed_costs: float

    @property
    def short(self):
        """How far our profit is below HiGHS's, as a share of its margin. 0 unless both have a plan."""
        if self.ours.profit is None or self.theirs.profit is None:
            return 0.0
        return (self.theirs.profit - self.ours.profit) / max(abs(self.theirs.profit + self.fixed_costs), 1.0)

    @property
    def failure(self):
        ours, profit = self.ours, self.theirs.profit
        if profit is None:
            return None
        if ours.bound < profit - 1e-6 * (1 + abs(profit + self.fixed_costs)):
            return "false bound" if ours.profit is not None else 'false "no plan"'
        if ours.profit is None:
            return "no plan found"
        return "short" if self.short > MOST_SHORT else None


def compare(case, theirs, runner):
    started = time.perf_counter()
    try:
        result = optimize(case, Options(keep_prices=True), runner)
        profit, bound = result.profit, np.inf if result.bound is None else result.bound
    except NoPlanError as error:
        profit, bound = None, -np.inf if error.proven else np.inf
    ours = Answer(profit, bound, time.perf_counter() - started, True)
    return Comparison(ours, theirs, case.fixed_cost * case.horizon.days)


def summarise(comparisons):
    header("of the cases", "Timberplan", "HiGHS")
    sides = [each.ours for each in comparisons], [each.theirs for each in comparisons]
    shorts = np.array([each.short for each in comparisons])
    row("a plan", *(str(sum(each.profit is not None for each in side)) for side in sides))
    row("proven to have none", *(str(sum(each.bound == -np.inf for each in side)) for side in sides))
    row(
        f"over {MOST_SHORT:.1%} below the other", *(str((way * shorts > MOST_SHORT).sum()) for way in (1, -1))
    )
    row("most below the other", *(f"{(way * shorts).max():.2%}" for way in (1, -1)))
    for name, figure in (("median", np.median), ("most", max), ("in all", sum)):
        row(f"seconds, {name}", *(f"{figure([each.seconds for each in side]):.1f}" for side in sides))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", nargs="*", type=int, default=range(300), help="default: 0 to 299")
    parser.add_argument("--cache", type=Path, metavar="FILE", help="where HiGHS's answers are kept")
    arguments = parser.parse_args()
    peer, comparisons = Peer(arguments.cache), []
    header("seed", "failure", "profit", "HiGHS's", "short, of its margin")
    with Workers() as workers:
        for seed in arguments.seeds:
            case = hard_case(seed)
            comparisons.append(each := compare(case, peer(case), workers))
            if each.failure:
                profit = "–" if each.ours.profit is None else f"{each.ours.profit:,.0f}"
                row(str(seed), each.failure, profit, f"{each.theirs.profit:,.0f}", f"{each.short:.2%}")
    print()
    summarise(comparisons)


if __name__ == "__main__":
    main()
