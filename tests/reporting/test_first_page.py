"""Whatever is left out, defaulted or overridden, and could flip a verdict, is on the first page."""

import re
from pathlib import Path

import pytest

from outagestats.language import Assumption, Message, speaking, terms
from outagestats.language.stored import assumption_rows
from outagestats.reporting.content.first_warnings import LEFT_OFF, worded_warnings
from tests.helpers import event, first_page, history
from tests.reporting.read_back import names_of_ours, pdf_text

ROOT = Path(__file__).parents[2]
REGISTER = "feeder,feeder_class,installed_kva\nA,high_density,1000\nB,high_density,99000"
ENTRY = '[[layouts]]\nfiles = "*"\n'


def blackout(hours, day=5, **others):
    return event(start=f"2021-01-{day:02} 08:00", hours=hours, kva=1000, **others)


def warnings(site, code):
    notes = site.result.assumptions
    return " ".join(notes["message"][notes["is_warning"] & (notes["code"] == code)])


# Six hours of A are sure. Five more are in question, which would break its limit of ten.
@pytest.mark.parametrize(
    ("rows", "settings", "value", "other"),
    [
        ([blackout(5, 9, force_majeure="sí")], "", 6, "11.00 with the rows of force majeure"),
        ([blackout(5, 9, origin="generator")], "", 6, "11.00 with the origins that"),
        ([blackout(5, 9, origin="¿?")], "", 11, "6.00 without the rows of unknown origin"),
        ([blackout(5, 9, status="Anulada")], "", 6, "11.00 with the cancelled rows"),
        ([blackout(5, 9, status="Suspendida")], "", 11, "6.00 without the rows that may have been"),
        ([blackout(5, 9, Zona="x")], 'skip_where = { Zona = "x" }', 6, "11.00 with the rows that"),
        ([blackout(1, 9, duration_h=5)], "", 7, "11.00 with the stated durations"),
        ([blackout(5, 9, installed_kva=5000)], "", 7, "11.00 with the installed kVA of the"),
        (
            [blackout(3, 9, force_majeure="sí"), blackout(2, 10, status="Anulada")],
            "",
            6,
            "11.00 with all the rows that were set aside",
        ),
    ],
)
def test_a_finding_that_decides_gives_both_figures(site, rows, settings, value, other):
    site.run([blackout(6), *rows], feeders=REGISTER, settings=settings and ENTRY + settings)
    expected = f"TTIK of A is {value:.2f}, against a limit of 10. It would be {other}"
    assert warnings(site, "doubt_decides").startswith(expected)
    assert "log.csv, row 3" in warnings(site, "doubt_decides")
    notes = site.result.assumptions.query("code == 'doubt_decides'").to_dict("records")
    with speaking("en"):
        [sentence, *_] = worded_warnings(notes)
    assert sentence.startswith(expected[: expected.index(" with")])
    assert names_of_ours(sentence) == []


def test_a_register_of_only_the_logged_feeders_is_doubted_in_each_run(site):
    site.run([blackout(6, installed_kva=1000)], feeders="feeder,installed_kva\nA,1000")
    assert "overstated" in warnings(site, "register_from_logs")


def test_a_finding_that_decides_nothing_is_not_raised(site):
    # The last would not count even without its claim.
    excused = (
        blackout(3, 9, force_majeure="sí"),
        blackout(9, 12, force_majeure="sí", origin="generator"),
    )
    site.run([blackout(6), *excused], feeders=REGISTER)
    assert warnings(site, "doubt_decides") == ""


def test_an_export_that_overrides_another(site):
    site.write("logs/a.csv", [blackout(11)])
    site.run([blackout(6)], feeders=REGISTER)
    assert "would be 11.00 with the earlier export" in warnings(site, "doubt_decides")


def test_a_power_factor_that_decides(site):
    log = "feeder,start,horas,MW\nA,2021-01-05 08:00,10.2,0.95"
    site.run(log, feeders=REGISTER, settings=ENTRY + 'columns.kva_out = "MW"')
    assert "is 10.20, against a limit of 10. It would be 9.69 at a power factor of 1" in warnings(
        site, "doubt_decides"
    )


def test_an_inferred_class_that_decides(site):
    site.run([blackout(11)], feeders="feeder,installed_kva,length_km\nA,1000,21")
    assert "TTIK of A (11.00; limit 16)" in warnings(site, "class_decides")


@pytest.mark.parametrize(
    ("register", "is_warning"),
    [
        ("feeder,feeder_clas,installed_kva\nA,rural,1000", True),
        ("feeder,Categoría,installed_kva\nA,rural,1000", True),
        ("feeder,feeder_class,installed_kva,vigente dsde\nA,rural,1000,2020-01", True),
        ("feeder,feeder_class,installed_kva,Notas\nA,rural,1000,nuevo", False),
    ],
)
def test_a_heading_of_the_register_that_is_not_read(site, register, is_warning):
    site.run([blackout(1)], feeders=register)
    assert ("columns not used" in warnings(site, "side_table")) is is_warning


def test_rejected_rows_are_on_the_first_page_unless_they_are_of_another_year(site):
    log = [blackout(1), event(start="2018-01-05"), event(start="2018-01-06", kva="x")]
    assert "rejected row" not in first_page(site.run(log, feeders=REGISTER, reports=True))
    site.run([*log, blackout(1, 9, customers_out="x")], reports=True)
    assert "2 rejected row" in first_page(site)


def test_so_far_yes_needs_the_year_so_far(site):
    spanish = '[reports]\nlanguage = "es"\n'
    site.run([event()], feeders=REGISTER, settings=spanish, reports=True)
    page = first_page(site)
    assert "No se puede afirmar. Falta el registro de enero a junio de 2021" in page
    assert "Hasta ahora" not in page
    assert "USD 0 o más" in page
    site.run(settings=spanish + history("2021-01", "2021-07"), reports=True)
    assert "Hasta ahora, sí" in first_page(site)


def test_a_workspaces_rule_set_is_named(site):
    manual = (ROOT / "docs/settings.md").read_text(encoding="utf-8")
    example = re.search(r"```toml\n(name = .*?)```", manual, re.DOTALL)[1]
    before = site.run([blackout(11)], feeders=REGISTER).rows("from marts.compliance")
    site.write("reference/rule_sets/pasted.toml", example)
    # The manual's example is the law itself, so pasting it changes no verdict and no fine.
    assert site.run(reports=True).rows("from marts.compliance") == before
    assert "follow the distributor's own rule set, ARCERNNR 002/20" in first_page(site)
    assert "pasted.toml" not in first_page(site)
    assert "pasted.toml" in pdf_text(site.report("informe"))


def warning_codes_in_the_source():
    """Of the monthly run: those of plans, studies and `register` are in no month's report."""
    sql = " ".join(p.read_text("utf-8") for p in ROOT.glob("sql/intermediate/notes/*_notes.sql"))
    codes = set(re.findall(r"select\s+'(\w+)'(?: as code)?,\s+(?!false)", sql))
    for path in {*ROOT.glob("src/**/*.py")} - {*ROOT.glob("src/*/registering/**/*.py")}:
        source = path.read_text("utf-8")
        codes |= set(re.findall(r'Assumption\(\s*"(\w+)",\s+(?!False)', source))
        codes |= set(re.findall(r'\.warn\(\s*"(model_\w+)"', source))
        codes |= set(re.findall(r'warning[^=\n]*= ?"(correction_\w+)"', source))
    layouts = " ".join(p.read_text("utf-8") for p in ROOT.glob("src/**/layouts/*.toml"))
    codes |= {"side_table", *re.findall(r'note_code = "(\w+)"', layouts)}
    return {code for code in codes if not code.startswith(("plan_", "study_"))}


def stored(code, message):
    return assumption_rows([Assumption(code, True, message)]).iloc[0]


def test_every_warning_has_a_managers_wording_or_is_left_off():
    assert warning_codes_in_the_source() - set(LEFT_OFF) == set(terms("warning"))
    for language in ("en", "es"):
        with speaking(language):
            assert names_of_ours(" ".join(terms("warning").values())) == []


def test_a_warning_that_is_unknown_or_has_other_arguments_still_names_no_file():
    rows = [stored(code, Message("See x.csv.")) for code in ("rejected_rows", "new_code")]
    with speaking("en"):
        sentences = worded_warnings(rows)
    assert sentences == [
        "Some rows of the logs were rejected, and are in no figure.",
        "The data have another warning.",
    ]


def test_however_many_warnings_there_are_each_is_said():
    clauses = terms("warning")
    codes = set(clauses) - {"corrections_decide", "rule_set_chosen", "more_doubts_decide"}
    lines = worded_warnings(stored(code, Message("x")) for code in sorted(codes))
    assert all(clauses[code][1:] in " ".join(lines) for code in codes)
    assert len(lines) < len(codes) / 2
