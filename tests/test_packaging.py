"""The wheel and the frozen program must have every library that the source imports, and credit it."""

import ast
import importlib
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
OWN = ("gui", "solver", "resources")


@pytest.fixture
def ci_module(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / ".ci")
    return importlib.import_module


@pytest.fixture(scope="module")
def imported():
    """Every module that the source imports, also inside functions."""
    names = set()
    for path in (ROOT / "main.py", *(path for package in OWN for path in (ROOT / package).rglob("*.py"))):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                names.update(f"{node.module}.{alias.name}" for alias in node.names)
    return names


def canonical(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


def test_every_imported_library_is_a_dependency(ci_module, imported):
    declared = set(map(canonical, ci_module("environment").requirements()))
    declared.add("shiboken6")  # PySide6 pins it to its own version
    libraries = {name.partition(".")[0] for name in imported} - {*sys.stdlib_module_names, *OWN}
    owners = metadata.packages_distributions()
    assert "numpy" in libraries
    assert [name for name in libraries if declared.isdisjoint(map(canonical, owners.get(name, [])))] == []


def test_the_frozen_program_leaves_out_nothing_that_the_source_imports(ci_module, imported):
    left_out = tuple(f"{name}." for name in ci_module("freezing.contents").UNUSED_MODULES)
    assert [name for name in imported if f"{name}.".startswith(left_out)] == []


def test_scipy_loads_without_what_the_frozen_program_leaves_out(ci_module, imported):
    left_out = ci_module("freezing.contents").UNUSED_MODULES
    used = sorted({".".join(name.split(".")[:2]) for name in imported if name.startswith("scipy.")})
    script = f"import sys; sys.modules.update(dict.fromkeys({left_out})); import {', '.join(used)}"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stderr == ""


def test_the_notices_name_every_dependency(ci_module):
    notices = (ROOT / "resources" / "NOTICES.txt").read_text(encoding="utf-8").lower()
    names = {canonical(each).removesuffix("-essentials") for each in ci_module("environment").requirements()}
    assert [name for name in names if name not in notices] == []


def test_missing_system_libraries_give_the_command_that_installs_them(ci_module, monkeypatch):
    system = ci_module("system_packages")
    attempts = []
    monkeypatch.setattr(system, "_loads", lambda library: library != "libEGL.so.1")
    monkeypatch.setattr(system, "_apt_install", attempts.append)
    with pytest.raises(SystemExit, match=r"(?s)lacks libEGL\.so\.1.*apt-get install libegl1"):
        system.install_missing(freezing=False)
    assert "libegl1" in attempts[0]
