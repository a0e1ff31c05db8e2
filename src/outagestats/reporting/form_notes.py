"""The form's second sheet: which cells were left empty and why, and how the others were filled."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from outagestats.language.catalogue import term
from outagestats.language.legacy import say_by_key, translate
from outagestats.language.messages import say
from outagestats.language.values import is_missing
from outagestats.reporting.content.record import rule_sentences
from outagestats.reporting.figures import Figures
from outagestats.reporting.wording import consecutive_runs

# Some cells, and the note on them. A title has no note.
Note = tuple[str, str]

_INDICES = ("fmik_regulated", "ttik_regulated_h")
_WHOLE_FEEDERS = ("whole_feeder_interruptions", "whole_feeder_h")
_VERDICTS = ("is_fmik_within_limit", "is_ttik_within_limit", "fmik_excess_pct", "ttik_excess_pct")
_GAPS = {
    "no_substation": ("substation",),
    "no_class": ("feeder_class",),
    "no_kva": ("installed_kva",),
    "no_energy": ("ens_kwh",),
    "no_extent": _WHOLE_FEEDERS,
    "no_indices": _INDICES,
    "no_verdict": _VERDICTS,
}


@dataclass(frozen=True)
class FormRows:
    """What fills each column, by its letter; and each row's values, by its number."""

    sources: dict[str, str]
    rows: dict[int, dict[str, Any]]

    def columns(self, *measures: str) -> dict[str, str]:
        """Those that hold one of the measures, in total or for an origin."""
        return {at: s for at, s in self.sources.items() if s.rpartition(".")[2] in measures}

    def letters(self, *measures: str) -> str:
        return ", ".join(self.columns(*measures))

    def rows_lacking(self, *measures: str) -> list[int]:
        sources = self.columns(*measures).values()
        return [
            n for n, row in self.rows.items() if any(is_missing(row.get(s, "")) for s in sources)
        ]


def form_notes(figures: Figures, form: FormRows) -> Iterator[Note]:
    yield say("To paste"), ""
    yield (
        "",
        say(
            "The first sheet has the cells of the official form. Copy A10:AH10 and A17:AI{last}, "
            "and paste them there as values.",
            last=max(form.rows),
        ),
    )
    warnings = [("", translate(message)) for message in figures.messages(are_warnings=True)]
    for title, notes in (
        ("empty", list(_gaps(figures, form))),
        ("assumed", list(_conventions(figures, form))),
        ("warnings", warnings),
    ):
        if notes:
            yield from (("", ""), (say_by_key(f"form.{title}"), ""), *notes)


def _gaps(figures: Figures, form: FormRows) -> Iterator[Note]:
    if not figures.about.distributor:
        yield (
            "A4",
            say("The distributor's name: set distributor under [reports] in outagestats.toml."),
        )
    for why, measures in _GAPS.items():
        if numbers := form.rows_lacking(*measures):
            rows = say("{why} Rows: {rows}.", why=say_by_key(f"form.{why}"), rows=_ranges(numbers))
            yield form.letters(*measures), rows
    if not any(feeder.form["is_registered"] for feeder in figures.feeders):
        listed, total = (figures.network.form[kva] for kva in ("feeders_kva", "installed_kva"))
        note = say("With no feeders.csv, feeders that never had an interruption have no row.")
        if not is_missing(listed + total):
            note += " " + say(
                "The {count:,} listed have {listed:,.0f} of the network's {total:,.0f} kVA.",
                count=len(figures.feeders),
                listed=listed,
                total=total,
            )
        yield "", note


def _conventions(figures: Figures, form: FormRows) -> Iterator[Note]:
    network = figures.network.form
    yield from (("", sentence) for sentence in rule_sentences(figures))
    yield (
        form.letters(*_INDICES),
        say("The month's regulated indices: planned + unplanned + transmitter."),
    )
    means = network["fmik_of_feeders"], network["ttik_of_feeders_h"]
    if not is_missing(sum(means) + network["fmik_regulated"]):
        pairs = zip(means, (network[index] for index in _INDICES), strict=True)
        agrees = all(math.isclose(mean, index, abs_tol=1e-12) for mean, index in pairs)
        yield (
            "I10, J10",
            say_by_key("form.agrees" if agrees else "form.disagrees", fmik=means[0], ttik=means[1]),
        )
    yield (
        form.letters(*_VERDICTS),
        say(
            "The limits are yearly, so S and N judge the year to date, of {months} observed "
            "{months:month|months}. The percentage is how far it is over the limit.",
            months=figures.months_observed,
        ),
    )
    yield (
        form.letters("interruptions"),
        say("Sustained interruptions, regulated or not. Each stage of an incident counts."),
    )
    if any("density" in str(feeder.form["feeder_class"]) for feeder in figures.feeders):
        yield (
            form.letters("feeder_class"),
            say("The form knows only U and R: high density is written U, and low density R."),
        )
    if not is_missing(network["ens_basis"]):
        basis = term("ens_basis", network["ens_basis"])
        yield (
            form.letters("ens_kwh"),
            say("An estimate, over every origin. Its basis: {basis}.", basis=basis),
        )
    if len(form.rows_lacking(*_WHOLE_FEEDERS)) < len(form.rows):
        yield (
            form.letters(*_WHOLE_FEEDERS),
            say(
                "The regulated interruptions of a whole feeder, and their hours. The network's "
                "are the feeders' sum."
            ),
        )
    if any(row.get("remarks") for row in form.rows.values()):
        yield (
            form.letters("remarks"),
            say(
                "Some rows have a remark on interruptions that the form has no column for. Read "
                "them before sending."
            ),
        )


def _ranges(numbers: list[int]) -> str:
    """As in "10, 17-28"."""
    runs = consecutive_runs(numbers)
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
