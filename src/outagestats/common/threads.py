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
_MAX_THREADS = min(os.cpu_count() or 1, 4)
_FEWEST_ROWS = 100_000
_PART_BYTES = 16 * 2**20


def map_if_long(work: Callable[[Item], Result], items: Iterable[Item], rows: int) -> list[Result]:
    """Map `work` over the items, in parallel if they have many rows. The first error is raised."""
    if rows < _FEWEST_ROWS:
        return list(map(work, items))
    with ThreadPoolExecutor(_MAX_THREADS) as pool:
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
    """Read a file in large parts. Each overwrites the last, as allocating memory is slow."""
    buffer = memoryview(bytearray(min(_PART_BYTES, os.fstat(stream.fileno()).st_size + 1)))
    while size_bytes := stream.readinto(buffer):
        yield buffer[:size_bytes]


def start(work: Callable[[], Result]) -> Future[Result]:
    """Start a calculation in the background. The program may exit without waiting for it."""
    outcome: Future[Result] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return outcome
