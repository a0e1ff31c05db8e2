"""Writes the files of studies."""

import json

from outagestats.common.assets import SAMPLE_DATA_DIR

EXAMPLES = SAMPLE_DATA_DIR / "studies"


def toml(study):
    """A line for each key, in their order."""
    return "".join(f"{key} = {inline(value)}\n" for key, value in study.items())


def inline(value):
    if isinstance(value, dict):
        pairs = (f"{json.dumps(str(key))} = {inline(item)}" for key, item in value.items())
        return f"{{ {', '.join(pairs)} }}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(inline, value))}]"
    return json.dumps(value)


def part(rate, repair_h, **more):
    return {"failures_per_year": rate, "repair_h": repair_h, **more}


def series(*parts):
    return {"series": parts}


def parallel(*parts):
    return {"parallel": parts}
