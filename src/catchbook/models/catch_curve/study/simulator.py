"""Length samples from fish followed one by one. It shares no mathematics with the estimator."""

import numpy as np


def simulate_fates(
    edges: np.ndarray,
    linf: float,
    growth_shape: float,
    natural: np.ndarray,
    fishing: np.ndarray,
    recruits: int,
    random: np.random.Generator,
) -> tuple[np.ndarray, np.ndarray]:
    """The time that a recruit lives in each bin (B,), and the fish that each gear catches (G, B).

    `natural` (B,) and `fishing` (G, B) are mortalities over K.
    """
    asymptotes = random.gamma(growth_shape, linf / growth_shape, recruits)
    alive = asymptotes[asymptotes > edges[0]]
    time = np.zeros(natural.size)
    caught = np.zeros(fishing.shape, int)
    for n, rates in enumerate(np.vstack([fishing, natural]).T):
        grows_out = (alive > edges[n + 1]) & (n < natural.size - 1)
        needed = np.full(alive.size, np.inf)
        needed[grows_out] = np.log(
            (alive[grows_out] - edges[n]) / (alive[grows_out] - edges[n + 1])
        )
        lifetime = random.exponential(1 / rates.sum(), alive.size)
        time[n] = np.minimum(lifetime, needed).sum() / recruits
        caught[:, n] = random.multinomial((lifetime < needed).sum(), rates / rates.sum())[:-1]
        alive = alive[lifetime >= needed]
    return time, caught
