"""Makes text comparable whatever its case, accents, spacing and punctuation."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=65_536)
def fold_words(text: str) -> str:
    """`"Red\\Línea  arrancada"` becomes `"red linea arrancada"`."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    unaccented = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(re.findall(r"[^\W_]+", unaccented))


def fold(text: str) -> str:
    """`"kVA  Instalados"` and `"kva_instalados"` both become `"kvainstalados"`."""
    return fold_words(text).replace(" ", "")
