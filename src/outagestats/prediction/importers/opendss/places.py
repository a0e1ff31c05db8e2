"""Reads the buses' coordinates: rows of a bus, x and y, split by commas or blanks."""

import math
import re
from contextlib import suppress
from pathlib import Path

from outagestats.common.encoding import open_text
from outagestats.language import Message
from outagestats.prediction.importers.circuit import Circuit
from outagestats.prediction.importers.opendss.script import Script
from outagestats.prediction.importers.sources import Source


def add_places(circuit: Circuit, script: Script, source: Source) -> None:
    """Read the files that the script names; with none, the only one that lies beside a script."""
    files = [(path, is_swapped) for path, is_swapped in script.coordinate_files if path]
    if not files:
        folders = {path.parent.resolve() for path in script.paths}
        beside = [p for f in folders for p in f.iterdir() if p.name.lower().startswith("buscoord")]
        if len(beside) == 1 and beside[0].is_file():
            files = [(beside[0], False)]
            message = Message("The coordinates are taken from {file}.", file=beside[0].name)
            circuit.assume("import_places", message)
    for path, is_swapped in files:
        _read_places(circuit, path, source.shown(path), has_latitude_first=is_swapped)
    if not circuit.places:
        circuit.assume(
            "import_places", Message("The files have no coordinates, so there is no map.")
        )


def _read_places(circuit: Circuit, path: Path, file: str, *, has_latitude_first: bool) -> None:
    with open_text(path, file) as stream:
        for line in stream:
            # A heading or a comment has no two numbers, and the map can do without a bad row.
            with suppress(ValueError):
                bus, *numbers = re.split(r"[\s,]+", line.strip())[:3]
                x, y = map(float, numbers)
                if math.isfinite(x + y):
                    circuit.places[bus.strip("\"'").lower()] = (
                        (y, x) if has_latitude_first else (x, y)
                    )
