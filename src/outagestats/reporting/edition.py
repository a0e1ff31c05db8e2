"""What a month's reports show that is not in the warehouse."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from outagestats.settings import Reports


@dataclass(frozen=True)
class Filing:
    """The filing that a run is making. audit.filings gains its row once the reports are written.

    Attributes:
        number: 1 for the month's first.
        filed_at: By this computer's clock, with its offset from UTC.
    """

    number: int
    filed_at: datetime


@dataclass(frozen=True)
class Edition:
    """Who issues a month's reports, from which files, and whether they are final.

    Attributes:
        about: The [reports] settings.
        input_hashes: The `file` and the `sha256` of each input.
        filing: None unless this run files the month.
        remarks, logo: The engineer's text on this month, and the distributor's picture.
    """

    about: Reports
    input_hashes: Sequence[Mapping[str, str | None]]
    filing: Filing | None = None
    remarks: Path | None = None
    logo: Path | None = None
