"""The colours of all figures."""

import matplotlib as mpl
import numpy as np

# Okabe and Ito's colour-blind-safe palette.
BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
SKY = "#56B4E9"
PINK = "#CC79A7"
GREY = "#8C8C8C"
INK = "#222222"
PALETTE = (BLUE, ORANGE, GREEN, RED, PINK, SKY, INK, GREY)


def ordered_colours(count: int) -> np.ndarray:
    return mpl.colormaps["viridis"](np.linspace(0.15, 0.88, count))
