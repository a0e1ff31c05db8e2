"""The words of an import that the terminal and the workbench share."""

from outagestats.language import say, term, written
from outagestats.prediction.importers.circuit import Amounts, Fault
from outagestats.prediction.importers.command import Imported
from outagestats.prediction.importers.conversion import Conversion


def answer(imported: Imported) -> str:
    """Say in one sentence what the model holds."""
    conversion = imported.conversion
    return say(
        "Imported {sound:,} of {count:,} {count:feeder|feeders} from {format:@import_format}: "
        "{sections:,} {sections:section|sections}, {loads:,} {loads:load|loads} and {ties:,} "
        "{ties:tie|ties}.",
        sound=sum(feeder.status != "left_out" for feeder in conversion.feeders),
        count=len(conversion.feeders),
        format=imported.format,
        sections=len(conversion.sections),
        loads=len(conversion.loads),
        ties=len(conversion.ties),
    )


def notes(conversion: Conversion, *, are_warnings: bool) -> list[str]:
    """Return the warnings, or else the other assumptions."""
    every = conversion.circuit.notes
    return [note.message.translated() for note in every if note.is_warning == are_warnings]


def size_headings() -> list[str]:
    """Return the headings of `sizes`."""
    return ["km", "kVA", term("table", "customers_out")]


def sizes(amounts: Amounts) -> list[str]:
    """Write km, kVA and customers."""
    return list(map(written, amounts, (",.3f", ",.1f", ",.0f")))


def place_text(fault: Fault) -> str:
    """Write where a fault is, to about a metre, as a GIS takes it: x, y."""
    if not fault.place:
        return ""
    decimals = 5 if max(map(abs, fault.place)) <= 180 else 0
    return ", ".join(f"{value:.{decimals}f}" for value in fault.place)


def fault_line(fault: Fault) -> str:
    """Write a fault with its kind, its id and its place."""
    place = f" ({place_text(fault)})" if fault.place else ""
    return f"{term('import_fault', fault.code)}, {fault.id}{place}: {fault.message.translated()}"
