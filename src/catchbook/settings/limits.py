"""The largest inputs and errors that Catchbook accepts. Each is well above real use."""

YEARS = 300
AGES = 150
BINS = 1_000
ROWS = 5_000_000
CELLS = 60_000_000
FILE_BYTES = 1_000_000_000
GRADIENT_ERROR = 1e-5
