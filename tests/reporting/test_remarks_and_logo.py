"""The engineer's remarks and the logo, as people save them."""

import io

import pytest
from PIL import Image

from outagestats import OutagestatsError
from outagestats.reporting.content.logo import read_logo
from outagestats.reporting.content.statement import read_remarks
from outagestats.reporting.pdf import logo_data

REMARKS = "  Según el análisis:\r\n- año “récord”\r\n \r\n\r\nSegundo\tpárrafo\r\n"
SVG = '<svg xmlns="http://www.w3.org/2000/svg" xmlns:x="http://www.w3.org/1999/xlink" {}</svg>'
SIZE = 'width="9" height="9">'


def picture(size, mode="RGB", kind="PNG"):
    content = io.BytesIO()
    Image.new(mode, size).save(content, kind)
    return content.getvalue()


def saved(folder, name, content):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "cp1252", "utf-16", "utf-16-be"])
def test_remarks_in_each_of_notepads_encodings(tmp_path, encoding):
    path = saved(tmp_path, "o.txt", REMARKS.encode(encoding))
    assert read_remarks(path) == ["Según el análisis:\n- año “récord”", "Segundo párrafo"]


@pytest.mark.parametrize("content", ["", " \r\n", "\ufeff"])
def test_blank_remarks_are_none(tmp_path, content):
    assert read_remarks(saved(tmp_path, "o.txt", content)) == []


@pytest.mark.parametrize(
    ("content", "cause"),
    [("a " * 10_001, "over 20,000 characters"), ("{\\rtf1 a}", "formatted text")],
    ids=["long", "rtf"],
)
def test_remarks_that_cannot_be_printed(tmp_path, content, cause):
    with pytest.raises(OutagestatsError, match=rf"o\.txt: .*{cause}"):
        read_remarks(saved(tmp_path, "o.txt", content))


@pytest.mark.parametrize(("mode", "kind"), [("RGBA", "PNG"), ("P", "PNG"), ("CMYK", "JPEG")])
def test_a_logo_is_brought_to_its_printed_size_whatever_its_name(tmp_path, mode, kind):
    logo = read_logo(saved(tmp_path, "logo.png", picture((1600, 400), mode, kind)))
    assert Image.open(io.BytesIO(logo)).size == (800, 200)


def test_an_svg_may_refer_to_its_own_parts(tmp_path):
    parts = '<path id="a" d="M0 0H5V5"/><use x:href="#a" fill="url(#b)"/>'
    assert logo_data(saved(tmp_path, "logo.svg", SVG.format(SIZE + parts)))["format"] == "svg"


BAD_LOGOS = {
    "empty": ("logo.png", b"", "is damaged"),
    "cut off": ("logo.png", picture((900, 900))[:200], "is damaged"),
    "text": ("logo.jpg", "not a picture", "is damaged"),
    "heavy": ("logo.png", bytes(5 * 2**20 + 1), "too large"),
    "vast": ("logo.png", picture((6000, 6000), "1"), "too large"),
    "no xml": ("logo.svg", "<svg", "is damaged"),
    "no svg": ("logo.svg", "<html/>", "is damaged"),
    "link": ("logo.svg", SVG.format(SIZE + '<image x:href="other.png"/>'), "another file"),
    "style": ("logo.svg", SVG.format(SIZE + "<style>@import 'a.css'</style>"), "another file"),
    "inner svg": (
        "logo.svg",
        SVG.format(SIZE + '<image href="data:image/svg+xml,a"/>'),
        "another file",
    ),
}


@pytest.mark.parametrize("case", BAD_LOGOS)
def test_a_bad_logo_is_refused_by_name(tmp_path, case):
    name, content, cause = BAD_LOGOS[case]
    with pytest.raises(OutagestatsError, match=cause) as refusal:
        logo_data(saved(tmp_path, name, content))
    assert refusal.value.place == name
