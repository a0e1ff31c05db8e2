"""Words and numbers for people, in Spanish or English.

English is written where it is used: in `say(...)` and `Message(...)`, in SQL's `message(...)`, and
in the `terms.toml` files. Spanish is in the gettext catalogue es.po.

The names that most modules need are imported here. `stored` is apart, as it needs pandas.
"""

from outagestats.language.catalogue import term, terms
from outagestats.language.choice import speak, speaking, spoken
from outagestats.language.messages import (
    Assumption,
    Message,
    OnProgress,
    Progress,
    few,
    joined,
    listed,
    place,
    say,
)
from outagestats.language.values import capital, harmless, headings, is_missing, written

__all__ = [
    "Assumption",
    "Message",
    "OnProgress",
    "Progress",
    "capital",
    "few",
    "harmless",
    "headings",
    "is_missing",
    "joined",
    "listed",
    "place",
    "say",
    "speak",
    "speaking",
    "spoken",
    "term",
    "terms",
    "written",
]
