"""Splits CYME's text files into blocks of rows, whose columns the last FORMAT_ line names."""

import math
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from outagestats.common.encoding import open_text
from outagestats.common.errors import OutagestatsError
from outagestats.language import Message
from outagestats.prediction.importers.sources import Source

# Lines such as FEEDER=... name the network of the sections that follow.
_NETWORK_LINES = ("FEEDER", "SUBSTATION", "SECONDARY", "SUBNETWORK", "TRANSMISSIONLINE")


@dataclass(frozen=True)
class Row:
    """One line of a block.

    Attributes:
        cells: By column, in lower case. A short row lacks its last ones.
        network: The feeder whose FEEDER= line came last.
        is_imperial: Its file says [IMPERIAL], and not [SI].
    """

    file: str
    line: int
    cells: dict[str, str]
    network: str | None
    is_imperial: bool

    def text(self, column: str) -> str:
        """Return a cell; "" if the row has none."""
        return self.cells.get(column.lower(), "")

    def required(self, column: str) -> str:
        """Return a cell that must be filled."""
        if not self.text(column):
            raise self.refusal(Message("has no {column}.", column=column))
        return self.text(column)

    def number(self, column: str) -> float | None:
        """Return a cell's number; None if it is empty."""
        if not (text := self.text(column)):
            return None
        try:
            value = float(text)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            cause = Message("has '{text}' for {column}, not a number.", text=text, column=column)
            raise self.refusal(cause)
        return value

    def size(self, column: str) -> float | None:
        """Return a number that cannot be negative."""
        if (value := self.number(column)) is not None and value < 0:
            raise self.refusal(Message("has a negative {column}.", column=column))
        return value

    def refusal(self, cause: Message) -> OutagestatsError:
        """Return the refusal of this line."""
        place = Message("{file}, line {line}", file=self.file, line=self.line)
        return OutagestatsError(place, cause, Message("Export the network from CYME again."))


Blocks = defaultdict[str, list[Row]]


def read_blocks(source: Source) -> Blocks:
    """Return the rows of all the files, by the name of their block. Even an empty one is a key."""
    blocks: Blocks = defaultdict(list)
    found_in: dict[str, Path] = {}
    for path in source.files:
        for name, rows in _read_file(path, source.shown(path)).items():
            if rows and found_in.setdefault(name, path) != path:
                cause = Message(
                    "holds more than one export: {one} and {other} both have [{block}].",
                    one=source.shown(found_in[name]),
                    other=source.shown(path),
                    block=name,
                )
                remedy = Message("Put each export in a folder of its own, and give that folder.")
                raise OutagestatsError(source.given, cause, remedy)
            blocks[name] += rows
    return blocks


def _read_file(path: Path, file: str) -> Blocks:
    blocks: Blocks = defaultdict(list)
    rows: list[Row] = []
    columns: list[str] = []
    network = None
    with open_text(path, file) as stream:
        for number, ended in enumerate(stream, start=1):
            line = ended.strip()
            key, has_key, rest = line.partition("=")
            if line.startswith("[") and line.endswith("]"):
                rows, columns = blocks[line[1:-1].strip().upper()], []
            elif has_key and key.startswith("FORMAT_"):
                if key.removeprefix("FORMAT_") not in _NETWORK_LINES or not columns:
                    columns = [name.strip().lower() for name in rest.split(",")]
            elif has_key and key in _NETWORK_LINES:
                network = rest.partition(",")[0].strip()
            elif line and columns:
                values = [value.strip() for value in line.split(",")]
                cells = dict(zip(columns, values, strict=False))
                rows.append(Row(file, number, cells, network, "IMPERIAL" in blocks))
                if not ended.endswith("\n") and len(values) < len(columns):
                    raise rows[-1].refusal(Message("ends in the middle of a row."))
    return blocks
