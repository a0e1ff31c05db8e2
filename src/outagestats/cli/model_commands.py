"""The commands that evaluate a model."""

from pathlib import Path
from typing import Annotated, get_args

import typer

from outagestats import api
from outagestats.cli import options, terminal
from outagestats.cli.help import argument, option
from outagestats.language import Message, say
from outagestats.settings import FuseScheme

_TABLES = (
    *("feeders", "loads", "sections", "zones", "classes"),
    *("sensitivities", "calibration", "cut_sets"),
)
_CSV_OPTION = options.choice_option(
    Message(
        "Print all of one table as CSV: feeders, loads, sections, zones, classes, sensitivities, "
        "calibration or cut_sets."
    ),
    _TABLES,
    metavar="TABLE",
)
_FUSE_OPTION = options.choice_option(
    Message(
        "With saving, the default, a temporary fault spares a fuse; with clearing, it blows it."
    ),
    get_args(FuseScheme),
    "fuse_scheme",
    metavar="SCHEME",
    parser=str,
)


def predict(
    network: options.NetworkArgument,
    json: options.JsonOption = False,
    contributions: Annotated[
        bool, option(Message("Add every section and zone to the JSON."), "--contributions")
    ] = False,
    csv: Annotated[str | None, _CSV_OPTION] = None,
    workspace: options.WorkspaceOption = None,
    language: options.LanguageOption = None,
    momentary_minutes: options.MomentaryOption = None,
    fuse_scheme: Annotated[FuseScheme | None, _FUSE_OPTION] = None,
    cemi_interruptions: Annotated[
        int | None,
        option(Message("CEMI counts this many or more. By default, 4."), metavar="N", min=1),
    ] = None,
    celid_h: Annotated[
        float | None,
        option(Message("CELID counts outages this long. By default, 4."), metavar="H", min=0),
    ] = None,
    load: Annotated[
        str | None, option(Message("List this load's cut sets."), metavar="LOAD")
    ] = None,
    section: Annotated[
        str | None, option(Message("List this section's zone."), metavar="SECTION")
    ] = None,
) -> None:
    """Evaluate a model of radial feeders: what each load should expect, and why."""
    from outagestats.cli.predict_screen import predict_screen
    from outagestats.cli.tables import assumption_lines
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
    terminal.show(assumption_lines(result.assumptions), stderr=bool(json or csv))


def study(
    file: Annotated[Path, argument(Message("A TOML file, as in the demo's studies/."))],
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
