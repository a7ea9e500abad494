"""`pyinstaller build.spec` makes the one-folder program in dist/Timberplan. See docs/building.md."""

import shutil
import sys
from pathlib import Path

from PyInstaller.building.api import COLLECT, EXE, PYZ
from PyInstaller.building.build_main import Analysis
from PyInstaller.config import CONF

root, work = Path(CONF["specpath"]), Path(CONF["workpath"])
sys.path.append(str(root / ".ci"))

from freezing import contents, notices, product  # noqa: E402

# The window imports its pages by name.
pages = [f"gui.pages.{path.stem}" for path in (root / "gui" / "pages").glob("[a-z]*")]
analysis = Analysis(
    [str(root / "main.py")], pathex=[str(root)], hiddenimports=pages, excludes=contents.UNUSED_MODULES
)
modules = PYZ(analysis.pure)
analysis.exclude_system_libraries(contents.KEPT_SYSTEM_LIBRARIES)
binaries = [contents.stripped(each, work) for each in contents.used_binaries(analysis.binaries)]

programs = {product.NAME: False}  # name: whether it has a console
if sys.platform == "win32":
    programs[product.CONSOLE_TWIN] = True


def executable(name: str, console: bool) -> EXE:
    details = {}
    if sys.platform == "win32":
        from freezing import windows_details

        details = {"icon": str(windows_details.write_icon()), "version": windows_details.version(name)}
    # UPX would slow the start, and virus scanners distrust it.
    return EXE(
        modules, analysis.scripts, name=name, console=console, exclude_binaries=True, upx=False, **details
    )


full_notices = notices.write(work, analysis.pure)
folder = COLLECT(
    *(executable(name, console) for name, console in programs.items()),
    binaries,
    contents.cbc_libraries(),
    contents.used_data(analysis.datas, binaries),
    contents.resources(full_notices),
    name=product.NAME,
    upx=False,
)
# PyInstaller puts all data in _internal, where nobody would look for the notices.
shutil.copy(full_notices, folder.name)
