"""The `plan` commands."""

import re
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from outagestats import api
from outagestats.cli import options, terminal
from outagestats.cli.help import argument, option
from outagestats.common.categories import JUDGED_METRICS, NEW_DEVICES, PLANNED_METRICS
from outagestats.language import Message, say
from outagestats.results import PlanResult

# In a table it could also be a fuse cutout, which a plan cannot add.
_SHORT_NAMES = {"seccionador": "switch"}


def _number(text: str) -> float:
    """Read a number. Refuse 20.000, which is twenty thousand in Ecuador and twenty elsewhere."""
    with suppress(ValueError):
        if not re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", text):
            return float(text)
    raise typer.BadParameter(say("'{text}' is not a plain number, such as 20000 or 7.5", text=text))


_BUDGET_OPTION = option(Message("Spend no more than this."), metavar="USD", parser=_number)
_LABOUR_OPTION = option(
    Message("The crew hours to be had."),
    "--labour-hours",
    "--labor-hours",
    metavar="H",
    parser=_number,
)
SaveOption = Annotated[
    Path | None, option(Message("Write the changed model to this new folder."), metavar="DIRECTORY")
]
TimeLimitOption = Annotated[
    float,
    option(Message("After this long, give the best plan found so far."), min=0, metavar="SECONDS"),
]


def compare(
    base: options.NetworkArgument,
    alternatives: Annotated[list[Path], argument(Message("Changed copies of that folder."))],
    investment: Annotated[
        list[str] | None,
        option(
            Message(
                "Once for each alternative, in their order. 'auto', the default, prices its new "
                "devices."
            ),
            metavar="USD",
        ),
    ] = None,
    workspace: options.WorkspaceOption = None,
    momentary_minutes: options.MomentaryOption = None,
    json: options.JsonOption = False,
    workbook: options.WorkbookOption = None,
    chart: options.ChartOption = None,
    overwrite: options.OverwriteOption = False,
    language: options.LanguageOption = None,
) -> None:
    """Set a network beside its alternatives: indices, verdicts and money."""
    result = api.plan_compare(
        base,
        *alternatives,
        investments_usd=[None if usd == "auto" else _number(usd) for usd in investment or ()],
        workspace=workspace,
        momentary_minutes=momentary_minutes,
        workbook=workbook,
        chart=chart,
        overwrite=overwrite,
    )
    _print_plan(result, json, workbook, chart)


def devices(
    network: options.NetworkArgument,
    add: Annotated[
        list[str] | None,
        option(
            Message(
                "N of recloser, switch or fuse; may be repeated. With --budget or "
                "--within-limits, N is the most to use, and may be left out."
            ),
            metavar="KIND:N",
        ),
    ] = None,
    minimise: Annotated[
        str | None,
        option(
            Message("The index to lower: fmik, ttik, saifi, saidi or ens."),
            "--minimise",
            "--minimize",
            metavar="METRIC",
        ),
    ] = None,
    budget: Annotated[float | None, _BUDGET_OPTION] = None,
    feeder: Annotated[
        str | None,
        option(Message("Place devices here only, for this feeder's own index."), metavar="FEEDER"),
    ] = None,
    within_limits: Annotated[
        bool, option(Message("The cheapest plan that makes the feeder pass."), "--within-limits")
    ] = False,
    limit: Annotated[
        list[str] | None,
        option(Message("As --within-limits, with your own fmik or ttik."), metavar="METRIC:VALUE"),
    ] = None,
    exclude: Annotated[
        list[str] | None,
        option(Message("Rule it out; may be repeated, and may end in *."), metavar="SECTION"),
    ] = None,
    switching_h: Annotated[
        float, option(Message("The hours that a new device takes to open."), metavar="H", min=0)
    ] = 1,
    time_limit: TimeLimitOption = api.TIME_LIMIT_S,
    workspace: options.WorkspaceOption = None,
    momentary_minutes: options.MomentaryOption = None,
    json: options.JsonOption = False,
    workbook: options.WorkbookOption = None,
    chart: options.ChartOption = None,
    save_network: SaveOption = None,
    overwrite: options.OverwriteOption = False,
    language: options.LanguageOption = None,
) -> None:
    """Find where new reclosers, switches or fuses do most good."""
    counts = _pairs(add, NEW_DEVICES, "equipment_class")
    limits = {
        metric: _number(text) for metric, text in _pairs(limit, JUDGED_METRICS, "metric").items()
    }
    if not all(text.isdecimal() for text in counts.values() if text):
        raise typer.BadParameter(say("write a kind and a whole number, such as --add recloser:2"))
    has_amount = budget is not None or (counts and all(counts.values()))
    if not (within_limits or limits or (minimise and has_amount)):
        problem = say("give --minimise with --add KIND:N or --budget; or --within-limits")
        raise typer.BadParameter(problem)
    with terminal.progress(time_limit) as on_progress:
        result = api.plan_devices(
            network,
            add={kind: int(text) if text else None for kind, text in counts.items()},
            minimise=minimise and _one_of(minimise, PLANNED_METRICS, "metric"),
            budget_usd=budget,
            feeder=feeder,
            within_limits=within_limits,
            limits=limits,
            exclude=exclude or (),
            switching_h=switching_h,
            time_limit_s=time_limit,
            workspace=workspace,
            momentary_minutes=momentary_minutes,
            workbook=workbook,
            chart=chart,
            save_network=save_network,
            overwrite=overwrite,
            on_progress=on_progress,
        )
    _print_plan(result, json, workbook, chart, save_network)


def maintenance(
    tasks: Annotated[Path, argument(Message("The table of tasks."))],
    budget: Annotated[float, _BUDGET_OPTION],
    labour_hours: Annotated[float | None, _LABOUR_OPTION] = None,
    conditions: Annotated[
        Path | None, option(Message("The reclosers' condition scores."), metavar="FILE")
    ] = None,
    time_limit: TimeLimitOption = api.TIME_LIMIT_S,
    workspace: options.WorkspaceOption = None,
    json: options.JsonOption = False,
    workbook: options.WorkbookOption = None,
    chart: options.ChartOption = None,
    save_network: SaveOption = None,
    overwrite: options.OverwriteOption = False,
    language: options.LanguageOption = None,
) -> None:
    """Choose the tasks that reduce risk most, within a budget and crew hours."""
    with terminal.progress() as on_progress:
        result = api.plan_maintenance(
            tasks,
            budget_usd=budget,
            labour_h=labour_hours,
            conditions=conditions,
            time_limit_s=time_limit,
            workspace=workspace,
            workbook=workbook,
            chart=chart,
            save_network=save_network,
            overwrite=overwrite,
            on_progress=on_progress,
        )
    _print_plan(result, json, workbook, chart, save_network)


def _pairs(given: list[str] | None, codes: tuple[str, ...], section: str) -> dict[str, str]:
    """Read options such as `recloser:2` into a dict."""
    parts = [pair.replace("=", ":").partition(":") for pair in given or ()]
    pairs = {_one_of(name, codes, section): text.strip() for name, _, text in parts}
    if len(pairs) < len(parts):
        raise typer.BadParameter(say("name each only once"))
    return pairs


def _one_of(word: str, codes: tuple[str, ...], section: str) -> str:
    """Match a word to a code. An index may lack its unit."""
    short_names = {code.partition("_")[0]: code for code in codes} | _SHORT_NAMES
    code = short_names.get(word.strip().lower())
    return code if code and code in codes else options.one_of(word, codes, section)


def _print_plan(result: PlanResult, as_json: bool, *files: Path | None) -> None:
    from outagestats.cli.tables import grid_screen, show_ending
    from outagestats.planning.output.summary import plan_sentences, plan_title
    from outagestats.planning.output.tables import plan_tables
    from outagestats.reporting.json_text import json_chunks

    if as_json:
        terminal.write_utf8(json_chunks(result))
    else:
        grids = plan_tables(result, is_brief=True)
        terminal.show(grid_screen(plan_title(result), plan_sentences(result), grids))
    show_ending(result.assumptions, files, stderr=as_json)
