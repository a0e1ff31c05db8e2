"""Recognises what people and spreadsheets write where they have no value."""

import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from outagestats.ingest.fields import DURATION_COLUMNS, END_COLUMNS, kind_of
from outagestats.ingest.formats.grid import pieces_of

_ANYWHERE = (
    *("-", "\u2013", "\u2014", "?", "n/a", "n/d", "s/d", "s/n", "nan", "null", "\\n"),
    *("unknown", "sin dato", "sin datos", "(null)", "<null>", "<na>", "(blank)", "(en blanco)"),
    *("#n/a", "#n/d", "#div/0!", "#¡div/0!", "#ref!", "#¡ref!", "#value!", "#¡valor!", "#valor!"),
    # An input mask that was left empty, such as ". ." or "/  /".
    *(gap.join(mark * n) for mark in ".-/:_" for gap in ("", " ", "  ") for n in (2, 3, 4)),
    *("#name?", "#¿nombre?", "#nombre?", "#num!", "#¡num!", "#null!", "#¡nulo!"),
)
# These could be somebody's name for a feeder or a cause.
_OUTSIDE_TEXT = (
    *("na", "n.a.", "n.a", "nd", "n.d.", "n.d", "sd", "s.d.", "s/i", "none", "nat", "nulo", "."),
    *("desconocido", "desconocida", "no aplica", "no disponible", "no registra", "sin registro"),
    *("sin información", "sin informacion", "not available", "not applicable", "tbd", "??", "???"),
    *("0000-00-00", "0000-00-00 00:00:00", "00/00/0000", "--:--", ":", "__:__", "__/__/____"),
    *("00/00/0000 00:00", "00/00/0000 00:00:00", "0000-00-00 00:00", "00/00/00"),
)
NO_END_YET = (
    *("abierta", "abierto", "pendiente", "en curso", "en proceso", "activa", "sin cierre"),
    *("open", "pending", "ongoing", "in progress", "active"),
)


def is_placeholder(cell: str) -> bool:
    """Tell whether a cell only says that there is no value, as `N/A` does."""
    return cell.lower() in _ANYWHERE + _OUTSIDE_TEXT


def without_placeholders(cells: pd.Series, column: str) -> pd.Series:
    """Return the cells, with the placeholders that `column` can have made missing."""
    placeholders = [
        *_ANYWHERE,
        *(_OUTSIDE_TEXT if kind_of(column) != "text" else ()),
        *(NO_END_YET if column in END_COLUMNS + DURATION_COLUMNS else ()),
    ]
    # Lowering only ASCII is several times quicker, and leaves the Ó of INFORMACIÓN as it is.
    spellings = [*placeholders, *map(str.upper, placeholders)]
    wanted = pc.ascii_lower(pa.array(spellings, "large_string"))
    # A piece at a time, so that no lower-case copy of a long column is held.
    found = [pc.is_in(pc.ascii_lower(piece), wanted) for piece in pieces_of(cells)]
    is_empty = pa.chunked_array(found, pa.bool_())
    return cells.mask(is_empty.to_numpy()) if pc.any(is_empty).as_py() else cells
