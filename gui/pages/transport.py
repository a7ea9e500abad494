"""The transport graph, and the same week's routes, shipments and sales as tables."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QCheckBox, QSlider, QStyle, QWidget

from gui.charts.graph.canvas import GraphCanvas, Target
from gui.charts.graph.drawing import NODE_LOOKS, RouteLook
from gui.charts.graph.layout import diagram_layout, has_map, located, map_layout
from gui.charts.legend import Entry
from gui.charts.picture import Picture
from gui.pages.base import ResultPage
from gui.pages.parts import MONEY, SHARE, WHOLE, ProductChoice, product_column, ratio, tabs, units_spec
from gui.pages.traffic import Load, Traffic, kind_name
from gui.tables.model import ArrayColumn
from gui.tables.panel import TablePanel
from gui.theme import AMBER, BLUE, GREY, PURPLE, mix
from gui.widgets import above, beside, label
from solver.language import tr
from solver.model.case import Ints
from solver.model.run import Result

MOST_ROUTES_WITH_FIGURES = 30  # beyond these the figures are off until asked for
MOST_ROUTES_WITH_UNUSED = 1000  # and beyond these, so are the unused routes
ZOOM_STEP = 1.5


def _load_entries() -> dict[Load, Entry]:
    """Width says the same as colour, for readers who can't rely on colour."""
    return {
        Load.LOW: Entry(tr("Under a third full"), BLUE, width=1.6),
        Load.MIDDLE: Entry(tr("Up to two thirds"), AMBER, width=2.8),
        Load.HIGH: Entry(tr("Over two thirds"), "#d8402a", width=4.2),
        Load.UNLIMITED: Entry(tr("No limit"), mix(PURPLE, GREY, 0.3), width=2.2),
        Load.UNUSED: Entry(tr("Unused"), "muted", "dashed"),
    }


class WeekSlider(QSlider):
    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.setMinimum(1)
        self.setPageStep(1)
        self.setAccessibleName(tr("Week"))
        self.setTickPosition(QSlider.TickPosition.TicksBelow)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A click goes straight to its week, rather than one week nearer."""
        handle = self.style().pixelMetric(QStyle.PixelMetric.PM_SliderLength)
        along = round(event.position().x() - handle / 2)
        self.setValue(QStyle.sliderValueFromPosition(1, self.maximum(), along, self.width() - handle))
        super().mousePressEvent(event)


class Graph(Picture):
    canvas: GraphCanvas

    def __init__(self, canvas: GraphCanvas) -> None:
        super().__init__("", canvas)
        self.add_button("−", tr("Zoom out")).clicked.connect(lambda: canvas.set_zoom(canvas.zoom / ZOOM_STEP))
        self.add_button("+", tr("Zoom in")).clicked.connect(lambda: canvas.set_zoom(canvas.zoom * ZOOM_STEP))
        self.legend.setToolTip(tr("Click a load to hide its routes, and again to show them."))
        canvas.zoomed.connect(self.reset_button.setVisible)

    def reset_zoom(self) -> None:
        self.canvas.set_zoom(1.0)


class TransportPage(ResultPage):
    traffic: Traffic

    def __init__(self) -> None:
        super().__init__(tr("This page shows what travels over each route, week by week."))
        self._hidden: set[str] = set()  # loads switched off in the legend

    def build(self) -> QWidget:
        self.average = QCheckBox(tr("Average week"))
        self.average.setChecked(True)
        self.slider = WeekSlider()
        self.week_label, self.products = label(), ProductChoice()
        self.week_label.setMinimumWidth(self.fontMetrics().horizontalAdvance(tr("Week {week}", week=888)))
        self.by_map, self.with_figures = QCheckBox(tr("By coordinates")), QCheckBox(tr("Units on routes"))
        self.canvas = GraphCanvas(self._describe)
        self.graph, self.note = Graph(self.canvas), label(role="muted", wrap=True)
        self.routes, self.sales = TablePanel(), TablePanel(empty=tr("There is no demand here."))
        self.shipments = TablePanel(empty=tr("Nothing is shipped here. Choose another week or product."))
        self.tabs = tabs(
            (tr("Graph"), above((self.graph, 1), self.note)),
            (tr("Routes"), self.routes),
            (tr("Shipments"), self.shipments),
            (tr("Sales"), self.sales),
        )
        self.tabs.setCornerWidget(beside(self.with_figures, self.by_map))
        self.slider.valueChanged.connect(self._choose_week)
        self.slider.sliderPressed.connect(self._choose_week)
        self.by_map.clicked.connect(self._lay_out)
        self.graph.legend.chosen.connect(self._toggle_load)
        for signal in (self.average.toggled, self.products.currentIndexChanged, self.tabs.currentChanged):
            signal.connect(self._show_traffic)
        self.with_figures.clicked.connect(self._show_traffic)
        return above(
            beside(self.products, self.average, (self.slider, 1000), self.week_label, None), (self.tabs, 1)
        )

    def fill(self, result: Result) -> None:
        network, weeks = result.case.network, result.case.horizon.weeks
        self.slider.blockSignals(True)
        self.slider.setMaximum(weeks)
        self.slider.blockSignals(False)
        for control in (self.slider, self.average):
            control.setVisible(weeks > 1)
        if len(network.origin) > MOST_ROUTES_WITH_UNUSED:
            self._hidden.add(_load_entries()[Load.UNUSED].name)
        self.products.offer(result.case.products.names)
        self.by_map.setChecked(has_map(network))
        self.by_map.setVisible(has_map(network))
        in_use = np.count_nonzero(result.accounts.route_units.any(axis=1))
        self.with_figures.setChecked(bool(in_use <= MOST_ROUTES_WITH_FIGURES))
        self._lay_out()

    def _lay_out(self) -> None:
        assert self.result is not None
        network, by_map = self.result.case.network, self.by_map.isChecked()
        busy = self.result.accounts.route_units.sum(axis=1) > 0
        self.canvas.show_network(
            network, map_layout(network) if by_map else diagram_layout(network, busy), busy
        )
        missing = int((~located(network)).sum())
        self.note.setText(
            tr("Nodes with no coordinates, placed near their neighbours: {count}", count=missing)
        )
        self.note.setVisible(by_map and missing > 0)
        self._show_traffic()

    def _choose_week(self) -> None:
        if self.average.isChecked():
            self.average.setChecked(False)
        else:
            self._show_traffic()

    def _toggle_load(self, name: str) -> None:
        self._hidden ^= {name} & {entry.name for entry in _load_entries().values()}
        self._show_traffic()

    def _show_traffic(self) -> None:
        assert self.result is not None
        horizon = self.result.case.horizon
        week = None if self.average.isChecked() and horizon.weeks > 1 else self.slider.value() - 1
        self.traffic = Traffic(self.result, week, self.products.product)
        self.week_label.setText(tr("All weeks") if week is None else tr("Week {week}", week=week + 1))
        first, last = horizon.first_day[self.traffic.weeks[0]], horizon.last_day[self.traffic.weeks[-1]]
        period = self.average.text() if week is None else self.week_label.text()
        dates = tr("{first} – {last}", first=horizon.date(first), last=horizon.date(last))
        title = f"{period}, {dates} · {self.products.currentText()}"
        (self._show_graph, self._show_routes, self._show_shipments, self._show_sales)[
            self.tabs.currentIndex()
        ](title)
        for control in (self.with_figures, self.by_map):
            control.setEnabled(self.tabs.currentIndex() == 0)

    def _show_graph(self, title: str) -> None:
        traffic, entries = self.traffic, _load_entries()
        looks = [RouteLook(entries[Load(load)], traffic.figure(e)) for e, load in enumerate(traffic.classes)]
        order = np.lexsort((traffic.units, traffic.classes)).tolist()
        shown = [route for route in order if looks[route].entry.name not in self._hidden]
        self.canvas.show_routes(looks, shown, self.with_figures.isChecked())
        if np.isfinite(traffic.network.capacity).all():
            del entries[Load.UNLIMITED]
        kinds = [Entry(kind_name(kind), *look) for kind, look in NODE_LOOKS.items()]
        self.graph.legend.show_entries([*entries.values(), *kinds], self._hidden)
        self.graph.title.setText(title)

    def _describe(self, target: Target) -> str:
        kind, number = target
        return self.traffic.describe_node(number) if kind == "node" else self.traffic.describe_route(number)

    def _ends(self, routes: Ints) -> list[ArrayColumn]:
        network = self.traffic.network
        return [
            ArrayColumn.named(tr("From"), network.nodes, network.origin[routes]),
            ArrayColumn.named(tr("To"), network.nodes, network.destination[routes]),
        ]

    def _show_routes(self, title: str) -> None:
        traffic = self.traffic
        columns = [
            *self._ends(np.arange(len(traffic.units))),
            ArrayColumn(tr("Units a week"), traffic.units, traffic.spec),
            ArrayColumn(tr("Capacity"), traffic.capacity, WHOLE, note=tr("Blank if there is no limit.")),
            ArrayColumn(tr("Load"), traffic.load, SHARE, shaded=True),
            ArrayColumn(tr("Weeks used"), traffic.weeks_used, WHOLE),
            ArrayColumn(tr("Cost a week, all products"), traffic.cost, MONEY),
        ]
        by_wagon = np.isfinite(traffic.network.wagon_size).any(axis=1)
        if by_wagon.any():
            wagons = np.where(by_wagon, traffic.wagons, np.nan)
            columns.insert(3, ArrayColumn(tr("Wagons a week"), wagons, traffic.spec))
        self.routes.show_columns(columns, title)

    def _show_shipments(self, title: str) -> None:
        result, entries = self.traffic.result, self.traffic.entries
        shipments = result.plan.shipments
        entries = entries[np.lexsort((shipments.route[entries], shipments.week[entries]))]
        columns = [
            ArrayColumn(tr("Week"), shipments.week[entries] + 1, WHOLE),
            *self._ends(shipments.route[entries]),
            product_column(result.case, shipments.product[entries]),
            ArrayColumn(tr("Units"), shipments.units[entries], units_spec(result.case)),
        ]
        self.shipments.show_columns(columns, self._listing_title(title))

    def _show_sales(self, title: str) -> None:
        traffic, result = self.traffic, self.traffic.result
        chosen = result.accounts.demand[:, traffic.products][:, :, traffic.weeks]
        w, j, k = np.nonzero(chosen.transpose(2, 0, 1))
        cells = (j, traffic.products[k], traffic.weeks[w])
        demand, sold = result.accounts.demand[cells], result.plan.sales[cells]
        columns = [
            ArrayColumn(tr("Week"), cells[2] + 1, WHOLE),
            ArrayColumn.named(tr("Retailer"), traffic.network.retailer_names, j),
            product_column(result.case, cells[1]),
            ArrayColumn(tr("Demand"), demand, units_spec(result.case), note=tr("At the plan's prices.")),
            ArrayColumn(tr("Sold"), sold, units_spec(result.case)),
            ArrayColumn(tr("Demand served"), ratio(sold, demand), SHARE, shaded=True),
        ]
        self.sales.show_columns(columns, self._listing_title(title))

    def _listing_title(self, title: str) -> str:
        """These tables list every week rather than average them."""
        return title if len(self.traffic.weeks) == 1 else f"{tr('All weeks')} · {self.products.currentText()}"
