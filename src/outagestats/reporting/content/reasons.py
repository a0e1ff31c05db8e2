"""Why an index is in breach or at risk: by origin, by cause and by its largest events."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from outagestats.common.categories import JUDGED_METRICS
from outagestats.language import capital, is_missing, say, term, written
from outagestats.reporting.content import cells
from outagestats.reporting.content.blocks import Block, Cell, Group, Heading, Table, Text, table
from outagestats.reporting.content.margins import endangered_limits
from outagestats.reporting.content.user_text import LONGEST_NAME_BESIDE_FIGURES, short_name
from outagestats.reporting.figures import Figures, Scope, share_of_limit
from outagestats.reporting.wording import Row, index_name

_SCOPES_IN_FULL = 8
_PARTS_SHOWN = 4
_EVENTS_SHOWN = 3
_SHARE_COLUMNS = {"fmik": "fmik_share", "ttik_h": "ttik_share"}


@dataclass(frozen=True)
class _Part:
    """An origin or a cause, with its share of each regulated index."""

    name: str
    shares: dict[str, float]


def reasons(figures: Figures) -> Iterator[Block]:
    """Yield the section on the network and the feeders that are in breach or at risk."""
    troubled = _troubled_scopes(figures)
    if not troubled:
        return
    yield Heading(say("Why these limits are exceeded or at risk"))
    yield Text(say("Percentages are shares of the regulated index in the year to date."), "note")
    for scope, metrics in troubled[:_SCOPES_IN_FULL]:
        yield Group([Heading(_title(scope, metrics), 2), *reasons_of(scope, metrics)])
    if others := troubled[_SCOPES_IN_FULL:]:
        yield Heading(say("The other feeders in breach or at risk"), 2)
        rows = (_brief_row(scope, metric) for scope, metrics in others for metric in metrics)
        titles = ["feeder", "index", "year_to_date", "limit", "main_origin", "main_cause"]
        yield table("reasons", [*titles, "largest_event"], "llrrlll", rows)


def reasons_of(scope: Scope, metrics: Sequence[str]) -> Iterator[Block]:
    """Yield one scope's sentence and tables. They are sorted by the first of the metrics."""
    lead = metrics[0]
    yield Text(reason_sentence(scope, lead))
    if not _events(scope, lead):
        return
    origins = _shares_table("origin", _by_origin(scope, lead), _origin_word)
    yield Group([origins, _shares_table("cause", _by_cause(scope, lead), str)], is_row=True)
    # An event that is among the largest of both indices is listed once.
    events = {
        (event["source_file"], written(event["source_sheet"]), event["source_row"]): event
        for metric in metrics
        for event in _events(scope, metric)[: _EVENTS_SHOWN if metric == lead else 1]
    }
    yield _events_table(scope, list(events.values()))


def reason_sentence(scope: Scope, metric: str) -> str:
    """Say in one sentence where most of an index comes from."""
    index, events = index_name(metric), _events(scope, metric)
    if not events:
        return say("No interruption is known to add to its regulated {index}.", index=index)
    origin, cause = _by_origin(scope, metric)[0], _by_cause(scope, metric)[0]
    indicator = say("{index} of the network", index=index)
    if scope.form["scope"] == "feeder":
        indicator = say("{index} of {feeder}", index=index, feeder=cells.scope(scope.form).text)
    return say(
        "{share} of the {indicator} comes from {origin}; its main cause ({cause}) accounts for "
        "{cause_share}, and its largest event for {event_share}.",
        share=_percent(origin.shares[metric]),
        indicator=indicator,
        origin=term("origin_phrase", origin.name),
        cause=cause.name,
        cause_share=_percent(cause.shares[metric]),
        event_share=_percent(_event_share(scope, events[0], metric)),
    )


def worst_first(scope: Scope) -> list[str]:
    """Return the two metrics: one in breach first, or else that which uses more of its limit."""
    rows = sorted(
        scope.verdicts_in("year_to_date"),
        key=lambda row: (row["verdict"] != "breach", -share_of_limit(row)),
    )
    return [row["metric"] for row in rows]


def main_origin(scope: Scope, metric: str) -> Cell:
    """Return the cell that names the origin with the largest share of an index."""
    if not _events(scope, metric):
        return cells.unknown()
    origin = _by_origin(scope, metric)[0]
    return Cell(f"{_origin_word(origin.name)}: {_percent(origin.shares[metric])}")


def _troubled_scopes(figures: Figures) -> list[tuple[Scope, list[str]]]:
    """Return the network, the feeders in breach and those at risk, with the metrics in question."""
    at_risk: dict[int, list[str]] = defaultdict(list)
    scopes = [figures.network, *(f for f in figures.feeders if f.worst_verdict == "breach")]
    for margin in endangered_limits(figures):
        at_risk[id(margin.scope)].append(margin.row["metric"])
        scopes.append(margin.scope)
    troubled = []
    for key, scope in {id(scope): scope for scope in scopes}.items():
        metrics = [m for m in worst_first(scope) if _is_breach(scope, m) or m in at_risk[key]]
        if metrics:
            troubled.append((scope, metrics))
    return troubled


def _is_breach(scope: Scope, metric: str) -> bool:
    return bool(scope.year_to_date(metric)["verdict"] == "breach")


def _title(scope: Scope, metrics: Sequence[str]) -> str:
    over = [index_name(m) for m in JUDGED_METRICS if m in metrics and _is_breach(scope, m)]
    near = [index_name(m) for m in JUDGED_METRICS if m in metrics and not _is_breach(scope, m)]
    if len(over) == len(JUDGED_METRICS):
        states = [say("FMIK and TTIK in breach")]
    elif len(near) == len(JUDGED_METRICS):
        states = [say("FMIK and TTIK at risk")]
    else:
        states = [say("{index} in breach", index=index) for index in over]
        states += [say("{index} at risk", index=index) for index in near]
    name = cells.scope(scope.form).text
    if scope.form["scope"] == "feeder":
        name = say("Feeder {feeder}", feeder=name)
    return f"{name}: {', '.join(states)}"


def _by_origin(scope: Scope, metric: str) -> list[_Part]:
    return _parts(scope, metric, lambda row: row["origin"])


def _by_cause(scope: Scope, metric: str) -> list[_Part]:
    rows = scope.regulated_causes
    divided = {row["cause_group"] for row in rows if not is_missing(row["cause_subgroup"])}

    def name(row: Row) -> str:
        is_remainder = is_missing(row["cause_subgroup"]) and row["cause_group"] in divided
        word = cells.cause_word(row)
        return say("{cause}, unspecified", cause=word) if is_remainder else word

    return _parts(scope, metric, name)


def _parts(scope: Scope, metric: str, name_of: Callable[[Row], str]) -> list[_Part]:
    """Add up the shares of marts.regulated_causes under each name, the largest first."""
    shares: dict[str, dict[str, float]] = defaultdict(lambda: dict.fromkeys(JUDGED_METRICS, 0.0))
    for row in scope.regulated_causes:
        for index, column in _SHARE_COLUMNS.items():
            shares[name_of(row)][index] += row[column]
    return sorted((_Part(*item) for item in shares.items()), key=lambda part: -part.shares[metric])


def _shares_table(title: str, parts: list[_Part], word: Callable[[str], str]) -> Table:
    # The largest part of either index is named, whichever the table is sorted by.
    largest = [max(parts, key=lambda part: part.shares[metric]) for metric in JUDGED_METRICS]
    others = [part for part in parts[_PARTS_SHOWN:] if part not in largest]
    if len(others) == 1:
        others = []
    named = [(capital(word(part.name)), part.shares) for part in parts if part not in others]
    if others:
        rest = {metric: sum(part.shares[metric] for part in others) for metric in JUDGED_METRICS}
        named.append((say("All others"), rest))
    rows = ([name, *(_percent(shares[m]) for m in JUDGED_METRICS)] for name, shares in named)
    return table(f"{title}_shares", [title, *map(index_name, JUDGED_METRICS)], "lrr", rows)


def _events(scope: Scope, metric: str) -> list[Row]:
    return [event for event in scope.largest_events if event["metric"] == metric]


def _events_table(scope: Scope, events: list[Row]) -> Table:
    feeder = ["feeder"] if scope.form["scope"] == "network" else []
    rows = (
        [
            written(event["started_at"], "time"),
            *(Cell(short_name(event[column]), feeder=event[column]) for column in feeder),
            _origin_word(event["origin"]),
            cells.logged_cause(event),
            cells.duration(event),
            *(_percent(_event_share(scope, event, metric)) for metric in JUDGED_METRICS),
        ]
        for event in events
    )
    titles = ["largest_events", *feeder, "origin", "cause", "hours"]
    titles += map(index_name, JUDGED_METRICS)
    widths = [30, *[34] * len(feeder), 27, 85 - 34 * len(feeder), 12, 12, 12]
    return table("events", titles, "l" * (3 + len(feeder)) + "rrr", rows, widths)


def _brief_row(scope: Scope, metric: str) -> list[Cell | str]:
    verdict = scope.year_to_date(metric)
    row: list[Cell | str] = [
        cells.scope(scope.form, LONGEST_NAME_BESIDE_FIGURES),
        term("metric", metric),
        cells.judged_value(verdict, with_word=False),
        cells.number(verdict["limit_value"], "g"),
        main_origin(scope, metric),
    ]
    if not (events := _events(scope, metric)):
        return [*row, cells.unknown(), cells.unknown()]
    cause, event = _by_cause(scope, metric)[0], events[0]
    return [
        *row,
        f"{capital(cause.name)}: {_percent(cause.shares[metric])}",
        f"{written(event['started_at'], 'day')}: {_percent(_event_share(scope, event, metric))}",
    ]


def _event_share(scope: Scope, event: Row, metric: str) -> float | None:
    """Return an event's share of the same total as the causes' shares are of."""
    total = sum(row[metric] for row in scope.regulated_causes if not is_missing(row[metric]))
    return event[metric] / total if total else None


def _percent(share: float | None) -> str:
    """Write a share. One that is nearly all or nearly nothing does not round to it."""
    text = written(share, ".0%")
    if share is not None and text in ("0%", "100%") and 1e-9 < share < 1 - 1e-9:
        return "<1%" if text == "0%" else ">99%"
    return text


def _origin_word(origin: str) -> str:
    return capital(term("origin", origin))
