"""Recognises the cells that mark a row as a total or a note, in Spanish or English."""

import re

from outagestats.ingest.folding import fold_words
from outagestats.ingest.values.time_formats import MONTHS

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
    """Tell whether a cell labels a total: `Total Norte`, or Excel's `Norte Total`."""
    return bool(re.fullmatch(rf"(?:{_TOTAL_WORDS})\b.*|.* total", fold_words(cell)))


def is_statistic_label(cell: str) -> bool:
    """Tell whether a cell only names a statistic, such as `Promedio`."""
    return bool(re.fullmatch(_STATISTIC, fold_words(cell)))


def opens_a_note(cell: str) -> bool:
    """Tell whether a cell begins as a note does, with a word such as `Fuente` or `Page`."""
    return bool(re.match(rf"(?:{_NOTE_OPENING}|{_STATISTIC})\b", fold_words(cell)))


def is_labelled(cell: str) -> bool:
    """Tell whether a cell is like `Nota: ...`, or is a comment that starts with # or *."""
    return bool(re.match(r"[#*]|[^\d:]+:", cell))


def is_a_sentence(cell: str) -> bool:
    """Tell whether a cell has three words or more, and is not a row with another delimiter."""
    return len(cell.split()) >= _WORDS_IN_A_SENTENCE and not holds_more_cells(cell)


def is_ruled_line(cell: str) -> bool:
    """Tell whether a cell is only a drawn line, such as `-----`."""
    return bool(re.fullmatch(r"[-=_*~+:|. ]{3,}|`{3,}\w*", cell))


def starts_with_number(cell: str) -> bool:
    """Tell whether a cell starts with a digit, perhaps after a sign."""
    return bool(re.match(r"\W?\d", cell))


def holds_more_cells(cell: str) -> bool:
    """Tell whether a cell seems a row with another delimiter, which must not be skipped."""
    return bool(_NEXT_CELL.search(cell))


def holds_a_dated_row(cell: str) -> bool:
    """Tell whether a cell seems a whole row of a log, with its date or time."""
    return len(_NEXT_CELL.findall(cell)) > 1 and bool(re.search(r"\d[-/:]\d", cell))
