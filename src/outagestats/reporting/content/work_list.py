"""The work list: the assets and the devices that add most to TTIK, and the repeat offenders."""

from collections.abc import Iterator, Sequence

from outagestats.language import say, term, written
from outagestats.reporting.content import cells
from outagestats.reporting.content.blocks import Block, Cell, Heading, Table, Text, table
from outagestats.reporting.content.user_text import LONGEST_NAME_BESIDE_FIGURES, one_line
from outagestats.reporting.wording import Row, only_the_first
from outagestats.warehouse.reader import Reader

_SHOWN = 10
_SHOWN_FOR_A_FEEDER = 5
_MOST_OFFENDERS_SHOWN = 30
# A private transformer is often logged by its owner's name, and these reports are mailed.
_ASSETS = """(
    select asset_failures.* replace (coalesce(consumer, asset) as asset)
    from marts.asset_failures
    left join (
        select id_key(name) as key, min(consumer) as consumer
        from core.consumers
        where exists (from marts.asset_failures where not regexp_matches(asset, '[0-9]'))
        group by key
    ) on id_key(asset) = key
)"""
_FIRST_OF_EACH_FEEDER = f"""
    from {{table}}
    qualify row_number() over (partition by feeder order by {{order}}) <= {_SHOWN_FOR_A_FEEDER}
    order by {{order}}
"""


def work_list(warehouse: Reader) -> Iterator[Block]:
    """Yield the section for the whole network, if the logs name any asset or device."""
    assets, devices = (
        warehouse.records(f"from {name} where work_rank <= {_SHOWN} order by work_rank")
        for name in (_ASSETS, "marts.device_operations")
    )
    if not (assets or devices):
        return
    yield from (Heading(say("Work list: assets and devices")), Text(how_to_read(), "note"))
    if assets:
        yield from _repeat_offenders(warehouse)
        yield Heading(say("Assets that add most to TTIK"), 2)
        yield _assets_table("assets", assets, has_feeder=True)
    if devices:
        yield Heading(say("Devices whose openings add most to TTIK"), 2)
        yield _devices_table(devices, has_feeder=True)


def how_to_read() -> str:
    """Say what the work list's figures cover, and how it is ranked."""
    return say(
        "They are ranked by what they add to the network's regulated TTIK in the rolling year. "
        "The TTIK shown is their own feeder's. Failures are of the whole history. A row that names "
        "an asset and a device is in both lists."
    )


def offenders_note() -> str:
    """Say what a repeat offender is."""
    return say(
        "A repeat offender fails more often than chance explains, beside the others of its class "
        "on its feeder. On average, one in ten of those flagged, at most, is only unlucky."
    )


class FeederWorkLists:
    """The first assets and devices of every feeder, read once."""

    def __init__(self, warehouse: Reader) -> None:
        def first(table: str, order: str) -> list[Row]:
            return [*warehouse.records(_FIRST_OF_EACH_FEEDER.format(table=table, order=order))]

        self._assets = first(_ASSETS, "not is_repeat_offender, work_rank")
        self._devices = first("marts.device_operations", "work_rank")

    def of(self, feeder: str) -> Iterator[Block]:
        """Yield one feeder's work list."""
        assets, devices = (
            [row for row in rows if row["feeder"] == feeder]
            for rows in (self._assets, self._devices)
        )
        if assets or devices:
            yield Heading(say("Work list: assets and devices"), 2)
            yield Text(how_to_read(), "note")
        if assets:
            yield _assets_table("assets", assets, has_feeder=False)
        if devices:
            yield _devices_table(devices, has_feeder=False)


def _repeat_offenders(warehouse: Reader) -> Iterator[Block]:
    offenders = warehouse.records(
        f"from {_ASSETS} where is_repeat_offender order by p_value, work_rank"
    )
    yield Heading(say("Repeat offenders"), 2)
    if offenders:
        yield Text(offenders_note(), "note")
        yield _assets_table("offenders", offenders[:_MOST_OFFENDERS_SHOWN], has_feeder=True)
    elif warehouse.value("select count(p_value) from marts.asset_failures"):
        yield Text(say("No asset that could be tested fails more often than chance explains."))
    else:
        yield Text(say("None can be told from chance without an inventory of the equipment."))
    if len(offenders) > _MOST_OFFENDERS_SHOWN:
        rest = only_the_first(_MOST_OFFENDERS_SHOWN, len(offenders), say("the analysts' workbook"))
        yield Text(rest, "note")


def _assets_table(name: str, rows: Sequence[Row], *, has_feeder: bool) -> Table:
    lines = (
        [
            Cell(
                one_line(row["asset"], LONGEST_NAME_BESIDE_FIGURES),
                notes=[say("repeat offender")] * (row["is_repeat_offender"] and name == "assets"),
            ),
            *[cells.feeder(row["feeder"], LONGEST_NAME_BESIDE_FIGURES)] * has_feeder,
            one_line(term("equipment_class", row["equipment_class"]), LONGEST_NAME_BESIDE_FIGURES),
            cells.number(row["failures"], ",d"),
            written(row["expected_failures"], ",.2f", "—"),
            written(row["mttr_h"], ",.1f", "—"),
            cells.number(row["ttik_h"], ",.3f"),
        ]
        for row in rows
    )
    names = ["asset", *["feeder"] * has_feeder, "equipment"]
    titles = [*names, "failures", "expected_failures", "repair", "ttik_h"]
    return table(name, titles, "l" * len(names) + "rrrr", lines)


def _devices_table(rows: Sequence[Row], *, has_feeder: bool) -> Table:
    lines = (
        [
            one_line(row["device"], LONGEST_NAME_BESIDE_FIGURES),
            *[cells.feeder(row["feeder"], LONGEST_NAME_BESIDE_FIGURES)] * has_feeder,
            *cells.numbers(row, {"operations": ",d", "fmik": ",.3f", "ttik_h": ",.3f"}),
        ]
        for row in rows
    )
    names = [term("subject", "device"), *["feeder"] * has_feeder]
    titles = [*names, "operations", "fmik", "ttik_h"]
    return table("devices", titles, "l" * len(names) + "rrr", lines)
