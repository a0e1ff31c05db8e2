"""Makes a circuit of the elements that the OpenDSS engine compiled. Names are in lower case."""

from typing import Any

from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import (
    LOW_VOLTAGE_KV,
    Branch,
    Circuit,
    Consumer,
    Fault,
    Guard,
    Head,
    Load,
    Rates,
)
from outagestats.prediction.importers.opendss.engine import compile_script
from outagestats.prediction.importers.opendss.places import add_places
from outagestats.prediction.importers.opendss.script import Script, copy_master
from outagestats.prediction.importers.opendss.worker import Element
from outagestats.prediction.importers.request import KM_PER_UNIT, ImportRequest
from outagestats.prediction.importers.sources import Source
from outagestats.prediction.importers.switching import start_feeders_at

# By the engine's number for each.
_UNITS = (None, "mi", "kft", "km", "m", "ft", "in", "cm", "mm")
_DEVICES = {"relay": "breaker", "recloser": "recloser", "fuse": "fuse", "swtcontrol": "switch"}
# A line's faultrate, pctperm and repair where nobody set them. A saved circuit spells them out.
_DEFAULT_RATE, _DEFAULT_REPAIR_H = (0.1, 20), 3
_DEFAULT_TRANSFORMER_RATE = 0.007
_HIGH_VOLTAGE_KV = 40
_LONGEST_SWITCH_KM = 0.05


def read_opendss(source: Source, request: ImportRequest) -> Circuit:
    """Compile the master script, and return its circuit."""
    script = copy_master(source, request.master)
    compiled = compile_script(script, source.shown(script.paths[0]))
    circuit = Circuit(supplies=[_bus(v["bus1"]) for v in compiled["vsource"] if v["enabled"]])
    branch_of = {}
    for element in compiled["branches"]:
        if branches := _branches(element, request.length_unit or "km"):
            branch_of[f"{element['kind']}.{element['name']}".lower()] = branches[0]
            circuit.branches += branches
            _note_doubts(circuit, element, branches[0])
    _add_devices(compiled, branch_of)
    _add_loads(circuit, compiled["loads"])
    _start_at_meters(circuit, compiled, branch_of)
    if not circuit.heads and not request.heads:
        _start_at_substation(circuit, compiled, branch_of)
    add_places(circuit, script, source)
    _note_lengths(circuit, compiled, request)
    _note_rates(circuit, compiled)
    _note_assumptions(circuit, script)
    return circuit


def _bus(name: str) -> str:
    """Drop the phases: Bus.1.2 is the bus `bus`."""
    return name.partition(".")[0].lower()


def _branches(element: Element, unit_by_default: str) -> list[Branch]:
    """Return an element's branch, and one more for a third winding. A shunt has none."""
    name, is_open = element["name"].lower(), element["is_open"]
    buses = [_bus(bus) for bus in element["buses"]]
    if element["kind"] == "line":
        line = Branch(name, "line", buses[0], buses[1], is_open=is_open)
        length = element["length"]
        if element["is_switch"]:
            line.kind, line.device = "device", "switch"
            return [line]
        line.length_km = max(length, 0) * KM_PER_UNIT[_UNITS[element["unit"]] or unit_by_default]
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
    rate, permanent_percent, repair_h = element["rates"]
    is_line = element["kind"] == "line"
    if (rate, permanent_percent) == _DEFAULT_RATE if is_line else not permanent_percent:
        return Rates(None, repair_h if repair_h and repair_h != _DEFAULT_REPAIR_H else None)
    faults = rate * quantity
    permanent = faults * permanent_percent / 100
    return Rates(permanent, repair_h or None, faults - permanent if faults > permanent else None)


def _note_doubts(circuit: Circuit, element: Element, branch: Branch) -> None:
    if element["is_partly_open"] and not branch.is_open:
        message = Message("It is open on only some of its phases, and is taken as closed.")
        circuit.faults.append(Fault("partly_open", branch.id, message, branch.node_a))
    if element.get("length", 0) < 0:
        message = Message("It has no usable length, and is taken as 0 km.")
        circuit.faults.append(Fault("no_length", branch.id, message, branch.node_a))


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
                branch.guards += (Guard(control["Name"].lower(), device),)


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
        if (branch := branch_of.get(f"{element['kind']}.{element['name']}".lower()))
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


def _note_lengths(circuit: Circuit, compiled: dict[str, Any], request: ImportRequest) -> None:
    lines = [e for e in compiled["branches"] if e["kind"] == "line" and not e["is_switch"]]
    if unitless := [line for line in lines if not line["unit"]]:
        message = Message(
            "{count:,} {count:line has|lines have} a length with no unit: {names}. Their sum, "
            "{length:,.3f}, is taken as {unit}. If that is wrong, give --length-unit. In "
            "OpenDSS, r1= or like= after units= clears the unit.",
            count=len(unitless),
            names=few([line["name"].lower() for line in unitless]),
            length=sum(line["length"] for line in unitless),
            unit=request.length_unit or "km",
        )
        (circuit.assume if request.length_unit else circuit.warn)("import_length_unit", message)
    if long := [e["name"].lower() for e in compiled["branches"] if _is_long_switch(e)]:
        message = Message(
            "These are switches, so their lengths count nowhere and they never fail: {names}.",
            names=few(long),
        )
        circuit.warn("import_switch_lengths", message)
    if not any(branch.equipment_class == "underground_cable" for branch in circuit.branches):
        message = Message("No line has an underground LineType, so all are taken as overhead.")
        circuit.assume("import_line_class", message)


def _is_long_switch(element: Element) -> bool:
    unit = element.get("is_switch") and _UNITS[element["unit"]]
    return bool(unit and element["length"] * KM_PER_UNIT[unit] > _LONGEST_SWITCH_KM)


def _note_rates(circuit: Circuit, compiled: dict[str, Any]) -> None:
    """Say which of the script's rates are used, and which are not."""
    if rated := [b.id for b in circuit.branches if b.rates.failures_per_year is not None]:
        message = Message(
            "The script's own rates are used for {names}. As in OpenDSS, a line's faultrate is per "
            "unit of its length as written, and pctperm of it, by default 20%, is permanent. Those "
            "of low voltage are left out.",
            names=few(rated),
        )
        circuit.warn("import_file_rates", message)
    codes = [code for code in compiled["linecode"] if code.get("faultrate", 0.1) != 0.1]
    if codes:
        message = Message(
            "OpenDSS does not pass a LineCode's rates on to its lines, so those of {names} are not "
            "used. Set them on the lines.",
            names=few([code["Name"] for code in codes]),
        )
        circuit.warn("import_file_rates", message)
    if idle := [
        element["name"].lower()
        for element in compiled["branches"]
        if "kvs" in element and element["rates"][0] != _DEFAULT_TRANSFORMER_RATE
        if not element["rates"][1]
    ]:
        message = Message(
            "These transformers have a faultrate but no pctperm, so in OpenDSS they never fail: "
            "{names}. Their rate is not used. To use it, set pctperm=100.",
            names=few(idle),
        )
        circuit.warn("import_file_rates", message)


def _note_assumptions(circuit: Circuit, script: Script) -> None:
    switches = [branch for branch in circuit.branches if branch.device and not branch.is_open]
    if posing := [switch.id for switch in switches if switch.node_b.endswith("_open")]:
        message = Message(
            "These lead to a bus named _OPEN, but are closed, and so are no ties: {names}.",
            names=few(posing),
        )
        circuit.warn("import_ties", message)
    if script.missed:
        message = Message(
            "These commands were not run, so the circuit is as it was before them: {names}.",
            names=list(dict.fromkeys(script.missed)),
        )
        circuit.warn("import_commands", message)
    message = Message(
        "Compiled {file}, without solving it and without its commands that write files. Each "
        "load's kW is taken as its average demand, and a load with no NumCust as one customer.",
        file=script.paths[0].name,
    )
    circuit.assume("import_demand", message)
