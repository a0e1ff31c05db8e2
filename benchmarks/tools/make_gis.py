"""Writes a synthetic GeoPackage in Ecuador's schema, with no node ids: `make_gis.py FILE SPANS`.

Each feeder is a comb of 2,000 spans: a trunk, and 40 fused branches that leave it in mid-span.
Every fourth span has a transformer, and an open switch ties the trunks in pairs. It prints totals.
"""

import json
import sys
import uuid
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyogrio
import shapely

TRUNK_SPANS, BRANCH_SPANS, SPAN_M = 40, 49, 50
SPANS_A_FEEDER = TRUNK_SPANS * (1 + BRANCH_SPANS)
KVA, CUSTOMERS = 37.5, 12


def write_gis(path: Path, spans: int) -> dict[str, float]:
    """Write the layers, and return their km, kVA and customers."""
    feeders, rng = max(spans // SPANS_A_FEEDER, 1), np.random.default_rng(0)
    east, north = TRUNK_SPANS * SPAN_M, (BRANCH_SPANS + 2) * SPAN_M
    # In pairs, with the second of each mirrored so that the two trunks end at one point.
    number = np.arange(feeders)
    direction = np.where(number % 2, -1, 1)[:, None]
    origin = np.column_stack([600_000 + number % 2 * 2 * east, 9_500_000 + number // 2 * north])

    def placed(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        xs, ys = origin[:, :1] + direction * x.ravel(), origin[:, 1:] + y.ravel()
        return np.stack([xs.ravel(), ys.ravel()], axis=-1).astype(float)

    def write(layer: str, shapes: np.ndarray, **fields: object) -> None:
        columns = {name: np.broadcast_to(value, len(shapes)) for name, value in fields.items()}
        ids = [f"{{{uuid.UUID(bytes=rng.bytes(16))}}}" for _ in shapes]
        table = pa.table({"GLOBALID": ids, **columns, "shape": shapely.to_wkb(shapes)})
        where = {"geometry_name": "shape", "geometry_type": shapes[0].geom_type}
        pyogrio.write_arrow(table, path, layer=layer, crs="EPSG:32717", **where)

    def write_devices(layer: str, places: np.ndarray, position: int, **fields: object) -> None:
        positions = {f"POSICIONNORMAL_{phase}": position for phase in "ABC"}
        write(layer, shapely.points(places), **positions, **fields)

    trunk = np.arange(TRUNK_SPANS) * SPAN_M
    x, y = np.meshgrid(trunk + SPAN_M / 2, np.arange(BRANCH_SPANS) * SPAN_M)
    starts = np.concatenate([placed(trunk, trunk * 0), placed(x, y)])
    stops = np.concatenate([placed(trunk + SPAN_M, trunk * 0), placed(x, y + SPAN_M)])
    # Nothing is snapped exactly, and the rows come in any order.
    lines = np.stack([starts, stops], axis=1) + rng.uniform(-0.01, 0.01, (len(starts), 2, 2))
    lines = shapely.linestrings(rng.permutation(lines))
    write("TramoDistribucionAereo", lines)
    names = np.array([f"F{n}" for n in number])
    head = {"SUBTIPO": 1, "TIPOUSO": "Cabecera Alimentador", "ALIMENTADORID": names}
    write_devices("PuestoProteccionDinamico", origin, 1, **head)
    write_devices("PuestoSeccionadorFusible", placed(x[0], y[0] + 5), 1, TIPO=1)
    write_devices("PuestoSeccionador", origin[::2] + np.array([east, 0]), 0)
    transformers = shapely.points(placed(x[::4], y[::4] + 20))
    write("PuestoTransfDistribucion", transformers, POTENCIAKVA=KVA, TOTALCLIENTES=CUSTOMERS)
    length_km, count = shapely.length(lines).sum() / 1000, len(transformers)
    return {"length_km": length_km, "kva": count * KVA, "customers": count * CUSTOMERS}


if __name__ == "__main__":
    print(json.dumps(write_gis(Path(sys.argv[1]), int(sys.argv[2]))))
