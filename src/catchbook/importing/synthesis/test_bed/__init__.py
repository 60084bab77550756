"""Simulated stocks as awkward as real ones: real runs as operating models, with real errors."""
