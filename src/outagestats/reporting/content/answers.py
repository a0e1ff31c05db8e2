"""The questions that a report opens with, and their answers. They fit on one page."""

from collections.abc import Iterator
from itertools import accumulate

import pandas as pd

from outagestats.common.version import VERSION
from outagestats.language import capital, few, is_missing, say, term, written
from outagestats.reporting.content import cells
from outagestats.reporting.content.blocks import Block, Bullets, Cell, Heading, Text, table
from outagestats.reporting.content.first_warnings import warnings_on_verdicts
from outagestats.reporting.content.user_text import one_line, short_name
from outagestats.reporting.content.verdicts import VERDICTS_NOTE, forecast_table, verdicts_table
from outagestats.reporting.figures import LEAST_CHANCE_SHOWN, Figures, Scope, feeder_risks
from outagestats.reporting.wording import Row, caveat_of, consecutive_runs, without_external

_BREACHES_SHOWN = 10
_RISKS_SHOWN = 8
_LONGEST_NAME = 36
_ROOM_FOR_NAMES = 330


def title_block(figures: Figures) -> dict[str, str]:
    """Return the lines that head every report: title, distributor, month, version and run."""
    rule_set = short_name(figures.rule_set["rule_set"])
    subtitle = say("{month:month} · Rule set {rule_set}", month=figures.month, rule_set=rule_set)
    made_by = say(
        "outagestats {version} · figures of run {run}", version=VERSION, run=figures.run_id
    )
    return {
        "title": say("Quality of service: compliance report"),
        "distributor": one_line(figures.about.distributor or ""),
        "subtitle": capital(subtitle),
        "made_by": made_by,
    }


def answers(figures: Figures) -> Iterator[Block]:
    """Yield page one: the four questions, their answers, and what could change them."""
    fines = figures.fines["year_to_date"]
    yield Heading(say("Do we comply?"), 2)
    yield from _do_we_comply(figures, fines)
    yield Heading(say("Which feeders do not?"), 2)
    yield from _feeders_in_breach(figures, fines)
    yield Heading(say("What is the exposure to fines?"), 2)
    yield from _exposure(figures, fines)
    yield Heading(say("Who is at risk by December?"), 2)
    yield from _at_risk(figures)
    if warnings := warnings_on_verdicts(figures.warehouse):
        yield Heading(say("What could change these answers?"), 2)
        yield Bullets(list(map(one_line, warnings)), "reminder")
    if reminders := " ".join(_reminders(figures)):
        yield Text(reminders, "reminder")


def _do_we_comply(figures: Figures, fines: Row) -> Iterator[Block]:
    tone, answer = _overall_answer(figures, fines)
    yield Text(f"{cells.MARKS[tone]} {answer}", tone)
    yield Text(" ".join(_qualifications(figures, fines)))
    yield verdicts_table(figures.network)
    yield Text(VERDICTS_NOTE.translated(), "note")


def _overall_answer(figures: Figures, fines: Row) -> tuple[str, str]:
    """Return the verdict on the whole distributor, and the sentence that gives it."""
    year = figures.month.year
    if count := fines["indicators_in_breach"]:
        return "breach", say(
            "No: {count:,} {count:indicator is over its|indicators are over their} yearly limit "
            "in {year}.",
            count=count,
            year=year,
        )
    if figures.missing_months:
        return "unknown", say(
            "It cannot be said. There is no log of {months} of {year}, and the limits are for the "
            "whole year.",
            months=_month_ranges(figures.missing_months),
            year=year,
        )
    if fines["indicators_not_judged"]:
        return "unknown", say(
            "It cannot be said. No breach is known in {year}, but some indicators could not be "
            "judged.",
            year=year,
        )
    if figures.months_observed == 12:
        answer = say("Yes. The network and every feeder kept their limits in {year}.", year=year)
        return "pass", answer
    return "open", say("So far. No indicator is over its yearly limit in {year}.", year=year)


def _qualifications(figures: Figures, fines: Row) -> Iterator[str]:
    if count := figures.months_observed:
        yield say("{count} of the year's 12 months {count:was|were} observed.", count=count)
    if count := len(figures.missing_months):
        yield say(
            "{count} earlier {count:month has|months have} no log, so the true figures may be "
            "higher.",
            count=count,
        )
    if count := fines["indicators_not_judged"]:
        yield say(
            "{count:,} {count:indicator|indicators} could not be judged, for lack of a class, a "
            "figure or complete rows.",
            count=count,
        )
    if count := figures.fines["rolling_year"]["indicators_in_breach"]:
        yield say(
            "Over the rolling year, {count:,} {count:indicator is|indicators are} over the limit.",
            count=count,
        )


def _month_ranges(numbers: list[int]) -> str:
    """Write months as in "January to March, June"."""
    runs = ([term("month", str(n)) for n in run] for run in consecutive_runs(numbers))
    return ", ".join(say("{low} to {high}", low=r[0], high=r[-1]) if r[1:] else r[0] for r in runs)


def _feeders_in_breach(figures: Figures, fines: Row) -> Iterator[Block]:
    in_breach, undecided, not_judged = (
        [feeder for feeder in figures.feeders if feeder.worst_verdict == verdict]
        for verdict in ("breach", "class_needed", "not_judged")
    )
    if in_breach:
        count, total = fines["feeders_in_breach"], len(figures.feeders)
        titles = ["feeder", "fmik", "limit", "ttik_h", "limit", "fmik_without", "ttik_without"]
        yield Text(say("{count:,} of {total:,}, in the year to date.", count=count, total=total))
        yield table("breaches", titles, "lrrrrrr", map(_breach_row, in_breach[:_BREACHES_SHOWN]))
    elif fines["indicators_not_judged"]:
        yield Text(say("None of those that could be judged."))
    elif figures.missing_months:
        yield Text(say("None, in the months that were observed."))
    else:
        yield Text(say("None is over a yearly limit."))
    if names := _names_that_fit(in_breach[_BREACHES_SHOWN:]):
        yield Text(say("Also: {names}.", names=names))
    if names := _names_that_fit(undecided):
        sentence = say(
            "These have no class, and are in breach if theirs is the stricter one: {names}.",
            names=names,
        )
        yield Text(sentence)
    if names := _names_that_fit(not_judged):
        yield Text(say("These could not be judged, and may be in breach: {names}.", names=names))


def _names_that_fit(feeders: list[Scope]) -> str:
    names = [cells.scope(feeder.form, _LONGEST_NAME).text for feeder in feeders]
    count = sum(length <= _ROOM_FOR_NAMES for length in accumulate(len(n) + 2 for n in names))
    return few(names, count).translated()


def _breach_row(feeder: Scope) -> list[Cell]:
    rows = feeder.verdicts_in("year_to_date")
    line = [cells.scope(feeder.form)]
    for row in rows:
        line += [cells.judged_value(row), cells.number(row["limit_value"], "g")]
    return line + [cells.judged_value(without_external(row), with_word=False) for row in rows]


def _exposure(figures: Figures, fines: Row) -> Iterator[Block]:
    wages, fine_usd = figures.rule_set["fine_basic_wages"], fines["fine_usd"]
    if is_missing(fine_usd):
        why = say("No indicator could be judged.")
        if is_missing(wages):
            name = short_name(fines["rule_set"])
            why = say("The fine of rule set {name} is not known.", name=name)
        yield from (Text(written(None), "amount"), Text(why))
        return
    basis = say(
        "An estimate: {wages:g} basic wages (SBU) of USD {wage:,g} for each indicator in breach.",
        wages=wages,
        wage=figures.parameters["basic_wage_usd"],
    )
    left_out = []
    if fines["indicators_not_judged"]:
        left_out.append(say("It leaves out those that could not be judged."))
    if figures.missing_months:
        left_out.append(say("It leaves out the months that have no log."))
    amount = say("USD {fine:,.0f}", fine=fine_usd)
    yield Text(say("{amount} or more", amount=amount) if left_out else amount, "amount")
    yield Text(" ".join([basis, *left_out]))


def _at_risk(figures: Figures) -> Iterator[Block]:
    forecast = figures.warehouse.table("marts.forecast", "limit_value is not null")
    ahead = forecast[forecast["months_simulated"] > 0].dropna(subset="p50")
    if len(ahead):
        network, risks = ahead[ahead["scope"] == "network"], feeder_risks(ahead)
        yield Text(" ".join(_risk_sentences(ahead, network, len(risks))))
        if rows := [*network.to_dict("records"), *risks[:_RISKS_SHOWN].to_dict("records")]:
            yield forecast_table(rows)
    elif figures.month.month == 12 and len(forecast):
        yield Text(say("The year is complete, so there is nothing to forecast."))
    else:
        sentence = say("There is no forecast: the history has no known FMIK or TTIK to learn from.")
        yield Text(sentence)


def _risk_sentences(ahead: pd.DataFrame, network: pd.DataFrame, risk_count: int) -> Iterator[str]:
    if likely := list(network["metric"][network["breach_probability"] > 0.5]):
        yield say(
            "The whole network is more likely than not to end the year over its limit of "
            "{metrics}.",
            metrics=say(" and ").join(metric.removesuffix("_h").upper() for metric in likely),
        )
    if risk_count:
        yield say(
            "{count:,} "
            "{count:limit that a feeder still keeps has|limits that feeders still keep have} a "
            "chance of {least:.0%} or more of being broken.",
            count=risk_count,
            least=LEAST_CHANCE_SHOWN,
        )
    else:
        yield say(
            "No limit that a feeder still keeps has a chance of {least:.0%} or more of being "
            "broken.",
            least=LEAST_CHANCE_SHOWN,
        )
    if risk_count > _RISKS_SHOWN:
        yield say("These are the {shown} likeliest.", shown=_RISKS_SHOWN)
    if ahead["is_history_short"].all():
        yield say("The history is too short to trust this forecast.")


def _reminders(figures: Figures) -> Iterator[str]:
    if caveat := caveat_of(figures.rule_set, figures.month):
        yield one_line(caveat, _ROOM_FOR_NAMES)
    if any(is_missing(feeder.verdicts[0]["feeder_class"]) for feeder in figures.feeders):
        yield say(
            "A feeder with no class shows the stricter limit, or the laxer if it is over that too."
        )
    if count := figures.assumptions["is_warning"].sum():
        yield say("Before signing, read the warnings under Data quality ({count:,}).", count=count)
    if count := len(figures.restatements):
        yield say(
            "{count:,} {count:figure|figures} published before {count:has|have} changed: see "
            "Restatements.",
            count=count,
        )
