"""Finds the unit and scale that a heading, or a row of units under it, gives to a column.

What a heading says is obeyed. Where it cannot be, the file is refused, and `units` in the settings
says what the column is in.
"""

import math
import re
from collections.abc import Mapping

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import SETTINGS_NAME
from outagestats.ingest.fields import (
    CUSTOMER_MINUTES,
    DEFAULT_POWER_FACTOR,
    KVA_COLUMNS,
    KW_UNITS,
    SCALES,
    kind_of,
    units_of,
)
from outagestats.ingest.folding import fold_letters, split_camel_case
from outagestats.ingest.tables.heading_index import is_format_or_unit
from outagestats.ingest.tables.suggestions import Choice, OpenQuestionError, how_to_set, toml_text
from outagestats.ingest.tables.table import Table
from outagestats.ingest.values.decisions import POWER_FACTOR, Decision, Grounds
from outagestats.language import Message
from outagestats.settings import LayoutEntry

_CLOCK_FORMAT = re.compile(r"\w+(?::\w+)+")
_SHARE = r"%|\b(?:pct|percent|porcent|por ciento|p\.? ?u\b)"
_ODD_SCALE = r"\b(?:decimas|centesimas|cientos|tenths|hundred)|(?:\bx|[\u00d7*/]) ?10+\b"
# Words that say a column holds something else, whatever unit stands beside them.
_NEVER = {
    "power": rf"{_SHARE}|\b[kmg](?:w|va) ?[-*x\u00b7.]? ?(?:h|hr|horas?|hours?|min|minutos)\b",
    "count": rf"{_SHARE}|^\D*\b(?:min|mins|minutos|minutes|horas|hours|hrs|cmi)\b\D*$",
    "duration": r"\b(?:ms|milisegundos|milliseconds|semanas|weeks)\b|^\D*\b(?:customer|cliente)s? "
    r"(?:min|mins|minutos|minutes|horas|hours)\b|\b(?:minutos|horas) clientes?\b",
}
# Words that say so unless one of the column's own units stands beside them.
_OTHER = {
    "power": r"\b(?:[km]var|kv|amp|amps|amperios|amperes|clientes|customers|usuarios)\b|\(a\)",
    "count": r"\b[km](?:va|w|wh)\b",
}
# These, and single letters such as the M of "Red M.T.", are units only where one is expected.
_AMBIGUOUS_WORDS = ("va", "mi")


def column_unit(table: Table, column: str, entry: LayoutEntry) -> tuple[float, list[Decision]]:
    """Return the size of the column's unit in our own unit, and how that was settled."""
    unit = stated_unit(table, column) or ""
    size = units_for(column, entry).get(unit, 1)
    decisions = [Decision(column, "unit", unit, unit_grounds(table, column))] if size != 1 else []
    if (scale := stated_scale(table, column)) != 1:
        decisions.append(Decision(column, "scale", f"{scale:.0f}", "heading"))
    if column in KVA_COLUMNS and (unit in KW_UNITS or _has_cells_in_kw(table, column)):
        factor = entry.power_factor or DEFAULT_POWER_FACTOR
        grounds: Grounds = "settings" if entry.power_factor else "default"
        decisions.append(Decision(column, POWER_FACTOR, f"{factor:g}", grounds))
    return size * scale, decisions


def units_for(column: str, entry: LayoutEntry) -> Mapping[str, float]:
    """Return the column's units, with kW and MW at the file's power factor."""
    return units_of(column, entry.power_factor or DEFAULT_POWER_FACTOR)


def unit_grounds(table: Table, column: str) -> Grounds:
    """Say where the column's unit was taken from, for audit.decisions."""
    return "settings" if column in table.headings.layout.units else "heading"


def stated_unit(table: Table, column: str) -> str | None:
    """Return the one word of the settings or the heading that names the column's unit, if any."""
    units = units_of(column)
    if (unit := table.headings.layout.units.get(column)) is not None:
        return _known_word(unit, column, units)
    if not units or column not in table.headings.positions:
        return None
    below, heading, above = _label_parts(table, column)
    in_brackets = " ".join(re.findall(r"[(\[][^(\[]*", heading))
    places = (_words(below), _words(in_brackets), _unambiguous_words(heading), _words(above))
    named = next(filter(None, ({units[w]: w for w in sorted(p) if w in units} for p in places)), {})
    _refuse_other_quantity(table, column, f"{heading} {below}", names_a_unit=bool(named))
    if any(map(math.isnan, named)):
        cause = Message(
            "'{heading}' is in days, which have no set length.", heading=table.heading(column)
        )
        remedy = Message("Give the column in hours.")
        raise OutagestatsError(table.grid.place(), cause, remedy)
    if not named and column in KVA_COLUMNS:
        titles = fold_letters(" ".join(table.titles))
        if in_title := re.search(r"(?:\b(?:en|in|em) |\()(mva|mw|kw)\b", titles):
            raise unclear_unit(table, column, [in_title[1], "kva"])
    # A duration may well be headed "hours and minutes".
    if len(named) > 1 and kind_of(column) != "duration":
        raise unclear_unit(table, column, list(named.values()))
    return named.popitem()[1] if len(named) == 1 else None


def stated_scale(table: Table, column: str) -> float:
    """Return the heading's multiplier: 1,000 for "in thousands", and usually 1."""
    if column in table.headings.layout.units or not units_of(column):
        return 1
    label = " ".join(_label_parts(table, column))
    if "miles" in units_of(column):
        label = label.replace("miles", "")
    return next((scale for words, scale in SCALES.items() if words.search(label)), 1)


def unclear_unit(table: Table, column: str, units: list[str]) -> OutagestatsError:
    """Return the refusal of a column that could be in any of `units`, the likeliest first."""
    choice = Choice(f"units.{column} = ", list(map(toml_text, units)))
    cause = Message(
        "the unit of '{heading}', which is read as {column}, is not clear.",
        heading=table.heading(column),
        column=column,
    )
    remedy = Message("Say which. {how}", how=how_to_set(table.grid.file, [choice.line]))
    return OpenQuestionError(table.grid.place(table.headings.row), cause, remedy, choice.answers)


def _known_word(unit: str, column: str, units: Mapping[str, float]) -> str:
    word = fold_letters(unit).strip()
    known = [name for name, size in units.items() if not math.isnan(size)]
    if word not in known and (word, kind_of(column)) != ("hh.mm", "duration"):
        raise OutagestatsError(
            SETTINGS_NAME,
            Message(
                "units.{column} = '{unit}' is no unit of that column.", column=column, unit=unit
            ),
            Message("Use one of: {units}.", units=known) if known else Message("Remove that line."),
        )
    return word


def _label_parts(table: Table, column: str) -> list[str]:
    """Return the unit under the heading, the heading, and a group above that is only a unit."""
    at = table.headings.positions.get(column)
    groups = [] if at is None else table.headings.index.groups[at][-1:]
    above = " ".join(group for group in groups if is_format_or_unit(group))
    parts = table.units.get(column, ""), table.heading(column), above
    texts = [fold_letters(split_camel_case(part)).replace("_", " ") for part in parts]
    # Alone, "miles" may be the English unit of length.
    return [re.sub(r"miles de ", "thousands of ", _CLOCK_FORMAT.sub("", text)) for text in texts]


def _refuse_other_quantity(table: Table, column: str, label: str, *, names_a_unit: bool) -> None:
    is_power = column in (*KVA_COLUMNS, "average_kw", "load_mw")
    quantity = "power" if is_power else kind_of(column)
    for scale in SCALES:
        label = scale.sub(" ", label)
    patterns = [_ODD_SCALE, _NEVER.get(quantity), None if names_a_unit else _OTHER.get(quantity)]
    if column != CUSTOMER_MINUTES and re.search("|".join(filter(None, patterns)), label):
        own = next((word for word, size in units_of(column).items() if size == 1), "hours")
        cause = Message(
            "'{heading}' says that it holds something other than {column}.",
            heading=table.label(column).strip(),
            column=column,
        )
        setting = f"units.{column} = {toml_text(own)}"
        remedy = Message(
            "Use another column, or convert this one. If only its heading is wrong, say what it "
            "is in. {how}",
            how=how_to_set(table.grid.file, [f"# {setting}"]),
        )
        raise OpenQuestionError(table.grid.place(table.headings.row), cause, remedy, [setting])


def _has_cells_in_kw(table: Table, column: str) -> bool:
    cells = pd.Series(table.text[column].unique())
    return bool(cells.str.contains(rf"(?i)[\d ](?:{'|'.join(KW_UNITS)})\.?$").any())


def _words(text: str) -> set[str]:
    return set(re.findall(r"[a-z]+|%", text))


def _unambiguous_words(heading: str) -> set[str]:
    """Return the heading's words; a single letter only at its end, as in `length_m`."""
    last = re.findall(r"(?:^| )([a-z])$", heading)
    words = _words(heading).difference(_AMBIGUOUS_WORDS)
    return {word for word in words if len(word) > 1 or word == "%"} | {*last}
