"""The one path from any reader's circuit to a model, its faults, its totals and its inventory."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import NamedTuple

from outagestats.language import Message
from outagestats.prediction.importers.circuit import (
    GRAVE_FAULTS,
    Amounts,
    Circuit,
    Fault,
    UniqueIds,
    total,
)
from outagestats.prediction.importers.inventory import Inventory, draft_inventory
from outagestats.prediction.importers.islands import find_islands
from outagestats.prediction.importers.model_rows import (
    LoadRow,
    SectionRow,
    load_rows,
    name_branches,
    section_rows,
)
from outagestats.prediction.importers.notes import note_what_is_assumed, note_what_is_missing
from outagestats.prediction.importers.parallel import merge_parallel
from outagestats.prediction.importers.request import ImportRequest
from outagestats.prediction.importers.suspicions import find_suspicions
from outagestats.prediction.importers.switching import apply_request
from outagestats.prediction.importers.ties import Tie, find_ties
from outagestats.prediction.importers.totals import Totals, amounts_read, reconcile
from outagestats.prediction.importers.tracing import Trace


class FeederSummary(NamedTuple):
    """What became of a feeder.

    Attributes:
        status: imported, incomplete (it lacks an island) or left_out.
        imported: What the model holds of it.
    """

    feeder: str
    status: str
    imported: Amounts
    faults: int


@dataclass(frozen=True)
class Conversion:
    """All that an import gives.

    Attributes:
        faults: The gravest first, each with its place and its feeder where those are known.
        merged_into: For each id that the model lacks, the section that it is part of.
    """

    circuit: Circuit
    trace: Trace
    sections: list[SectionRow]
    loads: list[LoadRow]
    ties: list[Tie]
    inventory: Inventory
    totals: Totals
    feeders: list[FeederSummary]
    faults: list[Fault]
    merged_into: dict[str, str]


def convert(circuit: Circuit, request: ImportRequest) -> Conversion:
    """Make the model of a circuit. The circuit is changed on the way, and gains notes."""
    read = amounts_read(circuit)
    name_branches(circuit)
    apply_request(circuit, request)
    _name_feeders(circuit)
    merged_into = merge_parallel(circuit)
    trace = Trace(circuit)
    islands = find_islands(circuit, trace)
    ties = find_ties(circuit, trace)
    circuit.faults += find_suspicions(circuit, trace)
    sections = section_rows(circuit, trace)
    in_model = {section.section for section in sections}
    merged_into = {lost: kept for lost, kept in merged_into.items() if kept in in_model}
    loads, row_of = load_rows(circuit, trace)
    totals = reconcile(read, circuit, trace, sections, loads)
    faults = _located_faults(circuit, trace)
    feeders = _summarise(circuit, trace, sections, loads, faults)
    note_what_is_missing(circuit, totals, [f.feeder for f in feeders if f.status == "left_out"])
    note_what_is_assumed(circuit, sections, loads, merged_into)
    inventory = draft_inventory(circuit, trace, islands, row_of)
    return Conversion(
        circuit, trace, sections, loads, ties, inventory, totals, feeders, faults, merged_into
    )


def _name_feeders(circuit: Circuit) -> None:
    """Give each head a name of its own, as a feeder has only one source."""
    names = UniqueIds()
    for at, head in enumerate(circuit.heads):
        if (name := names.take(head.feeder)) != head.feeder:
            circuit.heads[at] = head._replace(feeder=name)
            message = Message("Another head has this name, so this one is {name}.", name=name)
            circuit.faults.append(
                Fault("duplicate_id", head.feeder, message, head.node, feeder=name)
            )


def _located_faults(circuit: Circuit, trace: Trace) -> list[Fault]:
    faults = [
        fault._replace(
            place=fault.place or circuit.places.get(fault.node or ""),
            feeder=trace.feeder_at(fault.node) or fault.feeder,
        )
        for fault in circuit.faults
    ]
    ranks = {code: rank for rank, code in enumerate(GRAVE_FAULTS)}
    return sorted(faults, key=lambda f: (ranks.get(f.code, len(ranks)), f.code, -f.dropped.kva))


def _summarise(
    circuit: Circuit,
    trace: Trace,
    sections: list[SectionRow],
    loads: list[LoadRow],
    faults: list[Fault],
) -> list[FeederSummary]:
    parts = defaultdict(list)
    for section in sections:
        parts[section.feeder].append(Amounts(section.length_km or 0))
    for load in loads:
        parts[trace.feeder_at(load.node) or ""].append(
            Amounts(0, load.kva or 0, load.customers or 0)
        )
    statuses = {f.feeder: "incomplete" for f in faults if f.code in GRAVE_FAULTS and any(f.dropped)}
    headless = {fault.id for fault in faults if fault.code == "no_head"}
    statuses |= dict.fromkeys(trace.left_out | headless, "left_out")
    counts = Counter(fault.feeder for fault in faults)
    return [
        FeederSummary(name, statuses.get(name, "imported"), total(parts[name]), counts[name])
        for name in sorted({head.feeder for head in circuit.heads} | headless)
    ]
