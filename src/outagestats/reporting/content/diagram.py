"""A feeder's diagram: its zones, coloured by what their faults add to its indices."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from outagestats.language import is_missing, say, term, written
from outagestats.network.forest import NONE, Forest
from outagestats.reporting.content.blocks import Block, Charts, Heading, Text
from outagestats.reporting.content.trends import chart_number
from outagestats.reporting.content.user_text import one_line
from outagestats.warehouse.reader import Reader

_ZONES_DRAWN = 25
_LONGEST_LABEL = 18
# Of all the maps together, which keeps the page small enough to mail.
_MOST_SECTIONS_MAPPED = 20_000
# The first that the model has weights for colours the diagram.
_MEASURES = ("ttik_h", "saidi_h", "ens_kwh", "failures_per_year")
_SECTIONS = f"""
    select
        own.feeder, own.section, own.zone, own.device, own.x, own.y, above.zone as zone_above,
        above.x as from_x, above.y as from_y, {", ".join(f"parts.{name}" for name in _MEASURES)}
    from core.model_sections as own
    left join core.model_sections as above
        on own.scenario = above.scenario and own.from_node = above.to_node
    inner join marts.predicted_contributions as parts
        on own.scenario = parts.scenario and own.feeder = parts.feeder and own.zone = parts.part
    where own.scenario = 'expected' and parts.level = 'zone'
    order by own.feeder, own.section
"""


class Diagrams:
    """Draws the feeders of the network model, and counts what their maps add to the page."""

    def __init__(self, warehouse: Reader) -> None:
        self._feeders = dict(iter(warehouse.frame(_SECTIONS).groupby("feeder")))
        self._sections_left = _MOST_SECTIONS_MAPPED

    def of(self, feeder: str) -> Iterator[Block]:
        """Yield a feeder's diagram, and its map if every section has coordinates."""
        if not self._feeders:
            return
        yield Heading(say("Feeder diagram: what each zone adds, by the model"), 2)
        if feeder not in self._feeders:
            yield Text(say("The network model does not have this feeder."))
            return
        sections = self._feeders[feeder]
        measure = next(name for name in _MEASURES if sections[name].notna().any())
        sections = sections.assign(amount=sections[measure].fillna(0))
        zones = sections[sections["section"] == sections["zone"]].set_index("zone")
        lines = list(_lay_out(_largest_zones(zones)))
        metric = say("Failures") if measure == "failures_per_year" else term("metric", measure)
        title = say("{metric} a year, by zone", metric=metric)
        scale = {"title": title, "most": chart_number(zones["amount"].max())}
        note = say(
            "The source is at the top. Each line is a zone between devices: the darker and "
            "thicker, the more its faults add in a year. Drawn are the {shown:,} of {count:,} "
            "zones that add most, each under the nearest drawn zone upstream.",
            shown=len(lines),
            count=len(zones),
        )
        yield Text(note, "note")
        yield Charts("diagram", [{**scale, "zones": lines}])
        if sections[["x", "y"]].notna().all(axis=None):
            yield from self._map(sections, scale)

    def _map(self, sections: pd.DataFrame, scale: dict[str, Any]) -> Iterator[Block]:
        if len(sections) > self._sections_left:
            yield Text(say("The map is left out, to keep this file small."), "note")
            return
        self._sections_left -= len(sections)
        # The source has no coordinates, so a feeder's first section is a dot.
        placed = sections.fillna({"from_x": sections["x"], "from_y": sections["y"]})
        # From a corner: UTM coordinates would lose their metres to rounding.
        for axis in "xy":
            placed[[f"from_{axis}", axis]] -= placed[axis].min()
        spans = placed.sort_values("amount")[["from_x", "from_y", "x", "y", "amount"]].to_numpy()
        yield Text(say("Every section at the model's coordinates, in its zone's colour."), "note")
        yield Charts("map", [{**scale, "spans": [list(map(chart_number, span)) for span in spans]}])


def _largest_zones(zones: pd.DataFrame) -> pd.DataFrame:
    """Choose the zones to draw, the feeder's heads first. `parent` is the nearest upstream."""
    above = zones.index.get_indexer(pd.Index(zones["zone_above"]))
    ranking = np.lexsort([-zones["amount"].to_numpy(), above != NONE])[:_ZONES_DRAWN]
    is_drawn = np.isin(np.arange(len(zones)), ranking)
    nearest = Forest(above).nearest(is_drawn)[above]
    parent = pd.Series(zones.index[nearest], zones.index).where((above != NONE) & is_drawn[nearest])
    return zones.assign(parent=parent).iloc[ranking]


def _lay_out(zones: pd.DataFrame) -> Iterator[dict[str, Any]]:
    """Yield a line for each zone. The largest branch carries straight on; others step aside."""
    below: dict[str, list[str]] = {zone: [] for zone in zones.index}
    for zone, parent in zones["parent"].dropna().items():
        below[parent].append(str(zone))

    def size(zone: str) -> int:
        return 1 + sum(map(size, below[zone]))

    def walk(zone: str, column: int, from_column: int) -> Iterator[dict[str, Any]]:
        amount, device = zones["amount"][zone], zones["device"][zone]
        branches = sorted(below[zone], key=size)
        yield {
            "label": one_line(zone, _LONGEST_LABEL),
            "device": "" if is_missing(device) else term("equipment_class", device),
            "amount": chart_number(amount),
            "text": written(amount, ",.4f" if amount < 100 else ",.0f"),
            "column": column,
            "from_column": from_column,
            # The line runs down past its side branches to the last one.
            "rows": size(zone) - size(branches[-1]) if branches else 0,
        }
        for branch in branches:
            yield from walk(branch, column + (branch != branches[-1]), column)

    for head in zones.index[zones["parent"].isna()]:
        yield from walk(head, 0, 0)
