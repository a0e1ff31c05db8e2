"""Compares each feeder's model with the failures that its log shows."""

import pandas as pd

from outagestats.network.model import Network

# The indices that a model and a log can both give.
MEASURES = ["fmik", "ttik_h", "saifi", "saidi_h", "ens_kwh"]


def unmodelled_losses(network: Network, observed: pd.DataFrame) -> pd.DataFrame:
    """Return each feeder's yearly MEASURES from the classes that its model lacks.

    A rate from the log covers its own class only, so the other classes, such as low voltage, must
    be added. Where a feeder's rates are all given, or a section that fails has no class, they may
    be in it already.

    Args:
        observed: As marts.observed_by_class.
    """
    sections = network.sections
    feeders = pd.Index(sections["feeder"].unique(), name="feeder")
    failing = sections[sections["failures_per_year"] > 0]
    has_logged_rates = feeders.isin(sections["feeder"][sections["rate_from"] == "log"])
    lacks_a_class = feeders.isin(failing["feeder"][failing["equipment_class"].isna()])
    modelled = pd.MultiIndex.from_frame(sections[["feeder", "equipment_class"]].drop_duplicates())
    lacking = observed[
        observed["feeder"].isin(feeders[has_logged_rates & ~lacks_a_class])
        & (observed["failures_per_year"] > 0)
        & ~pd.MultiIndex.from_frame(observed[["feeder", "equipment_class"]]).isin(modelled)
    ]
    return lacking.groupby("feeder")[MEASURES].sum(min_count=1).reindex(feeders, fill_value=0)


def calibrate(network: Network, predicted: pd.DataFrame, observed: pd.DataFrame) -> pd.DataFrame:
    """Return the rows of marts.calibration: the factors that make a model equal its history.

        rate_factor = (observed FMIK - unmodelled FMIK) / the model's FMIK
        time_factor = (observed TTIK - unmodelled TTIK) / the model's TTIK / rate_factor

    Neither has a unit. They hold because frequency is proportional to the rates, and duration to
    rates and times together, so long as no outage crosses the momentary threshold.

    Args:
        predicted: The model's indices, by feeder.
        observed: As marts.observed_by_class.
    """
    by_feeder = observed.groupby("feeder")
    history = by_feeder[MEASURES].sum(min_count=1)
    feeders = predicted.index[predicted.index.isin(history.index)]
    history, model = history.loc[feeders], predicted.loc[feeders, MEASURES]
    others = unmodelled_losses(network, observed).loc[feeders]
    ratios = (history - others).clip(lower=0) / model.where(model > 0)
    frequency, duration = ratios["fmik"], ratios["ttik_h"]
    whole = model + others
    columns = {
        "months_of_history": by_feeder["months_of_history"].max()[feeders],
        "fmik_observed": history["fmik"],
        "fmik_predicted": whole["fmik"],
        "fmik_unmodelled": others["fmik"],
        "ttik_observed_h": history["ttik_h"],
        "ttik_predicted_h": whole["ttik_h"],
        "ttik_unmodelled_h": others["ttik_h"],
        "rate_factor": frequency,
        "time_factor": duration / frequency.where(frequency > 0),
        "saifi_predicted": whole["saifi"],
        "saifi_calibrated": model["saifi"] * frequency + others["saifi"],
        "saidi_predicted_h": whole["saidi_h"],
        "saidi_calibrated_h": model["saidi_h"] * duration + others["saidi_h"],
        "ens_predicted_kwh": whole["ens_kwh"],
        "ens_calibrated_kwh": model["ens_kwh"] * duration + others["ens_kwh"],
    }
    return pd.DataFrame(columns, index=feeders).reset_index(names="feeder")
