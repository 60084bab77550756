"""The limits of what Catchbook accepts. Those on the size of inputs are well above real use."""

YEARS = 300
AGES = 150
BINS = 1_000
ROWS = 5_000_000
CELLS = 60_000_000
FILE_BYTES = 1_000_000_000
SELECTIVITY_YEARS = 10
"""The most recent years whose selectivity an integrated model's forecast can average."""
GRADIENT_ERROR = 1e-5
SAME_OPTIMUM = 0.01
"""Two searches whose objectives differ by less have found one optimum."""
LEAST_FISHING_EFFECT = 0.15
"""Where fishing never took this share off the spawning stock, the data cannot set its size."""
