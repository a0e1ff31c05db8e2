"""Reads the distributor's logo, and refuses one that the PDF cannot hold."""

import io
import re
import warnings
from pathlib import Path
from xml.etree import ElementTree

from PIL import Image, ImageOps

from outagestats.common.errors import OutagestatsError, refusing_os_errors
from outagestats.language import Message

_MOST_MB = 5
_MOST_MEGAPIXELS = 25
# Over 400 dots an inch, at the size at which it is printed.
_PRINTED_PIXELS = (800, 320)
_INNER_LINK = re.compile(r"\s*(#|data:image/(png|jpe?g|gif|webp)[;,])", re.IGNORECASE)
_OUTER_STYLE = re.compile(r"""@import|url\((?!\s*['"]?\s*(#|data:))""", re.IGNORECASE)


def read_logo(path: Path) -> bytes:
    """Return the logo as an SVG that stands alone, or as a PNG of the size that is printed."""
    with refusing_os_errors(path.name), path.open("rb") as file:
        content = file.read(_MOST_MB * 2**20 + 1)
    if len(content) > _MOST_MB * 2**20:
        raise _too_large(path)
    return _checked_svg(path, content) if path.suffix.lower() == ".svg" else _as_png(path, content)


def unreadable_logo(path: Path) -> OutagestatsError:
    """Return the refusal of a file that is no picture."""
    cause = Message("is damaged, or is not a PNG, JPEG or SVG picture.")
    remedy = Message("Save the logo again as PNG, or remove the file.")
    return OutagestatsError(path.name, cause, remedy)


def _too_large(path: Path) -> OutagestatsError:
    cause = Message(
        "is too large for a logo: the most is {size} MB and {pixels} million pixels.",
        size=_MOST_MB,
        pixels=_MOST_MEGAPIXELS,
    )
    return OutagestatsError(
        path.name, cause, Message("Save it smaller: 1,000 pixels wide will do.")
    )


def _as_png(path: Path, content: bytes) -> bytes:
    png = io.BytesIO()
    try:
        # Pillow warns of a huge picture, which is refused here before it is decoded.
        with warnings.catch_warnings(action="ignore"):
            opened = Image.open(io.BytesIO(content), formats=["PNG", "JPEG"])
            if opened.width * opened.height > _MOST_MEGAPIXELS * 10**6:
                raise _too_large(path)
            picture = ImageOps.exif_transpose(opened).convert("RGBA")
        picture.thumbnail(_PRINTED_PIXELS)
        # A colour profile may be of another mode, such as a printer's CMYK.
        picture.save(png, "PNG", icc_profile=None)
    except Image.DecompressionBombError as error:
        raise _too_large(path) from error
    except (OSError, SyntaxError, ValueError) as error:
        raise unreadable_logo(path) from error
    return png.getvalue()


def _checked_svg(path: Path, content: bytes) -> bytes:
    try:
        root = ElementTree.fromstring(content)
    except (ElementTree.ParseError, LookupError, ValueError) as error:
        raise unreadable_logo(path) from error
    for element in root.iter():
        tag = element.tag.rpartition("}")[2]
        # The target of <a> is only where a click would lead.
        links = [link for name, link in element.items() if name.endswith("href") and tag != "a"]
        styles = [*element.attrib.values(), (element.text or "") if tag == "style" else ""]
        if not all(map(_INNER_LINK.match, links)) or any(map(_OUTER_STYLE.search, styles)):
            cause = Message("refers to another file or address, which a report never opens.")
            remedy = Message("Save it with its pictures embedded, or as PNG.")
            raise OutagestatsError(path.name, cause, remedy)
    # Written anew, so that what is drawn is what was checked, in UTF-8 and with no DTD.
    svg: bytes = ElementTree.tostring(root, encoding="utf-8")
    return svg
