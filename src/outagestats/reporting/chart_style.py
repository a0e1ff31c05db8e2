"""The colours and the style of every Matplotlib chart."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from matplotlib import style

from outagestats.common.assets import TEMPLATES_DIR
from outagestats.language import written

INK, BLUE, PALE_BLUE, GREY, RED = "#1b2733", "#1f5f9e", "#bcd4ea", "#7b8794", "#b3261e"


@contextmanager
def drawing() -> Iterator[None]:
    """Apply our style to the charts that are drawn inside a `with` block."""
    with style.context(["default", TEMPLATES_DIR / "charts.mplstyle"]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def tick(value: float, _position: float) -> str:
    """Format a number on an axis, with no trailing zeros."""
    return written(value, ",.9f").rstrip("0").rstrip(".,")
