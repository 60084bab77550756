"""An optimum as result tables."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
from scipy.special import expit

from catchbook.inference.batch import evaluated
from catchbook.inference.delta import Arrays
from catchbook.inference.optimum import Optimum
from catchbook.model_parts import result_tables
from catchbook.model_parts.integrated import results as shared
from catchbook.model_parts.result_tables import Estimates, Priors
from catchbook.results.run import RunResult
from catchbook.settings.overrides import Tree

from ..data.observed import Observed
from ..equations.derived import details
from ..settings.stock import UNITS, Assumptions, spawners_of
from .assembly import Assembled
from .fit_rows import FitRows

_NEAR_A_BOUND = 0.01  # as a share of the range
_HELD_BY_THE_BARRIER = 3.0  # a standard error, on the logit scale


def key_quantities(derived: Arrays, last: int) -> Arrays:
    return {
        **{name: derived[name] for name in ("r0", "steepness", "natural_mortality")},
        **{name: derived[name][..., last] for name in ("depletion", "spawning_biomass", "spr")},
    }


def index_fit(settings: Assumptions, observed: Observed, derived: Arrays) -> pd.DataFrame:
    """A normal error is given as a share of the observed value."""
    columns = ["index", "year", "observed", "predicted", "sigma", "residual"]
    if (rows := observed.tables.get("indices")) is None:
        return pd.DataFrame(columns=columns)
    errors = {name: fleet.index.error for name, fleet in settings.fleets.items() if fleet.index}
    is_normal = rows["index"].map(errors) == "normal"
    table = rows.assign(observed=rows["value"], predicted=derived["predicted_index"])
    size = table["observed"].abs().where(table["observed"] != 0)
    log_ratio = np.log((table["observed"] / table["predicted"]).where(~is_normal))
    table["sigma"] = derived["index_sd"] / size.where(is_normal, 1)
    table["residual"] = log_ratio.where(~is_normal, (table["observed"] - table["predicted"]) / size)
    return table[columns]


@dataclass(frozen=True)
class Report:
    settings: Assumptions
    observed: Observed
    assembled: Assembled
    optimum: Optimum

    @cached_property
    def years(self) -> np.ndarray:
        return self.observed.years[: self.assembled.outlook.last + 1]

    @cached_property
    def details(self) -> Arrays:
        return evaluated(details, self.assembled.problem.inputs, self.optimum.vector)

    @cached_property
    def estimates(self) -> Estimates:
        is_weight = spawners_of(self.settings.biology).measure == "weight"
        units = UNITS.model_dump() | {"biomass": UNITS.biomass}
        units["spawning"] = UNITS.biomass if is_weight else "egg units"
        return shared.estimates_of(self.optimum, self.assembled.outlook, self.settings.fit, units)

    def result(self) -> RunResult:
        estimates = self.estimates
        years = self.years
        series = estimates.series(shared.SERIES, years)
        table = result_tables.estimate_table(list(self._scalars()), series, self._priors())
        fits = FitRows(self.settings, self.observed, self.assembled, self.details)
        parameters = list(self._parameters())
        catch_errors = np.maximum(3 * self.observed.catch("se")[: years.size], 0.03)
        summary = {
            "objective": sum(self.optimum.terms.values()),
            **result_tables.usual_summary(table, years, estimates.units, third_headline="r0"),
            "francis_weights": fits.francis_weights(),
            # The analyses start from this fit, and so have no use for the phases.
            "tuned_settings": [{"setting": ["fit", "follows_phases"], "value": False}],
            "stated_parameters": parameters,
            "near_bounds": [row["name"] for row in parameters if row["is_at_a_bound"]],
            "model_warnings": list(shared.stock_warnings(estimates.values, years, catch_errors)),
        }
        ages = np.arange(self.settings.oldest_age + 1)
        numbers = self.details["numbers_at_age"]
        fleets = self.observed.fishing_fleets
        indices = index_fit(self.settings, self.observed, estimates.values)
        return RunResult(
            summary=summary,
            estimates=table,
            series=shared.with_removals(series, estimates, years),
            matrices=shared.matrix_table(estimates, years, ages, numbers, fleets, fits.rows()),
            observations=indices[indices["year"] <= years[-1]],
            curves=pd.concat([estimates.stock_recruit(0, years.size), *self._growth(ages)]),
        )

    def _scalars(self) -> Iterator[pd.DataFrame]:
        estimates = self.estimates
        yield from shared.stock_scalars(estimates)
        yield estimates.rows("sigma_r", "", "log")
        has_growth = self.assembled.problem.inputs.population.life_history.given_weight is None
        for name in ("natural_mortality", "linf", "k")[: 3 if has_growth else 1]:
            for sex in ("", ":males")[: self.observed.sexes]:
                yield estimates.rows(name + sex, "length" if name == "linf" else "", "log")
        if (rows := self.observed.tables.get("indices")) is not None:
            for name, its_rows in rows[rows["year"] <= self.years[-1]].groupby("index", sort=False):
                yield from self._of_an_index(str(name), its_rows.index[-1], its_rows["se"].iloc[-1])

    def _of_an_index(self, name: str, row: int, se: float) -> Iterator[pd.DataFrame]:
        """Its q, and any extra sd that is estimated, at its last value."""
        index = self.settings.fleets[name].index
        assert index
        values, errors = self.estimates.values, self.estimates.errors
        q, q_error = values["stated_q"][row], errors["stated_q"][row]
        if index.error == "lognormal":
            q, q_error = np.exp(q), np.exp(q) * q_error
        found = {f"q:{name}": (q, q_error)}
        if index.extra_sd and index.extra_sd.phase:
            extra_sd = values["index_sd"][row] - se - index.added_sd
            found[f"sigma_index:{name}"] = extra_sd, errors["index_sd"][row]
        for quantity, (value, error) in found.items():
            one = replace(self.estimates, values={quantity: value}, errors={quantity: error})
            yield one.rows(quantity, "", "log" if quantity.startswith("q") and q > 0 else "linear")

    def _priors(self) -> Priors:
        """Those that the diagnostics can judge, which are lognormal."""
        biology = self.settings.biology
        sexes = {"": biology.females} | (
            {} if biology.males_as_offsets else {"males": biology.males}
        )
        priors = {}
        for sex, stated in sexes.items() if biology.mortality.shape == "constant" else ():
            mortality = stated.get("natural_mortality")
            if (
                mortality
                and mortality.phase
                and mortality.prior
                and mortality.prior.shape == "lognormal"
            ):
                median = biology.mortality.factor * np.exp(mortality.prior.centre)
                priors["natural_mortality", sex] = median, mortality.prior.sd
        return priors

    def _parameters(self) -> Iterator[Tree]:
        """Each estimate that has bounds, on its own scale."""
        errors = np.linalg.norm(self.optimum.covariance_root, axis=1)
        for position, entry in enumerate(self.assembled.registry.entries):
            if entry.phase and entry.stated and entry.stated.bounds:
                lower, upper = entry.stated.bounds
                place = expit(self.optimum.vector[position])
                is_near = min(place, 1 - place) < _NEAR_A_BOUND
                yield {
                    "name": entry.parameter.name,
                    "start": entry.stated.value,
                    "value": self.details["natural"][position],
                    "se": errors[position] * (upper - lower) * place * (1 - place),
                    "lower": lower,
                    "upper": upper,
                    "is_at_a_bound": bool(is_near and errors[position] > _HELD_BY_THE_BARRIER),
                }

    def _growth(self, ages: np.ndarray) -> Iterator[pd.DataFrame]:
        for sex, ending in enumerate(("", "_of_males")[: self.observed.sexes]):
            for name in ("mean_length", "length_sd"):
                yield pd.DataFrame(
                    {"quantity": name + ending, "x": ages, "y": self.details[name][sex]}
                )
