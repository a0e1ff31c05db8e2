"""The checks of keys and names that all kinds of study share."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager

from outagestats.common.tomlfile import Key, SettingError, StrictModel, did_you_mean
from outagestats.language import Message, few
from outagestats.studies.formulas import TooLargeError

_MAX_NAMED = 5


def check_known(key: Key, name: str, known: Collection[str], what: str) -> None:
    """Refuse a name that is not known. `what` is a code of the [study_named] terms."""
    if name not in known:
        hint = did_you_mean(name, known)
        problem = Message(
            "no {what:@study_named} is named '{name}'{hint}", what=what, name=name, hint=hint
        )
        raise SettingError(key, problem)


def check_distinct(names: Iterable[tuple[Key, str]]) -> None:
    """Refuse a repeated name. Each comes with its key."""
    seen = set()
    for key, name in names:
        if name in seen:
            raise SettingError(key, Message("this name is already taken"))
        seen.add(name)


def check_one_of(model: StrictModel, *keys: str, is_required: bool = True) -> None:
    """Refuse, in a validator, unless just one of the keys is given, or none is needed."""
    count = sum(getattr(model, key) is not None for key in keys)
    if count > 1:
        raise ValueError(Message("give only one of: {keys}", keys=keys))
    if is_required and not count:
        raise ValueError(Message("give one of: {keys}", keys=keys))


def check_needs(model: StrictModel, key: str, *others: str) -> None:
    """Refuse, in a validator, a `key` that is given without any of `others`."""
    if getattr(model, key) is not None and all(getattr(model, other) is None for other in others):
        if len(others) > 1:
            raise ValueError(Message("{key} needs one of: {others}", key=key, others=others))
        raise ValueError(Message("{key} needs {other}", key=key, other=others[0]))


def check_together(model: StrictModel, key: str, other: str) -> None:
    """Refuse, in a validator, either of two keys without the other."""
    check_needs(model, key, other)
    check_needs(model, other, key)


@contextmanager
def refusing_too_large(key: Key, problem: Message) -> Iterator[None]:
    """Turn a TooLargeError into a problem with the setting at `key`."""
    try:
        yield
    except TooLargeError as error:
        raise SettingError(key, problem) from error


def few_names(names: Iterable[str]) -> Message | None:
    """Name the first few distinct names, for a message. None if there are none."""
    distinct = list(dict.fromkeys(names))
    return few(distinct, _MAX_NAMED) if distinct else None
