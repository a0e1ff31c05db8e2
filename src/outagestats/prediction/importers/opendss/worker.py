"""Compiles statements with the OpenDSS engine, and prints the circuit's elements as JSON.

It is run as a script in an empty folder, as the engine can crash and keeps global state. It imports
nothing of outagestats, so that it starts quickly.
"""

import json
import sys
from collections.abc import Iterator
from typing import Any

Element = dict[str, Any]

# The flags of the engine's JSON: keys in lower case, and every property, set or not.
_LOWER_CASE, _FULL = 128, 1
# By the engine's number for each.
_UNITS = (None, "mi", "kft", "km", "m", "ft", "in", "cm", "mm")
_BRANCH_CLASSES = ("line", "transformer", "autotrans", "reactor", "capacitor")
_CONTROL_CLASSES = ("fuse", "recloser", "relay", "swtcontrol", "energymeter", "vsource")


def compile_circuit(statements: list[str]) -> dict[str, Any]:
    """Return the elements by class; or the engine's first `error`, and the statement it is `at`."""
    # OpenDSSDirect.py would import pandas, which it does not need and which doubles our time.
    sys.modules["pandas"] = None  # type: ignore[assignment]
    import opendssdirect

    engine: Any = opendssdirect.dss
    for turn_off in ("AllowDOScmd", "AllowEditor", "AllowForms", "AllowChangeDir"):
        getattr(engine.Basic, turn_off)(False)
    for at, statement in enumerate(statements):
        try:
            engine.Text.Command(statement)
        except opendssdirect.DSSException as error:
            return {"error": error.args[-1], "at": at}
    if not engine.Basic.NumCircuits():
        return {"error": "Clear", "at": len(statements) - 1}
    engine.Settings.IterateDisabled(True)
    return {
        "name": engine.Circuit.Name(),
        "branches": [branch for kind in _BRANCH_CLASSES for branch in _branches(engine, kind)],
        "loads": list(_loads(engine)),
        "linecode": _as_json(engine, "linecode", _LOWER_CASE),
        **{kind: _as_json(engine, kind, _LOWER_CASE | _FULL) for kind in _CONTROL_CLASSES},
    }


def _as_json(engine: Any, kind: str, flags: int) -> Any:
    engine.Basic.SetActiveClass(kind)
    return json.loads(engine.ActiveClass.ToJSON(flags) or "[]")


def _branches(engine: Any, kind: str) -> Iterator[Element]:
    """Yield each element of a class with the properties that were set, and its state."""
    element, delivery = engine.CktElement, engine.PDElements
    for branch in _as_json(engine, kind, _LOWER_CASE):
        engine.Circuit.SetActiveElement(f"{kind}.{branch['Name']}")
        phases, buses = range(1, element.NumPhases() + 1), element.BusNames()
        opened = [
            [element.IsOpen(terminal, phase) for phase in phases]
            for terminal in range(1, len(buses) + 1)
            if element.IsOpen(terminal, 0)
        ]
        found = {
            "kind": kind,
            "name": branch["Name"].lower(),
            "full_name": f"{kind}.{branch['Name']}".lower(),
            "buses": buses,
            "is_open": not element.Enabled() or any(map(all, opened)),
            "is_partly_open": any(map(any, opened)),
            "faultrate": delivery.FaultRate(),
            "pctperm": delivery.PctPermanent(),
            "repair": branch.get("repair"),
        }
        if kind == "line":
            lines = engine.Lines
            lines.Name(branch["Name"])
            found |= {"length": lines.Length(), "unit": _UNITS[lines.Units()]}
            found |= {"is_switch": lines.IsSwitch(), "type": engine.Properties.Value("linetype")}
        elif kind in ("transformer", "autotrans"):
            found |= {name: _numbers(engine.Properties.Value(name)) for name in ("kvs", "kvas")}
        yield found


def _numbers(array: str) -> list[float]:
    return [float(text) for text in array.strip("[] ").replace(",", " ").split()]


def _loads(engine: Any) -> Iterator[Element]:
    for load in engine.Loads:
        yield {
            "name": load.Name(),
            "bus": engine.CktElement.BusNames()[0],
            "is_enabled": engine.CktElement.Enabled(),
            "customers": load.NumCust(),
            "kw": load.kW(),
            "kv": load.kV(),
            "transformer_kva": load.XfkVA(),
        }


if __name__ == "__main__":
    answer = compile_circuit(json.load(sys.stdin))
    # On a line of its own, after anything that the engine has printed.
    print("\n" + json.dumps(answer))
