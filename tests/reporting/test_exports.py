import json
import re
from types import SimpleNamespace

import pandas as pd
from pyarrow import parquet
from pytest import approx

from outagestats.language import Assumption
from outagestats.language.messages import Message
from outagestats.language.stored import assumption_rows
from outagestats.reporting.json_text import json_chunks
from tests.helpers import event, read_csv


def test_every_mart_is_exported_whole_in_both_formats(demo):
    folder = demo.root / "reports" / "2023-10"
    marts = demo.rows("select table_name from duckdb_tables() where schema_name = 'marts'")
    october = "where month = '2023-10-01' order by all"
    queries = {name: f"from marts.{name}" for (name,) in marts} | {
        "consumer_indices": f"from marts.consumer_indices {october}",
        "consumer_compliance": f"from marts.consumer_compliance {october}",
        "predicted_consumers": "from marts.predicted_consumers order by all",
    }
    assert {path.stem for path in folder.glob("*.parquet")} == set(queries)
    for name, query in queries.items():
        stored = demo.rows(query)
        exported = parquet.read_table(folder / f"{name}.parquet").to_pylist()
        assert [tuple(row.values()) for row in exported] == stored
        assert len(read_csv(folder / f"{name}.csv")) == len(stored)
    fmik = pd.read_csv(folder / "indices.csv")["fmik"].tolist()
    assert fmik == approx([value for (value,) in demo.rows("select fmik from marts.indices")])


def test_text_stays_text_and_unknown_stays_empty(site):
    names = ["=1+1", "@x", 'a,"b";=c', "x'); drop table marts.indices; --", "Baños"]
    site.run([event(name, kva=9000, installed_kva=100) for name in names], reports=True)
    folder = site.root / "reports" / "2021-07"
    rows = [row for row in read_csv(folder / "indices.csv") if row["scope"] == "feeder"]
    assert {row["scope_id"] for row in rows} == {"'=1+1", "'@x", 'a,"b";\'=c', *names[3:]}
    # As Spanish-language Excel splits it.
    cells = re.split("[;\n]", (folder / "indices.csv").read_text(encoding="utf-8"))
    assert [cell for cell in cells if cell.lstrip('"').startswith("=")] == []
    assert {row["saifi"] for row in rows} == {""}
    assert "-80.5" in {row["headroom"] for row in read_csv(folder / "compliance.csv")}
    assert set(names) < set(parquet.read_table(folder / "indices.parquet")["scope_id"].to_pylist())


def test_a_message_is_exported_as_its_english_text_alone(demo):
    columns = ["code", "is_warning", "message"]
    assert list(read_csv(demo.root / "reports" / "2023-10" / "assumptions.csv")[0]) == columns
    rows = assumption_rows([Assumption("a", True, Message("row {row}", row=2))])
    exported = json.loads("".join(json_chunks(SimpleNamespace(assumptions=rows))))
    assert exported == {"assumptions": [{"code": "a", "is_warning": True, "message": "row 2"}]}


def test_no_reports(site):
    assert site.run([event()], reports=False).result.reports_dir is None
    assert not (site.root / "reports").exists()
