"""Synthetic histories with a known truth, and a mill to forecast them for."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from solver.forecast import run
from solver.forecast.review import Decisions, review
from solver.workbook.tables import Tables, edits
from solver.workers import InProcess

START = dt.date(2027, 1, 11)
YEAR = 365.25 / 7
RETAILERS = ("North", "South", "East", "West", "Port")
REGIONS = ("Near", "Far")
LIST_PRICE, WEEKS_AHEAD = 1000.0, 26


def mill(products=("Board",), retailers=RETAILERS, start=START, weeks=WEEKS_AHEAD, prices=None):
    """It has no demand, no elasticities and no lots."""
    end = start + dt.timedelta(7 * weeks - 1)
    tables = edits.set_settings(
        Tables.blank(),
        start_date=start,
        end_date=end,
        opening_cash=1e8,
        warehouse_capacity=1e6,
        whole_units=False,
    )
    sheets = {
        "products": [{"product": name, "price": (prices or {}).get(name, LIST_PRICE)} for name in products],
        "timber": [{"timber": "Pine", "opening_stock": 1000}],
        "norms": [{"product": name, "items": {"Pine": 1}} for name in products],
        "regions": [{"region": name, "delivery_days": 2} for name in REGIONS],
        "nodes": [
            {"node": "Mill", "kind": "plant"},
            *({"node": name, "kind": "retailer"} for name in retailers),
        ],
        "routes": [{"origin": "Mill", "destination": name} for name in retailers],
    }
    for key, records in sheets.items():
        tables = edits.set_records(tables, key, records)
    return tables


@dataclass(frozen=True)
class Market:
    """One product's buyers. The list price is in the money of the plan's start."""

    elasticity: float = 4.0
    weeks: int = 156
    season: float = 0.25
    peak: float = 25.0  # its week
    is_sharp: bool = False  # a season that comes and goes at once
    growth: float = 0.0  # a year
    wander: float = 0.0  # of the level, in a year
    inflation: float = 0.08
    moves: float = 0.05  # how far the real price strays
    list_weeks: int = 4  # between two price lists
    dearer_in_season: float = 0.0
    noise: float = 0.25
    skips: float = 0.1  # the chance that a retailer buys nothing in a week
    sold_out: float = 0.0  # the share of weeks in which little or nothing was left to sell
    rise: float = 0.0
    orders: float = 0.0  # a retailer's usual number a week, if demand is met by more or fewer equal ones

    def draw(self, seed, product="Board"):
        """Rows of Sales history, and the true demand [j, w] of the plan."""
        random, week = np.random.default_rng(seed), np.arange(-self.weeks, WEEKS_AHEAD)
        wave = np.cos(2 * np.pi * (week - self.peak) / YEAR)
        season = np.tanh(5 * wave) if self.is_sharp else wave + 0.3 * np.sin(4 * np.pi * week / YEAR)
        steps = random.normal(0, self.wander / np.sqrt(YEAR), len(week)) * (week < 0)
        level = np.exp(self.season * season + self.growth * week / YEAR + steps.cumsum() - steps.sum())
        usual = random.uniform(20, 200, (len(RETAILERS), 1)) * level
        posted = np.arange(len(week)) // self.list_weeks * self.list_weeks
        strays = random.normal(0, self.moves, len(week))
        for at in range(self.list_weeks, len(week)):
            strays[at] = 0.5 * strays[at - self.list_weeks] + 0.87 * strays[at]
        index = np.exp(self.inflation * week / YEAR)
        price = (LIST_PRICE * np.exp(strays + self.dearer_in_season * season) * index)[posted].round()
        rise = np.maximum(price / np.append(price[0], price[:-1]), 1)
        wanted = usual * (price / index / LIST_PRICE) ** -self.elasticity * rise**-self.rise
        chance = random.lognormal(-(self.noise**2) / 2, self.noise, usual.shape)
        sold = wanted * chance * (random.random(usual.shape) >= self.skips) / (1 - self.skips)
        if self.orders:
            size = usual.mean(axis=1, keepdims=True) / self.orders
            sold = random.poisson(wanted / size) * size * chance
        sold *= np.where(random.random(len(week)) < self.sold_out, random.choice([0, 0.2], len(week)), 1)
        rows = [
            {
                "date": START + dt.timedelta(int(7 * week[w] + random.integers(5))),
                "retailer": RETAILERS[j],
                "product": product,
                "quantity": round(float(sold[j, w]), 2),
                "price": float(price[w]),
            }
            for w, j in np.argwhere(sold[:, : self.weeks].T > 0)
        ]
        return rows, usual[:, self.weeks :]


def by_month(rows):
    totals = {}
    for row in rows:
        total = totals.setdefault((row["date"].replace(day=1), row["retailer"], row["product"]), [0.0, 0.0])
        total[0] += row["quantity"]
        total[1] += row["quantity"] * row["price"]
    keys, first, last = (
        ("month", "retailer", "product", "quantity", "revenue"),
        min(totals)[0],
        max(totals)[0],
    )
    return [
        dict(zip(keys, (*key, *total), strict=True)) for key, total in totals.items() if first < key[0] < last
    ]


THAW = range(13, 17)  # weeks of the plan, from 0
LOT_PRICES = {"Near": 400.0, "Far": 360.0}


def lots(seed, weeks=156, thaw=0.3, inflation=0.1):
    """Rows of Lot history, and the true offer [w] of the plan."""
    random, days = np.random.default_rng(seed), np.arange(-7 * weeks, 7 * WEEKS_AHEAD)
    in_thaw = np.isin(days % (7 * YEAR) // 7, THAW)
    rate = np.where(in_thaw, thaw, 1.0) * 3 * (days % 7 < 5)
    rows = [
        {
            "date": START + dt.timedelta(int(day)),
            "region": (region := REGIONS[int(random.random() < 0.3)]),
            "timber": "Pine",
            "volume": float(random.integers(100, 700)),
            "price": round(LOT_PRICES[region] * np.exp(inflation * day / 7 / YEAR + random.normal(0, 0.06))),
        }
        for day in np.repeat(days, random.poisson(rate) * (days < 0))
    ]
    return rows, 400 * rate[days >= 0].reshape(-1, 7).sum(axis=1)


def with_history(tables, sales=(), lots=()):
    return edits.set_records(edits.set_records(tables, "sales_history", sales), "lot_history", lots)


def days_ago(row):
    return (START - row["date"]).days


def forecast_of(tables, decisions=None):
    return review(tables, run.forecast(run.prepare(tables), InProcess()), decisions or Decisions())


def said(findings):
    return "\n".join(f"{finding.severity}: {finding.message}" for finding in findings)


def write_csv(path, rows, header=None):
    lines = [header or ",".join(rows[0]), *(",".join(map(str, row.values())) for row in rows)]
    path.write_text("\n".join(lines), encoding="utf-8")
    return path
