"""Bytes to text, for every text file that a user saves."""

import codecs
import re

from outagestats.errors import OutagestatsError

WINDOWS_ENCODING = "cp1252"
_UTF8_ACCENT = re.compile(rb"\xc3[\x81\x89\x8d\x91\x93\x9a\xa1-\xbc]")
# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKED_ENCODINGS = {
    (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE): "utf-32",
    (codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE): "utf-16",
    (codecs.BOM_UTF8,): "utf-8-sig",
}


def decode(content: bytes, place: str) -> tuple[str, str]:
    """Return the text and its encoding: the marked one, else UTF-8, else Windows-1252.

    Statistical detectors are not used, as they take Spanish text for Central European.
    """
    marked = [name for marks, name in _MARKED_ENCODINGS.items() if content.startswith(marks)]
    for encoding in marked[:1] or ["utf-8", WINDOWS_ENCODING]:
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            if encoding == "utf-8" and _UTF8_ACCENT.search(content):
                line = content.count(b"\n", 0, error.start) + 1
                raise OutagestatsError(
                    f"{place}, line {line}",
                    "is not UTF-8, though other lines are: one encoding would garble the accents.",
                    "Retype the accented letters of that line in an editor, and save as UTF-8.",
                ) from error
            continue
        if "\0" not in text:
            return text, encoding
    raise OutagestatsError(
        place,
        "is not text in UTF-8, Windows-1252 or UTF-16 with a byte-order mark.",
        "Save it again as UTF-8. A table can also be saved as an Excel workbook.",
    )
