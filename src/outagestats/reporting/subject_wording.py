"""Puts one consumer, asset or device into words, for `explain` and the workbench alike."""

from collections.abc import Iterator, Sequence

from outagestats.language import is_missing, say, term, written
from outagestats.reporting.wording import Row, index_name, shown_verdict


def consumer_facts(consumer: Row) -> str:
    """Give a consumer's name and its place in the network, from its row of core.consumers."""
    facts = [
        written(consumer["name"], blank=""),
        say("Feeder {feeder}", feeder=consumer["feeder"]),
        f"{term('table', 'voltage')}: {term('voltage_level', consumer['voltage_level'])}",
        *(
            f"{term('column', name)}: {consumer[name]}"
            for name in ("transformer", "load")
            if not is_missing(consumer[name])
        ),
    ]
    return " · ".join(filter(None, facts))


def why_no_consumer_verdict(verdicts: Sequence[Row]) -> Iterator[str]:
    """Say what keeps a consumer from being judged, from one period's rows of its verdicts."""
    if is_missing(verdicts[0]["value"]):
        yield say("Neither the register nor the logs have its feeder, so its figures are unknown.")
        return
    if count := verdicts[0]["interruptions_not_attributed"]:
        yield say(
            "{count:,} more {count:row|rows} of its feeder may have reached it, so its figures are "
            "lower bounds.",
            count=int(count),
        )
    for row in verdicts:
        if shown_verdict(row) != "not_judged":
            continue
        if row["value_at_worst"] > row["limit_value"]:
            yield say(
                "{metric} is not judged: rows that are not attributed, disputed, rejected or still "
                "open could take it to {worst:,.6g}.",
                metric=index_name(row["metric"]),
                worst=row["value_at_worst"],
            )
        else:
            yield say(
                "{metric} is not judged: its feeder is unknown, or the log of a month seems to be "
                "missing or cut short.",
                metric=index_name(row["metric"]),
            )


def predicted_sentence(consumer: Row) -> str | None:
    """Give a consumer's predicted FIC and DIC, if the network model has it."""
    if is_missing(consumer["predicted_fic"]):
        return None
    sentence = say(
        "In a typical year, the model's faults give it a FIC of {fic:,.2f} and a DIC of "
        "{dic:,.2f} h.",
        fic=consumer["predicted_fic"],
        dic=consumer["predicted_dic_h"],
    )
    if not is_missing(consumer["fic_other"]):
        sentence += " " + say(
            "Planned work and other origins add {fic:,.2f} and {dic:,.2f} h to its feeder's mean.",
            fic=consumer["fic_other"],
            dic=consumer["dic_other_h"],
        )
    return sentence


def equipment_sentences(row: Row) -> Iterator[str]:
    """Describe a row of marts.asset_failures or of marts.device_operations."""
    if "asset" in row:
        yield say(
            "Class: {name:@equipment_class}. It failed {count:,} {count:time|times} in the "
            "history.",
            name=row["equipment_class"],
            count=row["failures"],
        )
        if row["failures"]:
            yield _chance_sentence(row)
    else:
        yield say(
            "It opened {count:,} {count:time|times} in the rolling year, and {total:,} in the "
            "history ({failures:,} for failures).",
            count=row["operations"],
            total=row["operations_in_history"],
            failures=row["failures"],
        )
    if not is_missing(row["mttr_h"]):
        yield say("Its failures lasted {hours:,.2f} h on average.", hours=row["mttr_h"])
    yield say(
        "In the rolling year it adds {fmik} to its feeder's regulated FMIK, and {ttik} h to its "
        "TTIK. It is no. {rank:,} in the work list.",
        fmik=written(row["fmik"], ",.4f"),
        ttik=written(row["ttik_h"], ",.4f"),
        rank=row["work_rank"],
    )


def _chance_sentence(asset: Row) -> str:
    if is_missing(asset["p_value"]):
        return say(
            "It is not tested for repeating: no inventory or model has its class there, or its id "
            "has no digit."
        )
    figures = {"expected": asset["expected_failures"], "p": asset["p_value"]}
    if asset["is_repeat_offender"]:
        return say(
            "It is a repeat offender: {expected:,.2f} failures were to be expected (p = {p:.2g}).",
            **figures,
        )
    return say(
        "Among so many assets, chance can explain that: {expected:,.2f} failures were to be "
        "expected (p = {p:.2g}).",
        **figures,
    )
