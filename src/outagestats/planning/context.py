"""What the three planning commands share: their inputs, and the judging and costing of plans."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.network.calibration import MEASURES, unmodelled_losses
from outagestats.network.engine import Engine
from outagestats.network.model import Network
from outagestats.network.warnings import Assumption, as_rows, name_few
from outagestats.planning.economics import appraise
from outagestats.planning.indices import Standing, ens_price_names, find_worse
from outagestats.planning.prices import settings_rows
from outagestats.planning.rules import is_unchanged, rules_in_files, rules_of_last_run
from outagestats.planning.verdicts import SCOPE_KEYS, Judge, Rules, fines_avoided_usd
from outagestats.prediction.context import ModelContext
from outagestats.warehouse.reader import Reader, read_sql


@dataclass
class Desk:
    """Gathers the assumptions that a plan makes, and the settings that it uses.

    Attributes:
        logged: As in Judge.
        used: Names such as `prices.recloser`.
    """

    context: ModelContext
    rules: Rules
    logged: pd.DataFrame | None
    assumptions: list[Assumption] = field(default_factory=list)
    used: list[str] = field(default_factory=list)

    @classmethod
    def at(cls, context: ModelContext, warehouse: Reader | None) -> "Desk":
        if warehouse is None:
            chosen = context.settings.compliance.rule_set
            return cls(context, rules_in_files(context.reference_dir, chosen), None)
        logged = warehouse.frame(read_sql("planning.scopes")).set_index(SCOPE_KEYS)
        desk = cls(context, rules_of_last_run(warehouse), logged)
        if not is_unchanged(desk.rules, context.reference_dir):
            message = (
                f"The file of rule set {desk.rules.name} was changed or removed after the last "
                "run, whose limits and fines this plan still uses: run the workspace again."
            )
            desk.assume("plan_rule_set_changed", message, is_warning=True)
        return desk

    def load(self, folder: Path) -> Network:
        """With each load's `customer_type` as one of ours, or missing."""
        network, assumptions = self.context.load(folder)
        self.assumptions += assumptions
        words = network.loads["customer_type"]
        types = self.context.reference.vocabulary.translate("customer_type", words)
        if unknown := name_few(words[types.isna()].dropna()):
            self.assume(
                "plan_customer_types", f"These customer types take the mean price: {unknown}."
            )
        loads = network.loads.assign(customer_type=types)
        self.used += ("prices." + ens_price_names(loads)).unique().tolist()
        return replace(network, loads=loads)

    def stand(self, network: Network) -> Standing:
        settings = self.context.settings
        engine = Engine(network, settings.prediction, self.context.momentary_minutes)
        return Standing.of_model(engine, settings.prices)

    def judge_from(self, base: Standing, network: Network | None) -> Judge:
        history, unmodelled = self.context.history, pd.DataFrame(columns=MEASURES, dtype=float)
        if history and network:
            unmodelled = unmodelled_losses(network, history.observed)
        return Judge(self.rules, self.logged, unmodelled, base.feeders["kva"])

    def assume(self, code: str, message: str, *, is_warning: bool = False) -> None:
        self.assumptions.append((code, is_warning, message))

    def results(
        self, judge: Judge, standings: Mapping[str, Standing], investments_usd: Iterable[float]
    ) -> dict[str, Any]:
        """The fields of PlanResult. The first standing is the base's, which costs nothing."""
        verdicts = {plan: judge.verdicts(standing) for plan, standing in standings.items()}
        (base_name, base), *others = standings.items()
        self.assumptions += self._doubts(verdicts[base_name])
        economics = []
        for (plan, standing), investment_usd in zip(others, investments_usd, strict=True):
            avoided = base.system - standing.system
            fines_usd = fines_avoided_usd(verdicts[base_name], verdicts[plan])
            benefit_usd = avoided["ens_usd"] + np.nan_to_num(fines_usd)
            appraisal = appraise(investment_usd, benefit_usd, self.context.settings.planning)
            economics.append(
                {
                    "plan": plan,
                    "ens_avoided_kwh": avoided["ens_kwh"],
                    "ens_avoided_usd": avoided["ens_usd"],
                    "fines_avoided_usd": fines_usd,
                    **appraisal._asdict(),
                }
            )
        if self.logged is not None and self.rules.fine_basic_wages:
            self.used.append("compliance.basic_wage_usd")
        return {
            "indices": _by_plan({plan: standing.rows() for plan, standing in standings.items()}),
            "verdicts": _by_plan(verdicts),
            "worse": _by_plan({plan: find_worse(base, standing) for plan, standing in others}),
            "economics": pd.DataFrame(economics),
            **self.notes(),
        }

    def notes(self) -> dict[str, pd.DataFrame]:
        return {
            "settings": settings_rows(self.context.settings, self.rules, self.used),
            "assumptions": as_rows(list(dict.fromkeys(self.assumptions))),
        }

    def _doubts(self, base: pd.DataFrame) -> Iterator[Assumption]:
        if base.empty:
            return
        yield "plan_rule_set", False, f"Verdicts are of a typical year, under {self.rules.name}."
        if self.logged is None:
            message = (
                "With no history from a --workspace, verdicts leave out planned and external "
                "interruptions, feeders have no class, and no fine is counted."
            )
            yield "plan_no_history", True, message
            return
        if partial := name_few(base["scope_id"][~base["is_whole_year"]]):
            message = (
                f"The log predicts no year for {partial}: the verdicts leave out planned and "
                "external interruptions, and no fine is counted."
            )
            yield "plan_no_history", True, message
        both = base.join(self.logged["reported_verdict"].dropna(), SCOPE_KEYS, "inner")
        if unlike := name_few(both["scope_id"][both["verdict"] != both["reported_verdict"]]):
            message = (
                f"Before any change, the last run's report has another verdict for {unlike}: it "
                "rests on another model, on other rates, or on the history."
            )
            yield "plan_other_verdict", True, message


def check_amount(name: str, amount: float | None) -> None:
    if amount is not None and not 0 <= amount < np.inf:
        raise OutagestatsError(f"{name} {amount}", "is no amount.", "Give 0 or more.")


def _by_plan(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["plan"]).reset_index("plan").reset_index(drop=True)
