"""What every model of lengths takes alike from a Stock Synthesis stock."""

from catchbook.importing.draft import Draft
from catchbook.importing.synthesis.reader.folder import Synthesis
from catchbook.importing.synthesis.translator.life_history import LifeHistory, official_series
from catchbook.importing.synthesis.translator.series import was_fished_before
from catchbook.importing.synthesis.translator.targets import set_targets


def set_frame(
    source: Synthesis, biology: LifeHistory, draft: Draft, equilibrium_catch: float | None = None
) -> None:
    draft.set(
        "The units of this file and of the results. Biomass is numbers × weight: here, t.",
        units={"length": "cm", "numbers": "thousands", "weight": "kg"},
    )
    draft.set(
        "The last age is a plus group, in which fish have all but stopped growing or died out.",
        ages={"first": int(biology.ages[0]), "last": int(biology.ages[-1])},
    )
    draft.set(
        "κ is the compensation ratio: 4h / (1 − h) for a Beverton-Holt steepness h.",
        recruitment=biology.recruitment,
    )
    if equilibrium_catch:
        draft.set("The yearly catch before the first year.", equilibrium_catch=equilibrium_catch)
    elif was_fished_before(source.data):
        rate = {"median": 0.1, "log_sd": 1.0}
        draft.set("The stock was fished before the first year.", initial_exploitation=rate)
        text = "The equilibrium catch became an earlier rate of fishing, estimated without it."
        draft.approximated.append(text)


def set_comparisons(
    source: Synthesis, biology: LifeHistory, draft: Draft, spawning_factor: float | None = 1
) -> None:
    """The factor turns the run's spawning biomass into the model's; None if none can."""
    set_targets(source, draft)
    official = official_series(source, int(biology.ages[0]), biology.recruit_survival)
    if official is not None:
        official["spawning_biomass"] *= spawning_factor or float("nan")
        table = official.dropna(axis=1, how="all")
        draft.set(
            "The run's own results, for comparison. No fit reads them. Its recruits of age 0 are "
            "carried to the first age by M.",
            references={"Stock Synthesis": {"file": draft.file("reference", table)}},
        )
