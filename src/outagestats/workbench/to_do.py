"""What is left to do before a month is filed, each item with the screen that does it."""

from collections.abc import Iterator
from typing import NamedTuple

from outagestats.language import few, say
from outagestats.reporting.figures import ROLLING_YEAR_START, RUN_MONTH, THIS_MONTH, Figures
from outagestats.reporting.summary import read_aliases_to_add
from outagestats.settings import Reports
from outagestats.warehouse.reader import Reader

_OF_INCOMPLETE_MONTHS = ("log_missing", "thin_months", "incomplete_month")
# An older row can change no verdict of this month.
_RECENT_REJECTIONS = f"""
    select count(*) from audit.left_out_rows
    where why_left_out = 'rejected'
        and latest_month >= {ROLLING_YEAR_START} and earliest_month <= {RUN_MONTH}
"""
_MONTHS_FINDINGS = f"""
    select count(*) from core.interruptions
    semi join audit.findings
        on findings.source_file = interruptions.source_file
        and findings.source_sheet is not distinct from interruptions.source_sheet
        and findings.source_row = interruptions.source_row
        and {{test}}
    where {THIS_MONTH}
"""
_IN_DOUBT = _MONTHS_FINDINGS.format(test="code != 'unregistered_feeder'")
_ARE_ALL_DATES_DOUBTED = f"""
    select count(*) > 0
        and count(*) = ({_MONTHS_FINDINGS.format(test="code in ('far_date', 'in_the_future')")})
    from core.interruptions where {THIS_MONTH}
"""


class Task(NamedTuple):
    """One thing to do. One that is optional is never the next action."""

    text: str
    button: str
    address: str
    is_optional: bool = False


def tasks_before_filing(figures: Figures, about: Reports) -> list[Task]:
    """Return what is left, in the order in which to do it."""
    warehouse = figures.warehouse
    tasks = [*_month_tasks(figures), *_register_tasks(figures), *_review_tasks(warehouse)]
    if figures.missing_months:
        text = say(
            "{count} earlier {count:month|months} of the year {count:has|have} no log. The limits "
            "are for the whole year.",
            count=len(figures.missing_months),
        )
        tasks.append(Task(text, say("Add a log"), "/logs", is_optional=True))
    tasks += _consumer_tasks(figures)
    if not (about.distributor and about.signer_name):
        text = say("The documents lack the name of who signs.")
        if not about.distributor:
            text = say("The documents lack the name of the distributor.")
        tasks.append(Task(text, say("Open the settings"), "/settings"))
    changed = warehouse.execute(
        f"select distinct month from audit.changes_since_filing "
        f"where not is_reported and not {THIS_MONTH} order by month"
    )
    if changed:
        months = few([f"{month:%Y-%m}" for (month,) in changed])
        text = say("Figures that were filed have changed, in {months}.", months=months)
        tasks.append(Task(text, say("See the changes"), "/history#changes", is_optional=True))
    return sorted(tasks, key=lambda task: task.is_optional)


def _month_tasks(figures: Figures) -> Iterator[Task]:
    if figures.warehouse.value(_ARE_ALL_DATES_DOUBTED):
        text = say(
            "Every row of {month:month} has a doubtful date. Is a year mistyped?",
            month=figures.month,
        )
        yield Task(text, say("See the findings"), "/review/findings")
        return
    doubts = figures.assumptions[figures.assumptions["code"].isin(_OF_INCOMPLETE_MONTHS)]
    if doubts["message"].str.contains(f"{figures.month:%Y-%m}", regex=False).any():
        text = say(
            "The log of {month:month} seems incomplete. If its rows only ended an earlier month's "
            "export, choose that month under 'Work on'.",
            month=figures.month,
        )
        yield Task(text, say("Add a log"), "/logs")


def _register_tasks(figures: Figures) -> Iterator[Task]:
    warehouse, button = figures.warehouse, say("Open the register")
    if not warehouse.execute("from raw.feeders limit 1"):
        text = say(
            "There is no register of feeders yet. Last month's form gives their official names, "
            "classes and kVA."
        )
        yield Task(text, say("Load last month's form"), "/register")
        return
    if (aliases := read_aliases_to_add(warehouse)) is not None:
        text = say(
            "{count:,} {count:name|names} in the logs may be {count:a feeder|feeders} of the "
            "register. The month cannot be closed until you decide.",
            count=aliases["alias"].nunique(),
        )
        yield Task(text, say("Confirm the names"), "/register")
    elif "unregistered_feeders" in set(figures.assumptions["code"]):
        yield Task(say("Some feeders of the logs are not in the register."), button, "/register")
    if names := [f.form["scope_id"] for f in figures.feeders if f.worst_verdict == "class_needed"]:
        text = say("The verdict depends on the class of {feeders}.", feeders=few(names))
        yield Task(text, button, "/register#grid")


def _consumer_tasks(figures: Figures) -> Iterator[Task]:
    fines, button = figures.fines["year_to_date"], say("See the consumers")
    if fines["fine_leaves_out"] in ("no_limits", "some_limits"):
        text = say("The consumers lack limits, so the estimate of fines leaves them out.")
        yield Task(text, say("Give the limits"), "/consumers#limits", is_optional=True)
    if count := fines["consumer_indicators_not_judged"]:
        text = say(
            "{count:,} {count:indicator|indicators} of consumers could not be judged.", count=count
        )
        yield Task(text, button, "/consumers", is_optional=True)
    if count := figures.warehouse.value("select count(*) from audit.unknown_ids"):
        text = say("{count:,} {count:id matches|ids match} nothing that is known.", count=count)
        yield Task(text, say("See the findings"), "/review/findings", is_optional=True)


def _review_tasks(warehouse: Reader) -> Iterator[Task]:
    if warehouse.execute(
        "from audit.assumptions where is_warning and code = 'correction_not_applied'"
    ):
        text = say("Some corrections could not be applied, and are in no figure.")
        yield Task(text, say("Review the corrections"), "/review/corrections")
    if count := warehouse.value(_RECENT_REJECTIONS):
        text = say("{count:,} rejected {count:row is|rows are} in no figure.", count=count)
        yield Task(text, say("Mend the rows"), "/review")
    if count := warehouse.value("select count(*) from audit.unmatched_text where field = 'origin'"):
        text = say(
            "{count:,} {count:origin is|origins are} not recognised, and {count:counts|count} "
            "against the limits.",
            count=count,
        )
        yield Task(text, say("Classify the texts"), "/review/texts")
    if count := warehouse.value(_IN_DOUBT):
        text = say("{count:,} {count:row|rows} of the month {count:is|are} in doubt.", count=count)
        yield Task(text, say("See the findings"), "/review/findings", is_optional=True)
