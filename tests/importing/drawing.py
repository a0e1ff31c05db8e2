"""Draws synthetic networks in Ecuador's GIS schema, and reads what an import wrote."""

import itertools
import warnings
from collections import defaultdict

import pandas as pd
import pyarrow as pa
import pyogrio
import pyproj
import shapely

import outagestats
from tests.language.coverage import translated

UTM_17_SOUTH, CORNER = "EPSG:32717", (620_000, 9_760_000)
DEVICES = {
    "breaker": ("PuestoProteccionDinamico", {"SUBTIPO": 1}),
    "recloser": ("PuestoProteccionDinamico", {"SUBTIPO": 4}),
    "switch": ("PuestoSeccionador", {}),
    "fuse": ("PuestoSeccionadorFusible", {"TIPO": 1}),
}
DRIVERS = {".gpkg": "GPKG", ".gdb": "OpenFileGDB", "": "ESRI Shapefile"}


class Drawing:
    """Layers with no node ids. Places are in metres from a corner near Guayaquil."""

    def __init__(self):
        self.layers, self._numbers = defaultdict(list), itertools.count(1)

    def add(self, layer, shape=None, **fields):
        row = {"GLOBALID": f"{{G-{next(self._numbers)}}}", **fields, "shape": shape}
        self.layers[layer].append(row)
        return row

    def span(self, name, *places, layer="TramoDistribucionAereo", **fields):
        return self.add(layer, shapely.LineString(places), GLOBALID=name, **fields)

    def bar(self, *places):
        return self.add("Barra", shapely.LineString(places), SUBTIPO=2)

    def device(self, name, kind, place, *, is_open=False, **fields):
        layer, codes = DEVICES[kind]
        positions = {f"POSICIONNORMAL_{phase}": int(not is_open) for phase in "ABC"}
        fields = {"CODIGOPUESTO": name, "FASECONEXION": 7, **codes, **positions, **fields}
        return self.add(layer, shapely.Point(place), **fields)

    def head(self, feeder, place, name=None):
        breaker = self.device(name or f"B{feeder}", "breaker", place)
        link = {"PUESTOPROTDINAMGLOBALID": breaker["GLOBALID"].lower().strip("{}")}
        self.add("CIRCUITOFUENTE", CODIGOALIMENTADOR=feeder, IDSUBESTACION="Norte", **link)
        return breaker

    def transformer(self, name, place, kva=50, customers=10, **fields):
        own = {"TRAFO": name, "CIRCUITSOURCEGUID": f"{{S-{name}}}", "TOTALCLIENTES": customers}
        return self.add(
            "PuestoTransfDistribucion", shapely.Point(place), POTENCIAKVA=kva, **own | fields
        )

    def row(self, name):
        rows = (row for rows in self.layers.values() for row in rows)
        return next(r for r in rows if name in map(r.get, ("GLOBALID", "CODIGOPUESTO", "TRAFO")))

    def write(self, path, crs=UTM_17_SOUTH):
        """A GeoPackage, a geodatabase, or with no ending a folder of shapefiles."""
        to_crs = pyproj.Transformer.from_crs(UTM_17_SOUTH, crs or UTM_17_SOUTH, always_xy=True)
        if not path.suffix:
            path.mkdir()
        for layer, rows in self.layers.items():
            names = {name: None for row in rows for name in row if name != "shape"}
            table = pa.table({name: _column([row.get(name) for row in rows]) for name in names})
            options = {"layer": layer, "driver": DRIVERS[path.suffix]}
            if shapes := [row["shape"] for row in rows if row["shape"]]:
                moved = shapely.transform(
                    [row["shape"] for row in rows],
                    lambda x, y: to_crs.transform(list(x + CORNER[0]), list(y + CORNER[1])),
                    interleaved=False,
                )
                table = table.append_column("shape", pa.array(shapely.to_wkb(moved), pa.binary()))
                kind = "Point" if shapes[0].geom_type == "Point" else "MultiLineString"
                options |= {"geometry_name": "shape", "geometry_type": kind, "crs": crs}
            ending = "shp" if shapes else "dbf"
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                target = path if path.suffix else path / f"{layer}.{ending}"
                pyogrio.write_arrow(table, target, **options)
        return path


def _column(values):
    column = pa.array(values)
    return column.cast(pa.int32()) if column.type in (pa.int64(), pa.null()) else column


def two_feeders():
    """A runs 2 km east, with a fused branch of 0.5 km; B runs 2 km east, and 0.3 km up to a tie.

    A transformer or a device stands in mid-span wherever it can.
    """
    drawing = Drawing()
    drawing.bar((-10, 0), (-10, -300))
    for feeder, y in (("A", 0), ("B", -300)):
        drawing.bar((-10, y), (0, y))
        drawing.head(feeder, (0, y))
        drawing.span(f"{feeder}1", (0, y), (2000, y), ALIMENTADORID=feeder)
    drawing.device("SW", "switch", (1000, 0))
    drawing.span("A2", (500, 0), (500, 100), ALIMENTADORID="A")
    drawing.device("FU", "fuse", (500, 100))
    drawing.span("A3", (500, 100), (500, 500), ALIMENTADORID="A")
    drawing.span("B2", (2000, -300), (2000, 0), ALIMENTADORID="B")
    drawing.device("TIE", "switch", (2000, 0), is_open=True)
    drawing.transformer("T1", (500, 500), 50, 10, ALIMENTADORID="A")
    drawing.transformer("T2", (1500, 0), 100, 30, ALIMENTADORID="A")
    drawing.transformer("T3", (700, -300), 25, 5, ALIMENTADORID="B")
    return drawing


def redraw(sections, loads, ties):
    """Draw a model's tables so that only geometry tells what joins what, at the true lengths.

    Each run of lines is one feature going east, with its transformers in mid-span. Devices,
    forks and ties stand on busbars, which add no length. A branch steps north to a lane of its own.
    """
    drawing, lanes, tie_ends = Drawing(), itertools.count(0, 3), defaultdict(list)
    below = defaultdict(list)
    for row in sections.itertuples():
        below[row.from_node].append(row)
    for tie in ties.itertuples():
        below[tie.node_a].append(tie), below[tie.node_b].append(tie)
    load_at = loads.set_index("node")

    def draw(row, x, y):
        run, branches = None, []
        while row is not None:
            if hasattr(row, "tie"):
                tie_ends[row.tie].append((x, y))
                break
            if row.length_km > 0:
                run, x = run or (row.section, x), x + row.length_km * 1000
            children = below[row.to_node]
            fed = [c for c in children if getattr(c, "equipment_class", "") == "transformer"]
            onward = [child for child in children if child not in fed]
            if not row.length_km > 0:
                drawing.bar((x, y), (x + 2, y))
                if row.from_node not in fed_nodes:
                    drawing.head(row.feeder, (x, y), row.section)
                elif isinstance(row.device, str):
                    drawing.device(row.section, row.device, (x + 1, y))
                x += 2
            for transformer in fed:
                load = load_at.loc[transformer.to_node]
                drawing.transformer(load["load"], (x, y), load["kva"], int(load["customers"]))
            goes_on = len(onward) == 1 and getattr(onward[0], "length_km", 0) > 0
            if run and not goes_on:
                drawing.span(run[0], (run[1], y), (x, y))
                run = None
            if onward[1:]:
                drawing.bar((x, y), (x + len(onward), y))
                branches += [(child, x + n) for n, child in enumerate(onward[1:], start=1)]
                x += len(onward)
            row = onward[0] if onward else None
        # From the east, so that no branch has to cross another's lane.
        for child, start in reversed(branches):
            drawing.bar((start, y), (start, lane := next(lanes)), (start + 1, lane))
            draw(child, start + 1, lane)

    fed_nodes = set(sections["to_node"])
    for row in sections[~sections["from_node"].isin(fed_nodes)].itertuples():
        draw(row, 0, next(lanes))
    for east, (name, (one, other)) in enumerate(tie_ends.items(), start=30_000):
        drawing.bar(one, (east, one[1]), (east, other[1]), other)
        drawing.device(name, "switch", (east, one[1]), is_open=True)
    return drawing


class Model:
    """An import's result, and its files."""

    def __init__(self, source, folder, **options):
        self.folder = folder
        self.result = translated(outagestats.import_network(source, folder, **options))
        self.totals = self.result.totals.set_index("part")
        self.faults = [*zip(self.result.faults["code"], self.result.faults["id"], strict=True)]
        self.status = dict(self.result.feeders[["feeder", "status"]].to_numpy())
        assumptions = self.result.assumptions
        self.warnings = " ".join(assumptions["message"][assumptions["is_warning"]])
        # What was read must be all that the tables hold, and all that is said to be dropped.
        sections, loads = self.table("sections"), self.table("loads")
        held = [sections["length_km"].sum(), loads["kva"].sum(), loads["customers"].sum()]
        dropped = self.totals.drop(["read", "imported"]).sum()
        assert (abs(self.totals.loc["read"] - held - dropped) < 1e-6).all()

    def table(self, name):
        return read_table(self.folder / f"{name}.csv")

    def predict(self, **options):
        return outagestats.predict(self.folder, **options)

    def interruptions(self):
        loads = self.predict().loads
        return dict(zip(loads["load"], loads["interruptions_per_year"], strict=True))


def read_table(path):
    texts = ("section", "feeder", "from_node", "to_node", "load", "node", "tie", "node_a", "node_b")
    return pd.read_csv(path, dtype=dict.fromkeys((*texts, "id", "consumer", "transformer"), str))
