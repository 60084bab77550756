"""The targets of a Stock Synthesis run."""

from catchbook.importing.draft import Draft
from catchbook.importing.synthesis.reader.folder import Synthesis


def set_targets(source: Synthesis, draft: Draft) -> None:
    if source.targets:
        spr, depletion = source.targets
        draft.set(
            "The targets are those of forecast.ss. Set the limit yourself: no file states it.",
            status={"target": depletion, "limit": 0.1},
            fit={"spr_target": spr},
        )
    text = "The limit is 10% of unfished spawning biomass"
    draft.approximated.append(f"{text}." if source.targets else f"{text}, and the targets 40%.")
