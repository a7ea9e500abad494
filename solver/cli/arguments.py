"""The commands, their flags and their help."""

from __future__ import annotations

import difflib
import os
import textwrap
from argparse import Namespace
from collections.abc import Callable, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any

from solver.cli import parsing
from solver.cli.parsing import Parser
from solver.language import LANGUAGES, Language, Message, msg, tr
from solver.version import VERSION

PROGRAM = "timberplan"
_WIDTH = 78


def language_of(argv: Sequence[str]) -> Language:
    """Found before parsing, so that the help and the parser's complaints are in that language."""
    words = " ".join(argv).lower().replace("--language=", "--language ").split()
    chosen = [value for flag, value in pairwise(words) if flag == "--language"]
    return "ru" if chosen[-1:] == ["ru"] else "en"


def _add_general(parser: Parser) -> None:
    group = parser.add_argument_group(tr("general"))
    group.add_argument(
        "--language", type=parsing.one_of(*LANGUAGES), metavar="en|ru",
        help=tr("language of the messages and of the workbooks written"),
    )  # fmt: skip
    group.add_argument(
        "--version", action="version", version=f"Timberplan {VERSION}", help=tr("print the version")
    )
    group.add_argument("-h", "--help", action="help", help=tr("print this help"))


def _add_files(parser: Parser, *, plan: bool = False) -> Any:
    group = parser.add_argument_group(tr("arguments"))
    group.add_argument("input", type=Path, metavar="INPUT", help=tr("the input workbook"))
    if plan:
        group.add_argument("plan", type=Path, metavar="PLAN", help=tr("the plan workbook"))
    return group


def _solve(parser: Parser) -> None:
    _add_files(parser).add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="PLAN",
        help=tr("the plan workbook to write (.xlsx)"),
    )
    add = parser.add_argument_group(tr("the run")).add_argument
    add("--keep-prices", action="store_true", help=tr("plan at the current prices, and leave them unchanged"))
    add("--method", type=parsing.one_of("best", "paper"), default="best", metavar="best|paper",
        help=tr("best (the default), or the loop of the published paper"))  # fmt: skip
    add("--scenarios", type=parsing.whole(0, 1_000), default=0, metavar="N",
        help=tr("choose the prices for the best mean profit of N random scenarios"))  # fmt: skip
    add(
        "--seed",
        type=parsing.whole(0),
        default=0,
        metavar="S",
        help=tr("seed of the random draws (default: 0)"),
    )
    add("--threads", type=parsing.whole(1), metavar="N", help=tr("processor threads to use (default: all)"))
    add("--time-limit", type=parsing.positive, metavar="SECONDS",
        help=tr("stop optimising after this long, and write the best plan so far"))  # fmt: skip
    add = parser.add_argument_group(tr("further sheets")).add_argument
    add("--risk", type=parsing.whole(0, 10_000), default=0, metavar="N",
        help=tr("try the plan against N random draws, with late deliveries"))  # fmt: skip
    add("--risk-mode", type=parsing.one_of("replan", "fixed"), default="replan", metavar="replan|fixed",
        help=tr("each draw re-plans weekly (the default), or keeps the plan's purchases"))  # fmt: skip
    add("--reasons", action="store_true", help=tr("explain the plan: what each limit costs, and why"))
    _add_paper(parser)


def _add_paper(parser: Parser) -> None:
    from solver.model.run import PaperOptions

    group = parser.add_argument_group(tr("constants of --method paper"))
    constants: list[tuple[str, Callable[[str], float], str]] = [
        ("penalty", parsing.not_negative, tr("weight of the penalty on sales above demand")),
        ("first_step", parsing.positive, tr("the most that a price moves in the first step")),
        ("step_decay", parsing.not_negative, tr("how much shorter each further step is")),
        ("min_step", parsing.positive, tr("the shortest step")),
        (
            "tolerance",
            parsing.not_negative,
            tr("stop when profit moves by less than this share twice in a row"),
        ),
        ("closing_draws", parsing.whole(0, 100), tr("scenarios drawn at the end to show the spread")),
        ("max_iterations", parsing.whole(1), tr("stop after this many iterations in any case")),
    ]
    for name, kind, text in constants:
        default = getattr(PaperOptions, name)
        group.add_argument(
            f"--paper-{name.replace('_', '-')}", type=kind, metavar="N" if isinstance(default, int) else "X",
            help=tr("{text} (default: {default})", text=text, default=f"{default:g}"),
        )  # fmt: skip


def _check(parser: Parser) -> None:
    _add_files(parser)


def _verify(parser: Parser) -> None:
    _add_files(parser, plan=True)


def _template(parser: Parser) -> None:
    add = parser.add_argument_group(tr("arguments")).add_argument
    add("output", type=Path, metavar="FILE", help=tr("the input workbook to write (.xlsx)"))
    add("--full", action="store_true", help=tr("with every sheet: recipes, machines, orders and more"))
    add("--force", action="store_true", help=tr("replace FILE if it exists"))


def _roll(parser: Parser) -> None:
    add = _add_files(parser, plan=True).add_argument
    add("--date", type=parsing.date, required=True, metavar="YYYY-MM-DD",
        help=tr("the new start date: the first day of one of the plan's weeks"))  # fmt: skip
    add("--extend", action="store_true",
        help=tr("keep the horizon's length, and fill the new weeks' demand and expected lots"))  # fmt: skip
    _add_next(add)


def _forecast(parser: Parser) -> None:
    add = _add_files(parser).add_argument
    _add_next(add)
    add("--sales", type=Path, metavar="FILE", help=tr("past sales: a workbook or a CSV file"))
    add("--lots", type=Path, metavar="FILE", help=tr("past lots: a workbook or a CSV file"))
    add("--vat", type=parsing.rate, default=0.0, metavar="RATE",
        help=tr("the VAT that the files' prices include, as 20 or 0.2"))  # fmt: skip


def _add_next(add: Callable[..., object]) -> None:
    add("-o", "--output", type=Path, required=True, metavar="NEXT",
        help=tr("the input workbook to write (.xlsx)"))  # fmt: skip


_COMMANDS: dict[str, tuple[str, Message, Callable[[Parser], None]]] = {
    "solve": (
        "INPUT -o PLAN",
        msg("Find the most profitable plan and export it. Ctrl-C writes the best so far."),
        _solve,
    ),
    "check": ("INPUT", msg("Check an input workbook; print every finding and a digest of its data."), _check),
    "verify": (
        "INPUT PLAN",
        msg("Replay a plan with no solver; print its profit and each broken rule."),
        _verify,
    ),
    "template": ("FILE", msg("Write a blank input workbook."), _template),
    "roll": (
        "INPUT PLAN --date YYYY-MM-DD -o NEXT",
        msg("Write the input that starts on a later date of the plan."),
        _roll,
    ),
    "forecast": (
        "INPUT -o NEXT",
        msg("Fill in demand, elasticities and expected lots from past sales and lots."),
        _forecast,
    ),
}


def _statuses() -> str:
    text = tr(
        "Exit status: 0 done; 1 a rule is broken or the work failed; 2 the input or the arguments "
        "were refused; 3 no plan exists, or none was found."
    )
    return textwrap.fill(text, _WIDTH)


def _command_parser(command: str) -> Parser:
    usage, summary, add_arguments = _COMMANDS[command]
    parser = Parser(
        f"{PROGRAM} {command}", f"%(prog)s {usage} [...]", textwrap.fill(str(summary), _WIDTH), _statuses()
    )
    add_arguments(parser)
    _add_general(parser)
    parser.set_defaults(command=command)
    return parser


def window_parser() -> Parser:
    about = tr(
        "Plans a timber mill's purchases, output, shipments and prices. With no command, opens the "
        "window. Each command has a --help of its own."
    )
    lines = [textwrap.fill(about, _WIDTH), "", tr("commands") + ":"]
    for command, (usage, summary, _) in _COMMANDS.items():
        lines += [f"  {command} {usage}", textwrap.indent(textwrap.fill(str(summary), _WIDTH - 6), " " * 6)]
    usage = f"%(prog)s [INPUT] | {{{','.join(_COMMANDS)}}} ..."
    parser = Parser(PROGRAM, usage, "\n".join(lines), _statuses())
    add = parser.add_argument_group(tr("the window")).add_argument
    add(
        "input",
        type=Path,
        nargs="?",
        metavar="INPUT",
        help=tr("an input workbook or an exported plan to open"),
    )
    add(
        "--self-test",
        type=Path,
        metavar="DIR",
        help=tr("run the small example in the window, and save its plan and a picture of each page in DIR"),
    )
    _add_general(parser)
    parser.set_defaults(command=None)
    return parser


def parse(argv: Sequence[str]) -> Namespace:
    """`command` is None for the window. Raises `UnusableError`, or `SystemExit` after printing help."""
    words = list(argv)
    first = 2 if words[:1] == ["--language"] else int(bool(words) and words[0].startswith("--language="))
    word = words[first] if first < len(words) else ""
    if word in _COMMANDS:
        del words[first]
        return _command_parser(word).parse_args(words)
    parser = window_parser()
    # Unlike Path's own, these never raise, as on a share that has dropped.
    if word.isalpha() and not os.path.exists(word):  # noqa: PTH110
        likely = difflib.get_close_matches(word.lower(), _COMMANDS, n=1)
        parser.error(
            tr("There is no command {word}. Did you mean {likely}?", word=word, likely=likely[0])
            if likely
            else tr("There is no command or file called {word}.", word=word)
        )
    arguments, rest = parser.parse_known_args(words)
    # Several workbooks dropped on the program at once: with no console to refuse in, open the first.
    return arguments if all(map(os.path.isfile, rest)) else parser.parse_args(words)
