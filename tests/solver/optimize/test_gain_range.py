"""The gain from new prices at Elasticity low and high, on a mill whose profit has a closed form."""

import pytest

from solver.model.case import PriceList
from solver.model.run import Options, Stage, Status
from solver.optimize import optimize
from solver.workers import InProcess, StoppedError
from tests.analyses import solved
from tests.cases import changed, tiny_case

DEFAULT = Options()


def mill(**products):
    """Two weeks, of which the second's price goes to 120. A unit costs 60."""
    products = {"unit_cost": 60, "elasticity": 2, "price_step": 20} | products
    return tiny_case(
        14, demand=1000, norms=0, products=products, whole_units=False, price_list=PriceList.WEEKLY,
        max_list_change=0.2,
    )  # fmt: skip


def gain_at(elasticity):
    return 1000 * 1.2**-elasticity * (120 - 60) - 1000 * (100 - 60)


def amounts(result):
    return [gain.amount for gain in result.gain_range]


def sentences(result):
    assert all(each.render("ru") != each.render("en") for each in result.gain_sentences)
    return [str(each) for each in result.gain_sentences]


def test_the_range_is_what_the_same_prices_earn_at_each_end():
    result = solved(mill(elasticity_low=1.9, elasticity_high=2.1), DEFAULT)
    assert amounts(result) == pytest.approx([gain_at(1.9), gain_at(2.1)])
    assert sentences(result) == [
        "At Elasticity low the new prices gain 2,433.",
        "At Elasticity high the new prices gain 914.",
    ]


def test_with_no_range_given_it_is_a_guess_and_a_loss_is_said_first():
    result = solved(mill(), DEFAULT)
    assert amounts(result) == pytest.approx([gain_at(1), gain_at(3)])
    first, *_, high, guess = sentences(result)
    assert "may bring a loss" in first and "lose 5,278" in high and "is a guess" in guess


def test_stage_one_is_solved_again_at_each_end():
    """The mill makes 700 a week, so it can't serve the 833 that Elasticity low would ask for."""
    result = solved(changed(mill(), daily_capacity=100), DEFAULT)
    assert amounts(result) == pytest.approx([700 * 60 - 700 * 40, 1000 / 1.2**3 * 60 - 700 * 40])


def test_away_from_the_list_price_the_current_prices_are_planned_again_too():
    result = solved(mill(list_price=80), DEFAULT)
    expected = [2 * 1000 * 1.25**-elasticity * 40 for elasticity in (1, 3)]
    assert [gain.at_current_prices for gain in result.gain_range] == pytest.approx(expected)


def test_an_end_with_no_plan_counts_as_a_loss():
    """The second week's sales must cover its fixed costs, and at Elasticity high they don't."""
    case = changed(mill(), fixed_cost_min=5500.0, fixed_cost_max=5500.0)
    result = solved(case, DEFAULT)
    assert result.gain_may_be_loss
    assert "At Elasticity high no plan was found at the new prices." in sentences(result)


def test_a_blank_elasticity_is_said_to_carry_the_gain_only_if_the_price_moved():
    case = mill(elasticity=0, elasticity_given=False)
    (sentence,) = sentences(solved(case, DEFAULT))
    assert "rests on a default: Elasticity is blank for Board" in sentence
    assert not solved(case).gain_sentences


def test_a_run_stopped_before_the_range_says_so_and_searching_longer_adds_it():
    def stop(progress):
        if progress.stage is Stage.GAIN_RANGE:
            raise StoppedError

    case = mill()
    stopped = optimize(case, DEFAULT, InProcess(), stop)
    assert stopped.status is Status.STOPPED
    assert sentences(stopped) == ["The run ended before the new prices were tried at other elasticities."]
    resumed = optimize(case, DEFAULT, InProcess(), resume=stopped)
    assert amounts(resumed) == pytest.approx([gain_at(1), gain_at(3)])
