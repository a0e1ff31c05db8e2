"""Puts rows of the warehouse into words, for the screens and the reports alike."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import groupby
from typing import Any

import pandas as pd

from outagestats.compliance.limits import exceeds
from outagestats.language import is_missing, place, say, term, written
from outagestats.language.stored import stored_message, translated_column
from outagestats.language.values import written_apart, written_chance
from outagestats.results import IntakeResult

Row = Mapping[Hashable, Any]

_FOUND_SHOWN = 60
_SCOPE_ORDER = {"network": 0, "feeder": 1, "consumer": 2, "substation": 3}


def assumption_texts(assumptions: pd.DataFrame, *, are_warnings: bool) -> list[str]:
    """Return the warnings among rows of audit.assumptions, or else the other assumptions."""
    return translated_column(assumptions[assumptions["is_warning"] == are_warnings], "message")


def source_of(row: Row) -> str:
    """Name the file, the sheet and the row that a row came from."""
    return place(row["source_file"], row["source_sheet"], row["source_row"]).translated()


def name_of(row: Row) -> str:
    """Name a row's network or feeder. A feeder may itself be called "network"."""
    return term("scope", "network") if row["scope"] == "network" else str(row["scope_id"])


def shown_verdict(verdict: Row) -> str:
    """Return the verdict, or "not_judged" for a known value that "open" would make look safe."""
    is_withheld = verdict["verdict"] == "open" and not verdict["is_judged"]
    return "not_judged" if is_withheld and not is_missing(verdict["value"]) else verdict["verdict"]


def fines_leave_out(fines: "Row | pd.Series") -> str | None:
    """Say which consumers a row of marts.fines leaves out, if it leaves out any."""
    why = fines["fine_leaves_out"]
    return None if is_missing(why) else term("fine_leaves_out", why)


def indicators(fines: "Row | pd.Series", which: str) -> int:
    """Count a row of marts.fines's indicators `in_breach` or `not_judged`, the consumers' too."""
    of_consumers = fines[f"consumer_indicators_{which}"]
    return int(fines[f"indicators_{which}"] + (0 if is_missing(of_consumers) else of_consumers))


def index_name(metric: str) -> str:
    """Name an index without its unit, as in a sentence: TTIK for ttik_h."""
    return metric.removesuffix("_h").upper()


def outlook_of(prediction: Row) -> str:
    """Say how a predicted_year row of marts.compliance stands against its limit.

    Only what has happened can pass or be in breach, so a prediction never gets those words.
    """
    return term("outlook", prediction["verdict"])


def without_external(verdict: Row) -> Row:
    """Return a row of marts.compliance as it would be with no external interruption."""
    value, word = verdict["value_without_external"], verdict["verdict_without_external"]
    return {**verdict, "value": value, "verdict": word}


def intake_sentences(intake: IntakeResult) -> Iterator[tuple[str, str, str, bool]]:
    """Yield the sentences that count the rows and the logs' own figures.

    Each comes in three parts, so that a screen can colour the middle one, which counts the
    problems. The fourth item says whether there were any.
    """
    rows, outcomes = intake.rows, intake.reconciliation["outcome"]
    before = say(
        "{read:,} {read:row|rows} read from {files:,} {files:file|files}: {accepted:,} accepted, ",
        read=rows.read,
        files=rows.files,
        accepted=rows.accepted,
    )
    after = say(
        ", {skipped:,} skipped; {findings:,} {findings:finding|findings}.",
        skipped=rows.skipped,
        findings=len(intake.findings),
    )
    yield before, say("{count:,} rejected", count=rows.rejected), after, rows.rejected > 0
    if len(outcomes):
        agree, differ, other = map(list(outcomes).count, ("agrees", "differs", "not_compared"))
        before = say("The logs' own figures: {count:,} agree with ours, ", count=agree)
        after = say(", {count:,} not compared.", count=other) if other else "."
        if corrected := list(outcomes).count("corrected"):
            after += " " + say(
                "{count:,} more {count:differs|differ} only by the corrections.", count=corrected
            )
        yield before, say("{count:,} differ", count=differ), after, differ > 0


def problem_of(row: Row) -> str:
    """Say what is wrong with a row of audit.rejections, findings or reconciliation."""
    if "stated" not in row:
        # The reason of an overlap already gives both rows' values.
        has_cell = not is_missing(row["found"]) and row["code"] != "overlap_differs"
        found = row["found"][:_FOUND_SHOWN] if has_cell else ""
        reason = stored_message(row, "reason").translated()
        return say("{reason} (found '{found}')", reason=reason, found=found) if found else reason
    return say(
        "{covers:@covers}{origins} {metric:@metric} is {stated:.9g} in the file, {ours:.9g} by us",
        covers=row["covers"],
        origins="" if row["origin_side"] == "all" else f" {term('origin', row['origin_side'])}",
        metric=row["metric"],
        stated=row["stated"],
        ours=row["ours"],
    )


def before_and_after(restatement: Row) -> list[str]:
    """Write a restated figure before and after, with its verdicts, and its fine if that moved."""
    values = written_apart(restatement["old_value"], restatement["new_value"])
    if restatement["metric"] == "fic":
        values = [written(restatement[side], ",.0f") for side in ("old_value", "new_value")]
    verdicts = (restatement["old_verdict"], restatement["new_verdict"])
    fines = (restatement["old_fine_usd"], restatement["new_fine_usd"])
    is_repriced = verdicts == ("breach", "breach") and abs(fines[0] - fines[1]) > 0
    return [
        value
        + ("" if is_missing(verdict) else f" {term('verdict', verdict)}")
        + (f", {say('USD {fine:,.0f}', fine=fine)}" if is_repriced else "")
        for value, verdict, fine in zip(values, verdicts, fines, strict=True)
    ]


def by_importance(restatements: pd.DataFrame) -> pd.DataFrame:
    """Sort restatements: changed verdicts, then single months' regulated figures.

    The other figures follow from those. The column `keeps_verdict` is added.
    """
    rows = restatements
    ranks: dict[str, pd.Series] = {
        "keeps_verdict": rows["old_verdict"].fillna("") == rows["new_verdict"].fillna(""),
        "is_sum": rows["period"] != "month",
        "is_rolling": rows["period"] == "rolling_year",
        "is_unregulated": ~rows["metric"].str.contains("regulated") & (rows["scope"] != "consumer"),
        "scope_order": rows["scope"].map(_SCOPE_ORDER),
    }
    return rows.assign(**ranks).sort_values([*ranks, "month"], kind="stable")


def chance_of(forecast: Row) -> str:
    """Write the chance of going over the limit by December, from a row of marts.forecast.

    The heading of such a column is the term `chance_over`.
    """
    if exceeds(forecast["value_so_far"], forecast["limit_value"]):
        return say("over already")
    if is_missing(forecast["breach_probability"]):
        return written(None)
    chance = written_chance(forecast["breach_probability"])
    return say("{chance}, unsure", chance=chance) if forecast["is_history_short"] else chance


def consecutive_runs(numbers: Iterable[int]) -> list[list[int]]:
    """Group consecutive numbers: 1, 2, 3 and 6 become [1, 2, 3] and [6]."""
    return [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]


def limits_of(limits: Iterable[float]) -> str:
    """Write a scope's limits, as in "7/9.5". A feeder with no class has two."""
    return "/".join(written(limit, "g") for limit in sorted(set(limits)))


def what_counts(rule_set: "pd.Series") -> str:
    """Say which interruptions a rule set counts."""
    return say(
        "It counts interruptions over {seconds} s of these origins: {origins}{excused}.",
        seconds=rule_set["sustained_over_s"],
        origins=", ".join(term("origin", origin) for origin in rule_set["counted_origins"]),
        excused="" if rule_set["counts_force_majeure"] else say(", less force majeure"),
    )


def caveat_of(rule_set: "pd.Series", month: pd.Timestamp) -> str | None:
    """Return the rule set's caveat, if it applies in the month."""
    if is_missing(rule_set["caveat"]) or rule_set["caveat_from"] > month:
        return None
    return say("{caveat:shipped}", caveat=rule_set["caveat"])


def only_the_first(shown: int, count: int, file: str) -> str:
    """Say that a table is cut short, and which file has the rest."""
    return say(
        "The first {shown:,} of {count:,}. The rest are in {file}.",
        shown=shown,
        count=count,
        file=file,
    )
