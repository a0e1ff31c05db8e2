"""The warnings and assumptions that an import of any format may have."""

from outagestats.common.categories import PROTECTIVE_DEVICES
from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import GRAVE_FAULTS, Circuit
from outagestats.prediction.importers.model_rows import LoadRow, SectionRow
from outagestats.prediction.importers.totals import Totals


def note_what_is_missing(circuit: Circuit, totals: Totals, left_out: list[str]) -> None:
    """Warn of the feeders and the parts that the model lacks, and of the doubts."""
    if left_out:
        message = Message(
            "The model leaves out {count:,} {count:feeder|feeders}: {names}. The list of "
            "faults says why.",
            count=len(left_out),
            names=few(left_out, 10),
        )
        circuit.warn("import_left_out", message)
    if lost := totals.dropped.get("unconnected"):
        message = Message(
            "No feeder reaches {length_km:,.3f} km, {kva:,.0f} kVA and {customers:,.0f} "
            "{customers:customer|customers}. The model lacks them, so its indices may be wrong.",
            **lost._asdict(),
        )
        circuit.warn("import_unconnected", message)
    if (outside := totals.dropped.get("outside")) and (outside.kva or outside.customers):
        message = Message(
            "Some loads are live but below no feeder's head. Left out: {kva:,.0f} kVA and "
            "{customers:,.0f} {customers:customer|customers}.",
            kva=outside.kva,
            customers=outside.customers,
        )
        circuit.warn("import_outside", message)
    if doubts := sum(fault.code not in GRAVE_FAULTS for fault in circuit.faults):
        message = Message(
            "In {count:,} {count:place|places} the file is unclear, and a reading had to be "
            "chosen. The list of faults says which.",
            count=doubts,
        )
        circuit.warn("import_doubts", message)


def note_what_is_assumed(
    circuit: Circuit, sections: list[SectionRow], loads: list[LoadRow], merged_into: dict[str, str]
) -> None:
    """Say what every model assumes, and warn of one with no load or no protection."""
    if sections and not loads:
        message = Message("The file has no transformer and no load, so `predict` will refuse it.")
        circuit.warn("import_no_loads", message)
    lines = [section for section in sections if section.equipment_class != "transformer"]
    fed = {section.to_node for section in lines}
    protected = {s.feeder for s in lines if s.device in PROTECTIVE_DEVICES and s.from_node in fed}
    if bare := sorted({section.feeder for section in lines} - protected):
        message = Message(
            "The file gives no fuse or recloser along {names}, so every fault of a line takes the "
            "whole feeder off.",
            names=few(bare),
        )
        circuit.warn("import_no_protection", message)
    message = Message(
        "Each transformer has a fuse of its own, and stands for all its low voltage. Devices "
        "open in 1 hour and never stick. Rates that the file does not set are left empty, for "
        "the log's or the typical ones; but devices then never fail."
    )
    circuit.assume("import_defaults", message)
    if merged_into:
        message = Message(
            "{count:,} parallel {count:element was|elements were} merged into another, with km "
            "and kVA added up. merged.csv lists them.",
            count=len(merged_into),
        )
        circuit.assume("import_merged", message)
