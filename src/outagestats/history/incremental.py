"""Settles from which month on a run must make the long tables anew.

A run leaves a note beside the warehouse, with a digest of what each month rested on. The next
keeps the months before the first digest that differs. It keeps none if the note is not about this
very file, as after an analyst has written in it, or was left by other code.
"""

import hashlib
from contextlib import suppress
from datetime import date
from pathlib import Path

from pydantic import BaseModel, ValidationError

from outagestats.common.assets import SQL_DIR
from outagestats.common.version import VERSION
from outagestats.warehouse.builder import THE_BEGINNING, Warehouse, Watermark
from outagestats.warehouse.connection import DUCKDB_VERSION
from outagestats.warehouse.publish import FileState, file_state

_DIGESTS: dict[Watermark, str] = {
    "rows_from": "intermediate.row_digests",
    "figures_from": "intermediate.figure_digests",
}


class _Note(BaseModel):
    code: str
    file: FileState | None = None
    digests: dict[Watermark, dict[date, str]] = {}


class Renewal:
    """One run's note, and the last one's if it can be trusted."""

    def __init__(self, path: Path, copied: FileState | None) -> None:
        """`copied` is the published file that the draft began as."""
        self._path = path
        self._note = _Note(code=_digest_code())
        self._earlier: _Note | None = None
        self._first_month = date.max
        with suppress(OSError, ValidationError):
            earlier = _Note.model_validate_json(path.read_bytes())
            if copied and (earlier.code, earlier.file) == (self._note.code, copied):
                self._earlier = earlier

    @property
    def is_intact(self) -> bool:
        """The warehouse is just as the last run left it, and that ran this code."""
        return self._earlier is not None

    def settle(self, warehouse: Warehouse, watermark: Watermark) -> None:
        """The rows first: figures are made anew at least as far back as they are."""
        warehouse.build(_DIGESTS[watermark])
        digests = dict(warehouse.execute(f"select month, digest from {_DIGESTS[watermark]}"))
        self._note.digests[watermark] = digests
        earlier = self._earlier.digests.get(watermark, {}) if self._earlier else {}
        changed = (month for month, _ in digests.items() ^ earlier.items())
        self._first_month = max(min([self._first_month, *changed]), THE_BEGINNING)
        warehouse.renew_from(watermark, self._first_month)

    def save(self, finished: Path) -> None:
        """`finished` is the draft, which keeps its size and time when it is published."""
        self._note.file = file_state(finished)
        # Without the note the next run is slower, and no less right.
        with suppress(OSError):
            self._path.write_text(self._note.model_dump_json(), encoding="utf-8")


def _digest_code() -> str:
    digest = hashlib.sha256(f"{VERSION} {DUCKDB_VERSION}".encode())
    for path in sorted([*SQL_DIR.rglob("*.sql"), *SQL_DIR.rglob("*.toml")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()
