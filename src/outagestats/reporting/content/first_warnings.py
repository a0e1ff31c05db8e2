"""Words the warnings for page one: those that could change a verdict, the gravest first.

A stored warning is for the clerk: it names files and rows, and says what to do. Page one is for a
manager, so each code has a clause of its own among the [warning] terms, and the gravest have a
sentence with their figures.
"""

from collections.abc import Iterable

from outagestats.language import Message, capital, say, terms
from outagestats.language.stored import stored_message
from outagestats.reporting.content.user_text import one_line
from outagestats.reporting.figures import ROLLING_YEAR_START, RUN_MONTH
from outagestats.reporting.wording import Row
from outagestats.warehouse.reader import Reader

# Beyond this many characters, the other warnings share one line, as clauses.
_ROOM_FOR_SENTENCES = 1100
_LONGEST_SENTENCE = 400
_GRAVEST_FIRST = [
    *("corrections_decide", "correction_not_applied", "correction_rejects", "correction_spreads"),
    *("correction_lengthens", "correction_leaves_copy"),
    *("form_held_back", "own_rule_set", "rule_set_chosen", "log_missing", "left_out_rows"),
    *("more_left_out_rows", "unknown_values", "doubt_decides", "more_doubts_decide"),
    *("class_decides", "consumers_not_judged", "corrections_sway_consumers", "unknown_ids"),
    "silent_scopes",
]
# These cannot change a recorded verdict, or page one says them in other words. Any other warning
# is shown, so that a new kind is not hidden by mistake.
LEFT_OFF = [
    *("later_regulation", "year_incomplete", "short_history", "short_forecast", "methods_differ"),
    *("no_network_customers", "no_feeder_customers", "failures_left_out", "unclassified"),
    *("rows_without_size", "model_unknown_feeders", "model_size", "model_sizes", "model_table"),
    *("model_calibration", "model_defaults", "model_source_loads", "model_no_loads"),
    *("model_no_device", "model_no_history", "model_implausible", "model_incomplete"),
    "consumers_left_out",
]
# Three warnings count the rows of every year. They are shown if a row is in the rolling year.
_WARNINGS = f"""
    from audit.assumptions
    where is_warning and code not in $2 and (
        code not in ('rejected_rows', 'open_interruptions', 'doubtful_rows') or code in (
            select if(why_left_out = 'rejected', 'rejected_rows', 'open_interruptions')
            from audit.left_out_rows
            where latest_month >= {ROLLING_YEAR_START} and earliest_month <= {RUN_MONTH}
            union
            select 'doubtful_rows'
            from core.interruptions
            semi join audit.findings using (source_file, source_row)
            where month >= {ROLLING_YEAR_START}
        )
    )
    order by list_position($1, code) nulls last, code, message
"""


def warnings_on_verdicts(warehouse: Reader) -> list[str]:
    """Return the warnings for page one, in the current language."""
    return worded_warnings(warehouse.frame(_WARNINGS, _GRAVEST_FIRST, LEFT_OFF).to_dict("records"))


def worded_warnings(warnings: Iterable[Row]) -> list[str]:
    """Word rows of audit.assumptions. None is dropped, but those that find no room are brief."""
    sentences: list[str] = []
    clauses: list[str] = []
    for row in warnings:
        clause = terms("warning").get(row["code"]) or say("the data have another warning")
        exact = _with_figures(row["code"], stored_message(row, "message"))
        sentence = one_line(exact or f"{capital(clause)}.", _LONGEST_SENTENCE)
        has_room = sum(map(len, sentences)) + len(sentence) <= _ROOM_FOR_SENTENCES
        if clauses or not has_room:
            clauses.append(clause)
        elif sentence not in sentences:
            sentences.append(sentence)
    if clauses:
        sentences.append(say("Also: {clauses:; }.", clauses=list(dict.fromkeys(clauses))))
    return sentences


def _with_figures(code: str, stored: Message) -> str | None:
    """Return a warning's sentence with its figures, if it has one and its arguments are there."""
    match code, stored.arguments:
        case "corrections_decide" | "rule_set_chosen" | "more_doubts_decide", _:
            return stored.translated()
        case "corrections_sway_consumers", {"ids": _}:
            return stored.translated()
        case "own_rule_set", {"name": name, "month": month}:
            return say(
                "From {month}, the verdicts and the fines follow the distributor's own rule set, "
                "{name}.",
                name=name,
                month=month,
            )
        case "log_missing", {"months": months}:
            return say(
                "The log of {months} seems to be missing or cut short, so no verdict rests on it.",
                months=months,
            )
        case "left_out_rows", {"not_judged": what, "value": value, "worst": worst, "limit": limit}:
            return say(
                "{what}: it is {value:,.2f}, but incomplete rows could take it to {worst:,.2f}, "
                "over the limit of {limit:g}.",
                what=what,
                value=value,
                worst=worst,
                limit=limit,
            )
        case "more_left_out_rows", {"indicators": names}:
            return say("Also not judged, for incomplete rows: {names}.", names=names)
        case "unknown_values", {"feeders": names}:
            return say("Not judged, for lack of their kVA: {names}.", names=names)
        case "doubt_decides", {
            "indicator": indicator,
            "value": value,
            "limit": limit,
            "other_value": other_value,
            "alternative": alternative,
        }:
            return say(
                "{indicator} is {value:,.2f}, against a limit of {limit:g}. It would be "
                "{other_value:,.2f} {alternative}.",
                indicator=indicator,
                value=value,
                limit=limit,
                other_value=other_value,
                alternative=alternative,
            )
        case "class_decides", {"indicators": names}:
            return say("An inferred class decides which limit applies to: {names}.", names=names)
        case "rejected_rows", {"count": count}:
            return say("{count:,} rejected {count:row is|rows are} in no figure.", count=count)
        case "open_interruptions", {"count": count}:
            return say(
                "{count:,} {count:interruption has|interruptions have} no end, and {count:is|are} "
                "not in TTIK.",
                count=count,
            )
        case "doubtful_rows", {"count": count, "kinds": kinds}:
            return say(
                "{count:,} {count:interruption|interruptions} of the history {count:counts|count} "
                "as logged, although in doubt ({kinds}).",
                count=count,
                kinds=kinds,
            )
    return None
