"""A selectivity study's settings, resolved into what each scenario simulates and assumes."""

from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from catchbook.errors import SettingError
from catchbook.settings.fields import Count, Name, NonNegative, Number, Positive, Whole
from catchbook.settings.overrides import Tree
from catchbook.settings.section import Section
from catchbook.settings.study import Study, Subject
from catchbook.wording import listed

from ..settings.stock import Assumptions

Criterion = Literal["dic", "penalised_dic", "omega", "f_msy", "msy", "rmse_fishery_ages"]

STATISTICS = {
    "parameters": "Parameters",
    "penalised_dic": "ΔDIC, whole objective",
    "effective_parameters": "Effective parameters",
    "dic": "ΔDIC, data alone",
    "rmse_recruitment": "RMSE, recruitment",
    "rmse_index": "RMSE, index",
    "rmse_fishery_ages": "RMSE, fishery ages",
    "rmse_survey_ages": "RMSE, survey ages",
    "mu_1": "Mean bias, μ₁",
    "mu_2": "Absolute bias, μ₂",
    "omega": "Both, Ω",
    "mad": "MAD of μ₂",
}


class Truth(Section):
    r0: Positive | None = None
    """R₀ of the true reference points. Default, here and below: the stock's base fit's."""
    steepness: Annotated[Number, Field(gt=0.2, lt=1)] | None = None
    """Their steepness."""
    recruitment_level: Positive | None = None
    """The fitted recruitments are scaled to this geometric mean."""
    initial_level: Positive | None = None
    """The fitted first year's numbers are scaled to this recruitment."""
    survey_age50: Number
    """The midpoint of the index's logistic selectivity."""
    survey_scale: Positive
    """Its scale, in years."""
    index_error: Positive = 0.3
    """The log-scale sd of the index, which is observed every year."""
    age_error: Positive = 0.3
    """The sd of multivariate logistic error in both fleets' ages."""


class Scenario(Section):
    length50: list[Positive]
    """The midpoint of the fishery's logistic selectivity at length, in each block."""
    scale: list[Positive]
    """Its scale in each block."""
    blocks: list[Whole] = []
    """The years in which the second and later blocks begin."""
    targeting: NonNegative = 0
    """Selectivity is multiplied by each age's biomass to this power."""

    @model_validator(mode="after")
    def _one_each(self) -> Self:
        if not len(self.length50) == len(self.scale) == len(self.blocks) + 1:
            raise SettingError("length50", "this and `scale` need a value for each block")
        if sorted(set(self.blocks)) != self.blocks:
            raise SettingError("blocks", "the years should increase")
        return self


class Findings(Section):
    source: Name
    """Where they were published."""
    note: str = ""
    """How their DIC and RMSE were obtained."""
    statistics: dict[str, dict[Name, dict[Name, Number]]] = {}
    """Values by their name in choice.csv, then by scenario and estimator."""
    rankings: dict[Criterion, dict[Name, list[Name]]] = {}
    """Estimators from best to worst, by criterion and then by scenario."""


class SelectivityStudy(Study):
    CONDITIONED: ClassVar[bool] = True

    replicates: Annotated[Count, Field(le=100_000)] = 40
    """How many data sets each scenario has."""
    chunk_size: Annotated[Count, Field(le=1000)] = 20
    """How many replicates of every scenario one job fits."""
    peels: Annotated[Count, Field(le=10)] = 4
    """How many final years the retrospective statistics drop, one by one."""
    truth: Truth
    """The true stock. Its catch, weights and pattern of recruitment are those of `stock`."""
    scenarios: Annotated[dict[Name, Scenario], Field(min_length=1)]
    """The true selectivities, by name."""
    estimators: Annotated[list[Annotated[str, Field(pattern=r"^\w[\w.-]*$")]], Field(min_length=1)]
    """The runs of `stock` whose assumptions are fitted to the same data, such as `base`."""
    published: Findings | None = None
    """Earlier findings to set beside the study's."""


def resolve_scenarios(study: SelectivityStudy, subject: Subject) -> dict[str, Tree]:
    if not study.stock:
        raise SettingError("stock", "this study needs a stock's catch, weights and base fit")
    if unknown := [name for name in study.estimators if name not in subject.runs]:
        cause = f"{listed(unknown)} cannot serve; the runs that can are {listed(subject.runs, 30)}"
        raise SettingError("estimators", cause)
    runs = {name: subject.runs[name] for name in study.estimators}
    for run in (subject.life_history, *runs.values()):
        settings = Assumptions.model_validate(run)
        index, *others = settings.indices.values()
        logistic = [ages.likelihood == "logistic" for ages in settings.compositions.values()]
        if others or index.error != "lognormal" or index.sigma == 0 or logistic != [True, True]:
            cause = "it needs one lognormal index with a `sigma`, and logistic ages for both fleets"
            raise SettingError("stock", cause)
        if not settings.length_weight or settings.weight_model:
            raise SettingError("stock", "it should have `length_weight`, and no `weight_model`")
    return {
        name: {
            "truth": {**study.truth.model_dump(), "ages": subject.life_history["ages"]},
            "design": scenario.model_dump(),
            "assumed": subject.life_history,
            "runs": runs,
            "peels": study.peels,
            "draws": name,
        }
        for name, scenario in study.scenarios.items()
    }
