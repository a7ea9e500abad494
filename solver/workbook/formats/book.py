"""Opens a workbook of any format, told by its content, within the limits."""

from __future__ import annotations

import contextlib
import itertools
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

from solver.language import Message, msg
from solver.workbook.findings import RefusedError, refusal
from solver.workbook.formats.calamine import CalamineFailedError
from solver.workbook.formats.cells import plain_text, quoted
from solver.workbook.formats.ods import Ods
from solver.workbook.formats.package import Package
from solver.workbook.formats.survey import Merge, Place, Source, Survey
from solver.workbook.formats.xlsb import Xlsb
from solver.workbook.formats.xlsx import Xlsx
from solver.workbook.size_limits import MAX_FILE_MB, MEGABYTE

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Grid:
    """A sheet as a rectangle from A1.

    A blank is "", an error cell is `Unreadable`, and a number format can make a `WithUnit` or a `Month`.
    """

    title: str
    rows: list[list[Any]]
    merges: list[Merge]  # those that hold something, cut to the rectangle
    struck: set[Place] = field(default_factory=set)  # the cells that are struck through
    hidden: set[int] = field(default_factory=set)  # rows
    is_filtered: bool = False
    levels: dict[int, int] = field(default_factory=dict)  # of the rows that are grouped in an outline
    indents: Callable[[], dict[Place, int]] = dict  # may take another pass over the sheet

    @property
    def is_empty(self) -> bool:
        """But for one row, which can only be a title or a header."""
        filled = (cells for cells in self.rows if cells.count("") < len(cells))
        return len(list(itertools.islice(filled, 2))) < 2

    def depths(self, column: int, lines: Sequence[int]) -> list[int]:
        """How deep each row stands in a report: by its outline level, else its indent, else its spaces.

        Only their order means anything. They are all equal if the sheet does not tell.
        """
        depths = [self.levels.get(line, 0) for line in lines]
        if len(set(depths)) < 2:
            indents = self.indents()
            depths = [indents.get((line, column), 0) for line in lines]
        if len(set(depths)) < 2:
            texts = [plain_text(self.rows[line][column]) for line in lines]
            depths = [len(text) - len(text.lstrip()) for text in texts]
        return depths


class Book:
    def __init__(self, source: Source, size: int) -> None:
        self._source = source
        self._grids: dict[str, Grid] = {}
        self.titles, self.hidden, self.epoch = source.titles, source.hidden, source.epoch
        self.stand_ins: dict[str, str] = {}  # by a sheet's key, the title that the planner says is it
        self.size = size  # of the file, in bytes
        self.has_formulas = False  # in the sheets read so far

    def set_aside(self, title: str) -> None:
        """From now on the book does not list this sheet."""
        self.titles = [other for other in self.titles if other != title]

    def grid(self, title: str) -> Grid:
        if title not in self._grids:
            with _refusing_damage(title):
                survey = self._source.survey(title, indents=False)
                survey.check_size(title)
                grid = _grid(title, self._source.rows(title), survey)
            self._grids[title] = replace(grid, indents=partial(_indents, self._source, title))
            self.has_formulas |= survey.has_formulas
        return self._grids[title]


def _indents(source: Source, title: str) -> dict[Place, int]:
    return {place: style.indent for place, style in source.survey(title, indents=True).styles.items()}


def open_book(path: str | os.PathLike[str]) -> Book:
    """Raises RefusedError, as `Book.grid` does."""
    data = read_file(Path(path))
    if (book := book_of(data)) is None:
        raise refusal(_not_a_workbook(Path(path), data))
    return book


def book_of(data: bytes) -> Book | None:
    """None if it is no workbook."""
    with _refusing_damage():
        source = _source(data)
    return Book(source, len(data)) if source else None


def _source(data: bytes) -> Source | None:
    if data.startswith(_COMPOUND):
        from solver.workbook.formats.xls import open_xls  # olefile is slow to import

        return open_xls(data)
    if not data.startswith(_ZIP):
        return None
    package = Package(data)
    if "mimetype" in package and b"spreadsheet" in package.read("mimetype"):
        return Ods(package)
    for main in (package.part("", "officeDocument"), "xl/workbook.xml", "xl/workbook.bin"):
        if main and main in package and not main.lstrip("/").startswith(("word/", "ppt/")):
            return Xlsb(package, main) if main.lower().endswith(".bin") else Xlsx(package, main)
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

    struck = set()
    for (row, column), style in survey.styles.items():
        if (found := value(row, column)) != "":
            rows[row][column] = style.dress(found)
            if style.is_struck:
                struck.add((row, column))
    merges = [
        merge._replace(bottom=min(merge.bottom, len(rows) - 1), right=min(merge.right, len(rows[0]) - 1))
        for merge in survey.merges
        if value(merge.top, merge.left) != ""
    ]
    return Grid(title, rows, merges, struck, survey.hidden, survey.is_filtered, survey.levels)


def read_file(path: Path, most_mb: int = MAX_FILE_MB) -> bytes:
    try:
        if path.is_dir():
            raise refusal(msg("{path} is a folder. Choose a workbook.", path=str(path)))
        with _open_shared(path) as file:
            data = file.read(most_mb * MEGABYTE + 1)
    except (FileNotFoundError, NotADirectoryError, ValueError):
        raise refusal(msg("There is no file {path}. Check its name and folder.", path=str(path))) from None
    except OSError as error:
        message = msg(
            "{path} can't be opened ({reason}). Copy it to a folder of your own and open the copy.",
            path=str(path), reason=error.strerror or str(error),
        )  # fmt: skip
        raise refusal(message) from None
    if len(data) > most_mb * MEGABYTE:
        message = msg(
            "The file is over the limit of {limit} MB. Delete the sheets and pictures that are not needed.",
            limit=most_mb,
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
    """A damaged file can make zipfile, expat or olefile raise almost anything."""
    try:
        yield
    except RefusedError:
        raise
    except CalamineFailedError as error:
        message = msg("Some of this file can't be read. If Excel opens it, save it from there as .xlsx.")
        raise refusal(message, title) from error
    except Exception as error:
        message = msg(
            "The file is damaged or cut short ({reason}). Copy it again, or open and save it in Excel.",
            reason=quoted(str(error) or type(error).__name__),
        )
        raise refusal(message, title) from error
