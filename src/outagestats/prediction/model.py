"""Reads the files of a network model and fills its rates, for `predict`, `plan` and the run."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.names import Names
from outagestats.ingest.reference import Reference
from outagestats.ingest.side_tables import SideTable
from outagestats.language import Assumption, Message, joined, listed, place
from outagestats.network.model import Network, connect
from outagestats.network.plausibility import implausible_inputs
from outagestats.network.rates import fill_rates, find_missing_rates
from outagestats.network.structure import Problem, find_problems
from outagestats.network.warnings import find_warnings
from outagestats.prediction.import_faults import incomplete_import
from outagestats.prediction.tables import inspect_network_tables
from outagestats.settings import Settings
from outagestats.warehouse.feeder_names import read_feeder_names

if TYPE_CHECKING:
    from outagestats.warehouse.reader import Reader

_PROBLEMS_LISTED = 200


@dataclass(frozen=True)
class LogStatistics:
    """What a warehouse's log supplies to a model.

    Attributes:
        feeders: The names that the log uses, and their other spellings.
        rates: The feeders' rows of marts.failure_rates.
        observed: marts.observed_by_class.
        momentary_minutes: The threshold of the rule set in the month of the run.
    """

    feeders: Names
    rates: pd.DataFrame
    observed: pd.DataFrame
    momentary_minutes: float

    @classmethod
    def read(cls, warehouse: "Reader") -> "LogStatistics":
        """Read them from a warehouse whose rates are built."""
        names = read_feeder_names(warehouse)
        rates = warehouse.table("marts.failure_rates", "scope = 'feeder'")
        threshold_s = warehouse.value(
            "select sustained_over_s from core.parameters "
            "inner join core.months on month = run_month inner join core.rule_sets using (rule_set)"
        )
        observed = warehouse.table("marts.observed_by_class")
        return cls(names, rates.rename(columns={"scope_id": "feeder"}), observed, threshold_s / 60)


def read_model(
    folder: Path, settings: Settings, reference: Reference, log_statistics: LogStatistics | None
) -> tuple[dict[str, Network], list[Assumption]]:
    """Read a model. A broken one is refused, with the problems of all its files at once.

    Returns the network with every rate filled, by scenario, and what was assumed. The scenarios are
    `expected` and, with a log, `conservative`.
    """
    if not folder.is_dir():
        remedy = Message("Give the folder that holds sections.csv and loads.csv.")
        raise OutagestatsError(folder, Message("is not a folder."), remedy)
    feeders = log_statistics.feeders if log_statistics else None
    tables = inspect_network_tables(folder, settings.layouts, reference.vocabulary, feeders)
    network = connect(tables["sections"].rows, tables["loads"].rows, tables["ties"].rows)

    if log_statistics:
        rates, scenarios = log_statistics.rates, {}
        for scenario in ("expected", "conservative"):
            logged = rates.assign(rate=rates[f"rate_{scenario}"])
            scenarios[scenario] = fill_rates(network, logged, reference.typical_rates)
    else:
        scenarios = {"expected": fill_rates(network, None, reference.typical_rates)}
    _refuse_if_broken(folder, tables, expected := scenarios["expected"])

    notes = [note for table in tables.values() for note in table.notes]
    return scenarios, [
        *notes,
        *incomplete_import(folder),
        *find_warnings(expected),
        *implausible_inputs(expected, reference.typical_rates),
    ]


def _refuse_if_broken(folder: Path, tables: dict[str, SideTable], network: Network) -> None:
    problems = [Problem(name, *bad) for name, table in tables.items() for bad in table.problems]
    problems += find_problems(network)
    # A rate that could not be read is not also missing.
    bad_rows = {row for row, _ in tables["sections"].problems}
    problems += [problem for problem in find_missing_rates(network) if problem.row not in bad_rows]
    if problems:
        problems.sort(key=lambda problem: (list(tables).index(problem.table), problem.row))
        lines = [
            joined([place(tables[name].place, row=row), text], ": ") for name, row, text in problems
        ]
        shown = listed(lines, _PROBLEMS_LISTED)
        cause = Message("is a broken network model:{problems}", problems=shown)
        remedy = Message("Correct those rows, and try again. docs/network.md describes the tables.")
        raise OutagestatsError(folder, cause, remedy)
