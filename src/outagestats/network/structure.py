"""Finds what keeps a model from being a set of radial feeders."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from outagestats.language.legacy import few
from outagestats.network.forest import NONE
from outagestats.network.model import Network

_LOOP_SECTIONS_NAMED = 6


class Fault(NamedTuple):
    table: str
    row: int
    text: str


def find_faults(network: Network) -> list[Fault]:
    """Blank ids and nodes are passed over: the reader names those."""
    sections = network.sections
    return [
        *_repeated_ids(sections, "section"),
        *_repeated_ids(network.loads, "load"),
        *_repeated_ids(network.ties, "tie"),
        *_nodes_fed_twice(sections),
        *_loops(network),
        *_crossings(network),
        *_pieces(network),
        *_unknown_nodes(sections, network.loads, "load", "node", "end"),
        *_unknown_nodes(sections, network.ties, "tie", "node_a", "end_a"),
        *_unknown_nodes(sections, network.ties, "tie", "node_b", "end_b"),
        *_ties_to_themselves(network.ties),
    ]


def records(rows: pd.DataFrame) -> Iterator[Any]:
    return iter(rows.itertuples())


def _repeats(rows: pd.DataFrame, column: str) -> Iterator[tuple[Any, Any]]:
    """Each row that repeats an earlier one in `column`, with the first that has the value."""
    sharing = rows[rows[column].notna() & rows[column].duplicated(keep=False)]
    firsts: dict[str, Any] = {}
    for row in records(sharing.sort_values("source_row")):
        if (first := firsts.setdefault(getattr(row, column), row)) is not row:
            yield row, first


def _repeated_ids(rows: pd.DataFrame, kind: str) -> Iterator[Fault]:
    for row, first in _repeats(rows, kind):
        text = f"{kind} '{getattr(row, kind)}' is a duplicate of the id on row {first.source_row}"
        yield Fault(f"{kind}s", row.source_row, f"{text}: give each its own")


def _nodes_fed_twice(sections: pd.DataFrame) -> Iterator[Fault]:
    for row, first in _repeats(sections, "to_node"):
        yield Fault(
            "sections",
            row.source_row,
            f"node '{row.to_node}' is fed twice, by '{row.section}' and by '{first.section}' (row "
            f"{first.source_row}): swap the nodes of one that runs backwards, or list an open one "
            "as a tie",
        )


def _loops(network: Network) -> Iterator[Fault]:
    sections, parent = network.sections, network.forest.parent
    unseen = set(network.forest.looped_nodes().tolist())
    while unseen:
        loop = [unseen.pop()]
        while (above := int(parent[loop[-1]])) in unseen:
            unseen.remove(above)
            loop.append(above)
        rows = sections.iloc[loop].sort_values("source_row")
        named = [
            f"'{s.section}' (row {s.source_row})" for s in records(rows[:_LOOP_SECTIONS_NAMED])
        ]
        yield Fault(
            "sections",
            rows["source_row"].iloc[0],
            f"a loop runs through {few(named, len(rows))}: correct a node, or list the section "
            "that is open as a tie",
        )


def _crossings(network: Network) -> Iterator[Fault]:
    sections = network.sections
    upstream = sections["feeder"].array.take(network.forest.parent, allow_fill=True)
    rows = sections.assign(upstream=upstream).dropna(subset=["feeder", "upstream"])
    for row in records(rows[rows["feeder"] != rows["upstream"]]):
        yield Fault(
            "sections",
            row.source_row,
            f"section '{row.section}' of feeder '{row.feeder}' hangs from node '{row.from_node}' "
            f"of feeder '{row.upstream}': correct its feeder or its from_node",
        )


def _pieces(network: Network) -> Iterator[Fault]:
    """The source of a feeder's largest piece is taken for the true one."""
    sections, forest = network.sections, network.forest
    is_head = forest.parent == NONE
    sizes = np.bincount(forest.nearest(is_head), minlength=len(sections))
    heads = sections.assign(piece=-sizes)[is_head].dropna(subset=["feeder", "from_node"])
    heads = heads.sort_values(["piece", "source_row"])
    heads["source"] = heads.groupby("feeder")["from_node"].transform("first")
    for row in records(heads[heads["from_node"] != heads["source"]]):
        yield Fault(
            "sections",
            row.source_row,
            f"feeder '{row.feeder}' is in pieces: section '{row.section}' starts at node "
            f"'{row.from_node}', which no section feeds, but the feeder's source is "
            f"'{row.source}': correct the node, or add the missing section",
        )


def _unknown_nodes(
    sections: pd.DataFrame, rows: pd.DataFrame, kind: str, column: str, end: str
) -> Iterator[Fault]:
    unfed = rows[(rows[end] == NONE) & rows[column].notna()]
    for row in records(unfed[~unfed[column].isin(sections["from_node"])] if len(unfed) else unfed):
        yield Fault(
            f"{kind}s",
            row.source_row,
            f"{kind} '{getattr(row, kind)}' has an unknown {column}, '{getattr(row, column)}': "
            "spell it exactly as a section does",
        )


def _ties_to_themselves(ties: pd.DataFrame) -> Iterator[Fault]:
    for row in records(ties[ties["node_a"] == ties["node_b"]]):
        text = f"tie '{row.tie}' joins node '{row.node_a}' to itself"
        yield Fault("ties", row.source_row, f"{text}: leave node_b empty for a supply from outside")
