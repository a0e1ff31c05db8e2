"""What to do after a run: mend what it could not use, and then file the month or send it."""

from collections.abc import Iterator

import pandas as pd

from outagestats.cli.intake_screen import problem_texts
from outagestats.cli.terminal import Part, Step, as_argument, numbered
from outagestats.language import few, harmless, say
from outagestats.language.stored import stored_message
from outagestats.reporting.file_names import report_names
from outagestats.results import PublishedResult, RunResult

# The warnings that a step says in its own words.
WARNINGS_IN_STEPS = ("correction_not_applied", "rejected_rows", "form_held_back")
_CORRECTIONS_SHOWN = 3
_ALIASES_SHOWN = 5


def step_lines(result: PublishedResult, *, is_verbose: bool) -> Iterator[Part]:
    """Yield the numbered steps, in the order in which to take them."""
    steps = [*_correction_steps(result, is_verbose), *_rejection_steps(result)]
    if result.aliases_to_add is not None:
        steps += _alias_steps(result, result.aliases_to_add, is_verbose)
    if isinstance(result, RunResult):
        steps += _class_steps(result)
        # Once the month is filed, what is left to mend can wait for it to be sent.
        filing = list(_filing_steps(result))
        steps = [*filing, *steps] if result.filed_dir else [*steps, *filing]
    steps += _refiling_steps(result)
    yield from numbered(steps)


def _command(name: str, result: PublishedResult, options: str) -> str:
    return f"   outagestats {name} {as_argument(result.warehouse_path.parent)} {options}"


def _correction_steps(result: PublishedResult, is_verbose: bool) -> Iterator[Step]:
    unapplied = [row for row in result.corrections.to_dict("records") if row["status"] != "applied"]
    shown = unapplied if is_verbose else unapplied[:_CORRECTIONS_SHOWN]
    for row in shown:
        advice = say(
            "Mend or delete row {row} of the corrections, which was not applied: {why}",
            row=row["correction_row"],
            why=stored_message(row, "detail"),
        )
        yield Step(advice)
    if rows := [str(row["correction_row"]) for row in unapplied[len(shown) :]]:
        yield Step(say("Do the same with these rows: {rows}.", rows=few(rows, most=8)))


def _rejection_steps(result: PublishedResult) -> Iterator[Step]:
    if count := result.rows.rejected:
        [example] = problem_texts(result.rejections.tail(1))
        advice = say(
            "Mend {count:,} rejected {count:row|rows} in corrections.csv. "
            "{count:It is|The last is} in {example}",
            count=count,
            example=example.plain,
        )
        yield Step(advice)


def _alias_steps(
    result: PublishedResult, aliases: pd.DataFrame, is_verbose: bool
) -> Iterator[Step]:
    cells = aliases.groupby("feeder", as_index=False).agg(aliases=("alias", "; ".join))
    if len(cells) > _ALIASES_SHOWN and not is_verbose:
        advice = say(
            "The form is not written: {count:,} feeders seem to be logged under other names. Add "
            "their aliases to feeders.csv, and run again. --verbose lists them, and `outagestats "
            "register --from` fills them in.",
            count=len(cells),
        )
        yield Step(advice)
        return
    advice = say(
        "The form is not written. If these are the same feeders, copy each name on the right into "
        "its feeder's cell of aliases in feeders.csv, and run again:"
    )
    pairs = zip(cells["feeder"], cells["aliases"], strict=True)
    yield Step(
        advice, "\n".join(f"   {harmless(feeder)} <- {harmless(names)}" for feeder, names in pairs)
    )


def _class_steps(result: RunResult) -> Iterator[Step]:
    waiting = result.compliance.query("verdict == 'class_needed' and period == 'year_to_date'")
    if feeders := list(waiting["scope_id"].unique()):
        advice = say(
            "Give the class of {feeders} in feeders.csv: it decides the verdict.",
            feeders=few(feeders),
        )
        yield Step(advice)
    if (result.assumptions["code"] == "no_register").any() and result.filings.empty:
        advice = say("Make the register, with the feeders' names from the last filed form:")
        yield Step(advice, _command("register", result, say("--from FORM.xlsx")))


def _filing_steps(result: RunResult) -> Iterator[Step]:
    month = f"{result.month:%Y-%m}"
    names = report_names(month)
    if result.filed_dir:
        advice = say(
            "Sign {pdf}, and send it with {form}. Both are in:", pdf=names.pdf, form=names.form
        )
        yield Step(advice, f"   {result.filed_dir}")
    elif result.filings.empty and result.aliases_to_add is None:
        advice = say("Review the draft, {pdf}, and then file the month:", pdf=names.pdf)
        if not result.reports_dir:
            advice = say("Run without --no-reports to review the draft, and then file the month:")
        yield Step(advice, _command("close", result, f"--month {month}"))


def _refiling_steps(result: PublishedResult) -> Iterator[Step]:
    if result.changes_since_filing.empty:
        return
    untold = result.changes_since_filing.query("not is_reported")
    changed = {f"{month:%Y-%m}" for month in untold["month"]}
    if isinstance(result, RunResult) and result.filed_dir:
        changed = {month for month in changed if month > f"{result.month:%Y-%m}"}
    if months := sorted(changed):
        advice = say(
            "Review what changed in {months} since filing. If it is right, file {count:it|each} "
            "again:",
            months=few(months),
            count=len(months),
        )
        yield Step(advice, _command("close", result, f"--month {months[0]}"))
