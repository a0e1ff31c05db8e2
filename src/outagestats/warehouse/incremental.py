"""The incremental build: finds the first month from which a run must build the long tables again.

A run leaves a file beside the warehouse, with a digest of each month's inputs. The next run keeps
the months before the first digest that differs. That first month is a watermark, and there are
two: `rows_from` for the interruptions, and `figures_from` for what is made of them.

Nothing is kept if the warehouse has changed since, as after an analyst has written in it, or if
other code built it.
"""

import hashlib
from contextlib import suppress
from datetime import date
from pathlib import Path

from pydantic import BaseModel, ValidationError

from outagestats.common.assets import SQL_DIR
from outagestats.common.version import VERSION
from outagestats.warehouse.connection import DUCKDB_VERSION
from outagestats.warehouse.publish import FileState, file_state

# The watermark that keeps nothing. It is late enough for a year to be taken off it.
EVERY_MONTH = date(1000, 1, 1)
DIGEST_MODELS = {
    "rows_from": "intermediate.row_digests",
    "figures_from": "intermediate.figure_digests",
}


class _BuildState(BaseModel):
    code: str
    file: FileState | None = None
    digests: dict[str, dict[date, str]] = {}


class IncrementalBuild:
    """The digests of this run, and those of the last run if they can be trusted."""

    def __init__(self, path: Path, copied: FileState | None) -> None:
        """Read the last run's file at `path`. `copied` is the warehouse that the draft began as."""
        self._path = path
        self._state = _BuildState(code=_digest_code())
        self._earlier: _BuildState | None = None
        self._first_month = date.max
        with suppress(OSError, ValidationError):
            earlier = _BuildState.model_validate_json(path.read_bytes())
            if copied and (earlier.code, earlier.file) == (self._state.code, copied):
                self._earlier = earlier

    @property
    def is_intact(self) -> bool:
        """Whether the warehouse is just as the last run left it, and that run had this code."""
        return self._earlier is not None

    def first_changed_month(self, watermark: str, digests: dict[date, str]) -> date:
        """Return a watermark's month. It is never later than that of the watermark before it."""
        self._state.digests[watermark] = digests
        earlier = self._earlier.digests.get(watermark, {}) if self._earlier else {}
        changed = (month for month, _ in digests.items() ^ earlier.items())
        self._first_month = max(min([self._first_month, *changed]), EVERY_MONTH)
        return self._first_month

    def save(self, finished: Path) -> None:
        """Leave the digests for the next run. The `finished` draft keeps its size and time."""
        self._state.file = file_state(finished)
        # Without this file the next run is slower, but just as right.
        with suppress(OSError):
            self._path.write_text(self._state.model_dump_json(), encoding="utf-8")


def _digest_code() -> str:
    digest = hashlib.sha256(f"{VERSION} {DUCKDB_VERSION}".encode())
    for path in sorted([*SQL_DIR.rglob("*.sql"), *SQL_DIR.rglob("*.toml")]):
        digest.update(path.read_bytes())
    return digest.hexdigest()
