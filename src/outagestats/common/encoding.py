"""Finds the encoding of a text file that a user saved, and opens it.

Statistical detectors are not used, as they take Spanish text for Central European.
"""

import codecs
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.language import Message

_WINDOWS_ENCODING = "cp1252"
_SAMPLE_BYTES = 16 * 2**20
_STRAY_BYTES = "outagestats.stray_bytes"
# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKED_ENCODINGS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8-sig",
}
_UTF8_ACCENT = re.compile(rb"\xc3[\x81\x89\x8d\x91\x93\x9a\xa1-\xbc]")
_CONTROL_BYTE = re.compile(rb"[\x01-\x08\x0e-\x19\x1c-\x1e]")
# No Western word has four different accented letters in a row.
_OTHER_SCRIPT = re.compile(rb"([\x80-\xff])(?!\1)([\x80-\xff])(?!\1|\2)[\x80-\xff]{2}")
# Not á, whose byte in the MS-DOS code page is Windows' no-break space.
_ACCENT_IN_A_WORD = re.compile(r"(?i)[a-z][éíóúñ][a-z]")


@contextmanager
def open_text(path: Path, place: str, encoding: str | None = None) -> Iterator[TextIO]:
    """Open a file as text, with every kind of line end read as a newline.

    `place` names the file in a refusal. With no `encoding`, it is found from the bytes.
    """
    with refusing_os_errors(place):
        with path.open("rb") as file:
            encoding = encoding or _find_encoding(file.read(_SAMPLE_BYTES), place)
        name = codecs.lookup(encoding).name
        errors = _STRAY_BYTES if name in ("utf-8", "utf-8-sig", _WINDOWS_ENCODING) else "strict"
        try:
            with path.open(encoding=encoding, errors=errors) as stream:
                yield stream
        except UnicodeError as error:
            cause = Message(
                "is cut off, damaged, or not in the encoding {encoding}.", encoding=encoding
            )
            remedy = Message("Export it again, as UTF-8 if you can.")
            raise OutagestatsError(place, cause, remedy) from error


def as_windows_bytes(text: str) -> bytes:
    """Return the bytes that Windows shows as `text`. Its five unassigned ones are controls."""
    return b"".join(
        letter.encode("latin-1" if letter < "\u0100" else _WINDOWS_ENCODING) for letter in text
    )


def _read_stray_bytes(error: UnicodeError) -> tuple[str, int]:
    """Decode a bad byte as Windows does, so that rows pasted into UTF-8 keep their accents."""
    assert isinstance(error, UnicodeDecodeError)
    byte = error.object[error.start : error.start + 1]
    return byte.decode(_WINDOWS_ENCODING, "ignore") or byte.decode("latin-1"), error.start + 1


codecs.register_error(_STRAY_BYTES, _read_stray_bytes)


def _find_encoding(sample: bytes, place: str) -> str:
    for marks, encoding in _MARKED_ENCODINGS.items():
        if sample.startswith(marks):
            return encoding
    head = sample[:4096]
    zeros_at_even, zeros_at_odd = (head[start::2].count(0) / (len(head) or 1) for start in (0, 1))
    if abs(zeros_at_even - zeros_at_odd) > 0.4:
        return "utf-16-be" if zeros_at_even > zeros_at_odd else "utf-16-le"
    if len(_CONTROL_BYTE.findall(head)) > len(head) / 50:
        cause = Message("is not text, a workbook or a Parquet file.")
        remedy = Message("Export it as CSV or as an Excel workbook, or move it out of the folder.")
        raise OutagestatsError(place, cause, remedy)
    try:
        codecs.getincrementaldecoder("utf-8")().decode(sample)
    except UnicodeDecodeError as error:
        if not _UTF8_ACCENT.search(sample):
            return _find_code_page(sample[: error.start + 65_536], place)
    return "utf-8"


def _find_code_page(sample: bytes, place: str) -> str:
    """Choose a code page. Excel also offers "CSV (MS-DOS)" and "CSV (Macintosh)"."""
    if word := _OTHER_SCRIPT.search(sample):
        line = len(sample[: word.end()].splitlines())
        cause = Message("is in neither UTF-8 nor a Western code page.")
        remedy = Message(
            'Save it as UTF-8. For a table, a [[layouts]] entry can say encoding = "cp1251".'
        )
        raise OutagestatsError(Message("{file}, line {line}", file=place, line=line), cause, remedy)
    code_pages = [_WINDOWS_ENCODING, "cp850", *([] if b"\n" in sample else ["mac-roman"])]
    readings = {name: sample.decode(name, "replace") for name in code_pages}
    return max(readings, key=lambda name: len(_ACCENT_IN_A_WORD.findall(readings[name])))
