"""One layer's rows, with its fields found by the names that a mapping gives."""

import re
from collections.abc import Iterator, Sequence
from copy import copy
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pandas as pd
import shapely
from numpy.typing import NDArray
from pydantic import BaseModel

from outagestats.common.errors import OutagestatsError
from outagestats.common.quantities import Floats, Mask
from outagestats.language import Message, few
from outagestats.prediction.importers.gis.datasets import Dataset
from outagestats.prediction.importers.gis.mapping import Choice, Codes, Condition, LayerEntry

Texts = list[str | None]
Shapes = NDArray[np.object_]

_SHAPEFILE_LETTERS = 10
_KEYS_THAT_NAME_NO_FIELD = (
    *("layer", "optional_fields", "otherwise", "length_unit"),
    *("values", "unsure", "open", "closed"),
)
# Any other list of fields is of alternatives.
_KEYS_WITH_ALL_FIELDS = ("fields", "energy_kwh")
_LIKE_THOUSANDS = r"[1-9]\d{0,2}[.,]\d{3}(?:\D|$)"
_NUMBER_WITH_UNIT = r"(?i)^(-?\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)\s*(?:kva|m|v)?$"


class Layer:
    """The rows of a layer, less those that its entry ignores.

    Attributes:
        rows: The fields that the entry names, under the entry's own spelling.
        shapes: Each row's geometry, or None.
        ignored: The rows that the entry ignores, as a layer of their own.
    """

    def __init__(self, dataset: Dataset, entry: LayerEntry, *, with_geometry: bool) -> None:
        self.name, self.place = dataset.name, dataset.place
        info = dataset.describe()
        self.crs: str | None = info["crs"]
        found = _find_fields(dataset, entry, list(info["fields"]))
        with_geometry = with_geometry and info["geometry_type"] is not None
        table = dataset.read(list({*found.values()}), info["features"], with_geometry=with_geometry)
        # As objects, so that a whole number keeps its digits beside an empty cell.
        self.rows = pd.DataFrame(
            {name: pd.Series(table[own].to_pylist(), dtype=object) for name, own in found.items()},
            index=range(len(table)),
        )
        self.shapes: Shapes = np.full(len(table), None)
        if with_geometry and len(table):
            wkb = table.column(table.num_columns - 1).to_numpy(zero_copy_only=False)
            self.shapes = shapely.force_2d(shapely.from_wkb(wkb, on_invalid="ignore"))
        is_kept = ~self.holds(entry.ignore)
        self.ignored = copy(self)
        self.ignored.rows, self.ignored.shapes = self.rows[~is_kept], self.shapes[~is_kept]
        self.rows, self.shapes = self.rows[is_kept], self.shapes[is_kept]

    def __len__(self) -> int:
        return len(self.rows)

    def has(self, names: Sequence[str]) -> bool:
        """Tell whether the layer has any of these fields."""
        return any(name in self.rows for name in names)

    def texts(self, names: Sequence[str]) -> Texts:
        """Return, for each row, the first of these fields that is filled."""
        texts: Texts = [None] * len(self)
        for name in names:
            if name in self.rows:
                cells = self.rows[name].tolist()
                texts = [text or _as_text(cell) for text, cell in zip(texts, cells, strict=True)]
        return texts

    def ids(self, names: Sequence[str]) -> list[str]:
        """Return each row's id. A row with none is named by its layer and its number."""
        numbered = zip(self.texts(names), self.rows.index.tolist(), strict=True)
        return [text or f"{self.name}#{row + 1}" for text, row in numbered]

    def keys(self, names: Sequence[str]) -> Texts:
        """Return ids as layers compare them: a GUID may have braces, and either case."""
        return [text and text.strip("{}").lower() for text in self.texts(names)]

    def sizes(self, names: Sequence[str], *, may_have_thousands: bool = False) -> Floats:
        """Return numbers, with NaN for one that is missing, unreadable or negative.

        With `may_have_thousands`, text such as 1.000 is unreadable: it could be one or a thousand.
        """
        cells = self.rows[names[0]] if len(names) == 1 and self.has(names) else None
        if cells is None or any(isinstance(cell, str) for cell in cells):
            texts = pd.Series(self.texts(names), dtype="str")
            if may_have_thousands:
                texts = texts.mask(texts.str.match(_LIKE_THOUSANDS))
            cells = texts.str.extract(_NUMBER_WITH_UNIT, expand=False).str.replace(",", ".")
        numbers = pd.to_numeric(cells, errors="coerce").to_numpy(float, na_value=np.nan)
        return np.where(np.isfinite(numbers) & (numbers >= 0), numbers, np.nan)

    def is_in(self, field: str, codes: Codes) -> Mask:
        """Tell whether each row's field holds one of these codes."""
        texts = self.texts([field])
        patterns = [str(code).lower() for code in codes]
        matching = {
            text
            for text in set(texts)
            if any(fnmatchcase(_as_code(text), pattern) for pattern in patterns)
        }
        return np.array([text in matching for text in texts], bool)

    def holds(self, conditions: Sequence[Condition]) -> Mask:
        """Tell whether any of the conditions holds for each row."""
        holds = np.zeros(len(self), bool)
        for condition in conditions:
            holds |= self.is_in(condition.field, condition.values)
            if condition.over is not None:
                holds |= self.sizes([condition.field]) > condition.over
        return holds

    def choose(self, choice: Choice[Any]) -> tuple[list[str], Mask]:
        """Return what each row is, and whether its code is one that the mapping does not know."""
        outcomes = np.full(len(self), choice.otherwise, object)
        is_unknown = np.full(len(self), choice.field is not None)
        for outcome, codes in choice.codes.items():
            is_it = is_unknown & self.is_in(choice.field or "", codes)
            outcomes[is_it], is_unknown = outcome, is_unknown & ~is_it
        return outcomes.tolist(), is_unknown


def _as_text(cell: object) -> str | None:
    """Return a cell as text. A shapefile keeps some whole numbers as 12.0."""
    if cell is None or cell != cell:
        return None
    if isinstance(cell, bool) or (isinstance(cell, float) and cell.is_integer()):
        return str(int(cell))
    return " ".join(str(cell).split()) or None


def _as_code(text: str | None) -> str:
    code = (text or "").lower()
    return {"true": "1", "false": "0"}.get(code, code.removesuffix(".0"))


def _wanted_fields(model: BaseModel) -> Iterator[list[str]]:
    """Yield each field that an entry names, as the list of its alternatives."""
    for key, value in model:
        items = value if isinstance(value, list) else [value]
        if key in _KEYS_THAT_NAME_NO_FIELD or not items:
            continue
        if isinstance(items[0], BaseModel):
            yield from (names for item in items for names in _wanted_fields(item))
        elif isinstance(items[0], str):
            yield from ([name] for name in items) if key in _KEYS_WITH_ALL_FIELDS else [items]


def _find_fields(dataset: Dataset, entry: LayerEntry, fields: list[str]) -> dict[str, str]:
    """Return the layer's own name for each field of the entry, or refuse for one that it lacks."""
    wanted = list(_wanted_fields(entry))
    names = list(dict.fromkeys(name for alternatives in wanted for name in alternatives))
    by_lower_case = {field.lower(): field for field in fields}
    found = {name: by_lower_case[name.lower()] for name in names if name.lower() in by_lower_case}
    if dataset.path.suffix.lower() in (".shp", ".dbf"):
        found |= _cut_short([name for name in names if name not in found], by_lower_case)
    for alternatives in wanted:
        is_optional = any(fnmatchcase(alternatives[0], name) for name in entry.optional_fields)
        if not is_optional and not found.keys() & set(alternatives):
            cause = Message(
                "has no field {name}. It has: {names}.", name=alternatives[0], names=few(fields, 30)
            )
            remedy = Message(
                "Export that field too, or name yours in a mapping: see docs/gis-mappings.md. A "
                "shapefile cuts names short, so a geodatabase or a GeoPackage is better."
            )
            raise OutagestatsError(dataset.place, cause, remedy)
    return found


def _cut_short(names: list[str], by_lower_case: dict[str, str]) -> dict[str, str]:
    """Find the fields that a shapefile has cut to ten letters, where there can be no mistake.

    Names that are then alike become NAME_1, NAME_2 and so on. Those are taken in order, but only if
    the layer has just as many of them as are wanted.
    """
    alike: dict[str, list[str]] = {}
    for name in names:
        if len(name) > _SHAPEFILE_LETTERS:
            alike.setdefault(name[:_SHAPEFILE_LETTERS].lower(), []).append(name)
    found: dict[str, str] = {}
    for short, group in alike.items():
        numbered = [f for f in by_lower_case if re.fullmatch(rf"{re.escape(short[:8])}_\d", f)]
        if short in by_lower_case and (len(group) == 1 or len(numbered) == len(group) - 1):
            own = [by_lower_case[field] for field in (short, *numbered)]
            found |= dict(zip(group, own, strict=False))
    return found
