"""`python -m tests.benchmarks` prints the tables of docs/benchmarks.md. Run it on a quiet machine."""

import argparse
import sys
import tempfile
from pathlib import Path

from solver.workbook.read_input import read_input
from solver.workers import cpu_threads
from tests.benchmarks.books import write_mill
from tests.benchmarks.command import measure
from tests.benchmarks.highs import solve_with_highs
from tests.benchmarks.references import BEST_KNOWN
from tests.benchmarks.tables import header, row
from tests.benchmarks.targets import HIGHS_LIMIT, targets
from tests.cases import workbook
from tests.synthetic import synthetic_mill


def plans(folder, cases):
    header("case", "first plan, s", "output swing", "turns a week", "gain from prices")
    for name, (_, free) in BEST_KNOWN.items():
        if free and (not cases or name.split("/")[-1] in cases):
            run = measure(workbook(name), folder / "plan.xlsx")
            gain = run.profit / run.at_current_prices - 1
            row(name, f"{run.first_plan:.1f}", f"{run.swing:.1%}", f"{run.turns:.2f}", f"{gain:.1%}")


def speed(folder):
    header("run", "seconds", "HiGHS, s", "ratio", "of HiGHS's profit", "gap")
    inputs = {name: workbook(name) for name in ("mill", "paper")}
    inputs["synthetic mill"] = write_mill(
        synthetic_mill(1, days=304, products=9, hubs=6), folder / "mill.xlsx"
    )
    for name, path in inputs.items():
        peer, seconds, finished = solve_with_highs(read_input(path).case, HIGHS_LIMIT)
        over, under = ("", "") if finished else ("over ", "under ")
        for label, flags in (("`--keep-prices`", ["--keep-prices"]), ("both stages", [])):
            run = measure(path, folder / "plan.xlsx", *flags)
            row(
                f"{name}, {label}", f"{run.seconds:.1f}", f"{over}{seconds:.1f}",
                f"{under}{run.seconds / seconds:.2f}", f"{run.profit / peer:.2%}", f"{run.gap:.2%}",
            )  # fmt: skip


def growth(folder):
    header("synthetic mill", "profit", "gap", "seconds", "× time", "MB", "× memory")
    sizes = {
        "105 days, 6 products, 525 lots": {},
        "10 × the lots": {"lots_a_day": 50},
        "10 × the products": {"products": 60},
        "10 × the days (and lots)": {"days": 1050},
    }
    base = None
    for label, size in sizes.items():
        path = write_mill(synthetic_mill(0, **{"days": 105} | size), folder / "grown.xlsx")
        run = measure(path, folder / "plan.xlsx")
        base = base or run
        row(
            label, f"{run.profit:,.0f}", f"{run.gap:.2%}", f"{run.seconds:.1f}",
            f"{run.seconds / base.seconds:.1f}", f"{run.megabytes:.0f}",
            f"{run.megabytes / base.megabytes:.1f}",
        )  # fmt: skip


def scenarios(folder):
    header("mill, 8 scenarios", "profit", "seconds", "speed-up")
    alone = None
    for threads in sorted({1, 2, cpu_threads()}):
        run = measure(workbook("mill"), folder / "plan.xlsx", "--scenarios", "8", "--threads", str(threads))
        alone = alone or run
        row(
            f"`--threads {threads}`",
            f"{run.profit:,.0f}",
            f"{run.seconds:.1f}",
            f"{alone.seconds / run.seconds:.2f}",
        )


def paper(folder):
    header(
        "case, `--method paper`", "profit", "of current prices'", "of best known", "prices raised", "seconds"
    )
    for name in ("mill", "paper"):
        run = measure(workbook(name), folder / "plan.xlsx", "--method", "paper")
        row(
            name, f"{run.profit:,.0f}", f"{run.profit / run.at_current_prices:.1%}",
            f"{run.profit / BEST_KNOWN[name][1]:.1%}", str(run.risen), f"{run.seconds:.1f}",
        )  # fmt: skip


SECTIONS = {section.__name__: section for section in (targets, plans, speed, growth, scenarios, paper)}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    names = sorted(name.split("/")[-1] for name in BEST_KNOWN)
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument(
        "--cases", nargs="+", choices=names, metavar="NAME", help="for targets and plans: " + ", ".join(names)
    )
    parser.add_argument(
        "--release", type=Path, metavar="FOLDER", help="a checkout of an earlier release, as a peer"
    )
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"unknown section: {', '.join(unknown)}")
    if arguments.release and not (arguments.release / "main.py").is_file():
        parser.error(f"{arguments.release} has no main.py")
    chosen = {"targets": (arguments.cases, arguments.release), "plans": (arguments.cases,)}
    sys.stdout.reconfigure(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        for name in arguments.sections or SECTIONS:
            SECTIONS[name](Path(folder), *chosen.get(name, ()))
            print()


if __name__ == "__main__":
    main()
