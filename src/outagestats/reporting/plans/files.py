"""The files that a plan is asked to leave. They are checked before the search, not after."""

from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from outagestats.errors import OutagestatsError, refusing_os_errors
from outagestats.language.choice import speaking, spoken
from outagestats.network.model import Network
from outagestats.plan_results import PlanResult
from outagestats.settings import read_language


@dataclass(frozen=True)
class PlanFiles:
    """`root` is the workspace, whose language the files are in."""

    root: Path | None
    workbook: Path | None
    chart: Path | None
    network_dir: Path | None
    may_overwrite: bool

    def __post_init__(self) -> None:
        for path, suffixes in ((self.workbook, [".xlsx"]), (self.chart, [".png", ".svg", ".pdf"])):
            if path and path.suffix.lower() not in suffixes:
                raise OutagestatsError(
                    path, "has the wrong ending.", f"Use one of: {', '.join(suffixes)}."
                )
            if path and (path.is_dir() or (path.exists() and not self.may_overwrite)):
                raise OutagestatsError(
                    path, "exists already.", "Give another name, or add --overwrite."
                )
        folder = self.network_dir
        with refusing_os_errors(folder or "", "read"):
            if folder and folder.exists() and any(folder.iterdir()):
                raise OutagestatsError(folder, "is not empty.", "Give a new or empty folder.")

    def write(self, result: PlanResult, network: Network | None) -> None:
        """Each under a draft's name first, so that a full disk spoils no earlier file."""
        with speaking((self.root and read_language(self.root)) or spoken()):
            contents = self._contents(result, network)
        drafts = {path: path.with_name(f".{path.name}.tmp") for path in contents}
        with ExitStack() as cleaning:
            for path, content in contents.items():
                with refusing_os_errors(path, "written"):
                    path.parent.mkdir(parents=True, exist_ok=True)
                    drafts[path].touch()
                    cleaning.callback(drafts[path].unlink, missing_ok=True)
                    drafts[path].write_bytes(content)
            for path, draft in drafts.items():
                with refusing_os_errors(path, "written"):
                    draft.replace(path)

    def _contents(self, result: PlanResult, network: Network | None) -> dict[Path, bytes]:
        # Imported here, as Matplotlib takes longer than most plans.
        contents = {}
        if self.workbook:
            from outagestats.reporting.plans.workbook import make_plan_workbook

            contents[self.workbook] = make_plan_workbook(result)
        if self.chart:
            from outagestats.reporting.plans.chart import draw_chart

            contents[self.chart] = draw_chart(result, self.chart.suffix.lower()[1:])
        if folder := self.network_dir:
            from outagestats.reporting.plans.model_tables import model_files

            if not network:
                raise OutagestatsError(
                    "--save-network",
                    "has no model to save.",
                    "It needs a --workspace with network/, and tasks whose work is known.",
                )
            contents |= {folder / name: content for name, content in model_files(network).items()}
        return contents
