"""Makes the register's rows, with a remark on each that needs a look."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

import pandas as pd

from outagestats.ingest.names import split_aliases
from outagestats.language import is_missing, say, term, terms, written
from outagestats.registering.feeder_list import FeederList
from outagestats.registering.pairing import Pair

Row = dict[Any, Any]

_FROM_LOGS = ("substation", "feeder_class", "installed_kva", "customers")
_MONTHS_UNTIL_DOUBTED = 12


def rows_from_logs(logged: pd.DataFrame) -> pd.DataFrame:
    """Return a row for each feeder that the logs or the inventory name."""
    feeders = logged.to_dict("records")
    last_month = max((month for row in feeders for month in row["months"]), default=None)
    return _as_table(row | {"remark": _remark_if_silent(row, last_month)} for row in feeders)


def rows_from_list(listed: FeederList, logged: pd.DataFrame, pairs: list[Pair]) -> pd.DataFrame:
    """Return the list's rows with their aliases, and then the feeders that only the logs have.

    A feeder that is only proposed gets no row: with one, the form would have it twice, and the
    network's total its kVA twice.
    """
    rows: list[Row] = listed.rows.to_dict("records")
    first_rows = {row["feeder"]: row for row in reversed(rows)}
    in_logs: dict[str, Row] = {row["feeder"]: row for row in logged.to_dict("records")}
    given = listed.rows.groupby("feeder").count() > 0
    for pair in pairs:
        if pair.listed and pair.match != "proposed":
            row, own = first_rows[pair.listed], in_logs[pair.logged]
            row |= {name: own[name] for name in _FROM_LOGS if not given.at[pair.listed, name]}
            if pair.match == "equal":
                row["aliases"] = joined_aliases(row["aliases"], pair.logged)

    for name in {pair.listed for pair in pairs if pair.match == "proposed" and pair.listed}:
        candidates = [in_logs[p.logged] for p in pairs if p[1:] == (name, "proposed")]
        first_rows[name] |= {
            "proposed_alias": joined_aliases(None, *(own["feeder"] for own in candidates)),
            "remark": _remark_on_proposal(candidates),
        }

    substations = _listed_substations(pairs, in_logs, first_rows)
    remark = say("In the logs, but not in {file}.", file=listed.file)
    for own in (in_logs[pair.logged] for pair in pairs if pair.match == "none"):
        substation = substations.get(own["substation"], own["substation"])
        rows.append(own | {"substation": substation, "remark": remark})
    return _as_table(rows)


def with_proposals_confirmed(rows: pd.DataFrame, pairs: list[Pair]) -> pd.DataFrame:
    """Return the rows as if each proposal were right. Of several, any gives the same total."""
    rows = rows.copy()
    chosen = {pair.logged: pair.listed for pair in pairs if pair.match == "proposed"}
    for logged, listed in chosen.items():
        at = rows.index[rows["feeder"] == listed][0]
        rows.loc[at, "aliases"] = joined_aliases(rows.at[at, "aliases"], logged)
    return rows


def joined_aliases(cell: Any, *added: str) -> str:
    """Add names to a cell of aliases. A bar keeps a comma in a name from parting it."""
    aliases = [*([] if is_missing(cell) else split_aliases(cell)), *added]
    return " | ".join(aliases) + " |" * (len(aliases) == 1 and "," in aliases[0])


def _remark_on_proposal(candidates: list[Row]) -> str:
    evidence = [
        say(
            "In the logs, {name} has {kva} kVA, and its substation is {substation}.",
            name=own["feeder"],
            kva=written(own["installed_kva"], ",.1f"),
            substation=written(own["substation"]),
        )
        for own in candidates
    ]
    how = say(
        "If it is this feeder, copy its name to the column '{aliases}'. If not, give it a row.",
        aliases=term("register_heading", "aliases"),
    )
    return " ".join([*evidence, how])


def _remark_if_silent(row: Row, last_month: Any) -> str | None:
    """Point out a feeder that may have been retired or renamed, as its kVA would count for ever."""
    if not len(row["months"]):
        return say("In the inventory, but in no log.")
    last = pd.Timestamp(row["months"][-1])
    if last + pd.DateOffset(months=_MONTHS_UNTIL_DOUBTED) > pd.Timestamp(last_month):
        return None
    return say("Last logged in {month:month}. Is it still in service?", month=last)


def _listed_substations(
    pairs: list[Pair], in_logs: Mapping[str, Row], listed: Mapping[str, Row]
) -> dict[str, str]:
    """Return the list's name for each substation of the logs: the one that most pairs agree on."""
    votes: dict[str, Counter[str]] = defaultdict(Counter)
    for pair in pairs:
        if pair.listed and pair.match != "proposed":
            ours, theirs = in_logs[pair.logged]["substation"], listed[pair.listed]["substation"]
            if not is_missing(ours) and not is_missing(theirs):
                votes[ours][theirs] += 1
    return {
        ours: theirs
        for ours, counts in votes.items()
        for theirs, count in counts.items()
        if 2 * count > counts.total()
    }


def _as_table(rows: Iterable[Row]) -> pd.DataFrame:
    table = pd.DataFrame(list(rows)).reindex(columns=list(terms("register_heading")))
    numbers = dict.fromkeys(("installed_kva", "customers", "length_km", "average_kw"), "float64")
    types = dict.fromkeys(table.columns, "str") | numbers | {"valid_from": "datetime64[us]"}
    return table.astype(types)
