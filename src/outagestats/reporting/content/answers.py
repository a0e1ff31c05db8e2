"""The questions that a report opens with, and their answers. They fit on one page."""

from collections.abc import Iterator
from itertools import accumulate, chain

from outagestats.common.categories import JUDGED_METRICS
from outagestats.common.version import VERSION
from outagestats.compliance.year_state import year_state
from outagestats.language import capital, few, is_missing, say, term, written
from outagestats.reporting.content import cells, consumers, margins
from outagestats.reporting.content.annexes import annex_letter
from outagestats.reporting.content.blocks import Block, Bullets, Cell, Heading, Table, Text, table
from outagestats.reporting.content.corrections import corrections_sentence
from outagestats.reporting.content.first_warnings import warnings_on_verdicts
from outagestats.reporting.content.reasons import main_origin
from outagestats.reporting.content.restatements import restatements_sentence
from outagestats.reporting.content.status import replacement_notice
from outagestats.reporting.content.user_text import (
    LONGEST_NAME_BESIDE_FIGURES,
    one_line,
    short_name,
)
from outagestats.reporting.figures import Figures, Scope
from outagestats.reporting.wording import (
    Row,
    caveat_of,
    consecutive_runs,
    fines_leave_out,
    indicators,
    limits_of,
    without_external,
)

_BREACHES_SHOWN = 8
_ROOM_FOR_NAMES = 220
_LONGEST_CAVEAT = 330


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
    """Yield page one: the questions, their answers, and what those rest on."""
    if notice := replacement_notice(figures):
        yield Text(notice, "reminder")
    for question, blocks in questions(figures).values():
        yield from (Heading(question, 2), *blocks)


def questions(figures: Figures) -> dict[str, tuple[str, list[Block]]]:
    """Return each question with its answer, by a short name, in the order of page one."""
    fines = figures.fines["year_to_date"]
    grounds = Bullets([line for line in _grounds(figures) if line])
    return {
        "compliance": (say("Do we comply?"), [*_do_we_comply(figures, fines)]),
        "breaches": (say("Which feeders do not?"), [*_feeders_in_breach(figures, fines)]),
        "fines": (say("What is the exposure to fines?"), [*_exposure(figures, fines)]),
        "margins": (say("What is left of the limits at risk?"), [*margins.first_margins(figures)]),
        "grounds": (say("What do these figures rest on?"), [grounds]),
    }


def _do_we_comply(figures: Figures, fines: Row) -> Iterator[Block]:
    tone, answer = _overall_answer(figures, fines)
    yield Text(f"{cells.MARKS[tone]} {answer}", tone)
    yield Text(" ".join(_qualifications(figures, fines)))
    if "corrections_decide" in set(figures.assumptions["code"]):
        sentence = say(
            "Corrections or claims of force majeure decide at least one verdict. The figures with "
            "and without them are further down."
        )
        yield Text(sentence, "caveat")
    yield _network_table(figures.network)
    note = say(
        "FMIK is how many times, and TTIK how many hours, the average installed kVA was off. "
        "Open: not over the limit so far, with the year incomplete."
    )
    yield Text(note, "note")


def _network_table(network: Scope) -> Table:
    periods = ("year_to_date", "rolling_year")
    rows = []
    for metric in JUDGED_METRICS:
        own = [row for p in periods for row in network.verdicts_in(p) if row["metric"] == metric]
        year, rolling = map(cells.judged_value, own)
        limits = limits_of(row["limit_value"] for row in own)
        rows.append(
            [term("metric", metric), cells.month_value(network, metric), year, limits, rolling]
        )
    titles = ["network", "month", "year_to_date", "limit", "rolling_year"]
    return table("network", titles, "lrrrr", rows)


def _overall_answer(figures: Figures, fines: Row) -> tuple[str, str]:
    """Return the verdict on the whole distributor, and the sentence that gives it."""
    year = figures.month.year
    state = year_state(
        indicators_in_breach=indicators(fines, "in_breach"),
        indicators_not_judged=indicators(fines, "not_judged"),
        months_observed=figures.months_observed,
        months_due=figures.month.month,
    )
    if state == "breach":
        return "breach", say(
            "No: {count:,} {count:indicator is over its|indicators are over their} yearly limit "
            "in {year}.",
            count=indicators(fines, "in_breach"),
            year=year,
        )
    if state == "months_missing":
        return "unknown", say(
            "It cannot be said. There is no log of {months} of {year}, and the limits are for the "
            "whole year.",
            months=_month_ranges(figures.missing_months),
            year=year,
        )
    if state == "not_judged":
        return "unknown", say(
            "It cannot be said. No breach is known in {year}, but some indicators could not be "
            "judged.",
            year=year,
        )
    if state == "pass":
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
    if count := indicators(fines, "not_judged"):
        yield say(
            "{count:,} {count:indicator|indicators} could not be judged, for lack of a class, a "
            "figure or complete rows.",
            count=count,
        )
    if count := indicators(figures.fines["rolling_year"], "in_breach"):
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
    rows = [list(_breach_rows(feeder)) for feeder in in_breach]
    shown = sum(count <= _BREACHES_SHOWN for count in accumulate(map(len, rows)))
    if in_breach:
        count, total = fines["feeders_in_breach"], len(figures.feeders)
        yield Text(say("{count:,} of {total:,}, in the year to date.", count=count, total=total))
        titles = ["feeder", "index", "month", "year_to_date", "limit", "without_external"]
        yield table("breaches", [*titles, "main_origin"], "llrrrrl", chain(*rows[:shown]))
    elif fines["indicators_not_judged"]:
        yield Text(say("None of those that could be judged."))
    elif figures.missing_months:
        yield Text(say("None, in the months that were observed."))
    else:
        yield Text(say("None is over a yearly limit."))
    if names := _names_that_fit(in_breach[shown:]):
        yield Text(say("Also: {names}.", names=names))
    if names := _names_that_fit(undecided):
        sentence = say(
            "These have no class, and are in breach if theirs is the stricter one: {names}.",
            names=names,
        )
        yield Text(sentence)
    if names := _names_that_fit(not_judged):
        yield Text(say("These could not be judged, and may be in breach: {names}.", names=names))
    if of_consumers := consumers.breaches_sentence(figures):
        yield Text(f"{of_consumers} {say('Their limits are those that the distributor gave.')}")


def _names_that_fit(feeders: list[Scope]) -> str:
    names = [cells.scope(feeder.form, LONGEST_NAME_BESIDE_FIGURES).text for feeder in feeders]
    count = sum(length <= _ROOM_FOR_NAMES for length in accumulate(len(n) + 2 for n in names))
    return few(names, count).translated()


def _breach_rows(feeder: Scope) -> Iterator[list[Cell | str]]:
    for row in feeder.verdicts_in("year_to_date"):
        if row["verdict"] == "breach":
            yield [
                cells.scope(feeder.form, LONGEST_NAME_BESIDE_FIGURES),
                term("metric", row["metric"]),
                cells.month_value(feeder, row["metric"]),
                cells.judged_value(row, with_word=False),
                cells.number(row["limit_value"], "g"),
                cells.judged_value(without_external(row), with_word=False),
                main_origin(feeder, row["metric"]),
            ]


def _exposure(figures: Figures, fines: Row) -> Iterator[Block]:
    wages, fine_usd = figures.rule_set["fine_basic_wages"], fines["total_fine_usd"]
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
    if not is_missing(fines["consumer_fine_usd"]):
        basis += " " + say(
            "Of that, USD {fine:,.0f} is for consumers.", fine=fines["consumer_fine_usd"]
        )
    left_out = []
    if indicators(fines, "not_judged"):
        left_out.append(say("It leaves out those that could not be judged."))
    if figures.missing_months:
        left_out.append(say("It leaves out the months that have no log."))
    amount = say("USD {fine:,.0f}", fine=fine_usd)
    yield Text(say("{amount} or more", amount=amount) if left_out else amount, "amount")
    yield Text(" ".join(filter(None, [basis, *left_out, fines_leave_out(fines)])))


def _grounds(figures: Figures) -> Iterator[str | None]:
    """Yield what was corrected, restated, left out or assumed, where it could change an answer."""
    yield corrections_sentence(figures)
    yield from warnings_on_verdicts(figures.warehouse)
    yield restatements_sentence(figures)
    if caveat := caveat_of(figures.rule_set, figures.month):
        yield one_line(caveat, _LONGEST_CAVEAT)
    if count := sum(is_missing(feeder.verdicts[0]["feeder_class"]) for feeder in figures.feeders):
        yield say(
            "{count:,} {count:feeder has|feeders have} no class. The stricter limit is shown, or "
            "the laxer if that is exceeded too.",
            count=count,
        )
    if count := int(figures.assumptions["is_warning"].sum()):
        yield say(
            "Annex {letter} has the {count:warning|warnings} on the data in full ({count:,}).",
            letter=annex_letter(figures, "data_quality"),
            count=count,
        )
