"""What plans are measured against. All of these plans have passed the replay; few are proven optimal."""

from solver.pricing.paths import turns

# The best known profit at current prices, and with prices free.
RELEASE_ONE = {
    "small": (72_951_172, 74_579_326),
    "mill": (492_612_546, 525_441_270),
    "paper": (1_146_594_737, 8_907_606_502),
    "calendar": (105_404_972, 118_753_588),
    "tight-cash": (177_157_596, 207_748_367),
    "whole-lots": (192_112_444, 210_960_313),
    "large": (7_789_466_772, 8_391_864_552),
}
# The same from HiGHS, with a coordinate search for the prices. None: prices were not searched.
HIGHS = {
    "hard/lean-start": (122_432_411, None),
    "hard/full-yard": (8_567_280, None),
    "hard/few-units": (36_314, None),
    "hard/barely-solvent": (-203_256, None),
    "sawmill": (152_802_341, 159_471_547),
    "real/sawmill-year": (304_295_340, 320_730_566),
    "real/small-with-stock": (56_887_149, None),
}
BEST_KNOWN = HIGHS | RELEASE_ONE


def turns_a_week(prices):
    """How often a price [k, d] changes direction, on average."""
    return turns(prices) * 7 / prices.size
