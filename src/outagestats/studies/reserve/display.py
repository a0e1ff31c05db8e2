"""How the tables of a study of spinning reserve are shown."""

import pandas as pd

from outagestats.studies.generation.display import sample_states
from outagestats.studies.output.display import Display


class ReserveDisplay(Display):
    """Shows only a sample of the outage table on the screen."""

    def brief(self, name: str, rows: pd.DataFrame) -> pd.DataFrame:
        """Sample the states of the outage table."""
        return sample_states(rows) if name == "outages" else rows
