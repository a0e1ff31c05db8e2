"""Closes a month: says when it may be filed, issues its documents, and records the filing."""

from datetime import date, datetime

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.history import filings, originals
from outagestats.language import Message, listed
from outagestats.monthly.context import Run
from outagestats.reporting.edition import Edition, Filing
from outagestats.reporting.file_names import report_names
from outagestats.reporting.summary import read_aliases_to_add

_DIFFERENCES_NAME = "restatements.csv"


def has_ended(month: date) -> bool:
    """Tell whether the month that begins on this day is over."""
    return month < date.today().replace(day=1)


def refuse_if_not_ready(run: Run) -> None:
    """Refuse to file a month that has not ended, or whose form is held back."""
    if run.request.when_to_file == "never" or not run.month:
        return
    name = f"{run.month:%Y-%m}"
    if not has_ended(run.month):
        cause = Message("has not ended, so it cannot be filed.")
        remedy = Message("Close it once it is over. `outagestats run` gives its draft.")
        raise OutagestatsError(name, cause, remedy)
    aliases = read_aliases_to_add(run.warehouse)
    if aliases is not None:
        pairs = [
            Message("'{alias}' seems to be '{feeder}'", alias=alias, feeder=feeder)
            for feeder, alias in zip(aliases["feeder"], aliases["alias"], strict=True)
        ]
        cause = Message(
            "cannot be filed, as its form would have a feeder twice.{pairs}", pairs=listed(pairs)
        )
        remedy = Message(
            "In feeders.csv, add each logged name as an alias of its feeder; or, if it is another "
            "feeder, give it a row of its own. Nothing was filed."
        )
        raise OutagestatsError(name, cause, remedy)


def issue_reports(run: Run, month: date) -> None:
    """Write the month's folder of reports; and if the month is to be filed, file it."""
    # Late, as their libraries take a second to import.
    from outagestats.reporting.exports import write_csv_of
    from outagestats.reporting.month_folder import write_month

    workspace, warehouse, folder = run.workspace, run.warehouse, run.new_reports_dir
    remarks, logo = workspace.find_remarks(month), workspace.find_logo()
    hashes = originals.keep(warehouse, {path.name: path for path in (remarks, logo) if path})
    run.record.input_hashes += [{"file": name, "sha256": hashes[name]} for name in hashes]
    with refusing_os_errors(workspace.reports_dir, is_writing=True):
        filing = _filing_to_make(run, month)
        edition = Edition(run.settings.reports, run.record.input_hashes, filing, remarks, logo)
        write_month(warehouse, folder, edition)
        if not filing:
            return
        names = report_names(f"{month:%Y-%m}")
        filed_dir = filings.record_filing(
            warehouse,
            month,
            filing.number,
            filing.filed_at,
            form=folder / names.form,
            pdf=folder / names.pdf,
        )
        restated = f"month <= date '{month}'"
        if warehouse.execute(f"from audit.changes_since_filing where {restated} limit 1"):
            path = filed_dir / _DIFFERENCES_NAME
            write_csv_of(warehouse, "audit.changes_since_filing", path, restated)


def month_to_return_to(run: Run) -> date | None:
    """Return the later month that the marts must answer for again, after an old one is closed."""
    if run.request.when_to_file == "never":
        return None
    month: date | None = run.warehouse.value(
        "select max(run_month) from audit.runs where outcome = 'published' and run_month > ? "
        "and run_month in (select month from core.months)",
        run.month,
    )
    return month


def _filing_to_make(run: Run, month: date) -> Filing | None:
    when = run.request.when_to_file
    if when == "never" or (when == "if_changed" and filings.is_as_filed(run.warehouse, month)):
        return None
    number = filings.next_filing(run.warehouse, month, run.workspace.reports_dir / f"{month:%Y-%m}")
    return Filing(number, datetime.now().astimezone().replace(microsecond=0))
