"""What a run is asked to do."""

import shlex
from dataclasses import dataclass
from datetime import date, timedelta
from pathlib import Path

from outagestats.common.errors import OutagestatsError
from outagestats.language import Message
from outagestats.settings import PREVIOUS_MONTH, parse_month


@dataclass(frozen=True)
class Request:
    """The options of `run` or of `forget`.

    Attributes:
        month: The one to report; None for the last observed.
        is_month_due: The calendar chose the month, so nobody has seen that its log is there.
        forgets: The log to withdraw. Such a run loads nothing.
    """

    month: date | None = None
    is_month_due: bool = False
    has_reports: bool = True
    is_strict: bool = False
    forgets: Path | None = None

    @classmethod
    def to_run(cls, month: str | None, today: date, *, reports: bool, strict: bool) -> "Request":
        """Make the request of `run`. `month` is YYYY-MM, "previous" or None."""
        if month == PREVIOUS_MONTH:
            previous = (today.replace(day=1) - timedelta(days=1)).replace(day=1)
            return cls(previous, is_month_due=True, has_reports=reports, is_strict=strict)
        return cls(read_month(month), has_reports=reports, is_strict=strict)

    @property
    def command(self) -> str:
        """The command line that asks for the same, as audit.runs records it."""
        words = ["forget", self.forgets.as_posix()] if self.forgets else ["run"]
        if self.month:
            words += ["--month", PREVIOUS_MONTH if self.is_month_due else f"{self.month:%Y-%m}"]
        words += ["--no-reports"] * (not self.has_reports) + ["--strict"] * self.is_strict
        return shlex.join(words)


def read_month(month: str | None) -> date | None:
    """Return the first day of a month written as YYYY-MM, or refuse it."""
    try:
        return None if month is None else parse_month(month)
    except ValueError as error:
        raise OutagestatsError(
            Message("month '{name}'", name=month),
            Message("is not a month."),
            Message("Write it as YYYY-MM."),
        ) from error
