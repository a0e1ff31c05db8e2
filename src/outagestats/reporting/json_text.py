"""Writes a result as one JSON object, with a key for each of its fields."""

import json
from collections.abc import Container, Iterator

import pandas as pd

from outagestats.language.stored import stored_columns

_DECIMALS = 15


def json_chunks(result: object, left_out: Container[str] = ()) -> Iterator[str]:
    """Yield a result as JSON. A table is a list of objects, and NaN is null.

    All of it is ASCII, so no shell can garble it. A stored message has only its English text.
    """
    fields = {name: value for name, value in vars(result).items() if name not in left_out}
    for position, (name, value) in enumerate(fields.items()):
        yield f'{"," if position else "{"}\n"{name}": '
        if isinstance(value, pd.DataFrame):
            hidden = [part for column in value.columns for part in stored_columns(column)]
            shown = value.drop(columns=hidden, errors="ignore")
            yield shown.to_json(orient="records", double_precision=_DECIMALS)
        elif isinstance(value, pd.Series):
            yield value.to_json(orient="index", double_precision=_DECIMALS)
        else:
            yield json.dumps(value)
    yield "\n}\n"
