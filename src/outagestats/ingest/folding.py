"""Makes text comparable whatever its case, accents, spacing and punctuation."""

import re
import unicodedata
from contextlib import suppress
from functools import lru_cache

from outagestats.common.encoding import as_windows_bytes


def repair_accents(text: str) -> str:
    """Restore accents that were garbled by a wrong encoding.

    Excel opens UTF-8 as Windows-1252, and then saves `Duración` as `DuraciÃ³n`.
    """
    if re.search("[ÃÂï]", text):
        with suppress(UnicodeError):
            # A garbled í ends in an invisible soft hyphen, which many programs drop.
            whole = re.sub("(?<=[A-Za-z])Ã(?=[a-z])", "Ã\u00ad", text)
            return as_windows_bytes(whole).decode("utf-8-sig")
    return text


@lru_cache(maxsize=65_536)
def fold_letters(text: str) -> str:
    """Return lower case without accents, with plain digits for wide or raised ones."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", repair_accents(text)).casefold()
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=65_536)
def fold_words(text: str) -> str:
    """Keep only the folded words: `"Red/Línea  rota"` becomes `"red linea rota"`."""
    return " ".join(re.findall(r"[^\W_]+", fold_letters(text)))


def split_camel_case(heading: str) -> str:
    """Separate joined words: `"CargaMW"` becomes `"Carga MW"`, but `"kVA"` stays whole."""
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[a-z])(?=[A-Z][a-z]{2})", " ", heading)


def fold(text: str) -> str:
    """Keep only the folded letters and digits: `"kVA_Instalados"` becomes `"kvainstalados"`."""
    return fold_words(text).replace(" ", "")


@lru_cache
def word_beginnings(*patterns: str) -> re.Pattern[str]:
    """Compile a search for a word that begins with any of the regular expressions."""
    return re.compile(rf"\b(?:{'|'.join(patterns)})")
