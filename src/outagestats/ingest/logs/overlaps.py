"""Finds the events that are in more than one export, so that each counts once.

The sheets are taken in the order of loading. Each row of one takes the place of at most one row
counted so far, the most alike first. Two rows of one sheet are never the same event.
"""

from collections.abc import Iterator

import pandas as pd

_SAME_START = (
    ["started_at", "ended_at", "size"],
    ["minute", "size"],
    ["minute", "ended_at"],
    ["minute"],
    # One export may round the seconds that another keeps.
    ["nearest_minute", "size"],
)
# Within one day only: an incident's stages may be split between two months' exports.
_CORRECTED_START = (["day", "ended_at"], ["day", "size"])
# Fewer rows that differ only in their ids could be distinct; this many were renumbered.
_MIN_RENUMBERED = 3
_MINUTE = pd.Timedelta(minutes=1)
_NO_PAIRS = pd.DataFrame({"earlier": [], "later": []}, dtype="int64")


def find_overlaps(rows: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of core.superseded_rows, from those of intermediate.overlap_suspects."""
    rows = rows.astype({"interruption_id": "str"}).set_index("row_id").sort_index()
    rows = rows.assign(
        minute=rows["started_at"].dt.floor("min"),
        nearest_minute=(rows["started_at"] + _MINUTE / 2).dt.floor("min"),
        day=rows["started_at"].dt.floor("D"),
    )
    ends = rows["ended_at"]
    is_open = ends.isna()
    midnights = ends.dt.ceil("D")
    is_cut_off = midnights.dt.is_month_start & (midnights - ends <= _MINUTE)
    counted = rows.iloc[:0]
    # The row that counts for each row so far.
    winners = pd.Series(rows.index, index=rows.index)
    for _, sheet in rows.groupby("sheet_rank"):
        pairs = _pair(counted[counted["day"].isin(sheet["day"])], sheet)
        # A blank end does not reopen what another export has closed.
        stays = is_open[pairs["later"]].to_numpy() & ~is_open[pairs["earlier"]].to_numpy()
        # Nor does an end that the export cut off at the end of its month replace a later one.
        earlier_end, later_end = (ends[pairs[side]].to_numpy() for side in ("earlier", "later"))
        stays |= is_cut_off[pairs["later"]].to_numpy() & (earlier_end > later_end)
        losers = pairs["earlier"].mask(stays, pairs["later"])
        successors = pairs["later"].mask(stays, pairs["earlier"]).set_axis(losers)
        has_lost = winners.isin(losers)
        winners[has_lost] = winners[has_lost].map(successors)
        counted = pd.concat([counted, sheet]).drop(losers)
    return winners[winners != winners.index].rename("counted_row_id").reset_index()


def join_continuations(pairs: pd.DataFrame) -> pd.DataFrame:
    """Return intermediate.continued_rows, from the rows of intermediate.continuation_suspects.

    An export may show an interruption that began before it from its own first midnight on. That
    row gives way to the one with the true start, which takes its end if it has none of its own.
    """
    firsts: dict[int, int] = {}
    ends: dict[int, pd.Timestamp] = {}
    continued: set[tuple[int, pd.Timestamp]] = set()
    for pair in pairs.to_dict("records"):
        first = firsts.get(pair["earlier_row_id"], pair["earlier_row_id"])
        if pair["row_id"] in firsts or (first, pair["started_at"]) in continued:
            continue
        firsts[pair["row_id"]] = first
        continued.add((first, pair["started_at"]))
        end = ends.setdefault(first, pair["earlier_ended_at"])
        is_cut_off = pd.isna(end) or end <= pair["started_at"]
        if is_cut_off or (pair["is_loaded_later"] and pd.notna(pair["ended_at"])):
            ends[first] = pair["ended_at"]
    rows = pd.DataFrame(list(firsts.items()), columns=["row_id", "counted_row_id"], dtype="int64")
    counted_ends = [ends[row] for row in firsts.values()]
    return rows.assign(ended_at=pd.Series(counted_ends, dtype="datetime64[us]"))


def _pair(earlier: pd.DataFrame, later: pd.DataFrame) -> pd.DataFrame:
    found = [_NO_PAIRS]

    def passes() -> Iterator[pd.DataFrame]:
        """Each pass sees only the rows that the passes before it left."""
        for key in _SAME_START:
            yield _match(earlier, later, ["interruption_id", *key])
        pairs = _match(earlier[_has_id(earlier)], later[_has_id(later)], _SAME_START[0])
        if len(pairs) >= _MIN_RENUMBERED:
            yield pairs
        for key in _CORRECTED_START:
            pairs = _match(earlier[_has_id(earlier)], later, ["interruption_id", *key])
            yield pairs[_were_off_together(earlier, later, pairs)]
        for key in _SAME_START:
            yield _match(earlier[~_has_id(earlier)], later, key)
            yield _match(earlier, later[~_has_id(later)], key)

    for pairs in passes() if len(earlier) else ():
        found.append(pairs)
        earlier, later = earlier.drop(pairs["earlier"]), later.drop(pairs["later"])
        if earlier.empty or later.empty:
            break
    return pd.concat(found, ignore_index=True)


def _match(earlier: pd.DataFrame, later: pd.DataFrame, key: list[str]) -> pd.DataFrame:
    """Pair the rows of one feeder that are alike in `key`: first with first, and so on."""
    if earlier.empty or later.empty:
        return _NO_PAIRS
    key = ["feeder", *key]

    def numbered(rows: pd.DataFrame, name: str) -> pd.DataFrame:
        place = rows.groupby(key, dropna=False, sort=False).cumcount()
        return rows[key].assign(place=place).reset_index(names=name)

    pairs = numbered(earlier, "earlier").merge(numbered(later, "later"), on=[*key, "place"])
    return pairs[["earlier", "later"]]


def _has_id(rows: pd.DataFrame) -> pd.Series:
    return rows["interruption_id"].notna()


def _were_off_together(
    earlier: pd.DataFrame, later: pd.DataFrame, pairs: pd.DataFrame
) -> pd.Series:
    """Flag the pairs that overlap in time. Back-to-back stages do not; an open row has no end."""
    one = earlier.loc[pairs["earlier"]].set_axis(pairs.index)
    other = later.loc[pairs["later"]].set_axis(pairs.index)
    return ~((one["started_at"] >= other["ended_at"]) | (other["started_at"] >= one["ended_at"]))
