"""Makes a circuit of the elements that the OpenDSS engine compiled. Names are in lower case."""

from typing import Any

from outagestats.language import Message
from outagestats.prediction.importers.circuit import (
    LOW_VOLTAGE_KV,
    NO_LENGTH,
    PARTLY_OPEN,
    AttachedDevice,
    Branch,
    Circuit,
    Consumer,
    Fault,
    Head,
    Load,
    Rates,
)
from outagestats.prediction.importers.opendss.engine import compile_script
from outagestats.prediction.importers.opendss.notes import add_notes
from outagestats.prediction.importers.opendss.places import add_places
from outagestats.prediction.importers.opendss.script import copy_master
from outagestats.prediction.importers.opendss.worker import Element
from outagestats.prediction.importers.request import KM_PER_UNIT, ImportRequest
from outagestats.prediction.importers.sources import Source
from outagestats.prediction.importers.switching import start_feeders_at

_DEVICES = {"relay": "breaker", "recloser": "recloser", "fuse": "fuse", "swtcontrol": "switch"}
# A line's faultrate, pctperm and repair where nobody set them. A saved circuit spells them out.
_DEFAULT_RATE_AND_PERCENT, _DEFAULT_REPAIR_H = (0.1, 20), 3
_HIGH_VOLTAGE_KV = 40


def read_opendss(source: Source, request: ImportRequest) -> Circuit:
    """Compile the master script, and return its circuit."""
    script = copy_master(source, request.master)
    compiled = compile_script(script, source.shown(script.paths[0]))
    circuit = Circuit(supplies=[_bus(v["bus1"]) for v in compiled["vsource"] if v["enabled"]])
    branch_of = {}
    for element in compiled["branches"]:
        if branches := _branches(element, request.length_unit or "km"):
            branch_of[element["full_name"]] = branches[0]
            circuit.branches += branches
            _note_doubts(circuit, element, branches[0])
    _add_devices(compiled, branch_of)
    _add_loads(circuit, compiled["loads"])
    _start_at_meters(circuit, compiled, branch_of)
    if not circuit.heads and not request.heads:
        _start_at_substation(circuit, compiled, branch_of)
    add_places(circuit, script, source)
    add_notes(circuit, compiled, script, request)
    return circuit


def _bus(name: str) -> str:
    """Drop the phases: Bus.1.2 is the bus `bus`."""
    return name.partition(".")[0].lower()


def _branches(element: Element, unit_by_default: str) -> list[Branch]:
    """Return an element's branch, and one more for a third winding. A shunt has none."""
    name, is_open = element["name"], element["is_open"]
    buses = [_bus(bus) for bus in element["buses"]]
    if element["kind"] == "line":
        line = Branch(name, "line", buses[0], buses[1], is_open=is_open)
        length = element["length"]
        if element["is_switch"]:
            line.kind, line.device = "device", "switch"
            return [line]
        line.length_km = max(length, 0) * KM_PER_UNIT[element["unit"] or unit_by_default]
        is_cable = str(element["type"]).lower().startswith("ug")
        line.equipment_class = "underground_cable" if is_cable else "overhead_line"
        line.rates = _rates(element, max(length, 0))
        return [line]
    kvs = element.get("kvs", [])
    if kvs:
        # From the highest winding, whichever the script names first.
        buses = [bus for _, bus in sorted(zip(kvs, buses, strict=True), key=lambda pair: -pair[0])]
    first, *others = dict.fromkeys(buses)
    branches = [Branch(name, "link", first, other, is_open=is_open) for other in others]
    if branches and kvs and max(kvs) >= LOW_VOLTAGE_KV > sorted(kvs)[-2]:
        branches[0].kind, branches[0].kva = "transformer", element["kvas"][0]
        branches[0].rates = _rates(element, 1)
        for third_winding in branches[1:]:
            third_winding.node_a = others[0]
    return branches


def _rates(element: Element, quantity: float) -> Rates:
    """Return the rates that were set on purpose. A line's is per unit of its length, as written."""
    rate, permanent_percent, repair_h = element["faultrate"], element["pctperm"], element["repair"]
    if element["kind"] == "line":
        is_default = (rate, permanent_percent) == _DEFAULT_RATE_AND_PERCENT
    else:
        is_default = not permanent_percent
    if is_default:
        return Rates(None, repair_h if repair_h and repair_h != _DEFAULT_REPAIR_H else None)
    faults = rate * quantity
    permanent = faults * permanent_percent / 100
    return Rates(permanent, repair_h or None, faults - permanent if faults > permanent else None)


def _note_doubts(circuit: Circuit, element: Element, branch: Branch) -> None:
    if element["is_partly_open"] and not branch.is_open:
        circuit.faults.append(Fault("partly_open", branch.id, PARTLY_OPEN, branch.node_a))
    if element.get("length", 0) < 0:
        circuit.faults.append(Fault("no_length", branch.id, NO_LENGTH, branch.node_a))


def _add_devices(compiled: dict[str, Any], branch_of: dict[str, Branch]) -> None:
    """Put each control on the branch that it switches. One that is normally open opens it."""
    for kind, device in _DEVICES.items():
        for control in compiled[kind]:
            switched = control["switchedobj"] or control.get("monitoredobj") or ""
            if not control["enabled"] or not (branch := branch_of.get(switched.lower())):
                continue
            # A fuse has a state for each phase.
            normal = control["normal"]
            states = normal if isinstance(normal, list) else [normal]
            branch.is_open |= bool(states) and all(state == "open" for state in states)
            if not (device == "switch" and branch.device):
                branch.attached_devices += (AttachedDevice(control["Name"].lower(), device),)


def _add_loads(circuit: Circuit, elements: list[Element]) -> None:
    for element in elements:
        name, is_medium = element["name"].lower(), element["kv"] >= LOW_VOLTAGE_KV
        load = Load(name, _bus(element["bus"]), max(element["customers"], 0))
        load.average_kw = max(element["kw"], 0)
        load.kva = (element["transformer_kva"] or None) if is_medium else None
        if load.customers == 1:
            load.consumers = [Consumer(name, "medium" if is_medium else "low")]
        if element["is_enabled"]:
            circuit.loads.append(load)
        else:
            circuit.left_out.append(("out_of_service", load.amounts))


def _start_at_meters(
    circuit: Circuit, compiled: dict[str, Any], branch_of: dict[str, Branch]
) -> None:
    metered = {
        meter["Name"].lower(): branch_of[element]
        for meter in compiled["energymeter"]
        if meter["enabled"] and (element := (meter["element"] or "").lower()) in branch_of
    }
    start_feeders_at(circuit, metered)


def _start_at_substation(
    circuit: Circuit, compiled: dict[str, Any], branch_of: dict[str, Branch]
) -> None:
    """Start a feeder at each transformer from high voltage; with none, at the source."""
    name = compiled["name"].lower()
    stepping_down = {
        branch.id: branch
        for element in compiled["branches"]
        if (kvs := element.get("kvs")) and max(kvs) > _HIGH_VOLTAGE_KV >= min(kvs)
        if (branch := branch_of.get(element["full_name"]))
        if branch.kind == "link"
    }
    start_feeders_at(circuit, stepping_down)
    if len(circuit.heads) == 1:
        circuit.heads = [circuit.heads[0]._replace(feeder=name)]
    circuit.heads = circuit.heads or [Head(name, node) for node in circuit.supplies[:1]]
    message = Message(
        "No EnergyMeter says where a feeder starts, so all below the substation is taken as one. "
        "To name each feeder's first line, use --head."
    )
    circuit.warn("import_heads", message)
