"""One load's cut sets, and one section's zone."""

import numpy as np
import pandas as pd

from outagestats.network.engine import Engine
from outagestats.network.indices import outage_columns


def cut_sets(engine: Engine, load: int) -> pd.DataFrame:
    """Each section whose fault can interrupt the load at that position; the most hours first.

    `is_on_path` marks the minimal cut sets proper. The others act through the protection.
    """
    network = engine.network
    outages = engine.by_section((np.arange(len(network.loads)) == load).astype(float))
    everywhere = np.arange(len(network.sections))
    end = np.full_like(everywhere, network.loads["end"].iloc[load])
    rows = network.sections[["section", "equipment_class", "failures_per_year", "repair_h"]].assign(
        is_on_path=network.forest.holds(everywhere, end),
        **outage_columns(outages),
    )
    rows = rows[rows["is_on_path"] | (outages.sustained + outages.momentary > 0)]
    return rows.sort_values("outage_h_per_year", ascending=False, kind="stable")


def zone_of(engine: Engine, section: int) -> dict[str, str | list[str] | None]:
    """The zone of the section at that position. A device is named by the section that it is on."""
    network, zones = engine.network, engine.zones
    names, zone = network.sections["section"], zones.of_section[section]
    protector = zones.protector[zone]
    is_interrupted = zones.forest.holds(np.full_like(zones.of_load, protector), zones.of_load)
    top = network.sections.iloc[zones.top[zone]]
    return {
        "section": names.iloc[section],
        "zone": top["section"],
        "device": None if pd.isna(top["device"]) else top["device"],
        "cleared_at": names.iloc[zones.top[protector]],
        "sections": names[zones.of_section == zone].tolist(),
        "boundaries": names.iloc[zones.top[zones.forest.parent == zone]].tolist(),
        "loads": network.loads["load"][zones.of_load == zone].tolist(),
        "loads_interrupted": network.loads["load"][is_interrupted].tolist(),
    }
