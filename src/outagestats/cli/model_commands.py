"""The commands that evaluate a model."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from outagestats import api
from outagestats.cli import options, terminal
from outagestats.language import say
from outagestats.settings import FuseScheme

PredictTable = Literal[
    "feeders", "loads", "sections", "zones", "classes", "sensitivities", "calibration", "cut_sets"
]


def predict(
    network: options.NetworkArgument,
    json: options.JsonOption = False,
    contributions: Annotated[
        bool, typer.Option("--contributions", help="Add every section and zone to the JSON.")
    ] = False,
    csv: Annotated[
        PredictTable | None,
        typer.Option(metavar="TABLE", help="Print all of one table, such as loads, as CSV."),
    ] = None,
    workspace: options.WorkspaceOption = None,
    language: options.LanguageOption = None,
    momentary_minutes: options.MomentaryOption = None,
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
    from outagestats.cli.tables import assumptions_grid
    from outagestats.reporting.json_text import json_chunks

    options.check_one_format(json, bool(csv))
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
        problem = say("cut_sets needs --load, and calibration a --workspace that has run")
        raise typer.BadParameter(problem)
    if json:
        terminal.write_utf8(json_chunks(result, () if contributions else ("sections", "zones")))
    elif csv:
        terminal.print_csv(getattr(result, csv))
    else:
        terminal.show(predict_screen(result))
    terminal.show([assumptions_grid(result.assumptions)], stderr=bool(json or csv))


def study(
    file: Annotated[Path, typer.Argument(help="A TOML file, as in the demo's studies/.")],
    workspace: options.WorkspaceOption = None,
    json: options.JsonOption = False,
    workbook: options.WorkbookOption = None,
    chart: options.ChartOption = None,
    overwrite: options.OverwriteOption = False,
    language: options.LanguageOption = None,
) -> None:
    """Solve a study of meshed supply, a Markov model, designs, generation or reserve."""
    from outagestats.cli.tables import grid_screen, show_ending
    from outagestats.studies.output.files import study_json
    from outagestats.studies.output.tables import study_sentences, study_tables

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
