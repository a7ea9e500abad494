"""Exporting a plan that took long to find, so that a failed save does not lose it."""

from __future__ import annotations

import datetime as dt
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path

from solver.cli.console import is_interactive, say, wait_for_typing, warn
from solver.cli.interrupts import on_interrupt, raise_interrupt
from solver.language import tr
from solver.logs import data_folder
from solver.workbook.safe_save import SaveError, clean_name, exists, same_file

_PATIENCE_SECONDS = 120


def save_plan(export: Callable[[Path], None], path: Path) -> bool:
    """Whether the plan went where the user asked. It is in a spare file before any question is put."""
    if _saved(export, path):
        return True
    spare, target = _save_spare(export, path), path
    while is_interactive() and (answer := _ask(target)):
        if _saved(export, target := answer):
            if spare and not same_file(spare, target):
                with suppress(OSError):
                    spare.unlink()
            return True
    return False


def _saved(export: Callable[[Path], None], target: Path) -> bool:
    try:
        export(target)
    except SaveError as error:
        warn(error.message)
        return False
    say(tr("Written: {file}", file=target))
    return True


def _save_spare(export: Callable[[Path], None], path: Path) -> Path | None:
    for spare in _spare_files(path):
        with suppress(SaveError):
            export(spare)
            warn(tr("The plan is not lost: it was saved as {file} instead.", file=spare))
            return spare
    warn(tr("The plan could not be saved in any other folder either."))
    return None


def _ask(target: Path) -> Path | None:
    warn(tr("Press Enter to try again, type another file name, or press Ctrl-C to leave it so."))
    try:
        with on_interrupt(raise_interrupt):
            if not wait_for_typing(_PATIENCE_SECONDS):
                return None
            answer = input().strip().strip('"')
    except (EOFError, KeyboardInterrupt, UnicodeError):
        return None
    if not answer:
        return target
    return Path(answer if answer.lower().endswith(".xlsx") else f"{answer}.xlsx")


def _spare_files(path: Path) -> Iterator[Path]:
    """Beside the target, then in the user's data folder, then among the temporary files."""
    name = f"{clean_name(path.stem[:80])} {dt.datetime.now():%Y-%m-%d %H-%M-%S}.xlsx"
    for folder in (lambda: path.absolute().parent, data_folder, tempfile.gettempdir):
        with suppress(OSError):
            spare = Path(folder()) / name
            if folder is data_folder:
                spare.parent.mkdir(parents=True, exist_ok=True)
            if not exists(spare):
                yield spare
