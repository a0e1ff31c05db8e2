"""Makes a circuit of CYME's sections. One section may hold a line, devices and a transformer."""

from collections import defaultdict

from outagestats.common.errors import OutagestatsError
from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import (
    LOW_VOLTAGE_KV,
    PARTLY_OPEN,
    AttachedDevice,
    Branch,
    Circuit,
    Fault,
    Head,
)
from outagestats.prediction.importers.cyme.blocks import Blocks, Row, read_blocks
from outagestats.prediction.importers.cyme.equipment import Equipment, rates_of
from outagestats.prediction.importers.cyme.loads import add_loads
from outagestats.prediction.importers.request import KM_PER_UNIT
from outagestats.prediction.importers.sources import Source

_DEVICES = {
    **{"BREAKER": "breaker", "RECLOSER": "recloser", "FUSE": "fuse"},
    **dict.fromkeys(("SWITCH", "SECTIONALIZER", "NETWORKPROTECTOR"), "switch"),
}
_SETTING = " SETTING"
_FEET_PER_MILE = 5280


def read_cyme(source: Source) -> Circuit:
    """Read the network, the equipment and the loads of one export."""
    blocks = read_blocks(source)
    _refuse_if_incomplete(source, blocks)
    circuit = Circuit(heads=_heads(blocks))
    for row in blocks["NODE"]:
        x, y = (row.number(f"Coord{axis}") or row.number(f"Coord{axis}1") for axis in "XY")
        if x is not None or y is not None:
            circuit.places[row.required("NodeID")] = x or 0, y or 0
    sections = _sections(blocks)
    reader = _SectionReader(circuit, Equipment(blocks))
    settings = _settings_by_section(blocks, sections)
    for name, section in sections.items():
        reader.add(section, settings[name])
    add_loads(circuit, blocks["CUSTOMER LOADS"], sections)
    _note_assumptions(circuit, blocks)
    return circuit


def _refuse_if_incomplete(source: Source, blocks: Blocks) -> None:
    remedy = Message("Export the network, the equipment and the loads from CYME, into one folder.")
    needed = ["SECTION", *(["TRANSFORMER"] if blocks.get("TRANSFORMER SETTING") else [])]
    lacking = [name for name in needed if not blocks.get(name)]
    lacking += ["HEADNODES"] * (not _heads(blocks))
    lacking += ["CUSTOMER LOADS"] * ("CUSTOMER LOADS" not in blocks)
    if lacking:
        cause = Message("lacks the block [{block}].", block=lacking[0])
        raise OutagestatsError(source.given, cause, remedy)


def _heads(blocks: Blocks) -> list[Head]:
    rows = blocks.get("HEADNODES") or blocks.get("SOURCE") or []
    return [Head(row.required("NetworkID"), row.required("NodeID")) for row in rows]


def _sections(blocks: Blocks) -> dict[str, Row]:
    sections: dict[str, Row] = {}
    for row in blocks["SECTION"]:
        if (first := sections.setdefault(row.required("SectionID"), row)) is not row:
            raise row.refusal(Message("repeats the section of line {line}.", line=first.line))
    return sections


def _settings_by_section(
    blocks: Blocks, sections: dict[str, Row]
) -> defaultdict[str, list[tuple[str, Row]]]:
    settings = defaultdict(list)
    for block, rows in blocks.items():
        for row in rows if block.endswith(_SETTING) else ():
            if (name := row.text("SectionID")) and name not in sections:
                cause = Message("names a section that [SECTION] lacks: {name}.", name=name)
                raise row.refusal(cause)
            settings[name].append((block.removesuffix(_SETTING), row))
    return settings


class _SectionReader:
    """Adds each section to the circuit, as a chain of branches."""

    def __init__(self, circuit: Circuit, equipment: Equipment) -> None:
        self._circuit, self._equipment = circuit, equipment

    def add(self, section: Row, settings: list[tuple[str, Row]]) -> None:
        """Add a section with what stands on it. What is in its middle acts at its source end."""
        name, start, end = map(section.required, ("SectionID", "FromNodeID", "ToNodeID"))
        lines: list[Branch] = []
        before: list[Branch] = []
        after: list[Branch] = []
        for block, row in sorted(settings, key=lambda setting: setting[0] not in _DEVICES):
            if "length" in row.cells or ("LINE" in block and "linecableid" in row.cells):
                lines.append(self._with_status(self._line(name, block, row), row, start))
            elif block in _DEVICES:
                device = self._with_status(self._device(section, block, row), row, start)
                (after if row.text("Location") == "L" else before).append(device)
            elif block == "TRANSFORMER":
                (before if row.text("Location") == "S" else after).append(
                    self._with_status(self._transformer(row), row, start)
                )
        if lines and all(b.device and not b.is_open and not any(b.rates) for b in before):
            # A section may be written backwards, so only tracing tells which end is the source's.
            lines[0].attached_devices = tuple(
                AttachedDevice(branch.id, branch.device or "") for branch in before
            )
            before = []
        chain = [*before, *lines, *after] or [Branch(name, "link", "", "")]
        nodes = [start, *(f"{name}~{number}" for number in range(1, len(chain))), end]
        for branch, node_a, node_b in zip(chain, nodes, nodes[1:], strict=False):
            branch.node_a, branch.node_b, branch.feeder = node_a, node_b, section.network
            self._circuit.branches.append(branch)

    def _with_status(self, branch: Branch, row: Row, node: str) -> Branch:
        """Apply ConnectionStatus. No sample has any but 0, so each reading is listed."""
        if (status := row.text("ConnectionStatus")) in ("", "0"):
            return branch
        if status == "2" and branch.device:
            branch.kind, branch.device, branch.is_open = "link", None, False
            message = Message("Its ConnectionStatus is 2, which is taken to mean bypassed.")
        else:
            branch.is_open, branch.may_close = True, False
            message = Message(
                "Its ConnectionStatus is {status}, which is taken to mean disconnected.",
                status=status,
            )
        self._circuit.faults.append(Fault("disabled", branch.id, message, node))
        return branch

    def _line(self, name: str, block: str, row: Row) -> Branch:
        row.required("Length")
        length, is_cable = row.size("Length") or 0, "UNDERGROUND" in block or "CABLE" in block
        rated_length = length / (_FEET_PER_MILE if row.is_imperial else 1000)
        return Branch(
            name,
            "line",
            "",
            "",
            length * KM_PER_UNIT["ft" if row.is_imperial else "m"],
            "underground_cable" if is_cable else "overhead_line",
            rates=self._equipment.line_rates(row, rated_length, is_cable=is_cable),
        )

    def _device(self, section: Row, block: str, row: Row) -> Branch:
        name = row.text("DeviceNumber") or row.text("SectionID")
        closed = row.required("ClosedPhase").upper()
        is_open = closed in ("NONE", "0")
        if not is_open and closed.isalpha() and set(section.text("Phase")) - set(closed):
            node = section.text("FromNodeID")
            self._circuit.faults.append(Fault("partly_open", name, PARTLY_OPEN, node))
        rates = rates_of(self._equipment.find(block, row.text("EqID")))
        return Branch(name, "device", "", "", device=_DEVICES[block], is_open=is_open, rates=rates)

    def _transformer(self, row: Row) -> Branch:
        name = row.text("DeviceNumber") or row.text("SectionID")
        if not (kind := self._equipment.find("TRANSFORMER", row.text("EqID"))):
            cause = Message("names a type that [TRANSFORMER] lacks: {name}.", name=row.text("EqID"))
            raise row.refusal(cause)
        if (
            min(kind.size("KVLLprim") or LOW_VOLTAGE_KV, kind.size("KVLLsec") or 0)
            >= LOW_VOLTAGE_KV
        ):
            return Branch(name, "link", "", "")
        return Branch(name, "transformer", "", "", kva=kind.size("KVA"), rates=rates_of(kind))


def _note_assumptions(circuit: Circuit, blocks: Blocks) -> None:
    if any(row.is_imperial for row in blocks["SECTION"]):
        message = Message("The file says [IMPERIAL], so its lengths are taken as feet.")
        circuit.warn("import_length_unit", message)
    if rated := [branch.id for branch in circuit.branches if branch.rates.failures_per_year]:
        message = Message(
            "The equipment's own rates are used for {names}. The file states no unit: they are "
            "taken as failures a year, for each km of line (each mile, under [IMPERIAL]), and "
            "repair times as hours. Switching times and chances of sticking are not read.",
            names=few(rated),
        )
        circuit.warn("import_file_rates", message)
    if unread := [name for name, rows in blocks.items() if rows and _is_unread_transformer(name)]:
        message = Message(
            "These are taken as plain connections, with no kVA: {names}.", names=few(unread)
        )
        circuit.warn("import_unread", message)
    if blocks["SECTIONALIZER SETTING"] or blocks["NETWORKPROTECTOR SETTING"]:
        message = Message("Sectionalisers and network protectors are taken as switches.")
        circuit.assume("import_devices", message)
    circuit.assume("import_demand", Message("Each load's kW is taken as its average demand."))


def _is_unread_transformer(block: str) -> bool:
    return "TRANSFORMER" in block and block.endswith(_SETTING) and block != "TRANSFORMER SETTING"
