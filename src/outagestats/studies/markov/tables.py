"""The tables of a Markov study."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from outagestats.common.quantities import HOURS_PER_YEAR, Floats
from outagestats.common.tomlfile import SettingError
from outagestats.common.workspace import Workspace
from outagestats.studies.common import ratio
from outagestats.studies.markov import chain as markov
from outagestats.studies.markov.chain import Flags
from outagestats.studies.markov.file import MarkovFile, read_rates, read_sets, read_start
from outagestats.studies.study_file import Findings, or_nan, some_of

_IN_THE_LONG_RUN = "probability frequency_per_year duration_h frequency_per_step duration_steps"
_COLUMNS = {
    "states": f"state {_IN_THE_LONG_RUN}",
    "sets": f"set {_IN_THE_LONG_RUN}",
    "times_to_sets": "set from_state mean_h mean_steps",
    "states_in_time": "time_h step state probability",
    "sets_in_time": "time_h step set probability not_yet_entered",
}


def study_markov(
    study: MarkovFile,
    _folder: Path,
    _workspace: Workspace | None,
    _on_progress: Callable[[str], None],
) -> Findings:
    findings, rates, sets = Findings(_COLUMNS), read_rates(study), read_sets(study)
    states = np.array(study.states)
    # The chain's own unit of time, in hours and in steps.
    in_h, in_steps = (or_nan(study.step_h), 1) if study.matrix else (1, np.nan)
    if study.steady_state:
        shares = _steady_state(findings, study, rates)

        def in_the_long_run(is_inside: Flags) -> dict[str, Any]:
            share, often = shares[is_inside].sum(), markov.frequency(rates, shares, is_inside)
            return {
                "probability": share,
                "frequency_per_year": often * HOURS_PER_YEAR / in_h,
                "duration_h": ratio(share, often) * in_h,
                "frequency_per_step": often / in_steps,
                "duration_steps": ratio(share, often) * in_steps,
            }

        for state in study.states:
            findings.add("states", state=state, **in_the_long_run(states == state))
        for name, is_inside in sets.items():
            findings.add("sets", set=name, **in_the_long_run(is_inside))
    for name, is_inside in sets.items():
        times = markov.mean_times_to(rates, is_inside)[~is_inside]
        means = {"mean_h": times * in_h, "mean_steps": times * in_steps}
        findings.add("times_to_sets", set=name, from_state=states[~is_inside], **means)
    if study.start is not None:
        start = read_start(study)
        for time in sorted({*(study.times_h or ()), *(study.steps or ())}):
            when = {"time_h": time * in_h, "step": time * in_steps}
            chances = start @ _after(study, rates, time)
            findings.add("states_in_time", **when, state=states, probability=chances)
            for name, is_inside in sets.items():
                stopped = np.where(is_inside[:, None], np.eye(len(rates)), rates)
                findings.add(
                    "sets_in_time",
                    **when,
                    set=name,
                    probability=chances[is_inside].sum(),
                    not_yet_entered=(start @ _after(study, stopped, time))[~is_inside].sum(),
                )
    return findings


def _after(study: MarkovFile, rates: Floats, time: float) -> Floats:
    return markov.after_steps(rates, int(time)) if study.matrix else markov.after_time(rates, time)


def _steady_state(findings: Findings, study: MarkovFile, rates: Floats) -> Floats:
    [first, *others] = markov.closed_groups(rates)
    if others:
        one, other = study.states[first[0]], study.states[others[0][0]]
        raise SettingError(
            ("matrix" if study.matrix else "transitions",),
            f"there is no single steady state, as neither of '{one}' and '{other}' leads to the "
            "other: add a transition, or set steady_state = false",
            shows_value=False,
        )
    if passing := some_of(state for n, state in enumerate(study.states) if n not in first):
        message = f"Left for good, these states have no share of the steady state: {passing}."
        findings.warn("passing_states", message)
    if study.matrix and markov.is_periodic(rates, first):
        message = "The chain is periodic and never settles: the steady state is a share of time."
        findings.warn("periodic", message)
    return markov.steady_state(rates)
