"""Looks up CYME's equipment: a transformer's size, and the rates that were set on purpose."""

from outagestats.prediction.importers.circuit import Rates
from outagestats.prediction.importers.cyme.blocks import Blocks, Row

# What CYME gives its default conductor: one failure a year for each mile.
_DEFAULT_RATE = 0.621371
_LINE_TYPES = ("CABLE", "LINE", "LINE UNBALANCED")
_CONDUCTOR_COLUMNS = ("PhaseCondID", "CondID_A", "CondID_B", "CondID_C")


class Equipment:
    """The types of equipment, by block and ID."""

    def __init__(self, blocks: Blocks) -> None:
        self._types = {(name, row.text("ID")): row for name, rows in blocks.items() for row in rows}

    def find(self, block: str, name: str) -> Row | None:
        """Return the row of a type."""
        return self._types.get((block, name)) if name else None

    def line_rates(self, setting: Row, length: float, *, is_cable: bool) -> Rates:
        """Return a line's rates, from its cable or its conductor. `length` is in km or miles."""
        blocks = _LINE_TYPES[:1] if is_cable else _LINE_TYPES[1:]
        types = (self.find(block, setting.text("LineCableID")) for block in blocks)
        line_type = next(filter(None, types), setting)
        conductors = (self.find("CONDUCTOR", line_type.text(name)) for name in _CONDUCTOR_COLUMNS)
        return rates_of(line_type if is_cable else next(filter(None, conductors), None), length)


def rates_of(equipment: Row | None, quantity: float = 1) -> Rates:
    """Return the rates of a quantity of equipment. Those that are 0 or defaults are not given."""
    rate = equipment and equipment.size("FailRate")
    if not equipment or not rate or rate == _DEFAULT_RATE or equipment.text("ID") == "DEFAULT":
        return Rates()
    major_h, minor_h = (equipment.size(f"{kind}RepairTime") for kind in ("Major", "Minor"))
    repair_h = major_h or minor_h or None
    if major_h and minor_h and (percent := equipment.size("MajorFailureProportion")) is not None:
        repair_h = minor_h + (major_h - minor_h) * min(percent, 100) / 100
    temporary = (equipment.size("TmpFailRate") or 0) * quantity
    return Rates(rate * quantity, repair_h, temporary or None)
