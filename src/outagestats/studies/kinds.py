"""Finds the kinds of study, and solves a study's file with the kind that it names."""

from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, cast

from outagestats.common.errors import OutagestatsError
from outagestats.common.tomlfile import SettingError, TomlFile
from outagestats.common.workspace import Workspace
from outagestats.language import Message, OnProgress
from outagestats.language.codes import code_of, to_type
from outagestats.language.stored import assumption_rows
from outagestats.results import StudyResult
from outagestats.studies.context import StudyContext
from outagestats.studies.keys import StudyFile
from outagestats.studies.output.display import Display

_KIND_NAMES = {path.parent.name for path in Path(__file__).parent.glob("*/kind.py")}


class Kind(NamedTuple):
    """A kind of study. Each folder's kind.py has one, as `KIND`.

    Attributes:
        file: The model of its TOML file.
        solve: Takes an instance of that model, and adds the results to the context.
        columns: For each of its tables, the names of the columns, separated by spaces.
        display: How its tables are shown.
        position: Where it comes in a list of the kinds. Equals go by name.
    """

    file: type[StudyFile]
    solve: Callable[[Any, StudyContext], None]
    columns: Mapping[str, str]
    display: type[Display] = Display
    position: int = 100


def find_kind(name: str) -> Kind:
    """Import a kind of study by the name of its folder."""
    return cast(Kind, import_module(f"outagestats.studies.{name}.kind").KIND)


def kind_names() -> list[str]:
    """List the kinds of study, always in the same order."""
    return sorted(_KIND_NAMES, key=lambda name: (find_kind(name).position, name))


def run_study(path: Path, root: Path | None, on_progress: OnProgress) -> StudyResult:
    """Solve the study in a TOML file. The workspace at `root`, if any, supplies failure rates."""
    if not path.is_file():
        remedy = Message("Give a study's .toml file. The demo has examples in studies/.")
        raise OutagestatsError(path, Message("is not a file."), remedy)
    file = TomlFile(path, "docs/studies.md")
    try:
        typed = str(file.values.get("kind"))
        if (name := code_of("study_kind", typed) or typed) not in _KIND_NAMES:
            kinds = to_type("study_kind", kind_names())
            problem = Message("begin the file with one of: {kinds}", kinds=kinds)
            raise SettingError(("kind",), problem)
        kind = find_kind(name)
        study = file.read_as(kind.file)
        context = StudyContext(path.parent, Workspace.at(root) if root else None, on_progress)
        kind.solve(study, context)
    except SettingError as error:
        raise file.refusal([error]) from error
    tables = {table: context.table(table, names.split()) for table, names in kind.columns.items()}
    if root and "logged_rates" in tables and tables["logged_rates"].empty:
        message = Message("Nothing has an equipment_class, so the workspace supplies no rate.")
        context.warn("no_classes", message)
    assumptions = assumption_rows(dict.fromkeys(context.assumptions))
    return StudyResult(name, study.title or path.stem, study.source, tables, assumptions)
