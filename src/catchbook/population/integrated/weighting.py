"""From each observation's misfit to each fleet's part of the objective."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import jax
import numpy as np
import pandas as pd
from jax import Array
from numpy.typing import ArrayLike

from catchbook.inference.engine import jnp
from catchbook.population.dynamics import AnyArray
from catchbook.population.parts import STATIC, floats


@jax.tree_util.register_dataclass
@dataclass(frozen=True)
class Weighting:
    """That of the K observations of one kind, such as the samples of lengths."""

    weights: AnyArray  # (K,): 0 beyond a peel
    fleet: AnyArray  # (K,)
    names: tuple[str, ...] = field(metadata=STATIC)

    @classmethod
    def of(cls, fleets: Iterable[str], weights: ArrayLike) -> "Weighting":
        fleet, names = pd.factorize(np.array(list(fleets), object))
        return cls(floats(weights), fleet, tuple(names))

    def terms(self, kind: str, misfits: Array) -> dict[str, Array]:
        """Each fleet's weighted sum. An observation without weight adds 0, even if undefined."""
        weighted = jnp.where(self.weights > 0, self.weights * misfits, 0)
        totals = jax.ops.segment_sum(weighted, self.fleet, len(self.names))
        return {f"{kind}:{name}": total for name, total in zip(self.names, totals, strict=True)}
