"""argparse in the user's language, and the kinds of value that the flags take."""

from __future__ import annotations

import argparse
import datetime as dt
import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any, NoReturn

from solver.cli.console import UnusableError
from solver.language import tr


class _Formatter(argparse.RawDescriptionHelpFormatter):
    def add_usage(
        self, usage: str | None, actions: Iterable[Any], groups: Iterable[Any], prefix: Any = None
    ) -> None:
        super().add_usage(usage, actions, groups, tr("Usage:") + " ")


class Parser(argparse.ArgumentParser):
    def __init__(self, prog: str, usage: str, description: str, epilog: str | None = None) -> None:
        super().__init__(
            prog, usage, description, epilog, formatter_class=_Formatter, add_help=False, allow_abbrev=False
        )

    def error(self, message: str) -> NoReturn:
        raise UnusableError(
            _reworded(message),
            self.format_usage().strip(),
            tr("For more, run: {command} --help", command=self.prog),
        )


def _reworded(message: str) -> str:
    """argparse's own complaints come in English only."""
    if found := re.fullmatch("the following arguments are required: (.*)", message):
        return tr("The command needs {arguments}.", arguments=found[1])
    if found := re.fullmatch("unrecognized arguments: (.*)", message, re.DOTALL):
        return tr("The command does not take {arguments}.", arguments=found[1])
    if found := re.fullmatch("argument (.*): expected one argument", message):
        return tr("{flag} needs a value.", flag=found[1])
    return message.removeprefix("argument ")


def one_of(*choices: str) -> Callable[[str], str]:
    def convert(text: str) -> str:
        if text.lower() not in choices:
            raise argparse.ArgumentTypeError(
                tr("{text} is not one of {choices}.", text=text, choices=", ".join(choices))
            )
        return text.lower()

    return convert


def whole(least: int, most: float = math.inf) -> Callable[[str], int]:
    def convert(text: str) -> int:
        with suppress(ValueError):
            if int(text) > most:
                raise argparse.ArgumentTypeError(
                    tr("{text} is over the limit of {most:,}.", text=text, most=most)
                )
            if int(text) >= least:
                return int(text)
        raise argparse.ArgumentTypeError(
            tr("{text} is not a whole number, {least} or more.", text=text, least=least)
        )

    return convert


def not_negative(text: str) -> float:
    with suppress(ValueError):
        if 0 <= float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(tr("{text} is not a number, 0 or more, such as 2.5.", text=text))


def positive(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) < math.inf:
            return float(text)
    raise argparse.ArgumentTypeError(tr("{text} is not a number above 0, such as 2.5.", text=text))


def rate(text: str) -> float:
    """A share, from 0.2, 20 or 20%."""
    with suppress(ValueError):
        number = float(text.removesuffix("%").replace(",", "."))
        share = number / 100 if number >= 1 or text.endswith("%") else number
        if 0 <= share < 1:
            return share
    raise argparse.ArgumentTypeError(tr("{text} is not a rate such as 20 or 0.2.", text=text))


def date(text: str) -> dt.date:
    """ISO, or with dots as the Russian messages print it."""
    for form in ("%Y-%m-%d", "%d.%m.%Y"):
        with suppress(ValueError):
            return dt.datetime.strptime(text, form).date()
    raise argparse.ArgumentTypeError(tr("{text} is not a date such as 2025-03-17.", text=text))
