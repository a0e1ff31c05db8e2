"""The one error that users see, and its kinds."""

import errno
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from outagestats.language import Message

_SYSTEM_REASONS = {
    errno.EACCES: Message("Permission denied"),
    errno.ENOENT: Message("No such file or directory"),
    errno.ENOSPC: Message("No space left on device"),
    errno.EEXIST: Message("File exists"),
    errno.ENOTDIR: Message("Not a directory"),
    errno.EISDIR: Message("Is a directory"),
    errno.EROFS: Message("Read-only file system"),
    errno.EADDRINUSE: Message("Address already in use"),
}


class OutagestatsError(Exception):
    """A refusal. Nothing was changed, unless its outcome is "published".

    Attributes:
        place: The file, and where known its sheet and row, or the setting.
        cause: What is wrong.
        remedy: What to do about it.
        outcome: The kind of refusal, as audit.runs has it: refused, missing, blocked or failed;
            or published, if the warehouse was replaced but its reports could not be put in place.
        message: The place, the cause and the remedy, ready to be translated. Those three
            attributes are English text.
    """

    outcome = "refused"

    def __init__(self, place: str | Path | Message, cause: Message, remedy: Message) -> None:
        self.place, self.cause, self.remedy = str(place), str(cause), str(remedy)
        super().__init__(self.place, self.cause, self.remedy)
        self.message = Message(
            "{place}: {cause}\n{remedy}", place=place, cause=cause, remedy=remedy
        )

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}\n{self.remedy}"


class BusyError(OutagestatsError):
    """Someone else is in the way. It is the only refusal that waiting can cure."""

    outcome = "blocked"


class MissingMonthError(OutagestatsError):
    """The log of the month that was asked for has not arrived."""

    outcome = "missing"


class FailureError(OutagestatsError):
    """The disk, the memory or the database failed; the inputs are not to blame."""

    outcome = "failed"


class ReportsPendingError(OutagestatsError):
    """The warehouse was published, but its reports wait for the next run to put them in place."""

    outcome = "published"


def system_reason(error: OSError) -> Message | str:
    """Say why the operating system refused. A rare reason stays in the system's own words."""
    return _SYSTEM_REASONS.get(error.errno or 0) or error.strerror or str(error)


@contextmanager
def refusing_os_errors(place: str | Path, *, is_writing: bool = False) -> Iterator[None]:
    """Turn a failure to read or to write a file into a refusal."""
    try:
        yield
    except OSError as error:
        why = system_reason(error)
        remedy = Message(
            "Check the path, its permissions and the free disk space, and close any program (such "
            "as Excel) that has it open."
        )
        if is_writing:
            cause = Message("could not be written ({why}).", why=why)
            raise FailureError(place, cause, remedy) from error
        cause = Message("could not be read ({why}).", why=why)
        raise OutagestatsError(place, cause, remedy) from error
