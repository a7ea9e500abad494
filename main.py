"""Starts Timberplan: the window, or one of the commands.

Every worker process imports this file again, so nothing heavy is imported at the top.
"""

from __future__ import annotations

import multiprocessing
import signal
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from argparse import Namespace


def _open_window(arguments: Namespace) -> int:
    if arguments.self_test:
        from gui import self_test

        return self_test.run(arguments.self_test, language=arguments.language)
    from gui import launch

    return launch.run(arguments.input, language=arguments.language)


def main() -> int:
    # In a frozen program a worker starts here too, and must turn off before anything else happens.
    try:
        multiprocessing.freeze_support()
    except (EOFError, OSError):  # its parent has just died; a traceback would linger as a dialog
        return 1
    try:
        from solver import cli

        return cli.main(sys.argv[1:], _open_window)
    except KeyboardInterrupt:  # before the commands were ready to answer it
        return 1
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # one more Ctrl-C must not spoil the exit status


if __name__ == "__main__":
    sys.exit(main())
