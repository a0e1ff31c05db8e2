"""Reads a study's file, and hands it to the code of its kind."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from outagestats.common.errors import OutagestatsError
from outagestats.common.tomlfile import SettingError, TomlFile
from outagestats.common.workspace import Workspace
from outagestats.network.warnings import as_rows
from outagestats.results import StudyResult
from outagestats.studies.designs_file import DesignsFile, study_designs
from outagestats.studies.generation.file import GenerationFile
from outagestats.studies.generation.tables import study_generation
from outagestats.studies.markov.file import MarkovFile
from outagestats.studies.markov.tables import study_markov
from outagestats.studies.reserve import ReserveFile, study_reserve
from outagestats.studies.study_file import Findings, StudyFile
from outagestats.studies.supply.file import SupplyFile
from outagestats.studies.supply.tables import study_supply

_Study = Callable[[Any, Path, Workspace | None, Callable[[str], None]], Findings]
KINDS: dict[str, tuple[type[StudyFile], _Study]] = {
    "supply": (SupplyFile, study_supply),
    "markov": (MarkovFile, study_markov),
    "designs": (DesignsFile, study_designs),
    "generation": (GenerationFile, study_generation),
    "reserve": (ReserveFile, study_reserve),
}


def run_study(path: Path, root: Path | None, on_progress: Callable[[str], None]) -> StudyResult:
    if not path.is_file():
        raise OutagestatsError(
            path, "is not a file.", "Give a study's .toml file. The demo has examples in studies/."
        )
    file = TomlFile(path, "docs/studies.md")
    try:
        if (kind := str(file.values.get("kind"))) not in KINDS:
            raise SettingError(("kind",), f"begin the file with one of: {', '.join(KINDS)}")
        model, solve = KINDS[kind]
        study = file.read_as(model)
        findings = solve(study, path.parent, Workspace.at(root) if root else None, on_progress)
    except SettingError as error:
        raise file.refusal([error]) from error
    tables = {name: findings.table(name) for name in findings.columns}
    if root and "logged_rates" in tables and tables["logged_rates"].empty:
        findings.warn(
            "no_classes", "Nothing has an equipment_class, so the workspace lends no rate."
        )
    assumptions = as_rows(list(dict.fromkeys(findings.assumptions)))
    return StudyResult(kind, study.title or path.stem, study.source, tables, assumptions)
