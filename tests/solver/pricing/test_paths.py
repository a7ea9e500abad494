import itertools

import numpy as np
import pytest

from solver.model.case import PriceList
from solver.pricing.paths import corridor, current_prices
from tests.analyses import locks
from tests.cases import changed, tiny_case


def test_a_wild_path_is_brought_within_the_rules():
    case = tiny_case(fixed_price_days=2, max_price_change=0.1, products={"min_price": 95, "max_price": 115})
    wanted = np.array([[500, 500, 500, 500, 1, 1, 1.0]])
    assert corridor(case).follow(wanted).tolist() == [[100, 100, 110, 115, 103.5, 95, 95]]


def test_current_prices_leave_just_in_time_for_a_lock_and_come_back():
    case = tiny_case(fixed_price_days=1, max_price_change=0.1, locks=locks(("price", 0, 4, 121)))
    assert current_prices(case).tolist() == [[100, 100, 100, 110, 121, 108.9, 100]]


def test_with_no_fixed_days_the_first_price_moves_from_the_history():
    case = tiny_case(fixed_price_days=0, max_price_change=0.1, products={"history": 80})
    assert current_prices(case)[0, :3].tolist() == [88, 96.8, 100]


@pytest.mark.parametrize("lock", [("price", 0, 0, 101), ("price", 0, 2, 125), ("price", 0, 6, 160)])
def test_a_lock_out_of_reach_closes_the_corridor(lock):
    case = tiny_case(fixed_price_days=1, max_price_change=0.1, products={"max_price": 150}, locks=locks(lock))
    assert not corridor(case).is_open


def weekly(*held, **products):
    return tiny_case(
        days=28, price_list=PriceList.WEEKLY, max_list_change=0.1, locks=locks(*held), products=products
    )


def test_a_lock_holds_for_its_whole_list():
    prices = current_prices(weekly(("price", 0, 17, 120), price_step=5))
    assert prices.tolist() == [[100] * 7 + [110] * 7 + [120] * 7 + [110] * 7]


def test_a_price_off_its_step_may_stay_but_never_come_back():
    case = weekly(current_price=102, price_step=5)
    assert set(current_prices(case)[0]) == {102}
    wanted = np.repeat([[102, 102.4, 109, 102]], 7, axis=1)
    assert corridor(case).follow(wanted)[0, ::7].tolist() == [102, 102, 110, 100]
    assert corridor(weekly(("price", 0, 20, 102), current_price=102, price_step=5)).highest[0, 20] == 102
    assert not corridor(weekly(("price", 0, 20, 103), current_price=102, price_step=5)).is_open


@pytest.mark.parametrize("products", [{"price_step": 50}, {"priced": False}])
def test_a_coarse_step_or_no_price_leaves_no_choice(products):
    legal = corridor(weekly(**products))
    assert legal.is_open and not legal.has_choice


@pytest.mark.parametrize("seed", range(60))
def test_the_corridor_is_exactly_the_range_of_all_legal_paths(seed):
    random = np.random.default_rng(seed)
    current, step, change = (
        int(random.integers(95, 106)),
        int(random.choice([2, 5, 10])),
        random.uniform(0, 0.15),
    )
    held = [("price", 0, int(random.integers(7, 28)), random.choice([current, 90, 100, 110]))] * (seed % 2)
    limits = {"min_price": random.integers(80, current + 1), "max_price": random.integers(current, 125)}
    case = changed(weekly(*held, current_price=current, price_step=step, **limits), max_list_change=change)
    choices = {current, *(p for p in range(0, 125, step) if limits["min_price"] <= p <= limits["max_price"])}
    paths = [
        path
        for path in itertools.product([current], choices, choices, choices)
        if all(a == b or (b % step == 0 and abs(b - a) <= change * a) for a, b in itertools.pairwise(path))
        and all(path[day // 7] == value for _, _, day, value in held)
    ]
    legal = corridor(case)
    assert legal.is_open == bool(paths)
    if paths:
        assert legal.lowest[0].tolist() == np.repeat(np.min(paths, axis=0), 7).tolist()
        assert legal.highest[0].tolist() == np.repeat(np.max(paths, axis=0), 7).tolist()
        for wanted in random.uniform(70, 130, (10, 1, 28)):
            assert tuple(legal.follow(wanted)[0, ::7]) in paths
