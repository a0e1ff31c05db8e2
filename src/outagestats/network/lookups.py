"""Looks up one load point's cut sets, and one section's zone."""

import numpy as np
import pandas as pd

from outagestats.network.engine import Engine
from outagestats.network.indices import outage_columns


def cut_sets(engine: Engine, load_point: int) -> pd.DataFrame:
    """List the sections whose faults can interrupt a load point, the most hours first.

    `is_on_path` marks the minimal cut sets proper. The others act through the protection.
    """
    network = engine.network
    outages = engine.by_section((np.arange(len(network.load_points)) == load_point).astype(float))
    everywhere = np.arange(len(network.sections))
    end = np.full_like(everywhere, network.load_points["end"].iloc[load_point])
    rows = network.sections[["section", "equipment_class", "failures_per_year", "repair_h"]].assign(
        is_on_path=network.forest.contains(everywhere, end), **outage_columns(outages)
    )
    rows = rows[rows["is_on_path"] | (outages.sustained + outages.momentary > 0)]
    return rows.sort_values("outage_h_per_year", ascending=False, kind="stable")


def zone_of(engine: Engine, section: int) -> dict[str, str | list[str] | None]:
    """Describe the zone of the section at that position. A device has its section's name."""
    network, zones = engine.network, engine.zones
    names, zone = network.sections["section"], zones.of_section[section]
    protector = zones.protector[zone]
    is_interrupted = zones.forest.contains(np.array(protector), zones.of_load_point)
    top = network.sections.iloc[zones.top[zone]]
    return {
        "section": names.iloc[section],
        "zone": top["section"],
        "device": None if pd.isna(top["device"]) else top["device"],
        "cleared_at": names.iloc[zones.top[protector]],
        "sections": names[zones.of_section == zone].tolist(),
        "boundaries": names.iloc[zones.top[zones.forest.parent == zone]].tolist(),
        "loads": network.load_points["load"][zones.of_load_point == zone].tolist(),
        "loads_interrupted": network.load_points["load"][is_interrupted].tolist(),
    }
