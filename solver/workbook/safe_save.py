"""Saving without loss: the old file stays until the new one is whole, and users' text stays text."""

from __future__ import annotations

import contextlib
import errno
import os
import re
import shutil
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from solver.language import Message, msg

if TYPE_CHECKING:
    from openpyxl.cell import Cell

PathLike = str | os.PathLike[str]

# XML can't hold these: openpyxl raises on some and saves an unreadable file with the others.
_UNWRITABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")  # Excel reads _x0041_ as "A"
_LONGEST_TEXT = 32_767

# Windows refuses these in a file's name. So do we on any system, since the file may end up on Windows.
_NOT_IN_NAMES = re.compile(r'[<>:"/\\|?*\x00-\x1f]')
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|(COM|LPT)[1-9¹²³]) *(\.|$)", re.IGNORECASE)
_LONGEST_NAME = 255
_NETWORK_ERRORS = (53, 59, 64, 67, 1231, 1326)  # Windows' own codes for a share that has dropped
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8)  # seconds


class SaveError(Exception):
    """The file was not saved; whatever was there is untouched."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message


def clean_text(text: str) -> str:
    """The text as a sheet's XML must hold it for Excel to read it back."""
    writable = _UNWRITABLE.sub("\N{REPLACEMENT CHARACTER}", text)[:_LONGEST_TEXT]
    return _ESCAPE.sub("_x005F_", writable)


def set_text(cell: Cell, text: str) -> Cell:
    """Put text in a cell so that `=1+1` is no formula and `#N/A` no error."""
    cell.value = clean_text(text)
    cell.data_type = "s"
    if text.startswith(("=", "+", "-", "@")):
        cell.quotePrefix = True  # so that it is still text after an edit in Excel
    return cell


def text_cell(worksheet: Any, text: str) -> Cell:
    """A cell of text for `worksheet.append`."""
    from openpyxl.cell import WriteOnlyCell

    return set_text(WriteOnlyCell(worksheet), text)


def exists(path: Path) -> bool:
    """False too where Windows can't tell, as on a share that has dropped. `Path.exists` raises there."""
    try:
        return path.exists()
    except (OSError, ValueError):
        return False


def clean_name(stem: str) -> str:
    """A file's name, before its extension, that Windows takes."""
    stem = _NOT_IN_NAMES.sub("_", stem)
    return f"_{stem}" if _DEVICE.match(stem) else stem


def save_bytes(data: bytes, path: PathLike, protect: Iterable[PathLike | None] = ()) -> None:
    """Write a file beside the target and swap it in. A link is followed, not replaced."""
    with _draft(Path(path), protect) as (draft, target):
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with contextlib.suppress(OSError):
            shutil.copymode(target, draft)
        _once_free(target, lambda: draft.replace(target))


def check_target(path: PathLike, protect: Iterable[PathLike | None] = ()) -> None:
    """Raise now the SaveError that saving would raise, as far as that can be known."""
    with _draft(Path(path), protect) as (draft, _):
        draft.touch()


@contextlib.contextmanager
def explained(path: Path) -> Iterator[None]:
    """Turn the system's errors on the way to `path` into a SaveError."""
    try:
        yield
    except (OSError, ValueError) as error:
        if isinstance(error, ValueError) and "\0" not in str(path):
            raise
        raise SaveError(_explain(error, path)) from error


@contextlib.contextmanager
def _draft(path: Path, protect: Iterable[PathLike | None]) -> Iterator[tuple[Path, Path]]:
    with explained(path):
        _refuse_name(path.name)
        target = Path(os.path.realpath(path))
        _refuse_target(target, protect)
        draft = target.with_name(f"~{uuid.uuid4().hex[:8]}.tmp")
        try:
            yield draft, target
        finally:
            with contextlib.suppress(OSError):
                draft.unlink()


def _refuse_name(name: str) -> None:
    if name != clean_name(name) or len(name) > _LONGEST_NAME:
        message = msg(
            "Windows does not allow the name {file}. Choose one of up to 255 characters that has none of "
            "{signs} and is not a device's name, such as CON.",
            signs='< > : " / \\ | ? *',
            file=name,
        )
        raise SaveError(message)


def _refuse_target(target: Path, protect: Iterable[PathLike | None]) -> None:
    if any(other is not None and same_file(target, Path(other)) for other in protect):
        raise SaveError(
            msg(
                "{file} is the input workbook and is never overwritten. Choose another name.",
                file=target.name,
            )
        )
    if not target.exists():
        return
    if not target.is_file():
        raise SaveError(msg("{path} is a folder or a device. Give the name of a file.", path=str(target)))
    if not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
        raise SaveError(msg("{file} is read-only. Choose another name.", file=target.name))
    _once_free(target, lambda: target.open("r+b").close())


def _once_free(target: Path, step: Callable[[], object]) -> None:
    """A virus scanner or OneDrive holds a new file for a moment, which at first looks just like Excel."""
    for pause in _PAUSES:
        with contextlib.suppress(PermissionError):
            step()
            return
        time.sleep(pause)
    try:
        step()
    except PermissionError as error:
        message = msg(
            "{file} is open in Excel or another program. Close it there and try again, "
            "or choose another name.",
            file=target.name,
        )
        raise SaveError(message) from error


def same_file(one: Path, other: Path) -> bool:
    with contextlib.suppress(OSError, ValueError):
        if one.stat().st_ino and other.stat().st_ino:  # WebDAV and some shares give 0 for every file
            return one.samefile(other)
    return _spelled_out(one) == _spelled_out(other)


def _spelled_out(path: Path) -> str:
    try:
        return os.path.normcase(os.path.realpath(path))
    except (OSError, ValueError):
        return os.path.normcase(path.absolute())


def _explain(error: Exception, path: Path) -> Message:
    code, folder = getattr(error, "errno", None), str(path.absolute().parent)
    if code in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return msg(
            "The disk is full, so {file} was not saved. Free some space and try again, or use another disk.",
            file=path.name,
        )
    if getattr(error, "winerror", None) in _NETWORK_ERRORS:
        return msg(
            "The network folder {folder} can't be reached. Connect to it again, or choose another folder.",
            folder=folder,
        )
    if code == errno.ENOENT and exists(path.absolute().parent):
        return msg(
            "Windows did not let Timberplan write to {folder}. If Controlled folder access is on in Windows "
            "Security, allow Timberplan there; or choose another folder.",
            folder=folder,
        )
    if code in (errno.EACCES, errno.EPERM, errno.EROFS):
        return msg("The folder {folder} is read-only. Choose another folder.", folder=folder)
    if code in (errno.ENOENT, errno.ENOTDIR):
        return msg("There is no folder {folder}. Create it, or choose another folder.", folder=folder)
    return msg(
        "{file} could not be saved ({reason}). Try again, or choose another name or folder.",
        file=path.name,
        reason=getattr(error, "strerror", None) or str(error),
    )
