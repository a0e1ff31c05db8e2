"""The Great Expectations suite for a log's rows: some rules reject a row, others make a finding.

Each reason is a whole sentence, and is stored with the row.
"""

from dataclasses import replace
from datetime import datetime, timedelta

from outagestats.ingest.expectations import Rule
from outagestats.ingest.rules import (
    OVERFLOW_RULE,
    about_field,
    kind_rules,
    must_be_between,
    must_be_given,
    must_not_be,
)
from outagestats.language import Message

# The least value of each typed column. Indices are divided by the two that start at 1.
MINIMUMS = {
    "kva_out": 0,
    "installed_kva": 1,
    "customers_out": 0,
    "customers_served": 1,
    "force_majeure": 0,
}
FIRST_YEAR, LAST_YEAR = 1950, 2099
_LONGEST_USUAL = timedelta(days=7)

# By field and code. A row has the finding where its flag `is_<code>` is true.
_FLAGGED_FINDINGS = {
    "ended_at": {
        "open": Message("ended_at has no end yet: counted in frequency, left out of durations"),
        "placeholder_end": Message(
            "ended_at is a placeholder, or after the day of loading; taken as still open"
        ),
        "end_without_time": Message("ended_at has no time of day; midnight is assumed"),
        "long_overnight": Message("ended_at is taken to be on the next day, over 12 hours later"),
    },
    "started_at": {
        "start_without_time": Message("started_at has no time of day; midnight is assumed"),
        "far_date": Message("started_at is far from the other dates; kept, but check the year"),
    },
    "duration": {
        "duration_different": Message("duration is not the end minus the start, which is used"),
        "durations_differ": Message("duration is given twice, and the two differ"),
    },
    "origin": {
        "origin_unclear": Message("origin is not marked by exactly one 1; taken as unknown")
    },
    "status": {
        "perhaps_cancelled": Message("status suggests that it was cancelled; it still counts")
    },
    "row": {
        "uneven": Message("row has more or fewer cells than the others; check that none shifted"),
        "lookalike": Message("row repeats an earlier row but has no id; both are counted"),
        "same_id": Message("row has the id and start of another, and may repeat it; both count"),
        "holding_rows": Message("row has a cell in quotation marks that seems to hold other rows"),
    },
}


def log_rules(now: datetime) -> list[Rule]:
    """Return every rule. Times are tested as numbers, as timestamps would be tested one by one."""
    findings = [replace(rule, is_fatal=False) for rule in _finding_rules(now)]
    return [*_rejecting_rules(), *findings]


def _rejecting_rules() -> list[Rule]:
    outside = Message("is outside the years {first} to {last}", first=FIRST_YEAR, last=LAST_YEAR)
    years = {"min_value": FIRST_YEAR, "max_value": LAST_YEAR}
    shared = [
        OVERFLOW_RULE,
        must_be_between("start_year", "out_of_range", "started_at", outside, **years),
        must_be_between("end_year", "out_of_range", "ended_at", outside, **years),
        *(rule for column, least in MINIMUMS.items() for rule in kind_rules(column, least)),
    ]
    total = Message("feeder is a total's label, on a row that has a date")
    no_start = Message(
        "started_at is missing, or is not a local date and time, such as 2021-07-05 18:52"
    )
    bad_end = Message(
        "ended_at is not a local date and time, such as 2021-07-05 18:52, or a duration"
    )
    too_early = Message("ended_at is before the start")
    no_size = Message("kva_out is missing: give the kVA or the customers out")
    return [
        must_be_given("feeder", Message("feeder is missing: name the feeder")),
        must_not_be("is_named_total", "total", "feeder", total),
        must_be_given("started_at", no_start),
        must_not_be("end_is_unread", "unreadable", "ended_at", bad_end),
        must_be_between("duration_s", "ends_before_start", "ended_at", too_early, min_value=0),
        must_not_be("has_no_size", "missing", "kva_out", no_size),
        *(replace(rule, reason=about_field(rule.field, rule.reason)) for rule in shared),
    ]


def _finding_rules(now: datetime) -> list[Rule]:
    too_long = Message(
        "ended_at is over {days} days after the start; kept, but check the date",
        days=_LONGEST_USUAL.days,
    )
    future = Message("started_at was in the future when it was read; kept, but check the date")
    longest_s, latest_s = _LONGEST_USUAL.total_seconds(), (now + timedelta(days=1)).timestamp()
    return [
        *(
            must_not_be(f"is_{code}", code, field, reason)
            for field, reasons in _FLAGGED_FINDINGS.items()
            for code, reason in reasons.items()
        ),
        _must_not_exceed("kva_above_installed", "kva_out", "installed_kva"),
        _must_not_exceed("customers_above_served", "customers_out", "customers_served"),
        must_be_between("duration_s", "very_long", "ended_at", too_long, max_value=longest_s),
        must_be_between("start_epoch_s", "in_the_future", "started_at", future, max_value=latest_s),
    ]


def _must_not_exceed(code: str, part: str, whole: str) -> Rule:
    reason = Message(
        "{part:@field_in_sentence} is above {whole:@field_in_sentence}, as after a load transfer; "
        "kept",
        part=part,
        whole=whole,
    )
    options = {"or_equal": True, "ignore_row_if": "either_value_is_missing"}
    arguments = {"column_A": whole, "column_B": part, **options}
    return Rule(code, part, reason, "ExpectColumnPairValuesAToBeGreaterThanB", arguments)
