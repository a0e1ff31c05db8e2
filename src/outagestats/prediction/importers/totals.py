"""Accounts for every km, kVA and customer of the file: it is in the model, or dropped and why."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from outagestats.common.errors import FailureError
from outagestats.language import Message
from outagestats.prediction.importers.circuit import Amounts, Circuit, total
from outagestats.prediction.importers.model_rows import LoadRow, SectionRow
from outagestats.prediction.importers.tracing import Trace

# terms.toml has the words of each, under [import_total].
_REASONS = (
    *("unsound_feeder", "unconnected", "duplicate", "out_of_service"),
    *("outside", "open", "low_voltage"),
)


@dataclass(frozen=True)
class Totals:
    """What was read, what the model holds, and what was dropped for each reason."""

    read: Amounts
    imported: Amounts
    dropped: dict[str, Amounts]

    def rows(self) -> list[tuple[str, Amounts]]:
        """Return the lines of the account. The first is the sum of the others."""
        return [("read", self.read), ("imported", self.imported), *self.dropped.items()]


def amounts_read(circuit: Circuit) -> Amounts:
    """Add up all that a reader found."""
    held = (each.amounts for things in (circuit.branches, circuit.loads) for each in things)
    return total([*held, *(amounts for _, amounts in circuit.left_out)])


def reconcile(
    read: Amounts, circuit: Circuit, trace: Trace, sections: list[SectionRow], loads: list[LoadRow]
) -> Totals:
    """Set the model's own rows against what was read. Fail if anything is not accounted for."""
    imported = Amounts(
        sum(section.length_km or 0 for section in sections),
        sum(load.kva or 0 for load in loads),
        sum(load.customers or 0 for load in loads),
    )
    by_reason = defaultdict(list)
    for reason, amounts in (*circuit.left_out, *_dropped(circuit, trace)):
        by_reason[reason].append(amounts)
    sums = {reason: total(by_reason[reason]) for reason in _REASONS}
    accounted = total([imported, *sums.values()])
    for name, wanted, found in zip(Amounts._fields, read, accounted, strict=True):
        if not math.isclose(wanted, found, rel_tol=1e-9, abs_tol=1e-9):
            cause = Message(
                "read {name} {wanted}, but accounts for {found}.",
                name=name,
                wanted=wanted,
                found=found,
            )
            remedy = Message("Nothing was written. Report it as a fault in outagestats.")
            raise FailureError("import-network", cause, remedy)
    return Totals(read, imported, {reason: each for reason, each in sums.items() if any(each)})


def _dropped(circuit: Circuit, trace: Trace) -> Iterator[tuple[str, Amounts]]:
    feeder_of = {step.branch: step.feeder for step in trace.steps}

    def why_not(node: str) -> str | None:
        if trace.feeder_at(node) in trace.left_out:
            return "unsound_feeder"
        if node in trace.folded_into:
            return "low_voltage"
        if node in trace.outside:
            return "outside"
        return None if node in trace.feeding else "unconnected"

    for branch in circuit.branches:
        if branch.is_open:
            yield "open", branch.amounts
        elif branch in feeder_of:
            if feeder_of[branch] in trace.left_out:
                yield "unsound_feeder", branch.amounts
        elif reason := why_not(branch.node_a) or why_not(branch.node_b):
            yield reason, branch.amounts
    for load in circuit.loads:
        if reason := why_not(load.node):
            # Its customers are its transformer's, whose own kVA stands in place of the load's.
            yield reason, Amounts(kva=load.kva or 0) if reason == "low_voltage" else load.amounts
