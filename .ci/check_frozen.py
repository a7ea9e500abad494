"""Uses the program in dist/ as a planner would, away from the checkout and its Python.

Screenshots and plans are left in build/check.
"""

import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

import psutil

from freezing import product

T = TypeVar("T")

RESULTS = product.ROOT / "build" / "check"
AWKWARD_NAME = "Мои программы"
MOST_MEGABYTES = 300
PATIENCE_SECONDS = 300
LICENCES = (
    *("GNU LESSER GENERAL PUBLIC LICENSE", "Eclipse Public License", "Python Software Foundation"),
    *("Version 2.1, February 1999", "Lockless Inc.", "Timothy A. Davis", "quick-xml", "SciPy Developers"),
)
_WINDOWS = sys.platform == "win32"


def expect(holds: object, claim: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {claim}")
    print(f"ok: {claim}", flush=True)


def wait_for(find: Callable[[], T], seconds: float = 60) -> T:
    """The first true value that `find` gives, or its last when the time is up."""
    deadline = time.monotonic() + seconds
    while not (found := find()) and time.monotonic() < deadline:
        time.sleep(0.02)
    return found


class Program:
    """A frozen program that is started in `work`, with nothing of this Python in its environment."""

    def __init__(self, folder: Path, work: Path) -> None:
        self.folder, self.work = folder, work
        self.window = folder / (f"{product.NAME}.exe" if _WINDOWS else product.NAME)
        self.console = folder / f"{product.CONSOLE_TWIN}.exe" if _WINDOWS else self.window
        if _WINDOWS:
            ours = ("PYTHON", "QT_", "VIRTUAL_ENV", "TIMBERPLAN_")
            self.environment = {k: v for k, v in os.environ.items() if not k.startswith(ours)}
            self.environment["PATH"] = str(Path(os.environ["SYSTEMROOT"], "System32"))
        else:
            self.environment = {"HOME": str(work), "PATH": "", "LANG": "C.UTF-8"}
            self.environment["QT_QPA_PLATFORM"] = "offscreen"

    def example(self, name: str) -> Path:
        return self.folder / "_internal" / "resources" / "examples" / f"{name}.xlsx"

    def run(self, *command: str | Path, **variables: str) -> None:
        started = time.monotonic()
        done = subprocess.run(
            command,
            cwd=self.work,
            env=self.environment | variables,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=PATIENCE_SECONDS,
            check=False,
        )
        if done.returncode:
            sys.stdout.buffer.write(done.stdout + done.stderr)
        words = [Path(each).name for each in command]
        expect(done.returncode == 0, f"{' '.join(words)} ({time.monotonic() - started:.1f} s)")

    @contextmanager
    def started(self, *command: str | Path, stderr: int = subprocess.DEVNULL) -> Iterator[psutil.Popen]:
        silent = subprocess.DEVNULL
        with psutil.Popen(
            command, cwd=self.work, env=self.environment, stdin=silent, stdout=silent, stderr=stderr
        ) as process:
            try:
                yield process
            finally:
                with suppress(psutil.NoSuchProcess):
                    process.kill()

    def is_running(self) -> bool:
        """Whether any process runs this program, whoever started it and when."""
        if not _WINDOWS:
            return any(
                each.info["exe"] == str(self.window.resolve()) for each in psutil.process_iter(["exe"])
            )
        try:
            for executable in (self.window, self.console):
                executable.open("r+b").close()  # the installer's test too
        except PermissionError:
            return True
        return False

    def ends(self) -> bool:
        return wait_for(lambda: not self.is_running(), seconds=10)


def _check_contents(program: Program) -> None:
    size = product.megabytes(*product.files_in(program.folder))
    # The limit is for what users get. On Linux the size turns on how that machine's Python was built.
    expect(size < MOST_MEGABYTES or not _WINDOWS, f"it takes {size:.0f} MB")
    notices = (program.folder / "NOTICES.txt").read_text(encoding="utf-8")
    expect(all(each in notices for each in LICENCES), "the notices hold the libraries' licences")
    expect(not any(program.folder.rglob("_wmi*")), "it can't ask WMI")


def _check_self_test(program: Program, results: Path) -> None:
    program.run(program.window, "--self-test", results)
    pictures = list(results.glob("*.png"))
    expect(pictures, f"the self-test saved {len(pictures)} screenshots in {results}")
    program.run(program.console, "verify", program.example("small"), results / "plan.xlsx")


def _check_commands(program: Program, results: Path) -> None:
    mill, plan = program.example("sawmill"), results / "План завода.xlsx"
    program.run(program.console, "solve", mill, "-o", plan, "--language", "ru")
    program.run(program.console, "verify", mill, plan)
    # The AVX2 build is picked wherever it can run, so the one for older processors is named. cbcbox's
    # own switch would print the folder's name, which a Western code page can't encode.
    [generic] = program.folder.glob(f"_internal/cbcbox/cbc_dist/*/libCbc{'-0.dll' if _WINDOWS else '.so'}")
    solve_small = ("solve", program.example("small"), "--keep-prices", "-o", "on-generic-cbc.xlsx")
    program.run(program.console, *solve_small, PMIP_CBC_LIBRARY=str(generic))


def _check_workers_die(program: Program) -> None:
    long_run = ("solve", program.example("mill"), "-o", "never.xlsx", "--scenarios", "16", "--threads", "2")
    with program.started(program.console, *long_run, "--language", "en", stderr=subprocess.PIPE) as parent:
        # A first plan shows that they are at work. CPU times can't: Wine gives the caller's for any process.
        at_work = any(b"Best profit" in line for line in parent.stderr)
        expect(at_work and len(parent.children()) >= 2, "worker processes start from the frozen program")
        expect(program.is_running(), "it is seen to be running")
    expect(program.ends(), "the workers die when it is killed")


def check(program: Program, results: Path) -> None:
    def state() -> dict[Path, float]:
        """A folder's time also tells of a file that came and went."""
        return {path: path.lstat().st_mtime for path in (program.folder, *program.folder.rglob("*"))}

    shutil.rmtree(results, ignore_errors=True)
    before = state()
    _check_contents(program)
    _check_self_test(program, results)
    _check_commands(program, results)
    _check_workers_die(program)
    expect(state() == before, "nothing was written to the program's folder")


def main() -> None:
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        work = Path(scratch)
        program = Program(shutil.copytree(product.FOLDER, work / AWKWARD_NAME, symlinks=True), work)
        program.environment["TIMBERPLAN_HOME"] = str(work / "home")
        check(program, RESULTS / "frozen")


# A pipe on Windows has the ANSI code page, which may lack the Cyrillic in these checks' own lines.
sys.stdout.reconfigure(encoding="utf-8")

if __name__ == "__main__":
    main()
