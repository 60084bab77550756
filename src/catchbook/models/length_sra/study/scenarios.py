"""A Length-SRA study's settings, resolved into what each scenario simulates and assumes."""

from catchbook.errors import SettingError
from catchbook.model_parts.lengths.settings import Simulation
from catchbook.settings.overrides import Tree, merged, overridden
from catchbook.settings.study import Subject
from catchbook.settings.tables import Bins
from catchbook.settings.yaml_file import validate

from ..settings.stock import Assumptions
from .settings import HISTORIES, PAPER_LINF, SELECTIVITIES, LengthSraStudy, Scenario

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
            assumed = _assumed(truth, scenario)
        except SettingError as error:
            raise error.under("scenarios", name, "assumed") from None
        design = _design(scenario, true_linf=truth["growth"]["linf"])
        resolved[name] = {
            "truth": truth,
            "assumed": assumed.model_dump(mode="json"),
            "design": design.model_dump(mode="json"),
            "bins": bins.model_dump(),
            "draws": scenario.same_draws_as or name,
        }
    return resolved


def _assumed(truth: Tree, scenario: Scenario) -> Assumptions:
    assumed = validate(Assumptions, overridden(truth, scenario.assumed))
    has_same_ages = assumed.ages.model_dump() == truth["ages"]
    if not has_same_ages or list(assumed.indices) != list(truth["indices"]):
        raise SettingError((), "the ages and the names of the indices must stay as they are")
    return assumed


def _design(scenario: Scenario, true_linf: float) -> Simulation:
    """The fishery to simulate. The paper's selectivities are stretched to this stock's L∞."""
    exploitation = scenario.exploitation
    if isinstance(exploitation, str):
        exploitation = HISTORIES[exploitation]
    selectivity = scenario.selectivity
    if isinstance(selectivity, str):
        stretch = true_linf / PAPER_LINF
        selectivity = [
            (location * stretch, slope / stretch, dome)
            for location, slope, dome in SELECTIVITIES[selectivity]
        ]
    return Simulation(
        r0=_TRUE_R0,
        exploitation=exploitation,
        selectivity=selectivity,
        catch_error=scenario.catch_error,
        index_error=scenario.index_error,
    )
