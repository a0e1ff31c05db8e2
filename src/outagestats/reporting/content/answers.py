"""The questions that a report opens with, and their answers. They fit on one page."""

from collections.abc import Iterator
from itertools import accumulate

from outagestats.common.version import VERSION
from outagestats.language.catalogue import term
from outagestats.language.legacy import say_by_key, translate
from outagestats.language.messages import few, say
from outagestats.language.values import capital, is_missing, written
from outagestats.reporting.content.blocks import (
    MARKS,
    Block,
    Bullets,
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
from outagestats.reporting.wording import Row, caveat_of, consecutive_runs, without_external

_BREACHES_SHOWN = 10
_RISKS_SHOWN = 8
_LONGEST_NAME = 36
_ROOM_FOR_NAMES = 330
# Page one has every warning but these, which cannot change a recorded verdict or are said there in
# other words. So a new kind of warning is shown unless someone decides otherwise.
_NOT_ON_PAGE_ONE = (
    *("later_regulation", "year_incomplete", "short_history", "short_forecast", "methods_differ"),
    *("no_network_customers", "no_feeder_customers", "failures_left_out", "unclassified"),
    "rows_without_size",
)
_FIRST_ON_PAGE_ONE = (
    *("form_held_back", "own_rule_set", "rule_set_chosen", "log_missing", "left_out_rows"),
    *("more_left_out_rows", "unknown_values", "doubt_decides", "more_doubts_decide"),
    *("class_decides", "silent_scopes"),
)


def masthead(figures: Figures) -> dict[str, str]:
    rule_set = name(figures.rule_set["rule_set"])
    return {
        "title": say("Quality of service: compliance report"),
        "distributor": line(figures.about.distributor or ""),
        "subtitle": capital(
            say("{month:month} · Rule set {rule_set}", month=figures.month, rule_set=rule_set)
        ),
        "made_by": say(
            "outagestats {version} · figures of run {run}", version=VERSION, run=figures.run_id
        ),
    }


def answers(figures: Figures) -> Iterator[Block]:
    year = figures.fines["year_to_date"]
    yield Heading(say("Do we comply?"), 2)
    yield from _do_we_comply(figures, year)
    yield Heading(say("Which feeders do not?"), 2)
    yield from _feeders_in_breach(figures, year)
    yield Heading(say("What is the exposure to fines?"), 2)
    yield from _exposure(figures, year)
    yield Heading(say("Who is at risk by December?"), 2)
    yield from _at_risk(figures)
    if warnings := _warnings_on_verdicts(figures):
        yield Heading(say("What could change these answers?"), 2)
        yield Bullets(warnings, "reminder")
    if reminders := " ".join(_reminders(figures)):
        yield Text(reminders, "reminder")


def _do_we_comply(figures: Figures, year: Row) -> Iterator[Block]:
    months = figures.months_observed
    breaches, not_judged = year["indicators_in_breach"], year["indicators_not_judged"]
    missing = figures.missing_months
    if breaches:
        tone = answer = "breach"
    elif missing or not_judged:
        tone, answer = "unknown", "lacks_months" if missing else "unknown"
    else:
        tone = answer = "pass" if months == 12 else "open"
    sentence = say_by_key(
        f"answer.{answer}",
        count=breaches,
        year=figures.month.year,
        months=_month_ranges([month.month for month in missing]),
    )
    yield Text(f"{MARKS[tone]} {sentence}", tone)
    counts = {
        "months": months,
        "missing_months": len(missing),
        "not_judged": not_judged,
        "rolling": figures.fines["rolling_year"]["indicators_in_breach"],
    }
    yield Text(" ".join(say_by_key(f"answer.{key}", count=n) for key, n in counts.items() if n))
    yield verdicts_table(figures.network)
    yield Text(
        say(
            "Open: not over the limit so far, with the year incomplete. Not judged: rows or "
            "months that are lacking could break the limit. Class needed: between the limits of "
            "the two classes. Predicted year: a typical year, not this one."
        ),
        "note",
    )


def _month_ranges(numbers: list[int]) -> str:
    """As in "January to March, June"."""
    runs = ([term("month", str(n)) for n in run] for run in consecutive_runs(numbers))
    return ", ".join(say("{low} to {high}", low=r[0], high=r[-1]) if r[1:] else r[0] for r in runs)


def _feeders_in_breach(figures: Figures, year: Row) -> Iterator[Block]:
    feeders = [feeder for feeder in figures.feeders if feeder.standing == "breach"]
    if feeders:
        titles = ["feeder", "fmik", "limit", "ttik_h", "limit", "fmik_without", "ttik_without"]
        yield Text(
            say(
                "{count:,} of {total:,}, in the year to date.",
                count=year["feeders_in_breach"],
                total=len(figures.feeders),
            )
        )
        yield table("breaches", titles, "lrrrrrr", map(_breach_row, feeders[:_BREACHES_SHOWN]))
    elif year["indicators_not_judged"]:
        yield Text(say("None of those that could be judged."))
    else:
        yield Text(say_by_key("answer.none_observed" if figures.missing_months else "answer.none"))
    undecided, withheld = (
        [feeder for feeder in figures.feeders if feeder.standing == standing]
        for standing in ("class_needed", "not_judged")
    )
    also = feeders[_BREACHES_SHOWN:]
    for key, named in (("also", also), ("undecided", undecided), ("withheld", withheld)):
        if named:
            yield Text(say_by_key(f"answer.{key}", names=_as_many_names_as_fit(named)))


def _as_many_names_as_fit(feeders: list[Scope]) -> str:
    names = [subject(feeder.form, _LONGEST_NAME).text for feeder in feeders]
    count = sum(length <= _ROOM_FOR_NAMES for length in accumulate(len(n) + 2 for n in names))
    return few(names, count).translated()


def _breach_row(feeder: Scope) -> list[Cell]:
    rows = feeder.judged("year_to_date")
    internal = map(without_external, rows)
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
        yield Text(say_by_key(why, rule_set=name(year["rule_set"])))
        return
    basis = say(
        "An estimate: {wages:g} basic wages (SBU) of USD {wage:,g} for each indicator in breach.",
        wages=wages,
        wage=figures.parameters["basic_wage_usd"],
    )
    gaps = {"fine_partial": year["indicators_not_judged"], "fine_months": figures.missing_months}
    left_out = [say_by_key(f"answer.{key}") for key, is_so in gaps.items() if is_so]
    amount = "answer.fine_at_least" if left_out else "answer.fine"
    yield Text(say_by_key(amount, fine=year["fine_usd"]), "amount")
    yield Text(" ".join([basis, *left_out]))


def _at_risk(figures: Figures) -> Iterator[Block]:
    ahead = figures.forecast[figures.forecast["months_simulated"] > 0].dropna(subset="p50")
    if ahead.empty:
        is_complete = figures.month.month == 12 and len(figures.forecast)
        yield Text(say_by_key("answer.year_complete" if is_complete else "answer.no_forecast"))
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
        "metrics": say(" and ").join(likely),
        "count": len(risks),
        "least": LEAST_CHANCE_SHOWN,
        "shown": _RISKS_SHOWN,
    }
    yield Text(
        " ".join(say_by_key(f"answer.{key}", **values) for key in sentences if sentences[key])
    )
    if rows := [*network.to_dict("records"), *risks[:_RISKS_SHOWN].to_dict("records")]:
        yield forecast_table(rows)


def _warnings_on_verdicts(figures: Figures) -> list[str]:
    warnings = figures.assumptions[figures.assumptions["is_warning"]]
    codes = warnings["code"]
    harmless = [*_NOT_ON_PAGE_ONE, *figures.warnings_of_other_years]
    shown = warnings[~codes.isin(harmless) & ~codes.str.startswith("model_")]
    ranks = shown["code"].map({code: rank for rank, code in enumerate(_FIRST_ON_PAGE_ONE)})
    return [
        line(translate(text)) for text in shown["message"][ranks.sort_values(kind="stable").index]
    ]


def _reminders(figures: Figures) -> Iterator[str]:
    if caveat := caveat_of(figures.rule_set, figures.month):
        yield line(caveat, _ROOM_FOR_NAMES)
    if any(is_missing(feeder.verdicts[0]["feeder_class"]) for feeder in figures.feeders):
        yield say(
            "A feeder with no class shows the stricter limit, or the laxer if it is over that too."
        )
    if warnings := figures.messages(are_warnings=True):
        yield say(
            "Before signing, read the warnings under Data quality ({count:,}).", count=len(warnings)
        )
    if len(figures.restatements):
        yield say(
            "{count:,} {count:figure|figures} published before {count:has|have} changed: see "
            "Restatements.",
            count=len(figures.restatements),
        )
