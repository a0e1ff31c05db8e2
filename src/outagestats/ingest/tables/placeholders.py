"""What people and spreadsheets write where they have no value."""

import pandas as pd

from outagestats.ingest.fields import DURATION_COLUMNS, END_COLUMNS, kind_of

_ANYWHERE = (
    *("-", "--", "---", "\u2013", "\u2014", "?", "n/a", "n/d", "s/d", "s/n", "nan", "null", "\\n"),
    *("unknown", "sin dato", "sin datos", "(null)", "<null>", "<na>", "(blank)", "(en blanco)"),
    *("#n/a", "#n/d", "#div/0!", "#¡div/0!", "#ref!", "#¡ref!", "#value!", "#¡valor!", "#valor!"),
    *("#name?", "#¿nombre?", "#nombre?", "#num!", "#¡num!", "#null!", "#¡nulo!"),
)
# These could be somebody's name for a feeder or a cause.
_OUTSIDE_TEXT = (
    *("na", "n.a.", "n.a", "nd", "n.d.", "n.d", "sd", "s.d.", "s/i", "none", "nat", "nulo", "."),
    *("desconocido", "desconocida", "no aplica", "no disponible", "no registra", "sin registro"),
    *("sin información", "sin informacion", "not available", "not applicable", "tbd", "??", "???"),
    *("0000-00-00", "0000-00-00 00:00:00", "00/00/0000", "/ /", "/  /", "--:--"),
)
_NO_END_YET = (
    *("abierta", "abierto", "pendiente", "en curso", "en proceso", "activa", "sin cierre"),
    *("open", "pending", "ongoing", "in progress", "active"),
)


def is_placeholder(cell: str) -> bool:
    return cell.lower() in _ANYWHERE + _OUTSIDE_TEXT


def without_placeholders(cells: pd.Series, column: str) -> pd.Series:
    placeholders = [
        *_ANYWHERE,
        *(_OUTSIDE_TEXT if kind_of(column) != "text" else ()),
        *(_NO_END_YET if column in END_COLUMNS + DURATION_COLUMNS else ()),
    ]
    is_empty = cells.str.lower().isin(placeholders)
    return cells.mask(is_empty) if is_empty.any() else cells
