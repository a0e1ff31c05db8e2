"""The form's second sheet: which cells were left empty and why, and how the others were filled."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from outagestats.language.messages import translate
from outagestats.language.phrases import is_missing, say, term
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
    yield say("form.paste"), ""
    yield "", say("form.how_to_paste", last=max(form.rows))
    warnings = [("", translate(message)) for message in figures.messages(are_warnings=True)]
    for title, notes in (
        ("empty", list(_gaps(figures, form))),
        ("assumed", list(_conventions(figures, form))),
        ("warnings", warnings),
    ):
        if notes:
            yield from (("", ""), (say(f"form.{title}"), ""), *notes)


def _gaps(figures: Figures, form: FormRows) -> Iterator[Note]:
    if not figures.about.distributor:
        yield "A4", say("form.no_agent")
    for why, measures in _GAPS.items():
        if numbers := form.rows_lacking(*measures):
            rows = say("form.in_rows", why=say(f"form.{why}"), rows=_ranges(numbers))
            yield form.letters(*measures), rows
    if not any(feeder.form["is_registered"] for feeder in figures.feeders):
        listed, total = (figures.network.form[kva] for kva in ("feeders_kva", "installed_kva"))
        note = say("form.no_register")
        if not is_missing(listed + total):
            note += " " + say("form.listed", count=len(figures.feeders), listed=listed, total=total)
        yield "", note


def _conventions(figures: Figures, form: FormRows) -> Iterator[Note]:
    network = figures.network.form
    yield from (("", sentence) for sentence in rule_sentences(figures))
    yield form.letters(*_INDICES), say("form.indices")
    means = network["fmik_of_feeders"], network["ttik_of_feeders_h"]
    if not is_missing(sum(means) + network["fmik_regulated"]):
        pairs = zip(means, (network[index] for index in _INDICES), strict=True)
        agrees = all(math.isclose(mean, index, abs_tol=1e-12) for mean, index in pairs)
        yield (
            "I10, J10",
            say("form.agrees" if agrees else "form.disagrees", fmik=means[0], ttik=means[1]),
        )
    yield form.letters(*_VERDICTS), say("form.verdicts", months=figures.months_observed)
    yield form.letters("interruptions"), say("form.counts")
    if any("density" in str(feeder.form["feeder_class"]) for feeder in figures.feeders):
        yield form.letters("feeder_class"), say("form.types")
    if not is_missing(network["ens_basis"]):
        basis = term("ens_basis", network["ens_basis"])
        yield form.letters("ens_kwh"), say("form.energy", basis=basis)
    if len(form.rows_lacking(*_WHOLE_FEEDERS)) < len(form.rows):
        yield form.letters(*_WHOLE_FEEDERS), say("form.whole_feeders")
    if any(row.get("remarks") for row in form.rows.values()):
        yield form.letters("remarks"), say("form.remarks")


def _ranges(numbers: list[int]) -> str:
    """As in "10, 17-28"."""
    runs = consecutive_runs(numbers)
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
