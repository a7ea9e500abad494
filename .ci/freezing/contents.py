"""What goes into the frozen program, and what is left out of it."""

import filecmp
import importlib.util
import re
import subprocess
import sys
from pathlib import Path

from freezing.product import ROOT, files_in

# PyInstaller's own form: the path in the program's folder, the source, and the kind.
Entry = tuple[str, str, str]

# The libraries import these only for features that Timberplan doesn't use. numpy.f2py, numpy.testing
# and unittest must stay: scipy touches every name of numpy as it loads.
UNUSED_MODULES = [
    *("PyQt5", "PyQt6", "PySide2", "PySide6.QtNetwork", "PySide6.QtDBus", "PySide6.QtUiTools"),
    *("OpenGL", "PIL", "h5py", "lxml", "matplotlib", "numba", "pandas", "yaml", "IPython"),
    *("pyqtgraph.examples", "pyqtgraph.opengl", "pyqtgraph.jupyter"),
    *("highspy", "mip.highs", "mip.gurobi", "psutil", "rich"),
    *("scipy.integrate", "scipy.interpolate", "scipy.io", "scipy.ndimage", "scipy.signal", "scipy.stats"),
    *("setuptools", "_distutils_hack", "pkg_resources", "pytest", "doctest"),
    *("tkinter", "curses", "readline", "sqlite3", "pydoc_data"),
    # Nothing uses the network, and hashlib has its own code for when OpenSSL is absent.
    *("ssl", "_ssl", "_hashlib"),
    # Before Python 3.13.4 a WMI query can crash a busy process (gh-130727). `platform` does without it.
    "_wmi",
]
# On Linux the system's own libraries serve, but for these, which a desktop may lack in this version.
KEPT_SYSTEM_LIBRARIES = ["libexpat*", "libffi*", "libxcb-*"]

_QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(windows|xcb|offscreen|wayland-generic)\.|styles/|iconengines/"
    r"|imageformats/(lib)?qsvg\.|platforminputcontexts/lib(compose|ibus)|platformthemes/libqxdg"
    r"|wayland-shell-integration/libxdg|wayland-decoration-client/libbradient"
)
_UNUSED_DATA = re.compile(r"PySide6/.*translations/(?!qtbase_ru\.qm)|pyqtgraph/.*\.(ui|pyi)$")
# Windows 10 has these. The copies in a Wine prefix stand in for them and must not reach users.
_PART_OF_WINDOWS = re.compile(r"(ucrtbase|bcryptprimitives|api-ms-win-.*)\.dll")

_CBC_BUILDS = ("cbc_dist", "cbc_dist_avx2")
_CBC_UNUSED = re.compile(r"libOsi(Cbc|CommonTest)")


def _path(entry: Entry) -> str:
    return Path(entry[0]).as_posix()


def _name(path: str) -> str:
    return Path(path).name.lower()


def _loaded_by_name(entry: Entry) -> bool:
    """Whether Python or Qt opens this binary itself, rather than the system for another binary."""
    _, is_plugin, plugin = _path(entry).partition("/plugins/")
    if is_plugin:
        return bool(_QT_PLUGINS.match(plugin))
    return entry[2] == "EXTENSION" or bool(re.match(r"(lib)?python3", _name(entry[0])))


def used_binaries(binaries: list[Entry]) -> list[Entry]:
    """Extensions, the chosen Qt plugins, and only the libraries that these link to."""
    from PyInstaller.depend.bindepend import get_imports

    unreached = [entry for entry in binaries if not _PART_OF_WINDOWS.fullmatch(_name(entry[0]))]
    used: list[Entry] = []
    reached = list(filter(_loaded_by_name, unreached))
    while reached:
        used += reached
        linked = {_name(name) for entry in reached for name, _ in get_imports(entry[1])}
        unreached = [entry for entry in unreached if entry not in reached]
        reached = [entry for entry in unreached if _name(entry[0]) in linked]
    return used


def stripped(entry: Entry, work: Path) -> Entry:
    """A Python built from source on Linux carries 25 MB of debugging symbols."""
    if not re.search(r"^libpython.*\.so|/lib-dynload/", _path(entry)):
        return entry
    copy = work / _name(entry[0])
    subprocess.run(["strip", "-o", copy, entry[1]], check=True)
    return entry[0], str(copy), entry[2]


def used_data(datas: list[Entry], binaries: list[Entry]) -> list[Entry]:
    """The libraries' data, less other languages and the links to binaries that were left out."""
    names = {_name(entry[0]) for entry in binaries}
    return [
        entry
        for entry in datas
        if (_name(entry[0]) in names if entry[2] == "SYMLINK" else not _UNUSED_DATA.match(_path(entry)))
    ]


def cbcbox_folder() -> Path:
    spec = importlib.util.find_spec("cbcbox")
    if spec is None or spec.origin is None:
        sys.exit("cbcbox is not installed. Run: python .ci/environment.py freeze")
    return Path(spec.origin).parent


def cbc_libraries() -> list[Entry]:
    """Both builds, where python-mip looks for them.

    They bypass PyInstaller's analysis, which would also offer them at the top level, and the AVX2
    build would then load parts of the generic one.
    """
    package = cbcbox_folder()
    entries = []
    for build in _CBC_BUILDS:
        # On Linux the wheel has each library under three names, and they link to each other by `.so.N`.
        for file in (package / build).glob("bin/*.dll" if sys.platform == "win32" else "lib/*.so.[0-9]"):
            if _CBC_UNUSED.match(file.name):
                continue
            place = file.relative_to(package.parent)
            twin = package / _CBC_BUILDS[0] / "lib" / file.name
            if sys.platform == "linux" and twin != file and filecmp.cmp(twin, file, shallow=False):
                entries.append((str(place), f"../../{twin.relative_to(package)}", "SYMLINK"))
            else:
                entries.append((str(place), str(file), "BINARY"))
            if file.name in ("libCbc.so.0", "libClp.so.0"):
                entries.append((str(place.with_suffix("")), file.name, "SYMLINK"))
    return entries


def resources(notices: Path) -> list[Entry]:
    """The examples, translations and icon, with the full notices in place of the short ones."""
    return [
        (str(file.relative_to(ROOT)), str(notices if file.name == notices.name else file), "DATA")
        for file in files_in(ROOT / "resources")
        if file.suffix not in (".py", ".pyc") and not file.name.startswith("~$")
    ]
