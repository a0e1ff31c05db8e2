"""What a study is given while it is solved, and where it puts its rows and assumptions."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from outagestats.common.workspace import Workspace
from outagestats.language import Assumption, Message, OnProgress


@dataclass
class StudyContext:
    """The surroundings of one study, and its results so far. `folder` is that of its file."""

    folder: Path
    workspace: Workspace | None
    on_progress: OnProgress
    assumptions: list[Assumption] = field(default_factory=list)
    _parts: dict[str, list[dict[str, Any]]] = field(default_factory=dict)

    def add(self, table: str, /, **values: Any) -> None:
        """Add a row to a table; or many, if some values are arrays. A column left out is NaN."""
        self._parts.setdefault(table, []).append(values)

    def assume(self, code: str, message: Message) -> None:
        """Record something that the study assumed."""
        self.assumptions.append(Assumption(f"study_{code}", False, message))

    def warn(self, code: str, message: Message) -> None:
        """Record something that may make a figure mislead."""
        self.assumptions.append(Assumption(f"study_{code}", True, message))

    def table(self, name: str, column_names: Sequence[str]) -> pd.DataFrame:
        """Return the rows that were added to a table, which may be none."""
        columns: dict[str, list[Any]] = {column: [] for column in column_names}
        for part in self._parts.get(name, ()):
            arrays = {key: value for key, value in part.items() if np.ndim(value)}
            count = min(map(len, arrays.values()), default=1)
            for key in {*columns, *part}:
                values = np.asarray(part.get(key, np.nan), dtype=object).tolist()
                columns[key] += values if key in arrays else [values] * count
        return pd.DataFrame(columns)
