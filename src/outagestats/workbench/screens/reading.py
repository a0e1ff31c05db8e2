"""How one waiting file is read: the lists of columns, the questions, the preview, and adding it."""

import json
import tomllib
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from starlette.responses import Response

from outagestats.common.errors import OutagestatsError
from outagestats.ingest.fields import DURATION_COLUMNS
from outagestats.ingest.tables.layouts import keys_for
from outagestats.ingest.tables.suggestions import OpenQuestionError
from outagestats.language import Message, say, term, terms
from outagestats.reporting import wording
from outagestats.workbench import adding, mapping
from outagestats.workbench.files.layout_entries import pattern_for, put_entry
from outagestats.workbench.files.saving import version_of
from outagestats.workbench.files.toml_editing import editable_settings
from outagestats.workbench.files.uploads import Upload, waiting_uploads
from outagestats.workbench.mapping import Keys, Picks, Survey
from outagestats.workbench.preview import Preview, preview_of
from outagestats.workbench.screens.register import start_register
from outagestats.workbench.visit import Visit, route

# The choice that leaves a column as the settings have it, such as two headings joined.
# It is a tab, which no heading can be.
_AS_IT_IS = "\t"
_MOST_QUESTIONS = 5


class Reading(NamedTuple):
    """One answer to a question, with what the file then gives, and what else that supposes."""

    answer: str
    label: str
    preview: Preview | None
    supposed: list[str]


def show_reading(visit: Visit, error: OutagestatsError | None = None) -> Response:
    """Show a file's columns to pick from. The preview follows, as it may take a while."""
    upload = _upload(visit)
    try:
        if upload.keys is None and (keys := mapping.first_keys(upload, visit.settings.layouts)):
            upload = upload.with_keys(keys)
        keys = _keys(visit, upload)
        survey = mapping.survey_of(upload, keys)
    except OutagestatsError as refusal:
        return visit.page("unreadable.html", refusal, upload=upload, is_summary=False)
    if survey.is_summary:
        return visit.page("unreadable.html", upload=upload, is_summary=True)
    picks = mapping.picks_of(survey, keys)
    unit = next((column for column in DURATION_COLUMNS if column in picks), "duration")
    return visit.page(
        "reading.html",
        error,
        upload=upload,
        survey=survey,
        roles=mapping.ROLES,
        picks=picks | {"duration": picks.get(unit, "")},
        unit=unit,
        units=DURATION_COLUMNS,
        as_it_is=_AS_IT_IS,
    )


def show_preview(visit: Visit) -> Response:
    """Remember the picks, and answer with the rows as they would be read; or with a question."""
    upload = _upload(visit)
    keys = _keys(visit, upload)
    survey = mapping.survey_of(upload, keys)
    picks = _posted_picks(visit, survey, keys)
    if picks != mapping.picks_of(survey, keys):
        upload = upload.with_keys(keys := mapping.with_picks(survey, keys, picks))
    context: dict[str, Any] = {"upload": upload, "preview": None, "readings": [], "lacking": []}
    context["answers"] = [_label({key: keys[key]}) for key in keys if key != "columns"]
    if lacking := mapping.lacking(survey, keys):
        return visit.part("preview.html", **context | {"lacking": lacking})
    try:
        context["preview"] = preview_of(visit.workspace, upload, keys)
    except OpenQuestionError as error:
        context["readings"] = [_reading(visit, upload, keys, answer) for answer in error.answers]
        return visit.part("preview.html", error, **context)
    except OutagestatsError as error:
        return visit.part("preview.html", error, **context)
    entries = visit.settings.layouts
    logs = visit.known_logs()
    others = [name for name in logs if name != upload.name]
    return visit.part(
        "preview.html",
        **context,
        wording=wording,
        clash=adding.find_clash(upload, logs),
        pattern=keys != keys_for(upload.name, entries)
        and pattern_for(upload.name, others, entries),
        reading=_digest(keys),
        seen=editable_settings(visit.workspace).version,
    )


def _posted_picks(visit: Visit, survey: Survey, keys: Keys) -> Picks:
    picks = mapping.picks_of(survey, keys)
    for role in (role for group in mapping.ROLES.values() for role in group):
        column, heading = role, visit.form.get(f"column.{role}", _AS_IT_IS)
        if heading not in ("", *survey.names):
            continue
        if role == "duration" and (column := visit.text("unit")) not in DURATION_COLUMNS:
            column = role
        if role == "duration" and picks.get(column) != heading:
            picks = {name: pick for name, pick in picks.items() if name not in DURATION_COLUMNS}
        picks[column] = str(heading)
    return {column: pick for column, pick in picks.items() if pick}


def _reading(visit: Visit, upload: Upload, keys: Keys, answer: str) -> Reading:
    """Read the file with an answer, and with the likeliest one to each question that follows."""
    answers, preview = [answer], None
    with suppress(OutagestatsError):
        while not preview and len(answers) <= _MOST_QUESTIONS:
            keys = mapping.with_answer(upload.name, keys, answers[-1])
            try:
                preview = preview_of(visit.workspace, upload, keys)
            except OpenQuestionError as error:
                answers.append(error.answers[0])
    label, *supposed = (_label(tomllib.loads(each)) for each in answers)
    return Reading(answer, label, preview, supposed)


def _label(keys: Keys) -> str:
    """Put keys of a `[[layouts]]` entry into words."""
    labels = []
    for key, value in keys.items():
        if key == "columns":
            labels += [
                f"{term('role', column)}: {_as_text(pick) or say('not read')}"
                for column, pick in value.items()
            ]
        elif key == "units":
            labels += [
                f"{term('role', column)}: {term('decision_choice', unit)}"
                for column, unit in value.items()
            ]
        else:
            words = terms("answer").get(f"{key} {_as_text(value)}")
            labels.append(words or f"{term('answer', key)}: {_as_text(value)}")
    return "; ".join(labels)


def _as_text(value: object) -> str:
    if isinstance(value, list):
        return " + ".join(value)
    return f"{value:g}" if isinstance(value, float) else str(value)


def give_answer(visit: Visit) -> Response:
    """Settle a question about the file. With no answer, forget every earlier choice."""
    upload, answer = _upload(visit), visit.text("answer")
    upload.with_keys(
        mapping.with_answer(upload.name, _keys(visit, upload), answer) if answer else None
    )
    return visit.go(f"/logs/{upload.id}")


def add_file(visit: Visit) -> Response:
    """Save how the file is read, put it into logs/, and run."""
    upload, workspace = _upload(visit), visit.workspace
    keys = _keys(visit, upload)
    try:
        if visit.text("reading") != _digest(keys):
            cause = Message("was not added, as its columns were changed after that preview.")
            raise OutagestatsError(upload.name, cause, Message("Look at it again, and add it."))
        if not preview_of(workspace, upload, keys).check.rows.accepted:
            cause = Message("has no row that can be used.")
            raise OutagestatsError(
                upload.name, cause, Message("Correct the columns, or discard it.")
            )
        with visit.session.editing(workspace):
            logs = visit.known_logs()
            name = _name_to_take(visit, upload, logs)
            if keys != keys_for(name, visit.settings.layouts):
                settings, pattern = editable_settings(workspace), visit.text("pattern")
                pattern = name if pattern in ("", upload.name) else pattern
                put_entry(settings, name, pattern, keys, [other for other in logs if other != name])
                settings.save(visit.text("seen"))
            placed = adding.place_in_logs(workspace, upload, name)
    except OutagestatsError as error:
        return show_reading(visit, error)
    are_others_waiting = len(waiting_uploads(workspace)) > 1
    visit.session.jobs.start("add", partial(adding.run_with, workspace, [placed]))
    return visit.go("/logs" if are_others_waiting else "/")


def _name_to_take(visit: Visit, upload: Upload, logs: dict[str, str | None]) -> str:
    """Return the file's name in logs/. It is another log's only if the user saw that one."""
    clash = adding.find_clash(upload, logs)
    if not clash or clash.kind == "same":
        return upload.name
    if clash.kind == "name" and visit.text("clash") == "both":
        return adding.unused_name(upload.name, logs)
    if clash.kind == "name" and visit.text("clash") == f"replace {clash.sha256}":
        return clash.name
    raise adding.refusal_of_clash(clash)


def discard_file(visit: Visit) -> Response:
    """Delete the waiting copy."""
    _upload(visit).discard()
    return visit.go("/logs")


def use_as_register(visit: Visit) -> Response:
    """Make the register from a filed form that was dropped among the logs."""
    return start_register(visit, _upload(visit))


def _upload(visit: Visit) -> Upload:
    if upload := waiting_uploads(visit.workspace).get(visit.request.path_params["id"]):
        return upload
    cause = Message("is no longer waiting: it was added or discarded.")
    raise OutagestatsError(Message("That file"), cause, Message("See the logs, under Add a log."))


def _keys(visit: Visit, upload: Upload) -> Keys:
    return keys_for(upload.name, visit.settings.layouts) if upload.keys is None else upload.keys


def _digest(keys: Keys) -> str:
    return version_of(json.dumps(keys, sort_keys=True).encode())


ROUTES = [
    route("GET", "/logs/{id}", show_reading, "logs", "workspace"),
    route("POST", "/logs/{id}/preview", show_preview, "logs", "workspace"),
    route("POST", "/logs/{id}/answer", give_answer, "logs", "workspace"),
    route("POST", "/logs/{id}/add", add_file, "logs", "workspace"),
    route("POST", "/logs/{id}/discard", discard_file, "logs", "workspace"),
    route("POST", "/logs/{id}/register", use_as_register, "logs", "workspace"),
]
