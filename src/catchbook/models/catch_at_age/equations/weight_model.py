"""Weight at age as a mean growth curve, with an effect for each cohort and for each year.

It shares no parameter with the rest of the model. It is fitted with it so that its forecast, and
the forecast's uncertainty, reach the reference points. Shapes use Y years, G ages and S series.
"""

from dataclasses import dataclass, field, replace

import jax
import numpy as np
import pandas as pd
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.inference.problem import Parameter
from catchbook.population.densities import normal
from catchbook.population.parts import STATIC, Layout, Span, floats, take

from ..settings.stock import WeightModelAssumptions


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class WeightModel:
    observed: Array  # (S, Y, G)
    sd: Array  # (S, Y, G), 1 where there is none
    used: Array  # (S, Y, G), 1 or 0
    forecast_year: Array  # (Y,), 1 in the year after the last fitted one
    effect_sds: Array  # of cohorts and of years
    mean_curve_fitted: Array
    curve: range = field(metadata=STATIC)
    """The logs of the first and last age's cube root of weight, and of the yearly slowing K."""
    effects: range = field(metadata=STATIC)
    ratios: range = field(metadata=STATIC)
    """The log of each later series' weights over the first's, by age."""
    first_year: int = field(metadata=STATIC)
    ages: range = field(metadata=STATIC)

    def mean_curve(self, vector: Array) -> Array:
        youngest, oldest, slowing = jnp.exp(take(vector, self.curve))
        grown = jnp.cumsum(slowing ** jnp.arange(len(self.ages) - 1))
        return (youngest + (oldest - youngest) * jnp.append(0, grown / grown[-1])) ** 3

    def weights(self, vector: Array) -> Array:
        """(Y, G): a cohort's effect scales its first weight, and a year's every age's growth."""
        mean = self.mean_curve(vector)
        sds = self.effect_sds[:, None]
        cohorts, years = jnp.exp(sds * take(vector, self.effects).reshape(2, -1) + sds**2 / 2)

        def grow(weight: Array, effects: tuple[Array, Array]) -> tuple[Array, Array]:
            cohort_effect, year_effect = effects
            grown = jnp.append(mean[0] * cohort_effect, weight[:-1] + jnp.diff(mean) * year_effect)
            return grown, grown

        _, later_years = jax.lax.scan(grow, mean, (cohorts, years))
        return jnp.vstack([mean, later_years])

    def term(self, vector: Array, constants: Array) -> Array:
        log_ratios = take(vector, self.ratios).reshape(-1, 1, len(self.ages))
        ratios = jnp.exp(jnp.concatenate([jnp.zeros((1, 1, len(self.ages))), log_ratios]))
        from_mean = self.observed - self.mean_curve(vector)
        return (
            normal(self.observed - ratios * self.weights(vector), self.sd, constants, self.used)
            + normal(from_mean, self.sd, constants, self.used * self.mean_curve_fitted)
            + normal(take(vector, self.effects), 1.0, constants)
        )

    def redrawn(
        self, vector: np.ndarray, weights: np.ndarray, random: np.random.Generator
    ) -> "WeightModel":
        log_ratios = np.append(np.zeros(len(self.ages)), vector[self.ratios])
        expected = np.exp(log_ratios).reshape(-1, 1, len(self.ages)) * weights
        return replace(self, observed=floats(random.normal(expected, self.sd) * self.used))


def design(
    settings: WeightModelAssumptions, table: pd.DataFrame, span: Span, layout: Layout
) -> WeightModel:
    ages = range(table["age"].min(), table["age"].max() + 1)
    names = table["fleet"].unique()
    first_year = int(settings.first_year or table["year"].min() - len(ages))
    years = np.arange(first_year, span.years[-1] + 2)
    cells = pd.MultiIndex.from_product([names, years, ages])
    grid = table.set_index(["fleet", "year", "age"]).reindex(cells)
    observed, sd = (grid[name].to_numpy().reshape(cells.levshape) for name in ("weight", "sd"))
    used = np.isfinite(observed) & (years <= span.last)[:, None]
    ends = np.log(table.groupby("age")["weight"].mean().iloc[[0, -1]]) / 3
    starts = zip(("log_youngest", "log_oldest", "log_slowing"), (*ends, -0.15), strict=True)
    effects = [f"{kind}:{year}" for kind in ("cohort", "year") for year in years[1:]]
    ratios = [f"{name}:{age}" for name in names[1:] for age in ages]
    is_ratio_seen = used[1:].any(axis=1).ravel()
    return WeightModel(
        observed=floats(np.where(used, observed, 0)),
        sd=floats(np.where(used, sd, 1)),
        used=floats(used),
        forecast_year=floats(years == span.last + 1),
        effect_sds=floats(settings.cohort_sd, settings.year_sd),
        mean_curve_fitted=floats(0),
        curve=layout.add_all(
            Parameter(f"weight:{name}", start, spread=0.05) for name, start in starts
        ),
        effects=layout.add_series("weight", effects, start=0, spread=0.5),
        ratios=layout.add_series("weight_ratio", ratios, start=0, spread=0.05, free=is_ratio_seen),
        first_year=first_year,
        ages=ages,
    )
