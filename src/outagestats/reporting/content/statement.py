"""The end of the report's body: the engineer's remarks, and the statement that is signed."""

import re
from collections.abc import Iterator
from pathlib import Path

from outagestats.common.encoding import open_text
from outagestats.common.errors import OutagestatsError
from outagestats.language import Message, harmless, say
from outagestats.reporting.content.annexes import annex_letter
from outagestats.reporting.content.blocks import Block, Heading, Text
from outagestats.reporting.content.user_text import one_line
from outagestats.reporting.figures import Figures

_MOST_CHARACTERS = 20_000


def remarks(figures: Figures) -> Iterator[Block]:
    """Yield the engineer's own remarks, if there are any."""
    if figures.edition.remarks and (paragraphs := read_remarks(figures.edition.remarks)):
        yield Heading(say("Remarks"))
        yield from (Text(paragraph, "remark") for paragraph in paragraphs)


def read_remarks(path: Path) -> list[str]:
    """Return a text file's paragraphs, which blank lines part. Each keeps its line breaks."""
    with open_text(path, path.name) as file:
        text = file.read(_MOST_CHARACTERS + 1)
    if text.startswith("{\\rtf"):
        cause = Message("is formatted text (RTF), not plain text.")
        raise OutagestatsError(path.name, cause, Message("Paste it into Notepad, and save that."))
    if len(text) > _MOST_CHARACTERS:
        cause = Message("has over {count:,} characters.", count=_MOST_CHARACTERS)
        remedy = Message("Shorten it, and send the rest as a document of its own.")
        raise OutagestatsError(path.name, cause, remedy)
    # Old editors end a file with Ctrl+Z, and text pasted from another file may bring its mark.
    lines = text.rstrip("\x1a").replace("\ufeff", "").splitlines()
    plain = harmless("\n".join(" ".join(line.split()) for line in lines))
    return [paragraph for paragraph in re.split(r"\n{2,}", plain.strip()) if paragraph]


def statement(figures: Figures) -> dict[str, object]:
    """Return the `title` and the `text` to sign, and the name and position of each who signs."""
    text = say(
        "The undersigned present this report for {month:month}. Its indices were worked out from "
        "the interruption logs listed in annex {inputs}, by the method of annex {method}. Annex "
        "{corrections} accounts for the corrections and the claims of force majeure, and page one "
        "and annex {quality} for the data's limitations. Fines, margins and forecasts are "
        "estimates: only the regulator can rule on compliance and on force majeure.",
        month=figures.month,
        inputs=annex_letter(figures, "inputs"),
        method=annex_letter(figures, "method"),
        corrections=annex_letter(figures, "corrections"),
        quality=annex_letter(figures, "data_quality"),
    )
    about = figures.about
    return {
        "title": say("Statement and signatures"),
        "text": text,
        "preparer": [one_line(line or "") for line in (about.preparer_name, about.preparer_title)],
        "signer": [one_line(line or "") for line in (about.signer_name, about.signer_title)],
    }
