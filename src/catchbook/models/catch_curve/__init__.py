"""A Bayesian length-based catch curve for several gears at steady state (Medley 2023)."""
