"""Chooses the tasks that reduce risk most, within a budget and crew hours."""

import ctypes
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from outagestats.common.quantities import Floats, Mask

AMOUNTS = ["cost_usd", "labour_h"]
# HiGHS stops at an absolute gap of 1e-6, which this scale makes a rounding error.
_LARGEST_COEFFICIENT = 1e6
_STANDARD_OUTPUT = 1


class Selection(NamedTuple):
    """Which tasks are chosen, and whether no other choice can be better."""

    is_chosen: Mask
    is_proven: bool


def overspends(amounts: Floats, limits: Floats) -> bool:
    """Tell whether money or hours are over budget, by more than the rounding of a sum.

    The margin of a regulatory limit would be too wide here: a cent in ten million dollars.
    """
    return bool((amounts > limits * (1 + 1e-12)).any())


def select(tasks: pd.DataFrame, limits: Floats, time_limit_s: float) -> Selection:
    """Solve the choice as an integer programme, with at most one task on each component.

    The mandatory tasks must fit the `limits` of the AMOUNTS, and be of different components.
    """
    amounts, risks = tasks[AMOUNTS].to_numpy(float).T, tasks["risk_reduction"].to_numpy(float)
    is_mandatory = tasks["is_mandatory"].to_numpy(bool)
    component, names = tasks["component"].factorize()
    grouped = np.flatnonzero(component >= 0)
    one_each = sparse.coo_array(
        (np.ones(len(grouped)), (component[grouped], grouped)), (len(names), len(tasks))
    )
    constraints = [LinearConstraint(amounts, ub=limits), LinearConstraint(one_each, ub=1)]
    while True:
        with _solver_silenced():
            solution = milp(
                -risks * _LARGEST_COEFFICIENT / (risks.max() or 1),
                constraints=constraints,
                integrality=np.ones(len(tasks), int),
                bounds=Bounds(is_mandatory, is_mandatory | (risks > 0)),
                options={"mip_rel_gap": 0, "time_limit": time_limit_s},
            )
        is_chosen = is_mandatory if solution.x is None else solution.x > 0.5
        if not overspends(amounts @ is_chosen, limits):
            return Selection(is_chosen, bool(solution.success))
        # The solver takes 0.999999 for 1, which can put a plan a cent over its budget.
        constraints.append(LinearConstraint(is_chosen, ub=is_chosen.sum() - 1))


@contextmanager
def _solver_silenced() -> Iterator[None]:
    """Discard what HiGHS now and then prints whatever it is told, which would spoil JSON."""
    kept = os.dup(_STANDARD_OUTPUT)
    try:
        with Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), _STANDARD_OUTPUT)
        yield
    finally:
        # Its line may still be in the C library's buffer.
        ctypes.CDLL("ucrtbase" if os.name == "nt" else None).fflush(None)
        os.dup2(kept, _STANDARD_OUTPUT)
        os.close(kept)
