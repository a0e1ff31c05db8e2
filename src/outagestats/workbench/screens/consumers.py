"""The consumers: their verdicts, one consumer's rows, their list, and their limits."""

import shutil
from typing import Any

from starlette.datastructures import UploadFile
from starlette.responses import Response

from outagestats.common.categories import CONSUMER_METRICS, VOLTAGE_LEVELS
from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import BLANK_FILES_DIR, TABLE_SUFFIXES, find_table
from outagestats.ingest.consumers import read_consumers
from outagestats.ingest.reference import read_reference
from outagestats.language import Message, spoken
from outagestats.monthly.explanation import read_explanation
from outagestats.reporting import subject_wording, wording
from outagestats.reporting.consumer_year import count_consumers
from outagestats.reporting.content import consumers
from outagestats.reporting.figures import CONSUMER_YEAR, THIS_MONTH
from outagestats.workbench.adding import set_aside_notice
from outagestats.workbench.files.saving import (
    bytes_of,
    place_to_set_aside,
    refuse_if_changed,
    save,
    version_of,
)
from outagestats.workbench.files.toml_editing import as_inline, editable_settings
from outagestats.workbench.files.typed_numbers import as_typed, read_typed_number
from outagestats.workbench.files.uploads import Upload, receive, safe_name
from outagestats.workbench.listing import holds_text, read_listing
from outagestats.workbench.screens.settings import whole_if_it_is
from outagestats.workbench.visit import Visit, download, route

_ORDERS = {
    "worst": "gravity, dic_h, fic",
    "feeder": "feeder",
    "fic": "fic",
    "dic_h": "dic_h",
    "not_attributed": "interruptions_not_attributed",
    "consumer": "consumer",
}
_SEARCHED = holds_text("consumer", "name", "feeder", "transformer").replace("?", "$2")


def show_consumers(visit: Visit, error: OutagestatsError | None = None, at: str = "") -> Response:
    """Show every consumer's year to date. `at` is the form that was refused."""
    listing, fines = None, None
    if visit.freshness.month and count_consumers(visit.warehouse, visit.month):
        sql = f"from ({CONSUMER_YEAR}) where {_SEARCHED}"
        parameters = [visit.month, visit.text("text")]
        listing = read_listing(visit, sql, parameters, _ORDERS, default_sort="-worst")
        [fines] = visit.warehouse.rows("marts.fines", f"{THIS_MONTH} and period = 'year_to_date'")
    path = find_table(visit.workspace.root, "consumers")
    given = visit.settings.compliance.consumer_limits
    return visit.page(
        "consumers.html",
        error,
        at=at,
        listing=listing,
        fines=fines,
        path=path,
        list_seen=version_of(bytes_of(path)),
        settings_seen=editable_settings(visit.workspace).version,
        limits={
            level: {metric: _shown(given, level, metric) for metric in CONSUMER_METRICS}
            for level in VOLTAGE_LEVELS
        },
        consumers=consumers,
        wording=wording,
    )


def _shown(given: dict[str, Any], level: str, metric: str) -> str:
    limit = getattr(given.get(level), metric, None)
    return "" if limit is None else as_typed(limit)


def show_consumer(visit: Visit) -> Response:
    """Show one consumer's year, and the rows that reached it or may have."""
    name = visit.request.query_params.get("id", "")
    result = read_explanation(visit.warehouse, name, visit.month, "year_to_date", "consumer")
    [consumer] = result.subjects.to_dict("records")
    [year] = visit.warehouse.records(
        f"from ({CONSUMER_YEAR}) where consumer = $2", visit.month, result.scope_id
    )
    verdicts = result.verdicts[result.verdicts["period"] == "year_to_date"].to_dict("records")
    rows = result.interruptions.fillna({"source_sheet": ""})
    return visit.page(
        "consumer.html",
        year=year,
        facts=subject_wording.consumer_facts(consumer),
        doubts=list(subject_wording.why_no_consumer_verdict(verdicts)),
        predicted=subject_wording.predicted_sentence(consumer),
        rows=rows.to_dict("records"),
        consumers=consumers,
    )


def download_list(visit: Visit) -> Response:
    """Send the list of consumers, or a blank one to fill in."""
    path = (
        find_table(visit.workspace.root, "consumers")
        or BLANK_FILES_DIR / spoken() / "consumers.csv"
    )
    return download(bytes_of(path) or b"", path.name)


def load_list(visit: Visit) -> Response:
    """Make an uploaded file the list of consumers, if it is valid. The earlier one is kept."""
    file, upload = visit.form.get("list"), None
    try:
        if not (isinstance(file, UploadFile) and file.filename):
            raise OutagestatsError(
                Message("The list of consumers"),
                Message("is missing."),
                Message("Choose its file."),
            )
        suffix = "." + safe_name(file.filename).rpartition(".")[2].lower()
        name = "consumers" + (suffix if suffix in TABLE_SUFFIXES else ".csv")
        upload = receive(visit.workspace, name, file.file)
        count = _replace_list(visit, upload)
    except OutagestatsError as error:
        return show_consumers(visit, error, at="list")
    finally:
        if upload:
            upload.discard()
    return visit.saved(Message("The list of consumers has {count:,}.", count=count), "/consumers")


def _replace_list(visit: Visit, upload: Upload) -> int:
    workspace, entries = visit.workspace, visit.settings.layouts
    vocabulary = read_reference(workspace.reference_dir, entries).vocabulary
    rows = read_consumers(upload.path.parent, entries, vocabulary).rows
    target = workspace.root / upload.name
    with visit.session.editing(workspace):
        earlier = find_table(workspace.root, "consumers")
        refuse_if_changed(earlier or target, visit.text("seen"))
        if earlier:
            kept = shutil.copyfile(earlier, place_to_set_aside(workspace, earlier.name))
            visit.session.jobs.tell(set_aside_notice(workspace, kept))
        is_renamed = earlier is not None and earlier.name.lower() != target.name
        target = target if is_renamed else earlier or target
        save(target, upload.path.read_bytes(), version_of(bytes_of(target)))
        if earlier and is_renamed:
            earlier.unlink()
    return int(rows["consumer"].nunique())


def save_limits(visit: Visit) -> Response:
    """Write the consumers' limits into the settings. An empty field is no limit."""
    try:
        limits = {level: _typed_limits(visit, level) for level in VOLTAGE_LEVELS}
        given = {level: own for level, own in limits.items() if own}
        with visit.session.editing(visit.workspace):
            settings = editable_settings(visit.workspace)
            settings.set_keys("compliance", {"consumer_limits": as_inline(given) or None})
            settings.save(visit.text("seen"))
    except OutagestatsError as error:
        return show_consumers(visit, error, at="limits")
    return visit.saved(Message("The limits are saved."), "/consumers")


def _typed_limits(visit: Visit, level: str) -> dict[str, float]:
    typed = {
        metric: whole_if_it_is(
            read_typed_number(
                visit.text(f"{level}.{metric}"), Message("{metric:@metric}", metric=metric)
            )
        )
        for metric in CONSUMER_METRICS
    }
    return {metric: limit for metric, limit in typed.items() if limit is not None}


ROUTES = [
    route("GET", "/consumers", show_consumers, "feeders", "workspace"),
    route("GET", "/consumer", show_consumer, "feeders"),
    route("GET", "/consumers/list", download_list, "feeders", "workspace"),
    route("POST", "/consumers/list", load_list, "feeders", "workspace"),
    route("POST", "/consumers/limits", save_limits, "feeders", "workspace"),
]
