"""Speaking to a terminal, a pipe or nobody, and the exit statuses."""

from __future__ import annotations

import codecs
import ctypes
import io
import os
import select
import sys
import time
import unicodedata
from contextlib import suppress
from enum import IntEnum
from typing import TextIO

from solver.language import tr
from solver.logs import log_error


class Exit(IntEnum):
    DONE = 0
    FAILED = 1  # also a broken rule in `verify`
    REFUSED = 2
    NO_PLAN = 3


class UnusableError(Exception):
    """The input or the arguments can't be used. Each argument is a line for the user."""


_ERROR_ICON = 0x10
_PLAIN_SIGNS = {"→": "->", "«": '"', "»": '"', "“": '"', "”": '"', "’": "'", "–": "-", "—": "-", "−": "-"}


def _nearest_signs(error: UnicodeError) -> tuple[str, int]:
    """An old code page gets m3 for m³ and -> for an arrow, and a question mark as the last resort."""
    assert isinstance(error, UnicodeEncodeError)
    signs = error.object[error.start : error.end]
    plain = "".join(_PLAIN_SIGNS.get(sign) or unicodedata.normalize("NFKC", sign) for sign in signs)
    return plain.encode("ascii", "replace").decode(), error.end


def prepare_streams() -> None:
    """Make printing safe whatever the code page, and in a windowed build, which has no streams."""
    codecs.register_error("nearest", _nearest_signs)
    for name in ("stdout", "stderr"):
        stream = getattr(sys, name)
        if stream is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8", errors="nearest"))  # noqa: SIM115, PTH123
        elif isinstance(stream, io.TextIOWrapper):
            # Windows gives a redirected stream the ANSI code page, which may have no Cyrillic at all.
            encoding = stream.encoding if stream.isatty() else _chosen_encoding()
            stream.reconfigure(encoding=encoding, errors="nearest")


def _chosen_encoding() -> str:
    """A frozen program ignores PYTHONIOENCODING, so it is read here."""
    try:
        return codecs.lookup(os.environ.get("PYTHONIOENCODING", "").partition(":")[0]).name
    except LookupError:
        return "utf-8"


def is_interactive() -> bool:
    return all(stream is not None and stream.isatty() for stream in (sys.stdin, sys.stderr))


def wait_for_typing(seconds: float) -> bool:
    """Whether anyone is there. A scheduled task has a real console too, but a hidden one."""
    if sys.platform != "win32":
        return bool(select.select([sys.stdin], [], [], seconds)[0])
    import msvcrt

    deadline = time.monotonic() + seconds
    while not msvcrt.kbhit() and time.monotonic() < deadline:
        time.sleep(0.05)
    return msvcrt.kbhit()


def alert(*lines: object) -> None:
    """A failure of the window, which on Windows has no streams to report it on."""
    warn(*lines)
    if sys.__stderr__ is None and (windows := getattr(ctypes, "windll", None)):
        windows.user32.MessageBoxW(None, "\n".join(map(str, lines)), "Timberplan", _ERROR_ICON)


def _print(stream: TextIO, lines: tuple[object, ...]) -> None:
    try:
        stream.write("".join(f"{line}\n" for line in lines))
        stream.flush()
    except OSError:
        # The reader has gone, as after `| head`. That must neither end a run nor fail again at exit.
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def say(*lines: object) -> None:
    """The command's answer, on standard output."""
    _print(sys.stdout, lines)


def warn(*lines: object) -> None:
    """Progress, warnings and refusals, on standard error."""
    _print(sys.stderr, lines)


def report_error(error: Exception) -> None:
    warn(*describe_error(error))


def describe_error(error: Exception) -> list[str]:
    """An error that nobody foresaw: a line for the user, and the traceback for the log."""
    log = log_error(error)
    if isinstance(error, MemoryError):
        return [tr("There is not enough memory. Close other programs, or use fewer --threads.")]
    # A worker's error is a whole traceback, whose last line says the most.
    cause = str(error).strip().rpartition("\n")[2] or type(error).__name__
    return [tr("Unexpected error: {cause}", cause=cause), tr("The details are in {log}", log=log)]
