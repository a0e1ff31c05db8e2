"""Finds what keeps a model from being a set of radial feeders."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from outagestats.language import Message, few
from outagestats.network.forest import NONE
from outagestats.network.model import Network

_LOOP_SECTIONS_NAMED = 6


class Problem(NamedTuple):
    """A mistake in one row of a model's sections, loads or ties."""

    table: str
    row: int
    message: Message


def find_problems(network: Network) -> list[Problem]:
    """List a model's structural mistakes. Blank ids and nodes are left to the table reader."""
    sections = network.sections
    return [
        *_repeated_ids(sections, "section"),
        *_repeated_ids(network.load_points, "load"),
        *_repeated_ids(network.ties, "tie"),
        *_nodes_fed_twice(sections),
        *_loops(network),
        *_sections_of_another_feeder(network),
        *_feeders_in_pieces(network),
        *_unknown_nodes(sections, network.load_points, "load", "node", "end"),
        *_unknown_nodes(sections, network.ties, "tie", "node_a", "end_a"),
        *_unknown_nodes(sections, network.ties, "tie", "node_b", "end_b"),
        *_ties_to_themselves(network.ties),
    ]


def records(rows: pd.DataFrame) -> Iterator[Any]:
    """Iterate over rows as named tuples, whose fields the type checker need not know."""
    return iter(rows.itertuples())


def _repeats(rows: pd.DataFrame, column: str) -> Iterator[tuple[Any, Any]]:
    """Pair each row that repeats a value of `column` with the first row that has it."""
    sharing = rows[rows[column].notna() & rows[column].duplicated(keep=False)]
    firsts: dict[str, Any] = {}
    for row in records(sharing.sort_values("source_row")):
        if (first := firsts.setdefault(getattr(row, column), row)) is not row:
            yield row, first


def _repeated_ids(rows: pd.DataFrame, kind: str) -> Iterator[Problem]:
    for row, first in _repeats(rows, kind):
        message = Message(
            "{kind:@model_row} '{name}' is a duplicate of the id on row {row}: give each its own",
            kind=kind,
            name=getattr(row, kind),
            row=first.source_row,
        )
        yield Problem(f"{kind}s", row.source_row, message)


def _nodes_fed_twice(sections: pd.DataFrame) -> Iterator[Problem]:
    for row, first in _repeats(sections, "to_node"):
        message = Message(
            "node '{node}' is fed twice, by '{one}' and by '{other}' (row {row}): swap the nodes "
            "of one that runs backwards, or list an open one as a tie",
            node=row.to_node,
            one=row.section,
            other=first.section,
            row=first.source_row,
        )
        yield Problem("sections", row.source_row, message)


def _loops(network: Network) -> Iterator[Problem]:
    sections, parent = network.sections, network.forest.parent
    unseen = set(network.forest.looped_nodes().tolist())
    while unseen:
        loop = [unseen.pop()]
        while (above := int(parent[loop[-1]])) in unseen:
            unseen.remove(above)
            loop.append(above)
        rows = sections.iloc[loop].sort_values("source_row")
        named = [
            Message("'{name}' (row {row})", name=row.section, row=row.source_row)
            for row in records(rows[:_LOOP_SECTIONS_NAMED])
        ]
        message = Message(
            "a loop runs through {sections}: correct a node, or list the section that is open as "
            "a tie",
            sections=few(named, len(named), len(rows)),
        )
        yield Problem("sections", rows["source_row"].iloc[0], message)


def _sections_of_another_feeder(network: Network) -> Iterator[Problem]:
    sections = network.sections
    upstream = sections["feeder"].array.take(network.forest.parent, allow_fill=True)
    rows = sections.assign(upstream=upstream).dropna(subset=["feeder", "upstream"])
    for row in records(rows[rows["feeder"] != rows["upstream"]]):
        message = Message(
            "section '{section}' of feeder '{feeder}' hangs from node '{node}' of feeder "
            "'{other}': correct its feeder or its from_node",
            section=row.section,
            feeder=row.feeder,
            node=row.from_node,
            other=row.upstream,
        )
        yield Problem("sections", row.source_row, message)


def _feeders_in_pieces(network: Network) -> Iterator[Problem]:
    """Find the feeders with several sources. That of the largest piece is taken as the true one."""
    sections, forest = network.sections, network.forest
    is_head = forest.parent == NONE
    sizes = np.bincount(forest.nearest(is_head), minlength=len(sections))
    heads = sections.assign(piece=-sizes)[is_head].dropna(subset=["feeder", "from_node"])
    heads = heads.sort_values(["piece", "source_row"])
    heads["source"] = heads.groupby("feeder")["from_node"].transform("first")
    for row in records(heads[heads["from_node"] != heads["source"]]):
        message = Message(
            "feeder '{feeder}' is in pieces: section '{section}' starts at node '{node}', which "
            "no section feeds, but the feeder's source is '{source}': correct the node, or add "
            "the missing section",
            feeder=row.feeder,
            section=row.section,
            node=row.from_node,
            source=row.source,
        )
        yield Problem("sections", row.source_row, message)


def _unknown_nodes(
    sections: pd.DataFrame, rows: pd.DataFrame, kind: str, column: str, end: str
) -> Iterator[Problem]:
    unfed = rows[(rows[end] == NONE) & rows[column].notna()]
    for row in records(unfed[~unfed[column].isin(sections["from_node"])] if len(unfed) else unfed):
        message = Message(
            "{kind:@model_row} '{name}' has an unknown {column}, '{node}': spell it exactly as a "
            "section does",
            kind=kind,
            name=getattr(row, kind),
            column=column,
            node=getattr(row, column),
        )
        yield Problem(f"{kind}s", row.source_row, message)


def _ties_to_themselves(ties: pd.DataFrame) -> Iterator[Problem]:
    for row in records(ties[ties["node_a"] == ties["node_b"]]):
        message = Message(
            "tie '{tie}' joins node '{node}' to itself: leave node_b empty for a supply from "
            "outside",
            tie=row.tie,
            node=row.node_a,
        )
        yield Problem("ties", row.source_row, message)
