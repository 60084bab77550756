"""Log selectivity by year and age, and its penalties.

Every form has P sets of K parameters. `periods` mixes the sets into one for each of T years: by
picking one, for selectivity blocks and yearly changes, or by a spline. A logistic curve, or a
`basis`, then carries that year's set across the A ages.
"""

from dataclasses import dataclass, field

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.parts import STATIC, take


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Curve:
    periods: Array
    """(T, P): each set's weight in each year."""
    basis: Array
    """For `linear`, (T or 1, A, K). For `logistic`, the ages. For `fixed`, ln s itself (T, A)."""
    weights: dict[str, Array]
    """The weight of each penalty in use, in the shape of what it squares."""
    constant: Array | None
    """(K,): 1 for a parameter that keeps its first value while the others drift."""
    form: str = field(metadata=STATIC)  # logistic, linear or fixed
    positions: range = field(metadata=STATIC)
    mean_one: bool = field(metadata=STATIC)
    """Whether each year's selectivity is scaled to a mean of 1 over ages."""

    def sets(self, vector: Array) -> Array:
        """The parameters, as (P, K)."""
        sets = take(vector, self.positions).reshape(self.periods.shape[1], -1)
        return sets if self.constant is None else jnp.where(self.constant, sets[0], sets)

    def log_values(self, vector: Array) -> Array:
        """Log selectivity (T, A)."""
        log_selectivity = self._unscaled(vector)
        if self.mean_one:
            log_selectivity -= jnp.log(jnp.exp(log_selectivity).mean(axis=1, keepdims=True))
        return log_selectivity

    def _unscaled(self, vector: Array) -> Array:
        if self.form == "fixed":
            return self.basis
        yearly = self.periods @ self.sets(vector)
        if self.form == "logistic":
            return _logistic(yearly, ages=self.basis)
        if len(self.basis) == 1:
            return yearly @ self.basis[0].T
        return (yearly[:, None] * self.basis).sum(axis=2)

    def penalty(self, vector: Array, log_values: Array) -> Array:
        """The weighted sum of squares of each penalised feature."""

        def over_ages(order: int) -> Array:
            return jnp.diff(log_values, order, axis=1)

        def over_years(order: int) -> Array:
            return jnp.diff(log_values, order, axis=0)

        positive_part = jax.nn.relu
        # As functions, so that only the features in use are compiled.
        features = {
            "curvature": lambda: over_ages(2),
            "dome": lambda: positive_part(-over_ages(1)),
            "rise": lambda: positive_part(over_ages(1)),
            "convexity": lambda: positive_part(over_ages(2)),
            "ceiling": lambda: positive_part(self.sets(vector)),
            "time_curvature": lambda: over_years(2),
            "steps": lambda: over_years(1),
            "first_step": lambda: log_values,
            "drift": lambda: self._parameter_steps(vector),
            "level": lambda: jnp.log(jnp.exp(self.sets(vector)[0]).mean()),
        }
        terms = ((weight * features[name]() ** 2).sum() for name, weight in self.weights.items())
        return sum(terms, jnp.zeros(()))

    def _parameter_steps(self, vector: Array) -> Array:
        steps = jnp.diff(self.sets(vector), axis=0)
        if self.form == "linear":  # a shift of every knot changes nothing once it is scaled
            return steps - steps.mean(axis=1, keepdims=True)
        return steps


def _logistic(yearly: Array, ages: Array) -> Array:
    """Log selectivity (T, A), from each year's two or three parameters."""
    age50 = yearly[:, :1]
    log_scale = yearly[:, 1:2]
    log_selectivity = -jax.nn.softplus((age50 - ages) * jnp.exp(-log_scale))
    has_free_first_age = yearly.shape[1] > 2
    if not has_free_first_age:
        return log_selectivity
    at_first_age = -jnp.exp(yearly[:, 2:])  # its parameter is ln(−ln s), which keeps s below 1
    return jnp.hstack([at_first_age, log_selectivity[:, 1:]])
