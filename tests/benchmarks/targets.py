"""The optimiser's targets: profit against the best known, and time against a peer in the same run."""

from functools import cache
from math import inf
from typing import NamedTuple

from solver.workbook.read_input import read_input
from tests.benchmarks.command import measure
from tests.benchmarks.highs import solve_with_highs
from tests.benchmarks.references import BEST_KNOWN, HIGHS, RELEASE_ONE
from tests.benchmarks.tables import header, row
from tests.cases import workbook

HIGHS_LIMIT = 90  # seconds


class Target(NamedTuple):
    case: str
    keep_prices: bool
    share: float  # of the best known profit, at current prices if no other is known; in hard/, of the margin
    peer: str | None = None  # "HiGHS", "release", or another case
    time: float = inf  # the most, as a multiple of the peer's
    megabytes: float = inf


TARGETS = (
    *(Target(name, True, 0.995) for name in HIGHS if name.startswith("hard/")),
    Target("sawmill", True, 0.998, "HiGHS", 0.05),
    Target("sawmill", False, 0.998, "HiGHS", 0.2),
    Target("real/sawmill-year", False, 0.998, "sawmill", 2.5, 1024),
    Target("real/small-with-stock", False, 1.005),
    *(Target(name, False, 0.999, "release", 0.35 if name == "large" else 1.0) for name in RELEASE_ONE),
)


def targets(folder, cases, release):
    """`release` is the folder of an earlier release, or None to go without that peer."""

    @cache
    def run(name, keep_prices=False):
        return measure(workbook(name), folder / "plan.xlsx", *["--keep-prices"] * keep_prices)

    @cache
    def ask(peer, name):
        """The peer's name, its profit on this case, and its seconds."""
        if peer == "HiGHS":
            profit, seconds, finished = solve_with_highs(read_input(workbook(name)).case, HIGHS_LIMIT)
            return peer if finished else "HiGHS, stopped", profit, seconds
        if peer != "release":
            return peer, None, run(peer).seconds
        earlier = measure(workbook(name), folder / "plan.xlsx", program=release)
        return peer, earlier.profit, earlier.seconds

    header(
        "case", "profit", "of best known (target)", "gap", "seconds", "MB", "peer", "its profit",
        "its seconds", "time ratio (target)", "met",
    )  # fmt: skip
    for name, keep_prices, least, peer, most, megabytes in TARGETS:
        if cases and name.split("/")[-1] not in cases:
            continue
        ours, (kept, free) = run(name, keep_prices), BEST_KNOWN[name]
        best = kept if keep_prices or free is None else free
        fixed = ours.fixed_costs if name.startswith("hard/") else 0.0
        share = (ours.profit + fixed) / (best + fixed)
        met, against = share >= least and ours.megabytes < megabytes, ["–"] * 4
        if peer and (peer != "release" or release):
            label, profit, seconds = ask(peer, name)
            ratio = ours.seconds / seconds
            met &= ratio <= most
            shown = "–" if profit is None else f"{profit:,.0f}"
            against = [label, shown, f"{seconds:.1f}", f"{ratio:.3f} ({most:g})"]
        row(
            name + ", `--keep-prices`" * keep_prices, f"{ours.profit:,.0f}", f"{share:.2%} ({least:.1%})",
            f"{ours.gap:.2%}", f"{ours.seconds:.1f}", f"{ours.megabytes:.0f}", *against,
            "yes" if met else "NO",
        )  # fmt: skip
