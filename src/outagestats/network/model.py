"""A network as the engine takes it: its tables in one fixed order, joined by position."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from outagestats.network.forest import NONE, Forest, Positions

_SECTION_DEFAULTS = {"temporary_per_year": 0, "switching_h": 1, "device_failure_probability": 0}
_TIE_DEFAULTS = {"switching_h": 1, "success_probability": 1}


@dataclass(frozen=True)
class Network:
    """A model's three tables, and the trees that they form.

    Each row has its `source_row`, and `lacks_...` is true where a cell took a default.

    Attributes:
        load_points: `end` is the position of the section that feeds its node, or NONE for a source.
            `feeder` is that section's.
        ties: `end_a` and `end_b` likewise; a supply from outside is NONE too.
        forest: Its nodes are the sections.
    """

    sections: pd.DataFrame
    load_points: pd.DataFrame
    ties: pd.DataFrame
    forest: Forest


def connect(sections: pd.DataFrame, load_points: pd.DataFrame, ties: pd.DataFrame) -> Network:
    """Make a network from tables that are indexed by row number.

    It may be broken: `structure.find_problems` tells.
    """
    sections = _with_defaults(_in_order(sections, "section"), _SECTION_DEFAULTS)
    load_points = _in_order(load_points, "load")
    ties = _with_defaults(_in_order(ties, "tie"), _TIE_DEFAULTS)
    nodes = [sections["from_node"], load_points["node"], ties["node_a"], ties["node_b"]]
    parent, end, end_a, end_b = _feeding(sections["to_node"], nodes)
    return Network(
        sections,
        load_points.assign(end=end, feeder=sections["feeder"].array.take(end, allow_fill=True)),
        ties.assign(end_a=end_a, end_b=end_b),
        Forest(parent),
    )


def tables_of(network: Network) -> dict[str, pd.DataFrame]:
    """Return the tables as `connect` takes them, with the cells that took a default empty again."""

    def as_given(rows: pd.DataFrame, defaults: dict[str, int]) -> pd.DataFrame:
        given = {name: rows[name].mask(rows[f"lacks_{name}"]) for name in defaults}
        return rows.assign(**given).set_index("source_row")

    return {
        "sections": as_given(network.sections, _SECTION_DEFAULTS),
        "loads": as_given(network.load_points, {}),
        "ties": as_given(network.ties, _TIE_DEFAULTS),
    }


def _in_order(rows: pd.DataFrame, name: str) -> pd.DataFrame:
    """Sort by id, with S2 before S10, so that the rows' order cannot change even a last digit."""
    ids = rows[name].astype("str")
    keys = pd.DataFrame({"stem": ids.str.rstrip("0123456789"), "length": ids.str.len(), "id": ids})
    order = keys.sort_values(["stem", "length", "id"]).index
    return rows.loc[order].reset_index(names="source_row")


def _with_defaults(rows: pd.DataFrame, defaults: dict[str, int]) -> pd.DataFrame:
    return rows.fillna(defaults).assign(**{f"lacks_{name}": rows[name].isna() for name in defaults})


def _feeding(to_nodes: pd.Series, columns: list[pd.Series]) -> list[Positions]:
    """Return, for each column of nodes, the position of the section that ends at each node."""
    names = pd.concat([column.astype("str") for column in (to_nodes, *columns)], ignore_index=True)
    codes, distinct = names.factorize()
    fed, *others = np.split(codes, np.cumsum([len(c) for c in (to_nodes, *columns[:-1])]))
    section_of = np.full(len(distinct) + 1, NONE)
    section_of[fed] = np.arange(len(fed))
    section_of[NONE] = NONE
    return [section_of[nodes] for nodes in others]
