"""Seeded synthetic cases: mills of any size for the benchmark, and small odd ones for property tests."""

import datetime as dt
from dataclasses import replace

import numpy as np

from solver.model.case import (
    Case,
    Horizon,
    Lots,
    Machines,
    Network,
    NodeKind,
    Orders,
    PayOn,
    PriceList,
    Products,
    Recipes,
    Regions,
    RevenueAt,
    Timber,
)
from tests.cases import changed


def names(prefix, count):
    return tuple(f"{prefix} {number + 1}" for number in range(count))


def synthetic_mill(seed, days=91, products=6, lots_a_day=5, hubs=5, retailers=3, timbers=2):
    """A mill that makes about 130 units a day, whatever the other sizes are."""
    random = np.random.default_rng(seed)
    horizon = Horizon(dt.date(2024, 1, 1), days, tail_days=6)
    price = np.round(random.uniform(35_000, 140_000, products), -1)
    norms = np.round(price / 9000 / timbers * random.uniform(0.8, 1.3, (timbers, products)), 1)
    daily_use = 130 * norms.mean()
    regions = Regions(names("Region", 3), np.array([3, 5, 6]), np.array([1, 2, 2]))
    in_transit = np.zeros((timbers, horizon.stock_days))
    in_transit[:, 1:6:2] = round(0.7 * daily_use)
    season = 1 + 0.2 * np.sin(np.arange(horizon.weeks) / 8 + random.uniform(0, 6))
    demand = random.uniform(0.5, 1.5, (retailers, products, 1)) * season * 1000 / retailers / products
    return Case(
        horizon=horizon,
        products=Products(
            names("Product", products),
            list_price=price,
            current_price=price,
            min_price=0.7 * price,
            max_price=1.5 * price,
            elasticity=np.round(random.uniform(1.8, 3.6, products), 1),
            rise_elasticity=np.full(products, 0.5),
            cut_elasticity=np.full(products, 0.3),
            unit_cost=np.round(0.02 * price),
            history=np.repeat(price[:, None], 7, axis=1),
        ),
        timber=Timber(
            names("Timber", timbers),
            opening_stock=np.full(timbers, round(3.5 * daily_use), dtype=float),
            safety_stock=np.full(timbers, 50.0),
            tail_use=np.full(timbers, round(0.5 * daily_use), dtype=float),
        ),
        regions=regions,
        lots=_lots(random, days, lots_a_day, regions, timbers, 1.3 * daily_use * timbers),
        network=_network(random, hubs, retailers, horizon.weeks),
        norms=np.repeat(norms[:, :, None], days, axis=2),
        in_transit=in_transit,
        demand=np.round(demand * random.uniform(0.8, 1.2, demand.shape)),
        daily_capacity=np.full(days, 130.0),
        warehouse_capacity=np.full(horizon.stock_days, round(6 * daily_use * timbers), dtype=float),
        opening_cash=30e6,
        fixed_cost_min=1.6e6,
        fixed_cost_max=2.2e6,
        demand_spread=0.15,
        norm_drift=0.1,
    )


def _lots(random, days, lots_a_day, regions, timbers, offered_a_day):
    day = np.repeat(np.arange(days), lots_a_day)
    region = random.integers(len(regions.names), size=len(day))
    return Lots(
        names("Lot", len(day)),
        day=day,
        arrival=day + regions.delivery_days[region],
        region=region,
        timber=np.arange(len(day)) % timbers,
        volume=np.ceil(offered_a_day / max(lots_a_day, 1) * random.uniform(0.3, 1.7, len(day))),
        price=np.round(4300 * (1 + 0.08 * np.sin(day / 20)) * random.uniform(0.8, 1.2, len(day))),
        whole=np.zeros(len(day), dtype=bool),
    )


def _network(random, hubs, retailers, weeks):
    """Every node is fed from two earlier ones, where there are two."""
    nodes = 1 + hubs + retailers
    ends = [
        (origin, node)
        for node in range(1, nodes)
        for origin in random.permutation(min(node, hubs + 2))[:2].tolist()
    ]
    origin, destination = np.array(ends).T

    def by_week(low, high, digits):
        return np.repeat(np.round(random.uniform(low, high, (len(ends), 1)), digits), weeks, axis=1)

    return Network(
        nodes=("Plant", *names("Hub", hubs), *names("Retailer", retailers)),
        kinds=(NodeKind.PLANT, *[NodeKind.HUB] * hubs, *[NodeKind.RETAILER] * retailers),
        latitude=np.round(random.uniform(35, 55, nodes), 2),
        longitude=np.round(130 - 5 * np.arange(nodes) * 9 / nodes, 2),
        origin=origin,
        destination=destination,
        capacity=by_week(150, 450, -1) * np.where(origin == 0, 1.6, 1.0)[:, None],
        weekly_cost=by_week(80_000, 450_000, -3),
        unit_cost=by_week(300, 1400, -1),
    )


def odd_case(seed):
    """A few weeks of a mill with a random mix of the model's options. It may have no plan."""
    random = np.random.default_rng([seed, 1])

    def maybe(chance=0.3):
        return random.random() < chance

    sizes = {"days": (1, 24), "products": (1, 4), "lots_a_day": (0, 4), "hubs": (0, 3), "retailers": (1, 4)}
    sizes = {name: int(random.integers(*limits)) for name, limits in sizes.items()}
    case = synthetic_mill(seed, timbers=int(random.integers(1, 3)), **sizes)
    products, days = case.products, case.horizon.days
    norms = case.norms.copy()
    norms[:, 0, random.integers(days) :] *= random.choice([0, 1, 1.25])
    case = changed(
        case,
        norms=norms,
        demand=case.demand * random.choice([0.03, 0.37, 1]) * (random.random(case.demand.shape) > 0.15),
        daily_capacity=np.where(random.random(days) < 0.15, 0, random.choice([60.5, 130, np.inf])),
        warehouse_capacity=case.warehouse_capacity * random.uniform(0.9, 1.5),
        opening_cash=random.choice([3e6, 12e6, 60e6]),
        max_price_change=random.choice([0, 0.006, 0.006, 0.05]),
        fixed_price_days=int(random.choice([0, 3, 7])),
        revenue_at=RevenueAt.DAY_PRICE if maybe() else RevenueAt.WEEK_PRICE,
        timber={"tail_use": np.nan if maybe() else case.timber.tail_use * random.uniform(0, 0.8)},
        lots={"whole": random.random(len(case.lots.names)) < random.choice([0, 0.5, 1])},
        products={"history": np.round(products.history * np.linspace(random.uniform(0.97, 1.03), 1, 7), 2)},
    )
    if maybe():
        case = changed(case, products={"elasticity": 0, "cut_elasticity": 1, "max_price": np.inf})
    if maybe():
        case = changed(case, network={"capacity": np.inf})
    if maybe():
        case = changed(case, network={"weekly_cost": 0, "unit_cost": 0})
    return replace(case, fixed_cost_min=case.fixed_cost_min / 4, fixed_cost_max=case.fixed_cost_max / 4)


def real_case(seed, chance=0.5, **sizes):
    """A few weeks of a mill that has each feature of a real one with this `chance`. It may have no plan.

    `sizes` are those of `synthetic_mill`, and are drawn if not given.
    """
    random = np.random.default_rng([seed, 2])
    limits = {"days": (5, 29), "products": (2, 5), "lots_a_day": (1, 4), "hubs": (0, 3), "retailers": (1, 4)}
    drawn = {name: int(random.integers(*each)) for name, each in limits.items()}
    case = synthetic_mill(seed, **{"timbers": int(random.integers(1, 3))} | drawn | sizes)
    case = changed(
        case,
        fixed_cost_min=case.fixed_cost_min / 4,
        fixed_cost_max=case.fixed_cost_max / 4,
        opening_cash=random.choice([20e6, 60e6]),
        warehouse_capacity=case.warehouse_capacity * 1.5,
        timber={"tail_use": np.round(case.timber.tail_use * random.uniform(0, 0.5))},
        lots={"whole": random.random(len(case.lots.names)) < random.choice([0, 0, 0.5, 1])},
    )
    return with_features(case, random, chance)


def with_features(case, random, chance):
    """A case of `synthetic_mill`'s scale with each feature of a real mill added by `chance`."""
    for add in _FEATURES:
        if random.random() < chance:
            case = add(case, random)
    on_shipment = not case.made_is_sold or case.payment_days.any()
    return replace(case, pay_on=PayOn.SHIPMENT, revenue_at=RevenueAt.WEEK_PRICE) if on_shipment else case


def _fractions(case, _):
    return replace(case, whole_units=False)


def _days_off(case, _):
    off = np.array([case.horizon.date(day).weekday() == 6 for day in range(case.horizon.days)])
    return replace(case, days_off=(6,), daily_capacity=np.where(off, 0.0, case.daily_capacity))


def _recipes(case, random):
    """Beside the products' own: one that yields the first and the last together, and one that refines."""
    own, count = case.recipes, len(case.products.names)
    gives, uses = np.zeros((2, count, 2))
    gives[0, 0] += 1 if case.whole_units else 0.65
    gives[-1, 0] += 1 if case.whole_units else 0.3
    cheap, dear = np.argsort(case.products.list_price)[[0, -1]]
    uses[cheap, 1], gives[dear, 1] = 2 if case.whole_units else 1.4, 1
    timber = np.zeros((len(case.timber.names), count + 2))
    timber[:, count] = np.round(0.85 * case.norms[:, :, 0] @ gives[:, 0], 2)
    recipes = Recipes(
        (*own.names, "Sawing", "Refining"),
        np.hstack([own.gives, gives]),
        np.hstack([own.uses, uses]),
        hours=np.zeros((0, count + 2)),
        cost=np.append(own.cost, np.round(random.uniform(500, 3000, 2))),
        steady_timber=timber,
    )
    norms = np.pad(case.norms, ((0, 0), (0, 2), (0, 0))) + timber[:, :, None]
    return replace(case, recipes=recipes, norms=norms)


def _machines(case, random):
    count = int(random.integers(1, 3))
    hours = np.round(random.uniform(0.05, 0.25, (count, len(case.recipes.names))), 2)
    hours[1:] *= random.random(hours[1:].shape) < 0.6
    capacity = np.where(random.random((count, case.horizon.days)) < 0.1, 8.0, 16.0)
    return replace(
        case,
        machines=Machines(names("Machine", count), capacity),
        recipes=replace(case.recipes, hours=hours, listed=True),
    )


def _store(case, random):
    count = len(case.products.names)
    most = random.choice([0, 40, 300, np.inf], count)
    opening = np.minimum(most, random.integers(0, 120, count)).astype(float)
    closing = np.floor(opening * random.choice([0, 0.5, 1], count))
    holding = np.round(case.products.list_price * random.uniform(0, 0.01, count))
    store = {"max_stock": most, "opening_stock": opening, "closing_stock": closing, "holding_cost": holding}
    return changed(case, products=store)


def _closing_timber(case, random):
    closing = np.round(case.timber.opening_stock * random.uniform(0.1, 0.7))
    return changed(case, timber={"closing_stock": closing})


def _gate(case, random):
    price = case.products.list_price
    share = random.choice([np.nan, -0.02, 0.3, 0.6], len(price))
    return changed(case, products={"gate_price": np.round(price * share)})


def _orders(case, random):
    count, days = int(random.integers(1, 5)), case.horizon.days
    product = random.integers(len(case.products.names), size=count)
    due = random.integers(days // 2, days + 5, count)
    price = np.round(case.products.list_price[product] * random.uniform(0.6, 1.2, count))
    orders = Orders(
        names("Order", count),
        first_day=np.maximum(due - random.choice([0, 7, 20], count), 0),
        due_day=due,
        retailer=random.integers(len(case.network.retailers), size=count),
        product=product,
        quantity=random.integers(5, 120, count).astype(float),
        price=price,
        penalty=np.round(price * random.choice([0, 0.1, 0.5, np.inf], count)),
    )
    return replace(case, orders=orders)


def _payment_days(case, random):
    return replace(case, payment_days=random.choice([0, 3, 10, 30], len(case.network.retailers)))


def _payments(case, random):
    days = case.horizon.days
    return replace(
        case, payments=np.round(random.uniform(-3e6, 4e6, days), -3) * (random.random(days) < 0.15)
    )


def _credit(case, random):
    limit = case.opening_cash * random.uniform(0.5, 1.2)
    return replace(
        case,
        opening_cash=round(case.opening_cash - limit),
        credit_limit=round(limit),
        interest_rate=random.choice([0, 0.18, 0.6]),
    )


def _wagons(case, random):
    network = case.network
    by_wagon = np.broadcast_to(random.random((len(network.origin), 1)) < 0.7, network.capacity.shape)
    size = random.choice([12, 45, 62.5], (len(network.origin), 1))
    wagons = {
        "wagon_size": np.where(by_wagon, size, np.inf),
        "wagon_cost": by_wagon * np.round(size * random.uniform(1000, 6000), -2),
        "weekly_cost": network.weekly_cost * (~by_wagon | (random.random() < 0.3)),
    }
    return changed(case, network=wagons)


def _price_list(case, random):
    price_list = PriceList.WEEKLY if random.random() < 0.7 else PriceList.MONTHLY
    return changed(case, price_list=price_list, products={"price_step": random.choice([0.01, 10, 500])})


def _expected_lots(case, _):
    return changed(case, lots={"expected": case.lots.day >= case.horizon.days // 2})


_FEATURES = (
    _fractions, _days_off, _recipes, _machines, _store, _closing_timber, _gate, _orders, _payment_days,
    _payments, _credit, _wagons, _price_list, _expected_lots,
)  # fmt: skip


def hard_case(seed):
    """5 to 60 days at 1 to 40,000 units a day, often with whole lots, a full yard or little cash.

    Even seeds are of format 1, and odd ones draw the features of a real mill. It may have no plan.
    """
    random = np.random.default_rng([seed, 3])
    limits = {"days": (5, 61), "products": (1, 6), "lots_a_day": (1, 4), "hubs": (0, 4), "retailers": (1, 4)}
    sizes = {name: int(random.integers(*each)) for name, each in limits.items()}
    case = synthetic_mill(seed, timbers=int(random.integers(1, 4)), **sizes)
    lots, timber, fixed = case.lots, case.timber, case.fixed_cost * random.choice([0, 0.1, 0.3])
    daily_bill = float(lots.volume @ lots.price) / case.horizon.days
    case = changed(
        case,
        fixed_cost_min=fixed,
        fixed_cost_max=fixed,
        opening_cash=round(daily_bill * random.choice([0.1, 0.4, 1.5, 10])),
        warehouse_capacity=np.ceil(timber.opening_stock.sum() * random.choice([1.1, 1.4, 2.5])),
        daily_capacity=random.choice([100, 130, np.inf]),
        timber={"tail_use": np.round(timber.tail_use * random.choice([0, 0.3]))},
        lots={
            "whole": random.random(len(lots.names)) < random.choice([0, 0.5, 1, 1]),
            "volume": lots.volume * random.choice([1, 1, 2]),
            "price": lots.price * random.choice([1, 1, 1.6]),
        },
    )
    if seed % 2:
        case = with_features(case, random, chance=0.4)
    return rescaled(case, units=40_000 ** random.random() / 130, money=10 ** random.uniform(-3, 0))


def rescaled(case, units, money):
    """The mill with `units` times the quantities, and `money` times the price of each."""
    products, timber, network, orders = case.products, case.timber, case.network, case.orders

    def counts(amounts):
        return np.ceil(amounts * units)

    def prices(part, *names):
        return {name: np.round(getattr(part, name) * money, 2) for name in names}

    def sums(part, *names):
        return {name: np.round(getattr(part, name) * money * units, 2) for name in names}

    def volumes(part, *names):
        return {name: np.round(getattr(part, name) * units, 2) for name in names}

    stores = {
        name: counts(getattr(products, name)) for name in ("opening_stock", "max_stock", "closing_stock")
    }
    return changed(
        case,
        **volumes(case, "in_transit", "warehouse_capacity"),
        **sums(case, "opening_cash", "fixed_cost_min", "fixed_cost_max", "credit_limit", "payments"),
        demand=counts(case.demand),
        daily_capacity=counts(case.daily_capacity),
        products=stores
        | prices(products, "list_price", "current_price", "min_price", "max_price", "history")
        | prices(products, "unit_cost", "holding_cost", "gate_price")
        | {"price_step": np.maximum(np.round(products.price_step * money, 2), 0.01)},
        recipes=prices(case.recipes, "cost"),
        machines=volumes(case.machines, "capacity"),
        timber=volumes(timber, "opening_stock", "safety_stock", "tail_use", "closing_stock"),
        lots=volumes(case.lots, "volume") | prices(case.lots, "price"),
        network=prices(network, "unit_cost")
        | sums(network, "weekly_cost", "wagon_cost")
        | {"capacity": counts(network.capacity), "wagon_size": counts(2 * network.wagon_size) / 2},
        orders=prices(orders, "price", "penalty") | {"quantity": counts(orders.quantity)},
    )
