"""Minimal writers of the four spreadsheet formats, for cells that no library would write.

A book is {title: rows}. A cell is None, text, a number, a bool, a date, or one of the classes here.
"""

import datetime as dt
import io
import itertools
import struct
import zipfile
from dataclasses import dataclass, replace
from xml.sax.saxutils import escape, quoteattr

from openpyxl.utils import get_column_letter

ERROR_NUMBERS = {"#DIV/0!": 7, "#VALUE!": 15, "#REF!": 23, "#N/A": 42}
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
CONTENT = {
    "xml": "vnd.openxmlformats-officedocument.spreadsheetml.sheet.main+xml",
    "bin": "vnd.ms-excel.sheet.binary.macroEnabled.main",
}
OFFICE = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"


@dataclass(frozen=True)
class Error:
    code: str = "#N/A"


@dataclass(frozen=True)
class Formula:
    value: float | None = None  # None if no result was saved


@dataclass(frozen=True)
class Style:
    code: str = "General"  # the number format
    struck: bool = False
    indent: int = 0

    def __call__(self, value):
        return Styled(value, self)


@dataclass(frozen=True)
class Styled:
    value: object
    style: Style


DATE, PERCENT = Style("dd.mm.yyyy"), Style("0.00%")
FIRST_CUSTOM = 164  # the number of the first style's format


class Row(list):
    def __init__(self, cells, level=0, hidden=False):
        super().__init__(cells)
        self.level, self.hidden = level, hidden


class HiddenSheet(list):
    pass


class Filtered(list):
    """A sheet whose hidden rows a filter hides."""


@dataclass(frozen=True)
class Merged:
    value: object
    down: int = 1
    across: int = 1


@dataclass(frozen=True)
class Far:
    """Stands anywhere among the rows, for a value at this row and column (from 0)."""

    row: int
    column: int


def marks(rows, row):
    """A row's outline level, and whether it is hidden."""
    cells = rows[row] if row < len(rows) else None
    return (cells.level, cells.hidden) if isinstance(cells, Row) else (0, False)


def lay_out(rows, styles, is_1904=False):
    """A sheet's [(row, column, value, style)], with dates as day numbers, and its merged ranges.

    A style is its index in `styles`, which grows as needed.
    """
    cells, merges = [], []
    for row, values in enumerate(rows):
        for column, value in enumerate(values):
            place, style = (row, column), Style()
            if isinstance(value, Merged):
                merges.append((row, row + value.down - 1, column, column + value.across - 1))
                value = value.value
            if isinstance(value, Styled):
                value, style = value.value, value.style
            if isinstance(value, Far):
                place, value = (value.row, value.column), 1
            elif isinstance(value, dt.date):
                moment = value if isinstance(value, dt.datetime) else dt.datetime.combine(value, dt.time())
                epoch = dt.datetime(1904, 1, 1) if is_1904 else dt.datetime(1899, 12, 30)
                value = (moment - epoch) / dt.timedelta(days=1)
                style = replace(style, code=DATE.code) if style.code == "General" else style
            if value is not None:
                styles += [style] * (style not in styles)
                cells.append((*place, value, styles.index(style)))
    return sorted(cells, key=lambda cell: cell[:2]), merges


def by_row(cells):
    return itertools.groupby(cells, key=lambda cell: cell[0])


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return content.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def package(extension, workbook, sheets, **others):
    def links(*targets):
        items = "".join(
            f'<Relationship Id="rId{n}" Type="{OFFICE}/{kind}" Target="{target}"/>'
            for n, (kind, target) in enumerate(targets)
        )
        space = "http://schemas.openxmlformats.org/package/2006/relationships"
        return f'<Relationships xmlns="{space}">{items}</Relationships>'

    types = (
        '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        f'<Override PartName="/xl/workbook.{extension}" '
        f'ContentType="application/{CONTENT[extension]}"/></Types>'
    )
    parts = [("worksheet", f"worksheets/sheet{n}.{extension}", sheet) for n, sheet in enumerate(sheets)]
    parts += [(kind, f"{kind}.{extension}", data) for kind, data in others.items()]
    return zipped({
        "[Content_Types].xml": types,
        "_rels/.rels": links(("officeDocument", f"xl/workbook.{extension}")),
        f"xl/workbook.{extension}": workbook,
        f"xl/_rels/workbook.{extension}.rels": links(*(part[:2] for part in parts)),
        **{f"xl/{name}": data for _, name, data in parts},
    })  # fmt: skip


def xlsx(book, is_1904=False):
    styles = [Style()]

    def name(row, column):
        return f"{get_column_letter(column + 1)}{row + 1}"

    def cell(row, column, value, style):
        if isinstance(value, Error):
            rest = f't="e"><f>NA()</f><v>{value.code}</v>'
        elif isinstance(value, Formula):
            rest = "><f>1+1</f>" + ("" if value.value is None else f"<v>{value.value}</v>")
        elif isinstance(value, str):
            text = escape(value, {"_x": "_x005F_x"})
            rest = f't="inlineStr"><is><t xml:space="preserve">{text}</t></is>'
        else:
            rest = f't="b"><v>{value:d}</v>' if isinstance(value, bool) else f"><v>{value!r}</v>"
        return f'<c r="{name(row, column)}" s="{style}" {rest}</c>'

    def sheet(rows):
        cells, merges = lay_out(rows, styles, is_1904)
        data = "".join(
            '<row r="{}" outlineLevel="{}" hidden="{:d}">'.format(row + 1, *marks(rows, row))
            + f"{''.join(cell(*c) for c in group)}</row>"
            for row, group in by_row(cells)
        )
        ranges = "".join(f'<mergeCell ref="{name(t, le)}:{name(b, r)}"/>' for t, b, le, r in merges)
        ranges = ranges and f"<mergeCells>{ranges}</mergeCells>"
        if isinstance(rows, Filtered):
            ranges = f'<autoFilter ref="A1"><filterColumn colId="0"/></autoFilter>{ranges}'
        return f'<worksheet xmlns="{MAIN}"><sheetData>{data}</sheetData>{ranges}</worksheet>'

    titles = "".join(
        f'<sheet name={quoteattr(t)} sheetId="{n + 1}" r:id="rId{n}" '
        f'state="{"hidden" if isinstance(book[t], HiddenSheet) else "visible"}"/>'
        for n, t in enumerate(book)
    )
    workbook = (
        f'<workbook xmlns="{MAIN}" xmlns:r="{OFFICE}"><workbookPr date1904="{is_1904:d}"/>'
        f"<sheets>{titles}</sheets></workbook>"
    )
    sheets = [sheet(rows) for rows in book.values()]
    numbered = list(enumerate(styles, FIRST_CUSTOM))
    codes = "".join(f'<numFmt numFmtId="{n}" formatCode={quoteattr(style.code)}/>' for n, style in numbered)
    looks = "".join(
        f'<xf numFmtId="{n}" fontId="{style.struck:d}"><alignment indent="{style.indent}"/></xf>'
        for n, style in numbered
    )
    fonts = "<fonts><font/><font><strike/></font></fonts>"
    looks = (
        f'<styleSheet xmlns="{MAIN}"><numFmts>{codes}</numFmts>{fonts}<cellXfs>{looks}</cellXfs></styleSheet>'
    )
    return package("xml", workbook, sheets, styles=looks)


def xlsb_record(kind, body=b""):
    def packed(number):
        return bytes([number]) if number < 128 else bytes([number & 127 | 128]) + packed(number >> 7)

    return packed(kind) + packed(len(body)) + body


def xlsb(book, is_1904=False):
    record, strings, styles = xlsb_record, {}, [Style()]

    def text(value):
        data = value.encode("utf-16-le")
        return struct.pack("<I", len(data) // 2) + data

    def cell(_, column, value, style):
        start = struct.pack("<II", column, style)
        if isinstance(value, Error):
            return record(3, start + bytes([ERROR_NUMBERS[value.code]]))
        if isinstance(value, Formula):
            return record(9, start + struct.pack("<dHIBHI", value.value, 0, 3, 0x1E, 2, 0))
        if isinstance(value, str):
            return record(7, start + struct.pack("<I", strings.setdefault(value, len(strings))))
        if isinstance(value, bool):
            return record(4, start + bytes([value]))
        return record(5, start + struct.pack("<d", value))

    def row_header(row, level, hidden):
        return record(0, struct.pack("<I7xB5x", row, level | hidden << 4))

    def sheet(rows):
        cells, merges = lay_out(rows, styles, is_1904)
        data = b"".join(
            row_header(row, *marks(rows, row)) + b"".join(cell(*c) for c in group)
            for row, group in by_row(cells)
        )
        ranges = b"".join(record(176, struct.pack("<4I", *merge)) for merge in merges)
        ranges = ranges and record(177, struct.pack("<I", len(merges))) + ranges + record(178)
        ranges += record(163, bytes(6)) * isinstance(rows, Filtered)
        return record(129) + record(148, bytes(16)) + record(145) + data + record(146) + ranges + record(130)

    sheets = [sheet(rows) for rows in book.values()]
    titles = (
        struct.pack("<II", isinstance(book[title], HiddenSheet), n + 1) + text(f"rId{n}") + text(title)
        for n, title in enumerate(book)
    )
    workbook = record(131) + record(153, struct.pack("<III", is_1904, 0, 0)) + record(143)
    workbook += b"".join(record(156, title) for title in titles) + record(144) + record(132)
    numbered, count = list(enumerate(styles, FIRST_CUSTOM)), struct.pack("<I", len(styles))
    codes = b"".join(record(44, struct.pack("<H", n) + text(style.code)) for n, style in numbered)
    fonts = b"".join(record(43, struct.pack("<HH", 220, struck)) for struck in (0, 8))
    looks = b"".join(record(47, struct.pack("<2xHH5xB4x", n, s.struck, s.indent)) for n, s in numbered)
    looks = record(278) + record(615, count) + codes + record(616) + fonts + record(617, count) + looks
    looks += record(618) + record(279)
    shared = record(159, struct.pack("<II", len(strings), len(strings)))
    shared += b"".join(record(19, b"\0" + text(value)) for value in strings) + record(160)
    return package("bin", workbook, sheets, styles=looks, sharedStrings=shared)


def compound_file(name, stream):
    """An OLE container with one stream."""
    free, end = 0xFFFFFFFF, 0xFFFFFFFE
    sectors = max(8, -(-len(stream) // 512))  # a shorter stream would belong in the mini stream
    tables = (sectors + 1) // 127 + 1
    chain = [*range(1, sectors), end, end, *[0xFFFFFFFD] * tables]
    chain += [free] * (tables * 128 - len(chain))

    def entry(title, kind, child, start, size):
        fields = struct.pack("<HBBIII36xIQ", 2 * len(title) + 2, kind, 1, free, free, child, start, size)
        return title.encode("utf-16-le").ljust(64, b"\0") + fields

    places = [*range(sectors + 1, sectors + 1 + tables), *[free] * (109 - tables)]
    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack(
        "<16x5H6x9I109I", 62, 3, 0xFFFE, 9, 6, 0, tables, sectors, 0, 4096, end, 0, end, 0, *places
    )
    directory = entry("Root Entry", 5, 1, end, 0) + entry(name, 2, free, 0, sectors * 512)
    table = struct.pack(f"<{len(chain)}I", *chain)
    return header + stream.ljust(sectors * 512, b"\0") + directory.ljust(512, b"\0") + table


def xls(book, is_1904=False, password=False):
    styles = [Style()]

    def record(kind, body=b""):
        return struct.pack("<HH", kind, len(body)) + body

    def text(value, size):
        data = value.encode("utf-16-le")
        return struct.pack(size, len(data) // 2) + b"\1" + data

    def cell(row, column, value, style):
        start = struct.pack("<HHH", row, column, style)
        if isinstance(value, Formula):
            empty = b"\3" + bytes(5) + b"\xff\xff"
            result = empty if value.value is None else struct.pack("<d", value.value)
            return record(6, start + result + struct.pack("<HIHBH", 0, 0, 3, 0x1E, 2))
        if isinstance(value, Error | bool):
            return record(
                0x205, start + bytes([value, 0] if value in (0, 1) else [ERROR_NUMBERS[value.code], 1])
            )
        if isinstance(value, str):
            return record(0x204, start + text(value, "<H"))
        return record(0x203, start + struct.pack("<d", value))

    def section(kind, *records):
        return record(0x809, struct.pack("<HH12x", 0x600, kind)) + b"".join(records) + record(0x0A)

    def sheet(rows):
        cells, merges = lay_out(rows, styles, is_1904)
        ranges = (record(0xE5, struct.pack("<5H", 1, *merge)) for merge in merges)
        marked = ((row, *marks(rows, row)) for row, _ in by_row(cells))
        heads = (record(0x208, struct.pack("<H10xI", row, level | hide << 5)) for row, level, hide in marked)
        extent = record(0x9B) * isinstance(rows, Filtered) + record(
            0x200, struct.pack("<IIHHH", 0, 1, 0, 1, 0)
        )
        return section(0x10, extent, *heads, *(cell(*c) for c in cells), *ranges)

    def start(offsets):
        looks = [record(0x31, struct.pack("<HH12x", 200, struck)) for struck in (0, 0, 0, 0, 8)]
        for number, style in enumerate(styles, FIRST_CUSTOM):
            looks.append(record(0x41E, struct.pack("<H", number) + text(style.code, "<H")))
            looks.append(record(0xE0, struct.pack("<HH4xB11x", 5 * style.struck, number, style.indent)))
        titles = (
            record(0x85, struct.pack("<IH", at, isinstance(book[t], HiddenSheet)) + text(t, "<B"))
            for at, t in zip(offsets, book, strict=False)
        )
        lock = record(0x2F, b"\1" + bytes(53)) * password
        return section(5, lock, record(0x22, struct.pack("<H", is_1904)), *looks, *titles)

    sheets = [sheet(rows) for rows in book.values()]
    offsets = itertools.accumulate(map(len, sheets), initial=len(start(itertools.repeat(0))))
    return compound_file("Workbook", start(offsets) + b"".join(sheets))


def ods(book, is_1904=False):
    styles = [Style()]
    epoch = dt.datetime(1904, 1, 1) if is_1904 else dt.datetime(1899, 12, 30)

    def cell(value, style, span):
        kind, inside = "percentage" if styles[style] == PERCENT else "float", ""
        if isinstance(value, Error):
            rest, inside = (
                'table:formula="of:=NA()" office:value-type="string"',
                f"<text:p>{value.code}</text:p>",
            )
        elif isinstance(value, Formula):
            rest = 'table:formula="of:=1+1"'
            rest += "" if value.value is None else f' office:value-type="float" office:value="{value.value}"'
        elif isinstance(value, str):
            rest, inside = 'office:value-type="string"', f"<text:p>{escape(value)}</text:p>"
        elif isinstance(value, bool):
            rest = f'office:value-type="boolean" office:boolean-value="{str(value).lower()}"'
        elif "yy" in styles[style].code:
            rest = f'office:value-type="date" office:date-value="{(epoch + dt.timedelta(value)).isoformat()}"'
        else:
            rest = f'office:value-type="{kind}" office:value="{value!r}"'
        return f'<table:table-cell table:style-name="c{style}" {rest}{span}>{inside}</table:table-cell>'

    def gap(tag, axis, count):
        return f'<table:table-{tag} table:number-{axis}-repeated="{count}"/>' * (count > 0)

    def sheet(title, rows):
        cells, merges = lay_out(rows, styles, is_1904)
        spans = {
            (t, le): f' table:number-rows-spanned="{b - t + 1}" table:number-columns-spanned="{r - le + 1}"'
            for t, b, le, r in merges
        }
        xml = f'<table:table table:name={quoteattr(title)} table:style-name="{type(rows).__name__}">'
        next_row = depth = 0
        for row, group in by_row(cells):
            level, hidden = marks(rows, row)
            xml += "</table:table-row-group>" * (depth - level) + "<table:table-row-group>" * (level - depth)
            shown = "visible" if not hidden else "filter" if isinstance(rows, Filtered) else "collapse"
            xml += gap("row", "rows", row - next_row) + f'<table:table-row table:visibility="{shown}">'
            depth = level
            next_row, next_column = row + 1, 0
            for _, column, value, style in group:
                xml += gap("cell", "columns", column - next_column) + cell(
                    value, style, spans.get((row, column), "")
                )
                next_column = column + 1
            xml += gap("cell", "columns", 16384 - next_column) + "</table:table-row>"
        xml += "</table:table-row-group>" * depth
        return xml + gap("row", "rows", 1_048_576 - next_row) + "</table:table>"

    def look(number, style):
        parts = "".join(f"<number:{part}/>" for part in ("day", "month", "year") if part[0] * 2 in style.code)
        if not parts:
            code, _, unit = style.code.rstrip('"').partition('"')
            parts = f'<number:number number:display-factor="{1000 if code.endswith(",") else 1}"/>'
            parts += f"<number:text>{unit}</number:text>"
        return (
            f'<number:number-style style:name="n{number}">{parts}</number:number-style>'
            f'<style:style style:name="c{number}" style:family="table-cell" '
            f'style:data-style-name="n{number}">'
            f'<style:text-properties style:text-line-through-style="{"solid" if style.struck else "none"}"/>'
            f'<style:paragraph-properties fo:margin-left="{style.indent * 0.353}cm"/></style:style>'
        )

    sheets = "".join(sheet(*item) for item in book.items())
    looks = "".join(itertools.starmap(look, enumerate(styles))) + (
        '<style:style style:name="HiddenSheet" style:family="table">'
        '<style:table-properties table:display="false"/></style:style>'
    )
    spaces = (
        f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"'
        for n in ("office", "table", "text", "style", "number", "fo")
    )
    content = (
        f"<office:document-content {' '.join(spaces)}>"
        f"<office:automatic-styles>{looks}</office:automatic-styles><office:body><office:spreadsheet>"
        f'<table:calculation-settings><table:null-date table:date-value="{epoch.date()}"/>'
        f"</table:calculation-settings>{sheets}"
        "</office:spreadsheet></office:body></office:document-content>"
    )
    return zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": content})


WRITERS = {"xlsx": xlsx, "xlsb": xlsb, "xls": xls, "ods": ods}
