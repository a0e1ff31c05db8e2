"""Does the long work in one thread, a job at a time, so that it outlasts the page that asked."""

import threading
import traceback
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Literal, NamedTuple

from outagestats.common.errors import FailureError, OutagestatsError
from outagestats.language import Message, OnProgress, Progress

# terms.toml has the words of each, under [job].
Kind = Literal[
    "refresh", "month", "demo", "add", "forget", "register", "documents", "close", "plan", "import"
]


class Notice(NamedTuple):
    """What the user is told once, on the next page.

    Attributes:
        is_of_figures: It is about a run's figures, so it is not shown while a job may change them.
    """

    message: Message
    tone: Literal["done", "warning"] = "done"
    is_of_figures: bool = False


Work = Callable[[OnProgress], Iterable[Notice]]


@dataclass(eq=False)
class Job:
    """One piece of long work.

    Attributes:
        progress: What it last said that it is doing. None while it waits.
        share_done: From 0 to 1, if it works in counted steps.
    """

    kind: Kind
    work: Work
    has_begun: bool = False
    progress: Message | None = None
    share_done: float | None = None

    def note(self, progress: Progress) -> None:
        """Keep the latest news, for the page to show."""
        self.progress = progress.message
        number, count = map(progress.message.arguments.get, ("number", "count"))
        if progress.is_step and isinstance(number, int) and isinstance(count, int):
            self.share_done = (number - 1) / count


class Jobs:
    """The queue of jobs, and what the finished ones have to tell.

    Attributes:
        failure: The kind and the error of the last job that failed, until one of that kind works
            or the user dismisses it.
    """

    def __init__(self) -> None:
        self._worker = ThreadPoolExecutor(max_workers=1)
        self._lock = threading.Condition()
        self._pending: list[Job] = []
        self._notices: list[Notice] = []
        self.failure: tuple[Kind, OutagestatsError] | None = None

    @property
    def pending(self) -> list[Job]:
        """The job that is running, and then those that wait."""
        with self._lock:
            return list(self._pending)

    def start(self, kind: Kind, work: Work) -> None:
        """Queue a job. Edits share one refresh, as long as it has not begun."""
        with self._lock:
            is_shared = any(job.kind == kind and not job.has_begun for job in self._pending)
            if kind != "refresh" or not is_shared:
                self._pending.append(job := Job(kind, work))
                self._worker.submit(self._do, job)

    def wait(self, most_s: float | None = None) -> None:
        """Wait until no job is pending, or for so many seconds."""
        with self._lock:
            self._lock.wait_for(lambda: not self._pending, most_s)

    def prepare(self, work: Callable[[], object]) -> None:
        """Do something before the first job, without showing it."""
        self._worker.submit(work)

    def tell(self, *notices: Notice) -> None:
        """Have the next page show these."""
        with self._lock:
            self._notices = [each for each in self._notices if each not in notices] + [*notices]

    def notices(self, *, is_busy: bool) -> list[Notice]:
        """Return the notices to show. While a job is pending, they stay for the next page too."""
        with self._lock:
            notices = [each for each in self._notices if not (is_busy and each.is_of_figures)]
            if not is_busy:
                self._notices.clear()
        return notices

    def finish(self, *, drops_waiting: bool = False) -> None:
        """Wait for the jobs, and take no more."""
        self._worker.shutdown(cancel_futures=drops_waiting)

    def _do(self, job: Job) -> None:
        with self._lock:
            job.has_begun = True
        try:
            self.tell(*job.work(job.note))
            is_run = job.kind not in ("plan", "import")
            # A run that works has also settled whatever stopped an earlier refresh.
            if self.failure and self.failure[0] in (job.kind, "refresh") and is_run:
                self.failure = None
        except OutagestatsError as error:
            self.failure = job.kind, error
        except Exception as error:
            self.failure = job.kind, as_failure(error)
        finally:
            with self._lock:
                self._pending.remove(job)
                self._lock.notify_all()


def as_failure(error: Exception) -> FailureError:
    """Print the traceback of a fault of ours, and word it for the user."""
    traceback.print_exception(error)
    return FailureError(
        "outagestats",
        Message("failed unexpectedly ({error}).", error=repr(error)),
        Message("Try again. If it happens again, report it as a fault in outagestats."),
    )
