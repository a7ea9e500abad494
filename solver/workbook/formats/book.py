"""Opens a workbook of any format, told by its content, within the limits."""

from __future__ import annotations

import contextlib
import os
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO

from solver.language import Message, msg
from solver.workbook.findings import RefusedError, refusal
from solver.workbook.formats.cells import Percent, quoted
from solver.workbook.formats.ods import Ods
from solver.workbook.formats.package import Package
from solver.workbook.formats.survey import Merge, Source, Survey
from solver.workbook.formats.xlsb import Xlsb
from solver.workbook.formats.xlsx import Xlsx
from solver.workbook.size_limits import MAX_FILE_MB, MEGABYTE

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Grid:
    """A sheet as a rectangle from A1. A blank is "", and an error cell is `Unreadable`."""

    title: str
    rows: list[list[Any]]
    merges: list[Merge]  # those that hold something, cut to the rectangle


class Book:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._grids: dict[str, Grid] = {}
        self.titles, self.epoch = source.titles, source.epoch
        self.has_formulas = False  # in the sheets read so far

    def set_aside(self, title: str) -> None:
        """From now on the book does not list this sheet."""
        self.titles = [other for other in self.titles if other != title]

    def grid(self, title: str, percentages: bool = False) -> Grid:
        """With `percentages`, a number that is shown as one comes as `Percent`."""
        if title not in self._grids:
            with _refusing_damage(title):
                survey = self._source.survey(title, percentages)
                survey.check_size(title)
                self._grids[title] = _grid(title, self._source.rows(title), survey)
            self.has_formulas |= survey.has_formulas
        return self._grids[title]


def open_book(path: str | os.PathLike[str]) -> Book:
    """Raises RefusedError, as `Book.grid` does."""
    data = _read(Path(path))
    with _refusing_damage():
        source = _source(data)
    if source is None:
        raise refusal(_not_a_workbook(Path(path), data))
    return Book(source)


def _source(data: bytes) -> Source | None:
    if data.startswith(_COMPOUND):
        from solver.workbook.formats.xls import Xls, workbook_stream  # olefile is slow to import

        stream = workbook_stream(data)
        return Xls(data, stream) if stream else None
    if not data.startswith(_ZIP):
        return None
    package = Package(data)
    if "mimetype" in package and b"spreadsheet" in package.read("mimetype"):
        return Ods(package)
    for main in (package.part("", "officeDocument"), "xl/workbook.xml", "xl/workbook.bin"):
        if main and main in package and not main.lstrip("/").startswith(("word/", "ppt/")):
            return Xlsb(package, main) if main.lower().endswith(".bin") else Xlsx(package.in_utf8(), main)
    return Ods(package) if "content.xml" in package and "mimetype" not in package else None


def _grid(title: str, rows: list[list[Any]], survey: Survey) -> Grid:
    if survey.faults:
        height, width = (1 + max(axis) for axis in zip(*survey.faults, strict=True))
        width = max(width, len(rows[0]) if rows else 0)
        rows += [[] for _ in range(height - len(rows))]
        for cells in rows:
            cells += [""] * (width - len(cells))
    for (row, column), fault in survey.faults.items():
        rows[row][column] = fault

    def value(row: int, column: int) -> Any:
        return rows[row][column] if row < len(rows) and column < len(rows[row]) else ""

    for row, column in survey.percentages:
        if type(value(row, column)) in (int, float):
            rows[row][column] = Percent(rows[row][column])
    merges = [
        merge._replace(bottom=min(merge.bottom, len(rows) - 1), right=min(merge.right, len(rows[0]) - 1))
        for merge in survey.merges
        if value(merge.top, merge.left) != ""
    ]
    return Grid(title, rows, merges)


def _read(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise refusal(msg("{path} is a folder. Choose a workbook.", path=str(path)))
        with _open_shared(path) as file:
            data = file.read(MAX_FILE_MB * MEGABYTE + 1)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise refusal(msg("There is no file {path}. Check its name and folder.", path=str(path))) from None
    except OSError as error:
        message = msg(
            "{path} can't be opened ({reason}). Copy it to a folder of your own and open the copy.",
            path=str(path), reason=error.strerror or str(error),
        )  # fmt: skip
        raise refusal(message) from None
    if len(data) > MAX_FILE_MB * MEGABYTE:
        message = msg(
            "The file is over the limit of {limit} MB. Delete the sheets and pictures that are not needed.",
            limit=MAX_FILE_MB,
        )
        raise refusal(message)
    return data


def _open_shared(path: Path) -> BinaryIO:
    """On Windows, a file that Excel holds may open only for a reader who lets it be deleted too."""
    if sys.platform == "win32":
        import ctypes
        import msvcrt

        # Not _winapi.CreateFile: in older Pythons it is the ANSI call, which can't open a Cyrillic name.
        create = ctypes.WinDLL("kernel32").CreateFileW
        create.restype = ctypes.c_ssize_t
        read, share_everything, existing = ctypes.c_uint32(0x80000000), 7, 3
        handle = create(str(path), read, share_everything, None, existing, 0, None)
        if handle != -1:  # otherwise the plain way says what is wrong
            return os.fdopen(msvcrt.open_osfhandle(handle, os.O_RDONLY), "rb")
    return path.open("rb")


def _not_a_workbook(path: Path, data: bytes) -> Message:
    if path.name.startswith("~$"):
        return msg("This is Excel's lock file, not a workbook. Open {file} itself.", file=path.name[2:])
    if not data:
        return msg("The file is empty, not a workbook. Save or copy it again.")
    return msg(
        "The file is not a workbook (.xlsx, .xlsm, .xlsb, .xls or .ods). If Excel opens it, save it from "
        "there as an Excel workbook."
    )


@contextlib.contextmanager
def _refusing_damage(title: str = "") -> Iterator[None]:
    """A damaged file can make zipfile, expat, olefile or calamine raise almost anything."""
    try:
        yield
    except (RefusedError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        message = msg(
            "The file is damaged or cut short ({reason}). Copy it again, or open and save it in Excel.",
            reason=quoted(str(error) or type(error).__name__),
        )
        raise refusal(message, title) from error
