"""The limits: shows each rule set, and writes the workspace's own into reference/rule_sets/."""

import shutil
import tempfile
from datetime import date
from pathlib import Path
from typing import NamedTuple

from starlette.responses import Response

from outagestats.common.assets import REFERENCE_DIR
from outagestats.common.categories import JUDGED_METRICS
from outagestats.common.errors import OutagestatsError
from outagestats.common.tomlfile import read_toml
from outagestats.common.workspace import rule_set_files
from outagestats.compliance.rule_sets import RuleSet, read_rule_sets
from outagestats.ingest.folding import fold_words
from outagestats.language import Message
from outagestats.language.codes import code_of
from outagestats.workbench.adding import set_aside_notice
from outagestats.workbench.files.saving import (
    bytes_of,
    refuse_if_changed,
    set_aside,
    version_of,
)
from outagestats.workbench.files.toml_editing import EditableToml
from outagestats.workbench.files.typed_numbers import as_typed, read_typed_number
from outagestats.workbench.screens.settings import whole_if_it_is
from outagestats.workbench.visit import Visit, route


class _RuleFile(NamedTuple):
    path: Path
    rules: RuleSet
    is_own: bool

    @property
    def version(self) -> str:
        return version_of(bytes_of(self.path))


def _rule_files(visit: Visit) -> dict[str, _RuleFile]:
    """Return each rule set by name, the earliest first. The workspace's replace the shipped."""
    files = (
        _RuleFile(path, read_toml(path, RuleSet), folder != REFERENCE_DIR)
        for folder in (REFERENCE_DIR, visit.workspace.reference_dir)
        for path in rule_set_files(folder)
    )
    by_name = {file.rules.name: file for file in files}
    return dict(sorted(by_name.items(), key=lambda item: item[1].rules.applies_from))


def _chosen(visit: Visit, files: dict[str, _RuleFile]) -> _RuleFile:
    """Return the rule set that the user asked for; by default, the one that judges the month."""
    month = visit.freshness.month or date.today()
    begun = [file for file in files.values() if file.rules.applies_from <= month]
    in_force = begun[-1] if begun else next(iter(files.values()))
    return files.get(visit.text("like") or visit.settings.compliance.rule_set or "", in_force)


def show_limits(visit: Visit, error: OutagestatsError | None = None) -> Response:
    """Show every rule set's limits, and the form to change one or to add another like it."""
    files = _rule_files(visit)
    return visit.page(
        "limits.html", error, files=files.values(), chosen=_chosen(visit, files), as_typed=as_typed
    )


def save_limits(visit: Visit) -> Response:
    """Write a rule set of the workspace's own. Under a known name, it replaces that one."""
    try:
        with visit.session.editing(visit.workspace):
            files = _rule_files(visit)
            like, name = _chosen(visit, files), visit.text("name")
            refuse_if_changed(like.path, visit.text("seen"))
            if not (name and visit.text("source")) or (name != like.rules.name and name in files):
                cause = Message("needs a source, and a name that no other rule set has.")
                raise OutagestatsError(
                    Message("The rule set"), cause, Message("Nothing was saved.")
                )
            is_in_place = like.is_own and name == like.rules.name
            path = like.path if is_in_place else _new_path(visit, name)
            edited = EditableToml(path, RuleSet, like=like.path)
            _fill_in(visit, edited, is_new=name != like.rules.name)
            _refuse_a_later_start(edited.validated())
            _refuse_if_it_clashes(visit, edited)
            edited.save(edited.version)
    except OutagestatsError as error:
        return show_limits(visit, error)
    return visit.saved(Message("The limits are saved."), "/settings/limits")


def _new_path(visit: Visit, name: str) -> Path:
    folder, stem = visit.workspace.reference_dir / "rule_sets", fold_words(name).replace(" ", "_")
    path = folder / f"rules_{stem[:60]}.toml"
    while path.exists():
        path = path.with_stem(path.stem + "_")
    return path


def _fill_in(visit: Visit, edited: EditableToml[RuleSet], *, is_new: bool) -> None:
    document = edited.document
    for key in ("name", "applies_from", "source"):
        document[key] = visit.text(key)
    for key in ("caveat", "caveat_from") if is_new else ():
        document.pop(key, None)
    for name, limits in document["limits"].items():
        code = code_of("feeder_class", name) or code_of("scope", name)
        for metric in JUDGED_METRICS:
            label = Message("{metric:@metric}", metric=metric)
            limits[metric] = (
                whole_if_it_is(read_typed_number(visit.text(f"{code}.{metric}"), label)) or 0
            )
    wages = read_typed_number(visit.text("fine_basic_wages"), Message("The fine"))
    if wages is None:
        document.pop("fine_basic_wages", None)
    else:
        document["fine_basic_wages"] = whole_if_it_is(wages)


def _refuse_a_later_start(rules: RuleSet) -> None:
    """Refuse to move a shipped rule set, whose earlier months would fall to the one before it."""
    for shipped in read_rule_sets(None, None)[0]:
        if shipped.name == rules.name and shipped.applies_from < rules.applies_from:
            cause = Message(
                "applies from {month:month}, and would leave those months without it.",
                month=shipped.applies_from,
            )
            remedy = Message("For limits that begin later, give them another name.")
            raise OutagestatsError(rules.name, cause, remedy)


def _refuse_if_it_clashes(visit: Visit, edited: EditableToml[RuleSet]) -> None:
    """Read the rule sets as a run would with this one among them."""
    with tempfile.TemporaryDirectory() as root:
        (folder := Path(root, "rule_sets")).mkdir()
        for path in rule_set_files(visit.workspace.reference_dir):
            shutil.copy(path, folder)
        (folder / edited.path.name).write_bytes(edited.content)
        try:
            read_rule_sets(Path(root), None)
        except OutagestatsError as error:
            cause = error.message.arguments["cause"]
            assert isinstance(cause, Message)
            remedy = Message("Choose another first month, or keep the name of the one it replaces.")
            raise OutagestatsError(Message("The rule set"), cause, remedy) from error


def remove_limits(visit: Visit) -> Response:
    """Set aside a rule set of the workspace's own, so that the shipped ones apply again."""
    workspace = visit.workspace
    with visit.session.editing(workspace):
        file = _rule_files(visit).get(visit.text("like"))
        if file and file.is_own:
            refuse_if_changed(file.path, visit.text("seen"))
            visit.session.jobs.tell(set_aside_notice(workspace, set_aside(workspace, file.path)))
    return visit.saved(Message("The limits are saved."), "/settings/limits")


ROUTES = [
    route("GET", "/settings/limits", show_limits, "settings", "workspace"),
    route("POST", "/settings/limits", save_limits, "settings", "workspace"),
    route("POST", "/settings/limits/remove", remove_limits, "settings", "workspace"),
]
