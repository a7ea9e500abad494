"""The zip archive around .xlsx, .xlsm, .xlsb and .ods."""

from __future__ import annotations

import codecs
import io
import posixpath
import zipfile
from urllib.parse import unquote
from xml.etree import ElementTree

from solver.language import msg
from solver.workbook.findings import refusal
from solver.workbook.size_limits import MAX_UNPACKED_MB, MEGABYTE

_LOCAL_NAME = 30  # bytes into a header


class Package:
    """Finds parts whatever their letter case and slashes: 1C writes SharedStrings.xml."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {_plain(part.filename): part for part in self._zip.infolist()}
        for part in self._parts.values():
            # A part's own header may spell its name with other slashes, which only zipfile minds.
            at = part.header_offset + _LOCAL_NAME
            if _plain(own := data[at : at + len(part.orig_filename)].decode("cp437")) == _plain(
                part.filename
            ):
                part.orig_filename = own
        unpacked = sum(part.file_size for part in self._zip.infolist()) / MEGABYTE
        if unpacked > MAX_UNPACKED_MB:
            message = msg(
                "The file unpacks to {size:,.0f} MB, over the limit of {limit} MB. Copy the input sheets, "
                "without their unused rows, to a new workbook.",
                size=unpacked, limit=MAX_UNPACKED_MB,
            )  # fmt: skip
            raise refusal(message)

    def __contains__(self, name: str) -> bool:
        return _plain(name) in self._parts

    def read(self, name: str) -> bytes:
        """Never more than the part's declared size: a part that holds more fails its checksum."""
        part = self._parts[_plain(name)]
        with self._zip.open(part) as stream:
            return stream.read(part.file_size + 1)

    @property
    def has_utf16(self) -> bool:
        def begins(name: str) -> bytes:
            with self._zip.open(self._parts[name]) as stream:
                return stream.read(2)

        names = (name for name in self._parts if name.startswith("xl/") and name.endswith(".xml"))
        return any(begins(name) in (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE) for name in names)

    def xml(self, name: str) -> ElementTree.Element:
        return ElementTree.fromstring(self.read(name).lstrip())

    def related(self, name: str) -> dict[str, tuple[str, str]]:
        """The kind and the path of each part that a part refers to, by the reference's id."""
        folder, file = posixpath.split(name)
        listing = posixpath.join(folder, "_rels", f"{file}.rels")
        found = {}
        for link in self.xml(listing) if listing in self else ():
            target = unquote(link.get("Target", "")).replace("\\", "/")
            path = posixpath.normpath(posixpath.join(folder, target))
            found[link.get("Id", "")] = (
                link.get("Type", "").rpartition("/")[2],
                path if path in self else target,
            )
        return found

    def part(self, owner: str, kind: str) -> str | None:
        """The path of the part of one kind, such as "styles", that belongs to a part."""
        paths = (path for found, path in self.related(owner).values() if found == kind and path in self)
        return next(paths, None)


def _plain(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").lower()
