"""Turns a layer's coordinates into metres and back, with pyproj."""

from collections.abc import Sequence
from functools import cache, partial

import numpy as np
import pyproj
import shapely

from outagestats.common.errors import OutagestatsError
from outagestats.common.quantities import Floats
from outagestats.language import Message
from outagestats.prediction.importers.circuit import Place
from outagestats.prediction.importers.gis.layers import Layer, Shapes

_LONGITUDE_AND_LATITUDE = "EPSG:4326"
# A projection whose metres are further from true than this, as Web Mercator's are, is replaced.
_MOST_SCALE_ERROR = 0.005


class Projection:
    """A plane in metres on which to measure, and the file's own coordinates.

    Attributes:
        crs: The file's system, which is that of its spans; None if it states none.
        is_in_metres: Whether the file's own coordinates serve as the plane.
        metres_per_unit: Of the file's x and y, near its middle.
    """

    def __init__(self, spans: Layer) -> None:
        self.crs = self._plane = spans.crs if _is_stated(spans.crs) else None
        corners = shapely.get_coordinates(spans.shapes)
        corners = corners[np.isfinite(corners).all(axis=1)]
        middle = np.median(corners, axis=0) if len(corners) else np.zeros(2)
        self.metres_per_unit = 1.0, 1.0
        if not self.crs and len(corners) and (np.abs(corners) <= (180, 90)).all():
            cause = Message("states no coordinate system, and may be in degrees or in metres.")
            remedy = Message("Export it with its system. That of a shapefile is in its .prj file.")
            raise OutagestatsError(spans.place, cause, remedy)
        if self.crs and len(corners):
            self._choose_plane(spans, middle)
        self.is_in_metres = self._plane == self.crs

    def _choose_plane(self, spans: Layer, middle: Floats) -> None:
        [(longitude, latitude)] = _reprojected(middle[None], self.crs, _LONGITUDE_AND_LATITUDE)
        if not (abs(longitude) <= 180 and abs(latitude) <= 90):
            cause = Message("has coordinates that do not fit the system that it states.")
            raise OutagestatsError(spans.place, cause, Message("Correct its system in the GIS."))
        local = f"+proj=tmerc +lon_0={longitude} +lat_0={latitude} +ellps=WGS84 +units=m"
        step = 1e-4 if pyproj.CRS(self.crs).is_geographic else 1
        here, *beside = _reprojected(
            middle + np.array([[0, 0], [step, 0], [0, step]]), self.crs, local
        )
        along_x, along_y = (float(np.hypot(*(point - here))) / step for point in beside)
        if max(abs(along_x - 1), abs(along_y - 1)) > _MOST_SCALE_ERROR:
            self._plane, self.metres_per_unit = local, (along_x, along_y)

    def in_metres(self, layer: Layer) -> Shapes:
        """Return a layer's shapes on the plane. One that is empty or off the earth becomes None."""
        own = layer.crs if self.crs and _is_stated(layer.crs) else self.crs
        shapes = shapely.transform(
            layer.shapes, partial(_reprojected, source=own, target=self._plane)
        )
        shapes[~np.isfinite(shapely.bounds(shapes)).all(axis=1)] = None
        return np.asarray(shapes)

    def places(self, points_m: Floats) -> list[Place]:
        """Return points of the plane in the file's own coordinates."""
        return [(x, y) for x, y in _reprojected(points_m, self._plane, self.crs).tolist()]


def to_degrees(places: Sequence[Place | None], crs: str) -> list[Place | None]:
    """Return places as longitude and latitude, which is what GeoJSON holds."""
    points = np.array([place or (np.nan, np.nan) for place in places], float).reshape(-1, 2)
    moved = _reprojected(points, crs, _LONGITUDE_AND_LATITUDE).tolist()
    return [(x, y) if np.isfinite(x + y) else None for x, y in moved]


def _is_stated(crs: str | None) -> bool:
    """Tell whether a system is stated. A GeoPackage with none has a placeholder."""
    if not crs or "undefined" in crs.lower()[:40]:
        return False
    try:
        system = pyproj.CRS(crs)
    except pyproj.exceptions.CRSError:
        return False
    return system.is_geographic or system.is_projected


def _reprojected(points: Floats, source: str | None, target: str | None) -> Floats:
    if source == target or not len(points):
        return points
    return np.column_stack(_transformer(source, target).transform(*points.T.tolist()))


@cache
def _transformer(source: str, target: str) -> pyproj.Transformer:
    # PROJ could otherwise fetch grids from the internet.
    pyproj.network.set_network_enabled(False)  # type: ignore[attr-defined]
    return pyproj.Transformer.from_crs(source, target, always_xy=True)
