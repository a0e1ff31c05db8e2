"""Says what a new register does to the network's total, by which all its indices are divided."""

import math
from collections.abc import Iterator
from typing import Any

import pandas as pd

from outagestats.language import Assumption, Message, few, is_missing, joined
from outagestats.registering.feeder_list import FeederList

# A smaller change would be shown as 0.0%.
_LEAST_CHANGE = 0.0005
_ADD_QUIET_FEEDERS = Message(
    "Add the feeders that had no interruption, or make the register from a filed form."
)


def sum_of_kva(rows: pd.DataFrame) -> float | None:
    """Add up each feeder's latest kVA. One feeder with none makes the total unknown."""
    kva = _latest_kva(rows)
    return None if kva.isna().any() else math.fsum(kva)


def total_notes(
    rows: pd.DataFrame, listed: FeederList | None, before: pd.DataFrame, after: pd.DataFrame
) -> Iterator[Assumption]:
    """Yield what must be known of the total. `before` and `after` have it for each month."""
    last = after.iloc[-1].to_dict() if len(after) else {}
    if (kva := sum_of_kva(rows)) is None:
        yield _unknown_total(rows)
    else:
        yield from _shortfall(kva, listed, last)
    if last:
        has_proposals = bool(listed and rows["proposed_alias"].count())
        yield from _moved_indices(before, after, listed, has_proposals=has_proposals)


def _latest_kva(rows: pd.DataFrame) -> pd.Series:
    in_order = rows.sort_values("valid_from", na_position="first")
    return in_order.groupby("feeder")["installed_kva"].last()


def _unknown_total(rows: pd.DataFrame) -> Assumption:
    kva = _latest_kva(rows)
    feeders = kva.index[kva.isna()].tolist()
    message = Message(
        "Fill in the installed kVA of {feeders}. Until then the register gives no total for the "
        "network.",
        feeders=few(feeders),
    )
    return Assumption("no_feeder_kva", True, message)


def _shortfall(kva: float, listed: FeederList | None, last: dict[Any, Any]) -> Iterator[Assumption]:
    """Compare the register with a total that is stated elsewhere, a form's own first."""
    totals: list[tuple[Any, object]] = [
        *([(listed.stated_kva, listed.file)] if listed else []),
        (last.get("file_kva"), Message("the log")),
        (last.get("setting_kva"), "outagestats.toml"),
    ]
    stated = [(total, source) for total, source in totals if not is_missing(total)]
    for total, source in stated:
        if kva < total * (1 - _LEAST_CHANGE):
            short = Message(
                "The register adds up to {kva:,.0f} kVA, only {share:.1%} of the {total:,.0f} "
                "that {source} states for the network.",
                kva=kva,
                share=kva / total,
                total=total,
                source=source,
            )
            if last.get("kva_source", "register") == "register":
                effect = Message("If feeders are lacking, the network's indices will be too high.")
            else:
                effect = Message(
                    "The network keeps the log's total, but the form will lack feeders, and the "
                    "substations' indices will be too high."
                )
            remedy = Message("Add those that are lacking.") if listed else _ADD_QUIET_FEEDERS
            yield Assumption("register_short", True, joined([short, effect, remedy]))
            return
    if not stated and not listed:
        unchecked = Message(
            "The logs state no total to check the register's {kva:,.0f} kVA against. A feeder "
            "that never had an interruption is in no log, and without it the network's indices "
            "will be too high.",
            kva=kva,
        )
        yield Assumption("register_unchecked", True, joined([unchecked, _ADD_QUIET_FEEDERS]))


def _moved_indices(
    before: pd.DataFrame, after: pd.DataFrame, listed: FeederList | None, *, has_proposals: bool
) -> Iterator[Assumption]:
    months = before.merge(after, on="month", suffixes=("_before", ""))
    if moved := _moved(months, "installed_kva"):
        last = moved[-1]
        change = Message(
            "The network's FMIK and TTIK for {month:month} change by {change:+.1%}: they will be "
            "divided by {after:,.0f} kVA, from {source:@kva_source}, in place of {before:,.0f}.",
            month=last["month"],
            change=last["installed_kva_before"] / last["installed_kva"] - 1,
            after=last["installed_kva"],
            source=last["kva_source"],
            before=last["installed_kva_before"],
        )
        others = Message(
            "Those of {count:,} earlier {count:month|months} change too.", count=len(moved) - 1
        )
        dated = None
        if listed and listed.period:
            dated = Message(
                "The form is of {period}: check that its kVA held then.", period=listed.period
            )
        pending = Message("This holds once the proposals are confirmed.") if has_proposals else None
        parts = [change, pending, others if moved[1:] else None, dated]
        yield Assumption("network_kva_moves", True, joined(parts))
    if moved := _moved(months, "customers"):
        message = Message(
            "The network's SAIFI and SAIDI will be divided by {after:,.0f} customers in place of "
            "{before:,.0f}.",
            after=moved[-1]["customers"],
            before=moved[-1]["customers_before"],
        )
        yield Assumption("network_customers_move", True, message)
    elif (months["customers_before"].notna() & months["customers"].isna()).any():
        message = Message(
            "The network's SAIFI and SAIDI will no longer be known: fill in each feeder's "
            "customers."
        )
        yield Assumption("network_customers_lost", True, message)


def _moved(months: pd.DataFrame, total: str) -> list[dict[Any, Any]]:
    change = months[f"{total}_before"] / months[total] - 1
    return months[change.abs() >= _LEAST_CHANGE].to_dict("records")
