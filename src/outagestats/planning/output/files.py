"""The files that a plan is asked to leave. They are checked before the search, not after."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.language import Message
from outagestats.network.model import Network
from outagestats.reporting.asked_files import check_asked_files, speaking_as_in, write_together
from outagestats.results import PlanResult


@dataclass(frozen=True)
class PlanFiles:
    """The workbook, chart and model to write. They are in the language of the workspace, `root`."""

    root: Path | None
    workbook: Path | None
    chart: Path | None
    network_dir: Path | None
    may_overwrite: bool

    def __post_init__(self) -> None:
        check_asked_files(self.workbook, self.chart, may_overwrite=self.may_overwrite)
        folder = self.network_dir
        with refusing_os_errors(folder or ""):
            if folder and folder.exists() and any(folder.iterdir()):
                remedy = Message("Give a new or empty folder.")
                raise OutagestatsError(folder, Message("is not empty."), remedy)

    def write(self, result: PlanResult, network: Network | None) -> None:
        """Write every file that was asked for, or none of them."""
        with speaking_as_in(self.root):
            contents = self._contents(result, network)
        write_together(contents)

    def _contents(self, result: PlanResult, network: Network | None) -> dict[Path, bytes]:
        # Imported here, as Matplotlib takes longer than most plans.
        contents = {}
        if self.workbook or self.chart:
            from outagestats.planning.output.chart import draw_chart
            from outagestats.planning.output.summary import plan_sentences, plan_title
            from outagestats.planning.output.tables import plan_tables
            from outagestats.reporting.grid_workbook import workbook_and_chart

            contents = workbook_and_chart(
                self.workbook,
                self.chart,
                draw=partial(draw_chart, result),
                title=plan_title(result),
                sentences=list(plan_sentences(result)),
                assumptions=result.assumptions,
                grids=partial(plan_tables, result, is_brief=False),
            )
        if folder := self.network_dir:
            from outagestats.planning.output.model_tables import model_files

            if not network:
                remedy = Message(
                    "It needs a --workspace with network/, and tasks whose work is known."
                )
                raise OutagestatsError("--save-network", Message("has no model to save."), remedy)
            contents |= {folder / name: content for name, content in model_files(network).items()}
        return contents
