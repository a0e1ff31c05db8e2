"""Says what of an OpenDSS script is assumed, and what it sets that is not used."""

from typing import Any

from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import Circuit
from outagestats.prediction.importers.opendss.script import Script
from outagestats.prediction.importers.opendss.worker import Element
from outagestats.prediction.importers.request import KM_PER_UNIT, ImportRequest

_DEFAULT_TRANSFORMER_RATE = 0.007
_LONGEST_SWITCH_KM = 0.05


def add_notes(
    circuit: Circuit, compiled: dict[str, Any], script: Script, request: ImportRequest
) -> None:
    """Add the warnings and the assumptions of a compiled script to its circuit."""
    _note_lengths(circuit, compiled, request)
    _note_rates(circuit, compiled)
    _note_assumptions(circuit, script)


def _note_lengths(circuit: Circuit, compiled: dict[str, Any], request: ImportRequest) -> None:
    lines = [e for e in compiled["branches"] if e["kind"] == "line" and not e["is_switch"]]
    if unitless := [line for line in lines if not line["unit"]]:
        message = Message(
            "{count:,} {count:line has|lines have} a length with no unit: {names}. Their sum, "
            "{length:,.3f}, is taken as {unit}. If that is wrong, give --length-unit. In "
            "OpenDSS, r1= or like= after units= clears the unit.",
            count=len(unitless),
            names=few([line["name"] for line in unitless]),
            length=sum(line["length"] for line in unitless),
            unit=request.length_unit or "km",
        )
        (circuit.assume if request.length_unit else circuit.warn)("import_length_unit", message)
    if long := [e["name"] for e in compiled["branches"] if _is_long_switch(e)]:
        message = Message(
            "These are switches, so their lengths count nowhere and they never fail: {names}.",
            names=few(long),
        )
        circuit.warn("import_switch_lengths", message)
    if not any(branch.equipment_class == "underground_cable" for branch in circuit.branches):
        message = Message("No line has an underground LineType, so all are taken as overhead.")
        circuit.assume("import_line_class", message)


def _is_long_switch(element: Element) -> bool:
    unit = element.get("is_switch") and element["unit"]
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
        element["name"]
        for element in compiled["branches"]
        if "kvs" in element and element["faultrate"] != _DEFAULT_TRANSFORMER_RATE
        if not element["pctperm"]
    ]:
        message = Message(
            "These transformers have a faultrate but no pctperm, so in OpenDSS they never fail: "
            "{names}. Their rate is not used. To use it, set pctperm=100.",
            names=few(idle),
        )
        circuit.warn("import_file_rates", message)


def _note_assumptions(circuit: Circuit, script: Script) -> None:
    switches = [branch for branch in circuit.branches if branch.device and not branch.is_open]
    if marked_open := [switch.id for switch in switches if switch.node_b.endswith("_open")]:
        message = Message(
            "These lead to a bus named _OPEN, but are closed, and so are no ties: {names}.",
            names=few(marked_open),
        )
        circuit.warn("import_ties", message)
    if script.skipped:
        message = Message(
            "These commands were not run, so the circuit is as it was before them: {names}.",
            names=list(dict.fromkeys(script.skipped)),
        )
        circuit.warn("import_commands", message)
    message = Message(
        "Compiled {file}, without solving it and without its commands that write files. Each "
        "load's kW is taken as its average demand, and a load with no NumCust as one customer.",
        file=script.paths[0].name,
    )
    circuit.assume("import_demand", message)
