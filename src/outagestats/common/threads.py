"""Uses the other cores for work that Arrow, NumPy or the disk does outside the interpreter."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from io import BufferedReader
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

# Each thread holds a column's working copies, so more of them would cost memory.
_MOST_THREADS = min(os.cpu_count() or 1, 4)
_FEWEST_ROWS = 100_000
_PART_BYTES = 16 * 2**20


def map_if_long(work: Callable[[Item], Result], items: Iterable[Item], rows: int) -> list[Result]:
    """As `map`, side by side if the items have that many rows. The first one's error is raised."""
    if rows < _FEWEST_ROWS:
        return list(map(work, items))
    with ThreadPoolExecutor(_MOST_THREADS) as pool:
        return list(pool.map(work, items))


def alongside(work: Callable[[], Result], meanwhile: Callable[[], object]) -> Result:
    """Do `work` in another thread while this one does `meanwhile`, which may be an import.

    `work` waits for the interpreter after each call that it makes, so those must be few and long.
    """
    with ThreadPoolExecutor(1) as pool:
        pending = pool.submit(work)
        meanwhile()
        return pending.result()


def read_parts(stream: BufferedReader) -> Iterator[memoryview]:
    """A file in such long calls. Each part is overwritten by the next, as new memory is slow."""
    buffer = memoryview(bytearray(min(_PART_BYTES, os.fstat(stream.fileno()).st_size + 1)))
    while size_bytes := stream.readinto(buffer):
        yield buffer[:size_bytes]


def start(work: Callable[[], Result]) -> Future[Result]:
    """Begin pure arithmetic, which nothing waits for if its result is never asked."""
    outcome: Future[Result] = Future()

    def settle() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=settle, daemon=True).start()
    return outcome
