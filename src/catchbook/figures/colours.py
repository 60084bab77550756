"""The colours of all figures."""

import matplotlib as mpl
import numpy as np

# Okabe and Ito's colour-blind-safe palette.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PINK, GREY, INK = "#56B4E9", "#CC79A7", "#8C8C8C", "#222222"
PALETTE = (BLUE, ORANGE, GREEN, RED, PINK, SKY, INK, GREY)


def ordered_colours(count: int) -> np.ndarray:
    return mpl.colormaps["viridis"](np.linspace(0.15, 0.88, count))
