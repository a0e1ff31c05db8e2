"""Warns of a model that an import left incomplete, for as long as its faults.csv is beside it."""

import csv
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from outagestats.language import Assumption, Message, few
from outagestats.prediction.importers.circuit import CUT_OFF_FAULTS


def incomplete_import(folder: Path) -> Iterator[Assumption]:
    """Yield a warning if the folder's faults.csv says that kVA or customers were cut off."""
    names: list[str] = []
    # It is only a report, which its user may have changed in any way.
    with (
        suppress(OSError, UnicodeError, csv.Error, KeyError),
        (folder / "faults.csv").open(encoding="utf-8-sig", newline="") as file,
    ):
        names = [
            row["feeder"]
            for row in csv.DictReader(file)
            if row["code"] in CUT_OFF_FAULTS
            and row["feeder"]
            and {row["kva"], row["customers"]} != {"0"}
        ]
    if names:
        message = Message(
            "The import could not connect parts of these feeders, so their indices may be too low: "
            "{names}. See faults.csv, beside the model; delete it once you have mended them.",
            names=few(list(dict.fromkeys(names))),
        )
        yield Assumption("model_incomplete", True, message)
