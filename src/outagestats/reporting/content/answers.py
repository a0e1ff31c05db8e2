"""The four questions that a report opens with, and their answers. They fit on one page."""

from collections.abc import Iterator
from itertools import accumulate

from outagestats.language.phrases import capital, first_of, is_missing, say, term, written
from outagestats.reporting.content.blocks import (
    MARKS,
    Block,
    Cell,
    Heading,
    Text,
    figure,
    line,
    name,
    subject,
    table,
    value_cell,
)
from outagestats.reporting.content.verdicts import forecast_table, verdicts_table
from outagestats.reporting.figures import LEAST_CHANCE_SHOWN, Figures, Scope, feeder_risks
from outagestats.reporting.wording import Row, caveat_of
from outagestats.version import VERSION

_BREACHES_SHOWN = 10
_RISKS_SHOWN = 8
_LONGEST_NAME = 36
_ROOM_FOR_NAMES = 330


def masthead(figures: Figures) -> dict[str, str]:
    rule_set = name(figures.rule_set["rule_set"])
    return {
        "title": say("report.title"),
        "distributor": line(figures.about.distributor or ""),
        "subtitle": capital(say("report.subtitle", month=figures.month, rule_set=rule_set)),
        "made_by": say("report.made_by", version=VERSION, run=figures.run_id),
    }


def answers(figures: Figures) -> Iterator[Block]:
    year = figures.fines["year_to_date"]
    yield Heading(say("answer.comply"), 2)
    yield from _do_we_comply(figures, year)
    yield Heading(say("answer.which"), 2)
    yield from _feeders_in_breach(figures, year)
    yield Heading(say("answer.exposure"), 2)
    yield from _exposure(figures, year)
    yield Heading(say("answer.risk"), 2)
    yield from _at_risk(figures)
    if reminders := " ".join(_reminders(figures)):
        yield Text(reminders, "reminder")


def _do_we_comply(figures: Figures, year: Row) -> Iterator[Block]:
    months = figures.months_observed
    breaches, not_judged = year["indicators_in_breach"], year["indicators_not_judged"]
    answer = (
        "breach" if breaches else "unknown" if not_judged else "pass" if months == 12 else "open"
    )
    sentence = say(f"answer.{answer}", count=breaches, year=figures.month.year)
    yield Text(f"{MARKS[answer]} {sentence}", answer)
    counts = {
        "months": months,
        "missing_months": figures.month.month - months,
        "not_judged": not_judged,
        "rolling": figures.fines["rolling_year"]["indicators_in_breach"],
    }
    yield Text(" ".join(say(f"answer.{key}", count=n) for key, n in counts.items() if n))
    yield verdicts_table(figures.network)
    yield Text(say("answer.legend"), "note")


def _feeders_in_breach(figures: Figures, year: Row) -> Iterator[Block]:
    feeders = [feeder for feeder in figures.feeders if feeder.standing == "breach"]
    if feeders:
        titles = ["feeder", "fmik", "limit", "ttik_h", "limit", "fmik_without", "ttik_without"]
        yield Text(
            say("answer.feeders", count=year["feeders_in_breach"], total=len(figures.feeders))
        )
        yield table("breaches", titles, "lrrrrrr", map(_breach_row, feeders[:_BREACHES_SHOWN]))
    else:
        yield Text(say("answer.none_known" if year["indicators_not_judged"] else "answer.none"))
    undecided = [feeder for feeder in figures.feeders if feeder.standing == "class_needed"]
    for key, named in (("also", feeders[_BREACHES_SHOWN:]), ("undecided", undecided)):
        if named:
            yield Text(say(f"answer.{key}", names=_as_many_names_as_fit(named)))


def _as_many_names_as_fit(feeders: list[Scope]) -> str:
    names = [subject(feeder.form, _LONGEST_NAME).text for feeder in feeders]
    count = sum(length <= _ROOM_FOR_NAMES for length in accumulate(len(n) + 2 for n in names))
    return first_of(names, count)


def _breach_row(feeder: Scope) -> list[Cell]:
    rows = feeder.judged("year_to_date")
    internal = (
        {**row, "value": row["value_without_external"], "verdict": row["verdict_without_external"]}
        for row in rows
    )
    return [
        subject(feeder.form),
        *(cell for row in rows for cell in (value_cell(row), figure(row["limit_value"], "g"))),
        *(value_cell(row, with_word=False) for row in internal),
    ]


def _exposure(figures: Figures, year: Row) -> Iterator[Block]:
    wages = figures.rule_set["fine_basic_wages"]
    if is_missing(year["fine_usd"]):
        why = "answer.no_fine" if is_missing(wages) else "answer.no_verdicts"
        yield Text(written(None), "amount")
        yield Text(say(why, rule_set=name(year["rule_set"])))
        return
    basis = say("answer.fine_basis", wages=wages, wage=figures.parameters["basic_wage_usd"])
    if year["indicators_not_judged"]:
        yield Text(say("answer.fine_at_least", fine=year["fine_usd"]), "amount")
        yield Text(f"{basis} {say('answer.fine_partial')}")
    else:
        yield from (Text(say("answer.fine", fine=year["fine_usd"]), "amount"), Text(basis))


def _at_risk(figures: Figures) -> Iterator[Block]:
    ahead = figures.forecast[figures.forecast["months_simulated"] > 0].dropna(subset="p50")
    if ahead.empty:
        is_complete = figures.month.month == 12 and len(figures.forecast)
        yield Text(say("answer.year_complete" if is_complete else "answer.no_forecast"))
        return
    risks = feeder_risks(ahead)
    network = ahead[ahead["scope"] == "network"]
    likely = [
        term("metric", m).split()[0] for m in network["metric"][network["breach_probability"] > 0.5]
    ]
    sentences = {
        "network_risk": bool(likely),
        "risks" if len(risks) else "no_risks": True,
        "likeliest": len(risks) > _RISKS_SHOWN,
        "short_history": ahead["is_history_short"].all(),
    }
    values = {
        "metrics": say("answer.and").join(likely),
        "count": len(risks),
        "least": LEAST_CHANCE_SHOWN,
        "shown": _RISKS_SHOWN,
    }
    yield Text(" ".join(say(f"answer.{key}", **values) for key in sentences if sentences[key]))
    if rows := [*network.to_dict("records"), *risks[:_RISKS_SHOWN].to_dict("records")]:
        yield forecast_table(rows)


def _reminders(figures: Figures) -> Iterator[str]:
    if caveat := caveat_of(figures.rule_set, figures.month):
        yield line(caveat, _ROOM_FOR_NAMES)
    if any(is_missing(feeder.verdicts[0]["feeder_class"]) for feeder in figures.feeders):
        yield say("answer.no_class")
    if warnings := figures.messages(are_warnings=True):
        yield say("answer.warnings", count=len(warnings))
    if len(figures.restatements):
        yield say("answer.restated", count=len(figures.restatements))
