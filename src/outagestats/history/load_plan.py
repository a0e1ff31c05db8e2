"""Matches the files in logs/ to the loads on record: which are new, changed, renamed or gone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from outagestats.warehouse.reader import Reader


@dataclass(frozen=True)
class Load:
    """One version of a log, as audit.loads records it."""

    load_id: int
    source_file: str
    sha256: str | None
    status: str
    is_in_logs: bool


@dataclass
class LoadPlan:
    """What a run is to do about logs/.

    Attributes:
        found: The present name of each load whose bytes are in logs/, a forgotten one's too.
        new: The files to load, in order.
        replaced: The loads whose name now has other bytes.
        copies: The files that are passed over, each with the one that it is a copy of.
    """

    found: dict[int, str] = field(default_factory=dict)
    new: list[str] = field(default_factory=list)
    replaced: list[int] = field(default_factory=list)
    copies: dict[str, str] = field(default_factory=dict)


def read_loads(warehouse: Reader) -> list[Load]:
    """Return every version of every log that the warehouse has seen, the earliest first."""
    rows = warehouse.execute(
        "select load_id, source_file, sha256, status, is_in_logs from audit.loads order by load_id"
    )
    return [Load(*row) for row in rows]


def plan_loads(loads: Sequence[Load], hashes: Mapping[str, str]) -> LoadPlan:
    """Match files to loads, by their bytes first and then by their names.

    `hashes` has each file's hash by its name, in the order of loading.
    """
    # A forgotten log that was left in logs/ must not come back with the next run.
    known = {
        load.sha256: load
        for load in loads
        if load.status == "in_force" or (load.status == "forgotten" and load.is_in_logs)
    }
    first_names = {
        sha256: load.source_file
        for sha256, load in known.items()
        if sha256 and hashes.get(load.source_file) == sha256
    }
    plan = LoadPlan()
    for name, sha256 in hashes.items():
        if first_names.setdefault(sha256, name) != name:
            plan.copies[name] = first_names[sha256]
        elif sha256 in known:
            plan.found[known[sha256].load_id] = name
        else:
            plan.new.append(name)
    plan.replaced = [
        load.load_id
        for load in loads
        if load.status == "in_force"
        and load.load_id not in plan.found
        and load.source_file in hashes
    ]
    return plan
