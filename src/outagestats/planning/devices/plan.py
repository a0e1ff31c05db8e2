"""The `plan devices` command: where new devices go, and whether they pay."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from outagestats.common.categories import JUDGED_METRICS
from outagestats.common.errors import OutagestatsError
from outagestats.common.quantities import Floats
from outagestats.compliance.limits import highest_passing
from outagestats.network.indices import ADDITIVE
from outagestats.network.model import Network
from outagestats.network.warnings import name_few
from outagestats.planning.context import Desk
from outagestats.planning.devices.circuit import Circuit, Plan, Terms, add_devices, circuits_of
from outagestats.planning.devices.frontier import TOLERANCE
from outagestats.planning.devices.limits import Attempt, cheapest_to_save
from outagestats.planning.devices.placement import Placement, place
from outagestats.planning.devices.request import DeviceRequest
from outagestats.planning.devices.search_budget import Effort, Stop
from outagestats.planning.indices import Standing
from outagestats.planning.investment import PRICE_NAMES
from outagestats.planning.prices import ECONOMIC_TERMS
from outagestats.prediction.context import open_context
from outagestats.prediction.evaluate import find_name
from outagestats.results import DevicePlan

_STOPPED = {
    "work": "The search used all the work that its --time-limit allows: a longer one may find "
    "better plans.",
    "clock": "Time ran out before the search had done its work, so another run may give other "
    "plans: run it again when the computer is less busy, or with a longer --time-limit.",
}


def plan_new_devices(
    folder: Path,
    request: DeviceRequest,
    root: Path | None,
    momentary_minutes: float | None,
    on_progress: Callable[[str], None],
) -> tuple[DevicePlan, Network]:
    """The plan, and the network with it."""
    with open_context(root, momentary_minutes) as (context, warehouse):
        desk = Desk.at(context, warehouse)
    problem = _Problem(desk, desk.load(folder), request)
    effort = Effort.of(request.time_limit_s, on_progress)
    curve = problem.meet_limits(effort) if request.within_limits else problem.minimise(effort)
    changed = problem.with_devices(curve[-1].plan)
    return problem.result(curve, changed, effort.stopped_by), changed


class _Problem:
    def __init__(self, desk: Desk, network: Network, request: DeviceRequest) -> None:
        self._desk, self._network, self._request = desk, network, request
        self._base = desk.stand(network)
        self._judge = desk.judge_from(self._base, network)
        self._feeder = self._find_feeder()
        self._metric = request.metric or JUDGED_METRICS[0]
        self._limits: dict[str, float] | None = None
        self._circuits = cache(self._make_circuits)
        self._is_free = request.free_sections(network, self._feeder)
        free_by_feeder = network.sections["feeder"][self._is_free].value_counts().tolist()
        self._order = request.order(free_by_feeder, desk.context.settings)

    def minimise(self, effort: Effort) -> list[Placement]:
        return place(self._circuits(self._metric), self._order, _mix(self._metric), effort)

    def meet_limits(self, effort: Effort) -> list[Placement]:
        """The curve leads up to the cheapest plan."""
        [circuit], feeder = self._circuits(JUDGED_METRICS[0]), str(self._feeder)
        limits = {m: self._judge.limits_of("feeder", feeder, m)[0] for m in JUDGED_METRICS}
        self._limits = limits = limits | dict(self._request.limits)
        verdicts = self._judge.verdicts(self._base).set_index(["scope", "scope_id", "metric"])
        year = np.array([verdicts.loc[("feeder", feeder, metric), "value"] for metric in limits])
        needed = year - highest_passing(np.array(list(limits.values())))
        attempt = cheapest_to_save(circuit, self._order, needed, effort.share(of_work_left=0.8))
        if not attempt.is_enough:
            raise self._out_of_reach(attempt, circuit, year, effort.stopped_by)
        self._metric = self._request.metric or JUDGED_METRICS[int(needed[0] <= 0 < needed[1])]
        self._order = replace(self._order, most=attempt.counts, is_exact=True)
        # Tables are made whatever the clock says, so those of the curve must fit what is left.
        cells = (
            0
            if any(attempt.counts) and effort.must_stop()
            else min(effort.cells, effort.cells_left)
        )
        *smaller, _ = self.minimise(replace(effort, cells=cells))
        [weighted] = self._circuits(self._metric)
        gain = float(_mix(self._metric) @ weighted.saving(weighted.part_of(attempt.plan)))
        return [*smaller, Placement(attempt.plan, attempt.counts, gain, np.nan, attempt.is_proven)]

    def with_devices(self, plan: Plan) -> Network:
        sections = add_devices(self._network.sections, plan, self._request.switching_h)
        sections.loc[list(plan), ["lacks_switching_h", "lacks_device_failure_probability"]] = False
        return replace(self._network, sections=sections)

    def result(
        self, curve: list[Placement], changed: Network, stopped_by: Stop | None
    ) -> DevicePlan:
        if stopped_by == "work" and all(point.is_proven for point in curve):
            # More work could gain nothing. The clock is always told: it may choose among equals.
            stopped_by = None
        if stopped_by:
            message = _STOPPED[stopped_by]
            self._desk.assume(f"plan_stopped_by_{stopped_by}", message, is_warning=True)
        answer, after = curve[-1], self._desk.stand(changed)
        before_value, after_value = map(self._value_in, (self._base, after))
        devices = self._devices(answer.plan)
        self._note(answer, devices, before_value)
        cost_usd = float(self._order.costs_usd[answer.counts])
        standings = {"before": self._base, "after": after}
        return DevicePlan(
            **self._desk.results(self._judge, standings, [cost_usd]),
            sections=self._names(answer.plan),
            metric=self._metric,
            feeder=self._feeder,
            before=before_value,
            after=after_value,
            cost_usd=cost_usd,
            is_proven_optimal=answer.is_proven,
            least_possible=least if (least := before_value - answer.bound) >= 0 else None,
            limits=self._limits,
            stopped_by=stopped_by,
            devices=devices,
            curve=pd.DataFrame(
                {
                    "count": len(point.plan),
                    "cost_usd": self._order.costs_usd[point.counts],
                    "value": before_value - point.gain,
                    "gain": point.gain,
                    "gain_share": point.gain / before_value if before_value else np.nan,
                    "is_proven_optimal": point.is_proven,
                    "sections": self._names(point.plan),
                    "devices": [point.plan[at] for at in sorted(point.plan)],
                }
                for point in curve
            ),
        )

    def _value_in(self, standing: Standing) -> float:
        if self._feeder is None:
            return float(standing.system[self._metric])
        return float(standing.feeders[self._metric][self._feeder])

    def _find_feeder(self) -> str | None:
        names, wanted = self._base.feeders.index.to_series(), self._request.feeder
        if wanted is not None:
            if history := self._desk.context.history:
                [wanted] = history.feeders.resolve(pd.Series([wanted], dtype="str"))
            return str(names.iloc[find_name(names, str(wanted))])
        if self._request.within_limits and len(names) > 1:
            raise OutagestatsError(
                "--within-limits",
                "is for one feeder.",
                f"Name it with --feeder: {name_few(names)}.",
            )
        return str(names.iloc[0]) if self._request.within_limits else None

    def _make_circuits(self, metric: str) -> list[Circuit]:
        """Weighted so that their losses are in the units of `metric`."""
        size, _, is_mean = ADDITIVE[metric]
        loads, context = self._network.loads, self._desk.context
        own = loads[size] if self._feeder is None else loads[size][loads["feeder"] == self._feeder]
        if not own.sum() > 0:
            raise OutagestatsError(
                metric,
                f"cannot be worked out, as no load there has {size}.",
                "Give it in the table of loads, or choose another index.",
            )
        weights = loads[size].fillna(0).to_numpy(float) / (own.sum() if is_mean else 1)
        switching_h = self._request.switching_h
        terms = Terms(context.settings.prediction, context.momentary_minutes, switching_h)
        return circuits_of(self._network, weights, self._is_free, terms)

    def _names(self, plan: Plan) -> list[str]:
        return self._network.sections["section"].take(sorted(plan)).tolist()

    def _devices(self, plan: Plan) -> pd.DataFrame:
        """The one that matters most comes first."""
        gains = {}
        for circuit in self._circuits(self._metric):
            if not (part := circuit.part_of(plan)):
                continue
            whole = circuit.saving(part)
            for at in part:
                others = {other: kind for other, kind in part.items() if other != at}
                gains[circuit.in_network[at]] = _mix(self._metric) @ (
                    whole - circuit.saving(others)
                )
        prices_usd = dict(zip(self._order.kinds, self._order.prices_usd, strict=True))
        rows = self._network.sections.loc[
            sorted(plan), ["section", "feeder", "from_node", "to_node"]
        ]
        rows["device"] = pd.Series(plan, dtype="str")
        rows["cost_usd"] = rows["device"].map(prices_usd)
        rows["gain"] = pd.Series(gains, dtype=float).round(12)
        return rows.sort_values("gain", ascending=False, kind="stable", ignore_index=True)

    def _note(self, answer: Placement, devices: pd.DataFrame, before: float) -> None:
        desk, order, request = self._desk, self._order, self._request
        desk.used += [*(f"prices.{PRICE_NAMES[kind]}" for kind in order.kinds), *ECONOMIC_TERMS]
        desk.used += ["planning.fuse_phases"] * ("fuse" in order.kinds)
        desk.assume(
            "plan_devices",
            f"New devices never fail or stick, open in {request.switching_h:g} h, and can be "
            "coordinated with the others.",
        )
        is_idle = devices["gain"] <= TOLERANCE * before
        if not request.within_limits and (idle := name_few(devices["section"][is_idle])):
            message = f"The index would be no higher without any one of the devices on: {idle}."
            desk.assume("plan_idle_devices", message, is_warning=True)
        for kind, count in zip(order.kinds, answer.counts, strict=True):
            if request.add.get(kind) is None and count == request.cap(kind, len(order.kinds)):
                message = f"The search stops at {count} of a kind: --add {kind}:N allows more."
                desk.assume("plan_count_cap", message, is_warning=True)

    def _out_of_reach(
        self, attempt: Attempt, circuit: Circuit, year: Floats, stopped_by: Stop | None
    ) -> OutagestatsError:
        fmik, ttik_h = year - circuit.saving(circuit.part_of(attempt.plan))
        limit_fmik, limit_ttik_h = (self._limits or {}).values()
        everywhere = dict.fromkeys(np.flatnonzero(circuit.is_free).tolist(), "recloser")
        least_fmik, least_ttik_h = year - circuit.saving(everywhere)
        most = zip(self._order.kinds, self._order.most, strict=True)
        allowed = " ".join(f"--add {kind}:{count}" for kind, count in most)
        if self._request.budget_usd is not None:
            allowed += f" --budget {self._request.budget_usd:.12g}"
        verdict = "No plan brings it" if attempt.is_proven else "No plan was found that brings it"
        stopped = f"\n{_STOPPED[stopped_by]}" if stopped_by and not attempt.is_proven else ""
        return OutagestatsError(
            f"Feeder '{self._feeder}'",
            f"{verdict} within FMIK {limit_fmik:g} and TTIK {limit_ttik_h:g} h, with up to "
            f"`{allowed}`.\n"
            f"It stands at FMIK {year[0]:,.2f} and TTIK {year[1]:,.2f} h.\n"
            f"The nearest plan found gives {fmik:,.2f} and {ttik_h:,.2f} h, with "
            f"{len(attempt.plan)} device(s) for USD {self._order.costs_usd[attempt.counts]:,.0f}.\n"
            f"A recloser on every free section would give {least_fmik:,.2f} and "
            f"{least_ttik_h:,.2f} h.{stopped}",
            "Allow more devices, or set a nearer target with --limit. To have fewer faults, try "
            "`plan maintenance`; to add a tie or move load, `plan compare`.",
        )


def _mix(metric: str) -> Floats:
    return np.array([ADDITIVE[metric][1] == amount for amount in ("sustained", "hours")], float)
