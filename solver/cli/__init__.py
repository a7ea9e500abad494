"""The command line. Whatever happens, the user gets a message and an exit status, never a traceback."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable, Sequence

from solver.cli.arguments import language_of, parse, window_parser
from solver.cli.console import Exit, UnusableError, alert, describe_error, prepare_streams, report_error, warn
from solver.language import set_language, tr
from solver.logs import start_logging

OpenWindow = Callable[[Namespace], int]


def main(argv: Sequence[str], open_window: OpenWindow | None = None) -> int:
    """Run a command and return its exit status. With no command, call `open_window`, which has the Qt."""
    prepare_streams()
    set_language(language_of(argv))
    try:
        start_logging()
        arguments = parse(argv)
        return int(_run(arguments) if arguments.command else _open(arguments, open_window))
    except SystemExit as leaving:  # argparse has printed the help or the version
        return int(leaving.code or 0)
    except UnusableError as refusal:
        warn(*refusal.args)
        return int(Exit.REFUSED)
    except KeyboardInterrupt:
        warn(tr("Interrupted."))
    except Exception as error:
        report_error(error)
    return int(Exit.FAILED)


def _run(arguments: Namespace) -> Exit:
    # Imported here, so that the window and the help don't wait for numpy and the workbook reader.
    match arguments.command:
        case "solve":
            from solver.workers import Workers

            with Workers(arguments.threads) as workers:
                workers.warm_up(_load_solver)  # while this process imports and reads
                from solver.cli.solve import solve

                return solve(arguments, workers)
        case "roll":
            from solver.cli.roll import roll

            return roll(arguments)
        case "forecast":
            from solver.cli.forecast import forecast

            return forecast(arguments)
    from solver.cli.workbooks import check, template, verify

    return {"check": check, "verify": verify, "template": template}[arguments.command](arguments)


def _load_solver() -> None:
    import solver.optimize.tasks  # noqa: F401
    from solver.planning import cbc

    cbc.libraries()


def _open(arguments: Namespace, open_window: OpenWindow | None) -> int:
    if open_window is None:
        raise UnusableError(window_parser().format_help())
    try:
        return open_window(arguments)
    except Exception as error:
        if isinstance(error, ImportError):
            first = tr("The window can't start, because a library is missing. The commands work without it.")
        else:
            first = tr("The window can't start.")
        (warn if arguments.self_test else alert)(first, *describe_error(error))  # nobody watches a self-test
        return Exit.FAILED
