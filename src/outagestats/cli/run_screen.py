"""The screen that a run ends with: the answer, what to do next, and what the answer rests on."""

from collections.abc import Iterator

import pandas as pd
from rich.text import Text

from outagestats.cli.changes_screen import filed_changes_lines, path_lines, warning_lines
from outagestats.cli.details_screen import detail_lines
from outagestats.cli.fitting import Table
from outagestats.cli.intake_screen import intake_lines
from outagestats.cli.next_steps import step_lines
from outagestats.cli.tables import verdict_text
from outagestats.cli.terminal import Part, always_wrapped, plain
from outagestats.common.categories import JUDGED_METRICS
from outagestats.compliance.year_state import year_state
from outagestats.language import capital, few, headings, say, term, written
from outagestats.reporting.wording import (
    fines_leave_out,
    indicators,
    limits_of,
    name_of,
    shown_verdict,
)
from outagestats.results import RunResult

_COLOURS = {"breach": "red", "pass": "green", "open": "green"}
_FEEDERS_SHOWN = 4
_GRAVEST_FIRST = ("breach", "class_needed", "not_judged")


def run_screen(result: RunResult, *, is_verbose: bool = False) -> Iterator[Part]:
    """Yield the screen of `run`, `close` and `demo`."""
    return always_wrapped(_parts(result, is_verbose))


def _parts(result: RunResult, is_verbose: bool) -> Iterator[Part]:
    yield _answer(result)
    yield _filing_state(result)
    yield from step_lines(result, is_verbose=is_verbose)
    yield ""
    yield from _verdict_lines(result)
    yield from filed_changes_lines(result, is_verbose=is_verbose)
    if is_verbose:
        yield from detail_lines(result)
    else:
        yield from warning_lines(result)
        yield from ("", next(intake_lines(result)))
    yield from path_lines(result, is_verbose=is_verbose)


def _year(rows: pd.DataFrame) -> pd.DataFrame:
    return rows[rows["period"] == "year_to_date"]


def _answer(result: RunResult) -> Text:
    """Say whether the limits are kept this year."""
    fines, verdicts = _year(result.fines).iloc[0], _year(result.compliance)
    network = verdicts[verdicts["scope"] == "network"]
    observed = network["months_observed"].iloc[0]
    state = year_state(
        indicators_in_breach=indicators(fines, "in_breach"),
        indicators_not_judged=indicators(fines, "not_judged"),
        months_observed=observed,
        months_due=result.month.month,
    )
    if state == "breach":
        is_network_over = bool((network["verdict"] == "breach").any())
        answer = _who_is_in_breach(is_network_over, fines["feeders_in_breach"])
        if indicators(fines, "in_breach") > fines["indicators_in_breach"]:
            answer = _with_consumers(answer if fines["indicators_in_breach"] else None, fines)
    elif state == "months_missing":
        answer = say(
            "no verdict, as {count} {count:month|months} of the year {count:has|have} no log",
            count=result.month.month - observed,
        )
    elif state == "not_judged":
        answer = say(
            "no verdict, as {count:,} {count:indicator is|indicators are} not judged",
            count=indicators(fines, "not_judged"),
        )
    elif state == "pass":
        answer = say("the network and every feeder kept the year's limits")
    else:
        answer = say("no yearly limit is broken so far")
    colour = _COLOURS.get(state, "yellow")
    return plain(f"{capital(written(result.month, 'month'))}: {answer}.", f"bold {colour}")


def _who_is_in_breach(is_network_over: bool, feeders: int) -> str:
    if not is_network_over:
        return say("{count:,} {count:feeder is|feeders are} in breach this year", count=feeders)
    if feeders:
        return say(
            "the network and {count:,} {count:feeder|feeders} are in breach this year",
            count=feeders,
        )
    return say("the network is in breach this year")


def _with_consumers(others: str | None, fines: pd.Series) -> str:
    count = int(fines["consumers_in_breach"])
    if others:
        return say(
            "{others}, and {count:,} {count:consumer|consumers} too", others=others, count=count
        )
    return say("{count:,} {count:consumer is|consumers are} in breach this year", count=count)


def _filing_state(result: RunResult) -> Text:
    if result.filings.empty:
        return plain(say("Draft: this month has not been filed."))
    number = result.filings["filing"].max()
    if result.filed_dir:
        return plain(say("Filed now, as filing {number}.", number=number))
    if not number:
        return plain(say("An earlier release reported this month, so it counts as filed."))
    if (result.changes_since_filing["month"] == pd.Timestamp(result.month)).any():
        return plain(say("Filed, but changed since filing {number}.", number=number), "yellow")
    return plain(say("Filed, and unchanged since filing {number}.", number=number))


def _verdict_lines(result: RunResult) -> Iterator[Part]:
    """Yield the year to date of the network, and of the feeders that are worst off."""
    verdicts = _year(result.compliance).to_dict("records")
    by_feeder = {row["scope_id"] for row in verdicts if row["scope"] == "feeder"}
    doubtful = [
        row["scope_id"]
        for verdict in _GRAVEST_FIRST
        for row in verdicts
        if row["scope"] == "feeder" and shown_verdict(row) == verdict
    ]
    # The result's order, the worst first; but what has happened comes before what may.
    ranked = dict.fromkeys([*result.feeders_at_risk, *doubtful])
    feeders = sorted(by_feeder.intersection(ranked), key=list(ranked).index)
    feeders.sort(key=lambda feeder: feeder not in doubtful)
    shown, rest = feeders[:_FEEDERS_SHOWN], feeders[_FEEDERS_SHOWN:]
    grid = Table(headings("year_to_date", "fmik", "limit", "ttik_h", "limit"))
    for scope in [("network", "network"), *(("feeder", feeder) for feeder in shown)]:
        own = {row["metric"]: row for row in verdicts if (row["scope"], row["scope_id"]) == scope}
        cells: list[str | Text] = [name_of(own["fmik"])]
        for row in (own[metric] for metric in JUDGED_METRICS):
            figure = verdict_text(row["value"], row["limit_value"], shown_verdict(row), decimals=2)
            cells += [figure, limits_of([row["limit_value"]])]
        grid.add_row(*cells)
    yield grid
    # With a short history, the PDF calls no feeder at risk on a prediction alone.
    if rest and result.forecast["is_history_short"].all():
        rest = [feeder for feeder in rest if feeder in doubtful]
    if rest:
        yield say(
            "{count:,} more over, near or heading for a limit: {names}",
            count=len(rest),
            names=few(rest),
        )
    elif not feeders:
        yield say("No feeder is known to be over or near a limit.")
    yield plain(_totals(result), "bold")
    fines = _year(result.fines).iloc[0]
    if pd.notna(usd := fines["consumer_fine_usd"]):
        yield say("Of that, USD {fine:,.0f} is for consumers.", fine=usd)
    if pd.notna(fines["total_fine_usd"]) and (sentence := fines_leave_out(fines)):
        yield sentence


def _totals(result: RunResult) -> str:
    year = _year(result.fines).iloc[0]
    not_judged = indicators(year, "not_judged")
    fine = term("value", "unknown")
    if pd.notna(usd := year["total_fine_usd"]):
        fine = say("USD {fine:,.0f} (SBU {wage:g})", fine=usd, wage=result.basic_wage_usd)
        if not_judged or _year(result.compliance)["months_observed"].max() < result.month.month:
            fine = say("{amount} or more", amount=fine)
    return say(
        "Indicators in breach: {count:,}{not_judged}. Estimated fines: {fine}.",
        count=indicators(year, "in_breach"),
        not_judged=say(" ({count:,} not judged)", count=not_judged) if not_judged else "",
        fine=fine,
    )
