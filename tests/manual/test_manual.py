"""The commands and scripts that the manual and the help show, run as they are written."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import outagestats
from outagestats.cli.app import COMMANDS, PLAN_COMMANDS
from outagestats.common.assets import SAMPLE_DATA_DIR
from outagestats.workbench.server import Workbench
from tests.helpers import Site
from tests.importing.drawing import two_feeders

ROOT = Path(__file__).resolve().parents[2]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")))
}
JULY = SAMPLE_DATA_DIR / "logs/2021/cal060_2021-07.csv"
# These install or test the project, or start a Prefect worker.
NOT_OURS = {"make", ".ci/run", "source", "export", "prefect"}
# A block of commands, then perhaps a sentence, and what the last of them prints.
STEP = re.compile(r"```sh\n([^`]*)```\n(?:\n(?:[^`#\n]+\n\n)?```text\n((?s:.*?))```)?")


def squeezed(text):
    return " ".join(text.replace("─", "").split())


@pytest.fixture(scope="module")
def after_july(module_site):
    shutil.copy(JULY, module_site.root / "logs/july.xls")
    return module_site.run()


@pytest.fixture(scope="module")
def printed():
    """By command, for those that only read the demo: several pages show the same."""
    return {}


@pytest.fixture
def shell(demo, after_july, printed, command, tmp_path, monkeypatch):
    """Runs a line in a folder that has the demo and the logs that the manual names."""
    monkeypatch.chdir(tmp_path)
    for name in ("july.xls", "julio.xls"):
        shutil.copy(JULY, name)

    def run(line):
        words = shlex.split(line, comments=True)
        if words[0] == "cp":
            shutil.copy(*words[1:])
        if words[0] in {"cp", *NOT_OURS} or line in printed:
            return printed.get(line)
        assert words[0] == "outagestats"
        if words[1:] == ["demo"]:
            return demo.screen
        if "my-utility" in words and words[1] != "init" and not Path("my-utility").exists():
            shutil.copytree(after_july.root, "my-utility")
        if words[1] == "import-network" and not Path("network.gpkg").exists():
            two_feeders().write(Path("network.gpkg"))
        if words[1] == "schedule":
            # It would never end, and tests/pipelines runs it.
            monkeypatch.setattr("outagestats.pipelines.schedule.schedule", lambda *_, **__: None)
        if words[1] == "open":
            # Nor would this, and tests/workbench runs it.
            monkeypatch.setattr(Workbench, "serve", lambda own: own.session.claim.give_up())
            words.append("--no-browser")
        sha256 = after_july.get("audit.loads", "sha256")
        words = [
            w.replace("outagestats-demo", str(demo.root)).replace("HASH", sha256) for w in words
        ]
        status, output, errors = command(*words[1:], *["--language", "en"] * (words[1] == "plan"))
        # The one refusal that the manual shows.
        assert status == ("--feeder 0302" in line), (line, errors)
        if "outagestats-demo" in line:
            printed[line] = output + errors
        return output + errors

    return run


@pytest.mark.parametrize("page", [page for page in PAGES if "\noutagestats " in PAGES[page]])
def test_a_pages_commands_work_and_print_what_it_shows(page, shell):
    steps = STEP.findall(PAGES[page])
    assert len(steps) == PAGES[page].count("```sh") > 0
    for typed, shown in steps:
        lines = re.sub(r"\\\n +| +#.*", "", typed).splitlines()
        *_, output = map(shell, lines)
        for paragraph in filter(None, shown.split("\n\n")):
            assert squeezed(paragraph) in squeezed(output)


@pytest.mark.parametrize(
    "name",
    [
        *(c.__name__.replace("_", "-") for c in COMMANDS),
        *(f"plan {c.__name__}" for c in PLAN_COMMANDS),
    ],
)
def test_the_example_in_a_commands_help_works(name, command, shell):
    example = command(*name.split(), "--help")[1].partition("Example:")[2].strip()
    assert example.startswith(f"outagestats {name}")
    shell(example)


def test_the_python_example_works(after_july, tmp_path, monkeypatch, capsys):
    site = Site(shutil.copytree(after_july.root, tmp_path / "my-utility"))
    monkeypatch.chdir(tmp_path)
    [script], names = re.findall(r"```python\n([^`]*)```", PAGES["docs/api.md"]), {}
    exec(script, names)
    assert capsys.readouterr().out.startswith("0 [")
    assert len(names["rates"]) == site.get("marts.failure_rates", "count(*)", scope="network")


def test_the_sql_example_works(after_july):
    [sql] = re.findall(r"```sql\n([^`]*)```", PAGES["docs/history.md"])
    assert len(after_july.rows(sql)) == after_july.get("marts.compliance", "count(*)")


def test_every_public_name_is_listed():
    listed = set(re.findall(r"`(\w+)[(`]", PAGES["docs/api.md"]))
    assert set(outagestats.__all__) - listed == set()


@pytest.mark.parametrize("page", PAGES)
def test_every_link_leads_somewhere_and_the_readme_to_every_page(page):
    assert page == "README.md" or f"({page})" in PAGES["README.md"]
    for target, anchor in re.findall(r"\]\((?!https:)([^)#]*)#?([^)]*)\)", PAGES[page]):
        path = (ROOT / page).parent / target if target else ROOT / page
        assert path.exists()
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_the_glossary_has_each_term_once_and_its_name_in_the_code():
    rows = [line for line in PAGES["docs/glossary.md"].splitlines() if line.startswith("| **")]
    terms = [row.split("**")[1] for row in rows]
    assert {"FMIK", "TTIK"} <= set(terms)
    assert len(terms) == len(set(terms))
    paths = [*ROOT.glob("src/**/*.py"), *ROOT.glob("sql/**/*.*")]
    source = "\n".join(path.read_text(encoding="utf-8") for path in paths)
    names = [name for row in rows for name in re.findall(r"`(.+?)`", row.split("|")[3])]
    assert [name for name in names if not re.search(rf"\b{re.escape(name)}\b", source)] == []
