"""From the files of a network model to one that can be evaluated: for `predict` and `run` alike."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.names import Names
from outagestats.ingest.reference import Reference
from outagestats.ingest.side_tables import SideTable
from outagestats.language.legacy import list_faults
from outagestats.network.model import Network, connect
from outagestats.network.rates import fill_rates, find_gaps
from outagestats.network.structure import Fault, find_faults
from outagestats.network.warnings import Assumption, find_doubts
from outagestats.prediction.tables import inspect_network_tables
from outagestats.settings import Settings
from outagestats.warehouse.feeder_names import read_feeder_names

if TYPE_CHECKING:
    from outagestats.warehouse.reader import Reader

_FAULTS_LISTED = 200


@dataclass(frozen=True)
class History:
    """What a warehouse lends to a model.

    Attributes:
        rates: The feeders' rows of marts.failure_rates.
        observed: marts.observed_by_class.
    """

    feeders: Names
    rates: pd.DataFrame
    observed: pd.DataFrame
    momentary_minutes: float

    @classmethod
    def read(cls, warehouse: "Reader") -> "History":
        names = read_feeder_names(warehouse)
        rates = warehouse.table("marts.failure_rates", "scope = 'feeder'")
        threshold_s = warehouse.value(
            "select sustained_over_s from core.parameters "
            "inner join core.months on month = run_month inner join core.rule_sets using (rule_set)"
        )
        observed = warehouse.table("marts.observed_by_class")
        return cls(names, rates.rename(columns={"scope_id": "feeder"}), observed, threshold_s / 60)


@dataclass(frozen=True)
class Model:
    """A sound model.

    Attributes:
        scenarios: The network with every rate filled: `expected`, and with a history
            `conservative`.
    """

    scenarios: dict[str, Network]
    assumptions: list[Assumption]


def load_model(
    folder: Path, settings: Settings, reference: Reference, history: History | None
) -> Model:
    """Refuses a broken model, with the faults of all its files at once."""
    if not folder.is_dir():
        raise OutagestatsError(
            folder, "is not a folder.", "Give the folder that holds sections.csv and loads.csv."
        )
    feeders = history.feeders if history else None
    tables = inspect_network_tables(folder, settings.layouts, reference.vocabulary, feeders)
    network = connect(tables["sections"].rows, tables["loads"].rows, tables["ties"].rows)

    logged: dict[str, pd.DataFrame | None] = {"expected": None}
    if history:
        logged = {
            scenario: history.rates.assign(rate=history.rates[f"rate_{scenario}"])
            for scenario in ("expected", "conservative")
        }
    scenarios = {
        scenario: fill_rates(network, rates, reference.typical_rates)
        for scenario, rates in logged.items()
    }
    _refuse_if_broken(folder, tables, scenarios["expected"])

    notes = [note for table in tables.values() for note in table.notes]
    return Model(scenarios, [*notes, *find_doubts(scenarios["expected"])])


def _refuse_if_broken(folder: Path, tables: dict[str, SideTable], network: Network) -> None:
    faults = [Fault(name, *fault) for name, table in tables.items() for fault in table.faults]
    # A rate that could not be read is not also a gap.
    bad_rows = {row for row, _ in tables["sections"].faults}
    faults += [*find_faults(network), *(g for g in find_gaps(network) if g.row not in bad_rows)]
    if faults:
        faults.sort(key=lambda fault: (list(tables).index(fault.table), fault.row))
        lines = [f"{tables[name].place!s}, row {row}: {text!s}" for name, row, text in faults]
        raise OutagestatsError(
            folder,
            f"is a broken network model:{list_faults(lines, _FAULTS_LISTED)}",
            "Correct those rows, and try again. docs/network.md describes the tables.",
        )
