"""The `outagestats` command. Screens are imported late, so that `--help` is quick."""

import atexit
import gc
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from outagestats import api
from outagestats.cli import terminal
from outagestats.cli.options import (
    ChartOption,
    JsonOption,
    LanguageOption,
    MomentaryOption,
    NetworkArgument,
    OverwriteOption,
    WorkbookOption,
    WorkspaceArgument,
    WorkspaceOption,
    speak_as_in,
    wrong_usage,
)
from outagestats.cli.plan import plan_app
from outagestats.errors import OutagestatsError
from outagestats.language.choice import speak, speaking
from outagestats.language.messages import translate, translate_refusal
from outagestats.language.phrases import say
from outagestats.results import RunResult
from outagestats.settings import (
    DEFAULT_TIMEZONE,
    PREVIOUS_MONTH,
    FuseScheme,
    parse_month,
    read_language,
)
from outagestats.workspace import Workspace

if TYPE_CHECKING:
    import pandas as pd

app = typer.Typer(
    help="Reliability indices, failure rates and compliance verdicts from interruption logs.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)
app.add_typer(plan_app, name="plan")


NoReportsOption = Annotated[bool, typer.Option("--no-reports", help="Write only the warehouse.")]
StrictOption = Annotated[
    bool, typer.Option("--strict", help="Refuse the run if a log in logs/ has a rejected row.")
]


def main() -> None:
    # Left alone, Python spends a second or two collecting the imports' garbage, partly at exit.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # The commands choose the language, which must last until their refusal has been shown.
    with speaking("es"):
        try:
            speak(None)
            app(prog_name="outagestats")
        except OutagestatsError as error:
            # Indented lines are lists, or settings to be pasted.
            lines = [
                terminal.verbatim(line) if line.startswith("  ") else terminal.plain(line)
                for line in f"Error: {translate_refusal(error)}".split("\n")
            ]
            terminal.show(lines, stderr=True)
            sys.exit(1)


def _check_month(month: str | None) -> str | None:
    try:
        if month is not None:
            parse_month(month)
    except ValueError as error:
        raise wrong_usage(str(error)) from error
    return month


def _check_one_format(json: bool, csv: bool) -> None:
    if json and csv:
        raise wrong_usage("give --json or --csv, not both")


def _check_month_to_run(month: str | None) -> str | None:
    return month if month == PREVIOUS_MONTH else _check_month(month)


@app.command()
def demo(
    directory: Annotated[Path, typer.Argument(help="A new or empty folder.")] = Path(api.DEMO_DIR),
    language: LanguageOption = None,
) -> None:
    """Make a workspace from synthetic sample data, and run it."""
    speak(read_language(directory) or language)
    with terminal.progress() as on_progress:
        result = api.demo(directory, language=language, on_progress=on_progress)
    _print_run(result)


@app.command()
def init(
    directory: Annotated[Path, typer.Argument(help="The folder to make.")],
    language: LanguageOption = None,
) -> None:
    """Make an empty workspace, with commented settings and blank tables."""
    root = api.init(directory, language=language)
    speak(read_language(root))
    terminal.show([terminal.plain(say("command.ready", root=root, logs=root / "logs"))])


@app.command()
def run(
    workspace: WorkspaceArgument,
    month: Annotated[
        str | None,
        typer.Option(
            metavar="YYYY-MM",
            help="The month to report. By default, the last one observed. 'previous' is the "
            "month before today's, and is refused if its log has not arrived.",
            callback=_check_month_to_run,
        ),
    ] = None,
    no_reports: NoReportsOption = False,
    strict: StrictOption = False,
) -> None:
    """Load new and changed logs, and write the warehouse and the month's reports."""
    with terminal.progress() as on_progress:
        result = api.run(
            workspace, month=month, reports=not no_reports, strict=strict, on_progress=on_progress
        )
    _print_run(result)


@app.command()
def check(
    file: Annotated[Path, typer.Argument(help="One interruption log.")],
    csv: Annotated[
        bool, typer.Option("--csv", help="Print the accepted rows in the plain layout.")
    ] = False,
    workspace: WorkspaceOption = None,
    language: LanguageOption = None,
) -> None:
    """Read and validate one log, and store nothing."""
    from outagestats.cli.intake_screen import check_screen

    with terminal.progress() as on_progress:
        on_progress(f"Checking {file}")
        result = api.check(file, workspace=workspace)
    terminal.show(check_screen(result), stderr=csv)
    if not result.rows.accepted:
        raise OutagestatsError(
            file, "holds no usable interruption.", "Correct it, or export it again."
        )
    if csv:
        _print_csv(result.interruptions)


@app.command()
def query(
    workspace: WorkspaceArgument,
    sql: Annotated[
        str, typer.Argument(help="A DuckDB query in quotes, a .sql file, or an example by name.")
    ],
    csv: Annotated[bool, typer.Option("--csv", help="Print every row, as CSV.")] = False,
) -> None:
    """Run read-only SQL on the warehouse."""
    from outagestats.cli.query_screen import print_table
    from outagestats.reporting.csv_text import csv_chunks
    from outagestats.warehouse.query import open_query

    with open_query(Workspace.at(workspace).warehouse_path, sql) as relation:
        result = relation.to_arrow_table()
    if csv:
        terminal.write_utf8(csv_chunks(result))
    else:
        print_table(result)


@app.command()
def explain(
    workspace: WorkspaceArgument,
    feeder: Annotated[str, typer.Argument(help="A feeder's name or alias, or 'network'.")],
    month: Annotated[
        str | None,
        typer.Option(
            metavar="YYYY-MM", help="By default, that of the last run.", callback=_check_month
        ),
    ] = None,
    period: Annotated[
        Literal["year_to_date", "rolling_year"], typer.Option(help="The figure to follow down.")
    ] = "year_to_date",
    csv: Annotated[bool, typer.Option("--csv", help="Print only the rows, as CSV.")] = False,
) -> None:
    """Follow a verdict down to its limit, its months and the rows of the logs."""
    from outagestats.cli.explain_screen import explain_screen

    explanation = api.explain(workspace, feeder, month=month, period=period)
    if csv:
        _print_csv(explanation.interruptions.drop(columns="month"))
    else:
        terminal.show(explain_screen(explanation))


@app.command()
def predict(
    network: NetworkArgument,
    json: JsonOption = False,
    contributions: Annotated[
        bool, typer.Option("--contributions", help="Add every section and zone to the JSON.")
    ] = False,
    csv: Annotated[
        Literal[
            "feeders",
            "loads",
            "sections",
            "zones",
            "classes",
            "sensitivities",
            "calibration",
            "cut_sets",
        ]
        | None,
        typer.Option(metavar="TABLE", help="Print all of one table, such as loads, as CSV."),
    ] = None,
    workspace: WorkspaceOption = None,
    language: LanguageOption = None,
    momentary_minutes: MomentaryOption = None,
    fuse_scheme: Annotated[
        FuseScheme | None,
        typer.Option(help="Whether a temporary fault spares or blows a fuse.  [default: saving]"),
    ] = None,
    cemi_interruptions: Annotated[
        int | None, typer.Option(min=1, help="CEMI counts this many or more.  [default: 4]")
    ] = None,
    celid_h: Annotated[
        float | None, typer.Option(min=0, help="CELID counts outages this long.  [default: 4]")
    ] = None,
    load: Annotated[str | None, typer.Option(help="List this load's cut sets.")] = None,
    section: Annotated[str | None, typer.Option(help="List this section's zone.")] = None,
) -> None:
    """Evaluate a model of radial feeders: what each load should expect, and why."""
    from outagestats.cli.predict_screen import predict_screen
    from outagestats.cli.words import assumptions_grid
    from outagestats.reporting.json_text import json_chunks

    _check_one_format(json, bool(csv))
    result = api.predict(
        network,
        workspace=workspace,
        momentary_minutes=momentary_minutes,
        fuse_scheme=fuse_scheme,
        cemi_interruptions=cemi_interruptions,
        celid_h=celid_h,
        load=load,
        section=section,
    )
    if csv and getattr(result, csv) is None:
        raise wrong_usage("cut_sets needs --load, and calibration a --workspace that has run")
    if json:
        terminal.write_utf8(json_chunks(result, () if contributions else ("sections", "zones")))
    elif csv:
        _print_csv(getattr(result, csv))
    else:
        terminal.show(predict_screen(result))
    terminal.show([assumptions_grid(result.assumptions)], stderr=bool(json or csv))


@app.command()
def study(
    file: Annotated[Path, typer.Argument(help="A TOML file, as in the demo's studies/.")],
    workspace: WorkspaceOption = None,
    json: JsonOption = False,
    workbook: WorkbookOption = None,
    chart: ChartOption = None,
    overwrite: OverwriteOption = False,
    language: LanguageOption = None,
) -> None:
    """Solve a study of meshed supply, a Markov model, designs, generation or reserve."""
    from outagestats.cli.words import grid_screen, show_ending
    from outagestats.reporting.studies.output import study_json
    from outagestats.reporting.studies.tables import study_sentences, study_tables

    with terminal.progress() as on_progress:
        result = api.study(
            file,
            workspace=workspace,
            workbook=workbook,
            chart=chart,
            overwrite=overwrite,
            on_progress=on_progress,
        )
    if json:
        terminal.write_utf8(study_json(result))
    else:
        grids = study_tables(result, is_brief=True)
        terminal.show(grid_screen(result.title, study_sentences(result), grids))
    show_ending(result.assumptions, [workbook, chart], stderr=json)


@app.command()
def backtest(
    workspace: WorkspaceArgument,
    json: JsonOption = False,
    csv: Annotated[bool, typer.Option("--csv", help="Print every past forecast, as CSV.")] = False,
    since: Annotated[
        str | None,
        typer.Option(metavar="YYYY-MM", help="Forecast from this month on.", callback=_check_month),
    ] = None,
) -> None:
    """Score the forecast for December on the workspace's own past, beside two naive rivals."""
    from outagestats.cli.backtest_screen import backtest_screen
    from outagestats.reporting.json_text import json_chunks

    _check_one_format(json, csv)
    with terminal.progress() as on_progress:
        result = api.backtest(workspace, since=since, on_progress=on_progress)
    if json:
        terminal.write_utf8(json_chunks(result, left_out=["cases"]))
    elif csv:
        _print_csv(result.cases)
    else:
        terminal.show(backtest_screen(result))


@app.command()
def forget(
    workspace: WorkspaceArgument,
    file: Annotated[str, typer.Argument(help="The log's path below logs/, or its name.")],
    no_reports: NoReportsOption = False,
) -> None:
    """Withdraw a loaded log, and publish the figures without it."""
    from outagestats.cli.history_screen import forget_screen

    with terminal.progress() as on_progress:
        result = api.forget(workspace, file, reports=not no_reports, on_progress=on_progress)
    terminal.show(forget_screen(result))


@app.command()
def extract(
    workspace: WorkspaceArgument,
    sha256: Annotated[str, typer.Argument(help="The first 8 or more digits of the file's hash.")],
    target: Annotated[Path, typer.Argument(help="The file to write. It must not exist.")],
) -> None:
    """Write out a log, register or settings file exactly as a run found it."""
    terminal.show(
        [terminal.plain(say("command.wrote", file=api.extract(workspace, sha256, target)))]
    )


@app.command()
def schedule(
    workspaces: Annotated[list[Path], typer.Argument(help="One folder for each distributor.")],
    cron: Annotated[str, typer.Option(help="When to run.")] = "0 6 5 * *",
    timezone: Annotated[str, typer.Option(help="The time zone of --cron.")] = DEFAULT_TIMEZONE,
    strict: StrictOption = False,
    now: Annotated[bool, typer.Option("--now", help="Also run once at the start.")] = False,
    port: Annotated[
        int, typer.Option(min=0, max=65535, help="Of the loopback server; 0 takes a free one.")
    ] = 0,
    work_pool: Annotated[
        str | None, typer.Option(help="Leave the runs to this pool's workers, and exit.")
    ] = None,
) -> None:
    """Run every month under Prefect, for the month before, until stopped."""
    import outagestats.pipelines.schedule as scheduling

    speak_as_in(workspaces[0])
    scheduling.schedule(
        workspaces,
        scheduling.Timetable(cron, timezone),
        lambda line: terminal.show([terminal.plain(translate(line))]),
        strict=strict,
        run_now=now,
        port=port,
        work_pool=work_pool,
    )


def _print_csv(rows: "pd.DataFrame") -> None:
    import pyarrow as pa

    from outagestats.reporting.csv_text import csv_chunks

    terminal.write_utf8(csv_chunks(pa.Table.from_pandas(rows)))


def _print_run(result: RunResult) -> None:
    from outagestats.cli.run_screen import run_screen

    terminal.show(run_screen(result))
