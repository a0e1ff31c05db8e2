"""The commands that read a log or the warehouse, and change neither."""

from pathlib import Path
from typing import Annotated

import typer

from outagestats import api
from outagestats.cli import options, terminal
from outagestats.cli.help import argument, option
from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import Workspace
from outagestats.language import Message, Progress, say

_PERIODS = ("year_to_date", "rolling_year")
_PERIOD_OPTION = options.choice_option(
    Message("The figure to follow down: year_to_date, the default, or rolling_year."),
    _PERIODS,
    "period",
    metavar="PERIOD",
)


def check(
    file: Annotated[Path, argument(Message("One interruption log."))],
    csv: Annotated[
        bool, option(Message("Print the accepted rows in the plain layout."), "--csv")
    ] = False,
    workspace: options.WorkspaceOption = None,
    language: options.LanguageOption = None,
) -> None:
    """Read and validate one log, and store nothing."""
    from outagestats.cli.intake_screen import check_screen

    with terminal.progress() as on_progress:
        on_progress(Progress("Checking {file}", file=file))
        result = api.check(file, workspace=workspace)
    terminal.show(check_screen(result), stderr=csv)
    if not result.rows.accepted:
        remedy = Message("Correct it, or export it again.")
        raise OutagestatsError(file, Message("holds no usable interruption."), remedy)
    if csv:
        terminal.print_csv(result.interruptions)


def query(
    workspace: options.WorkspaceArgument,
    sql: Annotated[
        str, argument(Message("A DuckDB query in quotes, a .sql file, or an example by name."))
    ],
    csv: Annotated[bool, option(Message("Print every row, as CSV."), "--csv")] = False,
    output: Annotated[
        Path | None, option(Message("Write every row to this .xlsx or .csv file."), metavar="FILE")
    ] = None,
    overwrite: Annotated[
        bool, option(Message("Replace that file if it exists."), "--overwrite")
    ] = False,
) -> None:
    """Run read-only SQL on the warehouse."""
    if output and csv:
        raise typer.BadParameter(say("give --output or --csv, not both"))
    if output:
        count = len(api.query(workspace, sql, output=output, overwrite=overwrite))
        terminal.show(
            [say("Wrote {count:,} {count:row|rows} to {file}.", count=count, file=output)]
        )
        return

    from outagestats.cli.query_screen import print_table
    from outagestats.reporting.csv_text import csv_chunks
    from outagestats.warehouse.query import open_query

    with open_query(Workspace.at(workspace).warehouse_path, sql) as relation:
        result = relation.to_arrow_table()
    if csv:
        terminal.write_utf8(csv_chunks(result))
    else:
        print_table(result)


def explain(
    workspace: options.WorkspaceArgument,
    feeder: Annotated[
        str, argument(Message("A feeder, 'network', or the id of a consumer, asset or device."))
    ],
    month: Annotated[
        str | None, options.month_option(Message("By default, that of the last run."))
    ] = None,
    period: Annotated[str | None, _PERIOD_OPTION] = None,
    csv: Annotated[bool, option(Message("Print only the rows, as CSV."), "--csv")] = False,
    consumer: Annotated[bool, option(Message("The id is a consumer's."), "--consumer")] = False,
    asset: Annotated[bool, option(Message("The id is an asset's."), "--asset")] = False,
    device: Annotated[bool, option(Message("The id is a device's."), "--device")] = False,
) -> None:
    """Follow a verdict down to its limit, its months and the rows of the logs."""
    from outagestats.cli.explain_screen import explain_screen

    asked = {"consumer": consumer, "asset": asset, "device": device}
    kind = next((name for name in asked if asked[name]), None)
    if sum(asked.values()) > 1:
        raise typer.BadParameter(say("give only one of --consumer, --asset and --device"))
    explanation = api.explain(
        workspace, feeder, month=month, period=period or _PERIODS[0], kind=kind
    )
    if csv:
        terminal.print_csv(explanation.interruptions.drop(columns="month"))
    else:
        terminal.show(explain_screen(explanation))


def backtest(
    workspace: options.WorkspaceArgument,
    json: options.JsonOption = False,
    csv: Annotated[bool, option(Message("Print every past forecast, as CSV."), "--csv")] = False,
    since: Annotated[
        str | None, options.month_option(Message("Forecast from this month on."))
    ] = None,
) -> None:
    """Score the forecast for December on the workspace's own past, beside two naive rivals."""
    from outagestats.cli.backtest_screen import backtest_screen
    from outagestats.reporting.json_text import json_chunks

    options.check_one_format(json, csv)
    with terminal.progress() as on_progress:
        result = api.backtest(workspace, since=since, on_progress=on_progress)
    if json:
        terminal.write_utf8(json_chunks(result, left_out=["cases"]))
    elif csv:
        terminal.print_csv(result.cases)
    else:
        terminal.show(backtest_screen(result))


def extract(
    workspace: options.WorkspaceArgument,
    sha256: Annotated[str, argument(Message("The first 8 or more digits of the file's hash."))],
    target: Annotated[Path, argument(Message("The file to write. It must not exist."))],
) -> None:
    """Write out a log, register or settings file exactly as a run found it."""
    terminal.show([say("Wrote {file}.", file=api.extract(workspace, sha256, target))])
