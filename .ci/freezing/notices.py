"""The third-party notices of the frozen program: the short list, then every licence in full."""

import json
import re
import sys
import sysconfig
from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from freezing.contents import Entry, cbcbox_folder
from freezing.product import ROOT

_SHORT_LIST = ROOT / "resources" / "NOTICES.txt"
# Licences, word for word, of what the wheels contain without its text.
_OWN_COPIES = Path(__file__).parent / "licences"
# Qt's wheels carry only the commercial licence, which is not the one it is used under here.
_LICENCE_FILE = re.compile(r"(LICEN[CS]E(?!Ref-Qt)|COPYING|NOTICE)", re.IGNORECASE)


def _first(what: str, *candidates: Path) -> tuple[str, Path]:
    for path in candidates:
        if path.is_file():
            return what, path
    sys.exit(f"No licence text was found for {what}. Build with: python .ci/release.py")


def _outside_the_wheels() -> Iterator[tuple[str, Path]]:
    library = Path(sysconfig.get_path("stdlib"))
    yield _first("Python", Path(sys.base_prefix, "LICENSE.txt"), library / "LICENSE.txt")
    yield _first("COIN-OR", *cbcbox_folder().glob("cbc_dist/share/**/LICENSE"))
    # The LGPL's text comes from the system, or from a part of setuptools that is under it too.
    # The GPL, which it extends, is among NumPy's texts.
    vendored = Path(sysconfig.get_path("purelib")).glob("setuptools/_vendor/autocommand-*/LICENSE")
    yield _first("Qt and Qt for Python", Path("/usr/share/common-licenses/LGPL-3"), *vendored)


def _in_the_wheels(modules: list[Entry]) -> Iterator[tuple[str, Path]]:
    owners = metadata.packages_distributions()
    names = {name for module, *_ in modules for name in owners.get(module.partition(".")[0], [])}
    for name in sorted(names | {"pyinstaller"}, key=str.lower):
        wheel = metadata.distribution(name)
        for file in wheel.files or []:
            if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.match(file.name):
                yield f"{name} {wheel.version}: {'/'.join(file.parts[1:])}", Path(file.locate())


def _rust_crates() -> str:
    """What python-calamine's own bill of materials lists."""
    files = metadata.distribution("python-calamine").files or []
    bill = next(file for file in files if file.name.endswith(".cyclonedx.json"))
    lines = [
        f"{crate['name']} {crate['version']}: {crate['licenses'][0]['expression']}. {crate.get('author', '')}"
        for crate in json.loads(bill.read_text(encoding="utf-8"))["components"]
        if crate["scope"] == "required"
    ]
    return "\n".join(map(str.strip, lines))


def write(folder: Path, modules: list[Entry]) -> Path:
    """Write the notices for a program made of these modules, and return the file."""
    copies = sorted((file.stem.replace("-", " "), file) for file in _OWN_COPIES.glob("*.txt"))
    texts = [("The Rust crates in python-calamine", _rust_crates())] + [
        (title, file.read_text(encoding="utf-8", errors="replace"))
        for title, file in (*copies, *_outside_the_wheels(), *_in_the_wheels(modules))
    ]
    rule = "=" * 79
    parts = [_SHORT_LIST.read_text(encoding="utf-8")]
    parts += [f"{rule}\n{title}\n{rule}\n\n{text}" for title, text in texts]
    notices = folder / _SHORT_LIST.name
    notices.write_text("\n\n".join(parts), encoding="utf-8")
    return notices
