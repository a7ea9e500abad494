"""CSV in any usual encoding and with any usual separator."""

from __future__ import annotations

import codecs
import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress

from solver.language import msg
from solver.workbook.findings import refusal
from solver.workbook.formats.book import Grid
from solver.workbook.formats.cells import address
from solver.workbook.size_limits import MAX_AREA

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = ("cp1251", "cp1252", "cp866", "koi8-r", "mac-cyrillic", "cp1250", "mac-roman", "cp850")
_SEPARATORS = ";\t|,"  # the comma last, as it is also a decimal mark
_SAMPLE_BYTES, _SAMPLE_LINES = 200_000, 200
# What a wrong code page seldom gives: Russian words in lower case, and accents within Latin words.
_NATURAL = re.compile(r"\b[А-ЯЁ]?[а-яё]{3,}\b|[a-zA-Z][à-öø-ÿ]|[à-öø-ÿ][a-z]")


def read_delimited(data: bytes, title: str, expected: Collection[str]) -> tuple[Grid, str | None]:
    """The cells as text, and the decimal mark that the separator implies.

    The `expected` words tell one code page from another.
    """
    if not data.strip():
        raise refusal(msg("The file is empty. Export it again."), title)
    text = io.TextIOWrapper(io.BytesIO(data), _encoding(data, expected), errors="replace", newline="")
    sample = list(itertools.islice(text, _SAMPLE_LINES))
    if not sample or any("\0" in line for line in sample):
        raise refusal(
            msg("The file is neither a workbook nor CSV. Save it from Excel as one of those."), title
        )
    if declared := re.fullmatch(r'"?sep=(.)"?\s*', sample[0], re.IGNORECASE):
        separator, sample = declared[1], sample[1:]
    else:
        separator = max(_SEPARATORS, key=lambda each: _regularity(sample, each))
    rows = _rows(itertools.chain(sample, text), separator, title)
    return Grid(title, rows, []), {";": ",", ",": "."}.get(separator)


def _encoding(data: bytes, expected: Collection[str]) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    odd, even = data[1:2000:2].count(0), data[:2000:2].count(0)
    if 10 * max(odd, even) > len(data[:2000]):
        return "utf-16-le" if odd > even else "utf-16-be"
    with suppress(UnicodeDecodeError):
        for _ in codecs.iterdecode(io.BytesIO(data), "utf-8"):
            pass
        return "utf-8-sig"
    sample = b"".join(
        itertools.islice((line for line in io.BytesIO(data) if not line.isascii()), _SAMPLE_LINES)
    )
    wanted = [word.casefold() for word in expected if not word.isascii()]

    def likelihood(encoding: str) -> tuple[int, int]:
        text = sample[:_SAMPLE_BYTES].decode(encoding, "replace")
        lower = text.casefold()
        return sum(word in lower for word in wanted), sum(map(len, _NATURAL.findall(text)))

    return max(_CODE_PAGES, key=likelihood)


def _regularity(lines: list[str], separator: str) -> int:
    """How many lines have the commonest number of cells, of three or more."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        widths.update(len(cells) for cells in csv.reader(lines, delimiter=separator))
    return max((count for width, count in widths.items() if width > 2), default=0)


def _rows(lines: Iterator[str], separator: str, title: str) -> list[list[str]]:
    rows: list[list[str]] = []
    seen: dict[str, str] = {}  # one copy of each text, or a long file takes several times the memory
    width = 0
    try:
        for cells in csv.reader(lines, delimiter=separator):
            rows.append(list(map(seen.setdefault, cells, cells)))
            width = max(width, len(cells))
            if width * len(rows) > MAX_AREA:
                message = msg(
                    "The file has over {limit:,} cells. Export fewer columns or dates.", limit=MAX_AREA
                )
                raise refusal(message, title)
    except csv.Error:
        message = msg("A quotation mark opens here and never closes. Remove it, or export the file again.")
        raise refusal(message, title, address(len(rows), 0)) from None
    for cells in rows:
        cells += [""] * (width - len(cells))
    return rows
