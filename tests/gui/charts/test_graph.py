import itertools
from functools import cache

import numpy as np
import pytest

from gui.charts.graph.canvas import GraphCanvas
from gui.charts.graph.geometry import route_curves
from gui.charts.graph.layout import Layout, diagram_layout, has_map, map_layout
from solver.workbook.read_input import read_input
from tests.cases import PUBLIC, changed, ints, workbook
from tests.gui.looking import network, shown

NOWHERE = (np.nan, np.nan)


def drawing_of(qtbot, net, by_map):
    canvas, busy = shown(qtbot, GraphCanvas(str)), np.ones(len(net.origin), dtype=bool)
    canvas.resize(1150, 470)
    canvas.show_network(net, map_layout(net) if by_map else diagram_layout(net, busy), busy)
    return canvas.drawing


def assert_readable(drawing):
    boxes = list(drawing.name_boxes.values())
    assert len(boxes) == len(drawing.points)
    dots = [np.hstack([point - drawing.radius, point + drawing.radius]) for point in drawing.points]
    for first, second in itertools.combinations(boxes + dots, 2):
        assert (first[2:] <= second[:2]).any() or (second[2:] <= first[:2]).any()


@pytest.mark.parametrize("known", [40, 20, 0])
def test_forty_nodes_stay_readable_with_all_some_or_no_coordinates(qtbot, known):
    net = _large()
    net = changed(net, latitude=np.where(np.arange(40) < known, net.latitude, np.nan))
    assert_readable(drawing_of(qtbot, net, has_map(net)))


@cache
def _large():
    return read_input(workbook("large")).case.network


@pytest.mark.skipif(not PUBLIC.exists(), reason="the published cases are not here")
@pytest.mark.parametrize("name", ["dantzig", "williams", "bal8x12", "egout"])
def test_published_networks_stay_readable(qtbot, name):
    assert_readable(drawing_of(qtbot, read_input(PUBLIC / f"{name}.xlsx").case.network, by_map=False))


def test_in_a_crowded_column_each_name_is_level_with_its_node(qtbot):
    net = network([f"N{n}" for n in range(41)], "p" + "r" * 40, [(0, n) for n in range(1, 41)])
    canvas, busy = shown(qtbot, GraphCanvas(str)), np.ones(40, dtype=bool)
    canvas.resize(1150, 52 + 40 * (canvas.fontMetrics().height() - 4))
    canvas.show_network(
        net, Layout(np.array([(0, 19.5), *((1, n) for n in range(40))]), in_columns=True), busy
    )
    drawing = canvas.drawing
    assert_readable(drawing)
    middles = [drawing.name_boxes[node][1::2].mean() for node in range(1, 41)]
    assert middles == pytest.approx(drawing.points[1:, 1].tolist())


def test_a_map_has_north_up_and_crosses_the_date_line():
    net = network("ABC", "phr", [(0, 1), (1, 2)], places=[(53, 158), (64, 177), (66, -170)])
    x, y = map_layout(net).points.T
    assert x[0] < x[1] < x[2] and y[0] > y[1] > y[2]


def test_a_node_without_coordinates_lies_between_its_neighbours():
    net = network("ABC", "phr", [(0, 1), (1, 2)], places=[(50, 100), NOWHERE, (50, 120)])
    x = map_layout(net).points[:, 0]
    assert x[1] == pytest.approx((x[0] + x[2]) / 2, rel=0.1)


def test_a_diagram_runs_from_the_plant_to_the_retailers_without_crossings():
    net = network("PABXY", "phhrr", [(0, 1), (0, 2), (1, 4), (2, 3)])
    x, y = diagram_layout(net, np.ones(4, dtype=bool)).points.T
    assert x.tolist() == [0, 1, 1, 2, 2]
    assert (y[1], y[2]) == (y[4], y[3])


@pytest.mark.parametrize(
    "net",
    [
        network("P", "p", []),
        network("PHR", "phr", []),
        network("PHR", "phr", [(2, 0)]),
        network("PHR", "phr", [(0, 1), (1, 2)], places=[(50, 100)] * 3),
        network("PHR", "phr", [(0, 1), (1, 2)], places=[(50, 100), (50, 100), (55, 100)]),
        network("PHR", "phr", [(0, 1)], places=[(50, 100), (55, 100), NOWHERE]),
    ],
    ids=["alone", "no routes", "backwards", "one place", "shared place", "lost node"],
)
def test_odd_networks_are_drawn(qtbot, net):
    assert_readable(drawing_of(qtbot, net, has_map(net)))


def test_routes_keep_clear_of_their_twins_and_of_other_nodes():
    points = np.array([(0.0, 0), (200, 0), (400, 0)])
    middles = route_curves(points, ints(0, 1, 0, 1), ints(1, 0, 2, 2)).at(np.array([0.5]))[:, 0, 1]
    assert middles[0] == -middles[1] >= 8
    assert abs(middles[2]) >= 12
    assert middles[3] == 0
