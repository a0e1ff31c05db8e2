"""Makes the README's picture from a demo's page: `python -m scripts.readme_picture WORKSPACE`."""

import io
import sys
from pathlib import Path

from PIL import Image

from tests.reporting.browser import Browser

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "page.png"
_WIDTH_PX, _HEIGHT_PX, _GAP_PX = 980, 1360, 16
_FEEDER = "0402"

if __name__ == "__main__":
    picture = Image.new("RGB", (2 * _WIDTH_PX + _GAP_PX, _HEIGHT_PX), "#cbd2d9")
    with Browser() as browser:
        page = max(Path(sys.argv[1]).resolve().glob("reports/*/*.html"))
        browser.open(page, _WIDTH_PX, _HEIGHT_PX)
        picture.paste(Image.open(io.BytesIO(browser.get_screenshot_as_png())))
        browser.open_feeder(_FEEDER)
        view = Image.open(io.BytesIO(browser.get_screenshot_as_png()))
        picture.paste(view, (_WIDTH_PX + _GAP_PX, 0))
    picture.quantize(128, Image.Quantize.FASTOCTREE).save(PICTURE, optimize=True)
