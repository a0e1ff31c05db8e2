"""The sections on consumers. They show ids and never names, as the reports are mailed."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from outagestats.language import few, is_missing, say, term, written
from outagestats.language.values import written_against
from outagestats.reporting.consumer_year import count_consumers
from outagestats.reporting.content import cells
from outagestats.reporting.content.blocks import Block, Cell, Heading, Table, Text, table
from outagestats.reporting.content.user_text import LONGEST_NAME_BESIDE_FIGURES, one_line
from outagestats.reporting.figures import MOST_CONSUMERS_PER_FEEDER, MOST_CONSUMERS_SHOWN, Figures
from outagestats.reporting.wording import Row, only_the_first

_SHOWN = 15
_IDS_ON_PAGE_ONE = 4
_WIDTHS = (26, 26, 14, 28, 32, 18, 18)


def breaches_sentence(figures: Figures) -> str | None:
    """Say for page one how many consumers are in breach, if any has a limit."""
    fines = figures.fines["year_to_date"]
    total, count = fines["consumers_with_limits"], fines["consumers_in_breach"]
    if not total:
        return None
    if not count:
        return say("Consumers: none of {total:,} is known to be over a limit.", total=total)
    worst = figures.worst_consumers[: min(count, _IDS_ON_PAGE_ONE)]
    ids = [one_line(row["consumer"], LONGEST_NAME_BESIDE_FIGURES // 2) for row in worst]
    return say(
        "Consumers: {count:,} of {total:,} {count:is|are} over a limit ({ids}).",
        count=count,
        total=total,
        ids=few(ids, _IDS_ON_PAGE_ONE, count),
    )


def worst_consumers(figures: Figures) -> Iterator[Block]:
    """Yield the section on the consumers who are worst off, if any is listed."""
    count = count_consumers(figures.warehouse, figures.month)
    if not count:
        return
    in_breach = figures.fines["year_to_date"]["consumers_in_breach"] or 0
    rows = figures.worst_consumers[: min(max(_SHOWN, in_breach), MOST_CONSUMERS_SHOWN)]
    yield from (Heading(say("Consumers")), Text(how_to_read(), "note"))
    yield _consumers_table(rows, has_feeder=True)
    if count > len(rows):
        yield Text(only_the_first(len(rows), count, say("the analysts' workbook")), "note")


def how_to_read() -> str:
    """Say what FIC and DIC are, and what a row that is not attributed means."""
    return say(
        "FIC is how many times, and DIC how many hours, each consumer was off in the year to "
        "date; the worst first. A row that is not attributed may have reached the consumer too, "
        "so the figures beside it are lower bounds (≥)."
    )


def judged_figure(row: Row, metric: str) -> Cell:
    """Return the cell of FIC or DIC, with its verdict, from a row of CONSUMER_YEAR."""
    name = metric.removesuffix("_h")
    value, verdict = row[metric], row[f"{name}_verdict"]
    if is_missing(value):
        return cells.unknown()
    limit = row["fic_limit" if metric == "fic" else "dic_limit_h"]
    text = written(value, ",.0f" if metric == "fic" else ",.2f")
    if metric != "fic" and not is_missing(limit):
        text = written_against(value, limit, verdict == "breach", decimals=2)
    text = f"≥ {text}" if row["interruptions_not_attributed"] else text
    if verdict == "limit_needed":
        return Cell(text, order=value)
    return replace(
        cells.verdict(verdict), text=f"{text} {cells.verdict(verdict).text}", order=value
    )


def limits_text(row: Row) -> str:
    """Write a consumer's two limits, from a row of CONSUMER_YEAR."""
    limits = row["fic_limit"], row["dic_limit_h"]
    if all(map(is_missing, limits)):
        return "—" if row["voltage_level"] == "low" else term("verdict", "limit_needed")
    return "; ".join(written(limit, "g", "—") for limit in limits)


def _consumers_table(rows: Sequence[Row], *, has_feeder: bool) -> Table:
    lines = (
        [
            one_line(row["consumer"], LONGEST_NAME_BESIDE_FIGURES),
            *[cells.feeder(row["feeder"], LONGEST_NAME_BESIDE_FIGURES)] * has_feeder,
            term("voltage_level", row["voltage_level"]),
            judged_figure(row, "fic"),
            judged_figure(row, "dic_h"),
            limits_text(row),
            cells.number(row["interruptions_not_attributed"], ",d"),
        ]
        for row in rows
    )
    names = ["consumer", *["feeder"] * has_feeder, "voltage"]
    titles = [*names, "fic", "dic_h", "limits", "not_attributed"]
    return table("consumers", titles, "l" * len(names) + "rrrr", lines, _WIDTHS * has_feeder)


class FeederConsumers:
    """The consumers and the customers' experience of every feeder, read once."""

    def __init__(self, figures: Figures) -> None:
        self._figures = figures

    def of(self, feeder: str) -> Iterator[Block]:
        """Yield a feeder's consumers who are worst off, and its CAIFI, CEMI and CELID."""
        if rows := self._worst.get(feeder):
            yield from (Heading(say("Consumers who are worst off"), 2), Text(how_to_read(), "note"))
            yield _consumers_table(rows, has_feeder=False)
        yield from self.experience("feeder", feeder)

    def experience(self, scope: str, scope_id: str) -> Iterator[Block]:
        """Yield the observed and the predicted CAIFI, CEMI and CELID, if the data allow any."""
        row = self._experience.get((scope, scope_id))
        if not row:
            return
        labels = {
            "caifi": say("CAIFI: mean interruptions of those interrupted"),
            "cemi": say(
                "CEMI: with {count} interruptions or more", count=row["cemi_interruptions"]
            ),
            "celid": say("CELID: with one of {hours:g} h or more", hours=row["celid_h"]),
        }
        lines = [
            [label, *(cells.number(row[column], spec) for column in (name, f"{name}_predicted"))]
            for (name, label), spec in zip(labels.items(), (".2f", ".1%", ".1%"), strict=True)
        ]
        yield Heading(say("How the interruptions are shared among customers"), 2)
        yield table("experience", ["index", "rolling_year", "model_faults"], "lrr", lines)
        note = say("The rolling year has every regulated interruption; the model has only faults.")
        if count := row["interruptions_not_attributed"]:
            note = say(
                "The rolling year is not known, as {count:,} {count:row|rows} could not be "
                "attributed to customers.",
                count=count,
            )
        yield Text(note, "note")

    @cached_property
    def _worst(self) -> dict[str, list[Row]]:
        by_feeder: dict[str, list[Row]] = defaultdict(list)
        for row in self._figures.worst_consumers:
            if len(by_feeder[row["feeder"]]) < MOST_CONSUMERS_PER_FEEDER:
                by_feeder[row["feeder"]].append(row)
        return by_feeder

    @cached_property
    def _experience(self) -> dict[tuple[str, str], Row]:
        rows = self._figures.warehouse.rows("marts.customer_experience", "period = 'rolling_year'")
        return {(row["scope"], row["scope_id"]): row for row in rows}
