"""What each input column holds. Layouts say only under which headings it appears."""

from typing import Literal

Kind = Literal["text", "number", "count", "flag", "date", "time", "duration"]

# Columns named after a figure that the file states, or after an origin that a 0/1 marks.
STATED_PREFIX = "stated_"
ORIGIN_FLAG_PREFIX = "origin_is_"

_COLUMNS_BY_KIND: dict[Kind, tuple[str, ...]] = {
    "date": ("started_at", "ended_at", "start_date", "end_date", "valid_from"),
    "time": ("start_time", "end_time"),
    "duration": ("duration_h", "duration_min"),
    "flag": ("force_majeure",),
    "count": ("customers_out", "customers_served", "customers"),
    "number": (
        *("kva_out", "installed_kva", "length_km", "average_kw", "quantity"),
        *("rate_low", "rate_typical", "rate_high", "repair_typical_h", "default_share"),
    ),
}
_KINDS = {column: kind for kind, columns in _COLUMNS_BY_KIND.items() for column in columns}


def kind_of(column: str) -> Kind:
    if column.startswith((STATED_PREFIX, ORIGIN_FLAG_PREFIX)):
        return "number"
    return _KINDS.get(column, "text")
