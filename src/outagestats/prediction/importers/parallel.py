"""Merges the branches that join the same two nodes: single phases, and banks."""

from collections import defaultdict
from dataclasses import replace

from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import (
    AttachedDevice,
    Branch,
    Circuit,
    Fault,
    Rates,
    known_sum,
)

_WEAKEST_FIRST = ("switch", "fuse", "breaker", "recloser")
_LEADING_KINDS = ("transformer", "line", "device", "link")
# A span that ends where it starts is listed as a fault only if it is longer than this.
_NEGLIGIBLE_KM = 0.01


def merge_parallel(circuit: Circuit) -> dict[str, str]:
    """Replace each group by one branch. Return the id that each lost id has become part of."""
    groups: dict[object, list[Branch]] = defaultdict(list)
    for branch in circuit.branches:
        if branch.node_a == branch.node_b:
            _make_dead_end(circuit, branch)
        ends = sorted((branch.node_a, branch.node_b))
        groups[branch.is_open, *ends].append(branch)
    circuit.branches = []
    merged_into: dict[str, str] = {}
    for group in groups.values():
        merged = _merged(circuit, group) if group[1:] else group[0]
        circuit.branches.append(merged)
        merged_into |= {branch.id: merged.id for branch in group if branch.id != merged.id}
    return merged_into


def _make_dead_end(circuit: Circuit, branch: Branch) -> None:
    branch.node_b = f"{branch.node_a}~{branch.id}"
    if branch.length_km > _NEGLIGIBLE_KM or (branch.device and not branch.is_open):
        message = Message("Both of its ends are on one node. It is taken as a dead end.")
        circuit.faults.append(Fault("one_node", branch.id, message, branch.node_a))


def _merged(circuit: Circuit, group: list[Branch]) -> Branch:
    leader = min(group, key=lambda branch: _LEADING_KINDS.index(branch.kind))
    if leader.kind == "line" and not leader.is_open and circuit.metres_per_unit:
        _note_parallel_spans(circuit, [branch for branch in group if branch.kind == "line"])
    merged = replace(
        leader,
        length_km=sum(branch.length_km for branch in group),
        kva=known_sum(branch.kva for branch in group),
        may_close=any(branch.may_close for branch in group),
        rates=_added_rates([branch for branch in group if branch.kind == leader.kind]),
    )
    if leader.is_open:
        return merged
    # A device separates the two nodes only as well as the weakest of the parallel ways does.
    strongest = [max(branch.devices, key=_strength, default=None) for branch in group]
    devices = [device for device in strongest if device]
    kept = min(devices, key=_strength) if len(devices) == len(group) else None
    if lost := [device for device in devices if not kept or device.device != kept.device]:
        message = Message(
            "It cannot act, as something closed is parallel to it: {names}. If that is a bypass, "
            "open it.",
            names=few([branch.id for branch in group if lost[0] not in branch.devices]),
        )
        related = [branch.id for branch in group]
        circuit.faults.append(
            Fault("bypassed", lost[0].id, message, leader.node_a, related=related)
        )
    if leader.kind != "device":
        return replace(merged, attached_devices=(kept,) if kept else ())
    if kept is None:
        return replace(merged, kind="link", device=None, attached_devices=())
    return replace(merged, id=kept.id, device=kept.device, attached_devices=())


def _note_parallel_spans(circuit: Circuit, spans: list[Branch]) -> None:
    if spans[1:]:
        ids = [span.id for span in spans]
        message = Message(
            "These spans join the same two points, and their lengths are added: {names}.",
            names=few(ids),
        )
        circuit.faults.append(
            Fault("parallel_spans", ids[0], message, spans[0].node_a, related=ids)
        )


def _strength(attached: AttachedDevice) -> int:
    return _WEAKEST_FIRST.index(attached.device)


def _added_rates(group: list[Branch]) -> Rates:
    """Add the rates up. If one branch has none, the whole is left to the log or typical values."""
    rates = [branch.rates for branch in group]
    if any(rate.failures_per_year is None for rate in rates):
        return Rates(None, rates[0].repair_h)
    failures = sum(rate.failures_per_year or 0 for rate in rates)
    hours = sum((rate.failures_per_year or 0) * (rate.repair_h or 0) for rate in rates)
    has_times = failures and all(rate.repair_h is not None for rate in rates)
    temporary = known_sum(rate.temporary_per_year for rate in rates)
    return Rates(failures, hours / failures if has_times else None, temporary)
