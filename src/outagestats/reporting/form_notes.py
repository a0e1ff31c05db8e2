"""The form's second sheet: which cells were left empty and why, and how the others were filled."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from outagestats.language import Message, is_missing, say
from outagestats.reporting.content.basis import rule_sentences
from outagestats.reporting.figures import Figures
from outagestats.reporting.form_status import status_line, status_notes
from outagestats.reporting.wording import Row, assumption_texts, consecutive_runs

# The cells that a note is about, and the note. A section's title has the place of the cells.
Note = tuple[str, str]

_INDICES = ("fmik_regulated", "ttik_regulated_h")
_WHOLE_FEEDERS = ("whole_feeder_interruptions", "whole_feeder_h")
_VERDICTS = ("is_fmik_within_limit", "is_ttik_within_limit", "fmik_excess_pct", "ttik_excess_pct")
# Why the columns of these measures may have empty cells.
_WHY_EMPTY = {
    ("substation",): Message("Neither feeders.csv nor the log gives the substation."),
    ("feeder_class",): Message("The feeder has no class: give feeder_class in feeders.csv."),
    ("installed_kva",): Message(
        "The installed kVA is not known: give installed_kva in feeders.csv."
    ),
    ("ens_kwh",): Message("Energy not supplied needs the kVA out, or average_kw in feeders.csv."),
    _WHOLE_FEEDERS: Message(
        "FAL and TAL count interruptions of a whole feeder (cabecera), which a column of the log "
        "headed extent or Nivel de afectación must point out."
    ),
    _INDICES: Message("FMIK and TTIK need the kVA out and the installed kVA."),
    _VERDICTS: Message(
        "There is no verdict: a month's index is unknown, rows or months that are lacking could "
        "break the limit, or the value lies between the limits of the two classes."
    ),
}


class FormRows(NamedTuple):
    """The filled form: the source of each column by its letter, and each row by its number."""

    sources: dict[str, str]
    rows: dict[int, dict[str, Any]]

    def columns(self, *measures: str) -> dict[str, str]:
        """Return the columns that hold one of the measures, in total or for an origin."""
        return {at: s for at, s in self.sources.items() if s.rpartition(".")[2] in measures}

    def letters(self, *measures: str) -> str:
        """Name those columns by their letters, as in "I, J"."""
        return ", ".join(self.columns(*measures))

    def rows_lacking(self, *measures: str) -> list[int]:
        """Return the numbers of the rows that have an empty cell in those columns."""
        sources = self.columns(*measures).values()
        return [
            n for n, row in self.rows.items() if any(is_missing(row.get(s, "")) for s in sources)
        ]


def form_notes(figures: Figures, form: FormRows) -> Iterator[Note]:
    """Yield the rows of the sheet of notes."""
    how_to_paste = say(
        "The first sheet has the cells of the official form. Copy A10:AH10 and A17:AI{last}, and "
        "paste them there as values.",
        last=max(form.rows),
    )
    yield status_line(figures), ""
    yield from (("", note) for note in status_notes(figures))
    warnings = assumption_texts(figures.assumptions, are_warnings=True)
    sections = {
        say("To paste"): [("", how_to_paste)],
        say("Left empty"): list(_empty_cells(figures, form)),
        say("How it was filled in"): list(_conventions(figures, form)),
        say("Warnings"): [("", warning) for warning in warnings],
    }
    for title, notes in sections.items():
        if notes:
            yield from (("", ""), (title, ""), *notes)


def _empty_cells(figures: Figures, form: FormRows) -> Iterator[Note]:
    if not figures.about.distributor:
        note = say("The distributor's name: set distributor under [reports] in outagestats.toml.")
        yield "A4", note
    for measures, why in _WHY_EMPTY.items():
        if numbers := form.rows_lacking(*measures):
            rows = say("{why} Rows: {rows}.", why=why, rows=_ranges(numbers))
            yield form.letters(*measures), rows
    is_adms = figures.warehouse.execute("from audit.files where layout = 'adms' limit 1")
    if is_adms and form.rows_lacking(*_WHOLE_FEEDERS):
        note = say(
            "The ADMS report has FAL and TAL columns of its own, which are not copied here. They "
            "are fractions, such as 0.5 for a whole feeder, by a rule that it does not state."
        )
        yield "", note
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
    note = say("The month's regulated indices: planned + unplanned + transmitter.")
    yield form.letters(*_INDICES), note
    means = network["fmik_of_feeders"], network["ttik_of_feeders_h"]
    if not is_missing(sum(means) + network["fmik_regulated"]):
        yield "I10, J10", _compare_with_feeders(network, *means)
    note = say(
        "The limits are yearly, so S and N judge the year to date, of {months} observed "
        "{months:month|months}. The percentage is how far it is over the limit.",
        months=figures.months_observed,
    )
    yield form.letters(*_VERDICTS), note
    if numbers := [number for number, row in form.rows.items() if row["in_breach"]]:
        note = say(
            "A shaded cell, in bold and with a heavy border, marks a breach: its name, its N and "
            "its percentage. Rows: {rows}.",
            rows=_ranges(numbers),
        )
        yield "", note
    note = say("Sustained interruptions, regulated or not. Each stage of an incident counts.")
    yield form.letters("interruptions"), note
    if any("density" in str(feeder.form["feeder_class"]) for feeder in figures.feeders):
        note = say("The form knows only U and R: high density is written U, and low density R.")
        yield form.letters("feeder_class"), note
    if not is_missing(basis := network["ens_basis"]):
        note = say("An estimate, over every origin. Its basis: {basis:@ens_basis}.", basis=basis)
        yield form.letters("ens_kwh"), note
    if len(form.rows_lacking(*_WHOLE_FEEDERS)) < len(form.rows):
        note = say(
            "The regulated interruptions of a whole feeder, and their hours. The network's are "
            "the feeders' sum."
        )
        yield form.letters(*_WHOLE_FEEDERS), note
    if any(row.get("remarks") for row in form.rows.values()):
        note = say(
            "Some rows have a remark on interruptions that the form has no column for. Read them "
            "before sending."
        )
        yield form.letters("remarks"), note


def _compare_with_feeders(network: Row, mean_fmik: float, mean_ttik_h: float) -> str:
    """Say whether the network's indices equal the weighted mean of the feeders'."""
    pairs = zip((mean_fmik, mean_ttik_h), _INDICES, strict=True)
    if all(math.isclose(mean, network[index], abs_tol=1e-12) for mean, index in pairs):
        return say(
            "The network's indices are the mean of the feeders', weighted by their kVA over the "
            "network's."
        )
    return say(
        "The network's indices come from the kVA out. The feeders' mean, weighted by column E "
        "over E10, gives FMIK {fmik:.6f} and TTIK {ttik:.6f} instead: some log rows state another "
        "installed kVA than column E, or none.",
        fmik=mean_fmik,
        ttik=mean_ttik_h,
    )


def _ranges(numbers: list[int]) -> str:
    """Write row numbers as in "10, 17-28"."""
    runs = consecutive_runs(numbers)
    return ", ".join(f"{run[0]}-{run[-1]}" if run[1:] else str(run[0]) for run in runs)
