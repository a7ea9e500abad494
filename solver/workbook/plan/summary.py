"""The Summary sheet: the figures, with Excel's own charts of prices and cash beside them."""

from __future__ import annotations

from itertools import accumulate

import numpy as np
from openpyxl.chart import LineChart, Reference
from openpyxl.chart.axis import ChartLines, DateAxis
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.text import CharacterProperties, Paragraph, ParagraphProperties

from solver.language import Message, msg
from solver.model.case import WEEK
from solver.model.money import Line, product_revenue
from solver.model.report import PRODUCT_COLOURS, Kind, Table, format_cell
from solver.model.run import Result
from solver.workbook.plan import names
from solver.workbook.plan.book import ACCENT, Sheet, Style, number_format
from solver.workbook.plan.layout import HEADER, LINE, lines, set_printing, set_widths

MOST_LINES = len(PRODUCT_COLOURS)
_WIDTHS = (34, 44, 2)
_CHART_WIDTH, _CHART_HEIGHT = 19, 10  # cm
_CHART_POINTS = _CHART_HEIGHT * 72 / 2.54
_CHART_COLUMNS = 12
_ROW = LINE + 4
_PARTS = [line.label for line in Line if line.in_profit]
_ONE_PAGE = 50  # rows


def fill_summary(sheet: Sheet, summary: Table) -> list[float]:
    """Write the rows, and return their heights."""
    language = sheet.book.language
    heights = [LINE + 6.0]
    sheet.add_row([(column.title, Kind.TEXT, HEADER) for column in summary.columns], heights[0])
    for item, value in summary.rows:
        depth = lines(format_cell(value, Kind.TEXT, language), _WIDTHS[1] - 2)
        bold, size = (True, 14) if item == names.PROFIT else (False, 11)
        side = "left" if depth > 1 else "right"
        heights.append(min(LINE * (depth - 1) + _ROW + 8 * bold, 400))
        sheet.add_row(
            [
                (item, Kind.TEXT, Style(bold, size, align="left", indent=1 + (item in _PARTS), ruled=True)),
                (value, Kind.TEXT, Style(bold, size, align=side, indent=1, wrap=True, ruled=True)),
            ],
            heights[-1],
        )
    set_widths(sheet, _WIDTHS)
    set_printing(sheet, sum(_WIDTHS) + 9 * _CHART_COLUMNS - 10)
    sheet.frame.page_setup.fitToHeight = int(len(heights) <= _ONE_PAGE)
    sheet.frame.freeze_panes = "A2"
    return heights


def add_charts(summary: Sheet, heights: list[float], result: Result, prices: Sheet, cash: Sheet) -> None:
    """Of prices, if any product has one, and of cash below it."""
    earned, row = product_revenue(result.case, result.plan)[result.case.products.priced], 2
    shown = np.sort(np.argsort(-earned, kind="stable")[:MOST_LINES])
    if len(shown):
        title = names.PRICES
        if len(shown) < len(earned):
            title = msg("Prices of the {count} products with the most revenue", count=len(shown))
        colours = {
            column + 2: colour[1:] for column, colour in zip(shown.tolist(), PRODUCT_COLOURS, strict=False)
        }
        summary.frame.add_chart(_chart(title, prices, colours), f"D{row}")
        below = accumulate([*heights[1:], *[LINE] * 40])
        row = next(row for row, depth in enumerate(below, 3) if depth >= _CHART_POINTS + 2)
    chart = _chart(names.CLOSING_CASH, cash, {cash.width: ACCENT})
    chart.legend = None
    summary.frame.add_chart(chart, f"D{row}")


def _font(size: int, bold: bool = False) -> ParagraphProperties:
    return ParagraphProperties(defRPr=CharacterProperties(sz=size * 100, b=bold, solidFill="404040"))


def _labels() -> RichText:
    return RichText(p=[Paragraph(_font(9), CharacterProperties(), r=[])])


def _chart(title: Message, source: Sheet, colours: dict[int, str]) -> LineChart:
    """A line for each column of `colours`. Its name is a reference to the header, so it stays text."""
    language, last = source.book.language, len(source.rows)
    chart = LineChart()
    chart.width, chart.height, chart.roundedCorners = _CHART_WIDTH, _CHART_HEIGHT, False
    chart.title = title.render(language)
    chart.title.overlay, chart.title.tx.rich.p[0].pPr = False, _font(12, bold=True)  # type: ignore[union-attr]
    chart.legend.position, chart.legend.overlay, chart.legend.txPr = "b", False, _labels()  # type: ignore[union-attr]
    chart.varyColors = False
    chart.visible_cells_only = False  # a filter on the source sheet must not cut the lines
    for column, colour in colours.items():
        chart.add_data(Reference(source.frame, column, 1, column, last), titles_from_data=True)
        series = chart.series[-1]
        series.smooth, series.marker.symbol = False, "circle" if last == 2 else "none"
        series.graphicalProperties.line = LineProperties(solidFill=colour, w=22_000)
    chart.set_categories(Reference(source.frame, 1, 2, 1, last))
    _set_axes(chart, source, days=last - 1)
    return chart


def _set_axes(chart: LineChart, source: Sheet, days: int) -> None:
    language = source.book.language
    step = 1 if days <= WEEK else WEEK * -(-days // (WEEK * 7))
    chart.x_axis = DateAxis(crossAx=100, baseTimeUnit="days", majorUnit=step, majorTimeUnit="days")
    chart.y_axis.crossAx = chart.x_axis.axId
    chart.x_axis.axPos = "b"
    for axis, kind in ((chart.x_axis, Kind.DATE), (chart.y_axis, Kind.MONEY)):
        axis.delete = False  # openpyxl leaves this out, and Excel then hides the axis
        axis.number_format = number_format(kind, language)
        axis.tickLblPos, axis.majorTickMark, axis.txPr = "low", "out", _labels()
        axis.spPr = GraphicalProperties(ln=LineProperties(solidFill="BFBFBF"))
    chart.y_axis.majorGridlines = ChartLines(GraphicalProperties(ln=LineProperties(solidFill="E5E5E5")))
