"""Makes the README's picture from a demo: `python -m scripts.readme_picture WORKSPACE`."""

import io
import sys
from pathlib import Path

from PIL import Image

from tests.reporting.browser import Browser
from tests.workbench.harness import User, serving

PICTURE = Path(__file__).resolve().parents[1] / "docs" / "workbench.png"
_WIDTH_PX = 1366

if __name__ == "__main__":
    with Browser() as browser, serving(Path(sys.argv[1])) as workbench:
        User(browser, workbench, _WIDTH_PX).go("/")
        picture = Image.open(io.BytesIO(browser.get_screenshot_as_png())).convert("RGB")
    picture.quantize(256, Image.Quantize.FASTOCTREE).save(PICTURE, optimize=True)
