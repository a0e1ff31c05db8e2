"""Times whole processes. Needs Linux, for their peak memory."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass

ROUNDS = 3
# A child's peak starts at its parent's size, so only the head of an answer is kept.
_OUTPUT_BYTES = 4096


@dataclass(frozen=True)
class Measure:
    """What one process took and printed."""

    seconds: float
    peak_gib: float
    output: bytes

    def __str__(self) -> str:
        return f"{self.seconds:.1f} s, {self.peak_gib:.2f} GiB"


def python(*arguments: object) -> Measure:
    """Run Python with these arguments, and measure it."""
    # Or the last one's writing would be timed with this one.
    os.sync()
    with tempfile.TemporaryFile() as output, tempfile.TemporaryFile() as errors:
        started = time.perf_counter()
        command = [sys.executable, *map(str, arguments)]
        child = subprocess.Popen(command, stdout=output, stderr=errors)
        _, child.returncode, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
        errors.seek(0)
        if child.returncode:
            sys.exit(f"{' '.join(command)} failed:\n{errors.read().decode(errors='replace')}")
        output.seek(0)
        return Measure(seconds, usage.ru_maxrss / 2**20, output.read(_OUTPUT_BYTES))


def outagestats(*arguments: object) -> Measure:
    """Run the command with these arguments, and measure it."""
    return python("-m", "outagestats", *arguments)


def medians(rounds: Sequence[Sequence[Measure]]) -> list[Measure]:
    """Return each command's median. They take turns, so a busy moment slows them alike."""
    return [
        Measure(
            statistics.median(measure.seconds for measure in measures),
            statistics.median(measure.peak_gib for measure in measures),
            measures[-1].output,
        )
        for measures in zip(*rounds, strict=True)
    ]
