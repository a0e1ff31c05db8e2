"""The SQL models are built in the order that their reads imply, and a wrong order is loud."""

import math
import re
from contextlib import closing

import networkx as nx
import pandas as pd
import pytest

from outagestats.common.assets import PACKAGE_ROOT, SQL_DIR
from outagestats.language import is_missing
from outagestats.warehouse import catalogue
from outagestats.warehouse.builder import BuildOrderError, Warehouse
from outagestats.warehouse.incremental import DIGEST_MODELS
from outagestats.warehouse.models import inputs_of, models
from outagestats.warehouse.published import read_published
from scripts import lineage
from tests.helpers import event

# 20 hours of a whole urban feeder, which is the whole network: over both limits of TTIK, 10 and 8.
LOG = [event(hours=20)]
REGISTER = [{"feeder": "A", "installed_kva": 100, "feeder_class": "urban"}]


@pytest.fixture
def rename_in_steps(monkeypatch):
    """Make the steps ask for other tables than they name."""

    def rename(names):
        build = Warehouse.build

        def build_others(warehouse, *tables):
            build(warehouse, *filter(None, (names.get(table, table) for table in tables)))

        monkeypatch.setattr(Warehouse, "build", build_others)

    return rename


@pytest.fixture
def draft(tmp_path):
    with closing(Warehouse(None)) as warehouse:
        warehouse.begin(tmp_path)
        yield warehouse


@pytest.mark.parametrize(
    ("one", "other", "unfilled"),
    [
        ("marts.causes", "marts.fines", "marts.fines reads marts.compliance"),
        ("marts.predicted_indices", "marts.compliance", "reads marts.predicted_indices"),
    ],
)
def test_swapping_two_steps_tables_fails_loudly(site, rename_in_steps, one, other, unfilled):
    rename_in_steps({one: other, other: one})
    with pytest.raises(BuildOrderError, match=f"{unfilled}, which this run has not filled yet"):
        site.run(LOG, feeders=REGISTER)
    assert not site.warehouse.exists()


def test_within_a_step_the_order_does_not_matter(site, rename_in_steps):
    rename_in_steps({"marts.compliance": "marts.fines", "marts.fines": "marts.compliance"})
    site.run(LOG, feeders=REGISTER)
    # Each breach costs 20 basic wages, of USD 400 in 2021.
    fines = site.get("marts.fines", "indicators_in_breach, fine_usd", period="year_to_date")
    assert fines == (2, 16_000)


def test_a_table_that_no_step_fills_is_not_published_empty(site, rename_in_steps):
    rename_in_steps({"marts.causes": None})
    with pytest.raises(BuildOrderError, match=r"No step of the run fills marts\.causes"):
        site.run(LOG, feeders=REGISTER)
    assert not site.warehouse.exists()


def test_python_cannot_read_a_table_that_is_not_filled(draft):
    with pytest.raises(BuildOrderError, match=r"A query reads marts\.indices"):
        draft.table("marts.indices")


def test_a_table_cannot_change_after_a_model_has_read_it(draft):
    draft.add("raw.feeders", pd.DataFrame({"feeder": ["A"], "source_row": [2]}))
    draft.build("core.feeder_periods")
    with pytest.raises(BuildOrderError, match=r"after core\.feeder_periods read it"):
        draft.add("raw.feeders", pd.DataFrame({"feeder": ["B"], "source_row": [3]}))


def test_inputs_come_from_the_parser_and_not_from_the_text():
    sql = """
        -- from marts.in_a_comment
        with own as (select 'from marts.in_a_string' from outages.core.months)
        from own semi join raw.feeders on true
        where exists (from intermediate.loads where loaded_on > rows_from())
    """
    assert set(inputs_of(sql)) == {"core.months", "raw.feeders", "intermediate.loads", "rows_from"}


def test_no_macro_reads_a_table_behind_the_parsers_back():
    for path in (SQL_DIR / "macros").glob("*.sql"):
        code = re.sub("--.*", "", path.read_text(encoding="utf-8"))
        assert not re.search(r"\b(raw|core|marts|audit|intermediate)\.", code), path.name


def test_every_model_says_what_one_row_is_and_names_its_columns():
    assert len(models()) == sum(
        len(list((SQL_DIR / schema).rglob("*.sql")))
        for schema in (*catalogue.SCHEMAS, "intermediate")
    )
    assert [name for name in models() if not lineage.grain(name).startswith("One row")] == []
    assert [name for name, model in models().items() if "columns('" in model.select] == []


def test_the_lineage_is_whole_and_has_no_loop_or_dead_end():
    tables = {*catalogue.tables(), *models(), *lineage.PYTHON_TABLES}
    graph = nx.DiGraph((source, table) for table in tables for source in lineage.inputs(table))
    assert set(graph) <= tables
    assert nx.is_directed_acyclic_graph(graph)
    unread = {table for table in tables - set(catalogue.tables()) if not graph.out_degree(table)}
    assert unread == set(DIGEST_MODELS.values())
    for name, spec in catalogue.tables().items():
        assert name.startswith("raw.") or spec.archive_of or lineage.source_path(name), name
    for module, *_ in lineage.PYTHON_TABLES.values():
        assert (PACKAGE_ROOT / module).is_file(), module


def test_a_tables_rows_are_read_as_pandas_would_give_them(demo):
    def plain(rows):
        return [{name: None if is_missing(v) else v for name, v in row.items()} for row in rows]

    with read_published(demo.warehouse) as warehouse:
        for table in ("marts.compliance", "marts.form_rows", "marts.failure_rates"):
            ours, theirs = warehouse.rows(table), warehouse.table(table).to_dict("records")
            assert plain(ours) == plain(theirs) != []
        [rate, *_] = warehouse.rows("marts.failure_rates", "mttr_h is null")
    assert math.isnan(rate["mttr_h"])
