"""The forecast against known truths and public data: python -m tests.benchmarks.forecast [PART...]"""

import csv
import datetime as dt
import gzip
import os
import subprocess
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from solver.forecast import run
from solver.forecast.choices import Choices
from solver.forecast.files import LOTS, SALES, try_reading
from solver.forecast.fill import fill
from solver.forecast.merging import merged
from solver.forecast.periods import Periods
from solver.forecast.series import Series
from solver.model.demand import factor_of
from solver.workbook.read_input import read_input
from solver.workbook.validate.case import check_tables
from solver.workbook.write_input import write_input
from solver.workers import InProcess
from tests import histories
from tests.cases import PUBLIC
from tests.histories import START, YEAR, Market

HISTORY = PUBLIC.parent / "history"
DRAWS = 25  # of each market
MARKETS = {
    "plain": Market(),
    "dearer in season": Market(dearer_in_season=0.05),
    "sharp season": Market(is_sharp=True, season=0.4, dearer_in_season=0.04, peak=8),
    "wandering, growing": Market(wander=0.15, growth=0.1),
    "high inflation": Market(inflation=0.3, elasticity=6),
    "sold-out weeks": Market(sold_out=0.08),
    "weekly prices": Market(list_weeks=1, elasticity=1.5, moves=0.08),
    "quarterly prices": Market(list_weeks=13, elasticity=6),
    "rare buyers": Market(skips=0.6, elasticity=6),
    "orders at random": Market(orders=2, elasticity=6),
    "one year": Market(weeks=52, season=0.1, elasticity=6),
    "by month": Market(elasticity=5),
}
SAWMILL = {
    "Pine grade 1": (5.5, 8566), "Pine grade 2": (4.5, 15215), "Larch boards": (6, 6130),
    "Dry pine": (6, 10310), "Dry larch": (4, 4850), "Pellets": (np.nan, 3277),
}  # fmt: skip


def outlook_of(tables):
    return run.forecast(run.prepare(tables), InProcess(), insisted=())


def regression(rows):
    """The peer: log quantity on retailer, trend, three harmonics and log price."""
    week = np.array([((row.get("date") or row["month"] + dt.timedelta(14)) - START).days / 7 for row in rows])
    price = [row.get("price") or row["revenue"] / row["quantity"] for row in rows]
    angles = 2 * np.pi / YEAR * week[:, None] * [1, 2, 3]
    retailers = [[row["retailer"] == name for name in histories.RETAILERS] for row in rows]
    design = np.column_stack([-np.log(price), retailers, week, np.cos(angles), np.sin(angles)])
    return np.linalg.lstsq(design, np.log([row["quantity"] for row in rows]))[0][0]


def synthetic():
    print("| market | told | ranges that hold | error | a plain regression's | error of demand |")
    everything = []
    for number, (name, market) in enumerate(MARKETS.items()):
        found = []
        for seed in range(number * DRAWS, (number + 1) * DRAWS):
            rows, truth = market.draw(seed)
            rows = histories.by_month(rows) if name == "by month" else rows
            demand = outlook_of(histories.with_history(histories.mill(), rows)).demands[0]
            response, true = demand.response, market.elasticity
            holds, miss = response.low <= true <= response.high, demand.weekly.sum() / truth.sum() - 1
            found.append((response.elasticity - true, regression(rows) - true, holds, miss))
        everything += found
        _print_market(name, np.array(found))
    _print_market("all", np.array(everything))
    unmoved = [replace(market, moves=0, dearer_in_season=0, inflation=0) for market in MARKETS.values()]
    unmoved += [replace(market, inflation=0.08, list_weeks=4) for market in unmoved]
    tables = (histories.with_history(histories.mill(), each.draw(n)[0]) for n, each in enumerate(unmoved))
    given = sum(not outlook_of(each).response(0).doubt for each in tables)
    print(
        f"Elasticities given to prices that stood still or only followed inflation: {given} of {len(unmoved)}"
    )


def _print_market(name, found):
    told = found[np.isfinite(found[:, 0])]
    own, plain = np.sqrt(np.mean(told[:, :2] ** 2, axis=0))
    print(
        f"| {name} | {len(told)} of {len(found)} | {told[:, 2].mean():.0%} | {own:.2f} | {plain:.2f} "
        f"| {np.abs(found[:, 3]).mean():.1%}, bias {found[:, 3].mean():+.1%} |"
    )


def offer():
    found = []
    for seed in range(DRAWS):
        rows, truth = histories.lots(seed)
        volume = outlook_of(histories.with_history(histories.mill(), lots=rows)).offer.volume.sum(axis=(0, 1))
        found.append(
            [volume.sum() / truth.sum() - 1, volume[histories.THAW].sum() / truth[histories.THAW].sum() - 1]
        )
    for name, misses in zip(("all 26 weeks", "the thaw"), np.transpose(found), strict=True):
        print(f"Offer in {name}: error {np.abs(misses).mean():.1%}, bias {misses.mean():+.1%}")


def sawmill():
    for file in ("sales.csv", "sales-by-month.xlsx"):
        tables = read_input(HISTORY / "sawmill-unknown.xlsx").tables
        for key, name in ((SALES, file), (LOTS, "lots.csv")):
            tables = merged(tables, try_reading(HISTORY / name, {key: Choices()}, tables).table)
        case = check_tables(fill(tables, run.forecast(run.prepare(tables), InProcess())).tables).case
        products, lots = case.products, case.lots
        for name, (elasticity, demand) in SAWMILL.items():
            k = products.names.index(name)
            print(
                f"| {file} | {name} | {case.demand[:, k].sum() / demand - 1:+.1%} | {elasticity} | "
                f"{products.elasticity[k]} ({products.elasticity_low[k]} to {products.elasticity_high[k]}) |"
            )
    week = lots.day // 7 + 1
    for name, weeks, truth in (("weeks 2-26", range(2, 27), 124_900), ("the thaw", range(14, 18), 7_400)):
        print(f"Offer in {name}: {lots.volume[np.isin(week, weeks)].sum() / truth - 1:+.1%}")


def juice():
    """Each of the last three stretches of 13 weeks, from the figures that the forecast puts in the input."""
    with (HISTORY / "orange-juice.csv").open() as file:
        rows = [
            (dt.date.fromisoformat(day), store, brand, float(sold), float(price))
            for day, store, brand, sold, price in list(csv.reader(file))[1:]
        ]
    stores, brands = (sorted({row[place] for row in rows}) for place in (1, 2))
    errors = []
    for back in (3, 2, 1):
        start = max(rows)[0] + dt.timedelta(weeks=1 - 13 * back)
        past = [row for row in rows if row[0] < start]
        prices = {
            brand: float(np.median([row[4] for row in past[-3000:] if row[2] == brand])) for brand in brands
        }
        keys = ("date", "retailer", "product", "quantity", "price")
        tables = histories.mill(brands, stores, start, 13, prices)
        tables = histories.with_history(tables, [dict(zip(keys, row, strict=True)) for row in past])
        case = check_tables(fill(tables, outlook_of(tables)).tables).case
        products, before, missed, total = case.products, {}, 0, 0
        for day, store, brand, sold, price in rows:
            j, k, week = stores.index(store), brands.index(brand), (day - start).days // 7
            change, before[j, k] = price / before.get((j, k), price), price
            if 0 <= week < 13:
                factor = factor_of(products, k, price, change)
                missed, total = missed + abs(case.demand[j, k, week] * factor - sold), total + sold
        errors.append(missed / total)
        print(f"From {start}: error {errors[-1]:.3f}, elasticities {products.elasticity}")
    print(f"Orange juice: {np.mean(errors):.3f}")


def m4():
    """The forecaster of one series, on its logs, with the five years and the season that sales would get."""
    errors = []
    with gzip.open(HISTORY / "m4-weekly.csv.gz", "rt") as file:
        for _, *cells in csv.reader(file):
            values = np.array([float(cell) for cell in cells if cell])
            past, truth = values[:-13][-261:], values[-13:]
            days = 7 * np.arange(-len(past), 0)
            weeks = Periods(days, days + 6, np.ones(len(past)))
            series = Series(weeks.times, weeks.length, np.log(past), weeks.shows_season)
            guess = np.exp(series.predict(np.arange(13) + 0.5)[0])
            errors.append(
                [200 * np.mean(np.abs(each - truth) / (each + truth)) for each in (guess, past[-1])]
            )
    print("M4 weekly: sMAPE {:.2f}; the last value repeated, {:.2f}".format(*np.mean(errors, axis=0)))


def size():
    """The command on a synthetic mill of 20 products and 50 retailers, and again on the file it wrote."""
    products, retailers = [f"Product {k}" for k in range(20)], [f"Retailer {j}" for j in range(50)]
    with tempfile.TemporaryDirectory() as name:
        mill, sales, lots, written, again = (
            Path(name) / file for file in ("mill.xlsx", "sales.csv", "lots.csv", "next.xlsx", "again.xlsx")
        )
        write_input(histories.mill(products, retailers), mill, "en")
        for count in (125_000, 250_000, 500_000):
            _write_csv(sales, "Date;Retailer;Product;Quantity;Price", retailers, products, count)
            _write_csv(lots, "Date;Region;Timber;Volume;Price", histories.REGIONS, ["Pine"], count)
            print(f"{count:,} sales:", _measured(mill, "--sales", sales, "-o", written))
        print("And as many lots:", _measured(mill, "--sales", sales, "--lots", lots, "-o", written))
        print(f"Again from that file of {written.stat().st_size >> 20} MB:", _measured(written, "-o", again))


def _write_csv(path, header, whos, whats, count):
    random = np.random.default_rng(0)
    days = np.sort(random.integers(-1092, 0, count))
    price = 1000 * np.exp(random.normal(0, 0.05, 40)[days // 28] + random.normal(0, 0.01, count))
    amount = random.lognormal(3, 0.5, count) * (price / 1000) ** -4
    columns = (days.tolist(), random.choice(whos, count), random.choice(whats, count), amount, price)
    with path.open("w") as file:
        print(header, file=file)
        for day, who, what, *figures in zip(*columns, strict=True):
            cells = (f"{each:.2f}".replace(".", ",") for each in figures)
            print(f"{START + dt.timedelta(day):%d.%m.%Y}", who, what, *cells, sep=";", file=file)


def _measured(*arguments):
    command = [sys.executable, Path(__file__).parents[2] / "main.py", "forecast", *arguments]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        _, status, used = os.wait4(process.pid, 0)
    assert status == 0
    return f"{used.ru_utime + used.ru_stime:.0f} s of CPU, {used.ru_maxrss >> 10} MB in the largest process"


PARTS = {part.__name__: part for part in (synthetic, offer, sawmill, juice, m4, size)}

if __name__ == "__main__":
    for name in sys.argv[1:] or PARTS:
        if name in ("sawmill", "juice", "m4") and not HISTORY.is_dir():
            print(f"{name}: skipped, as there is no {HISTORY}")
        else:
            PARTS[name]()
