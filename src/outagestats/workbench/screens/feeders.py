"""The Feeders and Rates screens. They show the report's own sections."""

from starlette.responses import Response

from outagestats.common.errors import OutagestatsError
from outagestats.language import Message
from outagestats.reporting.content import causes, outline, verdicts
from outagestats.reporting.figures import Figures, Scope
from outagestats.workbench.visit import Visit, route


def show_feeders(visit: Visit) -> Response:
    """Show every feeder's verdict. Before the first run there is only the register."""
    if not visit.freshness.month:
        return visit.go("/register")
    figures = visit.figures()
    table, note = verdicts.feeders_table(figures), verdicts.feeders_note(figures)
    return visit.page("feeders.html", table=table, note=note)


def show_feeder(visit: Visit) -> Response:
    """Show one feeder's year against its limits, and why."""
    name = visit.request.query_params.get("name", "")
    figures = visit.figures(name)
    feeder = _feeder(figures, name)
    _title, facts, *blocks = outline.feeder_view(figures, feeder, outline.FeederDetails(figures))
    is_modelled = visit.warehouse.execute("from core.model_sections where feeder = ? limit 1", name)
    return visit.page("feeder.html", name=name, facts=facts, blocks=blocks, is_modelled=is_modelled)


def show_rates(visit: Visit) -> Response:
    """Show the failure rates and repair times of the network, or of one feeder."""
    warehouse, name = visit.warehouse, visit.request.query_params.get("feeder", "")
    scope = ("feeder", name) if name else ("network", "network")
    rates = warehouse.rows("marts.failure_rates", "scope = ? and scope_id = ?", *scope)
    confidence = warehouse.value("select confidence from core.parameters")
    feeders = warehouse.execute(
        "select scope_id from marts.form_rows where scope = 'feeder' order by 1"
    )
    return visit.page(
        "rates.html",
        feeders=[feeder for (feeder,) in feeders],
        blocks=list(causes.rates(rates, confidence)),
        repairs=[row for row in sorted(rates, key=lambda row: -row["failures"]) if row["repairs"]],
        confidence=confidence,
    )


def _feeder(figures: Figures, name: str) -> Scope:
    for feeder in figures.feeders:
        if feeder.form["scope_id"] == name:
            return feeder
    cause = Message("is not a feeder of this month. It may have another name now.")
    raise OutagestatsError(f"'{name}'", cause, Message("Choose one under Feeders."))


ROUTES = [
    route("GET", "/feeders", show_feeders, "feeders", "workspace"),
    route("GET", "/feeder", show_feeder, "feeders"),
    route("GET", "/rates", show_rates, "rates"),
]
