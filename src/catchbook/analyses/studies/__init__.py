"""Simulation studies: estimators fitted to data from stocks whose truth is known."""
