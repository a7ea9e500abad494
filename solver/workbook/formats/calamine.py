"""The values of Excel's three formats, through calamine."""

from __future__ import annotations

import contextlib
import io
import os
from collections.abc import Iterator
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from solver.workbook.formats.package import Package

_STANDARD_ERROR = 2


class CalamineFailedError(Exception):
    """It is stricter than Excel, so the file may well be healthy."""


class Values:
    def __init__(self, data: bytes) -> None:
        with _contained():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = self._book.sheets_metadata
        self.all_titles = self._book.sheet_names
        self.titles = [sheet.name for sheet in sheets if sheet.typ == SheetTypeEnum.WorkSheet]
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    @staticmethod
    def of(package: Package, main: str) -> Values:
        if strings := package.part(main, "sharedStrings"):
            package.read(strings)  # holds it to its declared size, which calamine would not
        return Values(package.data)

    def rows(self, title: str) -> list[list[Any]]:
        with _contained():
            return self._book.get_sheet_by_name(title).to_python(skip_empty_area=False)


@contextlib.contextmanager
def _contained() -> Iterator[None]:
    """A panic in Rust is no Exception, and prints its backtrace past `sys.stderr`."""
    with contextlib.ExitStack() as restore:
        with contextlib.suppress(OSError):  # a windowed program has no such stream
            kept = os.dup(_STANDARD_ERROR)
            restore.callback(os.close, kept)
            restore.callback(os.dup2, kept, _STANDARD_ERROR)
            with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
                os.dup2(nowhere.fileno(), _STANDARD_ERROR)
        try:
            yield
        except (KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException as error:
            raise CalamineFailedError from error
