"""Rations DuckDB's memory. Left alone, it keeps every block that it has touched.

A ration is only thrift. Some statements cannot spill to disk, and some of those failures are fatal
to the database, so a run that goes over its ration starts again without one.
"""

import re
from contextlib import suppress

import duckdb

from outagestats.warehouse.reader import Reader

# While rows go in, the log that was read has most of the memory. With less, one thread would write.
_LOADING_MIB_A_THREAD = 192
_BUILDING_MIB_A_THREAD = 256
_BYTES_A_LOG_ROW = 128
_EMPTIED_MIB = 32
_OUT_OF_MEMORY = re.compile(r"out of memory|could not allocate|failed to (allocate|pin)", re.I)


def ration_for_loading(warehouse: Reader) -> None:
    _set_limit(warehouse, _EMPTIED_MIB)
    _set_limit(warehouse, _threads(warehouse) * _LOADING_MIB_A_THREAD)


def ration_for_building(warehouse: Reader, log_rows: int) -> None:
    for_rows_mib = log_rows * _BYTES_A_LOG_ROW // 2**20
    _set_limit(warehouse, _threads(warehouse) * _BUILDING_MIB_A_THREAD + for_rows_mib)


def ran_out(error: BaseException) -> bool:
    return isinstance(error, duckdb.Error) and bool(_OUT_OF_MEMORY.search(str(error)))


def _threads(warehouse: Reader) -> int:
    return int(warehouse.value("select current_setting('threads')"))


def _set_limit(warehouse: Reader, limit_mib: int) -> None:
    """DuckDB lets go of what is over it at once, and refuses a limit that it cannot get under."""
    with suppress(duckdb.OutOfMemoryException):
        warehouse.execute(f"set memory_limit = '{limit_mib}MiB'")
