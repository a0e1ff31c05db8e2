"""Writes the web page: one HTML file from reports/page.html, with its scripts and data inside."""

import base64
import hashlib

import jinja2

from outagestats.common.assets import TEMPLATES_DIR
from outagestats.language import say, spoken, terms
from outagestats.reporting.content import outline, verdicts
from outagestats.reporting.content.answers import answers, title_block
from outagestats.reporting.content.status import status_of
from outagestats.reporting.figures import Figures

_SCRIPTS = ("vendor/d3.min.js", "vendor/plot.umd.min.js", "tables.js", "charts.js", "page.js")
_LICENCES = ("vendor/d3.LICENSE", "vendor/plot.LICENSE")


def make_page(figures: Figures) -> bytes:
    """Return the page as UTF-8."""
    scripts = list(map(_read, _SCRIPTS))
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(TEMPLATES_DIR),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    links = {feeder.form["scope_id"]: f"#f{n}" for n, feeder in enumerate(figures.feeders, start=1)}
    page = templates.get_template("page.html").render(
        language=spoken(),
        say=say,
        words=script_words(),
        title_block=title_block(figures),
        status=status_of(figures),
        answers=answers(figures),
        feeders=verdicts.feeders_table(figures),
        link_to=links.get,
        feeders_note=verdicts.feeders_note(figures),
        network=outline.network_view(figures),
        views=outline.feeder_views(figures),
        styles=_read("page.css"),
        scripts=scripts,
        script_hashes=" ".join(map(_script_hash, scripts)),
        licences=map(_read, _LICENCES),
    )
    return page.encode()


def script_words() -> dict[str, object]:
    """Return the words that charts.js and tables.js write themselves."""
    return {
        "chart": dict(terms("chart")),
        "page": dict(terms("page")),
        "months": list(terms("short_month").values()),
    }


def _read(name: str) -> str:
    return (TEMPLATES_DIR / name).read_text(encoding="utf-8")


def _script_hash(script: str) -> str:
    """Return a script's hash, for the page's policy, which lets no other script run."""
    return f"'sha256-{base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()}'"
