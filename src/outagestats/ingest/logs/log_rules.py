"""The Great Expectations suite for log rows. A fatal rule rejects the row; the rest doubt it."""

from datetime import datetime, timedelta

from outagestats.ingest.expectations import Rule
from outagestats.ingest.rules import (
    OVERFLOW_RULE,
    kind_rules,
    must_be_between,
    must_be_given,
    must_not_be,
)

# The least value of each typed column. Indices are divided by the two that start at 1.
MINIMUMS = {
    "kva_out": 0,
    "installed_kva": 1,
    "customers_out": 0,
    "customers_served": 1,
    "force_majeure": 0,
}
FIRST_YEAR, LAST_YEAR = 1950, 2099
LONGEST_USUAL_DAYS = 7

_A_TIME = "a local date and time, such as 2021-07-05 18:52"


def log_rules(now: datetime) -> list[Rule]:
    """Ranges are tested on numbers: Great Expectations compares timestamps one by one."""
    return [*_rejecting_rules(), *_doubting_rules(now)]


def _rejecting_rules() -> list[Rule]:
    outside = f"is outside the years {FIRST_YEAR} to {LAST_YEAR}"
    return [
        OVERFLOW_RULE,
        must_be_given("feeder", "is missing: name the feeder"),
        must_not_be(
            "is_named_total", "total", "feeder", "is a total's label, on a row that has a date"
        ),
        must_be_given("started_at", f"is missing, or is not {_A_TIME}"),
        must_not_be("end_is_unread", "unreadable", "ended_at", f"is not {_A_TIME}, or a duration"),
        *(
            must_be_between(
                year, "out_of_range", column, outside, min_value=FIRST_YEAR, max_value=LAST_YEAR
            )
            for column, year in (("started_at", "start_year"), ("ended_at", "end_year"))
        ),
        must_be_between(
            "duration_s", "ends_before_start", "ended_at", "is before the start", min_value=0
        ),
        must_not_be(
            "has_no_size", "missing", "kva_out", "is missing: give the kVA or the customers out"
        ),
        *(rule for column, least in MINIMUMS.items() for rule in kind_rules(column, least)),
    ]


def _doubting_rules(now: datetime) -> list[Rule]:
    def doubt(code: str, field: str, reason: str) -> Rule:
        return must_not_be(f"is_{code}", code, field, reason, is_fatal=False)

    def at_most(code: str, field: str, reason: str, column: str, most: float) -> Rule:
        return must_be_between(column, code, field, reason, is_fatal=False, max_value=most)

    def within(code: str, part: str, whole: str) -> Rule:
        return Rule(
            code,
            part,
            f"is above {whole}, as after a load transfer; kept",
            "ExpectColumnPairValuesAToBeGreaterThanB",
            {
                "column_A": whole,
                "column_B": part,
                "or_equal": True,
                "ignore_row_if": "either_value_is_missing",
            },
            is_fatal=False,
        )

    return [
        doubt("open", "ended_at", "has no end yet: counted in frequency, left out of durations"),
        doubt(
            "placeholder_end",
            "ended_at",
            "is a placeholder, or after the day of loading; taken as still open",
        ),
        doubt("start_without_time", "started_at", "has no time of day; midnight is assumed"),
        doubt("end_without_time", "ended_at", "has no time of day; midnight is assumed"),
        doubt("long_overnight", "ended_at", "is taken to be on the next day, over 12 hours later"),
        doubt("duration_different", "duration", "is not the end minus the start, which is used"),
        doubt("durations_differ", "duration", "is given twice, and the two differ"),
        doubt("far_date", "started_at", "is far from the other dates; kept, but check the year"),
        doubt("origin_unclear", "origin", "is not marked by exactly one 1; taken as unknown"),
        doubt("uneven", "row", "has more or fewer cells than the others; check that none shifted"),
        doubt("lookalike", "row", "repeats an earlier row but has no id; both are counted"),
        doubt("same_id", "row", "has the id and start of another, and may repeat it; both count"),
        doubt("perhaps_cancelled", "status", "suggests that it was cancelled; it still counts"),
        doubt("holding_rows", "row", "has a cell in quotation marks that seems to hold other rows"),
        within("kva_above_installed", "kva_out", "installed_kva"),
        within("customers_above_served", "customers_out", "customers_served"),
        at_most(
            "very_long",
            "ended_at",
            f"is over {LONGEST_USUAL_DAYS} days after the start; kept, but check the date",
            "duration_s",
            timedelta(days=LONGEST_USUAL_DAYS).total_seconds(),
        ),
        at_most(
            "in_the_future",
            "started_at",
            "was in the future when it was read; kept, but check the date",
            "start_epoch_s",
            (now + timedelta(days=1)).timestamp(),
        ),
    ]
