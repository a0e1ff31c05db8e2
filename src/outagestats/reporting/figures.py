"""The figures of one month's reports, read from the warehouse once for all of them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from outagestats.compliance.limits import exceeds
from outagestats.language import is_missing
from outagestats.reporting.edition import Edition
from outagestats.reporting.file_names import ReportNames, report_names
from outagestats.reporting.wording import Row, shown_verdict
from outagestats.settings import Reports
from outagestats.warehouse import catalogue
from outagestats.warehouse.reader import Reader, read_sql

JUDGED_PERIODS = ("year_to_date", "rolling_year", "predicted_year")
INDEX_FORMATS = {
    "fmik": ".4f",
    "ttik_h": ".4f",
    "saifi": ".3f",
    "saidi_h": ".3f",
    "ens_kwh": ",.0f",
}
LEAST_CHANCE_SHOWN = 0.05

_MILDEST_FIRST = ("pass", "open", "unknown", "not_judged", "class_needed", "breach")
RUN_MONTH = "(select run_month from core.parameters)"
THIS_MONTH = f"month = {RUN_MONTH}"
UP_TO_THIS_MONTH = f"month <= {RUN_MONTH}"
ROLLING_YEAR_START = f"period_start_of({RUN_MONTH}, 'rolling_year')"
_THIS_YEAR = f"year(month) = year({RUN_MONTH})"
_THIS_YEAR_AND_LAST = f"{UP_TO_THIS_MONTH} and year(month) >= year({RUN_MONTH}) - 1"
# Its one parameter is the month.
CONSUMER_YEAR = read_sql("consumers.year_to_date")
WORST_FIRST = "gravity desc, dic_h desc nulls last, fic desc, consumer"
MOST_CONSUMERS_SHOWN, MOST_CONSUMERS_PER_FEEDER = 60, 5
_WORST_CONSUMERS = f"""
    select * exclude (name) from ({CONSUMER_YEAR})
    qualify row_number() over (order by {WORST_FIRST}) <= {MOST_CONSUMERS_SHOWN}
        or row_number() over (partition by feeder order by {WORST_FIRST})
            <= {MOST_CONSUMERS_PER_FEEDER}
    order by {WORST_FIRST}
"""
_SCOPE_TABLES = {
    "indices": ("marts.indices", THIS_MONTH),
    "verdicts": ("marts.compliance", THIS_MONTH),
    "years": ("marts.compliance", f"period = 'year_to_date' and {_THIS_YEAR_AND_LAST}"),
    "forecasts": ("marts.forecast", "limit_value is not null"),
    "path": ("marts.forecast_path", "p50 is not null"),
    "causes": ("marts.causes", f"{THIS_MONTH} and period = 'year_to_date'"),
    "rates": ("marts.failure_rates", "true"),
    "largest": ("marts.largest_interruptions", "true"),
    "form_origins": ("marts.form_origins", "true"),
    "margins": ("marts.limit_margins", "true"),
    "regulated_causes": ("marts.regulated_causes", "true"),
    "largest_events": ("marts.largest_regulated_events", "true"),
}
_IS_IN_DETAIL = "scope = 'network' or list_contains(?::varchar[], scope_id)"
# For a feeder that is not wanted in detail: the SQL condition on the rows that are still read.
# A part that is not named here is read whole.
_IN_BRIEF = {
    "years": THIS_MONTH,
    **dict.fromkeys(("path", "causes", "rates", "largest", "form_origins"), "false"),
    "largest_events": "size_rank = 1",
}


@dataclass(frozen=True)
class Scope:
    """The network or a feeder: its row of marts.form_rows, and its rows of the other marts."""

    form: Row
    indices: list[Row]
    verdicts: list[Row]
    years: list[Row]
    forecasts: list[Row]
    path: list[Row]
    causes: list[Row]
    rates: list[Row]
    largest: list[Row]
    form_origins: list[Row]
    margins: list[Row]
    regulated_causes: list[Row]
    largest_events: list[Row]

    def verdicts_in(self, period: str) -> list[Row]:
        """Return a period's verdicts on FMIK and TTIK. An unpredicted year has none."""
        return [row for row in self.verdicts if row["period"] == period]

    def year_to_date(self, metric: str) -> Row:
        """Return the verdict on one index in the year to date."""
        return next(row for row in self.verdicts_in("year_to_date") if row["metric"] == metric)

    @property
    def worst_verdict(self) -> str:
        """The worse of its two verdicts in the year to date."""
        verdicts = map(verdict_or_unknown, self.verdicts_in("year_to_date"))
        return max(verdicts, key=_MILDEST_FIRST.index)

    @property
    def severity(self) -> float:
        """A number to sort by: the verdict first, then how much of a limit is used."""
        share = max(map(share_of_limit, self.verdicts_in("year_to_date")))
        return _MILDEST_FIRST.index(self.worst_verdict) - 1 / (2 + share)

    @property
    def is_known(self) -> bool:
        """Whether FMIK or TTIK is known in any month of this year or the last."""
        return not all(is_missing(row["value"]) for row in self.years)


@dataclass(frozen=True, eq=False)
class Figures:
    """The figures that several parts of a month's reports share.

    Attributes:
        warehouse: Where a part reads a table that only it shows.
        run_id: The run that last changed a figure, so that a rerun writes the same reports.
        feeders: The worst first.
        fines: The month's rows of marts.fines, by period.
        restatements: The rows of audit.changes_since_filing that this month's reports tell of.
        filings: The month's earlier filings, the last one last.
        missing_months: The numbers of the year's earlier months that were not observed.
    """

    warehouse: Reader
    month: pd.Timestamp
    edition: Edition
    run_id: int
    parameters: "pd.Series"
    rule_set: "pd.Series"
    network: Scope
    feeders: list[Scope]
    fines: dict[str, Row]
    assumptions: pd.DataFrame
    restatements: pd.DataFrame
    filings: list[Row]
    missing_months: list[int]

    @property
    def about(self) -> Reports:
        """The [reports] settings."""
        return self.edition.about

    @property
    def names(self) -> ReportNames:
        """The file names of the month's reports."""
        return report_names(f"{self.month:%Y-%m}")

    @property
    def own_restatements(self) -> pd.DataFrame:
        """The figures of this month that are no longer as it was last filed."""
        return self.restatements[self.restatements["month"] == self.month]

    @cached_property
    def worst_consumers(self) -> list[Row]:
        """The consumers who are worst off, in all and on each feeder, without their names."""
        has_any = self.warehouse.execute("from core.consumers limit 1")
        return [*self.warehouse.records(_WORST_CONSUMERS, self.month)] if has_any else []

    @property
    def is_forecast_trusted(self) -> bool:
        """Whether the history is long enough for the forecast of the network or of any feeder."""
        scopes = (self.network, *self.feeders)
        return not all(row["is_history_short"] for scope in scopes for row in scope.forecasts)

    @property
    def months_observed(self) -> int:
        """The number of observed months in the year to date."""
        return int(self.network.verdicts_in("year_to_date")[0]["months_observed"])


def read_figures(
    warehouse: Reader, edition: Edition, in_detail: Sequence[str] | None = None
) -> Figures:
    """Read the figures of the run's month.

    A screen that draws only some feeders names them in `in_detail`, which is far quicker. The
    others then have their verdicts, but no earlier months, causes or rates.
    """
    parameters = warehouse.table("core.parameters").iloc[0]
    in_force = f"rule_set = (select rule_set from core.months where {THIS_MONTH})"
    *feeders, network = _read_scopes(warehouse, in_detail)
    fines = warehouse.rows("marts.fines", THIS_MONTH)
    observed = warehouse.execute(f"select month(month) from core.months where {_THIS_YEAR}")
    months_due = range(1, parameters["run_month"].month + 1)
    return Figures(
        warehouse=warehouse,
        month=parameters["run_month"],
        edition=edition,
        run_id=_last_change(warehouse),
        parameters=parameters,
        rule_set=warehouse.table("core.rule_sets", in_force).iloc[0],
        network=network,
        feeders=sorted(feeders, key=lambda feeder: feeder.severity, reverse=True),
        fines={row["period"]: row for row in fines},
        assumptions=warehouse.table("audit.assumptions"),
        restatements=warehouse.table("audit.changes_since_filing", UP_TO_THIS_MONTH),
        filings=[*warehouse.rows("audit.filings", THIS_MONTH)],
        missing_months=[number for number in months_due if (number,) not in observed],
    )


def feeder_risks(forecast: pd.DataFrame) -> pd.DataFrame:
    """Return the forecasts of limits that a feeder keeps but may break, the likeliest first."""
    is_over = exceeds(forecast["value_so_far"].to_numpy(), forecast["limit_value"].to_numpy())
    is_likely = forecast["breach_probability"] >= LEAST_CHANCE_SHOWN
    risks = forecast[(forecast["scope"] == "feeder") & is_likely & ~is_over]
    return risks.sort_values("breach_probability", ascending=False, kind="stable")


def verdict_or_unknown(verdict: Row) -> str:
    """Return the verdict to show. It is "unknown" or "not_judged" where "open" would mislead."""
    is_unknown = is_missing(verdict["value"]) and verdict["verdict"] == "open"
    return "unknown" if is_unknown else shown_verdict(verdict)


def share_of_limit(verdict: Row) -> float:
    """Return an index over its limit, for sorting. An unknown index gives -1."""
    return -1 if is_missing(verdict["value"]) else verdict["value"] / verdict["limit_value"]


def _read_scopes(warehouse: Reader, in_detail: Sequence[str] | None) -> list[Scope]:
    """Read the feeders, by name, and then the network."""
    rows: dict[tuple[str, str, str], list[Row]] = defaultdict(list)
    for part, (table, where) in _SCOPE_TABLES.items():
        if in_detail is not None and part in _IN_BRIEF:
            wanted = f"{where} and ({_IS_IN_DETAIL} or {_IN_BRIEF[part]})"
            found = warehouse.rows(table, wanted, list(in_detail))
        else:
            found = warehouse.rows(table, where)
        for row in found:
            rows[row["scope"], row["scope_id"], part].append(row)
    return [
        Scope(form, **{part: rows[form["scope"], form["scope_id"], part] for part in _SCOPE_TABLES})
        for form in warehouse.rows("marts.form_rows")
    ]


def _last_change(warehouse: Reader) -> int:
    """Return the number of the last run that changed a published figure."""
    archives = (name for name, table in catalogue.tables().items() if table.archive_of)
    runs = " union all ".join(f"select max(run_id), max(ended_run_id) from {a}" for a in archives)
    return max(run or 0 for pair in warehouse.execute(runs) for run in pair)
