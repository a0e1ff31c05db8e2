"""The `plan compare` command: a base network and its alternatives, side by side."""

from collections.abc import Sequence
from pathlib import Path

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import printable
from outagestats.language import Message
from outagestats.planning.context import check_amount, open_planning_context
from outagestats.planning.investment import PRICE_NAMES, find_unfair_comparisons, price_changes
from outagestats.planning.settings_used import ECONOMIC_SETTINGS
from outagestats.results import PlanResult

_DEVICE_PRICES = [f"prices.{name}" for name in (*PRICE_NAMES.values(), "recloser_move")]


def compare_networks(
    folders: Sequence[Path],
    investments_usd: Sequence[float | None] | None,
    root: Path | None,
    momentary_minutes: float | None,
) -> PlanResult:
    """Judge and cost each alternative against the base, which is in the first folder.

    An investment of None is worked out from the alternative's new devices.
    """
    names = _name_plans(folders)
    given_usd = investments_usd or [None] * (len(folders) - 1)
    _check_investments(given_usd, len(folders) - 1)
    with open_planning_context(root, momentary_minutes) as (context, _):
        networks = [context.read_network(folder) for folder in folders]
    base, *others = networks
    costs_usd = []
    for name, other, usd in zip(names[1:], others, given_usd, strict=True):
        context.assumptions += find_unfair_comparisons(name, base, other)
        if usd is None:
            usd, pricing = price_changes(name, base, other, context.settings)
            context.assumptions.append(pricing)
            context.settings_used += [*_DEVICE_PRICES, "planning.fuse_phases"] if usd > 0 else []
        costs_usd.append(usd)
    context.settings_used += ECONOMIC_SETTINGS
    plans = dict(zip(names, map(context.evaluate, networks), strict=True))
    judge = context.judge_from(plans[names[0]], base)
    return PlanResult(**context.result_fields(judge, plans, costs_usd))


def _name_plans(folders: Sequence[Path]) -> list[str]:
    """Name each plan by its folder, with as many parent folders as tell them apart."""
    paths = [folder.resolve().parts for folder in folders]
    for depth in range(1, max(map(len, paths)) + 1):
        names = [printable(Path(*parts[-depth:])) for parts in paths]
        if len(set(names)) == len(names) > 1:
            return names
    cause = Message("needs a base and at least one alternative, each in a folder of its own.")
    remedy = Message("Copy the base's folder, and change the copy.")
    raise OutagestatsError("plan compare", cause, remedy)


def _check_investments(amounts_usd: Sequence[float | None], count: int) -> None:
    if len(amounts_usd) != count:
        cause = Message(
            "is given {given} {given:time|times} for {count} {count:alternative|alternatives}.",
            given=len(amounts_usd),
            count=count,
        )
        remedy = Message(
            "Give it once for each, in their order. `auto` prices one from its devices."
        )
        raise OutagestatsError("--investment", cause, remedy)
    for amount in amounts_usd:
        check_amount("--investment", amount)
