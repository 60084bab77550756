"""A Length-SRA study's settings, resolved into what each scenario simulates and assumes."""

from catchbook.errors import SettingError
from catchbook.model_parts.lengths.settings import Simulation
from catchbook.settings.overrides import Tree, merged, overridden
from catchbook.settings.study import Subject
from catchbook.settings.tables import Bins
from catchbook.settings.yaml_file import validate

from ..settings.stock import Assumptions
from .settings import HISTORIES, PAPER_LINF, SELECTIVITIES, LengthSraStudy

_TRUE_R0 = 100  # relative errors do not depend on it


def resolve_scenarios(study: LengthSraStudy, subject: Subject) -> dict[str, Tree]:
    life_history = subject.life_history
    edges = subject.edges
    bins = study.bins or (Bins(edges=edges) if edges else Bins())
    if not (bins.edges or None not in (bins.width, bins.start, bins.end)):
        raise SettingError("bins", "a study needs `edges`, or `width`, `start` and `end`")
    resolved = {}
    for name, scenario in study.scenarios.items():
        if scenario.same_draws_as not in (None, *study.scenarios):
            raise SettingError(("scenarios", name, "same_draws_as"), "there is no such scenario")
        errors = {"sigma": scenario.index_error}
        tree = merged(
            life_history, {"indices": dict.fromkeys(life_history.get("indices") or (), errors)}
        )
        truth = validate(Assumptions, tree, ("life_history",)).model_dump(mode="json")
        # A real stock's prior and bounds on R₀ say nothing about the simulated one.
        truth["recruitment"]["r0"] = {}
        try:
            assumed = validate(Assumptions, overridden(truth, scenario.assumed))
            if (assumed.ages.model_dump(), list(assumed.indices)) != (
                truth["ages"],
                list(truth["indices"]),
            ):
                raise SettingError(
                    (), "the ages and the names of the indices must stay as they are"
                )
        except SettingError as error:
            raise error.under("scenarios", name, "assumed") from None
        history = scenario.exploitation
        pattern = scenario.selectivity
        scale = truth["growth"]["linf"] / PAPER_LINF
        design = Simulation(
            r0=_TRUE_R0,
            exploitation=HISTORIES[history] if isinstance(history, str) else history,
            selectivity=[(b * scale, d / scale, g) for b, d, g in SELECTIVITIES[pattern]]
            if isinstance(pattern, str)
            else pattern,
            catch_error=scenario.catch_error,
            index_error=scenario.index_error,
        )
        resolved[name] = {
            "truth": truth,
            "assumed": assumed.model_dump(mode="json"),
            "design": design.model_dump(mode="json"),
            "bins": bins.model_dump(),
            "draws": scenario.same_draws_as or name,
        }
    return resolved
