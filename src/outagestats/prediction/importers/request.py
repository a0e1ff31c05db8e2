"""The options of `import-network`."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from outagestats.common.errors import OutagestatsError
from outagestats.language import Message

# By OpenDSS's names.
KM_PER_UNIT = {
    **{"km": 1.0, "m": 1e-3, "cm": 1e-5, "mm": 1e-6},
    **{"mi": 1.609344, "kft": 0.3048, "ft": 0.0003048, "in": 0.0000254},
}
MOST_TOLERANCE_M = 50


@dataclass(frozen=True)
class ImportRequest:
    """How to read the files. `api.import_network` describes each option."""

    mapping: str | None = None
    tolerance_m: float | None = None
    master: str | None = None
    length_unit: str | None = None
    heads: Sequence[str] = ()
    open_points: Sequence[str] = ()
    closed_points: Sequence[str] = ()

    def __post_init__(self) -> None:
        metres = self.tolerance_m
        if metres is not None and not (math.isfinite(metres) and 0 < metres <= MOST_TOLERANCE_M):
            remedy = Message("Give over 0 and up to {most} metres.", most=MOST_TOLERANCE_M)
            raise OutagestatsError(f"--tolerance {metres}", Message("is out of range."), remedy)
        if self.length_unit not in (None, *KM_PER_UNIT):
            remedy = Message("Use one of: {endings}.", endings=list(KM_PER_UNIT))
            place = f"--length-unit {self.length_unit}"
            raise OutagestatsError(place, Message("is not a unit of length."), remedy)

    def refuse_unused(self, source_format: str) -> None:
        """Refuse an option that means nothing for this format, rather than ignore it."""
        for flag, value, its_format in (
            ("--mapping", self.mapping, "gis"),
            ("--tolerance", self.tolerance_m, "gis"),
            ("--master", self.master, "opendss"),
            ("--length-unit", self.length_unit, "opendss"),
        ):
            if value is not None and its_format != source_format:
                cause = Message(
                    "is only for {wanted:@import_format}, and these files are "
                    "{found:@import_format}.",
                    wanted=its_format,
                    found=source_format,
                )
                raise OutagestatsError(flag, cause, Message("Leave it out."))
