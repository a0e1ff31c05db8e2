"""What the words of one cell say about its row, in Spanish or English."""

import re

from outagestats.ingest.folding import fold_words
from outagestats.ingest.values.spellings import MONTHS

_TOTAL_WORDS = r"(?:sub ?|gran |grand )?total(?:es|s)?|suma(?:toria)?|sum"
TOTAL_ALONE = rf"(?:{_TOTAL_WORDS})(?: general)?:?"

_STATISTIC = r"promedio|media|average|mean|maximo|max|minimo|min|cuenta|count"
_NOTE_OPENING = (
    r"notas?|notes?|fuente|source|observacion(?:es)?|elaborad[oa]|revisad[oa]|aprobad[oa]|firma"
    r"|generad[oa]|generated|impres[oa]|printed|prepared|approved|pag|pagina|page|hoja|fin|end"
    rf"|resumen|summary|semana|week|mes|month|\d+ (?:rows?|filas?|registros?)|{'|'.join(MONTHS)}"
)
_NEXT_CELL = re.compile(r"[;,|\t]\"?\d")
_WORDS_IN_A_SENTENCE = 3


def is_total_label(cell: str) -> bool:
    """`Total Norte`, or `Norte Total` as an English-language Excel writes it."""
    return bool(re.fullmatch(rf"(?:{_TOTAL_WORDS})\b.*|.* total", fold_words(cell)))


def is_statistic_label(cell: str) -> bool:
    return bool(re.fullmatch(_STATISTIC, fold_words(cell)))


def opens_a_note(cell: str) -> bool:
    return bool(re.match(rf"(?:{_NOTE_OPENING}|{_STATISTIC})\b", fold_words(cell)))


def is_labelled(cell: str) -> bool:
    """`Nota: ...`, or a comment that starts with # or *."""
    return bool(re.match(r"[#*]|[^\d:]+:", cell))


def is_a_sentence(cell: str) -> bool:
    return len(cell.split()) >= _WORDS_IN_A_SENTENCE and not holds_more_cells(cell)


def is_ruled_line(cell: str) -> bool:
    return bool(re.fullmatch(r"[-=_*~+:|. ]{3,}|`{3,}\w*", cell))


def starts_with_number(cell: str) -> bool:
    return bool(re.match(r"\W?\d", cell))


def holds_more_cells(cell: str) -> bool:
    """A row that was saved with another delimiter must be rejected, not passed over."""
    return bool(_NEXT_CELL.search(cell))


def holds_a_dated_row(cell: str) -> bool:
    return len(_NEXT_CELL.findall(cell)) > 1 and bool(re.search(r"\d[-/:]\d", cell))
