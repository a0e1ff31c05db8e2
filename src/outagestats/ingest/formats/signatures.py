"""Tells what a file is from its content, and refuses those that hold no table."""

import mmap
import re
import zipfile
from pathlib import Path

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.formats import limits
from outagestats.language import Message

_ZIP = b"PK\x03\x04"
_OLD_OFFICE = b"\xd0\xcf\x11\xe0"
# An xls workbook's opening record, then perhaps WRITEPROTECT, then FILEPASS.
_XLS_PASSWORD = re.compile(rb"\x09\x08\x10\0\0\x06\x05\0.{12}(?:\x86\0\0\0)?\x2f\0", re.DOTALL)
_WORKBOOK = Message("a workbook")
_PICTURE = Message("a picture")
_ARCHIVE = Message("a compressed archive")
_DOCUMENT = Message("a text document or a presentation")
_OTHER_KINDS = {
    b"%PDF": Message("a PDF"),
    b"\x89PNG": _PICTURE,
    b"\xff\xd8\xff": _PICTURE,
    b"GIF8": _PICTURE,
    b"\x1f\x8b": _ARCHIVE,
    b"Rar!": _ARCHIVE,
    b"7z\xbc\xaf": _ARCHIVE,
    b"{\\rtf": _DOCUMENT,
    b"MIME-Version": Message("an e-mail or a single-file web page"),
    b"SQLite format": Message("a database"),
    b"\0\x01\0\0Standard ": Message("an Access database"),
    b"L\0\0\0\x01\x14\x02\0": Message("a Windows shortcut"),
}


def workbook_bytes(path: Path, file: str, head: bytes) -> int | None:
    """Return the unpacked size of a readable workbook; None if the file is no workbook."""
    for signature, kind in _OTHER_KINDS.items():
        if head.startswith(signature):
            raise not_a_table(file, kind)
    if not head.startswith((_ZIP, _OLD_OFFICE)):
        return None
    size_bytes = path.stat().st_size
    limits.check_bytes(file, size_bytes, limits.MAX_WORKBOOK_BYTES)
    if head.startswith(_ZIP):
        return _check_package(path, file)
    with path.open("rb") as raw, mmap.mmap(raw.fileno(), 0, access=mmap.ACCESS_READ) as content:

        def has_stream(name: str) -> bool:
            return content.find(name.encode("utf-16-le")) >= 0

        if has_stream("EncryptedPackage") or _XLS_PASSWORD.search(content):
            raise encrypted(file)
        if has_stream("WordDocument") and not has_stream("Workbook"):
            raise not_a_table(file, _DOCUMENT)
    return size_bytes


def _check_package(path: Path, file: str) -> int:
    try:
        with zipfile.ZipFile(path) as package:
            parts = package.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError) as error:
        raise damaged(file, Message("its table of contents is missing")) from error
    names = {part.filename.lower().replace("\\", "/") for part in parts}
    if "encrypted-package" in names:
        raise encrypted(file)
    if "content.xml" not in names and not any(name.startswith("xl/") for name in names):
        raise not_a_table(file, _DOCUMENT if "[content_types].xml" in names else _ARCHIVE)
    unpacked_bytes = sum(part.file_size for part in parts)
    limits.check_bytes(file, unpacked_bytes, limits.MAX_WORKBOOK_BYTES, is_unpacked=True)
    return unpacked_bytes


def not_a_table(file: str, kind: Message) -> OutagestatsError:
    """Return the refusal of a file that is of another `kind`, such as a picture."""
    remedy = Message(
        "Export the table as CSV or as a workbook, and move this file out of the folder."
    )
    if kind is _ARCHIVE:
        remedy = Message("Unpack it, and move this file out of the folder.")
    return OutagestatsError(file, Message("is {kind}, not a table.", kind=kind), remedy)


def encrypted(file: str) -> OutagestatsError:
    """Return the refusal of a workbook that has a password."""
    cause = Message("is an encrypted workbook: it is protected by a password.")
    remedy = Message(
        "Open it, remove the password (in Excel: File > Info > Protect Workbook), and save it."
    )
    return OutagestatsError(file, cause, remedy)


def damaged(file: str, detail: str | Message, kind: Message = _WORKBOOK) -> OutagestatsError:
    """Return the refusal of a file that starts as a known `kind`, but cannot be read as one."""
    cause = Message(
        "looks like {kind}, but is cut off, damaged or of another kind ({detail}).",
        kind=kind,
        detail=detail,
    )
    remedy = Message("Export or copy it again, or move it out of the folder.")
    return OutagestatsError(file, cause, remedy)
