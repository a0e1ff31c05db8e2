"""Screens start with the answer and what to do, and fit 80 columns with every word whole."""

import random
import shlex
from collections import Counter
from dataclasses import replace

import pytest
from rich.text import Text

import outagestats
from outagestats.cli import terminal
from outagestats.cli.changes_screen import forget_screen
from outagestats.cli.explain_screen import explain_screen
from outagestats.cli.fitting import Item, Table
from outagestats.cli.run_screen import run_screen
from outagestats.language import speaking
from tests.helpers import Site, event

SUR = "0100130T01 (SIMON BOLIVAR - AROSEMENA TOLA)"
REGISTER = f"feeder,feeder_class,installed_kva\n{SUR},high_density,1000\nB,,1000\nC,urban,98000"
# The first is off for 11 h against a limit of 10. B's 12 h are between the two classes' limits.
LOG = [
    event(SUR, "2021-01-05 10:00", hours=11, kva=1000, interruption_id="INC 1"),
    event("B", "2021-01-06 10:00", hours=12, kva=1000),
    event("C", "2021-01-07 10:00", kva="3x25"),
]
CORRECTIONS = """
    interruption_id,field,value,reason,reference
    INC 1,kva_out,500,Error de digitación,Oficio 12
    INC 99,exclude,,Prueba,
"""


def shown(screen, result, language="en", **options):
    with speaking(language):
        return terminal.as_text(terminal.always_wrapped(screen(result, **options)))


def words_of(text):
    return " ".join(text.split())


def too_wide(screen):
    """A path, or a command to be pasted, stays whole."""
    lines = (line for line in screen.splitlines() if len(line) > 80)
    return [line for line in lines if len(line.split()) > 1 and "  outagestats " not in line]


@pytest.fixture(scope="module")
def month(tmp_path_factory):
    """One month's results: as a draft, when it is filed, and after a correction."""
    site = Site(tmp_path_factory.mktemp("screens") / "mi empresa")
    draft = site.run(LOG, feeders=REGISTER).result
    filed = outagestats.close(site.root, "2021-01")
    site.write("corrections.csv", CORRECTIONS)
    return site, draft, filed, site.run().result


def test_a_draft_gives_the_answer_and_then_the_steps_to_its_filing(month):
    site, draft, _, _ = month
    screen = shown(run_screen, draft)
    assert screen.splitlines()[:4] == [
        "January 2021: 1 feeder is in breach this year.",
        "Draft: this month has not been filed.",
        "",
        "What to do",
    ]
    assert "1. Mend 1 rejected row in corrections.csv. It is in log.csv, row 4" in words_of(screen)
    assert "2. Give the class of B in feeders.csv" in screen
    [to_close] = (line for line in screen.splitlines() if "outagestats close" in line)
    assert shlex.split(to_close)[2:] == [str(site.root), "--month", "2021-01"]
    assert "11.00 breach" in screen
    assert len(screen.splitlines()) <= 32


def test_a_filed_month_says_what_to_send_and_later_what_changed(month):
    _, _, filed, changed = month
    screen = shown(run_screen, filed)
    assert screen.splitlines()[1] == "Filed now, as filing 1."
    assert "Sign informe_2021-01.pdf, and send it with cal060_2021-01.xlsx" in screen
    assert f"   {filed.filed_dir}\n" in screen
    screen = shown(run_screen, replace(filed, filed_dir=None))
    assert "Filed, and unchanged since filing 1." in screen
    assert "outagestats close" not in screen

    screen = words_of(shown(run_screen, changed))
    assert "Filed, but changed since filing 1." in screen
    assert "1. Mend or delete row 3 of the corrections, which was not applied: " in screen
    assert "Review what changed in 2021-01 since filing" in screen
    assert "11.0000 breach 5.5000 open" in screen
    assert "Restated:" not in screen
    assert "Restated:" in shown(run_screen, changed, is_verbose=True)


@pytest.mark.parametrize(
    ("number", "observed", "breaches", "not_judged", "is_network_over", "answer"),
    [
        (9, 9, 123, 0, True, "the network and 123 feeders are in breach this year"),
        (9, 9, 0, 0, True, "the network is in breach this year"),
        (12, 2, 0, 0, False, "no verdict, as 10 months of the year have no log"),
        (9, 9, 0, 148, False, "no verdict, as 148 indicators are not judged"),
        (9, 9, 0, 0, False, "no yearly limit is broken so far"),
        (12, 12, 0, 0, False, "the network and every feeder kept the year's limits"),
    ],
)
def test_each_answer_takes_one_line(
    month, number, observed, breaches, not_judged, is_network_over, answer
):
    draft = month[1]
    result = replace(
        draft,
        month=draft.month.replace(month=number),
        fines=draft.fines.assign(
            feeders_in_breach=breaches,
            indicators_in_breach=breaches + is_network_over,
            indicators_not_judged=not_judged,
        ),
        compliance=draft.compliance.assign(
            months_observed=observed, verdict="breach" if is_network_over else "open"
        ),
    )
    assert shown(run_screen, result).splitlines()[0].endswith(f" 2021: {answer}.")
    assert shown(run_screen, result, "es").splitlines()[1].startswith("Borrador")


def test_explain_gives_a_corrections_reason_and_no_verdict_on_a_prediction(month):
    screen = words_of(shown(explain_screen, outagestats.explain(month[0].root, SUR)))
    assert (
        "kVA out from '1000' to '500'. Reason: Error de digitación. Reference: Oficio 12." in screen
    )
    predicted = screen[screen.index("Predicted year") : screen.index("Rule set")]
    assert "over the limit" in predicted
    assert not {"breach", "pass"} & set(predicted.split())


@pytest.mark.parametrize("language", ["es", "en"])
def test_the_months_screens_fit_with_a_long_name(month, language):
    site, *results = month
    screens = [
        shown(run_screen, result, language, is_verbose=is_verbose)
        for result in results
        for is_verbose in (False, True)
    ]
    screens.append(shown(explain_screen, outagestats.explain(site.root, "network"), language))
    for screen in screens:
        # A path stays whole, however long.
        assert [line for line in too_wide(screen) if str(site.root) not in line] == []
        assert set(SUR.split()) <= set(screen.split())


def test_forget_says_first_what_it_did_and_keeps_the_missing_month_in_sight(site):
    site.write("logs/february.csv", [event("B", "2021-02-06 10:00", hours=12, kva=1000)])
    site.write("logs/march.csv", [event("B", "2021-03-06 10:00")])
    result = site.run(LOG[:1], feeders=REGISTER).forget("february.csv").result
    screen = shown(forget_screen, result)
    assert screen.startswith("Forgot february.csv.\n")
    assert "Restated:" in screen
    assert "2021-02" in screen.partition("What could change a verdict")[2]
    assert too_wide(shown(forget_screen, result, "es", is_verbose=True)) == []


def test_the_demos_screen_is_about_one_screen(demo):
    assert too_wide(demo.screen) == []
    assert len(demo.screen.splitlines()) <= 36
    assert "incumplen en el año." in demo.screen.splitlines()[0]


@pytest.mark.parametrize("language", ["es", "en"])
@pytest.mark.parametrize(
    "typed",
    [
        "check {}/logs/2021/cal060_2021-06.csv",
        "query {} 'from marts.compliance limit 3'",
        "predict {}/network",
        "plan compare {}/planning/base {}/planning/devices {}/planning/transfer",
        "study {}/studies/bus_layouts.toml",
    ],
)
def test_the_other_screens_fit(demo, command, monkeypatch, typed, language):
    # A terminal with no colours.
    for name, value in {"COLUMNS": "80", "TTY_COMPATIBLE": "1", "TERM": "dumb"}.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setenv("OUTAGESTATS_LANGUAGE", language)
    status, out, _ = command(*(word.replace("{}", str(demo.root)) for word in shlex.split(typed)))
    assert (status, too_wide(out)) == (0, [])


def test_any_table_or_paragraph_fits_and_loses_no_word():
    rng = random.Random(20)

    def phrase(most):
        return " ".join(
            str(rng.random())[2 : rng.randint(3, 14)] for _ in range(rng.randint(1, most))
        )

    for _ in range(60):
        count = rng.randint(1, 14)
        texts = {at for at in range(count) if rng.random() < 0.4}
        headings = [phrase(3) for _ in range(count)]
        rows = [[phrase(4 if at in texts else 1) for at in range(count)] for _ in range(3)]
        table = Table(headings, left_aligned=texts)
        for row in rows:
            table.add_row(*row)
        paragraph = phrase(40)
        screen = terminal.as_text([table, Item(Text("- "), Text(paragraph))])
        given = " ".join([paragraph, *headings, *(cell for row in rows for cell in row)])
        assert max(map(len, screen.splitlines())) <= 80
        assert Counter(given.split()) <= Counter(screen.split())


def test_query_says_what_it_wrote(month, command, tmp_path):
    asked = ("query", month[0].root, "from core.interruptions", "--output", tmp_path / "a.csv")
    assert command(*asked)[:2] == (0, f"Wrote 2 rows to {tmp_path / 'a.csv'}.\n")
    assert command(*asked)[0] == 1
    assert command(*asked, "--overwrite")[0] == 0
