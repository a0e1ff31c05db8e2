"""Most of SQL's messages are for rare inputs, so their arguments are checked without a run."""

import re

from scripts.translations import ROOT, SQL_MESSAGE


def argument_names(after_template):
    """The keys of the struct that follows a template."""
    tokens = re.findall(r"'(?:[^']|'')*'|\w+|::|\S", after_template)
    if tokens[:2] == [",", "from_and_to"]:
        return {"old", "new"}
    names, depth = set(), 0
    for before, token in zip(["", *tokens], tokens, strict=False):
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        if depth < 0:
            break
        if depth == 1 and token == ":":
            names.add(before.strip("'"))
    return names


def test_every_message_is_given_just_the_arguments_that_its_template_names():
    sql = "\n".join(path.read_text(encoding="utf-8") for path in ROOT.glob("sql/**/*.sql"))
    calls = list(SQL_MESSAGE.finditer(sql))
    assert len(calls) > 100
    for call in calls:
        holes = set(re.findall(r"\{(\w+)", call[1]))
        assert holes == argument_names(sql[call.end() : call.end() + 1000]), call[1]
