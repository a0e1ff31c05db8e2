"""The Spanish catalogue and the source agree. These tests read the code, and run none of it."""

import ast
import re
import string

import pytest

from outagestats.common.categories import CAUSE_GROUPS, EQUIPMENT_CLASSES, FEEDER_CLASSES, ORIGINS
from outagestats.language.catalogue import _terms, terms
from outagestats.monthly.steps import STEPS
from scripts.translations import KEYWORDS, ROOT, extract_messages, read_spanish

SPANISH = read_spanish()
PYTHON_FILES = [*ROOT.glob("src/**/*.py"), *ROOT.glob("pipelines/*.py")]


def keys(catalogue):
    return {(entry.context, entry.id) for entry in catalogue if entry.id}


def untranslated(messages):
    return keys(messages) - keys(entry for entry in SPANISH if entry.string and not entry.fuzzy)


def fields(template):
    return [(name, spec) for _, name, spec, _ in string.Formatter().parse(template) if name]


def names(template):
    return {name for name, _ in fields(template)}


@pytest.fixture(scope="module")
def messages():
    return extract_messages()


@pytest.fixture(scope="module")
def calls():
    """Each call of `say`, `Message` and `Progress` outside language/, with its place."""
    return [
        (f"{path.name}:{node.lineno}", node)
        for path in PYTHON_FILES
        if path.parent.name != "language"
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) in KEYWORDS
    ]


def test_every_message_has_its_spanish(messages):
    assert len(messages) > 1000
    assert untranslated(messages) == set(), "run `python -m scripts.translations`, and translate"


def test_no_translation_is_dead(messages):
    assert keys(SPANISH) - keys(messages) == set(), "run `python -m scripts.translations`"


def test_an_untranslated_message_is_found_wherever_it_is_written(tmp_path):
    sources = {
        "src/a.py": 'say("is not a file.", why=[Message("New {n}", n=n) for n in numbers])',
        "sql/a.sql": "select message('It''s ' || 'new: {n}', {n: 1}), message('{n:cat|cats}')",
        "src/a/terms.toml": '[origin]\nplanned = "planned"\nmeteor = "meteor"',
    }
    for name, text in sources.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    new = {(None, "New {n}"), (None, "It's new: {n}"), (None, "{n:cat|cats}"), ("origin", "meteor")}
    assert untranslated(extract_messages(tmp_path)) == new


def test_both_languages_show_the_same_arguments():
    assert [e.id for e in SPANISH if e.id and names(e.id) != names(e.string)] == []


def test_both_languages_show_a_number_with_the_same_digits():
    def number_formats(template):
        return {(name, spec) for name, spec in fields(template) if not re.search("[|@]", spec)}

    unlike = [e.id for e in SPANISH if e.id and number_formats(e.string) - number_formats(e.id)]
    assert unlike == []


def test_every_format_that_names_a_section_of_terms_can_find_it():
    texts = [text for entry in SPANISH if entry.id for text in (entry.id, entry.string)]
    sections = {spec[1:] for text in texts for _, spec in fields(text) if spec.startswith("@")}
    assert sections
    assert sections <= set(_terms("en"))


def test_every_template_is_a_literal_and_is_given_its_arguments(calls):
    assert [place for place, call in calls if not isinstance(call.args[0], ast.Constant)] == []
    for place, call in calls:
        given = {keyword.arg for keyword in call.keywords} - {"is_step"}
        assert None in given or given == names(call.args[0].value), place


def test_no_english_hides_in_an_argument(calls):
    for place, call in calls:
        for keyword in call.keywords:
            choices = (
                ast.iter_child_nodes(keyword.value)
                if isinstance(keyword.value, ast.IfExp | ast.JoinedStr)
                else [keyword.value]
            )
            texts = [str(node.value) for node in choices if isinstance(node, ast.Constant)]
            assert not any(re.search(r"[a-z] [a-z]", text) for text in texts), place


def test_no_term_is_dead():
    files = [*PYTHON_FILES, *ROOT.glob("sql/**/*.*"), *ROOT.glob("reports/*.*")]
    files += ROOT.glob("src/**/*.html")
    files += [path for path in ROOT.glob("src/**/*.toml") if path.name != "terms.toml"]
    source = "\n".join(path.stem + " " + path.read_text(encoding="utf-8") for path in files)
    words = set(re.findall(r"\w+", source))
    dead = [
        f"{section}.{code}"
        for section, codes in _terms("en").items()
        for code in codes
        if not code.isdigit() and not words.issuperset(re.findall(r"\w+", code))
    ]
    assert dead == []


def test_every_category_and_step_has_its_word():
    for section, codes in (
        ("origin", ORIGINS),
        ("cause_group", CAUSE_GROUPS),
        ("equipment_class", EQUIPMENT_CLASSES),
        ("feeder_class", FEEDER_CLASSES),
        ("step", [step.__name__ for step in STEPS]),
    ):
        assert set(terms(section)) == set(codes)
