"""The unit that a heading, or a row of units under it, gives to a whole column."""

import math
import re

from outagestats.errors import OutagestatsError
from outagestats.ingest.fields import units_of
from outagestats.ingest.folding import fold_letters
from outagestats.ingest.tables.table import Table

_ACTIVE_POWER = ("kw", "mw")
_CLOCK_FORMAT = re.compile(r"\w+(?::\w+)+")


def stated_unit(table: Table, column: str) -> str | None:
    """The one word that names a unit of this column, if there is one."""
    units = units_of(column)
    below = _words(table.units.get(column, ""))
    if "kva" in units and not below.isdisjoint(_ACTIVE_POWER):
        raise OutagestatsError(
            table.grid.place(),
            f"'{table.heading(column)}' is in {table.units[column]}, which is not kVA.",
            "Give the column in kVA or MVA. If it is, correct the unit under the heading.",
        )
    in_heading = _words(table.heading(column))
    # A taught heading is in the unit of the column that it was taught for, but a thousand times
    # that unit is never meant for it.
    if column in table.headings.layout.taught and column != "duration":
        in_heading &= {"mva", *_ACTIVE_POWER}
    in_brackets = _words(" ".join(re.findall(r"[(\[][^(\[]*", table.heading(column))))
    for words in (below, in_brackets & in_heading, in_heading):
        if named := {units[word]: word for word in sorted(words) if word in units}:
            if any(map(math.isnan, named)):
                raise OutagestatsError(
                    table.grid.place(),
                    f"'{table.heading(column)}' is in days, which have no set length.",
                    "Give the column in hours.",
                )
            return named.popitem()[1] if len(named) == 1 else None
    return None


def _words(text: str) -> set[str]:
    return set(re.findall(r"[a-z]+|%", _CLOCK_FORMAT.sub("", fold_letters(text))))
