"""The settings that every stock has, whatever its model."""

from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self

from pydantic import AfterValidator, Field, StringConstraints, model_validator

from catchbook.errors import SettingError
from catchbook.settings.analyses import (
    Ensemble,
    Hindcast,
    Jitter,
    Posterior,
    Profiles,
    Projections,
    SelfTest,
)
from catchbook.settings.closed_loop import ClosedLoop
from catchbook.settings.fields import (
    Count,
    Fraction,
    Name,
    NonNegative,
    Number,
    OpenFraction,
    Positive,
    Whole,
)
from catchbook.settings.limits import SAME_OPTIMUM
from catchbook.settings.overrides import Tree, scaled, value_at
from catchbook.settings.references import PublishedEstimates, Reference, Spawners
from catchbook.settings.section import Idle, Section
from catchbook.settings.status import Status


class FitSettings(Section):
    starts: Annotated[Count, Field(le=1000)] = 24
    """How many starting points the optimiser tries; three times as many if they end far apart."""
    gradient_tolerance: Positive = 1e-3
    """A fit has converged if no gradient exceeds this and the Hessian is positive definite."""
    interval_level: OpenFraction = 0.9
    """The probability that intervals aim to cover."""


class TargetedFit(FitSettings):
    spr_target: OpenFraction = 0.4
    """The spawning potential ratio that defines the target rate of fishing."""


class Text(Section):
    background: str | None = None
    """A Markdown file, beside the settings, that becomes the document's background section."""
    research_needs: str | None = None
    """A Markdown file that becomes the section on research needs."""
    bibliography: str | None = None
    """A BibTeX file for the citations in those files."""
    data_credit: str | None = None
    """Who collected and owns the data."""
    sources: dict[str, str] = {}
    """Where each setting's value comes from: `{growth: "Smith (2020)"}`."""
    caveats: list[str] = []
    """Your own warnings, for the summary page."""


class ProjectionsAndStatus(Section):
    """What the projections depend on: their own settings, and the lines that risks refer to."""

    projections: Projections
    status: Status


class Overrule(Section):
    verdict: Literal["catch-advice", "trends-only", "rejected"]
    """The verdict that stands in place of the rules' own."""
    reason: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
    """Why. It is printed at the top of the document, beside what the rules found."""


class Retrospective(Section):
    peels: Annotated[Whole, Field(ge=0, le=30)] = 5
    """How many final years are dropped, one by one. 0 switches the analysis off."""


class Thresholds(Section):
    catch_shortfall: NonNegative = 0.01
    """Warn when more than this share of the landed fish do not exist in the model."""
    mohns_rho: tuple[Number, Number] = (-0.15, 0.2)
    """Warn when Mohn's rho for spawning biomass is outside this range."""
    index_rmse: Positive = 1.5
    """Warn when index residuals are this many times their assumed size."""
    index_rmse_fail: Positive = 2
    """Fail at this many times."""
    runs_test: tuple[OpenFraction, OpenFraction] = (0.1, 0.05)
    """The p-values below which a runs or sign test is a caution, and a failure."""
    mase: tuple[Positive, Positive] = (1, 1.5)
    """The hindcast errors, relative to the naive forecast's, that are a caution and a failure."""
    fewest_points: Count = 3
    """With fewer residuals, hindcasts or peels than this, a test is not testable."""
    same_optimum: Positive = SAME_OPTIMUM
    """Objectives that differ by less than this are the same optimum."""
    jitter_share: Fraction = 0.25
    """Caution when a smaller share of starts reaches the best optimum."""
    self_test_bias: tuple[Positive, Positive] = (0.1, 0.2)
    """The median relative errors of the self-test that are a caution and a failure."""
    refits_converged: Fraction = 0.9
    """Caution when a smaller share of a self-test's or ensemble's refits converges."""
    r_hat: Positive = 1.01
    """Sampling has failed if R̂ is above this for a parameter or reported quantity."""
    effective_size: Positive = 400
    """Or if an effective sample size is below this."""
    divergences: tuple[Fraction, Fraction] = (0, 0.02)
    """The shares of divergent draws above which sampling gets a caution, and has failed."""
    prior_sd_ratio: Positive = 0.9
    """An estimate repeats its prior when its standard error is above this share of the prior's."""
    prior_conflict: Positive = 2.5
    """Warn when an estimate lies this many standard deviations from its prior."""


ANALYSES = (
    "jitter",
    "profiles",
    "hindcast",
    "self_test",
    "posterior",
    "ensemble",
    "projections",
    "cross_check",
)


OWN_ANALYSES = ("residuals", "leave_out")
"""Those that only a model which defines them has, with a setting of the same name."""


class Companion(NamedTuple):
    """Another stock in the project, whose base run this one reads."""

    setting: tuple[str, ...]
    stock: str
    models: tuple[str, ...]
    """Those that can serve."""


def _stem(name: str) -> str:
    return name.removesuffix(".yaml").removesuffix(".yml")


class Stock(Section):
    MISSPECIFICATION: ClassVar[tuple[str, Tree]] = (
        "M 20% lower",
        {"natural_mortality": {"times": 0.8}},
    )
    """The label and overrides of the default operating model whose life history is not assumed."""
    APPLICABLE: ClassVar[tuple[str, ...]] = ANALYSES[:-1]
    """The analyses that make sense for the model. A cross-check is always the model's own."""

    HAS_FBAR: ClassVar[bool] = False
    """Whether it reports F as a mean over ages, and so can take absolute reference points."""
    AVERAGES_BIOLOGY: ClassVar[bool] = False
    """Whether its forecast follows `projections.biology_years`."""
    PEELS_START_AT_BASE: ClassVar[bool] = False
    """Whether a peel's search starts at the base fit, in place of the model's usual starts."""

    format_version: Literal[1] = 1
    """The version of this file's format."""
    name: Name
    """The stock's name, as documents print it."""
    species: str | None = None
    """Its scientific name."""
    model: str | None = None
    """The assessment model, built in or from an installed package. Default: Length-SRA."""
    extends: str | None = None
    """Another stock in the same folder, whose settings this file overrides."""
    simulated: bool = False
    """Label the document and every figure as simulated data."""
    stand_in: str | None = None
    """A simulated stock to assess in this one's place when its published data cannot be had."""
    text: Text = Text()
    """Your own prose and sources."""
    published: PublishedEstimates | None = None
    """Earlier estimates to compare with. The document then calls itself a re-analysis."""
    references: dict[Name, Reference] = {}
    """Other assessments to compare with, such as the official one or last year's, by name."""
    second_opinion: str | None = None
    """Another model to fit to this same file, and show beside this one."""
    previous: Annotated[Name, AfterValidator(_stem)] | None = None
    """Last year's stock file, in this folder. The document then bridges from it to this one."""
    status: Status = Status()
    """The values against which status is stated."""
    overrule: Overrule | None = None
    """Your own verdict on what the assessment is fit for. A file that extends this one lacks it."""
    retrospective: Retrospective = Retrospective()
    """The retrospective analysis."""
    standard_sensitivity: bool = True
    """Whether the model's standard sensitivity runs are made."""
    sensitivity: dict[Name, dict[str, Any] | None] = {}
    """More runs by name: overrides of these settings, and an optional `label`. Null drops one."""
    jitter: Jitter = Jitter()
    """Refits from scattered starts."""
    profiles: Profiles = Profiles()
    """Likelihood profiles, by component."""
    hindcast: Hindcast = Hindcast()
    """The peels' skill at predicting the next index value."""
    self_test: SelfTest = SelfTest()
    """Refits to data simulated from the fit."""
    posterior: Posterior = Posterior()
    """Posterior sampling with NUTS."""
    ensemble: Ensemble = Ensemble()
    """Refits over uncertain life history."""
    projections: Projections = Projections()
    """Projections from the advice distribution, and the decision table."""
    closed_loop: ClosedLoop = ClosedLoop()
    """Management strategy evaluation (MSE), with the estimator in the loop. Built on request."""
    thresholds: Thresholds = Thresholds()
    """When results earn a warning, a caution or a failure."""

    @property
    def misspecification(self) -> tuple[str, Tree]:
        return self.MISSPECIFICATION

    @property
    def analyses(self) -> list[str]:
        """Those that the documents show. The advice is always among them."""
        switched_on = [name for name in self.APPLICABLE if getattr(self, name).enabled]
        return [*(name for name in switched_on if name not in self.on_request), "advice"]

    @property
    def on_request(self) -> list[str]:
        """The analyses that only their own targets build."""
        has_posterior = "posterior" in self.APPLICABLE and self.posterior.enabled
        return ["posterior"] if has_posterior and self.posterior.on_request else []

    @property
    def has_future(self) -> bool:
        return "projections" in self.APPLICABLE

    @property
    def estimates_life_history(self) -> bool:
        """Whether the fit's own uncertainty includes it. If not, the advice needs the ensemble."""
        return "ensemble" not in self.APPLICABLE

    def basis_of(self, analysis: str) -> list[str]:
        """The analyses that one builds on, where they are switched on."""
        # Agreed reference points hold only under the life history that they were derived with.
        is_held = self.estimates_life_history or self.status.has_points
        members = [] if is_held else ["ensemble"]
        return {"advice": members, "projections": ["advice", *members]}.get(analysis, [])

    @property
    def spawners(self) -> Spawners:
        return Spawners()

    def ensemble_design(self) -> Ensemble:
        """The ensemble, with the model's generic distributions if the stock gives none."""
        return self.ensemble

    def check_ensemble(self) -> None:
        tree = self.for_fitting().model_dump()
        for name in self.ensemble.inputs:
            if scaled(value_at(tree, tuple(name.split("."))), 1) is None:
                cause = "this should name a numeric setting of the model, such as growth.linf"
                raise SettingError(("ensemble", "inputs", name), cause)
        fewest = 2 * len(inputs := self.ensemble_design().inputs) + 1
        if "ensemble" in self.analyses and self.ensemble.members < fewest:
            cause = f"this should be at least {fewest}, over twice its {len(inputs)} inputs"
            raise SettingError("ensemble.members", f"{cause} (found {self.ensemble.members})")

    @model_validator(mode="after")
    def _can_state_its_status(self) -> Self:
        if self.status.is_absolute and not self.HAS_FBAR:
            cause = "absolute reference points need a model that estimates F at age"
            raise SettingError("status", f"{cause}; give a `target` and a `limit`")
        return self

    def _idle_in_the_forecast(self) -> Idle:
        if self.status.is_absolute:
            for name in ("years", "target_multiples", "control_rule"):
                yield ("projections", name), "absolute reference points give catch scenarios"
        else:
            for name in ("intermediate_f", "last_advice"):
                yield ("projections", name), "there are no absolute reference points"
        if not self.AVERAGES_BIOLOGY:
            yield ("projections", "biology_years"), "this model has no such setting"

    def idle(self) -> Idle:
        yield from self._idle_in_the_forecast()
        for name in ANALYSES:
            if name not in self.APPLICABLE and hasattr(self, name):
                yield name, "this model has no such analysis"
        if not self.has_future:
            yield "closed_loop", "this model has no such analysis"
        if not self.retrospective.peels:
            yield "hindcast", "there are no peels"
        if self.second_opinion == self.model:
            yield "second_opinion", "it is the stock's own model"
        tree = self.model_dump()
        for name in self.text.sources:
            if name.split(".")[0] not in tree:
                yield ("text", "sources", name), "it names no setting"

    @property
    def is_simulated(self) -> bool:
        return self.simulated

    @property
    def source_stock(self) -> Companion | None:
        """The stock from whose base run this one borrows, as it may a selectivity."""
        return None

    @property
    def counterpart(self) -> Companion | None:
        """A stock whose base run the document sets beside this one's."""
        return None

    def for_cleaning(self, base: Self) -> Section:
        """What cleaning depends on, in a run that overrides the `base` settings."""
        raise NotImplementedError

    def for_length_key(self) -> Section | None:
        """What P(l|a) depends on, besides the cleaned data. None for a model without one."""
        return None

    def for_fitting(self) -> Section:
        """What a fit depends on, besides the cleaned data and P(l|a)."""
        raise NotImplementedError
