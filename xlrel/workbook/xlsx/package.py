"""The zip package of an .xlsx or .xlsm file."""

import io
import posixpath
import re
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote
from xml.etree import ElementTree

from xlrel.errors import FileError

MAX_UNPACKED_BYTES = 1_000_000_000
SAVE_AS = "open it in Excel and save it as .xlsx"
_OLE_SIGNATURE = bytes.fromhex("d0cf11e0a1b11ae1")


class Relationship(NamedTuple):
    kind: str
    target: str


def local_name(tag: str) -> str:
    return tag.rpartition("}")[2]


def attribute(element: ElementTree.Element, name: str) -> str:
    """An attribute in any namespace: strict and transitional files use different ones."""
    return next((value for key, value in element.attrib.items() if local_name(key) == name), "")


class Package:
    def __init__(self, content: bytes, name: str) -> None:
        self.content = content
        self.name = name
        if not content:
            raise FileError(f"{name} is empty: save the workbook again, or wait until it has been downloaded.")
        if content.startswith(_OLE_SIGNATURE):
            if "EncryptedPackage".encode("utf-16-le") in content or not (
                name.lower().endswith(".xls") or "Workbook".encode("utf-16-le") in content
            ):
                raise FileError(f"{name} is encrypted: open it in Excel and save a copy without the password.")
            raise FileError(f"{name} is in the old .xls format: {SAVE_AS}.")
        if not content.startswith(b"PK"):
            raise FileError(f"{name} is not an .xlsx or .xlsm workbook, or is corrupt: {SAVE_AS}.")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
            raise self.damaged("its zip container is cut short or broken") from None
        self._entries = {info.filename.replace("\\", "/").lstrip("/").lower(): info for info in self._zip.infolist()}
        if "xl/workbook.bin" in self._entries:
            raise FileError(f"{name} is in the binary .xlsb format: {SAVE_AS}.")
        if "content.xml" in self._entries:
            raise FileError(f"{name} is an OpenDocument file: save it as .xlsx.")
        unpacked = sum(info.file_size for info in self._zip.infolist())
        if unpacked > MAX_UNPACKED_BYTES:
            raise FileError(
                f"{name} is too large: it unpacks to {unpacked // 10**6:,} MB and the limit is "
                f"{MAX_UNPACKED_BYTES // 10**6:,} MB; copy the sheets that you need to a new workbook."
            )

    @classmethod
    def open(cls, path: Path) -> "Package":
        try:
            if path.is_dir():
                raise FileError(f"{path} is a folder: give the path of a workbook in it.")
            if path.stat().st_size > MAX_UNPACKED_BYTES or not path.is_file():
                raise FileError(
                    f"{path} is too large or not an ordinary file: the limit is {MAX_UNPACKED_BYTES // 10**6:,} MB."
                )
            return cls(path.read_bytes(), str(path))
        except FileNotFoundError:
            raise FileError(f"{path} does not exist: check the name and the folder.") from None
        except OSError as error:
            raise FileError(
                f"Cannot read {path} ({error.strerror}): check your rights to it, or copy it first."
            ) from None

    def damaged(self, detail: str) -> FileError:
        return FileError(f"{self.name} is corrupt ({detail}): repair it in Excel or restore a copy.")

    def __contains__(self, part: str) -> bool:
        return part.lower() in self._entries

    def read(self, part: str) -> bytes:
        if part not in self:
            raise self.damaged(f"{part} is missing")
        info = self._entries[part.lower()]
        if info.flag_bits & 1:
            raise FileError(f"{self.name} is encrypted: save a copy without the password.")
        try:
            # Asking for the declared size bounds the memory that a lying header can take.
            with self._zip.open(info) as file:
                return file.read(info.file_size + 1)
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, OSError):
            raise self.damaged(f"{part} cannot be unpacked") from None

    def xml(self, part: str) -> bytes:
        """An XML part, in UTF-8."""
        content = self.read(part)
        if content[:2] in (b"\xff\xfe", b"\xfe\xff"):
            content = re.sub(r"^<\?xml.*?\?>", "", content.decode("utf-16")).encode()
        if b"<!DOCTYPE" in content:
            raise self.damaged(f"{part} has a document type, which no workbook has")
        return content

    def tree(self, part: str) -> ElementTree.Element:
        try:
            return ElementTree.fromstring(self.xml(part))
        except ElementTree.ParseError:
            raise self.damaged(f"{part} is not well-formed") from None

    def relationships(self, part: str) -> dict[str, Relationship]:
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", name + ".rels")
        found = {}
        for element in self.tree(listing) if listing in self else ():
            target = element.get("Target", "")
            if element.get("TargetMode") != "External":
                target = posixpath.normpath(posixpath.join("/", folder, target.replace("\\", "/"))).lstrip("/")
            kind = element.get("Type", "").rpartition("/")[2]
            found[element.get("Id", "")] = Relationship(kind, target if target in self else unquote(target))
        return found

    def with_parts(self, changed: Mapping[str, bytes]) -> bytes:
        """The file with some parts replaced or added, and every other as it was."""
        pending = {part.lower(): (part, content) for part, content in changed.items()}
        buffer = io.BytesIO()
        with zipfile.ZipFile(buffer, "w") as archive:

            def add(name: str, content: bytes) -> None:
                level = 6 if len(content) < 2_000_000 else 1
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, level)

            for key, info in self._entries.items():
                add(info.filename, pending.pop(key)[1] if key in pending else self.read(key))
            for name, content in pending.values():
                add(name, content)
        return buffer.getvalue()
