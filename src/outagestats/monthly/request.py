"""What a run is asked to do."""

import shlex
from dataclasses import dataclass, replace
from datetime import date, timedelta
from pathlib import Path
from typing import Literal

from outagestats.common.errors import OutagestatsError
from outagestats.language import Message
from outagestats.settings import PREVIOUS_MONTH, parse_month


@dataclass(frozen=True)
class Request:
    """The options of `run`, `close` or `forget`.

    Attributes:
        month: The one to report; None for the last observed.
        is_month_due: The calendar chose the month, so nobody has seen that its log is there.
        forgets: The log to withdraw. Such a run loads nothing.
        when_to_file: `run --close` files the month only if its last filing no longer
            holds, so that a job which is run twice does not file twice.
    """

    month: date | None = None
    is_month_due: bool = False
    has_reports: bool = True
    is_strict: bool = False
    forgets: Path | None = None
    when_to_file: Literal["never", "if_changed", "always"] = "never"

    @classmethod
    def to_run(
        cls, month: str | None, today: date, *, reports: bool, strict: bool, close: bool = False
    ) -> "Request":
        """Make the request of `run`. `month` is YYYY-MM, "previous" or None."""
        if close and not reports:
            cause = Message("files the month's reports, and --no-reports writes none.")
            raise OutagestatsError("--close", cause, Message("Leave out one of the two."))
        previous = (today.replace(day=1) - timedelta(days=1)).replace(day=1)
        return cls(
            previous if month == PREVIOUS_MONTH else read_month(month),
            is_month_due=month == PREVIOUS_MONTH,
            has_reports=reports,
            is_strict=strict,
            when_to_file="if_changed" if close else "never",
        )

    @classmethod
    def to_close(cls, month: str, today: date, *, strict: bool) -> "Request":
        """Make the request of `close`. `month` is YYYY-MM or "previous"."""
        return replace(
            cls.to_run(month or "", today, reports=True, strict=strict), when_to_file="always"
        )

    @property
    def command(self) -> str:
        """The command line that asks for the same, as audit.runs records it."""
        words = ["close" if self.when_to_file == "always" else "run"]
        if self.forgets:
            words = ["forget", self.forgets.as_posix()]
        if self.month:
            words += ["--month", PREVIOUS_MONTH if self.is_month_due else f"{self.month:%Y-%m}"]
        words += ["--no-reports"] * (not self.has_reports) + ["--strict"] * self.is_strict
        words += ["--close"] * (self.when_to_file == "if_changed")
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
