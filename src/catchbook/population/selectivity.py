"""Log selectivity by year and age, and its penalties.

Every form has P sets of K parameters. `periods` mixes the sets into one for each year: by picking,
for blocks and yearly changes, or by a spline. A logistic curve or `basis` then spans the ages.
"""

from dataclasses import dataclass, field

import jax
from jax import Array

from catchbook.inference.engine import jnp
from catchbook.population.parts import STATIC, take


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Curve:
    periods: Array  # (T, P)
    basis: Array
    """(T or 1, A, K); the ages (A,) for `logistic`; ln s itself (T, A) for `fixed`."""
    weights: dict[str, Array]
    """Of each penalty in use, in the shape of what it squares."""
    constant: Array | None
    """(K,): 1 for a parameter that keeps its first value while the others drift."""
    form: str = field(metadata=STATIC)  # logistic, linear or fixed
    positions: range = field(metadata=STATIC)
    mean_one: bool = field(metadata=STATIC)

    def sets(self, vector: Array) -> Array:
        sets = take(vector, self.positions).reshape(self.periods.shape[1], -1)
        return sets if self.constant is None else jnp.where(self.constant, sets[0], sets)

    def log_values(self, vector: Array) -> Array:
        if self.form == "fixed":
            values = self.basis
        elif self.form == "logistic":
            values = _logistic(self.periods @ self.sets(vector), self.basis)
        elif len(self.basis) == 1:
            values = self.periods @ self.sets(vector) @ self.basis[0].T
        else:
            values = ((self.periods @ self.sets(vector))[:, None] * self.basis).sum(axis=2)
        if self.mean_one:
            values -= jnp.log(jnp.exp(values).mean(axis=1, keepdims=True))
        return values

    def penalty(self, vector: Array, log_values: Array) -> Array:
        def parameter_steps() -> Array:
            steps = jnp.diff(self.sets(vector), axis=0)
            # A shift of every knot changes nothing once selectivity is scaled.
            return steps - steps.mean(axis=1, keepdims=True) if self.form == "linear" else steps

        squared = {
            "curvature": lambda: jnp.diff(log_values, 2, axis=1),
            "dome": lambda: jax.nn.relu(-jnp.diff(log_values, axis=1)),
            "rise": lambda: jax.nn.relu(jnp.diff(log_values, axis=1)),
            "convexity": lambda: jax.nn.relu(jnp.diff(log_values, 2, axis=1)),
            "ceiling": lambda: jax.nn.relu(self.sets(vector)),
            "time_curvature": lambda: jnp.diff(log_values, 2, axis=0),
            "steps": lambda: jnp.diff(log_values, axis=0),
            "first_step": lambda: log_values,
            "drift": parameter_steps,
            "level": lambda: jnp.log(jnp.exp(self.sets(vector)[0]).mean()),
        }
        terms = ((weight * squared[name]() ** 2).sum() for name, weight in self.weights.items())
        return sum(terms, jnp.zeros(()))


def _logistic(yearly: Array, ages: Array) -> Array:
    """From each year's midpoint, log scale and, if there is one, ln(−ln s) of the first age."""
    values = -jax.nn.softplus((yearly[:, :1] - ages) * jnp.exp(-yearly[:, 1:2]))
    return jnp.hstack([-jnp.exp(yearly[:, 2:]), values[:, 1:]]) if yearly.shape[1] > 2 else values
