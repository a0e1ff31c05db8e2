"""The `plan compare` command: a base network and its alternatives, side by side."""

from collections.abc import Sequence
from pathlib import Path

from outagestats.common.errors import OutagestatsError
from outagestats.common.workspace import printable
from outagestats.planning.context import Desk, check_amount
from outagestats.planning.investment import PRICE_NAMES, find_unlikeness, price_changes
from outagestats.planning.prices import ECONOMIC_TERMS
from outagestats.prediction.context import open_context
from outagestats.results import PlanResult

_DEVICE_PRICES = [f"prices.{name}" for name in (*PRICE_NAMES.values(), "recloser_move")]


def compare_networks(
    folders: Sequence[Path],
    investments_usd: Sequence[float | None] | None,
    root: Path | None,
    momentary_minutes: float | None,
) -> PlanResult:
    """The first folder is the base. An investment of None is worked out from the devices."""
    names = _name_plans(folders)
    given_usd = _one_for_each(investments_usd, len(folders) - 1)
    with open_context(root, momentary_minutes) as (context, warehouse):
        desk = Desk.at(context, warehouse)
    base, *others = networks = [desk.load(folder) for folder in folders]
    costs_usd = []
    for name, other, usd in zip(names[1:], others, given_usd, strict=True):
        desk.assumptions += find_unlikeness(name, base, other)
        if usd is None:
            usd, pricing = price_changes(name, base, other, context.settings)
            desk.assumptions.append(pricing)
            desk.used += [*_DEVICE_PRICES, "planning.fuse_phases"] if usd > 0 else []
        costs_usd.append(usd)
    desk.used += ECONOMIC_TERMS
    standings = dict(zip(names, map(desk.stand, networks), strict=True))
    judge = desk.judge_from(standings[names[0]], base)
    return PlanResult(**desk.results(judge, standings, costs_usd))


def _name_plans(folders: Sequence[Path]) -> list[str]:
    """By their folders' names, with as many parents as tell them apart."""
    paths = [folder.resolve().parts for folder in folders]
    for depth in range(1, max(map(len, paths)) + 1):
        names = [printable(Path(*parts[-depth:])) for parts in paths]
        if len(set(names)) == len(names) > 1:
            return names
    raise OutagestatsError(
        "plan compare",
        "needs a base and at least one alternative, each in a folder of its own.",
        "Copy the base's folder, and change the copy.",
    )


def _one_for_each(usd: Sequence[float | None] | None, count: int) -> Sequence[float | None]:
    if not usd:
        return [None] * count
    if len(usd) != count:
        raise OutagestatsError(
            "--investment",
            f"is given {len(usd)} time(s) for {count} alternative(s).",
            "Give it once for each, in their order. `auto` prices one from its devices.",
        )
    for amount in usd:
        check_amount("--investment", amount)
    return usd
