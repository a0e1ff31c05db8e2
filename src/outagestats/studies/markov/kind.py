"""Solves a Markov study, and fills its tables."""

from typing import Any

import numpy as np

from outagestats.common.quantities import HOURS_PER_YEAR, Floats, Mask
from outagestats.common.tomlfile import SettingError
from outagestats.language import Message
from outagestats.studies.checks import few_names
from outagestats.studies.context import StudyContext
from outagestats.studies.formulas import or_nan, ratio
from outagestats.studies.kinds import Kind
from outagestats.studies.markov import chain
from outagestats.studies.markov.display import MarkovDisplay
from outagestats.studies.markov.file import MarkovFile, read_rates, read_sets, read_start

_IN_THE_LONG_RUN = "probability frequency_per_year duration_h frequency_per_step duration_steps"
_COLUMNS = {
    "states": f"state {_IN_THE_LONG_RUN}",
    "sets": f"set {_IN_THE_LONG_RUN}",
    "times_to_sets": "set from_state mean_h mean_steps",
    "states_in_time": "time_h step state probability",
    "sets_in_time": "time_h step set probability not_yet_entered",
}


def _solve(study: MarkovFile, context: StudyContext) -> None:
    rates, sets = read_rates(study), read_sets(study)
    states = np.array(study.states)
    # The chain's own unit of time, in hours and in steps.
    unit_h, unit_steps = (or_nan(study.step_h), 1) if study.matrix else (1, np.nan)
    if study.steady_state:
        shares = _steady_state(context, study, rates)

        def in_the_long_run(is_inside: Mask) -> dict[str, Any]:
            share, frequency = shares[is_inside].sum(), chain.frequency(rates, shares, is_inside)
            return {
                "probability": share,
                "frequency_per_year": frequency * HOURS_PER_YEAR / unit_h,
                "duration_h": ratio(share, frequency) * unit_h,
                "frequency_per_step": frequency / unit_steps,
                "duration_steps": ratio(share, frequency) * unit_steps,
            }

        for state in study.states:
            context.add("states", state=state, **in_the_long_run(states == state))
        for name, is_inside in sets.items():
            context.add("sets", set=name, **in_the_long_run(is_inside))
    for name, is_inside in sets.items():
        times = chain.mean_times_to(rates, is_inside)[~is_inside]
        means = {"mean_h": times * unit_h, "mean_steps": times * unit_steps}
        context.add("times_to_sets", set=name, from_state=states[~is_inside], **means)
    if study.start is not None:
        start = read_start(study)
        for time in sorted({*(study.times_h or ()), *(study.steps or ())}):
            when = {"time_h": time * unit_h, "step": time * unit_steps}
            chances = start @ _after(study, rates, time)
            context.add("states_in_time", **when, state=states, probability=chances)
            for name, is_inside in sets.items():
                stopped = np.where(is_inside[:, None], np.eye(len(rates)), rates)
                not_yet = (start @ _after(study, stopped, time))[~is_inside].sum()
                figures = {"probability": chances[is_inside].sum(), "not_yet_entered": not_yet}
                context.add("sets_in_time", **when, set=name, **figures)


def _after(study: MarkovFile, rates: Floats, time: float) -> Floats:
    return chain.after_steps(rates, int(time)) if study.matrix else chain.after_time(rates, time)


def _steady_state(context: StudyContext, study: MarkovFile, rates: Floats) -> Floats:
    [first, *others] = chain.closed_classes(rates)
    if others:
        problem = Message(
            "there is no single steady state, as neither of '{one}' and '{other}' leads to the "
            "other: add a transition, or set steady_state = false",
            one=study.states[first[0]],
            other=study.states[others[0][0]],
        )
        key = "matrix" if study.matrix else "transitions"
        raise SettingError((key,), problem, shows_value=False)
    if transient := few_names(state for n, state in enumerate(study.states) if n not in first):
        message = Message(
            "Left for good, these states have no share of the steady state: {names}.",
            names=transient,
        )
        context.warn("passing_states", message)
    if study.matrix and chain.is_periodic(rates, first):
        message = Message(
            "The chain is periodic and never settles: the steady state is a share of time."
        )
        context.warn("periodic", message)
    return chain.steady_state(rates)


KIND = Kind(MarkovFile, _solve, _COLUMNS, MarkovDisplay, position=2)
