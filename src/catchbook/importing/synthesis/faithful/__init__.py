"""A Stock Synthesis assessment as it stands: its own curves, parameters, priors and weights."""
