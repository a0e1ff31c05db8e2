"""What the three planning commands share: their inputs, and the judging and costing of plans."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from outagestats.common.errors import OutagestatsError
from outagestats.language import Message
from outagestats.language.stored import assumption_rows
from outagestats.network.calibration import MEASURES, unmodelled_losses
from outagestats.network.engine import Engine
from outagestats.network.model import Network
from outagestats.network.plausibility import implausible_results
from outagestats.network.warnings import name_few
from outagestats.planning.economics import appraise
from outagestats.planning.indices import PlanIndices, ens_price_names, find_worse
from outagestats.planning.rules import is_unchanged, rules_in_files, rules_of_last_run
from outagestats.planning.settings_used import settings_rows
from outagestats.planning.verdicts import SCOPE_KEYS, Judge, Rules, fines_avoided_usd
from outagestats.prediction.context import ModelContext, open_context
from outagestats.warehouse.reader import Reader, read_sql


@dataclass
class PlanningContext(ModelContext):
    """A model's context, with the rules that judge a plan. It also gathers the settings used.

    Attributes:
        logged: The rows of sql/planning/scopes.sql, by SCOPE_KEYS; None with no history.
        settings_used: Names such as `prices.recloser`.
    """

    rules: Rules
    logged: pd.DataFrame | None
    settings_used: list[str] = field(default_factory=list)

    def read_network(self, folder: Path) -> Network:
        """Read a model, and translate each `customer_type` to one of ours, or to missing."""
        network = super().read_network(folder)
        words = network.load_points["customer_type"]
        types = self.reference.vocabulary.translate("customer_type", words)
        if names := name_few(words[types.isna()].dropna()):
            message = Message("These customer types take the mean price: {names}.", names=names)
            self.assume("plan_customer_types", message)
        load_points = network.load_points.assign(customer_type=types)
        self.settings_used += ("prices." + ens_price_names(load_points)).unique().tolist()
        return replace(network, load_points=load_points)

    def evaluate(self, network: Network) -> PlanIndices:
        """Return the indices of a network, and the cost of its energy not supplied."""
        engine = Engine(network, self.settings.prediction, self.momentary_minutes)
        return PlanIndices.of_model(engine, self.settings.prices)

    def judge_from(self, base: PlanIndices, network: Network | None) -> Judge:
        """Return the judge of the plans that start from this network and its indices."""
        if network:
            self.assumptions += implausible_results(base.feeders)
        unmodelled = pd.DataFrame(columns=MEASURES, dtype=float)
        if self.log_statistics and network:
            unmodelled = unmodelled_losses(network, self.log_statistics.observed)
        return Judge(self.rules, self.logged, unmodelled, base.feeders["kva"])

    def result_fields(
        self, judge: Judge, plans: Mapping[str, PlanIndices], investments_usd: Iterable[float]
    ) -> dict[str, Any]:
        """Return the fields of PlanResult. The first plan is the base, which costs nothing."""
        verdicts = {plan: judge.verdicts(indices) for plan, indices in plans.items()}
        (base_name, base), *others = plans.items()
        self._note_verdicts(verdicts[base_name])
        economics = []
        for (plan, indices), investment_usd in zip(others, investments_usd, strict=True):
            avoided = base.system - indices.system
            fines_usd = fines_avoided_usd(verdicts[base_name], verdicts[plan])
            benefit_usd = avoided["ens_usd"] + np.nan_to_num(fines_usd)
            savings = {
                "ens_avoided_kwh": avoided["ens_kwh"],
                "ens_avoided_usd": avoided["ens_usd"],
                "fines_avoided_usd": fines_usd,
            }
            appraisal = appraise(investment_usd, benefit_usd, self.settings.planning)
            economics.append({"plan": plan, **savings, **appraisal._asdict()})
        if self.logged is not None and self.rules.fine_basic_wages:
            self.settings_used.append("compliance.basic_wage_usd")
            message = Message("The fines avoided leave out those for consumers.")
            self.assume("plan_no_consumer_fines", message)
        return {
            "indices": _by_plan({plan: indices.rows() for plan, indices in plans.items()}),
            "verdicts": _by_plan(verdicts),
            "worse": _by_plan({plan: find_worse(base, indices) for plan, indices in others}),
            "economics": pd.DataFrame(economics),
            **self.settings_and_assumptions(),
        }

    def settings_and_assumptions(self) -> dict[str, pd.DataFrame]:
        """Return those two fields of PlanResult."""
        return {
            "settings": settings_rows(self.settings, self.rules, self.settings_used),
            "assumptions": assumption_rows(list(dict.fromkeys(self.assumptions))),
        }

    def _note_verdicts(self, base: pd.DataFrame) -> None:
        """Say what the base's verdicts leave out, and where the last run's differ."""
        if base.empty:
            return
        message = Message("Verdicts are of a typical year, under {rules}.", rules=self.rules.name)
        self.assume("plan_rule_set", message)
        if self.logged is None:
            message = Message(
                "With no history from a --workspace, verdicts leave out planned and external "
                "interruptions, feeders have no class, and no fine is counted."
            )
            self.warn("plan_no_history", message)
            return
        if names := name_few(base["scope_id"][~base["is_whole_year"]]):
            message = Message(
                "The log predicts no year for {names}: the verdicts leave out planned and "
                "external interruptions, and no fine is counted.",
                names=names,
            )
            self.warn("plan_no_history", message)
        both = base.join(self.logged["reported_verdict"].dropna(), SCOPE_KEYS, "inner")
        if names := name_few(both["scope_id"][both["verdict"] != both["reported_verdict"]]):
            message = Message(
                "Before any change, the last run's report has another verdict for {names}: it "
                "rests on another model, on other rates, or on the history.",
                names=names,
            )
            self.warn("plan_other_verdict", message)


@contextmanager
def open_planning_context(
    root: Path | None, momentary_minutes: float | None
) -> Iterator[tuple[PlanningContext, Reader | None]]:
    """Open the context of a workspace, or of none, and the warehouse if that has run."""
    with open_context(root, momentary_minutes) as (models, warehouse):
        if warehouse:
            rules = rules_of_last_run(warehouse)
            logged = warehouse.frame(read_sql("planning.scopes")).set_index(SCOPE_KEYS)
        else:
            rules = rules_in_files(models.reference_dir, models.settings.compliance.rule_set)
            logged = None
        context = PlanningContext(**vars(models), rules=rules, logged=logged)
        if warehouse and not is_unchanged(rules, context.reference_dir):
            message = Message(
                "The file of rule set {name} was changed or removed after the last run, whose "
                "limits and fines this plan still uses: run the workspace again.",
                name=rules.name,
            )
            context.warn("plan_rule_set_changed", message)
        yield context, warehouse


def check_amount(name: str, amount: float | None) -> None:
    """Refuse an option that is negative, infinite or not a number."""
    if amount is not None and not 0 <= amount < np.inf:
        remedy = Message("Give 0 or more.")
        raise OutagestatsError(f"{name} {amount}", Message("is no amount."), remedy)


def _by_plan(tables: Mapping[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.concat(tables, names=["plan"]).reset_index("plan").reset_index(drop=True)
