"""Installs, uses, upgrades and uninstalls the release in dist/, then uses the portable zip.

It works on the real user profile, so it is for a CI runner or a Wine prefix, and refuses to run
where Timberplan is installed or has settings.
"""

import ctypes
import os
import shutil
import subprocess
import sys
import tempfile
import time
import winreg
from collections.abc import Callable
from ctypes import wintypes
from pathlib import Path

import pefile
import psutil

from check_frozen import AWKWARD_NAME, RESULTS, Program, check, expect, wait_for
from freezing import product

INSTALLED = Path(os.environ["LOCALAPPDATA"], "Programs", product.NAME)
USER_FOLDER = Path(os.environ["LOCALAPPDATA"], product.NAME)
SHORTCUT = Path(os.environ["APPDATA"], r"Microsoft\Windows\Start Menu\Programs", f"{product.NAME}.lnk")
MOST_INSTALLER_MEGABYTES = 90

_APPS_KEY = rf"Software\Microsoft\Windows\CurrentVersion\Uninstall\{product.NAME}"
_DONE, _STILL_RUNNING, _BAD_FOLDER = 0, 3, 4  # the installer's exit status
_GUI, _CONSOLE = 2, 3  # an .exe's subsystem
_WM_CLOSE = 0x10
_user32 = ctypes.WinDLL("user32")


def _registered(name: str) -> str | None:
    try:
        with winreg.OpenKey(winreg.HKEY_CURRENT_USER, _APPS_KEY) as key:
            return winreg.QueryValueEx(key, name)[0]
    except FileNotFoundError:
        return None


def _install(wanted: int, claim: str, folder: Path | None = None) -> None:
    # NSIS wants /D last and unquoted, which a list of arguments can't give it.
    status = subprocess.call(f'"{product.INSTALLER}" /S' + (f" /D={folder}" if folder else ""))
    expect(status == wanted, f"{claim} (exit status {status})")


def _uninstalled(is_gone: Callable[[], bool]) -> bool:
    subprocess.run(_registered("QuietUninstallString") or "", check=True)
    return wait_for(is_gone)  # the uninstaller returns at once and goes on from a copy of itself


def _windows_of(*processes: psutil.Process) -> dict[int, str]:
    """The title of each visible top-level window, by its handle."""
    titles, ids = {}, {process.pid for process in processes}

    @ctypes.WINFUNCTYPE(wintypes.BOOL, wintypes.HWND, wintypes.LPARAM)
    def visit(handle: int, _: int) -> bool:
        window, owner, title = wintypes.HWND(handle), wintypes.DWORD(), ctypes.create_unicode_buffer(300)
        _user32.GetWindowThreadProcessId(window, ctypes.byref(owner))
        if owner.value in ids and _user32.IsWindowVisible(window):
            _user32.GetWindowTextW(window, title, len(title))
            titles[handle] = title.value
        return True

    _user32.EnumWindows(visit, 0)
    return titles


def _check_executable(path: Path, subsystem: int, kind: str) -> None:
    with pefile.PE(path) as image:
        expect(image.OPTIONAL_HEADER.Subsystem == subsystem, f"{path.name} is a {kind} program")
        kinds = {pefile.RESOURCE_TYPE.get(entry.id) for entry in image.DIRECTORY_ENTRY_RESOURCE.entries}
        expect(kinds >= {"RT_GROUP_ICON", "RT_VERSION"}, "it has an icon and version information")


def _check_installation(program: Program) -> None:
    size = product.megabytes(product.INSTALLER)
    expect(size < MOST_INSTALLER_MEGABYTES, f"{size:.0f} MB of installer is under {MOST_INSTALLER_MEGABYTES}")
    _install(_DONE, "the silent install")
    expect(SHORTCUT.exists(), "there is a Start menu entry")
    expect(_registered("DisplayVersion") == product.VERSION, "it is among the user's installed apps")
    _check_executable(program.window, _GUI, "windowed")
    _check_executable(program.console, _CONSOLE, "console")


def _check_dropped_workbook(program: Program) -> None:
    """Explorer passes a file that is dropped on an .exe as its argument."""
    workbook = Path(shutil.copy(program.example("small"), program.work / "Наш завод.xlsx"))
    started = time.monotonic()
    with program.started(program.window, workbook) as process:
        expect(wait_for(lambda: _windows_of(process)), f"a window after {time.monotonic() - started:.1f} s")
        opened = wait_for(lambda: any(workbook.stem in title for title in _windows_of(process).values()))
        expect(opened, f"the dropped workbook is open after {time.monotonic() - started:.1f} s")
        family = [process, *process.children(recursive=True)]
        windows = _windows_of(*family)
        expect(len(windows) == 1, f"its {len(family)} processes have one window between them")
        _install(_STILL_RUNNING, "the installer won't replace a running program")
        _user32.PostMessageW(wintypes.HWND(*windows), _WM_CLOSE, 0, 0)
        expect(program.ends() and process.wait() == 0, "closing the window ends them all")


def _check_upgrade_and_removal(program: Program) -> None:
    settings = USER_FOLDER / "settings.json"
    expect(settings.exists(), "the settings are in the user's own folder")
    stored = settings.read_bytes()
    obsolete, users_own = INSTALLED / "_internal" / "obsolete.dll", INSTALLED / "plan.xlsx"
    obsolete.touch()
    users_own.touch()
    _install(_DONE, "the silent upgrade")
    expect(not obsolete.exists(), "it replaces the old program whole")
    expect(settings.read_bytes() == stored, "it keeps the settings")
    program.run(program.console, "check", program.example("small"))

    removed = _uninstalled(lambda: list(INSTALLED.iterdir()) == [users_own])
    expect(removed, "the silent uninstall removes the program and leaves the user's own file")
    expect(not SHORTCUT.exists() and not _registered("DisplayName"), "the shortcut and registration are gone")
    expect(settings.read_bytes() == stored, "the settings are still there")
    shutil.rmtree(INSTALLED)
    shutil.rmtree(USER_FOLDER)


def _check_chosen_folders(work: Path) -> None:
    library = work / "Another program" / "_internal" / "python.dll"
    library.parent.mkdir(parents=True)
    library.touch()
    _install(_BAD_FOLDER, "the installer refuses another program's folder", library.parents[1])
    expect(product.files_in(library.parents[1]) == [library], "it leaves that program as it was")

    chosen = Program(work / "Моя папка", work)
    chosen.environment["TIMBERPLAN_HOME"] = str(work / "home")
    _install(_DONE, "the silent install into a folder with a space and Cyrillic", chosen.folder)
    chosen.run(chosen.console, "check", chosen.example("small"))
    expect(_uninstalled(lambda: not chosen.folder.exists()), "the uninstall removes that folder")


def main() -> None:
    if _registered("DisplayName") or INSTALLED.exists() or USER_FOLDER.exists():
        sys.exit("This user has Timberplan or its settings, which the check would remove. Use another user.")
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        work = Path(scratch)
        installed = Program(INSTALLED, work)
        _check_installation(installed)
        check(installed, RESULTS / "installed")
        _check_dropped_workbook(installed)
        _check_upgrade_and_removal(installed)
        _check_chosen_folders(work)

        print("The portable zip, in a folder with a space and Cyrillic:")
        shutil.unpack_archive(product.PORTABLE, work / AWKWARD_NAME)
        portable = Program(work / AWKWARD_NAME / product.NAME, work)
        portable.environment["TIMBERPLAN_HOME"] = str(work / "home")
        check(portable, RESULTS / "portable")


if __name__ == "__main__":
    main()
