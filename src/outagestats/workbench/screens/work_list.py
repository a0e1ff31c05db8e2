"""The work list: the assets and the devices that the logs name, and each one's rows."""

from functools import partial

from starlette.responses import Response

from outagestats.monthly.explanation import read_explanation
from outagestats.monthly.subject_explanation import SUBJECT_TABLES
from outagestats.reporting.content import cells, work_list
from outagestats.reporting.subject_wording import equipment_sentences
from outagestats.workbench.listing import holds_text, read_listing
from outagestats.workbench.visit import Visit, route

_SORTED_BY = ("feeder", "failures", "mttr_h", "ttik_h")
_OWN_ORDERS = {
    "asset": {"offender": "is_repeat_offender, -work_rank"},
    "device": {"operations": "operations"},
}


def show_list(kind: str, visit: Visit) -> Response:
    """Show the assets, with the repeat offenders first; or the devices."""
    table = SUBJECT_TABLES[kind]
    orders = (
        {name: name for name in (*_SORTED_BY, kind)} | _OWN_ORDERS[kind] | {"rank": "work_rank"}
    )
    sql = f"from {table} where {holds_text(kind, 'feeder', 'location')}"
    first = "-offender" if kind == "asset" else "rank"
    return visit.page(
        "work_list.html",
        kind=kind,
        has_any=bool(visit.warehouse.execute(f"from {table} limit 1")),
        listing=read_listing(visit, sql, [visit.text("text")], orders, default_sort=first),
        work_list=work_list,
    )


def show_one(kind: str, visit: Visit) -> Response:
    """Show an asset's or a device's figures and rows, on each feeder that has its id."""
    name = visit.request.query_params.get("id", "")
    result = read_explanation(visit.warehouse, name, visit.month, "rolling_year", kind)
    rows = result.interruptions.fillna({"source_sheet": ""})[::-1]
    parts = [
        (feeder, equipment_sentences(subject), rows[rows["feeder"] == feeder].to_dict("records"))
        for subject in result.subjects.to_dict("records")
        if (feeder := subject["feeder"]) == visit.request.query_params.get("feeder", feeder)
    ]
    return visit.page("equipment.html", kind=kind, name=result.scope_id, parts=parts, cells=cells)


ROUTES = [
    route("GET", "/assets", partial(show_list, "asset"), "feeders"),
    route("GET", "/devices", partial(show_list, "device"), "feeders"),
    route("GET", "/asset", partial(show_one, "asset"), "feeders"),
    route("GET", "/device", partial(show_one, "device"), "feeders"),
]
