"""Reads CYME's loads, which have a row for each phase and customer."""

from collections import defaultdict

from outagestats.language import Message, few
from outagestats.prediction.importers.circuit import Amounts, Circuit, Consumer, Load
from outagestats.prediction.importers.cyme.blocks import Row


def add_loads(circuit: Circuit, rows: list[Row], sections: dict[str, Row]) -> None:
    """Add a load for each DeviceNumber, at its section's ToNodeID."""
    by_load = defaultdict(list)
    for row in _of_the_last_year(circuit, _of_one_load_model(circuit, rows)):
        if row.text("ConnectionStatus") in ("", "0"):
            by_load[row.required("SectionID"), row.required("DeviceNumber")].append(row)
        else:
            sizes = (row.size(column) or 0 for column in ("ConnectedKVA", "NumberOfCustomer"))
            circuit.left_out.append(("out_of_service", Amounts(0, *sizes)))
    # CYME writes 0 for what is not known.
    counts_customers = any(row.size("NumberOfCustomer") for row in rows)
    in_amperes = []
    for (section, name), its_rows in by_load.items():
        if section not in sections:
            cause = Message("names a section that [SECTION] lacks: {name}.", name=section)
            raise its_rows[0].refusal(cause)
        load = Load(name, sections[section].required("ToNodeID"), feeder=sections[section].network)
        if counts_customers:
            load.customers = sum(row.size("NumberOfCustomer") or 0 for row in its_rows)
        load.kva = sum(row.size("ConnectedKVA") or 0 for row in its_rows) or None
        if all(row.text("ValueType") in ("0", "1", "2") for row in its_rows):
            load.average_kw = max(sum(map(_demand_kw, its_rows)), 0)
        else:
            in_amperes.append(name)
        if load.customers == 1:
            load.consumers = [Consumer(its_rows[0].text("CustomerNumber") or name, "low")]
        circuit.loads.append(load)
    if in_amperes:
        message = Message(
            "These loads are not given in kW or kVA, so ENS leaves them out: {names}.",
            names=few(in_amperes),
        )
        circuit.warn("import_load_units", message)


def _of_one_load_model(circuit: Circuit, rows: list[Row]) -> list[Row]:
    """Keep the first load model: each one lists the same customers again."""
    models = list(dict.fromkeys(row.text("LoadModelID") for row in rows))
    if models[1:]:
        message = Message(
            "The file has several load models. Only number {model} is used.", model=models[0]
        )
        circuit.warn("import_load_model", message)
    return [row for row in rows if row.text("LoadModelID") == models[0]]


def _of_the_last_year(circuit: Circuit, rows: list[Row]) -> list[Row]:
    """Keep each customer's last year, where it is listed for several."""

    def customer_of(row: Row) -> tuple[str, ...]:
        return tuple(map(row.text, ("SectionID", "DeviceNumber", "CustomerNumber")))

    last = {
        customer_of(row): row.text("Year") for row in sorted(rows, key=lambda r: r.text("Year"))
    }
    kept = [row for row in rows if row.text("Year") == last[customer_of(row)]]
    if len(kept) < len(rows):
        message = Message("Some customers are listed for several years. Only the last is used.")
        circuit.warn("import_load_model", message)
    return kept


def _demand_kw(row: Row) -> float:
    first = row.number("Value1") or 0
    # Type 1 is kVA and a power factor in percent. The others begin with kW.
    return first * abs(row.number("Value2") or 0) / 100 if row.text("ValueType") == "1" else first
