"""The one error that users see."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

MAX_LISTED_FAULTS = 10


class OutagestatsError(Exception):
    """A refusal. Nothing was changed, unless its outcome is "published".

    Attributes:
        place: The file, and where known its sheet and row, or the setting.
        cause: What is wrong.
        remedy: What to do about it.
        outcome: The kind of refusal, as audit.runs has it: refused, missing, blocked or failed;
            or published, if the warehouse was replaced but its reports could not be put in place.
    """

    outcome = "refused"

    def __init__(self, place: str | Path, cause: str, remedy: str) -> None:
        super().__init__(str(place), cause, remedy)
        self.place = str(place)
        self.cause = cause
        self.remedy = remedy

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}\n{self.remedy}"


class BusyError(OutagestatsError):
    """Someone else is in the way. The only refusal that waiting can cure."""

    outcome = "blocked"


class MissingMonthError(OutagestatsError):
    outcome = "missing"


class FailureError(OutagestatsError):
    """The disk, the memory or the database failed; the inputs are not to blame."""

    outcome = "failed"


class ReportsPendingError(OutagestatsError):
    """The warehouse was published, but its reports wait for the next run to put them in place."""

    outcome = "published"


def list_faults(faults: Sequence[str], most: int = MAX_LISTED_FAULTS) -> str:
    """One fault a line, cut short where there are many."""
    lines = [f"\n  {fault}" for fault in faults[:most]]
    if len(faults) > most:
        lines.append(f"\n  and {len(faults) - most:,} more")
    return "".join(lines)


def few(shown: Sequence[str], count: int) -> str:
    """As in "a, b, c and 4 more", where `shown` are the first of `count`."""
    return ", ".join(shown) + (f" and {count - len(shown):,} more" if count > len(shown) else "")


@contextmanager
def refusing_os_errors(place: str | Path, action: str) -> Iterator[None]:
    """Turn a failure of the file system into a refusal; `action` is "read" or "written"."""
    try:
        yield
    except OSError as error:
        kind = FailureError if action == "written" else OutagestatsError
        raise kind(
            place,
            f"could not be {action} ({error.strerror or error}).",
            "Check the path, its permissions and the free disk space, and close any program "
            "(such as Excel) that has it open.",
        ) from error
