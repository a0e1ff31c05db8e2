"""The `plan devices` command: where new devices go, and whether they pay."""

from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd

from outagestats.common.categories import JUDGED_METRICS
from outagestats.common.errors import OutagestatsError
from outagestats.common.quantities import Floats
from outagestats.compliance.limits import highest_passing
from outagestats.language import Message, OnProgress, joined
from outagestats.network.indices import ADDITIVE
from outagestats.network.model import Network
from outagestats.network.warnings import name_few
from outagestats.planning.context import PlanningContext, open_planning_context
from outagestats.planning.devices.feeder_model import (
    EngineOptions,
    FeederModel,
    Plan,
    add_devices,
    split_into_feeders,
)
from outagestats.planning.devices.feeder_search import TOLERANCE
from outagestats.planning.devices.placement import Placement, place_devices
from outagestats.planning.devices.request import DeviceRequest
from outagestats.planning.devices.search_budget import SearchBudget, Stop
from outagestats.planning.devices.within_limits import CheapestPlan, cheapest_to_save
from outagestats.planning.indices import PlanIndices
from outagestats.planning.investment import PRICE_NAMES
from outagestats.planning.settings_used import ECONOMIC_SETTINGS
from outagestats.planning.verdicts import SCOPE_KEYS
from outagestats.prediction.evaluate import position_of
from outagestats.results import DevicePlan

_DEVICE_COLUMNS = ["section", "feeder", "from_node", "to_node"]
_STOPPED = {
    "work": Message(
        "The search used all the work that its --time-limit allows: a longer one may find better "
        "plans."
    ),
    "clock": Message(
        "Time ran out before the search had done its work, so another run may give other plans: "
        "run it again when the computer is less busy, or with a longer --time-limit."
    ),
}


def plan_new_devices(
    folder: Path,
    request: DeviceRequest,
    root: Path | None,
    momentary_minutes: float | None,
    on_progress: OnProgress,
) -> tuple[DevicePlan, Network]:
    """Return the plan of new devices for the model in a folder, and the network with them."""
    with open_planning_context(root, momentary_minutes) as (context, _):
        network = context.read_network(folder)
    planner = _DevicePlanner(context, network, request)
    budget = SearchBudget.of(request.time_limit_s, on_progress)
    curve = planner.meet_limits(budget) if request.within_limits else planner.minimise(budget)
    changed = planner.with_devices(curve[-1].plan)
    return planner.result(curve, changed, budget.stopped_by), changed


class _DevicePlanner:
    """Turns a request into a search, and the search's curve into a result."""

    def __init__(self, context: PlanningContext, network: Network, request: DeviceRequest) -> None:
        self._context, self._network, self._request = context, network, request
        self._base = context.evaluate(network)
        self._judge = context.judge_from(self._base, network)
        self._feeder = self._find_feeder()
        self._metric = request.metric or JUDGED_METRICS[0]
        self._limits: dict[str, float] | None = None
        self._feeder_models = cache(self._make_feeder_models)
        self._is_free = request.free_sections(network, self._feeder)
        free_by_feeder = network.sections["feeder"][self._is_free].value_counts().tolist()
        self._allowed = request.allowed_devices(free_by_feeder, context.settings)

    def minimise(self, budget: SearchBudget) -> list[Placement]:
        """Return the best plan for each count of devices, up to the answer."""
        feeders = self._feeder_models(self._metric)
        return place_devices(feeders, self._allowed, _objective(self._metric), budget)

    def meet_limits(self, budget: SearchBudget) -> list[Placement]:
        """Return the curve that leads up to the cheapest plan within the limits, or refuse."""
        [model], feeder = self._feeder_models(JUDGED_METRICS[0]), str(self._feeder)
        limits = {m: self._judge.limits_of("feeder", feeder, m)[0] for m in JUDGED_METRICS}
        self._limits = limits = limits | dict(self._request.limits)
        verdicts = self._judge.verdicts(self._base).set_index(SCOPE_KEYS)
        year = np.array([verdicts.loc[("feeder", feeder, metric), "value"] for metric in limits])
        needed = year - highest_passing(np.array(list(limits.values())))
        cheapest = cheapest_to_save(model, self._allowed, needed, budget.share(of_work_left=0.8))
        if not cheapest.is_enough:
            raise self._out_of_reach(cheapest, model, year, budget.stopped_by)
        self._metric = self._request.metric or JUDGED_METRICS[int(needed[0] <= 0 < needed[1])]
        self._allowed = replace(self._allowed, most=cheapest.counts, is_exact=True)
        # Tables are made whatever the clock says, so those of the curve must fit what is left.
        is_out_of_budget = any(cheapest.counts) and budget.must_stop()
        cells = 0 if is_out_of_budget else min(budget.cells, budget.cells_left)
        *smaller, _ = self.minimise(replace(budget, cells=cells))
        [weighted] = self._feeder_models(self._metric)
        gain = float(_objective(self._metric) @ weighted.saving(weighted.part_of(cheapest.plan)))
        answer = Placement(cheapest.plan, cheapest.counts, gain, np.nan, cheapest.is_proven)
        return [*smaller, answer]

    def with_devices(self, plan: Plan) -> Network:
        """Return the network with a plan's devices."""
        sections = add_devices(self._network.sections, plan, self._request.switching_h)
        sections.loc[list(plan), ["lacks_switching_h", "lacks_device_failure_probability"]] = False
        return replace(self._network, sections=sections)

    def result(
        self, curve: list[Placement], changed: Network, stopped_by: Stop | None
    ) -> DevicePlan:
        """Judge and cost the last plan of the curve, which gives the network `changed`."""
        if stopped_by == "work" and all(point.is_proven for point in curve):
            # More work could gain nothing. The clock is always told: it may choose among equals.
            stopped_by = None
        if stopped_by:
            self._context.warn(f"plan_stopped_by_{stopped_by}", _STOPPED[stopped_by])
        answer, after = curve[-1], self._context.evaluate(changed)
        before_value, after_value = map(self._value_in, (self._base, after))
        devices = self._devices(answer.plan)
        self._note_assumptions(answer, devices, before_value)
        cost_usd = float(self._allowed.costs_usd[answer.counts])
        plans = {"before": self._base, "after": after}
        return DevicePlan(
            **self._context.result_fields(self._judge, plans, [cost_usd]),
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
                    "cost_usd": self._allowed.costs_usd[point.counts],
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

    def _value_in(self, indices: PlanIndices) -> float:
        if self._feeder is None:
            return float(indices.system[self._metric])
        return float(indices.feeders[self._metric][self._feeder])

    def _find_feeder(self) -> str | None:
        names, wanted = self._base.feeders.index.to_series(), self._request.feeder
        if wanted is not None:
            if log_statistics := self._context.log_statistics:
                [wanted] = log_statistics.feeders.resolve(pd.Series([wanted], dtype="str"))
            return str(names.iloc[position_of(names, str(wanted))])
        if self._request.within_limits and len(names) > 1:
            remedy = Message("Name it with --feeder: {names}.", names=name_few(names))
            raise OutagestatsError("--within-limits", Message("is for one feeder."), remedy)
        return str(names.iloc[0]) if self._request.within_limits else None

    def _make_feeder_models(self, metric: str) -> list[FeederModel]:
        """Return the feeders, weighted so that their losses are in the units of `metric`."""
        size, _, is_mean = ADDITIVE[metric]
        sizes, context = self._network.load_points[size], self._context
        is_on_feeder = self._network.load_points["feeder"] == self._feeder
        own = sizes if self._feeder is None else sizes[is_on_feeder]
        if not own.sum() > 0:
            cause = Message("cannot be worked out, as no load there has {size}.", size=size)
            remedy = Message("Give it in the table of loads, or choose another index.")
            raise OutagestatsError(metric, cause, remedy)
        weights = sizes.fillna(0).to_numpy(float) / (own.sum() if is_mean else 1)
        switching_h = self._request.switching_h
        options = EngineOptions(context.settings.prediction, context.momentary_minutes, switching_h)
        return split_into_feeders(self._network, weights, self._is_free, options)

    def _names(self, plan: Plan) -> list[str]:
        return self._network.sections["section"].take(sorted(plan)).tolist()

    def _devices(self, plan: Plan) -> pd.DataFrame:
        """Return a row for each device, with the one that matters most first."""
        gains, objective = {}, _objective(self._metric)
        for feeder in self._feeder_models(self._metric):
            if not (part := feeder.part_of(plan)):
                continue
            whole = feeder.saving(part)
            for at in part:
                others = {other: kind for other, kind in part.items() if other != at}
                gains[feeder.in_network[at]] = objective @ (whole - feeder.saving(others))
        prices_usd = dict(zip(self._allowed.kinds, self._allowed.prices_usd, strict=True))
        rows = self._network.sections.loc[sorted(plan), _DEVICE_COLUMNS]
        rows["device"] = pd.Series(plan, dtype="str")
        rows["cost_usd"] = rows["device"].map(prices_usd)
        rows["gain"] = pd.Series(gains, dtype=float).round(12)
        return rows.sort_values("gain", ascending=False, kind="stable", ignore_index=True)

    def _note_assumptions(self, answer: Placement, devices: pd.DataFrame, before: float) -> None:
        context, allowed, request = self._context, self._allowed, self._request
        context.settings_used += [f"prices.{PRICE_NAMES[kind]}" for kind in allowed.kinds]
        context.settings_used += ECONOMIC_SETTINGS
        if "fuse" in allowed.kinds:
            context.settings_used.append("planning.fuse_phases")
        message = Message(
            "New devices never fail or stick, open in {hours:g} h, and can be coordinated with "
            "the others.",
            hours=request.switching_h,
        )
        context.assume("plan_devices", message)
        is_idle = devices["gain"] <= TOLERANCE * before
        if not request.within_limits and (idle := name_few(devices["section"][is_idle])):
            message = Message(
                "The index would be no higher without any one of the devices on: {names}.",
                names=idle,
            )
            context.warn("plan_idle_devices", message)
        for kind, count in zip(allowed.kinds, answer.counts, strict=True):
            if request.add.get(kind) is None and count == request.most_of(kind, len(allowed.kinds)):
                message = Message(
                    "The search stops at {count} of a kind: --add {kind}:N allows more.",
                    count=count,
                    kind=kind,
                )
                context.warn("plan_count_cap", message)

    def _out_of_reach(
        self, cheapest: CheapestPlan, feeder: FeederModel, year: Floats, stopped_by: Stop | None
    ) -> OutagestatsError:
        """Explain why no plan meets the limits, and how near the best one comes."""

        def indices_with(plan: Plan) -> dict[str, float]:
            return dict(zip(JUDGED_METRICS, year - feeder.saving(plan), strict=True))

        everywhere = dict.fromkeys(np.flatnonzero(feeder.is_free).tolist(), "recloser")
        most = zip(self._allowed.kinds, self._allowed.most, strict=True)
        options = [Message("{kind:@equipment_class}: {count}", kind=k, count=n) for k, n in most]
        if self._request.budget_usd is not None:
            options.append(Message("USD {usd:,.12g}", usd=self._request.budget_usd))
        target = {**(self._limits or {}), "options": options}
        lines = [
            Message(
                "No plan brings it within FMIK {fmik:g} and TTIK {ttik_h:g} h, with the most that "
                "is allowed ({options:; }).",
                **target,
            )
            if cheapest.is_proven
            else Message(
                "No plan was found that brings it within FMIK {fmik:g} and TTIK {ttik_h:g} h, "
                "with the most that is allowed ({options:; }).",
                **target,
            ),
            Message("It stands at FMIK {fmik:,.2f} and TTIK {ttik_h:,.2f} h.", **indices_with({})),
            Message(
                "The nearest plan found gives {fmik:,.2f} and {ttik_h:,.2f} h, with {count} "
                "{count:device|devices} for USD {usd:,.0f}.",
                **indices_with(feeder.part_of(cheapest.plan)),
                count=len(cheapest.plan),
                usd=self._allowed.costs_usd[cheapest.counts],
            ),
            Message(
                "A recloser on every free section would give {fmik:,.2f} and {ttik_h:,.2f} h.",
                **indices_with(everywhere),
            ),
            _STOPPED[stopped_by] if stopped_by and not cheapest.is_proven else None,
        ]
        place = Message("Feeder '{feeder}'", feeder=self._feeder)
        remedy = Message(
            "Allow more devices, or set a nearer target with --limit. To have fewer faults, try "
            "`plan maintenance`; to add a tie or move load, `plan compare`."
        )
        return OutagestatsError(place, joined(lines, "\n"), remedy)


def _objective(metric: str) -> Floats:
    """Return the weight of interruptions, and that of hours, in an index."""
    return np.array([ADDITIVE[metric][1] == amount for amount in ("sustained", "hours")], float)
