"""A handout as rich text: for the screen, for a printer, and as a PDF."""

from __future__ import annotations

import html
from collections.abc import Iterable

from PySide6.QtCore import QBuffer, QMarginsF, QSizeF
from PySide6.QtGui import QFont, QPagedPaintDevice, QPageLayout, QPageSize, QPdfWriter, QTextDocument
from PySide6.QtWidgets import QApplication, QWidget

from gui.dialogs.messages import confirmed
from gui.theme import LIGHT, Colours
from solver.model.handout import Handout
from solver.model.report import DECIMALS, Entry, Kind, Table, format_cell

_MARGIN = 12  # mm
# The first of these sizes of type, in points, with which it takes no more pages than that is used.
_FITS = ((9, 1), (8, 1), (7, 1), (9, 2), (8, 2), (7, 2), (6, 2))
_LONG_TEXT = 24  # characters. Qt would squeeze a shorter name too, and break it inside a word.


def as_html(handout: Handout, c: Colours) -> str:
    def paragraph(text: Entry, style: str = f"color:{c.muted}") -> str:
        return f"<p style='margin:2px 0; {style}'>{_text(text)}</p>"

    warnings = "".join(f"<tr><td><b>{_text(warning)}</b></td></tr>" for warning in handout.warnings)
    parts = [
        paragraph(handout.title, f"color:{c.accent}; font-size:x-large; font-weight:600"),
        paragraph(handout.subtitle),
        f"<table width='100%' cellspacing='0' cellpadding='4' bgcolor='{c.locked}'>{warnings}</table>"
        if warnings
        else "",
    ]
    for table in handout.sections:
        parts.append(
            paragraph(table.title, f"color:{c.accent}; font-size:large; font-weight:600; margin-top:12px")
        )
        parts += [paragraph(table.note) if table.note else "", _table(table, c) if table.rows else ""]
    parts += [paragraph(text, f"color:{c.muted}; margin-top:12px") for text in handout.footer]
    return f"<body style='color:{c.text}'>{''.join(parts)}</body>"


def _text(cell: Entry, kind: Kind = Kind.TEXT) -> str:
    return html.escape(format_cell(cell, kind)).replace("\n", "<br>")


def _table(table: Table, c: Colours) -> str:
    def cell(entry: Entry, kind: Kind, style: str) -> str:
        text = _text(entry, kind) or "&nbsp;"  # after an empty last cell Qt drops the next title's margin
        side = "right" if kind in DECIMALS else "left"
        wrap = "normal" if kind is Kind.TEXT and len(text) > _LONG_TEXT else "pre"
        look = f"padding:1px 6px; border-bottom:1px solid {c.border}; white-space:{wrap}; {style}"
        return f"<td align='{side}' style='{look}'>{text}</td>"

    def row(entries: Iterable[Entry], style: str = "") -> str:
        cells = (
            cell(entry, column.kind, style) for entry, column in zip(entries, table.columns, strict=True)
        )
        return f"<tr>{''.join(cells)}</tr>"

    header = row((column.title for column in table.columns), f"font-weight:600; background:{c.grid}")
    body = "".join(map(row, table.rows))
    return f"<table style='border-collapse:collapse'><thead>{header}</thead>{body}</table>"


def print_on(device: QPagedPaintDevice, handout: Handout) -> None:
    """Black on white, whatever the theme."""
    device.setPageMargins(QMarginsF(*[_MARGIN] * 4), QPageLayout.Unit.Millimeter)
    document, font = QTextDocument(), QFont(QApplication.font())
    document.setHtml(as_html(handout, LIGHT))
    # It is laid out as for the screen, and then scaled to the page.
    inches = device.pageLayout().paintRect(QPageLayout.Unit.Inch).size()
    page = QSizeF(inches * QApplication.primaryScreen().logicalDotsPerInch())
    document.setPageSize(page)
    for points, pages in _FITS:
        font.setPointSizeF(points)
        document.setDefaultFont(font)
        if document.pageCount() <= pages and document.size().width() <= page.width() + 1:
            break
    document.print_(device)


def as_pdf(handout: Handout) -> bytes:
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setTitle(str(handout.title))
    writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
    print_on(writer, handout)
    return bytes(buffer.data().data())


def ask_and_print(parent: QWidget, handout: Handout) -> None:
    from PySide6.QtPrintSupport import QPrintDialog, QPrinter

    printer = QPrinter(QPrinter.PrinterMode.HighResolution)
    printer.setDocName(str(handout.title))
    if confirmed(QPrintDialog(printer, parent)):
        print_on(printer, handout)
