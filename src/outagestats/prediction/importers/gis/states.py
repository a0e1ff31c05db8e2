"""Reads which phases a feature is on, and whether a device is normally open."""

from collections.abc import Sequence

import numpy as np

from outagestats.common.quantities import Mask
from outagestats.language import Message
from outagestats.prediction.importers.circuit import PARTLY_OPEN
from outagestats.prediction.importers.gis.layers import Layer
from outagestats.prediction.importers.gis.mapping import State

# FASECONEXION is a sum of these, for A, B and C.
_PHASE_BITS = (4, 2, 1)


def read_states(state: State | None, layer: Layer) -> tuple[Mask, dict[str, tuple[Mask, Message]]]:
    """Tell whether each device is open, and which have each kind of doubt."""
    if state is None:
        return np.zeros(len(layer), bool), {}
    counts = np.ones((len(state.fields), len(layer)), bool)
    if state.phases and len(state.fields) == len(_PHASE_BITS):
        on = np.array(read_phases(layer, [state.phases]), int)
        counts = np.array([(on & bit > 0) | (on == 0) for bit in _PHASE_BITS])
    says_open, says_closed = (
        (np.array([layer.is_in(field, codes) for field in state.fields]) & counts).any(axis=0)
        for codes in (state.open, state.closed)
    )
    is_unknown, is_disabled = ~says_open & ~says_closed, layer.holds(state.disabled)
    is_open = np.where(is_unknown, state.otherwise == "open", ~says_closed) | is_disabled
    unknown = Message("The file does not say whether it is open. It is taken as closed.")
    if state.otherwise == "open":
        unknown = Message("The file does not say whether it is open. It is taken as open.")
    disabled = Message("It is closed but disabled, and is taken as open.")
    return is_open, {
        "unknown_state": (is_unknown & ~is_disabled, unknown),
        "partly_open": (says_open & says_closed & ~is_disabled, PARTLY_OPEN),
        "disabled": (says_closed & is_disabled, disabled),
    }


def read_phases(layer: Layer, names: Sequence[str]) -> list[int]:
    """Return each row's phases as a sum of `_PHASE_BITS`; 0 if it names none."""

    def as_sum(text: str) -> int:
        if text in list("1234567"):
            return int(text)
        return sum(
            bit for bit, name in zip(_PHASE_BITS, "ABC", strict=True) if name in text.upper()
        )

    return [as_sum(text or "") for text in layer.texts(names)]
